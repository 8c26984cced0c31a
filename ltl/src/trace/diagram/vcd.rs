//! The trace as a value change dump (IEEE 1364), for waveform viewers.

use std::fmt::{self, Write};

use super::Diagram;
use crate::formula::basic_name;

/// A declared variable, and how to write its value in a step.
struct VcdVariable<'a> {
    scope: &'static str,
    kind: &'static str,
    width: usize,
    reference: String,
    value: Box<dyn Fn(usize) -> String + 'a>,
}

impl Diagram {
    pub fn vcd(&self) -> String {
        let mut out = String::new();
        self.write_vcd(&mut out).expect("a string takes any text");
        out
    }

    fn write_vcd(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "$comment {} $end\n$timescale 1 s $end", self.summary())?;
        let variables = self.variables();
        let mut codes = (0..).map(code);
        for scope in variables.chunk_by(|one, other| one.scope == other.scope) {
            writeln!(out, "$scope module {} $end", scope[0].scope)?;
            for (VcdVariable { kind, width, reference, .. }, code) in scope.iter().zip(&mut codes) {
                writeln!(out, "$var {kind} {width} {code} {reference} $end")?;
            }
            writeln!(out, "$upscope $end")?;
        }
        writeln!(out, "$enddefinitions $end")?;
        for step in 0..self.steps {
            writeln!(out, "#{step}")?;
            for (index, VcdVariable { value, .. }) in variables.iter().enumerate() {
                let now = value(step);
                if step == 0 || now != value(step - 1) {
                    writeln!(out, "{now}{}", code(index))?;
                }
            }
        }
        writeln!(out, "#{}", self.steps)
    }

    fn variables(&self) -> Vec<VcdVariable<'_>> {
        let digit = |high: bool| if high { '1' } else { '0' };
        let (mut wires, mut names) = (Vec::new(), Vec::new());
        for (side, lanes) in self.sides() {
            for lane in lanes.iter().filter(|lane| !lane.bits.is_empty()) {
                let (name, width) = (basic_name(&lane.name, None).to_string(), lane.bits.len());
                if let Some(values) = &lane.values {
                    let value = Box::new(|step: usize| format!("s{} ", values[step]));
                    let reference = name.clone();
                    names.push(VcdVariable {
                        scope: "ENUMS",
                        kind: "string",
                        width: 1,
                        reference,
                        value,
                    });
                }
                // Viewers take the first digit for the most significant.
                let reference = match (lane.is_bus, lane.has_range) {
                    (_, true) => format!("{name} [{}:0]", width - 1),
                    (true, _) => format!("{name} [0:{}]", width - 1),
                    _ => name,
                };
                let value = Box::new(move |step: usize| {
                    let digits = lane.bits.iter().map(|bit| digit(bit[step]));
                    let digits: String =
                        if lane.has_range { digits.rev().collect() } else { digits.collect() };
                    if lane.is_bus { format!("b{digits} ") } else { digits }
                });
                wires.push(VcdVariable {
                    scope: side.heading,
                    kind: "wire",
                    width,
                    reference,
                    value,
                });
            }
        }
        let in_loop = self.loop_start.map(|start| VcdVariable {
            scope: "TRACE",
            kind: "wire",
            width: 1,
            reference: "loop".to_owned(),
            value: Box::new(move |step| digit(step >= start).to_string()),
        });
        wires.into_iter().chain(names).chain(in_loop).collect()
    }
}

/// A variable's identifier. Letters alone can never look like a keyword or a time.
fn code(index: usize) -> String {
    let places = std::iter::successors(Some(index), |rest| (rest / 26).checked_sub(1));
    places.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect()
}
