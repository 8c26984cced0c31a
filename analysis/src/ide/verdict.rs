//! The findings on realizability as an editor shows them: as warnings, and as a lens and a hover on MAIN.

use tlsf_solver::queries::explanation::AssumptionFlaw;
use tlsf_syntax::{TextRange, TextSize};

use super::code_actions::{ActionKind, CodeAction};
use super::code_lenses::{CodeLens, LensAction};
use super::hover::{Hover, Paragraph};
use crate::findings::realizability::{Findings, Realizability};
use crate::{Code, Diagnostic};

/// The findings, less what a contradiction already explains.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ShownVerdict {
    findings: Findings,
    follows_from_contradiction: bool,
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
        findings.blamed.retain(|set| findings.diagnostics.iter().any(|it| set.states(it)));
        if findings.diagnostics.iter().all(|it| it.code != Code::Unrealizable) {
            (findings.repairs, findings.repairs_cut_short) = Default::default();
        }
        ShownVerdict { findings, follows_from_contradiction }
    }

    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.findings.diagnostics
    }

    /// Whether there is a diagram of how the winner plays.
    pub fn is_illustrated(&self) -> bool {
        self.findings.illustrations().next().is_some()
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
        let Findings { main, repairs, .. } = &self.findings;
        if !main.contains_inclusive(offset) {
            return None;
        }
        let mut paragraphs = vec![Paragraph::Prose(self.headline() + ".")];
        let captions = self.findings.illustrations().map(|it| it.caption.clone());
        paragraphs.extend(captions.map(Paragraph::Prose));
        paragraphs.extend(repairs.iter().map(|it| Paragraph::Prose(it.sentence())));
        paragraphs.extend(self.findings.repairs_caveat().map(Paragraph::Prose));
        Some(Hover { range: *main, paragraphs })
    }
}
