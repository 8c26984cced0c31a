//! Targets of navigation: symbols, call hierarchy items, highlights and selection ranges.

// lsp-types marks a field as deprecated that its structs cannot be built without.
#![allow(deprecated)]

use tlsf_analysis::ide::SymbolKind;
use tlsf_analysis::ide::call_hierarchy::Calls;
use tlsf_analysis::ide::outline::{OutlineKind, OutlineNode};
use tlsf_analysis::ide::references::Reference;
use tlsf_syntax::TextRange;
use tower_lsp::lsp_types as lsp;

use super::{place, range, range_in};
use crate::lines::Lines;
use crate::lsp::capabilities::Abilities;
use crate::lsp::snapshot::Snapshot;

fn symbol_kind(kind: OutlineKind, client: &Abilities) -> lsp::SymbolKind {
    use lsp::SymbolKind as Kind;
    match kind {
        OutlineKind::Part => Kind::NAMESPACE,
        OutlineKind::Instance => Kind::MODULE,
        OutlineKind::Formula => Kind::BOOLEAN,
        OutlineKind::Name(SymbolKind::Function) => Kind::FUNCTION,
        OutlineKind::Name(SymbolKind::Enum) => Kind::ENUM,
        OutlineKind::Name(SymbolKind::EnumValue)
            if client.lists("/textDocument/documentSymbol/symbolKind/valueSet", 22) =>
        {
            Kind::ENUM_MEMBER
        }
        OutlineKind::Name(SymbolKind::Constant | SymbolKind::EnumValue) => Kind::CONSTANT,
        OutlineKind::Name(SymbolKind::Input | SymbolKind::Output) => Kind::PROPERTY,
        OutlineKind::Name(SymbolKind::Parameter | SymbolKind::Argument | SymbolKind::Variable) => {
            Kind::VARIABLE
        }
    }
}

pub fn document_symbols(
    snapshot: &Snapshot,
    outline: Vec<OutlineNode>,
) -> lsp::DocumentSymbolResponse {
    if snapshot.abilities.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        nested_symbols(snapshot, outline).into()
    } else {
        flat_symbols(&outline, &snapshot.uri, &snapshot.lines, &snapshot.abilities).into()
    }
}

fn nested_symbols(snapshot: &Snapshot, nodes: Vec<OutlineNode>) -> Vec<lsp::DocumentSymbol> {
    let symbol = |node: OutlineNode| lsp::DocumentSymbol {
        name: node.name,
        detail: node.detail,
        kind: symbol_kind(node.kind, &snapshot.abilities),
        range: range(snapshot, node.range),
        selection_range: range(snapshot, node.focus),
        children: Some(nested_symbols(snapshot, node.children)),
        tags: None,
        deprecated: None,
    };
    nodes.into_iter().map(symbol).collect()
}

/// The declared names of an outline, in its order.
pub fn flat_symbols(
    outline: &[OutlineNode],
    uri: &lsp::Url,
    lines: &Lines,
    client: &Abilities,
) -> Vec<lsp::SymbolInformation> {
    let mut symbols = Vec::new();
    let mut pending: Vec<_> = outline.iter().rev().map(|node| (node, None)).collect();
    while let Some((node, container)) = pending.pop() {
        if let OutlineKind::Name(_) | OutlineKind::Instance = node.kind {
            symbols.push(lsp::SymbolInformation {
                name: node.name.clone(),
                kind: symbol_kind(node.kind, client),
                location: lsp::Location { uri: uri.clone(), range: range_in(lines, node.focus) },
                container_name: container.map(str::to_owned),
                tags: None,
                deprecated: None,
            });
        }
        pending.extend(node.children.iter().rev().map(|child| (child, Some(node.name.as_str()))));
    }
    symbols
}

pub fn call_hierarchy_item(
    snapshot: &Snapshot,
    node: OutlineNode,
) -> Option<lsp::CallHierarchyItem> {
    let lsp::Location { uri, range } = place(snapshot, node.file, node.range)?;
    Some(lsp::CallHierarchyItem {
        name: node.name,
        kind: symbol_kind(node.kind, &snapshot.abilities),
        detail: node.detail,
        uri,
        range,
        selection_range: place(snapshot, node.file, node.focus)?.range,
        tags: None,
        data: None,
    })
}

pub fn incoming_call(snapshot: &Snapshot, calls: Calls) -> Option<lsp::CallHierarchyIncomingCall> {
    let from_ranges = calls.sites.into_iter().map(|site| range(snapshot, site)).collect();
    Some(lsp::CallHierarchyIncomingCall {
        from: call_hierarchy_item(snapshot, calls.other)?,
        from_ranges,
    })
}

pub fn outgoing_call(snapshot: &Snapshot, calls: Calls) -> Option<lsp::CallHierarchyOutgoingCall> {
    let from_ranges = calls.sites.into_iter().map(|site| range(snapshot, site)).collect();
    Some(lsp::CallHierarchyOutgoingCall {
        to: call_hierarchy_item(snapshot, calls.other)?,
        from_ranges,
    })
}

pub fn document_links(snapshot: &Snapshot) -> Vec<lsp::DocumentLink> {
    let link = |(text_range, id)| {
        let target = Some(snapshot.workspace.uri_of(snapshot.analysis.imports().file(id))?);
        Some(lsp::DocumentLink {
            range: range(snapshot, text_range),
            target,
            tooltip: None,
            data: None,
        })
    };
    snapshot.analysis.links().into_iter().filter_map(link).collect()
}

pub fn highlight(snapshot: &Snapshot, reference: Reference) -> lsp::DocumentHighlight {
    let kind = if reference.declares {
        lsp::DocumentHighlightKind::WRITE
    } else {
        lsp::DocumentHighlightKind::READ
    };
    lsp::DocumentHighlight { range: range(snapshot, reference.range), kind: Some(kind) }
}

/// `ranges` go from the inside out. Without any, the answer is the position itself.
pub fn selection_range(
    snapshot: &Snapshot,
    position: lsp::Position,
    ranges: Vec<TextRange>,
) -> lsp::SelectionRange {
    let mut innermost = None;
    for text_range in ranges.into_iter().rev() {
        let parent = innermost.map(Box::new);
        innermost = Some(lsp::SelectionRange { range: range(snapshot, text_range), parent });
    }
    let point = lsp::Range::new(position, position);
    innermost.unwrap_or(lsp::SelectionRange { range: point, parent: None })
}
