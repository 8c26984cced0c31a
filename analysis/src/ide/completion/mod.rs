//! Completion and signature help. Both go by the text before the cursor, which is often all that
//! there is of an item.

mod expected;
mod files;
mod idioms;
mod imports;
mod names;
mod operators;
mod outline;
mod pastes;
mod place;
mod reader;
mod signature;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::sync::Arc;

use tlsf_syntax::{Edit, Section, TextRange, TextSize};

use super::hover::Paragraph;
use super::symbol::SymbolKind;
use crate::Analysis;
use crate::db::Db;
use crate::files::SourceFile;
use expected::Expected;
use place::Place;
use reader::Reader;

pub(super) use outline::whole_files;
pub(super) use reader::BIG_OPERATORS;
pub use signature::SignatureHelp;

/// The files around the document. Paths start at its folder, and have `/` between their parts.
pub trait Surroundings {
    /// The libraries that it could import, each with its path.
    fn libraries(&self) -> Vec<(String, Arc<SourceFile>)> {
        Vec::new()
    }

    /// The names in a folder, and whether each is a folder too.
    fn entries(&self, _folder: &str) -> Vec<(String, bool)> {
        Vec::new()
    }
}

/// No files.
impl Surroundings for () {}

/// Why the editor asks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    /// The user asked, or is typing a word.
    Word,
    /// The user typed a space, a comma or part of a path. Only a short list of values is worth showing unasked.
    Separator,
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Completions {
    /// The word at the cursor, which each of them replaces.
    pub range: TextRange,
    /// The best first.
    pub items: Vec<Completion>,
    /// Some names are left out, so the editor must ask again as the word changes.
    pub incomplete: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Completion {
    pub label: String,
    pub kind: CompletionKind,
    /// What the user types to get it, if not the label.
    pub filter: Option<String>,
    pub detail: Option<String>,
    pub documentation: Vec<Paragraph>,
    /// What an editor with snippets inserts, if not the label. It has tab stops such as `$0` and
    /// `${1:name}`, and is indented with tabs.
    pub snippet: Option<String>,
    /// What it changes elsewhere in the file.
    pub other_edits: Vec<Edit>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CompletionKind {
    Name(SymbolKind),
    /// A name of a library that is not imported yet.
    Import(SymbolKind),
    File,
    Folder,
    Keyword,
    Operator,
    /// A value of a field of INFO.
    Value,
    /// A piece of code to fill in, whose label only describes it.
    Template,
}

impl Completion {
    fn new(label: impl Into<String>, kind: CompletionKind) -> Completion {
        let label = label.into();
        Completion {
            label,
            kind,
            filter: None,
            detail: None,
            documentation: Vec::new(),
            snippet: None,
            other_edits: Vec::new(),
        }
    }

    fn explained(self, meaning: &str) -> Completion {
        Completion { documentation: vec![Paragraph::Prose(meaning.into())], ..self }
    }

    /// What an editor without snippets inserts.
    pub fn plain_text(&self) -> String {
        match &self.snippet {
            Some(snippet) if self.kind == CompletionKind::Template => without_tab_stops(snippet),
            _ => self.label.clone(),
        }
    }
}

/// The parentheses of a call, with a tab stop for each argument.
fn argument_stops(arguments: impl IntoIterator<Item = impl Display>) -> String {
    let stops = (1..).zip(arguments).map(|(index, argument)| format!("${{{index}:{argument}}}"));
    format!("({})", Vec::from_iter(stops).join(", "))
}

/// Our tab stops do not nest, and each repeats its text wherever it stands.
fn without_tab_stops(snippet: &str) -> String {
    let mut parts = snippet.split('$');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        match part.strip_prefix('{').and_then(|inside| inside.split_once(':')) {
            Some((_, rest)) => text += &rest.replacen('}', "", 1),
            None => text += part.trim_start_matches(|c: char| c.is_ascii_digit()),
        }
    }
    text.replace('\t', "  ")
}

/// The place of a request, which each source of completions needs.
struct Cursor<'a> {
    analysis: &'a Analysis,
    db: &'a dyn Db,
    surroundings: &'a dyn Surroundings,
    /// The word at the cursor; empty if there is none.
    word: TextRange,
    /// The part of the word before the cursor.
    typed: &'a str,
}

impl<'a> Cursor<'a> {
    /// Whether the next thing on the line is `sign`, which a snippet then must not bring again.
    fn is_before(&self, sign: char) -> bool {
        let rest = &self.analysis.text()[self.word.end().into()..];
        rest.trim_start_matches([' ', '\t']).starts_with(sign)
    }

    fn opens_line(&self) -> bool {
        let before = &self.analysis.text()[..self.word.start().into()];
        before.trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
    }

    fn complete(&self, trigger: Trigger) -> Completions {
        match place::at(self.analysis.parse(), self.word.start()) {
            Place::Value { field, first } => self.all(self.values(field, first)),
            Place::Expression(reader) => self.in_expression(*reader, trigger),
            Place::Binding(item) => self.all(self.bindings(item)),
            _ if trigger == Trigger::Separator => self.all(Vec::new()),
            Place::Nowhere => self.all(Vec::new()),
            Place::Blocks => self.all(self.blocks()),
            Place::Fields(info) => self.all(self.fields(info)),
            Place::Sections(block) => self.all(self.sections(block)),
            Place::Declaration(Section::Definitions) => self.all(self.definitions()),
            Place::Declaration(Section::Import) => self.all(self.libraries()),
            Place::Declaration(Section::Components) => self.all(self.instances()),
            Place::Declaration(_) => self.declarations(),
        }
    }

    fn in_expression(&self, mut reader: Reader<'a>, trigger: Trigger) -> Completions {
        let mut continuations = Vec::new();
        if reader.is_after_operand() {
            if trigger == Trigger::Separator {
                return self.all(continuations);
            }
            continuations = self.infix_operators(&reader);
            // A clause may follow another; and on a new line, an item one that lacks its `;`.
            if !reader.start_afresh(self.opens_line()) {
                return self.all(continuations);
            }
        }
        let expected = self.expected(&reader);
        if trigger == Trigger::Separator && !matches!(expected, Expected::EnumValue(_)) {
            return self.all(Vec::new());
        }
        let mut completions = self.operands(&reader, expected);
        if trigger == Trigger::Separator {
            completions.items.retain(|it| it.kind == CompletionKind::Name(SymbolKind::EnumValue));
        }
        completions.items.extend(self.idioms(&reader));
        completions.items.append(&mut continuations);
        if trigger == Trigger::Word {
            let (imports, incomplete) = self.imports(&reader, expected);
            completions.items.extend(imports.into_iter().chain(self.pastes(&reader, expected)));
            completions.incomplete |= incomplete;
        }
        completions
    }

    fn all(&self, items: Vec<Completion>) -> Completions {
        Completions { range: self.word, items, incomplete: false }
    }
}

impl Analysis {
    /// What can be written at `offset`.
    pub fn completions(
        &self,
        offset: TextSize,
        trigger: Trigger,
        surroundings: &dyn Surroundings,
    ) -> Completions {
        if let Some(paths) = files::paths(self, offset, surroundings) {
            return paths;
        }
        let Some(word) = place::word_at(self, offset) else { return Completions::default() };
        let typed = self.slice(TextRange::new(word.start(), offset));
        self.query(|db| Cursor { analysis: self, db, surroundings, word, typed }.complete(trigger))
    }
}
