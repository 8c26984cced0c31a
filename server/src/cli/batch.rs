//! Runs a job on many files: on all cores, with the results in order and a progress bar.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

use indicatif::{ProgressBar, ProgressStyle};

use super::Outcome;

/// Stops at the first error of `consume`.
pub fn run<T: Send>(
    paths: &[PathBuf],
    job: impl Fn(&Path) -> T + Sync,
    mut consume: impl FnMut(T) -> Outcome,
) -> Outcome {
    if let [path] = paths {
        return consume(job(path));
    }
    // It draws only on a terminal.
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} files")
        .expect("the template is well-formed");
    let progress = ProgressBar::new(paths.len() as u64).with_style(style);
    let next = AtomicUsize::new(0);
    let outcome = std::thread::scope(|scope| {
        let (sender, results) = mpsc::channel();
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from).min(paths.len()) {
            let (sender, next, job) = (sender.clone(), &next, &job);
            // Files are taken in order, so that results can be shown as they come.
            scope.spawn(move || {
                let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                taken
                    .take_while(|&index| index < paths.len())
                    .try_for_each(|index| sender.send((index, job(&paths[index]))))
                    .is_ok()
            });
        }
        drop(sender);
        let (mut waiting, mut due) = (BTreeMap::new(), 0);
        for (index, result) in results {
            progress.inc(1);
            waiting.insert(index, result);
            while let Some(result) = waiting.remove(&due) {
                progress.suspend(|| consume(result))?;
                due += 1;
            }
        }
        Ok(())
    });
    progress.finish_and_clear();
    outcome
}
