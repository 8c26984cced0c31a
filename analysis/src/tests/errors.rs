use expect_test::{Expect, expect};

use super::report;
use crate::fixture::{INFO, file};
use crate::{Code, Diagnostic, Family, Host, Limits};

fn check(definitions: &str, guarantees: &str, expected: Expect) {
    expected.assert_eq(&report(&file(definitions, guarantees), Diagnostic::is_error));
}

fn check_file(text: &str, expected: Expect) {
    expected.assert_eq(&report(text, Diagnostic::is_error));
}

#[test]
fn unknown_names_come_with_advice() {
    check(
        "limit = 1;",
        "A;\nX[limti] a;\nTRUE;\nGF(a);\nGFa;\nr_0;\n&&[0 <= i < n] r[i] -> g[i];\nzebra",
        expect![[r#"
            A;
            ^ unknown-name: unknown name `A`; did you mean `a`? Names are case-sensitive.
            fix: a;
            X[limti] a;
              ^^^^^ unknown-name: unknown name `limti`; did you mean `limit`?
            fix: X[limit] a;
            TRUE;
            ^^^^ unknown-name: unknown name `TRUE`; TLSF writes `true`
            fix: true;
            GF(a);
            ^^ unknown-name: unknown name `GF`; TLSF writes `G F`
            fix: G F(a);
            GFa;
            ^^^ unknown-name: unknown name `GFa`; operators need a space, as in `G F a`
            fix: G F a;
            r_0;
            ^^^ unknown-name: unknown name `r_0`; a signal of a bus is written `r[0]`
            fix: r[0];
            &&[0 <= i < n] r[i] -> g[i];
                                     ^ unknown-name: unknown name `i` here: `&&[...]` binds it only in the next operand, so put that in parentheses
            zebra
            ^^^^^ unknown-name: unknown name `zebra`
        "#]],
    );
}

#[test]
fn a_mistake_in_a_declaration_gives_no_error_at_its_uses() {
    check(
        "f(k = X[k] a;\nh(k) = k + a;",
        "f(1); h(a)",
        expect![[r#"
            f(k = X[k] a;
                ^ syntax: expected `,` or `)`, found `=`
            h(k) = k + a;
                       ^ type-mismatch: expected a number, found a signal; `bit(a)` is 1 if it holds, and else 0
            fix: h(k) = k + bit(a);
        "#]],
    );
    check_file(
        &format!("{INFO}MAIN {{ INPUTS {{ a\n b; }} GUARANTEE {{ a; b }} }}"),
        expect![[r#"
            MAIN { INPUTS { a
                            ^ syntax: `;` is missing after `a`, or else `a` is an enum that is not declared
            fix: MAIN { INPUTS { a;
        "#]],
    );
    check_file(
        &format!("{INFO}MAIN {{ SIGNALS {{ a; }} GUARANTEE {{ a }} }}"),
        expect![[r#"
        MAIN { SIGNALS { a; } GUARANTEE { a } }
               ^^^^^^^ syntax: expected a section such as `INPUTS` or `GUARANTEE`, found `SIGNALS`
    "#]],
    );
}

#[test]
fn info_is_checked() {
    check_file(
        "INFO { TITLE: \"a\" TITLE: \"b\"\nSEMANTICS: mealy_strict }\nMAIN {}",
        expect![[r#"
            INFO { TITLE: "a" TITLE: "b"
            ^^^^ missing-field: INFO lacks DESCRIPTION and TARGET
            fix: SEMANTICS: mealy_strict /   DESCRIPTION: "" /   TARGET:      Mealy }
            INFO { TITLE: "a" TITLE: "b"
                              ^^^^^ duplicate-field: TITLE is given twice
                   ^^^^^ first given here
            fix: INFO { TITLE: "a"
            SEMANTICS: mealy_strict }
                       ^^^^^^^^^^^^ bad-semantics: TLSF writes `Mealy,Strict`, not `mealy_strict`
            fix: SEMANTICS: Mealy,Strict }
        "#]],
    );
    check_file(
        &(INFO.replace("Mealy T", "Strict,Finite T").replace("Mealy", "Melay") + "MAIN {}"),
        expect![[r#"
            INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Strict,Finite TARGET: Melay }
                                                          ^^^^^^^^^^^^^ bad-semantics: `Strict,Finite` is not a semantics: write `Mealy` or `Moore`, alone or with one of `Strict` and `Finite`
            INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Strict,Finite TARGET: Melay }
                                                                                ^^^^^ bad-semantics: TLSF writes `Mealy`, not `Melay`
            fix: INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Strict,Finite TARGET: Mealy }
        "#]],
    );
    check_file(
        "MAIN {}",
        expect![[r#"
        MAIN {}
        ^^^^ missing-field: the file lacks `INFO { ... }` with TITLE, DESCRIPTION, SEMANTICS and TARGET
        fix: INFO { /   TITLE:       "" /   DESCRIPTION: "" /   SEMANTICS:   Mealy /   TARGET:      Mealy / } /
    "#]],
    );
}

#[test]
fn declarations_are_checked() {
    check(
        "a = 1;\np = f(1); f(k) = p + k;\nh(k, k) = k;\nenum E = A: 1* B: *1 C: 0;",
        "true",
        expect![[r#"
            p = f(1); f(k) = p + k;
            ^ cyclic-definition: `p` depends on itself, through `f`; only a function may do that
                      ^ part of the cycle
            h(k, k) = k;
                 ^ duplicate-name: `k` is bound twice
              ^ first bound here
            enum E = A: 1* B: *1 C: 0;
                              ^^ enum-overlap: `A` and `B` overlap: both cover 11
                        ^^ the pattern of `A`
            enum E = A: 1* B: *1 C: 0;
                                    ^ enum-width: this pattern has 1 bit, but the first has 2
                        ^^ the first pattern sets the width
            INPUTS { a; b; c; r[n]; }
                     ^ duplicate-name: `a` is already declared, as a constant
            a = 1;
            ^ first declared here
        "#]],
    );
    check_file(
        &format!("{INFO}MAIN {{ INPUTS {{ r[2]; r_1; r_2; r_01; }} }}"),
        expect![[r#"
        MAIN { INPUTS { r[2]; r_1; r_2; r_01; } }
                              ^^^ name-collision: `r_1` is also the name of `r[1]` in basic TLSF
                        ^ the bus
    "#]],
    );
}

#[test]
fn types_are_checked_also_where_nothing_calls() {
    let definitions = "f(k) = k == 0 : 1 otherwise : a;\nwhen(p) = !p : a otherwise : b;\nis(u, v) = u == v;\nodd(s) = s (+) {s};";
    check(
        definitions,
        "G r;\na && 1;\na == b;\nwhen(a);\nwhen(n > 1, 2);\nwhen;\nis(1, r);\nr(0);\n0 < n < 3;\n&&[s IN {1, a}] b",
        expect![[r#"
            f(k) = k == 0 : 1 otherwise : a;
                                          ^ type-mismatch: this clause gives a signal, but an earlier one gives a number
                            ^ the first clause
            odd(s) = s (+) {s};
                           ^^^ type-mismatch: this would have to be a set of itself
            G r;
              ^ type-mismatch: expected a formula, found a bus; compare it, or pick one of its signals with `[index]`
            a && 1;
                 ^ type-mismatch: expected a formula, found a number; TLSF writes `true`
            fix: a && true;
            a == b;
            ^^^^^^ type-mismatch: `==` and `!=` do not compare formulas or signals: write `a <-> b`, or `!(a <-> b)`
            fix: a <-> b;
            when(a);
                 ^ type-mismatch: expected a bool, found a signal: `when` uses it in a guard
            when(p) = !p : a otherwise : b;
            ^^^^ `when` is defined here
            when(n > 1, 2);
            ^^^^^^^^^^^^^^ wrong-arity: `when` takes 1 argument, not 2
            when(p) = !p : a otherwise : b;
            ^^^^ defined here
            when;
            ^^^^ wrong-arity: `when` is a function: call it with 1 argument
            r(0);
            ^ type-mismatch: `r` is an input bus, not a function; an index stands in `[ ]`
            0 < n < 3;
            ^^^^^^^^^ type-mismatch: comparisons chain only in a binder; write `a < b && b < c`
            fix: 0 < n && n < 3;
            &&[s IN {1, a}] b
                        ^ type-mismatch: a set has elements of one type: this is a signal, but the first is a number
        "#]],
    );
}

#[test]
fn patterns_and_binders_are_checked() {
    check(
        "f(p) = p ~ q + 1 : a  p ~ q U q : b;",
        "a ~ b;\n_;\n&&[i < 3] r[i]",
        expect![[r#"
            f(p) = p ~ q + 1 : a  p ~ q U q : b;
                       ^^^^^ syntax: a pattern holds only names, `_`, `true`, `false` and the operators of LTL
            f(p) = p ~ q + 1 : a  p ~ q U q : b;
                                          ^ duplicate-name: `q` is bound twice
                                      ^ first bound here
            a ~ b;
            ^^^^^ syntax: a pattern match can only be the whole guard of a clause
            _;
            ^ syntax: `_` can only stand in a pattern
            &&[i < 3] r[i]
               ^^^^^ bad-binder: a binder reads `i IN set` or `low <= i < high`; to leave values out, take them from the set or use `->` in the operand
        "#]],
    );
}

#[test]
fn an_evaluation_error_is_told_once_with_its_chain() {
    check(
        "at(bus, k) = bus[k];\nall(m) = &&[0 <= i <= m] at(r, i);\nd = all(n);",
        "d;\nG d",
        expect![[r#"
            at(bus, k) = bus[k];
                         ^^^^^^ index-out-of-bounds: `r[3]` is out of bounds: `r` has 3 signals, and the last is `r[2]`
            all(m) = &&[0 <= i <= m] at(r, i);
                                     ^^^^^^^^ in the call `at(r, 3)`
                             ^ with `i = 3`
            d = all(n);
                ^^^^^^ in the call `all(3)`
            d;
            ^ `d` is needed here
        "#]],
    );
    check(
        "f(k) = k == 0 : r[7] otherwise : f(k - 1);",
        "f(20)",
        expect![[r#"
            f(k) = k == 0 : r[7] otherwise : f(k - 1);
                            ^^^^ index-out-of-bounds: `r[7]` is out of bounds: `r` has 3 signals, and the last is `r[2]`
                                             ^^^^^^^^ in the call `f(0)`
                                             ^^^^^^^^ in the call `f(1)`
                                             ^^^^^^^^ in the call `f(2)`
                                             ^^^^^^^^ in the call `f(3)`
                                             ^^^^^^^^ in the call `f(4)`
                                             ^^^^^^^^ in the call `f(5)`
                                             ^^^^^^^^ 12 levels further out, in the call `f(17)`
                                             ^^^^^^^^ in the call `f(18)`
                                             ^^^^^^^^ in the call `f(19)`
            f(20)
            ^^^^^ in the call `f(20)`
        "#]],
    );
}

#[test]
fn evaluation_errors_name_their_values() {
    let guarantees = "X[6 / (n - 3)] a;\nX[4611686018427387904 * n] a;\nX[1 - n] a;\nX[MAX {}] a;\n1 IN {n, 3 .. 9};\n1 IN (*)[0 <= i < 0] {i};\nf(n);\nr == A";
    check(
        "f(k) = k < 0 : a; enum E = A: 01;",
        guarantees,
        expect![[r#"
        X[6 / (n - 3)] a;
          ^^^^^^^^^^^ division-by-zero: division by zero: this is `6 / 0`
        X[4611686018427387904 * n] a;
          ^^^^^^^^^^^^^^^^^^^^^^^ overflow: `4611686018427387904 * 3` does not fit in 64 bits
        X[1 - n] a;
          ^^^^^ negative-number: the number of steps is -2, which is negative
        X[MAX {}] a;
          ^^^^^^ empty-set: the empty set has no maximum
        1 IN {n, 3 .. 9};
             ^^^^^^^^^^^ bad-range: the range `{3, 3 .. 9}` does not move: its first two elements must differ
        1 IN (*)[0 <= i < 0] {i};
             ^^^^^^^^^^^^^^^^^^^ empty-set: this intersects no sets at all, since its binder has no values
        f(n);
        ^^^^ no-matching-clause: no clause applies to `f(3)`; a last clause `otherwise : ...` would
        r == A
        ^^^^^^ enum-width: `r` has 3 signals, but `A` has 2 bits
    "#]],
    );
}

#[test]
fn limits_end_endless_work() {
    let limits = Limits { depth: 50, steps: 100_000, output_size: 1000, file_size: 2000 };
    let errors = |definitions: &str, guarantees: &str| {
        let analysis = Host::new(file(definitions, guarantees), limits).into_analysis();
        let errors = analysis
            .expansion()
            .and_then(|expansion| expansion.basic().map(|_| ()).map_err(|error| vec![error]))
            .unwrap_err();
        assert!(errors.iter().all(|error| error.code == Code::LimitExceeded));
        errors
            .iter()
            .map(|error| format!("«{}» {}\n", analysis.slice(error.range), error.message))
            .collect::<String>()
    };
    let all = [
        errors("f(k) = X f(k + 1);", "f(0)"),
        errors("", "G &&[0 <= i < 1000, 0 <= j < 1000] r[j % n]"),
        errors("", "X[100000] a"),
        errors("", &"&&[0 <= i < 80000] a;".repeat(4)),
        errors("", &format!("{}a", "!".repeat(60))),
        errors("", "a; G[0:200] b"),
        errors("", &"a;".repeat(1000)),
    ];
    expect![[r#"
        «f(k + 1)» calls nest deeper than the limit of 50, at `f(50)`; does the recursion end?
        «&&[0 <= i < 1000, 0 <= j < 1000] r[j % n]» evaluating this takes more than the limit of 100,000 steps
        «X[100000] a» evaluating this takes more than the limit of 100,000 steps
        «&&[0 <= i < 80000] a» evaluating this takes more than the limit of 100,000 steps
        «&&[0 <= i < 80000] a» evaluating this takes more than the limit of 100,000 steps
        «&&[0 <= i < 80000] a;» the items up to here take more than twice the limit of 100,000 steps; later ones are not evaluated
        «!» this nests deeper than the limit of 50
        «G[0:200] b» the expansion has 2.8 KiB, over the output limit of 1,000 bytes; this is its largest part
        «» the file is larger than the file size limit of 2 KiB
    "#]].assert_eq(&all.concat());
}

#[test]
fn a_family_says_which_members_fail() {
    let text = file("", "r[2];\nX[12 / (n % 4) / m] a;\nnope").replace("n = 3;", "n = 3; m = 1;");
    let messages = |ranges: &[(&str, std::ops::RangeInclusive<i64>)]| {
        let family = Family::new(
            &ranges
                .iter()
                .map(|(name, range)| (name.to_string(), vec![range.clone()]))
                .collect::<Vec<_>>(),
        )
        .unwrap();
        let found = family
            .check(&mut Host::new(text.clone(), Limits::default()), |analysis| analysis.errors())
            .unwrap();
        found.iter().map(|error| format!("{}\n", error.message)).collect::<String>()
    };
    expect![[r#"
        `r[2]` is out of bounds: `r` has 1 signal, and the last is `r[0]` (for n = 1..2; shown for n = 1)
        division by zero: this is `12 / 0` (for n = 4, 8)
        unknown name `nope`
        division by zero: this is `12 / 0` (for m = 1, n = 4; m = 2, n = 4..5)
        unknown name `nope`
    "#]]
        .assert_eq(&(messages(&[("n", 1..=9)]) + &messages(&[("n", 3..=5), ("m", 1..=2)])));
}
