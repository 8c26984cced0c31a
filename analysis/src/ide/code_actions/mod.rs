//! Quick fixes and refactorings.

mod bus_arithmetic;
mod declare;
mod extract;
mod inline;
mod library_move;
mod operand;
mod parentheses;
mod piece;
#[cfg(test)]
mod properties;
mod proviso;
mod repeat;
mod rewrite;
mod shape;
mod silence;
mod template;
#[cfg(test)]
mod tests;
mod unroll;

use std::cell::LazyCell;

use tlsf_syntax::{Edit, TextRange};

use crate::Analysis;
use crate::db::Db;
use crate::diagnostics::diagnostic::{Code, Diagnostic, Fix};
use crate::diagnostics::insertion;
use crate::own_parameters::OwnParameters;
use bus_arithmetic::ItemAt;
pub use library_move::{Destination, LibraryMove};
use rewrite::View;

/// A selection may touch any number of diagnostics; a menu has room for the fixes of a few.
const MOST_DIAGNOSTICS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ActionKind {
    QuickFix,
    Inline,
    Unroll,
    Extract,
    Tidy,
    Standardize,
    KeepRun,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CodeAction {
    pub title: String,
    pub kind: ActionKind,
    /// In source order, without overlaps, and with `\n` for each line end.
    pub edits: Vec<Edit>,
    /// The position of the diagnostic that it mends, among those given.
    pub diagnostic: Option<usize>,
    /// It is the one evident fix of an error.
    pub preferred: bool,
}

type Refactoring = fn(&View<'_>, TextRange) -> Option<Fix>;

const REFACTORINGS: [(ActionKind, Refactoring); 3] = [
    (ActionKind::Inline, inline::inline),
    (ActionKind::Unroll, unroll::unroll),
    (ActionKind::Extract, extract::extract),
];

impl Analysis {
    /// The actions of the wanted kinds for a cursor or selection.
    ///
    /// `diagnostics` must be of this text. They are given, since finding them may take long.
    pub fn code_actions(
        &self,
        range: TextRange,
        diagnostics: &[Diagnostic],
        wanted: impl Fn(ActionKind) -> bool,
    ) -> Vec<CodeAction> {
        if !self.source.is_parsed() || self.text().get(std::ops::Range::from(range)).is_none() {
            return Vec::new();
        }
        self.query(|db| {
            let mut actions = Vec::new();
            if wanted(ActionKind::QuickFix) {
                actions = self.quick_fixes(db, range, diagnostics);
                let templates = template::fixes(self).into_iter();
                actions
                    .splice(..0, templates.map(|fix| CodeAction::new(ActionKind::QuickFix, fix)));
            }
            let view = LazyCell::new(|| View::around(self, db, range));
            for (kind, refactor) in REFACTORINGS.into_iter().filter(|&(kind, _)| wanted(kind)) {
                let fix = view.as_ref().and_then(|(view, range)| refactor(view, *range));
                actions.extend(fix.map(|fix| CodeAction::new(kind, fix)));
            }
            if wanted(ActionKind::Standardize) {
                let fix = ItemAt::at(self, db, range).and_then(|item| item.in_standard_tlsf());
                actions.extend(fix.map(|fix| CodeAction::new(ActionKind::Standardize, fix)));
            }
            if wanted(ActionKind::Tidy) {
                let fix = parentheses::remove(self, db, range);
                actions.extend(fix.map(|fix| CodeAction::new(ActionKind::Tidy, fix)));
            }
            let own_parameters = OwnParameters::of(self);
            actions.retain(|action| own_parameters.allow(&action.edits));
            actions
        })
    }

    /// What mends the text comes before what silences a warning.
    fn quick_fixes(
        &self,
        db: &dyn Db,
        range: TextRange,
        diagnostics: &[Diagnostic],
    ) -> Vec<CodeAction> {
        let all = diagnostics.iter().enumerate();
        let touched = all.filter(|(_, diagnostic)| diagnostic.range.intersect(range).is_some());
        let (mut mending, mut silencing) = (Vec::new(), Vec::new());
        for (index, diagnostic) in touched.take(MOST_DIAGNOSTICS) {
            db.check_cancelled();
            let action = |fix: Fix| CodeAction {
                diagnostic: Some(index),
                ..CodeAction::new(ActionKind::QuickFix, fix)
            };
            let preferred = diagnostic.is_error() && diagnostic.fixes.len() == 1;
            let own = diagnostic.fixes.iter().cloned().map(action);
            mending.extend(own.map(|action| CodeAction { preferred, ..action }));
            mending.extend(repeat::throughout(self, diagnostic, diagnostics).map(action));
            let item = || ItemAt::at(self, db, diagnostic.range).into_iter();
            if diagnostic.code == Code::UnknownName {
                let import = self.import_of(self.slice(diagnostic.range));
                let fix = |(name, edits)| Fix { title: format!("Import `{name}`"), edits };
                mending.extend(import.map(fix).map(action));
                mending.extend(item().flat_map(|item| item.logarithms()).map(action));
                mending.extend(declare::fixes(self, db, diagnostic.range).into_iter().map(action));
            }
            if !diagnostic.is_error() {
                silencing.extend(silence::fixes(self, diagnostic).map(action));
            }
        }
        let mut distinct: Vec<CodeAction> = Vec::new();
        for action in mending.into_iter().chain(silencing) {
            if distinct.iter().all(|known| known.edits != action.edits) {
                distinct.push(action);
            }
        }
        distinct
    }
}

impl CodeAction {
    pub(super) fn new(kind: ActionKind, Fix { title, mut edits }: Fix) -> CodeAction {
        // Copied code has the line ends of the file, and new code has line feeds.
        for edit in edits.iter_mut().filter(|edit| edit.text.contains('\r')) {
            edit.text = edit.text.replace("\r\n", "\n").replace('\r', "\n");
        }
        edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        CodeAction { title, kind, edits, diagnostic: None, preferred: false }
    }
}
