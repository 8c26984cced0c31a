//! Monitors for bounded terms that look far ahead. Judging them late would store every signal for
//! as long; here a trigger starts a timer instead.

use tlsf_ltl::formula::window::LONG;

use super::Translation;
use super::acceptance::Acceptance;
use super::terms::{Shape, Term};
use super::timers::missed_deadline;
use crate::budget::Halt;
use crate::circuit::Player;
use crate::circuit::netlist::Wire;
use crate::with_stack;

impl Translation<'_> {
    /// That a window holds in the given step. The clock tells when it is open.
    pub(super) fn one_window(
        &mut self,
        all: bool,
        steps: u32,
        operand: Term,
        step: u32,
    ) -> Acceptance {
        let delay = self.terms.traits(operand).lookahead;
        let decisive = if all { self.terms.not(operand) } else { operand };
        let seen = self.event(decisive, step, delay);
        let is_over = self.has_come(step + delay + steps + 1);
        let netlist = &mut self.terms.netlist;
        if all {
            return Acceptance::never(netlist.and(seen, !is_over));
        }
        // As a safety condition, it lets the controller wait until the last step.
        let (was_seen, _) = netlist.token(seen, Wire::TRUE);
        Acceptance::never(netlist.and(is_over, !was_seen))
    }

    /// A wire that is high at some time exactly if the bounded term fails in some step from `step` on.
    pub(super) fn violation(&mut self, invariant: Term, step: u32) -> Result<Wire, Halt> {
        self.bdds.budget.spend(32)?;
        let mut excuses = match self.terms.shape(invariant) {
            Shape::Junction { all: true, parts } => return self.violation_of_any(&parts, step),
            Shape::Junction { parts, .. } => parts.to_vec(),
            _ => vec![invariant],
        };
        excuses.sort_by_key(|&part| self.terms.traits(part).lookahead);
        let mut owed = excuses.pop().expect("a junction has parts");
        let excuse = self.terms.junction(false, excuses);
        let lookahead = self.terms.traits(invariant).lookahead;
        if lookahead < self.terms.traits(excuse).lookahead + LONG {
            let broken = self.terms.not(invariant);
            return Ok(self.event(broken, step, lookahead));
        }
        let mut offset = 0;
        while let Shape::Next(operand) = self.terms.shape(owed) {
            (owed, offset) = (operand, offset + 1);
        }
        let (all, steps, operand) = match self.terms.shape(owed) {
            Shape::Junction { all, parts } if self.terms.traits(owed).lookahead >= LONG => {
                self.bdds.budget.spend(parts.len() * offset as usize)?;
                let mut parts =
                    Vec::from_iter(parts.iter().map(|&it| self.terms.later(it, offset)));
                if !all {
                    parts = vec![self.terms.junction(false, parts)];
                }
                let clauses = Vec::from_iter(parts.iter().map(|&it| self.terms.or(excuse, it)));
                return self.violation_of_any(&clauses, step);
            }
            Shape::Window { all, steps, operand } => (all, steps, operand),
            _ => (true, 0, owed),
        };

        // Both are counted from the step that the invariant speaks of.
        let operand_known = offset + self.terms.traits(operand).lookahead;
        let trigger_known = match excuse {
            Term::FALSE => operand_known,
            _ => self.terms.traits(excuse).lookahead,
        };
        let opens = operand_known.max(trigger_known);
        let trigger = self.terms.not(excuse);
        let trigger = self.event(trigger, step, trigger_known);
        let holds = self.event(operand, 0, opens - offset);
        let gap = opens - trigger_known;
        let (is_due, overlap) = self.after(trigger, gap, if all { gap + steps } else { gap });
        let netlist = &mut self.terms.netlist;
        let broken = match all {
            true => netlist.and(is_due, !holds),
            false => missed_deadline(netlist, is_due, holds, steps),
        };
        Ok(netlist.or(broken, overlap))
    }

    fn violation_of_any(&mut self, invariants: &[Term], step: u32) -> Result<Wire, Halt> {
        let each = invariants.iter().map(|&it| with_stack(|| self.violation(it, step)));
        let each = each.collect::<Result<Vec<_>, _>>()?;
        Ok(self.terms.netlist.any(each))
    }

    /// High from `first` to `last` steps after each trigger. With a handicap, a trigger may cancel
    /// the one before, and the second wire is high if that is to count as a violation.
    fn after(&mut self, trigger: Wire, first: u32, last: u32) -> (Wire, Wire) {
        let (timers, netlist) = (&mut self.terms.timers, &mut self.terms.netlist);
        let Some(handicapped) = self.handicapped.filter(|_| first >= LONG) else {
            return (timers.happened(netlist, trigger, first, last), Wire::FALSE);
        };
        self.is_exact = false;
        let is_timing = timers.latest_happened(netlist, trigger, 1, last - 1);
        let is_owed_by_handicapped = (handicapped == Player::Controller) != self.is_negated;
        let overlap = netlist.all([trigger, is_timing, Wire::constant(is_owed_by_handicapped)]);
        (timers.latest_happened(netlist, trigger, first, last), overlap)
    }
}
