//! Basic TLSF in the editor: the command, the code action, the map to the source, and on save.

use serde_json::{Value, json};

use crate::support::{Client, Folder, URI, example, position, specification, tlsf};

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

/// An editor with `preview.onSave`, and with the arbiter open as `x.tlsf`.
struct Saving {
    folder: Folder,
    client: Client,
    uri: String,
    text: String,
}

const PREVIEW: &str = "x.basic.tlsf";

impl Saving {
    fn start() -> Saving {
        Saving::within(Folder::with(&[("x.tlsf", &arbiter())]), json!({}))
    }

    fn within(folder: Folder, changed_settings: Value) -> Saving {
        let mut client =
            Client::with_settings(json!({"preview": {"onSave": true}, "logic": {"enable": false}}));
        client.notify("workspace/didChangeConfiguration", json!({"settings": changed_settings}));
        let uri = folder.uri("x.tlsf");
        client.open(&uri, &arbiter());
        Saving { folder, client, uri, text: arbiter() }
    }

    fn type_text(&mut self, text: &str) {
        self.text = text.to_owned();
        self.client.change(&self.uri, 2, None, text);
    }

    fn type_value(&mut self, n: &str) {
        self.type_text(&arbiter().replace("n = 3", &format!("n = {n}")));
    }

    /// Replaces the file in one step, since the server may be reading the save before.
    fn write(&mut self) {
        self.folder.write("x.new", &self.text);
        let replace = || std::fs::rename(self.folder.path("x.new"), self.folder.path("x.tlsf"));
        // Wine refuses while the server has the file open.
        let pause = |_: &_| std::thread::sleep(std::time::Duration::from_millis(10));
        assert!((0..1000).any(|_| replace().inspect_err(pause).is_ok()));
    }

    fn save(&mut self) {
        self.write();
        self.client.save(&self.uri);
    }

    fn set(&mut self, n: u32) {
        let argument = json!({"uri": self.uri, "parameters": {"n": n}});
        self.client.command("tlsf.setParameters", argument).unwrap();
    }

    fn warning(&mut self) -> String {
        self.client.next("window/showMessage")["message"].as_str().unwrap().to_owned()
    }

    /// `shutdown` is answered once all saves are dealt with.
    fn finish(mut self) -> Folder {
        self.client.request("shutdown", Value::Null);
        let is_message = |message: &&Value| message["method"] == "window/showMessage";
        assert_eq!(self.client.unread.iter().find(is_message), None);
        self.folder
    }
}

fn assert_is_preview(text: &str, n: u32) {
    let rest = text.strip_prefix(&expanded(&arbiter(), n)).expect("another expansion");
    assert!(rest.starts_with("// Written by tlsf on save") && rest.lines().count() == 1, "{rest}");
}

#[test]
fn on_save_the_preview_is_written_and_kept_through_errors() {
    let run = |folder, on_save: bool, values: &[&str]| {
        let settings = json!({"preview": {"onSave": on_save, "path": "my out/{name}.txt"}});
        let mut editor = Saving::within(folder, settings);
        for value in values {
            editor.type_value(value);
            editor.save();
        }
        editor.finish()
    };
    let folder = run(Folder::with(&[]), false, &["3"]);
    assert!(!folder.path("my out").exists());
    let folder = run(folder, true, &["3"]);
    assert_is_preview(&folder.read("my out/x.txt"), 3);
    let folder = run(folder, true, &["9", "5", "2"]);
    assert_is_preview(&folder.read("my out/x.txt"), 2);
    let folder = run(folder, true, &[""]);
    assert_is_preview(&folder.read("my out/x.txt"), 2);
}

#[test]
fn a_file_that_is_no_unedited_preview_is_kept() {
    let mut editor = Saving::start();
    editor.save();
    let folder = editor.finish();
    let edited = folder.read(PREVIEW).replace("grant_0", "mine");
    let mut editor = Saving::within(folder, json!({}));
    for foreign in [&edited, "my notes", &expanded(&arbiter(), 7)] {
        editor.folder.write(PREVIEW, foreign);
        editor.save();
        assert!(editor.warning().contains("or has been edited, so it is kept"));
        assert_eq!(editor.folder.read(PREVIEW), foreign);
    }
}

