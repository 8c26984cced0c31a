//! The examples in the list of diagnostics do what it says.

use tlsf_analysis::Code;

use crate::support::{INFO, tlsf};

const MANUAL: &str = include_str!("../docs/diagnostics.md");

fn file_around(example: &str) -> String {
    let (head, main) = match example.split(' ').next().unwrap() {
        "INFO" => (example.to_owned(), ""),
        "PARAMETERS" | "DEFINITIONS" => {
            let (global, main) = example.split_at(example.find("; }").unwrap() + 3);
            (format!("{INFO} GLOBAL {{ {global} }}"), main)
        }
        _ => (INFO.to_owned(), example),
    };
    format!("{head} MAIN {{ INPUTS {{ a; b; r[2]; }} OUTPUTS {{ x; }} {main} }}")
}

#[test]
fn every_code_is_listed() {
    for code in Code::ALL {
        assert!(MANUAL.contains(&format!("`{}`", code.name())), "{code:?}");
    }
}

#[test]
fn each_example_gets_its_code() {
    let (mut tried, mut command) = (0, &["check", "--logic", "--realizability"][..]);
    for row in MANUAL.lines() {
        if row.starts_with("With [`tlsf test`]") {
            command = &["test"];
        }
        let ["| ", code, " | ", example, ..] = row.split('`').collect::<Vec<_>>()[..] else {
            continue;
        };
        if Code::from_name(code).is_some() {
            let run = tlsf(&[command, &["--format", "json", "-"]].concat(), file_around(example));
            assert!(run.stdout.contains(&format!(r#""code":"{code}""#)), "{row}\n{}", run.stdout);
            tried += 1;
        }
    }
    assert!(tried >= 39, "{tried}");
}
