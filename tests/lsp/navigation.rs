//! Definitions, references, rename, symbols, call hierarchy, folding and selection.

use serde_json::json;

use super::counter::{document, each, open, with};
use crate::support::{Client, Folder, URI, apply_edits, at, position};

#[test]
fn definition_references_and_highlights() {
    let (mut client, text) = open();
    assert_eq!(
        client.request("textDocument/definition", at(&text, "bits(limit)"))["range"]["start"],
        position(&text, "bits(k)")
    );
    let uses = client.request(
        "textDocument/references",
        with(at(&text, "bits(k)"), "context", json!({"includeDeclaration": false})),
    );
    assert_eq!(
        each(&uses, "/range/start"),
        [position(&text, "bits((k"), position(&text, "bits(limit)")]
    );
    assert_eq!(
        each(&client.request("textDocument/documentHighlight", at(&text, "k <= 2")), "/kind"),
        [3, 2, 2]
    );
}

#[test]
fn rename() {
    let (mut client, text) = open();
    assert_eq!(
        client.request("textDocument/prepareRename", at(&text, "ti|ck;"))["start"],
        position(&text, "tick;")
    );
    assert!(client.try_request("textDocument/prepareRename", at(&text, "otherwise")).is_err());
    let edit = client
        .request("textDocument/rename", with(at(&text, "shows(0)"), "newName", json!("holds")));
    assert_eq!(apply_edits(&text, &edit["changes"][URI]), text.replace("shows(", "holds("));
    let refusal = client
        .try_request("textDocument/rename", with(at(&text, "limit = 5"), "newName", json!("v")))
        .unwrap_err();
    assert_eq!(refusal["message"], "the bound variable `v` would capture a use of it");
}

#[test]
fn document_symbols_are_nested_if_the_client_can() {
    let (mut client, text) = open();
    let nested = client.request("textDocument/documentSymbol", document());
    assert_eq!(each(&nested[1]["children"][1]["children"], "/name"), ["bits", "digits", "shows"]);
    let mut plain = Client::initialized(json!({"capabilities": {}}));
    plain.open(URI, &text);
    assert_eq!(
        each(&plain.request("textDocument/documentSymbol", document()), "/name"),
        ["limit", "bits", "digits", "shows", "tick", "count"]
    );
}

#[test]
fn workspace_symbols_cover_files_on_disk_and_prefer_open_text() {
    let text = open().1;
    let folder =
        Folder::with(&[("a.tlsf", &text), ("deep/b.tlsf", &text.replace("digits", "Digit_list"))]);
    let mut client = Client::initialized(json!({"capabilities": {}, "rootUri": folder.uri("")}));
    client.open(&folder.uri("a.tlsf"), &text.replace("digits", "digest"));
    let found = client.request("workspace/symbol", json!({"query": "dgs"}));
    assert_eq!(each(&found, "/name"), ["digest", "Digit_list"]);
    assert_eq!(found[1]["location"]["uri"], folder.uri("deep/b.tlsf"));
}

#[test]
fn call_hierarchy() {
    let (mut client, text) = open();
    let item = json!({"item": client.request("textDocument/prepareCallHierarchy", at(&text, "digits(count"))[0]});
    assert_eq!(
        each(&client.request("callHierarchy/incomingCalls", item.clone()), "/from/name"),
        ["digits", "shows"]
    );
    let outgoing = client.request("callHierarchy/outgoingCalls", item);
    assert_eq!(
        (each(&outgoing, "/to/name"), outgoing[0]["fromRanges"].as_array().unwrap().len()),
        (vec![json!("digits")], 2)
    );
}

#[test]
fn folding_and_selection() {
    let (mut client, text) = open();
    let folds = client.request("textDocument/foldingRange", document());
    assert_eq!(folds[0], json!({"startLine": 0, "endLine": 4}));
    assert!(folds.as_array().unwrap().contains(&json!({"startLine": position(&text, "bits(k)")["line"], "endLine": position(&text, "otherwise")["line"]})));
    let selection = client.request(
        "textDocument/selectionRange",
        with(document(), "positions", json!([position(&text, "k + 1")])),
    );
    assert_eq!(
        selection[0]["parent"]["range"],
        json!({"start": position(&text, "k + 1"), "end": position(&text, "k + 1|")})
    );
}
