use super::*;

const PAIRS: u32 = 18;

/// Whether the first half of the variables equals the second: exponential in the given order.
fn halves_agree(bdds: &Bdds) -> Result<Bdd, Halt> {
    (0..PAIRS).try_fold(bdds.constant(true), |all, at| {
        bdds.and(&all, &bdds.iff(&bdds.literal(at, true)?, &bdds.literal(PAIRS + at, true)?)?)
    })
}

#[test]
fn sifting_finds_a_small_order_and_keeps_the_function() {
    let budget = Budget::unlimited();
    let bdds = Bdds::new(2 * PAIRS as usize, 1 << 22, &budget).unwrap();
    bdds.allow_reordering(0, vec![1; 2 * PAIRS as usize]);
    let agree = halves_agree(&bdds).unwrap();
    assert!(agree.size() < 1 << 15, "{} nodes", agree.size());
    assert!(agree.evaluate(|variable| variable % PAIRS < 7));
    assert!((0..2 * PAIRS).all(|high| !agree.evaluate(|variable| variable == high)));
}

#[test]
fn too_many_nodes_end_the_work() {
    let budget = Budget::unlimited();
    let bdds = Bdds::new(2 * PAIRS as usize, 1 << 17, &budget).unwrap();
    assert_eq!(halves_agree(&bdds).err(), Some(Halt::OutOfMemory));
}

#[test]
fn more_nodes_allow_more_variables() {
    const VARIABLES: u32 = 100_000;
    let budget = Budget::unlimited();
    assert_eq!(Bdds::new(VARIABLES as usize, 1 << 20, &budget).err(), Some(Halt::OutOfMemory));
    let bdds = Bdds::new(VARIABLES as usize, 1 << 22, &budget).unwrap();
    let all = bdds.set(0..VARIABLES).unwrap();
    assert_eq!(all.size(), VARIABLES as usize + 1);
    let last_is_low = bdds.literal(VARIABLES - 1, false).unwrap();
    assert!(bdds.and(&all, &last_is_low).unwrap().is_false());
}

#[test]
fn an_operation_that_is_stopped_leaves_no_wrong_result_behind() {
    let budget = Budget::unlimited();
    let bdds = Bdds::new(2 * PAIRS as usize, 1 << 22, &budget).unwrap();
    assert!(budget.grant(50_000, || halves_agree(&bdds)).unwrap().is_none());
    assert!(budget.spent() < 52_000);
    assert_eq!(halves_agree(&bdds).unwrap().size(), 3 * (1 << PAIRS) - 3);
}

#[test]
fn a_simplified_function_agrees_on_the_care_set() {
    let budget = Budget::unlimited();
    let bdds = Bdds::new(6, 1 << 16, &budget).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let mut function = || {
        let cube = |_| bdds.cube([(); 3].map(|()| (random.u32(..6), random.bool()))).unwrap();
        (0..5).map(cube).reduce(|a, b| bdds.or(&a, &b).unwrap()).unwrap()
    };
    let mut smaller = 0;
    for _ in 0..200 {
        let (whole, care) = (function(), function());
        let simple = bdds.simplify(&whole, &care).unwrap();
        assert!(bdds.and(&simple, &care) == bdds.and(&whole, &care));
        smaller += usize::from(simple.size() < whole.size());
    }
    assert!(smaller > 100);
}
