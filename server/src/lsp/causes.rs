//! Shows the errors in imported files that are not open. An open file shows its own.

use std::collections::{HashMap, HashSet};
use std::sync::Mutex;

use tower_lsp::lsp_types::{Diagnostic, Url};

use super::session::{Session, locked};

/// By the file that has them.
pub type ErrorsElsewhere = HashMap<Url, Vec<Diagnostic>>;

/// For each open document, what its last check found in other files.
#[derive(Default)]
pub struct Causes(Mutex<HashMap<Url, ErrorsElsewhere>>);

impl Causes {
    /// Returns the files whose errors may have changed.
    pub fn replace(&self, importer: &Url, found: ErrorsElsewhere) -> HashSet<Url> {
        let mut all = locked(&self.0);
        let before = all.remove(importer).unwrap_or_default();
        let differs = |file: &&Url| before.get(*file) != found.get(*file);
        let changed = before.keys().chain(found.keys()).filter(differs).cloned().collect();
        all.extend((!found.is_empty()).then(|| (importer.clone(), found)));
        changed
    }

    fn of(&self, file: &Url) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for error in locked(&self.0).values().filter_map(|found| found.get(file)).flatten() {
            if !errors.contains(error) {
                errors.push(error.clone());
            }
        }
        errors.sort_by_key(|error| error.range.start);
        errors
    }
}

impl Session {
    pub(super) async fn publish_causes(&self, files: HashSet<Url>) {
        for file in files {
            if !self.documents.contains_key(&file) {
                self.client.publish_diagnostics(file.clone(), self.causes.of(&file), None).await;
            }
        }
    }
}
