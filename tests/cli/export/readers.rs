//! Each tool reads what we mean, or the conversion warns or is refused.

use super::*;

fn with_inputs(inputs: &str) -> String {
    let main = format!("INPUTS {{ {inputs} }} OUTPUTS {{ x; }} ASSERT {{ x; }}");
    with_signals("Mealy", "Mealy", &main)
}

#[track_caller]
fn warnings(flags: &str, text: &str) -> Vec<String> {
    let run = run_convert(flags, text);
    assert_eq!(run.code, 0, "{flags}: {}", run.stderr);
    let message = |line: &str| Some(line.strip_prefix("warning[may-be-misread]: ")?.to_owned());
    run.stderr.lines().filter_map(message).collect()
}

/// There is a warning for each part, in this order, and no other.
#[track_caller]
fn assert_warned(flags: &str, text: &str, parts: &[&str]) {
    let found = warnings(flags, text);
    let all_match = found.iter().zip(parts).all(|(warning, part)| warning.contains(part));
    assert!(all_match && found.len() == parts.len(), "{flags}: {found:#?}");
}

#[test]
fn formulas_are_grouped_and_spelt_as_each_tool_needs() {
    for (format, formula, expected) in [
        ("ltl", "a && b -> x || y", "(a && b) -> (x || y)"),
        ("ltl", "a && b <-> x", "(a && b) <-> x"),
        ("ltl", "!a -> b -> x", "! a -> (b -> x)"),
        ("ltl", "G a U b U x", "G a U (b U x)"),
        ("ltl", "a || b && !x", "a || b && ! x"),
        ("rabinizer", "!r[0] U b U x", "! r_0 U (b U x)"),
        ("wring", "!X a || x", "(! X (a=1)) + (x=1)"),
        ("wring", "G true U F X false", "G (TRUE) U F (X (FALSE))"),
        ("lily", "true U x", "TRUE U (x=1);"),
        ("acacia", "a || x", "((a=1) + (x=1));"),
        ("acacia", "G (false U x)", "G (false U (x=1));"),
    ] {
        let text = mealy(&format!("GUARANTEE {{ {formula}; }}"));
        assert_eq!(converted(&format!("-f {format}"), &text).trim_end(), expected, "{format}");
    }
}

#[test]
fn a_plain_file_gets_no_warning() {
    for format in tlsf_ltl::export::FORMATS {
        let flags = match format.name {
            "ltlxba-fin" => " --semantics Finite,Mealy",
            "acacia" | "acacia-specs" => " --target Moore",
            _ => "",
        };
        let run = run_convert(&format!("-f {}{flags}", format.name), &mealy("ASSERT { a -> x; }"));
        assert_eq!((run.code, run.stderr.as_str()), (0, ""), "{}", format.name);
    }
}

#[test]
fn a_name_that_one_tool_misreads_gets_a_warning() {
    let cases: &[(&str, &str, &[&str])] = &[
        ("ltl", "a';", &["Spot cannot read `a'`, as it has `'`", "Owl"]),
        ("ltl", "@a; b@;", &["`@a` (and 1 more name), as it has `@`", "Owl"]),
        ("ltl", "first_match;", &["Spot cannot read `first_match`"]),
        ("ltl", "tRue;", &["Spot reads `tRue` as `true`", "ltlsynt"]),
        ("ltl", "tt;", &["Strix, cannot read `tt`"]),
        ("ltl", "ff;", &["Strix, cannot read `ff`"]),
        ("ltl", "Req;", &["may give `Req` to the wrong player", "as it starts with `R`"]),
        ("ltl", "Lamp;", &["ltlsynt"]),
        ("ltl --quote", "tt; a'; first_match; reQ;", &["ltlsynt"]),
        ("ltl --bus-delimiter .", "r[1];", &["Owl"]),
        ("ltlxba", "Req;", &[]),
        ("ltlxba", "_a;", &["LTL3BA cannot read `_a`"]),
        ("ltlxba", "First_Match;", &["Spot cannot read `first_match`"]),
        ("ltlxba --quote", "a;", &["LTL3BA cannot read names in quotes"]),
        ("promela", "_a;", &["`spin -f` cannot", "LTL2BA cannot"]),
        ("rabinizer", "tt; r[1];", &["Rabinizer cannot read `tt`, as"]),
        ("wring", "TRUEish;", &["as it starts with `TRUE`"]),
        ("lily", "a';", &["Lily cannot read `a'`"]),
        ("acacia --target Moore", "hreq; b; req;", &["`req` at the end of `hreq`"]),
        ("acacia --target Moore", "r[12];", &[]),
        ("acacia --target Moore", "is_true;", &["inside `is_true`"]),
        ("bosy", "exists;", &["BoSy cannot read `exists`"]),
        ("bosy", "forall;", &["BoSy cannot read `forall`"]),
        ("bosy", "a'; @b; _c;", &["`a'` (and 2 more names)"]),
        ("smv --at-symbol $", "@a;", &["NuSMV cannot read `$a`"]),
        ("unbeast", "in[1]; out_a; Go_a; LTL_a; Safety_a; go_a;", &["`in_0` (and 4 more names)"]),
        ("unbeast --bus-delimiter .", "r[1];", &["as it has `.`"]),
        ("unbeast", "", &["Unbeast needs an input"]),
        ("slugsin", "a@b;", &[]),
    ];
    for (flags, inputs, parts) in cases {
        assert_warned(&format!("-f {flags}"), &with_inputs(inputs), parts);
    }
}

