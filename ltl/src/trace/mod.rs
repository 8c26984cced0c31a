//! Traces, and the plain evaluator that every trace found is checked with.

mod diagram;
mod prefix;

use std::convert::Infallible;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Arena, Atom, Binary, Formula, Node, Unary};

pub use diagram::Diagram;
pub use prefix::{Kleene, evaluate_prefix};

/// A finite trace or a lasso, of at least one step.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Trace {
    /// The signals that are high in each step.
    pub steps: Vec<FxHashSet<Atom>>,
    /// The step that follows the last one; `None` for a finite trace.
    pub loop_start: Option<usize>,
}

/// The truth of a formula in each step. On a lasso, the last `period` values repeat for ever.
struct Truth {
    values: Vec<bool>,
    period: Option<usize>,
}

impl Truth {
    /// `None` after the end of a finite trace.
    fn get(&self, step: usize) -> Option<bool> {
        self.values.get(step).copied().or_else(|| {
            let start = self.values.len() - self.period?;
            Some(self.values[start + (step - start) % self.period?])
        })
    }

    fn at(&self, step: usize) -> bool {
        self.get(step).expect("the step is within the trace")
    }

    /// Starts the loop as early as possible, so that nested past operators do not pile up steps.
    fn trimmed(mut self) -> Truth {
        while let Some(period) = self.period
            && let Some(before) = self.values.len().checked_sub(period + 1)
            && self.values[before] == self.values[before + period]
        {
            self.values.pop();
        }
        self
    }
}

impl Trace {
    /// Whether the formula holds in the first step.
    pub fn satisfies(&self, arena: &Arena, formula: Formula) -> bool {
        let Ok(holds) = self.evaluate(arena, &[formula], |_| Ok::<(), Infallible>(()));
        holds[0]
    }

