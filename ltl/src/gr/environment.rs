//! Whether a system could count on the environment to break its safety assumptions.

use std::cell::Cell;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use crate::formula::traversal::{Memo, linear_budget};
use crate::formula::{Arena, Binary, Formula, Node, Unary};

/// Gives up after a number of decisions, so that the answer is the same in every run.
struct Patience(Cell<usize>);

impl Callbacks for Patience {
    fn stop(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) == 0
    }
}

/// A formula, whether it stands under `X`, and the value that it is to have in every state.
type Claim = (Formula, bool, bool);

/// Whether some fixed next inputs are found to satisfy all steps from any state. Strict and
/// standard semantics then ask the same of a system, as long as no liveness is assumed.
pub fn can_go_on(arena: &Arena, steps: &[Formula]) -> bool {
    let patience = Patience(Cell::new(linear_budget(arena) / 16));
    let mut solver = Solver::new(SolverOpts::default(), patience);
    let truth = Lit::new(solver.new_var_default(), true);
    solver.add_clause_reuse(&mut vec![truth]);
    let mut inputs = FxHashMap::default();
    let mut memo = Memo::<Claim, Lit>::default();
    for &step in steps {
        let holds = memo.solve((step, false, true), |memo, (formula, next, value)| {
            let (op, left, right) = match arena.node(formula) {
                Node::Constant(constant) => {
                    return Some(if constant == value { truth } else { !truth });
                }
                Node::Atom(_) if !next => return Some(!truth),
                Node::Atom(atom) => {
                    let input = inputs.entry(atom).or_insert_with(|| solver.new_var_default());
                    return Some(Lit::new(*input, value));
                }
                Node::Unary(Unary::Not, operand) => return memo.get((operand, next, !value)),
                Node::Unary(_, operand) => return memo.get((operand, true, value)),
                Node::Binary(op, left, right) => (op, left, right),
            };
            // Each clause lists values of the left and right operand, one of which must be sure.
            let clauses: &[&[(Formula, bool)]] = match (op, value) {
                (Binary::And, true) | (Binary::Or, false) => &[&[(left, value)], &[(right, value)]],
                (Binary::And | Binary::Or, _) => &[&[(left, value), (right, value)]],
                (Binary::Implies, true) => &[&[(left, false), (right, true)]],
                (Binary::Implies, false) => &[&[(left, true)], &[(right, false)]],
                _ => &[&[(left, false), (right, value)], &[(left, true), (right, !value)]],
            };
            let claims = clauses
                .iter()
                .map(|clause| memo.all(clause.iter().map(|&(it, value)| (it, next, value))));
            let clauses: Vec<_> = claims.collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
            let claim = Lit::new(solver.new_var_default(), true);
            for mut clause in clauses {
                clause.push(!claim);
                solver.add_clause_reuse(&mut clause);
            }
            Some(claim)
        });
        solver.add_clause_reuse(&mut vec![holds]);
    }
    solver.solve_limited(&[]) == lbool::TRUE
}
