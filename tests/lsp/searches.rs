//! The queue of searches, their cancellation, and the server's life after one of them has failed.

use serde_json::{Value, json};

use super::realizability::{
    UNFAIR, await_end, client, client_with, device, first_lens, has, is_start_of_search, too_hard,
    undecided,
};
use crate::support::{Client, URI, at};

const OTHER: &str = "untitled:Untitled-2";

/// Waits for the refreshes that lead to this title on the first lens.
fn await_lens(client: &mut Client, uri: &str, title: &str) {
    let document = json!({"textDocument": {"uri": uri}});
    while client.request("textDocument/codeLens", document.clone())[0]["command"]["title"] != title
    {
        client.next("workspace/codeLens/refresh");
    }
}

fn await_activity(client: &mut Client, activity: &str) {
    client.wait_for(|message| message["params"]["value"]["message"] == activity);
}

fn cancel(client: &mut Client, start: &Value) {
    assert_eq!(start["params"]["value"]["cancellable"], true);
    client.notify("window/workDoneProgress/cancel", json!({"token": start["params"]["token"]}));
    await_end(client, start);
}

#[test]
fn a_small_file_is_decided_while_a_hard_one_is_open() {
    let mut client = client(&too_hard());
    client.wait_for(is_start_of_search);
    client.open(OTHER, &device(UNFAIR));
    await_lens(&mut client, OTHER, "Unrealizable");
    await_activity(&mut client, "waiting for another search");
    assert!(client.command("tlsf.showTrace", json!({"uri": OTHER})).is_ok());
}

#[test]
fn a_waiting_file_says_so_and_goes_first_when_it_is_saved() {
    let mut client = client(&too_hard());
    client.wait_for(is_start_of_search);
    client.open(OTHER, &too_hard());
    await_lens(&mut client, URI, "Waiting for another search");
    client.save(URI);
    await_lens(&mut client, OTHER, "Waiting for another search");
    await_lens(&mut client, URI, "Show a run");
}

#[test]
fn a_check_can_be_cancelled_and_a_save_starts_it_again() {
    let mut client = client(&too_hard());
    let start = client.wait_for(is_start_of_search);
    cancel(&mut client, &start);
    assert_eq!(first_lens(&mut client)["title"], "Undecided");
    client.save(URI);
    assert_ne!(client.wait_for(is_start_of_search)["params"]["token"], start["params"]["token"]);
}

#[test]
fn an_export_can_be_cancelled() {
    let mut client = client_with(&too_hard(), json!({"enable": false, "budget": 1e9}));
    let command =
        json!({"command": "tlsf.exportController", "arguments": [{"uri": URI, "format": "aag"}]});
    let export = client.send_request("workspace/executeCommand", command);
    let start = client.wait_for(|it| has(&it["params"]["value"]["title"], "Synthesizing"));
    cancel(&mut client, &start);
    assert_eq!(client.response(export)["error"]["code"], -32800);
}

/// The lowering of these windows takes gigabytes that no table of the solver counts.
#[test]
fn the_server_answers_after_a_search_was_killed_for_memory() {
    let text = too_hard();
    // No process is this small, so the supervisor ends it at its first look.
    let mut client = client_with(&text, json!({"budget": 1e9, "memory": 2 << 20}));
    assert!(has(&undecided(&mut client)["message"], "memory budget of 2 MiB"));
    assert!(!client.request("textDocument/hover", at(&text, "MAIN")).is_null());
}

#[cfg(target_os = "linux")]
#[test]
fn the_server_answers_after_the_system_has_killed_a_search() {
    use super::realizability::settled;

    let mut client = client(&too_hard());
    let start = client.wait_for(is_start_of_search);
    assert_eq!(start["params"]["value"]["message"], "deciding realizability");
    let workers = crate::support::children_of(client.process.id());
    assert_eq!(workers.len(), 1);
    crate::support::send_signal("KILL", workers[0]);
    client.unread.insert(0, start);
    let found = settled(&mut client);
    assert!(has(&found[0]["message"], "was killed"), "{found:?}");
    client.change(URI, 2, None, &device(UNFAIR));
    client.save(URI);
    assert_eq!(settled(&mut client)[0]["code"], "unrealizable");
}
