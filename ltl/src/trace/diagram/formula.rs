//! A diagram as a TLSF formula, so that a run can be kept as a scenario.

use super::{Diagram, Lane, stretches};

/// The bytes of a formula that nobody would read or keep.
const LONGEST: usize = 64 << 10;

impl Diagram {
    /// It holds on just the traces that the diagram shows, which for a play without a loop or an end
    /// are all that start like it. Each conjunct has a line. `None` without signals, and if it is very long.
    pub fn formula(&self) -> Option<String> {
        let lanes = || self.inputs.iter().chain(&self.outputs);
        let bits: usize = lanes().map(|lane| lane.bits.len()).sum();
        if bits == 0 || bits > LONGEST {
            return None;
        }
        let values = |step| Vec::from_iter(lanes().flat_map(|it| it.values_in(step))).join(" && ");
        let steps = Vec::from_iter((0..self.steps).map(values));
        let strong = if self.is_finite { "!" } else { "" };
        let later = |step| if step == 0 { String::new() } else { format!("X[{strong}{step}] ") };
        let loop_start = self.loop_start.filter(|_| !self.is_finite);
        let rests = loop_start == Some(self.steps - 1);
        let mut lines = Vec::new();
        for (stretch, values) in stretches(&steps) {
            let (first, last) = (stretch.start, stretch.end - 1);
            lines.push(match stretch.len() {
                _ if rests && stretch.end == self.steps => format!("{}G ({values})", later(first)),
                1 => format!("{}({values})", later(first)),
                _ => format!("G[{strong}{first}:{last}] ({values})"),
            });
        }
        if let Some(start) = loop_start.filter(|_| !rests) {
            let mut turn = Vec::from_iter(&steps[start..]);
            turn.sort();
            turn.dedup();
            let (from, period) = (later(start), self.steps - start);
            lines.extend(turn.iter().map(|it| format!("{from}G ({it} -> X[{period}] ({it}))")));
        } else if self.is_finite && !self.goes_on {
            lines.push(format!("X[{}] false", self.steps));
        }
        Some(lines.join(" &&\n")).filter(|text| text.len() <= LONGEST)
    }
}

impl Lane {
    fn values_in(&self, step: usize) -> Vec<String> {
        let (name, label) = (&self.name, self.labels().get(step));
        if let Some(value) =
            label.filter(|it| *it != "?" && (self.has_range || self.values.is_some()))
        {
            return vec![format!("{name} == {value}")];
        }
        let literal = |(bit, wave): (usize, &Vec<bool>)| {
            let sign = if wave[step] { "" } else { "!" };
            if self.is_bus { format!("{sign}{name}[{bit}]") } else { format!("{sign}{name}") }
        };
        self.bits.iter().enumerate().map(literal).collect()
    }
}
