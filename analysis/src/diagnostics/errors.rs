//! Collects the errors of a file from its items, and puts them in their places.

use rustc_hash::FxHashSet;
use tlsf_syntax::{Edit, Op, SyntaxError, SyntaxErrorKind, TextRange, meant_by_word, nearest};

use crate::Analysis;
use crate::db::{Db, Item};
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::diagnostics::info;
use crate::eval::{EvalError, Evaluation, Value, evaluate, new_constants, shared_store};
use crate::hir::dependencies::dependencies;
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use crate::hir::lower::{Expr, ExprId, ItemBody, ItemKind, body, source_map};
use crate::hir::resolve::{GlobalKind, Scope, scope};
use crate::hir::types::infer;
use tlsf_ltl::wording::{byte_size, counted, excerpt, grouped};

/// More errors than this are counted, not listed.
const MOST_ERRORS: usize = 1000;

/// Looking for a near name reads the whole scope.
const MOST_SUGGESTIONS: usize = 50;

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
        evaluated: matches!(
            body.kind,
            ItemKind::Parameter(_) | ItemKind::Bus(_) | ItemKind::EnumBus(_) | ItemKind::Formula(_)
        ),
    }
}

impl Analysis {
    /// Everything that keeps the file from expanding, in source order.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let _span = tracing::debug_span!("errors").entered();
        if !self.source.is_parsed() {
            // The text may be only the start of the file, so its length says nothing.
            let limit = byte_size(self.limits().file_size.into());
            let message = format!("the file is larger than the file size limit of {limit}");
            return vec![Diagnostic::new(Code::LimitExceeded, TextRange::default(), message)];
        }
        let mut errors: Vec<Diagnostic> = self.parse().errors().iter().map(syntax_error).collect();
        info::check(self.parse(), &mut errors);
        self.query(|db| {
            let mut problems: Vec<ItemDiagnostic> =
                scope(db).problems.iter().chain(&dependencies(db).problems).cloned().collect();
            errors.extend(self.check_items(db, &mut problems));
            self.name_collisions(db, &mut problems);
            let mut seen = FxHashSet::default();
            problems.retain(|problem| seen.insert((problem.site, problem.code)));
            for (index, problem) in problems.iter().enumerate() {
                errors.extend(self.explain(problem, index < MOST_SUGGESTIONS));
            }
        });
        errors.sort_by_key(|error| (error.range.start(), error.range.end(), error.code));
        if errors.len() > MOST_ERRORS {
            let rest = counted((errors.len() - MOST_ERRORS) as u64, "later error");
            errors.truncate(MOST_ERRORS);
            errors[MOST_ERRORS - 1].message += &format!(" ({rest} not shown)");
        }
        errors
    }

    /// The errors that leave open how the text is to be read. Nothing is evaluated for them.
    pub fn syntax_errors(&self) -> Vec<Diagnostic> {
        if !self.source.is_parsed() {
            return self.errors();
        }
        let mut errors: Vec<Diagnostic> = self.parse().errors().iter().map(syntax_error).collect();
        self.query(|db| {
            for entry in self.source.entries.iter().filter(|entry| !body(db, entry.item).broken) {
                let body = body(db, entry.item);
                // `a b;` parses, and lacks a `;` only if `a` is no enum.
                let is_enum_bus = matches!(body.kind, ItemKind::EnumBus(_));
                let problems =
                    if is_enum_bus { &check(db, entry.item).problems } else { &body.problems };
                let placed = problems.iter().filter_map(|problem| self.explain(problem, true));
                errors.extend(placed.filter(|error| error.code == Code::Syntax));
            }
        });
        errors.sort_by_key(|error| error.range.start());
        errors.truncate(MOST_ERRORS);
        errors
    }

    fn explain(&self, problem: &ItemDiagnostic, suggest: bool) -> Option<Diagnostic> {
        match (problem.code, problem.site.part) {
            (Code::UnknownName, ItemPart::Expr(id)) => self.unknown_name(problem, id, suggest),
            _ => Some(self.place(problem)),
        }
    }

    /// Returns an error if the items together take too many steps.
    fn check_items(&self, db: &dyn Db, problems: &mut Vec<ItemDiagnostic>) -> Option<Diagnostic> {
        let budget = self.limits().file_steps();
        let (mut steps, mut exhausted) = (0u64, None);
        let mut counted_constants = FxHashSet::default();
        for entry in self.source.entries.iter().filter(|entry| !entry.is_lone_signal) {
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
                problems.push((**problem).clone());
            }
            exhausted = (steps > budget).then_some(entry.range);
        }
        shared_store(db).note_live(steps, self.source.entries.len());
        let message = format!(
            "the items up to here take more than twice the limit of {} steps; later ones are not evaluated",
            grouped(budget / 2)
        );
        exhausted.map(|range| Diagnostic::new(Code::LimitExceeded, range, message))
    }

    /// Signals such as `r_0` that are named like a signal of a bus.
    fn name_collisions(&self, db: &dyn Db, problems: &mut Vec<ItemDiagnostic>) {
        for &(signal, bus, index) in possible_collisions(db) {
            if let Evaluation { value: Ok(Value::Bus { width, .. }), .. } = evaluate(db, bus)
                && index < *width
            {
                let (name, bus_name) = (body(db, signal).own_name(), body(db, bus).own_name());
                let message =
                    format!("`{name}` is also the name of `{bus_name}[{index}]` in basic TLSF");
                problems.push(
                    ItemDiagnostic::new(Code::NameCollision, signal.at(ItemPart::Name), message)
                        .with_related(bus.at(ItemPart::Name), "the bus"),
                );
            }
        }
    }

    pub(crate) fn place(&self, problem: &ItemDiagnostic) -> Diagnostic {
        let mut diagnostic =
            Diagnostic::new(problem.code, self.range_of(problem.site), &problem.message);
        for (site, message) in &problem.related {
            diagnostic = diagnostic.with_related(self.range_of(*site), message);
        }
        match &problem.replacement {
            Some((part, text)) => diagnostic.with_fix(
                format!("Change to `{text}`"),
                [Edit::replace(self.range_of(problem.site.item.at(*part)), text)],
            ),
            None => diagnostic,
        }
    }

    /// Adds advice; or drops the error, if another one may have hidden the declaration.
    fn unknown_name(
        &self,
        problem: &ItemDiagnostic,
        id: ExprId,
        suggest: bool,
    ) -> Option<Diagnostic> {
        let (db, item) = (&self.db, problem.site.item);
        let (body, scope) = (body(db, item), scope(db));
        let mut diagnostic = self.place(problem);
        let (range, name) = (diagnostic.range, self.slice(diagnostic.range));
        let is_enum = matches!(body.kind, ItemKind::EnumBus(_));
        if self.parse().skipped_text() || scope.doubtful.contains(name) && !is_enum {
            return None;
        }
        let is_call = matches!(body.expr(id), Expr::Callee(_));
        let map = source_map(db, item);
        let locals = map
            .locals_at(map.expr(id).range.start())
            .filter(|_| !is_call)
            .map(|local| body.local(local).name.as_str());
        let globals = if is_enum { &scope.enums } else { &scope.values };
        let fitting = globals
            .iter()
            .filter(|(_, global)| (global.kind == GlobalKind::Function) == is_call)
            .map(|(name, _)| name.as_str());
        let near = suggest.then(|| nearest(name, locals.chain(fitting))).flatten();
        let mut advise = |advice: String, replacement: Option<String>| {
            diagnostic.message += &advice;
            let fix = |text: String| crate::diagnostics::diagnostic::Fix {
                title: format!("Change to `{text}`"),
                edits: vec![Edit::replace(range, text)],
            };
            diagnostic.fixes.extend(replacement.map(fix));
        };
        let differs_in_case = near.is_some_and(|near| near.eq_ignore_ascii_case(name));
        if is_enum && near.is_none() {
            let message = format!(
                "`;` is missing after `{name}`, or else `{name}` is an enum that is not declared"
            );
            let code =
                if self.slice(range.cover(map.name + self.start_of(item))).contains(['\n', '\r']) {
                    Code::Syntax
                } else {
                    Code::UnknownName
                };
            return Some(
                Diagnostic::new(code, range, message)
                    .with_fix("Insert `;`", [Edit::insert(range.end(), ";")]),
            );
        } else if let Some(advice) = out_of_scope(body, name) {
            advise(advice, None);
        } else if let Some(meant) = meant_by_word(name).filter(|_| !differs_in_case) {
            advise(format!("; TLSF writes `{meant}`"), Some(meant));
        } else if let Some(meant) =
            fused_with_operators(name, |rest| scope.values.contains_key(rest))
                .filter(|_| !differs_in_case)
        {
            advise(format!("; operators need a space, as in `{meant}`"), Some(meant));
        } else if let Some(near) = near {
            let reason = if differs_in_case { " Names are case-sensitive." } else { "" };
            advise(format!("; did you mean `{near}`?{reason}"), Some(near.into()));
        } else if let Some((bus, index)) = split_index(name).filter(|(bus, _)| {
            scope.values.get(*bus).is_some_and(|global| global.kind == GlobalKind::Bus)
        }) {
            advise(
                format!("; a signal of a bus is written `{bus}[{index}]`"),
                Some(format!("{bus}[{index}]")),
            );
        } else if scope.enums.contains_key(name) {
            advise(": it is an enum, which can only be the type of a bus".into(), None);
        }
        Some(diagnostic)
    }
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

