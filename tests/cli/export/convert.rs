//! The meaning, the names and the limits of `tlsf convert`.

use super::*;
use crate::support::{Folder, specification};

const EVERY_SECTION: &str = "INITIALLY { a; } PRESET { x; } REQUIRE { a -> X b; } ASSERT { y; }
    ASSUME { G F a; } GUARANTEE { F x; }";

#[test]
fn semantics_decide_where_the_invariants_stand() {
    let standard = "a -> (x && ((G (a -> X b) && G (F a)) -> (G y && F x)))\n";
    let strict = "a -> ((y W (a && X (! b))) && x && ((G (a -> X b) && G (F a)) -> F x))\n";
    let strict_file = source("Mealy,Strict", "Mealy", EVERY_SECTION);
    assert_eq!(converted("-f ltl", &mealy(EVERY_SECTION)), standard);
    assert_eq!(converted("-f ltl", &strict_file), strict);
    assert_eq!(converted("-f ltl --semantics strict,mealy", &mealy(EVERY_SECTION)), strict);
    assert_eq!(converted("-f ltl --semantics Mealy", &strict_file), standard);

    let made_standard = converted("-f basic --to-semantics Mealy", &strict_file);
    assert!(made_standard.contains("SEMANTICS:   Mealy\n"), "{made_standard}");
    assert_eq!(converted("-f ltl", &made_standard), strict);
    let made_strict = converted("-f basic --to-semantics Mealy,Strict", &mealy(EVERY_SECTION));
    assert!(made_strict.contains("SEMANTICS:   Strict,Mealy\n"), "{made_strict}");
    assert_eq!(converted("-f ltl", &made_strict), standard);
}

#[test]
fn a_strict_file_with_only_the_first_section_names_is_split() {
    let sections = "ASSUMPTIONS { a; x; G (a -> X b); G (a -> X X b); } INVARIANTS { y; }
        GUARANTEES { !x; X x; }";
    let old = source("Mealy,Strict", "Mealy", sections);
    let split =
        "a -> ((y W (a && X (! b))) && ! x && ((G (a -> X b) && x && G (a -> X (X b))) -> X x))\n";
    assert_eq!(converted("-f ltl", &old), split);
    assert_eq!(converted("-f ltl", &converted("-f basic", &old)), split);
    assert_eq!(
        converted("-f ltl", &old.replace("INVARIANTS", "ASSERT")),
        "G y && ((a && x && G (a -> X b) && G (a -> X (X b))) -> (! x && X x))\n"
    );
}

#[test]
fn the_target_machine_delays_one_side() {
    let guarantee = "GUARANTEE { G (r[1] <-> x); }";
    assert_eq!(converted("-f ltl", &source("Moore", "Mealy", guarantee)), "G (X r_1 <-> x)\n");
    assert_eq!(converted("-f ltl", &source("Mealy", "Moore", guarantee)), "G (r_1 <-> X x)\n");
    for flags in ["-f ltl --target moore", "-f ltl --to-semantics Moore"] {
        assert_eq!(converted(flags, &mealy(guarantee)), "G (r_1 <-> X x)\n");
    }
    assert!(converted("-f bosy --target Moore", &mealy(guarantee)).contains("\"moore\""));
    let finite = source("Finite,Moore", "Mealy", guarantee);
    assert_eq!(
        converted("-f ltlxba-fin", &finite),
        "X[!] true && G (X[!] true -> (X r_1 <-> x))\n"
    );
    assert_refused("-f ltl --to-semantics Moore", &finite, &["from Finite,Moore to Moore"]);
}

#[test]
fn finite_next_is_kept_or_refused() {
    let finite = source("Mealy,Finite", "Mealy", "GUARANTEE { x;\n!X a || X[!] y; }");
    assert_eq!(converted("-f ltlxba-fin", &finite), "x && (! X a || X[!] y)\n");
    assert_eq!(converted("-f psl", &finite), "x && (! (next a) || (next! y))\n");
    assert_eq!(
        converted("-f ltl --negation-normal-form", &finite),
        "x && (X[!] (! a) || X[!] y)\n"
    );
    assert_refused("-f promela", &finite, &["has no `X` (weak next)", "<stdin>:4:1"]);
    assert_refused("-f ltlxba-fin", &mealy("GUARANTEE { X x; }"), &["has no `X` (next)"]);

    let run = run_convert("-f ltlxba", &source("Mealy,Finite", "Mealy", "GUARANTEE { F x; }"));
    assert_eq!((run.code, run.stdout.as_str()), (0, "F x\n"));
    assert!(run.stderr.contains("about finite traces"), "{}", run.stderr);

    let infinite = mealy("GUARANTEE { X[!] x; }");
    assert_eq!(converted("-f ltl --semantics Finite,Mealy", &infinite), "X[!] x\n");
}

