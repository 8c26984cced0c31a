//! `tlsf synth`. Other programs judge its verdicts and circuits in `peers/`.

#[cfg(target_os = "linux")]
mod outside_solver;

use std::process::Command;

use expect_test::{Expect, expect};

use crate::support::{BINARY, Folder, Run, example, run, specification, tlsf};

fn file(sections: &str) -> String {
    specification(&format!("MAIN {{\nINPUTS {{ a; }} OUTPUTS {{ x; }}\n{sections}\n}}"))
}

fn synth(text: &str, flags: &[&str]) -> Run {
    tlsf(&[&["synth", "-"], flags].concat(), text)
}

#[track_caller]
fn check(run: Run, expected: Expect) {
    let stdout = run.stdout.replace(env!("CARGO_PKG_VERSION"), "VERSION");
    expected.assert_eq(&format!("exit {}\n{stdout}{}", run.code, run.stderr));
}

fn verdict(run: &Run) -> (i32, &str) {
    (run.code, run.stdout.lines().next().unwrap_or_default())
}

const DELAY: &str = "ASSERT { a <-> X x; }";
const FORESIGHT: &str = "ASSERT { x <-> X a; }";

/// Its expansion alone takes far longer and far more memory than any test allows.
fn endless() -> String {
    specification(
        "MAIN { INPUTS { r[100000]; } OUTPUTS { g[100000]; }
        GUARANTEE { &&[0 <= i < 100000, 0 <= j < 100000] G (r[i] -> F g[j]); } }",
    )
}

#[test]
fn the_verdict_comes_first_and_the_winner_s_circuit_holds() {
    let cases = [
        ("Mealy", "Mealy", "ASSERT { a <-> x; }", true),
        ("Moore", "Moore", "ASSERT { a <-> x; }", false),
        ("Moore", "Mealy", "ASSERT { a <-> x; }", false),
        ("Mealy", "Moore", "ASSERT { a <-> x; }", true),
        ("Mealy", "Mealy", "REQUIRE { x -> X a; x -> X !a; } ASSERT { false; }", true),
        ("Mealy,Strict", "Mealy", "REQUIRE { Y x -> false; } ASSERT { false; }", false),
        ("Mealy", "Mealy", "ASSERT { x <-> O a; }", true),
        ("Finite,Mealy", "Mealy", "GUARANTEE { a <-> X[!] x; X[!] true; }", true),
        ("Finite,Mealy", "Mealy", "GUARANTEE { F a; }", false),
        ("Finite,Moore", "Moore", "GUARANTEE { F (a <-> x); }", false),
    ];
    for (semantics, target, sections, is_realizable) in cases {
        let text = file(sections)
            .replace("SEMANTICS: Mealy", &format!("SEMANTICS: {semantics}"))
            .replace("TARGET: Mealy", &format!("TARGET: {target}"));
        let (code, line) = if is_realizable { (0, "REALIZABLE\n") } else { (1, "UNREALIZABLE\n") };
        let short = synth(&text, &["--realizability"]);
        assert_eq!((short.code, short.stdout.as_str()), (code, line), "{text}");

        let run = synth(&text, &["--counter-strategy"]);
        assert_eq!(run.code, code, "{text}");
        let circuit = run.stdout.strip_prefix(line).unwrap();
        let folder = Folder::with(&[("a.tlsf", &text), ("c.aag", circuit)]);
        let role = if is_realizable { &[][..] } else { &["--counter-strategy"] };
        let verified = folder.tlsf(&[&["verify", "a.tlsf", "c.aag"], role].concat());
        assert_eq!(verdict(&verified), (0, "HOLDS"), "{text}");
    }
    assert_eq!(synth(&file(FORESIGHT), &[]).stdout, "UNREALIZABLE\n");
}

