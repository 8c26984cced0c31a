//! Components: elaboration of the tree of instances, and its flattening into one specification.
//!
//! A file with the values of its parameters is a `Module`, which is built once however often it is
//! used. The instances of a file with their wiring are its `Assembly`. Checking a file builds
//! these; only its expansion copies formulas.

mod circuit;
mod drivers;
mod elaboration;
mod flatten;
mod ports;
mod wiring;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_ltl::formula::{Arena, Atom, split_element};
use tlsf_ltl::specification::Specification;
use tlsf_syntax::TextRange;

use crate::Analysis;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::diagnostics::errors::{Collisions, ordered};
use crate::eval::Wires;
use crate::files::{FileId, SourceFile};
pub(crate) use circuit::{basic_symbol, readings};
use drivers::Drivers;
pub(crate) use flatten::{Grain, QuotedLine};
use ports::Ports;

struct Module {
    id: FileId,
    file: Arc<SourceFile>,
    /// Its own lines, without those of its instances. A circuit has a signal for each symbol.
    specification: Specification,
    ports: Ports,
    assembly: Assembly,
    /// The steps for flattening one instance of it.
    size: u64,
}

#[derive(Default)]
pub(crate) struct Assembly {
    instances: Vec<Instance>,
    /// Of the file that has the instances. Empty if there are none.
    ports: Ports,
    drivers: Drivers,
}

struct Instance {
    name: SmolStr,
    /// The values of its binders, as in `i = 0`, and its place among the instances of its item.
    variables: SmolStr,
    ordinal: usize,
    item: TextRange,
    module: Arc<Module>,
    /// By the names of the module's signals.
    connections: FxHashMap<SmolStr, Connection>,
}

struct Connection {
    wires: Wires,
    /// The binding, or the path if the two signals only share their name.
    site: TextRange,
    is_implicit: bool,
}

impl Instance {
    /// As in `lamp[i = 0]`.
    fn label(&self) -> String {
        match self.variables.as_str() {
            "" => self.name.to_string(),
            variables => format!("{}[{variables}]", self.name),
        }
    }

    /// The signal of the file that one of the module is connected to; `None` for an internal one.
    fn outer_atom(&self, arena: &mut Arena, name: &str, bit: Option<u32>) -> Option<Atom> {
        let (port, element) = split_element(name).unwrap_or((name, "0"));
        let wires = &self.connections.get(port)?.wires;
        Some(wires.atom(arena, element.parse().ok()?, bit.unwrap_or(0)))
    }
}

/// An instance of a component, with those inside it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InstanceTree {
    /// With the values of its binders, as in `lamp[i = 0]`.
    pub name: String,
    pub file: String,
    pub parameters: Vec<(SmolStr, i64)>,
    /// `None` for a specification.
    pub latches: Option<usize>,
    pub components: Vec<InstanceTree>,
}

impl Assembly {
    pub fn is_empty(&self) -> bool {
        self.instances.is_empty()
    }

    /// The signals of the file that are connected by their name alone.
    pub fn implicitly_used(&self) -> impl Iterator<Item = &str> {
        let connections = self.instances.iter().flat_map(|it| it.connections.values());
        connections.filter(|it| it.is_implicit).map(|it| ports::declared_name(&it.wires))
    }

    fn trees(&self) -> Vec<InstanceTree> {
        let tree = |instance: &Instance| InstanceTree {
            name: instance.label(),
            file: instance.module.file.name.clone(),
            parameters: instance.module.specification.parameters.clone(),
            latches: instance.module.file.as_circuit().map(|circuit| circuit.latches.len()),
            components: instance.module.assembly.trees(),
        };
        self.instances.iter().map(tree).collect()
    }
}

impl Analysis {
    /// Everything that keeps the file from expanding, in source order.
    pub fn errors(&self) -> Vec<Diagnostic> {
        self.elaborated(Collisions::Refused).1
    }

    /// The instances that have no errors, and all errors of the file.
    pub(crate) fn elaborated(&self, collisions: Collisions) -> (Assembly, Vec<Diagnostic>) {
        let mut errors = self.file_errors(collisions, &mut Default::default());
        let assembly = elaboration::assemble_document(self, &mut errors);
        (assembly, ordered(errors))
    }

    /// Of a file without errors, whose components then need no further check.
    pub(crate) fn assembly(&self) -> Assembly {
        elaboration::assemble_document(self, &mut Vec::new())
    }

    /// Of a file without errors.
    pub fn instance_trees(&self) -> Vec<InstanceTree> {
        self.assembly().trees()
    }
}