#[test]
fn a_name_that_no_tool_reads_is_refused() {
    for word in ["READ", "WRITE", "Word", "toint", "FUN", "ITYPE", "COMPID", "NEXTWFF", "typeof"] {
        assert_refused("-f smv", &with_inputs(word), &["is a keyword"]);
    }
    for name in ["assumed", "Skipped", "is_false"] {
        assert_refused("-f acacia", &with_inputs(name), &["even inside a name"]);
    }
    assert_refused("-f slugs", &with_inputs("a@b"), &["choose another at symbol"]);
}

#[test]
fn past_operators_get_a_warning_at_their_conjunct() {
    let past = mealy("GUARANTEE { x;\nG (y -> O a); }");
    assert_warned("-f ltl", &past, &["Spot has no past", "Strix, has no past"]);
    assert!(run_convert("-f ltl", &past).stderr.contains("<stdin>:4:1"));
    assert_warned("-f smv", &past, &[]);
}

#[test]
fn a_format_that_does_not_name_the_machine_gets_a_warning() {
    let moore = source("Moore", "Moore", "GUARANTEE { G (x <-> a); }");
    for format in ["ltl", "ltlxba", "ltlxba-decomp", "promela", "psl", "wring", "rabinizer"] {
        assert_warned(&format!("-f {format}"), &moore, &["pass `--semantics=Moore` to ltlsynt"]);
    }
    assert_warned("-f lily", &moore, &["for a Moore machine"]);
    assert_warned("-f acacia", &mealy(""), &["pass `--player 1` to Acacia+"]);
    assert_warned("-f ltl", &source("Mealy", "Moore", ""), &["for a Moore machine"]);
    for flags in ["ltl --target Mealy", "bosy", "json", "basic", "slugs", "acacia"] {
        assert_warned(&format!("-f {flags}"), &moore, &[]);
    }
    assert_warned("-f ltl", &format!("// tlsf: allow(may-be-misread)\n{moore}"), &[]);
}

#[test]
fn a_surprising_grouping_is_shown_unless_it_is_allowed() {
    let text = mealy("GUARANTEE { G (a -> x U b); }");
    for format in ["ltl", "basic", "smv"] {
        let run = run_convert(&format!("-f {format}"), &text);
        assert_eq!(run.code, 0);
        assert!(run.stderr.starts_with("warning[surprising-precedence]"), "{}", run.stderr);
    }
    let allowed = format!("// tlsf: allow(surprising-precedence)\n{text}");
    assert_eq!(run_convert("-f ltl", &allowed).stderr, "");
    assert_eq!(tlsf(&["syfco", "-f", "ltl", "--stdin"], &text).stderr, "");
}

#[test]
fn a_finite_formula_is_only_for_ltlfsynt() {
    assert_warned("-f ltl", &source("Finite,Mealy", "Mealy", ""), &["give it to ltlfsynt"]);
}

#[test]
fn spin_and_ltl2ba_cut_a_long_formula() {
    let of_length = |length: usize| {
        let name = "a".repeat(length);
        with_signals("Mealy", "Mealy", &format!("OUTPUTS {{ {name}; }} GUARANTEE {{ {name}; }}"))
    };
    assert_warned("-f promela", &of_length(4095), &[]);
    assert_warned("-f promela", &of_length(4096), &["`spin -f` reads 4095", "LTL2BA reads 4095"]);
}

#[test]
fn help_sends_ltl2ba_to_promela() {
    let help = tlsf(&["convert", "--help"], "").stdout;
    let formats: Vec<_> = help.lines().filter(|line| line.contains("LTL2BA")).collect();
    assert!(matches!(formats[..], [line] if line.contains("promela")), "{formats:?}");
}
