//! The life of the server and of its documents, and what a client can do wrong.

use serde_json::{Value, json};

use crate::support::{Client, Folder, URI, apply_edits, at, position, specification, tlsf};

fn main_with(guarantees: &str) -> String {
    specification(&format!(
        "MAIN {{ INPUTS {{ a; }} OUTPUTS {{ x; }} GUARANTEE {{\nG (a -> x);\n{guarantees}\n}} }}"
    ))
}

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}

/// A client whose document takes longer to evaluate than any test lasts.
fn busy_client() -> (Client, String) {
    let text = main_with("&&[0 <= i < 1000000, 0 <= j < 1000000] +[0 <= k < 1000] k > j;");
    let mut client =
        Client::with_settings(json!({"limits": {"steps": 1u64 << 60}, "logic": {"enable": false}}));
    client.open(URI, &text);
    (client, text)
}

#[test]
fn diagnostics_follow_edits_and_are_cleared_on_close() {
    let text = main_with("F nope;");
    let mut client = Client::with_document(&text);
    let range = json!({"start": position(&text, "nope"), "end": position(&text, "nope|")});
    let expected = json!({"range": range, "severity": 1, "code": "unknown-name", "source": "tlsf", "message": "unknown name `nope`"});
    assert_eq!(client.diagnostics(URI, 1), [expected]);
    client.change(URI, 2, Some((range["start"].clone(), range["end"].clone())), "x");
    assert!(client.diagnostics(URI, 2).is_empty());
    client.change(URI, 3, None, &main_with("a & x"));
    assert_eq!(codes(&client.diagnostics(URI, 3)), ["syntax"]);
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert_eq!(
        client.next("textDocument/publishDiagnostics"),
        json!({"uri": URI, "diagnostics": []})
    );
}

#[test]
fn the_chain_of_an_error_is_related_information_or_else_text() {
    let text = specification(
        "GLOBAL { DEFINITIONS { at(k) = X[1 / k] x; } }\nMAIN { OUTPUTS { x } GUARANTEE { &&[0 <= i < 2] at(i) } }",
    );
    let related = Client::with_document(&text).diagnostics(URI, 1)[0]["relatedInformation"].clone();
    assert_eq!(
        (&related[0]["message"], &related[0]["location"]["range"]["start"]),
        (&json!("in the call `at(0)`"), &position(&text, "at(i)"))
    );
    assert_eq!(related[1]["message"], "with `i = 0`");

    let mut plain = Client::initialized(json!({"capabilities": {}}));
    plain.open(URI, &text);
    assert_eq!(
        plain.diagnostics(URI, 1)[0]["message"],
        "division by zero: this is `1 / 0`\nline 8: in the call `at(0)`\nline 8: with `i = 0`"
    );
}

#[test]
fn a_burst_of_edits_applies_in_order_and_nothing_stale_is_published() {
    let text = main_with("");
    let mut client = Client::with_document(&text);
    let typed: String = (0..60).map(|steps| format!("X[{steps}] x; ")).collect();
    for (column, letter) in typed.chars().enumerate() {
        let cursor = json!({"line": 8, "character": column});
        client.change(URI, column as i32 + 2, Some((cursor.clone(), cursor)), &letter.to_string());
    }
    let shown = client.command("tlsf.showBasic", json!({"uri": URI})).unwrap();
    assert_eq!(shown["text"], tlsf(&["expand", "-"], main_with(&typed)).stdout);
    assert!(client.diagnostics(URI, typed.len() as i32 + 1).is_empty());
    let versions: Vec<i64> =
        client.unread.iter().filter_map(|message| message["params"]["version"].as_i64()).collect();
    assert!(versions.is_sorted(), "{versions:?}");
}

#[test]
fn positions_count_in_the_agreed_encoding() {
    for (encodings, agreed, column) in
        [(json!(["utf-16"]), "utf-16", 10), (json!(["utf-16", "utf-8"]), "utf-8", 13)]
    {
        let mut client = Client::initialized(
            json!({"capabilities": {"general": {"positionEncodings": encodings}}}),
        );
        assert_eq!(client.server["capabilities"]["positionEncoding"], agreed);
        client.open(URI, &main_with("/* 𝒜é */ nope").replace('\n', "\r\n"));
        let range = client.diagnostics(URI, 1)[0]["range"].clone();
        assert_eq!(range["start"], json!({"line": 8, "character": column}));
        client.change(URI, 2, Some((range["start"].clone(), range["end"].clone())), "F x");
        assert!(client.diagnostics(URI, 2).is_empty());
    }
}

