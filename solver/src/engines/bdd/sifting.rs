//! Dynamic variable ordering: Rudell's sifting, of blocks of variables.

use oxidd_core::{LevelView, Manager as _};

use super::manager::Manager;
use crate::budget::{Budget, Halt};

/// Smaller diagrams are quick in any order.
const FEWEST_NODES: usize = 3000;
/// A block stops moving once the diagrams have grown by this share of their best size: they seldom
/// shrink again further on.
const GROWTH_SHARE: usize = 20;
/// Sifting may take as much effort as the operations, and this much more, to mend a bad first
/// order.
const STARTING_EFFORT: u64 = 1 << 20;
/// Diagrams that have grown get this much in any case, to see whether a better order is near.
const PROBE_PER_NODE: u64 = 8;
/// A round goes on as long as it pays like this.
const EFFORT_PER_SAVED_NODE: u64 = 200;

pub struct Sifter {
    /// The level of the first block.
    top: usize,
    /// The id and the length of each block, from the top.
    blocks: Vec<(usize, usize)>,
    /// The live nodes from which on the next round is due.
    due: usize,
    /// The steps of operations after which it is due even without growth.
    retry: u64,
    effort: u64,
}

impl Sifter {
    pub fn new(top: usize, lengths: Vec<usize>) -> Sifter {
        Sifter {
            top,
            blocks: lengths.into_iter().enumerate().collect(),
            due: FEWEST_NODES,
            retry: u64::MAX,
            effort: 0,
        }
    }

    pub fn is_outgrown_by(&self, nodes: usize) -> bool {
        nodes >= self.due
    }

    pub fn wants_retry(&self, steps: u64) -> bool {
        steps >= self.retry
    }

    /// There must be no dead nodes. Returns how many live ones there are afterwards.
    pub fn reorder_if_due(
        &mut self,
        manager: &mut Manager<'_>,
        live: usize,
        steps: u64,
        budget: &Budget,
    ) -> Result<usize, Halt> {
        let earned = STARTING_EFFORT + steps;
        let has_grown = live >= self.due;
        // A round that would end after a few blocks waits until more effort has been earned.
        if !has_grown && (!self.wants_retry(steps) || self.effort + 32 * live as u64 > earned) {
            self.retry = self.retry.max(steps + 32 * live as u64);
            return Ok(live);
        }
        let effort_before = self.effort;
        let allowed = earned.max(self.effort + PROBE_PER_NODE * live as u64);
        let nodes = manager.reorder(|manager| {
            let mut round = Round { sifter: self, manager, nodes: live, budget };
            for block in round.largest_first() {
                let saved = live.saturating_sub(round.nodes) as u64;
                if round.sifter.effort < allowed + EFFORT_PER_SAVED_NODE * saved {
                    round.sift(block)?;
                }
            }
            Ok(round.nodes)
        })?;
        tracing::debug!(before = live, after = nodes, effort = budget.spent(), "sifted");
        let factor = if nodes < live / 4 * 3 { 2 } else { 4 };
        self.due = FEWEST_NODES.max(factor * nodes);
        let patience = if nodes < live / 8 * 7 { 1 } else { 8 };
        self.retry = steps + patience * (self.effort - effort_before);
        Ok(nodes)
    }
}

struct Round<'r, 'id> {
    sifter: &'r mut Sifter,
    manager: &'r Manager<'id>,
    nodes: usize,
    budget: &'r Budget<'r>,
}

impl Round<'_, '_> {
    fn width(&self, levels: std::ops::Range<usize>) -> usize {
        levels.map(|level| self.manager.level(level as u32).len()).sum()
    }

    fn largest_first(&self) -> Vec<usize> {
        let (mut top, mut sizes) = (self.sifter.top, Vec::new());
        for &(id, length) in &self.sifter.blocks {
            sizes.push((std::cmp::Reverse(self.width(top..top + length)), id));
            top += length;
        }
        sizes.sort_unstable();
        sizes.into_iter().filter(|(size, _)| size.0 > 2).map(|(_, id)| id).collect()
    }

    fn sift(&mut self, id: usize) -> Result<(), Halt> {
        let last = self.sifter.blocks.len() - 1;
        let start = self.sifter.blocks.iter().position(|block| block.0 == id).expect("it is one");
        let (mut at, mut best) = (start, (self.nodes, start));
        for end in if 2 * start < last { [0, last] } else { [last, 0] } {
            while at != start {
                at = self.step(at, start)?;
            }
            while at != end && (at == start || self.nodes <= best.0 + best.0 / GROWTH_SHARE) {
                at = self.step(at, end)?;
                if self.nodes < best.0 {
                    best = (self.nodes, at);
                }
            }
        }
        while at != best.1 {
            at = self.step(at, best.1)?;
        }
        Ok(())
    }

    /// Moves the block at a place by one towards another, and returns its new place.
    fn step(&mut self, at: usize, towards: usize) -> Result<usize, Halt> {
        let upper = if towards > at { at } else { at - 1 };
        let blocks = &self.sifter.blocks;
        let top = self.sifter.top + blocks[..upper].iter().map(|block| block.1).sum::<usize>();
        let (above, below) = (blocks[upper].1, blocks[upper + 1].1);
        let before = self.width(top..top + above + below);
        for moved in (top..top + above).rev() {
            for level in moved..moved + below {
                // SAFETY: a round runs inside `reorder`, with the manager to itself.
                unsafe { oxidd_reorder::level_down(self.manager, level as u32) };
            }
        }
        self.nodes = self.nodes + self.width(top..top + above + below) - before;
        self.sifter.blocks.swap(upper, upper + 1);
        let effort = before * (above + below) / 2 + 4 * above * below;
        self.sifter.effort += effort as u64;
        self.budget.spend(effort)?;
        Ok(if towards > at { at + 1 } else { at - 1 })
    }
}
