//! Hover: what a name, operator or keyword is, what it expands to, and what its item says.

mod files;
mod keywords;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_syntax::{Op, SyntaxKind, TextRange, TextSize, Token};

use super::symbol::Occurrence;
use crate::Analysis;
use crate::db::{Db, FileInput, Item};
use crate::diagnostics::diagnostic::Code;
use crate::eval::{Domain, EditorProbe, EvalError, Instances, Store, Value, enum_value};
use crate::hir::connectives::target_section;
use crate::hir::entity::Entity;
use crate::hir::lower::{Expr, ExprId, ItemBody, ItemKind, LocalId, body, source_map};
use crate::hir::resolve::enum_of;
use crate::hir::resolve::{Global, GlobalKind, resolve};
use crate::source::Entry;
use tlsf_ltl::formula::readable::Spellings;
use tlsf_ltl::formula::{Extent, Formula, readable};
use tlsf_ltl::wording::{byte_size, counted, excerpt};

const LINES: usize = 24;
const INSTANCES: usize = 4;
const LINES_PER_INSTANCE: usize = 6;
const VALUES: usize = 8;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hover {
    pub range: TextRange,
    pub paragraphs: Vec<Paragraph>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Paragraph {
    Code(String),
    /// Our own words, with code between backticks.
    Prose(String),
    /// The author's words, to be shown as they are.
    Comment(String),
}

impl Analysis {
    pub fn hover(&self, offset: TextSize) -> Option<Hover> {
        let token = self.parse().tree().root().token_at(offset)?;
        let entry = self.source.entry_at(token.range().start());
        let entry = entry.filter(|entry| {
            entry.range.contains_range(token.range()) && token.kind() != SyntaxKind::Comment
        });
        let Some((entry, reading)) =
            entry.and_then(|it| Some((it, self.in_english(it, token.range())?)))
        else {
            return self.hover_on_token(token);
        };
        let mut hover = self
            .hover_on_token(token)
            .unwrap_or(Hover { range: entry.range, paragraphs: Vec::new() });
        // A name is asked about for its own sake. A long expansion must not push the words out of sight.
        let place = if token.kind() == SyntaxKind::Ident { hover.paragraphs.len() } else { 0 };
        hover.paragraphs.insert(place, Paragraph::Prose(reading));
        Some(hover)
    }

    fn hover_on_token(&self, token: Token<'_>) -> Option<Hover> {
        self.query(|db| {
            let mut writer = Writer {
                analysis: self,
                db,
                probe: EditorProbe::new(db),
                paragraphs: Vec::new(),
                first_shown: None,
            };
            let range = match token.kind() {
                SyntaxKind::Whitespace | SyntaxKind::Comment => None,
                SyntaxKind::Ident | SyntaxKind::String
                    if let Some(range) = writer.other_file(token) =>
                {
                    Some(range)
                }
                SyntaxKind::Ident => match self.occurrence_at(token.range().start()) {
                    Some(occurrence) => Some(writer.name(occurrence)),
                    None => {
                        writer.builtin(self.source.entry_at(token.range().start())?, token.range())
                    }
                },
                _ => writer.keyword(token).or_else(|| {
                    writer.operator(self.source.entry_at(token.range().start())?, token.range())
                }),
            }?;
            Some(Hover { range, paragraphs: writer.paragraphs })
                .filter(|hover| !hover.paragraphs.is_empty())
        })
    }
}

struct Writer<'a> {
    analysis: &'a Analysis,
    db: &'a dyn Db,
    probe: EditorProbe<'a>,
    paragraphs: Vec<Paragraph>,
    first_shown: Option<Formula>,
}