#[test]
fn the_ending_of_the_output_chooses_the_format_unless_a_flag_does() {
    let folder = Folder::with(&[("a.tlsf", &file(DELAY))]);
    let cases = [
        (&["c.aag"][..], "aag "),
        (&["c"], "aag "),
        (&["c.aig"], "aig "),
        (&["c.v"], "// Controller"),
        (&["c.dot"], "digraph"),
        (&["c.h"], "// Controller"),
        (&["c.c"], "// Controller"),
        (&["c.py"], "\"\"\"Controller"),
        (&["c.hoa"], "HOA: v1"),
        (&["d.v", "--format", "aag"], "aag "),
    ];
    for (flags, start) in cases {
        let run = folder.tlsf(&[&["synth", "a.tlsf", "-o"], flags].concat());
        assert_eq!((run.code, run.stdout.as_str()), (0, "REALIZABLE\n"), "{}", run.stderr);
        assert!(std::fs::read(folder.path(flags[0])).unwrap().starts_with(start.as_bytes()));
    }
    assert_eq!(verdict(&folder.tlsf(&["verify", "a.tlsf", "c.aig"])), (0, "HOLDS"));
}

#[test]
fn without_a_circuit_the_output_stays_as_it_was() {
    let files = [
        ("no.tlsf", file(FORESIGHT)),
        ("bad.tlsf", file("ASSERT { b; }")),
        ("big.tlsf", endless()),
    ];
    let folder = Folder::with(&[("c.aag", "old")]);
    for ((name, text), expected) in files.iter().zip([(1, "UNREALIZABLE"), (1, ""), (3, "UNKNOWN")])
    {
        folder.write(name, text);
        let budget = if expected.0 == 3 { "0.1" } else { "60" };
        let run = folder.tlsf(&["synth", name, "-o", "c.aag", "--budget", budget]);
        assert_eq!(verdict(&run), expected, "{}", run.stderr);
        assert_eq!(folder.read("c.aag"), "old");
    }
}

