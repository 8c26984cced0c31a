//! The next values of the control latches, as rules: a latch is low after a step that keeps its rules.

use rustc_hash::FxHashMap;

use super::product::Product;
use crate::budget::Halt;
use crate::engines::bdd::{Bdd, Bdds, Variable};
use crate::synthesis::problem::SynthesisProblem;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Turn {
    First,
    Second,
}

/// When in a step each signal is set.
pub struct Turns(FxHashMap<Variable, Turn>);

impl Turns {
    /// `variables` are those of the problem's signals.
    pub fn new(problem: &SynthesisProblem, variables: &[Option<Variable>]) -> Turns {
        let turn = |owner| if owner == problem.first { Turn::First } else { Turn::Second };
        let owned = variables.iter().zip(&problem.signals);
        Turns(owned.filter_map(|(&it, signal)| Some((it?, turn(signal.owner)))).collect())
    }

    /// `None` for a latch.
    pub fn of(&self, variable: Variable) -> Option<Turn> {
        self.0.get(&variable).copied()
    }

    /// The signals that the function depends on.
    pub fn read_by(&self, function: &Bdd) -> Vec<Variable> {
        let mut support = function.support();
        support.retain(|it| self.0.contains_key(it));
        support
    }
}

/// Each control latch has one for the first turn, and may have one for the second.
#[derive(Clone)]
pub struct Rule {
    pub latch: Variable,
    /// The turn after which it is known whether the rule is kept.
    pub turn: Turn,
    /// Whether the latch has no later rule.
    pub is_last: bool,
    pub factors: Vec<Bdd>,
}

impl Rule {
    pub fn all_of(latch: Variable, factors: Vec<Bdd>, turns: &Turns) -> Vec<Rule> {
        let is_late = |it: &Bdd| it.support().iter().any(|&it| turns.of(it) == Some(Turn::Second));
        let (late, early): (Vec<_>, Vec<_>) = factors.into_iter().partition(is_late);
        let is_last = late.is_empty();
        let mut rules = vec![Rule { latch, turn: Turn::First, is_last, factors: early }];
        if !is_last {
            rules.push(Rule { latch, turn: Turn::Second, is_last: true, factors: late });
        }
        rules
    }
}

/// The conjunction of each rule's factors.
pub fn products(
    bdds: &Bdds,
    rules: &[Rule],
    turns: &Turns,
    cluster_nodes: usize,
) -> Result<Vec<Product>, Halt> {
    let product = |rule: &Rule| {
        let is_quantified = |it| turns.of(it) == Some(rule.turn);
        Product::clustered(bdds, rule.factors.clone(), is_quantified, cluster_nodes)
    };
    rules.iter().map(product).collect()
}
