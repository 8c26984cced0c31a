//! The commands `tlsf.export` and `tlsf.exportFormats`.

use serde_json::json;

use crate::cli::export::{mealy, run_convert};
use crate::support::{Client, Folder, URI, specification};

#[test]
fn every_listed_format_is_what_convert_gives() {
    let text = specification(
        "GLOBAL { PARAMETERS { n = 1; } }
         MAIN { INPUTS { a; } OUTPUTS { x; } ASSERT { n > 1 -> a -> x; } }",
    );
    let mut client = Client::with_document(&text);
    let formats =
        client.request("workspace/executeCommand", json!({"command": "tlsf.exportFormats"}));
    let bosy =
        json!({"name": "bosy", "description": "A synthesis problem for BoSy", "extension": "bosy"});
    assert!(formats.as_array().unwrap().contains(&bosy));
    for format in formats.as_array().unwrap() {
        let name = format["name"].as_str().unwrap();
        let argument = json!({"uri": URI, "format": name, "parameters": {"n": 2}});
        let expected = run_convert(&format!("-f {name} -p n=2"), &text).stdout;
        assert_eq!(client.command("tlsf.export", argument).unwrap()["text"], expected);
    }
}

#[test]
fn the_document_keeps_its_overrides() {
    let text = specification(
        "GLOBAL { PARAMETERS { n = 1; } } MAIN { OUTPUTS { x; } GUARANTEE { X[n] x; } }",
    );
    let mut client = Client::with_document(&text);
    client.command("tlsf.setParameters", json!({"uri": URI, "parameters": {"n": 2}})).unwrap();
    let answer = client.command("tlsf.export", json!({"uri": URI, "format": "ltl"}));
    assert_eq!(answer.unwrap()["text"], "X (X x)\n");
}

#[test]
fn refusals_and_warnings_reach_the_user() {
    let mut client = Client::with_document(&mealy("GUARANTEE {\na U x; }"));
    for (format, cause) in [("slugs", "line 4: not in GR(k)"), ("pdf", "the formats are full")] {
        let error =
            client.command("tlsf.export", json!({"uri": URI, "format": format})).unwrap_err();
        assert!(error["message"].as_str().unwrap().contains(cause), "{error}");
    }
    client.command("tlsf.export", json!({"uri": URI, "format": "ltlxba-fin"})).unwrap();
    assert!(client.next("window/showMessage").to_string().contains("about infinite traces"));
}

#[test]
fn a_system_of_components_is_exported_as_the_command_line_writes_it() {
    let part =
        specification("MAIN { INPUTS { n : 0..5; } OUTPUTS { x; } ASSERT { n > 3 -> X x; } }");
    let main = specification(
        "MAIN { INPUTS { n : 0..5; } OUTPUTS { x; late; }
         COMPONENTS { one = \"part.tlsf\" (); two = \"delay.aag\" (d = x, q = late); } }",
    );
    let delay = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 d\no0 q\n";
    let folder = Folder::with(&[("main.tlsf", &main), ("part.tlsf", &part), ("delay.aag", delay)]);
    let (mut client, uri) =
        (Client::initialized(json!({"capabilities": {}})), folder.uri("main.tlsf"));
    client.open(&uri, &main);
    for (command, flags, format) in [
        ("tlsf.exportController", &["synth", "--quiet", "--jobs", "1"][..], "c"),
        ("tlsf.exportMonitor", &["monitor"], "python"),
        ("tlsf.export", &["convert"], "sva"),
    ] {
        let exported = client.command(command, json!({"uri": uri, "format": format})).unwrap();
        let written = folder.tlsf(&[flags, &["main.tlsf", "--format", format]].concat());
        assert_eq!((written.code, &exported["text"]), (0, &json!(written.stdout)), "{format}");
    }
}
