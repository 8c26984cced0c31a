mod repairs;

use std::cell::Cell;
use std::time::Duration;

use expect_test::{Expect, expect};
use tlsf_solver::{Allowance, Budget, Halt};
use tlsf_syntax::Edit;

use super::{Change, Findings, Realizability, SearchUpdate, Suggestion};
use crate::fixture::{Files, analyse, marked};

const AMPLE: Allowance = Allowance { time: Duration::MAX, memory: 256 << 20 };

fn file(semantics: &str, main: &str) -> String {
    format!(
        "INFO {{ TITLE: \"t\" DESCRIPTION: \"d\" SEMANTICS: {semantics} TARGET: Mealy }}
GLOBAL {{ PARAMETERS {{ n = 3; }} DEFINITIONS {{ enum Way = STOP: 00 UP: 01 DOWN: 10; }} }}
MAIN {{
INPUTS {{ a; b; r[n]; Way wish; }}
OUTPUTS {{ x; y; g[n]; Way motor; }}
{main}
}}"
    )
}

/// Each state of the findings, or why there is no verdict.
fn updates(text: &str, budget: &Budget, on_findings: impl Fn()) -> Result<Vec<Findings>, Halt> {
    let mut updates = Ok(Vec::new());
    let listener = &mut |update: SearchUpdate| match update {
        SearchUpdate::Activity(_) => {}
        SearchUpdate::Undecided(halt) => updates = Err(halt),
        SearchUpdate::Findings(findings) => {
            updates.as_mut().unwrap().push(findings.clone());
            on_findings();
        }
    };
    analyse(text).explain_realizability(false, budget, listener).unwrap();
    updates
}

fn search(text: &str) -> Findings {
    updates(text, &Budget::new(AMPLE, &|| false), || {}).unwrap().pop().unwrap()
}

/// Also applies each repair, which must leave a file that is realizable and no more suspect.
fn check(semantics: &str, main: &str, expected: Expect) {
    let text = file(semantics, main);
    let findings = search(&text);
    let mut shown = format!("{}\n", findings.summary());
    shown += &marked(&text, findings.diagnostics.iter().map(|it| (it.range, &it.message)));
    shown.extend(findings.illustrations().map(|it| format!("{}\n", it.caption)));
    for repair in &findings.repairs {
        shown += &format!("{}\n", repair.fix.title);
        let repaired = Edit::apply_all(&repair.fix.edits, &text);
        assert_eq!(search(&repaired).summary(), "realizable", "{repaired}");
        let known = Vec::from_iter(analyse(&text).diagnostics().into_iter().map(|it| it.message));
        assert!(analyse(&repaired).diagnostics().iter().all(|it| known.contains(&it.message)));
    }
    expected.assert_eq(&shown);
}

