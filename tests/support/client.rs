//! A language client over the binary's stdio.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

pub const URI: &str = "untitled:Untitled-1";

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Client {
    pub process: Child,
    stdin: Option<ChildStdin>,
    incoming: Receiver<Value>,
    /// What has arrived and has not been asked for yet, in order.
    pub unread: Vec<Value>,
    last_id: u64,
    /// The result of `initialize`.
    pub server: Value,
}

impl Client {
    /// With the capabilities of a modern editor.
    pub fn start() -> Client {
        Client::with_settings(json!({"logic": {"enable": false}}))
    }

    pub fn with_settings(settings: Value) -> Client {
        let capabilities = json!({
            "textDocument": {
                "hover": {"contentFormat": ["markdown"]},
                "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1]}},
                "completion": {"completionItem": {"snippetSupport": true, "documentationFormat": ["markdown"]}},
                "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
                "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
                "rename": {"prepareSupport": true},
            },
            "workspace": {"inlayHint": {"refreshSupport": true}, "codeLens": {"refreshSupport": true}},
            "window": {"showDocument": {"support": true}, "workDoneProgress": true},
        });
        Client::initialized(
            json!({"capabilities": capabilities, "initializationOptions": settings}),
        )
    }

    pub fn initialized(parameters: Value) -> Client {
        let mut client = Client::spawn();
        client.server = client.request("initialize", parameters);
        client.notify("initialized", json!({}));
        client
    }

    pub fn spawn() -> Client {
        let mut command = Command::new(super::BINARY);
        let mut process = command
            .args(["lsp", "--stdio"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdout = BufReader::new(process.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout))
                .try_for_each(|message| sender.send(message))
        });
        Client {
            stdin: process.stdin.take(),
            process,
            incoming,
            unread: Vec::new(),
            last_id: 0,
            server: Value::Null,
        }
    }

    /// A client with `text` open as [`URI`], at version 1.
    pub fn with_document(text: &str) -> Client {
        let mut client = Client::start();
        client.open(URI, text);
        client
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = json!("2.0");
        if message["params"].is_null() {
            message.as_object_mut().unwrap().remove("params");
        }
        self.send_body(&message.to_string());
    }

    pub fn close_stdin(&mut self) {
        self.stdin = None;
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send(json!({"method": method, "params": parameters}));
    }

    pub fn send_request(&mut self, method: &str, parameters: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": parameters}));
        self.last_id
    }

    /// The whole response, with its `result` or `error`.
    pub fn response(&mut self, id: u64) -> Value {
        self.wait_for(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn try_request(&mut self, method: &str, parameters: Value) -> Result<Value, Value> {
        let id = self.send_request(method, parameters);
        let mut response = self.response(id);
        if response["error"].is_null() {
            Ok(response["result"].take())
        } else {
            Err(response["error"].take())
        }
    }

    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.try_request(method, parameters)
            .unwrap_or_else(|error| panic!("{method} failed: {error}"))
    }

    pub fn command(&mut self, command: &str, argument: Value) -> Result<Value, Value> {
        self.try_request(
            "workspace/executeCommand",
            json!({"command": command, "arguments": [argument]}),
        )
    }

    /// Takes the first message that fits. Requests of the server are answered with success,
    /// but for `workspace/configuration`, which is left to the test.
    pub fn wait_for(&mut self, fits: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.unread.iter().position(&fits) {
            return self.unread.remove(index);
        }
        loop {
            let message = self.incoming.recv_timeout(PATIENCE).expect("the server ended or hangs");
            let is_request = !message["id"].is_null() && message["method"].is_string();
            if is_request && message["method"] != "workspace/configuration" {
                let result = if message["method"] == "window/showDocument" {
                    json!({"success": true})
                } else if message["method"] == "workspace/applyEdit" {
                    json!({"applied": true})
                } else {
                    Value::Null
                };
                self.respond(&message, result);
            }
            if fits(&message) {
                return message;
            }
            self.unread.push(message);
        }
    }

    pub fn respond(&mut self, request: &Value, result: Value) {
        self.send(json!({"id": request["id"], "result": result}));
    }

    pub fn save(&mut self, uri: &str) {
        self.notify("textDocument/didSave", json!({"textDocument": {"uri": uri}}));
    }

    /// The parameters of the next notification or request with this method.
    pub fn next(&mut self, method: &str) -> Value {
        self.wait_for(|message| message["method"] == method)["params"].take()
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({"textDocument": {"uri": uri, "languageId": "tlsf", "version": 1, "text": text}}),
        );
    }

    /// Without a range, the whole text is replaced.
    pub fn change(&mut self, uri: &str, version: i32, range: Option<(Value, Value)>, text: &str) {
        let change = json!({"range": range.map(|(start, end)| json!({"start": start, "end": end})), "text": text});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}),
        );
    }

    /// The next diagnostics published for this version.
    pub fn diagnostics(&mut self, uri: &str, version: i32) -> Vec<Value> {
        let fits = |message: &Value| {
            message["method"] == "textDocument/publishDiagnostics"
                && message["params"]["uri"] == uri
                && message["params"]["version"] == version
        };
        self.wait_for(fits)["params"]["diagnostics"].as_array().unwrap().clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

fn read_message(stdout: &mut impl BufRead) -> Option<Value> {
    let headers: Vec<String> =
        stdout.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let length =
        headers.iter().find_map(|line| line.strip_prefix("Content-Length: "))?.parse().unwrap();
    let mut body = vec![0; length];
    Read::read_exact(stdout, &mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

/// The UTF-16 position of the `|` in `needle`, or of its start, where it first stands in the text.
pub fn position(text: &str, needle: &str) -> Value {
    let (before, after) = needle.split_once('|').unwrap_or(("", needle));
    let offset =
        text.find(&format!("{before}{after}")).unwrap_or_else(|| panic!("no {needle} in the text"))
            + before.len();
    let line = text[..offset].rsplit('\n').next().unwrap();
    json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
}

/// The parameters of a request at that position of [`URI`].
pub fn at(text: &str, needle: &str) -> Value {
    json!({"textDocument": {"uri": URI}, "position": position(text, needle)})
}

/// For ASCII text.
pub fn apply_edits(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.map(str::len).sum::<usize>() + position["character"].as_u64().unwrap() as usize
    };
    let mut edits: Vec<_> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| offset(&edit["range"]["start"]));
    edits.iter().rev().fold(text.to_owned(), |mut text, edit| {
        text.replace_range(
            offset(&edit["range"]["start"])..offset(&edit["range"]["end"]),
            edit["newText"].as_str().unwrap(),
        );
        text
    })
}

/// Makes every request at a position of [`URI`]. Each must be answered, or refused in an orderly way.
pub fn ask_everything(client: &mut Client, position: &Value) {
    let range = json!({"start": position, "end": position});
    let item = json!({"name": "", "kind": 12, "uri": URI, "range": range, "selectionRange": range});
    let common = json!({"uri": URI, "textDocument": {"uri": URI}, "position": position, "positions": [position], "range": range, "item": item});
    let requests: serde_json::Map<String, Value> =
        serde_json::from_str(include_str!("requests.json")).unwrap();
    for (method, mut parameters) in requests {
        parameters.as_object_mut().unwrap().extend(common.as_object().unwrap().clone());
        if let Err(error) = client.try_request(&method, parameters) {
            assert_eq!(error["code"], -32803, "{method} at {position}: {error}");
        }
    }
}
