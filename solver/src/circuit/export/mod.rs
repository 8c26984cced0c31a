//! Writes the circuit of a specification for other tools: as AIGER, as source code, or as a state
//! machine.

mod c;
mod cover;
mod design;
mod dot;
mod fields;
mod hoa;
mod python;
mod state_machine;
mod verilog;

use std::path::Path;

use tlsf_ltl::specification::Specification;

use super::Aig;
use crate::budget::{Budget, Halt};
pub use design::CircuitRole;
use design::Design;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum CircuitFormat {
    AsciiAiger,
    BinaryAiger,
    Verilog,
    Dot,
    C,
    Python,
    Hoa,
}

/// The name, the endings and the description of each format, in the order of the enum.
const FORMATS: [(&str, &[&str], &str); 7] = [
    ("aag", &["aag"], "ASCII AIGER"),
    ("aig", &["aig"], "Binary AIGER"),
    ("verilog", &["v", "sv"], "A Verilog module, with buses as vectors"),
    ("dot", &["dot", "gv"], "The states of a small machine, for Graphviz"),
    ("c", &["h", "c"], "A header for C99 and C++"),
    ("python", &["py"], "A Python module"),
    ("hoa", &["hoa"], "The states of a small machine, for Spot"),
];

impl CircuitFormat {
    pub const ALL: [CircuitFormat; FORMATS.len()] = {
        use CircuitFormat::*;
        [AsciiAiger, BinaryAiger, Verilog, Dot, C, Python, Hoa]
    };

    pub fn name(self) -> &'static str {
        FORMATS[self as usize].0
    }

    /// The endings of its files, without the dot; the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        FORMATS[self as usize].1
    }

    pub fn description(self) -> &'static str {
        FORMATS[self as usize].2
    }

    pub fn named(name: &str) -> Option<CircuitFormat> {
        CircuitFormat::ALL.into_iter().find(|format| format.name() == name)
    }

    pub fn of_file(path: &Path) -> Option<CircuitFormat> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        CircuitFormat::ALL.into_iter().find(|it| it.extensions().contains(&extension.as_str()))
    }
}

/// How a circuit is to be written.
#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
pub struct CircuitStyle {
    pub format: CircuitFormat,
    /// Its name in source code, which has passed [`tlsf_ltl::export::scope::module_name`].
    pub module: Option<String>,
}

/// Why the states of a machine are not listed.
#[derive(Debug, Clone, PartialEq, Eq)]
enum TooLarge {
    /// It has more than so many of these.
    MoreThan(usize, &'static str),
    Halted(Halt),
}

impl From<Halt> for TooLarge {
    fn from(halt: Halt) -> TooLarge {
        TooLarge::Halted(halt)
    }
}

impl TooLarge {
    fn refusal(self, purpose: &str) -> String {
        let cause = match self {
            TooLarge::MoreThan(most, parts) => {
                format!("it has more than {} {parts}", tlsf_ltl::wording::grouped(most as u64))
            }
            TooLarge::Halted(halt) => halt.to_string(),
        };
        format!(
            "the machine is too large {purpose}: {cause}; AIGER, Verilog, C and Python take any size"
        )
    }
}

/// The circuit's symbols must be the names of basic TLSF, as after synthesis. Any other symbol
/// becomes a signal of its own. The error says why the format does not take the circuit.
pub fn export_circuit(
    circuit: &Aig,
    specification: &Specification,
    role: CircuitRole,
    style: &CircuitStyle,
    budget: &Budget,
) -> Result<Vec<u8>, String> {
    let design = || Design::new(circuit, specification, role, style.module.as_deref());
    let mut bytes = Vec::new();
    match style.format {
        CircuitFormat::AsciiAiger => circuit.write_ascii(&mut bytes),
        CircuitFormat::BinaryAiger => circuit.write_binary(&mut bytes),
        CircuitFormat::Verilog => verilog::write(&design(), &mut bytes),
        CircuitFormat::C => c::write(&design(), &mut bytes),
        CircuitFormat::Python => python::write(&design(), &mut bytes),
        CircuitFormat::Dot => {
            let text = dot::text(&design(), budget).map_err(|it| it.refusal("to draw"))?;
            return Ok(text.into_bytes());
        }
        CircuitFormat::Hoa => {
            let text = hoa::text(&design(), budget).map_err(|it| it.refusal("for HOA"))?;
            return Ok(text.into_bytes());
        }
    }
    .expect("writing to memory does not fail");
    Ok(bytes)
}
