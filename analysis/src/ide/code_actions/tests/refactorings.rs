use super::*;

#[test]
fn inlining_keeps_the_grouping() {
    let cases = [
        ("f(p, q) = G (p -> F q);", "$0f(a || b, x && y);"),
        ("f(p, q) = p && q;", "a && $0f(b && c, x) && f(a, b);"),
        ("f(p, q) = p -> q;", "$0f(a -> b, c -> x) U y;"),
        ("f(k) = 8 / k;", "r[$0f(2 * 2) * 1];"),
        ("f(k) = !k == 0;", "X $0f(n - 1);"),
        ("id(p) = p;", "G ($0id(a))U b; "),
        ("id(p) = p;", "$0id(a)U b; "),
        ("total = *[0 < i < 3] i;", "r[4/$0total];"),
        ("f() = a || b;", "!$0f();"),
        ("f(p) =\n      p &&\n        b;", "  $0f(a);"),
    ];
    check(
        ActionKind::Inline,
        &cases,
        expect![[r#"
            f(p, q) = G (p -> F q); $0f(a || b, x && y);
              Inline `f`
                G (a || b -> F (x && y));
            f(p, q) = p && q; a && $0f(b && c, x) && f(a, b);
              Inline `f`
                a && (b && c && x) && f(a, b);
            f(p, q) = p -> q; $0f(a -> b, c -> x) U y;
              Inline `f`
                ((a -> b) -> c -> x) U y;
            f(k) = 8 / k; r[$0f(2 * 2) * 1];
              Inline `f`
                r[(8 / (2 * 2)) * 1];
            f(k) = !k == 0; X $0f(n - 1);
              Inline `f`
                X (!n - 1 == 0);
            id(p) = p; G ($0id(a))U b;
              Inline `id`
                G a U b; 
            id(p) = p; $0id(a)U b;
              Inline `id`
                a U b; 
            total = *[0 < i < 3] i; r[4/$0total];
              Inline `total`
                r[4/ *[0 < i < 3] i];
            f() = a || b; !$0f();
              Inline `f`
                !(a || b);
            f(p) =⏎      p &&⏎        b;   $0f(a);
              Inline `f`
                  a &&
                    b;
        "#]],
    );
}

#[test]
fn inlining_captures_nothing() {
    let cases = [
        ("f(p) = ||[0 <= i < n] (g[i] && p);", "&&[0 <= i < n] $0f(r[i]);"),
        ("f(p) = ||[0 <= a < n] (g[a] && p);", "$0f(a);"),
        ("f(p, q) = p U q; h(q, p) = $0f(q, p);", "h(a, b);"),
        ("f(p) = p && a; h(a) = $0f(a);", "h(b);"),
    ];
    check(
        ActionKind::Inline,
        &cases,
        expect![[r#"
        f(p) = ||[0 <= i < n] (g[i] && p); &&[0 <= i < n] $0f(r[i]);
          Inline `f`
            &&[0 <= i < n] ||[0 <= i2 < n] (g[i2] && r[i]);
        f(p) = ||[0 <= a < n] (g[a] && p); $0f(a);
          Inline `f`
            ||[0 <= a2 < n] (g[a2] && a);
        f(p, q) = p U q; h(q, p) = $0f(q, p); h(a, b);
          Inline `f`
            f(p, q) = p U q; h(q, p) = q U p;
        f(p) = p && a; h(a) = $0f(a); h(b);
    "#]],
    );
}

#[test]
fn inlining_takes_the_clause_that_applies() {
    let count = "f(p, k) = k == 0 : p otherwise : X f(p, k - 1);";
    let cases = [
        (count, "$0f(a, 2);"),
        (count, "&&[0 <= i < n] $0f(r[i], 0);"),
        (count, "$0f(a, n);"),
        (count, "&&[0 <= i < n] $0f(a, i);"),
        ("f(p) = p ~ q U _ : q otherwise : !p;", "$0f(a);"),
        ("f(p) = p ~ q U _ : q otherwise : !p;", "$0f(a U b);"),
    ];
    check(
        ActionKind::Inline,
        &cases,
        expect![[r#"
        f(p, k) = k == 0 : p otherwise : X f(p, k - 1); $0f(a, 2);
          Inline `f`
            X f(a, 2 - 1);
        f(p, k) = k == 0 : p otherwise : X f(p, k - 1); &&[0 <= i < n] $0f(r[i], 0);
          Inline `f`
            &&[0 <= i < n] r[i];
        f(p, k) = k == 0 : p otherwise : X f(p, k - 1); $0f(a, n);
          Inline `f` for n = 3 only
            X f(a, n - 1);
        f(p, k) = k == 0 : p otherwise : X f(p, k - 1); &&[0 <= i < n] $0f(a, i);
        f(p) = p ~ q U _ : q otherwise : !p; $0f(a);
          Inline `f`
            !a;
        f(p) = p ~ q U _ : q otherwise : !p; $0f(a U b);
    "#]],
    );
}

#[test]
fn no_parenthesis_turns_into_a_call() {
    let cases = [
        ("id(p) = p; f(k) = k == 0 : $0id(a) (k > 0) : b;", "f(0); f(1);"),
        ("h(k) = k + 1; f(k) = k == 0 : a $0h(k) * 2 > 0 : b;", "f(0); f(1);"),
        ("h(k) = k + 1; f(k) = k == 0 : a\n$0h(k) * 2 > 0 : b;", "f(0); f(1);"),
    ];
    check(
        ActionKind::Inline,
        &cases,
        expect![[r#"
        id(p) = p; f(k) = k == 0 : $0id(a) (k > 0) : b; f(0); f(1);
          Inline `id`
            id(p) = p; f(k) = k == 0 : (a) (k > 0) : b;
        h(k) = k + 1; f(k) = k == 0 : a $0h(k) * 2 > 0 : b; f(0); f(1);
        h(k) = k + 1; f(k) = k == 0 : a⏎$0h(k) * 2 > 0 : b; f(0); f(1);
          Inline `h`
            (k + 1) * 2 > 0 : b;
    "#]],
    );
}

#[test]
fn comments_are_kept() {
    let cases = [
        ("f(p) = p // first\n  && b;", "!$0f(a /* or */ || c);"),
        ("f(p) = p;", "$0f(/* moved */ a);"),
        ("f(p) = p;", "X (/* kept */ $0f(a));"),
    ];
    check(
        ActionKind::Inline,
        &cases,
        expect![[r#"
            f(p) = p // first⏎  && b; !$0f(a /* or */ || c);
              Inline `f`
                !((a /* or */ || c) // first
                  && b);
            f(p) = p; $0f(/* moved */ a);
              Inline `f`
                /* moved */ a;
            f(p) = p; X (/* kept */ $0f(a));
              Inline `f`
                X (/* kept */ a);
        "#]],
    );
    let cases = [("", "a && $0&&[0 <= i < 2] ( // each\n r[i] // each one\n || b);")];
    check(
        ActionKind::Unroll,
        &cases,
        expect![[r#"
        a && $0&&[0 <= i < 2] ( // each⏎ r[i] // each one⏎ || b);
          Unroll `&&` over `i`
            a && // each
            ((r[0] // each one
             || b) && (r[1] // each one
             || b));
    "#]],
    );
}

#[test]
fn unrolling_folds_from_the_left() {
    let cases = [
        ("", "$0&&[0 <= i < 3] (r[i] -> F g[i]);"),
        ("", "a && &&[0 <= $0i < 2] r[i] && b;"),
        ("", "G $0||[0 < i < n, 0 <= j < i] (r[i] && r[j]);"),
        ("", "r[$0+[i IN {0 - 1, 2}] i * 1];"),
        ("", "X$0&&[p IN {a}] p;"),
        ("", "$0&&[p IN {a U X b, r[1]}] !p;"),
        ("", "$0||[bus IN {r, g}] bus[0];"),
        ("", "$0&&[s IN {{0}, {1, 2}}] r[MAX s];"),
        ("", "1 IN $0(+)[0 <= i < 2] {i};"),
        ("", "$0||[0 <= i < 0] a;"),
        ("", "  $0&&[0 <= i < SIZEOF r] G (r[i] && !g[i] -> X (r[i] W g[i]));"),
        ("", "$0&&[S IN {a, b}] X S;"),
        ("enum E = ON: 1** OFF: 0**;", "$0||[value IN {ON, OFF}] r == value;"),
    ];
    check(
        ActionKind::Unroll,
        &cases,
        expect![[r#"
            $0&&[0 <= i < 3] (r[i] -> F g[i]);
              Unroll `&&` over `i`
                (r[0] -> F g[0]) && (r[1] -> F g[1]) && (r[2] -> F g[2]);
            a && &&[0 <= $0i < 2] r[i] && b;
              Unroll `&&` over `i`
                a && (r[0] && r[1]) && b;
            G $0||[0 < i < n, 0 <= j < i] (r[i] && r[j]);
              Unroll `||` over `i` for n = 3 only
                G (||[0 <= j < 1] (r[1] && r[j]) || ||[0 <= j < 2] (r[2] && r[j]));
            r[$0+[i IN {0 - 1, 2}] i * 1];
              Unroll `+` over `i`
                r[((0 - 1) + 2) * 1];
            X$0&&[p IN {a}] p;
              Unroll `&&` over `p`
                X a;
            $0&&[p IN {a U X b, r[1]}] !p;
              Unroll `&&` over `p`
                !r[1] && !(a U X b);
            $0||[bus IN {r, g}] bus[0];
              Unroll `||` over `bus`
                g[0] || r[0];
            $0&&[s IN {{0}, {1, 2}}] r[MAX s];
              Unroll `&&` over `s`
                r[MAX {0}] && r[MAX {1, 2}];
            1 IN $0(+)[0 <= i < 2] {i};
              Unroll `(+)` over `i`
                1 IN {0} (+) {1};
            $0||[0 <= i < 0] a;
              Unroll `||` over `i`
                false;
            $0&&[0 <= i < SIZEOF r] G (r[i] && !g[i] -> X (r[i] W g[i]));
              Unroll `&&` over `i` for n = 3 only
                  G (r[0] && !g[0] -> X (r[0] W g[0])) &&
                    G (r[1] && !g[1] -> X (r[1] W g[1])) &&
                    G (r[2] && !g[2] -> X (r[2] W g[2]));
            $0&&[S IN {a, b}] X S;
              Unroll `&&` over `S`
                X a && X b;
            enum E = ON: 1** OFF: 0**; $0||[value IN {ON, OFF}] r == value;
              Unroll `||` over `value`
                (r == OFF) || (r == ON);
        "#]],
    );
    let refused = [
        ("", "&&[0 <= i < n] $0&&[0 <= j < i] a;"),
        ("", "&&[0 <= i < n] r[$0i];"),
        ("", "$0&&[0 <= i < 1000] a;"),
        ("", "1 IN $0(*)[0 <= i < 0] {i};"),
        ("", "$0&&[0 <= i < 2] nope;"),
        ("all = {a}; f(a) = $0&&[p IN all] (p && a);", "f(b);"),
        ("Y = 1;", "$0&&[p IN {H[1:1] a}] p;"),
    ];
    not_offered(ActionKind::Unroll, &refused);
}

#[test]
fn the_value_of_an_override_is_never_written_out() {
    let offers = |guarantee| {
        let (analysis, range) = with_cursor(&file("m = n + 1;", guarantee));
        let analysis = analysis.with_parameters(&[("n".into(), 5)].into()).unwrap();
        analysis.code_actions(range, &[], |_| true).len()
    };
    assert_eq!([offers("$0&&[0 <= i < m] a;"), offers("$0&&[0 <= i < 2] r[i];")], [0, 1]);
}

#[test]
fn extraction() {
    let cases = [
        ("", "G $0(a -> F x)$0;"),
        ("", "&&[0 <= i < n] G ($0r[i] -> F g[i]$0);"),
        ("extracted = a;", "$0 extracted && &&[0 <= i < n] X[i] b; $0"),
        ("f(k) = k > 0 : X $0f(0)$0 otherwise : a", "f(1);"),
        ("", "  G ($0a && // both\n    b$0);"),
    ];
    check(
        ActionKind::Extract,
        &cases,
        expect![[r#"
        G $0(a -> F x)$0;
          Extract a constant
              extracted = a -> F x;
            G extracted;
        &&[0 <= i < n] G ($0r[i] -> F g[i]$0);
          Extract a function
              extracted(i, r, g) = r[i] -> F g[i];
            &&[0 <= i < n] G extracted(i, r, g);
        extracted = a; $0 extracted && &&[0 <= i < n] X[i] b; $0
          Extract a constant
            extracted2 = extracted && &&[0 <= i < n] X[i] b;
             extracted2; 
        f(k) = k > 0 : X $0f(0)$0 otherwise : a f(1);
          Extract a function
            f(k) = k > 0 : X extracted() otherwise : a;
            extracted() = f(0);
        G ($0a && // both⏎    b$0);
          Extract a constant
              extracted =
                a && // both
                  b;
              G extracted;
    "#]],
    );
    let refused = [
        ("", "a && $0b && c$0;"),
        ("", "$0a$0 && b;"),
        ("", "G (a $0&& b);"),
        ("", "&&[$00 <= i < n$0] a;"),
        ("f(p) = p ~ $0X q$0 : q;", ""),
        ("f(p) = $0p ~ X q$0 : q;", ""),
        ("f(k) = $0k > 0 && n / k > 1$0 : a otherwise : b;", "f(0);"),
    ];
    not_offered(ActionKind::Extract, &refused);
}

#[test]
fn extraction_makes_the_blocks_that_it_needs() {
    let main = "MAIN { OUTPUTS { x; } ASSERT { G $0F x$0; } }";
    let extracted = |global: &str| {
        applied(&format!("{INFO}{global}\n{main}\n"), ActionKind::Extract, "").replace(INFO, "")
    };
    expect![[r#"

        GLOBAL {
          DEFINITIONS {
            extracted = F x;
          }
        }

        MAIN { OUTPUTS { x; } ASSERT { G extracted; } }
        GLOBAL {
          PARAMETERS { n = 1; }

          DEFINITIONS {
            extracted = F x;
          }
        }
        MAIN { OUTPUTS { x; } ASSERT { G extracted; } }
    "#]]
    .assert_eq(&(extracted("") + &extracted("GLOBAL {\n  PARAMETERS { n = 1; }\n}")));
}

#[test]
fn errors_elsewhere_do_not_matter() {
    let text = file("f(p) = X p; broken = (;", "nope;\n$0f(a);");
    assert!(applied(&text, ActionKind::Inline, "Inline").contains("\nX a;"));
}

#[test]
fn deep_and_large_items() {
    let deep = format!("{}$0f(a){};", "X (".repeat(20_000), ")".repeat(20_000));
    assert!(applied(&file("f(p) = !p;", &deep), ActionKind::Inline, "Inline").contains("(!a)"));
    let large = format!("$0f(a){};", " && a".repeat(60_000));
    let doubling = "twice(p, k) = k == 0 : p otherwise : twice(p && p, k - 1);";
    not_offered(ActionKind::Inline, &[("f(p) = !p;", &large)]);
    not_offered(ActionKind::Unroll, &[(doubling, "$0&&[p IN {twice(a, 60)}] p;")]);
    assert_eq!(analyse("é").code_actions(TextRange::new(1.into(), 9.into()), &[], |_| true), []);
}

#[test]
fn needless_parentheses_go_and_those_that_guide_the_reader_stay() {
    let cases = [
        ("", "$0((G (((a) && (! (b))) -> (X(!c)))))"),
        ("", "$0((a) -> (b)) U ((a && b) || (c && (a && b)))"),
        ("", "$0(a)U(X((b)))&&(!c)"),
        ("", "$0(&&[(0) <= i < (n - 1)] (r[(i * 2) / (1 * 2)])) -> (X (n == 3))"),
        ("", "$0( // one\n a // two\n) && ( b )"),
        ("", "(a) && $0(b)$0 && (c)"),
        ("", "$0(a); b;\n(c)$0"),
        ("f(k) = $0(k == 0) : (a) otherwise : (b);", "f(0)"),
    ];
    check(
        ActionKind::Tidy,
        &cases,
        expect![[r#"
        $0((G (((a) && (! (b))) -> (X(!c)))))
          Remove needless parentheses
            G (a && ! b -> X !c)
        $0((a) -> (b)) U ((a && b) || (c && (a && b)))
          Remove needless parentheses
            (a -> b) U (a && b || c && (a && b))
        $0(a)U(X((b)))&&(!c)
          Remove needless parentheses
            a U X b&& !c
        $0(&&[(0) <= i < (n - 1)] (r[(i * 2) / (1 * 2)])) -> (X (n == 3))
          Remove needless parentheses
            (&&[0 <= i < n - 1] r[(i * 2) / (1 * 2)]) -> X (n == 3)
        $0( // one⏎ a // two⏎) && ( b )
          Remove needless parentheses
            // one
            && b
        (a) && $0(b)$0 && (c)
          Remove needless parentheses
            (a) && b && (c)
        $0(a); b;⏎(c)$0
          Remove needless parentheses
            a; b;
            c
        f(k) = $0(k == 0) : (a) otherwise : (b); f(0)
          Remove needless parentheses
            f(k) = k == 0 : a otherwise : b;
    "#]],
    );
    not_offered(ActionKind::Tidy, &[("", "$0(a || b) && (a U b)"), ("", "$0(a) &&")]);
}

#[test]
fn the_readable_expansion_has_the_same_formulas_and_no_parenthesis_to_spare() {
    use tlsf_ltl::random::{Dialect, Random, atoms};
    let (mut random, mut arena) = (Random::new(1), tlsf_ltl::formula::Arena::default());
    let signals = atoms(&mut arena, &["a", "b", "c"]);
    let mut formulas = String::new();
    for _ in 0..300 {
        let formula =
            random.formula(&mut arena, &signals, Dialect { finite: true, past: true }, 12);
        formulas += &tlsf_ltl::formula::readable::flat(&arena, formula, 1 << 20).text;
        formulas += ";\n";
    }
    let text = file("", &formulas).replacen("Mealy", "Mealy,Finite", 1);
    let (basic, mut readable) = (expanded(&text), Vec::new());
    analyse(&text).expansion().unwrap().basic().unwrap().readable().write(&mut readable).unwrap();
    let readable = String::from_utf8(readable).unwrap();
    assert_eq!(expanded(&readable), basic);
    assert_eq!(analyse(&readable).surprising_groupings(), []);
    let tidied = applied(&format!("$0{basic}$0"), ActionKind::Tidy, "needless");
    assert_eq!(tidied.replace("! ", "!"), readable);
}

#[test]
fn refactorings_keep_numbers_and_arrays() {
    let cases = [
        (ActionKind::Inline, "up(v) = next(v) == v + 1;", "G $0up(age[pick])"),
        (ActionKind::Inline, "zero(v) = X v == 0;", "$0zero(count + pick)"),
        (ActionKind::Unroll, "", "$0+[0 <= i < n] bit(r[i]) <= pick"),
        (ActionKind::Unroll, "", "$0&&[v IN {age[0], count}] (v > 1)"),
        (ActionKind::Extract, "", "$0next(age[pick]) - bit(a)$0 > count"),
        (ActionKind::Extract, "", "G ($0next(mode) == lane[pick]$0)"),
    ];
    let show = |(kind, definitions, guarantee)| {
        let text = shown(&crate::fixture::with_numbers(definitions, guarantee), kind);
        String::from_iter(text.lines().map(|line| format!("{}\n", &line[2..])))
    };
    expect![[r#"
          Inline `up`
            G (next(age[pick]) == age[pick] + 1)
          Inline `zero`
            X (count + pick) == 0
          Unroll `+` over `i` for n = 3 only
            bit(r[0]) + bit(r[1]) + bit(r[2]) <= pick
          Unroll `&&` over `v`
            (age[0] > 1) && (count > 1)
          Extract a function
            extracted(age, pick) = next(age[pick]) - bit(a);
            extracted(age, pick) > count
          Extract a function
            extracted(mode, lane, pick) = next(mode) == lane[pick];
            G extracted(mode, lane, pick)
    "#]]
    .assert_eq(&cases.map(show).concat());
}
