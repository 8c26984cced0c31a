//! Writes ASCII and binary AIGER.

use std::io::{self, Write};

use flussab::DeferredWriter;
use flussab_aiger::aig::{OrderedAig, OrderedAndGate, OrderedLatch, Symbol, SymbolTarget};
use flussab_aiger::{ascii, binary};

use super::{Aig, Latch, Literal};

impl Aig {
    pub fn write_ascii(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = DeferredWriter::from_write(out);
        ascii::Writer::new(&mut writer).write_ordered_aig(&self.ordered());
        writer.flush()
    }

    pub fn write_binary(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = binary::Writer::new(DeferredWriter::from_write(out));
        writer.write_ordered_aig(&self.ordered());
        writer.flush()
    }

    fn ordered(&self) -> OrderedAig<Literal> {
        let inputs = self.inputs.iter().zip((0..).map(SymbolTarget::Input));
        let outputs = self.outputs.iter().map(|it| &it.0).zip((0..).map(SymbolTarget::Output));
        let bits = self.latches.iter().enumerate().filter_map(|(at, latch)| {
            Some((format!("timer{at}[{}]", latch.significance?), SymbolTarget::Latch(at)))
        });
        let owned = |(name, target): (&String, _)| (name.clone(), target);
        let named = inputs.map(owned).chain(bits).chain(outputs.map(owned));
        let named = named.filter(|(name, _)| !name.is_empty());
        let latch = |it: &Latch| OrderedLatch { next_state: it.next, initialization: it.reset };
        OrderedAig {
            max_var_index: self.variables() - 1,
            input_count: self.inputs.len(),
            latches: self.latches.iter().map(latch).collect(),
            outputs: self.outputs.iter().map(|output| output.1).collect(),
            and_gates: self.gates.iter().map(|&inputs| OrderedAndGate { inputs }).collect(),
            symbols: named.map(|(name, target)| Symbol { target, name: name.into() }).collect(),
            ..OrderedAig::default()
        }
    }
}
