//! Inputs on which a fuzz target once failed, checked for the properties of all targets.

#[path = "../fuzz/src/properties.rs"]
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
    for entry in std::fs::read_dir(crate::support::example("")).unwrap() {
        check(&std::fs::read_to_string(entry.unwrap().path()).unwrap());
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
