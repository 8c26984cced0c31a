use expect_test::{Expect, expect};

use super::Paragraph;
use crate::fixture::{file, with_cursor};

/// Without the reading of the item.
fn shown(text: &str) -> String {
    let (analysis, cursor) = with_cursor(text);
    let token = analysis.parse().tree().root().token_at(cursor.start()).unwrap();
    let Some(hover) = analysis.hover_on_token(token) else { return "nothing\n".into() };
    let paragraph = |(Paragraph::Code(text)
                     | Paragraph::Prose(text)
                     | Paragraph::Comment(text)): &Paragraph| {
        format!("{text}\n")
    };
    format!(
        "«{}»\n{}",
        tlsf_ltl::wording::excerpt(analysis.slice(hover.range)),
        hover.paragraphs.iter().map(paragraph).collect::<String>()
    )
}

fn check(definitions: &str, guarantees: &str, expected: Expect) {
    expected.assert_eq(&shown(&file(definitions, guarantees)));
}

#[test]
fn anywhere_in_an_item_it_is_read_back() {
    let reading = Paragraph::Prose("Whenever `a` holds, `x` holds then or later.".to_owned());
    let place = |item| {
        let (analysis, cursor) = with_cursor(&file("", item));
        analysis.hover(cursor.start())?.paragraphs.iter().position(|it| *it == reading)
    };
    for item in ["$0G (a -> F x);", "G (a $0 -> F x);", "G (a -> F x)$0;"] {
        assert_eq!(place(item), Some(0), "{item}");
    }
    assert_eq!(place("G ($0a -> F x);"), Some(1));
    assert_eq!(place("G (a -> F x); $0 "), None);
    assert_eq!(place("G (a /* $0why */ -> F x);"), None);
}

