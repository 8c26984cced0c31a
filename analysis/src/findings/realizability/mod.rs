//! Whether a controller exists, in the author's words: the verdict, the lines to blame, how the
//! winner plays, and the changes that would help.

mod author;
mod captions;
mod caveat;
mod component_assumptions;
mod explanation;
mod messages;
mod repairs;
#[cfg(test)]
mod tests;
mod windows;

use tlsf_ltl::specification::{ComponentPart, Conjunct, Specification};
use tlsf_ltl::trace::Diagram;
use tlsf_ltl::wording::listed;
use tlsf_solver::queries::explanation::{AssumptionFlaw, Discovery, Explainer};
use tlsf_solver::{Budget, Halt};
use tlsf_syntax::TextRange;

use crate::{Analysis, Code, Diagnostic, Fix};
use author::SourceAuthor;
pub use caveat::{Caveat, Examined};
use messages::Wording;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Realizability {
    Realizable,
    Unrealizable,
    Undecided,
}

/// What is known so far.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Findings {
    pub verdict: Realizability,
    /// The keyword of MAIN, where the verdict is shown.
    pub main: TextRange,
    /// Why the verdict "realizable" may mean little.
    pub flaw: Option<AssumptionFlaw>,
    /// In source order, and not yet silenced. Those of the cores have the repairs as their fixes.
    pub diagnostics: Vec<Diagnostic>,
    /// The disjoint cores, and the assumptions that a controller can break. Each of their lines has
    /// one of the diagnostics.
    pub blamed: Vec<BlamedSet>,
    /// Bounds of windows, and then assumptions, the weakest first.
    pub repairs: Vec<Suggestion>,
    /// Why the search for repairs ended early.
    pub repairs_cut_short: Option<String>,
}

/// Conjuncts that have a fault together, for a reader who sees them all at once.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct BlamedSet {
    pub code: Code,
    /// It speaks of "this" or "these".
    pub statement: String,
    /// In source order.
    pub lines: Vec<BlamedLine>,
    pub is_minimal: bool,
    pub play: Option<Illustration>,
}

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct BlamedLine {
    pub item: TextRange,
    /// The conjunct in backticks, with its bindings and when it is owed.
    pub claim: String,
    /// Which of its parts are to blame, if not all are.
    pub parts: Option<String>,
}

/// How the winner plays.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Illustration {
    /// Of the diagnostics that it explains.
    pub code: Code,
    /// Whole sentences, with formulas in backticks.
    pub caption: String,
    pub diagram: Diagram,
    /// The diagram has inputs alone, which defeat every controller.
    pub is_fixed_attack: bool,
    /// `None` if no prefix shows the failure.
    pub fails_at: Option<usize>,
}

/// An edit that makes the file realizable, with assumptions that no controller can break.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Suggestion {
    pub change: Change,
    pub fix: Fix,
}

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Change {
    /// One, or two of which neither is enough.
    Assumptions(Vec<NewAssumption>),
    /// A window, a call or a declaration with another number. The line counts from 1.
    Bound { old: String, new: String, line: usize },
}

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct NewAssumption {
    /// The keyword of its section.
    pub section: String,
    pub item: String,
}

