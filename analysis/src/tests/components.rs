use expect_test::expect;

use super::{errors_with, formulas_with};
use crate::Code;
use crate::fixture::{Files, INFO, file};

/// `q` is `d` one step later.
const DELAY: &str = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 d\no0 q\n";
const INVERTER: &str = "aag 1 1 0 1 0\n2\n3\ni0 d\no0 q\n";

fn stage(sections: &str) -> String {
    format!("{INFO}MAIN {{ INPUTS {{ from; }} OUTPUTS {{ to; }}\n{sections} }}")
}

fn system(components: &str) -> String {
    file("", components).replace("GUARANTEE", "COMPONENTS")
}

fn parts() -> Files {
    let server = file("", "&&[0 <= i < n] G (r[i] -> F g[i]);");
    let copy = stage("ASSUME { G F from; } GUARANTEE { G (from <-> to); F to; }");
    Files::of(&[
        ("copy.tlsf", &copy),
        ("moore.tlsf", &copy.replace("Mealy", "Moore")),
        (
            "strict.tlsf",
            &stage("REQUIRE { from; } ASSERT { to; }").replacen("Mealy", "Mealy,Strict", 1),
        ),
        ("server.tlsf", &server),
        ("delay.aag", DELAY),
        ("not.aag", INVERTER),
        ("unset.aag", &DELAY.replace("4 2\n", "4 2 4\n")),
    ])
}

#[test]
fn an_instance_adds_its_whole_formula() {
    let formulas = |components| formulas_with(&mut parts(), &system(components));
    let found = [
        formulas("one = \"copy.tlsf\" (from = a, to = x);"),
        formulas("[0 <= i < 2] each = \"strict.tlsf\" (from = r[i], to = g[i + 1]);"),
        formulas("small = \"server.tlsf\" (n = 1, r = a, g = x);"),
        formulas("late = \"delay.aag\" (d = a, q = x); flip = \"not.aag\" (d = x, q = y);"),
    ];
    expect![[r#"
        ((G (F (a))) -> ((G ((a) <-> (x))) && (F (x))));

        ((g_1) W (! (r_0)));
        ((g_2) W (! (r_1)));

        (G ((a) -> (F (x))));

        (! (late_latch_0));
        (G ((X (late_latch_0)) <-> (a)));
        (G ((x) <-> (late_latch_0)));
        (G ((y) <-> (! (x))));
    "#]]
    .assert_eq(&found.join("\n"));
}

#[test]
fn a_wrong_connection_is_marked_where_it_is_made() {
    let text = system(
        r#"backwards = "copy.tlsf" (from = x, to = a);
wide = "copy.tlsf" (from = r, to = x);
open = "copy.tlsf" (to = x);
odd = "copy.tlsf" (from = a, to = x, too = y);
slow = "moore.tlsf" (from = a, to = x);
unset = "unset.aag" (d = a, q = x);
again = "main.tlsf";"#,
    );
    expect![[r#"
        backwards = "copy.tlsf" (from = x, to = a);
                                           ^^^^^^ bad-component: the output `to` of the component connects only to an output, but `a` is an input
        wide = "copy.tlsf" (from = r, to = x);
                            ^^^^^^^^ bad-component: the input `from` of the component has 1 bit, but `r` has 3 bits
        open = "copy.tlsf" (to = x);
               ^^^^^^^^^^^ bad-component: nothing is connected to the input `from` of the component: bind it, or declare a signal of this name
        odd = "copy.tlsf" (from = a, to = x, too = y);
                                             ^^^^^^^ bad-component: `copy.tlsf` has no parameter or signal `too`; did you mean `to`?
        slow = "moore.tlsf" (from = a, to = x);
               ^^^^^^^^^^^^ bad-component: the SEMANTICS of `moore.tlsf` is for Moore, but this file's is for Mealy
        unset = "unset.aag" (d = a, q = x);
                ^^^^^^^^^^^ bad-component: in `unset.aag`, latch 0 has no first value
        again = "main.tlsf";
                ^^^^^^^^^^^ cyclic-import: `main.tlsf` uses itself
    "#]].assert_eq(&errors_with(&mut parts(), &text));
}

#[test]
fn each_output_of_a_circuit_has_one_value() {
    let errors = |text: String| errors_with(&mut parts(), &text);
    let found = [
        errors(system(r#"one = "delay.aag" (d = a, q = x); two = "not.aag" (d = b, q = x);"#)),
        errors(system(r#"one = "not.aag" (d = y, q = x); two = "not.aag" (d = x, q = y);"#)),
        errors(system(r#"one = "not.aag" (d = a, q = x);"#).replace("Mealy", "Moore")),
    ];
    expect![[r#"
        one = "delay.aag" (d = a, q = x); two = "not.aag" (d = b, q = x);
                                                                  ^^^^^ bad-component: `x` has two drivers: the circuits of `one` and `two`
        one = "not.aag" (d = y, q = x); two = "not.aag" (d = x, q = y);
                                                                ^^^^^ bad-component: circuits form a loop without a latch, through `x` and `y`
        one = "not.aag" (d = a, q = x);
                                ^^^^^ bad-component: the circuit's output `x` reads the input `a` in the same step, which a Moore machine cannot
    "#]].assert_eq(&found.concat());
    assert_eq!(
        errors(system(r#"one = "delay.aag" (d = y, q = x); two = "not.aag" (d = x, q = y);"#)),
        ""
    );
}

#[test]
fn files_that_each_use_the_next_twice_run_out_of_steps() {
    let mut files = Files::of(&[("0.tlsf", &stage("GUARANTEE { G (from -> F to); }"))]);
    let doubled =
        |level| stage(&format!("COMPONENTS {{ one = \"{level}.tlsf\"; two = \"{level}.tlsf\"; }}"));
    for level in 0..30 {
        files.write(&format!("{}.tlsf", level + 1), &doubled(level));
    }
    assert_eq!(files.analyse(&doubled(3)).errors(), []);
    let errors = files.analyse(&doubled(30)).errors();
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.code)), [Code::LimitExceeded]);
}
