//! The choices that change the time which a game takes, but never its winner. Tests set them so that
//! small games are treated like large ones.

use super::game::Heuristic;

#[derive(Clone, Copy)]
pub struct Tuning {
    pub order: Heuristic,
    /// An automaton for a sequence of goals that takes more has too many states to be better than a
    /// latch for each goal.
    pub sequence_automaton_effort: u64,
    /// The size up to which conjunctions are multiplied out.
    pub cluster_nodes: usize,
    /// A layer that has taken this effort is searched for determined signals, which takes about as
    /// much.
    pub effort_before_deferral: u64,
}

impl Tuning {
    pub const USUAL: Tuning = Tuning {
        order: Heuristic::HubsFirst,
        sequence_automaton_effort: 1 << 18,
        cluster_nodes: 5000,
        effort_before_deferral: 1 << 17,
    };
}
