//! Shows with a SAT solver that the environment wins a finite game, without building the game. It
//! finds no other verdict, and no circuit.
//!
//! This is incremental induction for games (Morgenstern, Gesell and Schneider, 2013). Level `k` has
//! cubes of states from which the environment keeps the controller from its goal for `k` steps.
//! They are learnt only for states that a play reaches. Once two levels are equal, it does so for
//! ever. That each move has an answer is shown by expansion: the step is copied for each answer
//! that has been needed (Janota and Marques-Silva, 2011).

mod step;

use super::{Answer, Method, Task, Unsolved};
use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::engines::sat::{Lit, Sat};
use crate::synthesis::monitors::Monitors;
use crate::synthesis::tuning::Tuning;
use step::{Encoding, Step, Successor, Value, literals};

type Cube = Vec<Value>;

pub struct Induction;

impl Method for Induction {
    fn name(&self) -> &'static str {
        "induction"
    }

    fn applies(&self, task: &Task) -> bool {
        task.problem.alive.is_some()
    }

    fn solve(&self, task: &Task, budget: &Budget) -> Result<Answer, Unsolved> {
        let Monitors { netlist, objective, .. } =
            Monitors::new(task.problem, None, Tuning::USUAL, budget)?;
        let [colour] = objective.colours[..] else { return Err(Halt::GaveUp.into()) };
        let goal = match [true, false].map(|is_seen| objective.is_met(&[is_seen])) {
            [true, false] => colour,
            [false, true] => !colour,
            _ => return Err(Halt::GaveUp.into()),
        };
        let step = Step::new(task.problem, &netlist, goal);
        Search::new(&step, budget)?.keep_from_goal()?;
        (task.on_verdict)(Player::Environment);
        if task.circuits.contains(&Player::Environment) {
            return Err(Halt::GaveUp.into());
        }
        Ok(Answer { winner: Player::Environment, circuit: None })
    }
}

struct Level {
    /// Makes the attacker avoid these cubes.
    switch: Lit,
    /// Each with a literal that makes the defender enter it.
    cubes: Vec<(Cube, Lit)>,
}

struct Search<'a> {
    step: &'a Step,
    /// Looks for a move against which none of the known answers is safe.
    attacker: Encoding<'a>,
    known_answers: Vec<Successor>,
    /// Looks for an answer. It knows the states from which the controller reaches its goal.
    defender: Encoding<'a>,
    answer: Vec<Lit>,
    answered: Successor,
    /// A cube counts for the levels below its own too. Level 0 has all states.
    levels: Vec<Level>,
}

enum Coverage {
    /// Each move has a safe answer, in all states of this part of the cube.
    Safe(Cube),
    /// This move has none, in some state of the cube.
    Open(Cube),
}

