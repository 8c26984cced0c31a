//! Semantic tokens, inlay hints and lenses, and how they follow an override.

use expect_test::expect;
use serde_json::json;

use super::counter::{self, document, each, everywhere, open};
use crate::support::{Client, URI, at, position};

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
    let text = counter::TEXT.replace("G F tick;", "G F count[2];");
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
