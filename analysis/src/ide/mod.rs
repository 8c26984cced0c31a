//! The editor features, a file each. They speak in offsets and plain structs.

pub mod call_hierarchy;
pub mod code_actions;
pub mod code_lenses;
pub mod completion;
mod english;
pub mod folding;
pub mod hover;
pub mod inlay_hints;
mod interface;
mod library;
pub mod outline;
pub mod paths;
pub mod references;
pub mod rename;
pub mod scenarios;
pub mod selection;
pub mod semantic_tokens;
mod starter;
pub(crate) mod symbol;
pub(crate) mod verdict;

pub use starter::starter;
pub use symbol::SymbolKind;
