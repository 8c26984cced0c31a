//! A circuit as a synthesizable module of Verilog-2001.

use std::io::{self, Write};

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::basic_name;
use tlsf_ltl::specification::Signal;

use super::Design;
use crate::circuit::{ALIVE, Player};
use crate::circuit::{Driver, Literal};

/// Those of SystemVerilog too, and Icarus Verilog's own, since a tool may read the file as either.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert \
    assign assume automatic before begin bind bins binsof bit bool break buf bufif0 bufif1 byte \
    case casex casez cell chandle checker class clocking cmos config const constraint context \
    continue cover covergroup coverpoint cross deassign default defparam design disable dist do \
    edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate \
    endgroup endinterface endmodule endpackage endprimitive endprogram endproperty endsequence \
    endspecify endtable endtask enum event eventually expect export extends extern final \
    first_match for force foreach forever fork forkjoin function generate genvar global highz0 \
    highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial \
    inout input inside instance int integer interconnect interface intersect join join_any \
    join_none large let liblist library local localparam logic longint macromodule matches medium \
    modport module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 \
    null or output package packed parameter pmos posedge primitive priority program property \
    protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc \
    randcase randsequence rcmos real realtime ref reg reject_on release repeat restrict return \
    rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with \
    scalared sequence shortint shortreal showcancelled signed small soft solve specify specparam \
    static string strong strong0 strong1 struct super supply0 supply1 sync_accept_on \
    sync_reject_on table tagged task this throughout time timeprecision timeunit tran tranif0 \
    tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until \
    until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 \
    while wildcard wire with within wone wor wreal xnor xor";

pub fn write(design: &Design, out: &mut dyn Write) -> io::Result<()> {
    let Design { circuit, inputs, outputs, .. } = design;
    let keywords = FxHashSet::from_iter(KEYWORDS.split(' '));
    let signals = inputs.signals.iter().chain(&outputs.signals);
    let declared = FxHashSet::from_iter(signals.map(|signal| signal.name.as_str()));
    let identifier = |name: &str| {
        // An element of an array is `age_0`, unless another signal is.
        let plain = basic_name(name, None);
        let name = if declared.contains(plain.as_str()) { name } else { &plain };
        let is_simple = !name.starts_with(|it: char| it.is_ascii_digit())
            && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        // An escaped identifier ends with the space.
        if is_simple && !keywords.contains(name) { name.to_owned() } else { format!("\\{name} ") }
    };
    let fresh = |mut name: String| {
        while declared.contains(name.as_str()) {
            name.push('_');
        }
        name
    };
    let (clock, reset) = (fresh("clk".into()), fresh("rst".into()));
    let input_names = inputs.pin_names(identifier);
    let latch = |index: usize| fresh(format!("state{index}"));
    let net = |literal: Literal| {
        let name = match circuit.driver(literal) {
            Driver::False => return format!("1'b{literal}"),
            Driver::Input(index) => input_names[index].clone(),
            Driver::Latch(index) => latch(index),
            Driver::Gate(_) => fresh(format!("gate{}", (literal - circuit.gate_literal(0)) / 2)),
        };
        if literal % 2 == 1 { format!("~{name}") } else { name }
    };

    let module =
        if design.player == Player::Controller { "controller" } else { "counter_strategy" };
    writeln!(out, "// {}, written by tlsf.", design.heading())?;
    writeln!(
        out,
        "// Each rising edge of {clock} ends a step; with {reset} high, it leads to step 0."
    )?;
    writeln!(out, "module {module} (")?;
    let mut ports = vec![(format!("input {clock}"), None), (format!("input {reset}"), None)];
    for (direction, side) in [("input", inputs), ("output", outputs)] {
        for signal in &side.signals {
            let range = signal.width.map_or(String::new(), |width| format!("[{}:0] ", width - 1));
            let declaration = format!("{direction} {range}{}", identifier(&signal.name));
            ports.push((declaration, remark(signal)));
        }
    }
    for (index, (declaration, remark)) in ports.iter().enumerate() {
        let comma = if index + 1 < ports.len() { "," } else { "" };
        let remark = remark.as_ref().map_or(String::new(), |remark| format!(" // {remark}"));
        writeln!(out, "  {declaration}{comma}{remark}")?;
    }
    writeln!(out, ");")?;

    let first_value = |index: usize| u8::from(circuit.latches[index].reset == Some(true));
    for index in 0..circuit.latches.len() {
        writeln!(out, "  reg {} = 1'b{};", latch(index), first_value(index))?;
    }
    for (index, &[left, right]) in circuit.gates.iter().enumerate() {
        let gate = net(circuit.gate_literal(index));
        writeln!(out, "  wire {gate} = {} & {};", net(left), net(right))?;
    }
    for (name, output) in outputs.pin_names(identifier).iter().zip(&circuit.outputs) {
        writeln!(out, "  assign {name} = {};", net(output.1))?;
    }
    if !circuit.latches.is_empty() {
        writeln!(out, "  always @(posedge {clock}) begin")?;
        for (index, each) in circuit.latches.iter().enumerate() {
            let (name, first, next) = (latch(index), first_value(index), net(each.next));
            writeln!(out, "    {name} <= {reset} ? 1'b{first} : {next};")?;
        }
        writeln!(out, "  end")?;
    }
    writeln!(out, "endmodule")
}

/// An enum's patterns are reversed: TLSF writes bit 0 first, and Verilog last.
fn remark(signal: &Signal) -> Option<String> {
    if signal.name == ALIVE {
        return Some("high in the steps of the trace, then low for ever".into());
    }
    if let Some(bounds) = &signal.bounds {
        return Some(format!("{} to {}", bounds.start(), bounds.end()));
    }
    let literal = |pattern: &str| {
        let bits = String::from_iter(pattern.chars().rev()).replace('*', "?");
        format!("{}'b{bits}", pattern.len())
    };
    let values = signal.values.iter().map(|value| {
        let literals = Vec::from_iter(value.patterns.iter().map(|pattern| literal(pattern)));
        format!("{} = {}", value.name, literals.join(" or "))
    });
    if signal.values.is_empty() { None } else { Some(Vec::from_iter(values).join(", ")) }
}
