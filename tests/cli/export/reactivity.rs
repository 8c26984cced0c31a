//! GR(k), and the games for Slugs.

use super::*;

fn strict(sections: &str) -> String {
    source("Mealy,Strict", "Mealy", sections)
}

/// The game after its declarations, on one line.
fn game(text: &str) -> String {
    let slugs = converted("-f slugs", text);
    slugs.split("\n\n").skip(2).collect::<Vec<_>>().join(" ").trim().replace('\n', " ")
}

#[test]
fn a_game_needs_no_liveness() {
    let sections = "REQUIRE { a -> X b; } ASSERT { x -> X (y -> a); }";
    let expected = "[ENV_TRANS] a -> b' [SYS_TRANS] x -> (y' -> a')";
    assert_eq!(game(&strict(sections)), expected);
    assert_eq!(game(&mealy(sections)), expected);
    assert_eq!(game(&strict("ASSUME { G F a; } ASSERT { x; }")), "[SYS_TRANS] x");
    assert_eq!(game(&strict("")), "");
}

#[test]
fn a_standard_file_may_assume_what_the_environment_can_always_keep() {
    assert_eq!(
        game(&mealy("REQUIRE { a <-> !b; } ASSERT { X x; }")),
        "[ENV_INIT] a <-> !b [ENV_TRANS] a' <-> !(b') [SYS_TRANS] x'"
    );
}

#[test]
fn a_standard_file_may_assume_fairness_that_the_environment_can_always_meet() {
    assert_eq!(
        game(&mealy("ASSUME { G F a; G F !a; G F (y -> b); } ASSERT { x; } GUARANTEE { G F y; }")),
        "[SYS_TRANS] x [ENV_LIVENESS] a !a y -> b [SYS_LIVENESS] y"
    );
    assert_eq!(
        game(&mealy("REQUIRE { a -> X !a; } ASSUME { G F a; } GUARANTEE { y; G F x; }")),
        "[SYS_INIT] y [ENV_TRANS] a -> !(a') [ENV_LIVENESS] a [SYS_LIVENESS] x"
    );
}

#[test]
fn liveness_may_speak_of_the_next_step() {
    assert_eq!(
        game(&strict("ASSUME { G F (a <-> X y); } GUARANTEE { G F (x && X !x); }")),
        "[ENV_LIVENESS] a <-> y' [SYS_LIVENESS] x && !(x')"
    );
    assert_eq!(
        game(&source("Moore", "Moore", "ASSUME { G F (a && X b); } GUARANTEE { G F (a -> x); }")),
        "[ENV_LIVENESS] a && b' [SYS_LIVENESS] a' -> x"
    );
}

#[test]
fn conjuncts_are_recognised_in_other_forms() {
    assert_eq!(
        game(&mealy("GUARANTEE { x; G (y && F x); !F (a && X x); }")),
        "[SYS_INIT] x [SYS_TRANS] y !a || !(x') [SYS_LIVENESS] x"
    );
    assert_eq!(
        game(&mealy("GUARANTEE { G F a && G F b -> G (F x && F y); }")),
        "[ENV_LIVENESS] a b [SYS_LIVENESS] x y"
    );
    assert_eq!(game(&mealy("GUARANTEE { F G x; }")), "[ENV_LIVENESS] !x [SYS_LIVENESS] FALSE");
    assert_eq!(
        game(&strict(
            "ASSUMPTIONS { !a; G (x -> X a); G F b; } INVARIANTS { y; } GUARANTEES { x; G F x; }"
        )),
        "[ENV_INIT] !a [SYS_INIT] x [ENV_TRANS] x -> a' [SYS_TRANS] y [ENV_LIVENESS] b [SYS_LIVENESS] x"
    );
}

#[test]
fn a_refusal_points_at_the_conjunct() {
    for (text, reason) in [
        (strict("GUARANTEE { G F x;\n&&[0 <= i < 2] G (i == 0 || r[i] U y); }"), "(with i = 1)"),
        (strict("GUARANTEE { G F x;\nG (a -> F x); }"), "is not an initial condition"),
        (strict("ASSUME { G F a; } ASSERT { x;\nX X y; }"), "only of one step and the next"),
        (strict("ASSERT { x; } REQUIRE {\nX y; }"), "the inputs of the next"),
        (strict("INITIALLY {\nx; }"), "only of the inputs"),
        (strict("ASSERT { x; } ASSUME {\nG a; }"), "as it would in REQUIRE"),
        (mealy("ASSUME { G F y; } ASSERT {\nx; }"), "ASSERT under strict semantics"),
        (mealy("ASSUME { G F (a <-> y); } ASSERT {\nx; }"), "unable to avoid"),
        (mealy("REQUIRE { a -> X a; } ASSUME { G F !a; } ASSERT {\nx; }"), "unable to avoid"),
        (mealy("REQUIRE { !a; } ASSUME { G F a; } GUARANTEE {\nx; }"), "in PRESET"),
        (mealy("GUARANTEE {\nG F (x && X X y); }"), "is not an initial condition"),
        (mealy("REQUIRE { x -> a; } ASSERT {\n!x; }"), "ASSERT under strict semantics"),
        (mealy("GUARANTEE { G F a -> G F x;\nG F b -> G F y; }"), "in GR(2)"),
        (source("Moore", "Moore", "INITIALLY {\na; }"), "Moore semantics"),
    ] {
        assert_refused("-f slugsin", &text, &["outside-fragment", reason, "<stdin>:4:1"]);
    }
}

#[test]
fn an_exponential_normal_form_is_given_up() {
    let text = with_signals(
        "Mealy",
        "Mealy",
        "INPUTS { r[60]; } OUTPUTS { g[60]; } ASSUME { &&[0 <= i < 60] (G F r[i] -> G F g[i]); }
         GUARANTEE { G F g[0]; }",
    );
    assert_refused("-f slugs", &text, &["limit-exceeded", "too large"]);
}
