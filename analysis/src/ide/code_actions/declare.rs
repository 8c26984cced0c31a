//! Declares an unknown name as what its uses make of it.

use rustc_hash::FxHashMap;
use tlsf_syntax::{Op, Section, SyntaxKind, TextRange, Token, is_past_letter};

use super::{insertion, operand};
use crate::Analysis;
use crate::db::Db;
use crate::diagnostics::diagnostic::Fix;
use crate::diagnostics::errors::split_index;
use crate::hir::builtin::Builtin;
use crate::hir::lower::{Expr, ExprId, ItemBody, ItemKind, body, source_map};
use crate::hir::resolve::{Global, GlobalKind, resolve};
use crate::hir::types::{TypeShape, signature};
use crate::source::Entry;

/// What a use asks of a name.
enum Need<'a> {
    Signal,
    Bus,
    /// A bus of this enum.
    EnumBus(&'a str),
    Number,
}

/// For the unknown name at `range`.
pub(super) fn fixes(analysis: &Analysis, db: &dyn Db, range: TextRange) -> Vec<Fix> {
    let Some((entry, id)) = use_at(analysis, db, range) else { return Vec::new() };
    let (body, name) = (body(db, entry.item), analysis.slice(range));
    if body.locals.iter().any(|local| local.name == name) {
        return operand::widen(db, entry, id, name).into_iter().collect();
    }
    if is_taken(analysis, name) {
        return Vec::new();
    }
    let fix = |section, what: &str, item: &str| {
        let edits = insertion::append(analysis, section, item)?;
        Some(Fix { title: format!("Declare `{}` as {what}", item.trim_end_matches(';')), edits })
    };
    let (item, noun) = match need(db, entry, id) {
        Some(Need::Signal) => (format!("{name};"), ""),
        Some(Need::Bus) => (format!("{name}[{}];", width(analysis, db, name)), " bus"),
        Some(Need::EnumBus(enumeration)) => (format!("{enumeration} {name};"), " bus"),
        Some(Need::Number) => {
            let parameter = fix(Section::Parameters, "a parameter", &format!("{name} = 1;"));
            return parameter.into_iter().collect();
        }
        None => return Vec::new(),
    };
    [(Section::Inputs, "an input"), (Section::Outputs, "an output")]
        .into_iter()
        .filter_map(|(section, what)| fix(section, &format!("{what}{noun}"), &item))
        .collect()
}

fn use_at(analysis: &Analysis, db: &dyn Db, range: TextRange) -> Option<(Entry, ExprId)> {
    let entry = analysis.source.entry_at(range.start())?;
    let body = body(db, entry.item);
    let id = source_map(db, entry.item).exprs_around(range - entry.range.start()).next()?;
    let is_value = matches!(body.expr(id), Expr::Global(_))
        && !matches!(body.kind, ItemKind::EnumBus(name, _) if name == id);
    is_value.then_some((entry, id))
}

/// Whether a declaration would clash with a signal of a bus, or take away an operator in use.
fn is_taken(analysis: &Analysis, name: &str) -> bool {
    let bus = split_index(name).and_then(|(bus, _)| analysis.scope().value(bus));
    let is_operator =
        |token: Token<'_>| matches!(token.kind(), SyntaxKind::Operator(_)) && token.text() == name;
    bus.is_some_and(|bus| bus.kind == GlobalKind::Bus)
        || is_past_letter(name) && analysis.parse().tree().root().tokens().any(is_operator)
}

