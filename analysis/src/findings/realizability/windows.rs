//! Finds the numbers in the source that set the length of a window: `3` in `F[0:3] p` or in
//! `within(p, 3)`, or the parameter that stands there.

use rustc_hash::FxHashSet;
use tlsf_solver::queries::explanation::WindowBound;
use tlsf_syntax::{Edit, Op, TextRange};

use super::{Change, Suggestion};
use crate::db::{Db, Item};
use crate::eval::{EditorProbe, Value};
use crate::hir::lower::{Clause, Expr, ExprId, ItemKind, LocalId, body, source_map};
use crate::hir::resolve::{Global, GlobalKind, resolve};
use crate::source::Entry;
use crate::{Analysis, Fix};

/// Each bound takes several games.
const MOST_BOUNDS: usize = 8;
/// An argument is followed through so many calls on its way to a window.
const DEEPEST_CALL: usize = 3;
/// A longer call is not quoted around its argument.
const LONGEST_CONTEXT: u32 = 80;

/// An expression that sets a bound.
struct Use {
    bound: ExprId,
    /// The window or the call.
    parent: ExprId,
    kind: BoundKind,
}

enum BoundKind {
    First { last: ExprId },
    Last { first: ExprId },
    Argument,
}

impl Analysis {
    /// Those in the items and in the definitions of this file that they use.
    pub(super) fn window_bounds(&self, items: &[TextRange]) -> Vec<WindowBound> {
        let entries = items.iter().filter_map(|item| self.source.entry_at(item.start()));
        let mut seen = FxHashSet::default();
        let mut entries = Vec::from_iter(entries.filter(|entry| seen.insert(entry.item)));
        self.query(|db| {
            let (mut probe, mut found, mut next) = (EditorProbe::new(db), Vec::new(), 0);
            while let Some(&entry) = entries.get(next) {
                next += 1;
                for used in uses_in(db, entry.item, DEEPEST_CALL) {
                    let Some(bound) = self.bound_of(&mut probe, entry, &used) else { continue };
                    if found.iter().all(|known: &WindowBound| known.place != bound.place) {
                        found.push(bound);
                    }
                    if found.len() == MOST_BOUNDS {
                        return found;
                    }
                }
                let definitions = resolve(db, entry.item).iter().flatten().filter(|global| {
                    matches!(global.kind, GlobalKind::Function | GlobalKind::Constant)
                });
                let own = definitions.filter_map(|global| self.source.entry(global.item));
                entries.extend(own.filter(|entry| seen.insert(entry.item)));
            }
            found
        })
    }

    fn bound_of(&self, probe: &mut EditorProbe, entry: Entry, used: &Use) -> Option<WindowBound> {
        let mut number = |id| {
            if !body(&self.db, entry.item).free_locals(id).is_empty() {
                return None;
            }
            let Ok(Value::Number(value)) = probe.value(entry.item, id) else { return None };
            u32::try_from(value).ok()
        };
        let (least, most) = match used.kind {
            BoundKind::First { last } => (0, Some(number(last)?)),
            BoundKind::Last { first } => (number(first)?, None),
            BoundKind::Argument => (1, None),
        };
        let value = number(used.bound)?;
        let (place, context) = self.declared_length(entry.item, used.bound).unwrap_or_else(|| {
            let (map, start) = (source_map(&self.db, entry.item), entry.range.start());
            let (place, parent) = (map.expr(used.bound).range, map.expr(used.parent));
            let context =
                if let BoundKind::Argument = used.kind { parent.range } else { parent.operator };
            let context = if context.len() > LONGEST_CONTEXT.into() { place } else { context };
            (place + start, context + start)
        });
        Some(WindowBound { place, context, value, least, most })
    }

    /// For a name that serves only as a bound: the number in its declaration, and that declaration.
    fn declared_length(&self, item: Item, bound: ExprId) -> Option<(TextRange, TextRange)> {
        let db = &self.db;
        let global = global_at(db, item, bound)?;
        let declaration = self.source.entry(global.item)?;
        let declared = body(db, global.item);
        let value = match (&declared.kind, declared.clauses()) {
            (&ItemKind::Parameter(value), _) | (_, &[Clause { value, .. }]) => value,
            _ => return None,
        };
        let is_only_a_bound = |entry: &Entry| {
            if entry.is_lone_signal || !resolve(db, entry.item).contains(&Some(global)) {
                return true;
            }
            let is_it = |id: &ExprId| global_at(db, entry.item, *id) == Some(global);
            let mentions = body(db, entry.item).all_exprs().map(|(id, _)| id).filter(is_it);
            let bounds = uses_in(db, entry.item, DEEPEST_CALL).into_iter().map(|used| used.bound);
            mentions.count() == bounds.filter(is_it).count()
        };
        if !matches!(declared.expr(value), Expr::Number(_))
            || self.overrides().contains_key(global.name(db))
            || !self.source.entries.iter().all(is_only_a_bound)
        {
            return None;
        }
        let (span, start) = (source_map(db, global.item).expr(value), declaration.range.start());
        Some((span.range + start, TextRange::up_to(span.outer.end()) + start))
    }

