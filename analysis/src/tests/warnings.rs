use expect_test::{Expect, expect};

use super::report;
use crate::Code;
use crate::fixture::{INFO, analyse, file};

fn check(code: Code, text: &str, expected: Expect) {
    expected
        .assert_eq(&report(text, |diagnostic| diagnostic.code == code || diagnostic.is_error()));
}

#[test]
fn unused_names() {
    let text = format!(
        "{INFO}GLOBAL {{ PARAMETERS {{ n = 1; w = 2; }} DEFINITIONS {{\nf(k, _j) = h(1);\nh(k) = h(k);\n_kept = 1; }} }}\nMAIN {{ INPUTS {{ a; idle[w]; }}\nOUTPUTS {{ x; }} GUARANTEE {{ &&[0 <= i < 2] a }} }}"
    );
    check(
        Code::UnusedName,
        &text,
        expect![[r#"
        GLOBAL { PARAMETERS { n = 1; w = 2; } DEFINITIONS {
                              ^ unused-name: the parameter `n` is never used
        fix: GLOBAL { PARAMETERS { w = 2; } DEFINITIONS {
        f(k, _j) = h(1);
        ^ unused-name: the function `f` is never used
        fix:
        f(k, _j) = h(1);
          ^ unused-name: the argument `k` is never used
        fix: f(_k, _j) = h(1);
        h(k) = h(k);
        ^ unused-name: the function `h` is used only by unused definitions
        MAIN { INPUTS { a; idle[w]; }
                           ^^^^ unused-name: the input bus `idle` is never used, so it is unconstrained and nothing reacts to it
        fix: MAIN { INPUTS { a; }
        OUTPUTS { x; } GUARANTEE { &&[0 <= i < 2] a } }
                  ^ unused-name: the output `x` is never used, so it is unconstrained: the system may set it as it likes
        fix: OUTPUTS { } GUARANTEE { &&[0 <= i < 2] a } }
    "#]],
    );
}

#[test]
fn shadowing() {
    check(
        Code::ShadowedName,
        &file("f(a) = &&[a IN {1}] b;", "&&[0 <= n < 2] r[n]"),
        expect![[r#"
            f(a) = &&[a IN {1}] b;
                      ^ shadowed-name: this hides the argument `a`; SyFCo refuses that
              ^ the hidden name
            &&[0 <= n < 2] r[n]
                    ^ shadowed-name: this hides the parameter `n`; SyFCo refuses that
            PARAMETERS { n = 3; }
                         ^ the hidden name
        "#]],
    );
}

#[test]
fn unreachable_clauses() {
    check(
        Code::UnreachableClause,
        &file(
            "f(k) = a b;\nh(k) = k > 0 : a (k>0) : b;\nm(k) = otherwise : a true : b;"
                .replace("a (k", "!true (k")
                .as_str(),
            "a",
        ),
        expect![[r#"
            f(k) = a b;
                     ^ unreachable-clause: this clause is never taken: an earlier one always holds. Is an operator missing before it?
                   ^ this one is taken instead
            fix: f(k) = a;
            h(k) = k > 0 : !true (k>0) : b;
                                 ^^^^^^^^^ unreachable-clause: this clause is never taken: an earlier one has the same guard
                   ^^^^^^^^^^^^^ this one is taken instead
            fix: h(k) = k > 0 : !true;
            m(k) = otherwise : a true : b;
                   ^^^^^^^^^^^^^ unreachable-clause: this clause is never taken: another one always holds
                                 ^^^^^^^^ this one is taken instead
            fix: m(k) = true : b;
        "#]],
    );
}

#[test]
fn surprising_precedence_shows_both_readings() {
    let guarantees = "a -> b U c && x;\na R b R c;\nX[8 / 2 * 2] a;\nX[8 / 4 / 2] a;\n(a -> b) U (c && x); !a U X b; a U b W c; X[2 * 4 / 2] a";
    check(
        Code::SurprisingPrecedence,
        &file("", guarantees),
        expect![[r#"
        a -> b U c && x;
               ^ surprising-precedence: TLSF reads this as `(a -> b) U (c && x)`, but Spot and the textbooks read `a -> (b U c) && x`
        fix: (a -> b) U (c && x);
        fix: a -> (b U c) && x;
        a R b R c;
              ^ surprising-precedence: TLSF reads this as `(a R b) R c`, but Spot and the textbooks read `a R (b R c)`
        fix: (a R b) R c;
        fix: a R (b R c);
        X[8 / 2 * 2] a;
            ^ surprising-precedence: TLSF reads this as `8 / (2 * 2)`, but ordinary arithmetic reads `(8 / 2) * 2`
        fix: X[8 / (2 * 2)] a;
        fix: X[(8 / 2) * 2] a;
        X[8 / 4 / 2] a;
            ^ surprising-precedence: TLSF reads this as `8 / (4 / 2)`, but ordinary arithmetic reads `(8 / 4) / 2`
        fix: X[8 / (4 / 2)] a;
        fix: X[(8 / 4) / 2] a;
    "#]],
    );
}

#[test]
fn syfco_misreads() {
    let definitions = "f(k) = k > 0 : 2  k < 5 : 1;\nsame(k) = k >= 0 : a  k <= 0 : a;\ndown(k) = k == 0 : a  down(k - 1);";
    check(
        Code::SyfcoDiffers,
        &file(
            definitions,
            "X[f(1)] same(0) && down(1);\nF[n:2] a;\na S O b;\n1 IN CUP[i IN {1}] {i}",
        ),
        expect![[r#"
            f(k) = k > 0 : 2  k < 5 : 1;
                              ^^^^^^^^^ syfco-differs: two clauses apply to `f(1)`. The first counts, but SyFCo takes the smaller of `2` and `1` in its own order
                   ^^^^^^^^^ the clause that is taken
            down(k) = k == 0 : a  down(k - 1);
                                  ^^^^^^^^^^^ syfco-differs: two clauses apply to `down(0)`. The first counts, but SyFCo evaluates this later one too, which fails or does not end
                      ^^^^^^^^^^ the clause that is taken
            F[n:2] a;
            ^^^^^^ syfco-differs: `F[3:2]` has no steps and is `false`, but SyFCo makes it `true`
            a S O b;
              ^ syfco-differs: SyFCo reads `a S O b` as `a S O a`
            1 IN CUP[i IN {1}] {i}
                 ^^^^^^^^^^^^^ syfco-differs: SyFCo gets a big union wrong: it gives another set, crashes or refuses it
        "#]],
    );
    check(
        Code::SyfcoDiffers,
        &file("", "a").replace("Mealy T", "Moore, Strict; TAGS: \"t\" T"),
        expect![[r#"
            INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Moore, Strict; TAGS: "t" TARGET: Mealy }
                                                                ^ syfco-differs: SyFCo refuses a space after the comma of SEMANTICS
            fix: INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Moore,Strict; TAGS: "t" TARGET: Mealy }
            INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Moore, Strict; TAGS: "t" TARGET: Mealy }
                                                                       ^ syfco-differs: SyFCo refuses `;` after a field of INFO
            fix: INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Moore, Strict TAGS: "t" TARGET: Mealy }
            INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Moore, Strict; TAGS: "t" TARGET: Mealy }
                                                                               ^^^ syfco-differs: SyFCo refuses strings as tags
            INFO { TITLE: "t" DESCRIPTION: "d" SEMANTICS: Moore, Strict; TAGS: "t" TARGET: Mealy }
                                                                                           ^^^^^ syfco-differs: SyFCo does not convert from Moore to Mealy when it writes the specification as one formula, unless it is given `-os`
        "#]],
    );
}

#[test]
fn syfco_empties_nested_big_operators() {
    check(
        Code::SyfcoDiffers,
        &file(
            "f(p) = G p;\nall(bus) = &&[0 <= i < 2] bus[i];",
            "f(a && X ||[i IN {0, 1}] &&[0 <= j < 2] r[i]);\n\
             &&[0 <= i < SUM[0 < j < 2] j] f(f(r[PROD[k IN {1}] k]));\n\
             f(all(r)) && &&[0 <= i < 2] f(r[i]) && ||[0 <= i < 2] r[i]",
        ),
        expect![[r#"
            f(a && X ||[i IN {0, 1}] &&[0 <= j < 2] r[i]);
                     ^^^^^^^^^^^^^^^ syfco-differs: SyFCo makes this `false`, as it ignores the bindings of a big operator in the argument of a call; move it into a definition
            &&[0 <= i < SUM[0 < j < 2] j] f(f(r[PROD[k IN {1}] k]));
                        ^^^^^^^^^^^^^^ syfco-differs: SyFCo makes this `0`, as it ignores the bindings of a big operator in the binder of another; move it into a definition
            &&[0 <= i < SUM[0 < j < 2] j] f(f(r[PROD[k IN {1}] k]));
                                                ^^^^^^^^^^^^^^ syfco-differs: SyFCo makes this `1`, as it ignores the bindings of a big operator in the argument of a call; move it into a definition
        "#]],
    );
}

#[test]
fn syfco_cuts_words_and_joins_signs() {
    let definitions = "enum E = A:*1 B: 00 , 10;\nid(/* any */ p) = p;\ns = {0, 1};\nsized(t) = SIZE t == 0 : a  SIZE t > 0 : b;\n\
                       called(k) = k == 0 : a\n(k > 0) : b;\nfine(k) = k == 0 : (a)\n(k > 0) : b;";
    let formulas = "a EQUIV b;\n0 IN s (\\) {1};\nr[(+[i IN s] i)];\nr[SIZE{1}];\n\
                    a &&/* and */ b;\n(/* only */ a);\nX /* once */ [1] a;\nG\r\na;\n\
                    0 IN {0} (\\) s && ( /* c */ a) && r[+[i IN s] i] && !/* c */ G\na";
    check(
        Code::SyfcoDiffers,
        &file(definitions, formulas),
        expect![[r#"
            enum E = A:*1 B: 00 , 10;
                                ^ syfco-differs: SyFCo refuses a space or comment before a comma in an enum
            sized(t) = SIZE t == 0 : a  SIZE t > 0 : b;
                                        ^^^^ syfco-differs: SyFCo refuses a later clause that starts with `SIZE`: it reads the operator `S`
            (k > 0) : b;
            ^ syfco-differs: SyFCo refuses this guard, which it takes for arguments of `a`
            a EQUIV b;
              ^^^^^ syfco-differs: SyFCo refuses `EQUIV`
            fix: a <-> b;
            0 IN s (\) {1};
                   ^^^ syfco-differs: SyFCo refuses `(\)` after a name
            fix: 0 IN s (-) {1};
            r[(+[i IN s] i)];
              ^^ syfco-differs: SyFCo refuses `(+` without a space between
            fix: r[( +[i IN s] i)];
            r[SIZE{1}];
              ^^^^^ syfco-differs: SyFCo refuses `SIZE{` without a space between
            fix: r[SIZE {1}];
            a &&/* and */ b;
              ^^^^^^^^^^^ syfco-differs: SyFCo refuses `&&/*` without a space between
            fix: a && /* and */ b;
            (/* only */ a);
            ^^^^^^^^^^^ syfco-differs: SyFCo refuses `(/*` without a space between
            fix: ( /* only */ a);
            X /* once */ [1] a;
            ^^^^^^^^^^^^^^ syfco-differs: SyFCo refuses a space between `X` and `[`
            G
            ^ syfco-differs: SyFCo refuses a CRLF or CR line end directly after `G`
        "#]],
    );
}

#[test]
fn syfco_refuses() {
    let definitions = "d = r[0];\nm(p) = p ~ X _ : a otherwise : b;\nw(p) = p : a otherwise : b;";
    check(
        Code::SyfcoDiffers,
        &file(definitions, "a&&!b;\nX!a;\nG [1:2] a;\n2 GEQ 1;\na&&b; !(a); X(a); X[1]!a; !!a"),
        expect![[r#"
            d = r[0];
                ^ syfco-differs: SyFCo refuses a bus that is named in a definition; pass it as an argument
            m(p) = p ~ X _ : a otherwise : b;
                     ^ syfco-differs: SyFCo refuses most pattern matches, or crashes on them
            w(p) = p : a otherwise : b;
                   ^ syfco-differs: SyFCo crashes on a name or call as a guard
            a&&!b;
             ^^^ syfco-differs: SyFCo refuses `&&!` without a space between
            fix: a&& !b;
            X!a;
            ^^ syfco-differs: SyFCo refuses `X!` without a space between
            fix: X !a;
            G [1:2] a;
            ^^^ syfco-differs: SyFCo refuses a space between `G` and `[`
            fix: G[1:2] a;
            2 GEQ 1;
              ^^^ syfco-differs: SyFCo refuses `GEQ`
            fix: 2 >= 1;
        "#]],
    );
}

#[test]
fn the_file_as_a_whole() {
    check(
        Code::EmptySpecification,
        &file("", "&&[0 <= i < 0] a"),
        expect![[r#"
        MAIN {
        ^^^^ empty-specification: nothing is required of the system, so every system is correct: PRESET, ASSERT and GUARANTEE are missing or expand to `true`
    "#]],
    );
    check(
        Code::EmptySpecification,
        &file("", "a").replace("x; y; g[n];", "g[0];"),
        expect![[r#"
        MAIN {
        ^^^^ empty-specification: there are no outputs, so the system has nothing to control
    "#]],
    );
    check(
        Code::TextAfterMain,
        &file("", "a } } ASSERT { b"),
        expect![[r#"
        a } } ASSERT { b
              ^^^^^^^^^^ text-after-main: the text after MAIN is ignored, and this section with it. Is there a `}` too many above?
    "#]],
    );
    check(
        Code::StrongNextWithoutFinite,
        &file("", "X[!]a && F[1:2!] b"),
        expect![[r#"
        X[!]a && F[1:2!] b
         ^^^ strong-next-without-finite: `!` has no effect here: strong steps differ from plain ones only with `Finite` in SEMANTICS
        fix: X a && F[1:2!] b
        X[!]a && F[1:2!] b
                  ^^^^^^ strong-next-without-finite: `!` has no effect here: strong steps differ from plain ones only with `Finite` in SEMANTICS
        fix: X[!]a && F[1:2] b
    "#]],
    );
}

#[test]
fn comments_silence_warnings() {
    let count = |text: &str| {
        analyse(text)
            .diagnostics()
            .iter()
            .filter(|found| found.code == Code::SurprisingPrecedence)
            .count()
    };
    let allow = "// tlsf: allow(unused-name, surprising-precedence)";
    let three = file("", "a -> b U c;\nb -> b U c;\nc -> b U c;");
    assert_eq!(count(&three), 3);
    assert_eq!(count(&three.replace("b ->", &format!("{allow}\nb ->"))), 2);
    assert_eq!(count(&three.replace("b -> b U c;", &format!("b -> b U c; {allow}"))), 2);
    assert_eq!(count(&three.replace("b ->", "b -> /* tlsf: allow(shadowed-name) */")), 3);
    assert_eq!(count(&three.replace("GUARANTEE", &format!("{allow}\nGUARANTEE"))), 0);
    assert_eq!(count(&format!("{allow}\n\n{three}")), 0);
}

#[test]
fn many_of_one_kind_are_folded() {
    let found: Vec<_> = analyse(&file("", &"a -> b U c;".repeat(300)))
        .diagnostics()
        .into_iter()
        .filter(|found| found.code == Code::SurprisingPrecedence)
        .collect();
    assert_eq!(found.len(), 10);
    assert!(found[9].message.ends_with("(290 later warnings of this kind not shown)"));
}