#[test]
fn positions_outside_the_text_or_inside_a_character_are_clamped() {
    let text = main_with("/*𝒜*/ x");
    let mut client = Client::with_document(&text);
    let place = |line: u32, character: u32| json!({"line": line, "character": character});
    client.change(URI, 2, Some((place(8, 3), place(8, 3))), "é");
    client.change(URI, 3, Some((place(8, u32::MAX), place(8, 900))), " && a");
    client.change(URI, 4, Some((place(999, 5), place(u32::MAX, 0))), "// end");
    assert!(client.diagnostics(URI, 4).is_empty());
    assert!(
        client.command("tlsf.showBasic", json!({"uri": URI})).unwrap()["text"]
            .as_str()
            .unwrap()
            .contains("    (x);\n    (a);\n")
    );
    assert_eq!(
        client.request(
            "textDocument/hover",
            json!({"textDocument": {"uri": URI}, "position": place(u32::MAX, u32::MAX)})
        ),
        Value::Null
    );
}

#[test]
fn a_long_evaluation_delays_no_answer_and_is_cancelled() {
    let (mut client, text) = busy_client();
    assert!(
        client.request("textDocument/hover", at(&text, "G (a")).to_string().contains("G (a -> x)")
    );
    assert!(
        client.request("textDocument/hover", at(&text, "&&[")).to_string().contains("too long")
    );
    assert!(client.try_request("textDocument/completion", at(&text, "-> |x")).is_ok());

    let show = json!({"command": "tlsf.showBasic", "arguments": [{"uri": URI}]});
    let (cancelled, overtaken) = (
        client.send_request("workspace/executeCommand", show.clone()),
        client.send_request("workspace/executeCommand", show),
    );
    client.notify("$/cancelRequest", json!({"id": cancelled}));
    assert_eq!(client.response(cancelled)["error"]["code"], -32800);
    client.change(URI, 2, None, &main_with("nope"));
    assert_eq!(client.response(overtaken)["error"]["code"], -32801);
    assert_eq!(codes(&client.diagnostics(URI, 2)), ["unknown-name"]);
    assert!(client.unread.iter().all(|message| message["params"]["version"] != 1));
}

