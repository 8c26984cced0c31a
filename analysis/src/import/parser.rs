//! Reads a formula with Spot's precedence into a tree of TLSF's operators, by the shunting-yard
//! algorithm.

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::Binary;
use tlsf_syntax::TextRange;

use super::lexer::{Infix, Lexer, Opening, Sequel};
use crate::{Code, Diagnostic};

/// Operands are positions in [`BareFormula::terms`]. Unlike a formula of the arena, this keeps
/// `X[9]` and `F[1:9]` as short as they were written.
pub enum Term {
    Constant(bool),
    /// A position in [`BareFormula::atoms`].
    Atom(usize),
    Prefix(String, usize),
    Binary(Binary, usize, usize),
}

#[derive(Default)]
pub struct BareFormula {
    pub terms: Vec<Term>,
    pub root: usize,
    /// In the order of their first use.
    pub atoms: Vec<String>,
}

/// What waits for the operand to its right.
enum Pending {
    Parenthesis(TextRange),
    Prefix(String),
    Infix(Infix, usize),
}

impl Infix {
    /// A higher level binds more tightly.
    fn level(self) -> u8 {
        match self {
            Infix::Shared(Binary::Implies | Binary::Equivalent) => 0,
            Infix::Shared(Binary::Or) => 1,
            Infix::Xor => 2,
            Infix::Shared(Binary::And) => 3,
            _ => 4,
        }
    }

    /// Whether it takes the operand between itself and `next`.
    fn precedes(self, next: Infix) -> bool {
        let groups_left = matches!(self, Infix::Xor | Infix::Shared(Binary::And | Binary::Or));
        self.level() > next.level() || self == next && groups_left
    }
}

impl BareFormula {
    pub fn parse(text: &str, notes: &mut Vec<String>) -> Result<BareFormula, Diagnostic> {
        let (mut formula, mut lexer) = (BareFormula::default(), Lexer::new(text));
        let (mut pending, mut known) = (Vec::new(), FxHashMap::default());
        loop {
            let mut operand = match lexer.opening(notes)? {
                Opening::Constant(value) => formula.add(Term::Constant(value)),
                Opening::Name { name, negated } => {
                    let atom = *known.entry(name).or_insert_with_key(|name| {
                        formula.atoms.push(name.clone());
                        formula.atoms.len() - 1
                    });
                    let atom = formula.add(Term::Atom(atom));
                    if negated { formula.negation(atom) } else { atom }
                }
                Opening::Prefix(prefix) => {
                    pending.push(Pending::Prefix(prefix));
                    continue;
                }
                Opening::Parenthesis => {
                    pending.push(Pending::Parenthesis(lexer.range()));
                    continue;
                }
            };
            loop {
                let sequel = lexer.sequel()?;
                operand = formula.reduce(&mut pending, operand, &sequel);
                if let Sequel::Infix(infix) = sequel {
                    pending.push(Pending::Infix(infix, operand));
                    break;
                }
                match (sequel, pending.pop()) {
                    (Sequel::End, Some(Pending::Parenthesis(range))) => {
                        return Err(Diagnostic::new(
                            Code::Syntax,
                            range,
                            "this `(` is never closed",
                        ));
                    }
                    (Sequel::End, _) => return Ok(BareFormula { root: operand, ..formula }),
                    (_, None) => return Err(lexer.error("this `)` closes nothing")),
                    (_, Some(_)) => {}
                }
            }
        }
    }

    /// Applies the operators that take `operand` before the sequel can.
    fn reduce(&mut self, pending: &mut Vec<Pending>, mut operand: usize, sequel: &Sequel) -> usize {
        while let Some(last) = pending.pop() {
            operand = match last {
                Pending::Prefix(prefix) => self.add(Term::Prefix(prefix, operand)),
                Pending::Infix(infix, left) if !matches!(sequel, &Sequel::Infix(next) if !infix.precedes(next)) => {
                    self.apply(infix, left, operand)
                }
                waits => {
                    pending.push(waits);
                    break;
                }
            };
        }
        operand
    }

    fn apply(&mut self, infix: Infix, left: usize, right: usize) -> usize {
        let term = match infix {
            Infix::Shared(op) => return self.add(Term::Binary(op, left, right)),
            Infix::Xor => Term::Binary(Binary::Equivalent, left, right),
            // The dual of `W`. Written with `U`, each `M` of a chain would double the text.
            Infix::StrongRelease => {
                Term::Binary(Binary::WeakUntil, self.negation(left), self.negation(right))
            }
        };
        let negated = self.add(term);
        self.negation(negated)
    }

    fn negation(&mut self, term: usize) -> usize {
        match &self.terms[term] {
            Term::Prefix(prefix, operand) if prefix == "!" => *operand,
            _ => self.add(Term::Prefix("!".into(), term)),
        }
    }

    fn add(&mut self, term: Term) -> usize {
        self.terms.push(term);
        self.terms.len() - 1
    }

    /// The letters of its past operators. In a file that declares one, it is no operator.
    pub fn past_letters(&self) -> Vec<&'static str> {
        let uses = |letter: &str, term: &Term| match term {
            Term::Prefix(prefix, _) => prefix.contains(letter),
            Term::Binary(op, ..) => op.symbol() == letter,
            _ => false,
        };
        let mut letters = vec!["Y", "H", "O", "S", "T"];
        letters.retain(|letter| self.terms.iter().any(|term| uses(letter, term)));
        letters
    }

    pub fn has_strong_next(&self) -> bool {
        self.terms
            .iter()
            .any(|term| matches!(term, Term::Prefix(prefix, _) if prefix.contains("[!")))
    }
}
