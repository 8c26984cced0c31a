//! `tlsf fmt`.

use std::fs;

use crate::support::{Folder, example, tlsf};

pub const UNTIDY: &str = "MAIN{INPUTS{a;// é\n}ASSERT{a&&X!a}}\n//#!SYNTCOMP \n//#.";
pub const TIDY: &str = "MAIN {\n  INPUTS {\n    a; // é\n  }\n\n  ASSERT {\n    a && X !a\n  }\n}\n//#!SYNTCOMP \n//#.";
pub const BROKEN: &str = "MAIN{ASSERT{unknown; a &}}";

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
