//! Groups the clauses into parts that share no output, each with the premises that bear on it.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use tlsf_ltl::formula::traversal::Memo;
use tlsf_ltl::formula::window::Windows;
use tlsf_ltl::formula::{Arena, Atom, Formula, Node};

use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::collections::sorted_set;
use crate::synthesis::clauses::Clauses;
use crate::synthesis::problem::SynthesisProblem;

/// The one bus of a part's formula.
const SIGNALS: &str = "signals";

/// A game of its own, whose signals are numbered from 0.
pub struct Part {
    /// Each subformula after its operands. With the owners of the signals, it tells parts apart
    /// that differ in more than their names.
    nodes: Vec<Node>,
    /// Its preferences, and then its formula.
    roots: Vec<Formula>,
    /// Those of the whole problem that its own stand for, in ascending order.
    pub signals: Vec<usize>,
    /// No premise is left out, so the environment wins the whole if it wins this part.
    pub is_implied: bool,
}

/// The clauses and the premises of each part.
pub fn groups(problem: &SynthesisProblem, clauses: &Clauses) -> Vec<[Vec<usize>; 2]> {
    let count = problem.signals.len();
    // Premises that share any signal form a cluster, which goes by one of its signals.
    let mut clusters = UnionFind::new(count);
    for pair in clauses.premises.iter().flat_map(|premise| premise.signals.windows(2)) {
        clusters.union(pair[0], pair[1]);
    }
    let mut members = BTreeMap::<usize, Vec<usize>>::new();
    for (at, premise) in clauses.premises.iter().enumerate() {
        let cluster = premise.signals.first().map(|&signal| clusters.find_mut(signal));
        cluster.into_iter().for_each(|cluster| members.entry(cluster).or_default().push(at));
    }
    // A cluster with an output binds all clauses that touch it, as a lone output does. The last
    // element stands for the clauses that nothing binds.
    let mut binds = vec![false; count];
    problem.signals_of(Player::Controller).for_each(|it| binds[clusters.find_mut(it)] = true);
    let (mut parts, mut anchors) = (UnionFind::new(count + 1), Vec::new());
    for clause in &clauses.owed {
        let touched = clause.signals.iter().map(|&signal| clusters.find_mut(signal));
        let binding = Vec::from_iter(touched.filter(|&cluster| binds[cluster]));
        binding.windows(2).for_each(|pair| _ = parts.union(pair[0], pair[1]));
        anchors.push(binding.first().copied().unwrap_or(count));
    }
    let mut groups = BTreeMap::<usize, (Vec<usize>, BTreeSet<usize>)>::new();
    for (at, anchor) in anchors.into_iter().enumerate() {
        let (owed, touched) = groups.entry(parts.find_mut(anchor)).or_default();
        owed.push(at);
        touched.extend(clauses.owed[at].signals.iter().map(|&signal| clusters.find_mut(signal)));
    }
    let with_premises = |(owed, touched): (_, BTreeSet<usize>)| {
        let premises = touched.iter().filter_map(|cluster| members.get(cluster)).flatten();
        [owed, sorted_set(premises.copied())]
    };
    groups.into_values().map(with_premises).collect()
}

impl Part {
    pub fn new(
        problem: &SynthesisProblem,
        clauses: &mut Clauses,
        [owed, premises]: &[Vec<usize>; 2],
        budget: &Budget,
    ) -> Result<Part, Halt> {
        let (preferences, demands) =
            owed.split_at(owed.partition_point(|&at| at < clauses.preferences));
        let (formula, is_implied) = clauses.formula(demands, premises);
        let roots = preferences.iter().map(|&at| clauses.owed[at].formula).chain([formula]);
        let owed = owed.iter().map(|&at| &clauses.owed[at]);
        let all = owed.chain(premises.iter().map(|&at| &clauses.premises[at]));
        let signals = sorted_set(all.flat_map(|it| it.signals.iter().copied()));
        let mut copy = Arena::default();
        let symbol = copy.symbol(SIGNALS);
        let mut step = |memo: &mut Memo<Formula, Formula>, formula| {
            let node = match clauses.arena.node(formula) {
                Node::Atom(atom) => {
                    let number = signals.binary_search(&problem.signal_of[&atom]);
                    Node::Atom(Atom::new(symbol, Some(number.expect("it is listed") as u32)))
                }
                Node::Unary(op, operand) => Node::Unary(op, memo.get(operand)?),
                Node::Binary(op, left, right) => {
                    Node::Binary(op, memo.get(left)?, memo.get(right)?)
                }
                constant => constant,
            };
            Some(copy.intern(node))
        };
        let mut copies = Memo::default();
        let roots = Vec::from_iter(roots.map(|root| copies.solve(root, &mut step)));
        let nodes =
            Vec::from_iter(copy.reachable(roots.clone()).into_iter().map(|it| copy.node(it)));
        budget.spend(16 + 2 * nodes.len())?;
        budget.hold(clauses.arena.count(), 4 * size_of::<Node>())?;
        Ok(Part { nodes, roots, signals, is_implied })
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Without all its premises, it would rule out moves that the controller should prefer.
    pub fn hides_moves(&self) -> bool {
        self.roots.len() > 1 && !self.is_implied
    }

    /// Equal for parts with the same game.
    pub fn shape(&self, whole: &SynthesisProblem) -> (&[Node], &[Formula], usize) {
        let is_input = |&signal: &usize| whole.signals[signal].owner == Player::Environment;
        (&self.nodes, &self.roots, self.signals.partition_point(is_input))
    }

    pub fn problem(&self, whole: &SynthesisProblem) -> SynthesisProblem {
        // The nodes get the numbers that they had, since they come in the same order.
        let mut arena = Arena::default();
        let symbol = arena.symbol(SIGNALS);
        self.nodes.iter().for_each(|&node| _ = arena.intern(node));
        let (&formula, preferences) = self.roots.split_last().expect("it has a formula");
        let numbers = (0..self.signals.len()).map(|at| (Atom::new(symbol, Some(at as u32)), at));
        SynthesisProblem {
            windows: Windows::find(&arena, formula),
            arena,
            formula,
            preferences: preferences.to_vec(),
            signals: self.signals.iter().map(|&signal| whole.signals[signal].clone()).collect(),
            signal_of: FxHashMap::from_iter(numbers),
            alive: None,
            first: whole.first,
        }
    }
}
