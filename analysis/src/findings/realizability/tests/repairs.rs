//! The changes that are offered: assumptions, pairs of them, and bounds of windows.

use super::*;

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
fn no_repair_forbids_all_requests() {
    let main = "REQUIRE { a && !x -> X a; }\nGUARANTEE { G (a -> F b); G F y; }";
    let items = repairs(&file("Mealy", main));
    assert_eq!(items[..2], ["G (x -> F b)", "G F b"]);
    let main = "REQUIRE { a && !x -> X a; }\nGUARANTEE { G (a -> X b); }";
    let items = repairs(&file("Mealy", main));
    assert!(!items.contains(&"G F !a".to_owned()), "{items:?}");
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
