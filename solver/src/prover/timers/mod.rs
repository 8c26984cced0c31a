//! Replaces the long windows of a formula by counters, so that its tableau has no latch for each
//! step. The result has a trace exactly if the formula has, and each of its traces satisfies that.
//!
//! Where a subformula is needed in one step only, as under the `F` of a negated invariant, a clock
//! starts in that step, and its windows become plain LTL over the clock. Elsewhere a window becomes
//! a fresh atom that promises it, with a counter that sees the promise kept. A counter can time
//! only one promise of a long delay at once, so that is done on request, and may lose traces.

mod counters;

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::window::{LONG, Window, Windows};
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};

use super::definitions::Definitions;
use crate::budget::{Budget, Halt};
use crate::with_stack;
use counters::{Counter, Update};

/// The steps of plain `X` above a window that a clock has room for.
const MOST_OFFSET: u32 = 8 * LONG;

/// In which steps a subformula is needed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Need {
    /// So many steps after this clock starts. Clock 0 starts in the first step.
    Once {
        clock: usize,
        offset: u32,
    },
    Repeatedly,
}

struct Clock {
    counter: Counter,
    start: Formula,
    /// The highest reading that is asked about.
    longest: u32,
}

struct Rewriter<'r> {
    arena: &'r mut Arena,
    definitions: &'r mut Definitions,
    finite: bool,
    budget: &'r Budget<'r>,
    windows: Windows,
    /// The subformulas that have a long window.
    timed: FxHashSet<Formula>,
    longest: u32,
    longest_delay: u32,
    is_exact: bool,
    clocks: FxHashMap<usize, Clock>,
    /// The clocks below this one may be running. Alternatives share the others.
    free_clock: usize,
    promises: u32,
    /// With the clock that was free before and after.
    known: FxHashMap<(Formula, bool, Need, usize), (Formula, usize)>,
}

pub struct TimedFormula {
    pub formula: Formula,
    /// The steps of its longest window.
    pub longest: u32,
    /// Otherwise it may lack a trace although the original has one.
    pub is_exact: bool,
}

/// Adds the constraints on the fresh atoms to the definitions. A delay of more steps than
/// `longest_delay` gets a counter too.
pub fn with_timers(
    formula: Formula,
    finite: bool,
    longest_delay: u32,
    arena: &mut Arena,
    definitions: &mut Definitions,
    budget: &Budget,
) -> Result<TimedFormula, Halt> {
    let windows = Windows::find(arena, formula);
    let Some(longest) = windows.all_long().map(|it| it.last).max() else {
        return Ok(TimedFormula { formula, longest: 0, is_exact: true });
    };
    let mut timed = FxHashSet::default();
    for part in arena.reachable([formula]) {
        let has_timed = arena.node(part).operands().any(|it| timed.contains(&it));
        timed.extend((has_timed || windows.long(part).is_some()).then_some(part));
    }
    let (clocks, known) = Default::default();
    let mut rewriter = Rewriter {
        arena,
        definitions,
        finite,
        budget,
        windows,
        timed,
        longest,
        longest_delay,
        is_exact: true,
        clocks,
        free_clock: 1,
        promises: 0,
        known,
    };
    let rewritten = rewriter.bound(formula, true, Need::Once { clock: 0, offset: 0 })?;
    for Clock { counter, start, longest } in std::mem::take(&mut rewriter.clocks).into_values() {
        let arena = &mut *rewriter.arena;
        let [runs, is_over] = [1, longest + 1].map(|bound| counter.at_least(bound, arena));
        let conditions = [arena.binary(Binary::Or, runs, start), arena.unary(Unary::Not, is_over)];
        let counts = arena.fold(Binary::And, conditions);
        let update = Update { keeps: Formula::TRUE, counts, restarts: Formula::FALSE };
        counter.define(update, rewriter.definitions, arena);
    }
    Ok(TimedFormula { formula: rewritten, longest, is_exact: rewriter.is_exact })
}

