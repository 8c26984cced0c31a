//! Expands a long flat file run by run, for a caller that wants nothing but its basic TLSF.
//!
//! A run of formulas is parsed, lowered, evaluated and printed as one, and then only its text is
//! kept. That spares each formula its queries, and runs need not wait for each other. Nothing here
//! reports an error: where there may be one or a warning, the caller gets nothing and analyses the whole file.

mod queue;

use std::io::{self, Write};
use std::sync::Arc;

use tlsf_syntax::{Run, Section, Split};

use crate::basic::{Basic, Piece};
use crate::db::{Database, Limits, Overrides};
use crate::eval::evaluate;
use crate::export::lost_split;
use crate::source::Entry;
use crate::{Analysis, Expansion, Host};
use queue::{Done, expand_runs};

pub struct Piecewise {
    /// Of the file without the runs.
    rest: Analysis,
    runs: Vec<Run>,
    /// For each run.
    done: Vec<Done>,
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
        let open = |Split { rest, parse, runs }| {
            let db = Database::default();
            let host = Host::with_database(db, Arc::new(rest), parse, limits, overrides.clone());
            (host.into_analysis(), runs)
        };
        let (rest, runs) = open(Split::of(text, limits.depth, run_bytes)?);
        rest.check_parameters(overrides).ok()?;
        if lost_split(&rest).or_else(|| rest.ignored_text()).is_some() {
            return None;
        }
        let done = expand_runs(text, &runs, &rest)?;
        if done.len() == runs.len() {
            return Some(Piecewise { rest, runs, done });
        }
        // The others hold formulas and no declarations, so putting them back changes no meaning.
        let flat = done.iter().map(|it| runs[it.position].range.clone()).collect();
        let (rest, runs) = open(Split::at(text, limits.depth, flat)?);
        Some(Piecewise { rest, runs, done })
    }

    /// Gives nothing unless the whole file expands within its limits.
    pub fn text(&self) -> Option<PiecewiseText<'_>> {
        let (rest, limits) = (&self.rest, self.rest.limits());
        let text = PiecewiseText { expansion: rest.expansion().ok()?, parts: self };
        let is_evaluated = |it: &&Entry| it.section != Section::Definitions && !it.is_lone_signal;
        let entries = rest.source.entries.iter().filter(is_evaluated);
        let steps = (entries.map(|entry| evaluate(&rest.db, entry.item).steps))
            .chain(self.done.iter().map(|run| run.most_steps))
            .fold(0, u64::saturating_add);
        (steps <= limits.file_steps() && text.basic().size() <= limits.output_size).then_some(text)
    }
}

/// The basic TLSF of the whole file.
pub struct PiecewiseText<'a> {
    expansion: Expansion<'a>,
    parts: &'a Piecewise,
}

impl PiecewiseText<'_> {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.basic().write(out)
    }

    fn basic(&self) -> Basic<'_> {
        let basic = self.expansion.unchecked_basic();
        let printed = self.parts.runs.iter().zip(&self.parts.done).flat_map(|(run, done)| {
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
