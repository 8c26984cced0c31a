//! How the server's settings are put together from what clients send and answer.

use serde_json::{Value, json};

use crate::support::{Client, URI, specification};

const PRECEDENCE: &str = "surprising-precedence";
const UNUSED: &str = "unused-name";

fn allow(codes: &[&str]) -> Value {
    json!({"warnings": {"allow": codes}})
}

struct Editor {
    client: Client,
    version: i32,
}

impl Editor {
    fn start(capabilities: Value, options: Value) -> Editor {
        let mut client = Client::initialized(
            json!({"capabilities": capabilities, "initializationOptions": options}),
        );
        client.open(URI, "");
        Editor { client, version: 1 }
    }

    fn send(&mut self, settings: Value) {
        self.client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    }

    fn answer(&mut self, settings: Value) {
        let question = self.client.wait_for(|it| it["method"] == "workspace/configuration");
        assert_eq!(question["params"]["items"], json!([{"section": "tlsf"}]));
        self.client.respond(&question, json!([settings]));
    }

    /// The new text has a warning of each of the two codes.
    fn edit(&mut self) {
        self.version += 1;
        let main = "MAIN { INPUTS { a; b; } OUTPUTS { x; } GUARANTEE { a -> x U a; } }";
        self.client.change(URI, self.version, None, &specification(main));
    }

    fn next_warnings(&mut self) -> Vec<Value> {
        let shown = self.client.diagnostics(URI, self.version);
        shown.iter().map(|diagnostic| diagnostic["code"].clone()).collect()
    }

    fn warnings(&mut self) -> Vec<Value> {
        self.edit();
        self.next_warnings()
    }
}

#[test]
fn an_empty_or_foreign_notification_changes_nothing() {
    let mut editor = Editor::start(json!({}), allow(&[UNUSED]));
    for kept in [PRECEDENCE, UNUSED] {
        for settings in [json!({}), json!([]), Value::Null, json!({"pylsp": {"a": 1}}), json!(7)] {
            editor.send(settings);
            assert_eq!(editor.warnings(), [kept]);
        }
        editor.send(allow(&[PRECEDENCE]));
    }
}

#[test]
fn notifications_are_laid_over_the_initialization_options() {
    let mut editor = Editor::start(json!({}), json!({"tlsf": allow(&[UNUSED])}));
    editor.send(json!({"tlsf": {"logic": {"enable": false}, "warnings": [], "limits": null}}));
    assert_eq!(editor.warnings(), [PRECEDENCE]);
    editor.send(json!({"tlsf": allow(&[])}));
    assert_eq!(editor.warnings(), [UNUSED, PRECEDENCE]);
    editor.send(json!({"tlsf": {}}));
    assert_eq!(editor.warnings(), [PRECEDENCE]);
    assert!(editor.client.unread.iter().all(|it| it["method"] != "window/showMessage"));
}

#[test]
fn a_client_that_can_answer_is_asked() {
    let workspace =
        json!({"configuration": true, "didChangeConfiguration": {"dynamicRegistration": true}});
    let mut editor = Editor::start(json!({"workspace": workspace}), allow(&[UNUSED]));
    editor.answer(Value::Null);
    let registration = editor.client.next("client/registerCapability");
    assert_eq!(registration["registrations"][0]["method"], "workspace/didChangeConfiguration");
    assert_eq!(editor.warnings(), [PRECEDENCE]);

    editor.client.notify("workspace/didChangeConfiguration", json!({}));
    editor.answer(allow(&[PRECEDENCE]));
    assert_eq!(editor.next_warnings(), [UNUSED]);

    editor.send(Value::Null);
    editor.answer(Value::Null);
    assert_eq!(editor.next_warnings(), [PRECEDENCE]);
}

#[test]
fn an_answer_does_not_undo_a_newer_notification() {
    let mut editor = Editor::start(json!({"workspace": {"configuration": true}}), Value::Null);
    editor.client.request("tlsf/parameters", json!({"uri": URI}));
    editor.send(allow(&[UNUSED]));
    editor.client.request("tlsf/parameters", json!({"uri": URI}));
    editor.answer(allow(&[PRECEDENCE]));
    editor.client.request("tlsf/parameters", json!({"uri": URI}));
    assert_eq!(editor.warnings(), [PRECEDENCE]);
}
