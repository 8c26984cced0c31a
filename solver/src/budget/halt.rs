//! Why a search ended without its answer.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Halt {
    Cancelled,
    OutOfTime,
    OutOfMemory,
    /// A strategy needs more than so many bits for its counters, whatever the budget.
    CounterBits(u32),
    DiagramSize,
    /// The methods that ran are incomplete, and have nothing more to try.
    GaveUp,
    /// The system gave less than the budget allows.
    MemoryRefused,
    ThreadRefused,
    Killed,
    /// The process of the search ended for no known cause, which is a bug.
    Crashed,
    /// A witness failed its check, which is a bug.
    Unconfirmed,
    /// The effort of a [`Budget::grant`](super::Budget::grant) is used up. It never leaves the crate.
    Paused,
}

impl Halt {
    /// Whether only the attempt at hand has failed, so that another may still succeed.
    pub(crate) fn is_local(self) -> bool {
        use Halt::*;
        matches!(self, OutOfMemory | CounterBits(_) | DiagramSize | GaveUp | ThreadRefused)
    }
}

impl std::fmt::Display for Halt {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Halt::Cancelled => "the search was cancelled",
            Halt::OutOfTime | Halt::Paused => "the time budget ran out",
            Halt::OutOfMemory => "the memory budget ran out",
            Halt::CounterBits(bits) => {
                return write!(f, "the strategy needs more than {bits} bits for its counters");
            }
            Halt::DiagramSize => "the trace is too large to show",
            Halt::GaveUp => "no method applies to a problem of this shape and size",
            Halt::MemoryRefused => "the system refused the search more memory",
            Halt::ThreadRefused => "the system refused the search a thread or process",
            Halt::Killed => "the search was killed, perhaps because the machine is short of memory",
            Halt::Crashed => "the search crashed, which is a bug in tlsf",
            Halt::Unconfirmed => "a result failed its own check, which is a bug in tlsf",
        })
    }
}
