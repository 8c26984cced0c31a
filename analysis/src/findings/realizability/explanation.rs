//! The findings as one text to be read from the top: each conflict once, with how the winner
//! plays, and then the repairs.

use tlsf_syntax::TextSize;

use super::{Findings, Realizability};
use crate::findings::passage::Passage;
use crate::{Code, Diagnostic};

const MOST_LINES: usize = 64;

impl Findings {
    pub fn headline(&self) -> String {
        capitalized(self.summary())
    }

    /// `line_of` counts from 0.
    pub fn explanation(&self, line_of: impl Fn(TextSize) -> u32) -> Vec<Passage<'_>> {
        let line = |offset, text: &str| format!("  line {}: {text}\n", line_of(offset) + 1);
        let mut parts = vec![Passage::Heading(self.headline() + ".\n")];
        let sets = [Code::Unrealizable, Code::BreakableAssumptions].map(|code| self.sets(code));
        let count = sets[0].len();
        for (index, set) in sets.concat().into_iter().enumerate() {
            if count > 1 && index < count {
                parts.push(Passage::Heading(format!("\nConflict {} of {count}\n", index + 1)));
            }
            parts.push(Passage::Prose(format!("\n{}:\n", capitalized(&set.statement))));
            let lines = set.lines.iter().map(|it| line(it.item.start(), &it.description()));
            parts.push(Passage::Lines(lines.collect()));
            if let Some(play) = &set.play {
                parts.push(Passage::Prose(format!("\n{}\n", play.caption)));
                if play.diagram.has_signals() {
                    parts.push(Passage::SpacedTrace(&play.diagram));
                }
            }
        }
        let is_stated = |it: &Diagnostic| self.blamed.iter().any(|set| set.states(it));
        let others = self.diagnostics.iter().filter(|it| !is_stated(it)).take(MOST_LINES);
        let others = String::from_iter(others.map(|it| line(it.range.start(), &it.message)));
        if !others.is_empty() {
            parts.push(Passage::Lines(format!("\n{others}")));
        }
        parts.extend(self.repairs_heading().map(|it| Passage::Prose(format!("\n{it}\n"))));
        parts.extend(self.repairs.iter().map(|repair| Passage::Repair(&repair.fix)));
        parts.extend(self.repairs_caveat().map(|it| Passage::Prose(format!("\n{it}\n"))));
        if self.verdict == Realizability::Unrealizable {
            parts.push(Passage::Play("be the controller, and try to beat the environment"));
        }
        parts
    }

    /// What stands above the repairs, if there are any.
    pub fn repairs_heading(&self) -> Option<&'static str> {
        match self.repairs.len() {
            0 => None,
            1 => Some("This change makes the specification realizable:"),
            _ => Some("Each of these changes makes the specification realizable:"),
        }
    }

    /// A sentence for the reader of the repairs, if there may be more.
    pub fn repairs_caveat(&self) -> Option<String> {
        let which = if self.repairs.is_empty() { "a repair" } else { "further repairs" };
        let cause = self.repairs_cut_short.as_ref()?;
        Some(format!("The search for {which} was cut short: {cause}."))
    }
}

fn capitalized(ascii: &str) -> String {
    ascii[..1].to_uppercase() + &ascii[1..]
}
