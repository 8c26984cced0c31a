//! Hands a game to Spot's `ltlsynt` or `ltlfsynt`.
//!
//! Signals go by the names `p0`, `p1`, ..., since Spot changes the case of some names and splits
//! others. A counter-strategy is the controller of the dual game.

use std::collections::HashMap;
use std::io::{self, Read};
use std::process::{Command, Stdio};

use tlsf_analysis::Limits;
use tlsf_ltl::export::{Converted, Format, Options, Parentheses};
use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};
use tlsf_ltl::objection::{Ground, Objection};
use tlsf_ltl::semantics::relativize;
use tlsf_ltl::specification::{Conjunct, Origin, Section, Signal, Specification, Variant};
use tlsf_solver::aiger::{Aig, Driver, Latch, Literal};
use tlsf_solver::synthesis::{Player, Question};

use super::solving::{NoVerdict, Solution};
use crate::cli::files;
use crate::cli::watchdog::Watchdog;

/// With its default, ltlsynt 2.16 calls some unrealizable formulas realizable.
const SOUND_FLAG: &str = "--obligation-synthesis=no";
/// And its split into parts calls some realizable ones unrealizable, which no check would catch.
const WHOLE_FLAG: &str = "--decompose=no";

pub fn solve(
    question: &Question,
    circuits: &[Player],
    watchdog: &Watchdog,
) -> Result<Solution, NoVerdict> {
    let ask = |player, wants_circuit| {
        let job = Job::new(question, player).map_err(NoVerdict::Refused)?;
        job.run(wants_circuit, watchdog)
    };
    let solution = ask(Player::Controller, circuits.contains(&Player::Controller))?;
    if solution.winner == Player::Controller || !circuits.contains(&Player::Environment) {
        return Ok(solution);
    }
    let dual = ask(Player::Environment, true)?;
    if dual.winner != Player::Environment {
        return Err(NoVerdict::Fault("Spot finds that neither player wins".to_owned()));
    }
    Ok(dual)
}

/// The game of one player, as Spot takes it.
struct Job<'a> {
    question: &'a Question,
    player: Player,
    finite: bool,
    formula: Converted,
}

fn plain_name(signal: usize) -> String {
    format!("p{signal}")
}

impl<'a> Job<'a> {
    fn new(question: &'a Question, player: Player) -> Result<Job<'a>, Objection> {
        let mut arena = question.arena.clone();
        let plain = |arena: &mut Arena, signal| {
            let symbol = arena.symbol(&plain_name(signal));
            arena.atom(symbol, None)
        };
        let (mut roots, mut has_past) = ([question.formula], false);
        rewrite(&mut arena, &mut roots, |arena, node| {
            match node {
                Node::Atom(atom) => return Some(plain(arena, question.signal_of[&atom])),
                Node::Unary(op, _) => has_past |= op.op().is_past(),
                Node::Binary(op, ..) => has_past |= op.op().is_past(),
                Node::Constant(_) => {}
            }
            None
        });
        if has_past {
            let message = "Spot cannot read past operators; the built-in solver can";
            return Err(Objection::new(Ground::CannotConvert, message));
        }
        let [mut formula] = roots;
        if player == Player::Environment {
            if let Some(alive) = question.alive {
                let alive = plain(&mut arena, alive);
                formula = on_infinite_traces(&mut arena, formula, alive);
            }
            formula = arena.unary(Unary::Not, formula);
        }

        let finite = question.alive.is_some() && player == Player::Controller;
        let signal = |at| Signal::single(plain_name(at), Default::default());
        let mut whole = Specification {
            arena,
            inputs: (0..question.signals.len()).map(signal).collect(),
            conjuncts: vec![Conjunct {
                section: Section::Guarantee,
                formula,
                origin: Origin::default(),
            }],
            ..Specification::default()
        };
        whole.info.semantics.variant = if finite { Variant::Finite } else { Variant::Standard };
        let format = Format::named("ltl").expect("it is one of the formats");
        let options = Options { parentheses: Parentheses::All, ..Options::new(format) };
        let formula = Converted::new(whole, &options, Limits::default().output_size, &mut vec![])?;
        Ok(Job { question, player, finite, formula })
    }

    fn program(&self) -> &'static str {
        if self.finite { "ltlfsynt" } else { "ltlsynt" }
    }

    fn run(&self, wants_circuit: bool, watchdog: &Watchdog) -> Result<Solution, NoVerdict> {
        let program = self.program();
        let fault = |what: String| NoVerdict::Fault(format!("{program} {what}"));
        let names = |owner: Player| {
            let signals = self.question.signals.iter().enumerate();
            let owned = signals.filter(|(_, signal)| signal.owner == owner);
            Vec::from_iter(owned.map(|(at, _)| plain_name(at))).join(",")
        };
        let mut flags = vec![
            "--file=-".to_owned(),
            format!("--ins={}", names(self.player.opponent())),
            format!("--outs={}", names(self.player)),
            if wants_circuit { "--aiger" } else { "--realizability" }.to_owned(),
        ];
        flags.extend((self.question.first == self.player).then(|| "--semantics=Moore".to_owned()));
        if !self.finite {
            flags.extend([WHOLE_FLAG, SOUND_FLAG].map(str::to_owned));
        }
        let mut reply = self.call(&flags, watchdog)?;
        // Older versions have neither the flag nor the fault.
        if reply.stdout.is_empty() && reply.stderr.contains(SOUND_FLAG) && !self.finite {
            reply = self.call(&flags[..flags.len() - 1], watchdog)?;
        }

        let (verdict, rest) = reply.stdout.split_once('\n').unwrap_or_default();
        let winner = match (verdict.trim_end(), reply.status.code()) {
            ("REALIZABLE", Some(0)) => self.player,
            ("UNREALIZABLE", Some(0 | 1)) => self.player.opponent(),
            _ => {
                let said = reply.stderr.trim_end();
                let said = &said[..said.floor_char_boundary(1000)];
                let colon = if said.is_empty() { "" } else { ": " };
                return Err(fault(format!("gave no verdict ({}){colon}{said}", reply.status)));
            }
        };
        if !wants_circuit || winner != self.player {
            return Ok(Solution { winner, circuit: None });
        }
        let circuit = Aig::read(format!("{}\n", rest.trim_end()).as_bytes())
            .map_err(|error| fault(format!("gave a malformed circuit: {error}")))?;
        let circuit = self
            .renamed(&circuit)
            .map_err(|name| fault(format!("gave a circuit with the unknown signal `{name}`")))?;
        Ok(Solution { winner, circuit: Some(circuit) })
    }

