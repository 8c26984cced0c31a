//! The editor features, a file each. They speak in offsets and plain structs.

mod code_actions;
mod completion;
pub(crate) mod symbol;
