//! What `tlsf check --realizability` says after a file's diagnostics: plays, repairs and the verdict.

use serde_json::{Value, json};
use tlsf_analysis::{Code, Diagnostic, Family, Findings, Illustration, Suggestion};
use tlsf_syntax::Edit;

use super::report::Report;

/// The findings for each member of a family; `None` for one with errors.
pub struct Verdicts<'a> {
    pub family: &'a Family,
    pub members: Vec<Option<Findings>>,
}

impl Verdicts<'_> {
    /// `None` if no member was searched.
    pub fn diagnostic(&self) -> Option<Diagnostic> {
        let main = self.members.iter().flatten().next()?.main;
        let summary = |it: &Option<Findings>| it.as_ref().map_or("erroneous", Findings::summary);
        let message = self.family.summarize(&Vec::from_iter(self.members.iter().map(summary)));
        Some(Diagnostic::new(Code::Realizability, main, message))
    }

    /// The first member's play for each kind of warning that is shown, with the repairs.
    pub fn advice(&self, shown: &[Diagnostic]) -> String {
        let mut text = String::new();
        for code in [Code::BreakableAssumptions, Code::Unrealizable] {
            let has_code = |found: &[Diagnostic]| found.iter().any(|it| it.code == code);
            let members = (0..).zip(&self.members).filter_map(|(at, it)| Some((at, it.as_ref()?)));
            let mut warned = members.filter(|(_, it)| has_code(shown) && has_code(&it.diagnostics));
            let Some((member, findings)) = warned.next() else { continue };
            let mut paragraphs = Vec::new();
            for play in findings.illustrations.iter().filter(|play| play.code == code) {
                paragraphs.push(play.caption.clone());
                if play.diagram.has_signals() {
                    paragraphs.push(play.diagram.text());
                }
            }
            if code == Code::Unrealizable && !findings.repairs.is_empty() {
                let lines = findings
                    .repairs
                    .iter()
                    .map(|it| format!("\n  {} {{ {}; }}", it.section, it.item));
                let subject = match findings.repairs.len() {
                    1 => "This assumption",
                    _ => "Each of these assumptions",
                };
                let lines = String::from_iter(lines);
                paragraphs.push(format!("{subject} makes the specification realizable:\n{lines}"));
            }
            paragraphs.extend(findings.repairs_caveat().filter(|_| code == Code::Unrealizable));
            if self.members.len() > 1 && !paragraphs.is_empty() {
                text += &format!("For {}:\n\n", self.family.describe(&[member]));
            }
            text.extend(paragraphs.iter().map(|paragraph| format!("{}\n\n", paragraph.trim_end())));
        }
        text
    }

    /// For the record of the verdict.
    pub fn json(&self, report: &Report) -> Value {
        let play = |play: &Illustration| {
            json!({
                "code": play.code.name(),
                "caption": play.caption,
                "fixed_attack": play.is_fixed_attack,
                "fails_at": play.fails_at,
                "trace": play.diagram.json(),
            })
        };
        let insertion = |edit: &Edit| {
            let (line, column) = report.position(edit.range.start());
            json!({"line": line, "column": column, "text": edit.text})
        };
        let repair = |repair: &Suggestion| {
            let insertions = Value::from_iter(repair.fix.edits.iter().map(insertion));
            json!({"section": repair.section, "item": repair.item, "insertions": insertions})
        };
        let members = self.family.members().zip(&self.members).filter_map(|(values, findings)| {
            let findings = findings.as_ref()?;
            let values = values.iter().map(|(name, &value)| (name.as_str(), value));
            Some(json!({
                "parameters": Value::from_iter(values),
                "verdict": findings.verdict.name(),
                "minimal_core": findings.has_minimal_core,
                "plays": Value::from_iter(findings.illustrations.iter().map(play)),
                "repairs": Value::from_iter(findings.repairs.iter().map(repair)),
                "repairs_cut_short": findings.repairs_cut_short.is_some(),
            }))
        });
        members.collect()
    }
}
