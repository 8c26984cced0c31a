//! The SAT solver, under the budget.

use batsat::{Callbacks, ClauseKind, SolverInterface, SolverOpts, lbool};

pub use batsat::Lit;

use crate::budget::{Budget, Halt};

/// A literal with its watch takes about so many bytes, and a variable as much as eight literals.
const LITERAL_BYTES: usize = 16;
const VARIABLE_WEIGHT: usize = 8;

pub struct Sat<'a> {
    solver: batsat::Solver<SatMeter<'a>>,
    pub budget: &'a Budget<'a>,
    pub truth: Lit,
    weight: usize,
    buffer: Vec<Lit>,
}

struct SatMeter<'a> {
    budget: &'a Budget<'a>,
    /// The solver does not say how much it propagates until it returns, so this is an estimate.
    conflict_effort: u64,
    prepaid: u64,
}

impl Callbacks for SatMeter<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            self.budget.charge(self.conflict_effort);
            self.prepaid += self.conflict_effort;
        }
    }

    fn stop(&self) -> bool {
        self.budget.spend(2).is_err()
    }
}

impl<'a> Sat<'a> {
    pub fn new(budget: &'a Budget<'a>) -> Sat<'a> {
        // The deeper minimisation of learnt clauses can take seconds on a long chain of `X`.
        let options = SolverOpts { ccmin_mode: 1, min_learnts_lim: 2000, ..SolverOpts::default() };
        let meter = SatMeter { budget, conflict_effort: 0, prepaid: 0 };
        let mut solver = batsat::Solver::new(options, meter);
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Sat { solver, budget, truth, weight: 0, buffer: Vec::new() }
    }

    fn add_variable(&mut self, polarity: lbool, decided: bool) -> Lit {
        self.weight += VARIABLE_WEIGHT;
        self.budget.charge(2);
        Lit::new(self.solver.new_var(polarity, decided), true)
    }

    pub fn variable(&mut self) -> Lit {
        self.add_variable(lbool::UNDEF, true)
    }

    /// A variable that the solver makes true only if it must.
    pub fn reluctant_variable(&mut self) -> Lit {
        self.add_variable(lbool::FALSE, true)
    }

    /// A variable that the solver never decides. Each clause that holds it must be satisfied by
    /// making all unassigned switches false.
    pub fn switch(&mut self) -> Lit {
        self.add_variable(lbool::FALSE, false)
    }

    pub fn variables(&self) -> usize {
        self.solver.num_vars() as usize
    }

    pub fn clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.buffer.clear();
        self.buffer.extend(literals);
        self.weight += self.buffer.len() + 1;
        self.budget.charge(self.buffer.len() as u64);
        self.solver.add_clause_reuse(&mut self.buffer);
    }

    /// Fails if the budget or the memory is used up.
    pub fn may_grow(&self) -> Result<(), Halt> {
        self.budget.hold(self.weight, LITERAL_BYTES)?;
        self.budget.spend(1)
    }

    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<bool, Halt> {
        self.may_grow()?;
        let before = self.solver.num_propagations();
        let conflict_effort = 50 + self.variables() as u64 / 16;
        *self.solver.cb_mut() = SatMeter { budget: self.budget, conflict_effort, prepaid: 0 };
        let answer = self.solver.solve_limited(assumptions);
        let propagations = self.solver.num_propagations() - before;
        self.budget.charge(propagations.saturating_sub(self.solver.cb().prepaid));
        if answer == lbool::UNDEF {
            return Err(self.budget.look().err().unwrap_or(Halt::Cancelled));
        }
        Ok(answer == lbool::TRUE)
    }

    /// After a satisfiable call.
    pub fn is_true(&self, literal: Lit) -> bool {
        (self.solver.value_var(literal.var()) == lbool::TRUE) == literal.sign()
    }

    /// After an unsatisfiable call: whether the proof uses this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.solver.unsat_core_contains_var(assumption.var())
    }
}
