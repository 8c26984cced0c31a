mod quick_fixes;
mod refactorings;

use expect_test::{Expect, expect};
use tlsf_syntax::{Edit, TextRange};

use super::{ActionKind, CodeAction};
use crate::fixture::{INFO, analyse, expanded, file, with_cursor};
use crate::{Code, Diagnostic, Fix};

fn actions(text: &str, kind: ActionKind) -> (String, Vec<CodeAction>) {
    let (analysis, range) = with_cursor(text);
    let found = analysis.code_actions(range, &analysis.diagnostics(), |other| other == kind);
    (analysis.text().to_string(), found)
}

/// The lines of `new` that `old` does not have.
fn changed_lines(old: &str, new: &str) -> String {
    let is_new = |line: &&str| !old.lines().any(|known| known == *line);
    new.lines().filter(is_new).map(|line| format!("    {line}\n")).collect()
}

fn shown(text: &str, kind: ActionKind) -> String {
    let (old, found) = actions(text, kind);
    let show = |action: &CodeAction| {
        let new = Edit::apply_all(&action.edits, &old);
        if kind != ActionKind::QuickFix {
            assert_eq!(expanded(&new), expanded(&old), "{new}");
        }
        let star = if action.preferred { "*" } else { "" };
        format!("  {star}{}\n{}", action.title, changed_lines(&old, &new))
    };
    found.iter().map(show).collect()
}

/// Each case is the definitions and the guarantees of a file.
fn check(kind: ActionKind, cases: &[(&str, &str)], expect: Expect) {
    let case = |&(definitions, guarantees): &(&str, &str)| {
        let heading = format!("{definitions} {guarantees}").replace('\n', "⏎");
        format!("{}\n{}", heading.trim(), shown(&file(definitions, guarantees), kind))
    };
    expect.assert_eq(&cases.iter().map(case).collect::<String>());
}

fn not_offered(kind: ActionKind, cases: &[(&str, &str)]) {
    for (definitions, guarantees) in cases {
        let text = file(definitions, guarantees);
        assert_eq!(actions(&text, kind).1, [], "{text}");
    }
}

fn applied(text: &str, kind: ActionKind, title: &str) -> String {
    let (old, found) = actions(text, kind);
    let action = found.iter().find(|action| action.title.contains(title));
    Edit::apply_all(&action.unwrap_or_else(|| panic!("no {title} in {found:#?}")).edits, &old)
}

#[test]
fn an_edit_under_overrides_must_suit_the_file_s_own_parameters() {
    let text = format!(
        "{INFO}GLOBAL {{ PARAMETERS {{ n = 2; }} }} MAIN {{ OUTPUTS {{ g[n]; }} ASSERT {{ g[0]; }} }}"
    );
    let place = TextRange::at((text.find("g[0]").unwrap() as u32).into(), 4.into());
    let fix = |bit: u32| Fix {
        title: format!("{bit}"),
        edits: vec![Edit::replace(place, format!("g[{bit}]"))],
    };
    let fixes = vec![fix(1), fix(3)];
    let warning = Diagnostic { fixes, ..Diagnostic::new(Code::Unrealizable, place, "") };
    let analysis = analyse(&text).with_parameters(&[("n".into(), 4)].into()).unwrap();
    let offered = analysis.code_actions(place, &[warning], |kind| kind == ActionKind::QuickFix);
    let has = |title: &str| offered.iter().any(|action| action.title == title);
    assert_eq!([has("1"), has("3")], [true, false]);
}
