//! The server's commands that compare the meaning of two versions.

use serde_json::{Value, json};

use crate::support::{Client, Folder, path_of, specification};

fn with_guarantee(item: &str) -> String {
    specification(&format!(
        "GLOBAL {{ PARAMETERS {{ n = 2; }} }}\n\
         MAIN {{ INPUTS {{ r; }} OUTPUTS {{ g[n]; }}\nGUARANTEE {{ {item}; }} }}"
    ))
}

/// A client whose `new.tlsf` has this guarantee, while the files on disk have `G g[0]`.
fn editing(item: &str) -> (Client, Folder, String) {
    let saved = with_guarantee("G g[0]");
    let folder = Folder::with(&[("new.tlsf", &saved), ("old.tlsf", &saved)]);
    let (mut client, uri) = (Client::start(), folder.uri("new.tlsf"));
    client.open(&uri, &with_guarantee(item));
    (client, folder, uri)
}

fn compare(client: &mut Client, question: Value) -> Value {
    client.command("tlsf.showComparison", question).unwrap()
}

fn refusal(client: &mut Client, question: Value) -> String {
    let error = client.command("tlsf.showComparison", question).unwrap_err();
    error["message"].as_str().unwrap().to_owned()
}

#[test]
fn the_document_is_compared_with_its_saved_file() {
    let (mut client, _folder, uri) = editing("true");
    let relations = [
        ("!F !g[0]", "equivalent"),
        ("G (g[0] && g[1])", "stronger"),
        ("F g[0]", "weaker"),
        ("G g[1]", "incomparable"),
    ];
    for (version, (item, relation)) in (2..).zip(relations) {
        client.change(&uri, version, None, &with_guarantee(item));
        assert_eq!(compare(&mut client, json!({"uri": uri}))["relation"], relation, "{item}");
    }
}

#[test]
fn the_text_is_the_command_line_s_and_its_parts_name_their_version() {
    let (mut client, folder, uri) = editing("G g[1]");
    let answer = compare(&mut client, json!({"uri": uri, "old": {"uri": folder.uri("old.tlsf")}}));
    folder.write("new.tlsf", with_guarantee("G g[1]"));
    assert_eq!(answer["text"], folder.tlsf(&["compare", "old.tlsf", "new.tlsf"]).stdout);

    let parts = answer["parts"].as_array().unwrap();
    assert_eq!(parts.iter().filter(|part| part["svg"].is_string()).count(), 2);
    for (version, quote) in [("old", "`G g[0]`"), ("new", "`G g[1]`")] {
        let part = parts.iter().find(|part| part["linesOf"] == version).unwrap();
        assert!(part["text"].as_str().unwrap().contains(quote), "{part}");
    }
}

#[test]
fn another_file_counts_as_the_editor_has_it() {
    let (mut client, folder, uri) = editing("F g[0]");
    let question = json!({"uri": uri, "old": {"uri": folder.uri("old.tlsf")}});
    assert_eq!(compare(&mut client, question.clone())["relation"], "weaker");
    client.open(&folder.uri("old.tlsf"), &with_guarantee("true"));
    assert_eq!(compare(&mut client, question)["relation"], "stronger");
}

#[test]
fn overrides_hold_for_both_versions_where_they_have_the_parameter() {
    let (mut client, _folder, uri) = editing("G g[n - 2]");
    assert_eq!(compare(&mut client, json!({"uri": uri}))["relation"], "equivalent");
    client.command("tlsf.setParameters", json!({"uri": uri, "parameters": {"n": 3}})).unwrap();
    let same = with_guarantee("G g[n - 2]");
    let fixed = specification("MAIN { INPUTS { r; } OUTPUTS { g[3]; } GUARANTEE { G g[1]; } }");
    for text in [same, fixed] {
        let answer = compare(&mut client, json!({"uri": uri, "old": {"name": "a", "text": text}}));
        assert_eq!(answer["text"], "EQUIVALENT\nnew.tlsf allows the same traces as a.\n");
    }
}

#[test]
fn what_cannot_be_compared_is_named() {
    let (mut client, folder, uri) = editing("G g[0]");
    let mut refused = |old: Value| refusal(&mut client, json!({"uri": uri, "old": old}));
    assert!(refused(json!({"uri": folder.uri("no.tlsf")})).starts_with("no.tlsf cannot be read"));
    assert!(refused(json!({"uri": folder.uri("")})).ends_with("not a regular file"));
    assert!(refused(json!({"text": ""})).contains("`old` must be"));
    let broken = refused(json!({"name": "HEAD", "text": with_guarantee("nothing")}));
    assert!(broken.starts_with("HEAD has 1 error:\nits line "), "{broken}");

    client.change(&uri, 2, None, &with_guarantee("nothing"));
    assert!(refusal(&mut client, json!({"uri": uri})).starts_with("The specification has 1 error"));
    client.open("untitled:a", &with_guarantee("true"));
    assert!(refusal(&mut client, json!({"uri": "untitled:a"})).ends_with("not a file on disk"));
}

#[test]
fn the_code_action_opens_the_comparison_as_a_file() {
    let (mut client, _folder, uri) = editing("F g[0]");
    let start = json!({"line": 0, "character": 0});
    let context = json!({"diagnostics": [], "only": ["source.tlsf.comparison"]});
    let request = json!({"textDocument": {"uri": uri}, "range": {"start": start, "end": start}, "context": context});
    let action = client.request("textDocument/codeAction", request)[0].clone();
    client.request("workspace/executeCommand", action["command"].clone());
    let path = path_of(client.next("window/showDocument")["uri"].as_str().unwrap());
    let text = std::fs::read_to_string(path).unwrap();
    assert!(text.starts_with("WEAKER\nnew.tlsf allows more traces than new.tlsf (saved).\n"));
}
