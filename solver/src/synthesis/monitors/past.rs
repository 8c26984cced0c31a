//! Past operators as latches.
//!
//! An operand may speak of the future, so that its value in a past step is not yet known. That value
//! depends on later steps only through a few terms, the *pending* ones. There is a latch for each
//! hypothesis about them, and mostly there is none to make.

use rustc_hash::FxHashMap;

use super::terms::{Shape, Term, Terms};
use crate::budget::{Budget, Halt, fits};
use crate::circuit::netlist::Wire;
use crate::collections::sorted_set;

struct Hypotheses {
    pending: Vec<Term>,
    /// The present value of each subterm, for each set of pending terms that hold in the next step.
    values: Vec<FxHashMap<Term, Wire>>,
}

impl Hypotheses {
    fn new(terms: &mut Terms, operands: &[Term], budget: &Budget) -> Result<Hypotheses, Halt> {
        let subterms = terms.subterms(operands.iter().copied());
        let pending = sorted_set(subterms.iter().filter_map(|&term| match terms.shape(term) {
            Shape::Next(operand) => Some(operand),
            Shape::Until { .. } => Some(term),
            _ => None,
        }));
        let count = 2usize.saturating_pow(pending.len() as u32);
        fits(count.saturating_mul(subterms.len()), terms.capacity)?;
        let mut values = Vec::new();
        for hypothesis in 0..count {
            budget.spend(subterms.len())?;
            let holds = |at: usize| hypothesis >> at & 1 == 1;
            let later = |term| Wire::constant(pending.binary_search(&term).is_ok_and(holds));
            let mut now: FxHashMap<Term, Wire> = FxHashMap::default();
            for &term in &subterms {
                let (shape, netlist) = (terms.shape(term), &mut terms.netlist);
                let value = match shape {
                    Shape::Atom(wire) => wire,
                    Shape::Junction { all: true, parts } => {
                        netlist.all(parts.iter().map(|it| now[it]))
                    }
                    Shape::Junction { parts, .. } => netlist.any(parts.iter().map(|it| now[it])),
                    Shape::Next(operand) => later(operand),
                    Shape::Window { .. } => unreachable!("they stay unrolled under the past"),
                    Shape::Until { hold, goal, .. } => {
                        let waits = netlist.and(now[&hold], later(term));
                        netlist.or(now[&goal], waits)
                    }
                };
                now.insert(term, value);
            }
            values.push(now);
        }
        Ok(Hypotheses { pending, values })
    }
}

/// The case whose number the conditions spell, the first being the lowest bit. Terms have no
/// negations, so a case implies those in which more conditions hold.
fn by_cases(terms: &mut Terms, conditions: &[Term], cases: &[Wire]) -> Term {
    let Some((&highest, lower)) = conditions.split_last() else { return terms.atom(cases[0]) };
    let (low, high) = cases.split_at(cases.len() / 2);
    let (low, high) = (by_cases(terms, lower, low), by_cases(terms, lower, high));
    if low == high {
        return low;
    }
    let high = terms.and(highest, high);
    terms.or(high, low)
}

pub fn previous(terms: &mut Terms, operand: Term, budget: &Budget) -> Result<Term, Halt> {
    let Hypotheses { pending, values } = Hypotheses::new(terms, &[operand], budget)?;
    let latches = Vec::from_iter(values.iter().map(|now| terms.netlist.stored(now[&operand])));
    Ok(by_cases(terms, &pending, &latches))
}

pub fn since(terms: &mut Terms, hold: Term, goal: Term, budget: &Budget) -> Result<Term, Halt> {
    let Hypotheses { pending, values } = Hypotheses::new(terms, &[hold, goal], budget)?;
    let (netlist, capacity) = (&mut terms.netlist, terms.capacity);
    let latches = Vec::from_iter(values.iter().map(|_| Some(netlist.latch())));
    let mut cases = Vec::new();
    for (now, latch) in values.iter().zip(latches.iter().flatten()) {
        budget.spend(latches.len())?;
        fits(netlist.len(), capacity)?;
        let present = Vec::from_iter(pending.iter().map(|term| now[term]));
        let before = netlist.select(&present, &latches).expect("every case has a latch");
        let lasts = netlist.and(now[&hold], before);
        let value = netlist.or(now[&goal], lasts);
        netlist.connect(*latch, value);
        cases.push(value);
    }
    let later = Vec::from_iter(pending.iter().map(|&term| terms.next(term)));
    Ok(by_cases(terms, &later, &cases))
}
