//! Inputs on which a fuzz target once failed, checked for the properties of all targets.

#[path = "fuzz/src/circuits.rs"]
mod circuits;
#[path = "fuzz/src/properties.rs"]
mod properties;

use tlsf_syntax::{Parse, TextRange};

/// Deletes and inserts again the text between the two `$`.
fn check_edit(marked: &str) {
    let (start, end) = (marked.find('$').unwrap() as u32, marked.rfind('$').unwrap() as u32 - 1);
    let text = marked.replace('$', "");
    let parse = Parse::new(&text, properties::LIMITS.depth);
    properties::reparsing(&text, &parse, TextRange::new(start.into(), end.into()));
}

fn check(text: &str) {
    properties::parser(text);
    properties::evaluator(text);
    properties::formatter(text);
}

#[test]
fn the_seeds() {
    let paths = ignore::Walk::new(crate::support::example("")).map(|it| it.unwrap().into_path());
    for path in paths.filter(|path| path.is_file()) {
        check(&std::fs::read_to_string(path).unwrap());
    }
}

#[test]
fn each_small_change_to_a_circuit_is_read_or_refused() {
    let ascii = std::fs::read(crate::support::example("arbiter.aag")).unwrap();
    let mut binary = Vec::new();
    tlsf_solver::circuit::Aig::read(&ascii).unwrap().write_binary(&mut binary).unwrap();
    let pieces: [&[u8]; 9] = [b"", b"0", b"1", b"8", b" ", b"\n", b"\0", b"\xff", b"4294967295"];
    for seed in [ascii, binary] {
        for at in 0..seed.len() {
            circuits::aiger(&seed[..at]);
            for (piece, replaced) in pieces.into_iter().flat_map(|it| [(it, 0), (it, 1)]) {
                circuits::aiger(&[&seed[..at], piece, &seed[at + replaced..]].concat());
            }
        }
    }
}

#[test]
fn an_error_at_the_brace_goes_when_the_last_item_is_mended() {
    check_edit("GLOBAL { DEFINITIONS { f($p) = p;$ } } MAIN {}");
}

#[test]
fn a_comment_after_a_leading_comma_stays_before_its_operand() {
    check("MAIN { ASSERT { f(a\n,\n/* a comment */ an_operand_that_does_not_fit); } }");
}

#[test]
fn two_signals_without_a_semicolon_are_not_joined() {
    let text = "MAIN { INPUTS { a\nb; } }";
    let run = crate::support::tlsf(&["fmt", "-"], text);
    assert!(run.code == 1 && run.stderr.contains("`;` is missing after `a`"), "{run:?}");
    check(text);
}

#[test]
fn groups_that_formatting_makes_equal_take_the_same_steps() {
    let group = |spaces| format!("({}{}a)", " ".repeat(spaces), "a && ".repeat(15));
    let groups: Vec<String> = (0..200).map(group).collect();
    let main = format!("MAIN {{ OUTPUTS {{ a; }} ASSERT {{ {}; }} }}", groups.join(" ||\n"));
    let text = crate::support::specification(&main);
    let exit_codes = |text: &str| {
        ["--max-steps=300", "--max-steps=3000", "--max-steps=300000"]
            .map(|limit| crate::support::tlsf(&["check", limit, "-"], text).code)
    };
    let formatted = crate::support::tlsf(&["fmt", "-"], &text).stdout;
    assert_eq!([exit_codes(&text), exit_codes(&formatted)], [[1, 1, 0]; 2]);
    check(&text);
}

#[test]
fn a_comment_in_semantics_does_not_suit_syfco_before_formatting_either() {
    let text = crate::support::specification("MAIN { OUTPUTS { a; } ASSERT { a; } }").replacen(
        "Mealy",
        "Finite,/* c */Mealy",
        1,
    );
    let run = crate::support::tlsf(&["check", "--format=json", "-"], &text);
    assert!(run.stdout.contains("a comment after the comma of SEMANTICS"), "{run:?}");
    check(&text);
}
