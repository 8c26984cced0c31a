//! Minimal conflicts, such as unsatisfiable and unrealizable cores, with any decision procedure
//! under which supersets of a conflict are conflicts.
//!
//! Members are left out in groups that are halved on failure, as in delta debugging (Zeller and
//! Hildebrandt 2002): a core of k among n members takes O(k log n) decisions.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::Formula;

use crate::budget::{Budget, Halt, RetryQueue};
use crate::prover::{ProofContext, Prover, Satisfiability};

/// The effort for the first try at a proof, which is enough for most.
pub const FIRST_PROOF_EFFORT: u64 = 1 << 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Conflict {
    /// Indices of conjuncts that conflict, in ascending order.
    pub conjuncts: Vec<usize>,
    /// Without any one of them, the others are compatible. False if the budget ran out before that.
    pub minimal: bool,
}

/// Adaptive group testing: asks about ever smaller groups, until each member was in a group that
/// can be spared, or is needed on its own.
pub struct GroupTests<'a> {
    open: RetryQueue<&'a [usize]>,
    first_effort: u64,
    /// Whether two neighbours should stay in one group for as long as possible.
    belong_together: &'a dyn Fn(usize, usize) -> bool,
    has_skipped: bool,
}

impl<'a> GroupTests<'a> {
    pub fn new(
        groups: impl IntoIterator<Item = &'a [usize]>,
        first_effort: u64,
        belong_together: &'a dyn Fn(usize, usize) -> bool,
    ) -> GroupTests<'a> {
        let groups = groups.into_iter().filter(|group| !group.is_empty());
        let open = RetryQueue::new(groups, first_effort.saturating_mul(2));
        GroupTests { open, first_effort, belong_together, has_skipped: false }
    }

    /// Settles one group. False if none is left.
    pub fn test_one(
        &mut self,
        budget: &Budget,
        mut is_spare: impl FnMut(&[usize]) -> Result<bool, Halt>,
    ) -> Result<bool, Halt> {
        // A hard group is halved, and only a single member is tried again.
        let attempt = |group: &mut &[usize]| match group {
            [_] => is_spare(group),
            _ => Ok(budget.grant(self.first_effort, || is_spare(group))? == Some(true)),
        };
        match self.open.finish_one(budget, attempt)? {
            None => return Ok(false),
            Some((_, Ok(true)) | ([_], Ok(false))) => {}
            Some(([_], Err(_))) => self.has_skipped = true,
            Some((group, _)) => {
                let borders = (1..group.len())
                    .filter(|&at| !(self.belong_together)(group[at - 1], group[at]));
                let middle = borders.min_by_key(|at| at.abs_diff(group.len() / 2));
                let (front, back) = group.split_at(middle.unwrap_or(group.len().div_ceil(2)));
                // Later members go first, so that a conflict is found among the earlier ones.
                self.open.push(back);
                self.open.push(front);
            }
        }
        Ok(true)
    }
}

/// Members that conflict, on their way to a minimal set. The empty set counts as compatible.
pub struct Minimizer<'a> {
    pub members: Vec<usize>,
    pub tests: GroupTests<'a>,
}

impl Minimizer<'_> {
    /// Tries to leave out one group, and is false once the members are minimal. For members that
    /// conflict, `decide` gives those that suffice, which may be all.
    pub fn step(
        &mut self,
        budget: &Budget,
        mut decide: impl FnMut(Vec<usize>) -> Result<Option<Vec<usize>>, Halt>,
    ) -> Result<bool, Halt> {
        let Minimizer { members, tests } = self;
        if members.len() <= 1 {
            return Ok(false);
        }
        tests.test_one(budget, |group| {
            budget.spend(members.len())?;
            let group = FxHashSet::from_iter(group);
            let rest = Vec::from_iter(members.iter().copied().filter(|it| !group.contains(it)));
            if rest.is_empty() || rest.len() == members.len() {
                return Ok(!rest.is_empty());
            }
            Ok(decide(rest)?.map(|blamed| *members = blamed).is_some())
        })
    }

    /// `last_step` is what [`Minimizer::step`] last returned.
    pub fn finish(mut self, last_step: Result<bool, Halt>) -> Conflict {
        self.members.sort_unstable();
        let minimal = self.members.len() <= 1 || last_step == Ok(false) && !self.tests.has_skipped;
        Conflict { conjuncts: self.members, minimal }
    }
}

