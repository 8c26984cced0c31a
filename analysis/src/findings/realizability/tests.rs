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
fn a_bus_is_repaired_by_one_big_operator() {
    let main = "ASSERT {\n&&[0 <= i < n, i < j < n] !(g[i] && g[j]);\n&&[0 <= i < n] (r[i] -> X X g[i]);\n}";
    check(
        "Mealy",
        main,
        expect![[r#"
            unrealizable
            &&[0 <= i < n, i < j < n] !(g[i] && g[j]);
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ no controller can guarantee `!(g[i] && g[j])` (i = 0, j = 1) in every step together with `r[i] -> X X g[i]` (i = 0) in every step and `r[i] -> X X g[i]` (i = 1) in every step
            &&[0 <= i < n] (r[i] -> X X g[i]);
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ no controller can guarantee `r[i] -> X X g[i]` (i = 0) in every step together with `!(g[i] && g[j])` (i = 0, j = 1) in every step and `r[i] -> X X g[i]` (i = 1) in every step
            ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ no controller can guarantee `r[i] -> X X g[i]` (i = 1) in every step together with `!(g[i] && g[j])` (i = 0, j = 1) in every step and `r[i] -> X X g[i]` (i = 0) in every step
            The environment wins with `r[0] && r[1]` for ever: whatever the outputs, one of the conjuncts fails by step 2.
            Add `&&[0 <= i < n, i < j < n] !(r[i] && r[j])` to REQUIRE
        "#]],
    );
}

#[test]
fn the_variable_of_a_repair_shadows_nothing() {
    let main = "INPUTS { i; s[n + 1]; }\nGUARANTEE { G F i || true; &&[0 <= k <= n] G F s[k]; }";
    let items = repairs(&file("Mealy", main));
    assert_eq!(items[0], "&&[0 <= j < SIZEOF s] G F s[j]");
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
fn a_cabin_that_need_not_move_is_made_to_respond() {
    let main = "INITIALLY { !a; }
REQUIRE { motor != UP && !a -> X !a; }
GUARANTEE { G (b -> F a); }";
    check(
        "Mealy",
        main,
        expect![[r#"
        unrealizable
        GUARANTEE { G (b -> F a); }
                    ^^^^^^^^^^^^^ no controller can guarantee `G (b -> F a)`
        The environment wins with `!a && b` for ever: whatever the outputs, `G (b -> F a)` is never fulfilled.
        Add `G (motor == UP -> F a)` to ASSUME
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
fn no_repair_forbids_all_requests() {
    let main = "REQUIRE { a && !x -> X a; }\nGUARANTEE { G (a -> F b); G F y; }";
    let items = repairs(&file("Mealy", main));
    assert_eq!(items[..2], ["G (x -> F b)", "G F b"]);
    let main = "REQUIRE { a && !x -> X a; }\nGUARANTEE { G (a -> X b); }";
    let items = repairs(&file("Mealy", main));
    assert!(!items.contains(&"G F !a".to_owned()), "{items:?}");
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
fn a_repair_of_preset_is_an_initial_condition() {
    check(
        "Mealy",
        "PRESET { x && a; }",
        expect![[r#"
        unrealizable
        PRESET { x && a; }
                 ^^^^^^^ no controller can guarantee `a`
        The environment wins with `!a` for ever: whatever the outputs, `a` fails by step 0.
        Add `a` to INITIALLY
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

fn single_assumptions(findings: &Findings) -> Vec<String> {
    let single = |repair: &Suggestion| match &repair.change {
        Change::Assumptions(added) if added.len() == 1 => Some(added[0].item.clone()),
        _ => None,
    };
    findings.repairs.iter().filter_map(single).collect()
}

fn repairs(text: &str) -> Vec<String> {
    single_assumptions(&search(text))
}

#[test]
fn an_input_is_spaced_as_little_as_will_do_and_is_never_shut_out() {
    let bell =
        |rest: &str| file("Mealy", &format!("GUARANTEE {{ G (a -> X x); G (x -> {rest} !x); }}"));
    assert_eq!(repairs(&bell("X")), ["a -> X !a"]);
    assert_eq!(repairs(&bell("G[1:5]")), ["a -> G[1:5] !a"]);
    assert_eq!(repairs(&bell("X G")), [""; 0]);
}

#[test]
fn a_repair_under_overrides_suits_the_file_s_own_parameters() {
    let text = file("Mealy", "GUARANTEE { G F x; G (x -> r[n - 1]); }");
    let (budget, mut items) = (Budget::new(AMPLE, &|| false), Vec::new());
    let listener = &mut |update: SearchUpdate| {
        if let SearchUpdate::Findings(findings) = update {
            items = single_assumptions(findings);
        }
    };
    let larger = analyse(&text).with_parameters(&[("n".into(), 5)].into()).unwrap();
    larger.explain_realizability(false, &budget, listener).unwrap();
    assert_eq!(repairs(&text)[0], "G F r[2]");
    assert_eq!(items[0], "&&[0 <= i < n] G F r[i]");
    assert!(!items.iter().any(|item| item.contains("r[4]")), "{items:?}");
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
fn a_search_for_repairs_that_is_cut_short_says_so() {
    let text = file("Mealy", "GUARANTEE { G (a -> F x); G (x -> b); }");
    assert_eq!(search(&text).repairs_caveat(), None);
    let found = Cell::new(0);
    let has_core = || found.get() > 1;
    let stopped = updates(&text, &Budget::new(AMPLE, &has_core), || found.set(found.get() + 1));
    let caveat = stopped.unwrap().pop().unwrap().repairs_caveat().unwrap();
    assert!(caveat.starts_with("The search for a repair was cut short: "), "{caveat}");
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
fn a_repair_bounds_a_number_as_loosely_as_it_can() {
    let main = |asserted: &str| {
        format!("INPUTS {{ level : 0..900; }} OUTPUTS {{ out : 2..5; }}\nASSERT {{ {asserted}; }}")
    };
    check(
        "Mealy",
        &main("a -> out > level"),
        expect![[r#"
            unrealizable
            ASSERT { a -> out > level; }
                     ^^^^^^^^^^^^^^^^^ no controller can guarantee `a -> out > level` in every step
            The environment wins with `a && level == 32` for ever: whatever the outputs, `a -> out > level` fails by step 0.
            Add `!(a && level >= 5)` to REQUIRE
            Add `level < 5` to REQUIRE
        "#]],
    );
    check(
        "Mealy",
        &main("level >= out + 300"),
        expect![[r#"
        unrealizable
        ASSERT { level >= out + 300; }
                 ^^^^^^^^^^^^^^^^^^^ no controller can guarantee `level >= out + 300` in every step
        The environment wins with `level == 0` for ever: whatever the outputs, `level >= out + 300` fails by step 0.
        Add `level >= 302` to REQUIRE
    "#]],
    );
    check(
        "Mealy",
        &main("F x; x -> level < 17"),
        expect![[r#"
            unrealizable
            ASSERT { F x; x -> level < 17; }
                     ^^^^ no controller can guarantee `F x` in every step together with `x -> level < 17` in every step
                          ^^^^^^^^^^^^^^^^ no controller can guarantee `x -> level < 17` in every step together with `F x` in every step
            The environment wins with `level == 128` for ever: whatever the outputs, one of the conjuncts fails or is never fulfilled.
            Add `G F (level < 17)` to ASSUME
        "#]],
    );
}

#[test]
fn a_repair_can_answer_the_value_of_an_output() {
    let queue = "OUTPUTS { count : 0..5; } PRESET { count == 0; }
        ASSERT { next(count) == count + bit(a) - bit(b && count > 0); }";
    let found = repairs(&file("Mealy", queue));
    assert!(found.iter().any(|it| it == "count >= 4 -> X !a"), "{found:?}");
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

/// The titles of the repairs, each of which must make the file realizable.
fn titles(text: &str) -> Vec<String> {
    let title = |repair: Suggestion| {
        let repaired = Edit::apply_all(&repair.fix.edits, text);
        assert_eq!(search(&repaired).summary(), "realizable", "{repaired}");
        repair.fix.title
    };
    search(text).repairs.into_iter().map(title).collect()
}

#[test]
fn one_core_may_need_two_assumptions() {
    let both = "GUARANTEE { G (F a && F b); }";
    assert_eq!(titles(&file("Mealy", both)), ["Add `G F a` and `G F b` to ASSUME"]);
    let beside_others = format!("ASSUME {{ G F r[0] }} {both}");
    assert_eq!(titles(&file("Mealy", &beside_others)), ["Add `G F a` and `G F b` to ASSUME"]);
    let old = file("Mealy,Strict", "INVARIANTS { !(a && b); } GUARANTEES { G F r[0]; }");
    assert_eq!(titles(&old), ["Add `G !(a && b)` and `G F r[0]` to ASSUMPTIONS"]);
}

#[test]
fn no_pair_dictates_an_input() {
    for main in ["GUARANTEE { G (x <-> X a); }", "ASSERT { a -> b; a -> !b; }"] {
        assert_eq!(titles(&file("Mealy", main)), [""; 0]);
    }
}

fn bounds(definitions: &str, main: &str) -> Vec<String> {
    let text = file("Mealy", main).replace("enum Way", &format!("{definitions} enum Way"));
    titles(&text).into_iter().filter(|title| title.starts_with("Change")).collect()
}

#[test]
fn a_window_gets_the_nearest_bound_that_works() {
    expect![[r#"
        [
            [
                "Change `F[0: 2]` to `F[0: 7]` in line 6",
                "Change `G[1:7]` to `G[1:2]` in line 6",
            ],
            [
                "Change `F[0:4]` to `F[0:9]` in line 6",
                "Change `F[0:9]` to `F[0:4]` in line 6",
            ],
            [
                "Change `F[1:5]` to `F[1:2]` in line 6",
            ],
        ]
    "#]]
    .assert_debug_eq(&[
        bounds("", "ASSERT { a -> F[0: /* `why` */ 2] x; x -> G[1:7] !x; }"),
        bounds("", "REQUIRE { a -> F[0:9] b; } ASSERT { a -> F[0:4] b; }"),
        bounds("", "GUARANTEE { !F[1:5] x; X[3] x; }"),
    ]);
    assert_eq!(bounds("", "ASSERT { a -> F[0:2] b; }"), [""; 0]);
}

#[test]
fn a_parameter_moves_all_its_windows_and_a_window_may_look_back() {
    let valve = "REQUIRE { b -> G[0:m] !a; } ASSERT { a -> G[0:6] x; b -> F[0:m] !x; }";
    assert!(bounds("m = 3;", valve).contains(&"Change `m = 3` to `m = 6` in line 2".to_owned()));
    let past = "ASSERT { a -> X[4] x; x -> O[1:2] a; }";
    assert_eq!(bounds("", past), ["Change `O[1:2]` to `O[1:4]` in line 6"]);
}

#[test]
fn a_bound_is_changed_where_its_author_set_it() {
    let rest = "x -> X !x && X X !x && X X X !x;";
    let with = |definitions, item| bounds(definitions, &format!("ASSERT {{ {item}; {rest} }}"));
    expect![[r#"
        [
            [
                "Change `F[0:1]` to `F[0:3]` in line 2",
            ],
            [
                "Change `soon(x, 2)` to `soon(x, 4)` in line 6",
            ],
            [
                "Change `late = 1` to `late = 3` in line 2",
            ],
            [
                "Change `F[0:n - 1]` to `F[0:3]` in line 6",
            ],
            [
                "Change `F[0:two]` to `F[0:3]` in line 6",
            ],
        ]
    "#]]
    .assert_debug_eq(&[
        with("soon(p) = F[0:1] p;", "a -> soon(x)"),
        with("by(k, p) = F[0:k - 1] p; soon(p, k) = by(k, p);", "a -> soon(x, 2)"),
        with("late = 1;", "a -> F[0:late] x"),
        // `n` is also the width of buses.
        with("", "a -> F[0:n - 1] x"),
        with("two = 2; other = r[two];", "a -> F[0:two] x"),
    ]);
}
