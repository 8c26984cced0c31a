//! Collects the errors of a file from its items, and puts them in their places.

use rustc_hash::FxHashSet;
use tlsf_syntax::{Edit, SyntaxError, SyntaxErrorKind, TextRange};

use crate::Analysis;
use crate::db::{Db, Item};
use crate::diagnostics::collisions::name_collisions;
use crate::diagnostics::diagnostic::{Code, Diagnostic, Related};
use crate::diagnostics::imports::LibraryErrors;
use crate::diagnostics::info;
use crate::eval::{EvalError, evaluate, new_constants, shared_store};
use crate::hir::dependencies::dependencies;
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart, Site};
use crate::hir::lower::{ItemKind, body};
use crate::hir::types::infer;
use crate::source::Entry;
use tlsf_ltl::wording::{byte_size, counted, excerpt, grouped};

/// More errors than this are counted, not listed.
const MOST_ERRORS: usize = 1000;

/// Looking for a near name reads the whole scope.
const MOST_SUGGESTIONS: usize = 50;

/// Whether a signal `r_0` may stand beside a bus `r`, although basic TLSF gives both one name.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Collisions {
    Refused,
    Allowed,
}

/// What one item has to report.
#[derive(PartialEq, Eq)]
struct ItemErrors {
    problems: Vec<ItemDiagnostic>,
    /// For MAIN: what needs a value to expand.
    evaluated: bool,
}

#[salsa::tracked]
fn check(db: &dyn Db, item: Item) -> ItemErrors {
    let body = body(db, item);
    if body.broken || body.kind == ItemKind::Signal {
        return ItemErrors { problems: Vec::new(), evaluated: false };
    }
    let problems = body.problems.iter().chain(&infer(db, item).problems).cloned().collect();
    ItemErrors {
        problems,
        evaluated: body.kind.is_bus()
            || matches!(body.kind, ItemKind::Parameter(_) | ItemKind::Formula(_)),
    }
}

impl Analysis {
    /// All errors but those of scenarios and those that show only when its components are put in, in
    /// no order.
    pub(crate) fn file_errors(
        &self,
        collisions: Collisions,
        libraries: &mut LibraryErrors,
    ) -> Vec<Diagnostic> {
        let _span = tracing::debug_span!("errors").entered();
        if !self.source.is_parsed() {
            // The text may be only the start of the file, so its length says nothing.
            let limit = byte_size(self.limits().file_size.into());
            let message = format!("the file is larger than the file size limit of {limit}");
            return vec![Diagnostic::new(Code::LimitExceeded, TextRange::default(), message)];
        }
        let mut errors = self.parser_errors(self.parse().errors_by_part().0);
        if !self.is_library() {
            info::check(self.parse(), &mut errors);
        }
        errors.extend(self.import_errors(libraries));
        self.query(|db| {
            let mut problems: Vec<ItemDiagnostic> = self
                .scope()
                .own
                .problems
                .iter()
                .chain(&dependencies(db, self.source.file).problems)
                .cloned()
                .collect();
            errors.extend(self.check_items(db, self.source.entries_by_part().0, &mut problems));
            problems.extend(name_collisions(db, self.source.file, collisions));
            errors.extend(self.explain_all(problems));
        });
        errors
    }

    /// The errors that only its scenarios cause. They keep no file from expanding.
    pub(crate) fn scenario_errors(&self) -> Vec<Diagnostic> {
        let mut errors = self.parser_errors(self.parse().errors_by_part().1);
        let (scenarios, mut problems) = (self.source.entries_by_part().1, Vec::new());
        if !scenarios.is_empty() {
            self.query(|db| {
                errors.extend(self.check_items(db, scenarios, &mut problems));
                errors.extend(self.explain_all(problems));
            });
        }
        ordered(errors)
    }

