//! Finds evidence by passing tokens through its formula, as a circuit for a regular expression does
//! (Floyd and Ullman). That takes a latch for each temporal operator, or a counter for a long
//! window. A token that would have to go two ways at once is left to the `tableau`.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::window::{LONG, Window};
use tlsf_ltl::formula::{Binary, Formula, Node, Unary};

use super::hindsight::{Hindsight, UNBOUNDED};
use super::tableau;
use crate::budget::Halt;
use crate::circuit::netlist::{Netlist, Wire};
use crate::collections::depth_first;
use crate::synthesis::monitors::timers::missed_deadline;
use crate::with_stack;

/// The steps in which a formula is looked for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Trigger {
    wire: Wire,
    /// Set if it can be high only in this step.
    only_step: Option<u32>,
}

/// The formulas that tokens have reached. Each is taken after all that have it as an operand.
#[derive(Default)]
struct Agenda(BTreeMap<Formula, Trigger>);

pub struct Detector<'a> {
    hindsight: Hindsight<'a>,
    /// The results of [`Detector::shown_by_now`].
    shown: FxHashMap<(Formula, Trigger), Wire>,
}

impl Trigger {
    fn repeated(wire: Wire) -> Trigger {
        Trigger { wire, only_step: None }
    }
}

impl Agenda {
    fn add(&mut self, netlist: &mut Netlist, formula: Formula, mut trigger: Trigger) {
        if trigger.wire == Wire::FALSE {
            return;
        }
        if let Some(other) = self.0.get(&formula) {
            trigger.wire = netlist.or(trigger.wire, other.wire);
            if other.only_step != trigger.only_step {
                trigger.only_step = None;
            }
        }
        self.0.insert(formula, trigger);
    }
}

