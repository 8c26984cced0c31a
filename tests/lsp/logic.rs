//! The search for contradictions and for runs in the server.

use serde_json::{Value, json};

use crate::cli::logic::{STARVED, file, is_logic, lamp, too_hard, trace};
use crate::support::{Client, URI, at, specification};

/// With a budget so large that only cancelling ends a search that is too hard.
fn client(text: &str) -> Client {
    let mut client = Client::with_settings(json!({"logic": {"budget": 1e9}}));
    client.open(URI, text);
    client
}

fn progress(client: &mut Client, kind: &str) -> Value {
    client.wait_for(|message| message["params"]["value"]["kind"] == kind)["params"].take()
}

fn logic_findings(message: &Value) -> Vec<Value> {
    let diagnostics = message["params"]["diagnostics"].as_array().into_iter().flatten();
    diagnostics.filter(|diagnostic| is_logic(&diagnostic["code"])).cloned().collect()
}

fn next_findings(client: &mut Client, version: i32) -> Vec<Value> {
    let message = client.wait_for(|message| !logic_findings(message).is_empty());
    assert_eq!(message["params"]["version"], version);
    logic_findings(&message)
}

fn save(client: &mut Client) {
    client.notify("textDocument/didSave", json!({"textDocument": {"uri": URI}}));
}

#[test]
fn the_server_checks_after_open_save_and_new_parameters() {
    let mut client = client(&file(STARVED));
    let found = next_findings(&mut client, 1);
    let lines: Vec<_> = found.iter().map(|found| &found["range"]["start"]["line"]).collect();
    assert_eq!(lines, [9, 10, 11]);
    assert_eq!(found[1]["relatedInformation"][0]["message"], "conflicts with `G F r[i]` (i = 2)");
    assert_eq!(progress(&mut client, "begin")["token"], progress(&mut client, "end")["token"]);

    client.change(URI, 2, None, &file(STARVED).replace("n - 1", "n - 2"));
    assert!(!client.diagnostics(URI, 2).iter().any(|found| is_logic(&found["code"])));
    save(&mut client);
    assert!(next_findings(&mut client, 2)[0]["message"].as_str().unwrap().contains("(i = 1)"));

    client.command("tlsf.setParameters", json!({"uri": URI, "parameters": {"n": 9}})).unwrap();
    assert!(next_findings(&mut client, 2)[0]["message"].as_str().unwrap().contains("(i = 7)"));
}

#[test]
fn a_running_check_delays_no_answer_and_an_edit_ends_it() {
    let text = too_hard();
    let mut client = client(&text);
    progress(&mut client, "begin");
    assert!(!client.request("textDocument/hover", at(&text, "c[40]")).is_null());
    client.change(URI, 2, None, &file("GUARANTEE { x || !x; }"));
    progress(&mut client, "end");
    save(&mut client);
    assert_eq!(next_findings(&mut client, 2)[0]["code"], "trivial-guarantee");
}

#[test]
fn settings_turn_the_check_off_and_set_its_budget() {
    let mut client = Client::with_settings(json!({"logic": {"enable": false, "budget": 1e9}}));
    client.open(URI, &too_hard());
    save(&mut client);
    client.diagnostics(URI, 1);
    client.request("tlsf/preview", json!({"uri": URI}));
    let creation = |message: &Value| message["method"] == "window/workDoneProgress/create";
    assert!(!client.unread.iter().any(creation));
    let settings = json!({"settings": {"tlsf": {"logic": {"enable": true, "budget": 0.1}}}});
    client.notify("workspace/didChangeConfiguration", settings);
    let found = next_findings(&mut client, 1);
    assert_eq!((&found[0]["code"], &found[0]["severity"]), (&json!("logic-undecided"), &json!(3)));
}

#[test]
fn the_server_shows_a_run_or_why_there_is_none() {
    let mut client = Client::with_document(&lamp());
    let answer = client.command("tlsf.showTrace", json!({"uri": URI, "suchThat": " "})).unwrap();
    assert_eq!(answer["found"], true);
    assert_eq!(answer["text"], trace(&lamp(), &[]).stdout);
    assert_eq!(answer["svg"], trace(&lamp(), &["--format", "svg"]).stdout);

    client.command("tlsf.openTrace", json!({"uri": URI})).unwrap();
    let shown = client.next("window/showDocument");
    let uri: tower_lsp::lsp_types::Url = shown["uri"].as_str().unwrap().parse().unwrap();
    assert_eq!(answer["text"], std::fs::read_to_string(uri.to_file_path().unwrap()).unwrap());

    client.change(URI, 2, None, &file("ASSERT { &&[0 < i < n] !(g[0] && g[i]); }"));
    let question = json!({"uri": URI, "parameters": {"n": 6}, "suchThat": "F (g[0] && g[5])"});
    let text = "No trace exists: the condition is forbidden by\n\n  \
                line 10, ASSERT: `!(g[0] && g[i])` (i = 5)\n";
    assert_eq!(
        client.command("tlsf.showTrace", question),
        Ok(json!({"found": false, "text": text}))
    );
    let error = client.command("tlsf.showTrace", json!({"uri": URI, "suchThat": "F nothing"}));
    assert!(error.unwrap_err()["message"].as_str().unwrap().contains("unknown name `nothing`"));
}

#[test]
fn an_edit_overtakes_the_search_for_a_run() {
    let mut client = Client::with_settings(json!({"logic": {"enable": false, "budget": 1e9}}));
    client.open(URI, &too_hard());
    let command = json!({"command": "tlsf.showTrace", "arguments": [{"uri": URI}]});
    let id = client.send_request("workspace/executeCommand", command);
    client.request("tlsf/preview", json!({"uri": URI}));
    client.change(URI, 2, None, &lamp());
    assert_eq!(client.response(id)["error"]["code"], -32801);
}

#[test]
fn a_search_ignores_an_override_whose_parameter_is_removed() {
    let text = |parameters: &str| {
        specification(&format!(
            "GLOBAL {{ PARAMETERS {{ {parameters} }} }}\n\
             MAIN {{ OUTPUTS {{ g[n]; }} GUARANTEE {{ G g[n - 1]; }} }}"
        ))
    };
    let mut client = client(&text("n = 1; spare = 1;"));
    let overrides = json!({"uri": URI, "parameters": {"n": 3, "spare": 2}});
    client.command("tlsf.setParameters", overrides.clone()).unwrap();
    client.change(URI, 2, None, &text("n = 1;"));
    let run = client.command("tlsf.showTrace", json!({"uri": URI})).unwrap();
    assert!(run["text"].as_str().unwrap().contains("g[2]"), "{run}");
    let error = client.command("tlsf.showTrace", overrides).unwrap_err();
    assert!(error["message"].as_str().unwrap().contains("`spare`"), "{error}");
}
