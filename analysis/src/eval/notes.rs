//! What an evaluation learns about comparisons of signals, for lints and quotations.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::Formula;
use tlsf_syntax::Op;

use super::Value;
use super::evaluator::Evaluator;
use crate::hir::item_diagnostic::Site;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct NumberNotes {
    /// In the order of evaluation, so a formula follows those inside it.
    pub(super) spelled: Vec<Spelled>,
    /// Each comparison of signals, and each index that reads one.
    pub places: Vec<(Site, Outcomes)>,
}

/// The formula of `left op right`, or without an operator of `left[right]`.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Spelled {
    pub formula: Formula,
    pub op: Option<Op>,
    pub sides: [Value; 2],
}

/// What the declared ranges say about the instances of a comparison.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Outcomes {
    pub always: bool,
    pub never: bool,
    pub undecided: bool,
}

impl std::ops::BitOrAssign for Outcomes {
    fn bitor_assign(&mut self, other: Outcomes) {
        self.always |= other.always;
        self.never |= other.never;
        self.undecided |= other.undecided;
    }
}

#[derive(Default)]
pub(super) struct Notebook {
    pub found: NumberNotes,
    formulas: FxHashSet<Formula>,
    positions: FxHashMap<Site, usize>,
    last: Option<Site>,
}

impl Evaluator<'_> {
    pub fn note_spelling(&mut self, formula: Formula, op: Option<Op>, sides: [Value; 2]) {
        let notes = self.notes.get_or_insert_default();
        if notes.formulas.insert(formula) {
            notes.found.spelled.push(Spelled { formula, op, sides });
        }
    }

    pub fn note_place(&mut self, site: Site, decided: Option<bool>) {
        let Notebook { found, positions, last, .. } = &mut **self.notes.get_or_insert_default();
        let position = *positions.entry(site).or_insert_with(|| {
            found.places.push((site, Outcomes::default()));
            found.places.len() - 1
        });
        found.places[position].1 |= Outcomes {
            always: decided == Some(true),
            never: decided == Some(false),
            undecided: decided.is_none(),
        };
        *last = Some(site);
    }

    pub fn was_last_noted(&self, site: Site) -> bool {
        self.notes.as_ref().is_some_and(|notes| notes.last == Some(site))
    }
}