    fn explain_all(&self, mut problems: Vec<ItemDiagnostic>) -> Vec<Diagnostic> {
        if self.may_lack_imported_names() {
            problems.retain(|problem| problem.code != Code::UnknownName);
        }
        let (mut seen, stray_words) = (FxHashSet::default(), self.stray_words());
        problems.retain(|problem| seen.insert((problem.site, problem.code)));
        let explain =
            |(index, problem)| self.explain(problem, index < MOST_SUGGESTIONS, &stray_words);
        problems.iter().enumerate().filter_map(explain).collect()
    }

    /// The errors that leave open how the text before the scenarios is to be read. Nothing is
    /// evaluated for them.
    pub fn syntax_errors(&self) -> Vec<Diagnostic> {
        if !self.source.is_parsed() {
            return self.file_errors(Collisions::Refused, &mut LibraryErrors::default());
        }
        let mut errors = self.parser_errors(self.parse().errors_by_part().0);
        let (entries, stray_words) = (self.source.entries_by_part().0, self.stray_words());
        self.query(|db| {
            for entry in entries.iter().filter(|entry| !body(db, entry.item).broken) {
                let body = body(db, entry.item);
                // `a b;` parses, and lacks a `;` only if `a` is no enum.
                let is_enum_bus = matches!(body.kind, ItemKind::EnumBus(..));
                let problems =
                    if is_enum_bus { &check(db, entry.item).problems } else { &body.problems };
                let placed =
                    problems.iter().filter_map(|problem| self.explain(problem, true, &stray_words));
                errors.extend(placed.filter(|error| error.code == Code::Syntax));
            }
        });
        errors.sort_by_key(|error| error.range.start());
        errors.truncate(MOST_ERRORS);
        errors
    }

    fn parser_errors(&self, errors: &[SyntaxError]) -> Vec<Diagnostic> {
        let is_declared = |name: TextRange| {
            let entry = self.source.entry_at(name.start());
            let locals = entry.map_or(&[][..], |entry| &body(&self.db, entry.item).locals);
            let name = self.slice(name);
            self.scope().value(name).is_some() || locals.iter().any(|local| local.name == name)
        };
        let explain = |error: &SyntaxError| match error.kind {
            SyntaxErrorKind::NameAsOperator { operand } if is_declared(error.range) => {
                let operand = operand + error.range.start();
                let (name, found) = (self.slice(error.range), excerpt(self.slice(operand)));
                let message = format!("expected an operator between `{name}` and `{found}`");
                Diagnostic::new(Code::Syntax, operand, message)
            }
            _ => syntax_error(error),
        };
        errors.iter().map(explain).collect()
    }

    fn explain(
        &self,
        problem: &ItemDiagnostic,
        suggest: bool,
        stray_words: &FxHashSet<&str>,
    ) -> Option<Diagnostic> {
        match (problem.code, problem.site.part) {
            _ if problem.related.iter().any(|(site, _)| self.library_of(site.item).is_some()) => {
                Some(self.place(problem))
            }
            (Code::UnknownName, ItemPart::Expr(id)) => {
                self.unknown_name(problem, id, suggest, stray_words)
            }
            (Code::AmbiguousNext | Code::TypeMismatch, ItemPart::Expr(id)) => {
                Some(self.with_number_fixes(problem, id))
            }
            _ => Some(self.place(problem)),
        }
    }

