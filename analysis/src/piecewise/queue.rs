//! Expands the runs of a file on all idle cores.

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Sender, channel};

use tlsf_syntax::{Run, Section};

use crate::Analysis;
use crate::basic::{Content, Piece, Printed};
use crate::db::Item;
use crate::eval::{Flat, evaluate_flat};
use crate::lower::lower_flat;
use crate::resolve::scope;

/// A run that has been expanded.
pub(super) struct Done {
    pub position: usize,
    pub lines: Lines,
    pub most_steps: u64,
}

pub(super) enum Lines {
    Printed(Printed),
    /// Of a run that is most of the file.
    Unprinted(Flat),
}

impl Lines {
    pub fn pieces(&self, section: Section) -> Vec<Piece<'_>> {
        match self {
            Lines::Printed(Printed { text, extent }) => {
                vec![Piece { section, content: Content::Printed(text), extent: *extent }]
            }
            Lines::Unprinted(Flat { arena, formulas, .. }) => {
                let piece = |&formula| {
                    let content = Content::Formula(arena, formula);
                    Piece { section, content, extent: arena.extent(formula) }
                };
                formulas.iter().map(piece).collect()
            }
        }
    }
}

/// What the threads share.
struct Queue {
    text: Arc<String>,
    /// With their positions, the longest first, so that no thread is left with it in the end.
    runs: Vec<(usize, Run)>,
    next: AtomicUsize,
    /// Problems need an item to name. Those of a run are never shown.
    stand_in: Item,
    unexpanded_bytes: AtomicUsize,
}

enum Outcome {
    Done(Done),
    /// Its formulas need an analysis of their own.
    NotFlat,
    /// The whole file does.
    Failed,
}

/// The runs that are flat, in source order. Gives nothing if one does not parse, or if the others
/// are most of the file.
pub(super) fn expand_runs(text: &Arc<String>, runs: &[Run], rest: &Analysis) -> Option<Vec<Done>> {
    let mut ordered: Vec<_> = runs.iter().cloned().enumerate().collect();
    ordered.sort_by_key(|(_, run)| Reverse(run.range.len()));
    let queue = Arc::new(Queue {
        text: text.clone(),
        runs: ordered,
        next: AtomicUsize::new(0),
        stand_in: Item::new(&rest.db, rest.parse().tree().clone(), Section::Guarantee),
        unexpanded_bytes: AtomicUsize::new(0),
    });
    let (outcomes, received) = channel();
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    for _ in 1..cores.min(runs.len()) {
        let (queue, rest, outcomes) = (queue.clone(), rest.clone(), outcomes.clone());
        tlsf_syntax::spawn_beside(move || queue.work(&rest, outcomes));
    }
    // The names are collected while the others parse their first runs.
    scope(&rest.db);
    queue.work(rest, outcomes);

    let mut done = Vec::new();
    for _ in runs {
        match received.recv().ok()? {
            Outcome::Done(run) => done.push(run),
            Outcome::NotFlat => {}
            Outcome::Failed => return None,
        }
    }
    done.sort_unstable_by_key(|run| run.position);
    Some(done)
}

impl Queue {
    fn work(&self, rest: &Analysis, outcomes: Sender<Outcome>) {
        while let Some((position, run)) = self.runs.get(self.next.fetch_add(1, Relaxed)) {
            let outcome = self.expand(rest, *position, run);
            if let Outcome::Failed = outcome {
                self.next.store(self.runs.len(), Relaxed);
            }
            _ = outcomes.send(outcome);
        }
    }

    fn expand(&self, rest: &Analysis, position: usize, run: &Run) -> Outcome {
        let Some(tree) = run.parse(&self.text, rest.limits().depth) else { return Outcome::Failed };
        let body = lower_flat(&tree);
        drop(tree);
        let evaluated = |body| rest.query(|db| evaluate_flat(db, self.stand_in, &body));
        let Some(flat) = body.and_then(evaluated) else {
            let bytes = run.range.len() + self.unexpanded_bytes.fetch_add(run.range.len(), Relaxed);
            return if bytes > self.text.len() / 2 { Outcome::Failed } else { Outcome::NotFlat };
        };
        let most_steps = flat.most_steps;
        let lines = if run.is_most_of(&self.text) {
            Lines::Unprinted(flat)
        } else {
            Lines::Printed(Printed::of(&flat.arena, &flat.formulas))
        };
        Outcome::Done(Done { position, lines, most_steps })
    }
}
