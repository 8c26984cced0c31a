//! Answers that are read as a whole: texts, with diagrams that a client may draw.

use serde::Serialize;
use tlsf_analysis::Passage;
use tlsf_solver::queries::comparison::Version;
use tower_lsp::lsp_types::TextEdit;

use super::text_edit_in;
use crate::lines::Lines;

/// A diagram with more text than this would stall an editor as a picture.
pub const MOST_TEXT_FOR_PICTURE: usize = 1 << 20;

/// A piece of an answer's text.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct AnswerPart {
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub svg: Option<String>,
    /// Of a diagram, for keeping it as a scenario.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub formula: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lines_of: Option<&'static str>,
    /// What a part of an explanation is, unless it is a paragraph or a diagram.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<&'static str>,
    /// Those of a repair.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub edits: Vec<TextEdit>,
}

pub fn parts(passages: Vec<Passage>, lines: &Lines) -> Vec<AnswerPart> {
    let part = |passage: Passage| {
        let mut part = AnswerPart { text: passage.text(), ..AnswerPart::default() };
        match passage {
            Passage::Prose(_) => {}
            Passage::Heading(_) => part.role = Some("heading"),
            Passage::Lines(_) => part.role = Some("lines"),
            Passage::Play(_) => part.role = Some("play"),
            Passage::LinesOf(Version::Old, _) => part.lines_of = Some("old"),
            Passage::LinesOf(Version::New, _) => part.lines_of = Some("new"),
            Passage::Trace(diagram) | Passage::SpacedTrace(diagram) => {
                part.svg = (part.text.len() <= MOST_TEXT_FOR_PICTURE).then(|| diagram.svg());
                part.formula = diagram.formula();
            }
            Passage::Repair(fix) => {
                part.role = Some("repair");
                part.edits = fix.edits.iter().map(|edit| text_edit_in(lines, edit)).collect();
            }
        }
        part
    };
    passages.into_iter().map(part).collect()
}

pub fn whole_text(parts: &[AnswerPart]) -> String {
    parts.iter().map(|part| part.text.as_str()).collect()
}