#[test]
fn a_missing_fairness_assumption() {
    check(
        "Mealy",
        "GUARANTEE {\nG (a -> F x);\nG F y;\nG (x -> b);\n}",
        expect![[r#"
        unrealizable
        G (a -> F x);
        ^^^^^^^^^^^^^ no controller can guarantee `G (a -> F x)` together with `G (x -> b)`
        G (x -> b);
        ^^^^^^^^^^^ no controller can guarantee `G (x -> b)` together with `G (a -> F x)`
        The environment wins with `a && !b` for ever: whatever the outputs, one of the conjuncts fails or is never fulfilled.
        Add `G F b` to ASSUME
        Add `a -> b` to REQUIRE
    "#]],
    );
}

#[test]
fn enums_go_by_name_and_their_constraints_are_not_blamed() {
    let main = "ASSERT {\nwish == UP -> motor[1];\na -> motor[0];\n}";
    check(
        "Mealy",
        main,
        expect![[r#"
        unrealizable
        wish == UP -> motor[1];
        ^^^^^^^^^^^^^^^^^^^^^^^ no controller can guarantee `wish == UP -> motor[1]` in every step together with `a -> motor[0]` in every step
        a -> motor[0];
        ^^^^^^^^^^^^^^ no controller can guarantee `a -> motor[0]` in every step together with `wish == UP -> motor[1]` in every step
        The environment wins with `a && wish == UP` for ever: whatever the outputs, one of the conjuncts fails by step 0.
        Add `!(a && wish == UP)` to REQUIRE
    "#]],
    );
}

#[test]
fn the_parts_of_one_conjunct_are_told_apart() {
    check(
        "Mealy",
        "GUARANTEE { G (F y && (a -> x && X y) && (b -> !x)); }",
        expect![[r#"
        unrealizable
        GUARANTEE { G (F y && (a -> x && X y) && (b -> !x)); }
                    ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ no controller can guarantee `G (F y && (a -> x && X y) && (b -> !x))`; of the 4 parts of this conjunct, blame `G (a -> x)` and `G (b -> !x)`
        The environment wins with `a && b` for ever: whatever the outputs, `G (F y && (a -> x && X y) && (b -> !x))` fails by step 0.
        Add `!(a && b)` to REQUIRE
    "#]],
    );
}

#[test]
fn the_value_of_an_enum_is_one_part() {
    let text = r#"INFO { TITLE: "" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }
        GLOBAL { DEFINITIONS { enum Light = RED: 10 GREEN: 01; } }
        MAIN { INPUTS { a; } OUTPUTS { Light light; x; }
          ASSERT { a -> x && light == RED; } GUARANTEE { G F (light == GREEN); } }"#;
    let message = &search(text).diagnostics[0].message;
    assert!(message.ends_with("2 parts of this conjunct, blame `a -> light == RED`"), "{message}");
}

#[test]
fn a_long_premise_is_left_out_of_a_part() {
    let main = "GUARANTEE { (&&[0 <= k < 9] X[k] a) -> (F y && G (x <-> X b)); }";
    let message = &search(&file("Mealy", main)).diagnostics[0].message;
    assert!(message.ends_with("2 parts of this conjunct, blame `… -> G (x <-> X b)`"), "{message}");
}

#[test]
fn a_moore_machine_is_told_of_mealy() {
    check(
        "Moore",
        "GUARANTEE { G (x <-> a); }",
        expect![[r#"
        unrealizable
        GUARANTEE { G (x <-> a); }
                    ^^^^^^^^^^^^ no controller can guarantee `G (x <-> a)`; a Mealy machine could, since it sees the inputs of a step before it sets the outputs
        The environment has an answer to each choice of outputs. In one play, `G (x <-> a)` fails in step 0.
    "#]],
    );
}

#[test]
fn a_strict_1_0_file_keeps_its_section_names() {
    check(
        "Mealy,Strict",
        "INVARIANTS { a -> x; }\nGUARANTEES { G (b -> !x); }",
        expect![[r#"
        unrealizable
        INVARIANTS { a -> x; }
                     ^^^^^^^ no controller can guarantee `a -> x` in every step together with `G (b -> !x)`
        GUARANTEES { G (b -> !x); }
                     ^^^^^^^^^^^^ no controller can guarantee `G (b -> !x)` together with `a -> x` in every step
        The environment wins with `a && b` for ever: whatever the outputs, one of the conjuncts fails by step 0.
        Add `G !(a && b)` to ASSUMPTIONS
    "#]],
    );
}

#[test]
fn finite_conjuncts_share_the_last_step() {
    check(
        "Mealy,Finite",
        "GUARANTEE {\na -> X[!] x;\nb -> X false;\n}",
        expect![[r#"
        unrealizable
        a -> X[!] x;
        ^^^^^^^^^^^^ no controller can guarantee `a -> X[!] x` together with `b -> X false`
        b -> X false;
        ^^^^^^^^^^^^^ no controller can guarantee `b -> X false` together with `a -> X[!] x`
        The environment wins with `a && b` for ever: whatever the outputs, one of the conjuncts is unmet wherever the trace ends, and can no longer be met after step 1.
        Add `!a` to INITIALLY
        Add `!b` to INITIALLY
        Add `!(a && b)` to REQUIRE
    "#]],
    );
}

#[test]
fn a_controller_corners_the_environment() {
    let main = "REQUIRE {\nx -> X a;\ny -> X !a;\n}\nGUARANTEE { G (g[0] <-> X b); }";
    check(
        "Mealy",
        main,
        expect![[r#"
        realizable with breakable assumptions
        x -> X a;
        ^^^^^^^^^ a controller can stop the environment from keeping `x -> X a` in every step together with `y -> X !a` in every step, and is then free of its guarantees; assume only what can be kept whatever the controller does with `x` and `y`
        y -> X !a;
        ^^^^^^^^^^ a controller can stop the environment from keeping `y -> X !a` in every step together with `x -> X a` in every step, and is then free of its guarantees; assume only what can be kept whatever the controller does with `x` and `y`
        In one play the controller sets `x && y` for ever, and `y -> X !a` fails in step 1.
    "#]],
    );
}

#[test]
fn no_assumption_is_broken_through_the_output_of_a_circuit() {
    let mut files = Files::of(&[("wire.aag", "aag 1 1 0 1 0\n2\n2\ni0 b\no0 x\n")]);
    let mut breakable = |assumed: &str| {
        let main = format!("COMPONENTS {{ wire = \"wire.aag\"; }} ASSUME {{ {assumed} }}");
        let (budget, mut claims) = (Budget::new(AMPLE, &|| false), Vec::new());
        let listener = &mut |update: SearchUpdate| {
            if let SearchUpdate::Findings(findings) = update {
                let lines = findings.blamed.iter().flat_map(|set| &set.lines);
                claims = Vec::from_iter(lines.map(|line| line.claim.clone()));
            }
        };
        files
            .analyse(&file("Mealy", &main))
            .explain_realizability(false, &budget, listener)
            .unwrap();
        claims
    };
    assert_eq!(breakable("G F (x <-> b);"), [""; 0]);
    assert_eq!(breakable("G F (x <-> b); G F (y <-> b); G F x;"), ["`G F (y <-> b)`"]);
}

#[test]
fn each_unneeded_item_is_judged_alone() {
    let main = "ASSUME {\nG F a;\nG F b;\nG F r[0];\n}\nGUARANTEE { G F (a || b); G F r[0]; }";
    check(
        "Mealy",
        main,
        expect![[r#"
        realizable
        G F a;
        ^^^^^^ the specification is realizable without this assumption, as long as the others stay
        G F b;
        ^^^^^^ the specification is realizable without this assumption, as long as the others stay
    "#]],
    );
}

#[test]
fn contradictory_assumptions_are_not_breakable() {
    check(
        "Mealy",
        "ASSUME { G F a; F G !a; G x; } GUARANTEE { false; }",
        expect![[r#"
        realizable with contradictory assumptions
    "#]],
    );
}

#[test]
fn the_verdict_comes_first_and_the_last_update_has_everything() {
    let text = file("Mealy", "GUARANTEE { G (a -> F x); G (x -> b); }");
    let updates = updates(&text, &Budget::new(AMPLE, &|| false), || {}).unwrap();
    assert_eq!(
        (updates[0].verdict, updates[0].diagnostics.len()),
        (Realizability::Unrealizable, 0)
    );
    let findings = updates.last().unwrap();
    let warning = &findings.self_contained_diagnostics()[0];
    assert_eq!(warning.related[0].range, findings.diagnostics[1].range);
    assert_eq!(warning.fixes[0], findings.repairs[0].fix);
    expect![[r#"
        no controller can guarantee `G (a -> F x)` together with `G (x -> b)`
        The environment wins with `a && !b` for ever: whatever the outputs, one of the conjuncts fails or is never fulfilled.
        With `G F b` in ASSUME, a controller exists."#]].assert_eq(&warning.message);
}

#[test]
fn a_core_that_is_cut_short_says_so() {
    let text = file("Mealy", "GUARANTEE { G F y; G (x <-> X a); }");
    let decided = Cell::new(false);
    let found = updates(&text, &Budget::new(AMPLE, &|| decided.get()), || decided.set(true));
    let findings = found.unwrap().pop().unwrap();
    assert!(!findings.blamed[0].is_minimal && findings.repairs.is_empty());
    assert_eq!(findings.diagnostics.len(), 2);
    assert!(findings.diagnostics.iter().all(|it| it.message.contains("may not be minimal")));
}

#[test]
fn a_spent_budget_is_named() {
    let text = file("Mealy", "GUARANTEE { G F (y <-> X a); }");
    for (allowance, halt) in [
        (Allowance { time: Duration::ZERO, ..AMPLE }, Halt::OutOfTime),
        (Allowance { memory: 1 << 10, ..AMPLE }, Halt::OutOfMemory),
    ] {
        assert_eq!(updates(&text, &Budget::new(allowance, &|| false), || {}), Err(halt));
    }
}

#[test]
fn a_core_quotes_calls_and_windows_as_they_are_written() {
    let definitions = "alone(s) = ||[0 <= i < n] (s[i] && &&[j IN {0,1..n-1} (\\) {i}] !s[j]);\n\
                       both(p, q) = p && q; enum Way";
    let messages = |main: &str| {
        let text = file("Mealy", main).replace("enum Way", definitions);
        Vec::from_iter(search(&text).diagnostics.into_iter().map(|it| it.message))
    };
    let call = messages("ASSERT { alone( g /* all */ ); a -> g[0] && g[1]; }");
    assert!(
        call[0].starts_with("no controller can guarantee `alone(g)` in every step"),
        "{call:?}"
    );
    let window = messages("GUARANTEE { G[0:10] x; X[7] !x; }");
    assert_eq!(window[0], "no controller can guarantee `G[0:10] x` together with `X[7] !x`");
    assert_eq!(messages("PRESET { both(x, b); }"), ["no controller can guarantee `b`"]);
}

#[test]
fn a_status_comment_is_held_against_the_verdict_and_stands_once() {
    let text =
        file("Mealy", "GUARANTEE { G F x; }") + "\n//#!SYNTCOMP\n//STATUS : unrealizable \r\n";
    let [warning] = &search(&text).diagnostics[..] else { panic!() };
    assert_eq!(warning.message, "this comment says unrealizable, but the file is realizable");
    let mended = Edit::apply_all(&warning.fixes[0].edits, &text);
    assert_eq!(search(&mended).diagnostics, []);
    let count = |text: &str| {
        let found = analyse(text).diagnostics();
        found.iter().filter(|it| it.code == crate::Code::WrongStatus).count()
    };
    assert_eq!(count(&format!("{mended}// the STATUS : above\n")), 0);
    assert_eq!(count(&format!("{mended}// STATUS: realizable\n")), 1);
}

#[test]
fn a_counter_that_overflows_reads_as_such() {
    let counter = |range: &str, step: &str| {
        format!("OUTPUTS {{ count : {range}; }}\nPRESET {{ count == 0; }}\nASSERT {{ {step}; }}")
    };
    check(
        "Mealy",
        &counter("0..5", "next(count) == count + bit(a)"),
        expect![[r#"
            unrealizable
            ASSERT { next(count) == count + bit(a); }
                     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ no controller can guarantee `next(count) == count + bit(a)` in every step; `count` overflows: its range 0..5 cannot keep up with `count + bit(a)`
            The environment wins with `a` for ever: whatever the outputs, `next(count) == count + bit(a)` fails by step 6.
        "#]],
    );
    check(
        "Mealy",
        &counter("0..7", "a -> next(count) == count + 1; !a -> next(count) == count"),
        expect![[r#"
            unrealizable
            ASSERT { a -> next(count) == count + 1; !a -> next(count) == count; }
                     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ no controller can guarantee `a -> next(count) == count + 1` in every step; `count` overflows: its range 0..7 cannot keep up with `count + 1`
            The environment wins with `a` for ever: whatever the outputs, `a -> next(count) == count + 1` fails by step 8.
        "#]],
    );
    // This one could not leave its range, and fails for another reason.
    let capped = "next(count) == count + bit(a && count < 5); count < 4";
    check(
        "Mealy",
        &counter("0..5", capped),
        expect![[r#"
            unrealizable
            ASSERT { next(count) == count + bit(a && count < 5); count < 4; }
                     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ no controller can guarantee `next(count) == count + bit(a && count < 5)` in every step together with `count < 4` in every step
                                                                 ^^^^^^^^^^ no controller can guarantee `count < 4` in every step together with `next(count) == count + bit(a && count < 5)` in every step
            The environment wins with `a` for ever: whatever the outputs, one of the conjuncts fails by step 4.
        "#]],
    );
}

#[test]
fn each_disjoint_core_has_its_attack_and_a_pair_mends_both() {
    let main = "GUARANTEE {\nG (a -> x);\nG (b -> !x);\nG F (y && r[0]);\n}";
    check(
        "Mealy",
        main,
        expect![[r#"
        unrealizable
        G (a -> x);
        ^^^^^^^^^^^ no controller can guarantee `G (a -> x)` together with `G (b -> !x)`
        G (b -> !x);
        ^^^^^^^^^^^^ no controller can guarantee `G (b -> !x)` together with `G (a -> x)`
        G F (y && r[0]);
        ^^^^^^^^^^^^^^^^ no controller can guarantee `G F (y && r[0])`
        The environment wins with `!r[0]` for ever: whatever the outputs, `G F (y && r[0])` is never fulfilled.
        The environment wins with `a && b` for ever: whatever the outputs, one of the conjuncts fails by step 0.
        Add `!(a && b)` to REQUIRE and `G F r[0]` to ASSUME
    "#]],
    );
    let warnings = search(&file("Mealy", main)).self_contained_diagnostics();
    let has_own_attack = |at: usize, own: &str| {
        warnings[at].message.contains(own) && warnings[at].message.matches("wins").count() == 1
    };
    assert!(has_own_attack(0, "wins with `a && b`") && has_own_attack(2, "wins with `!r[0]`"));
}

#[test]
fn at_most_five_cores_are_shown() {
    let main = "OUTPUTS { t[7]; } ASSERT { &&[0 <= i < 7] (t[i] && X !t[i]); }";
    let findings = search(&file("Mealy", main));
    assert_eq!((findings.blamed.len(), findings.diagnostics.len()), (5, 10));
    assert!(findings.blamed.iter().all(|core| core.is_minimal && core.play.is_some()));
}