    fn call(&self, flags: &[String], watchdog: &Watchdog) -> Result<Reply, NoVerdict> {
        let program = self.program();
        let spawn = || {
            let mut command = Command::new(program);
            command.args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
            let mut child = command.spawn()?;
            let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
            Ok((child, pipes.expect("all three are piped")))
        };
        let ((stdin, stdout), stderr) = watchdog.adopt(spawn).map_err(|error| {
            NoVerdict::Unavailable(match error.kind() {
                io::ErrorKind::NotFound => format!(
                    "{program} is not on the PATH. It comes with Spot: install that with `conda \
                     install -c conda-forge spot`, or leave out `--solver` to use the built-in one"
                ),
                _ => format!("cannot start {program}: {}", files::reason(&error)),
            })
        })?;
        let (stdout, stderr) = std::thread::scope(|scope| {
            let stdout = scope.spawn(|| read_text(stdout));
            let stderr = scope.spawn(|| read_text(stderr));
            // If it stops reading, its own words say why.
            _ = self.formula.write(&mut io::BufWriter::new(stdin));
            (stdout.join().unwrap_or_default(), stderr.join().unwrap_or_default())
        });
        let status = watchdog
            .release()
            .map_err(|error| NoVerdict::Fault(format!("{program} is lost: {error}")))?;
        Ok(Reply { status, stdout, stderr })
    }

    /// The circuit with all of the player's signals, by their own names; Spot leaves out those that
    /// the formula lacks. The error is a symbol that is none of them.
    fn renamed(&self, circuit: &Aig) -> Result<Aig, String> {
        let Question { signals, alive, .. } = self.question;
        let mut renamed = Aig::default();
        // By Spot's symbols: the literal of each input, and the place of each output.
        let (mut inputs, mut outputs) = (HashMap::new(), HashMap::new());
        for (at, signal) in signals.iter().enumerate() {
            let name = signal.name.to_string();
            if signal.owner == self.player {
                let symbol = if Some(at) == *alive { name.clone() } else { plain_name(at) };
                outputs.insert(symbol, renamed.outputs.len());
                renamed.outputs.push((name, 0));
            } else if Some(at) == *alive {
                // A counter-strategy has to win however long the trace goes on.
                inputs.insert(plain_name(at), 1);
            } else {
                inputs.insert(plain_name(at), renamed.input_literal(renamed.inputs.len()));
                renamed.inputs.push(name);
            }
        }
        let inputs = circuit.inputs.iter().map(|symbol| inputs.get(symbol).ok_or(symbol));
        let inputs: Vec<&Literal> = inputs.collect::<Result<_, _>>()?;
        let first_latch = renamed.latch_literal(0);
        let moved = |literal: Literal| match circuit.driver(literal) {
            Driver::False => literal,
            Driver::Input(index) => inputs[index] ^ (literal & 1),
            Driver::Latch(_) | Driver::Gate(_) => literal - circuit.latch_literal(0) + first_latch,
        };
        let latch = |latch: &Latch| Latch { next: moved(latch.next), ..*latch };
        renamed.latches = circuit.latches.iter().map(latch).collect();
        renamed.gates = circuit.gates.iter().map(|operands| operands.map(moved)).collect();
        for (symbol, literal) in &circuit.outputs {
            renamed.outputs[*outputs.get(symbol).ok_or(symbol)?].1 = moved(*literal);
        }
        Ok(renamed)
    }
}

struct Reply {
    status: std::process::ExitStatus,
    stdout: String,
    stderr: String,
}

fn read_text(mut pipe: impl Read) -> String {
    let mut bytes = Vec::new();
    _ = pipe.read_to_end(&mut bytes);
    String::from_utf8_lossy(&bytes).into_owned()
}

/// `alive` holds for one step or more and then never again, and the formula on those steps.
fn on_infinite_traces(arena: &mut Arena, formula: Formula, alive: Formula) -> Formula {
    let mut roots = [formula];
    relativize(arena, &mut roots, alive);
    rewrite(arena, &mut roots, |arena, node| match node {
        Node::Unary(Unary::StrongNext, operand) => Some(arena.unary(Unary::Next, operand)),
        _ => None,
    });
    let dead = arena.unary(Unary::Not, alive);
    let over = arena.unary(Unary::Globally, dead);
    let ends = arena.binary(Binary::Until, alive, over);
    arena.fold(Binary::And, [alive, ends, roots[0]])
}
