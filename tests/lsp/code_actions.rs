//! Quick fixes and refactorings.

use serde_json::{Value, json};

use super::arbiter::{bare_client, each, file, with};
use crate::support::{Client, URI, apply_edits, at, position, tlsf};

/// For the selection `selected`, which stands after `before`.
fn actions(
    client: &mut Client,
    text: &str,
    [before, selected]: [&str; 2],
    context: Value,
) -> Value {
    let start = position(text, &format!("{before}|{selected}"));
    let end = position(text, &format!("{before}{selected}|"));
    let range = json!({"start": start, "end": end});
    let parameters = json!({"textDocument": {"uri": URI}, "range": range, "context": context});
    client.request("textDocument/codeAction", parameters)
}

fn only(kind: &str) -> Value {
    json!({"diagnostics": [], "only": [kind]})
}

fn applied(text: &str, actions: &Value, title: &str) -> String {
    apply_edits(text, &with(actions, "title", title)["edit"]["changes"][URI])
}

#[test]
fn quick_fixes_name_their_diagnostic_and_keep_the_line_ends() {
    let text = file("r[0] & g[0] & ready;\n    r[1] -> g[1] U g[0];").replace('\n', "\r\n");
    let mut client = Client::with_document(&text);
    let published = client.diagnostics(URI, 1);
    let mut fixes = |before| actions(&mut client, &text, [before, ""], only("quickfix"));

    let slip = fixes("r[0] ");
    assert_eq!(slip[0]["diagnostics"], json!([published[0]]));
    let mended = applied(&text, &slip, "Change `&` to `&&` throughout (2 places)");
    assert_eq!(mended, text.replace('&', "&&"));

    let declared = applied(&text, &fixes("& rea"), "Declare `ready` as an output");
    assert!(declared.contains("OUTPUTS { g[n]; ready; }"));

    let silenced = applied(&text, &fixes("g[1] "), "Silence `surprising-precedence` here");
    assert!(silenced.contains("    // tlsf: allow(surprising-precedence)\r\n    r[1] ->"));
}

#[test]
fn a_finding_of_the_logic_checks_can_be_silenced() {
    let text = file("g[0] -> g[0];");
    let range = json!({"start": position(&text, "g[0] ->"), "end": position(&text, "-> g[0]|")});
    let finding = json!({"range": range, "code": "trivial-guarantee", "message": "always holds"});
    let context = json!({"diagnostics": [finding]});
    let found = actions(&mut Client::with_document(&text), &text, ["g[0] -", ""], context);
    let silenced = applied(&text, &found, "Silence `trivial-guarantee` here");
    assert!(silenced.contains("// tlsf: allow(trivial-guarantee)\n    g[0] -> g[0];"));
}

#[test]
fn refactorings_keep_the_expansion() {
    let text = file("&&[0 <= i < n] responds(r[i], g[i] && mode == ON);");
    let mut client = Client::with_document(&text);
    let cases = [
        (["] resp", ""], "Inline `responds`", "n] G (r[i] -> F (g[i] && mode == ON));"),
        (
            ["&&[0", ""],
            "Unroll `&&` over `i` for n = 2 only",
            "responds(r[1], g[1] && mode == ON);",
        ),
        (["r[i], ", "g[i] && mode == ON"], "Extract a function", "r[i], extracted(i, g, mode));"),
    ];
    let expansion = tlsf(&["expand", "-"], &text);
    assert_eq!(expansion.code, 0);
    for (selection, title, part) in cases {
        let found = actions(&mut client, &text, selection, only("refactor"));
        assert_eq!(each(&found, "title"), [title]);
        let new = applied(&text, &found, title);
        assert!(new.contains(part), "{new}");
        assert_eq!(tlsf(&["expand", "-"], new).stdout, expansion.stdout);
    }
}

#[test]
fn actions_are_of_the_kinds_that_the_client_asks_for_and_can_take() {
    let (text, call) = (file("responds(r[0], g[0]);"), ["    ", "responds(r[0], g[0])"]);
    let mut client = Client::with_document(&text);
    let mut kinds = |kind| each(&actions(&mut client, &text, call, only(kind)), "kind").join(" ");
    assert_eq!(kinds("refactor"), "refactor.inline refactor.extract");
    assert_eq!(kinds("refactor.extract"), "refactor.extract");
    assert_eq!(kinds("refactor.in") + &kinds("quickfix"), "");
    let commands = actions(&mut bare_client(&text), &text, call, json!({"diagnostics": []}));
    assert!(commands.as_array().unwrap().iter().all(|action| action["command"].is_string()));
}

#[test]
fn a_refactoring_and_a_completion_bring_the_definitions_for_numbers_on_buses() {
    let text = file("G (X g == g + 1);\n    G ").replace('\n', "\r\n");
    let mut client = Client::with_document(&text);
    let list = client.request("textDocument/completion", at(&text, "1);\r\n    G |"));
    let item = with(&list["items"], "label", "one_hot");
    assert_eq!(item["textEdit"]["newText"], "one_hot(${1:bits})");
    let completed = apply_edits(&text, &item["additionalTextEdits"]);
    let text = completed.replace("    G \r", "    G one_hot(r);\r");

    let mut client = Client::with_document(&text);
    let fixes = actions(&mut client, &text, ["G (X g == ", ""], only("quickfix"));
    let text = applied(&text, &fixes, "Compare across steps: `next(g) == g + 1`");
    let mut client = Client::with_document(&text);
    let rewrites = actions(&mut client, &text, ["G (next(g) == ", ""], only("refactor.rewrite"));
    let text = applied(&text, &rewrites, "Rewrite in standard TLSF: `next_is_sum(g, g, 1)`");
    assert!(!text.replace("\r\n", "").contains('\n'));

    // A counter that does not wrap around cannot count for ever.
    assert!(tlsf(&["trace", "-"], &text).stdout.starts_with("No trace exists"));
    let counting = text.replace("G (next_is_sum(g, g, 1))", "G[0:2] next_is_sum(g, g, 1)");
    let diagram = tlsf(&["trace", "-"], counting).stdout;
    assert!(diagram.contains("|0   |1   |2   |3"), "{diagram}");
}
