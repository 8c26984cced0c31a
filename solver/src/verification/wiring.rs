//! Connects a circuit's inputs and outputs to the signals of a specification, by their symbols.

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::{Arena, Atom, basic_name, split_element};
use tlsf_ltl::specification::{Signal, Specification, Variant};
use tlsf_ltl::wording::{counted, listed};

use crate::circuit::{ALIVE, Aig, DONE, Driver, Literal, Player};

/// More names would make a message hard to read.
const MOST_NAMED: usize = 8;

/// The output by which a controller ends a finite trace.
#[derive(Clone, Copy)]
pub struct Stop {
    /// [`ALIVE`] or [`DONE`].
    pub name: &'static str,
    pub atom: Atom,
    pub literal: Literal,
}

pub struct Wiring {
    /// The signal of each input of the circuit.
    pub inputs: Vec<Atom>,
    /// The signals of the other player that the circuit lacks.
    pub unread: Vec<Atom>,
    /// The signal of each output of the circuit, also of the one that stops.
    pub outputs: Vec<Atom>,
    pub stop: Option<Stop>,
}

/// The signals of one player, by their names in basic TLSF.
struct Ports {
    /// `input` or `output`, for the circuit.
    side: &'static str,
    signals: Vec<(String, Atom)>,
    /// The other names that a port of Verilog gives to a bit, with underscores for brackets.
    aliases: FxHashMap<String, usize>,
}

impl Wiring {
    /// The error names the signals that do not fit.
    pub fn new(
        specification: &Specification,
        arena: &mut Arena,
        circuit: &Aig,
        player: Player,
    ) -> Result<Wiring, String> {
        let Specification { inputs, outputs, info, .. } = specification;
        let (read, written) =
            if player == Player::Controller { (inputs, outputs) } else { (outputs, inputs) };
        let (read, mut written) =
            (Ports::new("input", read, arena), Ports::new("output", written, arena));
        let input_names = Vec::from_iter(circuit.inputs.iter().map(String::as_str));
        let output_names = Vec::from_iter(circuit.outputs.iter().map(|output| output.0.as_str()));
        let is_swapped = !output_names.is_empty() && read.connect(&output_names).1.is_empty();

        let mut stop = None;
        if player == Player::Controller && info.semantics.variant == Variant::Finite {
            let has = |name| output_names.iter().any(|symbol| symbol.eq_ignore_ascii_case(name));
            let name = if has(DONE) && !has(ALIVE) { DONE } else { ALIVE };
            let atom = Atom::new(arena.symbol(name), None);
            written.signals.push((name.to_owned(), atom));
            stop = Some((name, atom));
        }

        let (inputs, mut faults) = read.connect(&input_names);
        let (outputs, output_faults) = written.connect(&output_names);
        faults.extend(output_faults);
        let missing = written.others(&outputs).map(|(name, _)| format!("`{name}`"));
        faults.extend(named("the circuit lacks the output", missing.collect()));
        if !faults.is_empty() {
            let hint = match player {
                _ if !is_swapped => "",
                Player::Controller => "; it writes inputs, as a counter-strategy does",
                Player::Environment => "; it writes outputs, as a controller does",
            };
            return Err(faults.join("; ") + hint);
        }
        let atoms =
            |ports: &Ports, at: &[usize]| Vec::from_iter(at.iter().map(|&at| ports.signals[at].1));
        let outputs = atoms(&written, &outputs);
        let stop = stop.and_then(|(name, atom)| {
            let at = outputs.iter().position(|&output| output == atom)?;
            Some(Stop { name, atom, literal: circuit.outputs[at].1 })
        });
        let unread = read.others(&inputs).map(|signal| signal.1).collect();
        Ok(Wiring { inputs: atoms(&read, &inputs), unread, outputs, stop })
    }

    /// For a circuit that neither reads nor writes the internal outputs.
    pub fn of_declared_signals(
        specification: &Specification,
        arena: &mut Arena,
        circuit: &Aig,
        player: Player,
    ) -> Result<Wiring, String> {
        let declared = Specification {
            info: specification.info.clone(),
            inputs: specification.inputs.clone(),
            outputs: specification.declared_outputs().cloned().collect(),
            ..Specification::default()
        };
        Wiring::new(&declared, arena, circuit, player)
    }

    /// An output and an input in its combinational cone, by their symbols. [`DONE`] does not
    /// count: whoever moves first, the controller may end the trace after it has seen a whole step.
    pub fn combinational_path(&self, circuit: &Aig) -> Option<(String, String)> {
        let mut read: Vec<Option<&String>> = Vec::with_capacity(circuit.variables());
        for variable in 0..circuit.variables() as Literal {
            read.push(match circuit.driver(2 * variable) {
                Driver::False | Driver::Latch(_) => None,
                Driver::Input(index) => Some(&circuit.inputs[index]),
                Driver::Gate([left, right]) => read[left as usize / 2].or(read[right as usize / 2]),
            });
        }
        let is_done =
            |at| self.stop.is_some_and(|it| it.name == DONE && it.atom == self.outputs[at]);
        let mut outputs = circuit.outputs.iter().enumerate().filter(|&(at, _)| !is_done(at));
        outputs.find_map(|(_, (name, it))| Some((name.clone(), read[*it as usize / 2]?.clone())))
    }
}

