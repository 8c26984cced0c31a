//! Lets the environment play against few of the guarantees: it wins the whole if it wins a part. It
//! can only find a specification unrealizable.
//!
//! A parameterised specification repeats a few patterns over many signals, and a fault mostly shows
//! in their first instances.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use tlsf_ltl::formula::traversal::operands;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};

use super::backward::Backward;
use super::{Answer, Method, Task, Unsolved};
use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::synthesis::problem::SynthesisProblem;
use crate::synthesis::tuning::Tuning;

/// Assumptions nest no deeper than this in the formula of a specification.
const DEEPEST: usize = 8;

pub struct Refutation;

impl Method for Refutation {
    fn name(&self) -> &'static str {
        "refutation"
    }

    fn solve(&self, task: &Task, budget: &Budget) -> Result<Answer, Unsolved> {
        let (patterns, mut instances) = (patterns(task.problem, budget)?, 1);
        while let Some(problem) = &weakening(task.problem, &patterns, instances, budget)? {
            let solve = |task: &Task| Backward(Tuning::USUAL).solve(task, budget);
            if let Some(answer) = task.won_by(Player::Environment, problem, solve)? {
                return Ok(answer);
            }
            instances *= 2;
        }
        Err(Halt::GaveUp.into())
    }
}

struct Selection<'s> {
    patterns: &'s [Option<u64>],
    arena: &'s mut Arena,
    instances: usize,
    seen: FxHashMap<u64, usize>,
    budget: &'s Budget<'s>,
}

/// For each formula with a temporal operator: a hash of it without its signals.
fn patterns(problem: &SynthesisProblem, budget: &Budget) -> Result<Vec<Option<u64>>, Halt> {
    let arena = &problem.arena;
    let (mut hashes, mut patterns) = (vec![0; arena.count()], vec![None; arena.count()]);
    for formula in arena.reachable([problem.formula]) {
        budget.spend(1)?;
        let (operator, is_temporal, operands) = match arena.node(formula) {
            Node::Constant(_) | Node::Atom(_) => continue,
            Node::Unary(op, a) => (op as usize, op != Unary::Not, [a, Formula::TRUE]),
            Node::Binary(op, a, b) => (16 + op as usize, op > Binary::Equivalent, [a, b]),
        };
        let hash = FxBuildHasher.hash_one((operator, operands.map(|it| hashes[it.index()])));
        hashes[formula.index()] = hash;
        if is_temporal || operands.iter().any(|it| patterns[it.index()].is_some()) {
            patterns[formula.index()] = Some(hash);
        }
    }
    Ok(patterns)
}

/// With so many instances of each pattern, and all invariants that are about one step. `None`
/// if that is most of the whole.
fn weakening(
    whole: &SynthesisProblem,
    patterns: &[Option<u64>],
    instances: usize,
    budget: &Budget,
) -> Result<Option<SynthesisProblem>, Halt> {
    let mut problem = whole.clone();
    budget.spend(problem.arena.count() / 8)?;
    let (arena, seen) = (&mut problem.arena, FxHashMap::default());
    let mut selection = Selection { patterns, arena, instances, seen, budget };
    problem.formula = selection.weakened(problem.formula, 0)?;
    let counts = selection.seen.values();
    let kept: usize = counts.clone().map(|&count| count.min(instances)).sum();
    Ok(if 2 * kept < counts.sum() { Some(problem) } else { None })
}

impl Selection<'_> {
    fn weakened(&mut self, formula: Formula, depth: usize) -> Result<Formula, Halt> {
        self.budget.spend(4)?;
        let Some(pattern) = self.patterns[formula.index()] else { return Ok(formula) };
        Ok(match self.arena.node(formula) {
            _ if depth == DEEPEST => formula,
            Node::Binary(Binary::And, ..) => {
                let parts = operands(self.arena, Binary::And, formula).into_iter();
                let parts = parts.map(|part| self.weakened(part, depth + 1));
                let parts = parts.collect::<Result<Vec<_>, _>>()?;
                self.arena.fold(Binary::And, parts.into_iter().filter(|&it| it != Formula::TRUE))
            }
            Node::Binary(Binary::Implies, assumed, owed) if self.is_list(owed) => {
                let owed = self.weakened(owed, depth + 1)?;
                self.arena.binary(Binary::Implies, assumed, owed)
            }
            Node::Unary(Unary::Globally, invariant) if self.is_list(invariant) => {
                let invariant = self.weakened(invariant, depth + 1)?;
                self.arena.unary(Unary::Globally, invariant)
            }
            _ => {
                let count = self.seen.entry(pattern).or_default();
                *count += 1;
                if *count <= self.instances { formula } else { Formula::TRUE }
            }
        })
    }

    fn is_list(&self, mut formula: Formula) -> bool {
        for _ in 0..DEEPEST {
            match self.arena.node(formula) {
                Node::Binary(Binary::And, ..) => return true,
                Node::Binary(Binary::Implies, _, inner) | Node::Unary(Unary::Globally, inner) => {
                    formula = inner
                }
                _ => break,
            }
        }
        false
    }
}
