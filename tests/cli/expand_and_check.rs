//! `tlsf expand` and `tlsf check`.

use std::io::Read;
use std::process::{Command, Stdio};

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{BINARY, Folder, example, specification, tlsf};

fn arbiter() -> String {
    std::fs::read_to_string(example("arbiter.tlsf")).unwrap()
}

fn records(stdout: &str) -> Vec<Value> {
    stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn expand_prints_basic_tlsf() {
    let run = tlsf(&["expand", "-", "-p", "n=2"], arbiter());
    assert_eq!((run.code, run.stderr.as_str()), (0, ""));
    expect![[r#"
        INFO {
          TITLE:       "Arbiter"
          DESCRIPTION: "Shares one resource among n clients"
          SEMANTICS:   Mealy
          TARGET:      Mealy
        }

        MAIN {
          INPUTS {
            request_0;
            request_1;
          }
          OUTPUTS {
            grant_0;
            grant_1;
          }
          ASSERT {
            (! ((grant_0) && (grant_1)));
          }
          GUARANTEE {
            (G ((request_0) -> (F (grant_0))));
            (G ((request_1) -> (F (grant_1))));
            ((! (grant_0)) W (request_0));
            ((! (grant_1)) W (request_1));
          }
        }

    "#]]
    .assert_eq(&run.stdout);
}

#[test]
fn expand_without_flags_has_the_same_defaults() {
    let with = |formula: &str| {
        specification(&format!(
            "GLOBAL {{ DEFINITIONS {{ f(k) = f(k + 1); twice(k, p) = k == 0 : p otherwise : twice(k - 1, p || p); }} }} MAIN {{ OUTPUTS {{ a; }} GUARANTEE {{ {formula}; }} }}"
        ))
    };
    let folder = Folder::with(&[
        ("fine", &arbiter()),
        ("deep", &with("f(0)")),
        ("long", &with("X[1000000000] a")),
        ("wordy", &with("twice(40, a)")),
        ("large", &" ".repeat(65 << 20)),
    ]);
    for (file, code) in
        [("fine", 0), ("deep", 1), ("long", 1), ("wordy", 1), ("large", 1), ("absent", 2)]
    {
        let [plain, flagged] =
            [&["expand", file][..], &["expand", file, "-o", "-"]].map(|it| folder.tlsf(it));
        assert_eq!((plain.code, flagged.code), (code, code), "{file}");
        assert_eq!((plain.stdout, plain.stderr), (flagged.stdout, flagged.stderr));
    }
}

/// Both mean the same, but with the second an item is not flat, and is analysed on its own.
const STARTS: [&str; 2] = ["", "X[0] "];

/// Large enough for the thread that readies the heap, and for several tables of nodes and formulas.
#[test]
fn a_large_flat_file_comes_out_whole() {
    let conjunct =
        |k: usize| format!("((X (a_{})) -> ((a_{}) U (! (a_{}))))", k % 31, k % 37, k % 41);
    let conjuncts: Vec<String> = (0..30_000).chain(0..1000).map(conjunct).collect();
    let signals: String = (0..41).map(|index| format!("a_{index}; ")).collect();
    let formula = conjuncts.join(" && ");
    for start in STARTS {
        let main = format!("MAIN {{ OUTPUTS {{ {signals}}} GUARANTEE {{ {start}{formula}; }} }}");
        let run = tlsf(&["expand", "-"], specification(&main));
        assert_eq!((run.code, run.stderr.as_str()), (0, ""));
        let lines = run.stdout.lines().filter_map(|line| line.trim().strip_suffix(';'));
        assert!(lines.skip(41).eq(&conjuncts));
    }
}

/// With a node for each byte, the tree outgrows the memory that is set apart for it.
#[test]
fn a_large_dense_file_comes_out_whole() {
    const NEGATIONS: usize = 100;
    let each = |write: fn(usize) -> String| (0..3000).map(write).collect::<Vec<_>>();
    let signals = each(|index| format!("a{index};")).concat();
    let items = each(|index| format!("{}a{index};", "!".repeat(NEGATIONS)));
    let expected =
        each(|index| format!("{}(a{index}){}", "(! ".repeat(NEGATIONS), ")".repeat(NEGATIONS)));
    for start in STARTS {
        let items = items.join(start);
        let main = format!("MAIN {{ OUTPUTS {{ {signals} }} GUARANTEE {{ {items} }} }}");
        let folder = Folder::with(&[("dense.tlsf", &specification(&main))]);
        let run = folder.tlsf(&["expand", "dense.tlsf"]);
        assert_eq!((run.code, run.stderr.as_str()), (0, ""));
        let lines = run.stdout.lines().filter_map(|line| line.trim().strip_suffix(';'));
        assert!(lines.skip(3000).eq(&expected));
    }
}

#[test]
fn an_error_in_a_large_flat_file_keeps_its_place() {
    let items = "G (a -> F b);\n".repeat(30_000);
    let main = format!("MAIN {{ INPUTS {{ a; b; }} ASSERT {{\n{items}X c;\n{items}}} }}");
    let run = tlsf(&["expand", "-"], specification(&main));
    assert_eq!((run.code, run.stdout.as_str()), (1, ""));
    assert!(run.stderr.contains("<stdin>:30008:3"), "{}", run.stderr);
}

#[test]
fn each_help_starts_with_the_summary_of_its_command() {
    let overview = tlsf(&["--help"], "").stdout;
    for command in ["check", "expand", "lsp", "fmt", "convert", "info", "completions", "trace"] {
        let listed = overview.lines().find_map(|line| line.trim().strip_prefix(command)).unwrap();
        assert_eq!(tlsf(&[command, "--help"], "").stdout.lines().next(), Some(listed.trim()));
    }
}

#[test]
fn the_examples_have_no_errors() {
    let run = tlsf(
        &[
            "check",
            "--deny-warnings",
            "--allow",
            "syfco-differs",
            "--allow",
            "nonstandard",
            example("").to_str().unwrap(),
        ],
        "",
    );
    assert_eq!((run.code, run.stdout.as_str()), (0, ""));
}

#[test]
fn errors_go_to_stderr_and_leave_the_output_alone() {
    let folder = Folder::with(&[
        ("bad.tlsf", &arbiter().replace("grant[i] W", "grant[n] W")),
        ("out", "precious"),
    ]);
    let run = folder.tlsf(&["expand", "bad.tlsf", "-o", "out"]);
    assert_eq!((run.code, run.stdout.as_str(), folder.read("out").as_str()), (1, "", "precious"));
    expect![[r#"
        error[index-out-of-bounds]: `grant[3]` is out of bounds: `grant` has 3 signals, and the last is `grant[2]`
          --> bad.tlsf:39:22
           |
        39 |     &&[0 <= i < n] (!grant[n] W request[i]);
           |             -        ^^^^^^^^
           |             |
           |             with `i = 0`

    "#]].assert_eq(&run.stderr);
}

#[test]
fn the_output_is_replaced_whole_and_never_the_source() {
    let folder = Folder::with(&[("a.tlsf", &arbiter()), ("out", "old")]);
    assert_eq!(folder.tlsf(&["expand", "a.tlsf", "-o", "out"]).code, 0);
    assert_eq!(folder.read("out"), folder.tlsf(&["expand", "a.tlsf"]).stdout);
    assert_eq!(folder.tlsf(&["expand", "a.tlsf", "-o", "./a.tlsf"]).code, 2);
    assert_eq!(folder.read("a.tlsf"), arbiter());
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_write_that_fails_halfway_loses_nothing() {
    let folder = Folder::with(&[("a.tlsf", &arbiter()), ("out", "precious")]);
    // A limit on the size of files stands in for a full disk.
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" expand a.tlsf -p n=100 -o out";
    let run = crate::support::run(
        Command::new("sh").args(["-c", script, BINARY]).current_dir(folder.path("")),
        b"",
    );
    assert_eq!((run.code, run.stderr.as_str()), (2, "error: cannot write out: file too large\n"));
    assert_eq!(
        (folder.read("out").as_str(), std::fs::read_dir(folder.path("")).unwrap().count()),
        ("precious", 2)
    );

    let run = folder.tlsf(&["expand", "a.tlsf", "-o", "/dev/full"]);
    assert_eq!(
        (run.code, run.stderr.as_str()),
        (2, "error: cannot write /dev/full: no space left on device\n")
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut command = Command::new(BINARY);
    command.arg("expand").arg(example("arbiter.tlsf")).args(["-p", "n=200"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_closed_standard_stream_is_filled_so_that_no_file_takes_its_place() {
    let script = "exec \"$0\" expand /dev/stdin <&-";
    let run = crate::support::run(Command::new("sh").args(["-c", script, BINARY]), b"");
    assert_eq!(run.code, 1, "it is read as an empty file, not missed: {}", run.stderr);
}

#[test]
fn usage_errors_exit_with_2_and_name_the_cause() {
    let folder = Folder::with(&[("a.tlsf", &arbiter()), ("empty/notes.txt", "")]);
    folder.write("image.tlsf", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    let calls: [&[&str]; 8] = [
        &["expand", "a.tlsf", "-p", "m=1"],
        &["check", "a.tlsf", "a.tlsf", "-p", "m=1", "--format", "json"],
        &["expand", "a.tlsf", "-p", "n=-1"],
        &["expand", "missing.tlsf"],
        &["expand", "empty"],
        &["check", "empty"],
        &["check", "image.tlsf"],
        &["expand", "a.tlsf", "-o", "nowhere/out"],
    ];
    let message = |call: &[&str]| {
        let run = folder.tlsf(call);
        assert_eq!((run.code, run.stdout.as_str()), (2, ""), "{call:?}");
        run.stderr.lines().next().unwrap().to_owned() + "\n"
    };
    expect![[r#"
        error: a.tlsf: unknown parameter `m`: the file has `n`
        error: unknown parameter `m`: none of the files has it
        error: invalid value 'n=-1' for '--parameter <NAME=VALUE>': `-1` is not a number from 0 to 9223372036854775807
        error: cannot read missing.tlsf: no such file or directory
        error: cannot read empty: it is a folder
        error: there is no .tlsf file in empty
        error: cannot read image.tlsf: it is a binary file, or text in an encoding other than UTF-8, UTF-16 and Windows-1252
        error: cannot write nowhere/out: no such file or directory
    "#]].assert_eq(&calls.map(message).concat());
}

#[test]
fn every_encoding_reads_like_utf8() {
    let text = arbiter().replace("Shares one", "Teilt\n für «alle» one");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{text}");
    let forms = [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        text.chars().map(|c| c as u8).collect(),
    ];
    let expected = tlsf(&["expand", "-"], &text).stdout;
    assert!(expected.contains("für «alle»"));
    forms.iter().for_each(|form| assert_eq!(tlsf(&["expand", "-"], form).stdout, expected));
}

#[test]
fn json_has_one_object_a_line_with_columns_in_characters() {
    let text = specification("MAIN { OUTPUTS { x; } GUARANTEE {\n/* 𝒜é */ x && nope; x\n& x } }");
    for line_end in ["\n", "\r\n", "\r"] {
        let run = tlsf(&["check", "--format", "json", "-"], text.replace('\n', line_end));
        let found = records(&run.stdout);
        assert_eq!((run.code, found.len(), run.stderr.as_str()), (1, 2, ""));
        let first = json!({"file": "<stdin>", "line": 8, "column": 15, "end_line": 8, "end_column": 19, "severity": "error", "code": "unknown-name", "message": "unknown name `nope`"});
        assert_eq!((&found[0], &found[1]["line"]), (&first, &json!(9)));
    }
}

#[test]
fn folders_are_checked_in_order_and_past_an_unreadable_file() {
    let folder = Folder::with(&[("good.tlsf", &arbiter()), ("notes.txt", "nope")]);
    let names: Vec<String> = (10..40).map(|number| format!("sub/{number}.tlsf")).collect();
    names.iter().for_each(|name| folder.write(name, specification("MAIN { GUARANTEE { nope } }")));
    let files = |stdout: &str| {
        records(stdout)
            .iter()
            .map(|record| record["file"].as_str().unwrap().replace('\\', "/").replace("./", ""))
            .collect::<Vec<_>>()
    };
    let run = folder.tlsf(&["check", "--format", "json", "-p", "n=2", "."]);
    assert_eq!((run.code, files(&run.stdout)), (1, names.clone()));
    let run = folder.tlsf(&["check", "--format", "json", "missing.tlsf", "sub"]);
    assert_eq!((run.code, files(&run.stdout)), (2, names));
}

#[test]
fn warnings_fail_only_when_denied() {
    let text = arbiter().replace("(!grant[i] W", "(true && !grant[i] W");
    let run = tlsf(&["check", "-"], &text);
    assert_eq!((run.code, run.stderr.as_str()), (0, "checked 1 file: 0 errors, 1 warning\n"));
    assert!(run.stdout.starts_with("warning[surprising-precedence]"), "{}", run.stdout);
    assert_eq!(tlsf(&["check", "--deny-warnings", "-"], &text).code, 1);
    assert_eq!(
        tlsf(&["check", "--deny-warnings", "--allow", "surprising-precedence", "-"], &text).code,
        0
    );
}

#[test]
fn a_family_is_checked_at_once() {
    let run = tlsf(
        &["check", "--format", "json", "-p", "n=1..16", "-"],
        arbiter().replace("at_most_one(grant);", "at_most_one(grant) || grant[3];"),
    );
    let messages: Vec<Value> =
        records(&run.stdout).iter().map(|record| record["message"].clone()).collect();
    assert_eq!(run.code, 1);
    assert_eq!(
        messages,
        [
            "`grant[3]` is out of bounds: `grant` has 1 signal, and the last is `grant[0]` (for n = 1..3; shown for n = 1)"
        ]
    );
}

#[test]
fn each_limit_names_the_flag_that_raises_it() {
    for (flag, low) in [
        ("--max-file-size", "500"),
        ("--max-depth", "1"),
        ("--max-steps", "2000"),
        ("--max-output-size", "1K"),
    ] {
        let run = tlsf(&["expand", "-", "-p", "n=40", flag, low], arbiter());
        assert_eq!((run.code, run.stdout.as_str()), (1, ""), "{flag}");
        assert!(
            run.stderr.contains("limit-exceeded")
                && run.stderr.contains(&format!("`{flag}` raises the limit")),
            "{}",
            run.stderr
        );
        assert_eq!(tlsf(&["expand", "-", "-p", "n=40", flag, "1000000"], arbiter()).code, 0);
    }
}

#[test]
fn a_file_that_is_read_in_part_is_given_no_size() {
    let run = tlsf(&["check", "-", "--max-file-size", "100"], arbiter());
    expect!["error[limit-exceeded]: the file is larger than the file size limit of 100 bytes"]
        .assert_eq(run.stdout.lines().chain(run.stderr.lines()).next().unwrap());
}

#[test]
fn a_file_that_is_cut_inside_a_character_is_refused_for_its_size() {
    let text = format!("\u{feff}{}", "🛗".repeat(200));
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        for limit in ["100", "101"] {
            let run = tlsf(&["expand", "-", "--max-file-size", limit], bytes);
            assert_eq!((run.code, run.stdout.as_str()), (1, ""), "{}", run.stderr);
            assert!(run.stderr.contains("file size limit"), "{}", run.stderr);
        }
    }
}

#[test]
fn a_long_line_is_cropped_but_keeps_its_column() {
    let run = tlsf(
        &["check", "-"],
        specification(&format!(
            "MAIN {{ OUTPUTS {{ x }} GUARANTEE {{ {0}nope || {0}x }} }}",
            "x || ".repeat(2000)
        )),
    );
    assert!(
        run.stdout.len() < 600
            && run.stdout.contains("<stdin>:7:10034")
            && run.stdout.contains("^^^^"),
        "{}",
        run.stdout
    );
}

#[test]
fn expand_warns_where_the_later_section_names_change_a_strict_file() {
    let old = specification(
        "MAIN { INPUTS { a; } OUTPUTS { x; } ASSUMPTIONS { G a; } INVARIANTS { x; } }",
    );
    let warns =
        |text: &str| tlsf(&["expand", "-"], text).stderr.contains("warning[may-be-misread]");
    let strict = old.replacen("Mealy", "Mealy,Strict", 1);
    assert!(warns(&strict));
    assert!(!warns(&old) && !warns(&strict.replace("INVARIANTS", "ASSERT")));
}

#[test]
fn expand_shows_the_groupings_that_surprise() {
    let main = "MAIN { INPUTS { a; b; } OUTPUTS { x; } ASSERT { a -> x U b; X! x; } }";
    let run = tlsf(&["expand", "-"], specification(main));
    assert_eq!((run.code, run.stderr.matches("surprising-precedence").count()), (0, 2));
    assert!(run.stdout.contains("(((a) -> (x)) U (b));"), "{run:?}");
}

#[test]
fn a_signal_named_like_a_bit_blocks_only_what_gives_both_one_name() {
    let main = "MAIN { INPUTS { r[2]; r_0; } OUTPUTS { x; } GUARANTEE { r[0] && !r_0 && x; } }";
    let call = |line: &str| tlsf(&line.split(' ').collect::<Vec<_>>(), specification(main));
    for line in ["check -", "expand -", "convert - -f ltl", "convert - -f basic", "syfco -in -ins"]
    {
        let run = call(line);
        assert!(run.code == 1 && (run.stdout + &run.stderr).contains("name-collision"), "{line}");
    }
    for (line, expected) in [
        ("convert - -f ltl --bus-delimiter _b", "r_b0 && ! r_0"),
        ("convert - -f basic --bus-delimiter _b", "(r_b0);"),
        ("convert - -f full", "r[2]; r_0;"),
        ("syfco -in -ins -bd _b", "r_b1"),
        ("syfco -in -g", "Mealy"),
        ("trace - --such-that true --format json", r#"{"name":"r_0","values":[false"#),
        ("trace - --such-that true --format json", r#"{"name":"r","numbers":[1],"values":[[true,"#),
    ] {
        let run = call(line);
        assert!(run.code == 0 && run.stdout.contains(expected), "{line}: {run:?}");
    }
}

#[test]
fn a_readable_expansion_keeps_only_the_parentheses_that_are_needed() {
    let main =
        "MAIN { INPUTS { r[2]; } OUTPUTS { x; } ASSERT { ((r[0] && (X (!r[1]))) -> x) U (x); } }";
    let run = tlsf(&["expand", "--readable", "-"], specification(main));
    assert!(run.stdout.contains("    (r_0 && X !r_1 -> x) U x;\n"), "{run:?}");
}
