//! `synth --solver ltlsynt`, with a script in the place of `ltlsynt`.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use super::*;
use crate::support::{children_of, send_signal};

fn with_solver(text: &str, script: &str) -> (Folder, Command) {
    let folder = Folder::with(&[("a.tlsf", text), ("script", &format!("#!/bin/sh\n{script}"))]);
    // Another process writes it: a child of another test could inherit our open file, which
    // would keep it from being run.
    let paths = [folder.path("script"), folder.path("ltlsynt")];
    assert!(Command::new("install").args(paths).status().unwrap().success());
    let path = format!("{}:/usr/bin:/bin", folder.path("").display());
    let mut command = Command::new(BINARY);
    command.args(["synth", "a.tlsf", "--solver", "ltlsynt"]);
    command.env("PATH", path).current_dir(folder.path(""));
    (folder, command)
}

fn answer(text: &str, script: &str, flags: &[&str]) -> Run {
    let (_folder, mut command) = with_solver(text, script);
    run(command.args(flags), b"")
}

#[test]
fn a_verdict_without_a_circuit_is_called_unchecked() {
    let run = answer(&file(DELAY), "echo REALIZABLE", &["--realizability"]);
    assert!(run.code == 0 && run.stderr.contains("unchecked"), "{}", run.stderr);
}

const SLEEPS: &str = "echo $$ >new; mv new pid; exec sleep 600";

fn is_running(folder: &Folder) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/status", folder.read("pid").trim()));
    status.is_ok_and(|status| !status.contains("(zombie)"))
}

fn wait_until(holds: impl Fn() -> bool) {
    let pause = || std::thread::sleep(std::time::Duration::from_millis(10));
    assert!((0..6000).inspect(|_| pause()).any(|_| holds()));
}

#[test]
fn it_ends_if_the_command_or_its_worker_is_killed() {
    for (signal, hits_worker) in [("HUP", false), ("KILL", false), ("KILL", true)] {
        let (folder, mut command) = with_solver(&file(DELAY), SLEEPS);
        let child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        wait_until(|| folder.path("pid").exists());
        send_signal(signal, if hits_worker { children_of(child.id())[0] } else { child.id() });
        wait_until(|| !is_running(&folder));
        assert_eq!(child.wait_with_output().unwrap().stdout == b"UNKNOWN\n", hits_worker);
    }
}

