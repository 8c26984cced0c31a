//! Expands the runs of formulas, and the parts of long ones.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use tlsf_syntax::{LeanTree, Parts, Run};

use super::queue::on_idle_cores;
use super::{Done, Lines, stand_in};
use crate::Analysis;
use crate::basic::{Fragment, Joined, Printed};
use crate::db::Item;
use crate::eval::{Flat, evaluate_flat, most_steps};
use crate::lower::{Size, lower_flat};

/// What the threads share.
struct Work {
    text: Arc<String>,
    runs: Vec<(Run, Option<Parts>)>,
    jobs: Vec<Job>,
    stand_in: Item,
    unexpanded_bytes: AtomicUsize,
}

#[derive(Clone, Copy)]
struct Job {
    run: usize,
    /// 0 for a run without parts.
    part: usize,
    bytes: usize,
}

enum Outcome {
    Run(Done),
    Part(Fragment, Size),
    /// The formulas of the run need an analysis of their own.
    NotFlat,
}

/// The runs that are flat. Gives nothing if one does not parse, or if the others are most of the
/// file.
pub(super) fn expand_runs(
    text: &Arc<String>,
    runs: &[Run],
    rest: &Analysis,
    part_bytes: usize,
) -> Option<Vec<Done>> {
    let runs = runs.iter().filter(|run| run.section.holds_formulas());
    let runs = Vec::from_iter(runs.map(|run| (run.clone(), Parts::of(run, text, part_bytes))));
    let mut jobs = Vec::new();
    for (position, (run, parts)) in runs.iter().enumerate() {
        let lengths = parts.as_ref().map_or(vec![run.range.len()], |it| it.lengths().collect());
        jobs.extend((0..).zip(lengths).map(|(part, bytes)| Job { run: position, part, bytes }));
    }
    let lengths = Vec::from_iter(jobs.iter().map(|job| job.bytes));
    let (stand_in, unexpanded_bytes) = (stand_in(rest), AtomicUsize::new(0));
    let work = Arc::new(Work { text: text.clone(), runs, jobs, stand_in, unexpanded_bytes });
    let (shared, own_rest) = (work.clone(), rest.clone());
    let outcomes = on_idle_cores(&lengths, move |job| shared.expand(shared.jobs[job], &own_rest))?;

    let mut outcomes = outcomes.into_iter();
    let done = work.runs.iter().filter_map(|(run, parts)| match parts {
        Some(parts) => {
            let own = outcomes.by_ref().take(parts.lengths().len()).collect();
            join(run, own, rest.limits().steps)
        }
        None if let Outcome::Run(done) = outcomes.next()? => Some(done),
        None => None,
    });
    Some(done.collect())
}

fn join(run: &Run, parts: Vec<Outcome>, budget: u64) -> Option<Done> {
    let (mut fragments, mut whole) = (Vec::new(), Size::default());
    for part in parts {
        let Outcome::Part(fragment, size) = part else { return None };
        fragments.push(fragment);
        whole = whole.around(size);
    }
    let most_steps = most_steps(whole, budget)?;
    let lines = Lines::Joined(Joined(fragments));
    Some(Done { range: run.range.clone(), lines, most_steps })
}

impl Work {
    fn expand(&self, job: Job, rest: &Analysis) -> Option<Outcome> {
        let (text, depth) = (self.text.as_str(), rest.limits().depth);
        let outcome = match &self.runs[job.run] {
            (run, None) => self.whole_run(run, run.parse(text, depth)?, rest),
            (_, Some(parts)) => {
                let mut item = String::new();
                let tree = parts.parse(job.part, text, depth, &mut item)?;
                self.part(tree, parts.inner(job.part), rest)
            }
        };
        outcome.or_else(|| {
            let bytes = job.bytes + self.unexpanded_bytes.fetch_add(job.bytes, Relaxed);
            (bytes <= text.len() / 2).then_some(Outcome::NotFlat)
        })
    }

    fn whole_run(&self, run: &Run, tree: LeanTree<'_>, rest: &Analysis) -> Option<Outcome> {
        let (body, budget) = (lower_flat(tree)?, rest.limits().steps);
        let steps = body.formulas.iter().map(|&(_, size)| most_steps(size, budget));
        let most_steps = steps.sum::<Option<_>>()?;
        let flat = rest.query(|db| evaluate_flat(db, self.stand_in, &body, None))?;
        let lines = Lines::Printed(Printed::of_formulas(&flat.arena, &flat.formulas));
        Some(Outcome::Run(Done { range: run.range.clone(), lines, most_steps }))
    }

    fn part(&self, tree: LeanTree<'_>, inner: &[usize], rest: &Analysis) -> Option<Outcome> {
        let body = lower_flat(tree)?;
        let Flat { arena, formulas } =
            rest.query(|db| evaluate_flat(db, self.stand_in, &body, Some(Parts::HOLE)))?;
        Some(Outcome::Part(Fragment::of(&arena, formulas[0], inner)?, body.formulas[0].1))
    }
}
