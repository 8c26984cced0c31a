//! Stands between stdio and tower-lsp, which stops for good at the first message that it cannot
//! parse, does not notice `exit` while stdin is open, and respells URIs.

mod repair;
mod spellings;

use std::io::{self, BufRead, Read};
use std::sync::Arc;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader, BufWriter, DuplexStream};
use tokio::runtime::Handle;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

use spellings::Spellings;

pub use repair::{BadMessage, REFUSED};

const LONGEST_HEADER: u64 = 64 << 10;
const PIPE_BYTES: usize = 1 << 20;

pub struct Transport {
    /// Messages that tower-lsp can parse.
    pub input: DuplexStream,
    pub output: DuplexStream,
    /// Once the client has left, whether it sent `shutdown` first.
    pub client_left: oneshot::Receiver<bool>,
    /// Ends when `output` is dropped and all of it is written.
    pub written: JoinHandle<()>,
}

impl Transport {
    pub fn stdio(runtime: &Handle) -> Transport {
        let (to_server, input) = tokio::io::duplex(PIPE_BYTES);
        let (output, from_server) = tokio::io::duplex(PIPE_BYTES);
        let (left, client_left) = oneshot::channel();
        let spellings = Arc::new(Spellings::default());
        let written = runtime.spawn(write_stdout(from_server, spellings.clone()));
        let runtime = runtime.clone();
        std::thread::spawn(move || left.send(read_stdin(&runtime, to_server, &spellings)));
        Transport { input, output, client_left, written }
    }
}

/// Returns whether the client sent `shutdown`.
fn read_stdin(runtime: &Handle, mut to_server: DuplexStream, spellings: &Spellings) -> bool {
    let mut stdin = io::stdin().lock();
    let mut shut_down = false;
    while let Ok(Some(body)) = read_frame(&mut stdin) {
        let message = repair::repaired(&body);
        spellings.note(&message);
        let method = message["method"].as_str().unwrap_or_default();
        tracing::debug!(method, id = %message["id"], bytes = body.len(), "received");
        // Neovim 0.11 asks twice when it quits. If the second got its error, Neovim would kill the
        // server before the last preview is written.
        if method == "shutdown" && std::mem::replace(&mut shut_down, true) {
            continue;
        }
        let frame = framed(message.to_string().as_bytes());
        if runtime.block_on(to_server.write_all(&frame)).is_err() || method == "exit" {
            break;
        }
    }
    shut_down
}

async fn write_stdout(from_server: DuplexStream, spellings: Arc<Spellings>) {
    let mut from_server = BufReader::new(from_server);
    let mut stdout = BufWriter::new(tokio::io::stdout());
    while let Some(body) = read_own_frame(&mut from_server).await {
        if tracing::enabled!(tracing::Level::DEBUG) {
            log_sent(&body);
        }
        // If the client is gone, the handlers that still write files must not be held up.
        _ = stdout.write_all(&framed(&spellings.restore(body))).await;
        // Each flush waits for another thread, so messages that come together share one.
        if from_server.buffer().is_empty() {
            _ = stdout.flush().await;
        }
    }
}

/// Without the content, which is the user's text.
fn log_sent(body: &[u8]) {
    let message: serde_json::Value = serde_json::from_slice(body).unwrap_or_default();
    let (method, error) = (message["method"].as_str(), message["error"]["code"].as_i64());
    tracing::debug!(method, id = %message["id"], error, bytes = body.len(), "sent");
}

fn framed(body: &[u8]) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
}

/// Whatever precedes a `Content-Length` is skipped, which finds the next message after noise.
fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse::<u64>().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body)?;
            return Ok((body.len() as u64 == length).then_some(body));
        }
    }
}

/// tower-lsp writes that one header and an empty line.
async fn read_own_frame(input: &mut BufReader<DuplexStream>) -> Option<Vec<u8>> {
    let mut header = String::new();
    input.read_line(&mut header).await.ok()?;
    input.read_line(&mut header).await.ok()?;
    let mut body = vec![0; header.strip_prefix("Content-Length:")?.trim().parse().ok()?];
    input.read_exact(&mut body).await.ok()?;
    Some(body)
}
