//! The core on stderr, once the verdict "unrealizable" is out.

use tlsf_analysis::{Analysis, GameLimits};

use crate::cli::watchdog::Watchdog;
use crate::cli::{Failure, report};
use crate::memory::within_installed;

pub fn show_core(name: &str, analysis: &Analysis, watchdog: &Watchdog) {
    watchdog.enter("narrowing down a core", |limit| {
        report::note(&format!("no core is shown: {limit}"));
        Err(Failure::Specification)
    });
    // The search stops short of the watchdog, so that it can give what it has.
    let limits = GameLimits {
        time: GameLimits::default().time.min(watchdog.time_left() / 8 * 7),
        memory: within_installed(watchdog.allowance.memory) / 8 * 7,
    };
    let subject = analysis.realizability_subject();
    let mut core = subject.map(|subject| subject.core(limits, &|| false)).unwrap_or_default();
    watchdog.leave();
    // Each member is printed anyway.
    core.iter_mut().for_each(|warning| warning.related.clear());
    let core = analysis.without_silenced(core);
    if !core.is_empty() {
        report::show(name, analysis, &core);
        report::note("`tlsf check --realizability` shows how the environment wins, and repairs");
    }
}
