//! `tlsf import`. That it keeps the meaning of random formulas is for `peers/check_import.py`.

use expect_test::expect;

use crate::support::{Folder, Run, tlsf};

fn import(formula: &str, flags: &[&str]) -> Run {
    tlsf(&[&["import", "-"], flags].concat(), formula)
}

/// MAIN on one line, and the notes. The file must be formatted, and mean what it seems to.
#[track_caller]
fn main_of(formula: &str, flags: &[&str]) -> (String, String) {
    let run = import(formula, flags);
    assert_eq!(run.code, 0, "{formula}: {}", run.stderr);
    assert_eq!(tlsf(&["fmt", "--diff", "-"], &run.stdout).stdout, "");
    let checked = tlsf(&["check", "-", "--deny", "surprising-precedence"], &run.stdout);
    assert_eq!(checked.code, 0, "{formula}: {}", checked.stdout);
    let main = run.stdout.split_once("MAIN {").unwrap().1.trim_end().strip_suffix('}').unwrap();
    (main.split_whitespace().collect::<Vec<_>>().join(" "), run.stderr)
}

#[track_caller]
fn assert_fails(formula: &str, flags: &[&str], code: i32, part: &str) {
    let run = import(formula, flags);
    assert_eq!((run.code, run.stdout.as_str()), (code, ""), "{formula}: {}", run.stderr);
    assert!(run.stderr.contains(part), "{formula}: {}", run.stderr);
}

