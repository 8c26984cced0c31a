//! The author's own text for each conjunct, so that findings quote `alone(g)` and not its expansion.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_ltl::specification::{SourceText, Specification};
use tlsf_syntax::{Element, Node, TextRange, Token};

use crate::Analysis;
use crate::components::Grain;
use crate::db::Item;
use crate::eval::{Derivation, derivations};
use crate::expansion::MOST_BINDINGS;
use crate::hir::lower::source_map;

/// Two lines of a terminal. A longer text is cut between two tokens.
const WIDTH: usize = 160;

impl Analysis {
    /// `specification` is the expansion of this file. This evaluates it a second time.
    pub fn with_source_texts(&self, specification: Specification) -> Specification {
        let mut specification = self.with_own_source_texts(specification);
        self.assembly().add_to(self, &mut specification, Grain::Lines);
        specification
    }

    pub(crate) fn with_own_source_texts(&self, mut specification: Specification) -> Specification {
        let mut texts = FxHashMap::default();
        for run in
            specification.conjuncts.chunk_by(|one, other| one.origin.item == other.origin.item)
        {
            let Some(entry) = self.source.entry_at(run[0].origin.item.start()) else { continue };
            let found = self.query(|db| derivations(db, entry.item, run.len().min(MOST_BINDINGS)));
            let mut lines = FxHashMap::default();
            for (conjunct, Derivation { expr, is_ambiguous, .. }) in run.iter().zip(found) {
                let range = || source_map(&self.db, entry.item).expr(expr).range;
                let text = lines.entry(expr).or_insert_with(|| self.quotation(entry.item, range()));
                let text = SourceText { text: text.clone(), is_ambiguous };
                texts.entry((conjunct.origin.clone(), conjunct.formula)).or_insert(text);
            }
        }
        specification.source_texts = Arc::new(texts);
        specification
    }

    /// `range` counts from the start of the item.
    pub(crate) fn quotation(&self, item: Item, range: TextRange) -> SmolStr {
        let tokens =
            item.tree(&self.db).root().descendants_in(range).filter_map(Element::into_token);
        joined(tokens.filter(|token| range.contains_range(token.range())), WIDTH).into()
    }
}

/// The whole text, so that it can stand in code.
pub(crate) fn one_line(node: Node<'_>) -> String {
    joined(node.tokens(), usize::MAX)
}

/// A space stands for all white space and comments.
fn joined<'a>(tokens: impl Iterator<Item = Token<'a>>, width: usize) -> String {
    let mut line = String::new();
    for token in tokens {
        if token.kind().is_trivia() {
            line.extend((!line.ends_with([' ', '(', '['])).then_some(' '));
        } else if line.len() > width {
            return format!("{} …", line.trim_end());
        } else {
            if matches!(token.text(), ")" | "]") {
                line.truncate(line.trim_end().len());
            }
            line += token.text();
        }
    }
    line
}
