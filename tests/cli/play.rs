//! `tlsf play`, with moves from a script.

use std::process::Command;

use expect_test::{Expect, expect};

use crate::support::{BINARY, Folder, Run, run, specification};

/// The sections start on line 10.
fn file(semantics: &str, signals: &str, sections: &str) -> String {
    let enums = "GLOBAL { DEFINITIONS { enum Gear = PARK: 10 DRIVE: 01; } }";
    let machine = semantics.rsplit(',').next().unwrap();
    specification(&format!("{enums}\nMAIN {{\n{signals}\n{sections}\n}}"))
        .replace("SEMANTICS: Mealy", &format!("SEMANTICS: {semantics}"))
        .replace("TARGET: Mealy", &format!("TARGET: {machine}"))
}

fn play(text: &str, circuit: Option<&str>, moves: &str) -> Run {
    let folder = Folder::with(&[("a.tlsf", text), ("c.aag", circuit.unwrap_or_default())]);
    let mut command = Command::new(BINARY);
    command.args(["play", "a.tlsf"]).args(circuit.map(|_| "c.aag")).current_dir(folder.path(""));
    run(&mut command, moves.as_bytes())
}

#[track_caller]
fn check(text: &str, circuit: Option<&str>, moves: &str, expected: Expect) {
    let run = play(text, circuit, moves);
    expected.assert_eq(&format!("exit {}\n{}{}", run.code, run.stdout, run.stderr));
}

const SIGNALS: &str = "INPUTS { a; } OUTPUTS { x; }";
const COPY: &str = "aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n";
const DELAY: &str = "aag 2 1 1 1 0\n2\n4 2\n4\ni0 a\no0 x\n";
const ALWAYS_A: &str = "aag 0 0 0 1 0\n1\no0 a\n";

#[test]
fn the_winner_of_the_file_is_the_opponent() {
    let run = play(&file("Mealy", SIGNALS, "ASSERT { x <-> !a; }"), None, "a\n!a\n");
    assert!(run.stdout.starts_with("a.tlsf is realizable.\nYou are the environment."), "{run:?}");
    assert!(run.stdout.contains("Step 0: you set a=1; the controller sets x=0."), "{run:?}");
    assert!(run.stdout.contains("Step 1: you set a=0; the controller sets x=1."), "{run:?}");

    let run = play(&file("Moore", SIGNALS, "PRESET { x <-> a; }"), None, "x\n");
    assert!(run.stdout.starts_with("a.tlsf is unrealizable.\nYou are the controller."), "{run:?}");
    let defeat =
        "Step 0: you set x=1; the environment sets a=0.\nStep 0 breaks your guarantee:\n  line 10";
    assert!(run.stdout.contains(defeat), "{run:?}");
}

