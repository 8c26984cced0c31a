//! `tlsf compare`.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::support::{Folder, Run, specification, tlsf};

/// The sections start on line 10.
fn file(sections: &str) -> String {
    specification(&format!(
        "GLOBAL {{ PARAMETERS {{ n = 2; }} }}\n\
         MAIN {{\nINPUTS {{ a; r[n]; }} OUTPUTS {{ x; g[n]; }}\n{sections}\n}}"
    ))
}

fn compare(old: &str, new: &str, flags: &[&str]) -> Run {
    let folder = Folder::with(&[("old.tlsf", old), ("new.tlsf", new)]);
    folder.tlsf(&[&["compare", "old.tlsf", "new.tlsf"], flags].concat())
}

fn check(old: &str, new: &str, flags: &[&str], expected: Expect) {
    let run = compare(old, new, flags);
    expected.assert_eq(&format!("exit {}\n{}{}", run.code, run.stdout, run.stderr));
}

fn relation(old: &str, new: &str) -> String {
    compare(old, new, &[]).stdout.lines().next().unwrap().to_owned()
}

const RESPONDS: &str = "GUARANTEE { &&[0 <= i < n] G (r[i] -> F g[i]); }";

#[test]
fn a_rewrite_is_equivalent() {
    let new = file("ASSERT { &&[0 <= i < n] !(r[i] && G !g[i]); }");
    check(
        &file(RESPONDS),
        &new,
        &[],
        expect![[r#"
        exit 0
        EQUIVALENT
        new.tlsf allows the same traces as old.tlsf.
    "#]],
    );
}

#[test]
fn a_difference_has_a_trace_and_the_conjuncts_that_it_violates() {
    let new = file("GUARANTEE { &&[0 < i < n] G (r[i] -> F g[i]); }");
    check(
        &file(RESPONDS),
        &new,
        &[],
        expect![[r#"
            exit 1
            WEAKER
            new.tlsf allows more traces than old.tlsf.
            The guarantees changed.

            Only new.tlsf allows this trace:

            step        0    1
                            [loop]
            INPUTS
              a        __________
              r        |1   |0
                r[0]   ‾‾‾‾‾\____
                r[1]   __________
            OUTPUTS
              x        __________
              g        |0
                g[0]   __________
                g[1]   __________

            Step 1 repeats for ever.

            In old.tlsf, it violates
              line 10, GUARANTEE: `G (r[i] -> F g[i])` (i = 0)
        "#]],
    );
    assert_eq!(relation(&new, &file(RESPONDS)), "STRONGER");
}

#[test]
fn a_new_assumption_excuses_a_trace() {
    let (old, new) = (file("ASSERT { x; }"), file("REQUIRE { a; }\nASSERT { x; g[0]; }"));
    let run = compare(&old, &new, &["--format", "json"]);
    let answer: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, &answer["result"]), (1, &json!("incomparable")));
    assert_eq!([&answer["assumptions_changed"], &answer["guarantees_changed"]], [true, true]);
    let place = |line, column, section| json!([{"line": line, "column": column, "section": section, "bindings": ""}]);
    let [only_old, only_new] = [0, 1].map(|at| &answer["differences"][at]);
    assert_eq!([&only_old["allowed_by"], &only_new["allowed_by"]], ["old", "new"]);
    assert_eq!(only_old["violations"], place(11, 13, "ASSERT"));
    assert_eq!(only_new["violations"], place(10, 10, "ASSERT"));
    assert_eq!(only_new["broken_assumptions"], place(10, 11, "REQUIRE"));
}

#[test]
fn a_part_that_only_looks_changed_is_not_named() {
    let old = file("ASSUME { G F a; } ASSERT { x; }");
    let guarantees = compare(&old, &file("REQUIRE { F a; } ASSERT { X x; }"), &[]).stdout;
    assert!(guarantees.contains("\nThe guarantees changed.\n"), "{guarantees}");
    let assumptions = compare(&old, &file("ASSUME { F a; } GUARANTEE { x && X G x; }"), &[]).stdout;
    assert!(assumptions.contains("\nThe assumptions changed.\n"), "{assumptions}");
}

#[test]
fn strictness_finite_traces_and_the_target_count() {
    let with = |semantics: &str, sections| {
        file(sections).replace("SEMANTICS: Mealy", &format!("SEMANTICS: {semantics}"))
    };
    let contract = "REQUIRE { a; } ASSERT { x; }";
    assert_eq!(relation(&file(contract), &with("Strict,Mealy", contract)), "STRONGER");
    let (weak, strong) = ("GUARANTEE { X x; }", "GUARANTEE { !X !x; }");
    assert_eq!(relation(&file(weak), &file(strong)), "EQUIVALENT");
    assert_eq!(relation(&with("Finite,Mealy", weak), &with("Finite,Mealy", strong)), "STRONGER");
    let moore = with("Moore", "ASSERT { a -> x; }");
    assert_eq!(relation(&moore, &file("ASSERT { X a -> x; }")), "EQUIVALENT");
    assert_eq!(relation(&moore, &file("ASSERT { a -> x; }")), "INCOMPARABLE");
}

#[test]
fn another_problem_is_reported_as_such() {
    let old = file("ASSERT { a -> x; }");
    let new = old
        .replace("INPUTS { a; r[n]; } OUTPUTS { x;", "INPUTS { r[n]; b; } OUTPUTS { a; x;")
        .replace("SEMANTICS: Mealy", "SEMANTICS: Finite,Moore")
        .replace("TARGET: Mealy", "TARGET: Moore");
    check(
        &old,
        &new,
        &[],
        expect![[r#"
        exit 1
        INCOMPARABLE
        new.tlsf poses another problem than old.tlsf, whatever their formulas.
        new.tlsf is about finite traces, and old.tlsf about infinite ones.
        The machine changed: TARGET is Mealy in old.tlsf, and Moore in new.tlsf.
        `a` changed sides: input of old.tlsf, output of new.tlsf.
        Only new.tlsf has `b`.
    "#]],
    );
}

#[test]
fn a_family_is_compared_member_by_member() {
    let new = file("GUARANTEE { &&[0 <= i < n] (i > 2 || G (r[i] -> F g[i])); }");
    check(
        &file(RESPONDS),
        &new,
        &["-p", "n=2..5"],
        expect![[r#"
            exit 1
            WEAKER
            n = 2: EQUIVALENT
            n = 3: EQUIVALENT
            n = 4: WEAKER
            n = 5: WEAKER

            For n = 4:
            new.tlsf allows more traces than old.tlsf.
            The guarantees changed.

            Only new.tlsf allows this trace:

            step        0    1
                            [loop]
            INPUTS
              a        __________
              r        |8   |0
                r[0]   __________
                r[1]   __________
                r[2]   __________
                r[3]   ‾‾‾‾‾\____
            OUTPUTS
              x        __________
              g        |0
                g[0]   __________
                g[1]   __________
                g[2]   __________
                g[3]   __________

            Step 1 repeats for ever.

            In old.tlsf, it violates
              line 10, GUARANTEE: `G (r[i] -> F g[i])` (i = 3)
        "#]],
    );
    let run = compare(&file(RESPONDS), &new, &["-p", "n=1..3", "--format", "json"]);
    let answer: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!((run.code, &answer["result"]), (0, &json!("equivalent")));
    assert_eq!(answer["members"][2]["parameters"], json!({"n": 3}));
}

#[test]
fn stdin_is_compared_with_a_file_whose_buses_it_has_expanded() {
    let folder = Folder::with(&[("a.tlsf", &file(RESPONDS))]);
    let path = folder.path("a.tlsf");
    let flat = file("GUARANTEE { G (r_0 -> F g_0); G (r_1 -> F g_1); }")
        .replace("r[n];", "r_0; r_1;")
        .replace("g[n];", "g_0; g_1;");
    let run = tlsf(&["compare", "-", path.to_str().unwrap()], flat);
    assert_eq!((run.code, run.stdout.lines().count()), (0, 2), "{run:?}");
}

#[test]
fn a_budget_that_runs_out_is_no_verdict() {
    let counter = "OUTPUTS { c[40]; } PRESET { &&[0 <= i < 40] !c[i]; }\n\
                   ASSERT { &&[0 <= i < 40] ((X c[i]) <-> (!c[i] <-> &&[0 <= j < i] c[j])); }";
    let new = file(&format!("{counter} ASSERT {{ !c[39]; }}"));
    check(
        &file(counter),
        &new,
        &["--budget", "0.2"],
        expect![[r#"
        exit 3
        UNKNOWN
        It is not known whether the two allow the same traces: the time budget ran out.
    "#]],
    );
}

#[test]
fn a_usage_error_and_a_file_with_errors_get_no_relation() {
    let good = file(RESPONDS);
    check(
        &good,
        &good,
        &["-p", "m=1"],
        expect![[r#"
        exit 2
        error: unknown parameter `m`: neither file has it
    "#]],
    );
    let broken = compare(&good, &file("ASSERT { y; }"), &[]);
    assert!(broken.stdout.is_empty() && broken.stderr.contains("new.tlsf:10:10"), "{broken:?}");
    assert_eq!((broken.code, tlsf(&["compare", "-", "-"], "").code), (1, 2));
}
