//! Runs Spot's `ltlsynt` or `ltlfsynt` on a game.

use std::io;
use std::process::Command;

use tlsf_solver::circuit::Aig;
use tlsf_solver::synthesis::Unsolved;
use tlsf_solver::synthesis::methods::{PlainAnswer, PlainGame};

use super::outside;

/// With its default, ltlsynt 2.16 calls some unrealizable formulas realizable.
const SOUND_FLAG: &str = "--obligation-synthesis=no";
/// And its split into parts calls some realizable ones unrealizable, which no check would catch.
const WHOLE_FLAG: &str = "--decompose=no";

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
    let call = |flags: &[&str]| {
        let feed = |stdin: &mut dyn io::Write| game.formula.write(stdin);
        outside::call(Command::new(program).args(flags), feed).map_err(unavailable)
    };
    let mut reply = call(&flags)?;
    // Older versions have neither the flag nor the fault.
    if reply.stdout.is_empty() && reply.stderr.contains(SOUND_FLAG) && !game.finite {
        reply = call(&flags[..flags.len() - 1])?;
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
        _ => Err(fault(format!("gave no verdict ({}){}", reply.status, reply.complaint()))),
    }
}
