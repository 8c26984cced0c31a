//! The answers in the user's words: diagnostics, and why there is no trace.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_syntax::{Block, Section, TextRange, TextSize};

use crate::{Analysis, Code, Diagnostic};
use tlsf_ltl::quotation::Quotations;
use tlsf_ltl::specification::{self, Conjunct, Specification};
use tlsf_ltl::wording::{counted, listed};
use tlsf_solver::satisfiability::{Consistency, Question, Search, check};
use tlsf_solver::{Budget, Conflict};

/// A message quotes the other members of a conflict if they are this few.
const MOST_QUOTED: usize = 3;
const MOST_RELATED: usize = 16;
const MOST_WARNINGS_AT_AN_ITEM: usize = 16;
const MOST_LINES: usize = 200;

const NOT_MINIMAL: &str = "the budget ran out before each was shown to be needed";

/// All that a check needs of a file. It holds no snapshot, so edits need not wait for the check.
pub struct Subject {
    /// Or why it is too large to list.
    specification: Result<Specification, String>,
    /// The items of ASSERT and GUARANTEE that have no conjunct.
    true_items: Vec<TextRange>,
    main: TextRange,
}

impl Analysis {
    /// `None` if the file has errors.
    pub fn logic_subject(&self) -> Option<Subject> {
        let specification = self.expansion().ok()?.specification().map_err(|error| error.message);
        let true_items = specification.iter().flat_map(|specification| {
            let with_conjuncts: FxHashSet<TextRange> =
                specification.conjuncts.iter().map(|conjunct| conjunct.origin.item).collect();
            let items = self.entries(Section::Assert).chain(self.entries(Section::Guarantee));
            items.map(|entry| entry.range).filter(move |range| !with_conjuncts.contains(range))
        });
        let keyword = self.parse().file().block(Block::Main).and_then(|main| main.keyword());
        let main = keyword.map(|keyword| keyword.range()).unwrap_or_default();
        Some(Subject { true_items: true_items.collect(), specification, main })
    }
}

impl Subject {
    /// `progress` hears what is about to be done, in words for the user.
    pub fn check(&self, budget: &Budget, progress: &dyn Fn(&str)) -> Vec<Diagnostic> {
        let specification = match &self.specification {
            Ok(specification) => specification,
            Err(reason) => return vec![self.undecided(Question::Guarantees, reason)],
        };
        let report = check(specification, budget, progress);
        let mut found = match report.consistency {
            Consistency::Consistent => Vec::new(),
            Consistency::Contradictory(question, conflict) => {
                mark(specification, question, &conflict)
            }
            Consistency::Undecided(question, halt) => {
                vec![self.undecided(question, &halt.to_string())]
            }
        };
        for (ranges, reason) in
            [(&report.trivial, "holds on every trace"), (&self.true_items, "expands to `true`")]
        {
            let message = format!("this {reason}, so it guarantees nothing");
            let warning = |&range| Diagnostic::new(Code::TrivialGuarantee, range, &message);
            found.extend(ranges.iter().map(warning));
        }
        found.sort_by_key(|diagnostic| diagnostic.range.start());
        found
    }

    fn undecided(&self, question: Question, reason: &str) -> Diagnostic {
        let what = match question {
            Question::Assumptions => "assumptions are",
            Question::Guarantees => "specification is",
        };
        let message = format!("it is not known whether the {what} contradictory: {reason}");
        Diagnostic::new(Code::LogicUndecided, self.main, message)
    }
}

/// The conjunct and its bindings.
fn quote((conjunct, formula): &(&Conjunct, String)) -> String {
    match conjunct.origin.bindings.as_str() {
        "" => format!("`{formula}`"),
        bindings => format!("`{formula}` ({bindings})"),
    }
}

/// One warning for each member of the conflict.
fn mark(specification: &Specification, question: Question, conflict: &Conflict) -> Vec<Diagnostic> {
    let (code, headline) = match question {
        Question::Assumptions => {
            (Code::ContradictoryAssumptions, "the assumptions are contradictory")
        }
        Question::Guarantees => (Code::ContradictoryGuarantees, "the guarantees cannot be met"),
    };
    let members = Quotations::new(specification).of(&conflict.conjuncts);
    let claim = |member: &(&Conjunct, String)| match member.0.section {
        specification::Section::Require | specification::Section::Assert => {
            format!("{} in every step", quote(member))
        }
        _ => quote(member),
    };
    let mut at_item: FxHashMap<TextRange, usize> = FxHashMap::default();
    let mut warnings = Vec::new();
    for (at, member) in members.iter().enumerate() {
        let item = member.0.origin.item;
        let count = at_item.entry(item).or_default();
        *count += 1;
        if *count > MOST_WARNINGS_AT_AN_ITEM {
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
        warnings
            .push(others().take(MOST_RELATED).fold(Diagnostic::new(code, item, message), relate));
    }
    warnings
}

/// The timing diagram, or why there is none. `line_of` counts from 0.
pub fn search_text(
    search: &Search,
    specification: &Specification,
    line_of: impl Fn(TextSize) -> u32,
) -> String {
    let (conflict, headline) = match search {
        Search::Found(diagram) => return diagram.text(),
        Search::Undecided(halt) => {
            return format!("It is not known whether a trace exists: {halt}.\n");
        }
        Search::Forbidden(conflict) if conflict.conjuncts.is_empty() => {
            return "No trace exists: the condition holds on none.\n".to_owned();
        }
        Search::Forbidden(conflict) => (conflict, "the condition is forbidden by"),
        Search::Contradictory(conflict) => (conflict, "the specification contradicts itself in"),
    };
    let mut text = format!("No trace exists: {headline}\n\n");
    let mut members = Quotations::new(specification).of(&conflict.conjuncts);
    members.sort_by_key(|(conjunct, _)| conjunct.origin.item.start());
    for member @ (conjunct, _) in members.iter().take(MOST_LINES) {
        let line = line_of(conjunct.origin.item.start()) + 1;
        let (section, quote) = (conjunct.section.keyword(), quote(member));
        text += &format!("  line {line}, {section}: {quote}\n");
    }
    if members.len() > MOST_LINES {
        text +=
            &format!("  and {}\n", counted((members.len() - MOST_LINES) as u64, "other conjunct"));
    }
    if !conflict.minimal {
        text += &format!("\nFewer may do: {NOT_MINIMAL}.\n");
    }
    text
}
