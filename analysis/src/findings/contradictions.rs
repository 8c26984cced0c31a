//! Contradictions and trivial guarantees, as warnings.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_syntax::{Section, TextRange};

use crate::{Analysis, Code, Diagnostic};
use tlsf_ltl::quotation::Quotations;
use tlsf_ltl::specification::{self, Conjunct, Specification};
use tlsf_ltl::wording::{counted, listed};
use tlsf_solver::Budget;
use tlsf_solver::queries::Conflict;
use tlsf_solver::queries::satisfiability::{Consistency, ConsistencyReport, Premises, check};

/// A message quotes the other members of a conflict if they are this few.
const MOST_QUOTED: usize = 3;
const MOST_RELATED: usize = 16;
const MOST_WARNINGS_AT_AN_ITEM: usize = 16;

pub(super) const NOT_MINIMAL: &str = "the budget ran out before each was shown to be needed";

impl Analysis {
    /// `progress` hears what is about to be done, and `report` all that is known whenever it grows.
    pub fn find_contradictions(
        &self,
        budget: &Budget,
        progress: &dyn Fn(&str),
        report: &dyn Fn(Vec<Diagnostic>),
    ) -> Result<(), Vec<Diagnostic>> {
        match self.expansion()?.specification() {
            Ok(specification) => {
                let specification = self.with_source_texts(specification);
                let report =
                    |it: &ConsistencyReport| report(self.logic_warnings(&specification, it));
                report(&check(&specification, budget, progress, &report));
            }
            Err(too_large) => {
                report(vec![logic_undecided(self.main_keyword(), &too_large.message)])
            }
        }
        Ok(())
    }

    fn logic_warnings(
        &self,
        specification: &Specification,
        report: &ConsistencyReport,
    ) -> Vec<Diagnostic> {
        let mut found = match &report.consistency {
            Consistency::Consistent => Vec::new(),
            Consistency::Contradictory(premises, conflict) => {
                mark(specification, *premises, conflict)
            }
            Consistency::Undecided(premises, halt) => {
                vec![undecided(self.main_keyword(), *premises, &halt.to_string())]
            }
        };
        let with_conjuncts =
            FxHashSet::from_iter(specification.conjuncts.iter().map(|it| it.origin.item));
        let items = self.entries(Section::Assert).chain(self.entries(Section::Guarantee));
        let true_items =
            items.map(|entry| entry.range).filter(|it| !with_conjuncts.contains(it)).collect();
        for (ranges, reason) in
            [(&report.trivial, "holds on every trace"), (&true_items, "expands to `true`")]
        {
            let message = format!("this {reason}, so it guarantees nothing");
            let warning = |&range| Diagnostic::new(Code::TrivialGuarantee, range, &message);
            found.extend(ranges.iter().map(warning));
        }
        found.sort_by_key(|diagnostic| diagnostic.range.start());
        found
    }
}

pub fn logic_undecided(main: TextRange, reason: &str) -> Diagnostic {
    undecided(main, Premises::Guarantees, reason)
}

fn undecided(main: TextRange, premises: Premises, reason: &str) -> Diagnostic {
    let what = match premises {
        Premises::Assumptions => "assumptions are",
        Premises::Guarantees => "specification is",
    };
    let message = format!("it is not known whether the {what} contradictory: {reason}");
    Diagnostic::new(Code::LogicUndecided, main, message)
}

/// The quoted conjunct with its bindings, and when it is owed.
pub(super) fn claim((conjunct, formula): &(&Conjunct, String)) -> String {
    let when = match conjunct.written_section() {
        specification::Section::Require | specification::Section::Assert => " in every step",
        _ => "",
    };
    match conjunct.origin.context().as_str() {
        "" => format!("`{formula}`{when}"),
        bindings => format!("`{formula}` ({bindings}){when}"),
    }
}

/// One warning for each member of the conflict.
fn mark(specification: &Specification, premises: Premises, conflict: &Conflict) -> Vec<Diagnostic> {
    let (code, headline) = match premises {
        Premises::Assumptions => {
            (Code::ContradictoryAssumptions, "the assumptions are contradictory")
        }
        Premises::Guarantees => (Code::ContradictoryGuarantees, "the guarantees cannot be met"),
    };
    let members = Quotations::new(specification).of(&conflict.conjuncts);
    // A range is never to blame, and conflicts only with other members, which name it.
    let numbers = specification.inputs.iter().chain(&specification.outputs);
    let mut numbers = Vec::from_iter(numbers.filter(|it| it.bounds.is_some()).map(|it| it.range));
    numbers.sort_by_key(|name| name.start());
    let declares_range = |item: TextRange| {
        let next = numbers.get(numbers.partition_point(|name| name.start() < item.start()));
        next.is_some_and(|&name| item.contains_range(name))
    };
    let mut at_item: FxHashMap<TextRange, usize> = FxHashMap::default();
    let mut warnings = Vec::new();
    for (at, member) in members.iter().enumerate() {
        let item = member.0.origin.item;
        let count = at_item.entry(item).or_default();
        *count += 1;
        if *count > MOST_WARNINGS_AT_AN_ITEM || declares_range(item) {
            continue;
        }
        let others = || members[..at].iter().chain(&members[at + 1..]);
        let mut message = format!("{headline}: no trace satisfies {}", claim(member));
        match members.len() - 1 {
            0 => {}
            1..=MOST_QUOTED => {
                message += &format!(" together with {}", listed(others().map(claim)))
            }
            many => {
                message += &format!(" together with {}", counted(many as u64, "other conjunct"))
            }
        }
        if !conflict.minimal {
            message += &format!("; {NOT_MINIMAL}");
        }
        let relate = |warning: Diagnostic, other: &(&Conjunct, String)| {
            warning.with_related(other.0.origin.item, format!("conflicts with {}", claim(other)))
        };
        let warning = Diagnostic::at_origin(code, &member.0.origin, message);
        warnings.push(others().take(MOST_RELATED).fold(warning, relate));
    }
    warnings
}
