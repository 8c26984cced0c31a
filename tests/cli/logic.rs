//! `tlsf check --logic` and `tlsf trace`.

use expect_test::{Expect, expect};
use serde_json::{Value, json};

use crate::support::{Folder, Run, specification, tlsf};

/// The sections start on line 10.
pub fn file(sections: &str) -> String {
    specification(&format!(
        "GLOBAL {{ PARAMETERS {{ n = 3; }} DEFINITIONS {{ enum Pos = LEFT: 10 MID: 01 OFF: 11; }} }}\n\
         MAIN {{\nINPUTS {{ a; r[n]; }} OUTPUTS {{ x; g[n]; }}\n{sections}\n}}"
    ))
}

pub fn finite(sections: &str) -> String {
    file(sections).replace("SEMANTICS: Mealy", "SEMANTICS: Finite,Mealy")
}

/// Its only trace has 2^40 steps.
pub fn too_hard() -> String {
    file(
        "OUTPUTS { c[40]; } PRESET { &&[0 <= i < 40] !c[i]; }\n\
         ASSERT { &&[0 <= i < 40] ((X c[i]) <-> (!c[i] <-> &&[0 <= j < i] c[j])); }",
    )
}

pub fn is_logic(code: &Value) -> bool {
    ["contradictory-", "trivial-guarantee", "logic-"]
        .iter()
        .any(|start| code.as_str().unwrap().starts_with(start))
}

fn findings(text: &str, flags: &[&str]) -> String {
    let run = tlsf(&[&["check", "--format", "json", "-"], flags].concat(), text);
    assert_eq!(run.code, 0, "{run:?}");
    let found = run.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let line = |found: Value| {
        let text = |field: &str| found[field].as_str().unwrap();
        format!("{}:{} {}: {}\n", found["line"], found["column"], text("code"), text("message"))
    };
    found.filter(|found| is_logic(&found["code"])).map(line).collect()
}

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&findings(text, &["--logic"]));
}

pub fn trace(text: &str, flags: &[&str]) -> Run {
    tlsf(&[&["trace", "-"], flags].concat(), text)
}

fn trace_json(text: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&trace(text, &[flags, &["--format", "json"]].concat()).stdout).unwrap()
}

pub const STARVED: &str = "ASSUME { &&[0 <= i < n] G F r[i]; }\nASSERT { a -> x; !g[n - 1]; }\n\
                       GUARANTEE { &&[0 <= i < n] G (r[i] -> F g[i]); }";

