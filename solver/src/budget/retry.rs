//! A queue in which hard subproblems wait for the easy ones.

use std::collections::VecDeque;

use super::{Budget, Halt};

/// A retry starts over, so with this factor the failed tries cost a third of the last one.
const GROWTH: u64 = 4;

pub struct RetryQueue<T> {
    open: VecDeque<(T, u64)>,
    first_effort: u64,
}

/// A task, with its result or the [local](Halt::is_local) halt that ended it.
type Finished<T, R> = (T, Result<R, Halt>);

impl<T> RetryQueue<T> {
    pub fn new(tasks: impl IntoIterator<Item = T>, first_effort: u64) -> RetryQueue<T> {
        let open = tasks.into_iter().map(|task| (task, first_effort)).collect();
        RetryQueue { open, first_effort }
    }

    pub fn push(&mut self, task: T) {
        self.open.push_back((task, self.first_effort));
    }

    /// Tries the tasks in turn, each with more effort than before, until one finishes. After an
    /// error, the queue still has every unfinished task.
    pub fn finish_one<R>(
        &mut self,
        budget: &Budget,
        mut attempt: impl FnMut(&mut T) -> Result<R, Halt>,
    ) -> Result<Option<Finished<T, R>>, Halt> {
        while let Some((mut task, effort)) = self.open.pop_front() {
            let granted = if self.open.is_empty() { u64::MAX } else { effort };
            match budget.spend(1).and_then(|()| budget.grant(granted, || attempt(&mut task))) {
                Ok(Some(result)) => return Ok(Some((task, Ok(result)))),
                Ok(None) => self.open.push_back((task, effort.saturating_mul(GROWTH))),
                Err(halt) if halt.is_local() => return Ok(Some((task, Err(halt)))),
                Err(halt) => {
                    self.open.push_front((task, effort));
                    return Err(halt);
                }
            }
        }
        Ok(None)
    }
}
