//! Each definition is reached as an author would reach it, and compared with arithmetic.

use expect_test::expect;
use fastrand::Rng;
use tlsf_ltl::formula::{Atom, Binary};
use tlsf_ltl::specification::Specification;
use tlsf_ltl::trace::Trace;
use tlsf_syntax::format::{Options, format};
use tlsf_syntax::{Edit, TextSize};

use super::FUNCTIONS;
use crate::fixture::{INFO, analyse, with_cursor};
use crate::ide::code_actions::{ActionKind, CodeAction};
use crate::ide::completion::{Completion, CompletionKind, Trigger};
use crate::{Code, Overrides};

fn source(definitions: &str, guarantee: &str) -> String {
    let text = format!(
        "{INFO}GLOBAL {{ PARAMETERS {{ n = 1; v = 2; w = 2; }} {definitions} }}
        MAIN {{ INPUTS {{ y[w]; }} OUTPUTS {{ x[v]; }} GUARANTEE {{ {guarantee}; }} }}"
    );
    format(analyse(&text).parse(), &text, &Options::default()).unwrap()
}

/// The fixes of the first error, or else the refactorings at the hint `nonstandard`.
fn fixes(text: &str) -> Vec<CodeAction> {
    let analysis = analyse(text);
    let found = analysis.diagnostics();
    let (diagnostic, wanted) = match found.iter().find(|it| it.is_error()) {
        Some(error) => (error, ActionKind::QuickFix),
        None => {
            (found.iter().find(|it| it.code == Code::Nonstandard).unwrap(), ActionKind::Standardize)
        }
    };
    analysis.code_actions(diagnostic.range, &analysis.errors(), |kind| kind == wanted)
}

fn fixed(text: &str, choice: usize) -> String {
    let result = Edit::apply_all(&fixes(text)[choice].edits, text);
    assert_clean(&result);
    result
}

/// Without errors, and without warnings that come from the new text.
fn assert_clean(text: &str) {
    let analysis = analyse(text);
    let mut found = analysis.diagnostics();
    found.retain(|it| it.code != Code::EmptySpecification);
    found.retain(|it| it.code != Code::UnusedName || it.range.len() > TextSize::new(1));
    assert_eq!(found, [], "{text}");
    assert_eq!(format(analysis.parse(), text, &Options::default()).unwrap(), text);
}

fn completed(text: &str, label: &str, arguments: &str) -> String {
    let (analysis, cursor) = with_cursor(&text.replace("CURSOR", "$0"));
    let found = analysis.completions(cursor.start(), Trigger::Word, &());
    let is_paste = |item: &Completion| item.kind == CompletionKind::Template && item.label == label;
    let item = found.items.into_iter().find(is_paste).unwrap();
    let call = Edit::replace(found.range, format!("{label}({arguments})"));
    Edit::apply_all(&[item.other_edits, vec![call]].concat(), analysis.text())
}

fn instance(text: &str, n: i64, widths: [u32; 2]) -> Specification {
    let values = [("n", n), ("v", widths[0].into()), ("w", widths[1].into())];
    let overrides: Overrides =
        values.into_iter().map(|(name, value)| (name.into(), value)).collect();
    analyse(text).with_parameters(&overrides).unwrap().specification().unwrap()
}

/// Each step has the values of `x` and `y`.
fn holds(
    specification: &mut Specification,
    steps: &[[i128; 2]],
    loop_start: Option<usize>,
) -> bool {
    let Specification { arena, conjuncts, .. } = specification;
    let buses = ["x", "y"].map(|name| arena.symbol(name));
    let high = |values: &[i128; 2]| {
        let bits = (0..2).flat_map(|bus| (0..100).map(move |bit| (bus, bit)));
        let high = bits.filter(|&(bus, bit)| values[bus] >> bit & 1 == 1);
        high.map(|(bus, bit)| Atom::new(buses[bus], Some(bit))).collect()
    };
    let all = arena.fold(Binary::And, conjuncts.iter().map(|conjunct| conjunct.formula));
    Trace { steps: steps.iter().map(high).collect(), loop_start }.satisfies(arena, all)
}

/// The two sides, from `n` and the values of `x` and `y` now and next.
type Sides = fn(i128, [i128; 2], [i128; 2]) -> [i128; 2];

const FORMS: [(&str, Sides); 12] = [
    ("x # n", |n, [x, _], _| [x, n]),
    ("2 * n # x + 1", |n, [x, _], _| [2 * n, x + 1]),
    ("x # y", |_, [x, y], _| [x, y]),
    ("x # y + n", |n, [x, y], _| [x, y + n]),
    ("n # y - (x - 2)", |n, [x, y], _| [n, y - (x - 2)]),
    ("X x # n - 1", |n, _, [next, _]| [next, n - 1]),
    ("next(x) # x", |_, [x, _], [next, _]| [next, x]),
    ("next(x) # x + 1", |_, [x, _], [next, _]| [next, x + 1]),
    ("next(x) # y + n", |n, [_, y], [next, _]| [next, y + n]),
    ("y - n # next(x)", |n, [_, y], [next, _]| [y - n, next]),
    ("next(x) # next(y)", |_, _, [x, y]| [x, y]),
    ("X (x # y)", |_, _, [x, y]| [x, y]),
];

