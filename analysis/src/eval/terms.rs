//! Numbers that depend on signals, kept as expressions until a comparison needs their bits.

use rustc_hash::FxHashMap;
use tlsf_ltl::arithmetic::{ArithmeticError, WIDEST, fitting};
use tlsf_ltl::formula::Formula;
use tlsf_syntax::Op;

use super::Value;
use crate::db::Item;

pub(super) const STEPS_PER_TERM: u64 = 48;

/// What a declaration says about the values of a bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Domain {
    Plain,
    Range { low: u32, high: u32 },
    Enum(Item),
}

/// A width and a domain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DomainId(u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TermId(u32);

/// The operands are numbers, buses and terms.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Term {
    Bit(Formula),
    Next(Value),
    /// A bus that has been passed as a number, and so can no longer be told from one.
    Unsigned(Value),
    /// One factor, and each divisor, is a number.
    Arithmetic(Op, [Value; 2]),
    Element {
        array: Value,
        index: Value,
    },
}

/// The least and the largest value.
pub(super) type Bounds = [i128; 2];

#[derive(Debug, Clone, Copy)]
pub(super) struct Facts {
    /// As far as interval arithmetic tells from the declared ranges.
    pub bounds: Bounds,
    /// How deeply `next` nests in it, outside of formulas.
    pub lookahead: u32,
    /// For a bus, its next value, and an element of an array.
    pub domain: Option<DomainId>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Terms {
    terms: Vec<(Term, Facts)>,
    ids: FxHashMap<Term, TermId>,
    domains: Vec<(u32, Domain)>,
    domain_ids: FxHashMap<(u32, Domain), DomainId>,
}

impl Terms {
    pub(super) fn count(&self) -> usize {
        self.terms.len()
    }

    /// Domains stay, as symbols do.
    pub(super) fn truncate(&mut self, count: usize) {
        for (term, _) in self.terms.drain(count..) {
            self.ids.remove(&term);
        }
    }

    pub(super) fn intern_domain(&mut self, width: u32, domain: Domain) -> DomainId {
        *self.domain_ids.entry((width, domain)).or_insert_with(|| {
            self.domains.push((width, domain));
            DomainId(self.domains.len() as u32 - 1)
        })
    }

    pub(super) fn width(&self, domain: DomainId) -> u32 {
        self.domains[domain.0 as usize].0
    }

    /// The width and the domain of a bus, or of the elements of an array.
    pub fn domain(&self, value: Value) -> Option<(u32, Domain)> {
        Some(self.domains[self.facts(value).domain?.0 as usize])
    }

    /// The least and the largest value of a number, as far as the declared ranges tell at a glance.
    pub fn bounds(&self, value: Value) -> Bounds {
        self.facts(value).bounds
    }

    pub(super) fn of(&self, value: Value) -> Option<Term> {
        match value {
            Value::Term(id) => Some(self.terms[id.0 as usize].0),
            _ => None,
        }
    }

    pub(super) fn facts(&self, value: Value) -> Facts {
        let (bounds, domain) = match value {
            Value::Term(id) => return self.terms[id.0 as usize].1,
            Value::Bus { domain, .. } | Value::Array { domain, .. } => {
                let bounds = match self.domains[domain.0 as usize] {
                    (_, Domain::Range { low, high }) => [low.into(), high.into()],
                    // A wider bus is refused where it is used as a number.
                    (width, _) => [0, (1 << width.min(WIDEST)) - 1],
                };
                (bounds, Some(domain))
            }
            Value::Number(number) => ([number.into(); 2], None),
            _ => ([0, 0], None),
        };
        Facts { bounds, lookahead: 0, domain }
    }

    pub(super) fn intern(&mut self, term: Term) -> Result<Value, ArithmeticError> {
        if let Some(&id) = self.ids.get(&term) {
            return Ok(Value::Term(id));
        }
        let facts = match term {
            Term::Bit(_) => Facts { bounds: [0, 1], lookahead: 0, domain: None },
            Term::Next(operand) => {
                let facts = self.facts(operand);
                Facts { lookahead: facts.lookahead + 1, ..facts }
            }
            Term::Unsigned(bus) => Facts { domain: None, ..self.facts(bus) },
            Term::Element { array, index } => {
                Facts { lookahead: self.facts(index).lookahead, ..self.facts(array) }
            }
            Term::Arithmetic(op, operands) => {
                let [left, right] = operands.map(|operand| self.facts(operand));
                let bounds = interval(op, left.bounds, right.bounds)?;
                Facts { bounds, lookahead: left.lookahead.max(right.lookahead), domain: None }
            }
        };
        let id = TermId(self.terms.len() as u32);
        self.terms.push((term, facts));
        self.ids.insert(term, id);
        Ok(Value::Term(id))
    }
}

/// Exact for operands of one value each. A divisor has one value, which is not 0.
pub(super) fn interval(op: Op, [a, b]: Bounds, [c, d]: Bounds) -> Result<Bounds, ArithmeticError> {
    let quotient = |it: i128| if c < 0 { (-it).div_euclid(-c) } else { it.div_euclid(c) };
    let ends = match op {
        Op::Add => [Some(a + c), Some(b + d)],
        Op::Subtract => [Some(a - d), Some(b - c)],
        Op::Multiply => [a.checked_mul(c), b.checked_mul(d)],
        Op::Divide => [Some(quotient(a)), Some(quotient(b))],
        _ if quotient(a) == quotient(b) => [a, b].map(|it| Some(it - quotient(a) * c)),
        _ => [Some(0), Some(c - c.signum())],
    };
    let (one, other) = (fitting(ends[0])?, fitting(ends[1])?);
    Ok([one.min(other), one.max(other)])
}
