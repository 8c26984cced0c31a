//! Poses a game to another solver, such as Spot's, which the caller runs.
//!
//! Signals go by the names `p0`, `p1`, ..., since Spot changes the case of some names and splits
//! others. A counter-strategy is the controller of the dual game.

use std::collections::HashMap;

use tlsf_ltl::export::{Converted, Format, Options, Parentheses};
use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};
use tlsf_ltl::objection::{Ground, Objection};
use tlsf_ltl::semantics::relativize;
use tlsf_ltl::specification::{Conjunct, Origin, Section, Signal, Specification, Variant};

use super::{Answer, Method, Task, Unsolved};
use crate::budget::Budget;
use crate::circuit::{Aig, Driver, Latch, Literal, Player};
use crate::synthesis::problem::SynthesisProblem;

/// In bytes. No solver reads a longer one in reasonable time.
const LONGEST_FORMULA: u64 = 1 << 30;

pub struct OutsideSolver(pub fn(&PlainGame) -> Result<PlainAnswer, Unsolved>);

/// Whether one player can make a formula hold.
pub struct PlainGame<'a> {
    problem: &'a SynthesisProblem,
    player: Player,
    pub formula: Converted,
    pub finite: bool,
    pub wants_circuit: bool,
}

pub enum PlainAnswer {
    Realizable(Option<Aig>),
    Unrealizable,
}

impl Method for OutsideSolver {
    fn name(&self) -> &'static str {
        "outside"
    }

    fn applies(&self, task: &Task) -> bool {
        task.problem.preferences.is_empty()
    }

    fn solve(&self, task: &Task, _: &Budget) -> Result<Answer, Unsolved> {
        for winner in Player::BOTH {
            let wants_circuit = task.circuits.contains(&winner);
            if winner == Player::Environment && !wants_circuit {
                return Ok(Answer { winner, circuit: None });
            }
            let game = PlainGame::new(task.problem, winner, wants_circuit)?;
            if let PlainAnswer::Realizable(circuit) = self.0(&game)? {
                return Ok(Answer { winner, circuit });
            }
            (task.on_verdict)(Player::Environment);
        }
        Err(Unsolved::Fault("Spot finds that neither player wins".to_owned()))
    }
}

fn plain_name(signal: usize) -> String {
    format!("p{signal}")
}

impl<'a> PlainGame<'a> {
    fn new(
        problem: &'a SynthesisProblem,
        player: Player,
        wants_circuit: bool,
    ) -> Result<Self, Objection> {
        let mut arena = problem.arena.clone();
        let plain = |arena: &mut Arena, signal| {
            let symbol = arena.symbol(&plain_name(signal));
            arena.atom(symbol, None)
        };
        let (mut roots, mut has_past) = ([problem.formula], false);
        rewrite(&mut arena, &mut roots, |arena, node| {
            match node {
                Node::Atom(atom) => return Some(plain(arena, problem.signal_of[&atom])),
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
            if let Some(alive) = problem.alive {
                let alive = plain(&mut arena, alive);
                formula = on_infinite_traces(&mut arena, formula, alive);
            }
            formula = arena.unary(Unary::Not, formula);
        }

        let finite = problem.alive.is_some() && player == Player::Controller;
        let signal = |at| Signal::single(plain_name(at), Default::default());
        let mut whole = Specification {
            arena,
            inputs: (0..problem.signals.len()).map(signal).collect(),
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
        let formula = Converted::new(whole, &options, LONGEST_FORMULA, &mut vec![], &|_| true)?;
        Ok(PlainGame { problem, player, formula, finite, wants_circuit })
    }

    /// The names of the signals that the player reads, and of those that it writes.
    pub fn signals(&self) -> [Vec<String>; 2] {
        [self.player.opponent(), self.player].map(|owner| {
            let signals = self.problem.signals.iter().enumerate();
            signals
                .filter(|(_, signal)| signal.owner == owner)
                .map(|(at, _)| plain_name(at))
                .collect()
        })
    }

    pub fn moves_first(&self) -> bool {
        self.problem.first == self.player
    }

    /// The circuit with all of the player's signals, by their own names; a solver may leave out those that
    /// the formula lacks. The error is a symbol that is none of them.
    pub fn renamed(&self, circuit: &Aig) -> Result<Aig, String> {
        let SynthesisProblem { signals, alive, .. } = self.problem;
        let mut renamed = Aig::default();
        // By plain names: the literal of each input, and the place of each output.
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
