//! Expands a long flat file run by run, for a caller that wants nothing but its basic TLSF.
//!
//! A run of formulas is parsed, lowered, evaluated and printed as one, and then only its text is
//! kept. That spares each formula its queries, and runs need not wait for each other. Nothing here
//! reports an error: where there may be one, the caller gets nothing and analyses the whole file.

mod queue;

use std::io::{self, Write};
use std::sync::Arc;

use tlsf_syntax::{Run, Section, Split};

use crate::basic::{Basic, Piece};
use crate::db::{Database, Item, Limits, Overrides};
use crate::eval::evaluate;
use crate::export::lost_split;
use crate::source::Entry;
use crate::{Analysis, Expansion, Host};
use queue::{Done, Queue};

pub struct Piecewise {
    /// Of the file without its runs.
    rest: Analysis,
    parts: Arc<Parts>,
}

struct Parts {
    text: Arc<String>,
    runs: Vec<Run>,
    /// Problems need an item to name. Those of a run are never shown.
    stand_in: Item,
}

impl Piecewise {
    /// What a run of this length is made into stays in the cache of a core.
    pub const RUN_BYTES: usize = 64 << 10;

    pub fn of(
        text: &Arc<String>,
        limits: Limits,
        overrides: &Overrides,
        run_bytes: usize,
    ) -> Option<Piecewise> {
        if text.len() > limits.file_size as usize {
            return None;
        }
        let Split { rest, parse, runs } = Split::of(text, limits.depth, run_bytes)?;
        let (db, tree) = (Database::default(), parse.tree().clone());
        let stand_in = Item::new(&db, tree, Section::Guarantee);
        let rest = Host::with_database(db, Arc::new(rest), parse, limits, overrides.clone())
            .into_analysis();
        rest.check_parameters(overrides).ok()?;
        Some(Piecewise { rest, parts: Arc::new(Parts { text: text.clone(), runs, stand_in }) })
    }

    /// Gives nothing unless the whole file expands within its limits and without a warning.
    pub fn text(&self) -> Option<PiecewiseText<'_>> {
        let (rest, limits) = (&self.rest, self.rest.limits());
        if lost_split(rest).or_else(|| rest.ignored_text()).is_some() {
            return None;
        }
        let queue = Queue::start(&self.parts, rest);
        let Ok(expansion) = rest.expansion() else {
            queue.give_up();
            return None;
        };
        let done = queue.finish(rest)?;

        let is_evaluated = |it: &&Entry| it.section != Section::Definitions && !it.is_lone_signal;
        let entries = rest.source.entries.iter().filter(is_evaluated);
        let steps = entries.map(|entry| evaluate(&rest.db, entry.item).steps);
        let steps = steps.chain(done.iter().map(|run| run.most_steps)).fold(0, u64::saturating_add);
        let text = PiecewiseText { expansion, runs: &self.parts.runs, done };
        (steps <= limits.file_steps() && text.basic().size() <= limits.output_size).then_some(text)
    }
}

/// The basic TLSF of the whole file.
pub struct PiecewiseText<'a> {
    expansion: Expansion<'a>,
    runs: &'a [Run],
    done: Vec<Done>,
}

impl PiecewiseText<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.basic().write(out)
    }

    fn basic(&self) -> Basic<'_> {
        let basic = self.expansion.unchecked_basic();
        let printed = self.runs.iter().zip(&self.done).flat_map(|(run, done)| {
            std::iter::repeat(run.place.into()).zip(done.lines.pieces(run.section))
        });
        // The constraints of enums come last in their sections.
        let place = |entry: &Entry| {
            if entry.section.holds_formulas() { entry.range.start().into() } else { u32::MAX }
        };
        let own = self.expansion.sources.iter().map(place).zip(basic.pieces.iter().copied());
        // A run precedes the item that starts where it was cut out.
        let mut pieces: Vec<(u32, Piece<'_>)> = printed.chain(own).collect();
        pieces.sort_by_key(|&(place, piece)| (piece.section, place));
        Basic { pieces: pieces.into_iter().map(|(_, piece)| piece).collect(), ..basic }
    }
}
