//! Satisfiability by case splitting. The negation of a specification is a disjunction with a case
//! for each guarantee, and the tableau of one case is far smaller than that of the whole.

use tlsf_ltl::formula::Formula;

use crate::budget::{Budget, Halt, RetryQueue};
use crate::prover::normal_form::NormalForms;

/// Disjunctions inside so many others stay whole. A specification's own formula nests no deeper,
/// and each level multiplies the cases.
const DEEPEST_SPLIT: usize = 4;
/// The effort for the first try at a case. Hard ones wait, so that an easy trace is found first.
const FIRST_EFFORT: u64 = 1 << 22;

/// The conjunction of `common` with any one of the alternatives, each of which is a conjunction.
pub struct Cases {
    pub common: Vec<Formula>,
    pub alternatives: Vec<Vec<Formula>>,
}

/// Cases whose disjunction is the formula, which is in normal form.
pub fn split(forms: &mut NormalForms, formula: Formula) -> Result<Vec<Cases>, Halt> {
    let (mut groups, mut pending) = (Vec::new(), vec![(Vec::new(), forms.disjuncts(formula)?, 0)]);
    while let Some((common, disjuncts, depth)) = pending.pop() {
        let mut alternatives = Vec::new();
        for disjunct in disjuncts {
            let mut conjuncts = forms.conjuncts(disjunct)?;
            let mut widest = (0, Vec::new());
            for (at, &conjunct) in conjuncts.iter().enumerate().filter(|_| depth < DEEPEST_SPLIT) {
                let disjuncts = forms.disjuncts(conjunct)?;
                if disjuncts.len() > widest.1.len() {
                    widest = (at, disjuncts);
                }
            }
            if let (at, disjuncts) = widest
                && disjuncts.len() > 1
            {
                conjuncts.remove(at);
                forms.budget.spend(common.len())?;
                pending.push(([&common[..], &conjuncts].concat(), disjuncts, depth + 1));
            } else {
                alternatives.push(conjuncts);
            }
        }
        if !alternatives.is_empty() {
            groups.push(Cases { common, alternatives });
        }
    }
    Ok(groups)
}

/// Tries each case with growing effort until one gives something, or all give `None`. No try has
/// less than `least_effort`.
pub fn first_success<C, T>(
    cases: impl IntoIterator<Item = C>,
    least_effort: u64,
    budget: &Budget,
    mut attempt: impl FnMut(&mut C) -> Result<Option<T>, Halt>,
) -> Result<Option<T>, Halt> {
    let (mut open, mut ending) = (RetryQueue::new(cases, FIRST_EFFORT.max(least_effort)), Ok(None));
    while let Some((_, result)) = open.finish_one(budget, &mut attempt)? {
        match result {
            Ok(None) => {}
            Ok(success) => return Ok(success),
            Err(halt) => ending = Err(halt),
        }
    }
    ending
}

/// Like [`first_success`], in turns of equal effort with `excludes`, which goes through the cases
/// once and says of some that they would give `None`.
pub fn first_success_with_filter<C: Copy, T>(
    cases: &[C],
    least_effort: u64,
    budget: &Budget,
    mut excludes: impl FnMut(C) -> Result<bool, Halt>,
    mut attempt: impl FnMut(C) -> Result<Option<T>, Halt>,
) -> Result<Option<T>, Halt> {
    let mut is_open = vec![true; cases.len()];
    let (mut filtered, mut effort) = (0, FIRST_EFFORT);
    loop {
        let open_before = is_open.iter().filter(|&&it| it).count();
        let has_filtered_all = budget.grant(effort, || {
            while let Some(&case) = cases.get(filtered) {
                is_open[filtered] = is_open[filtered] && !excludes(case)?;
                filtered += 1;
            }
            Ok(())
        })?;
        let open = Vec::from_iter((0..cases.len()).filter(|&at| is_open[at]));
        // A filter that settles cases keeps its turn.
        if has_filtered_all.is_none() && open.len() < open_before {
            continue;
        }
        let search = || {
            first_success(open, least_effort, budget, |&mut at| {
                attempt(cases[at]).inspect(|success| is_open[at] = success.is_some())
            })
        };
        if has_filtered_all.is_some() {
            return search();
        }
        match budget.grant(effort, search) {
            Ok(Some(ending)) => return Ok(ending),
            Err(halt) if !halt.is_local() => return Err(halt),
            Ok(None) | Err(_) => effort = effort.saturating_mul(2),
        }
    }
}
