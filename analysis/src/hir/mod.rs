//! The high-level intermediate representation: items lowered from the tree, with names and types.

pub(crate) mod builtin;
pub(crate) mod connectives;
pub(crate) mod dependencies;
pub(crate) mod entity;
mod headers;
pub(crate) mod info;
pub(crate) mod item_diagnostic;
pub(crate) mod lower;
pub(crate) mod resolve;
pub(crate) mod scope;
pub(crate) mod types;
