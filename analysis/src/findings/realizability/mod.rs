//! Whether a controller exists, in the author's words: the verdict, the lines to blame, how the
//! winner plays, and the assumptions that would help.

mod captions;
mod component_assumptions;
mod messages;
mod repairs;
#[cfg(test)]
mod tests;

use tlsf_ltl::specification::{ComponentPart, Conjunct, Specification};
use tlsf_ltl::trace::Diagram;
use tlsf_solver::queries::explanation::{AssumptionFlaw, Discovery, Explainer};
use tlsf_solver::{Budget, Halt};
use tlsf_syntax::TextRange;

use crate::own_parameters::OwnParameters;
use crate::{Analysis, Code, Diagnostic, Fix};
use messages::Wording;
use repairs::RepairWriter;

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
    pub has_minimal_core: bool,
    /// Why the verdict "realizable" may mean little.
    pub flaw: Option<AssumptionFlaw>,
    /// In source order, and not yet silenced. Those of the core have the repairs as their fixes.
    pub diagnostics: Vec<Diagnostic>,
    pub illustrations: Vec<Illustration>,
    /// The weakest first.
    pub repairs: Vec<Suggestion>,
    /// Why the search for repairs ended early.
    pub repairs_cut_short: Option<String>,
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

/// An assumption that makes the file realizable, and that no controller can break.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Suggestion {
    /// The keyword of its section.
    pub section: String,
    pub item: String,
    pub fix: Fix,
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
    /// Decides and explains. With `only_core`, the file is known to be unrealizable.
    pub fn explain_realizability(
        &self,
        only_core: bool,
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
        let writer = RepairWriter::new(self, &explainer.specification().inputs);
        let mut findings = Findings::new(Realizability::Unrealizable, main);
        let own_parameters = OwnParameters::of(self);
        let is_admissible = |repair| {
            let written = writer.write(explainer.specification(), repair);
            written.is_some_and(|it| own_parameters.allow(&it.fix.edits))
        };
        let mut hear = |discovery: Discovery| match discovery {
            Discovery::Activity(activity) => listener(SearchUpdate::Activity(activity)),
            found => {
                if let Discovery::Verdict { realizable } = found {
                    findings.diagnostics.extend(self.contradicted_status(realizable));
                }
                findings.add(found, &wording, &writer);
                listener(SearchUpdate::Findings(&findings));
            }
        };
        if only_core {
            explainer.explain_core(budget.allowance_left().time, budget, &mut hear);
        } else if let Err(halt) = explainer.explain(&is_admissible, budget, &mut hear) {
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

impl Suggestion {
    pub(crate) fn sentence(&self) -> String {
        format!("With `{}` in {}, a controller exists.", self.item, self.section)
    }
}

impl Findings {
    fn new(verdict: Realizability, main: TextRange) -> Findings {
        let (diagnostics, illustrations, repairs) = Default::default();
        Findings {
            verdict,
            main,
            has_minimal_core: false,
            flaw: None,
            diagnostics,
            illustrations,
            repairs,
            repairs_cut_short: None,
        }
    }

    fn add(&mut self, discovery: Discovery, wording: &Wording, writer: &RepairWriter) {
        let Findings { diagnostics, illustrations, .. } = self;
        match discovery {
            Discovery::Activity(_) | Discovery::Verdict { realizable: false } => {}
            Discovery::Verdict { realizable: true } => self.verdict = Realizability::Realizable,
            Discovery::Core { core, mealy_would_do, overflow } => {
                self.has_minimal_core = core.minimal;
                diagnostics.extend(wording.core(core, mealy_would_do, overflow));
            }
            Discovery::CoreParts(parts) => wording.name_parts(diagnostics, *parts),
            Discovery::Attack { core, run } => {
                illustrations.push(wording.illustration(Code::Unrealizable, core, run));
            }
            Discovery::Repairs(repairs) => {
                let written = repairs.iter().map(|&it| writer.write(wording.specification, it));
                self.repairs = written.flatten().collect();
                for warning in diagnostics.iter_mut().filter(|it| it.code == Code::Unrealizable) {
                    warning.fixes = self.repairs.iter().map(|it| it.fix.clone()).collect();
                }
            }
            Discovery::RepairsCutShort(halt) => self.repairs_cut_short = Some(halt.to_string()),
            Discovery::Flaw(flaw) => self.flaw = Some(flaw),
            Discovery::BreakableSet(set) => diagnostics.extend(wording.breakable(set)),
            Discovery::BreakingPlay { set, run } => {
                illustrations.push(wording.illustration(Code::BreakableAssumptions, set, run));
            }
            Discovery::Unneeded(items) => {
                diagnostics.extend(wording.unneeded(items, self.flaw.is_some()))
            }
        }
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.range.start());
    }

    /// A sentence for the reader of the repairs, if there may be more.
    pub fn repairs_caveat(&self) -> Option<String> {
        let which = if self.repairs.is_empty() { "a repair" } else { "further repairs" };
        let cause = self.repairs_cut_short.as_ref()?;
        Some(format!("The search for {which} was cut short: {cause}."))
    }

    /// It grows as a search goes on.
    pub fn size(&self) -> usize {
        self.diagnostics.len() + self.illustrations.len() + self.repairs.len()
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
            for illustration in self.illustrations.iter().filter(|it| it.code == diagnostic.code) {
                diagnostic.message += &format!("\n{}", illustration.caption);
            }
            if let (Code::Unrealizable, Some(best)) = (diagnostic.code, self.repairs.first()) {
                diagnostic.message += &format!("\n{}", best.sentence());
            }
        }
        diagnostics
    }
}
