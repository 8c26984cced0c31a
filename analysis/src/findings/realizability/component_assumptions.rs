//! The assumptions of a component that a controller can break through the outputs that feed it.
//!
//! The other guarantees may forbid that, as when one component makes sure of what the next assumes.
//! So the question is whether the file stays realizable with the breach as one more guarantee.

use tlsf_ltl::formula::{Binary, Unary};
use tlsf_ltl::specification::{Conjunct, Section, Specification};
use tlsf_ltl::wording::listed;
use tlsf_solver::Budget;
use tlsf_solver::circuit::Player;
use tlsf_solver::synthesis::{Request, solve};

use super::messages::{MOST_QUOTED, claim, names_in};
use crate::components::QuotedLine;
use crate::{Analysis, Code, Diagnostic};

const MOST_WARNINGS_AT_AN_INSTANCE: usize = 16;

impl Analysis {
    /// The warnings for each such instance, as far as the budget allows. The file is realizable.
    pub(super) fn breakable_components<'a>(
        &self,
        specification: &Specification,
        budget: &'a Budget,
    ) -> impl Iterator<Item = Vec<Diagnostic>> + use<'a> {
        let assembly = self.assembly();
        let mut game = if assembly.is_empty() { Default::default() } else { specification.clone() };
        let assumptions = assembly.flatten(self, &mut game.arena).assumptions;
        let instance = |line: &QuotedLine| {
            line.conjunct.origin.component.as_ref().map(|component| component.instance.clone())
        };
        let instances = assumptions.chunk_by(|one, other| instance(one) == instance(other));
        let instances = Vec::from_iter(instances.map(<[QuotedLine]>::to_vec));
        instances.into_iter().filter_map(move |lines| warnings(&game, lines, budget))
    }
}

fn warnings(
    specification: &Specification,
    mut lines: Vec<QuotedLine>,
    budget: &Budget,
) -> Option<Vec<Diagnostic>> {
    if levers(specification, &lines).is_empty() || !is_breakable(specification, &lines, budget) {
        return None;
    }
    for at in (0..lines.len()).rev() {
        let others = [&lines[..at], &lines[at + 1..]].concat();
        if !levers(specification, &others).is_empty()
            && is_breakable(specification, &others, budget)
        {
            lines = others;
        }
    }
    let through = match levers(specification, &lines) {
        many if many.len() > MOST_QUOTED => "its outputs".to_owned(),
        few => listed(few),
    };
    let company = if lines.len() > 1 { " or another of its assumptions" } else { "" };
    let warning = |QuotedLine { conjunct, quote }: &QuotedLine| {
        let message = format!(
            "through {through}, a controller can break the component's assumption {}{company}, and \
             is then free of that component's guarantees; guarantee what the component assumes",
            claim(conjunct, quote)
        );
        Diagnostic::at_origin(Code::BreakableAssumptions, &conjunct.origin, message)
    };
    Some(lines.iter().take(MOST_WARNINGS_AT_AN_INSTANCE).map(warning).collect())
}

/// The outputs of the file that the lines speak of.
fn levers(specification: &Specification, lines: &[QuotedLine]) -> Vec<String> {
    let mentioned = names_in(&specification.arena, lines.iter().map(|it| it.conjunct.formula));
    let outputs = specification.declared_outputs().filter(|it| mentioned.contains(&it.name));
    outputs.map(|output| format!("`{}`", output.name)).collect()
}

/// False also if the budget does not reach.
fn is_breakable(specification: &Specification, lines: &[QuotedLine], budget: &Budget) -> bool {
    if budget.spend(specification.arena.count()).is_err() {
        return false;
    }
    let mut game = specification.clone();
    let assumed = game.arena.fold(Binary::And, lines.iter().map(|line| line.conjunct.formula));
    let formula = game.arena.unary(Unary::Not, assumed);
    game.conjuncts.push(Conjunct::added(Section::Guarantee, formula));
    solve(&game, Request::VERDICT, budget).is_ok_and(|it| it.winner == Player::Controller)
}
