//! The signals that a file declares, as a component's bindings see them.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_ltl::formula::split_element;
use tlsf_syntax::Section;

use crate::Analysis;
use crate::eval::{Shape, Wires, evaluate, shared_store};
use crate::hir::lower::{ItemKind, body, lone_signal};

#[derive(Clone)]
pub(super) struct Port {
    pub wires: Wires,
    pub is_output: bool,
}

#[derive(Clone, Default)]
pub(super) struct Ports {
    /// In the order of their declarations.
    pub all: Vec<Port>,
    positions: FxHashMap<SmolStr, usize>,
}

impl FromIterator<Port> for Ports {
    fn from_iter<I: IntoIterator<Item = Port>>(ports: I) -> Ports {
        let all = Vec::from_iter(ports);
        let positions = all.iter().map(|port| port.wires.name.clone()).zip(0..).collect();
        Ports { all, positions }
    }
}

impl Ports {
    /// `None` if a declaration has an error.
    pub fn of(analysis: &Analysis) -> Option<Ports> {
        let (db, source) = (&analysis.db, &analysis.source);
        let port = |entry: &crate::source::Entry| {
            let single = |name: &str| Wires { name: name.into(), shape: Shape::Bit(None) };
            let wires = match lone_signal(db, entry.item) {
                Some(name) => single(name.text()),
                None if body(db, entry.item).kind == ItemKind::Signal => return None,
                None => {
                    let value = *evaluate(db, entry.item).value.as_ref().ok()?;
                    Wires::of(&shared_store(db).snapshot(), value)?
                }
            };
            Some(Port { wires, is_output: entry.section == Section::Outputs })
        };
        let entries = source.entries.iter();
        entries
            .filter(|it| matches!(it.section, Section::Inputs | Section::Outputs))
            .map(port)
            .collect()
    }

    pub fn get(&self, name: &str) -> Option<&Port> {
        Some(&self.all[*self.positions.get(name)?])
    }

    /// `name` may be that of an element of an array.
    pub fn is_output(&self, name: &str) -> bool {
        let declared = split_element(name).map_or(name, |(array, _)| array);
        self.get(declared).is_some_and(|port| port.is_output)
    }
}

/// For an element of an array, the name of the array.
pub(super) fn declared_name(wires: &Wires) -> &str {
    split_element(&wires.name).map_or(&wires.name, |(array, _)| array)
}
