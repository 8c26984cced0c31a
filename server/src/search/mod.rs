//! The one runner of searches, for the command line and the server alike.
//!
//! A search polls its own budget, but an expansion, an outside solver or one large allocation does
//! not, and a refused allocation aborts. So each search runs in a `worker` process, which the
//! `supervisor` stops when a limit is passed.

pub mod jobs;
pub mod monitoring;
mod outside;
mod spot;
mod supervisor;
pub mod synthesis;
mod system;
pub mod verification;
pub mod worker;
pub mod yosys;

use std::sync::Arc;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tlsf_analysis::{Analysis, Diagnostic, Host, Imports, Limits, Overrides};
use tlsf_solver::synthesis::Unsolved;
use tlsf_solver::{Budget, Halt};

use crate::overrides;
pub use supervisor::{Observer, Supervisor};
pub use system::reason;

/// The usual time for contradictions, a run or a comparison, and for a verdict with its explanations.
pub const LOGIC_TIME: Duration = Duration::from_secs(5);
pub const EXPLANATION_TIME: Duration = Duration::from_secs(10);

/// Work for another process, which reports what it finds as soon as it has it.
trait Job: Serialize + DeserializeOwned {
    type Update: Serialize + DeserializeOwned;

    fn run(self, budget: &Budget) -> Result<(), Refusal>;

    fn report(update: Self::Update) {
        worker::send(&Message::Update(update));
    }
}

/// A line of the worker's output.
#[derive(Serialize, Deserialize)]
enum Message<Update = ()> {
    Activity(String),
    /// The id of a program that the worker has started, whose memory counts too.
    Outside(u32),
    Update(Update),
    End(Result<(), Refusal>),
}

/// Why a search has no result.
#[derive(Debug, Serialize, Deserialize)]
pub enum Refusal {
    /// In the file.
    Errors(Vec<Diagnostic>),
    /// In the condition on a trace.
    ConditionErrors(Vec<Diagnostic>),
    UnknownParameter(String),
    /// What was asked cannot be done, as with an outside program that is missing.
    Usage(String),
    /// A solver broke down, or its answer is wrong.
    Fault(String),
}

impl From<Vec<Diagnostic>> for Refusal {
    fn from(errors: Vec<Diagnostic>) -> Refusal {
        Refusal::Errors(errors)
    }
}

/// The halt, if that is all that there is to say.
fn halt_or_refusal(unsolved: Unsolved, analysis: &Analysis) -> Result<Halt, Refusal> {
    match unsolved {
        Unsolved::Halted(halt) => Ok(halt),
        Unsolved::Refused(objection) => Err(vec![analysis.locate(objection)].into()),
        Unsolved::Unavailable(message) => Err(Refusal::Usage(message)),
        Unsolved::Fault(message) => Err(Refusal::Fault(message)),
    }
}

/// All that a worker needs to expand a file. It holds no snapshot, so no edit waits for a search.
#[derive(Clone, Serialize, Deserialize)]
pub struct Source {
    pub text: Arc<String>,
    pub imports: Imports,
    pub limits: Limits,
    /// Those of the document. They outlive an edit that removes their parameter.
    pub overrides: Overrides,
    /// Those of the command, which come on top. The file must have their parameters.
    pub asked: Overrides,
}

impl Source {
    pub fn of(analysis: &Analysis) -> Source {
        Source {
            text: analysis.text().clone(),
            imports: analysis.imports().clone(),
            limits: analysis.limits(),
            overrides: analysis.overrides().clone(),
            asked: Overrides::new(),
        }
    }

    pub fn analyse(self) -> Result<Analysis, Refusal> {
        let mut host = Host::new(Arc::unwrap_or_clone(self.text), self.limits);
        host.set_imports(self.imports);
        let mut overrides = overrides::known(&host, self.overrides);
        overrides.extend(self.asked);
        host.set_parameters(overrides).map_err(|it| Refusal::UnknownParameter(it.to_string()))?;
        Ok(host.into_analysis())
    }
}