impl Rewriter<'_> {
    /// A formula that implies this one, or without `positive` follows from it.
    fn bound(&mut self, formula: Formula, positive: bool, need: Need) -> Result<Formula, Halt> {
        if !self.timed.contains(&formula) {
            return Ok(formula);
        }
        let key = (formula, positive, need, self.free_clock);
        if !self.known.contains_key(&key) {
            self.budget.spend(8)?;
            self.budget.hold(self.arena.count(), 16 * size_of::<Node>())?;
            let bound = with_stack(|| self.new_bound(formula, positive, need))?;
            self.known.insert(key, (bound, self.free_clock));
        }
        self.free_clock = self.known[&key].1;
        Ok(self.known[&key].0)
    }

    fn new_bound(&mut self, formula: Formula, positive: bool, need: Need) -> Result<Formula, Halt> {
        match (self.windows.long(formula), need) {
            (Some(it), _) if it.first + LONG / 2 <= it.last && it.step == Unary::Previous => {
                return Ok(self.past_window(it));
            }
            (Some(it), _) if it.step == Unary::Previous => {}
            (Some(it), Need::Once { clock, offset }) if offset < MOST_OFFSET => {
                let holds = self.by_clock(it, positive, clock, offset)?;
                return Ok(self.signed(holds, positive));
            }
            (Some(it), _) if it.first + LONG / 2 <= it.last => {
                let holds = self.by_promise(it, positive)?;
                return Ok(self.signed(holds, positive));
            }
            (Some(it), _) if it.first > self.longest_delay => {
                let rest = Window { first: 0, last: it.last - it.first, ..it }.formula(self.arena);
                let rest = self.bound(rest, positive, Need::Repeatedly)?;
                let (owed, is_strong) = (self.signed(rest, positive), self.is_strong(it, positive));
                let holds = self.delayed(owed, it.first, is_strong);
                return Ok(self.signed(holds, positive));
            }
            _ => {}
        }
        Ok(match self.arena.node(formula) {
            Node::Unary(op, operand) => {
                let need = match (op, need) {
                    (Unary::Not, _) => need,
                    (Unary::Next | Unary::StrongNext, Need::Once { clock, offset }) => {
                        Need::Once { clock, offset: offset + 1 }
                    }
                    (Unary::Finally | Unary::Globally, _) if (op == Unary::Finally) == positive => {
                        self.in_one_later_step(need)
                    }
                    _ => Need::Repeatedly,
                };
                let operand = self.bound(operand, positive != (op == Unary::Not), need)?;
                self.arena.unary(op, operand)
            }
            Node::Binary(Binary::Equivalent, a, b) => {
                let both = [self.bound(a, positive, need)?, self.bound(b, positive, need)?];
                let any = [self.bound(a, !positive, need)?, self.bound(b, !positive, need)?];
                let [both, any] =
                    [(Binary::And, both), (Binary::Or, any)].map(|it| self.arena.fold(it.0, it.1));
                self.arena.binary(Binary::Implies, any, both)
            }
            Node::Binary(op @ (Binary::And | Binary::Or | Binary::Implies), a, b) => {
                let before = self.free_clock;
                let a = self.bound(a, positive != (op == Binary::Implies), need)?;
                let after = self.free_clock;
                if (op == Binary::And) != positive {
                    self.free_clock = before;
                }
                let b = self.bound(b, positive, need)?;
                self.free_clock = self.free_clock.max(after);
                self.arena.binary(op, a, b)
            }
            Node::Binary(op, a, b) => {
                let goal = match (op, positive) {
                    (Binary::Until | Binary::WeakUntil, true) | (Binary::Release, false) => {
                        self.in_one_later_step(need)
                    }
                    _ => Need::Repeatedly,
                };
                let (a, b) =
                    (self.bound(a, positive, Need::Repeatedly)?, self.bound(b, positive, goal)?);
                self.arena.binary(op, a, b)
            }
            Node::Constant(_) | Node::Atom(_) => formula,
        })
    }

    fn signed(&mut self, formula: Formula, positive: bool) -> Formula {
        if positive { formula } else { self.arena.unary(Unary::Not, formula) }
    }

    fn in_one_later_step(&mut self, need: Need) -> Need {
        if need == Need::Repeatedly {
            return need;
        }
        self.free_clock += 1;
        Need::Once { clock: self.free_clock - 1, offset: 0 }
    }

    /// Whether the window, or without `positive` its negation, fails where a finite trace ends early.
    fn is_strong(&self, window: Window, positive: bool) -> bool {
        (window.step == Unary::StrongNext) == positive
    }

    /// A formula that implies the window, or without `positive` its negation.
    fn by_clock(
        &mut self,
        window: Window,
        positive: bool,
        clock: usize,
        offset: u32,
    ) -> Result<Formula, Halt> {
        let is_universal = window.is_universal == positive && window.first < window.last;
        let once = Need::Once { clock, offset };
        let need = if is_universal { Need::Repeatedly } else { self.in_one_later_step(once) };
        let operand = self.bound(window.operand, positive, need)?;
        let (operand, is_strong) =
            (self.signed(operand, positive), self.is_strong(window, positive));
        let (first, last, arena) = (window.first + offset, window.last + offset, &mut *self.arena);
        let Clock { counter, start, longest } = self.clocks.entry(clock).or_insert_with(|| {
            let symbol = arena.symbol("the starts of clocks");
            let start =
                if clock == 0 { Formula::TRUE } else { arena.atom(symbol, Some(clock as u32)) };
            let counter =
                Counter::up_to(self.longest + MOST_OFFSET, &format!("clock {clock}"), arena);
            Clock { counter, start, longest: 0 }
        });
        *longest = last.max(*longest);
        let [is_now, is_open, closes] = [(offset, offset), (first, last), (last, last)]
            .map(|it| counter.between(it.0, it.1, arena));
        let (connective, quantifier) = match is_universal {
            true => (Binary::Implies, Unary::Globally),
            false => (Binary::And, Unary::Finally),
        };
        let mut holds = arena.over(quantifier, connective, is_open, operand);
        if self.finite && is_strong == is_universal {
            let lasts = arena.unary(Unary::Finally, closes);
            holds =
                arena.binary(if is_strong { Binary::And } else { Binary::Implies }, lasts, holds);
        }
        let starts = if offset == 0 { *start } else { Formula::TRUE };
        Ok(arena.fold(Binary::And, [is_now, starts, holds]))
    }

    /// Like [`Rewriter::by_clock`].
    fn by_promise(&mut self, window: Window, positive: bool) -> Result<Formula, Halt> {
        let operand = self.bound(window.operand, positive, Need::Repeatedly)?;
        let (operand, steps) = (self.signed(operand, positive), window.last - window.first);
        let (atom, promise) = self.promise();
        let (is_due, goes_on) = match window.is_universal == positive {
            true => self.within_steps_after(promise, steps),
            false => self.deadline(promise, operand, steps),
        };
        let is_strong = self.is_strong(window, positive);
        let kept = self.arena.binary(Binary::Implies, is_due, operand);
        self.constrain(atom, kept, goes_on, is_strong);
        Ok(self.delayed(promise, window.first, is_strong))
    }

    /// A formula that implies `owed` so many steps later.
    fn delayed(&mut self, owed: Formula, steps: u32, is_strong: bool) -> Formula {
        if steps <= self.longest_delay {
            let next = if self.finite && is_strong { Unary::StrongNext } else { Unary::Next };
            return (0..steps).fold(owed, |formula, _| self.arena.unary(next, formula));
        }
        self.is_exact = false;
        let (atom, promise) = self.promise();
        let (counter, [runs, is_due]) = self.counter(steps);
        let has_time = self.signed(is_due, false);
        let keeps = self.arena.binary(Binary::And, runs, has_time);
        let update = Update { keeps, counts: Formula::TRUE, restarts: promise };
        counter.define(update, self.definitions, self.arena);
        let (is_free, arena) = (self.signed(keeps, false), &mut *self.arena);
        let rules = [(is_due, owed), (promise, is_free)];
        let rules = rules.map(|(premise, goal)| arena.binary(Binary::Implies, premise, goal));
        let (kept, goes_on) =
            (arena.fold(Binary::And, rules), arena.binary(Binary::Or, promise, keeps));
        self.constrain(atom, kept, goes_on, is_strong);
        promise
    }

    /// A fresh atom, which must get its counter before the next one is made.
    fn promise(&mut self) -> (Atom, Formula) {
        let atom = Atom::new(self.arena.symbol("the promises"), Some(self.promises));
        (atom, self.arena.intern(Node::Atom(atom)))
    }

    /// `kept` holds in each step. With `is_strong`, no finite trace ends while the promise `goes_on`.
    fn constrain(&mut self, promise: Atom, kept: Formula, goes_on: Formula, is_strong: bool) {
        let (arena, mut rules) = (&mut *self.arena, vec![kept]);
        if self.finite && is_strong {
            let has_next = arena.unary(Unary::StrongNext, Formula::TRUE);
            rules.push(arena.binary(Binary::Implies, goes_on, has_next));
        }
        let rules = rules.into_iter().map(|rule| arena.unary(Unary::Globally, rule)).collect();
        self.definitions.constraints.insert(promise, rules);
    }

    /// The same as the window.
    fn past_window(&mut self, window: Window) -> Formula {
        let Window { is_universal, first, last, operand, .. } = window;
        let event = self.signed(operand, !is_universal);
        let (mut decisive, _) = self.within_steps_after(event, last - first);
        if is_universal {
            // A window that reaches back before the first step is false.
            let is_first = self.arena.under([Unary::Not, Unary::Previous], Formula::TRUE);
            let (is_early, _) = self.within_steps_after(is_first, last - first - 1);
            decisive = self.arena.binary(Binary::Or, decisive, is_early);
        }
        let holds = self.signed(decisive, !is_universal);
        (0..first).fold(holds, |formula, _| self.arena.unary(Unary::Previous, formula))
    }

    fn counter(&mut self, steps: u32) -> (Counter, [Formula; 2]) {
        self.promises += 1;
        let counter = Counter::up_to(steps, &format!("timer {}", self.promises), self.arena);
        let [runs, is_over] = [1, steps].map(|bound| counter.at_least(bound, self.arena));
        (counter, [runs, is_over])
    }

    /// That the event is now or at most so many steps ago, and that this will still hold next.
    fn within_steps_after(&mut self, event: Formula, steps: u32) -> (Formula, Formula) {
        let (counter, [runs, is_over]) = self.counter(steps);
        let [is_quiet, has_time] = [event, is_over].map(|it| self.signed(it, false));
        let keeps = self.arena.fold(Binary::And, [is_quiet, runs, has_time]);
        let update = Update { keeps, counts: Formula::TRUE, restarts: event };
        counter.define(update, self.definitions, self.arena);
        (self.arena.binary(Binary::Or, event, runs), self.arena.binary(Binary::Or, event, keeps))
    }

    /// That a request has waited so many steps for the goal, and that one goes on waiting.
    fn deadline(&mut self, request: Formula, goal: Formula, steps: u32) -> (Formula, Formula) {
        let (counter, [runs, is_over]) = self.counter(steps);
        let conditions = [self.arena.binary(Binary::Or, request, runs), self.signed(goal, false)];
        let keeps = self.arena.fold(Binary::And, conditions);
        let update = Update { keeps, counts: Formula::TRUE, restarts: Formula::FALSE };
        counter.define(update, self.definitions, self.arena);
        (is_over, keeps)
    }
}