impl Ports {
    fn new(side: &'static str, declared: &[Signal], arena: &mut Arena) -> Ports {
        let (mut signals, mut aliases) = (Vec::new(), FxHashMap::default());
        for signal in declared {
            if signal.width == Some(1) {
                aliases.insert(basic_name(&signal.name, None).into(), signals.len());
            }
            // An array may be one packed vector.
            if let Some((array, index)) = split_element(&signal.name)
                && let (Ok(index), Some(width)) = (index.parse::<u32>(), signal.width)
            {
                let bits = (index * width..).take(width as usize);
                aliases.extend(
                    bits.map(|bit| basic_name(array, Some(bit)).into()).zip(signals.len()..),
                );
            }
            let symbol = arena.symbol(&signal.name);
            let port = |bit| (basic_name(&signal.name, bit).to_string(), Atom::new(symbol, bit));
            signals.extend(signal.bits().map(port));
        }
        Ports { side, signals, aliases }
    }

    /// The position of each symbol's signal, and what is wrong with the symbols that have none.
    fn connect(&self, symbols: &[&str]) -> (Vec<usize>, Vec<String>) {
        let names = || self.signals.iter().map(|signal| signal.0.as_str()).zip(0..);
        let exact: FxHashMap<&str, usize> = names().collect();
        let mut taken = vec![false; self.signals.len()];
        let fitting = |symbol: &str| {
            let find = |name: &str| exact.get(name).or_else(|| self.aliases.get(name));
            spellings(symbol).find_map(|name| find(&name))
        };
        symbols.iter().filter_map(|symbol| fitting(symbol)).for_each(|&at| taken[at] = true);
        // A signal that has its exact symbol is no candidate for another.
        let mut alike: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (name, at) in names().filter(|&(_, at)| !taken[at]) {
            alike.entry(name.to_ascii_lowercase()).or_default().push(at);
        }
        taken.fill(false);
        let mut positions = Vec::new();
        let [mut nameless, mut unknown, mut ambiguous, mut repeated] = [const { Vec::new() }; 4];
        for (index, &symbol) in symbols.iter().enumerate() {
            let similar =
                || alike.get(&with_underscores(symbol).to_ascii_lowercase()).map(Vec::as_slice);
            let quoted = || format!("`{}`", symbol.escape_debug());
            match fitting(symbol).map(std::slice::from_ref).or_else(similar) {
                _ if symbol.is_empty() => nameless.push(index.to_string()),
                Some(&[at]) if std::mem::replace(&mut taken[at], true) => repeated.push(quoted()),
                Some(&[at]) => positions.push(at),
                Some(_) => ambiguous.push(quoted()),
                None => unknown.push(quoted()),
            }
        }
        let faults = [
            ("there is no symbol for", nameless),
            ("the specification has no signal for", unknown),
            ("several signals differ only in case from", ambiguous),
            ("another symbol has the same signal as", repeated),
        ];
        let word = |(fault, names)| named(&format!("{fault} the circuit's {}", self.side), names);
        (positions, faults.into_iter().filter_map(word).collect())
    }

    fn others(&self, positions: &[usize]) -> impl Iterator<Item = &(String, Atom)> {
        let mut taken = vec![false; self.signals.len()];
        positions.iter().for_each(|&at| taken[at] = true);
        self.signals.iter().zip(taken).filter(|(_, taken)| !taken).map(|(signal, _)| signal)
    }
}

/// `r_0` for `r[0]`.
fn with_underscores(symbol: &str) -> String {
    symbol.replace('[', "_").replace(']', "")
}

/// The names that a symbol may stand for, the closest first. In Verilog, a name that is reserved has
/// trailing underscores.
fn spellings(symbol: &str) -> impl Iterator<Item = String> {
    let (name, indices) = symbol.split_at(symbol.find('[').unwrap_or(symbol.len()));
    let names = std::iter::successors(Some(name), |name| name.strip_suffix('_'));
    names.take(3).map(move |name| format!("{name}{}", with_underscores(indices)))
}

/// `phrase` ends in a noun, which the names follow.
fn named(phrase: &str, mut names: Vec<String>) -> Option<String> {
    let plural = if names.len() > 1 { "s" } else { "" };
    if let Some(more @ 1..) = names.len().checked_sub(MOST_NAMED) {
        names.truncate(MOST_NAMED);
        names.push(counted(more as u64, "other"));
    }
    if names.is_empty() { None } else { Some(format!("{phrase}{plural} {}", listed(names))) }
}
