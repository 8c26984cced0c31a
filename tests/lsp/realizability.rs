//! Realizability in the server: the background search, its explanations, plays and controllers.

use serde_json::{Value, json};

use crate::support::{Client, Folder, URI, apply_edits, at, position, specification, tlsf};

pub const UNFAIR: &str = "GUARANTEE {\n  G (a -> F x);\n  G (x -> b);\n}";
const BREAKABLE: &str = "ASSUME { G F (a && x); }\nGUARANTEE { G F b; }";

/// The sections start in line 9, counted from 0.
pub fn device(sections: &str) -> String {
    specification(&format!("MAIN {{\nINPUTS {{ a; b; }}\nOUTPUTS {{ x; }}\n{sections}\n}}"))
}

/// It plainly has a trace, but no order of the variables suits its game.
pub fn too_hard() -> String {
    specification(
        "MAIN { INPUTS { r[60]; s[60]; t[60]; } OUTPUTS { g; } GUARANTEE {\n\
         G (g <-> X ||[0 <= i < 60, 0 <= j < 20] (r[i] && s[(7 * j + i * i) % 60] && t[(i + j) % 60])); } }",
    )
}

pub fn client_with(text: &str, realizability: Value) -> Client {
    let settings = json!({"logic": {"budget": 1e9}, "realizability": realizability});
    let mut client = Client::with_settings(settings);
    client.open(URI, text);
    client
}

pub fn client(text: &str) -> Client {
    client_with(text, json!({"budget": 1e9}))
}

pub fn is_start_of_search(message: &Value) -> bool {
    message["params"]["value"]["title"].as_str().is_some_and(|it| it.contains("realizability"))
}

pub fn await_end(client: &mut Client, start: &Value) {
    client.wait_for(|message| {
        message["params"]["token"] == start["params"]["token"]
            && message["params"]["value"]["kind"] == "end"
    });
}

/// The diagnostics once the next search has ended, without those about unused names.
pub fn settled(client: &mut Client) -> Vec<Value> {
    let start = client.wait_for(is_start_of_search);
    await_end(client, &start);
    let last = client.unread.iter().rev().find_map(|it| it["params"]["diagnostics"].as_array());
    last.unwrap().iter().filter(|it| it["code"] != "unused-name").cloned().collect()
}

/// Waits for that info. A search that is stopped at once may never show its progress.
pub fn undecided(client: &mut Client) -> Value {
    let find = |message: &Value| {
        let found = message["params"]["diagnostics"].as_array()?;
        found.iter().find(|it| it["code"] == "realizability-undecided").cloned()
    };
    find(&client.wait_for(|message| find(message).is_some())).unwrap()
}

fn field<'a>(list: &'a [Value], pointer: &str) -> Vec<&'a Value> {
    list.iter().map(|entry| entry.pointer(pointer).unwrap()).collect()
}

pub fn first_lens(client: &mut Client) -> Value {
    client.request("textDocument/codeLens", json!({"textDocument": {"uri": URI}}))[0]["command"]
        .take()
}

pub fn has(text: &Value, part: &str) -> bool {
    text.as_str().is_some_and(|text| text.contains(part))
}

fn play(client: &mut Client, action: &str, words: &str) -> Result<Value, Value> {
    client.command("tlsf.play", json!({"uri": URI, "action": action, "move": words}))
}

#[test]
fn a_core_is_marked_and_a_quick_fix_repairs_it() {
    let text = device(UNFAIR);
    let mut client = client(&text);
    let found = settled(&mut client);
    assert_eq!(field(&found, "/code"), ["unrealizable"; 2]);
    assert_eq!(field(&found, "/range/start/line"), [10, 11]);
    assert_eq!(field(&found, "/relatedInformation/0/location/range/start/line"), [11, 10]);
    client.next("workspace/codeLens/refresh");
    assert_eq!(first_lens(&mut client)["title"], "Unrealizable");
    let hover = client.request("textDocument/hover", at(&text, "MAIN"));
    assert!(has(&hover["contents"]["value"], "Unrealizable.\n\nThe environment wins"), "{hover}");

    let [on_main, actions] = ["MAIN", "x -> b"].map(|needle| {
        let place = position(&text, needle);
        let request = json!({
            "textDocument": {"uri": URI},
            "range": {"start": place, "end": place},
            "context": {"diagnostics": []},
        });
        client.request("textDocument/codeAction", request)
    });
    assert_eq!(on_main[0]["edit"], actions[0]["edit"]);
    assert!(has(&actions[0]["title"], "Add `"), "{actions}");
    let titles = field(actions.as_array().unwrap(), "/title");
    assert!(titles.contains(&&json!("Explain the verdict")), "{titles:?}");
    client.change(URI, 2, None, &apply_edits(&text, &actions[0]["edit"]["changes"][URI]));
    assert_eq!(first_lens(&mut client)["title"], "Show a run");
    client.save(URI);
    assert_eq!(settled(&mut client), [] as [Value; 0]);
    assert_eq!(first_lens(&mut client)["title"], "Realizable");
}

