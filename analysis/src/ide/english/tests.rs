use expect_test::{Expect, expect};
use rustc_hash::FxHashMap;
use tlsf_solver::queries::comparison::{Relation, compare};
use tlsf_solver::{Allowance, Budget};
use tlsf_syntax::TextRange;

use crate::fixture::{analyse, file, with_cursor};

const PREFIXES: [&str; 17] = [
    "!",
    "X",
    "X[!]",
    "X[2]",
    "F",
    "F[1:2]",
    "F[!1:2]",
    "G",
    "G[1:2]",
    "G[!1:2]",
    "Y",
    "Y[2]",
    "O",
    "O[1:2]",
    "H",
    "H[1:2]",
    "||[0 <= i < 2]",
];
const INFIXES: [&str; 9] = ["&&", "||", "->", "<->", "U", "W", "R", "S", "T"];

fn in_section(semantics: &str, section: &str, items: &str) -> String {
    file("", items).replace("GUARANTEE", section).replacen("Mealy", semantics, 1)
}

fn readings(text: &str) -> Vec<Option<String>> {
    let analysis = analyse(text);
    let formulas = analysis.source.entries.iter().filter(|entry| entry.section.holds_formulas());
    formulas
        .map(|&entry| analysis.in_english(entry, TextRange::empty(entry.range.start())))
        .collect()
}

fn check(semantics: &str, section: &str, items: &[&str], expected: Expect) {
    let read = readings(&in_section(semantics, section, &items.join(";\n")));
    let shown = |(item, reading): (_, Option<String>)| format!("{item}\n{}\n\n", reading.unwrap());
    expected.assert_eq(String::from_iter(items.iter().zip(read).map(shown)).trim_end());
}

fn at_cursor(text: &str) -> Option<String> {
    let (analysis, cursor) = with_cursor(text);
    analysis.in_english(analysis.source.entry_at(cursor.start())?, cursor)
}

