//! Hover, navigation, colours, hints and lenses over stdio, in a file that has an error.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{Client, Folder, URI, apply_edits, at, example, position};

fn open() -> (Client, String) {
    let text = std::fs::read_to_string(example("counter.tlsf"))
        .unwrap()
        .replace("G F tick;", "G F tick; tick && &&;");
    (Client::with_document(&text), text)
}

fn document() -> Value {
    json!({"textDocument": {"uri": URI}})
}

fn with(mut parameters: Value, key: &str, value: Value) -> Value {
    parameters[key] = value;
    parameters
}

fn each(list: &Value, pointer: &str) -> Vec<Value> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|element| element.pointer(pointer).unwrap().clone())
        .collect()
}

fn everywhere() -> Value {
    with(
        document(),
        "range",
        json!({"start": {"line": 0, "character": 0}, "end": {"line": 999, "character": 0}}),
    )
}

#[test]
fn hover() {
    let (mut client, text) = open();
    let mut shown = |needle| {
        client.request("textDocument/hover", at(&text, needle))["contents"]["value"]
            .as_str()
            .unwrap()
            .to_owned()
            + "\n=====\n"
    };
    expect![[r#"
        ```tlsf
        (function) bits(k: nat): nat
        ```

        The bits that it takes to tell k values apart.

        ```tlsf
        3
        ```
        =====
        ```tlsf
        (output bus) count: bus, width 3
        ```
        =====
        `->` implication: If the left side holds, so does the right.

        ```tlsf
        // v = 0
        !count[0] && !count[1] && !count[2] && true && tick ->
        X (count[0] && !count[1] && !count[2] && true)
        // v = 1
        count[0] && !count[1] && !count[2] && true && tick ->
        X (!count[0] && count[1] && !count[2] && true)
        // v = 2
        !count[0] && count[1] && !count[2] && true && tick ->
        X (count[0] && count[1] && !count[2] && true)
        // v = 3
        count[0] && count[1] && !count[2] && true && tick ->
        X (!count[0] && !count[1] && count[2] && true)
        // and more
        ```
        =====
        `PRESET`: What the system must ensure in the first step, provided that INITIALLY holds.

        ```tlsf
        !count[0];
        !count[1];
        !count[2];
        ```
        =====
    "#]]
    .assert_eq(&["bits(limit)", "count[", "tick |-> X", "PRESET"].map(&mut shown).concat());
}

#[test]
fn a_comment_stays_text_in_a_hover() {
    let comment = "# <b>r[i]</b> *and* `x` [link](command:run)";
    let text = open().1.replace("The bits that it takes to tell k values apart.", comment);
    let markdown = Client::with_document(&text).request("textDocument/hover", at(&text, "bits(k)"));
    assert!(
        markdown["contents"]["value"]
            .as_str()
            .unwrap()
            .ends_with(r"\# \<b\>r\[i\]\</b\> \*and\* \`x\` \[link\](command:run)"),
        "{markdown}"
    );

    let mut plain = Client::initialized(json!({"capabilities": {}}));
    plain.open(URI, &text);
    let expected =
        json!({"kind": "plaintext", "value": format!("(function) bits(k: nat): nat\n\n{comment}")});
    assert_eq!(plain.request("textDocument/hover", at(&text, "bits(k)"))["contents"], expected);
}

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

#[test]
fn semantic_tokens() {
    let (mut client, text) = open();
    let legend = client.server["capabilities"]["semanticTokensProvider"]["legend"].clone();
    let tokens = client.request("textDocument/semanticTokens/full", document());
    assert_eq!(tokens, client.request("textDocument/semanticTokens/range", everywhere()));
    let numbers: Vec<usize> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let (mut line, mut column, mut seen) = (0, 0, std::collections::BTreeSet::new());
    for token in numbers.chunks(5) {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let modifiers: String = (1..4)
            .filter(|bit| token[4] >> bit & 1 == 1)
            .map(|bit| format!(" {}", legend["tokenModifiers"][bit]))
            .collect();
        seen.insert(format!(
            "{} {}{modifiers}\n",
            &text.lines().nth(line).unwrap()[column..][..token[2]],
            legend["tokenTypes"][token[3]]
        ));
    }
    expect![[r#"
        bits "function"
        bus "parameter"
        count "property" "output"
        digits "function"
        i "parameter"
        k "parameter"
        limit "typeParameter"
        shows "function"
        tick "property" "input"
        v "parameter"
        v "variable"
    "#]]
    .assert_eq(&seen.into_iter().collect::<String>());
}

#[test]
fn parentheses_are_hinted_only_by_a_setting() {
    let (mut client, text) = open();
    let hints = client.request("textDocument/inlayHint", everywhere());
    assert_eq!(
        hints,
        json!([{"position": position(&text, "bits(limit)|"), "label": "= 3", "paddingLeft": true}])
    );
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"inlayHints": {"values": false, "parentheses": true}}}),
    );
    client.next("workspace/inlayHint/refresh");
    assert_eq!(
        each(&client.request("textDocument/inlayHint", everywhere()), "/label")[..2],
        ["(", ")"]
    );
}

#[test]
fn lenses_count_conjuncts() {
    let lenses = open().0.request("textDocument/codeLens", document());
    expect![[r#"
        [
            "Show a run",
            "3 conjuncts, 39 bytes",
            "1 conjunct, 14 bytes, and 1 item with errors",
            "10 conjuncts, 1.4 KiB",
            "1 conjunct, 71 bytes",
        ]
    "#]]
    .assert_debug_eq(
        &each(&lenses, "/command/title")
            .iter()
            .map(|title| title.as_str().unwrap())
            .collect::<Vec<_>>(),
    );
    assert_eq!(lenses[1]["command"]["arguments"], json!([{"uri": URI, "section": "PRESET"}]));
}

#[test]
fn everything_follows_an_override() {
    let text = std::fs::read_to_string(example("counter.tlsf"))
        .unwrap()
        .replace("G F tick;", "G F count[2];");
    let mut client = Client::with_document(&text);
    let errors = |client: &mut Client| {
        client.diagnostics(URI, 1).iter().filter(|found| found["severity"] == 1).count()
    };
    assert_eq!(errors(&mut client), 0);
    client.command("tlsf.setParameters", json!({"uri": URI, "parameters": {"limit": 2}})).unwrap();
    assert_eq!(errors(&mut client), 1);
    client.next("workspace/inlayHint/refresh");
    assert_eq!(
        each(&client.request("textDocument/inlayHint", everywhere()), "/label"),
        ["overridden: 2", "= 1"]
    );
    assert!(
        client
            .request("textDocument/hover", at(&text, "count[bits"))
            .to_string()
            .contains("width 1")
    );
    assert_eq!(
        client.request("tlsf/parameters", json!({"uri": URI})),
        json!([{"name": "limit", "value": 2, "overridden": true}])
    );
    assert!(client.try_request("tlsf/preview", json!({"uri": URI})).is_err());

    client.command("tlsf.setParameters", json!({"uri": URI, "parameters": {}})).unwrap();
    assert_eq!(errors(&mut client), 0);
    let unknown = client
        .command("tlsf.setParameters", json!({"uri": URI, "parameters": {"n": 2}}))
        .unwrap_err();
    assert_eq!(unknown["message"], "unknown parameter `n`: the file has `limit`");
}
