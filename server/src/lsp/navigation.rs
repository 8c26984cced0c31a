//! Moving between names, and renaming them.

use tlsf_analysis::ide::call_hierarchy::Calls;
use tlsf_analysis::ide::outline::OutlineNode;
use tlsf_analysis::ide::references::Reference;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::snapshot::{Snapshot, failed};
use super::symbols::symbol_kind;

pub fn definition(snapshot: &Snapshot, position: Position) -> Option<GotoDefinitionResponse> {
    Some(snapshot.location(snapshot.analysis.definition(snapshot.offset(position))?).into())
}

pub fn references(
    snapshot: &Snapshot,
    position: Position,
    with_declaration: bool,
) -> Vec<Location> {
    let found = snapshot.analysis.references(snapshot.offset(position)).into_iter();
    found
        .filter(|found| with_declaration || !found.declares)
        .map(|found| snapshot.location(found.range))
        .collect()
}

pub fn highlights(snapshot: &Snapshot, position: Position) -> Vec<DocumentHighlight> {
    let highlight = |Reference { range, declares }| DocumentHighlight {
        range: snapshot.range(range),
        kind: Some(if declares {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    };
    snapshot.analysis.references(snapshot.offset(position)).into_iter().map(highlight).collect()
}

pub fn prepare_rename(snapshot: &Snapshot, position: Position) -> Result<PrepareRenameResponse> {
    let range = snapshot.analysis.prepare_rename(snapshot.offset(position)).map_err(failed)?;
    Ok(PrepareRenameResponse::Range(snapshot.range(range)))
}

pub fn rename(snapshot: &Snapshot, position: Position, name: &str) -> Result<WorkspaceEdit> {
    Ok(snapshot.workspace_edit(
        &snapshot.analysis.rename(snapshot.offset(position), name).map_err(failed)?,
    ))
}

pub fn selection_range(snapshot: &Snapshot, position: Position) -> SelectionRange {
    let outside_in =
        snapshot.analysis.selection_ranges(snapshot.offset(position)).into_iter().rev();
    let innermost = outside_in.fold(None, |parent: Option<SelectionRange>, range| {
        Some(SelectionRange { range: snapshot.range(range), parent: parent.map(Box::new) })
    });
    innermost.unwrap_or(SelectionRange { range: Range::new(position, position), parent: None })
}

pub fn callable(snapshot: &Snapshot, position: Position) -> Option<Vec<CallHierarchyItem>> {
    Some(vec![hierarchy_item(snapshot, snapshot.analysis.callable(snapshot.offset(position))?)])
}

pub fn incoming_calls(
    snapshot: &Snapshot,
    item: &CallHierarchyItem,
) -> Vec<CallHierarchyIncomingCall> {
    let calls = snapshot.analysis.incoming_calls(snapshot.offset(item.selection_range.start));
    calls
        .into_iter()
        .map(|calls| translated(snapshot, calls))
        .map(|(from, from_ranges)| CallHierarchyIncomingCall { from, from_ranges })
        .collect()
}

pub fn outgoing_calls(
    snapshot: &Snapshot,
    item: &CallHierarchyItem,
) -> Vec<CallHierarchyOutgoingCall> {
    let calls = snapshot.analysis.outgoing_calls(snapshot.offset(item.selection_range.start));
    calls
        .into_iter()
        .map(|calls| translated(snapshot, calls))
        .map(|(to, from_ranges)| CallHierarchyOutgoingCall { to, from_ranges })
        .collect()
}

fn translated(
    snapshot: &Snapshot,
    Calls { other, sites }: Calls,
) -> (CallHierarchyItem, Vec<Range>) {
    (hierarchy_item(snapshot, other), sites.into_iter().map(|site| snapshot.range(site)).collect())
}

fn hierarchy_item(snapshot: &Snapshot, node: OutlineNode) -> CallHierarchyItem {
    CallHierarchyItem {
        name: node.name,
        kind: symbol_kind(node.kind, &snapshot.abilities),
        detail: node.detail,
        uri: snapshot.uri.clone(),
        range: snapshot.range(node.range),
        selection_range: snapshot.range(node.focus),
        tags: None,
        data: None,
    }
}
