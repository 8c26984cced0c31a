//! The names and ports of a Verilog module, for circuits and for properties alike.

use std::fmt::Write;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::scope::Scope;
use crate::formula::basic_name;
use crate::specification::Signal;

pub const CLOCK: &str = "clk";
pub const RESET: &str = "rst";

/// Those of SystemVerilog too, and Icarus Verilog's own, since a tool may read the file as either.
static KEYWORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    let words = "accept_on alias always always_comb always_ff always_latch and assert assign \
        assume automatic before begin bind bins binsof bit bool break buf bufif0 bufif1 byte \
        case casex casez cell chandle checker class clocking cmos config const constraint \
        context continue cover covergroup coverpoint cross deassign default defparam design \
        disable dist do edge else end endcase endchecker endclass endclocking endconfig \
        endfunction endgenerate endgroup endinterface endmodule endpackage endprimitive \
        endprogram endproperty endsequence endspecify endtable endtask enum event eventually \
        expect export extends extern final first_match for force foreach forever fork forkjoin \
        function generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins \
        implements implies import incdir include initial inout input inside instance int integer \
        interconnect interface intersect join join_any join_none large let liblist library local \
        localparam logic longint macromodule matches medium modport module nand negedge nettype \
        new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed \
        parameter pmos posedge primitive priority program property protected pull0 pull1 \
        pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase \
        randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos \
        rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with \
        scalared sequence shortint shortreal showcancelled signed small soft solve specify \
        specparam static string strong strong0 strong1 struct super supply0 supply1 \
        sync_accept_on sync_reject_on table tagged task this throughout time timeprecision \
        timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union \
        unique unique0 unsigned until until_with untyped use uwire var vectored virtual void \
        wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal \
        xnor xor";
    words.split(' ').collect()
});

/// Verilator does not take these words of SystemVerilog as names, not even escaped.
const UNESCAPABLE: &str = "mailbox process semaphore super this";

/// A keyword, or a name with other signs than `_`, becomes an escaped identifier, which a space ends.
pub fn identifier(name: &str) -> String {
    let is_simple = !name.starts_with(|it: char| it.is_ascii_digit())
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
    if is_simple && !KEYWORDS.contains(name) { name.to_owned() } else { format!("\\{name} ") }
}

/// The name of the module's clock or reset, which gives way to a signal of that name.
pub fn own_port<'s>(wanted: &str, signals: impl Iterator<Item = &'s Signal>) -> String {
    let declared = FxHashSet::from_iter(signals.map(|signal| signal.name.as_str()));
    let mut name = wanted.to_owned();
    while declared.contains(name.as_str()) {
        name.push('_');
    }
    name
}

pub struct Module<'a> {
    pub name: String,
    signals: Vec<&'a Signal>,
    /// The identifier of each signal.
    ports: Vec<String>,
    pub clock: String,
    pub reset: String,
    scope: Scope<'a>,
}

impl<'a> Module<'a> {
    pub fn new(name: &'a str, signals: Vec<&'a Signal>) -> Module<'a> {
        let [clock, reset] = [CLOCK, RESET].map(|it| own_port(it, signals.iter().copied()));
        let declared = FxHashSet::from_iter(signals.iter().map(|signal| signal.name.as_str()));
        // An element of an array is `age_0`, unless another signal is.
        let wanted = signals.iter().map(|signal| match basic_name(&signal.name, None) {
            plain if declared.contains(plain.as_str()) => signal.name.to_string(),
            plain => plain.to_string(),
        });
        // Verilator refuses a port with the name of its module.
        let mut scope = Scope::new(move |it| it == name || is_unescapable(it));
        let [clock, reset] = [clock, reset].map(|it| scope.take(it));
        let ports = scope.take_all(wanted).iter().map(|name| identifier(name)).collect();
        let name = identifier(&Scope::new(is_unescapable).take(name));
        Module { name, signals, ports, clock, reset, scope }
    }

    /// An identifier that nothing else in the module has.
    pub fn fresh(&mut self, wanted: &str) -> String {
        identifier(&self.scope.take(wanted))
    }

    pub fn bit(&self, signal: usize, bit: Option<u32>) -> String {
        let port = &self.ports[signal];
        if let Some(bit) = bit { format!("{port}[{bit}]") } else { port.clone() }
    }

    /// From `module` to the end of its ports. The signals after the first `inputs` are outputs.
    pub fn opening(&self, inputs: usize, remark: impl Fn(&Signal) -> Option<String>) -> String {
        let mut text = format!("module {} (\n  input {},\n", self.name, self.clock);
        let comma = |signals_before| if signals_before < self.signals.len() { "," } else { "" };
        _ = writeln!(text, "  input {}{}", self.reset, comma(0));
        for (at, (signal, port)) in self.signals.iter().zip(&self.ports).enumerate() {
            let direction = if at < inputs { "input" } else { "output" };
            let remark = remark(signal).or_else(|| values(signal));
            let remark = remark.map_or(String::new(), |remark| format!(" // {remark}"));
            _ = writeln!(text, "  {direction} {}{port}{}{remark}", range(signal), comma(at + 1));
        }
        text + ");\n"
    }

    /// A local parameter for each value of the signals' enums.
    pub fn enum_values(&mut self) -> String {
        let (mut text, mut seen) = (String::new(), FxHashSet::default());
        for signal in self.signals.clone() {
            for value in signal.values.iter().filter(|it| seen.insert((&it.name, &it.patterns))) {
                let code = literal(&value.patterns[0]).replace('?', "0");
                let name = self.fresh(&value.name);
                _ = writeln!(text, "  localparam {}{name} = {code};", range(signal));
            }
        }
        text
    }
}

fn is_unescapable(name: &str) -> bool {
    UNESCAPABLE.split(' ').any(|word| word == name)
}

fn range(signal: &Signal) -> String {
    signal.width.map_or(String::new(), |width| format!("[{}:0] ", width - 1))
}

/// The pattern is reversed: TLSF writes bit 0 first, and Verilog last.
fn literal(pattern: &str) -> String {
    format!("{}'b{}", pattern.len(), String::from_iter(pattern.chars().rev()).replace('*', "?"))
}

fn values(signal: &Signal) -> Option<String> {
    if let Some(bounds) = &signal.bounds {
        return Some(format!("{} to {}", bounds.start(), bounds.end()));
    }
    let values = signal.values.iter().map(|value| {
        let literals = Vec::from_iter(value.patterns.iter().map(|pattern| literal(pattern)));
        format!("{} = {}", value.name, literals.join(" or "))
    });
    if signal.values.is_empty() { None } else { Some(Vec::from_iter(values).join(", ")) }
}
