//! What `convert`, `import` and `syfco` share.

use std::path::Path;

use tlsf_ltl::export::Names;
use tlsf_ltl::specification::{Machine, Semantics};

use super::outputs::Output;

/// The partition file that Lily and Acacia read beside a formula.
pub fn partition<'a>(path: &'a Path, names: &'a Names) -> Output<'a> {
    Output::new(Some(path), move |out| {
        for (heading, names) in [(".inputs", names.inputs()), (".outputs", names.outputs())] {
            write!(out, "{heading}")?;
            names.iter().try_for_each(|name| write!(out, " {name}"))?;
            writeln!(out)?;
        }
        Ok(())
    })
}

/// As TLSF writes the words of INFO; on the command line their case is free.
fn capitalised(words: &str) -> String {
    let capitalise = |word: &str| {
        let (first, rest) = word.split_at(word.ceil_char_boundary(1));
        first.to_uppercase() + &rest.to_lowercase()
    };
    words.split(',').map(|word| capitalise(word.trim())).collect::<Vec<_>>().join(",")
}

pub fn parse_semantics(text: &str) -> Result<Semantics, String> {
    capitalised(text).parse()
}

pub fn parse_machine(text: &str) -> Result<Machine, String> {
    capitalised(text).parse()
}