#[test]
fn simple_items_are_one_sentence() {
    let items = [
        "&&[0 <= i < n] G (r[i] -> F g[i])",
        "G F !a",
        "F (a && !b)",
        "a -> x",
        "G (a || b -> X (x && y))",
        "G (x -> (x W b))",
        "G (a -> F[0:n - 1] x)",
        "G (a -> F (x && y))",
        "G (x <-> Y a)",
    ];
    check(
        "Mealy",
        "GUARANTEE",
        &items,
        expect![[r#"
            &&[0 <= i < n] G (r[i] -> F g[i])
            For every `i` with `0 <= i < n`, whenever `r[i]` holds, `g[i]` holds then or later.

            G F !a
            `a` is false again and again.

            F (a && !b)
            In some step, `a` and `!b` hold.

            a -> x
            At the start, if `a` holds, `x` holds.

            G (a || b -> X (x && y))
            Whenever `a` or `b` holds, `x` and `y` hold in the next step.

            G (x -> (x W b))
            Whenever `x` holds, `x` holds until `b` holds, or for ever.

            G (a -> F[0:n - 1] x)
            Whenever `a` holds, `x` holds at least once from `0` to `n - 1` steps later.

            G (a -> F (x && y))
            Whenever `a` holds, `x` and `y` hold together then or later.

            G (x <-> Y a)
            In every step, `x` holds if and only if `a` holds in the step before (there must be such a step)."#]],
    );
}

#[test]
fn the_section_and_the_semantics_are_read_too() {
    check(
        "Mealy",
        "ASSERT",
        &["a -> x", "!(x && y)", "||[i IN {0, 1}] g[i]"],
        expect![[r#"
        a -> x
        Whenever `a` holds, `x` holds.

        !(x && y)
        In every step, `x` and `y` do not both hold.

        ||[i IN {0, 1}] g[i]
        In every step, for some `i` with `i IN {0, 1}`, `g[i]` holds."#]],
    );
    check(
        "Mealy,Finite",
        "ASSERT",
        &["a -> X x", "a -> X[!] x", "F x"],
        expect![[r#"
        a -> X x
        Whenever `a` holds, `x` holds in the next step (or the trace ends too soon).

        a -> X[!] x
        Whenever `a` holds, `x` holds in the next step (the trace must last that long).

        F x
        In every step, `x` holds then or later."#]],
    );
}

#[test]
fn a_list_shows_the_grouping() {
    let items = [
        "a -> b U c",
        "a -> (b U c)",
        "a && b || X c",
        "G (a -> G (x || y))",
        "G F a -> G F x",
        "F x && G !y",
    ];
    check(
        "Mealy",
        "GUARANTEE",
        &items,
        expect![[r#"
            a -> b U c
            At the start, the first holds until the second holds, which must happen:
            - if `a` holds, `b` holds
            - `c` holds

            a -> (b U c)
            At the start, if `a` holds, `b` holds until `c` holds, which must happen.

            a && b || X c
            At least one of these holds:
            - at the start, `a` and `b` hold
            - at the start, `c` holds in the next step

            G (a -> G (x || y))
            Whenever `a` holds, this holds then and in every later step:
            - `x` or `y` holds

            G F a -> G F x
            At the start, if the first holds, the second holds:
            - `a` holds again and again
            - `x` holds again and again

            F x && G !y
            All of these hold:
            - in some step, `x` holds
            - in every step, `y` is false"#]],
    );
}

#[test]
fn a_definition_is_read_clause_by_clause() {
    let definition = |text| at_cursor(&file(text, "a"));
    let clause = definition("f(i) = i > 0 : $0f(i - 1) && F g[i] otherwise : true;");
    assert_eq!(
        clause.unwrap(),
        "All of these hold:\n- `f(i - 1)` holds\n- `g[i]` holds then or later"
    );
    assert_eq!(definition("f(i) = i > 0 $0&& i < 3 : F g[i] otherwise : true;"), None);
    assert_eq!(definition("k = $0n + 1;"), None);
}

#[test]
fn a_long_item_is_read_in_part_and_a_broken_one_not_at_all() {
    let wide = format!("{} G (a -> $0F x)", "X y && ".repeat(50_000));
    let reading = at_cursor(&file("", &wide)).unwrap();
    assert!(
        reading.starts_with("The item is too long") && reading.ends_with("`x` holds then or later"),
        "{reading}"
    );
    let deep = format!("{}$0X a", "X ".repeat(20_000));
    assert!(at_cursor(&file("", &deep)).unwrap().lines().count() <= super::MOST_LINES + 2);
    let long_name = "a".repeat(200);
    assert_eq!(at_cursor(&file("", &format!("$0G f({long_name}, {long_name}, b)"))), None);
    assert_eq!(at_cursor(&file("", "$0G (a -> )")), None);
}

/// The formulas that parentheses can make of these operators and names.
fn groupings(tokens: &[&str]) -> Vec<String> {
    let mut found = match tokens {
        [name] => vec![name.to_string()],
        [prefix, rest @ ..] if PREFIXES.contains(prefix) => {
            groupings(rest).iter().map(|operand| format!("({prefix} {operand})")).collect()
        }
        _ => Vec::new(),
    };
    for (at, infix) in tokens.iter().enumerate().filter(|(_, token)| INFIXES.contains(token)) {
        for left in groupings(&tokens[..at]) {
            found.extend(
                groupings(&tokens[at + 1..])
                    .iter()
                    .map(|right| format!("({left} {infix} {right})")),
            );
        }
    }
    found
}

/// Each operator beside each other one, and seeded longer rows of the common ones.
fn rows_of_tokens() -> Vec<Vec<&'static str>> {
    let mut rows = Vec::new();
    for prefix in PREFIXES {
        rows.extend(PREFIXES.map(|other| vec![prefix, other, "a"]));
        rows.extend(
            INFIXES
                .iter()
                .flat_map(|&infix| [vec![prefix, "a", infix, "b"], vec!["b", infix, prefix, "a"]]),
        );
    }
    for infix in INFIXES {
        rows.extend(INFIXES.map(|other| vec!["a", infix, "b", other, "c"]));
    }
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..250 {
        let mut row = Vec::new();
        for name in ["a", "b", "c", "x"].into_iter().take(random.usize(3..=4)) {
            row.extend(
                (0..random.usize(..=4) / 2).map(|_| ["!", "!", "X", "F", "G"][random.usize(..5)]),
            );
            row.extend([name, INFIXES[random.usize(..5)]]);
        }
        row.pop();
        rows.push(row);
    }
    rows
}

#[test]
fn formulas_of_different_meaning_never_read_the_same() {
    let mut formulas = Vec::from_iter(rows_of_tokens().iter().flat_map(|row| groupings(row)));
    formulas.sort();
    formulas.dedup();
    let budget = Budget::new(Allowance::of(std::time::Duration::MAX), &|| false);
    for semantics in ["Mealy", "Mealy,Finite"] {
        let meaning = |(section, formula)| {
            analyse(&in_section(semantics, section, formula)).comparand().unwrap()
        };
        let (mut first_with, mut compared) = (FxHashMap::default(), 0);
        for section in ["GUARANTEE", "ASSERT"] {
            let read = readings(&in_section(semantics, section, &formulas.join(";\n")));
            assert_eq!(read.len(), formulas.len());
            for (formula, reading) in formulas.iter().zip(read) {
                // The difference must not hang on a comma.
                let (words, item) =
                    (reading.unwrap().replace([',', ':', '`'], ""), (section, formula.as_str()));
                let first = *first_with.entry(words.clone()).or_insert(item);
                if first != item {
                    let relation = compare(&meaning(first), &meaning(item), &budget).relation;
                    assert_eq!(relation, Relation::Equivalent, "{first:?} and {item:?}: {words}");
                    compared += 1;
                }
            }
        }
        assert!(first_with.len() > 9_000 && compared > 100, "{} {compared}", first_with.len());
    }
}

#[test]
fn the_manual_has_these_words() {
    let manual = include_str!("../../../../docs/english.md");
    let rows = manual
        .lines()
        .filter_map(|row| row.strip_prefix("| `")?.strip_suffix(" |")?.split_once("` | "));
    let (items, shown): (Vec<_>, Vec<_>) =
        rows.map(|(item, words)| (item, Some(words.to_owned()))).unzip();
    assert!(items.len() > 10);
    assert_eq!(readings(&file("", &items.join(";"))), shown);
}
