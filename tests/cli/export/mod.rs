//! `tlsf convert`, `tlsf info` and `tlsf syfco`.

mod convert;
mod formats;
mod info;
mod reactivity;
mod readers;
mod sva;
mod syfco;

use crate::support::{Run, tlsf};

/// A file with the inputs `a`, `b` and `r[2]`, the outputs `x` and `y`, and these sections.
fn source(semantics: &str, target: &str, sections: &str) -> String {
    with_signals(
        semantics,
        target,
        &format!("INPUTS {{ a; b; r[2]; }} OUTPUTS {{ x; y; }}\n{sections}"),
    )
}

fn with_signals(semantics: &str, target: &str, main: &str) -> String {
    format!(
        "INFO {{ TITLE: \"t\" DESCRIPTION: \"d\" SEMANTICS: {semantics} TARGET: {target} }}\n\
         MAIN {{ {main}\n}}\n"
    )
}

pub fn mealy(sections: &str) -> String {
    source("Mealy", "Mealy", sections)
}

/// Runs `tlsf convert` on stdin. The flags are separated by spaces.
pub fn run_convert(flags: &str, text: &str) -> Run {
    tlsf(&["convert", "-"].into_iter().chain(flags.split(' ')).collect::<Vec<_>>(), text)
}

/// The text, which may come with the warnings that `readers` tests.
#[track_caller]
fn converted(flags: &str, text: &str) -> String {
    let run = run_convert(flags, text);
    assert_eq!(run.code, 0, "{flags}: {}", run.stderr);
    let count = |start| run.stderr.lines().filter(|line| line.starts_with(start)).count();
    assert_eq!(count("warning"), count("warning[may-be-misread]"), "{flags}: {}", run.stderr);
    run.stdout
}

/// Checks that nothing is printed but an error with each of the parts.
#[track_caller]
fn assert_refused(flags: &str, text: &str, parts: &[&str]) {
    let run = run_convert(flags, text);
    assert_eq!((run.code, run.stdout.as_str()), (1, ""), "{flags}: {}", run.stderr);
    for part in parts {
        assert!(run.stderr.contains(part), "{flags}: no {part:?} in {}", run.stderr);
    }
}
