//! The definitions in standard TLSF that the file lacks, each with the edit that pastes it.

use super::expected::Expected;
use super::reader::Reader;
use super::{Completion, CompletionKind, Cursor, argument_stops};
use crate::hir::resolve::GlobalKind;
use crate::hir::scope::Namespace;
use crate::hir::types::TypeShape;
use crate::ide::library::{FUNCTIONS, Import, LibraryFunction};

impl<'a> Cursor<'a> {
    pub(super) fn pastes(&self, reader: &Reader<'a>, expected: Expected) -> Vec<Completion> {
        let scope = self.analysis.scope();
        let has_bus =
            scope.all(Namespace::Values).any(|(_, global)| global.kind == GlobalKind::Bus);
        let variables: Vec<&str> = reader.variables.iter().map(|name| name.text()).collect();
        let complete = |function: &'static LibraryFunction| {
            let result = function.offered?;
            let fits = expected != Expected::Pattern && expected.fit(result).is_some();
            // The author's own function of this name is among the other completions.
            if !fits
                || !has_bus && result != TypeShape::NAT
                || scope.value(&function.name).is_some()
            {
                return None;
            }
            let mut import = Import::new(self.analysis, self.db, &variables);
            let name = import.function(function, &function.name);
            if import.adds_nothing() {
                return None;
            }
            let other_edits = import.edits(reader.section)?;
            if other_edits.iter().any(|edit| edit.range.intersect(self.word).is_some()) {
                return None;
            }
            let list = if self.is_before('(') {
                String::new()
            } else {
                argument_stops(function.arguments())
            };
            Some(Completion {
                snippet: Some(name + &list),
                detail: Some("adds its definition".into()),
                other_edits,
                ..Completion::new(&function.name, CompletionKind::Template)
                    .explained(&function.comment)
            })
        };
        FUNCTIONS.iter().filter_map(complete).collect()
    }
}
