//! Quotes conjuncts as their author wrote them: `motor == STOP`, not the bits that it expands to.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::readable::{self, Comparisons, Spellings};
use crate::formula::{Arena, Atom, Binary, Formula, Node, Symbol, Unary};
use crate::specification::{Conjunct, Signal, Specification};

/// The bytes after which a quotation is cut.
pub const QUOTE_WIDTH: usize = 60;

pub struct Quotations<'a> {
    specification: &'a Specification,
    comparisons: Comparisons<'a>,
    /// A comparison at the top of an item is split into a conjunct for each of these literals.
    cubes: FxHashMap<Vec<Formula>, (&'a str, &'a str)>,
    enum_buses: FxHashMap<Symbol, &'a Signal>,
    width: usize,
}

impl<'a> Quotations<'a> {
    pub fn new(specification: &'a Specification) -> Quotations<'a> {
        let (comparisons, cubes, enum_buses) = Default::default();
        let mut quotations =
            Quotations { specification, comparisons, cubes, enum_buses, width: QUOTE_WIDTH };
        let signals = specification.inputs.iter().chain(&specification.outputs);
        for bus in signals.filter(|signal| !signal.values.is_empty()) {
            if let Some(symbol) = specification.arena.find_symbol(&bus.name) {
                quotations.add_bus(symbol, bus);
            }
        }
        quotations
    }

    pub fn with_width(self, width: usize) -> Quotations<'a> {
        Quotations { width, ..self }
    }

    fn add_bus(&mut self, symbol: Symbol, bus: &'a Signal) {
        let arena = &self.specification.arena;
        self.enum_buses.insert(symbol, bus);
        for value in &bus.values {
            let cubes = value.patterns.iter().map(|pattern| find_cube(arena, symbol, pattern));
            let Some(cubes) = cubes.collect::<Option<Vec<_>>>() else { continue };
            let names = (bus.name.as_str(), value.name.as_str());
            let conjunctions: Option<Vec<_>> =
                cubes.iter().map(|cube| find_fold(arena, Binary::And, cube)).collect();
            if let Some(formula) = conjunctions.and_then(|all| find_fold(arena, Binary::Or, &all)) {
                self.comparisons.insert(formula, names);
            }
            if let [cube] = &cubes[..] {
                self.cubes.insert(cube.clone(), names);
            }
        }
    }

    /// The conjuncts at these positions, each on one line and cut if it is long. Those that are
    /// parts of one thing that the author wrote are quoted once, as that whole.
    pub fn of(&self, positions: &[usize]) -> Vec<(&'a Conjunct, String)> {
        let Specification { arena, conjuncts, spellings, source_texts, .. } = self.specification;
        let none = Spellings::default();
        let (mut quoted, mut wholes) = (Vec::new(), FxHashSet::default());
        for &at in positions {
            let conjunct = &conjuncts[at];
            let source = source_texts.get(&(conjunct.origin.clone(), conjunct.formula));
            let exact = source.filter(|it| !it.is_ambiguous).map(|it| it.text.to_string());
            let whole = match exact.or_else(|| self.whole(at)) {
                Some(whole) => whole,
                None => {
                    let (own, formula) = (spellings.get(&conjunct.origin.item), conjunct.formula);
                    let own = own.unwrap_or(&none);
                    let flat =
                        readable::flat_with(arena, &self.comparisons, own, formula, self.width);
                    let Some(source) = source.filter(|_| flat.cut) else {
                        quoted.push((conjunct, flat.text));
                        continue;
                    };
                    source.text.to_string()
                }
            };
            if wholes.insert((conjunct.origin.item, conjunct.origin.context(), whole.clone())) {
                quoted.push((conjunct, whole));
            }
        }
        quoted
    }

    fn whole(&self, at: usize) -> Option<String> {
        if let Some(bus) = self.constrained_bus(at) {
            return Some(any_value(bus));
        }
        let (bus, value) = self.cubes.get(&self.cube_around(at))?;
        Some(format!("{bus} == {value}"))
    }

    /// The bus whose declaration gave this conjunct, to keep it to the values of its enum.
    fn constrained_bus(&self, at: usize) -> Option<&'a Signal> {
        let conjunct = &self.specification.conjuncts[at];
        let mut first = conjunct.formula;
        loop {
            match self.specification.arena.node(first) {
                Node::Unary(_, operand) | Node::Binary(_, operand, _) => first = operand,
                Node::Constant(_) => return None,
                Node::Atom(atom) => {
                    let bus = self.enum_buses.get(&atom.symbol).copied();
                    return bus.filter(|bus| conjunct.origin.item.contains_range(bus.range));
                }
            }
        }
    }

    /// The run of conjuncts around `at` that are literals of one origin and one enum bus, by rising bits.
    fn cube_around(&self, at: usize) -> Vec<Formula> {
        let Specification { arena, conjuncts, .. } = self.specification;
        let atom = |at: usize| {
            let formula = conjuncts.get(at)?.formula;
            let positive = match arena.node(formula) {
                Node::Unary(Unary::Not, operand) => operand,
                _ => formula,
            };
            match arena.node(positive) {
                Node::Atom(atom) if self.enum_buses.contains_key(&atom.symbol) => Some(atom),
                _ => None,
            }
        };
        let continues = |&next: &usize| {
            let (Some(one), Some(other)) = (atom(next - 1), atom(next)) else { return false };
            one.symbol == other.symbol
                && one.bit() < other.bit()
                && conjuncts[next - 1].origin == conjuncts[next].origin
        };
        let first = at - (1..=at).rev().take_while(continues).count();
        let last = at + (at + 1..).take_while(continues).count();
        conjuncts[first..=last].iter().map(|conjunct| conjunct.formula).collect()
    }
}

fn any_value(bus: &Signal) -> String {
    let mut text = String::new();
    for value in &bus.values {
        if text.len() > QUOTE_WIDTH {
            return text + " || …";
        }
        let separator = if text.is_empty() { "" } else { " || " };
        text += &format!("{separator}{} == {}", bus.name, value.name);
    }
    text
}

/// The literals of a pattern, if the arena has them all.
fn find_cube(arena: &Arena, bus: Symbol, pattern: &str) -> Option<Vec<Formula>> {
    let fixed = (0..).zip(pattern.bytes()).filter(|&(_, digit)| digit != b'*');
    let literal = |(bit, digit)| {
        let atom = arena.find(Node::Atom(Atom::new(bus, Some(bit))))?;
        if digit == b'1' { Some(atom) } else { arena.find(Node::Unary(Unary::Not, atom)) }
    };
    fixed.map(literal).collect()
}

fn find_fold(arena: &Arena, op: Binary, operands: &[Formula]) -> Option<Formula> {
    let (&first, rest) = operands.split_first()?;
    rest.iter().try_fold(first, |left, &right| arena.find(Node::Binary(op, left, right)))
}
