//! The results of comparing two specifications and of verifying a circuit, in the author's words.

use tlsf_ltl::specification::Origin;
use tlsf_ltl::wording::{counted, listed};
use tlsf_solver::circuit::{ALIVE, Player};
use tlsf_solver::queries::comparison::{Comparand, Comparison, InterfaceChange, Relation, Version};
use tlsf_solver::verification::Violation;
use tlsf_solver::verification::{Counterexample, Defeat};
use tlsf_syntax::TextSize;

use super::passage::Passage;
use crate::{Analysis, Diagnostic};

const MOST_LINES: usize = 200;
const MOST_NAMES: usize = 8;

impl Analysis {
    /// The warnings that the file may not say what its author meant, which come before any verdict.
    pub fn doubts(&self) -> Vec<Diagnostic> {
        self.surprising_groupings().into_iter().chain(self.ignored_text()).collect()
    }

    /// All that a comparison needs of a file.
    pub fn comparand(&self) -> Result<Comparand, Vec<Diagnostic>> {
        let specification = self.with_source_texts(self.specification()?);
        Comparand::new(specification).map_err(|objection| vec![self.locate(objection)])
    }
}

/// All that follows the keyword of the relation. `names` are what to call the old file and the new
/// one, and `line_of` counts from 0.
pub fn comparison_text(
    comparison: &Comparison,
    names: [&str; 2],
    line_of: impl Fn(Version, TextSize) -> u32,
) -> String {
    comparison_parts(comparison, names, line_of).iter().map(Passage::text).collect()
}

/// The first is the summary.
pub fn comparison_parts<'a>(
    comparison: &'a Comparison,
    names: [&str; 2],
    line_of: impl Fn(Version, TextSize) -> u32,
) -> Vec<Passage<'a>> {
    let lines = |version: Version, verb: &str, violations: &[Violation]| {
        let list = violated_lines(violations, |offset| line_of(version, offset));
        let name = names[version as usize];
        Passage::LinesOf(version, format!("\nIn {name}, it {verb}\n{list}"))
    };
    let mut parts = vec![Passage::Prose(comparison_summary(comparison, names) + "\n")];
    for difference in &comparison.differences {
        let own = difference.allowed_by;
        let name = names[own as usize];
        parts.push(Passage::Prose(format!("\nOnly {name} allows this trace:\n\n")));
        parts.push(Passage::Trace(&difference.diagram));
        parts.push(lines(own.other(), "violates", &difference.violations));
        if !difference.broken_assumptions.is_empty() {
            let verb = "is excused by breaking the assumptions";
            parts.push(lines(own, verb, &difference.broken_assumptions));
        }
    }
    parts
}

/// A sentence on the relation, and one on each thing that changed, each on its line.
pub fn comparison_summary(comparison: &Comparison, names @ [old, new]: [&str; 2]) -> String {
    let is_fundamental = comparison.interface.iter().any(InterfaceChange::is_fundamental);
    let mut lines = vec![match comparison.relation {
        Relation::Equivalent => format!("{new} allows the same traces as {old}."),
        Relation::Stronger => format!("{new} allows fewer traces than {old}."),
        Relation::Weaker => format!("{new} allows more traces than {old}."),
        Relation::Incomparable if is_fundamental => {
            format!("{new} poses another problem than {old}, whatever their formulas.")
        }
        Relation::Incomparable => "Each allows a trace that the other does not.".to_owned(),
        Relation::Unknown => {
            let question = match comparison.differences.first().map(|it| it.allowed_by.other()) {
                None => "It is not known whether the two allow the same traces".to_owned(),
                Some(open) => format!(
                    "The two differ, but it is not known whether {} also allows a trace of its own",
                    names[open as usize]
                ),
            };
            question + &comparison.halt.map_or(".".to_owned(), |halt| format!(": {halt}."))
        }
    }];
    lines.extend(comparison.interface.iter().map(|change| interface_sentence(change, names)));
    match (comparison.assumptions_changed, comparison.guarantees_changed) {
        (true, true) => lines.push("The assumptions and the guarantees changed.".to_owned()),
        (true, false) => lines.push("The assumptions changed.".to_owned()),
        (false, true) => lines.push("The guarantees changed.".to_owned()),
        (false, false) => {}
    }
    lines.join("\n")
}

fn interface_sentence(change: &InterfaceChange, names @ [old, new]: [&str; 2]) -> String {
    let pair = |version: &Version| (names[*version as usize], names[version.other() as usize]);
    let quoted = |signals: &[smol_str::SmolStr]| {
        let shown = signals.iter().take(MOST_NAMES).map(|name| format!("`{name}`"));
        let more = signals.len().saturating_sub(MOST_NAMES) as u64;
        listed(shown.chain((more > 0).then(|| counted(more, "other signal"))))
    };
    match change {
        InterfaceChange::Finite(version) => {
            let (finite, infinite) = pair(version);
            format!("{finite} is about finite traces, and {infinite} about infinite ones.")
        }
        InterfaceChange::Target([before, now]) => {
            format!("The machine changed: TARGET is {before} in {old}, and {now} in {new}.")
        }
        InterfaceChange::Semantics([before, now]) => {
            format!("SEMANTICS is {before} in {old}, and {now} in {new}.")
        }
        InterfaceChange::Side(version, signals) => {
            let ((reading, writing), signals) = (pair(version), quoted(signals));
            format!("{signals} changed sides: input of {reading}, output of {writing}.")
        }
        InterfaceChange::Signals(version, signals) => {
            format!("Only {} has {}.", pair(version).0, quoted(signals))
        }
    }
}

/// One sentence on how the circuit loses.
pub fn defeat_summary(counterexample: &Counterexample, player: Player) -> String {
    match (counterexample.defeat, player) {
        (Defeat::Formula, Player::Controller) => {
            "The controller violates the specification.".into()
        }
        (Defeat::Formula, _) if counterexample.violations.is_empty() => {
            "A controller can meet every guarantee against the counter-strategy.".into()
        }
        (Defeat::Formula, _) => "The counter-strategy breaks an assumption.".into(),
        (Defeat::EmptyTrace, _) => "The controller stops before the first step.".into(),
        (Defeat::NeverStops, _) => "The controller never stops.".into(),
        (Defeat::Resumes, _) => format!("`{ALIVE}` rises again after the controller has stopped."),
    }
}

/// A line for each. `line_of` counts from 0.
pub fn violated_lines(violations: &[Violation], line_of: impl Fn(TextSize) -> u32) -> String {
    let mut text = String::new();
    for Violation { section, origin, quote } in violations.iter().take(MOST_LINES) {
        if *origin == Origin::default() {
            text += "  the conversion for TARGET, by which a trace has two steps at least\n";
            continue;
        }
        let line = line_of(origin.item.start()) + 1;
        let keyword = match origin.component {
            Some(_) => tlsf_syntax::Section::Components.keyword(),
            None => section.keyword(),
        };
        text += &format!("  line {line}, {keyword}: `{quote}`");
        match origin.context().as_str() {
            "" => {}
            context => text += &format!(" ({context})"),
        }
        text.push('\n');
    }
    if let Some(more @ 1..) = violations.len().checked_sub(MOST_LINES) {
        text += &format!("  and {}\n", counted(more as u64, "other conjunct"));
    }
    text
}
