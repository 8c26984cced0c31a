//! The queue in which all searches wait, so that one runs at a time and one budget of memory holds.
//!
//! Commands go first, in their order. Then comes the check of the file that was last saved. A check
//! that is overtaken stops, and starts again when its turn is back.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use tlsf_solver::Allowance;
use tokio::sync::{Mutex, watch};
use tower_lsp::jsonrpc::{Error, Result};

use super::progress::Progress;
use super::publishing::Revision;
use super::session::Session;
use super::snapshot::off_thread;
use crate::search::{Observer, Supervisor};

/// An overtaken check may run for so long, in which most end by themselves.
const LEAST_TURN: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Queue {
    /// The first is the one to run.
    order: watch::Sender<Vec<Place>>,
    running: Arc<Mutex<()>>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    id: u64,
    is_command: bool,
}

impl Queue {
    /// A command goes behind the other commands, and a check directly after them.
    fn insert(order: &mut Vec<Place>, place: Place) {
        order.insert(order.partition_point(|it| it.is_command), place);
    }

    /// Treats a check as if it had just joined.
    pub fn promote(&self, place: Place) {
        self.order.send_modify(|order| {
            if order.extract_if(.., |it| *it == place).count() > 0 {
                Queue::insert(order, place);
            }
        });
    }
}

/// A place in the queue, for the searches on one revision of a document. Dropping it stops them.
pub struct Ticket {
    session: Arc<Session>,
    revision: Arc<Revision>,
    pub place: Place,
}

impl Ticket {
    pub fn new(session: &Arc<Session>, revision: &Arc<Revision>, is_command: bool) -> Ticket {
        static IDS: AtomicU64 = AtomicU64::new(0);
        let place = Place { id: IDS.fetch_add(1, Ordering::Relaxed), is_command };
        session.queue.order.send_modify(|order| Queue::insert(order, place));
        Ticket { session: session.clone(), revision: revision.clone(), place }
    }

    /// Runs `search` in its turn, again if it is overtaken. Fails after an edit, and if the user
    /// cancels the progress.
    pub async fn run<T: Send + 'static>(
        &self,
        progress: &Progress,
        allowance: Allowance,
        search: impl Fn(Supervisor) -> T + Send + Sync + 'static,
    ) -> Result<T> {
        let (Ticket { session, revision, place }, search) = (self, Arc::new(search));
        let mut order = session.queue.order.subscribe();
        loop {
            let is_first = |order: &Vec<Place>| order.first() == Some(place);
            if !is_first(&order.borrow()) {
                progress.report("waiting for another search");
                self.set_waiting(true);
            }
            let turn = async {
                drop(order.wait_for(is_first).await);
                session.queue.running.clone().lock_owned().await
            };
            let turn = tokio::select! {
                turn = turn => Ok(turn),
                () = revision.outdated.cancelled() => Err(Error::content_modified()),
                () = progress.cancellation.cancelled() => Err(Error::request_cancelled()),
            };
            self.set_waiting(false);
            let turn = turn?;
            let observer = Turn {
                order: order.clone(),
                place: *place,
                revision: revision.clone(),
                progress: progress.clone(),
                started: Instant::now(),
                was_stopped: AtomicBool::new(false),
            };
            let search = search.clone();
            let searching = off_thread(move || {
                let (result, _turn) = (search(Supervisor { allowance, observer: &observer }), turn);
                (result, observer.was_stopped.into_inner())
            });
            match searching.await? {
                _ if !revision.is_current() => return Err(Error::content_modified()),
                _ if progress.cancellation.is_cancelled() => return Err(Error::request_cancelled()),
                (result, false) => return Ok(result),
                (_, true) => {}
            }
        }
    }

    fn set_waiting(&self, waits: bool) {
        if !self.place.is_command && self.revision.set_waiting(waits) {
            self.session.refresh_lenses();
        }
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.session.queue.order.send_modify(|order| order.retain(|it| *it != self.place));
    }
}

struct Turn {
    order: watch::Receiver<Vec<Place>>,
    place: Place,
    revision: Arc<Revision>,
    progress: Progress,
    started: Instant,
    was_stopped: AtomicBool,
}

impl Observer for Turn {
    fn hear(&self, activity: &str) {
        self.progress.report(activity);
    }

    fn goes_on(&self, _: u64) -> bool {
        let has_turn = match self.order.borrow().iter().position(|it| *it == self.place) {
            Some(0) => true,
            Some(_) => self.started.elapsed() < LEAST_TURN,
            None => false,
        };
        let is_cancelled = self.progress.cancellation.is_cancelled();
        let goes_on = has_turn && self.revision.is_current() && !is_cancelled;
        self.was_stopped.store(!goes_on, Ordering::Relaxed);
        goes_on
    }
}
