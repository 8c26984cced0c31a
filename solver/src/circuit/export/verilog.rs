//! A circuit as a synthesizable module of Verilog-2001.

use std::io::{self, Write};

use tlsf_ltl::export::verilog::Module;

use super::Design;
use crate::circuit::{Driver, Literal};

pub fn write(design: &Design, out: &mut dyn Write) -> io::Result<()> {
    let Design { circuit, inputs, outputs, .. } = design;
    let signals = inputs.signals.iter().chain(&outputs.signals);
    let mut module = Module::new(design.name, signals.collect());
    let enum_values = module.enum_values();
    let mut numbered =
        |stem, count| Vec::from_iter((0..count).map(|at| module.fresh(&format!("{stem}{at}"))));
    let latches = numbered("state", circuit.latches.len());
    let gates = numbered("gate", circuit.gates.len());
    let net = |literal: Literal| {
        let name = match circuit.driver(literal) {
            Driver::False => return format!("1'b{literal}"),
            Driver::Input(index) => module.bit(inputs.pins[index].0, inputs.pins[index].1),
            Driver::Latch(index) => latches[index].clone(),
            Driver::Gate(_) => gates[(literal - circuit.gate_literal(0)) as usize / 2].clone(),
        };
        if literal % 2 == 1 { format!("~{name}") } else { name }
    };

    let Module { clock, reset, .. } = &module;
    design.preface().iter().try_for_each(|line| writeln!(out, "// {line}"))?;
    writeln!(
        out,
        "// Each rising edge of {clock} ends a step; with {reset} high, it leads to step 0."
    )?;
    // Verilator would warn of each port that is a word of C++.
    writeln!(out, "/* verilator lint_off SYMRSVDWORD */")?;
    write!(out, "{}", module.opening(inputs.signals.len(), |signal| outputs.remark(signal)))?;
    write!(out, "{enum_values}")?;

    let first_value = |index: usize| u8::from(circuit.latches[index].reset == Some(true));
    for (index, latch) in latches.iter().enumerate() {
        writeln!(out, "  reg {latch} = 1'b{};", first_value(index))?;
    }
    for (gate, &[left, right]) in gates.iter().zip(&circuit.gates) {
        writeln!(out, "  wire {gate} = {} & {};", net(left), net(right))?;
    }
    for (&(signal, bit), output) in outputs.pins.iter().zip(&circuit.outputs) {
        let name = module.bit(inputs.signals.len() + signal, bit);
        writeln!(out, "  assign {name} = {};", net(output.1))?;
    }
    if !circuit.latches.is_empty() {
        writeln!(out, "  always @(posedge {clock}) begin")?;
        for (index, each) in circuit.latches.iter().enumerate() {
            let (name, first, next) = (&latches[index], first_value(index), net(each.next));
            writeln!(out, "    {name} <= {reset} ? 1'b{first} : {next};")?;
        }
        writeln!(out, "  end")?;
    }
    writeln!(out, "endmodule")
}
