//! Answers that are read as a whole: texts, with diagrams that a client may draw.

use serde::Serialize;
use tlsf_analysis::ExplanationPart;
use tlsf_ltl::trace::Diagram;
use tower_lsp::lsp_types::TextEdit;

use super::text_edit_in;
use crate::lines::Lines;

/// A diagram with more text than this would stall an editor as a picture.
pub const MOST_TEXT_FOR_PICTURE: usize = 1 << 20;

/// A piece of an answer's text.
#[derive(Serialize)]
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

impl AnswerPart {
    pub fn prose(text: String) -> AnswerPart {
        AnswerPart { text, svg: None, formula: None, lines_of: None, role: None, edits: Vec::new() }
    }

    pub fn diagram(diagram: &Diagram) -> AnswerPart {
        let text = diagram.text();
        let svg = if text.len() <= MOST_TEXT_FOR_PICTURE { Some(diagram.svg()) } else { None };
        AnswerPart { svg, formula: diagram.formula(), ..AnswerPart::prose(text) }
    }

    pub fn of_explanation(part: ExplanationPart, lines: &Lines) -> AnswerPart {
        let with_role = |role, text| AnswerPart { role: Some(role), ..AnswerPart::prose(text) };
        match part {
            ExplanationPart::Heading(text) => with_role("heading", text),
            ExplanationPart::Prose(text) => AnswerPart::prose(text),
            ExplanationPart::Lines(text) => with_role("lines", text),
            ExplanationPart::Trace(diagram) => {
                let part = AnswerPart::diagram(diagram);
                AnswerPart { text: format!("\n{}", part.text), ..part }
            }
            ExplanationPart::Repair(fix) => AnswerPart {
                edits: fix.edits.iter().map(|edit| text_edit_in(lines, edit)).collect(),
                ..with_role("repair", format!("  {}\n", fix.title))
            },
            ExplanationPart::Play(aim) => with_role("play", format!("\nPlay this: {aim}.\n")),
        }
    }
}

pub fn whole_text(parts: &[AnswerPart]) -> String {
    parts.iter().map(|part| part.text.as_str()).collect()
}