#[test]
fn a_contradiction_that_explains_the_verdict_is_shown_alone() {
    for (sections, code, title) in [
        ("GUARANTEE { G x; F !x; }", "guarantees", "Unrealizable with contradictory guarantees"),
        (
            "ASSUME { G a; F !a; } ASSERT { b; }",
            "assumptions",
            "Realizable with contradictory assumptions",
        ),
    ] {
        let mut client = client(&device(sections));
        let code = format!("contradictory-{code}");
        assert_eq!(field(&settled(&mut client), "/code"), [code.as_str(); 2]);
        assert_eq!(first_lens(&mut client)["title"], title);
    }
}

#[test]
fn a_silenced_core_leaves_the_verdict() {
    let mut client = client(&format!("// tlsf: allow(unrealizable)\n{}", device(UNFAIR)));
    assert_eq!(settled(&mut client), [] as [Value; 0]);
    assert_eq!(first_lens(&mut client)["title"], "Unrealizable");
}

#[test]
fn the_explanation_draws_the_attack_or_the_play_that_breaks_assumptions() {
    let mut client =
        Client::with_settings(json!({"realizability": {"enable": false, "budget": 1e9}}));
    client.open(URI, &device(UNFAIR));
    let answer = client.command("tlsf.showExplanation", json!({"uri": URI})).unwrap();
    assert_eq!(answer["verdict"], "unrealizable");
    expect_test::expect![[r#"
        Unrealizable.

        No controller can guarantee these together:
          line 11: `G (a -> F x)`
          line 12: `G (x -> b)`

        The environment wins with `a && !b` for ever: whatever the outputs, one of the conjuncts fails or is never fulfilled.

        step        0
                   [loop]
        INPUTS
          a        ‾‾‾‾‾
          b        _____

        Step 0 repeats for ever.

        Each of these changes makes the specification realizable:
          Add `G F b` to ASSUME
          Add `a -> b` to REQUIRE

        Play this: be the controller, and try to beat the environment.
    "#]].assert_eq(answer["text"].as_str().unwrap());
    assert!(has(&answer["parts"][4]["svg"], "<svg"), "{answer}");
    let repair = &answer["parts"][6];
    assert!(
        repair["role"] == "repair" && has(&repair["edits"][0]["newText"], "G F b;"),
        "{repair}"
    );
    assert!(!client.unread.iter().any(is_start_of_search));

    let opened = |client: &mut Client| {
        client.command("tlsf.openExplanation", json!({"uri": URI})).unwrap();
        let shown = client.next("window/showDocument");
        std::fs::read_to_string(crate::support::path_of(shown["uri"].as_str().unwrap())).unwrap()
    };
    let text = opened(&mut client);
    assert!(text.contains("run `tlsf play FILE`") && text.contains("quick fix"), "{text}");

    client.change(URI, 2, None, &device(BREAKABLE));
    let text = opened(&mut client);
    assert!(text.starts_with("Realizable with breakable") && text.contains("OUTPUTS"), "{text}");

    client.change(URI, 3, None, &device("GUARANTEE { nope; }"));
    let error = client.command("tlsf.showExplanation", json!({"uri": URI})).unwrap_err();
    assert!(has(&error["message"], "`nope`"), "{error}");
}

#[test]
fn a_spent_budget_gives_one_info_and_the_server_goes_on() {
    for (settings, cause) in
        [(json!({"budget": 0.05}), "time"), (json!({"budget": 1e9, "memory": 8 << 20}), "memory")]
    {
        let mut client = client_with(&too_hard(), settings);
        let info = undecided(&mut client);
        assert!(info["severity"] == 3 && has(&info["message"], cause), "{info}");
        assert_eq!(first_lens(&mut client)["title"], "Undecided");
        let error = client.command("tlsf.play", json!({"uri": URI})).unwrap_err();
        assert!(has(&error["message"], cause), "{error}");
    }
}

#[test]
fn a_running_search_delays_no_answer_and_an_edit_ends_it() {
    let text = too_hard();
    let mut client = client(&text);
    let start = client.wait_for(is_start_of_search);
    let command = json!({"command": "tlsf.showExplanation", "arguments": [{"uri": URI}]});
    let waiting = client.send_request("workspace/executeCommand", command);
    assert!(!client.request("textDocument/hover", at(&text, "r[60]")).is_null());
    client.change(URI, 2, None, &device(UNFAIR));
    await_end(&mut client, &start);
    assert_eq!(client.response(waiting)["error"]["code"], -32801);
    client.save(URI);
    assert_eq!(field(&settled(&mut client), "/code"), ["unrealizable"; 2]);
}

#[test]
fn the_server_holds_a_play_until_the_meaning_changes() {
    let text = specification(
        "GLOBAL { DEFINITIONS { enum Light = RED: 10 GREEN: 01; } }\n\
         MAIN { INPUTS { car; } OUTPUTS { Light light; g[2]; }\n\
         ASSERT { car -> light == RED; }\n\
         GUARANTEE { G F (light == GREEN); } }",
    );
    let mut client = client_with(&text, json!({"enable": false, "budget": 1e9}));
    let first = client.command("tlsf.play", json!({"uri": URI})).unwrap();
    assert_eq!((&first["verdict"], &first["actions"]), (&json!("unrealizable"), &json!(["move"])));
    let controls = json!([
        {"name": "light", "value": "RED", "values": ["RED", "GREEN"]},
        {"name": "g[0]", "value": "0"},
        {"name": "g[1]", "value": "0"},
    ]);
    assert_eq!(first["controls"], controls);
    assert!(has(&first["prompt"], "car=1"), "{first}");

    let broken = play(&mut client, "move", "light=GREEN g[1]=1").unwrap();
    assert_eq!(broken["marks"][0]["range"]["start"], position(&text, "car ->"));
    assert_eq!(broken["marks"][0]["broken"], true);
    assert_eq!(field(broken["controls"].as_array().unwrap(), "/value"), ["GREEN", "0", "1"]);
    assert!(has(&broken["parts"][0]["svg"], "GREEN"), "{broken}");
    assert!(has(&play(&mut client, "move", "BLUE").unwrap_err()["message"], "BLUE"));
    assert!(has(&play(&mut client, "stop", "").unwrap_err()["message"], "finite"));
    assert_eq!(client.command("tlsf.play", json!({"uri": URI})), Ok(broken));
    assert_eq!(play(&mut client, "undo", "").as_ref(), Ok(&first));

    let looped = (0..4).map(|_| play(&mut client, "move", "RED").unwrap()).last().unwrap();
    assert!(has(&looped["text"], "unmet:\n  line 10, GUARANTEE"), "{looped}");
    assert_eq!(looped["marks"][0]["broken"], false);
    assert_eq!(play(&mut client, "restart", ""), Ok(first));

    client.change(URI, 2, None, &device("ASSERT { x <-> a; }"));
    assert!(has(&play(&mut client, "move", "").unwrap_err()["message"], "changed"));
    assert_eq!(client.command("tlsf.play", json!({"uri": URI})).unwrap()["verdict"], "realizable");
}

#[test]
fn a_play_outlives_what_keeps_the_meaning_and_is_replayed_after_an_edit() {
    let text = device("ASSUME { G !(a && b); } ASSERT { x <-> a; }");
    let mut client = client_with(&text, json!({"enable": false, "budget": 1e9}));
    let show = |client: &mut Client| client.command("tlsf.play", json!({"uri": URI})).unwrap();
    show(&mut client);
    play(&mut client, "move", "a").unwrap();
    let made = play(&mut client, "move", "b").unwrap();

    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    client.open(URI, &text);
    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"tlsf": {"realizability": {"enable": false, "budget": 1e8}}}}),
    );
    assert_eq!(show(&mut client), made);
    client.change(URI, 2, None, &format!("// A line more.\n{text}"));
    assert_eq!(show(&mut client)["marks"][0]["range"]["start"]["line"], 10);
    client.change(URI, 3, None, "MAIN {");
    assert!(play(&mut client, "move", "").is_err());
    client.change(URI, 4, None, &text);
    assert_eq!(show(&mut client), made);

    client.change(URI, 5, None, &text.replace("a; b;", "c; b; a;"));
    assert_eq!(show(&mut client)["actions"], json!(["move", "replay"]));
    let replayed = play(&mut client, "replay", "").unwrap();
    assert_eq!(replayed["steps"], 2);
    assert_eq!(field(replayed["controls"].as_array().unwrap(), "/value"), ["0", "1", "1"]);
    client.change(URI, 6, None, &text);
    assert_eq!(show(&mut client), made);
}

