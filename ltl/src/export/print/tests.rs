//! Reads the text of random formulas back, as each of its readers would.

use super::*;
use crate::export::formats::{FORMATS, Kind};
use crate::export::names::Naming;
use crate::export::tests::{DIALECTS, atoms, empty_specification};
use crate::formula::Unary;
use crate::random::Random;
use crate::specification::Variant;
use crate::transform::next_to_signals;

const UNARY: [Unary; 8] = {
    use Unary::*;
    [Not, StrongNext, Next, Finally, Globally, Previous, Once, Historically]
};

struct Reader<'a> {
    rest: &'a str,
    style: Style,
    arena: &'a mut Arena,
    /// Each literal as the dialect spells it.
    literals: &'a [(String, Formula)],
}

impl Reader<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn leaf(&mut self) -> Option<Formula> {
        let literals = self.literals;
        literals.iter().find(|(text, _)| self.eat(text)).map(|literal| literal.1)
    }

    fn prefix(&mut self) -> Option<Unary> {
        let Style { dialect, finite, .. } = self.style;
        let mut known = UNARY.into_iter().filter(|&op| finite || op != Unary::StrongNext);
        known.find(|&op| dialect.unary(op, finite).is_some_and(|text| self.eat(text)))
    }

    /// An operand that extends as far as `parent` on its left lets it.
    fn infix(&mut self, precedence: Precedence, parent: Option<Op>) -> Formula {
        let mut left = if let Some(leaf) = self.leaf() {
            leaf
        } else if let Some(op) = self.prefix() {
            let operand = self.infix(precedence, Some(op.op()));
            self.arena.unary(op, operand)
        } else {
            assert!(self.eat("("), "{}", self.rest);
            let inside = self.infix(precedence, None);
            assert!(self.eat(")"), "{}", self.rest);
            inside
        };
        while let Some(&(op, text)) =
            self.style.dialect.binary.iter().find(|(_, text)| self.rest.starts_with(text))
        {
            if parent.is_some_and(|parent| precedence.encloses(parent, Side::Right, op.op())) {
                break;
            }
            self.eat(text);
            let right = self.infix(precedence, Some(op.op()));
            left = self.arena.binary(op, left, right);
        }
        left
    }

    /// The operators of Slugs, without the dialect's table.
    fn polish(&mut self) -> Formula {
        let (word, rest) = self.rest.trim_start().split_once(' ').unwrap();
        self.rest = rest;
        let (formula, wrapper) = match word {
            "0" | "1" => (Formula::constant(word == "1"), None),
            "!" => (self.polish(), Some(Unary::Not)),
            "&" | "|" | "^" => {
                let (left, right) = (self.polish(), self.polish());
                let (op, wrapper) = match word {
                    "&" => (Binary::And, None),
                    "|" => (Binary::Or, None),
                    _ => (Binary::Equivalent, Some(Unary::Not)),
                };
                (self.arena.binary(op, left, right), wrapper)
            }
            _ => {
                let symbol = self.arena.symbol(word.trim_end_matches('\''));
                (self.arena.atom(symbol, None), word.ends_with('\'').then_some(Unary::Next))
            }
        };
        wrapper.map_or(formula, |op| self.arena.unary(op, formula))
    }

    fn xml(&mut self) -> Formula {
        self.rest = self.rest.trim_start();
        if let Some(leaf) = self.leaf() {
            return leaf;
        }
        let (tag, rest) = self.rest[1..].split_once('>').unwrap();
        self.rest = rest;
        let mut children = Vec::new();
        while !self.rest.trim_start().starts_with("</") {
            children.push(self.xml());
        }
        self.rest = self.rest.trim_start().strip_prefix(&format!("</{tag}>")).unwrap();
        let dialect = self.style.dialect;
        match dialect.binary.iter().find(|entry| entry.1 == tag) {
            Some(&(op, _)) => self.arena.fold(op, children),
            None => {
                let op = UNARY.into_iter().find(|&op| dialect.unary(op, false) == Some(tag));
                self.arena.unary(op.unwrap(), children[0])
            }
        }
    }
}

fn literals(
    arena: &mut Arena,
    atoms: &[Atom],
    names: &Names,
    dialect: &ToolDialect,
) -> Vec<(String, Formula)> {
    let constant = |value| (dialect.constants[usize::from(value)].into(), Formula::constant(value));
    let mut found = vec![constant(false), constant(true)];
    for &(row, (before, after)) in dialect.literals.iter().chain([&(&[][..], dialect.signal)]) {
        for &atom in atoms {
            let signal = arena.intern(Node::Atom(atom));
            let formula = row.iter().rev().fold(signal, |formula, &op| arena.unary(op, formula));
            found.push((format!("{before}{}{after}", names.of(atom)), formula));
        }
    }
    found
}

#[test]
fn every_reader_finds_the_formula_that_was_printed() {
    let mut random = Random::new(5);
    for format in FORMATS {
        let Kind::Formulas(recipe) = format.kind else { continue };
        let mut checked = 0;
        while checked < 300 {
            let traces = random.pick(&DIALECTS);
            let wanted = random.pick(&[Parentheses::Few, Parentheses::Few, Parentheses::All]);
            let parentheses = recipe.shape.parentheses(wanted);
            let style =
                Style { dialect: recipe.dialect, parentheses, quote: false, finite: traces.finite };
            let mut spec = empty_specification(Variant::Standard);
            let names = Names::new(&mut spec, &Naming::default(), &format.names).unwrap();
            let atoms = atoms(&mut spec.arena);
            let size = 1 + random.below(7);
            let mut formula = [random.formula(&mut spec.arena, &atoms, traces, size)];
            if matches!(style.dialect.notation, Notation::Polish) {
                next_to_signals(&mut spec.arena, &mut formula).unwrap();
            }
            let [formula] = formula;
            let parts = spec.arena.reachable([formula]);
            let is_printable = |&part: &Formula| match spec.arena.node(part) {
                Node::Unary(Unary::Next, operand)
                    if matches!(style.dialect.notation, Notation::Polish) =>
                {
                    !traces.finite
                        && !matches!(spec.arena.node(operand), Node::Unary(Unary::Next, _))
                }
                node => style.spelling(node).is_some(),
            };
            if !parts.iter().all(is_printable) {
                continue;
            }
            checked += 1;
            let literals = literals(&mut spec.arena, &atoms, &names, style.dialect);
            let mut printer = FormulaPrinter::new(spec.arena, names, style, &parts);
            let mut text = Vec::new();
            printer.write(formula, 3, &mut text).unwrap();
            assert_eq!(printer.size(formula, 3), text.len() as u64);
            let text = String::from_utf8(text).unwrap();
            let mut reader =
                Reader { rest: &text, style, arena: &mut printer.arena, literals: &literals };
            match style.dialect.notation {
                Notation::Infix(readers) => {
                    for &precedence in readers {
                        reader.rest = &text;
                        let found = reader.infix(precedence, None);
                        assert_eq!((found, reader.rest), (formula, ""), "{precedence:?}: {text}");
                    }
                }
                Notation::Xml => assert_eq!(reader.xml(), formula, "{text}"),
                Notation::Polish => {
                    let found = reader.polish();
                    let same = printer.arena.binary(Binary::Equivalent, found, formula);
                    for _ in 0..8 {
                        let trace = random.trace(&atoms, DIALECTS[0]);
                        assert!(trace.satisfies(&printer.arena, same), "{text}");
                    }
                }
            }
        }
    }
}
