//! Hovers on the keywords of blocks, sections and fields.

use tlsf_syntax::{Section, SyntaxKind, TextRange, Token};

use super::{LINES, Writer, full_size};
use crate::eval::{Domain, Value};
use crate::hir::lower::{ItemKind, body};
use crate::source::Entry;
use tlsf_ltl::formula::{Extent, readable};
use tlsf_ltl::wording::counted;

impl Writer<'_> {
    pub(super) fn keyword(&mut self, token: Token<'_>) -> Option<TextRange> {
        let role = match token.kind() {
            SyntaxKind::BlockKeyword(block) => block.role(),
            SyntaxKind::FieldKeyword(field) => field.role(),
            SyntaxKind::SectionKeyword(section) => section.role(),
            SyntaxKind::Otherwise => {
                "This clause is taken when no other guard holds, wherever it stands."
            }
            SyntaxKind::EnumKeyword => {
                "Names the values of a bus. The leftmost character of a pattern is bit 0, and `*` is either value."
            }
            _ => return None,
        };
        self.prose(format!("`{}`: {role}", token.text()));
        if let SyntaxKind::SectionKeyword(section) = token.kind() {
            let node = self
                .analysis
                .parse()
                .file()
                .sections()
                .find(|node| node.0.range().start() == token.range().start())?;
            let entries = self.analysis.source.entries_in(node.0.range());
            match section {
                Section::Import | Section::Definitions | Section::Components => {}
                Section::Parameters | Section::Inputs | Section::Outputs => {
                    self.declarations(entries)
                }
                _ => self.conjuncts(entries),
            }
        }
        Some(token.range())
    }

    fn declarations(&mut self, entries: &[Entry]) {
        let line = |entry: &Entry| {
            let body = body(self.db, entry.item);
            let name = body.name.as_ref()?;
            Some(match (body.kind != ItemKind::Signal).then(|| self.probe.item(entry.item)) {
                Some(Ok(Value::Number(value))) => format!("{name} = {value};"),
                Some(Ok(value))
                    if let Some((width, domain)) = self.probe.store().terms.domain(value) =>
                {
                    let name = match value {
                        Value::Array { length, .. } => format!("{name}[{length}]"),
                        _ => name.to_string(),
                    };
                    match domain {
                        Domain::Range { low, high } => format!("{name} : {low}..{high};"),
                        _ => format!("{name}[{width}];"),
                    }
                }
                _ => format!("{name};"),
            })
        };
        let lines: Vec<String> = entries.iter().take(LINES).filter_map(line).collect();
        if !lines.is_empty() {
            self.code(lines.join("\n"));
        }
        if entries.len() > LINES {
            self.prose(format!(
                "Cut short. In full: {}.",
                counted(entries.len() as u64, "declaration")
            ));
        }
    }

    fn conjuncts(&mut self, entries: &[Entry]) {
        let (mut formulas, mut left_out) = (Vec::new(), 0);
        for entry in entries {
            match self.probe.item(entry.item) {
                Ok(Value::Formula(formula)) => formulas.push(formula),
                _ => left_out += 1,
            }
        }
        let spellings = self.probe.spellings();
        let arena = &mut self.probe.store().arena;
        let all = arena.fold(tlsf_ltl::formula::Binary::And, formulas);
        let extent = arena.extent(all);
        let (mut lines, mut cut) = (Vec::<String>::new(), false);
        for conjunct in arena.conjuncts(all) {
            cut |= lines.len() >= LINES;
            if cut {
                break;
            }
            let readable = readable::wrapped(arena, &spellings, conjunct, LINES - lines.len());
            cut = readable.cut;
            lines.extend(
                format!("{}{}", readable.text, if cut { "" } else { ";" })
                    .lines()
                    .map(str::to_owned),
            );
        }
        if extent != Extent::default() {
            self.code(lines.join("\n"));
        } else if left_out == 0 {
            self.prose("It expands to `true`.");
        }
        if cut {
            self.prose(format!("Cut short. In full: {}.", full_size(extent)));
        }
        if left_out > 0 {
            self.prose(format!(
                "Left out for an error or for taking too long: {}.",
                counted(left_out, "item")
            ));
        }
    }
}
