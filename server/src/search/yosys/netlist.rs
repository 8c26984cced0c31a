//! Reads the JSON of Yosys. Unlike its AIGER, that tells what clocks each flip-flop, and which
//! values are undefined.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::fmt::Write;

use serde::Deserialize;
use serde_json::Value;
use tlsf_ltl::formula::basic_name;
use tlsf_ltl::specification::Specification;
use tlsf_ltl::wording::listed;
use tlsf_solver::circuit::Aig;
use tlsf_solver::queries::hardware::Hardware;

#[derive(Deserialize)]
pub struct YosysNetlist {
    modules: BTreeMap<String, Module>,
}

#[derive(Deserialize)]
struct Module {
    attributes: Attributes,
    ports: BTreeMap<String, Port>,
    cells: BTreeMap<String, Cell>,
    netnames: BTreeMap<String, Net>,
}

#[derive(Deserialize)]
struct Attributes {
    top: Option<Value>,
    /// The first value of a register, its last bit first.
    init: Option<String>,
    src: Option<String>,
}

#[derive(Deserialize)]
struct Port {
    direction: String,
    /// The least significant first.
    bits: Vec<Bit>,
    /// It is 1 if the indices ascend, as in `[0:3]`.
    #[serde(default)]
    upto: u8,
}

#[derive(Deserialize)]
struct Cell {
    r#type: String,
    attributes: Attributes,
    #[serde(default)]
    port_directions: BTreeMap<String, String>,
    connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize)]
struct Net {
    hide_name: u8,
    bits: Vec<Bit>,
    attributes: Attributes,
}

#[derive(Deserialize, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[serde(untagged)]
enum Bit {
    Net(u32),
    /// `0`, `1`, `x` or `z`.
    Constant(char),
}

/// The variable of each net that has a driver, and of each undefined value.
#[derive(Default)]
struct Variables {
    of_net: HashMap<Bit, usize>,
    count: usize,
    undefined: Vec<usize>,
}

