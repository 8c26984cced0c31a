//! Hovers on what stands for another file: a path, and the name in a binding.

use tlsf_ltl::export::escape::plain_text;
use tlsf_ltl::wording::counted;
use tlsf_syntax::{TextRange, TextSize, Token};

use super::{LINES, Paragraph, Writer};
use crate::files::SourceFile;
use crate::hir::info;
use crate::ide::interface::members;

impl Writer<'_> {
    pub(super) fn other_file(&mut self, token: Token<'_>) -> Option<TextRange> {
        let (analysis, start) = (self.analysis, token.range().start());
        if !analysis.source.entry_at(start)?.section.names_files() {
            return None;
        }
        if let Some((item, _, member)) = analysis.binding_at(start) {
            self.code(member.label(item.file));
            self.paragraphs.extend(member.documentation(item.file).map(Paragraph::Comment));
            self.paragraphs
                .push(Paragraph::Comment(format!("Of the component {}.", item.file.name)));
        } else {
            let (_, id) = analysis.link_at(start + TextSize::new(1))?;
            self.summary(analysis.imports.file(id));
        }
        Some(token.range())
    }

    fn summary(&mut self, file: &SourceFile) {
        let name = &file.name;
        let (heading, mut lines) = if file.is_library() {
            let items = file.parse().file().sections().flat_map(|section| section.items());
            let names = items.filter_map(|item| item.name()).map(|it| it.text().to_owned());
            (format!("The library {name}"), Vec::from_iter(names.filter(|it| !it.starts_with('_'))))
        } else {
            let heading = match file.as_circuit() {
                Some(_) => format!("The circuit {name}"),
                None => format!("{name}: {}", plain_text(&info::read(file.parse()).title)),
            };
            (heading, Vec::from_iter(members(file).iter().map(|member| member.label(file))))
        };
        self.paragraphs.push(Paragraph::Comment(heading));
        let count = lines.len();
        lines.truncate(LINES);
        if count > 0 {
            self.code(lines.join("\n"));
        }
        if count > LINES {
            self.prose(format!("Cut short. In full: {}.", counted(count as u64, "name")));
        }
    }
}
