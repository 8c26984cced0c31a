use expect_test::{Expect, expect};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::*;

const INFO: &str = "INFO { TITLE: \"t\" DESCRIPTION: \"d\" SEMANTICS: Mealy TARGET: Mealy }\n";

fn parse(text: &str) -> Parse {
    let parse = Parse::new(text, DEFAULT_MAX_DEPTH);
    assert_eq!(parse.tree().root().text(), text);
    parse
}

fn in_section(section: Section, items: &str) -> String {
    let body = format!("{} {{ {items} }}", section.keyword());
    if section.in_global() {
        format!("{INFO}GLOBAL {{ {body} }} MAIN {{}}")
    } else {
        format!("{INFO}MAIN {{ {body} }}")
    }
}

fn check_trees(section: Section, items: &str, expected: Expect) {
    let parse = parse(&in_section(section, items));
    assert_eq!(parse.errors(), []);
    let items = parse.file().sections().flat_map(|section| section.items());
    expected.assert_eq(&items.map(|item| format!("{:?}\n", item.node())).collect::<String>());
}

/// Each text has one error, and its fix, if it has one, leaves none.
fn check_mistakes(texts: impl IntoIterator<Item = String>, expected: Expect) {
    let mut report = String::new();
    for text in texts {
        let found = parse(&text);
        let [error] = found.errors() else {
            panic!("{text}\nhas the errors {:#?}", found.errors())
        };
        report += &format!("«{}» {}\n", &text[error.range], error.message);
        if let Some(fix) = &error.fix {
            let fixed = Edit::apply_all(std::slice::from_ref(fix), &text);
            assert_eq!(parse(&fixed).errors(), [], "after the fix: {fixed}");
        }
    }
    expected.assert_eq(&report);
}

#[test]
fn every_spelling_of_the_table_parses_as_its_operator() {
    for &op in Op::ALL {
        for spelling in op.info().spellings {
            let text = match op.fixity() {
                Fixity::Prefix if format!("{op:?}").starts_with("Big") => {
                    format!("{spelling}[i IN s] a")
                }
                Fixity::Prefix => format!("{spelling} a"),
                _ => format!("a {spelling} b"),
            };
            let parse = parse(&in_section(Section::Guarantee, &text));
            assert_eq!(parse.errors(), [], "{text}");
            assert!(
                parse.tree().root().tokens().any(|token| token.kind() == SyntaxKind::Operator(op)),
                "{text}"
            );
        }
    }
}

