//! Formulas as properties of SVA, with the wires, registers and named properties that they need.
//!
//! Negations are moved inwards, since `not nexttime p` is strong and fails when a simulation ends.
//! A past operator becomes a register.

use std::fmt::Write;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::export::print::operator;
use crate::export::verilog::Module;
use crate::formula::traversal::Memo;
use crate::formula::window::{Window, Windows};
use crate::formula::{Arena, Atom, Binary, Formula, Node, Symbol, Unary};
use crate::objection::{Ground, Objection};
use crate::specification::{InternalBit, Signal, Specification};

/// A longer subformula gets a name. That keeps lines readable, and the text linear in the arena.
const LONGEST_PIECE: usize = 160;

/// A formula, and the value that it is to have.
type Claim = (Formula, bool);
type Pieces = Memo<Claim, Piece>;

#[derive(Clone)]
struct Piece {
    text: Rc<str>,
    /// Its outermost operator, or empty if it needs no parentheses.
    operator: &'static str,
}

pub struct Properties<'a> {
    pub module: Module<'a>,
    pub declarations: String,
    arena: &'a Arena,
    ports: FxHashMap<Symbol, usize>,
    internal: FxHashMap<Atom, String>,
    windows: Windows,
    /// By the index of each formula.
    looks_ahead: Vec<bool>,
    /// Likewise: a past operator in it that has a future one below it.
    unsayable: Vec<Option<Node>>,
    pieces: Pieces,
    names_given: usize,
    first_step: Option<String>,
}

impl Piece {
    fn new(operator: &'static str, text: String) -> Piece {
        Piece { text: text.into(), operator }
    }

    fn operand(&self) -> String {
        if self.operator.is_empty() { self.text.to_string() } else { format!("({})", self.text) }
    }

    fn negation(&self) -> Piece {
        match self.text.strip_prefix('!') {
            Some(positive) if self.operator.is_empty() => Piece::new("", positive.to_owned()),
            _ => Piece::new("", format!("!{}", self.operand())),
        }
    }

    fn prefixed(&self, operator: &str) -> Piece {
        Piece::new("prefix", format!("{operator} {}", self.operand()))
    }

    fn joined(&self, operator: &'static str, right: &Piece) -> Piece {
        let is_associative = matches!(operator, "&&" | "||" | "and" | "or");
        let [left, right] = [self, right].map(|side| match side.operator == operator {
            true if is_associative => side.text.to_string(),
            _ => side.operand(),
        });
        Piece::new(operator, format!("{left} {operator} {right}"))
    }
}

