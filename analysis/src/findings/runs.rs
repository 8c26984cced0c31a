//! A run of the specification, or the lines that forbid one.

use serde::{Deserialize, Serialize};
use tlsf_ltl::formula::Formula;
use tlsf_ltl::specification::{Origin, Section, Specification};
use tlsf_ltl::trace::Diagram;
use tlsf_solver::queries::satisfiability::{TraceSearch, find_trace};
use tlsf_solver::verification::Violation;
use tlsf_solver::{Budget, Halt};
use tlsf_syntax::TextSize;

use super::contradictions::NOT_MINIMAL;
use super::verdicts::violated_lines;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum RunAnswer {
    Found(Diagram),
    Impossible {
        conflict: Vec<(Section, Origin)>,
        /// The same in source order, with the parts of one comparison joined.
        quoted: Vec<Violation>,
        minimal: bool,
        /// Otherwise the specification contradicts itself.
        needs_condition: bool,
    },
    Undecided(Halt),
}

impl RunAnswer {
    pub fn find(
        specification: &Specification,
        condition: Option<Formula>,
        budget: &Budget,
    ) -> Self {
        let (conflict, needs_condition) = match find_trace(specification, condition, budget) {
            TraceSearch::Found(diagram) => return RunAnswer::Found(diagram),
            TraceSearch::Undecided(halt) => return RunAnswer::Undecided(halt),
            TraceSearch::Contradictory(conflict) => (conflict, false),
            TraceSearch::Forbidden(conflict) => (conflict, true),
        };
        let members = conflict.conjuncts.iter().map(|&at| &specification.conjuncts[at]);
        RunAnswer::Impossible {
            conflict: members.map(|it| (it.section, it.origin.clone())).collect(),
            quoted: Violation::of(specification, &conflict.conjuncts),
            minimal: conflict.minimal,
            needs_condition,
        }
    }

    /// The timing diagram, or why there is none. `line_of` counts from 0.
    pub fn text(&self, line_of: impl Fn(TextSize) -> u32) -> String {
        match self {
            RunAnswer::Found(diagram) => diagram.text(),
            RunAnswer::Undecided(halt) => {
                format!("It is not known whether a trace exists: {halt}.\n")
            }
            RunAnswer::Impossible { quoted, needs_condition: true, .. } if quoted.is_empty() => {
                "No trace exists: the condition holds on none.\n".to_owned()
            }
            RunAnswer::Impossible { quoted, minimal, needs_condition, .. } => {
                let cause = match needs_condition {
                    true => "the condition is forbidden by",
                    false => "the specification contradicts itself in",
                };
                let mut text =
                    format!("No trace exists: {cause}\n\n{}", violated_lines(quoted, line_of));
                if !minimal {
                    text += &format!("\nFewer may do: {NOT_MINIMAL}.\n");
                }
                text
            }
        }
    }
}