    /// Makes `X[a] F p` of each `F[a:b] p` that the bound ends, and so on. `None` if it has another use.
    pub(super) fn removal_of_end(&self, bound: WindowBound) -> Option<Vec<Edit>> {
        self.query(|db| {
            let home = self.source.entry_at(bound.place.start())?;
            let is_declared =
                bound.context.start() == home.range.start() && body(db, home.item).name.is_some();
            let mut edits = Vec::new();
            for entry in self
                .source
                .entries
                .iter()
                .filter(|it| !it.is_lone_signal && (is_declared || it.item == home.item))
            {
                let span = |id| source_map(db, entry.item).expr(id);
                let is_set_by_bound = |used: &Use| match is_declared {
                    true => {
                        global_at(db, entry.item, used.bound).is_some_and(|it| it.item == home.item)
                    }
                    false => span(used.bound).range + entry.range.start() == bound.place,
                };
                for used in
                    uses_in(db, entry.item, DEEPEST_CALL).into_iter().filter(is_set_by_bound)
                {
                    let (BoundKind::Last { first }, Expr::Steps { op, .. }) =
                        (used.kind, body(db, entry.item).expr(used.parent))
                    else {
                        return None;
                    };
                    let step = if matches!(op, Op::Once | Op::Historically) { "Y" } else { "X" };
                    let first = self.slice(span(first).outer + entry.range.start());
                    let operator = span(used.parent).operator + entry.range.start();
                    edits
                        .push(Edit::replace(operator, format!("{step}[{first}] {} ", op.symbol())));
                }
            }
            Some(edits)
        })
    }

    pub(super) fn bound_suggestion(&self, bound: WindowBound, value: u32) -> Option<Suggestion> {
        let WindowBound { place, context, .. } = bound;
        let entry = self.source.entry_at(place.start())?;
        let quote = |range| self.quotation(entry.item, range - entry.range.start());
        let before = quote(TextRange::new(context.start(), place.start()));
        let after = quote(TextRange::new(place.end(), context.end()));
        let (old, new) = (quote(context).to_string(), format!("{before}{value}{after}"));
        let line = self.slice(TextRange::up_to(place.start())).matches('\n').count() + 1;
        let title = format!("Change `{old}` to `{new}` in line {line}");
        let fix = Fix { title, edits: vec![edit(bound, value)] };
        Some(Suggestion { change: Change::Bound { old, new, line }, fix })
    }
}

pub fn edit(bound: WindowBound, value: u32) -> Edit {
    Edit::replace(bound.place, value.to_string())
}

fn global_at(db: &dyn Db, item: Item, id: ExprId) -> Option<Global> {
    match body(db, item).expr(id) {
        Expr::Global(name) | Expr::Callee(name) => resolve(db, item)[name.0 as usize],
        _ => None,
    }
}

/// The end of a window comes before its beginning, as the likelier thing to change.
fn uses_in(db: &dyn Db, item: Item, depth: usize) -> Vec<Use> {
    let (body, mut uses) = (body(db, item), Vec::new());
    for (parent, expr) in body.all_exprs() {
        match expr {
            Expr::Steps { bounds, .. } if let &[first, last] = body.list(bounds) => {
                uses.push(Use { bound: last, parent, kind: BoundKind::Last { first } });
                uses.push(Use { bound: first, parent, kind: BoundKind::First { last } });
            }
            Expr::Call { callee, arguments } if depth > 0 => {
                let Some(function) = global_at(db, item, callee) else { continue };
                let lengths = lengths_of(db, function.item, depth - 1);
                let arguments = (0..).map(LocalId).zip(body.list(arguments));
                let passed = arguments.filter(|(local, _)| lengths.contains(local));
                uses.extend(passed.map(|(_, &bound)| Use {
                    bound,
                    parent,
                    kind: BoundKind::Argument,
                }));
            }
            _ => {}
        }
    }
    uses
}

/// The variables of a function that its bounds depend on.
#[salsa::tracked(returns(deref))]
fn lengths_of(db: &dyn Db, function: Item, depth: usize) -> Vec<LocalId> {
    let uses = uses_in(db, function, depth);
    uses.iter().flat_map(|used| body(db, function).free_locals(used.bound)).collect()
}
