//! Solves the game of a document within the budgets of the settings, while edits go on.

use std::sync::Arc;
use std::time::{Duration, Instant};

use tlsf_analysis::{Findings, Realizability, SearchUpdate};
use tlsf_ltl::specification::Specification;
use tlsf_solver::aiger::Aig;
use tlsf_solver::synthesis::{Method, Player, Question, Settings, synthesize};
use tlsf_solver::{Budget, Halt};
use tower_lsp::jsonrpc::{Error, Result};

use super::from_proto::Target;
use super::publishing::Revision;
use super::session::Session;
use super::snapshot::Snapshot;
use super::to_proto::{self, failed};
use crate::circuits::{Unchecked, check_circuit, refuse_reserved_name, role_of};
use crate::memory::GrowthWatch;

/// The verdict and its explanations. If they are known or being sought already, `listener` hears nothing.
pub async fn findings(
    session: &Session,
    target: Target,
    revision: &Arc<Revision>,
    mut listener: impl FnMut(SearchUpdate) + Send + 'static,
) -> Result<Arc<Findings>> {
    let (is_shared, asked_of) = (target.parameters.is_empty(), revision.clone());
    let searching = session.search(target, move |snapshot, cancelled| {
        let _span = tracing::info_span!("realizability", uri = %snapshot.uri).entered();
        if !asked_of.is_current() {
            return Err(Error::content_modified());
        }
        let Some(subject) = snapshot.analysis.realizability_subject() else {
            return Err(to_proto::refusal(&snapshot, &snapshot.analysis.errors()));
        };
        let settings = snapshot.settings.clone();
        drop(snapshot);

        let limits = settings.realizability.limits();
        let growth = watch_growth(limits.memory);
        let stops = || cancelled() || growth.is_exceeded();
        let mut findings = subject.search(limits, &stops, &mut |update| {
            if !stops() {
                listener(update);
            }
        });
        if cancelled() {
            return Err(Error::content_modified());
        }
        if findings.verdict == Realizability::Undecided && growth.is_exceeded() {
            findings = Findings::undecided(findings.main, &limits.reason(Halt::TooLarge));
        }
        Ok(Arc::new(findings))
    });
    if is_shared {
        revision.findings.get_or_try_init(|| searching).await.cloned()
    } else {
        searching.await
    }
}

/// With a margin, since a method that meets its own limit leaves the others running.
fn watch_growth(budget: u64) -> GrowthWatch {
    GrowthWatch::new(budget.saturating_add(budget / 8))
}

pub struct SolvedGame {
    pub specification: Specification,
    pub winner: Player,
    /// If the winner's was asked for.
    pub circuit: Option<Aig>,
    /// Why the check of the circuit was cut short.
    pub unchecked: Option<String>,
}

/// `circuits` are the players whose circuit is wanted if they win.
pub fn solve(
    snapshot: Snapshot,
    circuits: Vec<Player>,
    longest_check: Duration,
    cancelled: &dyn Fn() -> bool,
) -> Result<SolvedGame> {
    let refuse = |objection| to_proto::refusal(&snapshot, &[snapshot.analysis.locate(objection)]);
    let specification = snapshot
        .analysis
        .specification()
        .map_err(|errors| to_proto::refusal(&snapshot, &errors))?;
    refuse_reserved_name(&specification).map_err(refuse)?;
    let question = Question::new(specification.clone()).map_err(refuse)?;
    let limits = snapshot.settings.realizability.limits();
    drop(snapshot);

    let (started, growth) = (Instant::now(), watch_growth(limits.memory));
    let stops = || cancelled() || growth.is_exceeded();
    let reason = |halt| limits.reason(if growth.is_exceeded() { Halt::TooLarge } else { halt });
    // With one job, the same circuit is found every time.
    let settings =
        Settings { methods: Method::ALL.to_vec(), jobs: 1, memory: limits.memory, circuits };
    let answer = synthesize(&question, &settings, &Budget::new(limits.time, &stops));
    let solved = answer.map_err(|halt| {
        failed(format!(
            "The game is not solved: {}; see the `realizability` settings",
            reason(halt)
        ))
    });
    let checked = solved.and_then(|answer| {
        let (winner, circuit, mut unchecked) = (answer.winner, answer.circuit, None);
        if let Some(circuit) = &circuit {
            let time = longest_check.min(limits.time.saturating_sub(started.elapsed()));
            let budget = Budget::new(time, &stops);
            match check_circuit(&specification, circuit, role_of(winner), &budget) {
                Ok(()) => {}
                Err(Unchecked::Halted(halt)) => unchecked = Some(reason(halt)),
                Err(Unchecked::Faulty(cause)) => {
                    return Err(failed(format!("internal error in tlsf: {cause}")));
                }
            }
        }
        Ok(SolvedGame { specification, winner, circuit, unchecked })
    });
    if cancelled() { Err(Error::content_modified()) } else { checked }
}
