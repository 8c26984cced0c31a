//! What the text of an import or a component says about its file.

use serde::{Deserialize, Serialize};
use tlsf_syntax::{Parse, Section, SyntaxKind, Token, ast};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Reference {
    BuiltIn(String),
    Library(String),
    Component(String),
}

impl Reference {
    /// With the token that holds it. A string that is not closed names no file.
    pub fn of(item: ast::Item<'_>) -> Option<(Reference, Token<'_>)> {
        let token = item.path()?;
        if token.kind() != SyntaxKind::String {
            return Some((Reference::BuiltIn(token.text().into()), token));
        }
        let path = token.text().strip_prefix('"')?.strip_suffix('"')?.to_owned();
        match item {
            ast::Item::Import(_) => Some((Reference::Library(path), token)),
            _ => Some((Reference::Component(path), token)),
        }
    }

    /// In source order.
    pub fn all(parse: &Parse) -> impl Iterator<Item = (Reference, Token<'_>)> {
        let sections = parse.file().sections().filter(|node| node.section().names_files());
        sections.flat_map(ast::SectionNode::items).filter_map(Reference::of)
    }

    pub fn is_component(&self) -> bool {
        matches!(self, Reference::Component(_))
    }
}

pub(super) fn may_occur_in(text: &str) -> bool {
    Section::ALL.iter().any(|section| section.names_files() && text.contains(section.keyword()))
}
