//! Bounded model checking (Biere et al. 1999): unrolls the tableau into one SAT problem, whose models
//! are the lassos or finite traces of a given length.

use super::cnf::CnfEncoder;
use super::tableau::{LatchId, LatchKind, Tableau};
use super::{Emptiness, FairRun};
use crate::budget::{Budget, Halt};
use crate::engines::sat::{Lit, Sat};

pub struct Unrolling<'a> {
    tableau: &'a Tableau,
    sat: Sat<'a>,
    promises: Vec<(LatchId, Lit)>,
    /// The latches that may be set before each step, and after the last, in ascending order.
    states: Vec<Vec<(LatchId, Lit)>>,
    steps: Vec<UnrolledStep>,
}

struct UnrolledStep {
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
        tableau: &'a Tableau,
        promises: &[LatchId],
        length: usize,
        budget: &'a Budget<'a>,
    ) -> Result<Unrolling<'a>, Halt> {
        let mut sat = Sat::new(budget);
        let promises: Vec<_> = promises.iter().map(|&latch| (latch, sat.variable())).collect();
        let mut start = promises.clone();
        start.extend(tableau.memories.iter().map(|&latch| {
            let set = tableau.latch(latch).kind == LatchKind::Memory { set_at_first: true };
            (latch, if set { sat.truth } else { !sat.truth })
        }));
        start.sort_unstable();
        let mut unrolling =
            Unrolling { tableau, sat, promises, states: vec![start], steps: Vec::new() };
        for _ in 0..length {
            unrolling.add_step()?;
        }
        Ok(unrolling)
    }

    fn add_step(&mut self) -> Result<(), Halt> {
        self.sat.may_grow()?;
        let state = &self.states[self.steps.len()];
        let mut encoder = CnfEncoder::step(self.tableau, &mut self.sat, state)?;
        let mut fulfilled = Vec::new();
        let mut seen = 0;
        while let Some(&(latch, _)) = encoder.next.get(seen) {
            seen += 1;
            if let LatchKind::Eventuality(gate) = self.tableau.latch(latch).kind {
                fulfilled.push((latch, encoder.implying(&mut self.sat, gate)?));
            }
        }
        fulfilled.sort_unstable();
        encoder.next.sort_unstable();
        let marked = if self.tableau.finite { encoder.last } else { self.sat.variable() };
        self.steps.push(UnrolledStep {
            signals: encoder.signals.into_iter().collect(),
            fulfilled,
            marked,
        });
        self.states.push(encoder.next);
        Ok(())
    }

    /// `None` if there is no trace of this length, which says nothing about longer ones.
    pub fn solve(mut self) -> Result<Option<Emptiness>, Halt> {
        let complete = if self.tableau.finite { self.require_end() } else { self.require_loop()? };
        let mut assumptions: Vec<Lit> = self.promises.iter().map(|pair| pair.1).collect();
        assumptions.push(complete);
        if self.sat.solve(&assumptions)? {
            return Ok(Some(Emptiness::FairRun(self.run())));
        }
        assumptions.pop();
        if self.sat.needed(complete) && self.sat.solve(&assumptions)? {
            return Ok(None);
        }
        // Not even the first steps of a trace exist.
        self.promises.retain(|pair| self.sat.needed(pair.1));
        Ok(Some(Emptiness::Dead(self.promises.iter().map(|pair| pair.0).collect())))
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
            if !matches!(self.tableau.latch(latch).kind, LatchKind::Eventuality(_)) {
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

    fn run(&self) -> FairRun {
        let marked = (self.steps.iter().position(|step| self.sat.is_true(step.marked)))
            .expect("the clauses demand an end or a loop");
        let length = if self.tableau.finite { marked + 1 } else { self.steps.len() };
        let high = |step: &UnrolledStep| {
            step.signals.iter().filter(|pair| self.sat.is_true(pair.1)).map(|pair| pair.0).collect()
        };
        FairRun {
            steps: self.steps[..length].iter().map(high).collect(),
            loop_start: (!self.tableau.finite).then_some(marked),
        }
    }
}
