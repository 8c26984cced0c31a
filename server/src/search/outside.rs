//! Runs another program from a worker, which holds it to the budgets and takes it along when it ends.

use std::io::{self, Read, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use super::worker::{outside_solver, send};
use super::{Message, system};

pub struct ProgramOutput {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl ProgramOutput {
    /// The start of its stderr after a colon, or nothing.
    pub fn complaint(&self) -> String {
        match self.stderr.trim_end() {
            "" => String::new(),
            said => format!(": {}", &said[..said.floor_char_boundary(1000)]),
        }
    }
}

/// `feed` writes its stdin.
pub fn call(
    command: &mut Command,
    feed: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<ProgramOutput> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    system::tie_to_this_thread(command);
    let mut slot = outside_solver();
    let child = slot.insert(command.spawn()?);
    send(&<Message>::Outside(child.id()));
    let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
    let ((stdin, stdout), stderr) = pipes.expect("all three are piped");
    drop(slot);
    let (stdout, stderr) = std::thread::scope(|scope| {
        let (stdout, stderr) =
            (scope.spawn(|| read_text(stdout)), scope.spawn(|| read_text(stderr)));
        // If it stops reading, its own words say why.
        _ = feed(&mut io::BufWriter::new(stdin));
        (stdout.join().unwrap_or_default(), stderr.join().unwrap_or_default())
    });
    // Waiting would hold the lock, and so keep the worker from killing it.
    loop {
        if let Some(status) = outside_solver().as_mut().expect("it was started").try_wait()? {
            return Ok(ProgramOutput { status, stdout, stderr });
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn read_text(mut pipe: impl Read) -> String {
    let mut bytes = Vec::new();
    _ = pipe.read_to_end(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}