#[test]
fn each_comparison_agrees_with_arithmetic() {
    use std::cmp::Ordering::{Equal, Greater, Less};
    let signs = [
        ("==", &[Equal][..]),
        ("!=", &[Less, Greater]),
        ("<", &[Less]),
        ("<=", &[Less, Equal]),
        (">", &[Greater]),
        (">=", &[Greater, Equal]),
    ];
    let (mut random, mut used) = (Rng::with_seed(1), String::new());
    for ((form, sides), (sign, orderings)) in
        FORMS.iter().flat_map(|form| signs.map(|it| (form, it)))
    {
        let text = fixed(&source("", &form.replace('#', sign)), 0);
        let mut verdicts = [0, 0];
        for (round, n) in
            [random.i64(0..1 << 61), 1, 0, -1, 2, -3, 6, 17, -20].into_iter().enumerate()
        {
            let widths = [(); 2].map(|()| match round {
                0 => random.u32(64..70),
                1 => 2,
                _ => random.u32(..4),
            });
            let mut specification = instance(&text, n, widths);
            for _ in 0..if round == 0 { 3 } else { 30 } {
                let mut values = || widths.map(|width| random.i128(0..1 << width));
                let (now, next) = (values(), values());
                let [left, right] = sides(n.into(), now, next);
                let expected = orderings.contains(&left.cmp(&right));
                let found = holds(&mut specification, &[now, next], Some(1));
                assert_eq!(found, expected, "n = {n}, {widths:?}, {now:?}, {next:?}\n{text}");
                verdicts[usize::from(found)] += 1;
            }
        }
        assert!(verdicts.iter().all(|&count| count > 0), "{form} {sign}: {verdicts:?}");
        used += &text;
    }
    let comparisons = FUNCTIONS.iter().filter(|it| it.name.starts_with(['b', 'n']));
    comparisons.for_each(|function| assert!(used.contains(&function.name), "{}", function.name));
}

#[test]
fn a_carry_runs_through_a_wide_bus_and_does_not_wrap() {
    let mut counter = instance(&fixed(&source("", "next(x) == x + 1"), 0), 0, [70, 0]);
    let mut steps = |now, next| holds(&mut counter, &[[now, 0], [next, 0]], Some(1));
    assert!(steps((1 << 69) - 1, 1 << 69));
    assert!(!steps((1 << 69) - 1, 1 << 68));
    assert!(!steps((1 << 70) - 1, 0));
}

#[test]
fn in_the_last_step_a_comparison_with_next_holds() {
    for comparison in ["next(x) == x + 1", "next(x) != x", "next(x) == 1", "next(x) < y"] {
        let text = source("", comparison).replacen("Mealy", "Finite,Mealy", 1);
        let mut specification = instance(&fixed(&text, 0), 0, [2, 2]);
        assert!(holds(&mut specification, &[[0, 2]], None), "{text}");
        assert!(holds(&mut specification, &[[0, 2], [1, 0]], None), "{text}");
    }
}

#[test]
fn one_hot_and_at_most_one_count_the_high_signals() {
    for (name, counts) in [("one_hot", 1..=1), ("at_most_one", 0..=1)] {
        let text = completed(&source("", "CURSOR"), name, "x");
        assert_clean(&text);
        for width in 0..8 {
            let mut specification = instance(&text, 0, [width, 0]);
            for value in 0..1i128 << width {
                let expected = counts.contains(&value.count_ones());
                assert_eq!(holds(&mut specification, &[[value, 0]], Some(0)), expected);
            }
        }
    }
}

#[test]
fn the_logarithms_round_as_they_say() {
    let text = source("", "true").replace("w = 2", "w = log2(n)");
    let [up, down] = [0, 1].map(|choice| analyse(&fixed(&text, choice)));
    let powers = (5..63).flat_map(|power| [-1, 0, 1].map(|off| (1i64 << power) + off));
    for n in (1..20).chain(powers).chain([i64::MAX]) {
        let overrides: Overrides = [("n".into(), n)].into();
        let found = [&up, &down]
            .map(|it| it.clone().with_parameters(&overrides).unwrap().parameters()[2].value);
        let expected = [(n as u64).next_power_of_two().ilog2(), n.ilog2()];
        assert_eq!(found, expected.map(|bits| Some(bits.into())), "{n}");
    }
}

