//! Lets searches race, each on a thread of its own, while only so many run at once.
//!
//! A search hands its place on after a fixed amount of work, so with one place the winner is always
//! the same.

use std::cell::{Cell, OnceCell};
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::budget::{Budget, Halt};

/// The effort of a turn, for each share: a few milliseconds.
const TURN: u64 = 1 << 15;
const STACK_BYTES: usize = 8 << 20;
/// How often the caller's budget is consulted.
const POLL: Duration = Duration::from_millis(5);

pub struct Runner<'r, T> {
    /// The length of its turns, relative to the others.
    pub share: u64,
    pub search: Attempt<'r, T>,
}

/// `None` if it has nothing more to try.
type Attempt<'r, T> = Box<dyn FnOnce(&Budget) -> Result<Option<T>, Halt> + Send + 'r>;

struct Track<T> {
    free_places: usize,
    waiting: VecDeque<usize>,
    unfinished: usize,
    result: Option<Result<T, Halt>>,
}

struct Race<T> {
    track: Mutex<Track<T>>,
    changed: Condvar,
}

/// The first answer. The runners start in their order, and the first has one turn to itself.
pub fn race<T: Send>(
    runners: Vec<Runner<'_, T>>,
    places: usize,
    budget: &Budget,
) -> Result<T, Halt> {
    budget.look()?;
    let track = Track {
        free_places: 1,
        waiting: (0..runners.len()).collect(),
        unfinished: runners.len(),
        result: None,
    };
    let race = Race { track: Mutex::new(track), changed: Condvar::new() };
    std::thread::scope(|scope| {
        for (number, runner) in runners.into_iter().enumerate() {
            let (race, opened) = (&race, if number == 0 { places.saturating_sub(1) } else { 0 });
            let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
            if thread.spawn_scoped(scope, move || race.run(number, runner, opened)).is_err() {
                race.end(Err(Halt::TooLarge));
            }
        }
        while race.lock().result.is_none() {
            if let Err(halt) = budget.look() {
                race.end(Err(halt));
            }
            drop(
                race.changed.wait_timeout_while(race.lock(), POLL, |track| track.result.is_none()),
            );
        }
    });
    race.lock().result.take().expect("the race has ended")
}

impl<T> Race<T> {
    fn lock(&self) -> MutexGuard<'_, Track<T>> {
        self.track.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn end(&self, result: Result<T, Halt>) {
        self.lock().result.get_or_insert(result);
        self.changed.notify_all();
    }

    /// Whether the runner has a place; otherwise the race is over.
    fn wait_for_place(&self, number: usize) -> bool {
        let must_wait = |track: &mut Track<T>| {
            track.result.is_none() && (track.free_places == 0 || track.waiting[0] != number)
        };
        let mut track =
            self.changed.wait_while(self.lock(), must_wait).unwrap_or_else(PoisonError::into_inner);
        if track.result.is_some() {
            return false;
        }
        track.waiting.pop_front();
        track.free_places -= 1;
        self.changed.notify_all();
        true
    }

    /// After its first turn, the runner opens so many more places.
    fn run(&self, number: usize, runner: Runner<'_, T>, opened: usize) {
        if !self.wait_for_place(number) {
            return;
        }
        let (own, opened, turn_ends) =
            (OnceCell::<&Budget>::new(), Cell::new(opened), Cell::new(runner.share * TURN));
        let is_over = || {
            let spent = own.get().map_or(0, |budget| budget.spent());
            let mut track = self.lock();
            if spent < turn_ends.get() || track.result.is_some() {
                return track.result.is_some();
            }
            turn_ends.set(spent + runner.share * TURN);
            track.free_places += 1 + opened.take();
            track.waiting.push_back(number);
            drop(track);
            self.changed.notify_all();
            !self.wait_for_place(number)
        };
        let budget = Budget::new(Duration::MAX, &is_over);
        own.get_or_init(|| &budget);
        // A panic must not leave the others waiting for its place.
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| (runner.search)(&budget)));
        match outcome.unwrap_or(Err(Halt::Unconfirmed)) {
            Ok(Some(answer)) => self.end(Ok(answer)),
            Ok(None) | Err(Halt::TooLarge) => {
                let mut track = self.lock();
                track.free_places += 1 + opened.take();
                track.unfinished -= 1;
                if track.unfinished == 0 {
                    track.result.get_or_insert(Err(Halt::TooLarge));
                }
                self.changed.notify_all();
            }
            Err(halt) => self.end(Err(halt)),
        }
    }
}
