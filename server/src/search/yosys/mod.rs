//! Has Yosys turn Verilog into gates and flip-flops.

mod netlist;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};
use tlsf_ltl::specification::Specification;
use tlsf_ltl::wording::listed;
use tlsf_solver::queries::hardware::Hardware;

use super::outside::{ProgramOutput, call};
use netlist::YosysNetlist;

/// No pass here gives an undefined value a convenient one, as `opt` and `synth` would. The buffers
/// let `check` see each driver of a net, of which a later pass would keep one.
const LOWERING: &str = "proc -noopt; chformal -remove; setattr -unset keep_hierarchy; \
    setattr -mod -unset keep_hierarchy; flatten; insbuf; check; opt_clean; opt_expr -keepdc; \
    memory_collect; memory_map; opt_clean; async2sync; techmap; dffunmap; aigmap; opt_clean; write_json";
const FATAL_WARNING: &str = "multiple conflicting drivers";

#[derive(Serialize, Deserialize)]
pub struct Verilog {
    /// They are absolute, and so none looks like a flag.
    pub files: Vec<OsString>,
    /// It has passed [`top_module`].
    pub top: Option<String>,
}

/// The name becomes part of a script.
pub fn top_module(text: &str) -> Result<String, String> {
    let is_name = text.starts_with(|it: char| it.is_ascii_alphabetic() || it == '_')
        && text.chars().all(|it| it.is_ascii_alphanumeric() || it == '_' || it == '$');
    if is_name { Ok(text.to_owned()) } else { Err("that is no plain name of Verilog".to_owned()) }
}

pub fn is_verilog(path: &Path) -> bool {
    has_ending(path, "v") || has_ending(path, "sv")
}

fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending))
}

impl Verilog {
    /// The files are arguments, so that the script holds none of their names.
    pub fn elaborate(&self, specification: &Specification) -> Result<Hardware, String> {
        let is_system_verilog = self.files.iter().any(|it| has_ending(Path::new(it), "sv"));
        let frontend =
            if is_system_verilog { "verilog -noblackbox -sv" } else { "verilog -noblackbox" };
        let script = match &self.top {
            Some(top) => format!("hierarchy -check -top {top}; {LOWERING}"),
            // Among several modules that could be the top, Yosys would choose one without a word.
            None => format!(
                "design -save read; delete */p:* */m:*; write_json; design -load read; \
                 hierarchy -check -auto-top; {LOWERING}"
            ),
        };
        let mut command = Command::new("yosys");
        command.args(["-q", "-e", FATAL_WARNING, "-f", frontend, "-p", &script]);
        command.args(self.files.iter().map(without_patterns));
        let reply = call(&mut command, |_| Ok(())).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                "yosys is not on the PATH, and Verilog needs it. Install it \
                with `apt install yosys` or `brew install yosys`, or give the circuit as AIGER"
                    .to_owned()
            }
            _ => format!("cannot run yosys: {error}"),
        })?;

        let mut netlists =
            serde_json::Deserializer::from_str(&reply.stdout).into_iter::<YosysNetlist>();
        let mut next = || netlists.next().and_then(Result::ok).ok_or_else(|| failure(&reply));
        if self.top.is_none() {
            match &next()?.roots()[..] {
                [] => return Err("the design has no module that could be its top".to_owned()),
                [_] => {}
                several => {
                    let names = listed(several.iter().map(|name| format!("`{name}`")));
                    return Err(format!(
                        "the design has the top modules {names}: choose one with `--top`"
                    ));
                }
            }
        }
        next()?.hardware(specification)
    }
}

fn failure(reply: &ProgramOutput) -> String {
    match reply.stderr.lines().find(|line| line.contains("ERROR: ")) {
        Some(line) => {
            format!(
                "yosys cannot read the design: {}",
                line.replacen("ERROR: ", "", 1).trim_end_matches(':')
            )
        }
        None => format!("yosys gave no design ({}){}", reply.status, reply.complaint()),
    }
}

/// Yosys expands the name of a file as a shell would, so that `a[1].v` could be `a1.v`.
#[cfg(unix)]
fn without_patterns(path: &OsString) -> PathBuf {
    use std::os::unix::ffi::{OsStrExt, OsStringExt};
    let mut escaped = Vec::new();
    for &byte in path.as_bytes() {
        escaped.extend(b"*?[\\".contains(&byte).then_some(b'\\'));
        escaped.push(byte);
    }
    OsString::from_vec(escaped).into()
}

#[cfg(not(unix))]
fn without_patterns(path: &OsString) -> PathBuf {
    path.into()
}
