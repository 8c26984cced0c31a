//! Runs a job on many files: on all cores, with the results in order and a progress bar.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::{Failure, Outcome, report};

/// Unless the file `is_alone`, a usage error of the job is reported and its file is skipped. Any
/// other failure ends the run. Gives the reasons of those that were skipped too.
pub fn run<T: Send>(
    paths: &[PathBuf],
    is_alone: bool,
    job: impl Fn(&Path) -> Outcome<T> + Sync,
    mut consume: impl FnMut(T) -> Outcome,
) -> (Outcome, Vec<String>) {
    let mut skipped = Vec::new();
    let outcome = in_order(paths, job, |result| match result {
        Err(Failure::Usage(reason)) if !is_alone => {
            report::error(&reason);
            skipped.push(reason);
            Ok(())
        }
        result => consume(result?),
    });
    (outcome, skipped)
}

/// Stops at the first error of `consume`.
fn in_order<T: Send>(
    paths: &[PathBuf],
    job: impl Fn(&Path) -> T + Sync,
    mut consume: impl FnMut(T) -> Outcome,
) -> Outcome {
    let job =
        |path: &Path| tracing::info_span!("file", path = %path.display()).in_scope(|| job(path));
    if let [path] = paths {
        return consume(job(path));
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .build()
        .map_err(|error| Failure::Usage(format!("cannot start threads: {error}")))?;
    // It draws only on a terminal.
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} files")
        .expect("the template is well-formed");
    let progress = ProgressBar::new(paths.len() as u64).with_style(style);
    let outcome = pool.in_place_scope(|scope| {
        let (sender, results) = mpsc::channel();
        let job = &job;
        scope.spawn(move |_| {
            // A bridge takes the files in order, so that results can be shown as they come.
            let files = paths.iter().enumerate().par_bridge();
            let _until_nobody_listens =
                files.try_for_each(|(index, path)| sender.send((index, job(path))).ok());
        });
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
