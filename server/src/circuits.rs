//! What the command line and the server both do before and after they synthesize a circuit.

use std::time::Duration;

use tlsf_ltl::objection::{Ground, Objection};
use tlsf_ltl::specification::{Specification, Variant};
use tlsf_solver::aiger::Aig;
use tlsf_solver::synthesis::Player;
use tlsf_solver::verification::{ALIVE, Role, Verification, verify};
use tlsf_solver::{Budget, Halt};

/// A person is waiting, and each play is judged by the specification anyway.
pub const LONGEST_CHECK_FOR_PLAY: Duration = Duration::from_secs(3);

pub enum Unchecked {
    Halted(Halt),
    /// The solver has a bug, as this says.
    Faulty(String),
}

pub fn role_of(player: Player) -> Role {
    match player {
        Player::Controller => Role::Controller,
        Player::Environment => Role::CounterStrategy,
    }
}

pub fn refuse_reserved_name(specification: &Specification) -> Result<(), Objection> {
    let Specification { inputs, outputs, info, .. } = specification;
    match inputs.iter().chain(outputs).find(|signal| signal.name == ALIVE) {
        Some(signal) if info.semantics.variant == Variant::Finite => {
            let message =
                format!("`{ALIVE}` names the output by which a controller ends the trace");
            Err(Objection::new(Ground::NameCollision, message).at(signal.range))
        }
        _ => Ok(()),
    }
}

/// The check of `tlsf verify`.
pub fn check_circuit(
    specification: &Specification,
    circuit: &Aig,
    role: Role,
    budget: &Budget,
) -> Result<(), Unchecked> {
    let flaw = match verify(specification, circuit, role, budget) {
        Verification::Holds => return Ok(()),
        Verification::Undecided(halt) => return Err(Unchecked::Halted(halt)),
        Verification::Violated(_) => "it loses a play".to_owned(),
        Verification::ReadsPresentInput { output, input } => {
            format!("it moves first, but `{output}` reads `{input}` in the same step")
        }
        Verification::Misfit(reason) => reason,
        Verification::Unconvertible(objection) => objection.message,
    };
    Err(Unchecked::Faulty(format!("the solver's circuit failed its check ({flaw})")))
}
