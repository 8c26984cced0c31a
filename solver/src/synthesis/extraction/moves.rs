//! From the winner's strategy to a relation: the moves that it allows in each state of the monitors and
//! of its own memory, which is a counter for each level of cycles.

use crate::budget::Halt;
use crate::circuit::Player;
use crate::engines::bdd::{Bdd, Variable};
use crate::synthesis::game::{Game, MEMORY_BITS, Stage, Strategy, SubStrategy};
use crate::with_stack;

pub struct MoveRelation {
    /// Where the strategy applies.
    pub domain: Bdd,
    /// The allowed steps, over the state and the moves of both players.
    pub allowed: Bdd,
    /// The latches of the game and of the counters, each with its next value.
    pub latches: Vec<(Variable, Bdd)>,
}

struct Unfolding<'u> {
    game: &'u Game<'u>,
    /// The bits of the counter of each level, with their next values so far.
    counters: Vec<Vec<(Variable, Bdd)>>,
}

impl MoveRelation {
    pub fn new(game: &Game, strategy: &Strategy) -> Result<MoveRelation, Halt> {
        let (mut widths, mut counters, mut used) = (Vec::new(), Vec::new(), 0);
        counter_widths(strategy, 0, &mut widths);
        for width in widths {
            if used + width > MEMORY_BITS {
                return Err(Halt::CounterBits(MEMORY_BITS));
            }
            let keeps = |bit| Ok((bit, game.bdds.literal(bit, true)?));
            counters.push((used..used + width).map(keeps).collect::<Result<_, Halt>>()?);
            used += width;
        }
        let mut unfolding = Unfolding { game, counters };
        let (domain, allowed) = unfolding.strategy(strategy, 0, &game.bdds.constant(true))?;
        let latches =
            unfolding.counters.into_iter().flatten().chain(game.latches()?.to_vec()).collect();
        Ok(MoveRelation { domain, allowed, latches })
    }

    /// Narrows the controller's moves to those that meet each preference in turn, where any do.
    pub fn keep_preferred(&mut self, game: &Game) -> Result<(), Halt> {
        let bdds = &game.bdds;
        for preference in &game.preferences {
            let mut preferred = bdds.and(&self.allowed, preference)?;
            if game.first == Player::Controller {
                preferred = bdds.for_all(&preferred, game.moves(Player::Environment))?;
            }
            let is_possible = bdds.exists(&preferred, game.moves(Player::Controller))?;
            self.allowed = bdds.ite(&is_possible, &preferred, &self.allowed)?;
        }
        Ok(())
    }
}

fn counter_widths(strategy: &Strategy, level: usize, widths: &mut Vec<u32>) {
    for part in strategy {
        let SubStrategy::Cycle { stages, .. } = part else { continue };
        widths.resize(widths.len().max(level + 1), 0);
        widths[level] = widths[level].max(stages.len().next_power_of_two().ilog2());
        for stage in stages {
            with_stack(|| counter_widths(&stage.strategy, level + 1, widths));
        }
    }
}

impl Unfolding<'_> {
    /// The strategy's domain and moves. `active` holds the values of the outer counters that select it.
    fn strategy(
        &mut self,
        strategy: &Strategy,
        level: usize,
        active: &Bdd,
    ) -> Result<(Bdd, Bdd), Halt> {
        let (game, bdds) = (self.game, &self.game.bdds);
        let (mut domain, mut allowed) = (bdds.constant(false), bdds.constant(false));
        let mut add = |states: &Bdd, moves: &Bdd| {
            (domain, allowed) = (bdds.or(&domain, states)?, bdds.ite(states, moves, &allowed)?);
            Ok::<(), Halt>(())
        };
        for part in strategy {
            match part {
                SubStrategy::Attractor(rings) => {
                    for pair in rings.windows(2) {
                        add(&bdds.minus(&pair[1], &pair[0])?, &game.steps_into(&pair[0])?)?;
                    }
                }
                SubStrategy::Cycle { region, won, stages } => {
                    add(region, &with_stack(|| self.cycle(won, stages, level, active))?)?;
                }
            }
        }
        Ok((domain, allowed))
    }

    fn cycle(
        &mut self,
        won: &Bdd,
        stages: &[Stage],
        level: usize,
        active: &Bdd,
    ) -> Result<Bdd, Halt> {
        let bdds = &self.game.bdds;
        let stays = self.game.steps_into(won)?;
        let (mut allowed, mut unclaimed) = (stays.clone(), bdds.constant(true));
        let bits = Vec::from_iter(self.counters[level].iter().map(|bit| bit.0));
        let value = |number: usize, position: usize| number >> position & 1 == 1;
        // The first stage also takes the values that another cycle of this level has left.
        for (number, stage) in stages.iter().enumerate().rev() {
            let counted = match number {
                0 => unclaimed.clone(),
                _ => {
                    bdds.cube(bits.iter().enumerate().map(|(at, &bit)| (bit, value(number, at))))?
                }
            };
            unclaimed = bdds.minus(&unclaimed, &counted)?;
            let active = bdds.and(active, &counted)?;
            let (underway, moves) = self.strategy(&stage.strategy, level + 1, &active)?;
            allowed = bdds.ite(&bdds.and(&counted, &underway)?, &moves, &allowed)?;
            if stages.len() > 1 {
                // Counting on the way into the target spares the latches that only mark it.
                let ends = bdds.and(&active, &self.game.steps_into(&stage.target)?)?;
                let following = (number + 1) % stages.len();
                for (at, (_, next)) in self.counters[level].iter_mut().enumerate() {
                    *next = bdds.ite(&ends, &bdds.constant(value(following, at)), next)?;
                }
            }
        }
        Ok(allowed)
    }
}
