//! Poses a game to another solver, such as Spot's, which the caller runs.
//!
//! Signals go by the names `p0`, `p1`, ..., since Spot changes the case of some names and splits
//! others. A counter-strategy is the controller of the dual game.

use rustc_hash::FxHashMap;
use tlsf_ltl::export::{Converted, Format, Options, Parentheses};
use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};
use tlsf_ltl::objection::{Ground, Objection};
use tlsf_ltl::semantics::relativize;
use tlsf_ltl::specification::{Conjunct, Section, Signal, Specification, Variant};

use super::{Answer, Method, Task, Unsolved};
use crate::budget::Budget;
use crate::circuit::netlist::Netlist;
use crate::circuit::{ALIVE, Aig, Player};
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
        let inputs = (0..problem.signals.len()).map(signal).collect();
        let conjuncts = vec![Conjunct::added(Section::Guarantee, formula)];
        let mut whole = Specification { arena, inputs, conjuncts, ..Specification::default() };
        whole.info.semantics.variant = if finite { Variant::Finite } else { Variant::Standard };
        let format = Format::named("ltl").expect("it is one of the formats");
        let options = Options { parentheses: Parentheses::All, ..Options::new(format) };
        let formula = Converted::new(whole, &options, LONGEST_FORMULA, &mut vec![], &|_| true)?;
        Ok(PlainGame { problem, player, formula, finite, wants_circuit })
    }

    /// The names of the signals that the player reads, and of those that it writes.
    pub fn signals(&self) -> [Vec<String>; 2] {
        [self.player.opponent(), self.player]
            .map(|owner| self.problem.signals_of(owner).map(plain_name).collect())
    }

    pub fn moves_first(&self) -> bool {
        self.problem.first == self.player
    }

    /// The circuit with all of the player's signals, by their own names; a solver may leave out those that
    /// the formula lacks. The error is a symbol that is none of them.
    pub fn renamed(&self, circuit: &Aig) -> Result<Aig, String> {
        let PlainGame { problem, player, .. } = *self;
        let symbol = |at| match Some(at) == problem.alive && player == Player::Controller {
            true => ALIVE.to_owned(),
            false => plain_name(at),
        };
        let [read, written] = [player.opponent(), player].map(|owner| {
            FxHashMap::from_iter(problem.signals_of(owner).map(|at| (symbol(at), at)))
        });
        let (mut netlist, mut outputs) = (Netlist::default(), FxHashMap::default());
        let input = |symbol| Ok(netlist.signal(*read.get(symbol).ok_or(symbol)?));
        let inputs = circuit.inputs.iter().map(input).collect::<Result<Vec<_>, &String>>()?;
        for ((symbol, _), wire) in circuit.outputs.iter().zip(netlist.instantiate(circuit, &inputs))
        {
            outputs.insert(*written.get(symbol).ok_or(symbol)?, wire);
        }
        Ok(problem.circuit(player, &mut netlist, outputs, &[]))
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
    let over = arena.under([Unary::Globally, Unary::Not], alive);
    let ends = arena.binary(Binary::Until, alive, over);
    arena.fold(Binary::And, [alive, ends, roots[0]])
}
