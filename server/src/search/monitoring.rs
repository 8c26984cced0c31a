//! From a file to the text of its monitor, for `tlsf monitor` and the editors.

use serde::{Deserialize, Serialize};
use tlsf_analysis::{Diagnostic, export};
use tlsf_ltl::export::items::NamedItem;
use tlsf_ltl::wording::listed;
use tlsf_solver::circuit::{CircuitStyle, export_circuit};
use tlsf_solver::queries::monitor::Monitor;
use tlsf_solver::{Budget, Halt};

use super::{Job, Refusal, Source, Supervisor, halt_or_refusal, reason};

#[derive(Serialize, Deserialize)]
pub struct Monitoring {
    pub source: Source,
    pub style: CircuitStyle,
}

#[derive(Serialize, Deserialize)]
pub enum MonitoringUpdate {
    /// The item that is taken next, or none after the last.
    Item(Option<String>),
    Halted(Halt),
    Written(WrittenMonitor),
}

#[derive(Serialize, Deserialize)]
pub struct WrittenMonitor {
    pub text: Vec<u8>,
    /// That the file may not say what its author meant.
    pub warnings: Vec<Diagnostic>,
    unwatched: Vec<String>,
}

impl WrittenMonitor {
    pub fn unwatched(&self) -> Option<String> {
        let (names, them) = match &self.unwatched[..] {
            [] => return None,
            [name] => (format!("{name} is"), "it"),
            names => (format!("{} are", listed(names)), "them"),
        };
        Some(format!("{names} unwatched, since no finite run breaks {them}"))
    }
}

impl Supervisor<'_> {
    /// The inner error says why there is no monitor.
    pub fn monitor(self, job: &Monitoring) -> Result<Result<WrittenMonitor, String>, Refusal> {
        let (mut item, mut halted, mut written) = (None, None, None);
        let stopped = self.run(job, |update| match update {
            MonitoringUpdate::Item(name) => item = name,
            MonitoringUpdate::Halted(halt) => halted = Some(halt),
            MonitoringUpdate::Written(monitor) => written = Some(monitor),
        })?;
        let cause = reason(self.allowance, halted.or(stopped).unwrap_or(Halt::Crashed));
        Ok(written.ok_or(match item {
            Some(item) => format!("while the monitor for {item} was built, {cause}"),
            None => cause,
        }))
    }
}

impl Job for Monitoring {
    type Update = MonitoringUpdate;

    fn run(self, budget: &Budget) -> Result<(), Refusal> {
        let analysis = self.source.analyse()?;
        let specification = analysis.specification()?;
        let items = export::named_items(&analysis, &specification);
        let observer =
            |item: &NamedItem| Self::report(MonitoringUpdate::Item(Some(item.name.clone())));
        let monitor = match Monitor::new(&specification, &items, budget, observer) {
            Ok(monitor) => monitor,
            Err(unsolved) => {
                Self::report(MonitoringUpdate::Halted(halt_or_refusal(unsolved, &analysis)?));
                return Ok(());
            }
        };
        Self::report(MonitoringUpdate::Item(None));
        let text =
            export_circuit(&monitor.circuit, &specification, monitor.role(), &self.style, budget);
        Self::report(MonitoringUpdate::Written(WrittenMonitor {
            text: text.map_err(Refusal::Usage)?,
            warnings: analysis.doubts(),
            unwatched: monitor.unwatched.into_iter().map(|item| item.name).collect(),
        }));
        Ok(())
    }
}
