//! Snippets of whole items for common properties, each in the form that its section needs.

use tlsf_syntax::Section;

use super::reader::Reader;
use super::{Completion, CompletionKind, Cursor};
use crate::db::FileInput;

/// Where a property can be written.
#[derive(Clone, Copy, PartialEq)]
enum IdiomScope {
    /// It is about each step: as it stands in REQUIRE and ASSERT, and under `G` elsewhere.
    EachStep,
    WholeRun,
    /// On a finite trace, it would only speak of the last step.
    InfiniteRun,
}

/// Label, meaning, span and snippet. `#i` and `#j` are new variables.
const IDIOMS: [(&str, &str, IdiomScope, &str); 5] = [
    (
        "response",
        "Every request is answered, then or later.",
        IdiomScope::EachStep,
        "${1:request} -> F ${2:response}",
    ),
    (
        "mutex",
        "At most one signal of a bus is high, in every step.",
        IdiomScope::EachStep,
        "&&[0 <= #i < SIZEOF ${1:bus}, #i < #j < SIZEOF ${1:bus}] !(${1:bus}[#i] && ${1:bus}[#j])",
    ),
    (
        "precedence",
        "One signal stays low until another is high.",
        IdiomScope::WholeRun,
        "!${1:effect} W ${2:cause}",
    ),
    ("infinitely", "Holds again and again.", IdiomScope::InfiniteRun, "G F ${1:formula}"),
    (
        "persistence",
        "Holds for ever from some step on.",
        IdiomScope::InfiniteRun,
        "F G ${1:formula}",
    ),
];

impl<'a> Cursor<'a> {
    /// None unless the word at the cursor is all that there is of a formula.
    pub(super) fn idioms(&self, reader: &Reader<'a>) -> Vec<Completion> {
        let is_alone = reader.open.is_empty()
            && ['\n', '\r', '}', ';'].map(|sign| self.is_before(sign)).contains(&true);
        let is_each_step = match reader.section {
            Section::Require | Section::Assert if is_alone => true,
            Section::Assume | Section::Guarantee if is_alone => false,
            _ => return Vec::new(),
        };
        let fits = |span| match span {
            IdiomScope::EachStep => true,
            IdiomScope::WholeRun => !is_each_step,
            IdiomScope::InfiniteRun => !is_each_step && !FileInput::get(self.db).finite(self.db),
        };
        let [first, second] = self.new_variables(reader);
        let end = if self.is_before(';') { "" } else { ";" };
        let complete = |(label, meaning, span, formula): (&str, &str, IdiomScope, &str)| {
            let formula = formula.replace("#i", &first).replace("#j", &second);
            let snippet = match span {
                IdiomScope::EachStep if !is_each_step => format!("G ({formula}){end}"),
                _ => formula + end,
            };
            let template = Completion::new(label, CompletionKind::Template).explained(meaning);
            Completion { snippet: Some(snippet), ..template }
        };
        IDIOMS.into_iter().filter(|idiom| fits(idiom.2)).map(complete).collect()
    }
}