impl YosysNetlist {
    /// The modules of which no other has an instance.
    pub fn roots(&self) -> Vec<&String> {
        let cells = self.modules.values().flat_map(|module| module.cells.values());
        let instantiated = HashSet::<&String>::from_iter(cells.map(|cell| &cell.r#type));
        self.modules.keys().filter(|name| !instantiated.contains(name)).collect()
    }

    pub fn hardware(&self, specification: &Specification) -> Result<Hardware, String> {
        let top = self.modules.values().find(|module| module.attributes.top.is_some());
        top.ok_or("the design has no top module")?.hardware(specification)
    }
}

impl Variables {
    fn fresh(&mut self) -> usize {
        self.count += 1;
        2 * self.count
    }

    /// False if the bit has a driver already.
    fn define(&mut self, bit: Bit) -> bool {
        let literal = self.fresh();
        matches!(bit, Bit::Net(_)) && self.of_net.insert(bit, literal).is_none()
    }

    fn literal(&mut self, bit: Bit) -> usize {
        match (bit, self.of_net.get(&bit)) {
            (Bit::Constant('0'), _) => 0,
            (Bit::Constant('1'), _) => 1,
            (_, Some(&literal)) => literal,
            (_, None) => {
                let literal = self.fresh();
                self.undefined.push(literal);
                if let Bit::Net(_) = bit {
                    self.of_net.insert(bit, literal);
                }
                literal
            }
        }
    }
}

impl Cell {
    fn pin(&self, name: &str) -> Bit {
        let first = self.connections.get(name).and_then(|bits| bits.first());
        first.copied().unwrap_or(Bit::Constant('x'))
    }

    fn is_flip_flop(&self) -> bool {
        matches!(self.r#type.as_str(), "$_DFF_P_" | "$_DFF_N_")
    }

    /// The bit that it drives. Cells for messages and assertions have none.
    fn output(&self) -> Result<Option<Bit>, String> {
        let place = self.attributes.src.as_ref().map_or(String::new(), |it| format!(" at {it}"));
        match self.r#type.as_str() {
            "$_AND_" | "$_NOT_" => Ok(Some(self.pin("Y"))),
            _ if self.is_flip_flop() => Ok(Some(self.pin("Q"))),
            _ if self.port_directions.values().all(|direction| direction == "input") => Ok(None),
            // That is what `async2sync` makes of one.
            "$_FF_" => {
                Err(format!("the design has a level-sensitive latch{place}, which has no clock"))
            }
            other => Err(format!(
                "the design has a cell `{other}`{place}, which is no gate or flip-flop"
            )),
        }
    }
}

impl Module {
    /// By way of ASCII AIGER, whose reader sorts the gates and finds cycles.
    fn hardware(&self, specification: &Specification) -> Result<Hardware, String> {
        if let Some((name, _)) = self.ports.iter().find(|(_, port)| port.direction == "inout") {
            return Err(format!(
                "the design's port `{name}` is `inout`, but each signal has one owner"
            ));
        }
        let [inputs, outputs] = ["input", "output"].map(|side| self.port_bits(side, specification));
        let mut driving = Vec::new();
        for cell in self.cells.values() {
            driving.extend(cell.output()?.map(|bit| (cell, bit)));
        }
        let mut variables = Variables::default();
        let mut driven = inputs.iter().map(|it| it.1).chain(driving.iter().map(|it| it.1));
        if let Some(bit) = driven.find(|&bit| !variables.define(bit)) {
            return Err(format!("in the design, {} has several drivers", self.name_of(bit)));
        }

        let first_values = self.first_values();
        let (mut latches, mut gates) = (Vec::new(), Vec::new());
        for (cell, bit) in driving {
            let own = variables.literal(bit);
            let mut pin = |name| variables.literal(cell.pin(name));
            match cell.r#type.as_str() {
                "$_AND_" => gates.push(format!("{own} {} {}\n", pin("A"), pin("B"))),
                "$_NOT_" => gates.push(format!("{own} {} 1\n", pin("A") ^ 1)),
                _ => latches.push(format!(
                    "{own} {} {}\n",
                    pin("D"),
                    first_values.get(&bit).unwrap_or(&own)
                )),
            }
        }
        let [read, written] = [&inputs, &outputs]
            .map(|side| Vec::from_iter(side.iter().map(|it| variables.literal(it.1))));
        let read = [&read[..], &variables.undefined].concat();
        let lines =
            |literals: &[usize]| String::from_iter(literals.iter().map(|it| format!("{it}\n")));
        let mut text = format!("aag {} {} {}", variables.count, read.len(), latches.len());
        _ = writeln!(text, " {} {}", written.len(), gates.len());
        text.extend([lines(&read), latches.concat(), lines(&written), gates.concat()]);
        let mut circuit = Aig::read(text.as_bytes())
            .map_err(|_| "the design has a loop of gates without a register in it")?;

        let clocked_by = self.clock(&inputs)?;
        circuit.inputs.iter_mut().zip(inputs).for_each(|(name, port)| *name = port.0);
        circuit.outputs.iter_mut().zip(outputs).for_each(|(output, port)| output.0 = port.0);
        Ok(Hardware { circuit, undefined: variables.undefined.len(), clocked_by })
    }

    /// A vector counts from its lowest index, or for a number from its least significant bit.
    fn port_bits(&self, direction: &str, specification: &Specification) -> Vec<(String, Bit)> {
        let signals = specification.inputs.iter().chain(&specification.outputs);
        let numbers = signals.filter(|signal| signal.bounds.is_some());
        let numbers =
            HashSet::<String>::from_iter(numbers.map(|it| basic_name(&it.name, None).into()));
        let mut found = Vec::new();
        for (name, port) in self.ports.iter().filter(|(_, port)| port.direction == direction) {
            let mut bits = port.bits.clone();
            if port.upto == 1 && !numbers.contains(name) {
                bits.reverse();
            }
            match bits[..] {
                [bit] => found.push((name.clone(), bit)),
                _ => found.extend((0..).map(|index| format!("{name}[{index}]")).zip(bits)),
            }
        }
        found
    }

    fn first_values(&self) -> HashMap<Bit, usize> {
        let mut values = HashMap::new();
        for net in self.netnames.values() {
            let digits = net.attributes.init.iter().flat_map(|init| init.chars().rev());
            let known = net.bits.iter().zip(digits).filter(|(_, digit)| matches!(digit, '0' | '1'));
            values.extend(known.map(|(&bit, digit)| (bit, usize::from(digit == '1'))));
        }
        values
    }

    /// The one input on whose one edge all flip-flops move.
    fn clock(&self, inputs: &[(String, Bit)]) -> Result<Option<String>, String> {
        let flip_flops = || self.cells.values().filter(|cell| cell.is_flip_flop());
        let clocks = BTreeSet::from_iter(flip_flops().map(|cell| cell.pin("C")));
        let edges = BTreeSet::from_iter(flip_flops().map(|cell| &cell.r#type));
        let Some(&clock) = clocks.first() else { return Ok(None) };
        let name = self.name_of(clock);
        let fault = match inputs.iter().find(|input| input.1 == clock) {
            _ if clocks.len() > 1 => {
                format!(
                    "several clocks, {}",
                    listed(clocks.iter().take(8).map(|&it| self.name_of(it)))
                )
            }
            _ if edges.len() > 1 => format!("registers on both edges of the clock {name}"),
            Some(input) => return Ok(Some(input.0.clone())),
            None => format!("the clock {name}, which is no input"),
        };
        Err(format!("the design has {fault}, but a step is one edge of one clock input"))
    }

    /// The name of a port, or else the outermost that the author gave it.
    fn name_of(&self, bit: Bit) -> String {
        let nets =
            self.netnames.iter().filter(|(_, net)| net.hide_name == 0 && net.bits.contains(&bit));
        let best = nets.min_by_key(|(name, _)| (!self.ports.contains_key(*name), name.len()));
        match (bit, best) {
            (Bit::Net(_), Some((name, _))) => format!("`{name}`"),
            _ => "a net without a name".to_owned(),
        }
    }
}