/// Each signal whose name is that of a bus with an index.
#[salsa::tracked(returns(deref))]
fn possible_collisions(db: &dyn Db) -> Vec<(Item, Item, u32)> {
    let Scope { values, with_bodies, .. } = scope(db);
    if !with_bodies
        .iter()
        .any(|&item| matches!(body(db, item).kind, ItemKind::Bus(_) | ItemKind::EnumBus(_)))
    {
        return Vec::new();
    }
    let collision = |(name, signal): (&smol_str::SmolStr, &crate::hir::resolve::Global)| {
        let (bus, index) = split_index(name).filter(|_| signal.kind == GlobalKind::Signal)?;
        Some((signal.item, values.get(bus).filter(|bus| bus.kind == GlobalKind::Bus)?.item, index))
    };
    values.iter().filter_map(collision).collect()
}

/// `r` and 0 for `r_0`.
pub(crate) fn split_index(name: &str) -> Option<(&str, u32)> {
    let (bus, digits) = name.rsplit_once('_')?;
    Some((bus, digits.parse().ok().filter(|_| digits == "0" || !digits.starts_with('0'))?))
}

/// `G F a` for `GFa`.
fn fused_with_operators(name: &str, is_declared: impl Fn(&str) -> bool) -> Option<String> {
    let operators = name.bytes().take_while(|letter| b"GFX".contains(letter)).take(8).count();
    let split = (1..=operators).find(|&split| is_declared(&name[split..]))?;
    Some(format!("{} {}", meant_by_word(&name[..split])?, &name[split..]))
}

fn out_of_scope(body: &ItemBody, name: &str) -> Option<String> {
    let binds = |&binder: &ExprId| matches!(body.expr(binder), Expr::Member { local, .. } | Expr::Interval { local, .. } if body.local(local).name == name);
    body.locals.iter().find(|local| local.name == name)?;
    let op = body.exprs.iter().find_map(|expr| match *expr {
        Expr::Big { op, binders, .. } if body.list(binders).iter().any(binds) => Some(op),
        _ => None,
    });
    Some(match op.map(Op::symbol) {
        Some(symbol) => format!(
            " here: `{symbol}[...]` binds it only in the next operand, so put that in parentheses"
        ),
        None => " here: a pattern binds it only in its own clause".into(),
    })
}
