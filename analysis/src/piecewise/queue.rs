//! Expands the runs of a file on all idle cores.

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};

use tlsf_syntax::{Section, Tree};

use super::Parts;
use crate::Analysis;
use crate::basic::{Content, Piece, Printed};
use crate::eval::{Flat, evaluate_flat};
use crate::lower::lower_run;

/// A run that has been expanded.
pub(super) struct Done {
    position: usize,
    pub lines: Lines,
    pub most_steps: u64,
}

pub(super) enum Lines {
    Printed(Printed),
    /// Of a run that is most of the file. To free its tree now would only take time.
    Unprinted(Flat, #[expect(dead_code)] Tree),
}

impl Lines {
    pub fn pieces(&self, section: Section) -> Vec<Piece<'_>> {
        match self {
            Lines::Printed(Printed { text, extent }) => {
                vec![Piece { section, content: Content::Printed(text), extent: *extent }]
            }
            Lines::Unprinted(Flat { arena, formulas, .. }, _) => {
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
struct Work {
    parts: Arc<Parts>,
    /// The positions of the runs, the longest first, so that no thread is left with it in the end.
    order: Vec<usize>,
    next: AtomicUsize,
}

pub(super) struct Queue {
    work: Arc<Work>,
    results: Sender<Done>,
    received: Receiver<Done>,
}

impl Queue {
    /// Other cores begin at once.
    pub fn start(parts: &Arc<Parts>, rest: &Analysis) -> Queue {
        let mut order: Vec<usize> = (0..parts.runs.len()).collect();
        order.sort_by_key(|&position| Reverse(parts.runs[position].range.len()));
        let work = Arc::new(Work { parts: parts.clone(), order, next: AtomicUsize::new(0) });
        let (results, received) = channel();
        // A run that is most of the text finds its own use for a second core.
        let is_shared = !parts.runs.iter().any(|run| run.is_most_of(&parts.text));
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        for _ in 1..if is_shared { cores().min(parts.runs.len()) } else { 1 } {
            let (work, rest, results) = (work.clone(), rest.clone(), results.clone());
            tlsf_syntax::spawn_beside(move || work.take_runs(&rest, &results));
        }
        Queue { work, results, received }
    }

    pub fn give_up(self) {
        self.work.give_up();
    }

    /// Joins in, and gives each run in source order, unless one fails.
    pub fn finish(self, rest: &Analysis) -> Option<Vec<Done>> {
        self.work.take_runs(rest, &self.results);
        drop(self.results);
        let mut done: Vec<Done> = self.received.into_iter().collect();
        done.sort_unstable_by_key(|run| run.position);
        (done.len() == self.work.order.len()).then_some(done)
    }
}

impl Work {
    fn take_runs(&self, rest: &Analysis, results: &Sender<Done>) {
        while let Some(&position) = self.order.get(self.next.fetch_add(1, Relaxed)) {
            match expand(&self.parts, rest, position) {
                Some(done) => _ = results.send(done),
                None => self.give_up(),
            }
        }
    }

    fn give_up(&self) {
        self.next.store(self.order.len(), Relaxed);
    }
}

fn expand(parts: &Parts, rest: &Analysis, position: usize) -> Option<Done> {
    let run = &parts.runs[position];
    let tree = run.parse(&parts.text, rest.limits().depth)?;
    let (body, roots) = lower_run(&rest.db, parts.stand_in, tree.root());
    let kept = Some(tree).filter(|_| run.is_most_of(&parts.text));
    let flat = rest.query(|db| evaluate_flat(db, parts.stand_in, &body, &roots))?;
    let most_steps = flat.most_steps;
    let lines = match kept {
        Some(tree) => Lines::Unprinted(flat, tree),
        None => Lines::Printed(Printed::of(&flat.arena, &flat.formulas)),
    };
    Some(Done { position, lines, most_steps })
}