#[test]
fn a_past_operator_is_refused_as_it_was_written() {
    let past = mealy("GUARANTEE { x;\n&&[0 <= i < 2] G (y -> O r[i]); }");
    assert_refused("-f ltlxba --remove derived", &past, &["no `O` (once) (with i = 0)", ":4:1"]);
    assert!(converted("-f smv", &past).contains("G (y -> O r_1)"));
}

#[test]
fn few_parentheses_suit_tlsf_and_the_tool() {
    for (format, formula, expected) in [
        ("ltl", "(a && b) U x", "(a && b) U x"),
        ("ltl", "a && (b U x)", "a && (b U x)"),
        ("ltl", "(a R b) R x", "(a R b) R x"),
        ("utf8", "a || b && x -> y -> a", "a ∨ b ∧ x → y → a"),
        ("ltlxba", "(a || b) && x <-> y", "(a || b) && x <-> y"),
        ("ltlxba", "(a -> b) -> x || y", "(a -> b) -> (x || y)"),
        ("ltlxba", "a W x", "(a U x) || G a"),
        ("psl", "G (a -> F x) || X y", "(always (a -> eventually! x)) || (next! y)"),
        ("wring", "!(a && !b) U x", "(! ((a=1) * (b=0))) U (x=1)"),
    ] {
        let text = mealy(&format!("GUARANTEE {{ G ({formula}); }}"));
        let found = converted(&format!("-f {format}"), &text);
        assert!(found.ends_with(&format!(" ({expected})\n")), "{format}: {found}");
    }
}

#[test]
fn each_transformation_has_a_flag() {
    let text = mealy("GUARANTEE { G (a && true) || !(F x || F y) || X (a R b); }");
    for (flags, expected) in [
        ("--simplify weak", "G a || ! (F x || F y) || X (a R b)"),
        ("--simplify strong", "G a || G (! x && ! y) || X ((b U (a && b)) || G b)"),
        ("--negation-normal-form", "G (a && true) || G (! x) && G (! y) || X (a R b)"),
        ("--push G,X", "G a && G true || ! (F x || F y) || (X a R X b)"),
        ("--pull F", "G (a && true) || ! F (x || y) || X (a R b)"),
        (
            "--remove F --remove R",
            "G (a && true) || ! ((true U x) || (true U y)) || X (! (! a U ! b))",
        ),
    ] {
        assert_eq!(converted(&format!("-f ltl {flags}"), &text).trim_end(), expected, "{flags}");
    }
    assert_refused("-f ltlxba --negation-normal-form --remove G,R", &text, &["leave none"]);
    assert_eq!(run_convert("-f ltl --push G --pull G", &text).code, 2);
}

#[test]
fn names_that_a_tool_would_confuse_are_refused() {
    let file = |inputs: &str| {
        with_signals(
            "Mealy",
            "Mealy",
            &format!("INPUTS {{ {inputs} }} OUTPUTS {{ x; }} ASSERT {{ x; }}"),
        )
    };
    for (flags, inputs, message) in [
        ("-f ltlxba", "Go; b; gO;", "`Go` and `gO` would both be called `go`"),
        ("-f promela", "R_1; r[2];", "`R_1` and `r[1]` would both be called `r_1`"),
        (
            "-f ltl --bus-delimiter=",
            "r[11]; r1[1];",
            "`r[10]` and `r1[0]` would both be called `r10`",
        ),
        ("-f basic --prime-symbol p", "a'; ap;", "`a'` and `ap` would both be called `ap`"),
        ("-f ltlxba", "True;", "`True` would be called `true`, which is a keyword"),
        ("-f promela", "timeout;", "the name `timeout` is a keyword in the format promela"),
        ("-f smv", "next;", "`next` is a keyword"),
        ("-f psl", "always;", "`always` is a keyword"),
        ("-f lily", "assume;", "`assume` is a keyword"),
        ("-f slugs", "a';", "choose another prime symbol"),
        ("-f rabinizer --bus-delimiter=.", "r[1];", "choose another bus delimiter"),
        ("-f ltl --at-symbol=", "@1;", "does not start like a name"),
    ] {
        assert_refused(flags, &file(inputs), &[message]);
    }
    assert_eq!(converted("-f ltl --quote", &file("xor;")), "G \"x\"\n");
    assert!(run_convert("-f ltl", &file("FULL;")).stderr.contains("`FULL` as `F ULL`"));
    assert_eq!(run_convert("-f bosy --at-symbol \"", &file("a;")).code, 2);

    let since = with_signals("Mealy", "Mealy", "INPUTS { S; } OUTPUTS { x; } ASSERT { O S; }");
    assert_eq!(converted("-f ltl", &since), "G (O S)\n");
    for format in ["ltl", "basic"] {
        assert_refused(&format!("-f {format} --remove derived"), &since, &["`S` is a keyword"]);
    }
}