#[test]
fn each_move_that_breaks_a_conjunct_is_marked_and_can_be_taken_back() {
    let text = file("Mealy", SIGNALS, "REQUIRE { a -> X !a; }\nASSERT { a <-> X x; }");
    check(
        &text,
        Some(DELAY),
        "a\n\n# twice more\n\nundo\n!a\nshow\nrestart\n!a\n",
        expect![[r#"
        exit 0
        You play against c.aag, which is not checked.
        You are the environment. In each step you set the inputs, and then the controller answers.
        Step 0: you set a=1; the controller sets x=0.
        Step 1: you set a=1; the controller sets x=1.
        Step 1 breaks your assumption:
          line 10, REQUIRE: `a -> X !a`
        The controller's state repeats: if step 1 loops for ever, it wins.
        Step 2: you set a=1; the controller sets x=1.
        Step 2 breaks your assumption:
          line 10, REQUIRE: `a -> X !a`
        The controller's state repeats: if step 2 loops for ever, it wins.
        Back before step 2.
        Step 1 breaks your assumption:
          line 10, REQUIRE: `a -> X !a`
        The controller's state repeats: if step 1 loops for ever, it wins.
        Step 2: you set a=0; the controller sets x=1.
        The controller's state repeats: if steps 0 to 2 loop for ever, it wins.
        step        0    1    2
                   [loop==========]
        INPUTS
          a        ‾‾‾‾‾‾‾‾‾‾\____
        OUTPUTS
          x        _____/‾‾‾‾‾‾‾‾‾

        Steps 0 to 2 can repeat for ever.
        Step 1 breaks line 10, REQUIRE: `a -> X !a`
        Back before step 0.
        Step 0: you set a=0; the controller sets x=0.
        The controller's state repeats: if step 0 loops for ever, it wins.

        step        0
                   [loop]
        INPUTS
          a        _____
        OUTPUTS
          x        _____

        Step 0 can repeat for ever.
    "#]],
    );
}

#[test]
fn a_faulty_circuit_is_blamed_too() {
    let text = file("Mealy", SIGNALS, "ASSERT { a <-> X x; }");
    check(
        &text,
        Some(COPY),
        "a\n!a\n",
        expect![[r#"
        exit 0
        You play against c.aag, which is not checked.
        You are the environment. In each step you set the inputs, and then the controller answers.
        Step 0: you set a=1; the controller sets x=1.
        The controller's state repeats: if step 0 loops for ever, it wins.
        Step 1: you set a=0; the controller sets x=0.
        Step 1 breaks the controller's guarantee:
          line 10, ASSERT: `a <-> X x`
        The controller's state repeats: if step 1 loops for ever, you win.

        step        0    1
                        [loop]
        INPUTS
          a        ‾‾‾‾‾\____
        OUTPUTS
          x        ‾‾‾‾‾\____

        Step 1 can repeat for ever.
    "#]],
    );
}

#[test]
fn a_loop_names_the_fewest_liveness_conjuncts_that_it_leaves_unmet() {
    let sections = "ASSERT { a -> !g[2]; }\nGUARANTEE { &&[0 <= i < 3] G F g[i]; }";
    let text = file("Mealy", "INPUTS { a; } OUTPUTS { g[3]; }", sections);
    check(
        &text,
        Some(ALWAYS_A),
        "g[0]\ng=010\n",
        expect![[r#"
            exit 0
            You play against c.aag, which is not checked.
            You are the controller. In each step the environment moves first, and then you set the outputs.
            Step 0: the environment sets a=1; you set g=100.
            The environment's state repeats: if step 0 loops for ever, it wins.
            The loop leaves your guarantees unmet:
              line 11, GUARANTEE: `G F g[i]` (i = 1)
              line 11, GUARANTEE: `G F g[i]` (i = 2)
            Step 1: the environment sets a=1; you set g=010.
            The environment's state repeats: if steps 0 to 1 loop for ever, it wins.
            The loop leaves your guarantee unmet:
              line 11, GUARANTEE: `G F g[i]` (i = 2)

            step        0    1
                       [loop=====]
            INPUTS
              a        ‾‾‾‾‾‾‾‾‾‾
            OUTPUTS
              g        |1   |2
                g[0]   ‾‾‾‾‾\____
                g[1]   _____/‾‾‾‾
                g[2]   __________

            Steps 0 to 1 can repeat for ever.
        "#]],
    );
}

#[test]
fn a_strict_assertion_ends_with_the_requirements() {
    let sections = "REQUIRE { !a; }\nASSERT { x; }";
    let marks = |semantics| {
        let run = play(&file(semantics, SIGNALS, sections), Some(ALWAYS_A), "x\n!x\n");
        run.stdout.contains("Step 1 breaks your guarantee")
    };
    assert_eq!((marks("Mealy"), marks("Strict,Mealy")), (true, false));
}

#[test]
fn enums_go_by_name_and_bits_outside_them_are_marked() {
    let text =
        file("Mealy", "INPUTS { Gear gear; } OUTPUTS { x; }", "ASSERT { x <-> gear == DRIVE; }");
    let circuit = "aag 1 1 0 1 0\n2\n2\ni0 gear_1\no0 x\n";
    let run = play(&text, Some(circuit), "\ngear == DRIVE\nPARK\ngear=11\n");
    let lines =
        run.stdout.lines().filter(|line| line.starts_with("Step") || line.contains("line "));
    expect![[r#"
        Step 0: you set gear=PARK; the controller sets x=0.
        Step 1: you set gear=DRIVE; the controller sets x=1.
        Step 2: you set gear=PARK; the controller sets x=0.
        Step 3: you set gear=11; the controller sets x=1.
        Step 3 breaks your assumption:
          line 9, REQUIRE: `gear == PARK || gear == DRIVE`
        Step 3 breaks the controller's guarantee:
          line 10, ASSERT: `x <-> gear == DRIVE`
        Step 3 can repeat for ever."#]]
    .assert_eq(&Vec::from_iter(lines).join("\n"));
}

#[test]
fn a_finite_controller_ends_the_trace() {
    let text = file("Finite,Mealy", SIGNALS, "ASSUME { F a; }\nGUARANTEE { x && F a; }");
    let one_step = "aag 1 0 1 2 0\n2 1\n1\n3\no0 x\no1 __SigAlive__\n";
    check(
        &text,
        Some(one_step),
        "!a\nundo\na\na\n",
        expect![[r#"
        exit 2
        You play against c.aag, which is not checked.
        You are the environment. In each step you set the inputs, and then the controller answers. The controller decides when the trace ends.
        Step 0: you set a=0; the controller sets x=1.
        The trace ends after step 0, and the controller wins.
        It leaves your assumption unmet:
          line 10, ASSUME: `F a`
        It leaves the controller's guarantee unmet:
          line 11, GUARANTEE: `F a`
        Back before step 0.
        Step 0: you set a=1; the controller sets x=1.
        The trace ends after step 0, and the controller wins.
        error: line 4 of the moves: the trace has ended: undo or restart
    "#]],
    );
    // This one decides when it sees the input, and that step is no part of the trace.
    let while_a = "aag 1 1 0 2 0\n2\n1\n2\ni0 a\no0 x\no1 __SigAlive__\n";
    let run = play(&text, Some(while_a), "!a\nundo\na\n!a\nundo\na\n");
    assert!(run.stdout.contains("stops before the first step, so you win"), "{run:?}");
    assert!(
        run.stdout.contains("ends after step 0, and the controller wins.\nBack before step 1.")
    );
}

#[test]
fn the_person_must_end_a_finite_trace() {
    let text = file("Finite,Mealy", SIGNALS, "GUARANTEE { F (x && !a); }");
    check(
        &text,
        Some(ALWAYS_A),
        "x\nstop\n",
        expect![[r#"
        exit 0
        You play against c.aag, which is not checked.
        You are the controller. In each step the environment moves first, and then you set the outputs. You must stop at some time, with the formula met.
        Step 0: the environment sets a=1; you set x=1.
        The environment's state repeats: if step 0 loops for ever, it wins, as the trace never ends.
        An end now would leave your guarantee unmet:
          line 10, GUARANTEE: `F (x && !a)`
        The trace ends after step 0, and the environment wins.
        It leaves your guarantee unmet:
          line 10, GUARANTEE: `F (x && !a)`

        step        0
        INPUTS
          a        ‾‾‾‾‾
        OUTPUTS
          x        ‾‾‾‾‾

        The trace ends after step 0.
    "#]],
    );
    assert!(play(&text, Some(ALWAYS_A), "stop\n").stderr.contains("one step at least"));
}

#[test]
fn a_signal_may_have_the_name_of_a_command() {
    let text = file("Mealy", "INPUTS { undo; } OUTPUTS { x; }", "ASSERT { x <-> undo; }");
    let run = play(&text, None, "undo\n:undo\n");
    assert!(run.stdout.contains("you set undo=1") && run.stdout.ends_with("Back before step 0.\n"));
}

#[test]
fn a_line_that_is_no_move_says_why() {
    let text = file("Mealy", "INPUTS { a; r[2]; Gear gear; Gear spare; } OUTPUTS { x; }", "");
    let lines = [
        "b",
        "x",
        "a=2",
        "a[0]",
        "r[2]",
        "r[0]=PARK",
        "r=1",
        "gear",
        "gear=REVERSE",
        "PARK",
        "=",
        "é[",
        "undo",
        "stop",
        ":go",
    ];
    let complaint = |line: &str| {
        let run = play(&text, Some(COPY), line);
        assert_eq!(run.code, 2, "{line}");
        format!("{line}: {}", run.stderr.replace("error: line 1 of the moves: ", ""))
    };
    expect![[r#"
        b: there is no signal `b`; you set `a`, `r`, `gear` and `spare`
        x: `x` is the other player's signal; you set `a`, `r`, `gear` and `spare`
        a=2: `a` can be 0 or 1
        a[0]: `a` is no bus
        r[2]: `r` has 2 bits, counted from 0
        r[0]=PARK: `r[0]` can be 0 or 1
        r=1: `r` takes 2 digits 0 or 1, bit 0 first
        gear: the values of `gear` are PARK and DRIVE
        gear=REVERSE: the values of `gear` are PARK and DRIVE
        PARK: several signals can be `PARK`: write `gear=PARK`
        =: there is no signal ``; you set `a`, `r`, `gear` and `spare`
        é[: there is no signal `é[`; you set `a`, `r`, `gear` and `spare`
        undo: there is no move to take back
        stop: only the controller of a finite specification can stop
        :go: there is no command `go`; `:help` lists them
    "#]]
    .assert_eq(&String::from_iter(lines.map(complaint)));
}

#[test]
fn a_circuit_that_does_not_fit_is_refused() {
    let mealy = file("Mealy", SIGNALS, "");
    check(
        &file("Moore", SIGNALS, ""),
        Some(COPY),
        "",
        expect![[r#"
        exit 2
        error: c.aag does not fit a.tlsf: it moves first, but its output `x` reads `a` in the same step
    "#]],
    );
    check(
        &mealy,
        Some("aag 1 1 0 1 0\n2\n2\ni0 x\no0 a\n"),
        "",
        expect![[r#"
        exit 2
        error: c.aag does not fit a.tlsf: it moves first, but its output `a` reads `x` in the same step
    "#]],
    );
    check(
        &mealy,
        Some(&COPY.replace('x', "y")),
        "",
        expect![[r#"
        exit 2
        error: c.aag does not fit a.tlsf: the specification has no signal for the circuit's output `y`; the circuit lacks the output `x`
    "#]],
    );
    check(
        &mealy,
        Some("nonsense"),
        "",
        expect![[r#"
        exit 2
        error: c.aag is no AIGER circuit: it does not start with `aag` or `aig`
    "#]],
    );
}

#[test]
fn moves_are_read_however_they_were_saved() {
    let text =
        file("Finite,Mealy", "INPUTS { a; } OUTPUTS { x; }", "GUARANTEE { X[!] (x <-> a); }");
    let folder = Folder::with(&[("a.tlsf", &text)]);
    let transcript = |moves: &[u8]| {
        let played =
            run(Command::new(BINARY).args(["play", "a.tlsf"]).current_dir(folder.path("")), moves);
        assert_eq!(played.code, 0, "{}", played.stderr);
        played.stdout
    };
    let saved = "\u{feff}a\r\n!a\r\n\r\n\r\n";
    let [little, big] = [u16::to_le_bytes, u16::to_be_bytes]
        .map(|order| Vec::from_iter(saved.encode_utf16().flat_map(order)));
    for moves in [saved.as_bytes(), &little, &big] {
        assert_eq!(transcript(moves), transcript(b"a\n!a\n"));
    }
}
