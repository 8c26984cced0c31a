//! The syntax of TLSF: any text becomes a lossless tree, plus errors.

pub mod ast;
mod builder;
pub mod format;
mod grammar;
mod hash_index;
mod keyword;
mod kind;
mod lexer;
mod notation;
mod operator;
mod parse;
mod parser;
mod reparse;
mod section;
mod spelling;
mod stack;
#[cfg(test)]
mod tests;
mod tree;

pub use keyword::{Block, Field};
pub use kind::SyntaxKind;
pub use lexer::{is_name, is_past_letter};
pub use notation::{WEAK_AND_STRONG, is_weak_next, meant_by_word};
pub use operator::{Fixity, Op, OpInfo};
pub use parse::{DEFAULT_MAX_DEPTH, Parse, SyntaxError, SyntaxErrorKind};
pub use rowan::{TextRange, TextSize};
pub use section::Section;
pub use spelling::nearest;
pub use stack::{with_stack, with_stack_of};
pub use tree::{Element, Node, Token, Tree};

/// A replacement of a range of the text.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Edit {
    pub range: TextRange,
    pub text: String,
}

impl Edit {
    pub fn replace(range: TextRange, text: impl Into<String>) -> Edit {
        Edit { range, text: text.into() }
    }

    pub fn insert(offset: TextSize, text: impl Into<String>) -> Edit {
        Edit::replace(TextRange::empty(offset), text)
    }

    /// Applies edits that do not overlap, each with its range in the original text.
    pub fn apply_all(edits: &[Edit], text: &str) -> String {
        let mut ordered: Vec<&Edit> = edits.iter().collect();
        ordered.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        let mut result = String::with_capacity(text.len());
        let mut copied = 0;
        for edit in ordered {
            result.push_str(&text[copied..edit.range.start().into()]);
            result.push_str(&edit.text);
            copied = edit.range.end().into();
        }
        result + &text[copied..]
    }
}