#[test]
fn an_export_says_what_may_make_its_controller_another_than_meant() {
    let warning = |text: &str, edited: bool, parameters: Value| {
        let mut client = client_with(text, json!({"enable": false, "budget": 1e9}));
        if edited {
            client.change(URI, 2, None, &format!("{text}// More.\n"));
        }
        let arguments = json!({"uri": URI, "format": "aag", "parameters": parameters});
        client.command("tlsf.exportController", arguments).unwrap();
        client.next("window/showMessage")["message"].take()
    };
    assert!(has(&warning(&device(BREAKABLE), false, json!({})), "can break the assumptions"));
    let contradictory = device("ASSUME { G a; F !a; } ASSERT { b; }");
    assert!(has(&warning(&contradictory, false, json!({})), "assumptions are contradictory"));
    let sound = device("ASSERT { x; }").replace("MAIN", "GLOBAL { PARAMETERS { n = 2; } } MAIN");
    assert_eq!(
        warning(&sound, true, json!({})),
        "The controller is for the text with its unsaved edits."
    );
    assert_eq!(
        warning(&sound, false, json!({"n": 4})),
        "The controller is for overridden parameters: n = 4."
    );
}

#[test]
fn an_exported_controller_is_one() {
    let text = device("GUARANTEE { G (a -> F x); G (b -> X x); }");
    let mut client = client_with(&text, json!({"enable": false, "budget": 1e9}));
    let formats = client.command("tlsf.controllerFormats", Value::Null).unwrap();
    assert_eq!(
        field(formats.as_array().unwrap(), "/extension"),
        ["aag", "v", "dot", "h", "py", "hoa"]
    );
    let export = |client: &mut Client, format: &str| {
        client.command("tlsf.exportController", json!({"uri": URI, "format": format}))
    };
    let circuit = export(&mut client, "aag").unwrap();
    let folder = Folder::with(&[("c.aag", circuit["text"].as_str().unwrap())]);
    let run = tlsf(&["verify", "-", folder.path("c.aag").to_str().unwrap()], &text);
    assert_eq!(run.code, 0, "{run:?}");
    assert!(has(&export(&mut client, "verilog").unwrap()["text"], "endmodule"));
    assert!(has(&export(&mut client, "aig").unwrap_err()["message"], "verilog"));
    client.change(URI, 2, None, &device(UNFAIR));
    assert!(has(&export(&mut client, "aag").unwrap_err()["message"], "unrealizable"));
}

