//! What must hold for any bytes that are read as an AIGER circuit.

use tlsf_solver::circuit::Aig;

/// They are refused with a reason, or give a circuit that can be simulated and written.
pub fn aiger(bytes: &[u8]) {
    let circuit = match Aig::read(bytes) {
        Ok(circuit) => circuit,
        Err(error) => return assert!(!error.message.is_empty()),
    };
    let inputs = Vec::from_iter((0..circuit.inputs.len()).map(|index| index % 2 == 0));
    let step = |circuit: &Aig| {
        let mut state = circuit.first_state();
        (circuit.step(&inputs, &mut state), state)
    };
    // A binary file has no line for an input, so the comment stands in for its size.
    let comment = [&b"c\n"[..], &vec![b'.'; inputs.len()], b"\n"].concat();
    for write in [Aig::write_ascii, Aig::write_binary] {
        let mut written = Vec::new();
        write(&circuit, &mut written).unwrap();
        let again = Aig::read(&[&written[..], &comment].concat()).unwrap();
        assert_eq!(again.inputs, circuit.inputs);
        assert_eq!(step(&again), step(&circuit));
    }
}
