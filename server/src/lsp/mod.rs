//! The language server. It translates between LSP and the analysis, and knows nothing of TLSF.

mod capabilities;
mod commands;
mod diagnostics;
mod documents;
mod export;
mod formatting;

mod logic;
mod markup;
mod navigation;
mod preview;
mod server;
mod session;
mod settings;
mod snapshot;
mod symbols;
mod transport;
mod viewing;
mod writing;

use std::sync::Arc;
use std::time::Duration;

use tower_lsp::LspService;

use server::Server;
use session::Session;

/// Slow requests must never keep an edit from being read, so in effect there is no limit.
const CONCURRENT_MESSAGES: usize = 1 << 16;

/// How long answers that are under way may take once the client has left.
const GRACE: Duration = Duration::from_millis(500);

/// Serves stdio until the client leaves, and returns the exit code.
pub fn serve() -> std::io::Result<i32> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    crate::heap::prepare_for_edits();
    // One thread runs the handlers, so that each acts in the order of the messages until it awaits.
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(8 << 20)
        .build()?;
    let (service, socket) = LspService::build(|client| Server(Arc::new(Session::new(client))))
        .custom_method("tlsf/preview", Server::preview)
        .custom_method("tlsf/parameters", Server::parameters)
        .custom_method(transport::MALFORMED, Server::malformed)
        .finish();
    let session = service.inner().0.clone();
    let (input, client_left) = transport::read_stdin(runtime.handle().clone());
    let serving = tower_lsp::Server::new(input, tokio::io::stdout(), socket)
        .concurrency_level(CONCURRENT_MESSAGES)
        .serve(service);
    let asked_to_shut_down = runtime.block_on(async {
        let mut serving = tokio::spawn(serving);
        let orderly = client_left.await.unwrap_or(false);
        let _ = tokio::time::timeout(GRACE, &mut serving).await;
        orderly
    });
    session.finish();
    runtime.shutdown_background();
    Ok(i32::from(!asked_to_shut_down))
}
