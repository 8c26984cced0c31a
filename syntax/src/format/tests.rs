use expect_test::{Expect, expect};

use super::{Options, format, reads_the_same};
use crate::{DEFAULT_MAX_DEPTH, Parse};

/// Formats, and checks that formatting again changes nothing.
fn formatted(text: &str, options: &Options) -> String {
    let run = |text: &str| {
        let parse = Parse::new(text, DEFAULT_MAX_DEPTH);
        assert_eq!(parse.errors(), []);
        format(&parse, text, options).expect("the result reads the same")
    };
    let once = run(text);
    assert!(run(&once) == once, "a second run changes\n{once}");
    once
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&formatted(text, &Options { width: 60, ..Options::default() }));
}

fn check_formulas(formulas: &str, expected: Expect) {
    check(&format!("MAIN {{ ASSERT {{\n{formulas}\n}} }}"), expected);
}

fn check_definitions(definitions: &str, expected: Expect) {
    check(&format!("GLOBAL {{ DEFINITIONS {{\n{definitions}\n}} }} MAIN {{}}"), expected);
}

#[test]
fn blocks_sections_and_fields() {
    check(
        "\n\nINFO\n{TITLE:\"t\" DESCRIPTION : \"a\n  b\" SEMANTICS:Mealy , Strict TARGET:Mealy ;TAGS:a,\"b\"}\
         GLOBAL{PARAMETERS{n=2}}\n\n\nMAIN{\n\nINPUTS{\na ;;r [ n+1 ];\n\n\nE  e}OUTPUTS{\n}\n\n}  ",
        expect![[r#"
            INFO {
              TITLE:       "t"
              DESCRIPTION: "a
              b"
              SEMANTICS:   Mealy,Strict
              TARGET:      Mealy;
              TAGS:        a, "b"
            }

            GLOBAL {
              PARAMETERS {
                n = 2
              }
            }

            MAIN {
              INPUTS {
                a;;
                r[n + 1];

                E e
              }

              OUTPUTS {}
            }
        "#]],
    );
}

#[test]
fn signals_keep_their_one_line() {
    check(
        "MAIN {\nINPUTS  {a;b;}\nOUTPUTS { c }\nASSERT { a; b; }\n}",
        expect![[r#"
        MAIN {
          INPUTS { a; b; }
          OUTPUTS { c }

          ASSERT {
            a;
            b;
          }
        }
    "#]],
    );
}

#[test]
fn spaces_suit_syfco() {
    check_formulas(
        "a&&!b->X!a;G(F(! ! a));NOT a OR f( a,b );X [ ! ]a;F [1 : 2 !]a;G[0:n-1]a;X[(n)]a;\
         && [ 0<=i<MIN{1,2} ]r[i%2];||[(0)<i<|{0,1..3}|]a;r[| |s| |];r[SIZEOF(r)];\
         r[(+[0<i<3]i)%2]",
        expect![[r#"
            MAIN {
              ASSERT {
                a && !b -> X !a;
                G (F (!!a));
                NOT a OR f(a, b);
                X[!] a;
                F[1:2!] a;
                G[0 : n - 1] a;
                X[ (n) ] a;
                &&[0 <= i < MIN {1, 2}] r[i % 2];
                ||[ (0) < i < |{0, 1 .. 3}| ] a;
                r[| |s| |];
                r[SIZEOF (r)];
                r[( +[0 < i < 3] i ) % 2]
              }
            }
        "#]],
    );
}

#[test]
fn guards_are_aligned() {
    check_definitions(
        "f(k)=k<=0:1 k==10&&k>1:a\n(k>2):\nb otherwise:2;\n\
         g(k)=k==1000000000||k==2000000000||k==3000000000:a k<1:b c;\nh()=1;c=\n2;",
        expect![[r#"
            GLOBAL {
              DEFINITIONS {
                f(k) =
                  k <= 0           : 1
                  k == 10 && k > 1 : a
                  (k > 2)          :
                    b
                  otherwise        : 2;
                g(k) =
                  k == 1000000000 ||
                  k == 2000000000 ||
                  k == 3000000000 :
                    a
                  k < 1 : b
                  c;
                h() = 1;
                c =
                  2;
              }
            }

            MAIN {}
        "#]],
    );
}

#[test]
fn enums_are_a_table_unless_written_on_a_line_that_fits() {
    check_definitions(
        "enum A=P:0 Q:1;enum B=LEFT:00\nUP:01,1*;\
         enum Long=NORTH:000 EAST:001 SOUTH:010 WEST:011 NOWHERE:1**;",
        expect![[r#"
            GLOBAL {
              DEFINITIONS {
                enum A = P: 0  Q: 1;
                enum B =
                  LEFT: 00
                  UP:   01, 1*;
                enum Long =
                  NORTH:   000
                  EAST:    001
                  SOUTH:   010
                  WEST:    011
                  NOWHERE: 1**;
              }
            }

            MAIN {}
        "#]],
    );
}

#[test]
fn the_loosest_operator_wraps_first() {
    check_formulas(
        "G (request_one && request_two -> F (grant_one || X (grant_two && grant_three) || idle U busy_again));\
         &&[0 <= i < n] &&[0 <= j < n] (request[i] && request[j] -> grant[i + j]);\
         responds(request_one && request_two, grant_one || grant_two);\
         a01 || a02 || a03 || a04 || a05 || a06 || a07 || !a08 || a09 || a10 || r[11];",
        expect![[r#"
            MAIN {
              ASSERT {
                G (request_one && request_two ->
                     F (grant_one ||
                        X (grant_two && grant_three) ||
                        idle U
                          busy_again));
                &&[0 <= i < n] &&[0 <= j < n]
                  (request[i] && request[j] -> grant[i + j]);
                responds(request_one && request_two,
                         grant_one || grant_two);
                a01 || a02 || a03 || a04 || a05 || a06 || a07 || !a08 ||
                  a09 || a10 || r[11];
              }
            }
        "#]],
    );
}

#[test]
fn line_breaks_of_the_author_stay() {
    check_formulas(
        "a ->\nb;\na\n&& b && c\n&& d;\n&&[i IN s] (\na &&\n\nb);\nG (a ||\nb\n);\n\
         ||[i IN s]\na\n-> b;\nf(a\n, b) && r[\n1]\n;\n\
         first_operand\n|| X second_operand_that_is_long || X third_operand_that_is_long;",
        expect![[r#"
            MAIN {
              ASSERT {
                a ->
                  b;
                a
                  && b && c
                  && d;
                &&[i IN s] (
                  a &&

                  b
                );
                G (a ||
                   b
                  );
                ||[i IN s]
                    a
                  -> b;
                f(a,
                  b) && r[1];
                first_operand
                  || X second_operand_that_is_long
                  || X third_operand_that_is_long;
              }
            }
        "#]],
    );
}

#[test]
fn comments_keep_their_place() {
    check(
        "// top\n\n/* about */ MAIN { // main\n\n// inputs\nINPUTS {\na; // one  \nlonger;// two\n       // more\n\
         // above\nb;\n\n// apart\n\n\nc; /* c */ d;\n\t/* first\n\t * second\n\t */\ne\n// last\n\n} // done\n\
         // formulas\nASSERT { a /* in */ && // why\nb ||\n// next\n(c // end\n) ;} ASSUME { /* none */ } }",
        expect![[r#"
            // top

            /* about */ MAIN { // main
              // inputs
              INPUTS {
                a;      // one
                longer; // two
                        // more
                // above
                b;

                // apart

                c; /* c */
                d;
                /* first
                 * second
                 */
                e
                // last
              } // done

              // formulas
              ASSERT {
                a /* in */ && // why
                  b ||
                  // next
                  (c // end
                  );
              }

              ASSUME { /* none */
              }
            }
        "#]],
    );
}

#[test]
fn what_follows_main_is_untouched() {
    let rest = "  \n\n\n//#!SYNTCOMP \n//STATUS : realizable\n//#.\nMAIN{ a&&b \"";
    assert_eq!(
        formatted(&format!("MAIN{{}}{rest}"), &Options::default()),
        format!("MAIN {{}}{rest}")
    );
}

#[test]
fn tabs_indent_and_spaces_align() {
    let tabs = Options { indent: "\t".into(), ..Options::default() };
    assert_eq!(
        formatted("MAIN{ASSERT{c->\nG(a&&\nb)}}", &tabs),
        "MAIN {\n\tASSERT {\n\t\tc ->\n\t\t\tG (a &&\n\t\t\t   b)\n\t}\n}\n"
    );
}

#[test]
fn line_ends_and_a_byte_order_mark_stay() {
    for end in ["\n", "\r\n", "\r"] {
        let text = "\u{feff}MAIN{ // c\nASSERT{\n/* a\n b */\nx;\n\ny}}".replace('\n', end);
        let expected =
            "\u{feff}MAIN { // c\n  ASSERT {\n    /* a\n     b */\n    x;\n\n    y\n  }\n}\n";
        assert_eq!(formatted(&text, &Options::default()), expected.replace('\n', end));
    }
}

#[test]
fn a_syntax_error_prevents_formatting() {
    let text = "MAIN { ASSERT { a & b } }";
    assert_eq!(format(&Parse::new(text, DEFAULT_MAX_DEPTH), text, &Options::default()), None);
}

#[test]
fn the_guard_notices_another_reading() {
    let text = "GLOBAL { DEFINITIONS { f(k) = k > 0 : a\n(k < 1) : b; } } /* x y */ MAIN {}";
    let parse = Parse::new(text, DEFAULT_MAX_DEPTH);
    assert!(reads_the_same(&parse, &text.replace(' ', "  ")));
    for (old, new) in [("\n", " "), ("b;", "c;"), ("x y", "xy"), ("/* x y */", ""), ("{}", "{} z")]
    {
        assert!(!reads_the_same(&parse, &text.replace(old, new)), "{old:?} as {new:?}");
    }
}

#[test]
fn deep_nesting_gives_output_of_linear_size() {
    const DEPTH: usize = 5_000;
    for (before, after) in [("(a && ", ")"), ("(", " U a)"), ("f(\n", ")"), ("&&[i IN s]\n", "")] {
        let formula = format!("{}a{}", before.repeat(DEPTH), after.repeat(DEPTH));
        let output = formatted(&format!("MAIN {{ ASSERT {{ {formula} }} }}"), &Options::default());
        assert!(output.lines().all(|line| line.len() - line.trim_start().len() <= 60));
        assert!(output.len() < 130 * DEPTH, "{before}: {}", output.len());
    }
}

#[test]
fn numbers_and_arrays() {
    check(
        "MAIN { INPUTS {\nx:0 .. 7;y [n]:0..n-1;Mode  m [ 2 ];z : /* c */ 1..n\n} ASSERT { next( y [0] [1] )==bit(a) } }",
        expect![[r#"
            MAIN {
              INPUTS {
                x : 0..7;
                y[n] : 0 .. n - 1;
                Mode m[2];
                z : /* c */ 1..n
              }

              ASSERT {
                next(y[0][1]) == bit(a)
              }
            }
        "#]],
    );
}

#[test]
fn scenarios_are_laid_out_unless_they_have_an_error() {
    check(
        "MAIN {} SCENARIOS{ALLOW{\"short\" :F a;G b}FORBID{\"a title that leaves the formula no room\":F(alpha&&beta&&gamma);}} rest",
        expect![[r#"
            MAIN {}

            SCENARIOS {
              ALLOW {
                "short": F a;
                G b
              }

              FORBID {
                "a title that leaves the formula no room":
                  F (alpha && beta && gamma);
              }
            } rest"#]],
    );
    let text = "MAIN  {} SCENARIOS{ALLOW{a &&}}";
    let formatted = format(&Parse::new(text, DEFAULT_MAX_DEPTH), text, &Options::default());
    assert_eq!(formatted.unwrap(), "MAIN {} SCENARIOS{ALLOW{a &&}}");
}
