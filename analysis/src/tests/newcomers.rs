//! What people write who know other notations, and the messages that show them the form of TLSF.

use std::cell::Cell;

use expect_test::{Expect, expect};
use tlsf_solver::{Allowance, Budget};
use tlsf_syntax::format::{Options, format};

use super::report;
use crate::fixture::{INFO, analyse, file};
use crate::{Code, Diagnostic};

fn check(code: Code, text: &str, expected: Expect) {
    expected.assert_eq(&report(text, |found| found.code == code || found.is_error()));
}

fn check_errors(text: &str, expected: Expect) {
    expected.assert_eq(&report(text, Diagnostic::is_error));
}

fn with_semantics(semantics: &str, text: &str) -> String {
    text.replacen("Mealy", semantics, 1)
}

fn count(code: Code, text: &str) -> usize {
    let found = analyse(text).diagnostics();
    assert!(!found.iter().any(Diagnostic::is_error), "{found:?}");
    found.iter().filter(|found| found.code == code).count()
}

#[test]
fn the_strong_next_of_psl() {
    let text = file("", "X! a;\nX!b;\nX !c;\nX[!] !c");
    check(
        Code::SurprisingPrecedence,
        &with_semantics("Finite,Mealy", &text),
        expect![[r#"
        X! a;
        ^^ surprising-precedence: TLSF reads `X! p` as `X (!p)`, but PSL as the strong next, which is `X[!] p`
        fix: X ! a;
        fix: X[!] a;
        X!b;
        ^^ surprising-precedence: TLSF reads `X! p` as `X (!p)`, but PSL as the strong next, which is `X[!] p`
        fix: X !b;
        fix: X[!] b;
    "#]],
    );
    check(
        Code::SurprisingPrecedence,
        &text,
        expect![[r#"
        X! a;
        ^^ surprising-precedence: TLSF reads `X! p` as `X (!p)`, but PSL as the strong next, which is `X p` on infinite traces
        fix: X ! a;
        fix: X a;
    "#]],
    );
}

#[test]
fn formatting_neither_hides_nor_makes_the_strong_next_of_psl() {
    let text = file("f(p) = G X!p;", "X! a; X!(b); X ! c; X! X! a; !X!\n f(a); X !!a; X!/**/ a");
    for (semantics, warnings) in [("Mealy,Finite", 7), ("Mealy", 5)] {
        let text = with_semantics(semantics, &text);
        let formatted = format(analyse(&text).parse(), &text, &Options::default()).unwrap();
        let counts = [&text, &formatted].map(|text| count(Code::SurprisingPrecedence, text));
        assert_eq!(counts, [warnings; 2], "{formatted}");
    }
}

#[test]
fn other_ways_to_write_the_next_step() {
    let guarantees = "x';\nx'';\ng'[0];\nWX(a);\nN(a);\nWX a;\nn';\nzebra'";
    check_errors(
        &file("f(p) = p';", guarantees),
        expect![[r#"
        f(p) = p';
               ^^ unknown-name: unknown name `p'`; for the next step, TLSF writes `X p`
        fix: f(p) = X p;
        x';
        ^^ unknown-name: unknown name `x'`; for the next step, TLSF writes `X x`
        fix: X x;
        x'';
        ^^^ unknown-name: unknown name `x''`; for the next step, TLSF writes `X X x`
        fix: X X x;
        g'[0];
        ^^ unknown-name: unknown name `g'`; for the next step, TLSF writes `X g`
        fix: X g[0];
        WX(a);
        ^^ unknown-name: unknown name `WX`; TLSF writes `X`; on finite traces, `X` is the weak next and `X[!]` the strong one
        fix: X(a);
        N(a);
        ^ unknown-name: unknown name `N`; TLSF writes `X`; on finite traces, `X` is the weak next and `X[!]` the strong one
        fix: X(a);
        WX a;
        ^^ syntax: TLSF writes `X`, not `WX`; on finite traces, `X` is the weak next and `X[!]` the strong one
        fix: X a;
        n';
        ^^ unknown-name: unknown name `n'`
        zebra'
        ^^^^^^ unknown-name: unknown name `zebra'`
    "#]],
    );
}

#[test]
fn a_declared_name_is_no_misspelt_operator() {
    let text = file("always = a;", "x a;\nalways !b;\n&&[f IN {a}] f b;\nf b");
    check_errors(
        &text,
        expect![[r#"
        x a;
          ^ syntax: expected an operator between `x` and `a`
        always !b;
               ^ syntax: expected an operator between `always` and `!`
        &&[f IN {a}] f b;
                       ^ syntax: expected an operator between `f` and `b`
        f b
        ^ syntax: TLSF writes `F`, not `f`
        fix: F b
    "#]],
    );
}

#[test]
fn a_syntax_error_hides_only_the_names_that_it_may_declare() {
    let definitions = "any(s) = ||[i IN {0..1}] s[i] && p;\nk = (1 + \nswallowed(q) = q;\nlet w = 1;\nenum E = A, B;";
    let text = file(definitions, "r[i];\np;\nq;\nswallowed(a) && X[w + k] (r == B)");
    check_errors(
        &text,
        expect![[r#"
        any(s) = ||[i IN {0..1}] s[i] && p;
                           ^^ syntax: a range names its first two elements and its last, as in `{0, 1 .. n}`
        fix: any(s) = ||[i IN {0, 1..1}] s[i] && p;
        swallowed(q) = q;
                     ^ syntax: TLSF writes `==`, not `=`
        fix: swallowed(q) == q;
        let w = 1;
            ^ syntax: expected `=`, found `w`
        enum E = A, B;
               ^^^^^^ syntax: each value of an enum needs its bits, as in `enum E = A: 0 B: 1;`
        fix: enum E = A: 0 B: 1;
        r[i];
          ^ unknown-name: unknown name `i`
        p;
        ^ unknown-name: unknown name `p`
        q;
        ^ unknown-name: unknown name `q`
    "#]],
    );
    let stray =
        format!("{INFO}MAIN {{ SIGNALS {{ a; }}\nOUTPUTS {{ x; }} ASSERT {{ a -> x || y; }} }}");
    check_errors(
        &stray,
        expect![[r#"
        MAIN { SIGNALS { a; }
               ^^^^^^^ syntax: expected a section such as `INPUTS` or `GUARANTEE`, found `SIGNALS`
        OUTPUTS { x; } ASSERT { a -> x || y; } }
                                          ^ unknown-name: unknown name `y`
    "#]],
    );
}

#[test]
fn strictness_is_reported_only_where_it_changes_the_formula() {
    let cases = [
        ("ASSERT { a -> x; }", 0),
        ("INITIALLY { a; } ASSERT { x; } GUARANTEE { F x; }", 0),
        ("REQUIRE { a; } PRESET { x; } GUARANTEE { G F x; }", 0),
        ("ASSUME { &&[0 <= i < 0] a; } ASSERT { x; }", 0),
        ("REQUIRE { a; } ASSERT { x; }", 1),
        ("ASSUME { G F a; } ASSERT { x; }", 1),
        ("INPUTS { E e; } ASSERT { x; }", 1),
        ("ASSUMPTIONS { a; } INVARIANTS { x; } GUARANTEES { x; }", 0),
        ("ASSUMPTIONS { G F a; } GUARANTEES { G F x; }", 0),
        ("ASSUMPTIONS { G F a; } GUARANTEES { x; }", 1),
        ("ASSUMPTIONS { G a; } INVARIANTS { x; }", 1),
    ];
    for (sections, warnings) in cases {
        let global = "GLOBAL { DEFINITIONS { enum E = A: 00 B: 11; } }";
        let text = format!("{INFO}{global} MAIN {{ INPUTS {{ a; }} OUTPUTS {{ x; }} {sections} }}");
        let found = count(Code::SyfcoDiffers, &with_semantics("Mealy,Strict", &text));
        assert_eq!(found, warnings, "{sections}");
    }
}

/// SyFCo 1.2.1.2 refuses the files with a warning, and takes the others.
#[test]
fn signals_do_not_fit_the_functions_that_syfco_takes_for_bools() {
    let cases = [
        ("neg(s) = !s;", "neg(g[0])", 1),
        ("neg(s) = !s;", "neg(n > 1)", 0),
        ("neg(s) = !s;", "neg(n > 1 && X a)", 1),
        ("neg(s) = X[0] !s;", "neg(g[0])", 0),
        ("both(p, q) = p && q;", "both(a, true)", 1),
        ("both(p, q) = p && q && a;", "both(b, c)", 0),
        ("id(p) = p;", "id(a)", 0),
        ("neg(s) = !s; later(p) = X neg(p);", "later(a)", 1),
        ("neg(s) = !s; first(s) = neg(s[0]);", "first(r)", 1),
        ("neg(s) = !s; k = a U b;", "neg(k)", 1),
        ("odd(k, p) = k == 0 : p otherwise : !odd(k - 1, p);", "odd(2, a)", 1),
        ("wait(k, p) = k == 0 : p otherwise : X wait(k - 1, p);", "wait(2, a)", 0),
    ];
    for (definitions, guarantee, warnings) in cases {
        let found = count(Code::SyfcoDiffers, &file(definitions, guarantee));
        assert_eq!(found, warnings, "{definitions} {guarantee}");
    }
}

#[test]
fn conflicts_quote_enum_values_and_not_their_bits() {
    let conflict = |guarantees: &&str| {
        let text = file("enum Motor = STOP: 000 LEFT: 10* RIGHT: 010, 011;", guarantees);
        let (analysis, found) =
            (analyse(&text.replace("x; y;", "x; Motor motor;")), Cell::default());
        let budget = Budget::new(Allowance::of(std::time::Duration::MAX), &|| false);
        analysis.find_contradictions(&budget, &|_| {}, &|all| found.set(all)).unwrap();
        let found = found.into_inner();
        found[0].message.split_once("satisfies ").unwrap().1.to_owned() + "\n"
    };
    let cases = [
        "G (motor == STOP); F (motor == LEFT && x)",
        "motor == STOP; motor == RIGHT",
        "G (motor != RIGHT); x U (motor == RIGHT)",
        "G (motor != STOP && motor != LEFT && motor != RIGHT)",
        "motor[2]; motor == STOP",
    ];
    expect![[r#"
        `G (motor == STOP)` together with `F (motor == LEFT && x)`
        `motor == STOP` together with `motor == RIGHT`
        `G (motor != RIGHT)` together with `x U (motor == RIGHT)`
        `motor == STOP || motor == LEFT || motor == RIGHT` in every step together with `G (motor != STOP && motor != LEFT && motor != RIGHT)`
        `motor == STOP || motor == LEFT || motor == RIGHT` in every step together with `motor[2]` and `motor == STOP`
    "#]].assert_eq(&cases.iter().map(conflict).collect::<String>());
}