#[test]
fn the_size_is_linear_in_the_width_but_for_two_kinds() {
    let growth = |text: &str| {
        let size = |width| {
            let specification = instance(text, 5, [width; 2]);
            let sizes = specification
                .conjuncts
                .iter()
                .map(|it| specification.arena.printed_size(it.formula));
            sizes.sum::<u64>()
        };
        size(96) / size(24)
    };
    for linear in
        ["x == n", "x < n", "x == y", "x <= y", "x == y + n", "next(x) == x + 1", "next(x) > x"]
    {
        assert!(growth(&fixed(&source("", linear), 0)) <= 4, "{linear}");
    }
    assert!(growth(&completed(&source("", "CURSOR"), "one_hot", "x")) <= 6);
    assert!(growth(&fixed(&source("", "x < y + n"), 0)) <= 16);
}

#[test]
fn a_definition_is_added_once_and_takes_no_name_of_the_author() {
    let text = source("DEFINITIONS { bus_is(k) = k; bits = 1; }", "x == bus_is(bits); y != 2");
    let once = fixed_partly(&text).replace("bus_is_from", "mine");
    expect![[r#"
         {
            bus_is(k) = k;
            bits = 1;

            mine(bits2, k, i) =
              i < SIZEOF bits2 && k % 2 == 0 : !bits2[i] && mine(bits2, k / 2, i + 1)
              i < SIZEOF bits2 && k % 2 == 1 : bits2[i] && mine(bits2, k / 2, i + 1)
              otherwise                      : k == 0;

            // bits2 == k, with bit 0 least significant.
            bus_is2(bits2, k) = mine(bits2, k, 0);
          }
        }

        MAIN {
          INPUTS {
            y[w];
          }

          OUTPUTS {
            x[v];
          }

          GUARANTEE {
            bus_is2(x, bus_is(bits));
            y != 2;
          }
        }
    "#]]
    .assert_eq(once.split_once("DEFINITIONS").unwrap().1);
    let again = fixes(&once);
    assert_eq!(again[0].edits.len(), 1);
    assert_eq!(again[0].edits[0].text, "!bus_is2(y, 2)");
}

fn fixed_partly(text: &str) -> String {
    Edit::apply_all(&fixes(text)[0].edits, text)
}

#[test]
fn what_is_offered() {
    let cases = [
        "x == 3",
        "G (x >= n / 2)",
        "next(x) == y",
        "next(x + 1) == x",
        "next(next(x)) == x",
        "x == next(3)",
        "x == +[0 <= i < 2] bit(y[i])",
        "&&[0 <= i < n] (x != i)",
        "x + y == 3",
        "2 * x == 3",
        "x[log2(n)]",
        "x[log2]",
    ];
    let line = |guarantee: &&str| {
        let titles: Vec<_> = fixes(&source("", guarantee)).into_iter().map(|it| it.title).collect();
        format!("{guarantee} => {}", titles.join(" | ")).trim_end().to_owned() + "\n"
    };
    expect![[r#"
        x == 3 => Rewrite in standard TLSF: `bus_is(x, 3)`
        G (x >= n / 2) => Rewrite in standard TLSF: `!bus_below(x, n / 2)`
        next(x) == y => Rewrite in standard TLSF: `next_equal(x, y)`
        next(x + 1) == x => Rewrite in standard TLSF: `next_is_sum(x, x, 0 - 1)`
        next(next(x)) == x =>
        x == next(3) =>
        x == +[0 <= i < 2] bit(y[i]) =>
        &&[0 <= i < n] (x != i) => Rewrite in standard TLSF: `!bus_is(x, i)`
        x + y == 3 =>
        2 * x == 3 =>
        x[log2(n)] => Define `log2` to base 2, rounded up: the width of a bus for so many values | Define `log2` to base 2, rounded down
        x[log2] => Declare `log2 = 1` as a parameter
    "#]].assert_eq(&cases.iter().map(line).collect::<String>());
}

#[test]
fn completion_defines_a_function_from_any_section_and_only_if_it_is_missing() {
    let in_definition = source("DEFINITIONS { safe(s) = CURSOR; }", "safe(x)");
    let in_parameter = source("", "x[0]").replace("w = 2", "w = CURSOR");
    assert_clean(&completed(&in_parameter, "log2_up", "n"));
    let text = completed(&in_definition, "one_hot", "s");
    assert_clean(&text);
    let (analysis, cursor) = with_cursor(&text.replace("safe(x)", "$0"));
    let items = analysis.completions(cursor.start(), Trigger::Word, &()).items;
    let edits = |label| {
        Vec::from_iter(items.iter().filter(|it| it.label == label).map(|it| it.other_edits.len()))
    };
    assert_eq!([edits("one_hot"), edits("at_most_one"), edits("bus_is")], [[0], [0], [1]]);
}