/// `None` where only a definition could give what is needed, such as a set.
fn need(db: &dyn Db, entry: Entry, id: ExprId) -> Option<Need<'_>> {
    let body = body(db, entry.item);
    let global = |id| match body.expr(id) {
        Expr::Global(name) | Expr::Callee(name) => resolve(db, entry.item)[name.0 as usize],
        _ => None,
    };
    let Some(parent) = parent(body, id) else {
        let is_number = body.kind.is_bus() || matches!(body.kind, ItemKind::Parameter(_));
        return Some(if is_number { Need::Number } else { Need::Signal });
    };
    Some(match body.expr(parent) {
        Expr::Index { bus, .. } | Expr::Unary(Op::SizeOf, bus) if bus == id => Need::Bus,
        Expr::Binary(Op::Equal | Op::NotEqual, left, right) => {
            match global(if left == id { right } else { left }) {
                Some(Global { item, kind: GlobalKind::EnumValue(_) }) => {
                    Need::EnumBus(crate::hir::lower::body(db, item).own_name())
                }
                Some(Global { kind: GlobalKind::Bus | GlobalKind::Signal, .. }) => return None,
                _ => Need::Number,
            }
        }
        Expr::Call { callee, .. }
            if Builtin::called(body, resolve(db, entry.item), callee) == Some(Builtin::Bit) =>
        {
            Need::Signal
        }
        Expr::Call { callee, arguments } => {
            let position = body.list(arguments).iter().position(|&argument| argument == id)?;
            match *signature(db, global(callee)?.item).arguments.get(position)? {
                TypeShape::NAT => Need::Number,
                TypeShape::BUS => Need::Bus,
                shape if shape == TypeShape::FORMULA || shape.is_open() => Need::Signal,
                _ => return None,
            }
        }
        Expr::Steps { operand, .. } if operand == id => Need::Signal,
        Expr::Unary(Op::Size | Op::Min | Op::Max, _) | Expr::Member { .. } => return None,
        Expr::Binary(Op::In, _, set) if set == id => return None,
        Expr::Unary(op, _) | Expr::Binary(op, ..) | Expr::Big { op, .. } => match op.level() {
            level if level >= Op::Not.level() => Need::Signal,
            level if level <= Op::Add.level() || level >= Op::Less.level() => Need::Number,
            _ => return None,
        },
        Expr::Set(_) => Need::Signal,
        _ => Need::Number,
    })
}

fn parent(body: &ItemBody, id: ExprId) -> Option<ExprId> {
    let mut later = (id.0 + 1..body.exprs.len() as u32).map(ExprId);
    later.find(|&other| body.operands(other).contains(&id))
}

/// A width that holds the indices in use: the bound of a loop over the bus, or else enough for the
/// largest number, or else the first parameter.
fn width(analysis: &Analysis, db: &dyn Db, name: &str) -> String {
    let mut largest = None;
    for &entry in &analysis.source.entries {
        let body = body(db, entry.item);
        let Some(wanted) = body.names.iter().position(|other| other == name) else { continue };
        let mut loops = FxHashMap::default();
        for (_, expr) in body.all_exprs() {
            match expr {
                Expr::Interval { local, high, open, .. } => {
                    loops.insert(local, (high, open[1]));
                }
                Expr::Index { bus, index } if matches!(body.expr(bus), Expr::Global(used) if used.0 as usize == wanted) => {
                    match body.expr(index) {
                        Expr::Number(number) => largest = largest.max(Some(number)),
                        Expr::Local(local) => {
                            let width = loops.remove(&local).and_then(|(high, open)| {
                                loop_width(analysis, db, entry, high, open)
                            });
                            if let Some(width) = width {
                                return width;
                            }
                        }
                        _ => {}
                    }
                }
                _ => {}
            }
        }
    }
    let parameter = || analysis.named_parameters().next().map(|(_, name)| name.to_string());
    let enough = largest.map(|index: i64| index.saturating_add(1).to_string());
    enough.or_else(parameter).unwrap_or_else(|| "2".into())
}

/// From the upper bound of a loop, if that means the same outside its item.
fn loop_width(
    analysis: &Analysis,
    db: &dyn Db,
    entry: Entry,
    high: ExprId,
    open: bool,
) -> Option<String> {
    let (body, globals) = (body(db, entry.item), resolve(db, entry.item));
    let is_plain = |(_, expr)| match expr {
        Expr::Local(_) | Expr::Missing => false,
        Expr::Global(name) | Expr::Callee(name) => globals[name.0 as usize].is_some(),
        _ => true,
    };
    let text = |id| analysis.slice(analysis.range_of(entry.item.expr(id)));
    body.subtree(high).all(is_plain).then(|| match body.expr(high) {
        _ if open => text(high).into(),
        Expr::Number(last) => last.saturating_add(1).to_string(),
        Expr::Binary(Op::Subtract, count, one) if body.expr(one) == Expr::Number(1) => {
            text(count).into()
        }
        _ => format!("{} + 1", text(high)),
    })
}
