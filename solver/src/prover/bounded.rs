//! The search for a trace of a given length, by unrolling the circuit.

use super::circuit::{Circuit, Kind, LatchId};
use super::encode::Encoder;
use super::sat::{Lit, Sat};
use super::{Outcome, Run};
use crate::budget::{Budget, Halt};

pub struct Unrolling<'a> {
    circuit: &'a Circuit,
    sat: Sat<'a>,
    promises: Vec<(LatchId, Lit)>,
    /// The latches that may be set before each step, and after the last, in ascending order.
    states: Vec<Vec<(LatchId, Lit)>>,
    steps: Vec<Step>,
}

struct Step {
    signals: Vec<(u32, Lit)>,
    /// In ascending order: the eventualities that the step may promise, and when it fulfils them.
    fulfilled: Vec<(LatchId, Lit)>,
    /// The step is the last of a finite trace, or it lies in the loop.
    marked: Lit,
}

fn find(literals: &[(LatchId, Lit)], latch: LatchId) -> Option<Lit> {
    literals.binary_search_by_key(&latch, |pair| pair.0).ok().map(|index| literals[index].1)
}

impl<'a> Unrolling<'a> {
    pub fn new(
        circuit: &'a Circuit,
        promises: &[LatchId],
        length: usize,
        budget: &'a Budget<'a>,
    ) -> Result<Unrolling<'a>, Halt> {
        let mut sat = Sat::new(budget);
        let promises: Vec<_> = promises.iter().map(|&latch| (latch, sat.variable())).collect();
        let mut start = promises.clone();
        start.extend(circuit.memories.iter().map(|&latch| {
            let set = circuit.latch(latch).kind == Kind::Memory { set_at_first: true };
            (latch, if set { sat.truth } else { !sat.truth })
        }));
        start.sort_unstable();
        let mut unrolling =
            Unrolling { circuit, sat, promises, states: vec![start], steps: Vec::new() };
        for _ in 0..length {
            unrolling.add_step()?;
        }
        Ok(unrolling)
    }

    fn add_step(&mut self) -> Result<(), Halt> {
        self.sat.may_grow()?;
        let state = &self.states[self.steps.len()];
        let mut encoder = Encoder::step(self.circuit, &mut self.sat, state)?;
        let mut fulfilled = Vec::new();
        let mut seen = 0;
        while let Some(&(latch, _)) = encoder.next.get(seen) {
            seen += 1;
            if let Kind::Eventuality(gate) = self.circuit.latch(latch).kind {
                fulfilled.push((latch, encoder.implying(&mut self.sat, gate)?));
            }
        }
        fulfilled.sort_unstable();
        encoder.next.sort_unstable();
        let marked = if self.circuit.finite { encoder.last } else { self.sat.variable() };
        self.steps.push(Step { signals: encoder.signals.into_iter().collect(), fulfilled, marked });
        self.states.push(encoder.next);
        Ok(())
    }

    /// `None` if there is no trace of this length, which says nothing about longer ones.
    pub fn solve(mut self) -> Result<Option<Outcome>, Halt> {
        let complete = if self.circuit.finite { self.require_end() } else { self.require_loop()? };
        let mut assumptions: Vec<Lit> = self.promises.iter().map(|pair| pair.1).collect();
        assumptions.push(complete);
        if self.sat.solve(&assumptions)? {
            return Ok(Some(Outcome::Run(self.run())));
        }
        assumptions.pop();
        if self.sat.needed(complete) && self.sat.solve(&assumptions)? {
            return Ok(None);
        }
        // Not even the first steps of a trace exist.
        self.promises.retain(|pair| self.sat.needed(pair.1));
        Ok(Some(Outcome::Dead(self.promises.iter().map(|pair| pair.0).collect())))
    }

    fn require_end(&mut self) -> Lit {
        let ends = self.sat.variable();
        self.sat.clause(self.steps.iter().map(|step| step.marked).chain([!ends]));
        ends
    }

    /// The final state is a subset of the one at the start of the loop, and each eventuality that
    /// it still holds is dropped or fulfilled in the loop.
    fn require_loop(&mut self) -> Result<Lit, Halt> {
        let Unrolling { sat, steps, states, .. } = self;
        let loops = steps[steps.len() - 1].marked;
        for pair in steps.windows(2) {
            sat.may_grow()?;
            sat.clause([!pair[0].marked, pair[1].marked]);
        }
        for &(latch, set_at_end) in &states[steps.len()] {
            let mut in_loop_before = !sat.truth;
            for (step, state) in steps.iter().zip(&*states) {
                sat.may_grow()?;
                let clause = [!step.marked, in_loop_before, !set_at_end];
                sat.clause(clause.into_iter().chain(find(state, latch)));
                in_loop_before = step.marked;
            }
            if !matches!(self.circuit.latch(latch).kind, Kind::Eventuality(_)) {
                continue;
            }
            let mut somewhere = vec![!loops, !set_at_end];
            for (step, next) in steps.iter().zip(&states[1..]) {
                sat.may_grow()?;
                somewhere.push(match find(next, latch).zip(find(&step.fulfilled, latch)) {
                    None => step.marked,
                    Some((renewed, fulfilled)) => {
                        let here = sat.variable();
                        sat.clause([!here, step.marked]);
                        sat.clause([!here, !renewed, fulfilled]);
                        here
                    }
                });
            }
            sat.clause(somewhere);
        }
        Ok(loops)
    }

    fn run(&self) -> Run {
        let marked = (self.steps.iter().position(|step| self.sat.is_true(step.marked)))
            .expect("the clauses demand an end or a loop");
        let length = if self.circuit.finite { marked + 1 } else { self.steps.len() };
        let high = |step: &Step| {
            step.signals.iter().filter(|pair| self.sat.is_true(pair.1)).map(|pair| pair.0).collect()
        };
        Run {
            steps: self.steps[..length].iter().map(high).collect(),
            loop_start: (!self.circuit.finite).then_some(marked),
        }
    }
}
