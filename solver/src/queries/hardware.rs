//! Model checking of a design as hardware tools give it: with a clock, a reset and undefined values.

use serde::{Deserialize, Serialize};
use tlsf_ltl::export::verilog::{CLOCK, RESET, own_port};
use tlsf_ltl::formula::basic_name;
use tlsf_ltl::specification::{Signal, Specification};

use crate::budget::Budget;
use crate::circuit::{Aig, ComponentLogic, Pin, Player};
use crate::verification::wiring::Wiring;
use crate::verification::{Verification, verify};

pub struct Hardware {
    pub circuit: Aig,
    /// So many of its last inputs stand for undefined values.
    pub undefined: usize,
    /// The input that clocks its latches, if that is known.
    pub clocked_by: Option<String>,
}

/// The inputs that the user has named. The others have the names that our own Verilog gives them,
/// and may be missing.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Clocking {
    pub clock: Option<String>,
    /// With the value that resets.
    pub reset: Option<(String, bool)>,
}

impl Hardware {
    pub fn verify(
        &self,
        mut specification: Specification,
        clocking: &Clocking,
        player: Player,
        budget: &Budget,
    ) -> Verification {
        let pins = match self.pins(&specification, clocking) {
            Ok(pins) => pins,
            Err(misfit) => return Verification::Misfit(misfit),
        };
        let signals = pins.iter().filter(|&&pin| pin == Pin::Signal).count();
        if signals == pins.len() {
            return verify_with_components(&specification, &self.circuit, player, budget);
        }
        let Some(mut circuit) = self.circuit.after_reset(&pins) else {
            return Verification::Misfit("its logic reads the clock as data".to_owned());
        };
        if let undefined @ [_, ..] = &mut circuit.inputs[signals..] {
            add_undefined(&mut specification, undefined, player);
        }
        verify_with_components(&specification, &circuit, player, budget)
    }

    fn pins(&self, specification: &Specification, clocking: &Clocking) -> Result<Vec<Pin>, String> {
        let inputs = &self.circuit.inputs;
        let signals = || specification.inputs.iter().chain(&specification.outputs);
        // A symbol also fits a signal in another case, unless that has a symbol of its own.
        let is_signal = |symbol: &str| {
            let mut names = signals().filter(|it| it.width.is_none()).map(|it| it.name.as_str());
            names.any(|name| {
                name == symbol
                    || (name.eq_ignore_ascii_case(symbol) && !inputs.iter().any(|it| it == name))
            })
        };
        let find = |role: &str, named: Option<&String>, default: &str| {
            let name = named.cloned().unwrap_or_else(|| own_port(default, signals()));
            match (inputs.iter().position(|input| *input == name), named) {
                (Some(at), _) if !is_signal(&name) => Ok(Some(at)),
                (_, None) => Ok(None),
                (Some(_), _) => {
                    Err(format!("the {role} `{name}` is a signal of the specification"))
                }
                (None, _) => Err(format!("it has no input `{name}` for the {role}")),
            }
        };
        let clock = find("clock", clocking.clock.as_ref(), CLOCK)?;
        let reset = find("reset", clocking.reset.as_ref().map(|it| &it.0), RESET)?;
        if let Some(actual) = &self.clocked_by
            && clock.is_none_or(|at| inputs[at] != *actual)
        {
            return Err(match is_signal(actual) {
                true => format!("its clock `{actual}` is a signal of the specification"),
                false => {
                    format!("its registers are clocked by `{actual}`, which `--clock` must name")
                }
            });
        }
        if clock.is_some() && clock == reset {
            return Err("one input cannot be both its clock and its reset".to_owned());
        }
        let pin = |at| match Some(at) {
            _ if at >= inputs.len() - self.undefined => Pin::Undefined,
            at if at == clock => Pin::Clock,
            at if at == reset => Pin::Reset(clocking.reset.as_ref().is_none_or(|it| it.1)),
            _ => Pin::Signal,
        };
        Ok((0..inputs.len()).map(pin).collect())
    }
}

/// A controller need not write the internal outputs, and a counter-strategy need not read any output.
fn verify_with_components(
    specification: &Specification,
    circuit: &Aig,
    player: Player,
    budget: &Budget,
) -> Verification {
    let logic = ComponentLogic::of(specification);
    if player == Player::Environment || logic.writes.is_empty() || logic.is_shown_by(circuit) {
        return verify(specification, circuit, player, budget);
    }
    let arena = &mut specification.arena.clone();
    let wiring = match Wiring::of_declared_signals(specification, arena, circuit, player) {
        Ok(wiring) => wiring,
        Err(misfit) => return Verification::Misfit(misfit),
    };
    // A controller mostly has the latches of the components in it already.
    let mut whole = logic.added_to(circuit, &wiring.inputs, &wiring.outputs);
    match whole.share_latches(budget) {
        Ok(()) => verify(specification, &whole, player, budget),
        Err(halt) => Verification::Undecided(halt),
    }
}

/// The opponent chooses undefined values, as a bus of which the formula says nothing.
fn add_undefined(specification: &mut Specification, symbols: &mut [String], player: Player) {
    let Specification { inputs, outputs, .. } = specification;
    let mut name = "undefined".to_owned();
    while inputs.iter().chain(&*outputs).any(|signal| signal.name.starts_with(&name)) {
        name.push('\'');
    }
    symbols.iter_mut().zip(0..).for_each(|(it, bit)| *it = basic_name(&name, Some(bit)).into());
    let bus =
        Signal { width: Some(symbols.len() as u32), ..Signal::single(name, Default::default()) };
    if player == Player::Controller { inputs.push(bus) } else { outputs.push(bus) }
}
