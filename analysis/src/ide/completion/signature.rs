//! The signature of the call that the cursor is in.

use std::ops::Range;

use tlsf_syntax::{TextRange, TextSize};

use super::Cursor;
use super::place::{self, Place};
use super::reader::Open;
use crate::Analysis;
use crate::hir::lower::body;
use crate::hir::types::infer;
use crate::ide::hover::Paragraph;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SignatureHelp {
    /// `value(bus: bus, v: nat): LTL`. It is ASCII, as names are.
    pub label: String,
    /// Where each argument stands in the label.
    pub arguments: Vec<Range<usize>>,
    /// The argument at the cursor; past the last, if the call has too many.
    pub active: usize,
    /// The function's comments.
    pub documentation: Option<Paragraph>,
}

impl Analysis {
    /// For the innermost call of a function around `offset`, closed or not.
    pub fn signature_help(&self, offset: TextSize) -> Option<SignatureHelp> {
        let Place::Expression(reader) = place::at(self.parse(), offset) else { return None };
        self.query(|db| {
            let cursor = Cursor {
                analysis: self,
                db,
                surroundings: &(),
                word: TextRange::empty(offset),
                typed: "",
            };
            reader.open.iter().rev().find_map(|open| {
                let Open::Call { callee, argument } = *open else { return None };
                if let Some(builtin) = cursor.builtin(&reader, callee.text()) {
                    let (doc, arguments) =
                        (builtin.doc().into(), [builtin.argument_label().into()]);
                    return Some(help(
                        builtin.label(),
                        &arguments,
                        argument,
                        Some(Paragraph::Prose(doc)),
                    ));
                }
                let function = cursor.function(&reader, callee)?;
                let (body, signature) =
                    (body(db, function.item), &infer(db, function.item).signature);
                let arguments = signature.argument_labels(body);
                Some(help(signature.label(body), &arguments, argument, cursor.comments(function)))
            })
        })
    }
}

fn help(
    label: String,
    arguments: &[String],
    active: usize,
    documentation: Option<Paragraph>,
) -> SignatureHelp {
    let mut end = label.find('(').unwrap_or(0);
    let place = |argument: &String| {
        let start = end + label[end..].find(argument.as_str())?;
        end = start + argument.len();
        Some(start..end)
    };
    let arguments = arguments.iter().filter_map(place).collect();
    SignatureHelp { label, arguments, active, documentation }
}
