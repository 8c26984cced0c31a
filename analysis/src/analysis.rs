//! A snapshot of a document, which answers every question about it.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use smol_str::SmolStr;
use tlsf_syntax::{Block, Edit, Parse, Section, TextRange, TextSize, ast, with_stack_of};

use crate::Host;
use crate::db::{Database, Db, FileInput, Item, Limits, Overrides};
use crate::eval::{EditorProbe, Value};
use crate::files::{DEEPEST_NESTING, FileId, Imports, parse_within};
use crate::hir::dependencies::longest_chain;
use crate::hir::item_diagnostic::Site;
use crate::hir::lower::{body, source_map};
use crate::hir::scope::{Scope, scope};
use crate::source::{Entry, Library, Source};
use tlsf_ltl::wording::{excerpt, listed};

/// Its methods unwind when the host changes; [`cancellable`] catches that.
#[derive(Clone)]
pub struct Analysis {
    pub(crate) db: Database,
    pub(crate) source: Arc<Source>,
    pub(crate) imports: Imports,
    /// In the order of their ids.
    pub(crate) libraries: Arc<[Library]>,
}

/// The document changed, or the answer was given up.
#[derive(Debug)]
pub struct Cancelled;

/// Runs work on snapshots, and catches its cancellation.
pub fn cancellable<T>(work: impl FnOnce() -> T) -> Result<T, Cancelled> {
    salsa::Cancelled::catch(AssertUnwindSafe(work)).map_err(|_| Cancelled)
}

/// Cancels the work of one snapshot, from any thread.
pub struct Canceller(salsa::CancellationToken);

impl Canceller {
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct UnknownParameter {
    pub name: SmolStr,
    pub known: Vec<SmolStr>,
}

impl std::fmt::Display for UnknownParameter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let known = if self.known.is_empty() {
            "none".into()
        } else {
            listed(self.known.iter().map(|name| format!("`{name}`")))
        };
        write!(f, "unknown parameter `{}`: the file has {known}", self.name)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parameter {
    pub name: SmolStr,
    /// `None` if it cannot be evaluated.
    pub value: Option<i64>,
    pub overridden: bool,
}

impl Analysis {
    pub fn text(&self) -> &Arc<String> {
        &self.source.text
    }

    pub fn parse(&self) -> &Parse {
        &self.source.parse
    }

    pub fn limits(&self) -> Limits {
        FileInput::get(&self.db).limits(&self.db)
    }

    pub fn overrides(&self) -> &Overrides {
        FileInput::get(&self.db).overrides(&self.db)
    }

    pub fn imports(&self) -> &Imports {
        &self.imports
    }

    /// Whether it only holds definitions for other files, and so has no expansion.
    pub fn is_library(&self) -> bool {
        self.parse().file().is_library()
    }

    /// Where what concerns the whole specification is shown.
    pub fn main_keyword(&self) -> TextRange {
        let keyword = self.parse().file().block(Block::Main).and_then(|main| main.keyword());
        keyword.map(|keyword| keyword.range()).unwrap_or_default()
    }

    /// Unwinds if the answer is no longer wanted. Long work outside queries calls this often.
    pub fn check_cancelled(&self) {
        self.db.check_cancelled();
    }

    pub fn canceller(&self) -> Canceller {
        Canceller(salsa::Database::cancellation_token(self.db.outermost()))
    }

    /// The same text under more overrides, leaving the host as it is. It is cancelled with `self`.
    pub fn with_parameters(self, overrides: &Overrides) -> Result<Analysis, UnknownParameter> {
        self.check_parameters(overrides)?;
        let all = self
            .overrides()
            .iter()
            .chain(overrides)
            .map(|(name, &value)| (name.clone(), value))
            .collect();
        Ok(if all == *self.overrides() { self } else { self.fork(all) })
    }

    pub(crate) fn fork(self, overrides: Overrides) -> Analysis {
        self.fork_host(overrides).into_analysis()
    }

    pub(crate) fn fork_host(self, overrides: Overrides) -> Host {
        let (text, parse) = (self.source.text.clone(), self.source.parse.clone());
        let (limits, db) = (self.limits(), Database::child_of(self.db));
        let mut host = Host::with_database(db, text, parse, limits, overrides);
        host.set_imports(self.imports);
        host
    }

    /// Another file or text in a database of its own, which an edit of this document cancels.
    pub(crate) fn child(
        &self,
        text: Arc<String>,
        parse: Parse,
        overrides: Overrides,
        imports: Imports,
    ) -> Analysis {
        let db = Database::child_of(self.db.outermost().clone());
        let mut host = Host::with_database(db, text, parse, self.limits(), overrides);
        host.set_imports(imports);
        host.into_analysis()
    }

