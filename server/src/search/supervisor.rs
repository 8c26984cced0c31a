//! Starts a worker, passes on what it reports, and holds it to its allowance.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use tlsf_solver::{Allowance, Halt};

use super::{Job, Message, Refusal, system, worker};

/// Between two looks at the worker, which can fill some 20 MB in that time.
const TICK: Duration = Duration::from_millis(10);
/// A worker past its deadline has so long to report what it has, and then again to end.
const GRACE: Duration = Duration::from_millis(250);

pub trait Observer {
    /// What is about to be done, in words for the user.
    fn hear(&self, _activity: &str) {}

    /// Asked at every tick, with the resident bytes of the search. False cancels it.
    fn goes_on(&self, _memory: u64) -> bool {
        true
    }
}

impl Observer for () {}

#[derive(Clone, Copy)]
pub struct Supervisor<'a> {
    pub allowance: Allowance,
    pub observer: &'a dyn Observer,
}

impl Supervisor<'_> {
    /// `Some` halt if the worker did not reach the end of its job. It is gone when this returns.
    pub(super) fn run<J: Job>(
        self,
        job: &J,
        mut on_update: impl FnMut(J::Update),
    ) -> Result<Option<Halt>, Refusal> {
        let started = Instant::now();
        let (mut child, lines) = match start(job, self.allowance) {
            Ok(started) => started,
            Err(error) => return Ok(Some(explain(&format!("{error:?}"), None))),
        };
        let (mut gauge, mut ids) = (system::MemoryGauge::default(), vec![child.id()]);
        let (mut next_look, mut last_words) = (started + TICK, String::new());
        let ending = loop {
            match lines.recv_timeout(next_look.saturating_duration_since(Instant::now())) {
                Ok(line) => match serde_json::from_slice(&line) {
                    Ok(Message::Activity(activity)) => self.observer.hear(&activity),
                    Ok(Message::Outside(id)) => ids = vec![child.id(), id],
                    Ok(Message::Update(update)) => on_update(update),
                    Ok(Message::End(result)) => break Some(result.map(|()| None)),
                    Err(_) => last_words += &(String::from_utf8_lossy(&line) + "\n"),
                },
                Err(RecvTimeoutError::Disconnected) => break None,
                Err(RecvTimeoutError::Timeout) => {
                    let memory = gauge.resident_bytes(&ids);
                    if !self.observer.goes_on(memory) {
                        break Some(Ok(Some(Halt::Cancelled)));
                    } else if memory > self.allowance.memory {
                        break Some(Ok(Some(Halt::OutOfMemory)));
                    } else if started.elapsed().saturating_sub(GRACE) > self.allowance.time {
                        break Some(Ok(Some(Halt::OutOfTime)));
                    }
                    next_look = Instant::now() + TICK;
                }
            }
        };
        // Unlike a kill, this lets the worker end an outside solver.
        drop(child.stdin.take());
        while lines.recv_timeout(GRACE).is_ok() {}
        let status = child.kill().and_then(|()| child.wait()).ok();
        ending.unwrap_or_else(|| Ok(Some(explain(&last_words, status))))
    }
}

/// The worker, and the lines of its stdout and stderr.
fn start<J: Job>(job: &J, allowance: Allowance) -> io::Result<(Child, Receiver<Vec<u8>>)> {
    let ((reader, writer), (sender, lines)) = (io::pipe()?, mpsc::channel());
    let mut read = BufReader::new(reader).split(b'\n').map_while(Result::ok);
    std::thread::Builder::new().spawn(move || read.try_for_each(|line| sender.send(line)))?;
    let is_logging = tracing::level_filters::LevelFilter::current().into_level().is_some();
    let stderr = if is_logging { Stdio::inherit() } else { writer.try_clone()?.into() };
    let mut command = system::this_program()?;
    command.args([worker::FLAG, std::any::type_name::<J>()]);
    command.stdin(Stdio::piped()).stdout(writer).stderr(stderr);
    let child = command.spawn()?;
    let request = serde_json::to_string(&(job, allowance))? + "\n";
    // If the worker does not read it, its end says why.
    _ = child.stdin.as_ref().expect("it is piped").write_all(request.as_bytes());
    Ok((child, lines))
}

/// Why a worker did not start, or ended by itself. Rust, OxiDD and stacker tell only in words.
fn explain(last_words: &str, status: Option<ExitStatus>) -> Halt {
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| last_words.contains(phrase));
    if says(&["memory allocation of", "OutOfMemory", "Cannot allocate memory"]) {
        Halt::MemoryRefused
    } else if says(&["WouldBlock"]) {
        Halt::ThreadRefused
    } else if last_words.is_empty() && status.is_some_and(system::was_killed) {
        Halt::Killed
    } else {
        let status = status.map_or("it did not start".to_owned(), |status| status.to_string());
        _ = writeln!(io::stderr(), "a search has crashed ({status}): {}", last_words.trim());
        Halt::Crashed
    }
}