#[cfg(test)]
mod tests {
    use tlsf_ltl::random::{Dialect, Random, atoms};
    use tlsf_ltl::trace::Trace;

    use super::*;
    use crate::fixture::random_timed_formula;
    use crate::prover::formulas::literal;
    use crate::prover::{ProofContext, Satisfiability};

    /// With runs of equal steps, on which a window can go either way.
    fn slow_trace(random: &mut Random, atoms: &[Atom], dialect: Dialect) -> Trace {
        let quick = random.trace(atoms, dialect).steps.into_iter().take(3);
        let steps =
            Vec::from_iter(quick.flat_map(|step| vec![step; random.pick(&[1, 2, 7, 8, 9, 10])]));
        Trace { loop_start: (!dialect.finite).then_some(steps.len() - 1), steps }
    }

    /// Formulas that only this trace satisfies.
    fn dictate(trace: &Trace, atoms: &[Atom], arena: &mut Arena) -> Formula {
        let mut rest = None;
        for step in trace.steps.iter().rev() {
            let literals =
                Vec::from_iter(atoms.iter().map(|&it| literal(arena, it, step.contains(&it))));
            let now = arena.fold(Binary::And, literals);
            let later = match (rest, trace.loop_start) {
                (Some(rest), _) => arena.unary(Unary::StrongNext, rest),
                (None, Some(_)) => arena.unary(Unary::Globally, now),
                (None, None) => arena.unary(Unary::Next, Formula::FALSE),
            };
            rest = Some(arena.binary(Binary::And, now, later));
        }
        rest.unwrap()
    }

