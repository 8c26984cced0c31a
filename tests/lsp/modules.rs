//! Libraries and components in the server: what follows a change, and what crosses files.

use expect_test::expect;
use serde_json::{Value, json};

use super::realizability::{await_end, is_start_of_search, settled};
use crate::support::{Client, Folder, apply_edits, path_of, position, specification};

const LIBRARY: &str = "GLOBAL {\n  DEFINITIONS {\n    // Sooner or later.\n    answers(p, q) = G (p -> F q);\n  }\n}\n";

fn part() -> String {
    specification(
        "GLOBAL { IMPORT { \"lib/common.tlsf\"; patterns; } PARAMETERS { n = 1; } }\n\
         MAIN { INPUTS { ask; } OUTPUTS { give; } GUARANTEE { answers(ask, give); within(give, n); } }",
    )
}

fn main() -> String {
    specification(
        "GLOBAL {\n  IMPORT { \"lib/common.tlsf\"; }\n  DEFINITIONS {\n    soon(p) = X p;\n  }\n}\n\
         MAIN { INPUTS { ask; } OUTPUTS { x; }\n\
         COMPONENTS { one = \"part.tlsf\" (give = x); }\n\
         GUARANTEE { answers(ask, soon(x)); } }",
    )
}

/// A folder as the workspace, with `main.tlsf` open.
struct Project {
    folder: Folder,
    client: Client,
}

impl Project {
    fn open() -> Project {
        Project::with_settings(json!({"logic": {"enable": false}}))
    }

    fn with_settings(mut settings: Value) -> Project {
        let files = [("lib/common.tlsf", LIBRARY), ("part.tlsf", &part()), ("main.tlsf", &main())];
        let folder = Folder::with(&files);
        settings["warnings"] = json!({"allow": ["nonstandard"]});
        let client = Client::initialized(json!({
            "workspaceFolders": [{"uri": folder.uri(""), "name": "project"}],
            "initializationOptions": settings,
            "capabilities": {
                "textDocument": {"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}},
                "workspace": {
                    "didChangeWatchedFiles": {"dynamicRegistration": true},
                    "workspaceEdit": {"documentChanges": true, "resourceOperations": ["create"]},
                },
                "window": {"workDoneProgress": true},
            },
        }));
        let mut project = Project { folder, client };
        project.open_file("main.tlsf");
        assert_eq!(project.codes("main.tlsf"), [""; 0]);
        project
    }

    fn open_file(&mut self, name: &str) {
        self.client.open(&self.folder.uri(name), &self.folder.read(name));
    }

    fn change_on_disk(&mut self, name: &str, text: &str) {
        self.folder.write(name, text);
        let changes = json!([{"uri": self.folder.uri(name), "type": 2}]);
        self.client.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
    }

    /// Of the next diagnostics.
    fn codes(&mut self, name: &str) -> Vec<String> {
        let uri = self.folder.uri(name);
        let fits =
            |it: &Value| it["params"]["uri"] == uri && it["params"]["diagnostics"].is_array();
        strings(&self.client.wait_for(fits)["params"]["diagnostics"], "code")
    }

    fn ask(&mut self, method: &str, name: &str, needle: &str, more: Value) -> Result<Value, Value> {
        let position = position(&self.folder.read(name), needle);
        let range = json!({"start": position, "end": position});
        let mut parameters = json!({"textDocument": {"uri": self.folder.uri(name)}, "position": position, "range": range});
        parameters.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        self.client.try_request(&format!("textDocument/{method}"), parameters)
    }

    fn at(&mut self, method: &str, needle: &str) -> Value {
        self.ask(method, "main.tlsf", needle, Value::Null).unwrap()
    }

    fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.folder.uri("")).unwrap().trim_start_matches('/').to_owned()
    }

    /// As `name:line`, with lines from 1.
    fn place(&self, location: &Value) -> String {
        let name = self.name(location["uri"].as_str().unwrap());
        format!("{name}:{}", location["range"]["start"]["line"].as_u64().unwrap() + 1)
    }

    /// Applies an edit on disk, and returns the new lines.
    fn apply(&self, edit: &Value) -> String {
        let mut lines = Vec::new();
        for change in edit["documentChanges"].as_array().unwrap() {
            let Some(uri) = change["textDocument"]["uri"].as_str() else { continue };
            let name = self.name(uri);
            let old = std::fs::read_to_string(path_of(uri)).unwrap_or_default();
            let new = apply_edits(&old, &change["edits"]);
            let changed = new.lines().filter(|line| !old.lines().any(|it| it == *line));
            lines.extend(changed.map(|line| format!("{name}: {}\n", line.trim())));
            self.folder.write(&name, new);
        }
        lines.concat()
    }

    fn expansion(&self) -> String {
        let run = self.folder.tlsf(&["expand", "main.tlsf"]);
        assert_eq!(run.code, 0, "{}", run.stderr);
        run.stdout
    }
}

