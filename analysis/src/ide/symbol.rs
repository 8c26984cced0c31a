//! What a name means, where else it occurs, and how it is described: shared by the features.

use tlsf_syntax::{Node, SyntaxKind, TextRange, TextSize};

use crate::Analysis;
use crate::comments::comments_on;
use crate::db::Db;
use crate::hir::builtin::Builtin;
use crate::hir::entity::Entity;
use crate::hir::item_diagnostic::ItemPart;
use crate::hir::lower::{Expr, ExprId, ItemKind, LocalKind, body, source_map};
use crate::hir::resolve::enum_of;
use crate::hir::resolve::{Global, GlobalKind, declared, resolve};
use crate::hir::types::{infer, type_of};
use crate::source::Entry;

/// What a name is, for icons and colours.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SymbolKind {
    Parameter,
    Constant,
    Function,
    Enum,
    EnumValue,
    Input,
    Output,
    Argument,
    /// Bound by a big operator or a pattern.
    Variable,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Occurrence {
    pub symbol: Entity,
    pub range: TextRange,
    pub declares: bool,
}

impl Entity {
    pub fn kind(self, db: &dyn Db) -> SymbolKind {
        match self {
            Entity::Local(item, local)
                if body(db, item).local(local).kind == LocalKind::Argument =>
            {
                SymbolKind::Argument
            }
            Entity::Local(..) => SymbolKind::Variable,
            Entity::Global(Global { item, kind }) => match kind {
                GlobalKind::Parameter => SymbolKind::Parameter,
                GlobalKind::Constant => SymbolKind::Constant,
                GlobalKind::Function => SymbolKind::Function,
                GlobalKind::Enum => SymbolKind::Enum,
                GlobalKind::EnumValue(_) => SymbolKind::EnumValue,
                _ if item.section(db) == tlsf_syntax::Section::Inputs => SymbolKind::Input,
                _ => SymbolKind::Output,
            },
        }
    }

    /// The name with its type: `n: nat`, `value(bus: bus, v: nat): LTL`.
    pub fn label(self, db: &dyn Db) -> String {
        let name = self.name(db);
        match self {
            Entity::Local(item, local) => {
                let inference = infer(db, item);
                format!(
                    "{name}: {}",
                    inference.signature.settled(inference.locals[local.0 as usize])
                )
            }
            Entity::Global(global @ Global { item, kind }) => match kind {
                GlobalKind::Constant | GlobalKind::Function => {
                    infer(db, item).signature.label(body(db, item))
                }
                GlobalKind::Enum => format!("enum {name}"),
                GlobalKind::EnumValue(_) => format!("{name}: {}", body(db, item).own_name()),
                _ if let Some(enumeration) = enum_of(db, item) => {
                    let what = if body(db, item).kind.length().is_some() { "array" } else { "bus" };
                    format!("{name}: {what} of {}", body(db, enumeration).own_name())
                }
                _ if let ItemKind::Number { length, .. } = body(db, item).kind => {
                    format!(
                        "{name}: {}",
                        if length.is_some() { "array of numbers" } else { "number" }
                    )
                }
                _ => format!("{name}: {}", type_of(db, global)),
            },
        }
    }
}

impl Analysis {
    /// The names in an item that mean something, in no particular order.
    pub(crate) fn occurrences(&self, entry: Entry) -> impl Iterator<Item = Occurrence> {
        let (db, item) = (&self.db, entry.item);
        let (body, map, globals) = (body(db, item), source_map(db, item), resolve(db, item));
        let locals = body.all_locals().map(move |(local, _)| Entity::Local(item, local));
        let declarations =
            declared(item, body).map(|(_, global)| Entity::Global(global)).chain(locals);
        let uses = body.all_exprs().filter_map(move |(id, expr)| match expr {
            Expr::Global(name) | Expr::Callee(name) => {
                Some((Entity::Global(globals[name.0 as usize]?), ItemPart::Expr(id), false))
            }
            Expr::Local(local) => Some((Entity::Local(item, local), ItemPart::Expr(id), false)),
            _ => None,
        });
        let all = declarations.map(|symbol| (symbol, symbol.site().part, true)).chain(uses);
        all.map(move |(symbol, part, declares)| Occurrence {
            symbol,
            range: map.range(part) + entry.range.start(),
            declares,
        })
    }

    /// The names of `next` and `bit` in an item, which are declared nowhere.
    pub(crate) fn builtin_uses(
        &self,
        entry: Entry,
    ) -> impl Iterator<Item = (TextRange, ExprId, Builtin)> {
        let (db, item) = (&self.db, entry.item);
        let place = move |id| source_map(db, item).expr(id).range + entry.range.start();
        Builtin::uses(body(db, item), resolve(db, item)).map(move |(id, it)| (place(id), id, it))
    }

    /// The name that a cursor at `offset` is in or directly after.
    pub(crate) fn occurrence_at(&self, offset: TextSize) -> Option<Occurrence> {
        // One item may end where the next begins.
        let entries = self.source.entries_in(TextRange::empty(offset)).iter().rev();
        entries
            .flat_map(|&entry| self.occurrences(entry))
            .find(|occurrence| occurrence.range.contains_inclusive(offset))
    }

    /// The declaration and every use, in source order.
    pub(crate) fn occurrences_of(&self, symbol: Entity) -> Vec<Occurrence> {
        let mentions = |entry: &&Entry| {
            entry.item == symbol.site().item
                || matches!(symbol, Entity::Global(global) if resolve(&self.db, entry.item).contains(&Some(global)))
        };
        let all =
            self.source.entries.iter().filter(mentions).flat_map(|&entry| self.occurrences(entry));
        let mut found: Vec<Occurrence> =
            all.filter(|occurrence| occurrence.symbol == symbol).collect();
        found.sort_by_key(|occurrence| occurrence.range.start());
        found
    }

    /// The text of the comments directly above and beside a declaration, without their markers.
    pub(crate) fn documentation(&self, global: Global) -> Option<String> {
        let source = self.library_of(global.item).map_or(&self.source, |library| &library.source);
        let (entry, root) = (source.entry(global.item)?, source.parse.tree().root());
        let own = match (global.kind, &body(&self.db, global.item).kind) {
            (GlobalKind::EnumValue(_), ItemKind::Enum(_)) => {
                let path = root.path_to(self.range_of(global.site()));
                path.iter().rfind(|node| node.kind() == SyntaxKind::Variant)?.range()
            }
            _ => entry.range,
        };
        documentation_at(root, own)
    }
}

/// Like [`Analysis::documentation`], for a declaration in any tree.
pub(super) fn documentation_at(root: Node<'_>, declaration: TextRange) -> Option<String> {
    let comments = comments_on(root, declaration).into_iter();
    let comments = comments.filter(|comment| !comment.text().contains(crate::lints::ALLOW));
    let lines: Vec<String> = comments.flat_map(|comment| comment_lines(comment.text())).collect();
    Some(lines.join("\n").trim_matches('\n').to_owned()).filter(|text| !text.is_empty())
}

fn comment_lines(comment: &str) -> Vec<String> {
    let inside = match comment.strip_prefix("/*") {
        Some(block) => block.strip_suffix("*/").unwrap_or(block),
        None => comment.trim_start_matches('/'),
    };
    let text = inside.replace("\r\n", "\n");
    let mut lines: Vec<String> = text
        .split(['\n', '\r'])
        .map(|line| line.trim().trim_start_matches('*').trim().to_owned())
        .collect();
    if lines.len() > 1 {
        lines.pop_if(|last| last.is_empty());
    }
    lines
}
