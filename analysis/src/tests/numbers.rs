//! Numbers: what is refused and how, what is warned of, and what they expand to.

use expect_test::{Expect, expect};
use tlsf_ltl::quotation::Quotations;

use super::report;
use crate::fixture::{analyse, expanded, with_numbers};
use crate::{Code, Diagnostic};

fn check(definitions: &str, guarantees: &str, expected: Expect) {
    expected.assert_eq(&report(&with_numbers(definitions, guarantees), Diagnostic::is_error));
}

fn check_declarations(inputs: &str, expected: Expect) {
    let text = with_numbers("", "a").replace("a; b;", &format!("a; b;\n{inputs}\n"));
    expected.assert_eq(&report(&text, Diagnostic::is_error));
}

fn check_code(code: Code, text: &str, expected: Expect) {
    expected.assert_eq(&report(text, |diagnostic| diagnostic.code == code));
}

/// Each guarantee as a core quotes it.
fn quoted(text: &str) -> String {
    let specification =
        analyse(text).specification().unwrap_or_else(|errors| panic!("{errors:#?}"));
    let all = Vec::from_iter(0..specification.conjuncts.len());
    let quotes = Quotations::new(&specification).with_width(100).of(&all);
    let own = quotes.into_iter().filter(|(it, _)| it.section.keyword() == "GUARANTEE");
    own.map(|(_, quote)| quote + "\n").collect()
}