fn strings(list: &Value, field: &str) -> Vec<String> {
    list.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap().to_owned()).collect()
}

#[test]
fn an_importer_follows_unsaved_edits_until_they_are_discarded() {
    let mut project = Project::open();
    let (library, main) = (project.folder.uri("lib/common.tlsf"), project.folder.uri("main.tlsf"));
    project.open_file("lib/common.tlsf");
    project.client.change(&library, 2, None, &LIBRARY.replace("answers", "replies"));
    assert_eq!(project.codes("main.tlsf"), ["unknown-name"; 2]);
    assert_eq!(project.client.next("$/tlsf/importsChanged"), json!({"uri": main}));
    project.client.notify("textDocument/didClose", json!({"textDocument": {"uri": library}}));
    assert_eq!(project.codes("main.tlsf"), [""; 0]);
}

#[test]
fn an_error_on_disk_shows_in_the_library_and_at_the_import() {
    let mut project = Project::open();
    let watching = |it: &Value| {
        it["params"]["registrations"][0]["method"] == "workspace/didChangeWatchedFiles"
    };
    project.client.wait_for(watching);
    project.change_on_disk("lib/common.tlsf", &LIBRARY.replace("F q", "F ask"));
    assert_eq!(project.codes("lib/common.tlsf"), ["unknown-name"]);
    assert_eq!(project.codes("main.tlsf"), ["unknown-name"; 2]);

    // Without a watcher, any save will do.
    project.folder.write("lib/common.tlsf", LIBRARY);
    project.client.save(&project.folder.uri("main.tlsf"));
    assert_eq!([project.codes("main.tlsf"), project.codes("lib/common.tlsf")], [[""; 0]; 2]);
}

#[test]
fn the_verdict_follows_a_component_on_disk() {
    let budget = json!({"budget": 1e9});
    let mut project = Project::with_settings(json!({"logic": budget, "realizability": budget}));
    let start = project.client.wait_for(is_start_of_search);
    await_end(&mut project.client, &start);
    project.change_on_disk("part.tlsf", &part().replace("within(give, n)", "give <-> X[n] ask"));
    let found = settled(&mut project.client);
    assert_eq!(found[0]["code"], "unrealizable");
    assert!(found[0]["message"].as_str().unwrap().contains("part.tlsf:8"), "{found:?}");
}

#[test]
fn an_export_warns_of_a_component_that_a_controller_can_starve() {
    let mut project = Project::open();
    let part = part().replace("GUARANTEE", "ASSUME { G F !give; } GUARANTEE");
    project.change_on_disk("part.tlsf", &part);
    let arguments = json!({"uri": project.folder.uri("main.tlsf"), "format": "aag"});
    project.client.command("tlsf.exportController", arguments).unwrap();
    let warning = project.client.next("window/showMessage")["message"].to_string();
    assert!(warning.contains("can break a component's assumptions"), "{warning}");
}

#[test]
fn the_preview_on_save_is_made_from_saved_texts() {
    let settings = json!({"logic": {"enable": false}, "preview": {"onSave": true}});
    let mut project = Project::with_settings(settings);
    let (library, edited) = (project.folder.uri("lib/common.tlsf"), LIBRARY.replace("F q", "q"));
    let await_preview = |project: &Project| {
        let expected = project.expansion();
        let read = || std::fs::read_to_string(project.folder.path("main.basic.tlsf"));
        let is_written = |_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            read().is_ok_and(|text| text.starts_with(&expected))
        };
        assert!((0..6000).any(is_written), "{:?}", read());
    };
    project.open_file("lib/common.tlsf");
    project.client.change(&library, 2, None, &edited);
    project.client.save(&project.folder.uri("main.tlsf"));
    await_preview(&project);
    project.folder.write("lib/common.tlsf", edited);
    project.client.save(&library);
    await_preview(&project);
}

