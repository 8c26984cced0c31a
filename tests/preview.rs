//! Basic TLSF in the editor: the command, the code action, the map to the source, and on save.

use serde_json::json;

use crate::support::{Client, Folder, URI, example, position, tlsf};

fn arbiter() -> String {
    std::fs::read_to_string(example("arbiter.tlsf")).unwrap()
}

fn expanded(text: &str, n: u32) -> String {
    tlsf(&["expand", "-", "-p", &format!("n={n}")], text).stdout
}

#[test]
fn show_basic_takes_parameters_for_one_answer() {
    let mut client = Client::with_document(&arbiter());
    assert_eq!(
        client.command("tlsf.showBasic", json!({"uri": URI, "parameters": {"n": 4}})),
        Ok(json!({"text": expanded(&arbiter(), 4)}))
    );
    assert_eq!(
        client.command("tlsf.showBasic", json!({"uri": URI})),
        Ok(json!({"text": expanded(&arbiter(), 3)}))
    );
    assert_eq!(
        client
            .command("tlsf.showBasic", json!({"uri": URI, "parameters": {"n": "four"}}))
            .unwrap_err()["code"],
        -32602
    );
}

#[test]
fn a_file_with_errors_is_refused_with_them() {
    let error = Client::with_document(&arbiter().replace("(grant)", "(gant)"))
        .command("tlsf.showBasic", json!({"uri": URI}))
        .unwrap_err();
    assert_eq!(
        error["message"],
        "The specification has 1 error:\nline 32: unknown name `gant`; did you mean `grant`? (unknown-name)"
    );
}

#[test]
fn the_code_action_opens_a_file_that_is_gone_after_exit() {
    let mut client = Client::with_document(&arbiter());
    let start = json!({"line": 0, "character": 0});
    let request = json!({"textDocument": {"uri": URI}, "range": {"start": start, "end": start}, "context": {"diagnostics": [], "only": ["source"]}});
    let action = client.request("textDocument/codeAction", request)[0].clone();
    assert_eq!(action["title"], "Show basic TLSF");
    client.request("workspace/executeCommand", action["command"].clone());
    let path = crate::support::path_of(client.next("window/showDocument")["uri"].as_str().unwrap());
    let text = std::fs::read_to_string(&path).unwrap();
    assert_eq!(text, expanded(&arbiter(), 3));

    client.command("tlsf.openBasic", json!({"uri": URI, "section": "GUARANTEE"})).unwrap();
    assert_eq!(
        client.next("window/showDocument")["selection"]["start"],
        position(&text, "  GUARANTEE")
    );
    client.close_stdin();
    client.process.wait().unwrap();
    assert!(!path.exists());
}

#[test]
fn the_preview_maps_lines_to_items_and_bindings() {
    let preview = Client::with_document(&arbiter()).request("tlsf/preview", json!({"uri": URI}));
    let text = preview["text"].as_str().unwrap();
    assert_eq!(
        (text, &preview["truncated"], &preview["version"]),
        (expanded(&arbiter(), 3).as_str(), &json!(false), &json!(1))
    );
    let line = &position(text, "(! ((grant_1) && (grant_2)))")["line"];
    let origin = preview["origins"]
        .as_array()
        .unwrap()
        .iter()
        .find(|origin| origin["line"] == *line)
        .unwrap();
    assert_eq!(
        (&origin["bindings"], &origin["range"]["start"]),
        (&json!("j = 2, i = 1"), &position(&arbiter(), "at_most_one(grant)"))
    );
}

#[test]
fn a_huge_expansion_is_cut_and_says_so() {
    let text = arbiter()
        .replace(
            "responds(asked,",
            "twice(k) = k == 0 : true otherwise : twice(k - 1) U twice(k - 1);\nresponds(asked,",
        )
        .replace("at_most_one(grant)", "twice(40)");
    let preview = Client::with_document(&text).request("tlsf/preview", json!({"uri": URI}));
    assert_eq!(preview["truncated"], true);
    assert!(preview["text"].as_str().unwrap().ends_with(
        "// Cut after 2 MiB. The whole expansion has 11 TiB: `tlsf expand` writes it.\n"
    ));
}

/// Saves, and returns once the server has dealt with it.
fn save(client: &mut Client, uri: &str, done: impl Fn() -> bool) {
    client.notify("textDocument/didSave", json!({"textDocument": {"uri": uri}}));
    for _ in 0..6000 {
        client.request("tlsf/parameters", json!({"uri": uri}));
        std::thread::sleep(std::time::Duration::from_millis(50));
        if done() {
            return;
        }
    }
    panic!("the preview was not written");
}

#[test]
fn on_save_the_preview_is_written_and_kept_through_errors() {
    let folder = Folder::with(&[("my spec.tlsf", &arbiter())]);
    let (uri, preview) = (folder.uri("my spec.tlsf"), "out/my spec.txt");
    let holds = |n| {
        std::fs::read_to_string(folder.path(preview))
            .is_ok_and(|text| text.starts_with(&expanded(&arbiter(), n)))
    };
    let start = |on_save: bool| {
        let mut client = Client::with_settings(
            json!({"preview": {"onSave": on_save, "path": "out/{name}.txt"}, "logic": {"enable": false}}),
        );
        client.open(&uri, &arbiter());
        client
    };
    save(&mut start(false), &uri, || true);
    assert!(!folder.path("out").exists());
    save(&mut start(true), &uri, || holds(3));

    let mut client = start(true);
    client.change(&uri, 2, None, &arbiter().replace("n = 3", "n = 2"));
    save(&mut client, &uri, || holds(2));
    client.change(&uri, 3, None, &arbiter().replace("n = 3", "n = "));
    save(&mut client, &uri, || true);
    assert!(holds(2));

    let edited = folder.read(preview).replace("grant_0", "mine");
    for foreign in [edited.as_str(), "my notes"] {
        folder.write(preview, foreign);
        let mut client = start(true);
        client.notify("textDocument/didSave", json!({"textDocument": {"uri": uri}}));
        assert!(
            client.next("window/showMessage")["message"]
                .as_str()
                .unwrap()
                .contains("not written by tlsf")
        );
        assert_eq!(folder.read(preview), foreign);
    }
}
