//! The tableau construction: formulas go to negation normal form with hash-consing, and each temporal
//! operator becomes a latch by its expansion law.

use rustc_hash::FxHashMap;

use super::tableau::{FALSE, Gate, GateId, LatchId, LatchKind, TRUE, Tableau, TableauLatch};
use crate::budget::{Budget, Halt};
use crate::collections::FxIndexSet;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};

/// Its gates, its latch and its entry in the table.
const SUBFORMULA_BYTES: usize = 120;

pub fn translate(
    arena: &Arena,
    formulas: &[Formula],
    finite: bool,
    budget: &Budget,
) -> Result<Tableau, Halt> {
    let tableau = Tableau { finite, ..Tableau::default() };
    let mut builder = TableauBuilder { tableau, ..TableauBuilder::default() };
    builder.intern(Gate::Constant(true));
    builder.intern(Gate::Constant(false));
    for &formula in formulas {
        let mut stack = vec![(formula, true)];
        while let Some(&signed) = stack.last() {
            budget.spend(1)?;
            budget.hold(builder.done.len() + stack.len(), SUBFORMULA_BYTES)?;
            if builder.done.contains_key(&signed) {
                stack.pop();
                continue;
            }
            match builder.node(arena.node(signed.0), signed.1) {
                Ok(gate) => _ = builder.done.insert(signed, gate),
                Err(operand) => stack.push(operand),
            }
        }
        let root = builder.promise(builder.done[&(formula, true)]);
        builder.tableau.roots.push(root);
    }
    let is_counter = |atom: &Atom| arena.name(atom.symbol).starts_with(super::COUNTER_PREFIX);
    let significance = |atom: &Atom| atom.bit().filter(|_| is_counter(atom));
    builder.tableau.significances = builder.signals.iter().map(significance).collect();
    Ok(builder.finish())
}

/// A formula, or with `false` its negation.
type Signed = (Formula, bool);

/// One of the operators that unfold into `b || (a && again)` or `b && (a || again)`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Fixpoint {
    /// The first of the two shapes.
    until: bool,
    /// The unfolding must end.
    strong: bool,
    past: bool,
}

const UNTIL: Fixpoint = Fixpoint { until: true, strong: true, past: false };
const WEAK_UNTIL: Fixpoint = Fixpoint { strong: false, ..UNTIL };
const RELEASE: Fixpoint = Fixpoint { until: false, ..WEAK_UNTIL };
const SINCE: Fixpoint = Fixpoint { past: true, ..UNTIL };
const TRIGGERED: Fixpoint = Fixpoint { past: true, ..RELEASE };

#[derive(Default)]
struct TableauBuilder {
    tableau: Tableau,
    done: FxHashMap<Signed, GateId>,
    gates: FxIndexSet<Gate>,
    signals: FxIndexSet<Atom>,
    promises: FxHashMap<GateId, LatchId>,
    memories: FxHashMap<(GateId, bool), LatchId>,
    fixpoints: FxHashMap<(Fixpoint, GateId, GateId), GateId>,
    /// The operand of each `F`, on infinite traces.
    finally: FxHashMap<GateId, GateId>,
}

impl TableauBuilder {
    /// The gate of the node or its negation, or else an operand to translate first.
    fn node(&mut self, node: Node, sign: bool) -> Result<GateId, Signed> {
        let operand =
            |formula, sign| self.done.get(&(formula, sign)).copied().ok_or((formula, sign));
        let constant = |value| if value == sign { TRUE } else { FALSE };
        Ok(match node {
            Node::Constant(value) => constant(value),
            Node::Atom(atom) => {
                let (signal, _) = self.signals.insert_full(atom);
                self.intern(Gate::Signal(signal as u32, sign))
            }
            Node::Unary(op, inner) => {
                let a = operand(inner, sign != (op == Unary::Not))?;
                match op {
                    Unary::Not => a,
                    Unary::Next => self.next(a, !sign),
                    Unary::StrongNext => self.next(a, sign),
                    Unary::Previous => self.previous(a, sign),
                    Unary::Finally => self.fixpoint(UNTIL, sign, constant(true), a),
                    Unary::Globally => self.fixpoint(RELEASE, sign, constant(false), a),
                    Unary::Once => self.fixpoint(SINCE, sign, constant(true), a),
                    Unary::Historically => self.fixpoint(TRIGGERED, sign, constant(false), a),
                }
            }
            Node::Binary(op, left, right) => {
                let a = operand(left, sign != (op == Binary::Implies))?;
                let b = operand(right, sign)?;
                match op {
                    Binary::And => self.junction(sign, a, b),
                    Binary::Or | Binary::Implies => self.junction(!sign, a, b),
                    Binary::Equivalent => {
                        let (a, not_a) = (operand(left, true)?, operand(left, false)?);
                        let not_b = operand(right, !sign)?;
                        let forward = self.junction(false, not_a, b);
                        let backward = self.junction(false, a, not_b);
                        self.junction(true, forward, backward)
                    }
                    Binary::Until => self.fixpoint(UNTIL, sign, a, b),
                    Binary::WeakUntil => self.fixpoint(WEAK_UNTIL, sign, a, b),
                    Binary::Release => self.fixpoint(RELEASE, sign, a, b),
                    Binary::Since => self.fixpoint(SINCE, sign, a, b),
                    Binary::Triggered => self.fixpoint(TRIGGERED, sign, a, b),
                }
            }
        })
    }

