//! What the monitors must do for the controller to win, and its form as an Emerson-Lei condition.

use std::ops::Not;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Halt};
use crate::circuit::netlist::{Gate, Netlist, Wire};
use crate::collections::FxIndexSet;
use crate::with_stack;

/// A conjunction, or its negation.
#[derive(Clone)]
pub struct Acceptance {
    is_negated: bool,
    conjunction: Rc<Conjunction>,
}

struct Conjunction {
    /// It is never high.
    forbidden: Wire,
    /// It is high only finitely often.
    transient: Wire,
    /// All of these are negated.
    others: Vec<Acceptance>,
}

impl Not for Acceptance {
    type Output = Acceptance;

    fn not(self) -> Acceptance {
        Acceptance { is_negated: !self.is_negated, ..self }
    }
}

impl Acceptance {
    fn new(forbidden: Wire, transient: Wire, others: Vec<Acceptance>) -> Acceptance {
        Acceptance {
            is_negated: false,
            conjunction: Rc::new(Conjunction { forbidden, transient, others }),
        }
    }

    pub fn never(event: Wire) -> Acceptance {
        Acceptance::new(event, Wire::FALSE, Vec::new())
    }

    pub fn infinitely_often(event: Wire) -> Acceptance {
        match event {
            Wire::TRUE | Wire::FALSE => Acceptance::never(!event),
            _ => !Acceptance::new(Wire::FALSE, event, Vec::new()),
        }
    }

    /// All safety conditions of a conjunction share one latch.
    pub fn all(netlist: &mut Netlist, parts: Vec<Acceptance>) -> Acceptance {
        let (mut forbidden, mut transient, mut others) = (Wire::FALSE, Wire::FALSE, Vec::new());
        for part in parts {
            if part.is_negated {
                others.push(part);
            } else {
                forbidden = netlist.or(forbidden, part.conjunction.forbidden);
                transient = netlist.or(transient, part.conjunction.transient);
                others.extend_from_slice(&part.conjunction.others);
            }
        }
        match &others[..] {
            _ if forbidden == Wire::TRUE => Acceptance::never(forbidden),
            [only] if forbidden == Wire::FALSE && transient == Wire::FALSE => only.clone(),
            _ => Acceptance::new(forbidden, transient, others),
        }
    }
}

/// A Boolean function of which sets of states, the *colours*, are visited infinitely often.
pub struct Objective {
    pub colours: Vec<Wire>,
    /// Its signals are the colours.
    pub logic: Netlist,
    pub condition: Wire,
}

/// Flags are constant in the long run, so they are folded into the colours and need none themselves.
struct Folding<'f> {
    netlist: &'f mut Netlist,
    colours: FxIndexSet<Wire>,
    logic: Netlist,
    stable: FxHashMap<*const Conjunction, Option<Wire>>,
    folded: FxHashMap<(*const Conjunction, Wire, Wire), Wire>,
    budget: &'f Budget<'f>,
}

impl Objective {
    pub fn new(
        netlist: &mut Netlist,
        acceptance: &Acceptance,
        budget: &Budget,
    ) -> Result<Objective, Halt> {
        let (colours, logic, stable, folded) = Default::default();
        let mut folding = Folding { netlist, colours, logic, stable, folded, budget };
        let condition = match folding.stable(acceptance) {
            // The solver stops early when the player who needs a change has reached it.
            Some(wins) if folding.netlist.evaluate(wins, |_| false) => folding.colour(wins),
            Some(wins) => !folding.colour(!wins),
            None => folding.fold(acceptance, Wire::TRUE, Wire::FALSE)?,
        };
        Ok(Objective {
            colours: folding.colours.into_iter().collect(),
            logic: folding.logic,
            condition,
        })
    }

    /// Whether the controller wins a play that sees just these colours infinitely often.
    pub fn is_met(&self, is_seen: &[bool]) -> bool {
        let colour =
            |wire| matches!(self.logic.gate(wire), Gate::Signal(colour) if is_seen[colour]);
        self.logic.evaluate(self.condition, colour)
    }
}

impl Folding<'_> {
    fn colour(&mut self, states: Wire) -> Wire {
        if states.positive() == Wire::FALSE {
            return states;
        }
        self.logic.signal(self.colours.insert_full(states).0)
    }

    fn flag(&mut self, event: Wire) -> Wire {
        if event.positive() == Wire::FALSE || self.netlist.is_flag(event) {
            return event;
        }
        self.netlist.flag(event)
    }

    /// For a condition on flags alone: a wire that in the long run says whether it is met.
    fn stable(&mut self, acceptance: &Acceptance) -> Option<Wire> {
        let (conjunction, key) = (&acceptance.conjunction, Rc::as_ptr(&acceptance.conjunction));
        if !self.stable.contains_key(&key) {
            let others = conjunction.others.iter().map(|other| with_stack(|| self.stable(other)));
            let wire = match others.collect::<Option<Vec<_>>>() {
                Some(mut wires) if conjunction.transient == Wire::FALSE => {
                    wires.push(!self.flag(conjunction.forbidden));
                    Some(self.netlist.all(wires))
                }
                _ => None,
            };
            self.stable.insert(key, wire);
        }
        Some(self.stable[&key]?.negated_if(acceptance.is_negated))
    }

    /// The condition `(acceptance && needed) || enough`, for two wires that settle.
    fn fold(&mut self, acceptance: &Acceptance, needed: Wire, enough: Wire) -> Result<Wire, Halt> {
        if acceptance.is_negated {
            let lost = self.netlist.and(!needed, !enough);
            return Ok(!self.fold(&!acceptance.clone(), !enough, lost)?);
        }
        let (conjunction, key) =
            (&acceptance.conjunction, (Rc::as_ptr(&acceptance.conjunction), needed, enough));
        if let Some(&known) = self.folded.get(&key) {
            return Ok(known);
        }
        self.budget.spend(8 + conjunction.others.len())?;
        let (mut settling, mut live) =
            (vec![needed, !self.flag(conjunction.forbidden)], Vec::new());
        for other in &conjunction.others {
            match self.stable(other) {
                Some(wire) => settling.push(wire),
                None => live.push(other),
            }
        }
        let needed = self.netlist.all(settling);
        let mut conditions = Vec::new();
        if conjunction.transient != Wire::FALSE {
            let bad = self.netlist.as_state(conjunction.transient);
            let bad = self.netlist.or(bad, !needed);
            let bad = self.netlist.and(bad, !enough);
            conditions.push(!self.colour(bad));
        }
        for other in live {
            conditions.push(with_stack(|| self.fold(other, needed, enough))?);
        }
        let condition = self.logic.all(conditions);
        self.folded.insert(key, condition);
        Ok(condition)
    }
}
