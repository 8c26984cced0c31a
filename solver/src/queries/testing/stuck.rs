//! The value at which a controller can hold an output for ever, whatever the inputs.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::{Binary, Formula, Unary};
use tlsf_ltl::semantics::Sections;
use tlsf_ltl::specification::Specification;

use super::Tester;
use super::checks::stays;
use crate::budget::{Budget, Halt};
use crate::prover::ProofContext;
use crate::prover::formulas::{atoms_of, substitute};
use crate::queries::explanation::{realizable, value_formula};

/// About what the smallest games take. Set on the examples.
const SHORTCUT_EFFORT: u64 = 1 << 17;

#[derive(Clone)]
pub struct HeldValue {
    /// Bit 0 first.
    pub bits: Vec<bool>,
    /// It holds in the steps in which the output has the value.
    pub formula: Formula,
}

impl Tester<'_> {
    /// `None` also for an output that no trace changes for ever, since that is meant to settle.
    pub(super) fn value_that_can_be_held(
        &mut self,
        output: usize,
        bit: Option<u32>,
    ) -> Result<Option<HeldValue>, Halt> {
        // A controller that breaks the assumptions owes nothing, which has its own warning.
        if self.is_realizable == Some(false) || !self.has_sound_assumptions()? {
            return Ok(None);
        }
        let signal = self.specification.outputs[output].clone();
        let stays = stays(&mut self.specification.arena, &signal, bit);
        let settles = self.for_good(stays);
        let changes = self.specification.arena.unary(Unary::Not, settles);
        if self.trace_with(changes)?.is_none() {
            return Ok(None);
        }
        if !signal.values.is_empty() {
            for value in &signal.values {
                let formula = value_formula(&mut self.specification.arena, &signal, value);
                if self.can_hold(formula)? {
                    let bits = value.patterns[0].bytes().map(|digit| digit == b'1').collect();
                    return Ok(Some(HeldValue { bits, formula }));
                }
            }
            return Ok(None);
        }
        // A number has too many values to try each. So its bits are fixed one by one, for as long as
        // the others can still settle somewhere.
        let bits = if bit.is_some() { vec![bit] } else { Vec::from_iter(signal.bits()) };
        let mut pending = vec![HeldValue { bits: Vec::new(), formula: Formula::TRUE }];
        while let Some(value) = pending.pop() {
            let Some(&next) = bits.get(value.bits.len()) else {
                if self.can_hold(value.formula)? {
                    return Ok(Some(value));
                }
                continue;
            };
            let settled = self.specification.arena.binary(Binary::And, value.formula, stays);
            if bits.len() > 1 && !self.can_hold(settled)? {
                continue;
            }
            let arena = &mut self.specification.arena;
            let symbol = arena.symbol(&signal.name);
            let high = arena.atom(symbol, next);
            for (level, literal) in [(true, high), (false, arena.unary(Unary::Not, high))] {
                let formula = arena.binary(Binary::And, value.formula, literal);
                pending.push(HeldValue { bits: [&value.bits[..], &[level]].concat(), formula });
            }
        }
        Ok(None)
    }

    pub(super) fn for_good(&mut self, step: Formula) -> Formula {
        self.specification.arena.under([Unary::Finally, Unary::Globally], step)
    }

    fn can_hold(&mut self, step: Formula) -> Result<bool, Halt> {
        let goal = self.for_good(step);
        let game = self.game_with(goal);
        Ok(!is_lost_to_constant_inputs(game.clone(), self.budget)?
            && realizable(game, self.budget)?)
    }
}

/// Whether inputs that are all high for ever, or all low, leave the controller no trace at all. That
/// settles most outputs, for much less than a game.
fn is_lost_to_constant_inputs(mut game: Specification, budget: &Budget) -> Result<bool, Halt> {
    let whole = Sections::of(&mut game).whole(&mut game.arena);
    let inputs = FxHashSet::from_iter(atoms_of(&mut game.arena, &game.inputs));
    for level in [Formula::TRUE, Formula::FALSE] {
        let formulas =
            substitute(&mut game.arena, &[whole], |it| inputs.contains(it).then_some(level));
        let context = ProofContext { arena: &game.arena, finite: false, budget };
        match budget.grant(SHORTCUT_EFFORT, || context.common_trace(&formulas)) {
            Ok(Some(None)) => return Ok(true),
            Err(halt) if !halt.is_local() => return Err(halt),
            _ => {}
        }
    }
    Ok(false)
}