impl Writer<'_> {
    fn code(&mut self, text: impl Into<String>) {
        self.paragraphs.push(Paragraph::Code(text.into()));
    }

    fn prose(&mut self, text: impl Into<String>) {
        self.paragraphs.push(Paragraph::Prose(text.into()));
    }

    fn name(&mut self, Occurrence { symbol, range, .. }: Occurrence) -> TextRange {
        let db = self.db;
        match symbol {
            Entity::Local(item, local) => {
                self.code(format!("({}) {}", symbol.noun(db), symbol.label(db)));
                self.local_values(item, local);
            }
            Entity::Global(global) => {
                self.global(global);
                if global.kind == GlobalKind::Function
                    && let Some(entry) = self.analysis.source.entry_at(range.start())
                    && let Some(call) =
                        source_map(db, entry.item).exprs_around(range - entry.range.start()).nth(1)
                {
                    self.expansion(entry.item, call);
                }
            }
        }
        range
    }

    fn builtin(&mut self, entry: Entry, token: TextRange) -> Option<TextRange> {
        let (_, callee, builtin) = self.analysis.builtin_uses(entry).find(|it| it.0 == token)?;
        self.code(format!("(built-in function) {}", builtin.label()));
        self.prose(builtin.doc());
        let mut around = source_map(self.db, entry.item).exprs_around(token - entry.range.start());
        self.expansion(entry.item, around.find(|&id| id > callee)?);
        Some(token)
    }

    fn global(&mut self, global: Global) {
        let (db, item) = (self.db, global.item);
        let mut head = match global.kind {
            GlobalKind::Enum => Entity::Global(global).label(db),
            _ => format!("({}) {}", global.noun(db), Entity::Global(global).label(db)),
        };
        let value =
            matches!(global.kind, GlobalKind::Parameter | GlobalKind::Constant | GlobalKind::Bus)
                .then(|| self.probe.item(item));
        match (global.kind, &value) {
            (GlobalKind::EnumValue(index), _) => {
                head += &format!(" = {}", excerpt(&enum_value(db, item, index).patterns.join(", ")))
            }
            (GlobalKind::Enum, _) => {
                let values = body(db, item).enum_values();
                let lines = values.iter().take(LINES).map(|value| {
                    format!("\n  {}: {}", value.name, excerpt(&value.patterns.join(", ")))
                });
                head += &format!(
                    " ={}{}",
                    lines.collect::<String>(),
                    if values.len() > LINES { "\n  …" } else { "" }
                );
            }
            (GlobalKind::Bus, Some(Ok(value))) => {
                if let Value::Array { length, .. } = value {
                    head += &format!(", length {length}");
                }
                match self.probe.store().terms.domain(*value) {
                    Some((width, Domain::Range { low, high })) => {
                        head += &format!(", range {low}..{high}, width {width}")
                    }
                    Some((width, _)) => head += &format!(", width {width}"),
                    None => {}
                }
            }
            (_, Some(Ok(Value::Formula(_)) | Err(_)) | None) => {}
            (_, Some(Ok(value))) => {
                head += &format!(" = {}", self.probe.store().show(db, *value, 200))
            }
        }
        self.code(head);
        self.paragraphs.extend(self.analysis.documentation(global).map(Paragraph::Comment));
        if let Some(library) = self.analysis.library_of(item) {
            let name = &self.analysis.imports.file(library.id).name;
            self.paragraphs.push(Paragraph::Comment(format!("From the library {name}.")));
        }
        if global.kind == GlobalKind::Parameter
            && FileInput::get(db).overrides(db).contains_key(global.name(db))
        {
            self.prose("This value overrides the one in the file.");
        }
        match value {
            Some(result @ (Ok(Value::Formula(_)) | Err(_))) => self.result(result),
            _ if body(db, item).kind.is_bus()
                && let Ok(constraint) = self.probe.constraint(item)
                && let Some(section) = target_section(item.section(db))
                && constraint != Formula::TRUE =>
            {
                let source = if enum_of(db, item).is_some() { "enum" } else { "range" };
                self.prose(format!("Its {source} adds to {}:", section.keyword()));
                self.result(Ok(Value::Formula(constraint)));
            }
            _ => {}
        }
    }

    fn local_values(&mut self, item: Item, local: LocalId) {
        let Some((id, _)) =
            body(self.db, item).all_exprs().find(|&(_, expr)| expr == Expr::Local(local))
        else {
            return;
        };
        let Instances { found, incomplete, .. } = self.instances(item, id, VALUES);
        let values: Vec<String> = found
            .iter()
            .map(|(bindings, _)| format!("`{}`", self.probe.store().show(self.db, bindings[0], 40)))
            .collect();
        if !values.is_empty() {
            self.prose(format!(
                "Values: {}{}",
                values.join(", "),
                if incomplete { ", …" } else { "" }
            ));
        }
    }

    fn operator(&mut self, entry: Entry, token: TextRange) -> Option<TextRange> {
        let (body, map) = (body(self.db, entry.item), source_map(self.db, entry.item));
        let is_binder =
            |id: &ExprId| matches!(body.expr(*id), Expr::Member { .. } | Expr::Interval { .. });
        let mut around = map.exprs_around(token - entry.range.start()).skip_while(is_binder);
        let mut id = around.next()?;
        // Each `&&` of a chain stands for the whole chain.
        for parent in around {
            match (body.expr(id), body.expr(parent)) {
                (Expr::Binary(inner @ (Op::And | Op::Or), ..), Expr::Binary(outer, ..))
                    if inner == outer && !map.expr(id).is_parenthesised() =>
                {
                    id = parent
                }
                _ => break,
            }
        }
        match body.expr(id) {
            Expr::Number(_) | Expr::Bool(_) | Expr::Missing => return None,
            Expr::Wildcard => self.prose("`_` matches any formula."),
            Expr::Steps { op, bounds, .. } if !body.list(bounds).is_empty() => {
                self.prose(step_range_doc(op))
            }
            Expr::Unary(op, _)
            | Expr::Binary(op, ..)
            | Expr::Big { op, .. }
            | Expr::Steps { op, .. } => {
                self.prose(format!("`{}` {}: {}", op.symbol(), op.info().name, op.info().doc));
            }
            _ => {}
        }
        self.expansion(entry.item, id);
        if matches!(body.expr(id), Expr::Index { .. })
            || matches!(body.expr(id), Expr::Binary(op, ..) if (Op::Equal..=Op::In).contains(&op))
        {
            self.bits();
        }
        Some(map.expr(id).range + entry.range.start())
    }

    /// What the first comparison of numbers that was shown stands for.
    fn bits(&mut self) {
        let spellings = self.probe.spellings();
        let Some((formula, spelling)) =
            self.first_shown.and_then(|it| Some((it, spellings.get(&it)?)))
        else {
            return;
        };
        self.prose(format!("`{}` in bits:", spelling.text));
        self.value(Value::Formula(formula), &Spellings::default());
    }

    fn expansion(&mut self, item: Item, id: ExprId) {
        let body = body(self.db, item);
        if body.free_locals(id).is_empty() {
            let result = self.probe.value(item, id);
            return self.result(result);
        }
        let Instances { locals, found, incomplete } = self.instances(item, id, INSTANCES);
        if found.is_empty() {
            return self.prose(match incomplete {
                true => "Finding an instance of this takes too long for a hover.",
                false => "With the current parameters, no instance of this is reached.",
            });
        }
        if let Some(Value::Formula(formula)) = found[0].1 {
            self.first_shown = Some(formula);
        }
        let spellings = self.probe.spellings();
        let (db, store) = (self.db, &*self.probe.store());
        let instance = |(values, result): &(Vec<Value>, Option<Value>)| {
            let (text, size) = result.map_or(("// fails".into(), None), |value| {
                shown(db, store, &spellings, value, LINES_PER_INSTANCE)
            });
            let size = size.map(|size| format!("\n// in full: {size}")).unwrap_or_default();
            format!("// {}\n{text}{size}", bindings(db, store, body, &locals, values))
        };
        let text = found.iter().map(instance).collect::<Vec<_>>().join("\n");
        self.code(text + if incomplete { "\n// and more" } else { "" });
    }

    fn instances(&mut self, item: Item, id: ExprId, wanted: usize) -> Instances {
        let db = self.db;
        if body(db, item).arity().is_none() {
            return self.probe.instances(item, id, std::iter::once(item), wanted);
        }
        let mut users: FxHashMap<Item, Vec<Item>> = FxHashMap::default();
        let libraries = self.analysis.libraries.iter().map(|library| library.source.file);
        for &declaration in
            libraries.chain([self.analysis.source.file]).flat_map(|it| it.declarations(db))
        {
            resolve(db, declaration)
                .iter()
                .flatten()
                .for_each(|used| users.entry(used.item).or_default().push(declaration));
        }
        let (mut leading, mut pending) = (FxHashSet::from_iter([item]), vec![item]);
        while let Some(used) = pending.pop() {
            pending.extend(
                users.remove(&used).into_iter().flatten().filter(|&user| leading.insert(user)),
            );
        }
        let is_root = |&root: &Item| {
            !matches!(body(db, root).kind, ItemKind::Definition { .. })
                && resolve(db, root).iter().flatten().any(|used| leading.contains(&used.item))
        };
        self.probe.instances(
            item,
            id,
            self.analysis.source.entries.iter().map(|entry| entry.item).filter(is_root),
            wanted,
        )
    }

    fn result(&mut self, result: Result<Value, EvalError>) {
        match result {
            Ok(value) => self.value(value, &self.probe.spellings()),
            Err(failure) => self.failure(&failure),
        }
    }

    fn value(&mut self, value: Value, spellings: &Spellings) {
        if let Value::Formula(formula) = value {
            self.first_shown = Some(formula);
        }
        let (text, size) = shown(self.db, self.probe.store(), spellings, value, LINES);
        self.code(text);
        self.paragraphs
            .extend(size.map(|size| Paragraph::Prose(format!("Cut short. In full: {size}."))));
    }

    fn failure(&mut self, failure: &EvalError) {
        match &failure.0 {
            Some(problem) if problem.code == Code::LimitExceeded => {
                self.prose("Expanding this takes too long for a hover.")
            }
            Some(problem) => self.prose(format!("This does not expand: {}.", problem.message)),
            None => {}
        }
    }
}

