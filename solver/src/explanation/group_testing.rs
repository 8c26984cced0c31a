//! Adaptive group testing: finds the conjuncts that can be left out, with few games.
//!
//! `conflict::minimize` leaves out one member at a time and relies on the prover to blame few. A game
//! blames nobody, so here whole groups are left out and halved on failure, as in delta debugging
//! (Zeller and Hildebrandt 2002): a core of k among n conjuncts takes O(k log n) games.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Inquiry, for_at_most, has};
use crate::{Budget, Conflict, Halt};

impl Inquiry {
    /// Narrows down `members`, which are in ascending order and conflict, as does every superset of
    /// a conflict. The empty set does not.
    pub(super) fn narrow(
        &self,
        members: Vec<usize>,
        budget: &Budget,
        mut conflicts: impl FnMut(&[usize], &Budget) -> Result<bool, Halt>,
    ) -> Conflict {
        let mut conjuncts = members.clone();
        let units = Vec::from_iter(members.chunks(1));
        let minimal = self.test_groups(&units, budget, |group, budget| {
            let rest = Vec::from_iter(conjuncts.iter().copied().filter(|&at| !has(group, at)));
            let is_spare = !rest.is_empty() && conflicts(&rest, budget)?;
            if is_spare {
                conjuncts = rest;
            }
            Ok(is_spare)
        });
        Conflict { minimal: minimal || conjuncts.len() <= 1, conjuncts }
    }

    /// Asks `is_spare` about ever smaller groups, until each unit was in a spare group or was
    /// refused alone. False if the budget ran out before that.
    pub(super) fn test_groups(
        &self,
        units: &[&[usize]],
        budget: &Budget,
        mut is_spare: impl FnMut(&[usize], &Budget) -> Result<bool, Halt>,
    ) -> bool {
        let mut open = VecDeque::from_iter((!units.is_empty()).then_some((units, 1)));
        let mut complete = true;
        while let Some((group, patience)) = open.pop_front() {
            if budget.look().is_err() {
                return false;
            }
            let time = match group {
                [_] if open.is_empty() => Duration::MAX,
                _ => self.first_try.get().saturating_mul(patience),
            };
            let mut members = group.concat();
            members.sort_unstable();
            match (for_at_most(time, budget, |budget| is_spare(&members, budget)), group) {
                (Ok(true), _) | (Ok(false), [_]) => {}
                (Err(_), _) if budget.look().is_err() => return false,
                (Err(Halt::OutOfTime), [_]) => open.push_back((group, patience.saturating_mul(4))),
                (Err(_), [_]) => complete = false,
                _ => {
                    // Later lines go first, so that a conflict is found among the earlier ones.
                    let (front, back) = group.split_at(self.middle(group));
                    open.extend([(back, patience), (front, patience)]);
                }
            }
        }
        complete
    }

    /// Between two items if possible, since a conflict of few items is the easier one to read.
    fn middle(&self, units: &[&[usize]]) -> usize {
        let item = |at: usize| self.specification.conjuncts[units[at][0]].origin.item;
        let borders = (1..units.len()).filter(|&at| item(at - 1) != item(at));
        borders.min_by_key(|at| at.abs_diff(units.len() / 2)).unwrap_or(units.len().div_ceil(2))
    }
}
