//! What `tlsf check --realizability` says of a file: conflicts, plays, repairs and the verdict.

use serde_json::{Value, json};
use tlsf_analysis::{
    BlamedLine, BlamedSet, Change, Code, Diagnostic, Family, Findings, Suggestion,
};
use tlsf_syntax::{Edit, TextRange};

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

    /// The diagnostics that are `shown`, each with its `evidence`. Those of one conflict are stated
    /// once and last, with its play and the repairs; of a family, for the first member that has them.
    pub fn human(
        &self,
        report: &Report,
        shown: &[Diagnostic],
        evidence: impl Fn(&Diagnostic) -> String,
    ) -> String {
        let (mut others, mut explained) = (Vec::from_iter(shown), String::new());
        for code in [Code::BreakableAssumptions, Code::Unrealizable] {
            let is_at = |set: &BlamedSet, it: &Diagnostic| {
                it.code == code
                    && set.code == code
                    && set.lines.iter().any(|line| line.item == it.range)
            };
            let is_shown = |set: &&BlamedSet| shown.iter().any(|it| is_at(set, it));
            let mut members =
                (0..).zip(&self.members).filter_map(|(at, it)| Some((at, it.as_ref()?)));
            let warned = members.find(|(_, it)| it.blamed.iter().any(|set| is_shown(&set)));
            let Some((member, findings)) = warned else { continue };
            if self.members.len() > 1 {
                explained += &format!("For {}:\n\n", self.family.describe(&[member]));
            }
            for set in findings.sets(code).into_iter().filter(is_shown) {
                others.retain(|it| !is_at(set, it));
                explained += &conflict(report, set);
            }
            if code == Code::Unrealizable {
                explained += &repairs(findings);
                explained.extend(self.invitation(report.name, member));
            }
        }
        others.into_iter().map(|it| report.human(it) + &evidence(it)).chain([explained]).collect()
    }

    /// A name that a shell would read in its own way is left for the user to fill in.
    fn invitation(&self, name: &str, member: u64) -> Option<String> {
        let values = self.family.members().nth(member as usize)?;
        let flags =
            String::from_iter(values.iter().map(|(name, value)| format!(" -p {name}={value}")));
        let is_plain = name
            .chars()
            .all(|c| c.is_alphanumeric() || c == std::path::MAIN_SEPARATOR || "/._-".contains(c));
        let file = if is_plain && !name.starts_with('-') { name } else { "FILE" };
        Some(format!(
            "Play this: `tlsf play {file}{flags}` lets you try to beat the environment.\n\n"
        ))
    }

    /// For the record of the verdict.
    pub fn json(&self, report: &Report) -> Value {
        let members = self.family.members().zip(&self.members).filter_map(|(values, findings)| {
            let findings = findings.as_ref()?;
            let cores = findings.sets(Code::Unrealizable);
            let lines = |core: &BlamedSet| {
                Value::from_iter(core.lines.iter().map(|it| json!(report.region(it.item))))
            };
            let (mut repairs, mut other_repairs) = (Vec::new(), Vec::new());
            for repair in &findings.repairs {
                match single_assumption_json(report, repair) {
                    Some(single) => repairs.push(single),
                    None => other_repairs.push(repair_json(report, repair)),
                }
            }
            Some(json!({
                "parameters": values,
                "verdict": findings.verdict.name(),
                "cores": Value::from_iter(cores.iter().copied().map(lines)),
                "minimal_core": !cores.is_empty() && cores.iter().all(|core| core.is_minimal),
                "plays": plays_json(findings),
                "repairs": repairs,
                "other_repairs": other_repairs,
                "repairs_cut_short": findings.repairs_cut_short.is_some(),
            }))
        });
        members.collect()
    }
}

/// The lines under one title, and how the winner plays.
fn conflict(report: &Report, set: &BlamedSet) -> String {
    let of_items = set.lines.chunk_by(|one, other| one.item == other.item);
    let labelled = |lines: &[BlamedLine]| -> (TextRange, Vec<Option<String>>) {
        (lines[0].item, lines.iter().map(|line| label(report, line)).collect())
    };
    let mut text =
        report.together(set.code, &set.statement, &Vec::from_iter(of_items.map(labelled)));
    if let Some(play) = &set.play {
        text += &paragraph(&play.caption);
        if play.diagram.has_signals() {
            text += &paragraph(&play.diagram.text());
        }
    }
    text
}

/// A conjunct that is the whole item is not quoted again.
fn label(report: &Report, line: &BlamedLine) -> Option<String> {
    let (description, item) = (line.description(), &report.lines.text()[line.item]);
    let rest = description.strip_prefix(&format!("`{}`", item.trim_end_matches(';').trim_end()));
    let label = rest.map_or(description.as_str(), |rest| rest.trim_start_matches([';', ' ']));
    if label.is_empty() { None } else { Some(label.to_owned()) }
}

fn repairs(findings: &Findings) -> String {
    let line = |repair: &Suggestion| match &repair.change {
        Change::Assumptions(added) => {
            let sections = added.chunk_by(|one, other| one.section == other.section).map(|all| {
                let items = String::from_iter(all.iter().map(|it| format!("{}; ", it.item)));
                format!(" {} {{ {items}}}", all[0].section)
            });
            format!("\n {}", String::from_iter(sections))
        }
        Change::Bound { old, new, line } => format!("\n  {new} in place of {old}, in line {line}"),
    };
    let lines = String::from_iter(findings.repairs.iter().map(line));
    let list = findings.repairs_heading().map(|heading| format!("{heading}\n{lines}"));
    list.into_iter().chain(findings.repairs_caveat()).map(|it| paragraph(&it)).collect()
}

fn paragraph(text: &str) -> String {
    format!("{}\n\n", text.trim_end())
}

/// The play of a breakable set comes first.
fn plays_json(findings: &Findings) -> Value {
    let cores = findings.sets(Code::Unrealizable).into_iter().zip((0..).map(Some));
    let others = findings.sets(Code::BreakableAssumptions).into_iter();
    let plays = others.map(|set| (set, None)).chain(cores).filter_map(|(set, core)| {
        let play = set.play.as_ref()?;
        Some(json!({
            "code": play.code.name(),
            "core": core,
            "caption": play.caption,
            "fixed_attack": play.is_fixed_attack,
            "fails_at": play.fails_at,
            "trace": play.diagram.json(),
        }))
    });
    plays.collect()
}

fn single_assumption_json(report: &Report, repair: &Suggestion) -> Option<Value> {
    let Change::Assumptions(added) = &repair.change else { return None };
    let [only] = &added[..] else { return None };
    let insertion = |edit: &Edit| {
        let (line, column) = report.position(edit.range.start());
        json!({"line": line, "column": column, "text": edit.text})
    };
    let insertions = Value::from_iter(repair.fix.edits.iter().map(insertion));
    Some(json!({"section": only.section, "item": only.item, "insertions": insertions}))
}

fn repair_json(report: &Report, repair: &Suggestion) -> Value {
    let edit = |edit: &Edit| {
        let mut object = json!(report.region(edit.range));
        object["text"] = edit.text.as_str().into();
        object
    };
    json!({"title": repair.fix.title, "edits": Value::from_iter(repair.fix.edits.iter().map(edit))})
}
