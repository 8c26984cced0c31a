//! Names that are unused, or that hide another.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use tlsf_syntax::{Edit, Section, TextRange, TextSize};

use crate::Analysis;
use crate::db::{Db, Item};
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::hir::builtin::Builtin;
use crate::hir::entity::Entity;
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use crate::hir::lower::{Expr, ItemKind, LocalKind, body, source_map};
use crate::hir::resolve::enum_of;
use crate::hir::resolve::{Global, GlobalKind, declared, resolve};
use crate::hir::scope::{Namespace, own_names};

/// Bound variables are left out: `+[i IN s] 1` has every right not to use `i`.
pub(super) fn unused_locals(db: &dyn Db, item: Item, found: &mut Vec<Diagnostic>) {
    let body = body(db, item);
    let is_unknown = |(name, global): (&SmolStr, &Option<Global>)| {
        global.is_none() && Builtin::named(name).is_none()
    };
    if body.locals.is_empty() || body.names.iter().zip(resolve(db, item)).any(is_unknown) {
        return;
    }
    let used: FxHashSet<_> = body
        .exprs
        .iter()
        .filter_map(|expr| if let Expr::Local(local) = expr { Some(*local) } else { None })
        .collect();
    for (id, local) in body.all_locals().filter(|(id, local)| {
        !used.contains(id) && local.kind != LocalKind::Bound && !local.name.starts_with('_')
    }) {
        let range = source_map(db, item).local(id).name;
        let meant = if local.kind == LocalKind::Pattern {
            "_".to_owned()
        } else {
            format!("_{}", local.name)
        };
        let message =
            format!("the {} `{}` is never used", Entity::Local(item, id).noun(db), local.name);
        found.push(
            Diagnostic::new(Code::UnusedName, range, message)
                .with_fix(format!("Change to `{meant}`"), [Edit::replace(range, meant)]),
        );
    }
}

/// An argument named like a global is common and harmless, so only bound variables count.
pub(super) fn shadowing(db: &dyn Db, item: Item) -> Vec<ItemDiagnostic> {
    let shadow = |(id, local): (_, &crate::hir::lower::Local)| {
        let global = || {
            own_names(db, item.file(db))
                .get(Namespace::Values, &local.name)
                .filter(|global| global.kind != GlobalKind::Function)
                .map(Entity::Global)
        };
        let hidden = local.shadows.map(|outer| Entity::Local(item, outer)).or_else(global)?;
        let message =
            format!("this hides the {} `{}`; SyFCo refuses that", hidden.noun(db), local.name);
        Some(
            ItemDiagnostic::new(Code::ShadowedName, item.at(ItemPart::Local(id)), message)
                .with_related(hidden.site(), "the hidden name"),
        )
    };
    body(db, item)
        .all_locals()
        .filter(|(_, local)| local.kind != LocalKind::Argument)
        .filter_map(shadow)
        .collect()
}

/// `used` holds the declarations that the formulas name.
pub(super) fn unused_globals(
    analysis: &Analysis,
    db: &dyn Db,
    mut used: FxHashSet<Item>,
) -> Vec<Diagnostic> {
    let declarations =
        || analysis.source.entries.iter().filter(|entry| entry.section.declares_names());
    let is_signal = |section| matches!(section, Section::Inputs | Section::Outputs);
    // A signal exists whether it is used or not, and so needs its width.
    let mut pending: Vec<Item> = used
        .iter()
        .copied()
        .chain(declarations().filter(|entry| is_signal(entry.section)).map(|entry| entry.item))
        .collect();
    let named = |item| resolve(db, item).iter().flatten().map(|global| global.item);
    while let Some(item) = pending.pop() {
        pending.extend(named(item).filter(|&next| used.insert(next)));
    }
    let unused = || declarations().filter(|entry| !used.contains(&entry.item));
    let named_by_unused: FxHashSet<Item> =
        unused().flat_map(|entry| named(entry.item).filter(|&other| other != entry.item)).collect();
    let warning = |entry: &crate::source::Entry| {
        let (name, global) = declared(entry.item, body(db, entry.item))
            .next()
            .filter(|(name, _)| !name.starts_with('_'))?;
        let is_named = named_by_unused.contains(&entry.item);
        let consequence = match entry.section {
            _ if enum_of(db, entry.item).is_some() => ", so only its enum constrains it",
            _ if matches!(body(db, entry.item).kind, ItemKind::Number { .. }) => {
                ", so only its range constrains it"
            }
            Section::Inputs => ", so it is unconstrained and nothing reacts to it",
            Section::Outputs => ", so it is unconstrained: the system may set it as it likes",
            _ => "",
        };
        let usage = if is_named { "used only by unused definitions" } else { "never used" };
        let message = format!("the {} `{name}` is {usage}{consequence}", global.noun(db));
        let warning = Diagnostic::new(Code::UnusedName, analysis.range_of(global.site()), message);
        Some(if is_named {
            warning
        } else {
            warning.with_fix(
                format!("Remove `{name}`"),
                [Edit::replace(with_its_line(analysis.text(), entry.range), "")],
            )
        })
    };
    unused().filter_map(warning).collect()
}

/// The range with its whole lines, if nothing else stands on them.
pub(crate) fn with_its_line(text: &str, range: TextRange) -> TextRange {
    let before = text[..range.start().into()].trim_end_matches([' ', '\t']);
    let after = text[range.end().into()..].trim_start_matches([' ', '\t']);
    let next_line = after.strip_prefix("\r\n").or_else(|| after.strip_prefix(['\n', '\r']));
    match next_line.filter(|_| before.ends_with(['\n', '\r'])) {
        Some(rest) => TextRange::new(TextSize::of(before), TextSize::of(text) - TextSize::of(rest)),
        None => TextRange::new(range.start(), TextSize::of(text) - TextSize::of(after)),
    }
}
