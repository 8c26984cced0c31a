//! Finds any evidence, with a latch for each state of its nondeterministic automaton.
//!
//! The automaton runs some steps late. Subformulas with a horizon within that lag are then plain
//! propositions, so that only `U` makes states. The steps in between are judged in hindsight.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::{Binary, Formula, Node, Unary};

use super::hindsight::{Hindsight, UNBOUNDED};
use crate::budget::Halt;
use crate::circuit::netlist::Wire;
use crate::collections::depth_first;
use crate::with_stack;

/// For the memory of a gate and of the state that it leads to.
const BYTES_PER_MOVE: usize = 128;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct State {
    /// No trigger has been taken yet.
    is_idle: bool,
    /// What must hold in the coming step.
    owed: BTreeSet<Formula>,
    /// What a past operator may take to have held in the step before. The automaton guesses these,
    /// and owes what they leave open.
    granted: BTreeSet<Formula>,
}

/// The condition for each next state.
type Moves = Rc<BTreeMap<State, Wire>>;

struct LateNfa<'h, 'a> {
    hindsight: &'h mut Hindsight<'a>,
    root: Formula,
    lag: u32,
    /// It comes `lag` steps late too.
    trigger: Wire,
    guesses: &'h BTreeSet<Formula>,
    /// Those of the state that is being left.
    granted: BTreeSet<Formula>,
    expansions: FxHashMap<Formula, Moves>,
}

/// High when the steps so far first show that the formula holds in some step of the trigger, and
/// never before.
pub fn shown(hindsight: &mut Hindsight, formula: Formula, trigger: Wire) -> Result<Wire, Halt> {
    let horizon = hindsight.delay(formula).most;
    let (lag, guesses) = lag_and_guesses(hindsight, formula)?;
    let (mut found, mut trigger) = (Wire::FALSE, trigger);
    for age in 0..lag + u32::from(horizon != UNBOUNDED) {
        let held = hindsight.held(formula, age)?;
        let now = hindsight.netlist.and(trigger, held);
        found = hindsight.netlist.or(found, now);
        trigger = hindsight.netlist.stored(trigger);
    }
    if horizon != UNBOUNDED {
        return Ok(found);
    }
    let (granted, expansions) = Default::default();
    let (root, guesses) = (formula, &guesses);
    let late = LateNfa { hindsight, root, lag, trigger, guesses, granted, expansions }.run()?;
    Ok(hindsight.netlist.or(found, late))
}

/// Hindsight cannot judge a past operator above `U`. With one, there is no lag, and the automaton
/// guesses for each past operator that looks ahead.
fn lag_and_guesses(hindsight: &Hindsight, root: Formula) -> Result<(u32, BTreeSet<Formula>), Halt> {
    let horizon = |formula| hindsight.delay(formula).most;
    if horizon(root) != UNBOUNDED {
        return Ok((horizon(root), BTreeSet::new()));
    }
    let (mut lag, mut guesses) = (0, BTreeSet::new());
    let seen = depth_first([root], |formula, pending| {
        let node = hindsight.arena.node(formula);
        match node {
            Node::Unary(Unary::Previous, operand) => _ = guesses.insert(operand),
            Node::Binary(Binary::Since, ..) => _ = guesses.insert(formula),
            _ => {}
        }
        pending.extend(node.operands().filter(|&operand| horizon(operand) > 0));
        if horizon(formula) != UNBOUNDED {
            lag = lag.max(horizon(formula));
        }
    });
    hindsight.budget.spend(seen.len())?;
    let must_guess = guesses.iter().any(|&guess| horizon(guess) == UNBOUNDED);
    Ok(if must_guess { (0, guesses) } else { (lag, BTreeSet::new()) })
}

fn single(state: State, condition: Wire) -> Moves {
    Rc::new(if condition == Wire::FALSE { BTreeMap::new() } else { [(state, condition)].into() })
}

fn when(condition: Wire) -> Moves {
    single(State::default(), condition)
}

fn owing(formula: Formula) -> Moves {
    single(State { owed: [formula].into(), ..State::default() }, Wire::TRUE)
}

impl LateNfa<'_, '_> {
    fn run(mut self) -> Result<Wire, Halt> {
        let idle = State { is_idle: true, ..State::default() };
        // The latch of each state, and its next value. The automaton can always stay idle.
        let mut latches = BTreeMap::from([(idle.clone(), (Wire::TRUE, Wire::TRUE))]);
        let (mut pending, mut found) = (vec![(idle, Wire::TRUE)], Wire::FALSE);
        while let Some((state, is_live)) = pending.pop() {
            for (target, &condition) in self.moves(state)?.iter() {
                let taken = self.hindsight.netlist.and(is_live, condition);
                let accepts = self.is_paid(target)?;
                let netlist = &mut self.hindsight.netlist;
                let accepted = netlist.and(taken, accepts);
                found = netlist.or(found, accepted);
                if accepts != Wire::TRUE {
                    let (_, next) = latches.entry(target.clone()).or_insert_with(|| {
                        let latch = netlist.latch();
                        pending.push((target.clone(), latch));
                        (latch, Wire::FALSE)
                    });
                    *next = netlist.or(*next, taken);
                }
            }
        }
        for (latch, next) in latches.into_values().filter(|&(latch, _)| latch != Wire::TRUE) {
            self.hindsight.netlist.connect(latch, next);
        }
        Ok(found)
    }

