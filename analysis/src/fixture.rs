//! Test snippets: the parts of a file that matter, with `$0` for the cursor or a selection.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tlsf_solver::circuit::Aig;
use tlsf_syntax::{TextRange, TextSize};

use crate::{Analysis, FileKind, FileReader, Host, Limits, ReadError, SourceFile};

pub(crate) const INFO: &str =
    "INFO { TITLE: \"t\" DESCRIPTION: \"d\" SEMANTICS: Mealy TARGET: Mealy }\n";

/// A file with the parameter `n = 3`, inputs `a`, `b`, `c`, `r[n]` and outputs `x`, `y`, `g[n]`.
pub(crate) fn file(definitions: &str, guarantees: &str) -> String {
    format!(
        "{INFO}GLOBAL {{\nPARAMETERS {{ n = 3; }}\nDEFINITIONS {{\n{definitions}\n}} }}\nMAIN {{\nINPUTS {{ a; b; c; r[n]; }}\nOUTPUTS {{ x; y; g[n]; }}\nGUARANTEE {{\n{guarantees}\n}} }}\n"
    )
}

/// Like [`file`], with these items in IMPORT.
pub(crate) fn importer(imports: &str, definitions: &str, guarantees: &str) -> String {
    let section = format!("IMPORT {{ {imports} }}\nPARAMETERS");
    file(definitions, guarantees).replacen("PARAMETERS", &section, 1)
}

pub(crate) fn library(imports: &str, definitions: &str) -> String {
    format!("GLOBAL {{ IMPORT {{ {imports} }} DEFINITIONS {{\n{definitions}\n}} }}")
}

/// Like [`file`], with the enum `Mode`, the inputs `a`, `b`, `r[n]` and `pick : 0..2`, and the outputs
/// `count : 0..5`, `age[n] : 0..7`, `Mode mode` and `Mode lane[n]`.
pub(crate) fn with_numbers(definitions: &str, guarantees: &str) -> String {
    file(&format!("enum Mode = IDLE: 00 BUSY: 1*;\n{definitions}"), guarantees)
        .replace("c; r[n];", "r[n]; pick : 0..n-1;")
        .replace("x; y; g[n];", "count : 0..5; age[n] : 0..7; Mode mode; Mode lane[n];")
}

pub(crate) fn analyse(text: &str) -> Analysis {
    Host::new(text.to_owned(), Limits::default()).into_analysis()
}

/// Files in one folder.
#[derive(Default)]
pub(crate) struct Files(HashMap<PathBuf, Arc<SourceFile>>);

impl Files {
    pub fn of(files: &[(&str, &str)]) -> Files {
        let mut all = Files::default();
        files.iter().for_each(|(name, text)| all.write(name, text));
        all
    }

    pub fn write(&mut self, name: &str, text: &str) {
        let (name, path) = (name.to_owned(), PathBuf::from(name));
        let file = if FileKind::of(&path) == Some(FileKind::Circuit) {
            SourceFile::circuit(name, path.clone(), Aig::read(text.as_bytes()).unwrap())
        } else {
            SourceFile::text(name, Some(path.clone()), Arc::new(text.into()), Limits::default())
        };
        self.0.insert(path, Arc::new(file));
    }

    /// Writes the text as `main.tlsf`.
    pub fn document(&mut self, text: &str) -> Arc<SourceFile> {
        self.write("main.tlsf", text);
        self.0[Path::new("main.tlsf")].clone()
    }

    pub fn analyse(&mut self, text: &str) -> Analysis {
        Host::of_file(&self.document(text), self).into_analysis()
    }
}

impl FileReader for Files {
    fn read(&self, path: &Path, _: FileKind) -> Result<Arc<SourceFile>, ReadError> {
        self.0.get(path).cloned().ok_or_else(|| ReadError::Unreadable("it is missing".into()))
    }
}

/// Takes out one `$0`, or two around a selection.
pub(crate) fn with_cursor(text: &str) -> (Analysis, TextRange) {
    let start = text.find("$0").expect("the snippet has a cursor");
    let end = text.rfind("$0").filter(|&end| end > start).map_or(start, |end| end - 2);
    (
        analyse(&text.replace("$0", "")),
        TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32)),
    )
}

/// The basic TLSF of a file without errors.
pub(crate) fn expanded(text: &str) -> String {
    let analysis = analyse(text);
    let expansion = analysis.expansion().unwrap_or_else(|errors| panic!("{text}\n{errors:#?}"));
    let (basic, mut out) = (expansion.basic().unwrap(), Vec::new());
    basic.write(&mut out).unwrap();
    assert_eq!(out.len() as u64, basic.size());
    String::from_utf8(out).unwrap()
}

/// Each line that holds the start of a range, with `^^^` and the label below it.
pub(crate) fn marked<L: std::fmt::Display>(
    text: &str,
    ranges: impl IntoIterator<Item = (TextRange, L)>,
) -> String {
    let (mut result, mut shown) = (String::new(), None);
    for (range, label) in ranges {
        let start = text[..range.start().into()].rfind('\n').map_or(0, |end| end + 1);
        let line = text[start..].lines().next().unwrap_or_default();
        if shown.replace(start) != Some(start) {
            result += &format!("{line}\n");
        }
        let indent = " ".repeat(text[start..range.start().into()].chars().count());
        let carets =
            "^".repeat(text[range].lines().next().map_or(1, |marked| marked.chars().count()));
        result += format!("{indent}{carets} {label}").trim_end();
        result += "\n";
    }
    result
}

pub(crate) fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
