//! Random expressions over numbers expand to formulas that agree with integer arithmetic.

use fastrand::Rng;
use tlsf_ltl::formula::{Binary, Formula, Node, Unary};
use tlsf_ltl::specification::{Section, Specification};

use crate::fixture::{INFO, analyse};

const EXPRESSIONS: usize = 6000;
const PER_FILE: usize = 20;
/// An expression reads at most so many bits, so that all their values can be tried.
const MOST_BITS: u32 = 9;

/// A declared signal in one step.
#[derive(Clone, Copy, PartialEq)]
struct Variable {
    name: &'static str,
    step: usize,
    width: u32,
}

type Values<'a> = &'a dyn Fn(&str, usize) -> i64;

/// Text, and what it means under some values. A formula means 0 or 1.
struct Expression {
    text: String,
    meaning: Box<dyn Fn(Values<'_>) -> i64>,
}

fn expression(text: String, meaning: impl Fn(Values<'_>) -> i64 + 'static) -> Expression {
    Expression { text, meaning: Box::new(meaning) }
}

fn floor_divide(dividend: i64, divisor: i64) -> i64 {
    (dividend as f64 / divisor as f64).floor() as i64
}

struct Generator {
    random: Rng,
    /// The ranges of `x`, `y` and the elements of `t`. `r` is a plain bus of three bits.
    ranges: [[i64; 2]; 3],
    read: Vec<Variable>,
}

impl Generator {
    fn declarations(&self) -> String {
        let [x, y, t] = self.ranges.map(|[low, high]| format!("{low}..{high}"));
        format!("INPUTS {{ a; b; x : {x}; r[3]; }} OUTPUTS {{ y : {y}; t[2] : {t}; }}")
    }

    fn variable(&mut self, name: &'static str, step: usize) -> Expression {
        let width = match name {
            "a" | "b" => 1,
            "r" => 3,
            "x" => self.ranges[0][1].max(1).ilog2() + 1,
            "y" => self.ranges[1][1].max(1).ilog2() + 1,
            _ => self.ranges[2][1].max(1).ilog2() + 1,
        };
        let variable = Variable { name, step, width };
        if !self.read.contains(&variable) {
            self.read.push(variable);
        }
        expression(name.into(), move |values| values(name, step))
    }

    fn constant(&mut self) -> (String, i64) {
        match self.random.i64(-4..14) {
            value @ ..0 => (format!("(0 - {})", -value), value),
            value => (value.to_string(), value),
        }
    }

    fn number(&mut self, depth: u32, step: usize) -> Expression {
        let choice = if depth == 0 { self.random.u32(..7) } else { self.random.u32(..24) };
        let below = depth.saturating_sub(1);
        let (written, constant) = self.constant();
        match choice {
            0 => expression(written, move |_| constant),
            1..=4 => self.variable(["x", "x", "y", "r"][choice as usize - 1], step),
            5 | 6 => {
                let name = ["a", "b"][choice as usize - 5];
                Expression { text: format!("bit({name})"), ..self.variable(name, step) }
            }
            7 | 8 => {
                let inner = self.number(below, step + 1);
                Expression { text: format!("next({})", inner.text), ..inner }
            }
            9 => {
                let inner = self.formula(below, step);
                Expression { text: format!("bit({})", inner.text), ..inner }
            }
            10 => {
                let (index, elements) = (self.number(below, step), ["t[0]", "t[1]"]);
                let elements = elements.map(|name| self.variable(name, step).meaning);
                expression(format!("t[{} % 2]", index.text), move |values| {
                    elements[(index.meaning)(values).rem_euclid(2) as usize](values)
                })
            }
            11 => {
                let bus = self.variable("r", step).meaning;
                expression("(+[0 <= i < 3] bit(r[i]))".into(), move |it| {
                    bus(it).count_ones().into()
                })
            }
            12..=17 => {
                let (left, right) = (self.number(below, step), self.number(below, step));
                let (text, factor) = match choice {
                    12..=14 => (format!("({} + {})", left.text, right.text), 1),
                    15 | 16 => (format!("({} - {})", left.text, right.text), -1),
                    _ => (format!("plus_twice({}, {})", left.text, right.text), 2),
                };
                expression(text, move |it| (left.meaning)(it) + factor * (right.meaning)(it))
            }
            _ => {
                let Expression { text, meaning } = self.number(below, step);
                match choice {
                    20 | 21 if constant != 0 => {
                        expression(format!("({text} / {written})"), move |it| {
                            floor_divide(meaning(it), constant)
                        })
                    }
                    22 | 23 if constant != 0 => {
                        expression(format!("({text} % {written})"), move |it| {
                            meaning(it) - constant * floor_divide(meaning(it), constant)
                        })
                    }
                    18 => expression(format!("({text} * {written})"), move |it| {
                        meaning(it) * constant
                    }),
                    _ => expression(format!("({written} * {text})"), move |it| {
                        meaning(it) * constant
                    }),
                }
            }
        }
    }

    fn formula(&mut self, depth: u32, step: usize) -> Expression {
        let Expression { text, meaning } = self.number(depth, step);
        let (first, stride) = (self.random.i64(0..6), self.random.i64(1..4));
        match self.random.usize(..10) {
            sign @ 0..6 => {
                let right = self.number(depth.saturating_sub(1), step);
                let tests = [i64::eq, i64::ne, i64::lt, i64::le, i64::gt, i64::ge];
                let text =
                    format!("{text} {} {}", ["==", "!=", "<", "<=", ">", ">="][sign], right.text);
                expression(text, move |it| tests[sign](&meaning(it), &(right.meaning)(it)).into())
            }
            6 => {
                let last = first + self.random.i64(0..40);
                expression(
                    format!("{text} IN {{{first}, {} .. {last}}}", first + stride),
                    move |it| {
                        (first..=last).step_by(stride as usize).any(|one| one == meaning(it)).into()
                    },
                )
            }
            7 => expression(format!("{text} IN {{{first}, 7, 2}}"), move |it| {
                [first, 7, 2].contains(&meaning(it)).into()
            }),
            8 => {
                let bus = self.variable("r", step).meaning;
                expression(format!("r[{text} % 3]"), move |it| {
                    bus(it) >> meaning(it).rem_euclid(3) & 1
                })
            }
            _ => expression(format!("{text} == {first}"), move |it| (meaning(it) == first).into()),
        }
    }

    /// One that reads some bits, and few enough.
    fn case(&mut self) -> (Expression, Vec<Variable>) {
        loop {
            let depth = self.random.u32(1..4);
            let (formula, read) = (self.formula(depth, 0), std::mem::take(&mut self.read));
            if (1..=MOST_BITS).contains(&read.iter().map(|it| it.width).sum()) {
                return (formula, read);
            }
        }
    }
}

/// A bit for each combination of the values of all bits that are read.
type Table = [u64; 1 << (MOST_BITS - 6)];

fn table(holds: impl Fn(usize) -> bool) -> Table {
    std::array::from_fn(|word| (0..64).map(|bit| u64::from(holds(word * 64 + bit)) << bit).sum())
}

/// The place of the variable's lowest bit in a combination.
fn offset(read: &[Variable], name: &str, step: usize) -> (u32, u32) {
    let position = read.iter().position(|it| it.name == name && it.step == step).unwrap();
    (read[..position].iter().map(|it| it.width).sum(), read[position].width)
}

fn truth_table(
    specification: &Specification,
    read: &[Variable],
    known: &mut rustc_hash::FxHashMap<(Formula, usize), Table>,
    (formula, step): (Formula, usize),
) -> Table {
    if let Some(&table) = known.get(&(formula, step)) {
        return table;
    }
    let mut of = |operand, step| truth_table(specification, read, known, (operand, step));
    let result = match specification.arena.node(formula) {
        Node::Constant(value) => table(|_| value),
        Node::Atom(atom) => {
            let (first, _) = offset(read, specification.arena.name(atom.symbol), step);
            table(|combination| combination >> (first + atom.bit().unwrap_or(0)) & 1 == 1)
        }
        Node::Unary(Unary::Not, operand) => of(operand, step).map(|word| !word),
        Node::Unary(Unary::Next, operand) => of(operand, step + 1),
        Node::Binary(op @ (Binary::And | Binary::Or | Binary::Equivalent), left, right) => {
            let (left, right) = (of(left, step), of(right, step));
            std::array::from_fn(|word| match op {
                Binary::And => left[word] & right[word],
                Binary::Or => left[word] | right[word],
                _ => !(left[word] ^ right[word]),
            })
        }
        node => panic!("{node:?} has no place in a comparison"),
    };
    known.insert((formula, step), result);
    result
}

/// Values outside the declared ranges are tried too, since a player may break those.
#[test]
fn expansion_agrees_with_arithmetic_on_all_values() {
    let mut contingent = 0;
    for seed in 0..(EXPRESSIONS / PER_FILE) as u64 {
        let mut random = Rng::with_seed(seed);
        let ranges = [16, 8, 4].map(|limit| {
            let high = random.i64(0..limit);
            [if random.bool() { 0 } else { random.i64(0..=high) }, high]
        });
        let mut generator = Generator { random, ranges, read: Vec::new() };
        let cases = Vec::from_iter((0..PER_FILE).map(|_| generator.case()));
        let items =
            Vec::from_iter(cases.iter().map(|(formula, _)| format!("F ({});", formula.text)));
        let text = format!(
            "{INFO}GLOBAL {{ DEFINITIONS {{ plus_twice(u, v) = u + v + v; }} }}
            MAIN {{ {} GUARANTEE {{\n{}\n}} }}",
            generator.declarations(),
            items.join("\n")
        );
        let specification =
            analyse(&text).specification().unwrap_or_else(|errors| panic!("{text}\n{errors:#?}"));
        let conjuncts = Vec::from_iter(specification.section(Section::Guarantee));
        assert_eq!(conjuncts.len(), cases.len());
        for (conjunct, (Expression { text, meaning }, read)) in conjuncts.into_iter().zip(&cases) {
            let Node::Unary(_, formula) = specification.arena.node(conjunct.formula) else {
                panic!("{text} has lost its `F`")
            };
            let expected = table(|combination| {
                let value = |name: &str, step: usize| {
                    let (first, width) = offset(read, name, step);
                    (combination as i64 >> first) % (1 << width)
                };
                meaning(&value) == 1
            });
            let found = truth_table(&specification, read, &mut Default::default(), (formula, 0));
            assert!(found == expected, "seed {seed}: {text} with {}", generator.declarations());
            contingent += usize::from(found != table(|_| true) && found != table(|_| false));
        }
    }
    assert!(contingent > EXPRESSIONS * 2 / 3, "{contingent}");
}

/// The bytes of the guarantee over `x`, `y` and `z` of `w` bits each, and a bus `r` of `w` signals.
fn printed_size(guarantee: &str, width: u32) -> u64 {
    let text = format!(
        "{INFO}GLOBAL {{ PARAMETERS {{ w = {width}; n = {}; }} }}
        MAIN {{ INPUTS {{ a; b; y : 0..n-1; z : 0..n-1; r[w]; }} OUTPUTS {{ x : 0..n-1; }}
        GUARANTEE {{ {guarantee} }} }}",
        (1u64 << width) / 4 * 3 + 1
    );
    let Specification { arena, conjuncts, .. } = analyse(&text).specification().unwrap();
    conjuncts.iter().map(|conjunct| arena.printed_size(conjunct.formula)).sum()
}

#[test]
fn a_comparison_grows_linearly_with_the_width() {
    for comparison in [
        "x < y",
        "x + y == z",
        "x + y + 5 <= z",
        "3 * x - y != 2 * z",
        "next(x) == (x + 1) % n",
        "next(x) == (x + y) % n",
        "next(x) == x + bit(a) - bit(b)",
        "x / 10 < y",
        "x / 4 == y % 8",
    ] {
        let [narrow, wide] = [16, 32].map(|width| printed_size(comparison, width));
        assert!(wide < narrow * 5 / 2 && wide < 200_000, "{comparison}: {narrow}, {wide}");
    }
    for counting in ["+[0 <= i < w] bit(r[i]) <= 1", "(+[0 <= i < w] bit(r[i])) % 2 == 0"] {
        let [narrow, wide] = [16, 32].map(|width| printed_size(counting, width));
        assert!(wide < narrow * 3, "{counting}: {narrow}, {wide}");
    }
}

/// Counting and wide sums take paths that a few bits do not reach.
#[test]
fn wide_numbers_agree_with_arithmetic_on_random_values() {
    type Meaning = fn([i128; 3]) -> i128;
    let terms: [(&str, Meaning); 8] = [
        ("x + y - z", |[x, y, z]| x + y - z),
        ("1000 * x - 77 * y", |[x, y, _]| 1000 * x - 77 * y),
        ("(x + y + z) % 4294967291", |[x, y, z]| (x + y + z) % 4_294_967_291),
        ("x % 10 + y / 7 - z / 1000", |[x, y, z]| x % 10 + y / 7 - z / 1000),
        ("((x - y) % 12) / 5", |[x, y, _]| (x - y).rem_euclid(12) / 5),
        ("+[0 <= i < 32] bit(x[i])", |[x, ..]| x.count_ones().into()),
        ("+[0 <= i < 32] bit(x[i] && y[i] && z[i])", |[x, y, z]| (x & y & z).count_ones().into()),
        ("(+[0 <= i < 32] bit(x[i])) / 2", |[x, ..]| i128::from(x.count_ones()) / 2),
    ];
    let mut random = Rng::with_seed(1);
    for ((term, meaning), _) in terms.iter().flat_map(|term| (0..8).map(move |round| (term, round)))
    {
        let values = [(); 3].map(|()| i128::from(random.u32(..)));
        let value = meaning(values);
        let near =
            [value - 1, value, value + 1].map(|it| format!("{} - {}", it.max(0), (-it).max(0)));
        let items = ["==", "<", ">="]
            .map(|sign| near.each_ref().map(|it| format!("F ({term} {sign} {it});")));
        let text = format!(
            "{INFO}MAIN {{ OUTPUTS {{ x[32]; y[32]; z[32]; }} GUARANTEE {{ {} }} }}",
            items.concat().join(" ")
        );
        let Specification { mut arena, conjuncts, .. } = analyse(&text).specification().unwrap();
        let mut high = rustc_hash::FxHashSet::default();
        for (name, value) in ["x", "y", "z"].into_iter().zip(values) {
            let (symbol, bits) = (arena.symbol(name), (0..32).filter(|bit| value >> bit & 1 == 1));
            high.extend(bits.map(|bit| tlsf_ltl::formula::Atom::new(symbol, Some(bit))));
        }
        let trace = tlsf_ltl::trace::Trace { steps: vec![high], loop_start: Some(0) };
        let found = Vec::from_iter(conjuncts.iter().map(|it| trace.satisfies(&arena, it.formula)));
        let expected = [[false, true, false], [false, false, true], [true, true, false]];
        assert_eq!(found, expected.concat(), "{term} with {values:?}");
    }
}
