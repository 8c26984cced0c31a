//! Answers that are read as a whole: texts, with diagrams that a client may draw.

use serde::Serialize;
use tlsf_ltl::trace::Diagram;

/// A diagram with more text than this would stall an editor as a picture.
pub const MOST_TEXT_FOR_PICTURE: usize = 1 << 20;

/// A piece of an answer's text.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct AnswerPart {
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub svg: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lines_of: Option<&'static str>,
}

impl AnswerPart {
    pub fn prose(text: String) -> AnswerPart {
        AnswerPart { text, svg: None, lines_of: None }
    }

    pub fn diagram(diagram: &Diagram) -> AnswerPart {
        let text = diagram.text();
        let svg = if text.len() <= MOST_TEXT_FOR_PICTURE { Some(diagram.svg()) } else { None };
        AnswerPart { text, svg, lines_of: None }
    }
}

pub fn whole_text(parts: &[AnswerPart]) -> String {
    parts.iter().map(|part| part.text.as_str()).collect()
}
