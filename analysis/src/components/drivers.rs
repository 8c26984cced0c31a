//! Which outputs the circuits of a file drive, and what each of them reads within the same step.
//! That shows two drivers of one output, and combinational loops.

use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node};
use tlsf_ltl::specification::Machine;
use tlsf_ltl::wording::listed;
use tlsf_solver::circuit::Aig;
use tlsf_syntax::TextRange;

use super::Assembly;
use super::circuit::{literal_value, signal};
use super::wiring::written;
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::eval::{Shape, Wires};

const MOST_NAMED: usize = 8;

#[derive(Default)]
pub(super) struct Drivers {
    /// Latches stand in it as constants.
    arena: Arena,
    /// The atom of each output, and its value.
    outputs: Vec<[Formula; 2]>,
}

fn error(site: TextRange, message: String) -> Diagnostic {
    Diagnostic::new(Code::BadComponent, site, message)
}

impl Drivers {
    pub fn of_circuit(circuit: &Aig, inputs: &[&str], outputs: &[&str]) -> Drivers {
        let (mut arena, mut values) = (Arena::default(), vec![Formula::FALSE]);
        values.extend(inputs.iter().map(|name| signal(&mut arena, name)));
        values.extend(circuit.latches.iter().map(|_| Formula::FALSE));
        for operands in &circuit.gates {
            let [left, right] = operands.map(|it| literal_value(&mut arena, &values, it));
            values.push(arena.binary(Binary::And, left, right));
        }
        let output = |(name, (_, literal)): (&&str, &(String, u32))| {
            [signal(&mut arena, name), literal_value(&mut arena, &values, *literal)]
        };
        let outputs = outputs.iter().zip(&circuit.outputs).map(output).collect();
        Drivers { arena, outputs }
    }

    /// Those of all instances, in the names of the file.
    pub fn of(assembly: &Assembly, machine: Machine, errors: &mut Vec<Diagnostic>) -> Drivers {
        let (mut drivers, mut sites, mut found) = (Drivers::default(), Vec::new(), Vec::new());
        let mut owners = FxHashMap::default();
        for instance in &assembly.instances {
            let Drivers { arena: inner, outputs } = &instance.module.assembly.drivers;
            let copies =
                drivers.arena.import_renamed(inner, outputs.as_flattened(), |arena, atom| {
                    let outer = instance.outer_atom(arena, inner.name(atom.symbol), atom.bit());
                    outer.expect("every port is connected")
                });
            for (&[own, _], &[output, value]) in outputs.iter().zip(copies.as_chunks().0) {
                let port = wires(inner, own);
                let site = instance.connections[super::ports::declared_name(&port)].site;
                if let Some((first, first_site)) = owners.get(&output) {
                    let (name, second) = (drivers.name(output), instance.label());
                    let message =
                        format!("{name} has two drivers: the circuits of `{first}` and `{second}`");
                    found.push(error(site, message).with_related(*first_site, "the first driver"));
                    continue;
                }
                owners.insert(output, (instance.label(), site));
                drivers.outputs.push([output, value]);
                sites.push(site);
            }
        }
        found.extend(drivers.loops(&sites));
        if machine == Machine::Moore {
            found.extend(drivers.early_reads(assembly, &sites));
        }
        // The bits of a bus, and the instances of a binder, share their binding.
        found.sort_by_key(|error| error.range.start());
        found.dedup_by_key(|error| error.range);
        errors.extend(found);
        drivers
    }

    fn name(&self, atom: Formula) -> String {
        written(&wires(&self.arena, atom))
    }

    fn operands(&self, formula: Formula) -> Vec<Formula> {
        match self.arena.node(formula) {
            Node::Unary(_, operand) => vec![operand],
            Node::Binary(_, left, right) => vec![left, right],
            _ => Vec::new(),
        }
    }

    fn all_formulas(&self) -> Vec<Formula> {
        self.arena.reachable(self.outputs.as_flattened().iter().copied())
    }

    fn loops(&self, sites: &[TextRange]) -> Vec<Diagnostic> {
        let node = |formula: Formula| NodeIndex::new(formula.index());
        let inside = self.all_formulas().into_iter().flat_map(|formula| {
            self.operands(formula).into_iter().map(move |operand| [formula, operand])
        });
        let edges =
            inside.chain(self.outputs.iter().copied()).map(|[from, to]| (node(from), node(to)));
        let graph: DiGraph<(), ()> = DiGraph::from_edges(edges);
        let driven = FxHashMap::from_iter(self.outputs.iter().map(|it| node(it[0])).zip(0..));
        let report = |members: Vec<NodeIndex>| {
            if members.len() == 1 && !graph.contains_edge(members[0], members[0]) {
                return None;
            }
            let mut outputs: Vec<usize> =
                members.iter().filter_map(|it| driven.get(it).copied()).collect();
            outputs.sort_unstable();
            let names = outputs.iter().take(MOST_NAMED).map(|&at| self.name(self.outputs[at][0]));
            let message =
                format!("circuits form a loop without a latch, through {}", listed(names));
            Some(error(sites[*outputs.last()?], message))
        };
        petgraph::algo::kosaraju_scc(&graph).into_iter().filter_map(report).collect()
    }

    /// An output that reads another output is fine, since that one is checked too.
    fn early_reads(&self, assembly: &Assembly, sites: &[TextRange]) -> Vec<Diagnostic> {
        let mut inputs = vec![None; self.arena.count()];
        for formula in self.all_formulas() {
            inputs[formula.index()] = match self.arena.node(formula) {
                Node::Atom(atom) if !assembly.ports.is_output(self.arena.name(atom.symbol)) => {
                    Some(formula)
                }
                _ => self.operands(formula).iter().find_map(|operand| inputs[operand.index()]),
            };
        }
        let report = |(&[output, value], &site): (&[Formula; 2], &TextRange)| {
            let (output, input) = (self.name(output), self.name(inputs[value.index()]?));
            let message = format!(
                "the circuit's output {output} reads the input {input} in the same step, which a \
                 Moore machine cannot"
            );
            Some(error(site, message))
        };
        self.outputs.iter().zip(sites).filter_map(report).collect()
    }
}

fn wires(arena: &Arena, atom: Formula) -> Wires {
    let Node::Atom(atom) = arena.node(atom) else { unreachable!("only signals are named") };
    Wires { name: arena.name(atom.symbol).clone(), shape: Shape::Bit(atom.bit()) }
}
