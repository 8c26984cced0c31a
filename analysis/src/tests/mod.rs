//! Tests of the engine as a whole, by snippets.

mod arithmetic;
mod components;
mod errors;
mod expansion;
mod incremental;
mod layers;
mod layout;
mod libraries;
mod newcomers;
mod numbers;
mod patterns;
mod repeats;
mod store;
mod warnings;

use tlsf_syntax::Edit;

use crate::Diagnostic;
use crate::fixture::{Files, analyse, marked};

/// The errors of a file that uses others, each under its line.
fn errors_with(files: &mut Files, text: &str) -> String {
    let label =
        |error: Diagnostic| (error.range, format!("{}: {}", error.code.name(), error.message));
    marked(text, files.analyse(text).errors().into_iter().map(label))
}

/// The lines of the formulas in the basic TLSF of a file that uses others.
fn formulas_with(files: &mut Files, text: &str) -> String {
    let preview = files.analyse(text).expansion().unwrap().preview(1 << 20).text;
    let lines = preview.lines().map(str::trim).filter(|line| line.starts_with('('));
    lines.map(|line| format!("{line}\n")).collect()
}

/// The diagnostics that `keep` takes, each under its line, with related places and what its fixes give.
fn report(text: &str, keep: impl Fn(&Diagnostic) -> bool) -> String {
    let one = |diagnostic: &Diagnostic| {
        let main =
            (diagnostic.range, format!("{}: {}", diagnostic.code.name(), diagnostic.message));
        let related =
            diagnostic.related.iter().map(|related| (related.range, related.message.clone()));
        let fix = |fix: &crate::Fix| {
            let fixed = Edit::apply_all(&fix.edits, text);
            let changed: Vec<&str> =
                fixed.lines().filter(|line| !text.lines().any(|old| old == *line)).collect();
            format!("fix: {}\n", changed.join(" / ")).replace(" \n", "\n")
        };
        marked(text, std::iter::once(main).chain(related))
            + &diagnostic.fixes.iter().map(fix).collect::<String>()
    };
    analyse(text).diagnostics().iter().filter(|diagnostic| keep(diagnostic)).map(one).collect()
}
