//! The process in which a search runs. Its job is a line of JSON on stdin, and it ends when stdin
//! does, so that it outlives no supervisor.

use std::io::{self, Write};
use std::process::Child;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;
use tlsf_solver::{Allowance, Budget};

use super::{Job, Message, jobs, monitoring, synthesis, system, verification};

/// The first argument of a worker; the second is the name of its job.
pub(super) const FLAG: &str = "--search-worker";

fn entry<J: Job>() -> (&'static str, fn() -> io::Result<()>) {
    (std::any::type_name::<J>(), serve::<J>)
}

/// An outside solver, which must end with the worker.
pub(super) fn outside_solver() -> MutexGuard<'static, Option<Child>> {
    static OUTSIDE: Mutex<Option<Child>> = Mutex::new(None);
    OUTSIDE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Does not return if this process was started as a worker.
pub fn run_if_asked() {
    let mut arguments = std::env::args_os().skip(1);
    if arguments.next().is_none_or(|first| first != FLAG) {
        return;
    }
    let jobs = [
        entry::<jobs::Contradictions>(),
        entry::<jobs::Explanation>(),
        entry::<jobs::Tests>(),
        entry::<jobs::Trace>(),
        entry::<jobs::Compare>(),
        entry::<verification::Verify>(),
        entry::<monitoring::Monitoring>(),
        entry::<synthesis::Synthesis>(),
    ];
    let name = arguments.next().unwrap_or_default();
    let Some((_, serve)) = jobs.into_iter().find(|job| name == job.0) else { return };
    std::panic::set_hook(Box::new(|panic| {
        _ = writeln!(io::stderr(), "\n{panic}");
        std::process::exit(1);
    }));
    _ = crate::logging::start();
    if let Err(error) = serve() {
        _ = writeln!(io::stderr(), "{error:?}");
    }
    exit()
}

fn serve<J: Job>() -> io::Result<()> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    let (job, Allowance { time, memory }): (J, Allowance) = serde_json::from_str(&line)?;
    drop(line);
    std::thread::Builder::new().spawn(|| {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        exit()
    })?;
    // A worker is cancelled by ending it.
    let budget = Budget::new(Allowance { time, memory: system::usable_memory(memory) }, &|| false);
    send(&<Message>::End(job.run(&budget)));
    Ok(())
}

fn exit() -> ! {
    // The lock is kept, so that no solver starts after this.
    let mut outside = outside_solver();
    if let Some(child) = outside.as_mut() {
        _ = child.kill().and_then(|()| child.wait());
    }
    std::process::exit(0)
}

/// Says what is about to be done, in words for the user.
pub(super) fn announce(activity: &str) {
    send(&<Message>::Activity(activity.to_owned()));
}

pub(super) fn send(message: &impl Serialize) {
    let line = serde_json::to_string(message).expect("it is plain data") + "\n";
    _ = io::stdout().lock().write_all(line.as_bytes());
}
