//! The format sva. In `peers/`, slang reads it and Spot judges its meaning.

use expect_test::expect;

use super::*;

#[test]
fn negations_move_inwards_and_the_past_is_a_register() {
    let text = mealy(
        "ASSUME { !(a U x); !(a W x); !(a R x); }
        ASSERT { X a -> x; a <-> X x; a -> F[2:30] x; !G[0:9] a; x -> (a S Y x); }",
    );
    let module = converted("-f sva --module rules", &text);
    let body = module.split_once("module rules (").unwrap().1.split_once(");\n").unwrap().1;
    expect![[r#"
          logic first_step = 1'b1;
          always @(posedge clk) first_step <= rst ? 1'b1 : 1'b0;
          logic past1 = 1'b0;
          always @(posedge clk) past1 <= rst ? 1'b0 : x;
          logic past2 = 1'b0;
          always @(posedge clk) past2 <= rst ? 1'b0 : (past1 || (a && past2));

          // `!(a U x)`
          assume_3: assume first_step |-> (!x until_with !a));

          // `!(a W x)`
          assume_3_2: assume first_step |-> (!x s_until_with !a));

          // `!(a R x)`
          assume_3_3: assume first_step |-> (!a s_until !x));

          // `X a -> x`
          assert_4: assert (nexttime !a) or x);

          // `a <-> X x`
          assert_4_2: assert (a |=> x) and (!a |=> !x));

          // `a -> F[2:30] x`
          assert_4_3: assert a |-> (eventually [2:30] x));

          // `!G[0:9] a`
          assert_4_4: assert eventually [0:9] !a);

          // `x -> (a S Y x)`
          assert_4_5: assert !x || past1 || (a && past2));
        endmodule
    "#]]
    .assert_eq(&body.replace(" property (@(posedge clk) disable iff (rst)", ""));
}

#[test]
fn a_wide_counter_is_a_circuit_over_registers() {
    let text = mealy("OUTPUTS { n : 0..4294967295; } ASSERT { next(n) == n + bit(a); }");
    let module = converted("-f sva", &text);
    assert!(module.len() < 100_000 && module.contains("1'b1 |=> "), "{}", module.len());
}

#[test]
fn what_sva_cannot_say_is_refused_by_name() {
    assert_refused("-f sva", &mealy("ASSERT { x -> O X a; }"), &["`O` (once)"]);
    assert_refused("-f sva --semantics Finite,Mealy", &mealy("ASSERT { x; }"), &["`Finite`"]);
    for flags in ["-f ltl --module m", "-f sva --bus-delimiter x"] {
        assert_eq!(run_convert(flags, &mealy("")).code, 2);
    }
}

#[test]
fn what_is_owed_despite_an_assumption_gets_a_warning() {
    let warns =
        |flags, sections| run_convert(flags, &mealy(sections)).stderr.contains("may-be-misread");
    assert!(warns("-f sva --semantics Mealy,Strict", "REQUIRE { a; } ASSERT { x; }"));
    assert!(warns("-f sva", "REQUIRE { a; } PRESET { G x; }"));
    assert!(!warns("-f sva", "REQUIRE { a; } PRESET { x; } ASSERT { x; }"));
    assert!(!warns("-f sva --semantics Mealy,Strict", "ASSERT { x; }"));
}