/// The value in at most `lines` lines, and its full size if that cuts it.
fn shown(
    db: &dyn Db,
    store: &Store,
    spellings: &Spellings,
    value: Value,
    lines: usize,
) -> (String, Option<String>) {
    let Value::Formula(formula) = value else {
        let mut text = store.spell(db, spellings, value, 200);
        let is_enum = matches!(store.terms.domain(value), Some((_, Domain::Enum(_))));
        if matches!(value, Value::Term(_)) && !is_enum {
            let [low, high] = store.terms.bounds(value);
            text += &format!("  // within {low}..{high}");
        }
        return (text, None);
    };
    let readable = readable::wrapped(&store.arena, spellings, formula, lines);
    (readable.text, readable.cut.then(|| full_size(store.arena.extent(formula))))
}

fn full_size(extent: Extent) -> String {
    match extent.conjuncts {
        0 | 1 | u64::MAX => format!("{} of basic TLSF", byte_size(extent.bytes)),
        conjuncts => {
            format!("{}, {} of basic TLSF", counted(conjuncts, "conjunct"), byte_size(extent.bytes))
        }
    }
}

fn bindings(
    db: &dyn Db,
    store: &Store,
    body: &ItemBody,
    locals: &[LocalId],
    values: &[Value],
) -> String {
    let binding = |(&local, &value): (&LocalId, &Value)| {
        format!("{} = {}", body.local(local).name, store.show(db, value, 40))
    };
    locals.iter().zip(values).map(binding).collect::<Vec<_>>().join(", ")
}

fn step_range_doc(op: Op) -> &'static str {
    match op {
        Op::Next => "`X[n]`: The operand holds `n` steps from now.",
        Op::Previous => "`Y[n]`: The operand held `n` steps ago.",
        Op::Finally => "`F[n:m]`: The operand holds in some step from `n` to `m` steps ahead.",
        Op::Globally => "`G[n:m]`: The operand holds in every step from `n` to `m` steps ahead.",
        Op::Once => "`O[n:m]`: The operand held in some step from `n` to `m` steps ago.",
        _ => "`H[n:m]`: The operand held in every step from `n` to `m` steps ago.",
    }
}
