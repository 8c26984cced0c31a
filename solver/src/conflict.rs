//! Deletion-based extraction of a minimal conflict, such as an unsatisfiable or unrealizable core,
//! with any decision procedure under which supersets of a conflict are conflicts.

use std::collections::VecDeque;

use crate::{Budget, Halt};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Conflict {
    /// Indices of conjuncts that conflict, in ascending order.
    pub conjuncts: Vec<usize>,
    /// Without any one of them, the others are compatible. False if the budget ran out before that.
    pub minimal: bool,
}

/// What a decision procedure says of some members.
pub enum Subset {
    Compatible,
    /// Those of them that suffice for the conflict, in the order asked; all, if it cannot tell.
    Conflicting(Vec<usize>),
}

/// The effort for the first try at leaving a member out. Hard tries wait for the easy ones.
const FIRST_EFFORT: u64 = 1 << 20;

/// A stretch of the search that ends once half the members are gone, so that what a procedure
/// prepares for them is made anew for the rest.
pub struct DeletionRound<'a> {
    members: &'a mut Vec<usize>,
    untried: &'a mut VecDeque<(usize, u64)>,
    budget: &'a Budget<'a>,
}

/// Narrows down `members`, which conflict; those that come first are the first to be left out.
/// `procedure` must call [`DeletionRound::run`]. The empty set counts as compatible.
pub fn minimize(
    mut members: Vec<usize>,
    budget: &Budget,
    mut procedure: impl FnMut(DeletionRound) -> Result<(), Halt>,
) -> Conflict {
    let mut untried = VecDeque::from_iter(members.iter().map(|&member| (member, FIRST_EFFORT)));
    let mut result = Ok(());
    while result.is_ok() && members.len() > 1 && !untried.is_empty() {
        result = procedure(DeletionRound { members: &mut members, untried: &mut untried, budget });
    }
    members.sort_unstable();
    Conflict { conjuncts: members, minimal: result.is_ok() }
}

impl DeletionRound<'_> {
    /// The round asks only about subsets of these.
    pub fn members(&self) -> &[usize] {
        self.members
    }

    /// `decide` spends from the budget, and may be paused and asked again later.
    pub fn run(self, mut decide: impl FnMut(&[usize]) -> Result<Subset, Halt>) -> Result<(), Halt> {
        let DeletionRound { members, untried, budget } = self;
        let at_first = members.len();
        while 2 * members.len() > at_first
            && let Some((member, effort)) = untried.pop_front()
        {
            budget.spend(members.len())?;
            let others = Vec::from_iter(members.iter().copied().filter(|&other| other != member));
            if others.len() == members.len() {
                continue;
            }
            match budget.grant(effort, || decide(&others))? {
                None => untried.push_back((member, effort.saturating_mul(4))),
                Some(Subset::Compatible) => {}
                Some(Subset::Conflicting(blamed)) => *members = blamed,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn a_procedure_without_cores_and_with_costly_answers_gets_a_minimal_conflict() {
        let budget = Budget::new(Duration::MAX, &|| false);
        let decide = |members: &[usize]| {
            budget.spend(3 * FIRST_EFFORT as usize * usize::from(members.len() == 20))?;
            let conflicts = [3, 17, 29].iter().all(|needed| members.contains(needed));
            Ok(if conflicts { Subset::Conflicting(members.to_vec()) } else { Subset::Compatible })
        };
        let conflict = minimize((0..40).collect(), &budget, |round| round.run(decide));
        assert_eq!(conflict, Conflict { conjuncts: vec![3, 17, 29], minimal: true });
    }

    #[test]
    fn a_halt_leaves_the_conflict_found_so_far() {
        let budget = Budget::new(Duration::MAX, &|| false);
        let decide = |members: &[usize]| match members.len() {
            3.. => Ok(Subset::Conflicting(members.to_vec())),
            _ => Err(Halt::TooLarge),
        };
        let conflict = minimize((0..9).collect(), &budget, |round| round.run(decide));
        assert_eq!(conflict, Conflict { conjuncts: vec![6, 7, 8], minimal: false });
    }
}
