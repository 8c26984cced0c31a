//! Judges a play by the conjuncts of its specification, as converted for the target.

use std::collections::BTreeMap;
use std::convert::Infallible;

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Symbol, Unary};
use tlsf_ltl::objection::Objection;
use tlsf_ltl::semantics::target_formula;
use tlsf_ltl::specification::{Signal, Specification};
use tlsf_ltl::trace::{Kleene, Trace, evaluate_prefix};

use super::{Move, Outlook};
use crate::circuit::Player;
use crate::verification::Violation;
use crate::verification::blame::PartClaims;

pub struct Referee {
    pub specification: Specification,
    /// The specification's, and more.
    pub arena: Arena,
    /// What each conjunct says about a whole trace, and last the specification's one formula.
    claims: Vec<Formula>,
    input_symbols: Vec<Symbol>,
    output_symbols: Vec<Symbol>,
}

/// The conjuncts that the steps so far have broken, by their position, and how often.
pub type Failures = BTreeMap<usize, usize>;

impl Referee {
    pub fn new(mut specification: Specification) -> Result<Referee, Objection> {
        let (whole, _) = target_formula(&mut specification)?;
        let mut arena = specification.arena.clone();
        let mut claims = PartClaims::of(&specification, &mut arena).formulas;
        claims.push(whole);
        let [input_symbols, output_symbols] = [&specification.inputs, &specification.outputs]
            .map(|signals| signals.iter().map(|signal| arena.symbol(&signal.name)).collect());
        Ok(Referee { specification, arena, claims, input_symbols, output_symbols })
    }

    pub fn signals(&self, player: Player) -> &[Signal] {
        match player {
            Player::Environment => &self.specification.inputs,
            // The internal outputs come last.
            Player::Controller => {
                &self.specification.outputs[..self.specification.declared_outputs().count()]
            }
        }
    }

    /// The bits of each of the player's signals.
    fn atoms(&self, player: Player) -> impl Iterator<Item = impl Iterator<Item = Atom>> {
        let symbols =
            if player == Player::Environment { &self.input_symbols } else { &self.output_symbols };
        let signals = self.signals(player).iter().zip(symbols);
        signals.map(|(signal, &symbol)| signal.bits().map(move |bit| Atom::new(symbol, bit)))
    }

    pub fn move_of(&self, player: Player, high: &FxHashSet<Atom>) -> Move {
        let bits = self.atoms(player).map(|atoms| atoms.map(|atom| high.contains(&atom)).collect());
        Move { bits: bits.collect() }
    }

    pub fn high_signals(&self, player: Player, chosen: &Move) -> FxHashSet<Atom> {
        let bits = self.atoms(player).zip(&chosen.bits).flat_map(|(atoms, bits)| atoms.zip(bits));
        bits.filter(|(_, is_high)| **is_high).map(|(atom, _)| atom).collect()
    }

    /// There is a step at least.
    pub fn failures(&self, steps: &[FxHashSet<Atom>]) -> Failures {
        let claims = &self.claims[..self.claims.len() - 1];
        let values = evaluate_prefix(&self.arena, claims, steps);
        let mut failures = Failures::new();
        for (at, (claim, conjunct)) in claims.iter().zip(&self.specification.conjuncts).enumerate()
        {
            if values[claim][0] != Kleene::False {
                continue;
            }
            // An invariant can fail in many steps. A strict one lasts until REQUIRE fails.
            let count = match self.arena.node(*claim) {
                Node::Unary(Unary::Globally, body) => false_steps(&values[&body]),
                Node::Binary(Binary::WeakUntil, body, _) if body == conjunct.formula => {
                    false_steps(&values[&body])
                }
                _ => 1,
            };
            failures.insert(at, count);
        }
        failures
    }

    /// What the last step has broken.
    pub fn broken(&self, before: Option<&Failures>, now: &Failures) -> Vec<Violation> {
        let is_new = |&(at, count): &_| before.and_then(|before| before.get(at)) < Some(count);
        self.violations(now.iter().filter(is_new).map(|(&at, _)| at))
    }

    /// The winner and the unmet conjuncts, if the steps from `start` on repeat for ever.
    pub fn repeating(
        &self,
        steps: &[FxHashSet<Atom>],
        start: usize,
        failures: &Failures,
    ) -> (Player, Vec<Violation>) {
        if self.specification.is_finite() {
            return (Player::Environment, self.judge(steps, None, failures).1);
        }
        self.judge(steps, Some(start), failures)
    }

    pub fn ending(&self, steps: &[FxHashSet<Atom>], failures: &Failures) -> Outlook {
        let (winner, unmet) = match steps {
            [] => (Player::Environment, Vec::new()),
            _ => self.judge(steps, None, failures),
        };
        Outlook::Ended { winner, unmet }
    }

    fn judge(
        &self,
        steps: &[FxHashSet<Atom>],
        loop_start: Option<usize>,
        failures: &Failures,
    ) -> (Player, Vec<Violation>) {
        let trace = Trace { steps: steps.to_vec(), loop_start };
        let Ok(mut holds) = trace.evaluate(&self.arena, &self.claims, |_| Ok::<_, Infallible>(()));
        let winner =
            if holds.pop() == Some(true) { Player::Controller } else { Player::Environment };
        let unmet = (0..holds.len()).filter(|&at| !holds[at] && !failures.contains_key(&at));
        (winner, self.violations(unmet))
    }

    fn violations(&self, positions: impl Iterator<Item = usize>) -> Vec<Violation> {
        Violation::of(&self.specification, &Vec::from_iter(positions))
    }
}

fn false_steps(values: &[Kleene]) -> usize {
    values.iter().filter(|&&value| value == Kleene::False).count()
}