    /// Whether the steps that the automaton has yet to read show all that the state owes.
    fn is_paid(&mut self, state: &State) -> Result<Wire, Halt> {
        let mut all = Wire::constant(!state.is_idle);
        for &formula in &state.owed {
            let Some(age) = self.lag.checked_sub(1) else { return Ok(Wire::FALSE) };
            let held = self.hindsight.held(formula, age)?;
            all = self.hindsight.netlist.and(all, held);
        }
        Ok(all)
    }

    fn moves(&mut self, State { is_idle, owed, granted }: State) -> Result<Moves, Halt> {
        if granted != self.granted {
            self.expansions.clear();
            self.granted = granted;
        }
        let mut moves = when(Wire::TRUE);
        if is_idle {
            let (stays, root) = (State { is_idle, ..State::default() }, self.expand(self.root)?);
            let starts = self.both(&when(self.trigger), &root)?;
            moves = self.either(single(stays, Wire::TRUE), &starts)?;
        }
        for formula in owed {
            let own = self.expand(formula)?;
            moves = self.both(&moves, &own)?;
        }
        for &guess in self.guesses {
            let (grants, own) =
                (State { granted: [guess].into(), ..State::default() }, self.expand(guess)?);
            let guessed = self.both(&single(grants, Wire::TRUE), &own)?;
            let options = self.either(when(Wire::TRUE), &guessed)?;
            moves = self.both(&moves, &options)?;
        }
        Ok(moves)
    }

    /// The ways in which the formula can hold in the step that is read.
    fn expand(&mut self, formula: Formula) -> Result<Moves, Halt> {
        if self.hindsight.delay(formula).most <= self.lag {
            return Ok(when(self.hindsight.held(formula, self.lag)?));
        } else if let Some(moves) = self.expansions.get(&formula) {
            return Ok(moves.clone());
        }
        let was_granted = |it: &Self, guess| when(Wire::constant(it.granted.contains(&guess)));
        let moves = match self.hindsight.arena.node(formula) {
            Node::Unary(Unary::Previous, operand) => was_granted(self, operand),
            Node::Unary(_, operand) => owing(operand),
            Node::Binary(op, left, right) => {
                let left = with_stack(|| self.expand(left))?;
                let right = with_stack(|| self.expand(right))?;
                let other_way = match op {
                    Binary::And | Binary::Or => left,
                    Binary::Since => self.both(&left, &was_granted(self, formula))?,
                    _ => self.both(&left, &owing(formula))?,
                };
                match op {
                    Binary::And => self.both(&other_way, &right)?,
                    _ => self.either(other_way, &right)?,
                }
            }
            _ => unreachable!("a leaf has no horizon"),
        };
        self.expansions.insert(formula, moves.clone());
        Ok(moves)
    }

    fn either(&mut self, mut moves: Moves, others: &Moves) -> Result<Moves, Halt> {
        let all = Rc::make_mut(&mut moves);
        for (state, &condition) in others.iter() {
            self.add(all, state.clone(), condition)?;
        }
        Ok(moves)
    }

    fn both(&mut self, left: &Moves, right: &Moves) -> Result<Moves, Halt> {
        let mut moves = BTreeMap::new();
        for (one, &first) in left.iter() {
            for (other, &second) in right.iter() {
                let state = State {
                    is_idle: one.is_idle || other.is_idle,
                    owed: &one.owed | &other.owed,
                    granted: &one.granted | &other.granted,
                };
                let condition = self.hindsight.netlist.and(first, second);
                self.add(&mut moves, state, condition)?;
            }
        }
        Ok(Rc::new(moves))
    }

    fn add(
        &mut self,
        moves: &mut BTreeMap<State, Wire>,
        state: State,
        condition: Wire,
    ) -> Result<(), Halt> {
        let Hindsight { netlist, budget, .. } = &mut *self.hindsight;
        budget.spend(1 + state.owed.len())?;
        budget.hold(netlist.len(), BYTES_PER_MOVE)?;
        if condition != Wire::FALSE {
            let known = moves.entry(state).or_insert(Wire::FALSE);
            *known = netlist.or(*known, condition);
        }
        Ok(())
    }
}
