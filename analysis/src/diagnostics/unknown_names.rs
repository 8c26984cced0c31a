//! What an unknown name was probably meant to be.

use rustc_hash::FxHashSet;
use tlsf_syntax::{Edit, Op, TextRange, TextSize};
use tlsf_syntax::{WEAK_AND_STRONG, is_weak_next, meant_by_word, nearest};

use super::diagnostic::{Code, Diagnostic, Fix};
use super::errors::split_index;
use crate::Analysis;
use crate::hir::builtin::Builtin;
use crate::hir::item_diagnostic::ItemDiagnostic;
use crate::hir::lower::{Expr, ExprId, ItemBody, ItemKind, body, source_map};
use crate::hir::resolve::GlobalKind;
use crate::hir::scope::Namespace;

impl Analysis {
    /// The words outside of all items, if an error may have hidden declarations among them.
    pub(super) fn stray_words(&self) -> FxHashSet<&str> {
        if !self.parse().skipped_text() {
            return FxHashSet::default();
        }
        let items = || self.source.entries.iter().map(|entry| entry.range);
        let starts = [TextSize::new(0)].into_iter().chain(items().map(TextRange::end));
        let ends = items().map(TextRange::start).chain([TextSize::of(self.text().as_str())]);
        let gaps = starts.zip(ends).map(|(start, end)| self.slice(TextRange::new(start, end)));
        let is_separator = |c: char| !c.is_ascii_alphanumeric() && !"_@'".contains(c);
        gaps.flat_map(|gap| gap.split(is_separator)).collect()
    }

    /// Adds advice; or drops the error, if another one may have hidden the declaration.
    pub(super) fn unknown_name(
        &self,
        problem: &ItemDiagnostic,
        id: ExprId,
        suggest: bool,
        stray_words: &FxHashSet<&str>,
    ) -> Option<Diagnostic> {
        let (db, item) = (&self.db, problem.site.item);
        let (body, scope) = (body(db, item), self.scope());
        let mut diagnostic = self.place(problem);
        let (range, name) = (diagnostic.range, self.slice(diagnostic.range));
        let is_enum = matches!(body.kind, ItemKind::EnumBus(name, _) if name == id);
        if stray_words.contains(name) || scope.is_doubtful(name) && !is_enum {
            return None;
        }
        let is_call = matches!(body.expr(id), Expr::Callee(_));
        let map = source_map(db, item);
        let locals = || {
            let visible = map.locals_at(map.expr(id).range.start()).filter(|_| !is_call);
            visible.map(|local| body.local(local).name.as_str())
        };
        let has_next_value = |name: &str| {
            use GlobalKind::{Bus, Constant, Signal};
            locals().any(|local| local == name)
                || scope.value(name).is_some_and(|it| matches!(it.kind, Signal | Bus | Constant))
        };
        // `X g[0]` is standard TLSF, and `X g` nothing.
        let is_indexed = self.text()[range.end().into()..].starts_with('[');
        let is_bus = |name: &str| {
            !is_indexed && scope.value(name).is_some_and(|it| it.kind == GlobalKind::Bus)
        };
        let fitting = scope
            .all(if is_enum { Namespace::Enums } else { Namespace::Values })
            .filter(|(_, global)| (global.kind == GlobalKind::Function) == is_call)
            .map(|(name, _)| name.as_str());
        let builtins = Builtin::ALL.map(Builtin::name).into_iter().filter(|_| is_call);
        let near =
            suggest.then(|| nearest(name, locals().chain(fitting).chain(builtins))).flatten();
        let mut advise = |advice: String, replacement: Option<String>| {
            diagnostic.message += &advice;
            let fix = |text: String| Fix {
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
        } else if let Some(meant) = primes_as_steps(name, has_next_value, is_bus) {
            advise(format!("; for the next step, TLSF writes `{meant}`"), Some(meant));
        } else if is_call && is_weak_next(name) {
            advise(format!("; TLSF writes `X`{WEAK_AND_STRONG}"), Some("X".into()));
        } else if let Some(meant) = meant_by_word(name).filter(|_| !differs_in_case) {
            advise(format!("; TLSF writes `{meant}`"), Some(meant));
        } else if let Some(meant) = fused_with_operators(name, |rest| scope.value(rest).is_some())
            .filter(|_| !differs_in_case)
        {
            advise(format!("; operators need a space, as in `{meant}`"), Some(meant));
        } else if let Some(near) = near {
            let reason = if differs_in_case { " Names are case-sensitive." } else { "" };
            advise(format!("; did you mean `{near}`?{reason}"), Some(near.into()));
        } else if let Some((bus, index)) = split_index(name).filter(|(bus, _)| {
            scope.value(bus).is_some_and(|global| global.kind == GlobalKind::Bus)
        }) {
            advise(
                format!("; a signal of a bus is written `{bus}[{index}]`"),
                Some(format!("{bus}[{index}]")),
            );
        } else if scope.enumeration(name).is_some() {
            advise(": it is an enum, which can only be the type of a bus".into(), None);
        }
        Some(diagnostic)
    }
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

/// `X X x` for `x''`, or `next(next(x))` if `x` is a bus.
fn primes_as_steps(
    name: &str,
    is_declared: impl Fn(&str) -> bool,
    is_bus: impl Fn(&str) -> bool,
) -> Option<String> {
    let steps = 1..=(name.len() - name.trim_end_matches('\'').len()).min(8);
    let mut stems = steps.map(|steps| (steps, &name[..name.len() - steps]));
    let (steps, stem) = stems.find(|(_, stem)| is_declared(stem))?;
    if is_bus(stem) {
        return Some(format!("{}{stem}{}", "next(".repeat(steps), ")".repeat(steps)));
    }
    Some("X ".repeat(steps) + stem)
}