impl<'a> Properties<'a> {
    /// `signals` are those of the module.
    pub fn new(spec: &'a Specification, signals: &[&Signal], module: Module<'a>) -> Properties<'a> {
        let arena = &spec.arena;
        let roots = || spec.conjuncts.iter().map(|conjunct| conjunct.formula);
        let (mut looks_ahead, mut unsayable) =
            (vec![false; arena.count()], vec![None; arena.count()]);
        for formula in arena.reachable(roots()) {
            let node = arena.node(formula);
            let [left, right] = match node {
                Node::Unary(_, operand) => [operand.index(); 2],
                Node::Binary(_, left, right) => [left.index(), right.index()],
                _ => continue,
            };
            let is_past = operator(node).is_some_and(|it| it.is_past());
            let is_future = operator(node).is_some_and(|it| it.is_future());
            let is_over_future = looks_ahead[left] || looks_ahead[right];
            looks_ahead[formula.index()] = is_future || is_over_future;
            unsayable[formula.index()] = match is_past && is_over_future {
                true => Some(node),
                false => unsayable[left].or(unsayable[right]),
            };
        }
        let symbols = signals.iter().map(|signal| arena.find_symbol(&signal.name));
        Properties {
            module,
            declarations: String::new(),
            arena,
            ports: symbols.zip(0..).filter_map(|(symbol, at)| Some((symbol?, at))).collect(),
            internal: FxHashMap::default(),
            windows: Windows::find_in_all(arena, roots()),
            looks_ahead,
            unsayable,
            pieces: Memo::default(),
            names_given: 0,
            first_step: None,
        }
    }

    /// Declares the latches and gates of components, as [`internal_bits`](crate::export::internal_bits) gives them.
    pub fn define(&mut self, bits: &[InternalBit]) -> Result<(), Objection> {
        for bit in bits {
            let name = self.numbered("component");
            _ = match bit.first {
                Some(first) => {
                    writeln!(self.declarations, "  logic {name} = 1'b{};", u8::from(first))
                }
                None => writeln!(self.declarations, "  wire {name};"),
            };
            self.internal.insert(bit.atom, name);
        }
        for bit in bits {
            let (value, name) =
                (self.piece(bit.value)?.operand(), self.internal[&bit.atom].clone());
            match bit.first {
                Some(first) => self.update_register(&name, first, &value),
                None => _ = writeln!(self.declarations, "  assign {name} = {value};"),
            }
        }
        Ok(())
    }

    pub fn looks_ahead(&self, formula: Formula) -> bool {
        self.looks_ahead[formula.index()]
    }

    /// A concurrent assertion starts anew in each step.
    pub fn in_each_step(&mut self, formula: Formula) -> Result<String, Objection> {
        match self.arena.node(formula) {
            Node::Unary(Unary::Next, later) if !self.looks_ahead(later) => {
                Ok(format!("1'b1 |=> {}", self.piece(later)?.operand()))
            }
            _ => Ok(self.piece(formula)?.text.to_string()),
        }
    }

    pub fn in_first_step(&mut self, formula: Formula) -> Result<String, Objection> {
        let property = self.piece(formula)?.operand();
        let first = self.first_step.take().unwrap_or_else(|| {
            let name = self.module.fresh("first_step");
            self.declare_register(&name, true, "1'b0");
            name
        });
        Ok(format!("{} |-> {property}", self.first_step.insert(first)))
    }

    fn piece(&mut self, formula: Formula) -> Result<Piece, Objection> {
        if let Some(past) = self.unsayable[formula.index()].and_then(operator) {
            let message = format!(
                "the format sva has no `{}` ({}) of a formula about later steps",
                past.symbol(),
                past.name()
            );
            return Err(Objection::new(Ground::CannotConvert, message));
        }
        let mut pieces = std::mem::take(&mut self.pieces);
        let piece = pieces.solve((formula, true), |pieces, (formula, value)| {
            let is_property = self.looks_ahead(formula);
            let piece = match (is_property, value) {
                (true, _) => self.property(pieces, formula, value)?,
                (false, true) => self.expression(pieces, formula)?,
                (false, false) => pieces.get((formula, true))?.negation(),
            };
            Some(self.shortened(piece, is_property))
        });
        self.pieces = pieces;
        Ok(piece)
    }

    fn shortened(&mut self, piece: Piece, is_property: bool) -> Piece {
        if piece.text.len() <= LONGEST_PIECE || piece.operator.is_empty() {
            return piece;
        }
        let (name, text) = (self.numbered("part"), piece.text);
        _ = match is_property {
            true => writeln!(self.declarations, "  property {name}; {text}; endproperty"),
            false => writeln!(self.declarations, "  wire {name} = {text};"),
        };
        Piece::new("", name)
    }

    fn numbered(&mut self, stem: &str) -> String {
        self.names_given += 1;
        self.module.fresh(&format!("{stem}{}", self.names_given))
    }

    fn declare_register(&mut self, name: &str, first: bool, next: &str) {
        _ = writeln!(self.declarations, "  logic {name} = 1'b{};", u8::from(first));
        self.update_register(name, first, next);
    }

    fn update_register(&mut self, name: &str, first: bool, next: &str) {
        let (Module { clock, reset, .. }, first) = (&self.module, u8::from(first));
        _ = writeln!(
            self.declarations,
            "  always @(posedge {clock}) {name} <= {reset} ? 1'b{first} : {next};"
        );
    }

    /// A value that `rule` computes from its own in the step before, which is `first` in step 0.
    fn recurrence(&mut self, first: bool, rule: impl Fn(&Piece) -> Piece) -> Piece {
        let name = self.numbered("past");
        let now = rule(&Piece::new("", name.clone()));
        self.declare_register(&name, first, &now.operand());
        now
    }

    fn expression(&mut self, pieces: &mut Pieces, formula: Formula) -> Option<Piece> {
        Some(match self.arena.node(formula) {
            Node::Constant(value) => Piece::new("", format!("1'b{}", u8::from(value))),
            Node::Atom(atom) if let Some(name) = self.internal.get(&atom) => {
                Piece::new("", name.clone())
            }
            Node::Atom(atom) => {
                Piece::new("", self.module.bit(self.ports[&atom.symbol], atom.bit()))
            }
            Node::Unary(op, operand) => {
                let operand = pieces.get((operand, true))?;
                match op {
                    Unary::Once => self.recurrence(false, |earlier| operand.joined("||", earlier)),
                    Unary::Historically => {
                        self.recurrence(true, |earlier| operand.joined("&&", earlier))
                    }
                    Unary::Previous => {
                        let name = self.numbered("past");
                        self.declare_register(&name, false, &operand.operand());
                        Piece::new("", name)
                    }
                    _ => operand.negation(),
                }
            }
            Node::Binary(op, left, right) => {
                let (left, right) = pieces.both((left, true), (right, true))?;
                match op {
                    Binary::And => left.joined("&&", &right),
                    Binary::Or => left.joined("||", &right),
                    Binary::Implies => left.negation().joined("||", &right),
                    Binary::Since => self.recurrence(false, |earlier| {
                        right.joined("||", &left.joined("&&", earlier))
                    }),
                    Binary::Triggered => self.recurrence(true, |earlier| {
                        right.joined("&&", &left.joined("||", earlier))
                    }),
                    _ => left.joined("==", &right),
                }
            }
        })
    }

    fn property(&self, pieces: &mut Pieces, formula: Formula, value: bool) -> Option<Piece> {
        if let Some(Window { is_universal, first, last, operand, .. }) = self.windows.long(formula)
        {
            let operator = match is_universal == value {
                _ if first == last => format!("nexttime [{first}]"),
                true => format!("always [{first}:{last}]"),
                false => format!("eventually [{first}:{last}]"),
            };
            return Some(pieces.get((operand, value))?.prefixed(&operator));
        }
        let (op, left, right) = match self.arena.node(formula) {
            Node::Binary(op, left, right) => (op, left, right),
            Node::Unary(Unary::Not, operand) => return pieces.get((operand, !value)),
            Node::Unary(op, operand) => {
                let operator = match (op, value) {
                    (Unary::Globally, true) | (Unary::Finally, false) => "always",
                    (Unary::Globally | Unary::Finally, _) => "s_eventually",
                    _ => "nexttime",
                };
                return Some(pieces.get((operand, value))?.prefixed(operator));
            }
            _ => unreachable!("a leaf does not look ahead"),
        };
        let (operator, first, second) = match (op, value) {
            (Binary::And, true) | (Binary::Or, false) => ("and", (left, value), (right, value)),
            (Binary::And | Binary::Or, _) => {
                return self.either(pieces, (left, value), (right, value));
            }
            (Binary::Implies, true) => return self.either(pieces, (left, false), (right, true)),
            (Binary::Implies, false) => ("and", (left, true), (right, false)),
            (Binary::Equivalent, _) => {
                let [one, other] =
                    if self.looks_ahead(left) { [right, left] } else { [left, right] };
                let if_high = self.either(pieces, (one, false), (other, value));
                let if_low = self.either(pieces, (one, true), (other, !value));
                return Some(if_high?.joined("and", &if_low?));
            }
            (Binary::Until, true) | (Binary::Release, false) => {
                ("s_until", (left, value), (right, value))
            }
            (Binary::Until | Binary::Release, _) => ("until_with", (right, value), (left, value)),
            (_, true) => ("until", (left, true), (right, true)),
            (_, false) => ("s_until_with", (right, false), (left, false)),
        };
        let (first, second) = pieces.both(first, second)?;
        Some(first.joined(operator, &second))
    }

    /// As an implication where that is possible, which more tools support.
    fn either(&self, pieces: &mut Pieces, first: Claim, second: Claim) -> Option<Piece> {
        let (operator, first, second) = match self.arena.node(second.0) {
            _ if self.looks_ahead(first.0) => ("or", first, second),
            Node::Unary(Unary::Next, later) if self.windows.long(second.0).is_none() => {
                ("|=>", (first.0, !first.1), (later, second.1))
            }
            _ => ("|->", (first.0, !first.1), second),
        };
        let (first, second) = pieces.both(first, second)?;
        Some(first.joined(operator, &second))
    }
}
