//! The assumptions of a component that a controller can break through the outputs that feed it.
//!
//! The other guarantees may forbid that, as when one component makes sure of what the next assumes.
//! So the question is whether the file stays realizable with the breach as one more guarantee. A
//! circuit that is already built is examined as if these were assumptions of the file.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use tlsf_ltl::formula::{Binary, Formula, Unary};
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
        let (game, assumptions) = self.component_assumptions(specification);
        let instance = |line: &QuotedLine| {
            line.conjunct.origin.component.as_ref().map(|component| component.instance.clone())
        };
        let instances = assumptions.chunk_by(|one, other| instance(one) == instance(other));
        let instances = Vec::from_iter(instances.map(<[QuotedLine]>::to_vec));
        instances.into_iter().filter_map(move |lines| warnings(&game, lines, budget))
    }

    /// For each subsystem whose assumptions speak of an output, the file as if it made them itself.
    ///
    /// Connected instances go together: once the environment has broken an assumption of one, a
    /// controller is not to blame for what the next one misses.
    pub(super) fn with_component_assumptions(
        &self,
        specification: &Specification,
    ) -> impl Iterator<Item = Specification> + use<> {
        let (file, assumptions) = self.component_assumptions(specification);
        subsystems(&file, assumptions).into_iter().filter_map(move |lines| {
            if levers(&file, &lines).is_empty() {
                return None;
            }
            let mut game = file.clone();
            let assumed = lines.iter().map(|line| line.conjunct.formula);
            game.conjuncts.extend(assumed.map(|it| Conjunct::added(Section::Assume, it)));
            Some(game)
        })
    }

    /// With a copy of the specification that has their formulas, unless there is no component.
    fn component_assumptions(
        &self,
        specification: &Specification,
    ) -> (Specification, Vec<QuotedLine>) {
        let assembly = self.assembly();
        let mut copy = if assembly.is_empty() { Default::default() } else { specification.clone() };
        let assumptions = assembly.flatten(self, &mut copy.arena).assumptions;
        (copy, assumptions)
    }
}

/// Groups the lines that are connected by signals, directly or through the file's conjuncts.
fn subsystems(file: &Specification, lines: Vec<QuotedLine>) -> Vec<Vec<QuotedLine>> {
    let conjuncts = file.conjuncts.iter().chain(lines.iter().map(|line| &line.conjunct));
    let mut connected = UnionFind::new(file.arena.count());
    for formula in file.arena.reachable(conjuncts.map(|conjunct| conjunct.formula)) {
        for operand in file.arena.node(formula).operands() {
            if operand != Formula::TRUE && operand != Formula::FALSE {
                connected.union(formula.index(), operand.index());
            }
        }
    }
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for line in lines {
        groups.entry(connected.find_mut(line.conjunct.formula.index())).or_default().push(line);
    }
    groups.into_values().collect()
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
