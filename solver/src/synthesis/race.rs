//! A parallel portfolio: the methods race, while only so many run at once.
//!
//! A method hands its place on after a fixed effort, so with one place the winner is always the
//! same. The first runs on the caller's thread. The others get a thread each, to wait in, only if
//! it needs a second turn.

use std::cell::{Cell, OnceCell};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::methods::{Answer, Entrant, Task, Unsolved};
use crate::budget::{Allowance, Budget, Halt};

/// The effort of a turn, for each share. A few milliseconds outweigh the cost of changing threads.
const TURN: u64 = 1 << 15;
/// That of a main thread on Linux, so that a stack seldom has to grow.
const STACK_BYTES: usize = 8 << 20;
/// How often a waiting caller looks at its budget: too soon for a person to notice.
const POLL: Duration = Duration::from_millis(5);

struct Standings {
    free_places: usize,
    waiting: VecDeque<usize>,
    unfinished: usize,
    spent: u64,
    /// Why the methods that have dropped out did so.
    dropout: Halt,
    result: Option<Result<Answer, Unsolved>>,
}

struct Race<'r> {
    entrants: &'r [Entrant<'r>],
    task: &'r Task<'r>,
    allowance: Allowance,
    effort: u64,
    standings: Mutex<Standings>,
    changed: Condvar,
}

/// The first answer. The effort of all methods is charged to the budget.
pub fn race(
    entrants: &[Entrant],
    task: &Task,
    places: usize,
    budget: &Budget,
) -> Result<Answer, Unsolved> {
    budget.look()?;
    let entrants = entrants.iter().filter(|entrant| entrant.method.applies(task));
    let entrants = &Vec::from_iter(entrants.copied())[..];
    if entrants.is_empty() {
        return Err(Halt::GaveUp.into());
    }
    let standings = Mutex::new(Standings {
        free_places: 0,
        waiting: VecDeque::new(),
        unfinished: entrants.len(),
        spent: 0,
        dropout: Halt::GaveUp,
        result: None,
    });
    let (allowance, effort) = (budget.allowance_left(), budget.effort_left());
    let race = &Race { entrants, task, allowance, effort, standings, changed: Condvar::new() };
    std::thread::scope(|scope| {
        let has_started = Cell::new(false);
        let start_others = || {
            if has_started.replace(true) || race.lock().result.is_some() {
                return;
            }
            race.lock().free_places += places.saturating_sub(1);
            for number in 1..entrants.len() {
                race.lock().waiting.push_back(number);
                let run = move || {
                    if race.wait(Some(number), None) {
                        race.run(number, None, &|| {});
                    }
                };
                let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
                if thread.spawn_scoped(scope, run).is_err() {
                    race.lock().waiting.pop_back();
                    race.drop_out(Halt::ThreadRefused, 0);
                }
            }
        };
        race.run(0, Some(budget), &start_others);
        start_others();
        race.wait(None, Some(budget));
    });
    let mut standings = race.lock();
    budget.charge(standings.spent);
    standings.result.take().expect("the race has ended")
}

impl Race<'_> {
    fn lock(&self) -> MutexGuard<'_, Standings> {
        self.standings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn end(&self, result: Result<Answer, Unsolved>) {
        self.lock().result.get_or_insert(result);
        self.changed.notify_all();
    }

    fn drop_out(&self, halt: Halt, freed_places: usize) {
        let mut standings = self.lock();
        standings.free_places += freed_places;
        standings.unfinished -= 1;
        if standings.dropout == Halt::GaveUp {
            standings.dropout = halt;
        }
        if let (0, halt) = (standings.unfinished, standings.dropout) {
            standings.result.get_or_insert(Err(halt.into()));
        }
        self.changed.notify_all();
    }

    /// The caller's budget can be read only on its own thread, which does so for all.
    fn is_over(&self, callers: Option<&Budget>) -> bool {
        if let Some(Err(halt)) = callers.map(Budget::look) {
            self.end(Err(halt.into()));
        }
        self.lock().result.is_some()
    }

    /// Until the method has a place, or else until the race is over, which gives false.
    fn wait(&self, number: Option<usize>, callers: Option<&Budget>) -> bool {
        let is_next = |it: &Standings| {
            it.free_places > 0 && it.waiting.front().is_some_and(|&next| Some(next) == number)
        };
        while !self.is_over(callers) {
            let blocked = |it: &mut Standings| it.result.is_none() && !is_next(it);
            let waited = self.changed.wait_timeout_while(self.lock(), POLL, blocked);
            let (mut standings, _) = waited.unwrap_or_else(PoisonError::into_inner);
            if standings.result.is_none() && is_next(&standings) {
                standings.waiting.pop_front();
                standings.free_places -= 1;
                self.changed.notify_all();
                return true;
            }
        }
        false
    }

    /// The method has a place.
    fn run(&self, number: usize, callers: Option<&Budget>, after_turn: &dyn Fn()) {
        let Entrant { method, share } = self.entrants[number];
        let (own, billed) = (OnceCell::<&Budget>::new(), Cell::new(0));
        let must_stop = || {
            let spent = own.get().map_or(0, |budget| budget.spent());
            if spent < billed.get() + share * TURN {
                return self.is_over(callers);
            }
            self.lock().spent += spent - billed.replace(spent);
            if self.lock().spent >= self.effort {
                self.end(Err(Halt::Paused.into()));
            }
            after_turn();
            let mut standings = self.lock();
            standings.free_places += 1;
            standings.waiting.push_back(number);
            drop(standings);
            self.changed.notify_all();
            !self.wait(Some(number), callers)
        };
        let shares: u64 = self.entrants.iter().map(|entrant| entrant.share).sum();
        // The tables of the methods leave an eighth of the memory to all else.
        let memory = self.allowance.memory / 8 * 7 / shares * share;
        let budget = Budget::new(Allowance { time: Duration::MAX, memory }, &must_stop);
        own.get_or_init(|| &budget);
        // A panic must not leave the others waiting for this place.
        let outcome = catch_unwind(AssertUnwindSafe(|| method.solve(self.task, &budget)));
        tracing::debug!(method = method.name(), effort = budget.spent(), "a method has ended");
        self.lock().spent += budget.spent() - billed.get();
        match outcome.unwrap_or(Err(Halt::Unconfirmed.into())) {
            Err(Unsolved::Halted(halt)) if halt.is_local() => self.drop_out(halt, 1),
            result => self.end(result),
        }
    }
}
