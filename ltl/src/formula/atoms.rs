//! Finds the ids of atoms.

use rustc_hash::FxHashMap;

use super::{Atom, Formula, Symbol};

const BITS_PER_ENTRY: u32 = 16;
/// A constant is no atom.
const VACANT: Formula = Formula::TRUE;

#[derive(Debug, Clone, Default)]
pub(super) struct AtomIds {
    /// Of single signals, by their symbols.
    signals: Vec<Formula>,
    /// Neighbouring bits of a bus share an entry, so a loop over a wide bus seldom misses the cache.
    bits: FxHashMap<(Symbol, u32), [Formula; BITS_PER_ENTRY as usize]>,
}

impl AtomIds {
    /// The id that the atom has, which becomes `new` if it has none.
    #[inline]
    pub fn get_or_insert(&mut self, atom: Atom, new: Formula) -> Formula {
        let id = if let Some(bit) = atom.bit() {
            let entry = self.bits.entry((atom.symbol, bit / BITS_PER_ENTRY));
            &mut entry.or_insert([VACANT; BITS_PER_ENTRY as usize])[(bit % BITS_PER_ENTRY) as usize]
        } else {
            let position = atom.symbol.0 as usize;
            self.signals.resize(self.signals.len().max(position + 1), VACANT);
            &mut self.signals[position]
        };
        if *id == VACANT {
            *id = new;
        }
        *id
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_atom_keeps_its_first_id() {
        let bits = (0..3 * BITS_PER_ENTRY).chain([u32::MAX - 1]).map(Some).chain([None]);
        let atoms: Vec<_> =
            bits.flat_map(|bit| [0, 1].map(|symbol| Atom::new(Symbol(symbol), bit))).collect();
        let mut ids = AtomIds::default();
        for offset in [0, 1000] {
            for (&atom, id) in atoms.iter().zip(2..) {
                assert_eq!(ids.get_or_insert(atom, Formula(id + offset)), Formula(id), "{atom:?}");
            }
        }
    }
}
