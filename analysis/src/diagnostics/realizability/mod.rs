//! Whether a controller exists, in the author's words: the verdict, the lines to blame, how the
//! winner plays, and the assumptions that would help.

mod captions;
mod messages;
mod repairs;
#[cfg(test)]
mod tests;

use std::time::Duration;

use tlsf_ltl::specification::{Conjunct, Specification};
use tlsf_ltl::trace::Diagram;
use tlsf_ltl::wording::byte_size;
use tlsf_solver::explanation::{AssumptionFlaw, Inquiry, for_at_most};
use tlsf_solver::{Budget, Halt};
use tlsf_syntax::{Block, TextRange};

use crate::{Analysis, Code, Diagnostic, Fix};
use messages::Wording;
use repairs::RepairWriter;

/// A play and the repairs may each take this part of the time: a search for them need not end.
const SHARES_OF_TIME: u32 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct GameLimits {
    /// For the verdict and all explanations together.
    pub time: Duration,
    /// In bytes.
    pub memory: u64,
}

impl GameLimits {
    /// Why a search ended, naming the budget.
    pub fn reason(self, halt: Halt) -> String {
        match halt {
            Halt::OutOfTime => format!("the time budget of {} s ran out", self.time.as_secs_f64()),
            Halt::TooLarge => format!("the memory budget of {} ran out", byte_size(self.memory)),
            other => other.to_string(),
        }
    }
}

