//! How far a formula looks into a trace, and at whose signals.

use rustc_hash::FxHashSet;

use crate::formula::traversal::Memo;
use crate::formula::{Arena, Formula, Node, Symbol, Unary};
use crate::specification::Specification;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Horizon {
    /// No temporal operator.
    #[default]
    Now,
    /// Only `X`, and none inside another.
    Next,
    Beyond,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Reach {
    pub horizon: Horizon,
    pub outputs: bool,
    /// An output stands under `X`.
    pub next_outputs: bool,
}

pub struct Reaches {
    outputs: FxHashSet<Symbol>,
    memo: Memo<Formula, Reach>,
}

impl Reaches {
    pub fn new(spec: &mut Specification) -> Reaches {
        let outputs = spec.outputs.iter().map(|signal| spec.arena.symbol(&signal.name)).collect();
        Reaches { outputs, memo: Memo::default() }
    }

    pub fn of(&mut self, arena: &Arena, formula: Formula) -> Reach {
        use crate::formula::Binary::{And, Equivalent, Implies, Or};
        let beyond = Reach { horizon: Horizon::Beyond, outputs: true, next_outputs: true };
        self.memo.solve(formula, |memo, formula| {
            Some(match arena.node(formula) {
                Node::Constant(_) => Reach::default(),
                Node::Atom(atom) => {
                    Reach { outputs: self.outputs.contains(&atom.symbol), ..Reach::default() }
                }
                Node::Unary(Unary::Not, operand) => memo.get(operand)?,
                Node::Unary(Unary::Next, operand) => match memo.get(operand)? {
                    Reach { horizon: Horizon::Now, outputs, .. } => {
                        Reach { horizon: Horizon::Next, outputs, next_outputs: outputs }
                    }
                    _ => beyond,
                },
                Node::Binary(And | Or | Implies | Equivalent, left, right) => {
                    let (left, right) = memo.both(left, right)?;
                    Reach {
                        horizon: left.horizon.max(right.horizon),
                        outputs: left.outputs || right.outputs,
                        next_outputs: left.next_outputs || right.next_outputs,
                    }
                }
                _ => beyond,
            })
        })
    }
}

impl Reach {
    pub fn is_state(self) -> bool {
        self.horizon == Horizon::Now
    }

    pub fn is_input_state(self) -> bool {
        self.is_state() && !self.outputs
    }

    pub fn is_step(self) -> bool {
        self.horizon <= Horizon::Next
    }

    /// A step that the environment takes before it sees the next outputs.
    pub fn is_input_step(self) -> bool {
        self.is_step() && !self.next_outputs
    }
}