#[test]
fn a_conflict_is_marked_at_its_items_with_their_bindings() {
    check(
        &file(STARVED),
        expect![[r#"
            10:10 contradictory-guarantees: the guarantees cannot be met: no trace satisfies `G F r[i]` (i = 2) together with `!g[n - 1]` in every step and `G (r[i] -> F g[i])` (i = 2)
            11:18 contradictory-guarantees: the guarantees cannot be met: no trace satisfies `!g[n - 1]` in every step together with `G F r[i]` (i = 2) and `G (r[i] -> F g[i])` (i = 2)
            12:13 contradictory-guarantees: the guarantees cannot be met: no trace satisfies `G (r[i] -> F g[i])` (i = 2) together with `G F r[i]` (i = 2) and `!g[n - 1]` in every step
        "#]],
    );
    assert!(findings(&file(STARVED), &["--logic", "-p", "n=7"]).contains("`G F r[i]` (i = 6)"));
    assert_eq!(findings(&file(STARVED), &[]), "");
}

#[test]
fn contradictory_assumptions_hide_contradictory_guarantees() {
    check(
        &file("INITIALLY { a; r[0]; }\nREQUIRE { !a; }\nGUARANTEE { x; !x; }"),
        expect![[r#"
        10:13 contradictory-assumptions: the assumptions are contradictory: no trace satisfies `a` together with `!a` in every step
        11:11 contradictory-assumptions: the assumptions are contradictory: no trace satisfies `!a` in every step together with `a`
    "#]],
    );
}

#[test]
fn finite_traces_past_operators_and_enums_count() {
    check(
        &finite("GUARANTEE { G X[!] x; }"),
        expect![[r#"
        10:13 contradictory-guarantees: the guarantees cannot be met: no trace satisfies `G X[!] x`
    "#]],
    );
    assert_eq!(findings(&finite("GUARANTEE { X false; }"), &["--logic"]), "");
    check(
        &file("ASSERT { x -> O a; }\nGUARANTEE { F x; G !a; }"),
        expect![[r#"
        10:10 contradictory-guarantees: the guarantees cannot be met: no trace satisfies `x -> O a` in every step together with `F x` and `G !a`
        11:13 contradictory-guarantees: the guarantees cannot be met: no trace satisfies `F x` together with `x -> O a` in every step and `G !a`
        11:18 contradictory-guarantees: the guarantees cannot be met: no trace satisfies `G !a` together with `x -> O a` in every step and `F x`
    "#]],
    );
    check(
        &file("OUTPUTS { Pos p; }\nGUARANTEE { F (!p[0] && !p[1]); }"),
        expect![[r#"
            10:11 contradictory-guarantees: the guarantees cannot be met: no trace satisfies `p == LEFT || p == MID || p == OFF` in every step together with `F (!p[0] && !p[1])`
            11:13 contradictory-guarantees: the guarantees cannot be met: no trace satisfies `F (!p[0] && !p[1])` together with `p == LEFT || p == MID || p == OFF` in every step
        "#]],
    );
}

#[test]
fn an_item_is_trivial_only_if_all_of_it_always_holds() {
    let sections = "ASSERT { &&[0 <= i < n, 0 <= j < n] (g[i] -> g[j]); !Y a; }\n\
                    GUARANTEE { G (x -> F x); !Y a; &&[0 <= i < n - 3] g[i]; }\n\
                    ASSUME { a || !a; }";
    check(
        &file(sections),
        expect![[r#"
        11:13 trivial-guarantee: this holds on every trace, so it guarantees nothing
        11:27 trivial-guarantee: this holds on every trace, so it guarantees nothing
        11:33 trivial-guarantee: this expands to `true`, so it guarantees nothing
    "#]],
    );
}

#[test]
fn running_out_of_budget_is_no_verdict() {
    let flags = ["--logic", "--budget", "0.2", "--deny-warnings", "--allow", "unused-name"];
    expect![[r#"
        8:1 logic-undecided: it is not known whether the specification is contradictory: the time budget ran out
    "#]].assert_eq(&findings(&too_hard(), &flags));
    assert_eq!(trace_json(&too_hard(), &["--budget", "0.2"])["result"], "undecided");
}

#[test]
fn a_small_conflict_shows_beside_a_part_that_is_too_hard() {
    let text = too_hard().replace("ASSERT {", "GUARANTEE { G F x; F G !x; } ASSERT {");
    let found = findings(&text, &["--logic", "--budget", "300"]);
    assert_eq!(found.matches("contradictory-guarantees").count(), 2, "{found}");
}

#[test]
fn usage_errors_name_their_cause() {
    for (arguments, cause) in [
        (&["check", "--budget", "1", "-"][..], "--logic"),
        (&["check", "--logic", "--budget", "0", "-"], "seconds above 0"),
        (&["trace", "--budget", "NaN", "-"], "seconds above 0"),
        (&["trace", "--such-that", "F grant", "-"], "unknown name `grant`"),
        (&["trace", "--such-that", "F g[n]", "-"], "index-out-of-bounds"),
        (&["trace", "--such-that", "a &&", "-"], "--such-that:1:"),
        (&["trace", "--such-that", "n + 1", "-"], "type-mismatch"),
    ] {
        let run = tlsf(arguments, file("GUARANTEE { x; }"));
        assert!(run.code == 2 && run.stdout.is_empty() && run.stderr.contains(cause), "{run:?}");
    }
    let run = trace(&file("GUARANTEE { y; }"), &[]);
    assert!(run.code == 1 && run.stdout.is_empty() && run.stderr.contains("`y`"), "{run:?}");
}

/// It has one shortest trace without needless high signals.
pub fn lamp() -> String {
    specification(
        "GLOBAL { DEFINITIONS { enum Pos = LEFT: 10 MID: 01 OFF: 11; } }\n\
         MAIN { INPUTS { a; } OUTPUTS { Pos p; g[2]; }\n\
         PRESET { p == OFF && a && X (p == LEFT); }\n\
         ASSERT { p == LEFT -> X (p == MID); p == MID -> g[1] && X (p == LEFT); } }",
    )
}

#[test]
fn a_trace_is_shown_in_each_format() {
    expect![[r#"
        step        0    1    2
                        [loop=====]
        INPUTS
          a        ‾‾‾‾‾\_________
        OUTPUTS
          p        |OFF |LEFT|MID
            p[0]   ‾‾‾‾‾‾‾‾‾‾\____
            p[1]   ‾‾‾‾‾\____/‾‾‾‾
          g        |0        |2
            g[0]   _______________
            g[1]   __________/‾‾‾‾

        Steps 1 to 2 repeat for ever.
    "#]]
    .assert_eq(&trace(&lamp(), &[]).stdout);
    expect![[r#"
        {"inputs":[{"name":"a","values":[true,false,false]}],"loop_start":1,"outputs":[{"name":"p","names":["OFF","LEFT","MID"],"values":[[true,true],[true,false],[false,true]]},{"name":"g","numbers":[0,0,2],"values":[[false,false],[false,false],[false,true]]}],"result":"found","steps":3}
    "#]].assert_eq(&trace(&lamp(), &["--format", "json"]).stdout);
    expect![[r#"
        $comment Steps 1 to 2 repeat for ever. $end
        $timescale 1 s $end
        $scope module INPUTS $end
        $var wire 1 A a $end
        $upscope $end
        $scope module OUTPUTS $end
        $var wire 2 B p [0:1] $end
        $var wire 2 C g [0:1] $end
        $upscope $end
        $scope module ENUMS $end
        $var string 1 D p $end
        $upscope $end
        $scope module TRACE $end
        $var wire 1 E loop $end
        $upscope $end
        $enddefinitions $end
        #0
        1A
        b11 B
        b00 C
        sOFF D
        0E
        #1
        0A
        b10 B
        sLEFT D
        1E
        #2
        b01 B
        b01 C
        sMID D
        #3
    "#]]
    .assert_eq(&trace(&lamp(), &["--format", "vcd"]).stdout);
    let titled = lamp().replace("\"t\"", "\"<script>&\u{1}\"");
    let svg = trace(&titled, &["--format", "svg"]).stdout;
    assert!(svg.contains("<title>A trace of &#60;script&#62;&#38; </title>"), "{svg}");
    for part in [">LEFT<", ">g[1]<", ">loop<", "var(--tlsf-input,", "var(--tlsf-output,"] {
        assert!(svg.contains(part), "no {part} in {svg}");
    }
}

#[test]
fn a_long_or_finite_trace_is_folded_and_ends() {
    let text = specification("MAIN { OUTPUTS { x; } GUARANTEE { X[!20] x; } }");
    let text = text.replace("SEMANTICS: Mealy", "SEMANTICS: Finite,Mealy");
    expect![[r#"
        step        0    1    2    3    4    5    6    7    8    9    10   11   12   13   14   15   16
        OUTPUTS
          x        _____________________________________________________________________________________

        step        17   18   19   20
        OUTPUTS
          x        _______________/‾‾‾‾

        The trace ends after step 20.
    "#]].assert_eq(&trace(&text, &[]).stdout);
}

#[test]
fn a_condition_is_met_or_the_lines_that_forbid_it_are_named() {
    let text = file("ASSERT { a -> x;\n&&[0 < i < n] !(g[0] && g[i]); }");
    let found = trace_json(&text, &["--such-that", "X (a && g[n - 1])", "-p", "n=2"]);
    assert_eq!(found["outputs"][0]["values"][1 % found["steps"].as_u64().unwrap() as usize], true);
    let forbidden = ["--such-that", "F (g[0] && g[2])"];
    let run = trace(&text, &forbidden);
    assert_eq!(run.code, 1);
    expect![[r#"
        No trace exists: the condition is forbidden by

          line 11, ASSERT: `!(g[0] && g[i])` (i = 2)
    "#]]
    .assert_eq(&run.stdout);
    let member = json!({"line": 11, "column": 1, "section": "ASSERT", "bindings": "i = 2"});
    assert_eq!(
        trace_json(&text, &forbidden),
        json!({"result": "none", "conflict": [member], "needs_condition": true, "minimal": true})
    );
    expect![[r#"
        No trace exists: the condition holds on none.
    "#]]
    .assert_eq(&trace(&text, &["--such-that", "G a && F !a"]).stdout);
    expect![[r#"
        No trace exists: the specification contradicts itself in

          line 10, ASSUME: `G F r[i]` (i = 2)
          line 11, ASSERT: `!g[n - 1]`
          line 12, GUARANTEE: `G (r[i] -> F g[i])` (i = 2)
    "#]]
    .assert_eq(&trace(&file(STARVED), &["--such-that", "G !x"]).stdout);
}

#[test]
fn without_a_trace_no_picture_is_written() {
    let folder = Folder::with(&[("lamp.tlsf", &lamp()), ("run.svg", "old")]);
    let arguments = ["trace", "lamp.tlsf", "--format", "svg", "-o", "run.svg"];
    let run = folder.tlsf(&[&arguments[..], &["--such-that", "!a"]].concat());
    assert!(run.code == 1 && run.stderr.contains("line 9, PRESET: `a`"), "{run:?}");
    assert_eq!(folder.read("run.svg"), "old");
    assert_eq!(folder.tlsf(&arguments).code, 0);
    assert!(folder.read("run.svg").starts_with("<svg "));
}

#[test]
fn without_a_condition_each_input_changes_if_it_can() {
    let text = file("ASSUME { G !r[1]; } GUARANTEE { G (a -> X x); }");
    let found: Value =
        serde_json::from_str(&tlsf(&["trace", "-", "--format", "json"], text).stdout).unwrap();
    let changes = |input: usize, pointer: &str| {
        let steps = found["inputs"][input]["values"].as_array().unwrap();
        steps.iter().any(|step| step.pointer(pointer) != steps[0].pointer(pointer))
    };
    assert_eq!(
        [changes(0, ""), changes(1, "/0"), changes(1, "/1"), changes(1, "/2")],
        [true, true, false, true]
    );
}
