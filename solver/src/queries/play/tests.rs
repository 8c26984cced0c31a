use tlsf_ltl::random::{Dialect, Random};

use super::*;
use crate::budget::Budget;
use crate::fixture::random_specification;
use crate::synthesis::{Request, Solution, WinningCircuit, solve};

fn against_the_winner(specification: Specification) -> Play {
    let request = Request { circuits: &Player::BOTH, ..Request::VERDICT };
    match solve(&specification, request, &Budget::unlimited()) {
        Ok(Solution { winner, circuit: WinningCircuit::Checked(circuit) }) => {
            Play::new(specification, circuit, winner).unwrap()
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_winner_s_circuit_wins_every_loop_and_ending_and_undo_leaves_no_trace() {
    let (mut loops, mut endings) = (0, 0);
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let dialect = Dialect { finite: seed % 3 == 0, past: true };
        let mut play = against_the_winner(random_specification(&mut random, dialect));
        let (person, circuit) = (play.person(), play.person().opponent());
        while play.steps() < 8 && !play.has_ended() {
            let (step, opening) = (play.steps(), play.opening());
            let before = (play.remarks(), play.diagram());
            let chosen = Move { bits: vec![vec![random.pick(&[false, true])]] };
            assert_eq!(play.read_move(&chosen.text(play.signals(person))).as_ref(), Ok(&chosen));
            play.make(&Move { bits: vec![vec![!chosen.bits[0][0]]] }).unwrap();
            assert!(play.undo());
            assert_eq!((play.remarks(), play.diagram()), before, "seed {seed}");

            play.make(&chosen).unwrap();
            if let Some(opening) = opening {
                assert_eq!(play.move_in(step, circuit), opening, "seed {seed}");
            }
            if play.person_stops() && random.below(4) == 0 {
                play.stop().unwrap();
            }
            let (count, winner) = match play.outlook() {
                Outlook::Open => continue,
                Outlook::Loop { winner, .. } => (&mut loops, winner),
                Outlook::Ended { winner, .. } => (&mut endings, winner),
            };
            assert_eq!(*winner, circuit, "seed {seed}");
            *count += 1;
        }
    }
    assert!(loops > 500 && endings > 50, "{loops} loops and {endings} endings");
}
