//! Libraries and components on the command line.

use std::process::Command;

use expect_test::expect;

use crate::support::{BINARY, Folder, example, run, specification};

const LIBRARY: &str = "GLOBAL { DEFINITIONS { same(p, q) = G (p <-> q); } }";

fn stage(sections: &str) -> String {
    specification(&format!(
        "GLOBAL {{ IMPORT {{ \"lib.tlsf\"; }} }}\nMAIN {{ INPUTS {{ from; }} OUTPUTS {{ to; }}\n{sections} }}"
    ))
}

fn system(part: &str, sections: &str) -> Folder {
    let main = format!("MAIN {{ INPUTS {{ a; b; }} OUTPUTS {{ x; y; }}\n{sections} }}");
    Folder::with(&[
        ("lib.tlsf", LIBRARY),
        ("part.tlsf", &stage(part)),
        ("main.tlsf", &specification(&main)),
    ])
}

#[test]
fn a_core_names_the_lines_inside_its_instances() {
    let folder = system(
        "GUARANTEE { same(from, to); }",
        "COMPONENTS {\none = \"part.tlsf\" (from = a, to = x);\n\
         two = \"part.tlsf\" (from = b, to = x);\nother = \"part.tlsf\" (from = b, to = y);\n}",
    );
    let run = folder.tlsf(&["check", "--realizability", "--allow", "nonstandard", "main.tlsf"]);
    expect![[r#"
        warning[unrealizable]: no controller can guarantee these together
          --> main.tlsf:9:1
           |
         9 | one = "part.tlsf" (from = a, to = x);
           | ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ `same(from, to)` (one, part.tlsf:9)
           |
          ::: main.tlsf:10:1
           |
        10 | two = "part.tlsf" (from = b, to = x);
           | ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ `same(from, to)` (two, part.tlsf:9)

        The environment wins with `!a && b` for ever: whatever the outputs, one of the conjuncts fails by step 0.

        step        0
                   [loop]
        INPUTS
          a        _____
          b        ‾‾‾‾‾

        Step 0 repeats for ever.

        This change makes the specification realizable:

          ASSUMPTIONS { G (b -> a); G (a -> b); }

        Play this: `tlsf play main.tlsf` lets you try to beat the environment.

        main.tlsf: unrealizable
        checked 1 file: 0 errors, 2 warnings
    "#]].assert_eq(&(run.stdout + &run.stderr));
}

#[test]
fn an_assumption_that_the_controller_feeds_is_breakable_until_it_is_guaranteed() {
    let is_breakable = |guarantee: &str| {
        let component = "COMPONENTS { one = \"part.tlsf\" (from = x, to = y); }";
        let folder = system(
            "ASSUME { G F from; } GUARANTEE { same(from, to); }",
            &format!("{component} GUARANTEE {{ {guarantee} }}"),
        );
        let run = folder.tlsf(&["check", "--realizability", "--format", "json", "main.tlsf"]);
        run.stdout.contains(r#""code":"breakable-assumptions""#)
    };
    assert_eq!([is_breakable("G (a -> y);"), is_breakable("G F x;")], [true, false]);
}

#[test]
fn synth_warns_if_its_controller_starves_a_component() {
    let warns = |first: &str, guarantee: &str| {
        let second = "two = \"part.tlsf\" (from = x, to = y);";
        let folder = system(
            "ASSUME { G F from; } GUARANTEE { same(from, to); }",
            &format!("COMPONENTS {{ {first} {second} }} GUARANTEE {{ {guarantee} }}"),
        );
        let run = folder.tlsf(&["synth", "main.tlsf"]);
        assert_eq!(run.code, 0, "{run:?}");
        run.stderr.contains("can force a component's assumptions to fail")
    };
    assert!(warns("", "F G !x;"));
    assert!(!warns("", "G F x;"));
    // Only the environment can keep `x` low, by breaking what the first stage assumes.
    assert!(!warns("one = \"part.tlsf\" (from = a, to = x);", "G (a <-> x);"));
}

#[test]
fn synth_examines_each_of_many_separate_instances() {
    let main = "MAIN { INPUTS { a; } OUTPUTS { x[30]; y[30]; }
        COMPONENTS { [0 <= i < 30] one = \"part.tlsf\" (from = x[i], to = y[i]); }
        GUARANTEE { &&[0 <= i < 29] G x[i]; G !x[29]; } }";
    let folder = system("ASSUME { G F from; } GUARANTEE { same(from, to); }", "");
    folder.write("main.tlsf", specification(main));
    let run = folder.tlsf(&["synth", "main.tlsf"]);
    assert!(run.stderr.contains("can force a component's assumptions to fail"), "{run:?}");
}

#[test]
fn no_output_replaces_an_imported_file() {
    let folder = system(
        "GUARANTEE { same(from, to); }",
        "COMPONENTS { one = \"part.tlsf\" (from = a, to = x); }",
    );
    for command in [&["expand"][..], &["convert", "-f", "basic"], &["synth", "--format", "aag"]] {
        for name in ["lib.tlsf", "part.tlsf"] {
            let before = folder.read(name);
            let run = folder.tlsf(&[command, &["main.tlsf", "-o", name]].concat());
            assert!(run.code == 2 && run.stderr.contains("the imported file"), "{run:?}");
            assert_eq!(folder.read(name), before);
        }
    }
}

#[test]
fn checking_a_folder_parses_a_library_once() {
    let folder = Folder::with(&[("lib.tlsf", LIBRARY)]);
    for number in 0..8 {
        folder.write(&format!("{number}.tlsf"), stage("GUARANTEE { same(from, to); }"));
    }
    let mut command = Command::new(BINARY);
    let run = run(command.arg("check").arg(folder.path("")).env("TLSF_LOG", "debug"), b"");
    let span = format!("parse{{bytes={}}}", LIBRARY.len());
    assert_eq!((run.code, run.stderr.matches(&span).count()), (0, 1), "{}", run.stderr);
}

#[test]
fn info_shows_the_instances_of_the_example() {
    let mut command = Command::new(BINARY);
    let run = run(command.args(["info", "system.tlsf"]).current_dir(example("two_buses")), b"");
    expect![[r#"
        Title:       Two buses
        Description: Two arbiters, and a lamp that shows one step later that a bus was in use
        Semantics:   Mealy
        Target:      Mealy
        Inputs:      read[2], write[3]
        Outputs:     may_read[2], may_write[3], busy, lamp
        Components:  readers: arbiter.tlsf (n = 2)
                     writers: arbiter.tlsf (n = 3)
                     late: delay.aag (1 latch)
        Size:        18 conjuncts, 62 distinct subformulas, 1.3 KiB as basic TLSF
        Fragment:    LTL
                     line 28: not in GR(k): this is not an initial condition, an invariant over one step and the next, or a Boolean combination of `G F` and `F G` conditions on such steps (in readers, arbiter.tlsf:33, i = 0)
                     line 28: not in GR(k): this is not an initial condition, an invariant over one step and the next, or a Boolean combination of `G F` and `F G` conditions on such steps (in readers, arbiter.tlsf:33, i = 1)
                     line 29: not in GR(k): this is not an initial condition, an invariant over one step and the next, or a Boolean combination of `G F` and `F G` conditions on such steps (in writers, arbiter.tlsf:33, i = 0)
                     line 29: not in GR(k): this is not an initial condition, an invariant over one step and the next, or a Boolean combination of `G F` and `F G` conditions on such steps (in writers, arbiter.tlsf:33, i = 1)
                     line 29: not in GR(k): this is not an initial condition, an invariant over one step and the next, or a Boolean combination of `G F` and `F G` conditions on such steps (in writers, arbiter.tlsf:33, i = 2)
                     line 30: not in GR(k): PRESET may speak only of the first step (in late)
                     line 30: not in GR(k): PRESET may speak only of the first step (in late)
    "#]].assert_eq(&run.stdout);
}
