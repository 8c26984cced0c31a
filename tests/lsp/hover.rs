//! Hovers.

use expect_test::expect;
use serde_json::json;

use super::counter::open;
use crate::support::{Client, URI, at};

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
        For every `v` with `0 <= v < limit`, whenever `shows(v)` and `tick` hold, `shows((v + 1) % limit)` holds in the next step.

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
