//! The language server. It translates between LSP and the analysis, and knows nothing of TLSF.

mod background_check;
mod capabilities;
mod causes;
mod configuration;
mod documents;
mod from_proto;
mod handlers;
mod linking;
mod plays;
mod preview_file;
mod progress;
mod publishing;
mod queue;
mod saved_text;
mod scratch;
mod searches;
mod server;
mod session;
mod settings;
mod snapshot;
mod to_proto;
mod transport;
mod whitespace_edits;
mod workspace;

use std::sync::Arc;
use std::time::Duration;

use tower_lsp::LspService;

use server::Server;
use session::Session;
use transport::Transport;

/// Slow requests must never keep an edit from being read, so in effect there is no limit.
const CONCURRENT_MESSAGES: usize = 1 << 16;

/// How long answers that are under way may take once the client has left.
const GRACE: Duration = Duration::from_millis(500);

/// Serves stdio until the client leaves, and returns the exit code.
pub fn serve() -> std::io::Result<i32> {
    // One thread runs the handlers, so that each acts in the order of the messages until it awaits.
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(8 << 20)
        .build()?;
    let (service, socket) = LspService::build(|client| Server(Arc::new(Session::new(client))))
        .custom_method("tlsf/preview", Server::preview)
        .custom_method("tlsf/parameters", Server::parameters)
        .custom_method("tlsf/scenarios", Server::scenarios)
        .custom_method("window/workDoneProgress/cancel", Server::cancel_progress)
        .custom_method(transport::REFUSED, Server::refuse)
        .finish();
    let session = service.inner().0.clone();
    let Transport { input, output, client_left, written } = Transport::stdio(runtime.handle());
    let serving = tower_lsp::Server::new(input, output, socket)
        .concurrency_level(CONCURRENT_MESSAGES)
        .serve(service);
    let asked_to_shut_down = runtime.block_on(async {
        tokio::spawn(serving);
        let orderly = client_left.await.unwrap_or(false);
        let _ = tokio::time::timeout(GRACE, written).await;
        session.previews.drain().await;
        orderly
    });
    session.finish();
    runtime.shutdown_background();
    Ok(i32::from(!asked_to_shut_down))
}
