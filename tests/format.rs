//! `tlsf fmt`, and the formatting request.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Client, Folder, URI, apply_edits, example, position, tlsf};

const UNTIDY: &str = "MAIN{INPUTS{a;// é\n}ASSERT{a&&X!a}}\n//#!SYNTCOMP \n//#.";
const TIDY: &str = "MAIN {\n  INPUTS {\n    a; // é\n  }\n\n  ASSERT {\n    a && X !a\n  }\n}\n//#!SYNTCOMP \n//#.";
const BROKEN: &str = "MAIN{ASSERT{unknown; a &}}";

#[test]
fn stdin_goes_to_stdout_even_if_nothing_changes() {
    for text in [UNTIDY, TIDY] {
        let run = tlsf(&["fmt", "-"], text);
        assert_eq!((run.code, &*run.stdout, &*run.stderr), (0, TIDY, ""));
    }
}

#[test]
fn the_examples_are_formatted() {
    let run = tlsf(&["fmt", "--check", example("").to_str().unwrap()], "");
    assert_eq!((run.code, &*run.stdout), (0, ""));
}

#[test]
fn a_folder_is_formatted_in_place() {
    let folder = Folder::with(&[("a.tlsf", UNTIDY), ("sub/b.tlsf", UNTIDY), ("c.txt", UNTIDY)]);
    let run = folder.tlsf(&["fmt", "."]);
    assert_eq!((run.code, &*run.stdout, &*run.stderr), (0, "", ""));
    assert_eq!(
        ["a.tlsf", "sub/b.tlsf", "c.txt"].map(|name| folder.read(name)),
        [TIDY, TIDY, UNTIDY]
    );
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3, "no temporary file is left");
}

#[test]
fn check_lists_files_and_changes_none() {
    let folder = Folder::with(&[("a.tlsf", UNTIDY), ("b.tlsf", TIDY), ("c.tlsf", UNTIDY)]);
    let run = folder.tlsf(&["fmt", "--check", "a.tlsf", "b.tlsf", "c.tlsf"]);
    assert_eq!((run.code, &*run.stdout), (1, "a.tlsf\nc.tlsf\n"));
    assert_eq!(folder.read("a.tlsf"), UNTIDY);
    assert_eq!(folder.tlsf(&["fmt", "--check", "b.tlsf"]).code, 0);
    assert_eq!(tlsf(&["fmt", "--check", "-"], UNTIDY).stdout, "<stdin>\n");
}

#[test]
fn a_file_with_a_syntax_error_is_left_and_the_others_are_formatted() {
    let folder = Folder::with(&[("a.tlsf", BROKEN), ("b.tlsf", UNTIDY)]);
    let run = folder.tlsf(&["fmt", "a.tlsf", "b.tlsf"]);
    assert_eq!(run.code, 1);
    assert!(run.stderr.contains("error[syntax]") && run.stderr.contains("a.tlsf:1:"), "{run:?}");
    assert!(!run.stderr.contains("unknown-name"), "{run:?}");
    assert_eq!([folder.read("a.tlsf"), folder.read("b.tlsf")], [BROKEN, TIDY]);
    assert_eq!(tlsf(&["fmt", "-"], BROKEN).stdout, "");
}

#[test]
fn a_file_that_cannot_be_read_or_written_is_named() {
    let folder = Folder::with(&[("locked.tlsf", UNTIDY), ("tidy.tlsf", TIDY), ("b.tlsf", UNTIDY)]);
    for name in ["locked.tlsf", "tidy.tlsf"] {
        let mut permissions = fs::metadata(folder.path(name)).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(folder.path(name), permissions).unwrap();
    }
    let run = folder.tlsf(&["fmt", "absent.tlsf", "locked.tlsf", "tidy.tlsf", "b.tlsf"]);
    assert_eq!(run.code, 2);
    for message in ["cannot read absent.tlsf", "cannot write locked.tlsf", "2 files could not be"] {
        assert!(run.stderr.contains(message), "{run:?}");
    }
    assert_eq!([folder.read("locked.tlsf"), folder.read("b.tlsf")], [UNTIDY, TIDY]);
}

#[test]
fn encoding_and_line_ends_stay() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.chars().map(|character| character as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encodings {
        let folder = Folder::with(&[]);
        folder.write("a.tlsf", encode(&UNTIDY.replace('\n', "\r\n")));
        assert_eq!(folder.tlsf(&["fmt", "a.tlsf"]).code, 0);
        assert_eq!(fs::read(folder.path("a.tlsf")).unwrap(), encode(&TIDY.replace('\n', "\r\n")));
    }
}

#[test]
fn a_limit_is_named_with_its_flag() {
    let text = "MAIN { ASSERT { ((((((a)))))) } }";
    for flag in ["--max-depth", "--max-file-size"] {
        let run = tlsf(&["fmt", flag, "4", "-"], text);
        assert_eq!((run.code, &*run.stdout), (1, ""));
        assert!(run.stderr.contains(&format!("`{flag}` raises the limit")), "{run:?}");
    }
}

#[test]
fn nesting_up_to_the_limit_is_formatted() {
    let formula = format!("{}a{}", "(".repeat(99_990), ")".repeat(99_990));
    let run = tlsf(&["fmt", "-"], format!("MAIN{{ASSERT{{{formula}}}}}"));
    assert!(
        run.stdout == format!("MAIN {{\n  ASSERT {{\n    {formula}\n  }}\n}}\n"),
        "{}",
        run.stderr
    );
}

fn edits(text: &str, tab_size: u32, insert_spaces: bool) -> Value {
    let options = json!({"tabSize": tab_size, "insertSpaces": insert_spaces});
    Client::with_document(text).request(
        "textDocument/formatting",
        json!({"textDocument": {"uri": URI}, "options": options}),
    )
}

#[test]
fn the_server_indents_as_the_editor_asks() {
    let (untidy, tidy) = (UNTIDY.replace('é', "e"), TIDY.replace('é', "e"));
    for (tab_size, insert_spaces, indent) in [(2, true, "  "), (4, true, "    "), (8, false, "\t")]
    {
        for end in ["\n", "\r\n"] {
            let text = untidy.replace('\n', end);
            let formatted = apply_edits(&text, &edits(&text, tab_size, insert_spaces));
            assert_eq!(formatted, tidy.replace("  ", indent).replace('\n', end));
        }
    }
}

#[test]
fn the_server_edits_only_what_changes() {
    let text = TIDY.replace("a && X", "a /* 😀 */ &&X");
    let place = position(&text, "&&|X");
    let edit = json!({"range": {"start": place, "end": place}, "newText": " "});
    assert_eq!(edits(&text, 2, true), json!([edit]));
    assert_eq!(edits(TIDY, 2, true), json!([]));
}

#[test]
fn the_server_formats_a_file_that_changes_in_very_many_places() {
    let text = format!("MAIN{{ASSERT{{{}}}}}", "a&&b;".repeat(3000));
    let expected = format!("MAIN {{\n  ASSERT {{\n{}  }}\n}}\n", "    a && b;\n".repeat(3000));
    assert!(apply_edits(&text, &edits(&text, 2, true)) == expected);
}

#[test]
fn the_server_leaves_a_file_with_a_syntax_error() {
    assert_eq!(edits(BROKEN, 2, true), Value::Null);
    assert_eq!(edits("MAIN { INPUTS { a\nb; } }", 2, true), Value::Null);
}
