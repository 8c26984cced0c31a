//! Reads stdin for tower-lsp, which stops for good at the first message that it cannot parse and
//! does not notice `exit` while stdin is open.

use std::io::{self, BufRead, Read};

use serde_json::{Value, json};
use tokio::io::{AsyncRead, AsyncWriteExt};
use tokio::runtime::Handle;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Request, Response};

/// The request that stands in for a malformed message, so that the client gets an error for it.
pub const MALFORMED: &str = "$/tlsf/malformed";

const LONGEST_HEADER: u64 = 64 << 10;

/// The well-formed messages; and, once the client has left, whether it sent `shutdown` first.
pub fn read_stdin(runtime: Handle) -> (impl AsyncRead + Unpin, oneshot::Receiver<bool>) {
    let (mut forward, input) = tokio::io::duplex(1 << 20);
    let (left, client_left) = oneshot::channel();
    std::thread::spawn(move || {
        let mut stdin = io::stdin().lock();
        let mut shut_down = false;
        while let Ok(Some(body)) = read_frame(&mut stdin) {
            let (body, method) = well_formed(body);
            let frame =
                [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), &body].concat();
            shut_down |= method == "shutdown";
            if runtime.block_on(forward.write_all(&frame)).is_err() || method == "exit" {
                break;
            }
        }
        let _ = left.send(shut_down);
    });
    (input, client_left)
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

/// The message or its stand-in, and its method.
fn well_formed(body: Vec<u8>) -> (Vec<u8>, String) {
    let parsed = serde_json::from_slice::<Request>(&body).ok();
    let takes_nothing = |request: &Request| request.params().is_some_and(Value::is_null);
    if let Some(request) =
        parsed.filter(|request| !request.method().is_empty() && !takes_nothing(request))
    {
        return (body, request.method().to_owned());
    }
    let stand_in = |id: &Value, is_json: bool| json!({"jsonrpc": "2.0", "id": id, "method": MALFORMED, "params": is_json});
    let message = match serde_json::from_str::<Value>(&without_lone_surrogates(
        &String::from_utf8_lossy(&body),
    )) {
        Ok(mut message) => {
            // tower-lsp refuses `"params": null`, which many clients send with `shutdown`.
            if let Some(fields) =
                message.as_object_mut().filter(|fields| fields.get("params") == Some(&Value::Null))
            {
                fields.remove("params");
            }
            let is_request = message["method"].is_string()
                && serde_json::from_value::<Request>(message.clone()).is_ok();
            let is_response = message["method"].is_null()
                && serde_json::from_value::<Response>(message.clone()).is_ok();
            let id = Some(&message["id"]).filter(|id| id.is_string() || id.is_i64());
            if is_request || is_response {
                message
            } else {
                stand_in(id.unwrap_or(&Value::Null), true)
            }
        }
        Err(_) => stand_in(&Value::Null, false),
    };
    (message.to_string().into_bytes(), message["method"].as_str().unwrap_or_default().to_owned())
}

/// Editors can hold half a surrogate pair. Dropping such an edit would put the text out of step,
/// so the half becomes U+FFFD, which is as long in UTF-16.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut result, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(start) = rest.find('\\') {
        result.push_str(&rest[..start]);
        rest = &rest[start..];
        let (length, replacement) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (12, None),
            (Some(0xD800..=0xDFFF), _) => (6, Some("\\ufffd")),
            _ => (rest.ceil_char_boundary(2), None),
        };
        result.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    result + rest
}