impl<'a> Detector<'a> {
    pub fn new(hindsight: Hindsight<'a>) -> Detector<'a> {
        Detector { hindsight, shown: FxHashMap::default() }
    }

    pub fn netlist(&mut self) -> &mut Netlist {
        &mut self.hindsight.netlist
    }

    pub fn finish(self) -> Netlist {
        let Hindsight { mut netlist, timers, .. } = self.hindsight;
        timers.connect(&mut netlist);
        netlist
    }

    /// High once the steps so far show that one of the formulas holds in the first.
    pub fn any_shown(&mut self, roots: impl Iterator<Item = Formula>) -> Result<Wire, Halt> {
        let start = Trigger { wire: self.hindsight.first_step(), only_step: Some(0) };
        self.follow(Agenda(roots.map(|root| (root, start)).collect()))
    }

    /// High once the formula is shown to hold in some step of the trigger.
    fn shown_by_now(&mut self, formula: Formula, trigger: Trigger) -> Result<Wire, Halt> {
        if let Some(&wire) = self.shown.get(&(formula, trigger)) {
            return Ok(wire);
        }
        let wire = with_stack(|| self.follow(Agenda([(formula, trigger)].into())))?;
        self.shown.insert((formula, trigger), wire);
        Ok(wire)
    }

    fn follow(&mut self, mut agenda: Agenda) -> Result<Wire, Halt> {
        let mut found = Wire::FALSE;
        while let Some((formula, trigger)) = agenda.0.pop_last() {
            self.hindsight.budget.spend(1)?;
            let shown = self.advance(formula, trigger, &mut agenda)?;
            found = self.netlist().or(found, shown);
        }
        Ok(self.hindsight.since(Wire::TRUE, found))
    }

    /// Passes the tokens on to the formula's operands. The wire is high when they end here.
    fn advance(
        &mut self,
        formula: Formula,
        trigger: Trigger,
        agenda: &mut Agenda,
    ) -> Result<Wire, Halt> {
        let hindsight = &mut self.hindsight;
        if hindsight.delay(formula).most < LONG {
            return tableau::shown(hindsight, formula, trigger.wire);
        }
        if let Some(window) = hindsight.windows.long(formula)
            && window.step == Unary::StrongNext
            && let Some(shown) = self.time(window, trigger, agenda)?
        {
            return Ok(shown);
        }
        let hindsight = &mut self.hindsight;
        match hindsight.arena.node(formula) {
            Node::Binary(Binary::Or, left, right) => {
                agenda.add(&mut hindsight.netlist, left, trigger);
                agenda.add(&mut hindsight.netlist, right, trigger);
            }
            Node::Binary(Binary::And, ..) => return self.split(formula, trigger, agenda),
            Node::Unary(Unary::StrongNext, operand) => {
                let wire = hindsight.netlist.stored(trigger.wire);
                let only_step = trigger.only_step.map(|step| step + 1);
                agenda.add(&mut hindsight.netlist, operand, Trigger { wire, only_step });
            }
            Node::Binary(Binary::Until, hold, goal) if hindsight.delay(hold).most == 0 => {
                let hold = hindsight.held(hold, 0)?;
                let is_endless = (hold, trigger.wire) == (Wire::TRUE, hindsight.first_step());
                let is_waiting =
                    if is_endless { hold } else { hindsight.netlist.token(trigger.wire, hold).1 };
                agenda.add(&mut hindsight.netlist, goal, Trigger::repeated(is_waiting));
            }
            _ => return tableau::shown(hindsight, formula, trigger.wire),
        }
        Ok(Wire::FALSE)
    }

    /// Follows only the newest or the oldest token, with a counter. `None` if that does not suffice.
    fn time(
        &mut self,
        Window { is_universal, first, last, operand, .. }: Window,
        trigger: Trigger,
        agenda: &mut Agenda,
    ) -> Result<Option<Wire>, Halt> {
        if !is_universal || first == last {
            let trigger = self.later(trigger, first, last);
            agenda.add(self.netlist(), operand, trigger);
            return Ok(Some(Wire::FALSE));
        }
        if self.hindsight.delay(operand).most > 0 {
            return Ok(None);
        }
        let (start, holds) = (self.later(trigger, first, first), self.hindsight.held(operand, 0)?);
        Ok(Some(missed_deadline(self.netlist(), start.wire, !holds, last - first)))
    }

    /// High from `first` to `last` steps after the trigger.
    fn later(&mut self, trigger: Trigger, first: u32, last: u32) -> Trigger {
        let Hindsight { netlist, timers, .. } = &mut self.hindsight;
        let wire = match trigger.only_step {
            Some(_) if first >= LONG => timers.latest_happened(netlist, trigger.wire, first, last),
            _ => timers.happened(netlist, trigger.wire, first, last),
        };
        match trigger.only_step {
            Some(step) if first == last => Trigger { wire, only_step: Some(step + first) },
            _ => Trigger::repeated(wire),
        }
    }

    /// The parts of a conjunction can be looked for one by one if they all have the same token.
    fn split(
        &mut self,
        conjunction: Formula,
        trigger: Trigger,
        agenda: &mut Agenda,
    ) -> Result<Wire, Halt> {
        let (mut gated, mut parts) = (trigger, Vec::new());
        for part in self.conjuncts(conjunction)? {
            if self.hindsight.delay(part).most > 0 {
                parts.push(part);
            } else {
                let holds = self.hindsight.held(part, 0)?;
                gated.wire = self.netlist().and(gated.wire, holds);
            }
        }
        // What follows some token follows the oldest one too.
        let is_eventuality = |&part: &Formula| {
            matches!(self.hindsight.arena.node(part), Node::Binary(Binary::Until, Formula::TRUE, _))
        };
        if let [part] = parts[..] {
            agenda.add(self.netlist(), part, gated);
            Ok(Wire::FALSE)
        } else if trigger.only_step.is_some() || parts.iter().all(is_eventuality) {
            let mut all = Wire::TRUE;
            for part in parts {
                let shown = self.shown_by_now(part, gated)?;
                all = self.netlist().and(all, shown);
            }
            Ok(all)
        } else {
            tableau::shown(&mut self.hindsight, conjunction, trigger.wire)
        }
    }

    /// Windows and short conjunctions stay whole.
    fn conjuncts(&self, conjunction: Formula) -> Result<Vec<Formula>, Halt> {
        let Hindsight { arena, windows, budget, .. } = &self.hindsight;
        let is_whole = |formula| match self.hindsight.delay(formula).most {
            UNBOUNDED => false,
            horizon => {
                formula != conjunction && (horizon < LONG || windows.long(formula).is_some())
            }
        };
        let mut found = Vec::new();
        let seen = depth_first([conjunction], |formula, pending| match arena.node(formula) {
            Node::Binary(Binary::And, left, right) if !is_whole(formula) => {
                pending.extend([right, left])
            }
            _ => found.push(formula),
        });
        budget.spend(seen.len())?;
        Ok(found)
    }
}
