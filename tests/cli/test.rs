//! `tlsf test` and `tlsf new`, and the warning of `tlsf synth` about its own circuit.

use serde_json::Value;

use crate::support::{Folder, Run, example, specification, tlsf};

fn file(sections: &str, scenarios: &str) -> String {
    specification(&format!(
        "GLOBAL {{ PARAMETERS {{ n = 1; }} }}\nMAIN {{ INPUTS {{ a; }} OUTPUTS {{\nx;\n}} {sections} }}\nSCENARIOS {{ {scenarios} }}"
    ))
}

fn test(flags: &[&str], text: &str) -> Run {
    tlsf(&[&["test", "-", "--allow=unused-name"], flags].concat(), text)
}

#[test]
fn the_exit_code_follows_the_count() {
    let sound = "ASSERT { x <-> a; }";
    for (flags, text, code, count) in [
        (
            &[][..],
            file(sound, "ALLOW { F x; } COVER { F x; }"),
            0,
            "3 passed, 0 failed, 0 undecided",
        ),
        (
            &[],
            file(sound, "FORBID { F x; } // tlsf: allow(scenario-failed)\n"),
            1,
            "1 passed, 1 failed, 0 undecided",
        ),
        (&[], file(sound, "ALLOW { nope; }"), 1, "0 passed, 1 failed, 0 undecided"),
        (&[], file("ASSERT { x <-> X a; }", ""), 1, "0 passed, 1 failed, 0 undecided"),
        (&[], file("ASSUME { a && !a; } ASSERT { x; }", ""), 1, "0 passed, 1 failed, 0 undecided"),
        (&["--budget=1e-9"], file(sound, "ALLOW { F x; }"), 3, "0 passed, 0 failed, 2 undecided"),
    ] {
        let run = test(flags, &text);
        assert!(run.code == code && run.stderr.trim_end().ends_with(count), "{text}\n{run:?}");
    }
}

#[test]
fn a_finding_is_a_warning_like_any_other_and_check_has_none() {
    let text = file("GUARANTEE { G (a -> F x); }", "FORBID { F x; }");
    let check = tlsf(&["check", "--logic", "--realizability", "--deny=stuck-output", "-"], &text);
    assert_eq!(check.code, 0, "{check:?}");

    let text = text.replace("FORBID { F x; }", "");
    let run = test(&[], &text);
    assert!(run.code == 0 && run.stdout.contains("`x` stays high from step"), "{run:?}");
    assert_eq!(test(&["--deny=stuck-output"], &text).code, 1);
    assert_eq!(test(&["--deny-warnings"], &text).code, 1);
    let silenced = text.replace("\nx;", "\nx; // tlsf: allow(stuck-output)");
    for run in [
        test(&["--deny-warnings"], &silenced),
        test(&["--deny-warnings", "--allow=stuck-output"], &text),
    ] {
        assert!(run.code == 0 && !run.stdout.contains("stays"), "{run:?}");
    }
}

#[test]
fn a_family_says_which_members_fail_and_json_has_the_traces() {
    let text = file("ASSERT { x <-> a; x -> G[1:n] !x || X a; }", "FORBID { \"<b>\\\"\": n > 1; }");
    let run = test(&["-p", "n=1..3"], &text);
    assert!(run.stdout.contains("FORBID \"<b>\"\": passed for n = 1, failed for 2..3"), "{run:?}");

    let run = test(&["-p", "n=1..2", "--format=json"], &text);
    let summary: Value = serde_json::from_str(run.stdout.lines().last().unwrap()).unwrap();
    let member = &summary["members"][1];
    assert_eq!((&summary["code"], &member["parameters"]["n"]), (&"tests".into(), &2.into()));
    assert_eq!(
        (&member["scenarios"][0]["name"], &member["scenarios"][0]["state"]),
        (&"<b>\"".into(), &"failed".into())
    );
    assert_eq!(member["witnesses"][0]["trace"]["outputs"][0]["name"], "x");
}

#[test]
fn each_example_passes_or_is_a_first_draft() {
    let folders = [example(""), example("two_buses")];
    let paths =
        folders.iter().flat_map(|folder| folder.read_dir().unwrap()).map(|it| it.unwrap().path());
    let mut tried = 0;
    for path in paths.filter(|path| path.extension().is_some_and(|it| it == "tlsf")) {
        let is_draft = std::fs::read_to_string(&path).unwrap().contains("A first draft");
        let run = tlsf(&["test", "--deny-warnings", "--budget=600", path.to_str().unwrap()], "");
        assert_eq!(run.code, i32::from(is_draft), "{run:?}");
        tried += 1;
    }
    assert!(tried >= 10, "{tried}");
}

#[test]
fn synth_warns_of_a_circuit_that_corners_the_environment() {
    let assumptions = "REQUIRE { a && !x -> X a; } ASSUME { G F !a; }";
    for (guarantees, warns) in [("PRESET { G !x; }", true), ("PRESET { G x; }", false)] {
        let run = tlsf(
            &["synth", "-", "--budget=6000"],
            file(&format!("{assumptions} {guarantees}"), ""),
        );
        assert_eq!(
            (run.code, run.stderr.contains("can force the assumptions")),
            (0, warns),
            "{run:?}"
        );
    }
}

#[test]
fn new_writes_a_file_that_passes_and_replaces_none() {
    let folder = Folder::with(&[("old.tlsf", "mine")]);
    assert_eq!(folder.tlsf(&["new", "a gate.tlsf"]).code, 0);
    assert!(folder.read("a gate.tlsf").contains("\"a gate\""));
    assert_eq!(folder.tlsf(&["test", "--deny-warnings", "a gate.tlsf"]).code, 0);
    assert_eq!(folder.tlsf(&["fmt", "--check", "a gate.tlsf"]).code, 0);
    for name in ["old.tlsf", "missing/new.tlsf"] {
        let run = folder.tlsf(&["new", name]);
        assert!(run.code == 2 && run.stderr.contains(name), "{run:?}");
    }
    assert_eq!(folder.read("old.tlsf"), "mine");
}