/// Narrows down `members`, which index formulas that have no common trace. A proof blames few, so
/// they are left out one at a time, in their order.
pub fn unsatisfiable_core(
    context: ProofContext,
    formulas: &[Formula],
    members: Vec<usize>,
) -> Conflict {
    let tests = GroupTests::new(members.chunks(1), FIRST_PROOF_EFFORT, &|_, _| false);
    let mut minimizer = Minimizer { members: members.clone(), tests };
    // The prover learns from each question, but a smaller tableau pays once half the members are gone.
    let mut halve = || {
        let translated = minimizer.members.clone();
        let positions: FxHashMap<usize, usize> = translated.iter().copied().zip(0..).collect();
        let all = Vec::from_iter(translated.iter().map(|&at| formulas[at]));
        let translation = (!context.may_need_timers(&all)).then(|| context.translate(all));
        let translation = translation.transpose()?;
        let mut prover = translation.as_ref().map(Prover::new);
        let mut decide = |members: Vec<usize>| {
            let (answer, asked) = match &mut prover {
                Some(prover) => {
                    let subset = Vec::from_iter(members.iter().map(|it| positions[it]));
                    (prover.decide(&subset)?, &translated)
                }
                None => {
                    let subset = Vec::from_iter(members.iter().map(|&at| formulas[at]));
                    (context.decide(&subset)?, &members)
                }
            };
            let Satisfiability::Contradiction(blamed) = answer else { return Ok(None) };
            Ok(Some(blamed.into_iter().map(|at| asked[at]).collect()))
        };
        while minimizer.step(context.budget, &mut decide)? {
            if 2 * minimizer.members.len() <= translated.len() {
                return Ok(true);
            }
        }
        Ok(false)
    };
    let mut last_step = Ok(true);
    while last_step == Ok(true) {
        last_step = halve();
    }
    minimizer.finish(last_step)
}

/// The core among the formulas before `condition`, and whether it needs that one too, which is the
/// first to be left out.
pub fn conflict_with_condition(
    context: ProofContext,
    formulas: &[Formula],
    condition: usize,
    mut members: Vec<usize>,
) -> (Conflict, bool) {
    members.sort_by_key(|&at| at < condition);
    let mut conflict = unsatisfiable_core(context, formulas, members);
    let is_needed = conflict.conjuncts.pop_if(|&mut at| at == condition).is_some();
    (conflict, is_needed)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The conflict among 0 to 39, and the number of decisions.
    fn minimize(decide: impl Fn(&[usize], &Budget) -> Result<bool, Halt>) -> (Conflict, usize) {
        let (budget, all, mut decisions) = (Budget::unlimited(), Vec::from_iter(0..40), 0);
        let tests = GroupTests::new([&all[..]], 1000, &|_, _| false);
        let (mut minimizer, mut step) = (Minimizer { members: all.clone(), tests }, Ok(true));
        while step == Ok(true) {
            step = minimizer.step(&budget, |members| {
                decisions += 1;
                Ok(decide(&members, &budget)?.then_some(members))
            });
        }
        (minimizer.finish(step), decisions)
    }

    #[test]
    fn costly_answers_wait_and_the_conflict_is_minimal() {
        let (conflict, decisions) = minimize(|members, budget| {
            budget.spend(9000 * usize::from(members.len() == 20 || members.len() == 2))?;
            Ok([3, 17, 29].iter().all(|needed| members.contains(needed)))
        });
        assert_eq!(conflict, Conflict { conjuncts: vec![3, 17, 29], minimal: true });
        assert!(decisions < 50, "{decisions}");
    }

    #[test]
    fn a_halt_leaves_the_conflict_found_so_far() {
        for halt in [Halt::OutOfMemory, Halt::OutOfTime] {
            let (conflict, _) =
                minimize(|all, _| if all.len() < 20 { Err(halt) } else { Ok(true) });
            assert_eq!(conflict, Conflict { conjuncts: (0..20).collect(), minimal: false });
        }
    }
}