    fn intern(&mut self, gate: Gate) -> GateId {
        self.gates.insert_full(gate).0 as GateId
    }

    fn junction(&mut self, and: bool, a: GateId, b: GateId) -> GateId {
        let (neutral, absorbing) = if and { (TRUE, FALSE) } else { (FALSE, TRUE) };
        let opposite = match (self.gates[a as usize], self.gates[b as usize]) {
            (Gate::Signal(one, high), Gate::Signal(other, low)) => one == other && high != low,
            _ => false,
        };
        if a == absorbing || b == absorbing || opposite {
            absorbing
        } else if a == neutral || a == b {
            b
        } else if b == neutral {
            a
        } else {
            let (a, b) = (a.min(b), a.max(b));
            self.intern(if and { Gate::And(a, b) } else { Gate::Or(a, b) })
        }
    }

    fn add_latch(&mut self, gate: GateId, kind: LatchKind) -> LatchId {
        let latch = self.tableau.latches.len() as LatchId;
        self.tableau.latches.push(TableauLatch { gate, kind });
        match kind {
            LatchKind::Memory { set_at_first } => {
                self.tableau.memories.push(latch);
                self.memories.insert((gate, set_at_first), latch)
            }
            _ => self.promises.insert(gate, latch),
        };
        latch
    }

    fn promise(&mut self, gate: GateId) -> LatchId {
        let known = self.promises.get(&gate).copied();
        known.unwrap_or_else(|| self.add_latch(gate, LatchKind::Promise))
    }

    fn next(&mut self, gate: GateId, strong: bool) -> GateId {
        if gate == TRUE || gate == FALSE {
            return self.unless_last(gate, strong);
        }
        let latch = self.promise(gate);
        let promised = self.intern(Gate::Promised(latch));
        self.unless_last(promised, strong)
    }

    /// In the last step of a finite trace, a strong promise fails and a weak one is not needed.
    fn unless_last(&mut self, promised: GateId, strong: bool) -> GateId {
        if !self.tableau.finite {
            return promised;
        }
        let last = self.intern(Gate::Last(!strong));
        self.junction(strong, last, promised)
    }

    /// A strong memory says nothing in the first step.
    fn previous(&mut self, gate: GateId, strong: bool) -> GateId {
        let known = self.memories.get(&(gate, strong)).copied();
        let latch = known
            .unwrap_or_else(|| self.add_latch(gate, LatchKind::Memory { set_at_first: strong }));
        self.intern(Gate::Remembered(latch))
    }

    /// Without `sign`, the dual of the operator.
    fn fixpoint(&mut self, op: Fixpoint, sign: bool, a: GateId, b: GateId) -> GateId {
        let op = Fixpoint { until: op.until == sign, strong: op.strong == sign, past: op.past };
        let (neutral, absorbing) = if op.until { (FALSE, TRUE) } else { (TRUE, FALSE) };
        let endless = if op.strong { FALSE } else { TRUE };
        if b == absorbing || a == neutral || a == b {
            return b;
        }
        if (b == neutral && endless == neutral) || (a == absorbing && endless == absorbing) {
            return endless;
        }
        if let Some(&gate) = self.fixpoints.get(&(op, a, b)) {
            return gate;
        }
        let latch = self.tableau.latches.len() as LatchId;
        if let Some(&goal) = self.finally.get(&b).filter(|_| op == RELEASE && a == FALSE) {
            // `G F goal` needs no latch for the `F`, which would double the states for nothing.
            let gate = self.intern(Gate::Promised(latch));
            self.add_latch(gate, LatchKind::Eventuality(goal));
            self.fixpoints.extend([((op, a, b), gate), ((op, a, gate), gate)]);
            return gate;
        }
        let (again, kind) = if op.past {
            (self.intern(Gate::Remembered(latch)), LatchKind::Memory { set_at_first: op.strong })
        } else {
            let promised = self.intern(Gate::Promised(latch));
            let kind = if op.strong && !self.tableau.finite {
                LatchKind::Eventuality(if op.until { b } else { a })
            } else {
                LatchKind::Promise
            };
            (self.unless_last(promised, op.strong), kind)
        };
        let inner = self.junction(op.until, a, again);
        let gate = self.junction(!op.until, b, inner);
        self.add_latch(gate, kind);
        if op == UNTIL && a == TRUE && !self.tableau.finite {
            self.finally.insert(gate, b);
        }
        self.fixpoints.insert((op, a, b), gate);
        // `a U (a U b)` is `a U b`, and likewise for the others.
        self.fixpoints.insert((op, a, gate), gate);
        gate
    }

    fn finish(self) -> Tableau {
        let (gates, signals) = (Vec::from_iter(self.gates), Vec::from_iter(self.signals));
        let mut tableau = Tableau { gates, signals, ..self.tableau };
        let mut used = vec![false; tableau.gates.len()];
        tableau.shared = used.clone();
        let mut note = |gate: GateId| {
            tableau.shared[gate as usize] = std::mem::replace(&mut used[gate as usize], true);
        };
        for &gate in &tableau.gates {
            if let Gate::And(a, b) | Gate::Or(a, b) = gate {
                note(a);
                note(b);
            }
        }
        for latch in &tableau.latches {
            note(latch.gate);
            if let LatchKind::Eventuality(fulfilled) = latch.kind {
                note(fulfilled);
            }
        }
        tableau
    }
}
