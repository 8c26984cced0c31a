//! Scenarios and findings in the server, and keeping a run.

use serde_json::{Value, json};

use super::realizability::{await_end, client, client_with, device, has};
use crate::support::{Client, URI, apply_edits, position};

const SCENARIOS: &str = "SCENARIOS {\nALLOW { \"works\": F x; }\nFORBID { F (x && !a); }\n}\n";

/// The diagnostics once the next tests have ended.
fn tested(client: &mut Client) -> Vec<Value> {
    let start = client.wait_for(|message| has(&message["params"]["value"]["title"], "Testing"));
    await_end(client, &start);
    let last = client.unread.iter().rev().find_map(|it| it["params"]["diagnostics"].as_array());
    last.unwrap().iter().filter(|it| it["code"] != "unused-name").cloned().collect()
}

fn lenses(client: &mut Client) -> Vec<Value> {
    let all = client.request("textDocument/codeLens", json!({"textDocument": {"uri": URI}}));
    let commands = all.as_array().unwrap().iter().map(|lens| &lens["command"]);
    commands.filter(|it| it["command"] == "tlsf.openTests").map(|it| it["title"].clone()).collect()
}

fn action(client: &mut Client, at: Value, title: &str) -> Value {
    let range = json!({"start": at, "end": at});
    let request =
        json!({"textDocument": {"uri": URI}, "range": range, "context": {"diagnostics": []}});
    let actions = client.request("textDocument/codeAction", request);
    let found = actions.as_array().unwrap().iter().find(|it| has(&it["title"], title));
    found.unwrap_or_else(|| panic!("no {title} in {actions}")).clone()
}

#[test]
fn the_tests_follow_the_verdict_and_an_edit_clears_them() {
    let text = device("GUARANTEE { G (a -> F x); }") + SCENARIOS;
    let mut client = client(&text);
    let codes = Vec::from_iter(tested(&mut client).iter().map(|it| it["code"].clone()));
    assert_eq!(codes, ["stuck-output", "scenario-failed"]);
    assert_eq!(lenses(&mut client), ["Passed", "Failed"]);
    assert_eq!(client.next("$/tlsf/scenariosChanged")["uri"], URI);
    let states = client.request("tlsf/scenarios", json!({"uri": URI}));
    assert_eq!((&states[0]["name"], &states[1]["state"]), (&json!("works"), &json!("failed")));
    assert!(has(&states[1]["message"], "OUTPUTS"), "{states}");
    assert_eq!(
        action(&mut client, position(&text, "x; }"), "Show the trace")["command"]["command"],
        "tlsf.openTests"
    );

    client.change(URI, 2, None, &text.replace("F x); }", "F x); G (x -> a); }"));
    assert_eq!(lenses(&mut client), ["Run", "Run"]);
    assert_eq!(client.request("tlsf/scenarios", json!({"uri": URI}))[1]["state"], Value::Null);
}

#[test]
fn the_command_works_without_the_background_search() {
    let text = device("ASSERT { x <-> a; }") + SCENARIOS;
    let mut client = Client::with_document(&text);
    let answer = client.command("tlsf.showTests", json!({"uri": URI})).unwrap();
    assert!(has(&answer["text"], "2 tests: 2 passed"), "{answer}");
    assert_eq!(lenses(&mut client), ["Passed", "Passed"]);

    client.change(URI, 2, None, &text.replace("F x;", "F nope;"));
    let error = client.command("tlsf.showTests", json!({"uri": URI})).unwrap_err();
    assert!(has(&error["message"], "unknown name `nope`"), "{error}");
    assert_eq!(client.command("tlsf.showTrace", json!({"uri": URI})).unwrap()["found"], true);
}

#[test]
fn a_scenario_that_runs_out_of_time_says_so() {
    let mut client = client_with(&(device("ASSERT { x; }") + SCENARIOS), json!({"budget": 0}));
    let answer = client.command("tlsf.showTests", json!({"uri": URI})).unwrap();
    assert_eq!(answer["scenarios"][0]["state"], "undecided");
    assert_eq!(lenses(&mut client), ["Undecided", "Undecided"]);
}

#[test]
fn a_play_is_kept_by_a_command_and_an_opened_run_by_an_action() {
    let text = device("ASSERT { x <-> a; }");
    let mut client = client(&text);
    client.command("tlsf.play", json!({"uri": URI})).unwrap();
    let play =
        client.command("tlsf.play", json!({"uri": URI, "action": "move", "move": "a"})).unwrap();
    let keep = json!({"uri": URI, "section": "FORBID", "formula": play["parts"][0]["formula"]});
    client.command("tlsf.keepRun", keep).unwrap();
    let kept = apply_edits(&text, &client.next("workspace/applyEdit")["edit"]["changes"][URI]);
    assert!(kept.contains("}\n\nSCENARIOS {\n  FORBID {\n    \"run 1\": "), "{kept}");
    assert!(kept.contains("(a && !b && x);"), "{kept}");
    let broken = json!({"uri": URI, "section": "ALLOW", "formula": "a; } } MAIN {"});
    assert!(client.command("tlsf.keepRun", broken).is_err());

    client.change(URI, 2, None, &kept);
    client.command("tlsf.openTrace", json!({"uri": URI})).unwrap();
    let keeping = action(&mut client, position(&kept, "MAIN"), "Keep the run as ALLOW");
    client.change(URI, 3, None, &apply_edits(&kept, &keeping["edit"]["changes"][URI]));
    let answer = client.command("tlsf.showTests", json!({"uri": URI})).unwrap();
    assert!(has(&answer["text"], "ALLOW \"run 2\": passed"), "{answer}");
    assert!(has(&answer["text"], "FORBID \"run 1\": failed"), "{answer}");
}