    #[test]
    fn counters_allow_just_the_traces_that_the_windows_do() {
        let (budget, mut outcomes) = (&Budget::unlimited(), [0; 2]);
        for seed in 0..240 {
            let (random, arena) = (&mut Random::new(seed), &mut Arena::default());
            let (atoms, finite) = (atoms(arena, &["a", "b"]), seed % 2 == 0);
            let dialect = Dialect { finite, past: true };
            let mut formula = random_timed_formula(random, arena, &atoms, dialect);
            for _ in 0..random.below(3) {
                let op = random.pick(&[Unary::Not, Unary::Next, Unary::Finally, Unary::Globally]);
                formula = arena.unary(op, formula);
            }
            let trace = slow_trace(random, &atoms, dialect);
            let asked = [formula, dictate(&trace, &atoms, arena)];
            let context = ProofContext { arena, finite, budget };
            let answer = context.decide_with_timers(&asked, u32::MAX).unwrap().unwrap();
            let holds = trace.satisfies(arena, formula);
            assert_eq!(matches!(answer, Satisfiability::Trace(_)), holds, "seed {seed}");
            outcomes[usize::from(holds)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 60), "{outcomes:?}");
    }

    #[test]
    fn a_counter_for_a_delay_finds_traces_but_proves_nothing() {
        for kind in 0..8 {
            let [finite, is_wide, overlaps] = [1, 2, 4].map(|bit| kind & bit != 0);
            let (arena, budget) = (&mut Arena::default(), &Budget::unlimited());
            let [a, operand] = [0, 1].map(|at| atoms(arena, &["a", "b"])[at]).map(Node::Atom);
            let [a, operand] = [a, operand].map(|it| arena.intern(it));
            let (step, last) = (Unary::StrongNext, if is_wide { 30 } else { 20 });
            let later =
                Window { is_universal: true, step, first: 20, last, operand }.formula(arena);
            let rule = arena.binary(Binary::Implies, a, later);
            let again = if overlaps { arena.unary(Unary::StrongNext, a) } else { Formula::TRUE };
            let asked = [arena.unary(Unary::Globally, rule), a, again];
            let answer = ProofContext { arena, finite, budget }.decide_with_timers(&asked, LONG);
            match answer.unwrap() {
                Some(Satisfiability::Trace(_)) => assert!(!overlaps, "{kind}"),
                Some(Satisfiability::Contradiction(_)) => panic!("{kind}"),
                None => assert!(overlaps, "{kind}"),
            }
        }
    }
}
