//! `tlsf info`

use expect_test::expect;
use serde_json::{Value, json};

use super::*;
use crate::support::example;

fn json_of(text: &str) -> Value {
    serde_json::from_str(&tlsf(&["info", "-", "--format", "json"], text).stdout).unwrap()
}

#[test]
fn people_get_a_table() {
    let run = tlsf(&["info", example("arbiter.tlsf").to_str().unwrap(), "-p", "n=2"], "");
    expect![[r#"
        Title:       Arbiter
        Description: Shares one resource among n clients
        Semantics:   Mealy
        Target:      Mealy
        Parameters:  n = 2
        Inputs:      request[2]
        Outputs:     grant[2]
        Size:        5 conjuncts, 16 distinct subformulas, 444 bytes as basic TLSF
        Fragment:    LTL
                     line 36: not in GR(k): this is not an initial condition, an invariant over one step and the next, or a Boolean combination of `G F` and `F G` conditions on such steps (with i = 0)
                     line 36: not in GR(k): this is not an initial condition, an invariant over one step and the next, or a Boolean combination of `G F` and `F G` conditions on such steps (with i = 1)
                     line 39: not in GR(k): this is not an initial condition, an invariant over one step and the next, or a Boolean combination of `G F` and `F G` conditions on such steps (with i = 0)
                     line 39: not in GR(k): this is not an initial condition, an invariant over one step and the next, or a Boolean combination of `G F` and `F G` conditions on such steps (with i = 1)
    "#]].assert_eq(&run.stdout);
}

#[test]
fn programs_get_json() {
    let text = mealy("GUARANTEE { G F x; }").replace("\"t\"", r#""\"t\"" TAGS: one, "t w o""#);
    let expected = json!({
        "title": "\"t\"",
        "description": "d",
        "semantics": "Mealy",
        "target": "Mealy",
        "tags": ["one", "t w o"],
        "parameters": {},
        "inputs": [{"name": "a", "width": null}, {"name": "b", "width": null}, {"name": "r", "width": 2}],
        "outputs": [{"name": "x", "width": null}, {"name": "y", "width": null}],
        "size": {"conjuncts": 1, "subformulas": 3, "bytes": tlsf(&["expand", "-"], &text).stdout.len()},
        "fragment": "GR(1)",
        "past_operators": false,
        "outside_gr": null,
        "all_outside_gr": [],
    });
    assert_eq!(json_of(&text), expected);
}

#[test]
fn the_fragment_is_the_smallest_that_fits() {
    for (text, fragment) in [
        (mealy("ASSERT { x; }"), "GR(0)"),
        (mealy("GUARANTEE { G F a <-> G F x; }"), "GR(2)"),
        (mealy("GUARANTEE { (G F a && G F b) <-> (G F b && G F x); G F a -> G F a; }"), "GR(2)"),
        (mealy("GUARANTEE { G F x; G F a -> G F x; }"), "GR(1)"),
        (mealy("GUARANTEE { a U x; }"), "LTL"),
        (source("Finite,Mealy", "Mealy", "ASSERT { x; }"), "LTLf"),
    ] {
        assert_eq!(json_of(&text)["fragment"], fragment);
    }
    let past = json_of(&mealy("ASSERT {\nY a; }"));
    assert_eq!((&past["past_operators"], &past["outside_gr"]["line"]), (&json!(true), &json!(4)));
    assert_eq!(tlsf(&["info", "-"], mealy("ASSERT { z; }")).code, 1);
}

#[test]
fn every_conjunct_outside_gr_is_listed_in_source_order() {
    let text = mealy(
        "GUARANTEE {\na U x;\nG F y;\nG (F (x U y) && F (y U x));\na U x; }
         INITIALLY { x; }
         ASSUME { G F a; a U b; } ASSERT { x; }",
    );
    let facts = json_of(&text);
    let reasons = facts["all_outside_gr"].as_array().unwrap();
    assert_eq!(reasons.iter().map(|it| &it["line"]).collect::<Vec<_>>(), [4, 6, 7, 8, 9]);
    assert_eq!(facts["outside_gr"], reasons[0]);
}
