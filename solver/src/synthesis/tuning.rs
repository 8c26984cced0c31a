//! The choices that change the time which a game takes, but never its winner. Tests set them so that
//! small games are treated like large ones.

use super::game::Heuristic;

#[derive(Clone, Copy)]
pub struct Tuning {
    pub order: Heuristic,
    /// For a sequence of more goals, an automaton takes more logic than a latch for each goal.
    pub short_sequence: usize,
    /// If no event of a flag has more leaves, layers cost more than they save.
    pub cheap_event: u32,
    /// The size up to which conjunctions are multiplied out.
    pub cluster_nodes: usize,
    /// A layer that has taken this effort is searched for determined signals, which takes about as
    /// much.
    pub effort_before_deferral: u64,
}

impl Tuning {
    pub const USUAL: Tuning = Tuning {
        order: Heuristic::HubsFirst,
        short_sequence: 3,
        cheap_event: 24,
        cluster_nodes: 5000,
        effort_before_deferral: 1 << 17,
    };
}