impl Default for GameLimits {
    fn default() -> GameLimits {
        GameLimits { time: Duration::from_secs(10), memory: 2 << 30 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Realizability {
    Realizable,
    Unrealizable,
    Undecided,
}

/// What is known so far.
#[derive(Debug, Clone, PartialEq, Eq)]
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
}

/// How the winner plays.
#[derive(Debug, Clone, PartialEq, Eq)]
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
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Suggestion {
    /// The keyword of its section.
    pub section: &'static str,
    pub item: String,
    pub fix: Fix,
}

#[derive(Debug, Clone, Copy)]
pub enum SearchUpdate<'a> {
    /// What is about to be done, in words for the user.
    Activity(&'a str),
    /// All that is known so far. The first has the verdict alone.
    Findings(&'a Findings),
}

/// All that the search needs of a file. It holds no snapshot, so edits need not wait for the search.
pub struct RealizabilitySubject {
    /// Or why it is too large to list.
    specification: Result<Specification, String>,
    writer: RepairWriter,
    main: TextRange,
}

impl Analysis {
    /// `None` if the file has errors.
    pub fn realizability_subject(&self) -> Option<RealizabilitySubject> {
        let specification = self.expansion().ok()?.specification().map_err(|error| error.message);
        let keyword = self.parse().file().block(Block::Main).and_then(|main| main.keyword());
        let main = keyword.map(|keyword| keyword.range()).unwrap_or_default();
        let inputs = specification.as_ref().map_or(&[][..], |it| &it.inputs);
        Some(RealizabilitySubject { writer: RepairWriter::new(self, inputs), specification, main })
    }
}

impl RealizabilitySubject {
    /// Decides and explains. `cancelled` is asked every few milliseconds; what is returned after
    /// it has said yes is true, but incomplete.
    pub fn search(
        self,
        limits: GameLimits,
        cancelled: &dyn Fn() -> bool,
        listener: &mut dyn FnMut(SearchUpdate),
    ) -> Findings {
        let budget = &Budget::new(limits.time, cancelled);
        listener(SearchUpdate::Activity("deciding realizability"));
        let decided = inquiry(self.specification, limits).and_then(|inquiry| {
            Ok((inquiry.is_realizable(budget).map_err(|halt| limits.reason(halt))?, inquiry))
        });
        let (realizable, inquiry) = match decided {
            Ok(decided) => decided,
            Err(reason) => {
                let findings = Findings::undecided(self.main, &reason);
                listener(SearchUpdate::Findings(&findings));
                return findings;
            }
        };
        let verdict =
            if realizable { Realizability::Realizable } else { Realizability::Unrealizable };
        let findings = Findings::new(verdict, self.main);
        listener(SearchUpdate::Findings(&findings));
        let wording = Wording::new(inquiry.specification(), self.main);
        let share = limits.time / SHARES_OF_TIME;
        let mut search =
            Explaining { inquiry: &inquiry, wording, budget, share, findings, listener };
        if realizable {
            search.question_assumptions();
            search.find_unneeded();
        } else {
            let core = search.find_core();
            search.find_parts(&core);
            search.question_assumptions();
            search.attack_and_repair(&core, &self.writer);
        }
        search.findings
    }

    /// The warnings on a core, for a file that is known to be unrealizable.
    pub fn core(self, limits: GameLimits, cancelled: &dyn Fn() -> bool) -> Vec<Diagnostic> {
        let budget = &Budget::new(limits.time, cancelled);
        let Ok(inquiry) = &inquiry(self.specification, limits) else { return Vec::new() };
        let wording = Wording::new(inquiry.specification(), self.main);
        let (findings, listener) =
            (Findings::new(Realizability::Unrealizable, self.main), &mut |_: SearchUpdate| {});
        let mut search =
            Explaining { inquiry, wording, budget, share: limits.time, findings, listener };
        search.find_core();
        search.findings.diagnostics
    }
}

fn inquiry(
    specification: Result<Specification, String>,
    limits: GameLimits,
) -> Result<Inquiry, String> {
    let specification = specification?;
    let signals = specification.inputs.iter().chain(&specification.outputs);
    let mut enums = Vec::from_iter(signals.filter(|it| !it.values.is_empty()).map(|it| it.range));
    enums.sort_by_key(|name| name.start());
    // The constraint of an enum stems from a declaration, and is no line to blame.
    let is_constraint = |conjunct: &Conjunct| {
        let item = conjunct.origin.item;
        let next = enums.get(enums.partition_point(|name| name.start() < item.start()));
        next.is_some_and(|&name| item.contains_range(name))
    };
    Inquiry::new(specification, is_constraint, limits.memory).map_err(|halt| limits.reason(halt))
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
        }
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

/// The search after the verdict.
struct Explaining<'a> {
    inquiry: &'a Inquiry,
    wording: Wording<'a>,
    budget: &'a Budget<'a>,
    share: Duration,
    findings: Findings,
    listener: &'a mut dyn FnMut(SearchUpdate),
}

impl Explaining<'_> {
    fn announce(&mut self, activity: &str) {
        (self.listener)(SearchUpdate::Activity(activity));
    }

    fn publish(&mut self) {
        self.findings.diagnostics.sort_by_key(|diagnostic| diagnostic.range.start());
        (self.listener)(SearchUpdate::Findings(&self.findings));
    }

    fn find_core(&mut self) -> Vec<usize> {
        self.announce("narrowing down a core");
        let core = self.inquiry.core(self.budget);
        let mealy_would_do = for_at_most(self.share, self.budget, |budget| {
            self.inquiry.mealy_would_do(&core.conjuncts, budget) == Ok(true)
        });
        self.findings.has_minimal_core = core.minimal;
        self.findings.diagnostics.extend(self.wording.core(&core, mealy_would_do));
        self.publish();
        core.conjuncts
    }

    fn find_parts(&mut self, core: &[usize]) {
        let Explaining { inquiry, budget, share, .. } = *self;
        if let Some(parts) = for_at_most(share / 2, budget, |it| inquiry.core_parts(core, it)) {
            self.wording.name_parts(&mut self.findings.diagnostics, parts);
            self.publish();
        }
    }

    fn attack_and_repair(&mut self, core: &[usize], writer: &RepairWriter) {
        let Explaining { inquiry, budget, share, .. } = *self;
        self.announce("looking for an attack");
        let evidence = for_at_most(share, budget, |budget| inquiry.attack(core, budget));
        if let Some(run) = &evidence.run {
            self.findings.illustrations.push(self.wording.illustration(
                Code::Unrealizable,
                core,
                run,
            ));
            self.publish();
        }
        self.announce("looking for repairs");
        for_at_most(share, budget, |budget| {
            inquiry.repairs(core, &evidence, budget, |repairs| {
                let Findings { diagnostics, repairs: suggestions, .. } = &mut self.findings;
                let written = repairs.iter().map(|&it| writer.write(inquiry.specification(), it));
                *suggestions = written.flatten().collect();
                for warning in diagnostics.iter_mut().filter(|it| it.code == Code::Unrealizable) {
                    warning.fixes = suggestions.iter().map(|it| it.fix.clone()).collect();
                }
                self.publish();
            });
        });
    }

    fn question_assumptions(&mut self) {
        let Explaining { inquiry, budget, share, .. } = *self;
        self.announce("checking whether the assumptions can be broken");
        let flaw = for_at_most(share, budget, |budget| inquiry.assumption_flaw(budget));
        let Ok(Some(flaw)) = flaw else { return };
        self.findings.flaw = Some(flaw);
        if flaw == AssumptionFlaw::Breakable {
            let set = inquiry.breakable_set(budget);
            self.findings.diagnostics.extend(self.wording.breakable(&set));
            self.publish();
            let play = for_at_most(share, budget, |it| inquiry.breaking_play(&set.conjuncts, it));
            let shown = play.map(|run| {
                self.wording.illustration(Code::BreakableAssumptions, &set.conjuncts, &run)
            });
            self.findings.illustrations.extend(shown);
        }
        self.publish();
    }

    fn find_unneeded(&mut self) {
        // One contradiction makes all other assumptions needless.
        if self.findings.flaw == Some(AssumptionFlaw::Contradictory) {
            return;
        }
        self.announce("looking for unneeded assumptions");
        let items = self.inquiry.unneeded_items(self.budget);
        if !items.is_empty() {
            let hints = self.wording.unneeded(&items, self.findings.flaw.is_some());
            self.findings.diagnostics.extend(hints);
            self.publish();
        }
    }
}
