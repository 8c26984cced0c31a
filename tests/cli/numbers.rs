//! Numbers in runs, plays, circuits and other formats.

use expect_test::expect;
use serde_json::{Value, json};

use crate::support::{INFO, example, tlsf};

fn file() -> String {
    format!(
        "{INFO} MAIN {{ INPUTS {{ x : 1..11; r[2]; }} OUTPUTS {{ y[2] : 0..14; }}
        ASSERT {{ y[0] == x + r; y[1] == x / 2; }} }}"
    )
}

fn run(format: &str) -> String {
    let condition = "G (x == 11 && r == 1)";
    tlsf(&["trace", "-", "--such-that", condition, "--format", format], file()).stdout
}

#[test]
fn a_run_shows_values_and_not_bits() {
    expect![[r#"
        step        0
                   [loop]
        INPUTS
          x        |11
          r        |1
            r[0]   ‾‾‾‾‾
            r[1]   _____
        OUTPUTS
          y[0]     |12
          y[1]     |5

        Step 0 repeats for ever.
    "#]]
    .assert_eq(&run("text"));
    let trace: Value = serde_json::from_str(&run("json")).unwrap();
    let expected = json!({"name": "y[0]", "numbers": [12], "values": [[false, false, true, true]]});
    assert_eq!((&trace["outputs"][0], &trace["inputs"][1]["numbers"]), (&expected, &json!([1])));
    let vcd = run("vcd");
    for part in ["4 C y_0 [3:0] $end", "\nb1100 C\n", "2 B r [0:1] $end", "\nb10 B\n"] {
        assert!(vcd.contains(part), "{part}: {vcd}");
    }
}

#[test]
fn a_move_names_a_value() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sum.tlsf");
    std::fs::write(&path, file()).unwrap();
    let play = |moves: &str| tlsf(&["play", path.to_str().unwrap()], moves);
    expect![[r#"
        You are the environment. In each step you set the inputs, and then the controller answers.
        Step 0: you set x=1 r=01; the controller sets y[0]=3 y[1]=0.
        The controller's state repeats: if step 0 loops for ever, it wins.
        Step 1: you set x=10 r=01; the controller sets y[0]=12 y[1]=5.
        The controller's state repeats: if step 1 loops for ever, it wins.

        step        0    1
                        [loop]
        INPUTS
          x        |1   |10
          r        |2
            r[0]   __________
            r[1]   ‾‾‾‾‾‾‾‾‾‾
        OUTPUTS
          y[0]     |3   |12
          y[1]     |0   |5

        Step 1 can repeat for ever.
    "#]]
    .assert_eq(play("r=01\nx=10\n").stdout.split_once('\n').unwrap().1);
    for wrong in ["x=16", "x", "x=-1"] {
        let run = play(wrong);
        assert!(run.code == 2 && run.stderr.contains("`x` takes a number from 1 to 11"), "{run:?}");
    }
}

#[test]
fn circuits_and_formats_name_the_elements_of_an_array() {
    let output = |arguments: &[&str]| tlsf(arguments, file()).stdout;
    for (arguments, part) in [
        (&["synth", "-", "--format", "verilog"][..], "output [3:0] y_1 // 0 to 14"),
        (&["synth", "-", "--format", "dot"], "y[0] = 14, y[1] = 5"),
        (&["synth", "-"], "\no7 y_1_3\n"),
        (&["convert", "-", "-f", "ltl", "--bus-delimiter", "_b"], "y_b1_b3"),
        (&["info", "-"], "x : 1..11, r[2]"),
        (&["info", "-", "--format", "json"], "\"range\": [\n        1,\n        11\n"),
    ] {
        assert!(output(arguments).contains(part), "{arguments:?}: {}", output(arguments));
    }
}

#[test]
fn a_deep_queue_gets_a_controller_that_fits_no_other_depth() {
    let queue = example("queue.tlsf");
    let (queue, folder) = (queue.to_str().unwrap(), tempfile::tempdir().unwrap());
    let circuit = folder.path().join("queue.aag");
    let circuit = circuit.to_str().unwrap();
    assert_eq!(tlsf(&["synth", queue, "-p", "depth=40", "-o", circuit], "").code, 0);
    let verdict = |depth| tlsf(&["verify", queue, circuit, "-p", depth], "").stdout;
    assert!(verdict("depth=40").starts_with("HOLDS"));
    assert!(verdict("depth=41").starts_with("VIOLATED"));
}

#[test]
fn the_hint_can_be_denied_and_the_expansion_has_none() {
    let check = |text: String| tlsf(&["check", "-", "--deny", "nonstandard"], text).code;
    assert_eq!((check(file()), check(tlsf(&["expand", "-"], file()).stdout)), (1, 0));
}

#[test]
fn a_conflict_names_a_range_but_does_not_blame_it() {
    let text = format!("{INFO} MAIN {{ OUTPUTS {{ y : 0..5; }} GUARANTEE {{ F y > 5; }} }}");
    let found = tlsf(&["check", "-", "--logic", "--format", "json"], text).stdout;
    let conflicts = Vec::from_iter(found.lines().filter(|it| it.contains("contradictory")));
    assert!(matches!(conflicts[..], [only] if only.contains("with `y <= 5`")), "{found}");
}
