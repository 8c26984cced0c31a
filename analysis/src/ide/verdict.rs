//! The findings on realizability as an editor shows them: as warnings, as a lens and a hover on MAIN, and in full.

use tlsf_ltl::trace::Diagram;
use tlsf_solver::queries::explanation::AssumptionFlaw;
use tlsf_syntax::{TextRange, TextSize};

use super::code_actions::{ActionKind, CodeAction};
use super::code_lenses::{CodeLens, LensAction};
use super::hover::{Hover, Paragraph};
use crate::findings::realizability::{Findings, Realizability};
use crate::{Code, Diagnostic};

const MOST_LINES: usize = 64;

/// The findings, less what a contradiction already explains.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ShownVerdict {
    findings: Findings,
    follows_from_contradiction: bool,
}

/// A piece of [`Findings::explanation`].
pub enum ExplanationPart<'a> {
    Prose(String),
    Trace(&'a Diagram),
}

impl ShownVerdict {
    /// `logic` is what the editor shows of the search for contradictions, and `visible` drops the
    /// diagnostics that the author has silenced.
    pub fn new(
        mut findings: Findings,
        logic: &[Diagnostic],
        visible: impl FnOnce(Vec<Diagnostic>) -> Vec<Diagnostic>,
    ) -> ShownVerdict {
        let has = |code| logic.iter().any(|it| it.code == code);
        // Contradictory guarantees leave a file realizable if its assumptions can be broken.
        let follows_from_contradiction = match findings.verdict {
            Realizability::Realizable => has(Code::ContradictoryAssumptions),
            Realizability::Unrealizable => has(Code::ContradictoryGuarantees),
            Realizability::Undecided => false,
        };
        findings.diagnostics = visible(findings.self_contained_diagnostics());
        if follows_from_contradiction {
            findings.diagnostics.retain(|it| it.code == Code::WrongStatus);
            if findings.verdict == Realizability::Realizable {
                findings.flaw = Some(AssumptionFlaw::Contradictory);
            }
        }
        let is_shown = |code| findings.diagnostics.iter().any(|it| it.code == code);
        findings.illustrations.retain(|it| is_shown(it.code));
        if !is_shown(Code::Unrealizable) {
            (findings.repairs, findings.repairs_cut_short) = Default::default();
        }
        ShownVerdict { findings, follows_from_contradiction }
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.findings.diagnostics
    }

    /// Whether there is a diagram of how the winner plays.
    pub fn is_illustrated(&self) -> bool {
        !self.findings.illustrations.is_empty()
    }

    fn headline(&self) -> String {
        let mut headline = self.findings.headline();
        if self.follows_from_contradiction && self.findings.verdict == Realizability::Unrealizable {
            headline += " with contradictory guarantees";
        }
        headline
    }

    pub fn code_lenses(&self) -> Vec<CodeLens> {
        let lens = |title, action| CodeLens { range: self.findings.main, title, action };
        let mut lenses = vec![match self.follows_from_contradiction {
            // There is no run, and its view says which lines forbid one.
            true => lens(self.headline(), LensAction::ShowRun),
            false => lens(self.headline(), LensAction::ShowExplanation),
        }];
        if self.findings.verdict != Realizability::Undecided {
            lenses.push(lens("Play".to_owned(), LensAction::Play));
        }
        lenses
    }

    /// On MAIN, where the verdict is shown, puts the repairs before the other actions.
    pub fn add_repairs(&self, range: TextRange, actions: &mut Vec<CodeAction>) {
        let blamed = self.diagnostics().iter().find(|it| it.code == Code::Unrealizable);
        let (Some(blamed), Some(_)) = (blamed, self.findings.main.intersect(range)) else { return };
        let repairs =
            blamed.fixes.iter().map(|fix| CodeAction::new(ActionKind::QuickFix, fix.clone()));
        let mut repairs = Vec::from_iter(repairs);
        repairs.retain(|repair| actions.iter().all(|known| known.edits != repair.edits));
        actions.splice(..0, repairs);
    }

    /// What the hover adds at this offset.
    pub fn hover(&self, offset: TextSize) -> Option<Hover> {
        let Findings { main, illustrations, repairs, .. } = &self.findings;
        if !main.contains_inclusive(offset) {
            return None;
        }
        let mut paragraphs = vec![Paragraph::Prose(self.headline() + ".")];
        paragraphs.extend(illustrations.iter().map(|it| Paragraph::Prose(it.caption.clone())));
        paragraphs.extend(repairs.iter().map(|it| Paragraph::Prose(it.sentence())));
        paragraphs.extend(self.findings.repairs_caveat().map(Paragraph::Prose));
        Some(Hover { range: *main, paragraphs })
    }
}

impl Findings {
    fn headline(&self) -> String {
        capitalized(self.summary())
    }

    /// The verdict, then for each kind of finding its lines and its play, then the repairs. The
    /// parts end in a line break. `line_of` counts from 0.
    pub fn explanation(&self, line_of: impl Fn(TextSize) -> u32) -> Vec<ExplanationPart<'_>> {
        let mut parts = vec![ExplanationPart::Prose(self.headline() + ".\n")];
        for code in [
            Code::RealizabilityUndecided,
            Code::Unrealizable,
            Code::BreakableAssumptions,
            Code::UnneededAssumption,
            Code::WrongStatus,
        ] {
            let found = self.diagnostics.iter().filter(|it| it.code == code).take(MOST_LINES);
            let line = |it: &Diagnostic| {
                format!("  line {}: {}\n", line_of(it.range.start()) + 1, it.message)
            };
            let lines = String::from_iter(found.map(line));
            if !lines.is_empty() {
                parts.push(ExplanationPart::Prose(format!("\n{lines}")));
            }
            for play in self.illustrations.iter().filter(|it| it.code == code) {
                parts.push(ExplanationPart::Prose(format!("\n{}\n\n", play.caption)));
                parts.push(ExplanationPart::Trace(&play.diagram));
            }
        }
        if !self.repairs.is_empty() {
            let repairs = String::from_iter(self.repairs.iter().map(|it| it.sentence() + "\n"));
            parts.push(ExplanationPart::Prose(format!("\n{repairs}")));
        }
        parts.extend(self.repairs_caveat().map(|it| ExplanationPart::Prose(format!("\n{it}\n"))));
        parts
    }
}

fn capitalized(ascii: &str) -> String {
    ascii[..1].to_uppercase() + &ascii[1..]
}
