//! Finds windows such as `G[a:b] p` and `O[a:b] p` in the shape of a formula, where they are chains
//! of `X` or `Y`.

use rustc_hash::FxHashMap;

use super::{Arena, Binary, Formula, Node, Unary};

/// From this many steps on, a binary counter is smaller than a latch for each step by enough to
/// make up for its logic.
pub const LONG: u32 = 8;

/// The conjunction or disjunction of the operand under `first` to `last` copies of `step`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Window {
    pub is_universal: bool,
    /// `X`, `X[!]` or `Y`.
    pub step: Unary,
    pub first: u32,
    pub last: u32,
    pub operand: Formula,
}

#[derive(Debug, Clone, Default)]
pub struct Windows {
    /// Chains of one step operator, as windows of one step.
    delays: FxHashMap<Formula, Window>,
    junctions: FxHashMap<Formula, Window>,
}

impl Windows {
    pub fn find(arena: &Arena, root: Formula) -> Windows {
        Windows::find_in_all(arena, [root])
    }

    pub fn find_in_all(arena: &Arena, roots: impl IntoIterator<Item = Formula>) -> Windows {
        let mut windows = Windows::default();
        for formula in arena.reachable(roots) {
            match arena.node(formula) {
                Node::Unary(
                    step @ (Unary::Next | Unary::StrongNext | Unary::Previous),
                    operand,
                ) => {
                    let inner = windows.delays.get(&operand).filter(|inner| inner.step == step);
                    let inner = inner.copied().unwrap_or(Window::now(step, operand));
                    windows.delays.insert(formula, inner.shifted(1));
                }
                Node::Binary(op @ (Binary::And | Binary::Or), left, right) => {
                    let joined = windows.joined(op == Binary::And, left, right);
                    let joined = joined.or_else(|| windows.joined(op == Binary::And, right, left));
                    windows.junctions.extend(joined.map(|window| (formula, window)));
                }
                _ => {}
            }
        }
        windows
    }

    /// The formula as a window, if that reaches [`LONG`] steps or further.
    pub fn long(&self, formula: Formula) -> Option<Window> {
        self.widest(formula, |_| true).filter(|window| window.last >= LONG)
    }

    pub fn all_long(&self) -> impl Iterator<Item = Window> {
        self.delays.keys().chain(self.junctions.keys()).filter_map(|&formula| self.long(formula))
    }

    fn widest(&self, formula: Formula, fits: impl Fn(&Window) -> bool) -> Option<Window> {
        let Some(&delay) = self.delays.get(&formula) else {
            return self.junctions.get(&formula).copied().filter(fits);
        };
        let inner =
            self.junctions.get(&delay.operand).filter(|it| it.step == delay.step && fits(it));
        Some(inner.map_or(delay, |inner| inner.shifted(delay.first)))
    }

    fn joined(&self, is_universal: bool, one: Formula, other: Formula) -> Option<Window> {
        let view = |formula| self.widest(formula, |it| it.is_universal == is_universal);
        let other = view(other)?;
        let touches = |it: &Window| {
            (it.step, it.operand) == (other.step, other.operand)
                && it.first <= other.last + 1
                && other.first <= it.last + 1
        };
        let one = [Window::now(other.step, one)].into_iter().chain(view(one)).find(touches)?;
        let (first, last) = (one.first.min(other.first), one.last.max(other.last));
        Some(Window { is_universal, first, last, ..other })
    }
}

impl Window {
    fn now(step: Unary, operand: Formula) -> Window {
        Window { is_universal: true, step, first: 0, last: 0, operand }
    }

    fn shifted(self, steps: u32) -> Window {
        Window { first: self.first + steps, last: self.last + steps, ..self }
    }

    /// As the evaluator writes it.
    pub fn formula(self, arena: &mut Arena) -> Formula {
        let op = if self.is_universal { Binary::And } else { Binary::Or };
        let mut formula = self.operand;
        for _ in self.first..self.last {
            let later = arena.unary(self.step, formula);
            formula = arena.binary(op, self.operand, later);
        }
        (0..self.first).fold(formula, |formula, _| arena.unary(self.step, formula))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Dialect, Random, atoms};

    #[test]
    fn a_window_is_found_nested_or_unrolled() {
        let mut arena = Arena::default();
        let atom = atoms(&mut arena, &["a"])[0];
        let operand = arena.intern(Node::Atom(atom));
        let window = Window { is_universal: false, step: Unary::Next, first: 3, last: 11, operand };
        let steps = (3..=11).map(|at| Window { first: at, last: at, ..window }.formula(&mut arena));
        let steps = Vec::from_iter(steps);
        for formula in [window.formula(&mut arena), arena.fold(Binary::Or, steps)] {
            assert_eq!(Windows::find(&arena, formula).long(formula), Some(window));
        }
    }

    #[test]
    fn each_window_means_what_its_formula_does() {
        let mut found = 0;
        for seed in 0..3000 {
            let (mut random, mut arena) = (Random::new(seed), Arena::default());
            let atoms = atoms(&mut arena, &["a"]);
            let dialect = Dialect { finite: seed % 2 == 0, past: true };
            let mut formulas = vec![arena.intern(Node::Atom(atoms[0]))];
            for _ in 0..12 {
                let recent = &formulas[formulas.len().saturating_sub(3)..];
                let (one, other) = (random.pick(recent), random.pick(&formulas));
                let step =
                    random.pick(&[Unary::Next, Unary::Next, Unary::StrongNext, Unary::Previous]);
                formulas.push(match random.below(2) {
                    0 => arena.unary(step, one),
                    _ => arena.binary(random.pick(&[Binary::And, Binary::Or]), other, one),
                });
            }
            let root = arena.fold(Binary::Equivalent, formulas.clone());
            let windows = Windows::find(&arena, root);
            for formula in formulas {
                let Some(window) = windows.widest(formula, |_| true) else { continue };
                let rebuilt = window.formula(&mut arena);
                let same = arena.binary(Binary::Equivalent, formula, rebuilt);
                let always = arena.unary(Unary::Globally, same);
                assert!(random.trace(&atoms, dialect).satisfies(&arena, always), "seed {seed}");
                found += usize::from(window.first < window.last);
            }
        }
        assert!(found > 1000, "{found}");
    }
}