#[test]
fn every_format_is_exported_as_the_command_line_writes_it() {
    let text = device("GUARANTEE { G (a -> F x); G (b -> X x); }");
    let mut client = client_with(&text, json!({"enable": false, "budget": 1e9}));
    let mut check = |command: &str, flags: &[&str], format: &str| {
        let exported = client.command(command, json!({"uri": URI, "format": format})).unwrap();
        let written = tlsf(&[flags, &["-", "--format", format]].concat(), &text);
        assert_eq!((written.code, &exported["text"]), (0, &json!(written.stdout)), "{format}");
    };
    for format in ["aag", "verilog", "dot", "c", "python", "hoa"] {
        check("tlsf.exportController", &["synth", "--quiet", "--jobs", "1"], format);
        check("tlsf.exportMonitor", &["monitor"], format);
    }
    check("tlsf.export", &["convert"], "sva");
}

#[test]
fn a_monitor_is_exported_and_a_controller_takes_a_name_and_preferences() {
    let text = device("GUARANTEE { G (a -> F x); G (b -> X x); }");
    let mut client = client_with(&text, json!({"enable": false, "budget": 1e9}));
    let arguments = json!({"uri": URI, "format": "c", "module": "watch"});
    let monitor = client.command("tlsf.exportMonitor", arguments).unwrap();
    let on_the_command_line = tlsf(&["monitor", "-", "--format", "c", "--module", "watch"], &text);
    assert_eq!(monitor["text"], on_the_command_line.stdout);
    assert!(has(&client.next("window/showMessage")["message"], "unwatched"));

    let mut export = |module: &str, preference: &str| {
        let arguments =
            json!({"uri": URI, "format": "c", "module": module, "prefer": [preference]});
        client.command("tlsf.exportController", arguments)
    };
    assert!(has(&export("fan", "x").unwrap()["text"], "out->x = true;"));
    assert!(!has(&export("fan", "!x").unwrap()["text"], "out->x = true;"));
    assert!(has(&export("fan", "X x").unwrap_err()["message"], "one step"));
    assert!(has(&export("f n", "x").unwrap_err()["message"], "name"));
}