#[test]
fn a_usage_error_is_refused_before_the_work() {
    let folder = Folder::with(&[("a.tlsf", &endless()), ("folder/file", "")]);
    let cases = [
        (&["-o", "a.tlsf"][..], "would replace the input"),
        (&["-o", "folder"], "it is a folder"),
        (&["-o", "missing/c.aag"], "its folder does not exist"),
        (&["--realizability", "--counter-strategy"], "cannot be used with"),
        (&["--realizability", "-o", "c.aag"], "cannot be used with"),
        (&["--jobs", "0"], "--jobs"),
        (&["--budget", "0"], "above 0"),
        (&["--max-memory", "much"], "K, M or G"),
        (&["--format", "vhdl"], "verilog"),
        (&["-p", "n=1"], "`n`"),
    ];
    for (flags, words) in cases {
        let run = folder.tlsf(&[&["synth", "a.tlsf"], flags].concat());
        assert_eq!(verdict(&run), (2, ""), "{flags:?}");
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
}

#[test]
fn each_budget_covers_the_expansion_and_is_named() {
    let unlimited = ["--max-steps", "1000000000000"];
    check(
        synth(&endless(), &[&unlimited[..], &["--budget", "0.2"]].concat()),
        expect![[r#"
        exit 3
        UNKNOWN
        note: the time budget of 0.2 s ran out; `--budget` raises it
    "#]],
    );
    if cfg!(any(target_os = "linux", target_os = "macos", windows)) {
        check(
            synth(&endless(), &[&unlimited[..], &["--max-memory", "40M"]].concat()),
            expect![[r#"
                exit 3
                UNKNOWN
                note: the memory budget of 40 MiB ran out; `--max-memory` raises it
            "#]],
        );
    }
}

#[test]
fn extreme_budgets_do_not_abort() {
    let text = file(DELAY);
    let run = synth(&text, &["--max-memory", "1"]);
    assert!([(0, "REALIZABLE"), (3, "UNKNOWN")].contains(&verdict(&run)), "{run:?}");
    let run = synth(&text, &["--max-memory", "1000000G", "--budget", "1e300", "--jobs", "100000"]);
    assert_eq!(verdict(&run), (0, "REALIZABLE"), "{}", run.stderr);
}

#[test]
fn one_job_gives_the_same_circuit_every_time() {
    let arbiter = example("arbiter.tlsf");
    let once = || tlsf(&["synth", arbiter.to_str().unwrap(), "--jobs", "1"], "").stdout;
    let first = once();
    assert!(first.starts_with("REALIZABLE\naag "));
    (0..3).for_each(|_| assert_eq!(once(), first));
}

#[test]
fn a_drawing_has_the_fewest_states() {
    check(
        synth(&file("PRESET { !x; } ASSERT { a <-> X x; }"), &["--format", "dot"]),
        expect![[r#"
            exit 0
            REALIZABLE
            digraph {
              label="Controller for \"t\"\nA state lists the signals that it sets high."
              rankdir=LR
              node [shape=box, style=rounded]
              start [shape=point]
              start -> 0
              0 [label="0\n-"]
              0 -> 0 [label="!a"]
              0 -> 1 [label="a"]
              1 [label="1\nx"]
              1 -> 0 [label="!a"]
              1 -> 1 [label="a"]
            }
        "#]],
    );
    let text = specification(
        "GLOBAL { DEFINITIONS { enum Gear = LOW: 10 HIGH: 01; } }
        MAIN { INPUTS { a; r[2]; } OUTPUTS { Gear gear; x; }
        ASSERT { gear == HIGH <-> a || (r[0] && !r[1]); x <-> gear == HIGH; } }",
    );
    check(
        synth(&text, &["--format", "dot"]),
        expect![[r#"
        exit 0
        REALIZABLE
        digraph {
          label="Controller for \"t\"\nAn arrow reads: condition / the signals that it sets high."
          rankdir=LR
          node [shape=box, style=rounded]
          start [shape=point]
          start -> 0
          0 [label="0"]
          0 -> 0 [label="a || r[0] && !r[1] / gear = HIGH, x\n!a && !r[0] || !a && r[1] / gear = LOW"]
        }
    "#]],
    );
}

#[test]
fn a_large_machine_keeps_its_verdict_but_is_not_drawn() {
    check(
        synth(&file("ASSERT { a <-> X[7] x; }"), &["--format", "dot"]),
        expect![[r#"
            exit 2
            REALIZABLE
            error: the machine is too large to draw: it has more than 64 states; AIGER, Verilog, C and Python take any size
        "#]],
    );
}

#[test]
fn verilog_has_vectors_and_keeps_odd_names_apart_from_its_own() {
    let text = specification(
        "MAIN { INPUTS { clk; wire[2]; none[0]; } OUTPUTS { a'; g[2]; }
        ASSERT { a' <-> !clk; g[0] <-> wire[1]; !g[1]; } }",
    );
    check(
        synth(&text, &["--format", "verilog"]),
        expect![[r#"
            exit 0
            REALIZABLE
            // Controller for "t", written by tlsf VERSION.
            // A Mealy machine: the outputs of a step may depend on its inputs.
            // Each rising edge of clk_ ends a step; with rst high, it leads to step 0.
            /* verilator lint_off SYMRSVDWORD */
            module controller (
              input clk_,
              input rst,
              input clk,
              input [1:0] \wire ,
              output \a' ,
              output [1:0] g
            );
              assign \a'  = ~clk;
              assign g[0] = \wire [1];
              assign g[1] = 1'b0;
            endmodule
        "#]],
    );
}

#[test]
fn a_finite_file_may_not_take_the_name_of_the_output_that_ends_it() {
    let text = file("").replace("SEMANTICS: Mealy", "SEMANTICS: Finite,Mealy");
    let run = synth(&text.replace("x;", "__SigAlive__;"), &[]);
    assert_eq!(verdict(&run), (1, ""));
    assert!(run.stderr.contains("name-collision"), "{}", run.stderr);
}

#[test]
fn a_missing_solver_comes_with_advice() {
    let folder = Folder::with(&[]);
    let mut command = Command::new(BINARY);
    command.args(["synth", "-", "--solver", "ltlsynt"]).env("PATH", folder.path(""));
    check(
        run(&mut command, file(DELAY).as_bytes()),
        expect![[r#"
        exit 2
        error: ltlsynt is not on the PATH. It comes with Spot: install that with `conda install -c conda-forge spot`, or leave out `--solver` to use the built-in one
    "#]],
    );
    let past = run(&mut command, file("ASSERT { x <-> Y a; }").as_bytes());
    assert!(past.stderr.contains("Spot cannot read past operators"), "{}", past.stderr);
}

#[test]
fn contradictory_assumptions_get_a_warning() {
    let run = synth(&file("ASSUME { G a; F !a; } ASSERT { x <-> X a; }"), &[]);
    assert_eq!(verdict(&run), (0, "REALIZABLE"));
    assert!(run.stderr.contains("the assumptions are contradictory"), "{}", run.stderr);
    assert_eq!(synth(&file("ASSUME { G F a; } ASSERT { x <-> a; }"), &[]).stderr, "");
}

#[test]
fn quiet_leaves_the_verdict_to_the_exit_code() {
    assert!(synth(&file(DELAY), &["--quiet"]).stdout.starts_with("aag "));
    assert_eq!(verdict(&synth(&file(FORESIGHT), &["--quiet"])), (1, ""));
}

#[test]
fn an_ending_of_no_format_gets_a_note() {
    let folder = Folder::with(&[("a.tlsf", &file(DELAY))]);
    let note = |flags: &[&str]| folder.tlsf(&[&["synth", "a.tlsf", "-o"], flags].concat()).stderr;
    assert!(note(&["c.vhd"]).contains("`.vhd` is the ending of no format"));
    assert_eq!([note(&["c.vhd", "--format", "aag"]), note(&["c.aag"]), note(&["c"])], ["", "", ""]);
}

const TYPED: &str =
    "GLOBAL { PARAMETERS { n = 2; } DEFINITIONS { enum Gear = LOW: 0* reset: 1*; } }
    MAIN { INPUTS { class; process[n]; age[n] : 1..2; } OUTPUTS { Gear gear; k : 0..1; }
    ASSERT { gear[0] <-> class; !gear[1]; k == bit(process[1] && age[1][1]); } }";

#[test]
fn source_code_has_the_names_and_types_of_the_file() {
    let text = specification(TYPED).replace("\"t\"", "\"*/ \\\"\\\"\\\" \\N\n??/\"");
    let written = ["c", "python", "verilog"].map(|format| {
        let run = synth(&text, &["--quiet", "--module", "box", "--format", format]);
        assert_eq!(run.code, 0, "{run:?}");
        run.stdout.replace(env!("CARGO_PKG_VERSION"), "VERSION")
    });
    expect_test::expect_file![concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/cli/source_code.txt")]
        .assert_eq(&written.join("\n"));
    assert_eq!(verdict(&synth(&text, &["--module", "a-b"])), (2, ""));
}

#[test]
fn hoa_lists_the_states_with_a_value_for_each_output() {
    check(
        synth(&file("PRESET { !x; } ASSERT { a <-> X x; }"), &["--format", "hoa"]),
        expect![[r#"
            exit 0
            REALIZABLE
            HOA: v1
            name: "Controller for \"t\""
            tool: "tlsf" "VERSION"
            States: 2
            Start: 0
            AP: 2 "a" "x"
            acc-name: all
            Acceptance: 0 t
            properties: trans-labels explicit-labels state-acc deterministic
            controllable-AP: 1
            --BODY--
            State: 0
            [(!0)&!1] 0
            [(0)&!1] 1
            State: 1
            [(!0)&1] 0
            [(0)&1] 1
            --END--
        "#]],
    );
    let run = synth(&file("ASSERT { a <-> X[12] x; }"), &["--format", "hoa"]);
    assert_eq!(verdict(&run), (2, "REALIZABLE"));
    assert!(run.stderr.contains("too large for HOA"), "{run:?}");
}

/// Whether the controller of `text` meets `other`, which is read with the same flags.
fn controller_meets(text: &str, synth_flags: &[&str], other: &str, flags: &[&str]) -> bool {
    let run = synth(text, &[synth_flags, flags].concat());
    assert_eq!(run.code, 0, "{run:?}");
    let folder = Folder::with(&[("a.tlsf", other), ("c.aag", &run.stdout)]);
    let run = folder.tlsf(&[&["verify", "a.tlsf", "c.aag"], flags].concat());
    assert!(run.code < 2 && !run.stdout.is_empty(), "{run:?}");
    run.code == 0
}

#[test]
fn preferences_are_followed_from_the_strongest_on() {
    let text = file("ASSERT { a -> G[0:2] x; }");
    let (least, most) = (file("ASSERT { x <-> O[0:2] a; }"), file("ASSERT { x; }"));
    assert!(controller_meets(&text, &["--prefer", "!x", "--prefer", "x"], &least, &[]));
    assert!(controller_meets(&text, &["--prefer", "x", "--prefer", "!x"], &most, &[]));
    let longer = file("ASSERT { x <-> O[0:3] a; }");
    assert!(controller_meets(&text, &["--prefer", "x <-> Y[3] a"], &longer, &[]));
}

#[test]
fn a_bad_preference_is_a_usage_error() {
    let refusals = [&["y"][..], &["F x"], &["a &&"], &["x", "--solver", "ltlsynt"]].map(|flags| {
        let run = synth(&file(DELAY), &[&["--prefer"], flags].concat());
        assert_eq!(verdict(&run), (2, ""));
        run.stderr
    });
    expect![[r#"
        error: the preference `y` has an error: unknown name `y`
        error: the preference `F x` must speak of one step, but looks ahead with `F`
        error: the preference `a &&` has an error: expected an expression after `&&`
        error: only the built-in solver follows `--prefer`
    "#]]
    .assert_eq(&refusals.concat());
}

#[test]
fn the_flags_choose_the_game() {
    let (text, flags) = (file("ASSERT { a <-> x; }"), ["--semantics", "moore", "--realizability"]);
    assert_eq!(verdict(&synth(&text, &flags)), (1, "UNREALIZABLE"));
    let text = file(DELAY).replace("SEMANTICS: Mealy", "SEMANTICS: Moore");
    let moore = text.replace("TARGET: Mealy", "TARGET: Moore");
    assert!(controller_meets(&text, &["--target", "Moore"], &moore, &[]));
    assert!(controller_meets(&text, &[], &text, &["--target", "Moore"]));
    assert!(!controller_meets(&text, &[], &moore, &[]));
}

#[test]
fn seqdone_rises_in_the_last_step_for_either_machine() {
    // The first input decides whether the trace must go on.
    let text = file("GUARANTEE { a <-> X[!] true; a -> X[!] x; }");
    for semantics in ["Finite,Mealy", "Finite,Moore"] {
        for target in ["Mealy", "Moore"] {
            let flags = ["--semantics", semantics, "--target", target];
            let circuit = synth(&text, &[&flags[..], &["--end-signal", "seqdone"]].concat()).stdout;
            assert!(
                circuit.contains("__seqdone__") && !circuit.contains("__SigAlive__"),
                "{circuit}"
            );
            assert!(controller_meets(&text, &["--end-signal", "seqdone"], &text, &flags));
        }
    }
    assert_eq!(synth(&file(DELAY), &["--end-signal", "seqdone"]).stdout.matches("__").count(), 0);
    let taken = file("").replace("x;", "__seqdone__;");
    let run = synth(&taken, &["--semantics", "Finite,Mealy", "--end-signal", "seqdone"]);
    assert!(run.code == 1 && run.stderr.contains("name-collision"), "{run:?}");
}
