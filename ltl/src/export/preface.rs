//! What the head of generated code says about its specification.

use super::escape::{one_line, plain_text};
use crate::specification::Specification;

/// Such as `Controller for "Arbiter"`.
pub fn heading(kind: &str, specification: &Specification) -> String {
    match one_line(&plain_text(&specification.info.title)) {
        title if title.is_empty() => kind.to_owned(),
        title => format!("{kind} for \"{title}\""),
    }
}

/// Sentences with the title, the version and the parameters. Each is safe as a comment of one line.
pub fn preface(kind: &str, specification: &Specification) -> Vec<String> {
    let version = env!("CARGO_PKG_VERSION");
    let mut lines = vec![format!("{}, written by tlsf {version}.", heading(kind, specification))];
    let values = specification.parameters.iter().map(|(name, value)| format!("{name} = {value}"));
    if !specification.parameters.is_empty() {
        lines.push(format!("Parameters: {}.", Vec::from_iter(values).join(", ")));
    }
    lines
}
