//! Whether a system could count on the environment to break its assumptions.

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::Meter;
use crate::formula::traversal::Memo;
use crate::formula::{Arena, Atom, Binary, Formula, Node, Unary};
use crate::horizon::Reaches;

/// The steps that the environment may take to reach a fairness condition.
const APPROACH: u8 = 3;

/// The effort of a decision of the SAT solver, with its propagations.
const DECISION_EFFORT: usize = 200;

struct Metered<'a>(Meter<'a>);

impl Callbacks for Metered<'_> {
    fn stop(&self) -> bool {
        !self.0(DECISION_EFFORT)
    }
}

/// A formula, a step, and the value that the formula is to have there.
type Claim = (Formula, u8, bool);

/// A bounded unrolling in three-valued logic: step 0 and all outputs are unknown, and the inputs of
/// the later steps are to be chosen.
struct EnvironmentUnrolling<'a> {
    arena: &'a Arena,
    reaches: &'a mut Reaches,
    solver: Solver<Metered<'a>>,
    truth: Lit,
    inputs: FxHashMap<(Atom, u8), Lit>,
}

/// Whether the environment is found to have, from any state and whatever the system does, fixed
/// inputs that keep all `steps` and lead to each condition of `fairness`. By playing those in turn
/// it completes any play, so strict and standard semantics ask the same of a system.
pub fn can_go_on(
    arena: &Arena,
    reaches: &mut Reaches,
    steps: &[Formula],
    fairness: &[Formula],
    meter: Meter,
) -> bool {
    let mut solver = Solver::new(SolverOpts::default(), Metered(meter));
    let truth = Lit::new(solver.new_var_default(), true);
    solver.add_clause_reuse(&mut vec![truth]);
    let mut unrolling =
        EnvironmentUnrolling { arena, reaches, solver, truth, inputs: FxHashMap::default() };
    let mut memo = Memo::default();
    let last = if fairness.is_empty() { 0 } else { APPROACH };
    for time in 0..=last {
        for &step in steps {
            let holds = memo.solve((step, time, true), |memo, it| unrolling.encode(memo, it));
            unrolling.solver.add_clause_reuse(&mut vec![holds]);
        }
    }
    let goals: Vec<_> = fairness
        .iter()
        .map(|&goal| memo.solve((goal, last, true), |memo, it| unrolling.encode(memo, it)))
        .collect();
    unrolling.reaches_each(&goals)
}

impl EnvironmentUnrolling<'_> {
    /// One choice of inputs often serves many goals.
    fn reaches_each(&mut self, goals: &[Lit]) -> bool {
        let answer = self.solver.solve_limited(goals);
        if answer != lbool::FALSE || goals.len() < 2 {
            return answer == lbool::TRUE;
        }
        let (first, second) = goals.split_at(goals.len() / 2);
        self.reaches_each(first) && self.reaches_each(second)
    }

    /// A literal that implies the claim.
    fn encode(&mut self, memo: &mut Memo<Claim, Lit>, claim: Claim) -> Option<Lit> {
        let (formula, time, value) = claim;
        let (op, left, right) = match self.arena.node(formula) {
            Node::Constant(constant) => {
                return Some(if constant == value { self.truth } else { !self.truth });
            }
            Node::Atom(_) if time == 0 || self.reaches.of(self.arena, formula).outputs => {
                return Some(!self.truth);
            }
            Node::Atom(atom) => {
                let fresh = || Lit::new(self.solver.new_var_default(), true);
                let high = *self.inputs.entry((atom, time)).or_insert_with(fresh);
                return Some(if value { high } else { !high });
            }
            Node::Unary(Unary::Not, operand) => return memo.get((operand, time, !value)),
            Node::Unary(_, operand) => return memo.get((operand, time + 1, value)),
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
            .map(|clause| memo.all(clause.iter().map(|&(it, value)| (it, time, value))));
        let clauses: Vec<_> = claims.collect::<Vec<_>>().into_iter().collect::<Option<_>>()?;
        let claim = Lit::new(self.solver.new_var_default(), true);
        for mut clause in clauses {
            clause.push(!claim);
            self.solver.add_clause_reuse(&mut clause);
        }
        Some(claim)
    }
}