#[test]
fn navigation_crosses_files() {
    let mut project = Project::open();
    let definitions = ["answers(", "give = x", "part.tlsf"].map(|it| project.at("definition", it));
    assert_eq!(
        definitions.each_ref().map(|it| project.place(it)),
        ["lib/common.tlsf:4", "part.tlsf:8", "part.tlsf:1"]
    );
    let context = json!({"context": {"includeDeclaration": true}});
    let references = project.ask("references", "main.tlsf", "answers(", context).unwrap();
    assert_eq!(
        Vec::from_iter(references.as_array().unwrap().iter().map(|it| project.place(it))),
        ["lib/common.tlsf:4", "main.tlsf:15", "part.tlsf:8"]
    );
    let item = project.at("prepareCallHierarchy", "answers(")[0].take();
    let calls = project.client.request("callHierarchy/incomingCalls", json!({"item": item}));
    assert_eq!(
        Vec::from_iter(calls.as_array().unwrap().iter().map(|it| project.place(&it["from"]))),
        ["main.tlsf:15", "part.tlsf:8"]
    );
    let symbols = project.client.request("workspace/symbol", json!({"query": "answers"}));
    assert_eq!(project.place(&symbols[0]["location"]), "lib/common.tlsf:4");
    assert_eq!(
        strings(&project.at("documentLink", "INFO"), "target"),
        ["lib/common.tlsf", "part.tlsf"].map(|name| project.folder.uri(name))
    );
    let hovers = ["answers(", "give = x", "part.tlsf"].map(|it| project.at("hover", it));
    expect![[r#"
        (function) answers(p: LTL, q: LTL): LTL

        Sooner or later.

        From the library lib/common.tlsf.

        G (ask -> F X x)

        At the start, `answers(ask, soon(x))` holds.
        ---
        (output) give

        Of the component part.tlsf.
        ---
        part.tlsf: t

        (parameter) n = 1
        (input) ask
        (output) give"#]]
    .assert_eq(
        &strings(&json!(hovers.map(|mut it| it["contents"].take())), "value").join("\n---\n"),
    );
}

#[test]
fn the_built_in_library_opens_read_only() {
    let mut project = Project::open();
    project.open_file("part.tlsf");
    let target = project.ask("definition", "part.tlsf", "within", Value::Null).unwrap();
    let path = path_of(target["uri"].as_str().unwrap());
    let (text, line) = (std::fs::read_to_string(&path).unwrap(), &target["range"]["start"]["line"]);
    assert!(
        text.lines().nth(line.as_u64().unwrap() as usize).unwrap().contains("within(p, steps) =")
    );
    assert!(path.metadata().unwrap().permissions().readonly());
    let refusal = project.ask("rename", "part.tlsf", "within", json!({"newName": "soon"}));
    assert_eq!(refusal.unwrap_err()["message"], "a built-in library cannot be changed");
    project.client.request("shutdown", Value::Null);
    project.client.notify("exit", Value::Null);
    project.client.process.wait().unwrap();
    assert!(!path.exists());
}

#[test]
fn a_rename_keeps_the_meaning_of_every_file() {
    let renamed = |name, needle, new_name: &str| {
        let mut project = Project::open();
        project.open_file(name);
        let before = project.expansion();
        match project.ask("rename", name, needle, json!({"newName": new_name})) {
            Ok(edit) => {
                let lines = project.apply(&edit);
                assert_eq!(project.expansion().replace(new_name, "ask"), before);
                lines
            }
            Err(error) => format!("{}\n", error["message"].as_str().unwrap()),
        }
    };
    let found = [
        renamed("main.tlsf", "answers(", "replies"),
        renamed("main.tlsf", "give = x", "hand"),
        renamed("main.tlsf", "ask;", "wish"),
        renamed("part.tlsf", "ask;", "wish"),
        renamed("lib/common.tlsf", "answers(", "soon"),
        renamed("lib/common.tlsf", "answers(", "never"),
    ];
    expect![[r#"
        lib/common.tlsf: replies(p, q) = G (p -> F q);
        main.tlsf: GUARANTEE { replies(ask, soon(x)); } }
        part.tlsf: MAIN { INPUTS { ask; } OUTPUTS { give; } GUARANTEE { replies(ask, give); within(give, n); } }

        part.tlsf: MAIN { INPUTS { ask; } OUTPUTS { hand; } GUARANTEE { answers(ask, hand); within(hand, n); } }
        main.tlsf: COMPONENTS { one = "part.tlsf" (hand = x); }

        main.tlsf: MAIN { INPUTS { wish; } OUTPUTS { x; }
        main.tlsf: COMPONENTS { one = "part.tlsf" (ask = wish, give = x); }
        main.tlsf: GUARANTEE { answers(wish, soon(x)); } }

        part.tlsf: MAIN { INPUTS { wish; } OUTPUTS { give; } GUARANTEE { answers(wish, give); within(give, n); } }
        main.tlsf: COMPONENTS { one = "part.tlsf" (wish = ask, give = x); }

        in main.tlsf, `soon` is already the name of a function

        in part.tlsf, `never` is already the name of a function
    "#]].assert_eq(&found.join("\n"));
}

#[test]
fn paths_follow_a_file_or_folder_that_moves() {
    let moved = |old, new| {
        let mut project = Project::open();
        let before = project.expansion();
        let files = json!([{"oldUri": project.folder.uri(old), "newUri": project.folder.uri(new)}]);
        let edit = project.client.request("workspace/willRenameFiles", json!({"files": files}));
        let lines = project.apply(&edit);
        std::fs::rename(project.folder.path(old), project.folder.path(new)).unwrap();
        assert_eq!(project.expansion(), before);
        lines
    };
    expect![[r#"
        main.tlsf: IMPORT { "shared/common.tlsf"; }
        part.tlsf: GLOBAL { IMPORT { "shared/common.tlsf"; patterns; } PARAMETERS { n = 1; } }

        main.tlsf: COMPONENTS { one = "lib/part.tlsf" (give = x); }
        part.tlsf: GLOBAL { IMPORT { "common.tlsf"; patterns; } PARAMETERS { n = 1; } }
    "#]]
    .assert_eq(&[moved("lib", "shared"), moved("part.tlsf", "lib/part.tlsf")].join("\n"));
}

#[test]
fn a_definition_moves_to_a_library() {
    let moved = |choice: usize| {
        let mut project = Project::open();
        let before = project.expansion();
        let context = json!({"context": {"diagnostics": [], "only": ["refactor.move"]}});
        let action =
            project.ask("codeAction", "main.tlsf", "soon(p)", context).unwrap()[choice].take();
        let lines = project.apply(&action["edit"]);
        assert_eq!(project.expansion(), before);
        assert!(!project.folder.read("main.tlsf").contains("soon(p)"));
        format!("{}\n{lines}", action["title"])
    };
    expect![[r#"
        "Move `soon` to the library lib/common.tlsf"
        lib/common.tlsf: soon(p) = X p;

        "Move `soon` to a new library main_library.tlsf"
        main_library.tlsf: GLOBAL {
        main_library.tlsf: DEFINITIONS {
        main_library.tlsf: soon(p) = X p;
        main_library.tlsf: }
        main_library.tlsf: }
        main.tlsf: IMPORT { "lib/common.tlsf"; "main_library.tlsf"; }
    "#]]
    .assert_eq(&[moved(0), moved(1)].join("\n"));
}

#[test]
fn completion_offers_paths_bindings_and_imports() {
    let mut project = Project::open();
    let mut labels = |needle| strings(&project.at("completion", needle)["items"], "label");
    assert_eq!(labels("\"|part.tlsf"), ["lib/", "part.tlsf"]);
    assert_eq!(labels("lib/|common"), ["common.tlsf"]);
    assert_eq!(labels("(gi|ve"), ["n", "ask", "give"]);

    let bare = specification("MAIN {\n  INPUTS { r[2]; }\n  GUARANTEE { r[0]; }\n}");
    project.folder.write("bare.tlsf", &bare);
    project.open_file("bare.tlsf");
    project.open_file("lib/common.tlsf");
    let list = project.ask("completion", "bare.tlsf", "r[0]", Value::Null).unwrap();
    let mut details = Vec::new();
    for item in list["items"].as_array().unwrap() {
        let call = match item["label"].as_str() {
            Some("one_hot") => "one_hot(r)",
            Some("answers") => "answers(r[0], r[1])",
            _ => continue,
        };
        let text = apply_edits(&bare, &item["additionalTextEdits"]).replace("r[0];", call);
        project.folder.write("completed.tlsf", &text);
        assert_eq!(project.folder.tlsf(&["check", "completed.tlsf"]).code, 0, "{text}");
        details.push(item["detail"].as_str().unwrap());
    }
    assert_eq!(details, ["imports patterns", "imports \"lib/common.tlsf\"", "adds its definition"]);
}

#[test]
fn a_play_ends_when_a_library_changes_the_meaning() {
    let mut project = Project::open();
    let shown = json!({"uri": project.folder.uri("main.tlsf")});
    let play = |client: &mut Client| client.command("tlsf.play", shown.clone()).unwrap();
    assert_eq!(play(&mut project.client)["verdict"], "realizable");
    project.change_on_disk("lib/common.tlsf", &LIBRARY.replace("p -> F q", "p && F q"));
    assert_eq!(play(&mut project.client)["verdict"], "unrealizable");
}
