//! The salsa database of one document and its libraries, and its inputs.

use smol_str::SmolStr;
use tlsf_syntax::{Section, Tree};

/// Values for parameters, in place of those in the file.
pub type Overrides = std::collections::BTreeMap<SmolStr, i64>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Limits {
    /// Bytes of source text.
    pub file_size: u32,
    /// Nested brackets and prefix operators, and nested calls.
    pub depth: u32,
    /// Evaluation steps for one item. A file may take twice as many.
    pub steps: u64,
    /// Bytes of output.
    pub output_size: u64,
}

impl Limits {
    pub(crate) fn file_steps(self) -> u64 {
        self.steps.saturating_mul(2)
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            file_size: 64 << 20,
            depth: tlsf_syntax::DEFAULT_MAX_DEPTH,
            steps: 100_000_000,
            output_size: 1 << 30,
        }
    }
}

/// What items may know about the whole document. No text and no offsets, so most edits leave it alone.
#[salsa::input(singleton)]
pub(crate) struct FileInput {
    #[returns(copy)]
    pub finite: bool,
    pub overrides: Overrides,
    #[returns(copy)]
    pub limits: Limits,
    /// Counts how often the store of values was emptied, which outdates all evaluations.
    #[default]
    #[returns(copy)]
    pub store_generation: u64,
    /// Counts the changes to the files of its components.
    #[default]
    #[returns(copy)]
    pub components_generation: u64,
}

/// The document or one of its libraries: a scope of names.
#[salsa::input(debug)]
pub(crate) struct File {
    /// What messages call a library.
    #[default]
    pub name: String,
    /// The items of PARAMETERS, DEFINITIONS, INPUTS and OUTPUTS, in source order.
    #[default]
    pub declarations: Vec<Item>,
    /// Those that it imports, each once.
    #[default]
    pub libraries: Vec<File>,
}

/// An import, parameter, definition, signal, component or formula: the unit of incrementality.
#[salsa::input(debug)]
pub(crate) struct Item {
    pub tree: Tree,
    #[returns(copy)]
    pub section: Section,
    #[returns(copy)]
    pub file: File,
}

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    /// Unwinds if the answer is no longer wanted.
    fn check_cancelled(&self);
}

#[salsa::db]
#[derive(Clone, Default)]
pub(crate) struct Database {
    storage: salsa::Storage<Database>,
    /// For a database made to try something out: the one whose cancellation it shares.
    parent: Option<Box<Database>>,
}

impl Database {
    /// An empty database that is cancelled together with `parent`.
    pub fn child_of(parent: Database) -> Database {
        Database { storage: salsa::Storage::default(), parent: Some(Box::new(parent)) }
    }

    #[cfg(test)]
    pub fn observed(observer: impl Fn(salsa::Event) + Send + Sync + 'static) -> Database {
        Database { storage: salsa::Storage::new(Some(Box::new(observer))), parent: None }
    }

    pub fn outermost(&self) -> &Database {
        self.parent.as_deref().map_or(self, Database::outermost)
    }
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn check_cancelled(&self) {
        salsa::Database::unwind_if_revision_cancelled(self.outermost());
    }
}