    /// Returns an error if the items together take too many steps.
    fn check_items(
        &self,
        db: &dyn Db,
        entries: &[Entry],
        problems: &mut Vec<ItemDiagnostic>,
    ) -> Option<Diagnostic> {
        let budget = self.limits().file_steps();
        let (mut steps, mut exhausted) = (0u64, None);
        let mut counted_constants = FxHashSet::default();
        for entry in entries.iter().filter(|entry| !entry.is_lone_signal) {
            // Only a sound item has a value, so most formulas need no check of their own.
            let early = (entry.section.holds_formulas() && exhausted.is_none())
                .then(|| evaluate(db, entry.item));
            if early.is_none_or(|evaluation| evaluation.value.is_err()) {
                let checked = check(db, entry.item);
                problems.extend_from_slice(&checked.problems);
                if !checked.evaluated || exhausted.is_some() {
                    continue;
                }
            }
            db.check_cancelled();
            let evaluation = early.unwrap_or_else(|| evaluate(db, entry.item));
            steps = steps.saturating_add(evaluation.steps);
            for constant in new_constants(db, evaluation, &mut counted_constants) {
                steps = steps.saturating_add(evaluate(db, constant).steps);
            }
            if let Err(EvalError(Some(problem))) = &evaluation.value {
                problems.push(self.in_own_file(problem, entry.item));
            }
            exhausted = (steps > budget).then_some(entry.range);
        }
        if !self.is_library() && entries.first().is_none_or(|it| !it.section.is_scenario()) {
            shared_store(db).note_live(steps, self.source.entries.len());
        }
        let message = format!(
            "the items up to here take more than twice the limit of {} steps; later ones are not evaluated",
            grouped(budget / 2)
        );
        exhausted.map(|range| Diagnostic::new(Code::LimitExceeded, range, message))
    }

    /// Moves an error of evaluation that arose in a library to the call or name that led there.
    pub(crate) fn in_own_file(&self, problem: &ItemDiagnostic, evaluated: Item) -> ItemDiagnostic {
        let is_own = |site: &Site| self.library_of(site.item).is_none();
        if is_own(&problem.site) {
            return problem.clone();
        }
        let site = problem.related.iter().map(|it| it.0).find(is_own);
        let site = site.unwrap_or(evaluated.at(ItemPart::Name));
        let mut moved = ItemDiagnostic::new(problem.code, site, &problem.message)
            .with_related(problem.site, "the place in the library");
        moved.related.extend_from_slice(&problem.related);
        moved
    }

    pub(crate) fn place(&self, problem: &ItemDiagnostic) -> Diagnostic {
        let mut diagnostic =
            Diagnostic::new(problem.code, self.range_of(problem.site), &problem.message);
        for (site, message) in &problem.related {
            let (file, range) = (self.library_of(site.item).map(|it| it.id), self.range_of(*site));
            diagnostic.related.push(Related { file, range, message: message.clone() });
        }
        match &problem.replacement {
            Some((part, text)) => diagnostic.with_fix(
                format!("Change to `{text}`"),
                [Edit::replace(self.range_of(problem.site.item.at(*part)), text)],
            ),
            None => diagnostic,
        }
    }
}

/// In source order, and no more than anyone reads.
pub(crate) fn ordered(mut errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    errors.sort_by_key(|error| (error.range.start(), error.range.end(), error.code));
    if errors.len() > MOST_ERRORS {
        let rest = counted((errors.len() - MOST_ERRORS) as u64, "later error");
        errors.truncate(MOST_ERRORS);
        errors[MOST_ERRORS - 1].message += &format!(" ({rest} not shown)");
    }
    errors
}

pub(crate) fn syntax_error(error: &SyntaxError) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        if error.kind == SyntaxErrorKind::TooDeep { Code::LimitExceeded } else { Code::Syntax },
        error.range,
        &error.message,
    );
    let Some(edit) = &error.fix else { return diagnostic };
    let title = match excerpt(&edit.text) {
        _ if edit.text.is_empty() => "Remove it".to_owned(),
        text if text.is_empty() => "Change to a space".to_owned(),
        text if edit.range.is_empty() => format!("Insert `{text}`"),
        text => format!("Change to `{text}`"),
    };
    diagnostic.with_fix(title, [edit.clone()])
}

/// `r` and 0 for `r_0`.
pub(crate) fn split_index(name: &str) -> Option<(&str, u32)> {
    let (bus, digits) = name.rsplit_once('_')?;
    Some((bus, digits.parse().ok().filter(|_| digits == "0" || !digits.starts_with('0'))?))
}