#[test]
fn precedence_is_the_papers() {
    check_trees(
        Section::Guarantee,
        "a -> b U c; a && b && c || d; 8 / 2 * 2; !p == V; &&[0 <= i < n] r[i] -> x; a&&!b->X!c; Y a S O b T c; G[1:2!] X[!] a; |s| + MAX t",
        expect![[r#"
            FormulaItem<Chain<Chain<a -> b> U c> ;>
            FormulaItem<Chain<Chain<a && b && c> || d> ;>
            FormulaItem<Chain<8 / Chain<2 * 2>> ;>
            FormulaItem<Prefix<! Chain<p == V>> ;>
            FormulaItem<Chain<Big<&& Binders<[ Chain<0 <= i < n> ]> Index<r [ i ]>> -> x> ;>
            FormulaItem<Chain<Chain<a && Prefix<! b>> -> Prefix<X Prefix<! c>>> ;>
            FormulaItem<Chain<Chain<Prefix<Y a> S Prefix<O b>> T c> ;>
            FormulaItem<Prefix<G Steps<[ 1 : 2 ! ]> Prefix<X Steps<[ ! ]> a>> ;>
            FormulaItem<Chain<Size<| s |> + Prefix<MAX t>>>
        "#]],
    );
}

#[test]
fn clauses_need_no_separator() {
    check_trees(
        Section::Definitions,
        "f(k) = k == 0 : a\n (k == 1) : g\n (k) |k| > 2 : b &&[i IN k] p(i) : c otherwise : d; enum E = A: 1*, 00 B: 01",
        expect![[r#"
            Definition<f Arguments<( k )> = Clause<Chain<k == 0> : a> Clause<Paren<( Chain<k == 1> )> : Call<g ( k )>> Clause<Chain<Size<| k |> > 2> : b> Clause<Big<&& Binders<[ Chain<i IN k> ]> Call<p ( i )>> : c> Clause<otherwise : d> ;>
            Enum<enum E = Variant<A : 1* , 00> Variant<B : 01>>
        "#]],
    );
}

#[test]
fn a_declared_past_letter_is_a_name_in_the_whole_file() {
    check_trees(
        Section::Definitions,
        "d = H[0] && Y a && O (b); H = r; f(O) = O",
        expect![[r#"
        Definition<d = Clause<Chain<Index<H [ 0 ]> && Prefix<Y a> && Call<O ( b )>>> ;>
        Definition<H = Clause<r> ;>
        Definition<f Arguments<( O )> = Clause<O>>
    "#]],
    );
}

#[test]
fn mistakes_in_formulas() {
    let formulas = [
        "a & b",
        "a | b",
        "a ∧ b",
        "¬a",
        "~a",
        "a => b",
        "[]a",
        "a && [] b",
        "<>a",
        "□a",
        "a \\land b",
        "a and b",
        "a V b",
        "not a",
        "GF a",
        "GF !a",
        "g a",
        "a ^ b",
        "(a xor b)",
        "G a\n G b",
        "G a\n &&[i IN s] b",
        "a b",
        "a, b",
        "G (a -> b; G c",
        "a)",
        "(a &&)",
        "a &&\n",
        "r[]",
        "p = V",
        "&&[i IN {0..2}] r[i]",
        "&&[i IN {0, 1] r[i]",
        "&&[] a",
        "F[1..2] a",
        "F[2] a",
        "X[1:2] a",
        "X[-1] a",
        "a\u{a0}&& b",
        "café",
        "a; # note\n",
        "a /* b",
        "otherwise",
        "U a",
        "WX a",
        "N !a",
        "g xor a",
        "r[0]' && a",
        "r[0..n-1]",
    ];
    check_mistakes(
        formulas.map(|formula| in_section(Section::Guarantee, formula)),
        expect![[r#"
            «&» TLSF writes `&&`, not `&`
            «|» TLSF writes `||`, not `|`
            «∧» TLSF writes `&&`, not `∧`
            «¬» TLSF writes `!`, not `¬`
            «~» TLSF writes `!`, not `~`
            «=>» TLSF writes `->`, not `=>`
            «[]» TLSF writes `G`, not `[]`
            «[]» TLSF writes `G`, not `[]`
            «<>» TLSF writes `F`, not `<>`
            «□» TLSF writes `G`, not `□`
            «\land» TLSF writes `&&`, not `\land`
            «and» TLSF writes `&&`, not `and`
            «V» TLSF writes `R`, not `V`
            «not» TLSF writes `!`, not `not`
            «GF» TLSF writes `G F`, not `GF`
            «GF» TLSF writes `G F`, not `GF`
            «g» TLSF writes `G`, not `g`
            «^» TLSF has no exclusive or: write `!(a <-> b)`
            «xor» TLSF has no exclusive or: write `!(a <-> b)`
            «a» `;` is missing after `a`
            «a» `;` is missing after `a`
            «b» expected an operator or `;`, found `b`
            «,» items are separated by `;`, not `,`
            «(» this `(` is never closed: `)` is missing
            «)» this `)` closes nothing
            «)» expected an expression, found `)`
            «&&» expected an expression after `&&`
            «]» expected an expression, found `]`
            «=» TLSF writes `==`, not `=`
            «..» a range names its first two elements and its last, as in `{0, 1 .. n}`
            «]» expected `,` or `}`, found `]`
            «&&» expected a formula, found `&&`
            «..» TLSF writes `:`, not `..`
            «]» expected `:` and the last step, as in `F[1:3]`, found `]`
            «:» `X` takes one number of steps, as in `X[2]`
            «-» TLSF has no negative literals: subtract from 0, as in `0 - 1`
            « » U+00A0 looks like a space but is none: type a space
            «é» a name may hold only ASCII letters, digits, `_`, `@` and `'`, not `é`
            «#» a comment starts with `//`
            «/*» this comment is never closed with `*/`
            «otherwise» `otherwise` can only be the guard of a clause
            «U» expected a formula, found `U`
            «WX» TLSF writes `X`, not `WX`; on finite traces, `X` is the weak next and `X[!]` the strong one
            «N» TLSF writes `X`, not `N`; on finite traces, `X` is the weak next and `X[!]` the strong one
            «xor» TLSF has no exclusive or: write `!(a <-> b)`
            «'» TLSF has no `'` for the next step: write `X` before the formula, as in `X r[0]`
            «0..n-1» an index is one number; for all of these signals, write `&&[0 <= i <= n-1] r[i]`, and `||` for any
        "#]],
    );
}

#[test]
fn mistakes_in_declarations() {
    let definitions = [
        "f(k) = k\n g(k) = k",
        "p = 1\n q = 2",
        "p = a b",
        "f(k) = k = 0 : a otherwise : b",
        "f(k) = k > 0 : a\n k = 0 : b",
        "f(k) = otherwise a",
        "f(k) = GF k",
        "f(k,) = k",
        "p := 1",
        "p == 1",
        "p = ",
        "enum E = A: 0, B: 1",
        "enum E = A: 2",
        "enum E = A: 0\n p = 1",
        "Enum E = A: 0",
        "enum E = A, B;",
        "enum E { A, B, C, D, K }",
        "enum E = {A | B | C};",
    ];
    let signals = [
        "a, b",
        "a\n b\n c;",
        "r[2]\n b;",
        "X;",
        "r[2;",
        "1a",
        "m : M;",
        "a: bool",
        "r[0..n-1]",
        "r[7:0]",
        "r[1 .. n]",
        "r[0..n]",
    ];
    let texts = definitions.map(|text| in_section(Section::Definitions, text)).into_iter();
    check_mistakes(
        texts.chain(signals.map(|text| in_section(Section::Inputs, text))),
        expect![[r#"
            «k» `;` is missing after `k`
            «1» `;` is missing after `1`
            «b» expected an operator or `;`, found `b`
            «=» TLSF writes `==`, not `=`
            «=» TLSF writes `==`, not `=`
            «otherwise» `:` is missing after `otherwise`
            «GF» TLSF writes `G F`, not `GF`
            «)» expected the name of an argument, found `)`
            «:=» TLSF writes `=`, not `:=`
            «==» TLSF writes `=`, not `==`
            «=» expected an expression after `=`
            «,» no `,` stands between the values of an enum
            «2» a pattern holds only `0`, `1` and `*`
            «0» `;` is missing after `0`
            «Enum» TLSF writes `enum`, not `Enum`
            «= A, B» each value of an enum needs its bits, as in `enum E = A: 0 B: 1;`
            «{ A, B, C, D, K }» each value of an enum needs its bits, as in `enum E = A: 000 B: 001 C: 010 D: 011 …;`
            «= {A | B | C}» each value of an enum needs its bits, as in `enum E = A: 00 B: 01 C: 10;`
            «,» items are separated by `;`, not `,`
            «a» `;` is missing after `a`
            «]» `;` is missing after `]`
            «X» `X` is reserved and cannot be a name
            «[» this `[` is never closed: `]` is missing
            «1» expected the name of a signal, found `1`
            «m : M» the enum stands before the name of its bus: write `M m;`
            «a: bool» a signal is boolean without a type: write `a;`
            «0..n-1» a bus is declared with its width, and its signals count from 0: write `r[n]`
            «7:0» a bus is declared with its width, and its signals count from 0: write `r[8]`
            «1 .. n» a bus is declared with its width, and its signals count from 0: write `r[n]`
            «0..n» a bus is declared with its width, and its signals count from 0: write `r[n + 1]`
        "#]],
    );
}

#[test]
fn mistakes_in_the_outline() {
    let mains = [
        "MAIN { INPTUS { a; } }",
        "MAIN { inputs { a; } }",
        "Main { }",
        "MAIN { INPUTS { a; OUTPUTS { b; } }",
        "MAIN { INPUTS { a; }",
        "MAIN { INPUTS { a;",
        "MAIN { INPUTS a; } }",
        "MAIN { INPUTS { a; }; }",
        "MAIN { SIGNALS { a; } ASSUME { a; } }",
        "MAIN { PARAMETERS { n = 1; } }",
        "GLOBAL { DEFINITIONS { } MAIN { }",
        "PARAMETERS { n = 1; } MAIN { }",
        "",
    ];
    let infos = [
        "TITLE: \"t\n DESCRIPTION: \"d\"",
        "TITLE: t u\n TARGET: Mealy",
        "TITLE \"t\"",
        "TITEL: \"t\"",
        "AUTHOR: \"a\" TITLE: \"t\"",
        "TITLE: “t”",
        "TITLE: \"t\", TARGET: Mealy",
        "TAGS: a,",
    ];
    let texts = mains.into_iter().map(|main| format!("{INFO}{main}"));
    check_mistakes(
        texts
            .chain(infos.map(|fields| format!("INFO {{ {fields} }} MAIN {{}}")))
            .chain([String::new()]),
        expect![[r#"
            «INPTUS» unknown keyword `INPTUS`; did you mean `INPUTS`?
            «inputs» unknown keyword `inputs`; did you mean `INPUTS`?
            «Main» unknown keyword `Main`; did you mean `MAIN`?
            «;» `}` is missing: INPUTS is never closed
            «}» `}` is missing: MAIN is never closed
            «;» `}` is missing: INPUTS is never closed
            «INPUTS» `{` is missing after `INPUTS`
            «;» no `;` follows a section
            «SIGNALS» expected a section such as `INPUTS` or `GUARANTEE`, found `SIGNALS`
            «PARAMETERS» PARAMETERS belongs in GLOBAL, not in MAIN
            «}» `}` is missing: GLOBAL is never closed
            «PARAMETERS» `PARAMETERS` belongs inside `GLOBAL { ... }`
            «}» expected `MAIN { ... }` after `}`
            «"t» this string lacks its closing `"`
            «t» expected a string in double quotes, found `t`
            «TITLE» `:` is missing after `TITLE`
            «TITEL» unknown keyword `TITEL`; did you mean `TITLE`?
            «AUTHOR» expected TITLE, DESCRIPTION, SEMANTICS, TARGET or TAGS, found `AUTHOR`
            «“t”» a string stands in plain quotes: `"`
            «,» unexpected `,` after the value of TITLE
            «,» expected a tag after `,`
            «» expected `INFO { ... }` and `MAIN { ... }`, found the end of the text
        "#]],
    );
}

#[test]
fn text_after_main_is_one_token() {
    let parse = parse(&format!("{INFO}MAIN {{}} // note\n # \" /* INFO {{"));
    assert_eq!(parse.errors(), []);
    assert_eq!(parse.file().trailer().unwrap().text(), "# \" /* INFO {");
}

#[test]
fn nothing_in_scenarios_reaches_the_rest_of_the_file() {
    for scenarios in [
        "ALLOW { a && ; }",
        "GUARANTEE { false; } INPUTS { S; } FORBID { a }",
        "COVER { &&[0 <= S < 2] a; }",
        "ALLOW { /* open",
        "ALLOW { a; } MAIN { ASSERT { false } }",
    ] {
        let parse =
            parse(&format!("{INFO}MAIN {{ ASSERT {{ a S b }} }} SCENARIOS {{ {scenarios} }}"));
        assert_eq!(parse.errors_by_part().0, [], "{scenarios}");
        assert!(!parse.skipped_text(), "{scenarios}");
        let sections = parse.file().sections().filter(|node| !node.section().is_scenario());
        assert_eq!(sections.count(), 1, "{scenarios}");
    }
}

#[test]
fn the_words_of_scenarios_are_names_elsewhere() {
    let definitions = "f(k) = k > 0 : COVER {1} == {k} : SCENARIOS {2} == {k} : ALLOW;";
    let main = "MAIN { INPUTS { ALLOW; COVER; SCENARIOS; } } SCENARIOS { ALLOW { \"t\": ALLOW } }";
    let parse = parse(&format!("{INFO}GLOBAL {{ DEFINITIONS {{ {definitions} }} }} {main}"));
    assert_eq!(parse.errors(), []);
    assert!(parse.file().trailer().is_none());
}

#[test]
fn deep_trees_are_built_compared_and_dropped() {
    let nested = |depth| {
        in_section(Section::Guarantee, &format!("{}a{}", "(!".repeat(depth), ")".repeat(depth)))
    };
    let deep = parse(&nested(40_000));
    assert_eq!(deep.errors(), []);
    assert!(deep == parse(&nested(40_000)));
    let too_deep = parse(&nested(60_000));
    assert!(matches!(too_deep.errors(), [error] if error.kind == SyntaxErrorKind::TooDeep));
}

const SAMPLE: &str = "INFO { TITLE: \"t\"\n DESCRIPTION: \"d\"\n SEMANTICS: Mealy TARGET: Mealy }
GLOBAL { PARAMETERS { n = 2; m = n + 1 } DEFINITIONS { enum E = A: 0* B: 11; /* c */
f(k) = k == 0 : a\n (k > 1) : Y b otherwise : f(k - 1); s = {0, 1 .. n}; } }
MAIN { INPUTS { a; r[n]; E p; } OUTPUTS { b } // d
ASSUME { G F a;; a S b; } GUARANTEE { &&[0 <= i < n] (r[i] -> X[2] b); |s| > 1; f(2) } }";

fn fragment() -> impl Strategy<Value = String> {
    let pieces = [
        "",
        " ",
        "\n",
        ";",
        "{",
        "}",
        "(",
        ")",
        "[",
        "]",
        "|",
        ":",
        ",",
        "=",
        "\"",
        "/*",
        "*/",
        "//",
        "a",
        "Y",
        "S",
        "O",
        "G ",
        "GF ",
        "&&",
        "&",
        "∧",
        "!",
        "1",
        "*",
        "..",
        " IN ",
        "enum ",
        "otherwise",
        "ASSUME",
        "MAIN",
        "INPUTS {",
        "TITLE:",
        "#",
        "é",
        "<",
        "f(k) = ",
    ];
    prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..4)
        .prop_map(|pieces| pieces.concat())
}

/// The trees and errors of `text` early and late in a file: what recurs is looked for only after
/// the first few thousand bytes.
fn without_and_with_reuse(
    text: &str,
    parse: impl Fn(&str) -> Parse,
) -> [impl PartialEq + std::fmt::Debug; 2] {
    [0, 8000].map(|shift: u32| {
        let parse = parse(&(" ".repeat(shift as usize) + text));
        let sections = parse.file().sections().map(|section| parse.tree().subtree(section.0));
        let errors = parse.errors().iter().map(|error| {
            let fix = error.fix.as_ref().map(|fix| fix.range - crate::TextSize::new(shift));
            (error.range - crate::TextSize::new(shift), error.message.clone(), fix)
        });
        (format!("{:?}", parse.tree()), sections.collect::<Vec<_>>(), errors.collect::<Vec<_>>())
    })
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_text_round_trips(noise in ".*", pieces in prop::collection::vec(fragment(), 0..20)) {
        parse(&noise);
        parse(&pieces.concat());
        parse(&in_section(Section::Definitions, &pieces.concat()));
    }

    #[test]
    fn a_repeated_group_parses_as_if_it_were_new(
        inner in prop::collection::vec(fragment(), 2),
        between in prop::collection::vec(fragment(), 3),
        section in prop::sample::select(vec![Section::Definitions, Section::Guarantee]),
    ) {
        let group = format!("(first && {}(second || third || fourth{}) && !fifth)", inner[0], inner[1]);
        let items: String = between.iter().map(|text| format!("x = {group} -> {text}{group};")).collect();
        let text = in_section(section, &items);
        let [early, late] = without_and_with_reuse(&text, parse);
        prop_assert_eq!(early, late);
    }

    #[test]
    fn reparsing_equals_parsing(edits in prop::collection::vec((0..400usize, 0..5usize, fragment()), 1..8)) {
        let mut text = SAMPLE.to_owned();
        let mut current = parse(&text);
        for (start, length, inserted) in edits {
            let (start, end) = (text.floor_char_boundary(start), text.floor_char_boundary(start + length));
            text.replace_range(start..end, &inserted);
            current = current.edited(&text, TextRange::new((start as u32).into(), (end as u32).into()));
            prop_assert_eq!(&current, &parse(&text), "{}", text);
        }
    }
}

#[test]
fn an_edit_in_an_item_keeps_the_other_items() {
    let old = parse(SAMPLE);
    for (place, inserted) in
        [("G F a", "X "), ("f(2) }", "a && "), ("|s| > 1", "G a\n"), ("r[n]", "c; ")]
    {
        let offset = SAMPLE.find(place).unwrap();
        let text = format!("{}{inserted}{}", &SAMPLE[..offset], &SAMPLE[offset..]);
        let new = old.reparse_items(&text, TextRange::empty((offset as u32).into())).expect(place);
        let items = |parse: &Parse| {
            parse
                .file()
                .sections()
                .flat_map(|section| section.items())
                .map(|item| item.node().identity())
                .collect::<Vec<_>>()
        };
        assert_eq!(
            items(&old).iter().filter(|item| !items(&new).contains(item)).count(),
            1,
            "{place}"
        );
    }
}

#[test]
fn many_stray_quotes_each_make_a_short_string() {
    let strings = |text: &str| -> Vec<String> {
        let parse = Parse::new(text, DEFAULT_MAX_DEPTH);
        let found = parse.tree().root().tokens().filter(|it| it.kind() == SyntaxKind::String);
        found.map(|string| string.text().to_owned()).collect()
    };
    assert_eq!(strings("\\\"a\nb\"c\nd\" “e\nf”g”"), ["\"a", "\"c\nd\"", "“e", "”g”"]);
    assert_eq!(strings(&"\\\"\n".repeat(200_000)).len(), 200_000);
    assert_eq!(strings(&"“”".repeat(200_000)).len(), 200_000);
}
