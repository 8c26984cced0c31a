//! The plays of documents, which outlive closing, new settings and edits that keep the meaning.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use tlsf_ltl::specification::Specification;
use tlsf_solver::circuit::{Aig, Player};
use tlsf_solver::queries::play::{Play, Unplayable};
use tower_lsp::lsp_types::Url;

use super::session::locked;
use crate::search::Source;

/// Each holds a circuit and a specification, so that of the document played longest ago goes.
const MOST_DOCUMENTS: usize = 32;

/// The lock is fair, so moves are made in the order of their messages.
type Shared = Arc<tokio::sync::Mutex<DocumentPlays>>;

#[derive(Default)]
pub struct Plays(Mutex<VecDeque<(Url, Shared)>>);

impl Plays {
    pub fn of(&self, uri: &Url) -> Shared {
        let mut recent = locked(&self.0);
        let known = recent.iter().position(|it| it.0 == *uri).and_then(|at| recent.remove(at));
        let entry = known.unwrap_or_else(|| (uri.clone(), Shared::default()));
        let shared = entry.1.clone();
        recent.push_front(entry);
        recent.truncate(MOST_DOCUMENTS);
        shared
    }
}

#[derive(Default)]
pub struct DocumentPlays {
    pub current: Option<KeptPlay>,
    /// The last play with moves that an edit has ended.
    pub earlier: Option<KeptPlay>,
}

pub struct KeptPlay {
    pub play: Play,
    source: Source,
    specification: Specification,
    circuit: Aig,
}

impl KeptPlay {
    pub fn new(
        source: Source,
        specification: Specification,
        circuit: Aig,
        player: Player,
    ) -> Result<KeptPlay, Unplayable> {
        let play = Play::new(specification.clone(), circuit.clone(), player)?;
        Ok(KeptPlay { play, source, specification, circuit })
    }

    /// The same play with the lines of another text, if that means the same.
    fn moved_to(&self, source: &Source, specification: &Specification) -> Option<KeptPlay> {
        if !self.specification.says_the_same_as(specification) {
            return None;
        }
        let (circuit, player) = (self.circuit.clone(), self.play.person().opponent());
        let mut moved =
            KeptPlay::new(source.clone(), specification.clone(), circuit, player).ok()?;
        moved.play.replay(&self.play);
        Some(moved)
    }
}

impl DocumentPlays {
    pub fn is_at(&self, source: &Source) -> bool {
        let Some(KeptPlay { source: kept, .. }) = &self.current else { return false };
        kept.text == source.text
            && kept.imports == source.imports
            && kept.overrides == source.overrides
    }

    /// Goes on with a play of this meaning. False if there is none.
    pub fn follow(&mut self, source: &Source, specification: &Specification) -> bool {
        let moved = |kept: &Option<KeptPlay>| kept.as_ref()?.moved_to(source, specification);
        if let Some(same) = moved(&self.current) {
            self.current = Some(same);
        } else if let Some(resumed) = moved(&self.earlier) {
            self.earlier = None;
            self.begin(resumed);
        } else {
            return false;
        }
        true
    }

    pub fn begin(&mut self, play: KeptPlay) {
        let ended = self.current.replace(play).filter(|ended| ended.play.steps() > 0);
        self.earlier = ended.or(self.earlier.take());
    }
}
