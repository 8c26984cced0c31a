//! `tlsf monitor`. The solver's tests compare monitors with the evaluator, and `peers/` runs their code.

use expect_test::{Expect, expect};
use tlsf_solver::circuit::Aig;

use crate::support::{Folder, Run, specification, tlsf};

/// The sections start on line 9.
fn file(sections: &str) -> String {
    specification(&format!("MAIN {{\nINPUTS {{ a; }} OUTPUTS {{ x; }}\n{sections}\n}}"))
}

fn monitor(text: &str, flags: &[&str]) -> Run {
    tlsf(&[&["monitor", "-"], flags].concat(), text)
}

/// The outputs of each step.
pub fn simulate(circuit: &Aig, steps: &[Vec<bool>]) -> Vec<Vec<bool>> {
    let mut state = circuit.first_state();
    steps.iter().map(|inputs| circuit.step(inputs, &mut state)).collect()
}

/// Each word of `steps` has a digit for each input. A row of the result has one for each step.
#[track_caller]
fn check(text: &str, flags: &[&str], steps: &str, expected: Expect) {
    let run = monitor(text, flags);
    let circuit = Aig::read(run.stdout.as_bytes()).unwrap_or_else(|_| panic!("{run:?}"));
    let steps = steps.split(' ').map(|step| step.chars().map(|it| it == '1').collect());
    let mut rows = vec![String::new(); circuit.outputs.len()];
    for outputs in simulate(&circuit, &Vec::from_iter(steps)) {
        rows.iter_mut().zip(outputs).for_each(|(row, it)| row.push(if it { '1' } else { '0' }));
    }
    let rows = rows.iter().zip(&circuit.outputs).map(|(row, (name, _))| format!("{row} {name}\n"));
    expected.assert_eq(&(String::from_iter(rows) + &run.stderr));
}

#[test]
fn each_item_has_an_output_or_is_unwatched() {
    let text = file(
        "REQUIRE { a -> X !a; }\nASSUME { G F a; }\nASSERT { a -> F[0:2] x; x -> O a; }
        GUARANTEE { G (a -> F x); }",
    );
    check(
        &text,
        &[],
        "10 00 00 11 10",
        expect![[r#"
        00001 assumption_failed
        00111 guarantee_failed
        00001 require_9
        00111 assert_11
        00000 assert_11_2
        note: assume_10 and guarantee_12 are unwatched, since no finite run breaks them
    "#]],
    );
    for line_end in ["\r\n", "\r"] {
        assert_eq!(monitor(&text.replace('\n', line_end), &[]).stdout, monitor(&text, &[]).stdout);
    }
}

#[test]
fn under_strict_semantics_a_broken_requirement_ends_the_assertions() {
    let text = file("REQUIRE { !a; }\nASSERT { x; }");
    check(
        &text,
        &[],
        "01 10 00",
        expect![[r#"
        011 assumption_failed
        011 guarantee_failed
        011 require_9
        011 assert_10
    "#]],
    );
    check(
        &text,
        &["--semantics", "Mealy,Strict"],
        "01 10 00",
        expect![[r#"
        011 assumption_failed
        000 guarantee_failed
        011 require_9
        000 assert_10
    "#]],
    );
}

#[test]
fn another_target_delays_one_side() {
    check(
        &file("ASSERT { a <-> x; }"),
        &["--target", "Moore"],
        "10 01 00 01",
        expect![[r#"
        0000 assumption_failed
        0001 guarantee_failed
        0001 assert_9
    "#]],
    );
}

#[test]
fn a_range_is_an_item_and_no_output_takes_the_name_of_a_signal() {
    let text = specification("MAIN { INPUTS { guarantee_failed; }\nOUTPUTS { n : 0..2; } }");
    check(
        &text,
        &[],
        "001 011 000",
        expect![[r#"
        000 assumption_failed
        011 guarantee_failed_
        011 assert_8
    "#]],
    );
}

#[test]
fn a_wide_counter_and_a_long_deadline_take_few_latches() {
    let text = specification(
        "MAIN { INPUTS { a; } OUTPUTS { x; n : 0..4000000000; }
        ASSERT { next(n) == n + bit(a); a -> F[0:2000] x; } }",
    );
    let circuit = Aig::read(monitor(&text, &[]).stdout.as_bytes()).unwrap();
    assert!(circuit.latches.len() < 200, "{}", circuit.latches.len());
}

#[test]
fn a_failure_leaves_the_output_as_it_was() {
    let hard = specification(
        "MAIN { INPUTS { r[40]; } OUTPUTS { g[40]; }\nASSERT { ||[0 <= i < 40] (r[i] W g[i]); } }",
    );
    let folder = Folder::with(&[("bad.tlsf", &file("ASSERT { b; }")), ("hard.tlsf", &hard)]);
    folder.write("m.py", "old");
    assert_eq!(folder.tlsf(&["monitor", "bad.tlsf", "-o", "m.py"]).code, 1);
    let run = folder.tlsf(&["monitor", "hard.tlsf", "-o", "m.py", "--max-memory", "64M"]);
    assert_eq!(run.code, 3);
    expect![[r#"
        error: while the monitor for assert_8 was built, the memory budget of 64 MiB ran out; `--max-memory` raises it
    "#]].assert_eq(&run.stderr);
    assert_eq!(folder.read("m.py"), "old");
    assert_eq!(folder.tlsf(&["monitor", "hard.tlsf", "-o", "hard.tlsf"]).code, 2);
}