#[test]
fn a_verdict_is_told_if_its_circuit_takes_too_long() {
    let script = "test -e seen && exec sleep 600; touch seen; echo UNREALIZABLE";
    check(
        answer(&file(FORESIGHT), script, &["--counter-strategy", "--budget", "3"]),
        expect![[r#"
            exit 3
            UNKNOWN
            note: the specification is unrealizable, but while its circuit was built, the time budget of 3 s ran out; `--budget` raises it
        "#]],
    );
}

#[test]
fn it_gets_plain_names_and_the_machine_and_its_circuit_is_completed() {
    let text = specification(
        "MAIN { INPUTS { Unused; Req'[1]; } OUTPUTS { idle; Go; } ASSERT { Req'[0] <-> X Go; } }",
    );
    let script = r"echo $@ >call; cat >>call
            printf 'REALIZABLE\naag 2 1 1 1 0\n2\n4 2\n4\ni0 p1\no0 p3\n'";
    let (folder, mut command) = with_solver(&text.replace("Mealy", "Moore"), script);
    check(
        run(&mut command, b""),
        expect![[r#"
            exit 0
            REALIZABLE
            aag 3 2 1 2 0
            2
            4
            6 4
            0
            6
            i0 Unused
            i1 Req'_0
            o0 idle
            o1 Go
        "#]],
    );
    expect![[r#"
            --file=- --ins=p0,p1 --outs=p2,p3 --aiger --semantics=Moore --decompose=no --obligation-synthesis=no
            (G ((p1) <-> (X (p3))))
        "#]]
        .assert_eq(&folder.read("call"));
}

#[test]
fn a_wrong_circuit_or_a_crash_is_no_verdict() {
    let text = file(DELAY);
    let copies = r"printf 'REALIZABLE\naag 1 1 0 1 0\n2\n2\ni0 p0\no0 p1\n'";
    check(
        answer(&text, copies, &[]),
        expect![[r#"
            exit 3
            UNKNOWN
            error: internal error: the solver's circuit failed its check (it loses a play); please report it, with the specification
        "#]],
    );
    check(
        answer(&text, &copies.replace("p1", "p9"), &[]),
        expect![[r#"
            exit 3
            UNKNOWN
            error: ltlsynt gave a circuit with the unknown signal `p9`
        "#]],
    );
    check(
        answer(&text, "echo REALIZABLE; echo nonsense", &[]),
        expect![[r#"
            exit 3
            UNKNOWN
            error: ltlsynt gave a malformed circuit: it does not start with `aag` or `aig`
        "#]],
    );
    check(
        answer(&text, "echo 'too many sets' >&2; exit 2", &[]),
        expect![[r#"
            exit 3
            UNKNOWN
            error: ltlsynt gave no verdict (exit status: 2): too many sets
        "#]],
    );
    check(
        answer(&text, "echo UNREALIZABLE; exit 1", &["--counter-strategy"]),
        expect![[r#"
            exit 3
            UNKNOWN
            error: Spot finds that neither player wins
        "#]],
    );
}

/// The controller raises `x` when a counter of 64 bits is full, which no check lives to see.
#[test]
fn a_circuit_whose_check_runs_out_of_time_is_given_with_a_warning() {
    let mut circuit = tlsf_solver::circuit::Aig { inputs: vec!["p0".into()], ..Default::default() };
    circuit.latches.resize(64, tlsf_solver::circuit::Latch::new(0, Some(false)));
    let mut carry = 1;
    for index in 0..64 {
        let (bit, first) = (circuit.latch_literal(index), circuit.gate_literal(3 * index));
        circuit.gates.extend([[bit, carry], [bit ^ 1, carry ^ 1], [first + 3, first + 1]]);
        (circuit.latches[index].next, carry) = (first + 4, first);
    }
    circuit.outputs.push(("p1".into(), carry));
    let (folder, mut command) =
        with_solver(&file("GUARANTEE { G F x; }"), "echo REALIZABLE; cat c");
    circuit.write_ascii(&mut std::fs::File::create(folder.path("c")).unwrap()).unwrap();
    check(
        run(command.args(["--budget", "3", "-o", "c.aag"]), b""),
        expect![[r#"
            exit 0
            REALIZABLE
            warning: the circuit is unchecked: during its check, the time budget of 3 s ran out; `--budget` raises it
        "#]],
    );
    assert!(folder.read("c.aag").ends_with("i0 a\no0 x\n"));
}

#[test]
fn it_is_stopped_with_either_budget() {
    let (folder, mut command) = with_solver(&file(DELAY), SLEEPS);
    assert_eq!(verdict(&run(command.args(["--budget", "2"]), b"")), (3, "UNKNOWN"));
    assert!(!is_running(&folder));

    let grows = "text=0123456789; for i in $(seq 24); do text=$text$text; done; kill -STOP $$";
    let run = answer(&file(DELAY), grows, &["--max-memory", "100M"]);
    assert!(run.stderr.contains("memory budget of 100 MiB"), "{}", run.stderr);
}

#[test]
fn a_signal_to_stop_leaves_neither_it_nor_a_file() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let (folder, mut command) = with_solver(&file(DELAY), SLEEPS);
        let child = command.args(["-o", "c.aag"]).stdout(Stdio::piped()).spawn().unwrap();
        wait_until(|| folder.path("pid").exists());
        send_signal(name, child.id());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.signal(), &output.stdout[..]), (Some(number), &b""[..]));
        assert!(!is_running(&folder));
        let files = std::fs::read_dir(folder.path("")).unwrap();
        assert_eq!(files.count(), ["a.tlsf", "script", "ltlsynt", "pid"].len());
    }
}
