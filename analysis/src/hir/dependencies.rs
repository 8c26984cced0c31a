//! Which declarations use each other: groups of recursive functions, and forbidden cycles.

use std::sync::Arc;

use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::code::Code;
use crate::db::{Db, File, Item};
use crate::hir::headers::headers;
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use crate::hir::lower::body;
use crate::hir::scope::{Namespace, own_names};
use tlsf_ltl::wording::listed;

/// Declarations that each lead back to all of them, in source order.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Cycle {
    pub members: Arc<[Item]>,
    /// One of them is no function, and so would be defined by itself.
    pub forbidden: bool,
}

#[derive(Debug, PartialEq, Eq, Default)]
pub(crate) struct Dependencies {
    cycles: FxHashMap<Item, Cycle>,
    /// The longest chain of declarations.
    depth: usize,
    pub problems: Vec<ItemDiagnostic>,
}

/// The declarations that use global names, and the uses among them.
#[derive(PartialEq, Eq)]
struct UseGraph {
    users: Vec<Item>,
    edges: Vec<(u32, u32)>,
}

/// A query of its own, since most new names leave the graph as it is.
#[salsa::tracked]
fn use_graph(db: &dyn Db, file: File) -> UseGraph {
    let (names, declarations) = (own_names(db, file), file.declarations(db));
    let uses = || headers(db, file).flat_map(|block| &block.uses);
    let (mut users, mut nodes) = (Vec::new(), vec![None; declarations.len()]);
    for &(position, _) in uses() {
        if nodes[position].is_none() {
            nodes[position] = Some(users.len() as u32);
            users.push(declarations[position]);
        }
    }
    let edge = |(user, name): &(usize, SmolStr)| {
        nodes[*user].zip(nodes[names.find(Namespace::Values, name)?.position])
    };
    UseGraph { edges: uses().filter_map(edge).collect(), users }
}

#[salsa::tracked]
pub(crate) fn dependencies(db: &dyn Db, file: File) -> Dependencies {
    let UseGraph { users, edges } = use_graph(db, file);
    let mut graph = DiGraph::<Item, ()>::with_capacity(users.len(), edges.len());
    users.iter().for_each(|&user| _ = graph.add_node(user));
    edges.iter().for_each(|&(user, used)| _ = graph.add_edge(user.into(), used.into(), ()));
    let mut result = Dependencies::default();
    let mut depths = vec![0; graph.node_count()];
    for mut component in petgraph::algo::kosaraju_scc(&graph) {
        let below = component
            .iter()
            .flat_map(|&node| graph.neighbors(node))
            .map(|used| depths[used.index()])
            .max();
        component.iter().for_each(|node| depths[node.index()] = below.unwrap_or(0) + 1);
        if component.len() > 1 || graph.contains_edge(component[0], component[0]) {
            component.sort_unstable();
            let members: Arc<[Item]> = component.iter().map(|&node| graph[node]).collect();
            let culprit =
                members.iter().copied().find(|&member| body(db, member).arity().is_none());
            let cycle = Cycle { members, forbidden: culprit.is_some() };
            result.cycles.extend(cycle.members.iter().map(|&member| (member, cycle.clone())));
            result.problems.extend(culprit.and_then(|culprit| cyclic(db, culprit, &cycle.members)));
        }
    }
    result.depth = depths.into_iter().max().unwrap_or(0);
    result
}

/// A bound on how deep queries nest: the longest chain of declarations, on into the libraries.
#[salsa::tracked(returns(copy))]
pub(crate) fn longest_chain(db: &dyn Db, file: File) -> usize {
    let below = file.libraries(db).iter().map(|&it| longest_chain(db, it)).max();
    dependencies(db, file).depth + below.unwrap_or(0)
}

fn cyclic(db: &dyn Db, culprit: Item, members: &[Item]) -> Option<ItemDiagnostic> {
    if members.iter().any(|&member| body(db, member).broken) {
        return None;
    }
    let others: Vec<Item> =
        members.iter().copied().filter(|&member| member != culprit).take(8).collect();
    let quoted = |item: Item| format!("`{}`", body(db, item).own_name());
    let through = if others.is_empty() {
        String::new()
    } else {
        format!(", through {}", listed(others.iter().copied().map(quoted)))
    };
    let message =
        format!("{} depends on itself{through}; only a function may do that", quoted(culprit));
    let problem = ItemDiagnostic::new(Code::CyclicDefinition, culprit.at(ItemPart::Name), message);
    Some(others.iter().fold(problem, |problem, other| {
        problem.with_related(other.at(ItemPart::Name), "part of the cycle")
    }))
}

/// A query of its own, so that an item does not rerun when other parts of the graph change.
#[salsa::tracked(returns(as_ref))]
pub(crate) fn cycle(db: &dyn Db, item: Item) -> Option<Cycle> {
    dependencies(db, item.file(db)).cycles.get(&item).cloned()
}
