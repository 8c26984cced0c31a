//! Reads ASCII and binary AIGER, as synthesis tools print it.

use flussab_aiger::aig::{self, OrderedAig, Renumber, RenumberConfig, SymbolTarget};
use flussab_aiger::{InnerParseError, ParseError, ascii, binary};
use rustc_hash::FxHashSet;

use super::{Aig, Latch, Literal};

/// Why some bytes are no circuit.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MalformedAiger {
    /// From 1.
    pub line: Option<usize>,
    pub message: String,
}

impl std::fmt::Display for MalformedAiger {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl From<ParseError> for MalformedAiger {
    fn from(error: ParseError) -> MalformedAiger {
        match *error {
            InnerParseError::SyntaxError(error) => {
                MalformedAiger { line: Some(error.location.line), message: error.msg }
            }
            InnerParseError::IoError(error) => malformed(error),
        }
    }
}

fn malformed(message: impl ToString) -> MalformedAiger {
    MalformedAiger { line: None, message: message.to_string() }
}

/// The bytes after a first line `REALIZABLE` or `UNREALIZABLE`, and whether there is one.
fn after_verdict(bytes: &[u8]) -> (&[u8], bool) {
    let first_line = bytes.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    let has_verdict = matches!(first_line.trim_ascii(), b"REALIZABLE" | b"UNREALIZABLE");
    (if has_verdict { &bytes[first_line.len()..] } else { bytes }, has_verdict)
}

impl Aig {
    /// Otherwise the bytes are text, which may need decoding.
    pub fn is_binary(bytes: &[u8]) -> bool {
        after_verdict(bytes).0.starts_with(b"aig")
    }