    /// Whether each formula holds in the first step. `proceed` hears how many truth values were
    /// just computed, and can end the work.
    pub fn evaluate<E>(
        &self,
        arena: &Arena,
        formulas: &[Formula],
        mut proceed: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<Vec<bool>, E> {
        let mut truths = FxHashMap::default();
        let mut stack = formulas.to_vec();
        while let Some(&formula) = stack.last() {
            let mut computed = 0;
            if truths.contains_key(&formula) {
                stack.pop();
            } else {
                match self.truth(arena.node(formula), &truths) {
                    Ok(truth) => {
                        computed = truth.values.len();
                        truths.insert(formula, truth.trimmed());
                    }
                    Err(operand) => stack.push(operand),
                }
            }
            proceed(computed)?;
        }
        Ok(formulas.iter().map(|formula| truths[formula].at(0)).collect())
    }

    /// The truth of the node, or else an operand to evaluate first.
    fn truth(&self, node: Node, known: &FxHashMap<Formula, Truth>) -> Result<Truth, Formula> {
        let operand = |formula| known.get(&formula).ok_or(formula);
        Ok(match node {
            Node::Constant(value) => self.each(self.steps.len(), |_| value),
            Node::Atom(atom) => self.each(self.steps.len(), |i| self.steps[i].contains(&atom)),
            Node::Unary(op, a) => self.unary(op, operand(a)?),
            Node::Binary(op, a, b) => self.binary(op, operand(a)?, operand(b)?),
        })
    }

    fn period(&self) -> Option<usize> {
        self.loop_start.map(|start| self.steps.len() - start)
    }

    fn unary(&self, op: Unary, a: &Truth) -> Truth {
        let length = a.values.len();
        match op {
            Unary::Not => self.each(length, |i| !a.at(i)),
            Unary::Next => self.each(length, |i| a.get(i + 1).unwrap_or(true)),
            Unary::StrongNext => self.each(length, |i| a.get(i + 1).unwrap_or(false)),
            Unary::Finally => self.future(length, false, |i, later| a.at(i) || later),
            Unary::Globally => self.future(length, true, |i, later| a.at(i) && later),
            Unary::Previous => {
                self.each(length + usize::from(a.period.is_some()), |i| i > 0 && a.at(i - 1))
            }
            Unary::Once => self.past(length, false, |i, earlier| a.at(i) || earlier),
            Unary::Historically => self.past(length, true, |i, earlier| a.at(i) && earlier),
        }
    }

    fn binary(&self, op: Binary, a: &Truth, b: &Truth) -> Truth {
        let length = a.values.len().max(b.values.len());
        let until = |i, other| b.at(i) || (a.at(i) && other);
        let release = |i, other| b.at(i) && (a.at(i) || other);
        match op {
            Binary::And => self.each(length, |i| a.at(i) && b.at(i)),
            Binary::Or => self.each(length, |i| a.at(i) || b.at(i)),
            Binary::Implies => self.each(length, |i| !a.at(i) || b.at(i)),
            Binary::Equivalent => self.each(length, |i| a.at(i) == b.at(i)),
            Binary::Until => self.future(length, false, until),
            Binary::WeakUntil => self.future(length, true, until),
            Binary::Release => self.future(length, true, release),
            Binary::Since => self.past(length, false, until),
            Binary::Triggered => self.past(length, true, release),
        }
    }

    fn each(&self, length: usize, value: impl FnMut(usize) -> bool) -> Truth {
        Truth { values: (0..length).map(value).collect(), period: self.period() }
    }

    /// Unfolds `rule` backwards, from `at_end` beyond the last step. One extra turn of the loop
    /// settles the value at its start.
    fn future(&self, length: usize, at_end: bool, rule: impl Fn(usize, bool) -> bool) -> Truth {
        let mut values = vec![at_end; length + self.period().unwrap_or(0) + 1];
        for step in (0..values.len() - 1).rev() {
            values[step] = rule(step, values[step + 1]);
        }
        values.truncate(length);
        Truth { values, period: self.period() }
    }

    /// Unfolds `rule` forwards, from `before` the first step. The values repeat from the second
    /// turn of the loop on.
    fn past(&self, length: usize, before: bool, rule: impl Fn(usize, bool) -> bool) -> Truth {
        let mut value = before;
        self.each(length + self.period().unwrap_or(0), |step| {
            value = rule(step, value);
            value
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Dialect, Random, atoms};

    /// The textbook definitions, with quantifiers over steps.
    fn holds(trace: &Trace, arena: &Arena, formula: Formula, i: usize) -> bool {
        let length = trace.steps.len();
        // Far enough for every subformula of these tests to have repeated itself.
        let end = trace.period().map_or(length, |period| i.max(4 * length) + period + 1);
        let at = |formula, i| holds(trace, arena, formula, i);
        let until = |a, b| (i..end).any(|j| at(b, j) && (i..j).all(|k| at(a, k)));
        match arena.node(formula) {
            Node::Constant(value) => value,
            Node::Atom(atom) => {
                let start = trace.loop_start.unwrap_or(0);
                let step = if i < start { i } else { start + (i - start) % (length - start) };
                trace.steps[step].contains(&atom)
            }
            Node::Unary(op, a) => match op {
                Unary::Not => !at(a, i),
                Unary::Next => i + 1 == end || at(a, i + 1),
                Unary::StrongNext => i + 1 < end && at(a, i + 1),
                Unary::Finally => (i..end).any(|j| at(a, j)),
                Unary::Globally => (i..end).all(|j| at(a, j)),
                Unary::Previous => i > 0 && at(a, i - 1),
                Unary::Once => (0..=i).any(|j| at(a, j)),
                Unary::Historically => (0..=i).all(|j| at(a, j)),
            },
            Node::Binary(op, a, b) => match op {
                Binary::And => at(a, i) && at(b, i),
                Binary::Or => at(a, i) || at(b, i),
                Binary::Implies => !at(a, i) || at(b, i),
                Binary::Equivalent => at(a, i) == at(b, i),
                Binary::Until => until(a, b),
                Binary::WeakUntil => until(a, b) || (i..end).all(|j| at(a, j)),
                Binary::Release => (i..end).all(|j| at(b, j) || (i..j).any(|k| at(a, k))),
                Binary::Since => (0..=i).any(|j| at(b, j) && (j + 1..=i).all(|k| at(a, k))),
                Binary::Triggered => (0..=i).all(|j| at(b, j) || (j + 1..=i).any(|k| at(a, k))),
            },
        }
    }

    #[test]
    fn agrees_with_the_definitions() {
        let mut arena = Arena::default();
        let atoms = atoms(&mut arena, &["a", "b"]);
        for seed in 0..20_000 {
            let mut random = Random::new(seed);
            let dialect = Dialect { finite: seed % 2 == 0, past: true };
            let formula = random.formula(&mut arena, &atoms, dialect, 4);
            let trace = random.trace(&atoms, dialect);
            let expected = holds(&trace, &arena, formula, 0);
            assert_eq!(trace.satisfies(&arena, formula), expected, "seed {seed}");
        }
    }
}