#[test]
fn a_formula_becomes_a_file() {
    let formula = "GF!r_0 & GF!r_1 -> G!(g_0 & g_1) & G(r_0 -> Fg_0) & G(r_1 -> Fg_1)\n";
    let folder = Folder::with(&[("arbiter.ltl", formula), ("part", ".inputs r_1 r_0\n")]);
    let run = folder.tlsf(&["import", "arbiter.ltl", "--part-file", "part", "-o", "a.tlsf"]);
    assert_eq!((run.code, run.stdout.as_str(), run.stderr.as_str()), (0, "", ""));
    expect![[r#"
        INFO {
          TITLE:       "arbiter"
          DESCRIPTION: "Imported from a formula"
          SEMANTICS:   Mealy
          TARGET:      Mealy
        }

        MAIN {
          INPUTS {
            r[2];
          }

          OUTPUTS {
            g[2];
          }

          ASSUME {
            G F !r[0];
            G F !r[1];
          }

          GUARANTEE {
            G !(g[0] && g[1]);
            G (r[0] -> F g[0]);
            G (r[1] -> F g[1]);
          }
        }
    "#]]
    .assert_eq(&folder.read("a.tlsf"));
    for input in ["arbiter.ltl", "part"] {
        let run = folder.tlsf(&["import", "arbiter.ltl", "--part-file", "part", "-o", input]);
        assert!(run.code == 2 && run.stderr.contains("would replace the input"), "{run:?}");
    }
}

#[test]
fn precedence_and_spellings_are_those_of_spot() {
    for (formula, expected) in [
        ("G(a -> b U c)", "G (a -> (b U c))"),
        ("a | b & c U d", "a || (b && (c U d))"),
        ("a R b R c", "a R (b R c)"),
        ("a W b U c V d", "a W (b U (c R d))"),
        ("a <-> b -> c", "a <-> (b -> c)"),
        ("a | b xor c & d", "a || !(b <-> c && d)"),
        ("a M !b", "!(!a W b)"),
        ("GFa U XX!b", "G F a U X X !b"),
        ("[]<>a \\/ ()~b + □◇¬c", "G F a || X !b || G F !c"),
        ("a=0 Ub=1", "!a U b"),
        ("a =0 U b /* c */ =1 | \"c\" =0", "(!a U b) || !c"),
        ("FalseU a | 1 xor b", "(false U a) || !(true <-> b)"),
        ("aUb | X1 | FULL", "aUb || X1 || F ULL"),
        ("1 U 0 | TRUE | False", "(true U false) || true || false"),
        ("X[!]a | X[2]a | X[3!]a", "X[!] a || X[2] a || X[!3] a"),
        ("F[1..2]a | G[4:3!]a | F[2:$]a", "F[1:2] a || G[!3:4] a || X[2] F a"),
        ("a /* b /* c */ */\n| \"d\"", "a || d"),
    ] {
        let (main, _) = main_of(formula, &["--ins", ""]);
        assert!(main.ends_with(&format!("GUARANTEE {{ {expected}; }}")), "{formula}: {main}");
    }
}

#[test]
fn past_operators_are_read_where_spot_would_refuse_a_name() {
    for (formula, expected) in [
        ("G(a <-> Y b & (b S c))", "G (a <-> Y b && (b S c))"),
        ("H O!a | Y(Y b) | Z c", "H O !a || Y Y b || !Y !c"),
        ("a & b S c T d | e", "(a && (b S (c T d))) || e"),
        ("Y[2] a | O[1..3] b", "Y[2] a || O[1:3] b"),
        ("Ya | (Y U S) | O =0 | N | T", "Ya || (Y U S) || !O || N || T"),
    ] {
        let (main, notes) = main_of(formula, &["--ins", ""]);
        assert!(main.ends_with(&format!("GUARANTEE {{ {expected}; }}")), "{formula}: {main}");
        assert_eq!(notes, "");
    }
    let (main, notes) = main_of("Y a | Y | H | (S_0 S S_1)", &["--ins", ""]);
    assert!(main.ends_with("{ Y a || p_Y || H || (S_0 S S_1); }"), "{main}");
    assert!(notes.contains("renamed `Y` to `p_Y`"), "{notes}");
}

#[test]
fn a_name_that_is_none_elsewhere_gets_a_note() {
    let (main, notes) = main_of("tt | tt | ff | last | \"end\" | Y Req", &["--ins", ""]);
    assert!(main.ends_with("{ tt || tt || ff || last || end || (Y R eq); }"), "{main}");
    expect![[r#"
        note: `tt` is read as a signal, as in Spot; for the constant of Owl, write `true`, and for a signal, `"tt"`
        note: `ff` is read as a signal, as in Spot; for the constant of Owl, write `false`, and for a signal, `"ff"`
        note: `last` is read as a signal, as in Spot; for the constant of flloat, write `X false`, and for a signal, `"last"`
        note: `Y` is read as a signal, as in Spot, and the next letter as an operator; put an operand of `Y` in parentheses
    "#]]
    .assert_eq(&notes);
}

#[test]
fn premises_are_assumed_and_each_conjunct_is_an_item() {
    let (main, _) = main_of("(a & (b & Ga)) -> (Fb -> (x & (a -> y)))", &["--outs", "y,x"]);
    let expected = "INPUTS { a; b; } OUTPUTS { y; x; } ASSUME { a; b; G a; F b; } \
                    GUARANTEE { x; a -> y; }";
    assert_eq!(main, expected);
}

#[test]
fn only_whole_buses_are_gathered() {
    for (formula, inputs, expected) in [
        ("r_1 | r_0 | r_2", "", "OUTPUTS { r[3]; } GUARANTEE { r[1] || r[0] || r[2]; }"),
        (r#""r[0]" | "r[1]""#, "", "OUTPUTS { r[2]; } GUARANTEE { r[0] || r[1]; }"),
        ("r_0", "", "OUTPUTS { r_0; }"),
        ("r_0 | r_2", "", "OUTPUTS { r_0; r_2; }"),
        ("r_0 | r_01", "", "OUTPUTS { r_0; r_01; }"),
        ("r_0 | r_1 | r", "", "OUTPUTS { r_0; r_1; r; }"),
        ("r_0 | r_1 | r_2", "r_2", "INPUTS { r_2; } OUTPUTS { r_0; r_1; }"),
        ("IN_0 | IN_1", "", "OUTPUTS { IN_0; IN_1; }"),
        ("r_0 | r_18446744073709551615", "", "OUTPUTS { r_0; r_18446744073709551615; }"),
    ] {
        let (main, notes) = main_of(formula, &["--ins", inputs]);
        assert!(main.contains(expected) && notes.is_empty(), "{formula}: {main}{notes}");
    }
}

#[test]
fn forbidden_names_are_renamed_with_a_note() {
    let formula = r#"a.b | A_b | "G" | MIN | "x > 3" | "x < 3" | "" | "q\"
*/" | "é""#;
    let (main, notes) = main_of(formula, &["--ins", r#"a.b, "x > 3""#]);
    expect![[r#"
        INPUTS { a_b_v2; // was "a.b" x_3; // was "x > 3" } OUTPUTS { A_b; p_G; // was "G" p_MIN; // was "MIN" x_3_v2; // was "x < 3" p; // was "" q; // was "q\"\n*/" p_v2; // was "é" } GUARANTEE { a_b_v2 || A_b || p_G || p_MIN || x_3 || x_3_v2 || p || q || p_v2; }
        note: renamed `a.b` to `a_b_v2`, as TLSF forbids that name
        note: renamed `x > 3` to `x_3`, as TLSF forbids that name
        note: renamed `G` to `p_G`, as TLSF forbids that name
        note: renamed `MIN` to `p_MIN`, as TLSF forbids that name
        note: renamed `x < 3` to `x_3_v2`, as TLSF forbids that name
        note: renamed `` to `p`, as TLSF forbids that name
        note: renamed `q" */` to `q`, as TLSF forbids that name
        note: renamed `é` to `p_v2`, as TLSF forbids that name
    "#]].assert_eq(&format!("{main}\n{notes}"));
}

#[test]
fn words_of_the_outline_are_names() {
    let words = "INFO MAIN INPUTS OUTPUTS ASSUME ASSERT TITLE Mealy enum Y H O S T otherwise _";
    for word in words.split(' ') {
        main_of(&format!("{word} & ({word}_0 U {word}_1) & ({word} U a)"), &["--ins", word]);
        main_of(&format!("{word}_0 & {word}_1"), &["--ins", ""]);
    }
}

#[test]
fn the_partition_may_be_given_in_several_ways() {
    let expected = "INPUTS { i1; i2; } OUTPUTS { o; } GUARANTEE { i1 || i2 || o; }";
    for flags in [
        &["--ins", "/^i\\d{1,2}$/"][..],
        &["--ins=i1", "--ins=i2,i1", "--outs=o"],
        &["--outs", "o"],
    ] {
        assert_eq!(main_of("i1 | i2 | o", flags), (expected.into(), String::new()));
    }
    for part in
        [".inputs i1 i2\n.outputs o\n", "# \"made\n.outputs: o\r\n.inputs: i1\r\n i2 # both"]
    {
        let folder = Folder::with(&[("part", part)]);
        let path = folder.path("part");
        assert_eq!(main_of("i1 | i2 | o", &["--part-file", path.to_str().unwrap()]).0, expected);
    }
    let (main, notes) = main_of("o", &["--ins", "idle"]);
    assert!(main.starts_with("INPUTS { idle; }") && notes.contains("`idle`"), "{main}{notes}");
}

#[test]
fn a_partition_that_does_not_fit_is_refused() {
    for (flags, part) in [
        (&[][..], "--ins"),
        (&["--ins", "Req", "--outs", "Req,/_/"], "`Req` is both"),
        (&["--ins", "Req", "--outs", "g_0"], "neither an input nor an output: `g_1`"),
        (&["--ins", "req"], "which has `Req`"),
        (&["--outs", "g"], "which has `g_0`"),
        (&["--outs", "g_0 g_1"], "with commas between"),
        (&["--outs", "/(/"], "the pattern `/(/` is wrong"),
        (&["--outs", "\"g"], "lacks its closing"),
        (&["--part-file", "-"], "stdin"),
    ] {
        assert_fails("Req U (g_0 | g_1)", flags, 2, part);
    }
    for (text, part) in
        [("", "no line"), ("a b", "found `a`"), (".inputs\n.unobservables a", "no `.unobs")]
    {
        let folder = Folder::with(&[("part", text)]);
        assert_fails("a", &["--part-file", folder.path("part").to_str().unwrap()], 2, part);
    }
}

#[test]
fn semantics_are_written_and_a_strong_next_asks_for_finite_ones() {
    let run = import("X[!] a", &["--outs", "a", "--semantics", "moore,finite"]);
    assert!(run.stdout.contains("Finite,Moore\n  TARGET:      Moore") && run.stderr.is_empty());
    assert!(main_of("X[!] a", &["--outs", "a"]).1.contains("--semantics Finite,Mealy"));
}

#[test]
fn a_syntax_error_names_its_place() {
    for (formula, part) in [
        (" \n", "expected a formula, but the text ends"),
        ("a &\n& b", "<stdin>:2:1"),
        ("G(a", "`(` is never closed"),
        ("a)", "closes nothing"),
        ("a\nReq", "join its lines"),
        ("a xorb", "found `xorb`"),
        ("G(FalseRead -> a)", "`FalseRead` starts with the constant `false`"),
        ("true Read", "found `Read`"),
        ("1Ub", "found `Ub`"),
        ("a = 0", "as `=0` or `=1`"),
        ("a -> N b", "write `X`, not `N`; on finite traces, `X` is the weak next"),
        ("WX(a)", "not `WX`"),
        ("Xw !a", "not `Xw`"),
        ("a & Y\nG b", "join its lines"),
        ("H[1:$] a", "as in `H[1:3]`"),
        ("Y[!] a", "as in `Y[2]`"),
        ("r[0]", "as `r_0`"),
        ("a' | é", "double quotes"),
        ("{a;b} []-> c", "regular expressions"),
        ("F[2] a", "as in `F[1:3]`"),
        ("X[2 a", "as in `X[2]`"),
        ("\"a\\", "quote is never closed"),
        ("a /* é", "comment is never closed"),
    ] {
        assert_fails(formula, &["--ins", ""], 1, part);
    }
}

#[test]
fn size_and_depth_meet_limits_and_no_crash() {
    let chain = format!("{}a", "a M ".repeat(2000));
    assert!(import(&chain, &["--ins", ""]).stdout.len() < 100 * chain.len());
    let enclosed = format!("{}a{}", "(".repeat(200_000), ")".repeat(200_000));
    assert!(main_of(&enclosed, &["--ins", ""]).0.ends_with("GUARANTEE { a; }"));
    assert_fails(&format!("{}a", "X".repeat(200_000)), &["--ins", ""], 1, "--max-depth");
    assert_fails("a & b", &["--ins", "", "--max-file-size", "3"], 1, "--max-file-size");
    assert_fails("a & b", &["--ins", "", "--max-output-size", "9"], 1, "--max-output-size");
}
