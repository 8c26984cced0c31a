//! Does jobs on all idle cores.

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Sender, channel};

struct Queue {
    /// The longest first, so that no thread is left with it in the end.
    positions: Vec<usize>,
    next: AtomicUsize,
}

/// Calls `job` with each position in `lengths`, and gives the results in that order. The first
/// job that gives nothing stops the others.
pub(super) fn on_idle_cores<T: Send + 'static>(
    lengths: &[usize],
    job: impl Fn(usize) -> Option<T> + Clone + Send + 'static,
) -> Option<Vec<T>> {
    let mut positions = Vec::from_iter(0..lengths.len());
    positions.sort_by_key(|&position| Reverse(lengths[position]));
    let queue = Arc::new(Queue { positions, next: AtomicUsize::new(0) });
    let (results, received) = channel();
    if lengths.len() > 1 {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        for _ in 1..cores.min(lengths.len()) {
            let (queue, job, results) = (queue.clone(), job.clone(), results.clone());
            tlsf_syntax::spawn_beside(move || queue.work(job, results));
        }
    }
    queue.work(job, results);

    let mut done: Vec<_> = lengths.iter().map(|_| received.recv().ok()?).collect::<Option<_>>()?;
    done.sort_unstable_by_key(|&(position, _)| position);
    Some(done.into_iter().map(|(_, result)| result).collect())
}

impl Queue {
    fn work<T>(&self, job: impl Fn(usize) -> Option<T>, results: Sender<Option<(usize, T)>>) {
        while let Some(&position) = self.positions.get(self.next.fetch_add(1, Relaxed)) {
            let result = job(position);
            if result.is_none() {
                self.next.store(self.positions.len(), Relaxed);
            }
            _ = results.send(result.map(|result| (position, result)));
        }
    }
}
