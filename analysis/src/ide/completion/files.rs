//! What stands for other files: paths, built-in libraries, and the names that a component binds.

use std::path::Path;

use tlsf_syntax::{Element, Section, SyntaxKind, TextRange, TextSize};

use super::{Completion, CompletionKind, Completions, Cursor, Surroundings};
use crate::Analysis;
use crate::files::{BUILT_IN, FileKind};
use crate::ide::hover::Paragraph;
use crate::ide::interface::{Member, members};

const MOST_ENTRIES: usize = 1000;

/// The files and folders that can follow, if the cursor is in a path.
pub(super) fn paths(
    analysis: &Analysis,
    offset: TextSize,
    surroundings: &dyn Surroundings,
) -> Option<Completions> {
    let section = analysis.source.entry_at(offset).filter(|it| it.section.names_files())?.section;
    let touching = analysis.parse().tree().root().descendants_in(TextRange::empty(offset));
    let string = touching
        .filter_map(Element::into_token)
        .find(|token| token.kind() == SyntaxKind::String && token.range().start() < offset)?;
    let (start, text) = (string.range().start() + TextSize::of('"'), &string.text()[1..]);
    let (typed, rest) = text.split_at_checked((offset - start).into())?;
    if typed.contains('"') {
        return None;
    }
    let folder = &typed[..typed.rfind('/').map_or(0, |slash| slash + 1)];
    // What follows a string that is not closed is no part of it.
    let end = if rest.ends_with('"') { rest.find(['/', '"']).unwrap_or(0) } else { 0 };
    let range = TextRange::new(start + TextSize::of(folder), offset + TextSize::new(end as u32));
    let complete = |(name, is_folder): (String, bool)| match FileKind::of(Path::new(&name)) {
        _ if name.contains('"') || name.starts_with('.') => None,
        _ if is_folder => Some(Completion::new(name + "/", CompletionKind::Folder)),
        Some(FileKind::Circuit) if section == Section::Import => None,
        kind => kind.map(|_| Completion::new(name, CompletionKind::File)),
    };
    let mut items = Vec::from_iter(surroundings.entries(folder).into_iter().filter_map(complete));
    let incomplete = items.len() > MOST_ENTRIES;
    if incomplete {
        items.retain(|item| item.label.starts_with(&typed[folder.len()..]));
        items.truncate(MOST_ENTRIES);
    }
    Some(Completions { range, items, incomplete })
}

fn template(label: &str, snippet: &str, meaning: &str) -> Completion {
    let plain = Completion::new(label, CompletionKind::Template).explained(meaning);
    Completion { snippet: Some(snippet.into()), ..plain }
}

impl Cursor<'_> {
    pub(super) fn libraries(&self) -> Vec<Completion> {
        let built_in = BUILT_IN.iter().map(|library| {
            Completion::new(&library.name, CompletionKind::File).explained("A built-in library.")
        });
        let meaning = "A library, by its path from the folder of this file.";
        built_in.chain([template("\"path\"", "\"$1\";", meaning)]).collect()
    }

    pub(super) fn instances(&self) -> Vec<Completion> {
        let meaning = "A specification or a circuit, by its path from the folder of this file.";
        vec![template("instance", "${1:name} = \"$2\" ($3);", meaning)]
    }

    /// The parameters and signals that the component at `item` has and does not bind yet.
    pub(super) fn bindings(&self, item: TextRange) -> Vec<Completion> {
        let Some(item) = self.analysis.component_items().find(|it| it.node.0.range() == item)
        else {
            return Vec::new();
        };
        let is_bound = |member: &Member| {
            item.bound_names().any(|name| name.text() == member.name && name.range() != self.word)
        };
        let complete = |member: Member| Completion {
            detail: Some(member.label(item.file)),
            documentation: Vec::from_iter(member.documentation(item.file).map(Paragraph::Comment)),
            snippet: (!self.is_before('=')).then(|| format!("{} = $0", member.name)),
            ..Completion::new(member.name.as_str(), CompletionKind::Name(member.kind))
        };
        let usable = members(item.file).into_iter().filter(|it| tlsf_syntax::is_name(&it.name));
        usable.filter(|member| !is_bound(member)).take(MOST_ENTRIES).map(complete).collect()
    }
}