impl<'a> Search<'a> {
    fn new(step: &'a Step, budget: &'a Budget<'a>) -> Result<Search<'a>, Halt> {
        let mut defender = step.encoding(budget);
        let sat = &mut defender.gates.sat;
        let answer = Vec::from_iter((0..step.answer_bits()).map(|_| sat.reluctant_variable()));
        let answered = step.successor(&mut defender, &answer)?;
        let (attacker, known_answers, levels) = (step.encoding(budget), Vec::new(), Vec::new());
        let mut search =
            Search { step, attacker, known_answers, defender, answer, answered, levels };
        search.add_level();
        search.add_level();
        search.learn(Cube::new(), 0);
        Ok(search)
    }

    /// Gives up if the controller can reach its goal.
    fn keep_from_goal(&mut self) -> Result<(), Halt> {
        let start = Vec::from_iter((0..self.step.latches).map(|latch| (latch, false)));
        loop {
            let (depth, defender) = (self.levels.len() - 1, &mut self.defender);
            if !defender.gates.sat.solve(&Vec::from_iter(literals(&defender.state, &start)))? {
                return Err(Halt::GaveUp);
            }
            let first = values(&defender.gates.sat, &defender.state);
            if !self.secure(first, depth)? {
                continue;
            }
            tracing::debug!(depth, answers = self.known_answers.len(), "the start is safe");
            self.add_level();
            for level in 1..=depth {
                for (cube, _) in self.levels[level].cubes.clone() {
                    if let Coverage::Safe(wider) = self.cover(&cube, level + 1)? {
                        self.learn(wider, level + 1);
                    }
                }
                if self.levels[level].cubes.is_empty() {
                    return Ok(());
                }
            }
        }
    }

    /// Whether the state is safe for so many steps. If not, the defender avoids it from now on.
    fn secure(&mut self, state: Cube, depth: usize) -> Result<bool, Halt> {
        let (mut play, mut is_safe) = (vec![state], false);
        while let Some(state) = play.last() {
            let level = depth + 1 - play.len();
            is_safe = match self.cover(state, level)? {
                Coverage::Safe(cube) => {
                    let cube = self.widened(cube, level)?;
                    self.learn(cube, level);
                    true
                }
                Coverage::Open(moved) if self.can_answer(state, &moved, 0)? => {
                    play.push(values(&self.defender.gates.sat, &self.answered.state));
                    continue;
                }
                Coverage::Open(moved) => {
                    self.give_away(state.clone(), &moved)?;
                    false
                }
            };
            play.pop();
        }
        Ok(is_safe)
    }

    /// Adds answers until each move from the cube has one that is safe on the level below.
    fn cover(&mut self, cube: &[Value], level: usize) -> Result<Coverage, Halt> {
        loop {
            let Encoding { gates, state, moves } = &mut self.attacker;
            let switches = self.levels[level - 1..].iter().map(|it| it.switch);
            if !gates.sat.solve(&Vec::from_iter(switches.chain(literals(state, cube))))? {
                return Ok(Coverage::Safe(needed(&gates.sat, state, cube)));
            }
            let (state, moved) = (values(&gates.sat, state), values(&gates.sat, moves));
            let highest = self.levels.iter().rposition(|it| !it.cubes.is_empty()).unwrap_or(0);
            let has_lasting_answer =
                highest >= level && self.can_answer(&state, &moved, highest)?;
            if !has_lasting_answer && !self.can_answer(&state, &moved, level - 1)? {
                return Ok(Coverage::Open(moved));
            }
            self.keep_answer()?;
        }
    }

    /// Whether an answer leads to a state of the level that is not known to be lost.
    fn can_answer(&mut self, state: &[Value], moved: &[Value], level: usize) -> Result<bool, Halt> {
        let Encoding { gates, state: variables, moves } = &mut self.defender;
        let mut assumptions = vec![!self.answered.is_goal];
        if level > 0 {
            let cubes = self.levels[level..].iter().flat_map(|it| &it.cubes);
            assumptions.push(!gates.all(cubes.map(|&(_, is_entered)| !is_entered).collect()));
        }
        assumptions.extend(literals(moves, moved).chain(literals(variables, state)));
        gates.sat.solve(&assumptions)
    }

    /// Takes the answer that the defender has just found.
    fn keep_answer(&mut self) -> Result<(), Halt> {
        let (found, truth) = (&self.defender.gates.sat, self.attacker.gates.sat.truth);
        let answer = Vec::from_iter(self.answer.iter().map(|&it| truth ^ !found.is_true(it)));
        let successor = self.step.successor(&mut self.attacker, &answer)?;
        for Level { switch, cubes } in &self.levels {
            for (cube, _) in cubes {
                avoid(&mut self.attacker.gates.sat, *switch, &successor, cube);
            }
        }
        self.known_answers.push(successor);
        Ok(())
    }

    /// The flags are dropped last: they never fall, so a cube of them tends to be safe for ever.
    fn widened(&mut self, mut cube: Cube, level: usize) -> Result<Cube, Halt> {
        for value in cube.clone().into_iter().rev() {
            let rest = Vec::from_iter(cube.iter().copied().filter(|&it| it != value));
            if rest.len() < cube.len()
                && let Coverage::Safe(wider) = self.cover(&rest, level)?
            {
                cube = wider;
            }
        }
        Ok(cube)
    }

    fn learn(&mut self, cube: Cube, level: usize) {
        let includes = |other: &Cube| cube.iter().all(|it| other.binary_search(it).is_ok());
        self.levels[..=level]
            .iter_mut()
            .skip(1)
            .for_each(|it| it.cubes.retain(|it| !includes(&it.0)));
        let Level { switch, cubes } = &mut self.levels[level];
        for successor in &self.known_answers {
            avoid(&mut self.attacker.gates.sat, *switch, successor, &cube);
        }
        let is_entered = self.defender.gates.all(literals(&self.answered.state, &cube).collect());
        cubes.push((cube, is_entered));
    }

    /// The defender has just found no answer to the move.
    fn give_away(&mut self, state: Cube, moved: &[Value]) -> Result<(), Halt> {
        let mut lost = needed(&self.defender.gates.sat, &self.defender.state, &state);
        for value in lost.clone().into_iter().rev() {
            let rest = Vec::from_iter(lost.iter().copied().filter(|&it| it != value));
            if rest.len() < lost.len() && !self.can_answer(&rest, moved, 0)? {
                lost = needed(&self.defender.gates.sat, &self.defender.state, &rest);
            }
        }
        for variables in [&self.defender.state, &self.answered.state] {
            self.defender.gates.sat.clause(literals(variables, &lost).map(|it| !it));
        }
        Ok(())
    }

    fn add_level(&mut self) {
        self.levels.push(Level { switch: self.attacker.gates.sat.switch(), cubes: Vec::new() });
    }
}

fn avoid(attacker: &mut Sat, switch: Lit, successor: &Successor, cube: &[Value]) {
    let outside = literals(&successor.state, cube).map(|it| !it);
    attacker.clause([!switch, successor.is_goal].into_iter().chain(outside));
}

fn values(model: &Sat, variables: &[Lit]) -> Cube {
    variables.iter().map(|&it| model.is_true(it)).enumerate().collect()
}

fn needed(refutation: &Sat, variables: &[Lit], cube: &[Value]) -> Cube {
    cube.iter().copied().filter(|&(at, _)| refutation.needed(variables[at])).collect()
}