    /// Another text in place of this one, with the same limits and imported files and without
    /// overrides. No edit waits for it.
    pub fn with_text(&self, text: String) -> Analysis {
        let (limits, db) = (self.limits(), Database::default());
        let parse = parse_within(&text, limits);
        let mut host = Host::with_database(db, Arc::new(text), parse, limits, Overrides::new());
        host.set_imports(self.imports.clone());
        host.into_analysis()
    }

    /// An imported library, as if it were the document.
    pub(crate) fn library_view(&self, id: FileId) -> Option<Analysis> {
        let source = self.libraries.iter().find(|library| library.id == id)?.source.clone();
        Some(Analysis { source, imports: self.imports.seen_from(id), ..self.clone() })
    }

    /// `None` for an item of this file.
    pub(crate) fn library_of(&self, item: Item) -> Option<&Library> {
        let file = item.file(&self.db);
        self.libraries.iter().find(|it| it.source.file == file && file != self.source.file)
    }

    pub(crate) fn scope(&self) -> Scope<'_> {
        scope(&self.db, self.source.file)
    }

    pub(crate) fn entries(&self, section: Section) -> impl Iterator<Item = Entry> + Clone {
        self.source.entries.iter().copied().filter(move |entry| entry.section == section)
    }

    pub(crate) fn named_parameters(&self) -> impl Iterator<Item = (Entry, &SmolStr)> {
        self.entries(Section::Parameters)
            .filter_map(|entry| Some((entry, body(&self.db, entry.item).name.as_ref()?)))
    }

    /// A syntax error may hide a parameter, so with one, any name passes.
    pub(crate) fn check_parameters(&self, overrides: &Overrides) -> Result<(), UnknownParameter> {
        let known: Vec<SmolStr> = self.named_parameters().map(|(_, name)| name.clone()).collect();
        match overrides.keys().find(|name| !known.contains(name)) {
            Some(name) if !self.parse().skipped_text() && self.source.is_parsed() => {
                Err(UnknownParameter { name: name.clone(), known })
            }
            _ => Ok(()),
        }
    }

    pub fn parameters(&self) -> Vec<Parameter> {
        self.query(|db| {
            let mut probe = EditorProbe::new(db);
            let parameter = |(entry, name): (Entry, &SmolStr)| {
                let value = if let Ok(Value::Number(value)) = probe.item(entry.item) {
                    Some(value)
                } else {
                    None
                };
                Parameter {
                    name: name.clone(),
                    value,
                    overridden: self.overrides().contains_key(name),
                }
            };
            self.named_parameters().map(parameter).collect()
        })
    }

    /// The edits that write the overrides into the text.
    pub fn override_edits(&self) -> Vec<Edit> {
        let edit = |item: ast::Item<'_>| {
            let ast::Item::Parameter(parameter) = item else { return None };
            let value = self.overrides().get(item.name()?.text())?;
            Some(Edit::replace(parameter.value()?.node().range(), value.to_string()))
        };
        self.parse().file().sections().flat_map(ast::SectionNode::items).filter_map(edit).collect()
    }

    /// Runs queries with the stack that salsa needs to check a long chain of definitions.
    pub(crate) fn query<'a, T>(&'a self, f: impl FnOnce(&'a dyn Db) -> T) -> T {
        const BYTES_PER_LINK: usize = if cfg!(debug_assertions) { 16 << 10 } else { 4 << 10 };
        let nesting = self.libraries.len().min(DEEPEST_NESTING);
        let depth =
            with_stack_of(nesting * BYTES_PER_LINK, || longest_chain(&self.db, self.source.file));
        with_stack_of(depth * BYTES_PER_LINK, || f(&self.db))
    }

    /// In the file that has the item.
    pub(crate) fn start_of(&self, item: Item) -> TextSize {
        let source = self.library_of(item).map_or(&self.source, |library| &library.source);
        source.entry(item).map_or(TextSize::new(0), |entry| entry.range.start())
    }

    pub(crate) fn range_of(&self, site: Site) -> TextRange {
        source_map(&self.db, site.item).range(site.part) + self.start_of(site.item)
    }

    /// What to call an item with a formula: its title, or else its start.
    pub(crate) fn item_name(&self, entry: Entry) -> String {
        let node = ast::FormulaItem::cast(entry.item.tree(&self.db).root());
        let Some(title) = node.and_then(ast::FormulaItem::title) else {
            return excerpt(self.slice(entry.range).trim_end_matches(';'));
        };
        let text = title.text().strip_prefix('"').and_then(|text| text.strip_suffix('"'));
        let words =
            text.unwrap_or(title.text()).split(|it: char| it.is_whitespace() || it.is_control());
        let name = Vec::from_iter(words.filter(|word| !word.is_empty())).join(" ");
        if name.is_empty() { excerpt(self.slice(entry.range)) } else { name.replace("\\\"", "\"") }
    }

    pub(crate) fn slice(&self, range: TextRange) -> &str {
        &self.source.text.as_str()[range]
    }
}
