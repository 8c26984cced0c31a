//! Expands a long flat file run by run, for a caller that wants nothing but its basic TLSF.
//!
//! A run of items is parsed, lowered, evaluated and printed as one, and then only its text is kept.
//! That spares each item its queries, and runs need not wait for each other. Nothing here reports
//! an error: where there may be one or a warning, the caller gets nothing and analyses the whole
//! file.

mod formulas;
mod queue;
mod signals;

use std::ops::Range;
use std::sync::Arc;

use tlsf_syntax::{Run, Section, Split};

use crate::basic::{Basic, Content, Declared, Joined, Piece, Printed};
use crate::db::{Database, Item, Limits, Overrides};
use crate::export::lost_split;
use crate::source::Entry;
use crate::specification::Signal;
use crate::{Analysis, Expansion, Host};

pub(crate) use signals::OuterSignals;

pub struct Piecewise {
    /// Of the file without the runs.
    rest: Analysis,
    runs: Vec<Run>,
    /// For each run.
    done: Vec<Done>,
}

/// A run that has been expanded.
struct Done {
    range: Range<usize>,
    lines: Lines,
    most_steps: u64,
}

enum Lines {
    Printed(Printed),
    /// Of a formula in parts.
    Joined(Joined),
}

/// Problems and signals need an item to name. Those of runs are never shown.
fn stand_in(rest: &Analysis) -> Item {
    let parse = rest.parse().formula("true");
    Item::new(&rest.db, parse.tree().subtree(parse.lone_item()), Section::Guarantee)
}

impl Piecewise {
    /// What a run of this length is made into stays in the cache of a core.
    pub const RUN_BYTES: usize = 64 << 10;

    /// Expands the flat runs, if they are a good part of the file.
    pub fn of(
        text: &Arc<String>,
        limits: Limits,
        overrides: &Overrides,
        run_bytes: usize,
    ) -> Option<Piecewise> {
        if text.len() > limits.file_size as usize {
            return None;
        }
        let mut split = Split::of(text, limits.depth, run_bytes)?;
        let (mut done, names) = signals::read_runs(text, &split.runs, limits.depth)?;
        let (of_formulas, names) = (|run: &&Run| run.section.holds_formulas(), Arc::new(names));
        let mut ranges = Vec::from_iter(done.iter().map(|it| it.range.clone()));
        ranges.extend(split.runs.iter().filter(of_formulas).map(|run| run.range.clone()));
        if ranges.len() < split.runs.len() {
            ranges.sort_unstable_by_key(|range| range.start);
            split = Split::at(text, limits.depth, ranges)?;
        }

        let open = |Split { rest, parse, runs }| {
            let db = Database::default();
            let host = Host::with_database(db, Arc::new(rest), parse, limits, overrides.clone());
            let mut rest = host.into_analysis();
            signals::declare(&names, &mut rest).map(|()| (rest, runs))
        };
        let (rest, runs) = open(split)?;
        rest.check_parameters(overrides).ok()?;
        if lost_split(&rest).or_else(|| rest.ignored_text()).is_some() {
            return None;
        }
        done.extend(formulas::expand_runs(text, &runs, &rest, run_bytes)?);
        done.sort_unstable_by_key(|it| it.range.start);
        if done.len() == runs.len() {
            return Some(Piecewise { rest, runs, done });
        }
        // The others hold formulas and no declarations, so putting them back changes no meaning.
        let flat = done.iter().map(|it| it.range.clone()).collect();
        let (rest, runs) = open(Split::at(text, limits.depth, flat)?)?;
        Some(Piecewise { rest, runs, done })
    }

    /// Calls `then` with the basic TLSF of the whole file, if that expands within its limits.
    pub fn with_basic<T>(&self, then: impl FnOnce(&Basic<'_>) -> T) -> Option<T> {
        let (expansion, limits) = (self.rest.expansion().ok()?, self.rest.limits());
        let steps =
            self.done.iter().map(|run| run.most_steps).fold(expansion.steps, u64::saturating_add);
        let basic = self.basic(&expansion);
        (steps <= limits.file_steps() && basic.size() <= limits.output_size).then(|| then(&basic))
    }

    fn basic<'a>(&'a self, expansion: &'a Expansion<'_>) -> Basic<'a> {
        let Basic { info, pieces: own_pieces, .. } = expansion.unchecked_basic();
        let runs = self.runs.iter().zip(&self.done).filter(|(run, _)| run.section.holds_formulas());
        let printed = runs.map(|(run, done)| (run.place.into(), done.lines.piece(run.section)));
        // The constraints of enums come last in their sections.
        let place = |entry: &Entry| {
            if entry.section.holds_formulas() { entry.range.start().into() } else { u32::MAX }
        };
        let own = expansion.sources.iter().map(place).zip(own_pieces.iter().copied());
        // A run precedes the item that starts where it was cut out.
        let mut pieces: Vec<(u32, Piece<'_>)> = printed.chain(own).collect();
        pieces.sort_by_key(|&(place, piece)| (piece.section, place));
        let pieces = pieces.into_iter().map(|(_, piece)| piece).collect();
        let signals =
            [(Section::Inputs, &expansion.inputs), (Section::Outputs, &expansion.outputs)]
                .map(|(section, own)| (section, self.declared(section, own)));
        Basic { info, signals, pieces }
    }

    /// The runs of the section between the signals of the rest.
    fn declared<'a>(&'a self, section: Section, mut own: &'a [Signal]) -> Vec<Declared<'a>> {
        let mut declared = Vec::new();
        for (run, done) in self.runs.iter().zip(&self.done) {
            if let (Lines::Printed(printed), true) = (&done.lines, run.section == section) {
                let before;
                (before, own) =
                    own.split_at(own.partition_point(|it| it.range.start() < run.place));
                declared.extend([Declared::Signals(before), Declared::Printed(printed)]);
            }
        }
        declared.push(Declared::Signals(own));
        declared
    }
}

impl Lines {
    fn piece(&self, section: Section) -> Piece<'_> {
        let (content, extent) = match self {
            Lines::Printed(printed) => (Content::Printed(printed), printed.extent),
            Lines::Joined(joined) => (Content::Joined(joined), joined.extent()),
        };
        Piece { section, content, extent }
    }
}
