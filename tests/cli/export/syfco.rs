//! `tlsf syfco`

use crate::support::{Folder, Run};

const LIFT: &str = r#"INFO {
  TITLE: "The \"lift\""
  DESCRIPTION: "Goes where it is called"
  SEMANTICS: Mealy
  TARGET: Mealy
  TAGS: small, live
}
GLOBAL { PARAMETERS { n = 2; m = 0; } }
MAIN {
  INPUTS { call[n]; Stop; door'; }
  OUTPUTS { at[n]; }
  ASSUME { G F !Stop; }
  GUARANTEE { &&[0 <= i < n] G (call[i] -> F at[i]); }
}
"#;

fn folder() -> Folder {
    Folder::with(&[("lift.tlsf", LIFT)])
}

fn run(folder: &Folder, args: &str) -> Run {
    folder.tlsf(&["syfco"].into_iter().chain(args.split(' ')).collect::<Vec<_>>())
}

#[track_caller]
fn printed(folder: &Folder, args: &str) -> String {
    let run = run(folder, args);
    assert_eq!((run.code, run.stderr.as_str()), (0, ""), "{args}");
    run.stdout
}

#[test]
fn the_calls_of_solvers_work() {
    let folder = folder();
    assert_eq!(
        printed(&folder, "-f ltl -q double -m fully -op n=1 lift.tlsf"),
        "((G (F (! (\"Stop\")))) -> (G ((\"call_0\") -> (F (\"at_0\")))))\n"
    );
    assert_eq!(
        printed(&folder, "-f ltl --print-input-signals lift.tlsf"),
        "door', Stop, call_0, call_1\n"
    );
    assert_eq!(
        printed(&folder, "lift.tlsf -f ltlxba -m fully -pf lift.part -op n=1 -ps p"),
        "((G (F (! (stop)))) -> (G ((call_0) -> (F (at_0)))))\n"
    );
    assert_eq!(folder.read("lift.part"), ".inputs doorp stop call_0\n.outputs at_0\n");
    assert_eq!(
        printed(&folder, "--format bosy --overwrite-parameter n=1 lift.tlsf"),
        concat!(
            r#"{"semantics": "mealy", "inputs": ["door'", "stop", "call_0"], "outputs": ["at_0"], "#,
            r#""assumptions": ["(G (F (! (stop))))"], "guarantees": ["(G ((call_0) -> (F (at_0))))"] }"#,
            "\n\n"
        )
    );
}

#[test]
fn queries_answer_by_either_name() {
    let folder = folder();
    let info = "Title:         \"The \"lift\"\"\nDescription:   \"Goes where it is called\"\n\
                Semantics:     Mealy\nTarget:        Mealy\nTags:          small ,live";
    for (short, long, expected) in [
        ("-t", "--print-title", "The \"lift\""),
        ("-d", "--print-description", "Goes where it is called"),
        ("-s", "--print-semantics", "Mealy"),
        ("-g", "--print-target", "Mealy"),
        ("-a", "--print-tags", "small ,live"),
        ("-p", "--print-parameters", "n, m"),
        ("-i", "--print-info", info),
        ("-outs", "--print-output-signals", "at_0, at_1"),
        ("-c", "--check", "valid: lift.tlsf"),
        (
            "-gr",
            "--generalized-reactivity",
            "NOT in the Generalized Reactivity fragment: lift.tlsf",
        ),
    ] {
        assert_eq!(printed(&folder, &format!("{short} lift.tlsf")), format!("{expected}\n"));
        assert_eq!(printed(&folder, &format!("lift.tlsf {long}")), format!("{expected}\n"));
    }
    assert_eq!(printed(&folder, "-gr -op n=0 lift.tlsf"), "IN GR(0): lift.tlsf\n");
    assert!(printed(&folder, "--help").contains("-pxi, --push-next-inwards"));
    assert!(printed(&folder, "-v").contains("SyFCo"));
    assert_eq!(crate::support::tlsf(&["syfco", "-in", "-c"], LIFT).stdout, "valid\n");
}

#[test]
fn transformations_are_those_of_convert() {
    let formula = "G (a && true) && G (F (x || y) || F b) && !X (a W x || X b R y) && X a && X b";
    let folder = Folder::with(&[("s.tlsf", &super::mealy(&format!("GUARANTEE {{ {formula}; }}")))]);
    let mut results = vec![printed(&folder, "-f ltl s.tlsf")];
    for (short, long, flags) in [
        ("-s0", "--weak-simplify", "--simplify=weak"),
        ("-nnf", "--negation-normal-form", "--negation-normal-form"),
        ("-pgi", "--push-globally-inwards", "--push=G"),
        ("-pfi", "--push-finally-inwards", "--push=F"),
        ("-pxi", "--push-next-inwards", "--push=X"),
        ("-pgo", "--pull-globally-outwards", "--pull=G"),
        ("-pfo", "--pull-finally-outwards", "--pull=F"),
        ("-pxo", "--pull-next-outwards", "--pull=X"),
        ("-nw", "--no-weak-until", "--remove=W"),
        ("-nr", "--no-release", "--remove=R"),
        ("-nf", "--no-finally", "--remove=F"),
        ("-ng", "--no-globally", "--remove=G"),
        ("-nd", "--no-derived", "--remove=derived"),
    ] {
        let expected = folder.tlsf(&["convert", "s.tlsf", "-f", "ltl", flags]).stdout;
        assert_eq!(printed(&folder, &format!("-f ltl {short} s.tlsf")), expected);
        assert_eq!(printed(&folder, &format!("-f ltl s.tlsf {long}")), expected);
        assert!(!results.contains(&expected), "{short} changes nothing of its own");
        results.push(expected);
    }
    let strong = folder.tlsf(&["convert", "s.tlsf", "-f", "ltl", "--simplify=strong"]).stdout;
    assert_eq!(printed(&folder, "-f ltl --strong-simplify -nnf -nw -nr s.tlsf"), strong);
}

#[test]
fn strong_simplification_keeps_the_operators_that_syfco_keeps() {
    let simplified = |formula: &str| {
        let text = super::mealy(&format!("GUARANTEE {{ {formula}; }}"));
        printed(&Folder::with(&[("s.tlsf", &text)]), "-f ltl -s1 s.tlsf")
    };
    assert_eq!(simplified("!(a <-> (b U x))"), "a <-> (! b R ! x)\n");
    assert_eq!(simplified("G (a W x) && G (true && b -> y)"), "G ((a W x) && (b -> y))\n");
    let chain = simplified(&["a", "b", "x", "y"].repeat(6).join(" <-> "));
    assert_eq!(chain.matches("<->").count(), 23);
}

#[test]
fn output_files_are_named_and_ended_as_by_syfco() {
    let folder = folder();
    assert_eq!(printed(&folder, "-o three -op n=3 lift.tlsf"), "");
    assert_eq!(folder.read("three.tlsf"), LIFT.replace("n = 2", "n = 3"));
    printed(&folder, "-o problem.ltl -f unbeast lift.tlsf");
    assert!(folder.read("problem.xml").ends_with("</SynthesisProblem>\n"));
    printed(&folder, "-o formula -f ltl -op n=1 -os Moore lift.tlsf");
    assert_eq!(folder.read("formula"), "G (F (! Stop)) -> G (call_0 -> F (X at_0))");
    assert_eq!(run(&folder, "-o lift -f basic lift.tlsf").code, 1);
    assert_eq!(folder.read("lift.tlsf"), LIFT);
}

#[test]
fn configuration_files_hold_the_settings() {
    let folder = folder();
    let flags = "-f ltlxba-decomp -m fully -bd # -nnf -os Strict,Moore";
    printed(&folder, &format!("-w saved {flags}"));
    assert!(folder.read("saved").contains("\noverwrite_semantics = moore,strict\n"));
    let expected = printed(&folder, &format!("{flags} lift.tlsf"));
    assert_eq!(printed(&folder, "-f psl -r saved lift.tlsf"), expected);

    folder.write(
        "own",
        "# mine\r\nformat = psl quote=double # both\r\n\r\nbus_delimiter = \".\"\r\n",
    );
    assert_eq!(
        printed(&folder, "--read-config own -f ltl -op n=1 lift.tlsf"),
        "G (F (! \"Stop\")) -> G (\"call.0\" -> F \"at.0\")\n"
    );
    folder.write("wrong", "format = ltl\nno_release = yes\n");
    assert!(
        run(&folder, "-r wrong lift.tlsf").stderr.contains("wrong:2: `no_release` is `true` or")
    );
}

#[test]
fn every_failure_has_exit_code_1_and_a_cause() {
    let folder = folder();
    for (args, cause) in [
        ("-f ltl", "give a file"),
        ("lift.tlsf -in", "either"),
        ("missing.tlsf", "cannot read missing.tlsf"),
        ("lift.tlsf -f", "`-f` needs a value"),
        ("lift.tlsf -f lt", "the formats are full, basic"),
        ("lift.tlsf --fromat ltl", "no flag `--fromat`"),
        ("lift.tlsf -m few", "`pretty` or `fully`"),
        ("lift.tlsf -op k=1", "`n` and `m`"),
        ("lift.tlsf -op n", "NAME=VALUE"),
        ("lift.tlsf -f ltl -pgi -pgo", "exclude each other"),
        ("lift.tlsf -nnf", "use basic"),
        ("lift.tlsf -f slugs -ps p", "outside-fragment"),
        ("lift.tlsf -f ltl --max-output-size 10", "output limit of 10 bytes"),
        ("lift.tlsf --max-depth=many", "invalid value"),
    ] {
        let run = run(&folder, args);
        assert_eq!((run.code, run.stdout.as_str()), (1, ""), "{args}");
        assert!(run.stderr.contains(cause), "{args}: {}", run.stderr);
    }
}

#[cfg(unix)]
#[test]
fn a_link_called_syfco_is_syfco() {
    let folder = folder();
    std::os::unix::fs::symlink(crate::support::BINARY, folder.path("syfco")).unwrap();
    let mut command = std::process::Command::new(folder.path("syfco"));
    let run = crate::support::run(command.args(["-in", "-outs"]), LIFT.as_bytes());
    assert_eq!(run.stdout, "at_0, at_1\n");
}

#[test]
fn semantics_and_target_are_those_of_the_printed_formula() {
    for (semantics, target, flags, expected) in [
        ("Moore", "Mealy", "-s", "Mealy"),
        ("Mealy,Finite", "Moore", "-s", "Finite,Moore"),
        ("Moore,Strict", "Moore", "-s -ot Mealy", "Strict,Mealy"),
        ("Moore", "Moore", "-s -f slugs", "Mealy"),
        ("Mealy", "Mealy", "-g -os Moore", "Moore"),
    ] {
        let folder = Folder::with(&[("s.tlsf", &super::source(semantics, target, ""))]);
        assert_eq!(printed(&folder, &format!("{flags} s.tlsf")).trim_end(), expected, "{flags}");
    }
}

#[test]
fn success_is_silent_where_convert_warns() {
    let text = super::source("Moore", "Moore", "GUARANTEE { G (a -> x U Y b); }");
    assert_eq!(
        printed(&Folder::with(&[("s.tlsf", &text)]), "-f ltl s.tlsf"),
        "G ((a -> x) U Y b)\n"
    );
}

#[test]
fn lily_and_wring_get_a_complete_last_line() {
    let folder = folder();
    for (format, end) in [("lily", ");\n"), ("wring", ")\n")] {
        printed(&folder, &format!("-f {format} -o out lift.tlsf"));
        assert!(folder.read("out").ends_with(end), "{format}");
    }
}
