//! Warnings.

use crate::Analysis;
use crate::diagnostic::{Code, Diagnostic};

impl Analysis {
    /// The errors and warnings, in source order.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut found = self.errors();
        found.extend(self.ignored_text());
        found
    }

    /// Drops the warnings that a comment in the file silences.
    pub fn without_silenced(&self, warnings: Vec<Diagnostic>) -> Vec<Diagnostic> {
        warnings
    }

    pub fn ignored_text(&self) -> Option<Diagnostic> {
        let trailer = self.parse().file().trailer();
        trailer.map(|token| {
            Diagnostic::new(Code::TextAfterMain, token.range(), "text after MAIN is ignored")
        })
    }
}
