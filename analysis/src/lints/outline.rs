//! Warnings about the specification as a whole.

use tlsf_syntax::{Block, Edit, Section, SyntaxKind, TextRange, TextSize, ast};

use crate::Analysis;
use crate::db::{Db, FileInput, Item};
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::eval::{Value, evaluate};
use crate::hir::lower::{Expr, ItemKind, body};

impl Analysis {
    /// The warning about text after MAIN, which every command that reads the file should show.
    pub fn ignored_text(&self) -> Option<Diagnostic> {
        let trailer = self.parse().file().trailer()?;
        let text = trailer.text();
        let first_line =
            text[..text.floor_char_boundary(80)].lines().next().unwrap_or_default().trim_end();
        let word = text.split(|c: char| !c.is_ascii_uppercase()).next().unwrap_or_default();
        let section = Section::ALL.into_iter().find(|section| section.keywords().contains(&word));
        let advice = if section.is_some_and(Section::is_scenario) {
            ": this section belongs inside `SCENARIOS { ... }`"
        } else if section.is_some() {
            ", and this section with it. Is there a `}` too many above?"
        } else if word == Block::Global.keyword() {
            ": GLOBAL belongs before it"
        } else {
            ""
        };
        let range = TextRange::at(trailer.range().start(), TextSize::of(first_line));
        self.without_silenced(vec![Diagnostic::new(
            Code::TextAfterMain,
            range,
            format!("the text after MAIN is ignored{advice}"),
        )])
        .pop()
    }
}

/// Values are only looked at in a file without errors, where all of them are known.
pub(super) fn emptiness(analysis: &Analysis, db: &dyn Db, evaluated: bool) -> Option<Diagnostic> {
    let main = analysis.parse().file().block(Block::Main)?.keyword()?.range();
    let demands = |entry: &&crate::source::Entry| {
        matches!(entry.section, Section::Preset | Section::Assert | Section::Guarantee)
    };
    let has_components = analysis.entries(Section::Components).next().is_some();
    let requires = has_components
        || analysis
            .source
            .entries
            .iter()
            .filter(demands)
            .any(|entry| !evaluated || evaluate(db, entry.item).extent.conjuncts > 0);
    let has_signals = |item| {
        !evaluated
            || body(db, item).kind == ItemKind::Signal
            || !matches!(
                evaluate(db, item).value,
                Ok(Value::Bus { width: 0, .. } | Value::Array { length: 0, .. })
            )
    };
    let message = if !requires {
        "nothing is required of the system, so every system is correct: PRESET, ASSERT and GUARANTEE are missing or expand to `true`"
    } else if !analysis.entries(Section::Outputs).any(|entry| has_signals(entry.item)) {
        "there are no outputs, so the system has nothing to control"
    } else {
        return None;
    };
    Some(Diagnostic::new(Code::EmptySpecification, main, message))
}

pub(super) fn strong_steps(db: &dyn Db, item: Item, found: &mut Vec<Diagnostic>) {
    if FileInput::get(db).finite(db)
        || !body(db, item).exprs.iter().any(|expr| matches!(expr, Expr::Steps { strong: true, .. }))
    {
        return;
    }
    for steps in item
        .tree(db)
        .root()
        .descendants()
        .filter_map(|element| ast::Steps::cast(element.into_node()?))
    {
        let Some(mark) = steps.0.token(SyntaxKind::Strong) else { continue };
        let edit = match steps.bounds().next() {
            Some(_) => Edit::replace(mark.range(), ""),
            None => {
                let next = item
                    .tree(db)
                    .root()
                    .token_at(steps.0.range().end())
                    .filter(|token| token.range().start() == steps.0.range().end());
                Edit::replace(steps.0.range(), if next.is_some() { " " } else { "" })
            }
        };
        let message = "`!` has no effect here: strong steps differ from plain ones only with `Finite` in SEMANTICS";
        found.push(
            Diagnostic::new(Code::StrongNextWithoutFinite, steps.0.range(), message)
                .with_fix("Remove the `!`", [edit]),
        );
    }
}