    /// A first line `REALIZABLE` or `UNREALIZABLE` is skipped. Takes time and memory for the bytes
    /// given, whatever their header claims.
    pub fn read(bytes: &[u8]) -> Result<Aig, MalformedAiger> {
        let (bytes, has_verdict) = after_verdict(bytes);
        let ordered = match bytes.get(..3) {
            Some(b"aag") => read_ascii(bytes),
            Some(b"aig") => read_binary(bytes),
            _ if !bytes.trim_ascii().is_empty() => {
                Err(malformed("it does not start with `aag` or `aig`"))
            }
            _ if has_verdict => Err(malformed("no circuit follows the verdict")),
            _ => Err(malformed("it is empty")),
        };
        named(ordered.map_err(|error| MalformedAiger {
            line: error.line.map(|line| line + usize::from(has_verdict)),
            ..error
        })?)
    }
}

/// The library sets memory aside for what the header claims, so that is checked first.
fn check_header(
    parts: [usize; 4],
    properties: [usize; 4],
    size: usize,
) -> Result<(), MalformedAiger> {
    let [inputs, latches, outputs, gates] = parts;
    let message = if parts.into_iter().fold(0, usize::saturating_add) > size {
        format!(
            "the header claims {inputs} inputs, {latches} latches, {outputs} outputs and {gates} \
             gates, which do not fit in {size} bytes"
        )
    } else if properties != [0; 4] {
        "it has properties or constraints, as a model checking problem does; a strategy has none"
            .to_owned()
    } else {
        return Ok(());
    };
    Err(MalformedAiger { line: Some(1), message })
}

/// The two headers of the library have the same fields, but no common type.
macro_rules! check_header {
    ($header:expr, $size:expr) => {{
        let it = $header;
        check_header(
            [it.input_count, it.latch_count, it.output_count, it.and_gate_count],
            [
                it.bad_state_property_count,
                it.invariant_constraint_count,
                it.justice_property_count,
                it.fairness_constraint_count,
            ],
            $size,
        )
    }};
}

fn read_ascii(bytes: &[u8]) -> Result<OrderedAig<Literal>, MalformedAiger> {
    let text = tidy_lines(bytes);
    let parser = ascii::Parser::<Literal>::from_read(&text[..], ascii::Config::default())?;
    check_header!(parser.header(), bytes.len())?;
    let graph = parser.parse()?;
    check_definitions(&graph)?;
    Ok(Renumber::renumber_aig(RenumberConfig::default(), &graph).map_err(malformed)?.0)
}

/// The library's own check overlooks latches.
fn check_definitions(graph: &aig::Aig<Literal>) -> Result<(), MalformedAiger> {
    let latches = graph.latches.iter().map(|latch| latch.state);
    let gates = graph.and_gates.iter().map(|gate| gate.output);
    let mut defined = FxHashSet::default();
    match graph.inputs.iter().copied().chain(latches).chain(gates).find(|&it| !defined.insert(it)) {
        Some(literal) => Err(malformed(format!("literal {literal} is defined twice"))),
        None => Ok(()),
    }
}

fn read_binary(bytes: &[u8]) -> Result<OrderedAig<Literal>, MalformedAiger> {
    let parser = binary::Parser::<Literal>::from_read(bytes, binary::Config::default())?;
    let header = parser.header();
    check_header!(header, bytes.len())?;
    let variables = header.input_count + header.latch_count + header.and_gate_count;
    if header.max_var_index != variables {
        let message = format!(
            "the header has {} variables, but {variables} inputs, latches and gates",
            header.max_var_index
        );
        return Err(MalformedAiger { line: Some(1), message });
    }
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    let gates: usize =
        lines.take(1 + header.latch_count + header.output_count).map(<[u8]>::len).sum();
    let operands = bytes[gates..].split_inclusive(|&byte| byte < 0x80);
    let length: usize = operands.take(2 * header.and_gate_count).map(<[u8]>::len).sum();
    let bytes = [&bytes[..gates + length], &tidy_lines(&bytes[gates + length..])].concat();
    let parser = binary::Parser::<Literal>::from_read(&bytes[..], binary::Config::default())?;
    // Among the gates, a line end is a byte like any other.
    parser.parse().map_err(|error| malformed(MalformedAiger::from(error).message))
}

/// Lines as the library wants them: without the white space that editors and shells leave at their
/// ends, without the comment, and in UTF-8, since its error for other bytes overflows.
fn tidy_lines(bytes: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(bytes.trim_ascii_end());
    let lines = text.lines().map(str::trim_ascii_end).take_while(|&line| line != "c");
    lines.flat_map(|line| line.bytes().chain(*b"\n")).collect()
}

fn named(graph: OrderedAig<Literal>) -> Result<Aig, MalformedAiger> {
    let latch = |it: &aig::OrderedLatch<Literal>| Latch::new(it.next_state, it.initialization);
    let mut circuit = Aig {
        inputs: vec![String::new(); graph.input_count],
        latches: graph.latches.iter().map(latch).collect(),
        outputs: graph.outputs.iter().map(|&literal| (String::new(), literal)).collect(),
        gates: graph.and_gates.iter().map(|gate| gate.inputs).collect(),
    };
    for (index, operands) in circuit.gates.iter().enumerate() {
        let literal = circuit.gate_literal(index);
        if operands.iter().any(|&operand| operand >= literal) {
            return Err(malformed(format!("literal {literal} appears in a cycle")));
        }
    }
    for symbol in graph.symbols {
        let (name, side, index) = match symbol.target {
            SymbolTarget::Input(index) => (&mut circuit.inputs[index], "input", index),
            SymbolTarget::Output(index) => (&mut circuit.outputs[index].0, "output", index),
            SymbolTarget::Latch(index) => {
                let indexed = symbol.name.strip_suffix(']').and_then(|it| it.rsplit_once('['));
                let bit = indexed.and_then(|(_, bit)| bit.parse::<u8>().ok());
                circuit.latches[index].significance = bit.map(u32::from);
                continue;
            }
            _ => continue,
        };
        if !name.is_empty() {
            return Err(malformed(format!("{side} {index} has two symbols")));
        }
        *name = symbol.name.trim_ascii_end().to_owned();
    }
    Ok(circuit)
}