#[test]
fn the_source_is_never_its_own_preview() {
    let basic = expanded(&arbiter(), 3);
    let settings = json!({"preview": {"path": "{name}.tlsf"}});
    let mut editor = Saving::within(Folder::with(&[("x.tlsf", &basic)]), settings);
    editor.type_text(&basic);
    editor.save();
    assert!(editor.warning().contains("that is the source"));
    assert_eq!(editor.folder.read("x.tlsf"), basic);
}

#[test]
fn typing_closing_or_quitting_at_once_leaves_the_preview_of_the_saved_text() {
    let mut editor = Saving::start();
    editor.type_value("150");
    editor.save();
    editor.type_value("4");
    editor.client.notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri}}));
    editor.client.close_stdin();
    editor.client.process.wait().unwrap();
    assert_is_preview(&editor.folder.read(PREVIEW), 150);
}

#[test]
fn what_is_typed_before_the_save_is_reported_does_not_reach_the_preview() {
    let save_and_type = |saved: &str, typed: &str| {
        let mut editor = Saving::start();
        editor.type_value(saved);
        editor.write();
        editor.type_value(typed);
        editor.client.save(&editor.uri);
        editor
    };
    for typed in ["5 + 1", "5 +"] {
        assert_is_preview(&save_and_type("5", typed).finish().read(PREVIEW), 5);
    }
    // The editor shows no error, so only this says why the preview is old.
    assert!(save_and_type("5 +", "5 + 1").warning().contains("the saved file has an error"));
}

#[test]
fn a_save_that_is_not_on_disk_gets_no_preview() {
    let mut editor = Saving::within(Folder::with(&[]), json!({}));
    editor.client.save(&editor.uri);
    assert!(editor.warning().contains("the saved file cannot be read"));
    assert!(!editor.folder.path(PREVIEW).exists());
}

#[test]
fn the_preview_on_disk_has_the_values_of_the_file() {
    let mut editor = Saving::start();
    editor.set(5);
    editor.type_value("1 / 0");
    editor.save();
    assert!(editor.warning().contains("with its own parameters, the file has an error: division"));
    editor.type_value("2");
    editor.save();
    assert_is_preview(&editor.finish().read(PREVIEW), 2);
}

#[test]
fn a_large_preview_is_whole_up_to_the_output_limit() {
    let name = "x".repeat(1000);
    let text = specification(&format!(
        "MAIN {{ OUTPUTS {{ {name}[9000]; }} GUARANTEE {{ &&[0 <= i < 9000] F {name}[i]; }} }}"
    ));
    let save_large = |folder, settings| {
        let mut editor = Saving::within(folder, settings);
        editor.type_text(&text);
        editor.save();
        editor
    };
    let mut editor = save_large(Folder::with(&[]), json!({"limits": {"outputSize": 1 << 20}}));
    assert!(editor.warning().contains("over the output limit of 1 MiB"));
    assert!(!editor.folder.path(PREVIEW).exists());

    let folder = save_large(editor.finish(), json!({})).finish();
    let whole = tlsf(&["expand", "-"], &text).stdout;
    assert!(whole.len() > 16 << 20 && folder.read(PREVIEW).starts_with(&whole));

    let mut editor = Saving::within(folder, json!({}));
    editor.save();
    assert_is_preview(&editor.finish().read(PREVIEW), 3);
}

#[test]
fn an_export_under_the_name_of_the_preview_gets_no_preview_and_no_warning() {
    for next_value in [3, 4] {
        let mut editor = Saving::start();
        let export = json!({"uri": editor.uri, "format": "basic"});
        let exported = editor.client.command("tlsf.export", export).unwrap();
        let (uri, text) = (editor.folder.uri(PREVIEW), exported["text"].as_str().unwrap());
        editor.folder.write(PREVIEW, text);
        editor.client.open(&uri, text);
        editor.client.save(&uri);
        editor.type_value(&next_value.to_string());
        editor.save();
        let folder = editor.finish();
        assert!(!folder.path("x.basic.basic.tlsf").exists());
        assert_is_preview(&folder.read(PREVIEW), next_value);
    }
}