#[derive(Debug, Clone, Copy)]
pub enum SearchUpdate<'a> {
    /// What is about to be done, in words for the user.
    Activity(&'a str),
    /// All that is known so far. The first has the verdict alone.
    Findings(&'a Findings),
    Undecided(Halt),
}

impl Analysis {
    /// Decides and explains. With `only_cores`, the file is known to be unrealizable.
    pub fn explain_realizability(
        &self,
        only_cores: bool,
        budget: &Budget,
        listener: &mut dyn FnMut(SearchUpdate),
    ) -> Result<(), Vec<Diagnostic>> {
        let main = self.main_keyword();
        let explainer = match self.expansion()?.specification() {
            Ok(specification) => explainer(self.with_source_texts(specification)),
            Err(too_large) => {
                listener(SearchUpdate::Findings(&Findings::undecided(main, &too_large.message)));
                return Ok(());
            }
        };
        let wording = Wording::new(explainer.specification(), main);
        let author = SourceAuthor::new(self, explainer.specification());
        let mut findings = Findings::new(Realizability::Unrealizable, main);
        let mut hear = |discovery: Discovery| match discovery {
            Discovery::Activity(activity) => listener(SearchUpdate::Activity(activity)),
            found => {
                if let Discovery::Verdict { realizable } = found {
                    findings.diagnostics.extend(self.contradicted_status(realizable));
                }
                findings.add(found, &wording, &author);
                listener(SearchUpdate::Findings(&findings));
            }
        };
        if only_cores {
            explainer.explain_cores(budget, &mut hear);
        } else if let Err(halt) = explainer.explain(&author, budget, &mut hear) {
            listener(SearchUpdate::Undecided(halt));
        } else if findings.verdict == Realizability::Realizable && findings.flaw.is_none() {
            for warnings in self.breakable_components(explainer.specification(), budget) {
                findings.flaw = Some(AssumptionFlaw::Breakable);
                findings.diagnostics.extend(warnings);
                findings.diagnostics.sort_by_key(|diagnostic| diagnostic.range.start());
                listener(SearchUpdate::Findings(&findings));
            }
        }
        Ok(())
    }
}

fn explainer(specification: Specification) -> Explainer {
    let signals = specification.inputs.iter().chain(&specification.outputs);
    let constrained = signals.filter(|it| !it.values.is_empty() || it.bounds.is_some());
    let mut names = Vec::from_iter(constrained.map(|it| it.range));
    names.sort_by_key(|name| name.start());
    // The constraint of an enum or range stems from a declaration, and is no line to blame. Nor
    // is a latch: a circuit is blamed by its outputs.
    let is_constraint = |conjunct: &Conjunct| {
        let item = conjunct.origin.item;
        let next = names.get(names.partition_point(|name| name.start() < item.start()));
        next.is_some_and(|&name| item.contains_range(name))
            || conjunct.origin.component_part() == Some(&ComponentPart::CircuitInternal)
    };
    Explainer::new(specification, is_constraint)
}

impl Realizability {
    pub fn name(self) -> &'static str {
        match self {
            Realizability::Realizable => "realizable",
            Realizability::Unrealizable => "unrealizable",
            Realizability::Undecided => "undecided",
        }
    }
}

impl BlamedSet {
    /// Whether this is the warning on one of its lines.
    pub fn states(&self, diagnostic: &Diagnostic) -> bool {
        let is_its = |line: &BlamedLine| {
            line.item == diagnostic.range && diagnostic.message.contains(&line.claim)
        };
        self.code == diagnostic.code && self.lines.iter().any(is_its)
    }
}

impl BlamedLine {
    pub fn description(&self) -> String {
        match &self.parts {
            Some(parts) => format!("{}; {parts}", self.claim),
            None => self.claim.clone(),
        }
    }
}

impl Suggestion {
    pub(crate) fn sentence(&self) -> String {
        let change = match &self.change {
            Change::Assumptions(added) => {
                listed(added.iter().map(|it| format!("`{}` in {}", it.item, it.section)))
            }
            Change::Bound { old, new, .. } => format!("`{new}` in place of `{old}`"),
        };
        format!("With {change}, a controller exists.")
    }
}

impl Findings {
    fn new(verdict: Realizability, main: TextRange) -> Findings {
        let (flaw, diagnostics, blamed, repairs, repairs_cut_short) = Default::default();
        Findings { verdict, main, flaw, diagnostics, blamed, repairs, repairs_cut_short }
    }

