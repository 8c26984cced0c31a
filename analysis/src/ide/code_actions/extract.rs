//! Makes a definition of the selected expression.

use rustc_hash::FxHashSet;
use tlsf_syntax::{Op, Section, TextRange};

use super::insertion::{self, INDENT};
use super::piece::Piece;
use super::rewrite::{Addition, Substitution, View};
use super::shape::{Owner, Step};
use crate::diagnostics::diagnostic::Fix;
use crate::hir::dependencies::cycle;
use crate::hir::lower::{Expr, ExprId, Guard, LocalId};
use crate::hir::resolve::GlobalKind;

/// Types tell no more arguments apart than about twice this, and no reader does.
const MOST_ARGUMENTS: usize = 16;

pub(super) fn extract(view: &View<'_>, range: TextRange) -> Option<Fix> {
    let id = view.map.exprs_around(range).next()?;
    if !range.contains_range(view.map.expr(id).range) || !can_stand_alone(view, id) {
        return None;
    }
    let variable = |local: LocalId| (local, view.variable(local, &view.body.local(local).name));
    let (mut locals, mut passed): (Vec<LocalId>, Vec<Piece>) =
        view.body.free_locals(id).into_iter().map(variable).unzip();
    // SyFCo refuses a bus that is named in a definition, so buses become arguments too.
    let mut substitution = Substitution::default();
    let globals = view.body.subtree(id).filter_map(|(part, _)| view.global(part));
    for bus in globals.filter(|global| global.kind == GlobalKind::Bus) {
        substitution.globals.entry(bus).or_insert_with(|| {
            let local = LocalId((view.body.locals.len() + locals.len()) as u32);
            locals.push(local);
            passed.push(Piece::global(bus.name(view.db)));
            view.variable(local, bus.name(view.db))
        });
    }
    if passed.len() > MOST_ARGUMENTS {
        return None;
    }
    let (name, value) = (new_name(view.analysis.text()), view.copy(id, &substitution)?);
    // Among recursive functions, a constant might come to depend on itself.
    let is_function = !passed.is_empty() || cycle(view.db, view.entry.item).is_some();
    let mut usage = Piece::global(&name);
    if is_function {
        let call = Step::Call { arguments: passed.len() };
        usage = usage.with_list(["(", ")"], passed, Some(call));
    }
    let definition = format!("{} ={};", usage.text, laid_out(&value.text, view.indent(id)));
    let edits = match view.entry.section {
        Section::Definitions => {
            let path = view.analysis.parse().tree().root().path_to(view.entry.range);
            let item = path.into_iter().find(|node| node.kind().is_item())?;
            insertion::after_item(view.analysis, item, &definition)
        }
        _ => insertion::append(view.analysis, Section::Definitions, &definition)?,
    };
    let arguments = locals.into_iter().map(|local| Step::Bind(Owner::Edited, local));
    let clause = Step::Clause { guarded: false, otherwise: false };
    let steps = arguments.chain(value.steps).chain([clause]).collect();
    let edits = view.replace(id, usage, Some(Addition { name: &name, edits, steps }))?;
    let title = if is_function { "Extract a function" } else { "Extract a constant" };
    Some(Fix { title: title.into(), edits })
}

/// Whether the expression is worth a name, and means the same as the value of a definition.
fn can_stand_alone(view: &View<'_>, id: ExprId) -> bool {
    let outwards = || std::iter::successors(Some(id), |&inner| view.parent(inner));
    let in_pattern = outwards().any(|part| {
        let parent = view.parent(part).map(|parent| view.body.expr(parent));
        matches!(parent, Some(Expr::Binary(Op::Match, _, pattern)) if pattern == part)
    });
    // A guard stops at the first operand that settles it, and a value does not.
    let is_lazy =
        |part| matches!(view.body.expr(part), Expr::Binary(Op::And | Op::Or | Op::Implies, ..));
    let is_guard = |root| view.body.clauses().iter().any(|it| it.guard == Guard::When(root));
    let stops_early = outwards().all(is_lazy) && outwards().last().is_some_and(is_guard);
    let is_expression = !matches!(
        view.body.expr(id),
        Expr::Global(_)
            | Expr::Callee(_)
            | Expr::Local(_)
            | Expr::Bool(_)
            | Expr::Member { .. }
            | Expr::Interval { .. }
            | Expr::Binary(Op::Match, ..)
    );
    // An editor whose cursor is a selection of one character would get this on every digit.
    is_expression && !in_pattern && !stops_early && view.map.expr(id).range.len() > 1.into()
}

/// A name that stands nowhere in the text, not even in a part that could not be read.
fn new_name(text: &str) -> String {
    const STEM: &str = "extracted";
    let number = |(start, _): (usize, &str)| {
        let mut digits = text[start + STEM.len()..].split(|c: char| !c.is_ascii_digit());
        digits.next().and_then(|digits| digits.parse().ok()).unwrap_or(1u64)
    };
    let taken: FxHashSet<u64> = text.match_indices(STEM).map(number).collect();
    match (1..).find(|number| !taken.contains(number)) {
        Some(number @ 2..) => format!("{STEM}{number}"),
        _ => STEM.into(),
    }
}

/// What follows the `=`. A value of several lines starts on a new one and leaves its old margin.
fn laid_out(value: &str, margin: &str) -> String {
    if !value.contains('\n') {
        return format!(" {value}");
    }
    let line = |line: &str| format!("\n{INDENT}{}", line.strip_prefix(margin).unwrap_or(line));
    value.lines().map(line).collect()
}
