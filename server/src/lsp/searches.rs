//! Searches on a document, with the budgets of the settings and their failures in LSP's terms.

use std::sync::Arc;

use tlsf_analysis::{Findings, Realizability, TestReport};
use tlsf_solver::Allowance;
use tlsf_syntax::TextRange;
use tokio::sync::OnceCell;
use tower_lsp::jsonrpc::{Error, Result as LspResult};
use tower_lsp::lsp_types::Url;

use super::from_proto::Target;
use super::progress::Progress;
use super::publishing::Revision;
use super::queue::Ticket;
use super::scratch;
use super::session::{Session, locked};
use super::settings::Settings;
use super::to_proto::{self, failed};
use crate::lines::Lines;
use crate::search::jobs::{Explanation, Tests};
use crate::search::synthesis::{Synthesis, Synthesized};
use crate::search::{Refusal, Source, Supervisor};

/// A document as a search takes it. Unlike a snapshot, it can be held while edits go on.
#[derive(Clone)]
pub struct Subject {
    pub session: Arc<Session>,
    pub uri: Url,
    pub source: Source,
    pub main: TextRange,
    pub lines: Arc<Lines>,
    pub revision: Arc<Revision>,
    pub settings: Arc<Settings>,
}

impl Subject {
    pub fn new(session: &Arc<Session>, Target { uri, parameters }: Target) -> LspResult<Subject> {
        let snapshot = session.snapshot(&uri)?;
        Ok(Subject {
            session: session.clone(),
            uri,
            source: Source { asked: parameters, ..Source::of(&snapshot.analysis) },
            main: snapshot.analysis.main_keyword(),
            lines: snapshot.lines,
            revision: snapshot.revision,
            settings: snapshot.settings,
        })
    }

    /// Whether the command sets no parameters, so that what it finds holds for the revision.
    pub fn is_shared(&self) -> bool {
        self.source.asked.is_empty()
    }

    /// `title` is followed by the name of the file.
    pub fn progress(&self, title: &str) -> Progress {
        Progress::new(&self.session, format!("{title} {}", scratch::stem(&self.uri)))
    }

    /// Runs the search of a command.
    pub async fn search<T: Send + 'static>(
        &self,
        title: &str,
        allowance: Allowance,
        search: impl Fn(Supervisor) -> Result<T, Refusal> + Send + Sync + 'static,
    ) -> LspResult<T> {
        let ticket = Ticket::new(&self.session, &self.revision, true);
        ticket.run(&self.progress(title), allowance, search).await?.map_err(|it| self.refusal(it))
    }

    /// What the revision keeps in `cell`, or else what `search` finds.
    pub async fn once<T>(
        &self,
        cell: &OnceCell<Arc<T>>,
        title: &str,
        search: impl AsyncFnOnce(Ticket, Progress) -> LspResult<Arc<T>>,
    ) -> LspResult<Arc<T>> {
        let search =
            || search(Ticket::new(&self.session, &self.revision, true), self.progress(title));
        if !self.is_shared() {
            return search().await;
        }
        // If the background check is seeking it, that is now the one that the user waits for.
        locked(&self.revision.check).inspect(|&place| self.session.queue.promote(place));
        cell.get_or_try_init(search).await.cloned()
    }

    pub async fn synthesize(&self, title: &str, job: Synthesis) -> LspResult<Synthesized> {
        let search = move |supervisor: Supervisor| supervisor.synthesize(&job, |_| {});
        let solved = self.search(title, self.settings.game_allowance(), search).await?;
        solved.map_err(|cause| {
            failed(format!("There is no result: {cause}; see the `realizability` settings"))
        })
    }

    /// The verdict and its explanations.
    pub async fn findings(
        &self,
        ticket: &Ticket,
        progress: &Progress,
        listener: impl Fn(&Findings) + Send + Sync + 'static,
    ) -> LspResult<Arc<Findings>> {
        let (job, main) =
            (Explanation { source: self.source.clone(), only_cores: false }, self.main);
        let search = move |supervisor: Supervisor| supervisor.explanation(&job, main, &listener);
        let found = ticket.run(progress, self.settings.game_allowance(), search).await?;
        found.map(Arc::new).map_err(|refusal| self.refusal(refusal))
    }

    /// `listener` hears all that is known whenever that grows.
    pub async fn tests(
        &self,
        ticket: &Ticket,
        progress: &Progress,
        untested: TestReport,
        listener: impl Fn(&TestReport) + Send + Sync + 'static,
    ) -> LspResult<Arc<TestReport>> {
        let known = self.revision.findings.get().filter(|_| self.is_shared());
        let verdict = known.map_or(Realizability::Undecided, |findings| findings.verdict);
        let job = Tests { source: self.source.clone(), verdict };
        let search =
            move |supervisor: Supervisor| supervisor.tests(&job, untested.clone(), &listener);
        ticket.run(progress, self.settings.game_allowance(), search).await.map(Arc::new)
    }

    pub fn refusal(&self, refusal: Refusal) -> Error {
        match refusal {
            Refusal::Errors(errors) => to_proto::refusal(&self.lines, &errors),
            Refusal::ConditionErrors(errors) => {
                let messages = Vec::from_iter(errors.iter().map(|error| error.message.as_str()));
                failed(format!("The condition has an error: {}", messages.join("; ")))
            }
            Refusal::UnknownParameter(message) => Error::invalid_params(message),
            Refusal::Usage(message) | Refusal::Fault(message) => failed(message),
        }
    }
}
