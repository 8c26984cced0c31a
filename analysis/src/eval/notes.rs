//! What an evaluation learns about comparisons of signals, for lints and quotations.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::{Binary, Formula};
use tlsf_syntax::Op;

use super::evaluator::Evaluator;
use super::failure::EvalResult;
use super::terms::Term;
use super::{Domain, Value};
use crate::hir::item_diagnostic::Site;

#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct NumberNotes {
    /// In the order of evaluation, so a formula follows those inside it.
    pub(super) spelled: Vec<Spelled>,
    pub overflows: Vec<OverflowNote>,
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

/// What becomes a `tlsf_ltl::specification::Overflow`.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct OverflowNote {
    pub comparison: Formula,
    pub condition: Formula,
    pub sides: [Value; 2],
    pub bounds: [u32; 2],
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

    /// For a comparison of a number with a computed value that can leave its range.
    pub fn note_overflow(
        &mut self,
        site: Site,
        comparison: Formula,
        op: Op,
        sides: [Value; 2],
    ) -> EvalResult<()> {
        let is_computed = |side| matches!(self.store.terms.of(side), Some(Term::Arithmetic(..)));
        let (mut number, value, is_mirrored) = match sides {
            [number, value] if is_computed(value) => (number, value, false),
            [value, number] if is_computed(value) => (number, value, true),
            _ => return Ok(()),
        };
        let Some((_, Domain::Range { low, high })) = self.store.terms.domain(number) else {
            return Ok(());
        };
        let beyond: &[(Op, u32)] = match (op, is_mirrored) {
            (Op::Equal, _) => &[(Op::Less, low), (Op::Greater, high)],
            (Op::Greater, false) | (Op::Less, true) => &[(Op::GreaterEqual, high)],
            (Op::GreaterEqual, false) | (Op::LessEqual, true) => &[(Op::Greater, high)],
            (Op::Less, false) | (Op::Greater, true) => &[(Op::LessEqual, low)],
            (Op::LessEqual, false) | (Op::GreaterEqual, true) => &[(Op::Less, low)],
            _ => &[],
        };
        let mut conditions = Vec::new();
        for &(op, bound) in beyond {
            let (condition, decided) =
                self.compare_numbers(site, op, [value, Value::Number(bound.into())])?;
            conditions.extend((decided != Some(false)).then_some(condition));
        }
        while let Some(Term::Next(now)) = self.store.terms.of(number) {
            number = now;
        }
        if !conditions.is_empty() {
            let (condition, sides) = (self.store.fold(Binary::Or, conditions), [number, value]);
            let note = OverflowNote { comparison, condition, sides, bounds: [low, high] };
            self.notes.get_or_insert_default().found.overflows.push(note);
        }
        Ok(())
    }

    pub fn was_last_noted(&self, site: Site) -> bool {
        self.notes.as_ref().is_some_and(|notes| notes.last == Some(site))
    }
}