#[test]
fn full_applies_overrides_and_keeps_the_rest() {
    let text = specification(
        "GLOBAL { PARAMETERS { n = 1 + 1; /* clients */ } }\r\nMAIN { OUTPUTS { g[n]; } } // end",
    );
    let expected = text
        .replace("1 + 1", "5")
        .replace("SEMANTICS: Mealy", "SEMANTICS: Strict,Moore")
        .replace("TARGET: Mealy", "TARGET: Moore");
    assert_eq!(
        converted("-f full -p n=5 --semantics Moore,Strict --target Moore", &text),
        expected
    );
    assert_refused("-f full --to-semantics Moore", &text, &["use basic"]);
    assert_eq!(run_convert("-f full --simplify weak", &text).code, 2);
    assert_refused("-f full", &mealy("ASSERT { z; }"), &["unknown-name"]);
}

#[test]
fn basic_is_what_expand_prints_but_for_the_names_asked_for() {
    let text = mealy("ASSERT { r[1] -> x; }");
    let expanded = tlsf(&["expand", "-"], &text).stdout;
    assert_eq!(converted("-f basic", &text), expanded);
    assert_eq!(converted("-f basic --bus-delimiter At", &text), expanded.replace("r_", "rAt"));
}

#[test]
fn the_output_limit_is_exact_for_every_format() {
    let text = source("Mealy,Strict", "Mealy", &EVERY_SECTION.replace("F x", "G F (x || y || a)"));
    let text = text.replace("r[2];", "");
    for format in tlsf_ltl::export::FORMATS.iter().filter(|it| it.name != "ltlxba-fin") {
        let flags = format!("-f {}", format.name);
        let size = converted(&flags, &text).len();
        assert_eq!(converted(&format!("{flags} --max-output-size {size}"), &text).len(), size);
        let too_little = format!("{flags} --max-output-size {}", size - 1);
        assert_refused(&too_little, &text, &["output limit", "--max-output-size"]);
    }
}

#[test]
fn an_exponential_text_is_refused_and_leaves_the_files_alone() {
    let text = specification(
        "GLOBAL { DEFINITIONS { twice(k, f) = k == 0 : f  otherwise : twice(k - 1, f || f); } }
         MAIN { INPUTS { a; } OUTPUTS { x; } GUARANTEE { G twice(200, a -> x); } }",
    );
    let folder = Folder::with(&[("huge.tlsf", &text), ("out", "old")]);
    for format in ["basic", "ltl", "unbeast", "smv-decomp", "acacia-specs", "slugsin", "json"] {
        let run = folder.tlsf(&[
            "convert",
            "huge.tlsf",
            "-f",
            format,
            "-o",
            "out",
            "--part-file",
            "part",
        ]);
        assert!(run.code == 1 && run.stderr.contains("output limit of 1 GiB"), "{run:?}");
        assert_eq!(folder.read("out"), "old");
        assert!(!folder.path("part").exists());
    }
    assert_eq!(converted("-f ltl --simplify strong", &text), "G (! a || x)\n");
}

#[test]
fn a_deep_formula_is_written_whole() {
    let text = mealy("GUARANTEE { X[100000] x; }");
    assert_eq!(converted("-f ltlxba", &text).matches('X').count(), 100_000);
    assert_eq!(converted("-f unbeast", &text).matches("</X>").count(), 100_000);
}

#[test]
fn files_are_written_but_never_over_the_source() {
    let text = mealy("ASSERT { x; }").replace("a;", "Ack;");
    let folder = Folder::with(&[("s.tlsf", &text)]);
    let run =
        folder.tlsf(&["convert", "s.tlsf", "-f", "lily", "-o", "s.ltl", "--part-file", "s.part"]);
    assert_eq!((run.code, run.stdout.as_str()), (0, ""));
    assert_eq!(folder.read("s.ltl"), "G (x=1);\n");
    assert_eq!(folder.read("s.part"), ".inputs ack b r_0 r_1\n.outputs x y\n");
    for flag in ["-o", "--part-file"] {
        assert_eq!(folder.tlsf(&["convert", "s.tlsf", "-f", "ltl", flag, "s.tlsf"]).code, 2);
    }
    assert_eq!(folder.read("s.tlsf"), text);
}

#[test]
fn completions_know_the_formats() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(tlsf(&["completions", shell], "").stdout.contains("ltlxba-decomp"), "{shell}");
    }
}

#[test]
fn a_range_of_values_is_left_to_check() {
    let run = run_convert("-f ltl -p n=2..4", &mealy(""));
    assert_eq!(run.code, 2);
    assert!(run.stderr.contains("such as `n=2`; `tlsf check` and"), "{run:?}");
}
