//! Who uses a definition, and which definitions an item uses.

use tlsf_syntax::{TextRange, TextSize};

use super::outline::OutlineNode;
use super::references::ForeignName;
use super::symbol::Occurrence;
use crate::Analysis;
use crate::files::FileId;
use crate::hir::entity::Entity;
use crate::hir::resolve::{Global, GlobalKind};
use crate::source::Entry;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Calls {
    /// The caller of incoming calls, or the callee of outgoing ones.
    pub other: OutlineNode,
    /// The names at which the calls are made.
    pub sites: Vec<TextRange>,
}

impl Analysis {
    /// The function or constant that is named at `offset`.
    pub fn callable(&self, offset: TextSize) -> Option<OutlineNode> {
        self.query(|_| self.outline_item(self.definition_of(&self.occurrence_at(offset)?)?))
    }

    /// The calls of the definition that is declared at `offset`.
    pub fn incoming_calls(&self, offset: TextSize) -> Vec<Calls> {
        let target = self
            .occurrence_at(offset)
            .filter(|found| found.declares && self.definition_of(found).is_some());
        target.map(|target| self.calls_of(target.symbol)).unwrap_or_default()
    }

    /// The calls in this file of the definition that a library declares at `declared`.
    pub fn calls_into(&self, file: FileId, declared: TextRange) -> Vec<Calls> {
        match self.foreign_name(file, declared) {
            Some(ForeignName::Definition(symbol)) => self.calls_of(symbol),
            _ => Vec::new(),
        }
    }

    fn calls_of(&self, symbol: Entity) -> Vec<Calls> {
        let uses = self.occurrences_of(symbol);
        self.grouped(
            uses.iter().filter(|found| !found.declares).filter_map(|found| {
                Some((self.source.entry_at(found.range.start())?, found.range))
            }),
        )
    }

    /// The calls in the item at `offset`.
    pub fn outgoing_calls(&self, offset: TextSize) -> Vec<Calls> {
        let uses = self
            .source
            .entry_at(offset)
            .into_iter()
            .flat_map(|entry| self.occurrences(entry))
            .filter(|found| !found.declares);
        self.grouped(uses.filter_map(|found| Some((self.definition_of(&found)?, found.range))))
    }

    fn definition_of(&self, occurrence: &Occurrence) -> Option<Entry> {
        match occurrence.symbol {
            Entity::Global(Global { item, kind: GlobalKind::Function | GlobalKind::Constant }) => {
                self.library_of(item).map_or(&self.source, |library| &library.source).entry(item)
            }
            _ => None,
        }
    }

    fn grouped(&self, sites: impl Iterator<Item = (Entry, TextRange)>) -> Vec<Calls> {
        let mut sites: Vec<_> = sites.collect();
        sites.sort_by_key(|(entry, site)| {
            (self.library_of(entry.item).map(|it| it.id), entry.range.start(), site.start())
        });
        let calls = |group: &[(Entry, TextRange)]| {
            Some(Calls {
                other: self.outline_item(group[0].0)?,
                sites: group.iter().map(|(_, site)| *site).collect(),
            })
        };
        self.query(|_| sites.chunk_by(|a, b| a.0.item == b.0.item).filter_map(calls).collect())
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{file, with_cursor};

    #[test]
    fn calls_in_both_directions() {
        let (analysis, cursor) = with_cursor(&file(
            "h(k) = k; d = 1; f(k) = k == 0 : a otherwise : X[h(d)] f(h(k) - 1);",
            "G $0f(1) && f(2); b &&",
        ));
        let declared = analysis.callable(cursor.start()).unwrap().focus.start();
        let names = |calls: Vec<super::Calls>| {
            calls
                .into_iter()
                .map(|calls| format!("{} x{}", calls.other.name, calls.sites.len()))
                .collect::<Vec<_>>()
        };
        assert_eq!(names(analysis.incoming_calls(declared)), ["f x1", "G f(1) && f(2) x2"]);
        assert_eq!(names(analysis.outgoing_calls(declared)), ["h x2", "d x1", "f x1"]);
    }
}