#[test]
fn malformed_messages_get_errors_and_the_server_goes_on() {
    let text = main_with("");
    let mut client = Client::with_document(&text);
    for (body, code) in [
        ("{not json", -32700),
        ("", -32700),
        ("[1, 2]", -32600),
        (r#"{"jsonrpc": "1.0", "id": "q", "method": "x"}"#, -32600),
    ] {
        client.send_body(body);
        assert_eq!(
            client.wait_for(|message| message["error"].is_object())["error"]["code"],
            code,
            "{body}"
        );
    }
    client.send_bytes(b"noise \xff\r\n\r\nContent-Length: many\r\n\r\n");
    client.send_body(r#"{"jsonrpc": "2.0", "id": 999, "result": null}"#);
    client.notify("textDocument/didChange", json!({"textDocument": 5}));
    client.change("untitled:never-opened", 2, None, "");
    assert_eq!(client.try_request("textDocument/hover", json!({})).unwrap_err()["code"], -32602);
    assert_eq!(client.try_request("tlsf/nothing", json!({})).unwrap_err()["code"], -32601);
    assert!(client.command("tlsf.showBasic", json!({"uri": "untitled:never-opened"})).unwrap_err()["message"].as_str().unwrap().contains("not open"));
    assert_eq!(client.command("tlsf.showBasic", json!(7)).unwrap_err()["code"], -32602);

    let half_a_pair = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": {"textDocument": {"uri": URI, "version": 2}, "contentChanges": [{"text": main_with("/*HALF*/ nope")}]}});
    client.send_body(&half_a_pair.to_string().replace("HALF", "\\ud83d"));
    assert_eq!(client.diagnostics(URI, 2)[0]["range"]["start"]["character"], 6);
}

#[test]
fn exit_ends_the_process_while_stdin_is_open() {
    let (mut client, _) = busy_client();
    client.send_body(r#"{"jsonrpc": "2.0", "id": 77, "method": "shutdown", "params": null}"#);
    assert_eq!(client.response(77), json!({"jsonrpc": "2.0", "id": 77, "result": null}));
    client.notify("exit", Value::Null);
    assert_eq!(client.process.wait().unwrap().code(), Some(0));
}

#[test]
fn a_second_shutdown_gets_no_error() {
    let mut client = Client::start();
    client.request("shutdown", Value::Null);
    let second = client.send_request("shutdown", Value::Null);
    assert!(client.try_request("workspace/symbol", json!({"query": ""})).is_err());
    assert!(client.unread.iter().all(|message| message["id"] != second), "{:?}", client.unread);
}

#[test]
fn shutdown_and_exit_take_empty_parameters() {
    for parameters in [json!({}), json!([])] {
        let mut client = Client::start();
        assert_eq!(client.try_request("shutdown", parameters.clone()), Ok(Value::Null));
        client.notify("exit", parameters);
        assert_eq!(client.process.wait().unwrap().code(), Some(0));
    }
}

/// All the input of a server that is started and shut down.
fn shortest_input() -> String {
    [r#""id": 1, "method": "initialize""#, r#""id": 2, "method": "shutdown""#]
        .map(|fields| format!(r#"{{"jsonrpc": "2.0", {fields}}}"#))
        .map(|body| format!("Content-Length: {}\r\n\r\n{body}", body.len()))
        .concat()
}

#[test]
fn the_log_names_each_message() {
    let mut server = std::process::Command::new(crate::support::BINARY);
    let logged = server.arg("lsp").env("TLSF_LOG", "debug");
    let run = crate::support::run(logged, shortest_input().as_bytes());
    assert!(run.stderr.contains(r#"received method="shutdown" id=2"#), "{run:?}");
    assert!(!run.stdout.contains("received"), "{run:?}");
}

#[test]
fn the_process_id_of_the_client_is_accepted() {
    for flags in [&["--clientProcessId=42"][..], &["--stdio", "--clientProcessId", "42"]] {
        let run = tlsf(&[&["lsp"], flags].concat(), shortest_input());
        assert_eq!((run.code, run.stderr.as_str()), (0, ""));
    }
}

#[test]
fn initialize_takes_values_that_it_does_not_know() {
    let capabilities = json!({
        "textDocument": {
            "hover": {"contentFormat": ["asciidoc", "markdown"]},
            "foldingRange": {"foldingRangeKind": {"valueSet": ["novel"]}},
            "completion": [],
        },
        "workspace": {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "shrug"}},
    });
    let mut client = Client::initialized(
        json!({"capabilities": capabilities, "rootUri": "", "trace": "compact", "processId": -1}),
    );
    let text = main_with("");
    client.open(URI, &text);
    let hover = client.request("textDocument/hover", at(&text, "G (a"));
    assert_eq!(hover["contents"]["kind"], "markdown");
}

#[test]
fn a_root_that_is_no_uri_leaves_the_others() {
    let folder = Folder::with(&[("a.tlsf", &main_with(""))]);
    let folders = json!([{"uri": "", "name": ""}, {"uri": folder.uri(""), "name": "specs"}]);
    for roots in
        [json!({"rootUri": "", "rootPath": folder.path("")}), json!({"workspaceFolders": folders})]
    {
        let found = Client::initialized(roots).request("workspace/symbol", json!({"query": "x"}));
        assert_eq!(found[0]["location"]["uri"], folder.uri("a.tlsf"));
    }
}

#[test]
fn unknown_dollar_requests_are_answered_and_such_notifications_are_not() {
    let mut client = Client::start();
    client.notify("$/novel", json!({}));
    assert_eq!(client.try_request("$/novel", json!({})).unwrap_err()["code"], -32601);
    assert_eq!(client.unread, [] as [Value; 0]);
}

#[test]
fn uris_come_back_as_they_were_spelled() {
    let text = main_with("nope;");
    let mut client = Client::start();
    for uri in ["file:///my specs/é.tlsf", "file://localhost/a/../b.tlsf", "FILE:/c%3a/x.tlsf"] {
        client.open(uri, &text);
        assert_eq!(codes(&client.diagnostics(uri, 1)), ["unknown-name"]);
        let place = json!({"textDocument": {"uri": uri}, "position": position(&text, "x);"), "newName": "y"});
        assert_eq!(client.request("textDocument/definition", place.clone())["uri"], uri);
        assert!(client.request("textDocument/rename", place)["changes"][uri].is_array());
        let lenses = client.request("textDocument/codeLens", json!({"textDocument": {"uri": uri}}));
        assert_eq!(lenses[0]["command"]["arguments"][0]["uri"], uri);
        client.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
        assert_eq!(client.next("textDocument/publishDiagnostics")["uri"], uri);
    }
}

#[test]
fn edits_carry_the_version_if_the_client_takes_one() {
    let literals = json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}});
    let mut client = Client::initialized(json!({"capabilities": {
        "workspace": {"workspaceEdit": {"documentChanges": true}},
        "textDocument": {"codeAction": literals},
    }}));
    let text = main_with("a & x;");
    client.open(URI, "");
    client.change(URI, 7, None, &text);
    let range = client.diagnostics(URI, 7)[0]["range"].clone();
    let mut request = at(&text, "x; }");
    request["newName"] = json!("y");
    request["range"] = range;
    request["context"] = json!({"diagnostics": [], "only": ["quickfix"]});
    let renaming = client.request("textDocument/rename", request.clone());
    let fix = client.request("textDocument/codeAction", request)[0]["edit"].take();
    for (edit, result) in [(renaming, "G (a -> y);"), (fix, "a && x;")] {
        let change = &edit["documentChanges"][0];
        assert_eq!(change["textDocument"], json!({"uri": URI, "version": 7}));
        assert!(apply_edits(&text, &change["edits"]).contains(result));
        assert_eq!(edit["changes"], Value::Null);
    }
}

fn wait_for_contradiction(client: &mut Client, version: i32) {
    client.wait_for(|message| {
        message["params"]["version"] == version
            && message["params"]["diagnostics"][0]["code"] == "contradictory-guarantees"
    });
}

#[test]
fn contradictions_come_back_when_edits_are_undone() {
    let saved = main_with("x; !x;");
    let mut client = Client::with_settings(json!({"logic": {"budget": 1e9}}));
    client.open(URI, &main_with(""));
    client.change(URI, 2, None, &saved);
    client.save(URI);
    wait_for_contradiction(&mut client, 2);
    client.change(URI, 3, None, &format!("{saved} "));
    assert!(client.diagnostics(URI, 3).is_empty());
    client.change(URI, 4, None, &saved);
    wait_for_contradiction(&mut client, 4);
}

#[test]
fn contradictions_show_in_a_text_that_is_reloaded_from_disk() {
    let folder = Folder::with(&[("a.tlsf", &main_with(""))]);
    let (uri, changed) = (folder.uri("a.tlsf"), main_with("x; !x;"));
    let mut client = Client::with_settings(json!({"logic": {"budget": 1e9}}));
    client.open(&uri, &main_with(""));
    folder.write("a.tlsf", format!("\u{feff}{}", changed.replace('\n', "\r\n")));
    client.change(&uri, 2, None, &changed);
    wait_for_contradiction(&mut client, 2);
}

#[test]
fn a_client_that_vanishes_ends_the_process() {
    let (mut client, _) = busy_client();
    client.send_bytes(b"Content-Length: 100\r\n\r\n{");
    client.close_stdin();
    assert_eq!(client.process.wait().unwrap().code(), Some(1));
}

#[test]
fn settings_apply_to_open_documents() {
    let mut client = Client::with_document(&main_with("a -> x U a; ((x))"));
    assert_eq!(codes(&client.diagnostics(URI, 1)), ["surprising-precedence"]);
    let settings = json!({"tlsf": {"warnings": {"allow": ["surprising-precedence"]}, "limits": {"depth": 1}, "server": {"path": "x"}}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    assert_eq!(codes(&client.diagnostics(URI, 1)), ["limit-exceeded", "limit-exceeded"]);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"limits": {"depth": "deep"}}}),
    );
    assert!(client.next("window/showMessage")["message"].as_str().unwrap().contains("\"deep\""));
}

#[test]
fn every_request_works_on_a_deep_formula() {
    let text = main_with(&format!("{}x{};", "(X ".repeat(20_000), ")".repeat(20_000)));
    let mut client = Client::with_document(&text);
    assert!(client.diagnostics(URI, 1).is_empty());
    for place in [position(&text, "(|X "), position(&text, "X |x)")] {
        crate::support::ask_everything(&mut client, &place);
    }
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    client.open(URI, &main_with("nope"));
    assert_eq!(codes(&client.diagnostics(URI, 1)), ["unknown-name"]);
}

#[test]
fn every_request_works_on_truncated_files() {
    let with_numbers = std::fs::read_to_string(crate::support::example("counter.tlsf")).unwrap();
    let texts = [super::counter::TEXT, &with_numbers];
    let cuts =
        texts.into_iter().flat_map(|text| (0..text.len()).step_by(23).map(move |at| (text, at)));
    let mut client = Client::with_document("");
    for (version, (text, length)) in (2..).zip(cuts) {
        client.change(URI, version, None, &text[..length]);
        let line = text[..length].matches('\n').count();
        crate::support::ask_everything(&mut client, &json!({"line": line, "character": 999}));
        crate::support::ask_everything(
            &mut client,
            &json!({"line": length % (line + 1), "character": length % 31}),
        );
    }
}
