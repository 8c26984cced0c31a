//! `tlsf verify`.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::support::{Folder, Run, example, specification, tlsf};

/// The sections start on line 9.
fn file(sections: &str) -> String {
    specification(&format!("MAIN {{\nINPUTS {{ a; }} OUTPUTS {{ x; }}\n{sections}\n}}"))
}

fn verify(text: &str, circuit: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = Folder::with(&[("a.tlsf", text)]);
    folder.write("c.aig", circuit);
    folder.tlsf(&[&["verify", "a.tlsf", "c.aig"], flags].concat())
}

fn check(text: &str, circuit: &str, expected: Expect) {
    let run = verify(text, circuit, &[]);
    expected.assert_eq(&format!("exit {}\n{}{}", run.code, run.stdout, run.stderr));
}

const COPY: &str = "aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n";
const DELAY: &str = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 a\no0 x\n";

#[test]
fn a_circuit_holds_or_has_a_trace_with_the_lines_that_it_violates() {
    let text = file("ASSERT { a -> X x; }\nGUARANTEE { G (a -> F x); }");
    check(
        &text,
        DELAY,
        expect![[r#"
        exit 0
        HOLDS
        The controller meets the specification.
    "#]],
    );
    check(
        &text,
        COPY,
        expect![[r#"
        exit 1
        VIOLATED
        The controller violates the specification.

        step        0    1
                        [loop]
        INPUTS
          a        ‾‾‾‾‾\____
        OUTPUTS
          x        ‾‾‾‾‾\____

        Step 1 repeats for ever.

        In a.tlsf, the trace violates
          line 9, ASSERT: `a -> X x`
    "#]],
    );
    let answer: Value =
        serde_json::from_str(&verify(&text, COPY, &["--format", "json"]).stdout).unwrap();
    assert_eq!(answer["result"], "violated");
    assert_eq!(answer["trace"]["inputs"][0]["values"], answer["trace"]["outputs"][0]["values"]);
    let place = json!({"line": 9, "column": 10, "section": "ASSERT", "bindings": ""});
    assert_eq!(answer["violations"], json!([place]));
    for (format, mark) in [("vcd", "$enddefinitions"), ("svg", "</svg>")] {
        let run = verify(&text, COPY, &["--format", format]);
        assert!(run.stdout.contains(mark) && run.stderr.starts_with("VIOLATED\n"), "{run:?}");
    }
}

#[test]
fn the_example_is_read_from_stdin_after_a_verdict() {
    let circuit = std::fs::read_to_string(example("arbiter.aag")).unwrap();
    let path = example("arbiter.tlsf");
    let arguments = ["verify", path.to_str().unwrap(), "-", "-p", "n=2"];
    assert_eq!(tlsf(&arguments, format!("REALIZABLE\n{circuit}")).code, 0);
    let wider = tlsf(&arguments[..3], circuit);
    assert!(wider.code == 2 && wider.stderr.contains("lacks the output `grant_2`"), "{wider:?}");
}

#[test]
fn a_latch_starts_as_its_reset_says_in_binary_too() {
    let codes = |sections| {
        ["", " 1", " 4"].map(|reset| {
            verify(&file(sections), format!("aig 2 1 1 1 0\n2{reset}\n4\ni0 a\no0 x\n"), &[]).code
        })
    };
    assert_eq!(codes("PRESET { x; }"), [1, 0, 1]);
    assert_eq!(codes("PRESET { !x; }"), [0, 1, 1]);
}

#[test]
fn symbols_match_ignoring_case_and_an_input_may_be_missing() {
    let text = file("ASSERT { a -> x; }");
    assert_eq!(verify(&text, COPY.replace("o0 x", "o0 X"), &[]).code, 0);
    assert_eq!(verify(&text, "aag 0 0 0 1 0\n1\no0 x\n", &[]).code, 0);
    assert_eq!(verify(&text, "aag 0 0 0 1 0\n0\no0 x\n", &[]).code, 1);
    check(
        &text,
        &COPY.replace("o0 x", "o0 y"),
        expect![[r#"
        exit 2
        error: c.aig is no controller for a.tlsf: the specification has no signal for the circuit's output `y`; the circuit lacks the output `x`
    "#]],
    );
    let alike = file("INPUTS { ab; Ab; } ASSERT { ab -> x; }");
    assert_eq!(verify(&alike, COPY.replace("i0 a", "i0 ab"), &[]).code, 0);
    check(
        &alike,
        &COPY.replace("i0 a", "i0 AB"),
        expect![[r#"
        exit 2
        error: c.aig is no controller for a.tlsf: several signals differ only in case from the circuit's input `AB`
    "#]],
    );
}

#[test]
fn the_player_who_moves_first_reads_no_present_input() {
    let moore = file("ASSERT { a <-> x; }").replace("Mealy", "Moore");
    check(
        &moore,
        COPY,
        expect![[r#"
        exit 1
        VIOLATED
        The controller moves first, but its output `x` reads `a` in the same step.
    "#]],
    );
    let opposite = "aag 1 1 0 1 0\n2\n3\ni0 x\no0 a\n";
    assert_eq!(verify(&moore, opposite, &["--counter-strategy"]).code, 0);
    let mealy = verify(&file("ASSERT { a <-> x; }"), opposite, &["--counter-strategy"]);
    assert!(mealy.code == 1 && mealy.stdout.contains("moves first"), "{mealy:?}");
}

#[test]
fn a_finite_trace_is_stopped_by_either_convention() {
    let finite = |sections| file(sections).replace("SEMANTICS: Mealy", "SEMANTICS: Finite,Mealy");
    // The latches rise in steps 1 and 2, and the trace has two steps.
    let counter = |stop, name| format!("aag 2 0 2 2 0\n2 1\n4 2\n2\n{stop}\no0 x\no1 {name}\n");
    for circuit in [counter(5, "__SigAlive__"), counter(2, "__seqdone__")] {
        let code = |sections| verify(&finite(sections), &circuit, &[]).code;
        assert_eq!(code("GUARANTEE { X[!] (x && X false); }"), 0, "{circuit}");
        assert_eq!(code("GUARANTEE { X[!] X[!] x; }"), 1, "{circuit}");
    }
    check(
        &finite("GUARANTEE { F x; }"),
        &counter(1, "__SigAlive__"),
        expect![[r#"
        exit 1
        VIOLATED
        The controller never stops.

        step             0    1
                             [loop]
        INPUTS
          a             __________
        OUTPUTS
          x             _____/‾‾‾‾
          __SigAlive__  ‾‾‾‾‾‾‾‾‾‾

        Step 1 repeats for ever.
    "#]],
    );
}

#[test]
fn a_malformed_circuit_is_a_usage_error() {
    check(
        &file(""),
        "aag 2000000000 0 0 0 2000000000\n",
        expect![[r#"
        exit 2
        error: c.aig is no AIGER circuit: line 1: the header claims 0 inputs, 0 latches, 0 outputs and 2000000000 gates, which do not fit in 32 bytes
    "#]],
    );
}

#[test]
fn a_budget_that_runs_out_is_no_verdict() {
    // A ripple counter, whose last latch rises after 2^39 steps.
    let (bits, mut latches, mut gates, mut carry) = (40, String::new(), String::new(), 1);
    for bit in 0..bits {
        let (latch, gate) = (2 * (bit + 1), 2 * (bits + 1 + 3 * bit));
        let (neither, sum) = (gate + 2, gate + 4);
        gates += &format!("{gate} {latch} {carry}\n{neither} {} {}\n", latch ^ 1, carry ^ 1);
        gates += &format!("{sum} {} {}\n", gate ^ 1, neither ^ 1);
        latches += &format!("{latch} {sum}\n");
        carry = gate;
    }
    let header = format!("aag {} 0 {bits} 1 {}", 4 * bits, 3 * bits);
    let circuit = format!("{header}\n{latches}{}\n{gates}o0 x\n", 2 * bits);
    let run = verify(&file("ASSERT { !x; }"), circuit, &["--budget", "0.2"]);
    assert!(run.code == 3 && run.stdout.starts_with("UNKNOWN\n"), "{run:?}");
}

#[test]
fn a_circuit_is_read_however_it_was_saved() {
    let text = format!("\u{feff}REALIZABLE\r\n{}\r\n \r\n", COPY.replace('\n', "\r\n"));
    let wide = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    for circuit in [text.as_bytes(), &wide, b"aig 1 1 0 1 0\n2\ni0 a\no0 x\n\n  \n"] {
        assert_eq!(verify(&file("ASSERT { a <-> x; }"), circuit, &[]).code, 0);
    }
}

/// As Yosys writes `x <= rst ? 0 : a`, with a latch that has no first value.
const CLOCKED: &str = "aag 5 3 1 1 1\n2\n4\n6\n8 10 8\n8\n10 6 5\ni0 clk\ni1 rst\ni2 a\no0 x\n";

#[test]
fn step_0_is_the_state_after_a_reset() {
    let text = file("PRESET { !x; } ASSERT { X x <-> a; }");
    let code = |circuit: &str, flags: &[&str]| verify(&text, circuit, flags).code;
    assert_eq!(code(CLOCKED, &[]), 0);
    assert_eq!(code(&CLOCKED.replace("8 10 8", "8 10 1"), &[]), 0);
    assert_eq!(code(&CLOCKED.replace("8 10 8", "8 6 8"), &[]), 1);
    let active_low =
        CLOCKED.replace("10 6 5", "10 6 4").replace("rst", "rst_n").replace("clk", "c");
    assert_eq!(code(&active_low, &["--clock", "c", "--reset", "!rst_n"]), 0);
    assert_eq!(code(&active_low, &["--clock", "c", "--reset", "rst_n"]), 1);
    assert_eq!(code(&active_low, &[]), 2);
}

#[test]
fn a_signal_is_no_clock_and_no_reset() {
    for name in ["clk", "rst", "CLK"] {
        let text = file("ASSERT { x <-> a; }").replace("a;", &format!("{name};"));
        let circuit = COPY.replace("i0 a", &format!("i0 {}", name.to_lowercase()));
        assert_eq!(verify(&text, circuit, &[]).code, 0, "{name}");
    }
    let text = file("ASSERT { X x <-> a; }");
    let refusals = [
        verify(&text, CLOCKED, &["--reset", "a"]),
        verify(&text, CLOCKED, &["--clock", "clock"]),
        verify(&text, CLOCKED, &["--clock", "rst"]),
        verify(&text, CLOCKED.replace("10 6 5", "10 6 2"), &[]),
        verify(&text, CLOCKED, &["--top", "m"]),
        verify(&text, CLOCKED, &["other.v"]),
    ];
    assert!(refusals.iter().all(|run| run.code == 2));
    expect![[r#"
        error: c.aig is no controller for a.tlsf: the reset `a` is a signal of the specification
        error: c.aig is no controller for a.tlsf: it has no input `clock` for the clock
        error: c.aig is no controller for a.tlsf: one input cannot be both its clock and its reset
        error: c.aig is no controller for a.tlsf: its logic reads the clock as data
        error: `--top` is for Verilog, whose files end in .v or .sv
        error: several files must all be Verilog, and end in .v or .sv
    "#]]
    .assert_eq(&refusals.map(|run| run.stderr).concat());
}

#[test]
fn symbols_may_be_those_of_verilog_ports() {
    let text = specification(
        "MAIN { INPUTS { process[2]; one[1]; } OUTPUTS { v[2] : 0..3; }
        ASSERT { v[0] == process; v[1] == bit(one[0]); } }",
    );
    let circuit = "aag 3 3 0 4 0\n2\n4\n6\n2\n4\n6\n0\ni0 process_[0]\ni1 process_[1]\ni2 one\n";
    for outputs in
        ["o0 v[0]\no1 v[1]\no2 v[2]\no3 v[3]\n", "o0 v_0[0]\no1 v_0[1]\no2 v_1[0]\no3 v_1[1]\n"]
    {
        assert_eq!(verify(&text, format!("{circuit}{outputs}"), &[]).code, 0);
    }
}

#[test]
fn without_yosys_there_is_a_hint() {
    let folder = Folder::with(&[("a.tlsf", &file("")), ("m.v", "module m; endmodule")]);
    let mut command = std::process::Command::new(crate::support::BINARY);
    command
        .args(["verify", "a.tlsf", "m.v"])
        .env("PATH", folder.path(""))
        .current_dir(folder.path(""));
    let run = crate::support::run(&mut command, b"");
    assert!(run.code == 2 && run.stderr.contains("apt install yosys"), "{run:?}");
    let run = folder.tlsf(&["verify", "a.tlsf", "absent.v"]);
    assert!(run.code == 2 && run.stderr.contains("cannot read absent.v"), "{run:?}");
    assert_eq!(folder.tlsf(&["verify", "a.tlsf", "m.v", "--top", "m; shell"]).code, 2);
}
