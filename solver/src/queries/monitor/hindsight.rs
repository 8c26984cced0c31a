//! Whether evidence held a fixed number of steps ago, as far as the steps up to now show it.

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::traversal::Memo;
use tlsf_ltl::formula::window::Windows;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};

use crate::budget::{Budget, Halt};
use crate::circuit::netlist::{Netlist, Wire};
use crate::synthesis::monitors::timers::Timers;

/// The horizon of a formula with `U` in it.
pub const UNBOUNDED: u32 = u32::MAX;

/// How many steps later a formula can turn out to hold.
#[derive(Clone, Copy, Default)]
pub struct Delay {
    pub least: u32,
    /// The formula's horizon: after that many steps its value is known.
    pub most: u32,
}

/// A formula, and how many steps ago.
type Moment = (Formula, u32);

pub struct Hindsight<'a> {
    pub arena: &'a Arena,
    pub budget: &'a Budget<'a>,
    pub netlist: Netlist,
    pub timers: Timers,
    pub windows: Windows,
    signals: FxHashMap<Atom, Wire>,
    delays: Vec<Delay>,
    /// At each number: high from that step on.
    steps_reached: Vec<Wire>,
    known: Memo<Moment, Wire>,
}

impl<'a> Hindsight<'a> {
    /// `roots` are evidence.
    pub fn new(
        arena: &'a Arena,
        roots: &[Formula],
        netlist: Netlist,
        signals: FxHashMap<Atom, Wire>,
        budget: &'a Budget<'a>,
    ) -> Hindsight<'a> {
        let mut delays = vec![Delay::default(); arena.count()];
        for formula in arena.reachable(roots.iter().copied()) {
            delays[formula.index()] = Delay::of(arena.node(formula), &delays);
        }
        let windows = Windows::find_in_all(arena, roots.iter().copied());
        let longest = windows.all_long().map(|window| window.last as usize).max();
        let timers = Timers::up_to(longest.unwrap_or(0) + 1);
        let (steps_reached, known) = (vec![Wire::TRUE], Memo::default());
        Hindsight { arena, budget, netlist, timers, windows, signals, delays, steps_reached, known }
    }

    pub fn delay(&self, formula: Formula) -> Delay {
        self.delays[formula.index()]
    }

    pub fn first_step(&mut self) -> Wire {
        !self.has_reached(1)
    }

    /// Arbitrary while that would be before the first step. No past operator in the formula may
    /// have `U` below it.
    pub fn held(&mut self, formula: Formula, age: u32) -> Result<Wire, Halt> {
        let (mut known, mut spent) = (std::mem::take(&mut self.known), Ok(()));
        let wire = known.solve((formula, age), |known, moment| {
            spent = spent.and_then(|()| self.budget.spend(1));
            if spent.is_ok() { self.step(known, moment) } else { Some(Wire::FALSE) }
        });
        self.known = known;
        spent.map(|()| wire)
    }

    fn has_reached(&mut self, step: u32) -> Wire {
        for known in self.steps_reached.len() - 1..step as usize {
            self.steps_reached.push(self.netlist.stored(self.steps_reached[known]));
        }
        self.steps_reached[step as usize]
    }

    fn step(&mut self, known: &mut Memo<Moment, Wire>, (formula, age): Moment) -> Option<Wire> {
        let (node, delay) = (self.arena.node(formula), self.delay(formula));
        if let Node::Constant(value) = node {
            return Some(Wire::constant(value));
        } else if age < delay.least {
            return Some(Wire::FALSE);
        } else if age > delay.most {
            // A formula and its negation share their latches.
            let earlier = known.get((formula, age - 1))?;
            return Some(match earlier {
                Wire::TRUE | Wire::FALSE => earlier,
                _ => self.netlist.stored(earlier.positive()).negated_if(earlier.is_negated()),
            });
        } else if let Some(window) = self.windows.long(formula)
            && window.step == Unary::Previous
            && self.delay(window.operand).most == 0
        {
            let operand = known.get((window.operand, 0))?;
            return Some(self.timers.past_window(&mut self.netlist, window, operand));
        }
        Some(match node {
            Node::Constant(_) => unreachable!("it is answered above"),
            Node::Atom(atom) => self.signals[&atom],
            Node::Unary(Unary::Not, operand) => !known.get((operand, age))?,
            Node::Unary(Unary::Previous, operand) if self.delay(operand).most == 0 => {
                let operand = known.get((operand, age))?;
                self.netlist.stored(operand)
            }
            Node::Unary(Unary::Previous, operand) => self.step_before(known, (operand, age))?,
            Node::Unary(Unary::Once, operand) => {
                let operand = known.get((operand, age))?;
                self.since(Wire::TRUE, operand)
            }
            Node::Unary(Unary::Historically, operand) => {
                let operand = known.get((operand, age))?;
                !self.since(Wire::TRUE, !operand)
            }
            Node::Unary(_, operand) => known.get((operand, age - 1))?,
            Node::Binary(op, left, right) => {
                let (left, right) = known.both((left, age), (right, age))?;
                let carried = match op {
                    _ if op <= Binary::Equivalent => {
                        return Some(self.netlist.connective(op, left, right));
                    }
                    Binary::Triggered => return Some(!self.since(!left, !right)),
                    Binary::Since if age == delay.most => {
                        let exists = self.has_reached(age);
                        let goal = self.netlist.and(right, exists);
                        return Some(self.since(left, goal));
                    }
                    Binary::Since => self.step_before(known, (formula, age))?,
                    _ if age == 0 => Wire::FALSE,
                    _ => known.get((formula, age - 1))?,
                };
                let lasts = self.netlist.and(left, carried);
                self.netlist.or(right, lasts)
            }
        })
    }

    /// Whether there was a step before that moment, and the formula held in it.
    fn step_before(&mut self, known: &mut Memo<Moment, Wire>, moment: Moment) -> Option<Wire> {
        let (formula, age) = (moment.0, moment.1 + 1);
        let (held, exists) = (known.get((formula, age))?, self.has_reached(age));
        Some(self.netlist.and(held, exists))
    }

    /// High from a step with `goal` on, for as long as `hold` is.
    pub fn since(&mut self, hold: Wire, goal: Wire) -> Wire {
        if goal.positive() == Wire::FALSE {
            return goal;
        }
        let earlier = self.netlist.latch();
        let lasts = self.netlist.and(hold, earlier);
        let now = self.netlist.or(goal, lasts);
        self.netlist.connect(earlier, now);
        now
    }
}

impl Delay {
    fn of(node: Node, delays: &[Delay]) -> Delay {
        let (op, left, right) = match node {
            Node::Constant(_) | Node::Atom(_) => return Delay::default(),
            Node::Binary(op, left, right) => (op, delays[left.index()], delays[right.index()]),
            Node::Unary(op, operand) => {
                let Delay { least, most } = delays[operand.index()];
                return match op {
                    Unary::StrongNext => Delay { least: least + 1, most: most.saturating_add(1) },
                    Unary::Previous if most != UNBOUNDED => {
                        Delay { least: least.saturating_sub(1), most: most.saturating_sub(1) }
                    }
                    _ => Delay { least: 0, most },
                };
            }
        };
        let most = left.most.max(right.most);
        match op {
            Binary::And => Delay { least: left.least.max(right.least), most },
            Binary::Or => Delay { least: left.least.min(right.least), most },
            Binary::Until => Delay { least: right.least, most: UNBOUNDED },
            _ => Delay { least: 0, most },
        }
    }
}