#[test]
fn names() {
    check(
        "",
        "X[$0n] a",
        expect![[r#"
        «n»
        (parameter) n: nat = 3
    "#]],
    );
    check(
        "",
        "$0r[0]",
        expect![[r#"
        «r»
        (input bus) r: bus, width 3
    "#]],
    );
    check(
        "// Unrelated.\n\n/* Twice\n * the size. */\nm = 2 * n; // Even.\nk = 1;",
        "X[m$0] a",
        expect![[r#"
            «m»
            (constant) m: nat = 6
            Twice
            the size.
            Even.
        "#]],
    );
    check(
        "k = 1; // About k.\ns = {1, 2} (+) {n};",
        "1 IN $0s",
        expect![[r#"
        «s»
        (constant) s: set of nat = {1, 2, 3}
    "#]],
    );
    check(
        "enum E =\n // Off.\n A: 00\n B: 1*; // On.",
        "r == $0B",
        expect![[r#"
        «B»
        (enum value) B: E = 1*
        On.
    "#]],
    );
    check(
        "",
        "&&[0 <= $0i < n] r[i]",
        expect![[r#"
        «i»
        (bound variable) i: nat
        Values: `0`, `1`, `2`
    "#]],
    );
}

#[test]
fn signatures_are_inferred() {
    let definitions = "id(k) = k; pick(s, v) = v IN s; both(p, q) = p && q; when(p) = p : a otherwise : b; is(u, v) = u == v; \
        all(buses) = &&[s IN buses] s[0]; even(k) = k == 0 : true otherwise : odd(k - 1); odd(k) = k != 0 && even(k - 1);";
    let head = |name: &str| {
        shown(&file(&definitions.replacen(&format!("{name}("), &format!("$0{name}("), 1), "a"))
            .lines()
            .nth(1)
            .unwrap()
            .to_owned()
            + "\n"
    };
    expect![[r#"
        (function) id(k: T): T
        (function) pick(s: set of T, v: T): bool
        (function) both(p: LTL, q: LTL): LTL
        (function) when(p: bool): signal
        (function) is(u: T, v: T2): LTL
        (function) all(buses: set of bus): LTL
        (function) even(k: nat): bool
    "#]]
    .assert_eq(&["id", "pick", "both", "when", "is", "all", "even"].map(head).concat());
}

#[test]
fn calls_and_operators_expand() {
    check(
        "// Served.\nserved(i) = G (r[i] -> F g[i]);",
        "$0served(n - 1)",
        expect![[r#"
        «served»
        (function) served(i: nat): LTL
        Served.
        G (r[2] -> F g[2])
    "#]],
    );
    check(
        "",
        "$0&&[0 <= i < n] (r[i] && a -> X g[i] || b)",
        expect![[r#"
        «&&[0 <= i < n] (r[i] && a -> X g[i] || b)»
        `&&` big conjunction: The operand holds under every binding.
        (r[0] && a -> X g[0] || b) &&
        (r[1] && a -> X g[1] || b) &&
        (r[2] && a -> X g[2] || b)
    "#]],
    );
    check(
        "",
        "$0G[1:3] a",
        expect![[r#"
        «G[1:3] a»
        `G[n:m]`: The operand holds in every step from `n` to `m` steps ahead.
        X (a && X (a && X a))
    "#]],
    );
    check(
        "",
        "a -> b $0U c",
        expect![[r#"
        «a -> b U c»
        `U` until: The right side holds at some point, and the left in every step before.
        (a -> b) U c
    "#]],
    );
    check(
        "",
        "a $0&& b && r[n - 1]",
        expect![[r#"
        «a && b && r[n - 1]»
        `&&` conjunction: Both sides hold.
        a && b && r[2]
    "#]],
    );
    check(
        "",
        "X[n $0* 2] a",
        expect![[r#"
        «n * 2»
        `*` multiplication: Binds more tightly than `/` and `%`.
        6
    "#]],
    );
}

#[test]
fn free_variables_show_instances() {
    check(
        "",
        "&&[0 <= i < n, 0 <= j < n] (r[i] $0-> g[j])",
        expect![[r#"
        «r[i] -> g[j]»
        `->` implication: If the left side holds, so does the right.
        // i = 0, j = 0
        r[0] -> g[0]
        // i = 0, j = 1
        r[0] -> g[1]
        // i = 0, j = 2
        r[0] -> g[2]
        // i = 1, j = 0
        r[1] -> g[0]
        // and more
    "#]],
    );
    check(
        "f(bus, k) = k == 0 : a otherwise : bus[k] $0U f(bus, k - 1);",
        "f(g, 2); f(g, 1)",
        expect![[r#"
            «bus[k] U f(bus, k - 1)»
            `U` until: The right side holds at some point, and the left in every step before.
            // bus = g, k = 1
            g[1] U a
            // bus = g, k = 2
            g[2] U (g[1] U a)
        "#]],
    );
    check(
        "f(k) = $0X[k] a;",
        "a",
        expect![[r#"
        «X[k] a»
        `X[n]`: The operand holds `n` steps from now.
        With the current parameters, no instance of this is reached.
    "#]],
    );
    check(
        "w(k) = k $0> 1 && k < 9 : 2 otherwise : 1; m = w(n);",
        "X[m] a",
        expect![[r#"
        «k > 1»
        `>` greater than: Compares two numbers.
        // k = 3
        true
    "#]],
    );
}

#[test]
fn errors_stay_in_their_item() {
    check(
        "",
        "a && && b; nope; $0F[0:1] a",
        expect![[r#"
        «F[0:1] a»
        `F[n:m]`: The operand holds in some step from `n` to `m` steps ahead.
        a || X a
    "#]],
    );
    check(
        "",
        "$0G r[7]",
        expect![[r#"
        «G r[7]»
        `G` globally: The operand holds now and in every later step.
        This does not expand: `r[7]` is out of bounds: `r` has 3 signals, and the last is `r[2]`.
    "#]],
    );
    check(
        "",
        "a && $0 b",
        expect![[r#"
        nothing
    "#]],
    );
}

#[test]
fn long_formulas_wrap_and_are_cut() {
    check(
        "",
        "$0G &&[0 <= i < n] (G[0:n] (r[i] && !g[i]) -> F[0:n] (g[i] || a))",
        expect![[r#"
            «G &&[0 <= i < n] (G[0:n] (r[i] && !g[i]) -> F[0:n] (g[i] ||…»
            `G` globally: The operand holds now and in every later step.
            G (
              (
                (
                  r[0] &&
                  !g[0] &&
                  X (r[0] && !g[0] && X (r[0] && !g[0] && X (r[0] && !g[0])))
                ) ->
                g[0] || a || X (g[0] || a || X (g[0] || a || X (g[0] || a)))
              ) &&
              (
                (
                  r[1] &&
                  !g[1] &&
                  X (r[1] && !g[1] && X (r[1] && !g[1] && X (r[1] && !g[1])))
                ) ->
                g[1] || a || X (g[1] || a || X (g[1] || a || X (g[1] || a)))
              ) &&
              (
                (
                  r[2] &&
                  !g[2] &&
                  X (r[2] && !g[2] && X (r[2] && !g[2] && X (r[2] && !g[2])))
                ) ->
                g[2] || a || X (g[2] || a || X (g[2] || a || X (g[2] || a))) …
            Cut short. In full: 622 bytes of basic TLSF.
        "#]],
    );
    let huge = shown(&file("f(k) = k == 0 : a otherwise : f(k - 1) U f(k - 1);", "$0f(40)"));
    assert!(
        huge.len() < 3000 && huge.ends_with("Cut short. In full: 8 TiB of basic TLSF.\n"),
        "{huge}"
    );
    let deep = shown(&file("", "$0&&[0 <= i < 200000] r[i % n]"));
    assert!(
        deep.contains("r[0] && r[1] && r[2] && r[0]") && deep.contains("200,000 conjuncts"),
        "{deep}"
    );
}

#[test]
fn sections_show_their_role_and_expansion() {
    let text = file("", "&&[0 <= i < 2] G F g[i]; r[9]; true");
    expect![[r#"
        «GUARANTEE»
        `GUARANTEE`: What the system must ensure about the whole run, provided that the environment keeps its promises.
        G F g[0];
        G F g[1];
        Left out for an error or for taking too long: 1 item.
        «INPUTS»
        `INPUTS`: The signals that the environment sets.
        a;
        b;
        c;
        r[3];
        «TARGET»
        `TARGET`: The machine to synthesise. The outputs of a `Mealy` machine may depend on the current inputs; those of a `Moore` machine only on earlier ones.
    "#]].assert_eq(
        &["GUARANTEE", "INPUTS", "TARGET"]
            .map(|keyword| shown(&text.replace(keyword, &format!("$0{keyword}"))))
            .concat(),
    );
}

#[test]
fn a_signal_named_like_a_bit_is_told_from_that_bit() {
    let text = file("", "$0&&[0 <= i < 2] (r[i] -> r_0)").replace("INPUTS {", "INPUTS { r_0;");
    expect![[r#"
        «&&[0 <= i < 2] (r[i] -> r_0)»
        `&&` big conjunction: The operand holds under every binding.
        (r[0] -> r_0) && (r[1] -> r_0)
    "#]]
    .assert_eq(&shown(&text));
}

#[test]
fn numbers_show_as_numbers_and_their_comparisons_give_the_bits() {
    let places = [
        "$0count == 1",
        "$0age[0] == 1",
        "$0lane[0] == IDLE",
        "a $0-> next(count) == count + n",
        "next(pick) $0== pick",
        "count $0- pick > 0",
        "$0next(count) > 0",
        "&&[0 <= i < 2] ($0bit(r[i]) < pick)",
        "r$0[pick]",
    ];
    let hovers = places.map(|place| shown(&crate::fixture::with_numbers("", place)));
    let section = shown(&crate::fixture::with_numbers("", "").replace("OUTPUTS", "$0OUTPUTS"));
    expect![[r#"
        «count»
        (output number) count: number, range 0..5, width 3
        Its range adds to ASSERT:
        count <= 5
        «age»
        (output array) age: array of numbers, length 3, range 0..7, width 3
        «lane»
        (output array) lane: array of Mode, length 3, width 2
        Its enum adds to ASSERT:
        (lane[0][0] || !lane[0][1]) &&
        (lane[1][0] || !lane[1][1]) &&
        (lane[2][0] || !lane[2][1])
        «a -> next(count) == count + n»
        `->` implication: If the left side holds, so does the right.
        a -> next(count) == count + 3
        «next(pick) == pick»
        `==` equality: Compares two numbers, a bus with an enum value, or two buses of one enum.
        next(pick) == pick
        `next(pick) == pick` in bits:
        !(!(X pick[0] <-> pick[0]) || !(X pick[1] <-> pick[1]))
        «count - pick»
        `-` subtraction: The result may be negative.
        count - pick  // within -2..5
        «next»
        (built-in function) next(value: number or enum): number or enum
        The value in the next step. On a finite trace, a comparison with it holds in the last step.
        next(count)  // within 0..5
        «bit»
        (built-in function) bit(p: LTL): number
        1 if the formula holds, and else 0.
        // i = 0
        bit(r[0])  // within 0..1
        // i = 1
        bit(r[1])  // within 0..1
        «r»
        (input bus) r: bus, width 3
        «OUTPUTS»
        `OUTPUTS`: The signals that the system sets.
        count : 0..5;
        age[3] : 0..7;
        mode[2];
        lane[3][2];
    "#]]
    .assert_eq(&(hovers.concat() + &section));
}