#[test]
fn declarations_get_the_right_spelling() {
    check_declarations(
        "p : 0...5;\nq : Mode;\ns[2] : Mode;\nt : int;\nu : [0..5];\nv : 5;\nw in 0..5;\nz : -1..1;\nc\nd[2] : 0..1;",
        expect![[r#"
            p : 0...5;
                 ^^^ syntax: TLSF writes `..`, not `...`
            fix: p : 0..5;
            q : Mode;
            ^^^^^^^^ syntax: the enum stands before the name of its bus: write `Mode q;`
            fix: Mode q;
            s[2] : Mode;
            ^^^^^^^^^^^ syntax: the enum stands before the name of its bus: write `Mode s[2];`
            fix: Mode s[2];
            t : int;
                ^^^ syntax: a number is declared with its range, as in `t : 0..7;`
            u : [0..5];
                ^^^^^^ syntax: a range has no brackets
            fix: u : 0..5;
            v : 5;
                 ^ syntax: expected `..` and the largest value, as in `0..7`, found `;`
            w in 0..5;
              ^^ syntax: TLSF writes `:`, not `in`
            fix: w : 0..5;
            z : -1..1;
                ^ syntax: TLSF has no negative literals: subtract from 0, as in `0 - 1`
            c
            ^ syntax: `;` is missing after `c`
            fix: c;
        "#]],
    );
}

#[test]
fn declarations_that_cannot_be() {
    check_declarations(
        "p : 4..3;\nq : 0-1..3;\ns : 0..4294967296;\nt : 0..pick;\nu[0 - 1] : 0..1;\nv[99999999] : 0..1;\nage_0_1; age_1[2]; age_2; age_3_0;",
        expect![[r#"
            p : 4..3;
                   ^ bad-range: the range `4..3` of `p` is empty: the least value comes first
            q : 0-1..3;
                ^^^ bad-range: the range `-1..3` of `q` starts below 0, but a number has no sign
            s : 0..4294967296;
                   ^^^^^^^^^^ bad-range: the range `0..4294967296` of `s` ends above 4294967295, the largest of 32 bits
            t : 0..pick;
                   ^^^^ type-mismatch: a range must be known while expanding, but this depends on signals
            u[0 - 1] : 0..1;
              ^^^^^ negative-number: the length of `u` is -1, which is negative
            v[99999999] : 0..1;
              ^^^^^^^^ limit-exceeded: evaluating this takes more than the limit of 100,000,000 steps
            age_0_1; age_1[2]; age_2; age_3_0;
            ^^^^^^^ name-collision: `age_0_1` is also the name of `age[0][1]` in basic TLSF
            OUTPUTS { count : 0..5; age[n] : 0..7; Mode mode; Mode lane[n]; }
                                    ^^^ the array
            age_0_1; age_1[2]; age_2; age_3_0;
                     ^^^^^ name-collision: `age_1` is also the name of `age[1]` in basic TLSF
            OUTPUTS { count : 0..5; age[n] : 0..7; Mode mode; Mode lane[n]; }
                                    ^^^ the array
        "#]],
    );
}

#[test]
fn what_must_be_known_while_expanding() {
    check(
        "steps(k) = X[k] a;\nsign(k) = k > 0 : a otherwise : b;\nhas(k) = 3 IN {k};\nsquare(k) = k * k;\nmember(v, s) = v IN s;\nchoose(v) = member(v, {1}) : a otherwise : b;",
        "X[count] a;\nsteps(count);\nsign(count + 1);\nhas(r);\nsquare(pick) == 4;\ncount * pick == 2;\n8 / count == 1;\ncount % 0 == 1;\n&&[0 <= i < count] a;\ncount IN {pick, r};\n1 IN {count + 1};\nchoose(count)",
        expect![[r#"
            steps(k) = X[k] a;
                         ^ type-mismatch: `count` depends on signals, but must be known while expanding
            steps(count);
            ^^^^^^^^^^^^ in the call `steps(count)`
            has(k) = 3 IN {k};
                           ^ type-mismatch: an element of a set depends on signals, but must be known while expanding
            has(r);
            ^^^^^^ in the call `has(r)`
            square(k) = k * k;
                        ^^^^^ type-mismatch: one factor of a product must be known while expanding, but both sides depend on signals
            square(pick) == 4;
            ^^^^^^^^^^^^ in the call `square(pick)`
            choose(v) = member(v, {1}) : a otherwise : b;
                        ^^^^^^^^^^^^^^ type-mismatch: this guard depends on signals, but must be known while expanding
            choose(count)
            ^^^^^^^^^^^^^ in the call `choose(count)`
            X[count] a;
              ^^^^^ type-mismatch: a number of steps must be known while expanding, but this depends on signals
            sign(count + 1);
                 ^^^^^^^^^ type-mismatch: this depends on signals, but `sign` uses it in a guard
            sign(k) = k > 0 : a otherwise : b;
            ^^^^ `sign` is defined here
            count * pick == 2;
            ^^^^^^^^^^^^ type-mismatch: one factor of a product must be known while expanding, but both sides depend on signals
            8 / count == 1;
            ^^^^^^^^^ type-mismatch: a divisor must be known while expanding, but this one depends on signals
            count % 0 == 1;
            ^^^^^^^^^ division-by-zero: division by zero: this divides `count` by 0
            &&[0 <= i < count] a;
                        ^^^^^ type-mismatch: the bound of a variable must be known while expanding, but this depends on signals
            count IN {pick, r};
            ^^^^^^^^^^^^^^^^^^ type-mismatch: `IN` looks for a value in a set that is known while expanding, but this one holds buses; compare with each, using `==` and `||`
            1 IN {count + 1};
                  ^^^^^^^^^ type-mismatch: a set must be known while expanding, but this depends on signals
        "#]],
    );
}

#[test]
fn what_is_no_number() {
    check(
        "enum Other = UP: 00 DOWN: 11; same(u) = u[0] == u[1];",
        "count + a == 2;\na == 1;\nr[a];\nmode + 1 == 2;\nmode == r;\nage == 1;\nnext(a);\ncount == X count;\ncount' == 1;\nbit(count) == 1;\nnext(count, 1) == 1;\nsame(r);\nnxet(count) == 1",
        expect![[r#"
            count + a == 2;
                    ^ type-mismatch: expected a number, found a signal; `bit(a)` is 1 if it holds, and else 0
            fix: count + bit(a) == 2;
            a == 1;
            ^^^^^^ type-mismatch: cannot compare a signal with a number: `==` and `!=` take two numbers, a bus and an enum value, or two buses of one enum; `bit(a)` is 1 if it holds, and else 0
            fix: bit(a) == 1;
            r[a];
              ^ type-mismatch: expected a number, found a signal; `bit(a)` is 1 if it holds, and else 0
            fix: r[bit(a)];
            mode + 1 == 2;
            ^^^^^^^^ type-mismatch: `mode` has a value of the enum `Mode`, which is no number
            mode == r;
            ^^^^^^^^^ type-mismatch: `mode` has a value of the enum `Mode`, which is no number
            age == 1;
            ^^^^^^^^ type-mismatch: cannot compare an array with a number: `==` and `!=` take two numbers, a bus and an enum value, or two buses of one enum
            next(a);
            ^^^^^^^ type-mismatch: `next` takes a number or a bus, not a signal; for a formula, TLSF writes `X`
            fix: X(a);
            count == X count;
                       ^^^^^ type-mismatch: expected a formula, found a bus; its next value is `next(count)`
            fix: count == next(count);
            count' == 1;
            ^^^^^^ unknown-name: unknown name `count'`; for the next step, TLSF writes `next(count)`
            fix: next(count) == 1;
            bit(count) == 1;
                ^^^^^ type-mismatch: expected a formula, found a bus; compare it, or pick one of its signals with `[index]`
            next(count, 1) == 1;
            ^^^^^^^^^^^^^^ wrong-arity: `next` takes 1 argument, not 2
            same(r);
            ^^^^^^^ type-mismatch: `==` and `!=` do not compare formulas or signals: write `a <-> b`, or `!(a <-> b)`
            nxet(count) == 1
            ^^^^ unknown-name: unknown name `nxet`; did you mean `next`?
            fix: next(count) == 1
        "#]],
    );
}

#[test]
fn a_chain_of_comparisons_becomes_a_conjunction() {
    check(
        "",
        "0 < count < 5;\nG 0 < count + 1 <= 5;\na -> 0 < pick < count < 5",
        expect![[r#"
        0 < count < 5;
        ^^^^^^^^^^^^^ type-mismatch: comparisons chain only in a binder; write `a < b && b < c`
        fix: 0 < count && count < 5;
        G 0 < count + 1 <= 5;
          ^^^^^^^^^^^^^^^^^^ type-mismatch: comparisons chain only in a binder; write `a < b && b < c`
        fix: G (0 < count + 1 && count + 1 <= 5);
        a -> 0 < pick < count < 5
             ^^^^^^^^^^^^^^^^ type-mismatch: comparisons chain only in a binder; write `a < b && b < c`
        a -> 0 < pick < count < 5
             ^^^^^^^^^^^^^^^^^^^^ type-mismatch: comparisons chain only in a binder; write `a < b && b < c`
        fix: a -> 0 < pick && pick < count && count < 5
    "#]],
    );
}

#[test]
fn an_index_must_stay_within_bounds_by_its_ranges() {
    check(
        "",
        "r[count];\nr[pick - 1];\nage[pick + 1] == 0;\nage[3] == 0;\nage[0][3];\nr[pick - pick % 2];\nr[(2 * count) % 4];\nr[count - count]",
        expect![[r#"
            r[count];
            ^^^^^^^^ index-out-of-bounds: by the declared ranges, `count` can be 3, which is out of bounds: `r` has 3 signals, and the last is `r[2]`
            r[pick - 1];
            ^^^^^^^^^^^ index-out-of-bounds: by the declared ranges, `pick - 1` can be -1, which is out of bounds: `r` has 3 signals, and the last is `r[2]`
            age[pick + 1] == 0;
            ^^^^^^^^^^^^^ index-out-of-bounds: by the declared ranges, `pick + 1` can be 3, which is out of bounds: `age` has 3 elements, and the last is `age[2]`
            age[3] == 0;
            ^^^^^^ index-out-of-bounds: `age[3]` is out of bounds: `age` has 3 elements, and the last is `age[2]`
            age[0][3];
            ^^^^^^^^^ index-out-of-bounds: `age[0][3]` is out of bounds: `age[0]` has 3 signals, and the last is `age[0][2]`
        "#]],
    );
}

#[test]
fn a_step_before_a_comparison_of_several_signals_is_ambiguous() {
    check(
        "up(v) = X v == v + 1;",
        "X count == count + 1;\nX 2 * count + pick < 3;\nY count == pick;\nX[2] mode == lane[0];\nup(count);\nX count == 0;\nX (count == pick);\nX mode == IDLE;\nX age[pick] == n;\nup(1)",
        expect![[r#"
            up(v) = X v == v + 1;
                    ^^^^^^^^^^^^ ambiguous-next: `X` takes the whole comparison to a later step, and not `count` alone: write `next(count)` for its next value, or put the comparison in parentheses
                      ^ this depends on signals
                           ^ this depends on signals
            up(count);
            ^^^^^^^^^ in the call `up(count)`
            fix: up(v) = next(v) == v + 1;
            fix: up(v) = X (v == v + 1);
            X count == count + 1;
            ^^^^^^^^^^^^^^^^^^^^ ambiguous-next: `X` takes the whole comparison to a later step, and not `count` alone: write `next(count)` for its next value, or put the comparison in parentheses
              ^^^^^ this depends on signals
                       ^^^^^ this depends on signals
            fix: next(count) == count + 1;
            fix: X (count == count + 1);
            X 2 * count + pick < 3;
            ^^^^^^^^^^^^^^^^^^^^^^ ambiguous-next: `X` takes the whole comparison to a later step, and not `count` alone: write `next(count)` for its next value, or put the comparison in parentheses
                  ^^^^^ this depends on signals
                          ^^^^ this depends on signals
            fix: 2 * next(count) + pick < 3;
            fix: X (2 * count + pick < 3);
            Y count == pick;
            ^^^^^^^^^^^^^^^ ambiguous-next: `Y` takes the whole comparison to an earlier step, and not `count` alone: put the comparison in parentheses, with `next(pick)` in it for the present value
              ^^^^^ this depends on signals
                       ^^^^ this depends on signals
            fix: Y (count == next(pick));
            fix: Y (count == pick);
            X[2] mode == lane[0];
            ^^^^^^^^^^^^^^^^^^^^ ambiguous-next: `X` takes the whole comparison to a later step, and not `mode` alone: write `next(mode)` for its next value, or put the comparison in parentheses
                 ^^^^ this depends on signals
                         ^^^^^^^ this depends on signals
            fix: next(next(mode)) == lane[0];
            fix: X[2] (mode == lane[0]);
        "#]],
    );
    let finite = with_numbers("", "a -> X[!] count == pick").replacen("Mealy", "Finite,Mealy", 1);
    check_code(
        Code::AmbiguousNext,
        &finite,
        expect![[r#"
        a -> X[!] count == pick
             ^^^^^^^^^^^^^^^^^^ ambiguous-next: `X` takes the whole comparison to a later step, and not `count` alone: write `next(count)` for its next value, or put the comparison in parentheses
                  ^^^^^ this depends on signals
                           ^^^^ this depends on signals
        fix: a -> (X[!] true && next(count) == pick)
        fix: a -> X[!] (count == pick)
    "#]],
    );
}

#[test]
fn ranges_decide_a_comparison_only_under_all_its_bindings() {
    let text = with_numbers(
        "below(v, k) = v < k; above(v, k) = v > k;",
        "count >= 0;\ncount + pick == 8;\ncount + pick == 7;\n2 * count == 3;\ncount IN {6, 7};\npick IN {0, 1, 2};\nbelow(count, 9) && above(count, 9); above(count, 1);\n&&[0 <= v <= 5] count >= v",
    );
    check_code(
        Code::ConstantComparison,
        &text,
        expect![[r#"
        below(v, k) = v < k; above(v, k) = v > k;
                      ^^^^^ constant-comparison: within the declared ranges, this comparison always holds
        count >= 0;
        ^^^^^^^^^^ constant-comparison: within the declared ranges, this comparison always holds
        count + pick == 8;
        ^^^^^^^^^^^^^^^^^ constant-comparison: within the declared ranges, this comparison never holds
        2 * count == 3;
        ^^^^^^^^^^^^^^ constant-comparison: within the declared ranges, this comparison never holds
        count IN {6, 7};
        ^^^^^^^^^^^^^^^ constant-comparison: within the declared ranges, this comparison never holds
        pick IN {0, 1, 2};
        ^^^^^^^^^^^^^^^^^ constant-comparison: within the declared ranges, this comparison always holds
    "#]],
    );
}

#[test]
fn the_first_use_gets_a_hint_and_ends_the_warnings_about_syfco() {
    let hints = |definitions, guarantees| {
        let is_shown = |it: &Diagnostic| matches!(it.code, Code::Nonstandard | Code::SyfcoDiffers);
        report(&crate::fixture::file(definitions, guarantees), is_shown)
    };
    let found = [
        hints("", "a&&!b; r == 3; bit(a) == 1"),
        hints("unused = next(r) == 1;", "a"),
        hints("same(u, v) = u == v;", "same(1, 2); same(r, g)"),
        hints("", "g[r % 3]"),
        hints("next(p) = X p; same(u, v) = u == v;", "next(a) && same(1, 2) && r IN {r, g}"),
    ];
    expect![[r#"
        a&&!b; r == 3; bit(a) == 1
               ^ nonstandard: the value of a bus in a comparison, sum or index is not standard TLSF; for other tools, `tlsf expand` writes the file without it
        --
        unused = next(r) == 1;
                 ^^^^ nonstandard: `next` is not standard TLSF; for other tools, `tlsf expand` writes the file without it
        --
        same(u, v) = u == v;
                     ^^^^^^ nonstandard: the value of a bus in a comparison, sum or index is not standard TLSF; for other tools, `tlsf expand` writes the file without it
        --
        g[r % 3]
          ^ nonstandard: the value of a bus in a comparison, sum or index is not standard TLSF; for other tools, `tlsf expand` writes the file without it
        --
    "#]].assert_eq(&found.join("--\n"));
}

#[test]
fn functions_take_numbers_buses_and_arrays() {
    let text = with_numbers(
        "stays(v) = next(v) == v; total(t) = +[0 <= i < SIZEOF t] t[i]; at(t, i) = t[i];
        odd_and_small(v) = v < 4 && v[0]; member(v, s) = v IN s; is(v) = count == v;
        either(k, u, v) = k == 0 : u otherwise : v; reset(k) = k == 0 : count otherwise : 0;",
        "stays(count); stays(lane[pick]); total(age) <= 9; at(r, pick); at(age, pick) == 1;
        odd_and_small(age[1]); member(count, {1, 4}); is(2); is(pick); either(0, count, 1) == 2;
        reset(0) > reset(1); X[bit(n > 2)] a; mode IN {IDLE, BUSY}; next(mode) != IDLE",
    );
    expect![[r#"
        next(count) == count
        next(lane[pick]) == lane[pick]
        age[0] + age[1] + age[2] <= 9
        r[pick]
        age[pick] == 1
        age[1] < 4
        age[1][0]
        count IN {1, 4}
        count == 2
        count == pick
        count == 2
        count > 0
        X a
        mode IN {BUSY, IDLE}
        next(mode) != IDLE
    "#]]
    .assert_eq(&quoted(&text));
}

#[test]
fn a_comparison_is_one_conjunct_and_is_quoted_as_written() {
    let text = with_numbers(
        "full = count == n;",
        "count == 5; G (a -> !full); next(count) == count + bit(a && !full) - bit(mode == IDLE);
        &&[0 <= i < 2] F age[i] != (count + i) % n; bit(a) == 1 && a; 0 - 1 < 2 * (count - pick)",
    );
    expect![[r#"
        count == 5
        G (a -> !(count == 3))
        next(count) == count + bit(a && !(count == 3)) - bit(mode == IDLE)
        F (age[0] != (count + 0) % 3)
        F (age[1] != (count + 1) % 3)
        a
        a
        0 - 1 < 2 * (count - pick)
    "#]]
    .assert_eq(&quoted(&text));
}

#[test]
fn basic_tlsf_has_the_bits_and_the_ranges() {
    let text = format!(
        "{}MAIN {{ INPUTS {{ x : 2..5; }} OUTPUTS {{ t[2] : 0..2; }} GUARANTEE {{ next(t[0]) == t[1]; x < 4 }} }}",
        crate::fixture::INFO
    );
    let main = |text: &str| expanded(text).split_once("MAIN").unwrap().1.to_owned();
    expect![[r#"
         {
          INPUTS {
            x_0;
            x_1;
            x_2;
          }
          OUTPUTS {
            t_0_0;
            t_0_1;
            t_1_0;
            t_1_1;
          }
          REQUIRE {
            ((x_2) || (x_1));
            (! ((x_2) && (x_1)));
          }
          ASSERT {
            (! ((t_0_1) && (t_0_0)));
            (! ((t_1_1) && (t_1_0)));
          }
          GUARANTEE {
            (! ((! ((X (t_0_0)) <-> (t_1_0))) || (! ((X (t_0_1)) <-> (t_1_1)))));
            (! (x_2));
          }
        }

    "#]]
    .assert_eq(&main(&text));
    let finite = main(&text.replacen("Mealy", "Finite,Mealy", 1));
    assert!(finite.contains("((X (false)) || "), "{finite}");
}

#[test]
fn long_sums_are_no_deeper_than_the_stack_and_large_ones_meet_a_limit() {
    let doubled = "double(v, k) = k == 0 : v otherwise : double(v + v, k - 1);";
    let long = with_numbers(doubled, "+[0 <= i < 50000] pick == 50000; double(pick, 60) > 0");
    expect![[r#"
        pick + pick + pick + pick + pick + pick + pick + pick + pick + pick + pick + … == 50000
        pick + pick + (pick + pick) + (pick + pick + (pick + pick)) + (pick + pick + …) + … > 0
    "#]]
    .assert_eq(&quoted(&long));
    check(
        doubled,
        "double(pick, 100) > 0",
        expect![[r#"
        double(v, k) = k == 0 : v otherwise : double(v + v, k - 1);
                                                     ^^^^^ overflow: a number in this needs more than 100 bits
                                              ^^^^^^^^^^^^^^^^^^^^ in the call `double(pick + pick + (pick + pick) + (pick + pick + …) + …, 2)`
                                              ^^^^^^^^^^^^^^^^^^^^ in the call `double(pick + pick + (pick + pick) + (pick + pick + …) + …, 3)`
                                              ^^^^^^^^^^^^^^^^^^^^ in the call `double(pick + pick + (pick + pick) + (pick + pick + …) + …, 4)`
                                              ^^^^^^^^^^^^^^^^^^^^ in the call `double(pick + pick + (pick + pick) + (pick + pick + …) + …, 5)`
                                              ^^^^^^^^^^^^^^^^^^^^ in the call `double(pick + pick + (pick + pick) + (pick + pick + …) + …, 6)`
                                              ^^^^^^^^^^^^^^^^^^^^ in the call `double(pick + pick + (pick + pick) + (pick + pick + …) + …, 7)`
                                              ^^^^^^^^^^^^^^^^^^^^ 90 levels further out, in the call `double(pick + pick + (pick + pick) + (pick + pick + …), 97)`
                                              ^^^^^^^^^^^^^^^^^^^^ in the call `double(pick + pick + (pick + pick), 98)`
                                              ^^^^^^^^^^^^^^^^^^^^ in the call `double(pick + pick, 99)`
        double(pick, 100) > 0
        ^^^^^^^^^^^^^^^^^ in the call `double(pick, 100)`
    "#]],
    );
    let nested = "mix(v, k) = k == 0 : v otherwise : mix((3 * v + count) % (k + 7), k - 1);";
    let analysis = analyse(&with_numbers(nested, "mix(pick, 12) == 1"));
    assert_eq!(analysis.expansion().unwrap().basic().err().unwrap().code, Code::LimitExceeded);
}
