//! Runs the binary as a user or an editor would.

mod client;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tower_lsp::lsp_types::Url;

pub use client::{Client, URI, apply_edits, ask_everything, at, position};

pub const BINARY: &str = env!("CARGO_BIN_EXE_tlsf");

pub const INFO: &str =
    "INFO {\n  TITLE: \"t\"\n  DESCRIPTION: \"d\"\n  SEMANTICS: Mealy\n  TARGET: Mealy\n}\n";

/// A file with INFO and the given blocks.
pub fn specification(blocks: &str) -> String {
    format!("{INFO}{blocks}\n")
}

pub fn example(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples").join(name)
}

pub fn path_of(uri: &str) -> PathBuf {
    Url::parse(uri).unwrap().to_file_path().unwrap()
}

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn tlsf(arguments: &[&str], stdin: impl AsRef<[u8]>) -> Run {
    run(Command::new(BINARY).args(arguments), stdin.as_ref())
}

pub fn run(command: &mut Command, stdin: &[u8]) -> Run {
    let piped = command
        .env("NO_COLOR", "1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A command may end without reading its input.
        scope.spawn(move || input.write_all(stdin).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Run {
        code: output.status.code().expect("the process was killed"),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

#[cfg(target_os = "linux")]
pub fn children_of(parent: u32) -> Vec<u32> {
    let child = |entry: std::fs::DirEntry| {
        let status = std::fs::read_to_string(entry.path().join("status")).ok()?;
        let id = entry.file_name().to_str()?.parse().ok()?;
        status.contains(&format!("\nPPid:\t{parent}\n")).then_some(id)
    };
    std::fs::read_dir("/proc").unwrap().flatten().filter_map(child).collect()
}

#[cfg(target_os = "linux")]
pub fn send_signal(name: &str, process: u32) {
    let kill = format!("kill -{name} {process}");
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// A temporary folder in which commands run.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| folder.write(name, content));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn uri(&self, name: &str) -> String {
        Url::from_file_path(self.path(name)).unwrap().into()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn tlsf(&self, arguments: &[&str]) -> Run {
        run(Command::new(BINARY).args(arguments).current_dir(self.0.path()), b"")
    }
}
