use std::time::Duration;

use expect_test::{Expect, expect};
use tlsf_solver::{Allowance, Budget};
use tlsf_syntax::Edit;

use crate::fixture::{Files, INFO, analyse, expanded, marked};
use crate::ide::scenarios::KeptAs;
use crate::{Analysis, Code, RunAnswer, ScenarioState, TestReport};

const MODE: &str =
    "GLOBAL { DEFINITIONS { enum Mode = IDLE: 00 BUSY: 1* OFF: 01; at(k) = 1 / k > 0; } }";

fn file(outputs: &str, sections: &str, scenarios: &str) -> String {
    format!(
        "{INFO}{MODE}\nMAIN {{\nINPUTS {{ a; b; }}\nOUTPUTS {{ {outputs} }}\n{sections}\n}}\nSCENARIOS {{\n{scenarios}\n}}\n"
    )
}

fn budget() -> Budget<'static> {
    Budget::new(Allowance::of(Duration::MAX), &|| false)
}

fn report_within(analysis: &Analysis, budget: &Budget) -> TestReport {
    let mut last = None;
    let listener = &mut |report: &TestReport| last = Some(report.clone());
    analysis.run_tests(Some(true), budget, &|halt| halt.to_string(), listener).unwrap();
    last.unwrap()
}

fn report(text: &str) -> TestReport {
    report_within(&analyse(text), &budget())
}

fn check(text: &str, code: Code, expected: Expect) {
    let remarks = report(text).remarks.into_iter().filter(|it| it.diagnostic.code == code);
    let labels = remarks
        .map(|it| (it.diagnostic.range, format!("{}\n{}", it.diagnostic.message, it.caption)));
    expected.assert_eq(&marked(text, labels));
}

fn has(report: &TestReport, code: Code) -> bool {
    report.remarks.iter().any(|it| it.diagnostic.code == code)
}

