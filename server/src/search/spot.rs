//! Runs Spot's `ltlsynt` or `ltlfsynt` on a game.

use std::io::{self, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use tlsf_solver::circuit::Aig;
use tlsf_solver::synthesis::Unsolved;
use tlsf_solver::synthesis::methods::{PlainAnswer, PlainGame};

use super::worker::{outside_solver, send};
use super::{Message, system};

/// With its default, ltlsynt 2.16 calls some unrealizable formulas realizable.
const SOUND_FLAG: &str = "--obligation-synthesis=no";
/// And its split into parts calls some realizable ones unrealizable, which no check would catch.
const WHOLE_FLAG: &str = "--decompose=no";

struct Reply {
    status: ExitStatus,
    stdout: String,
    stderr: String,
}

pub fn solve(game: &PlainGame) -> Result<PlainAnswer, Unsolved> {
    let program = if game.finite { "ltlfsynt" } else { "ltlsynt" };
    let fault = |what: String| Unsolved::Fault(format!("{program} {what}"));
    let [read, written] = game.signals().map(|names| names.join(","));
    let (ins, outs) = (format!("--ins={read}"), format!("--outs={written}"));
    let goal = if game.wants_circuit { "--aiger" } else { "--realizability" };
    let mut flags = vec!["--file=-", &ins, &outs, goal];
    if game.moves_first() {
        flags.push("--semantics=Moore");
    }
    if !game.finite {
        flags.extend([WHOLE_FLAG, SOUND_FLAG]);
    }
    let unavailable = |error: io::Error| {
        Unsolved::Unavailable(match error.kind() {
            io::ErrorKind::NotFound => format!(
                "{program} is not on the PATH. It comes with Spot: install that with `conda \
                 install -c conda-forge spot`, or leave out `--solver` to use the built-in one"
            ),
            _ => format!("cannot run {program}: {error}"),
        })
    };
    let mut reply = call(program, &flags, game).map_err(unavailable)?;
    // Older versions have neither the flag nor the fault.
    if reply.stdout.is_empty() && reply.stderr.contains(SOUND_FLAG) && !game.finite {
        reply = call(program, &flags[..flags.len() - 1], game).map_err(unavailable)?;
    }

    let (verdict, rest) = reply.stdout.split_once('\n').unwrap_or_default();
    match (verdict.trim_end(), reply.status.code()) {
        ("REALIZABLE", Some(0)) if game.wants_circuit => {
            let circuit = Aig::read(format!("{}\n", rest.trim_end()).as_bytes())
                .map_err(|error| fault(format!("gave a malformed circuit: {error}")))?;
            let circuit = game.renamed(&circuit).map_err(|name| {
                fault(format!("gave a circuit with the unknown signal `{name}`"))
            })?;
            Ok(PlainAnswer::Realizable(Some(circuit)))
        }
        ("REALIZABLE", Some(0)) => Ok(PlainAnswer::Realizable(None)),
        ("UNREALIZABLE", Some(0 | 1)) => Ok(PlainAnswer::Unrealizable),
        _ => {
            let said = reply.stderr.trim_end();
            let said = &said[..said.floor_char_boundary(1000)];
            let colon = if said.is_empty() { "" } else { ": " };
            Err(fault(format!("gave no verdict ({}){colon}{said}", reply.status)))
        }
    }
}

fn call(program: &str, flags: &[&str], game: &PlainGame) -> io::Result<Reply> {
    let mut command = Command::new(program);
    command.args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    system::tie_to_this_thread(&mut command);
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
        _ = game.formula.write(&mut io::BufWriter::new(stdin));
        (stdout.join().unwrap_or_default(), stderr.join().unwrap_or_default())
    });
    // Waiting would hold the lock, and so keep the worker from killing it.
    loop {
        if let Some(status) = outside_solver().as_mut().expect("it was started").try_wait()? {
            return Ok(Reply { status, stdout, stderr });
        }
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn read_text(mut pipe: impl Read) -> String {
    let mut bytes = Vec::new();
    _ = pipe.read_to_end(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}
