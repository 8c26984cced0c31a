//! Random changes to the wiring of a circuit.

use fastrand::Rng;

use crate::circuit::{Aig, Driver, Latch, Literal};

#[derive(Clone, Copy)]
enum Progress {
    Unseen,
    /// Its operands are being copied, so reading it closes a loop.
    Begun,
    /// What it has become, and whether that reads an input.
    Copied(Literal, bool),
}

/// Keeps its circuits from one change to the next, since most changes are thrown away. They have no
/// names.
#[derive(Default)]
pub struct Mutator {
    /// No output may read an input.
    moves_first: bool,
    /// Its gates are in no order.
    draft: Aig,
    result: Aig,
    progress: Vec<Progress>,
    /// Those of the draft that matter, in their order in the result.
    latches: Vec<usize>,
}

impl Mutator {
    pub fn new(moves_first: bool) -> Mutator {
        Mutator { moves_first, ..Mutator::default() }
    }

    /// Leads one or all readers of a wire to another, which may be a new gate or latch. `None` if
    /// the result is no circuit of this kind of machine.
    pub fn change(&mut self, circuit: &Aig, random: &mut Rng) -> Option<&Aig> {
        for own in [&mut self.draft, &mut self.result] {
            own.inputs.resize(circuit.inputs.len(), String::new());
            own.outputs.resize(circuit.outputs.len(), Default::default());
        }
        let draft = &mut self.draft;
        // A spare latch and a spare gate, which nothing reads yet.
        let spare = circuit.gate_literal(0);
        let moved = |literal: Literal| if literal < spare { literal } else { literal + 2 };
        draft.latches.clear();
        draft.latches.extend(circuit.latches.iter().map(|it| Latch::new(moved(it.next), it.reset)));
        draft.gates.clear();
        draft.gates.extend(circuit.gates.iter().map(|gate| gate.map(moved)));
        draft.outputs.iter_mut().zip(&circuit.outputs).for_each(|(own, it)| own.1 = moved(it.1));
        let count = 2 * circuit.variables() as Literal;
        let [a, b, c] = [(); 3].map(|()| moved(random.u32(..count)));
        let at = random.usize(..readers(draft).count());
        let old = *readers(draft).nth(at)?;
        let near = |random: &mut Rng, wire: Literal| match draft
            .gates
            .get((wire / 2).wrapping_sub(spare / 2 + 1) as usize)
        {
            Some(gate) => gate[random.usize(..2)] ^ random.u32(..2),
            None => wire ^ random.u32(..2),
        };
        let (inner, other) = (near(random, old), near(random, old));
        // The spare latch, the spare gate with these operands, or a wire that is there.
        let (new, operands) = match random.u8(..16) {
            0 => (spare, [0, 0]),
            1..4 => (count + 2, [a, b]),
            4..6 => (count + 2, [inner, b]),
            6..8 => (count + 2, [near(random, inner), other]),
            8..10 => (inner, [0, 0]),
            _ => (a, [0, 0]),
        };
        let new = new ^ random.u32(..2);
        if random.bool() {
            *readers(draft).nth(at)? = new;
        } else {
            readers(draft).filter(|it| **it / 2 == old / 2).for_each(|it| *it ^= old ^ new);
        }
        draft.latches.push(Latch::new(c, Some(false)));
        draft.gates.push(operands);
        self.sweep()
    }

    /// Copies what the outputs depend on, in order and with constants propagated.
    fn sweep(&mut self) -> Option<&Aig> {
        self.progress.clear();
        self.progress.resize(self.draft.variables(), Progress::Unseen);
        self.latches.clear();
        self.result.latches.clear();
        self.result.gates.clear();
        for at in 0..self.draft.outputs.len() {
            let (literal, reads_input) = self.copy(self.draft.outputs[at].1)?;
            if reads_input && self.moves_first {
                return None;
            }
            self.result.outputs[at].1 = literal;
        }
        while let Some(&at) = self.latches.get(self.result.latches.len()) {
            let Latch { next, reset, .. } = self.draft.latches[at];
            let (next, _) = self.copy(next)?;
            self.result.latches.push(Latch::new(next, reset));
        }
        let (first_gate, gap) =
            (self.draft.gate_literal(0), self.draft.latches.len() - self.latches.len());
        readers(&mut self.result)
            .filter(|it| **it >= first_gate)
            .for_each(|it| *it -= 2 * gap as Literal);
        Some(&self.result)
    }

    /// Gates are numbered as if all latches stayed.
    fn copy(&mut self, literal: Literal) -> Option<(Literal, bool)> {
        let variable = literal as usize / 2;
        let (copy, reads_input) = match self.progress[variable] {
            Progress::Copied(copy, reads_input) => return Some((copy ^ literal & 1, reads_input)),
            Progress::Begun => return None,
            Progress::Unseen => match self.draft.driver(literal) {
                Driver::False => (0, false),
                Driver::Input(_) => (literal & !1, true),
                Driver::Latch(at) => {
                    self.latches.push(at);
                    (self.draft.latch_literal(self.latches.len() - 1), false)
                }
                Driver::Gate([a, b]) => {
                    self.progress[variable] = Progress::Begun;
                    let (a, b) = (self.copy(a)?, self.copy(b)?);
                    match (a.min(b), a.max(b)) {
                        ((1, _), only) => only,
                        (a, b) if a == b => a,
                        ((a, _), (b, _)) if a == 0 || a == b ^ 1 => (0, false),
                        (a, b) => {
                            self.result.gates.push([b.0, a.0]);
                            (self.draft.gate_literal(self.result.gates.len() - 1), a.1 || b.1)
                        }
                    }
                }
            },
        };
        self.progress[variable] = Progress::Copied(copy, reads_input);
        Some((copy ^ literal & 1, reads_input))
    }
}

fn readers(circuit: &mut Aig) -> impl Iterator<Item = &mut Literal> {
    let Aig { latches, outputs, gates, .. } = circuit;
    let ends =
        latches.iter_mut().map(|it| &mut it.next).chain(outputs.iter_mut().map(|it| &mut it.1));
    ends.chain(gates.as_flattened_mut())
}