#[test]
fn a_failed_scenario_says_why() {
    let scenarios = "ALLOW { \"a \\\"long\\\"\n burst\": F (x && X x); }\nALLOW { a && !a; F x; }\nFORBID { F x; }\nCOVER { F x; }";
    check(
        &file("x;", "ASSERT { x -> X !x; }", scenarios),
        Code::ScenarioFailed,
        expect![[r#"
        ALLOW { "a \"long\"
                ^^^^^^^^^^^ ALLOW "a "long" burst" fails: it is ruled out by `x -> X !x` in every step
        ALLOW { a && !a; F x; }
                ^^^^^^^^ ALLOW "a && !a" fails: it holds on no trace at all
        FORBID { F x; }
                 ^^^^ FORBID "F x" fails: the specification allows it; add a guarantee or an assumption that rules it out
        A trace that meets the assumptions, the guarantees and the scenario.
        COVER { F x; }
                ^^^^ COVER "F x" fails: a controller can avoid it; add a guarantee that says when it must happen
        A play of a controller that avoids it.
    "#]],
    );
}

#[test]
fn findings_name_their_cause() {
    let sections = "REQUIRE { a -> !b; }\nASSERT { a && b -> x; m != OFF; a -> m == BUSY; }";
    let text = file("x; Mode m;", sections, "");
    check(
        &text,
        Code::VacuousGuarantee,
        expect![[r#"
        ASSERT { a && b -> x; m != OFF; a -> m == BUSY; }
                 ^^^^^^^^^^^^ this guarantees nothing: its condition `a && b` is ruled out by `a -> !b` in every step; correct the condition, or what rules it out
        As in every trace, the condition holds in no step of this one.
    "#]],
    );
    check(
        &text,
        Code::UnreachableValue,
        expect![[r#"
        OUTPUTS { x; Mode m; }
                          ^ `m` is never `OFF`: that is ruled out by `m != OFF` in every step; add the step that leads to `OFF`, or remove the value
        As in every trace, `m` is `OFF` in no step of this one.
    "#]],
    );
    let sections = "ASSERT { g[0] <-> a; a -> n >= 5; n != 7; n != 5; }";
    check(
        &file("g[4]; n : 0..7;", sections, ""),
        Code::StuckOutput,
        expect![[r#"
        OUTPUTS { g[4]; n : 0..7; }
                  ^ a controller may hold `g[1]` low for ever, whatever the inputs; add a guarantee that says when it must change, such as `G (... -> F g[1])`; likewise for `g[2]` and `g[3]`
        In this play of such a controller, `g[1]` stays low from step 0 on.
                        ^ a controller may hold `n` at `6` for ever, whatever the inputs; add a guarantee that says when it must change, such as `G (... -> F (n != 6))`
        In this play of such a controller, `n` stays at `6` from step 0 on.
    "#]],
    );
    let sections = "REQUIRE { a && !x -> X a; }\nASSUME { G F !a; }";
    check(
        &file("x;", sections, ""),
        Code::BreakableLater,
        expect![[r#"
        ASSUME { G F !a; }
                 ^^^^^^^ once a play is under way, a controller can stop the environment from keeping `G F !a`, and is then free of its guarantees; assume only what the environment can keep whatever the controller does, or make the assumption depend on what the controller owes
        From step 0 on, the controller leaves the environment no way to keep its assumptions. In this play, it fails to keep `G F !a`.
    "#]],
    );
}

#[test]
fn a_value_that_depends_on_the_inputs_is_not_stuck() {
    let sections = "GUARANTEE { !x W a; G (a -> F x); }";
    assert!(!has(&report(&file("x;", sections, "")), Code::StuckOutput));
}

#[test]
fn steps_that_break_a_guarantee_corner_nobody() {
    let cornered = |sections| has(&report(&file("x;", sections, "")), Code::BreakableLater);
    assert!(cornered("REQUIRE { a && Y x -> x; }"));
    assert!(!cornered("REQUIRE { a && Y x -> x; } ASSERT { !x; }"));
}

#[test]
fn a_circuit_has_no_say_in_breaking_an_assumption() {
    let mut files = Files::of(&[("wire.aag", "aag 1 1 0 1 0\n2\n2\ni0 b\no0 x\n")]);
    let sections =
        "REQUIRE { a && !x -> X a; } ASSUME { G F !a; } COMPONENTS { c = \"wire.aag\"; }";
    let report = report_within(&files.analyse(&file("x;", sections, "")), &budget());
    assert!(!has(&report, Code::BreakableLater) && report.halt.is_none());
}

#[test]
fn the_missing_case_is_added_in_the_words_of_the_others() {
    let mut titles = String::new();
    for (outputs, sections) in [
        ("n : 0..3;", "ASSERT { a && n < 3 -> next(n) == n + 1; !a && b -> X (n == 0) }"),
        ("Mode m;", "GUARANTEE { G (a -> next(m) == m); G (!a && b -> X (m == OFF)); }"),
        ("n : 0..3;", "ASSERT { &&[0 < i < 3] (a && n == i -> next(n) == n - 1); }"),
        ("t[2] : 0..3;", "ASSERT { &&[0 <= i < 2] (a && t[i] > 0 -> next(t[i]) == t[i] - 1); }"),
        ("n : 0..3;", "ASSERT { a -> next(n) == n; !a -> next(n) != n; }"),
        ("n : 0..3;", "ASSERT { a -> b -> next(n) == n; }"),
    ] {
        let text = file(outputs, sections, "");
        let remarks = report(&text).remarks;
        let warning =
            &remarks.iter().find(|it| it.diagnostic.code == Code::MissingCase).unwrap().diagnostic;
        titles += &format!("{}\n", warning.fixes.first().map_or("no fix", |fix| &fix.title));
        for fix in &warning.fixes {
            assert!(
                !has(&report(&Edit::apply_all(&fix.edits, &text)), Code::MissingCase),
                "{sections}"
            );
        }
    }
    expect![[r#"
        Add `!(a && n < 3) && !(!a && b) -> next(n) == n`
        Add `G (!a && !(!a && b) -> next(m) == m)`
        Add `(&&[0 < i < 3] !(a && n == i)) -> next(n) == n`
        Add `&&[0 <= i < 2] (!(a && t[i] > 0) -> next(t[i]) == t[i])`
        no fix
        no fix
    "#]]
    .assert_eq(&titles);
}

#[test]
fn what_the_budget_leaves_open_is_listed() {
    let text = file("x; Mode m;", "ASSUME { G F a; } ASSERT { a -> x; }", "COVER { F x; }");
    let report = report_within(&analyse(&text), &budget().with_effort(200));
    let messages = report.diagnostics().into_iter().map(|it| it.message + "\n");
    expect![[r#"
        it is not known whether the condition of 1 guarantee ever holds: the time budget ran out
        it is not known whether each value of `m` is reachable: the time budget ran out
        it is not known whether a controller may hold `x` and `m` at one value: the time budget ran out
        it is not known whether a controller can break the assumptions once a play is under way: the time budget ran out
    "#]].assert_eq(&String::from_iter(messages));
}

#[test]
fn scenarios_change_no_expansion_and_their_errors_stop_none() {
    let sections = "ASSUMPTIONS { G a; } INVARIANTS { x; }";
    let plain = file("x;", sections, "").replace("SEMANTICS: Mealy", "SEMANTICS: Mealy,Strict");
    for (scenarios, code) in [
        ("ALLOW { missing; }", Some(Code::UnknownName)),
        ("ALLOW { at(0); }", Some(Code::DivisionByZero)),
        ("ASSERT { false; }", Some(Code::Syntax)),
        ("FORBID { bit(a) + bit(b) == 1; a&&!b; }", None),
    ] {
        let text = plain.replace("SCENARIOS {", &format!("SCENARIOS {{ {scenarios}"));
        let (analysis, before) = (analyse(&text), analyse(&plain));
        assert_eq!(expanded(&text), expanded(&plain));
        assert_eq!(analysis.specification(), before.specification());
        let known = Vec::from_iter(before.diagnostics().into_iter().map(|it| (it.code, it.range)));
        let new =
            analysis.diagnostics().into_iter().filter(|it| !known.contains(&(it.code, it.range)));
        assert_eq!(Vec::from_iter(new.map(|it| it.code)), Vec::from_iter(code), "{scenarios}");
    }
}

#[test]
fn a_kept_run_is_that_run_and_no_other() {
    for (semantics, condition) in [
        ("Mealy", "a && X G (!a && n == 2 && m == BUSY)"),
        ("Mealy", "G (next(n) == (n + 1) % 3) && G F g[1] && G F !g[1] && a && X G !a"),
        ("Finite,Mealy", "X[!3] b && n == 1"),
    ] {
        let text = file("g[2]; n : 0..2; Mode m;", "", "")
            .replace("SEMANTICS: Mealy", &format!("SEMANTICS: {semantics}"));
        let text = &text[..text.find("SCENARIOS").unwrap()];
        let analysis = analyse(text);
        let mut specification = analysis.specification().unwrap();
        let formula = analysis.extra_formula(condition, &mut specification).unwrap();
        let RunAnswer::Found(diagram) = RunAnswer::find(&specification, Some(formula), &budget())
        else {
            panic!("{condition} has a run");
        };
        let run = diagram.formula().unwrap();
        let mut text = text.to_owned();
        let others = [format!("({run}) && !({condition})"), format!("({run}) && X[!9] b")];
        for (kept_as, formula) in
            [(KeptAs::Allow, &run), (KeptAs::Forbid, &others[0]), (KeptAs::Forbid, &others[1])]
        {
            text =
                Edit::apply_all(&analyse(&text).keep_run(kept_as, formula).unwrap().edits, &text);
        }
        let states = Vec::from_iter(report(&text).scenarios.iter().map(|it| it.state));
        assert_eq!(states, [ScenarioState::Passed; 3], "{text}");
    }
}
