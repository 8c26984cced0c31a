//! What differs between Linux, macOS and Windows. Each test runs on all, in the local spelling.

use std::fs::{self, File};
use std::path::{MAIN_SEPARATOR, Path};
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{BINARY, Client, Folder, path_of, run, specification};

fn text() -> String {
    specification("MAIN { INPUTS { idle; } OUTPUTS { x; } GUARANTEE { x; } }")
}

fn folder() -> Folder {
    Folder::with(&[("a.tlsf", &text()), ("my specs/é.tlsf", &text()), ("out", "older and longer")])
}

/// VS Code writes `file:///C:/` as `file:///c%3A/`.
fn as_by_vscode(uri: &str) -> String {
    match uri.strip_prefix("file:///").and_then(|path| path.split_once(':')) {
        Some((drive, rest)) if cfg!(windows) => {
            format!("file:///{}%3A{rest}", drive.to_lowercase())
        }
        _ => uri.to_owned(),
    }
}

#[test]
fn a_preview_is_written_below_a_drive_and_a_local_separator() {
    let folder = folder();
    let absolute = folder.path("previews").join("{name}.txt").display().to_string();
    for (template, written) in [
        (format!("{{dir}}{MAIN_SEPARATOR}out{MAIN_SEPARATOR}{{name}}.txt"), "my specs/out/é.txt"),
        ("{dir}/../{name}.txt".into(), "é.txt"),
        (absolute, "previews/é.txt"),
    ] {
        let mut client =
            Client::with_settings(json!({"preview": {"onSave": true, "path": template}}));
        let uri = as_by_vscode(&folder.uri("my specs/é.tlsf"));
        client.open(&uri, &text());
        assert_eq!(client.next("textDocument/publishDiagnostics")["uri"], uri);
        client.save(&uri);
        client.request("shutdown", Value::Null);
        assert!(folder.read(written).contains("    (x);"), "{template}");
    }
}

#[test]
fn an_open_file_is_known_on_disk_however_its_drive_is_spelt() {
    let folder = folder();
    let mut client = Client::initialized(json!({"capabilities": {}, "rootUri": folder.uri("")}));
    let uri = as_by_vscode(&folder.uri("a.tlsf"));
    client.open(&uri, &text());
    let found = client.request("workspace/symbol", json!({"query": "idle"}));
    let uris: Vec<_> = found.as_array().unwrap().iter().map(|it| &it["location"]["uri"]).collect();
    assert_eq!(uris, [&json!(uri), &json!(folder.uri("my specs/é.tlsf"))]);
}

#[test]
fn reports_name_files_with_slashes() {
    let folder = folder();
    let relative = Path::new(".").join("my specs").join("é.tlsf");
    let report =
        |path: &Path, format| folder.tlsf(&["check", path.to_str().unwrap(), "--format", format]);
    assert!(report(&relative, "github").stdout.starts_with("::warning file=my specs/é.tlsf,"));
    let uri = |path: &Path| {
        let log: Value = serde_json::from_str(&report(path, "sarif").stdout).unwrap();
        let place = &log["runs"][0]["results"][0]["locations"][0]["physicalLocation"];
        place["artifactLocation"]["uri"].as_str().unwrap().to_owned()
    };
    assert_eq!(uri(&relative), "my%20specs/%C3%A9.tlsf");
    assert_eq!(path_of(&uri(&folder.path("my specs/é.tlsf"))), folder.path("my specs/é.tlsf"));
}

#[test]
fn a_link_called_syfco_in_capitals_is_syfco() {
    // Beside the binary, a link stays on its file system. A fresh copy could be busy on Linux.
    let beside = tempfile::tempdir_in(Path::new(BINARY).parent().unwrap()).unwrap();
    let program = beside.path().join("SYFCO.EXE");
    fs::hard_link(BINARY, &program).unwrap();
    assert_eq!(run(Command::new(program).args(["-in", "-outs"]), text().as_bytes()).stdout, "x\n");
}

#[test]
fn a_file_is_replaced_whether_or_not_it_is_open() {
    for is_open in [false, true] {
        let folder = folder();
        let _reader = is_open.then(|| File::open(folder.path("out")).unwrap());
        let run = folder.tlsf(&["convert", "a.tlsf", "-f", "ltl", "-o", "out"]);
        assert_eq!((run.code, folder.read("out").as_str()), (0, "x\n"), "{run:?}");
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
    }
}

#[cfg(windows)]
#[test]
fn a_locked_file_is_kept_and_so_is_every_other_output() {
    use std::os::windows::fs::OpenOptionsExt;
    const FILE_SHARE_READ: u32 = 1;
    let folder = folder();
    folder.write("part", "older");
    let _lock =
        File::options().read(true).share_mode(FILE_SHARE_READ).open(folder.path("out")).unwrap();
    let run = folder.tlsf(&["convert", "a.tlsf", "-f", "ltl", "-o", "out", "--part-file", "part"]);
    assert!(run.code == 2 && run.stderr.contains("cannot write out"), "{run:?}");
    assert_eq!([folder.read("out"), folder.read("part")], ["older and longer", "older"]);
}

#[test]
fn a_hard_link_is_kept_and_known_for_the_input() {
    let folder = folder();
    fs::hard_link(folder.path("a.tlsf"), folder.path("twin")).unwrap();
    assert_eq!(folder.tlsf(&["expand", "a.tlsf", "-o", "twin"]).code, 2);
    assert_eq!(folder.tlsf(&["fmt", "a.tlsf"]).code, 0);
    assert!(folder.read("twin") != text() && folder.read("twin") == folder.read("a.tlsf"));
}

#[test]
fn the_file_on_stdin_is_not_replaced() {
    let folder = folder();
    let path = folder.path("a.tlsf");
    let mut command = Command::new(BINARY);
    command.args(["expand", "-", "-o"]).arg(&path).stdin(File::open(&path).unwrap());
    assert_eq!((command.output().unwrap().status.code(), folder.read("a.tlsf")), (Some(2), text()));
}

#[test]
fn outputs_that_differ_in_case_do_not_replace_each_other() {
    let folder = folder();
    let run = folder.tlsf(&["convert", "a.tlsf", "-f", "ltl", "-o", "new", "--part-file", "NEW"]);
    if cfg!(any(windows, target_os = "macos")) {
        assert!(run.code == 2 && run.stderr.contains("are one file"), "{run:?}");
    } else {
        assert!(folder.read("new") == "x\n" && folder.read("NEW").starts_with(".inputs"));
    }
}

#[test]
fn the_null_device_takes_an_output() {
    let (folder, null) = (folder(), if cfg!(windows) { "NUL" } else { "/dev/null" });
    let run = folder.tlsf(&["convert", "a.tlsf", "-f", "ltl", "-o", null, "--part-file", "part"]);
    assert_eq!(
        (run.code, folder.read("part").as_str()),
        (0, ".inputs idle\n.outputs x\n"),
        "{run:?}"
    );
}
