//! The formatting request.

use serde_json::{Value, json};

use crate::cli::fmt::{BROKEN, TIDY, UNTIDY};
use crate::support::{Client, URI, apply_edits, position};

fn edits(text: &str, tab_size: u32, insert_spaces: bool) -> Value {
    let options = json!({"tabSize": tab_size, "insertSpaces": insert_spaces});
    Client::with_document(text).request(
        "textDocument/formatting",
        json!({"textDocument": {"uri": URI}, "options": options}),
    )
}

#[test]
fn the_server_indents_as_the_editor_asks() {
    let (untidy, tidy) = (UNTIDY.replace('é', "e"), TIDY.replace('é', "e"));
    for (tab_size, insert_spaces, indent) in [(2, true, "  "), (4, true, "    "), (8, false, "\t")]
    {
        for end in ["\n", "\r\n"] {
            let text = untidy.replace('\n', end);
            let formatted = apply_edits(&text, &edits(&text, tab_size, insert_spaces));
            assert_eq!(formatted, tidy.replace("  ", indent).replace('\n', end));
        }
    }
}

#[test]
fn the_server_edits_only_what_changes() {
    let text = TIDY.replace("a && X", "a /* 😀 */ &&X");
    let place = position(&text, "&&|X");
    let edit = json!({"range": {"start": place, "end": place}, "newText": " "});
    assert_eq!(edits(&text, 2, true), json!([edit]));
    assert_eq!(edits(TIDY, 2, true), json!([]));
}

#[test]
fn the_server_formats_a_file_that_changes_in_very_many_places() {
    let text = format!("MAIN{{ASSERT{{{}}}}}", "a&&b;".repeat(3000));
    let expected = format!("MAIN {{\n  ASSERT {{\n{}  }}\n}}\n", "    a && b;\n".repeat(3000));
    assert!(apply_edits(&text, &edits(&text, 2, true)) == expected);
}

#[test]
fn the_server_leaves_a_file_with_a_syntax_error() {
    assert_eq!(edits(BROKEN, 2, true), Value::Null);
    assert_eq!(edits("MAIN { INPUTS { a\nb; } }", 2, true), Value::Null);
}

#[test]
fn the_server_says_why_it_does_not_format() {
    let mut client = Client::with_document("INFO {\n}\nMAIN { ASSERT { a && } }");
    let options = json!({"tabSize": 2, "insertSpaces": true});
    let request = json!({"textDocument": {"uri": URI}, "options": options});
    assert_eq!(client.request("textDocument/formatting", request), Value::Null);
    let told = client.next("window/showMessage");
    assert_eq!(told["message"], "The file is not formatted: line 3 has a syntax error.");
}
