//! Completion and signature help.

use serde_json::{Value, json};

use super::arbiter::{bare_client, each, file, with};
use crate::support::{Client, URI, at, position, tlsf};

#[test]
fn completion_has_snippets_and_markdown_if_the_client_does() {
    let text = file("/* é */ G (res");
    let request = |mut client: Client| {
        let list = client.request("textDocument/completion", at(&text, "G (res|"));
        with(&list["items"], "label", "responds").clone()
    };
    let rich = request(Client::with_document(&text));
    assert_eq!(rich["textEdit"]["newText"], "responds(${1:asked}, ${2:answer})");
    assert_eq!(rich["textEdit"]["range"]["start"], position(&text, "G (|res"));
    assert_eq!(rich["insertTextFormat"], 2);
    assert_eq!(rich["detail"], "responds(asked: LTL, answer: LTL): LTL");
    assert_eq!(rich["documentation"]["value"], "function\n\nIs \\*answered\\* in the end.");
    let bare = request(bare_client(&text));
    assert_eq!(bare["textEdit"]["newText"], "responds");
    assert_eq!(bare["insertTextFormat"], Value::Null);
    assert_eq!(bare["documentation"], "function\n\nIs *answered* in the end.");
}

#[test]
fn a_space_brings_up_enum_values_and_nothing_else() {
    let text = file("X mode == ");
    let mut client = Client::with_document(&text);
    let mut after_space = |needle| {
        let mut parameters = at(&text, needle);
        parameters["context"] = json!({"triggerKind": 2, "triggerCharacter": " "});
        each(&client.request("textDocument/completion", parameters)["items"], "label").join(" ")
    };
    assert_eq!([after_space("mode == |"), after_space("X |mode")], ["ON OFF", ""]);
}

#[test]
fn an_empty_file_is_completed_to_a_specification() {
    let list = bare_client("").request("textDocument/completion", at("", ""));
    let text = with(&list["items"], "label", "specification")["textEdit"]["newText"].as_str();
    assert_eq!(tlsf(&["check", "--deny-warnings", "-"], text.unwrap()).code, 0);
}

#[test]
fn signature_help_has_offsets_if_the_client_takes_them() {
    let text = file("responds(r[0], ");
    let place = at(&text, "r[0], |");
    let rich = Client::with_document(&text).request("textDocument/signatureHelp", place.clone());
    assert_eq!(rich["activeParameter"], 1);
    assert_eq!(rich["signatures"][0]["label"], "responds(asked: LTL, answer: LTL): LTL");
    assert_eq!(rich["signatures"][0]["parameters"][1]["label"], json!([21, 32]));
    let bare = bare_client(&text).request("textDocument/signatureHelp", place);
    assert_eq!(each(&bare["signatures"][0]["parameters"], "label"), ["asked: LTL", "answer: LTL"]);
}

#[test]
fn completion_and_signature_help_are_answered_though_the_user_types_on() {
    let text = file("G responds(res");
    let mut client = Client::with_document(&text);
    let (mut asked, end) = (Vec::new(), position(&text, "G responds(res|"));
    for version in 2..20 {
        let mut ask = |method| client.send_request(method, at(&text, "G responds(res|"));
        asked.push((ask("textDocument/completion"), ask("textDocument/signatureHelp")));
        client.change(URI, version, Some((end.clone(), end.clone())), " ");
    }
    for (completion, signature) in asked {
        with(&client.response(completion)["result"]["items"], "label", "responds");
        let help = client.response(signature);
        assert_eq!(help["result"]["activeParameter"], 0, "{help}");
    }
}
