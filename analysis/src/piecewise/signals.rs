//! Declares the signals of runs, without an item for each.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;
use salsa::Setter;
use smol_str::SmolStr;
use tlsf_syntax::{Run, TextRange, TextSize};

use super::queue::on_idle_cores;
use super::{Done, Lines, stand_in};
use crate::Analysis;
use crate::basic::Printed;
use crate::db::{Document, Item};
use crate::errors::split_index;
use crate::resolve::{Global, GlobalKind, scope};

/// Places in the text take less of the cache than the names would.
pub(super) struct Names {
    text: Arc<String>,
    places: HashTable<TextRange>,
}

impl Names {
    #[inline]
    fn contains(&self, name: &str) -> bool {
        let is_same = |&place: &TextRange| bytes_at(&self.text, place) == name.as_bytes();
        self.places.find(hash_of(name.as_bytes()), is_same).is_some()
    }

    /// Gives nothing if the name is there already.
    fn insert(&mut self, place: TextRange) -> Option<()> {
        let name = |place: &TextRange| bytes_at(&self.text, *place);
        let hash = |place: &TextRange| hash_of(name(place));
        match self.places.entry(hash(&place), |known| name(known) == name(&place), hash) {
            Entry::Occupied(_) => None,
            Entry::Vacant(entry) => Some(_ = entry.insert(place)),
        }
    }
}

#[inline]
fn hash_of(name: &[u8]) -> u64 {
    FxBuildHasher.hash_one(name)
}

#[inline]
fn bytes_at(text: &str, place: TextRange) -> &[u8] {
    &text.as_bytes()[place.start().into()..place.end().into()]
}

/// The signals that a document may use without declaring them.
#[derive(Clone)]
pub(crate) struct OuterSignals {
    names: Arc<Names>,
    stand_in: Item,
}

impl OuterSignals {
    /// Brings the entries of the names into the cache. In so short a loop, the misses overlap.
    pub fn prefetch(&self, names: &[SmolStr]) {
        let entry = |name: &SmolStr| self.names.places.find(hash_of(name.as_bytes()), |_| true);
        std::hint::black_box(names.iter().filter_map(entry).map(|place| place.start()).max());
    }

    #[inline]
    pub fn get(&self, name: &str) -> Option<Global> {
        let signal = Global { item: self.stand_in, kind: GlobalKind::Signal };
        self.names.contains(name).then_some(signal)
    }
}

impl PartialEq for OuterSignals {
    fn eq(&self, other: &OuterSignals) -> bool {
        Arc::ptr_eq(&self.names, &other.names) && self.stand_in == other.stand_in
    }
}

impl Eq for OuterSignals {}

/// The runs that hold nothing but single signals, and their names. Gives nothing if a run does not
/// parse, or a name comes twice.
pub(super) fn read_runs(
    text: &Arc<String>,
    runs: &[Run],
    max_depth: u32,
) -> Option<(Vec<Done>, Names)> {
    let runs: Arc<[Run]> =
        runs.iter().filter(|run| !run.section.holds_formulas()).cloned().collect();
    let lengths = Vec::from_iter(runs.iter().map(|run| run.range.len()));
    let shared_text = text.clone();
    let read = on_idle_cores(&lengths, move |position| {
        let (run, text) = (&runs[position], shared_text.as_str());
        Some(run.parse(text, max_depth)?.lone_signals().map(|names| {
            let lines = Lines::Printed(Printed::of_signals(&names));
            let place = |name: &&str| {
                let start = name.as_ptr().addr() - text.as_ptr().addr();
                TextRange::at(TextSize::new(start as u32), TextSize::of(*name))
            };
            let places = Vec::from_iter(names.iter().map(place));
            (Done { range: run.range.clone(), lines, most_steps: 0 }, places)
        }))
    })?;
    let (done, places): (Vec<_>, Vec<_>) = read.into_iter().flatten().unzip();
    let count = places.iter().map(Vec::len).sum();
    let mut names = Names { text: text.clone(), places: HashTable::with_capacity(count) };
    places.into_iter().flatten().try_for_each(|place| names.insert(place))?;
    Some((done, names))
}

/// Lets `rest` use the names. Gives nothing if one of them may clash with a name of its own.
pub(super) fn declare(names: &Arc<Names>, rest: &mut Analysis) -> Option<()> {
    if names.places.is_empty() {
        return Some(());
    }
    let signals = OuterSignals { names: names.clone(), stand_in: stand_in(rest) };
    Document::get(&rest.db).set_outer_signals(&mut rest.db).to(Some(signals));
    let values = &scope(&rest.db).values;
    let is_bus = |global: &Global| global.kind == GlobalKind::Bus;
    let is_like_a_bit = |&place: &TextRange| {
        split_index(&names.text[place]).is_some_and(|(bus, _)| values.get(bus).is_some_and(is_bus))
    };
    let may_clash = values.keys().any(|name| names.contains(name))
        || values.values().any(is_bus) && names.places.iter().any(is_like_a_bit);
    (!may_clash).then_some(())
}
