//! The latches and gates of a circuit that is a component, which no circuit that is written shows.

use std::process::Command;

use tlsf_solver::circuit::Aig;

use super::monitor::simulate;
use crate::support::{BINARY, Folder, run, specification};

/// `q` is `d` two steps late, and high in the first step only.
const DELAY: &str = "aag 3 1 2 1 0\n2\n4 2\n6 4 1\n6\ni0 d\no0 q\n";

fn system(semantics: &str, target: &str, sections: &str) -> Folder {
    let main = format!(
        "MAIN {{ INPUTS {{ a; }} OUTPUTS {{ x; y; z; }}
        COMPONENTS {{ one = \"delay.aag\" (d = a, q = y); two = \"delay.aag\" (d = x, q = z); }}
        {sections} }}"
    );
    let main = if semantics.starts_with("Finite") { main } else { main.replace("X[!]", "X") };
    let text = specification(&main)
        .replace("SEMANTICS: Mealy", &format!("SEMANTICS: {semantics}"))
        .replace("TARGET: Mealy", &format!("TARGET: {target}"));
    Folder::with(&[("a.tlsf", &text), ("delay.aag", DELAY)])
}

fn games() -> impl Iterator<Item = (&'static str, &'static str)> {
    let semantics = ["Mealy", "Moore", "Finite,Mealy", "Finite,Moore"];
    semantics.into_iter().flat_map(|it| [(it, "Mealy"), (it, "Moore")])
}

/// The inputs, and after a slash the outputs.
fn symbols(text: &str) -> String {
    let Aig { inputs, outputs, .. } = Aig::read(text.as_bytes()).unwrap();
    let outputs = outputs.into_iter().map(|it| it.0).filter(|it| it != "__SigAlive__");
    format!("{} / {}", inputs.join(" "), Vec::from_iter(outputs).join(" "))
}

fn play(folder: &Folder, moves: &str) -> String {
    let mut command = Command::new(BINARY);
    let done = run(command.args(["play", "a.tlsf"]).current_dir(folder.path("")), moves.as_bytes());
    assert!(done.code == 0 && !done.stdout.contains("latch"), "{done:?}");
    done.stdout
}

#[test]
fn a_controller_has_the_signals_of_the_file_and_is_verified_and_played() {
    for (semantics, target) in games() {
        let folder = system(semantics, target, "GUARANTEE { X[!] X[!] X[!] (z <-> Y y); }");
        assert_eq!(
            folder.tlsf(&["synth", "a.tlsf", "-o", "c.aag"]).code,
            0,
            "{semantics} {target}"
        );
        assert_eq!(symbols(&folder.read("c.aag")), "a / x y z");
        let verified = folder.tlsf(&["verify", "a.tlsf", "c.aag"]);
        assert_eq!(verified.code, 0, "{semantics} {target}: {verified:?}");
        assert!(!play(&folder, "a\n!a\na\n").contains("breaks"), "{semantics} {target}");

        // The same controller is wrong for a component that starts otherwise.
        folder.write("delay.aag", DELAY.replace("4 2\n", "4 2 1\n"));
        assert_eq!(folder.tlsf(&["verify", "a.tlsf", "c.aag"]).code, 1, "{semantics} {target}");
    }
}

#[test]
fn a_counter_strategy_reads_the_signals_of_the_file() {
    for (semantics, target) in games() {
        // The environment sees the cause of `z` a step before it chooses that of `y`.
        let folder = system(semantics, target, "GUARANTEE { X[!] X[!] X[!] (y <-> Y z); }");
        let flags = ["synth", "a.tlsf", "--counter-strategy", "-o", "c.aag"];
        assert_eq!(folder.tlsf(&flags).code, 1, "{semantics} {target}");
        assert_eq!(symbols(&folder.read("c.aag")), "x y z / a");
        let verified = folder.tlsf(&["verify", "a.tlsf", "c.aag", "--counter-strategy"]);
        assert_eq!(verified.code, 0, "{semantics} {target}: {verified:?}");
    }
}

#[test]
fn a_person_who_plays_the_controller_sets_no_latch() {
    let folder = system("Mealy", "Mealy", "GUARANTEE { F false; }");
    let kept = "x y z\n!x !y !z\nz\n";
    let (right, wrong) = (play(&folder, kept), play(&folder, &format!("{kept}z\n")));
    assert!(!right.contains("delay.aag") && wrong.contains("delay.aag"), "{right}{wrong}");
}

#[test]
fn generated_code_has_the_signals_of_the_file() {
    let folder = system("Mealy", "Mealy", "");
    let formats = ["aag", "c", "python", "verilog", "dot", "hoa"];
    let commands = formats.iter().flat_map(|it| [["synth", it], ["monitor", it]]);
    for [command, format] in commands.chain([["convert", "sva"]]) {
        let done = folder.tlsf(&[command, "a.tlsf", "--format", format]);
        let is_too_large = command == "monitor" && done.stderr.contains("too large");
        assert!(done.code == 0 || is_too_large, "{done:?}");
        assert!(!done.stdout.contains("one_latch"), "{done:?}");
    }
}

#[test]
fn a_monitor_follows_the_latches_for_either_target() {
    for (semantics, target) in games().filter(|it| !it.0.starts_with("Finite")) {
        let folder = system(semantics, target, "GUARANTEE { G (X x <-> a); }");
        folder.tlsf(&["synth", "a.tlsf", "-o", "c.aag"]);
        let controller = Aig::read(folder.read("c.aag").as_bytes()).unwrap();
        let monitor = folder.tlsf(&["monitor", "a.tlsf"]).stdout;
        assert!(symbols(&monitor).starts_with("a x y z / assumption_failed guarantee_failed"));
        let monitor = Aig::read(monitor.as_bytes()).unwrap();
        let inputs = [true, false, false, true, true, false, true, false].map(|it| vec![it]);
        let outputs = simulate(&controller, &inputs);
        let mut steps =
            Vec::from_iter(inputs.iter().zip(&outputs).map(|(i, o)| [&i[..], o].concat()));
        let alarm = |steps: &[Vec<bool>]| simulate(&monitor, steps).iter().position(|it| it[1]);
        assert_eq!(alarm(&steps), None, "{semantics} {target}");
        steps[5][3] ^= true;
        assert_eq!(alarm(&steps), Some(5), "{semantics} {target}");
    }
}

#[test]
fn no_output_replaces_the_component() {
    let folder = system("Mealy", "Mealy", "");
    for command in [&["synth"][..], &["monitor"], &["convert", "-f", "sva"]] {
        let done = folder.tlsf(&[command, &["a.tlsf", "-o", "delay.aag"]].concat());
        assert!(done.code == 2 && done.stderr.contains("imported file"), "{done:?}");
        assert_eq!(folder.read("delay.aag"), DELAY);
    }
}
