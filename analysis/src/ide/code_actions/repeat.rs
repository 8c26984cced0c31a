//! Mends a slip wherever the file repeats it.

use tlsf_syntax::Edit;

use crate::Analysis;
use crate::diagnostics::diagnostic::{Code, Diagnostic, Fix};
use tlsf_ltl::wording::{counted, excerpt, grouped};

/// The edits are sent on every cursor move, and editors are slow to apply many.
const MOST_EDITS: usize = 10_000;

pub(super) fn throughout(
    analysis: &Analysis,
    diagnostic: &Diagnostic,
    diagnostics: &[Diagnostic],
) -> Option<Fix> {
    let model = only_edit(diagnostic).filter(|_| diagnostic.is_error())?;

    let (old, new) = (analysis.slice(model.range), excerpt(&model.text));
    let title = match (excerpt(old).as_str(), new.as_str()) {
        ("", ";") => "Insert each missing `;`".into(),
        ("", "") => "Change this character to a space throughout".into(),
        // Where a bracket or the like is missing or too much is a guess, to be looked at each time.
        ("", _) | (")" | "]", "") => return None,
        (old, "") => format!("Remove the stray `{old}` throughout"),
        (old, new) => format!("Change `{old}` to `{new}` throughout"),
    };
    let is_alike =
        |edit: &&Edit| analysis.slice(edit.range) == old && edit.text.trim() == model.text.trim();
    // The diagnostics are cut short where there are many; the parser has all of its own.
    let mut alike: Vec<&Edit> = if diagnostic.code == Code::Syntax {
        let errors = analysis.parse().errors().iter();
        errors.filter_map(|error| error.fix.as_ref()).filter(is_alike).collect()
    } else {
        Vec::new()
    };
    let others = diagnostics.iter().filter(|other| other.code == diagnostic.code);
    alike.extend(others.filter_map(only_edit).filter(is_alike));
    alike.sort_by_key(|edit| edit.range.start());
    alike.dedup_by_key(|edit| edit.range.start());
    let places = counted(alike.len() as u64, "place");
    let title = match alike.len() {
        ..2 => return None,
        2..=MOST_EDITS => format!("{title} ({places})"),
        _ => format!("{title} (the first {} of {places})", grouped(MOST_EDITS as u64)),
    };
    Some(Fix { title, edits: alike.into_iter().take(MOST_EDITS).cloned().collect() })
}

fn only_edit(diagnostic: &Diagnostic) -> Option<&Edit> {
    let [Fix { edits, .. }] = &diagnostic.fixes[..] else { return None };
    let [edit] = &edits[..] else { return None };
    Some(edit)
}