    fn add(&mut self, discovery: Discovery, wording: &Wording, author: &SourceAuthor) {
        match discovery {
            Discovery::Activity(_) | Discovery::Verdict { realizable: false } => {}
            Discovery::Verdict { realizable: true } => self.verdict = Realizability::Realizable,
            Discovery::Core { core, mealy_would_do, overflow } => {
                self.blame(wording.core(core, mealy_would_do, overflow));
            }
            Discovery::CoreParts(parts) => {
                if let Some(core) = self.blamed.last_mut() {
                    wording.name_parts(core, &mut self.diagnostics, *parts);
                }
            }
            Discovery::Attack { core, run } => {
                self.illustrate(wording.illustration(Code::Unrealizable, core, run));
            }
            Discovery::Bound { bound, value } => self.suggest(author.bound(bound, value)),
            Discovery::Repairs(repairs) => {
                self.repairs.retain(|known| matches!(known.change, Change::Bound { .. }));
                self.suggest(repairs.iter().filter_map(|&repair| author.assumptions(&[repair])));
            }
            Discovery::PairOfRepairs(pair) => self.suggest(author.assumptions(&pair)),
            Discovery::RepairsCutShort(halt) => self.repairs_cut_short = Some(halt.to_string()),
            Discovery::Flaw(flaw) => self.flaw = Some(flaw),
            Discovery::BreakableSet(set) => self.blame(wording.breakable(set)),
            Discovery::BreakingPlay { set, run } => {
                self.illustrate(wording.illustration(Code::BreakableAssumptions, set, run));
            }
            Discovery::Unneeded(items) => {
                self.diagnostics.extend(wording.unneeded(items, self.flaw.is_some()))
            }
        }
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.range.start());
    }

    fn blame(&mut self, (set, warnings): (BlamedSet, Vec<Diagnostic>)) {
        self.blamed.push(set);
        self.diagnostics.extend(warnings);
    }

    /// The play belongs to the newest set of its kind.
    fn illustrate(&mut self, play: Illustration) {
        if let Some(set) = self.blamed.iter_mut().rfind(|set| set.code == play.code) {
            set.play = Some(play);
        }
    }

    fn suggest(&mut self, repairs: impl IntoIterator<Item = Suggestion>) {
        self.repairs.extend(repairs);
        for warning in self.diagnostics.iter_mut().filter(|it| it.code == Code::Unrealizable) {
            warning.fixes = self.repairs.iter().map(|it| it.fix.clone()).collect();
        }
    }

    /// In source order.
    pub fn sets(&self, code: Code) -> Vec<&BlamedSet> {
        let mut sets = Vec::from_iter(self.blamed.iter().filter(|set| set.code == code));
        sets.sort_by_key(|set| set.lines.first().map(|line| line.item.start()));
        sets
    }

    pub fn illustrations(&self) -> impl Iterator<Item = &Illustration> {
        self.blamed.iter().filter_map(|set| set.play.as_ref())
    }

    /// It grows as a search goes on.
    pub fn size(&self) -> usize {
        self.diagnostics.len() + self.illustrations().count() + self.repairs.len()
    }

    /// After a search that was stopped from outside. An unrealizable file always has a warning.
    pub fn cut_short(mut self, reason: &str) -> Findings {
        if self.verdict != Realizability::Unrealizable {
            return self;
        }
        self.repairs_cut_short = Some(reason.to_owned());
        if self.diagnostics.iter().all(|it| it.code != Code::Unrealizable) {
            let message = format!("no controller exists; before a core was found, {reason}");
            self.diagnostics.push(Diagnostic::new(Code::Unrealizable, self.main, message));
        }
        self
    }

    pub fn undecided(main: TextRange, reason: &str) -> Findings {
        let message = format!("it is not known whether a controller exists: {reason}");
        let mut findings = Findings::new(Realizability::Undecided, main);
        findings.diagnostics.push(Diagnostic::new(Code::RealizabilityUndecided, main, message));
        findings
    }

    /// The verdict in a few words, with its catch.
    pub fn summary(&self) -> &'static str {
        match (self.verdict, self.flaw) {
            (Realizability::Realizable, Some(AssumptionFlaw::Breakable)) => {
                "realizable with breakable assumptions"
            }
            (Realizability::Realizable, Some(AssumptionFlaw::Contradictory)) => {
                "realizable with contradictory assumptions"
            }
            (verdict, _) => verdict.name(),
        }
    }

    /// The diagnostics for a reader who sees one at a time: each goes on, in further lines, with how
    /// the winner plays and what would help.
    pub fn self_contained_diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics = self.diagnostics.clone();
        for diagnostic in &mut diagnostics {
            let set = self.blamed.iter().find(|set| set.states(diagnostic));
            if let Some(play) = set.and_then(|set| set.play.as_ref()) {
                diagnostic.message += &format!("\n{}", play.caption);
            }
            if let (Code::Unrealizable, Some(best)) = (diagnostic.code, self.repairs.first()) {
                diagnostic.message += &format!("\n{}", best.sentence());
            }
        }
        diagnostics
    }
}
