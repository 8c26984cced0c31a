//! `tlsf check --realizability`, and the core of `tlsf synth`.

use expect_test::expect;
use serde_json::Value;

use crate::support::{Run, specification, tlsf};

/// Realizable while there are no more clients than steps to serve them in.
fn arbiter() -> String {
    specification(
        "GLOBAL { PARAMETERS { n = 3; } }
MAIN {
  INPUTS { r[n]; }
  OUTPUTS { g[n]; }
  ASSERT { &&[0 <= i < n, i < j < n] !(g[i] && g[j]); }
  GUARANTEE { &&[0 <= i < n] G (r[i] -> g[i] || X g[i]); }
}",
    )
}

fn device(main: &str) -> String {
    specification(&format!("MAIN {{\nINPUTS {{ a; b; }}\nOUTPUTS {{ x; }}\n{main}\n}}"))
}

const UNFAIR: &str = "GUARANTEE {\n  G (a -> F x);\n  G (x -> b);\n}";

fn check(flags: &[&str], text: &str) -> Run {
    tlsf(&[&["check", "--realizability", "--budget", "600", "-"], flags].concat(), text)
}

fn records(flags: &[&str], text: &str) -> Vec<Value> {
    let run = check(&[&["--format", "json"], flags].concat(), text);
    run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn codes(flags: &[&str], text: &str) -> Vec<String> {
    records(flags, text).iter().map(|record| record["code"].as_str().unwrap().into()).collect()
}

#[test]
fn the_core_is_followed_by_the_attack_the_repairs_and_the_verdict() {
    let run = check(&[], &device(UNFAIR));
    assert_eq!(run.code, 0);
    expect![[r#"
        warning[unrealizable]: no controller can guarantee these together
          --> <stdin>:11:3
           |
        11 |   G (a -> F x);
           |   ^^^^^^^^^^^^^
           |
          ::: <stdin>:12:3
           |
        12 |   G (x -> b);
           |   ^^^^^^^^^^^

        The environment wins with `a && !b` for ever: whatever the outputs, one of the conjuncts fails or is never fulfilled.

        step        0
                   [loop]
        INPUTS
          a        ‾‾‾‾‾
          b        _____

        Step 0 repeats for ever.

        Each of these changes makes the specification realizable:

          ASSUME { G F b; }
          REQUIRE { a -> b; }

        Play this: `tlsf play FILE` lets you try to beat the environment.

        <stdin>: unrealizable
    "#]].assert_eq(&run.stdout);
    assert_eq!(check(&["--deny-warnings"], &device(UNFAIR)).code, 1);
}

#[test]
fn an_attack_without_inputs_has_no_diagram() {
    let output = check(&[], &device("ASSERT { x; X !x; }")).stdout;
    assert!(output.contains("fails by step 1.\n\nPlay this"), "{output}");
}

#[test]
fn json_ends_with_the_verdict() {
    expect![[r#"{"code":"realizability","column":1,"end_column":5,"end_line":7,"file":"<stdin>","line":7,"members":[{"cores":[[{"column":3,"end_column":16,"end_line":11,"line":11},{"column":3,"end_column":14,"end_line":12,"line":12}]],"minimal_core":true,"other_repairs":[],"parameters":{},"plays":[{"caption":"The environment wins with `a && !b` for ever: whatever the outputs, one of the conjuncts fails or is never fulfilled.","code":"unrealizable","core":0,"fails_at":null,"fixed_attack":true,"trace":{"inputs":[{"name":"a","values":[true]},{"name":"b","values":[false]}],"loop_start":0,"outputs":[],"steps":1}}],"repairs":[{"insertions":[{"column":15,"line":9,"text":"\n\nASSUME {\n  G F b;\n}"}],"item":"G F b","section":"ASSUME"},{"insertions":[{"column":15,"line":9,"text":"\n\nREQUIRE {\n  a -> b;\n}"}],"item":"a -> b","section":"REQUIRE"}],"repairs_cut_short":false,"verdict":"unrealizable"}],"message":"unrealizable","severity":"info"}"#]].assert_eq(&records(&[], &device(UNFAIR))[2].to_string());
}

#[test]
fn a_pair_and_a_bound_have_their_edits_in_json() {
    let others = |main: &str| {
        let verdict = records(&[], &device(main)).pop().unwrap();
        verdict["members"][0]["other_repairs"].to_string()
    };
    expect![[r#"[{"edits":[{"column":15,"end_column":15,"end_line":9,"line":9,"text":"\n\nASSUME {\n  G F a;\n  G F b;\n}"}],"title":"Add `G F a` and `G F b` to ASSUME"}]"#]].assert_eq(&others("GUARANTEE { G F a; G F (b && x); }"));
    expect![[r#"[{"edits":[{"column":24,"end_column":25,"end_line":10,"line":10,"text":"2"}],"title":"Change `F[0:1]` to `F[0:2]` in line 10"}]"#]].assert_eq(&others("ASSERT { a && b -> F[0:1] x; x -> X !x && X X !x; }"));
}

#[test]
fn a_family_has_a_verdict_for_each_member() {
    let output = check(&["-p", "n=1..4"], &arbiter()).stdout;
    assert!(output.ends_with(": realizable for n = 1..2, unrealizable for 3..4\n"), "{output}");
    assert!(output.contains("For n = 3:\n") && output.contains("play FILE -p n=3`"), "{output}");
    assert_eq!(output.matches("warning[unrealizable]").count(), 1, "{output}");
    let verdict = records(&["-p", "n=2..3"], &arbiter()).pop().unwrap();
    assert_eq!(verdict["members"][1]["parameters"]["n"], 3);
    assert_eq!(verdict["members"][1]["verdict"], "unrealizable");
}

#[test]
fn silenced_warnings_take_their_play_along_and_leave_the_verdict() {
    let commented = device(&format!("// tlsf: allow(unrealizable)\n{UNFAIR}"));
    for run in [check(&[], &commented), check(&["--allow", "unrealizable"], &device(UNFAIR))] {
        assert_eq!(run.stdout, "<stdin>: unrealizable\n");
    }
}

#[test]
fn it_is_independent_of_the_search_for_contradictions() {
    let text = device("ASSERT { x && (a || b || x); !x; }");
    assert_eq!(codes(&[], &text), ["unrealizable", "unrealizable", "realizability"]);
    assert!(codes(&["--logic"], &text).contains(&"contradictory-guarantees".into()));
    assert!(!tlsf(&["check", "--logic", "-"], &text).stdout.contains("realizable"));
    assert_eq!(tlsf(&["check", "--budget", "1", "-"], &text).code, 2);
}

#[test]
fn a_file_with_errors_gets_no_verdict() {
    assert_eq!(codes(&[], &device("ASSERT { a && b && x && z; }")), ["unknown-name"]);
}

#[test]
fn a_game_that_is_too_large_gets_one_info() {
    let run = check(&["--max-memory", "1K"], &device(UNFAIR));
    assert_eq!(run.code, 0);
    expect![[r#"
        info[realizability-undecided]: it is not known whether a controller exists: the memory budget of 1 KiB ran out
         --> <stdin>:7:1
          |
        7 | MAIN {
          | ^^^^
          |
        help: `--max-memory` raises the limit

        <stdin>: undecided
    "#]].assert_eq(&run.stdout);
}

#[test]
fn synth_prints_the_core_unless_it_stops_at_the_verdict() {
    for (flags, members) in [(&[][..], 2), (&["--counter-strategy"], 2), (&["--realizability"], 0)]
    {
        let run = tlsf(&[&["synth", "-"], flags].concat(), device(UNFAIR));
        assert_eq!((run.code, run.stdout.lines().next()), (1, Some("UNREALIZABLE")));
        assert_eq!(run.stderr.matches("warning[unrealizable]").count(), members, "{}", run.stderr);
    }
}

#[test]
fn synth_prints_each_of_several_cores() {
    let two_conflicts = device("GUARANTEE {\n  G (x <-> X a);\n  G (x <-> X b);\n}");
    let run = tlsf(&["synth", "-"], two_conflicts);
    assert_eq!(run.stderr.matches("warning[unrealizable]").count(), 2, "{}", run.stderr);
}
