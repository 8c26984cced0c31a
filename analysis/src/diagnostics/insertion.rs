//! Puts a new item into its section, in the layout of what stands around it.

use tlsf_syntax::{Block, Edit, Node, Section, SyntaxKind, TextRange, TextSize, ast};

use crate::Analysis;

pub(crate) const INDENT: &str = "  ";

/// The line that holds an offset.
pub(crate) struct Line<'a> {
    pub indent: &'a str,
    /// Nothing but the indentation stands before the offset.
    pub is_opened: bool,
}

impl Line<'_> {
    pub fn at(text: &str, offset: TextSize) -> Line<'_> {
        let before = text[..offset.into()].rsplit(['\n', '\r']).next().unwrap_or_default();
        let code = before.trim_start_matches([' ', '\t']);
        Line { indent: &before[..before.len() - code.len()], is_opened: code.is_empty() }
    }
}

/// At the end of the section, which is made if the file lacks it. `item` ends in its `;`.
pub(crate) fn append(analysis: &Analysis, section: Section, item: &str) -> Option<Vec<Edit>> {
    append_under(analysis, section, section.keyword(), item)
}

/// Like [`append`], with another spelling of the keyword for a new section.
pub(crate) fn append_under(
    analysis: &Analysis,
    section: Section,
    keyword: &str,
    item: &str,
) -> Option<Vec<Edit>> {
    let file = analysis.parse().file();
    if let Some(node) = file.sections().filter(|node| node.section() == section).last() {
        return match node.items().last() {
            Some(last) => Some(after_item(analysis, last.node(), item)),
            None => Some(vec![first_in(analysis, node.0, item)?]),
        };
    }
    let new_section = braced(keyword, item);
    let home = section.home();
    let edit = match file.block(home) {
        Some(block) => match block.sections().filter(|node| node.section() < section).last() {
            Some(earlier) => after(analysis, earlier.0.range(), &new_section),
            None => first_in(analysis, block.0, &new_section)?,
        },
        None if home == Block::Global => {
            let info = file.block(Block::Info)?;
            after(analysis, info.0.range(), &braced(home.keyword(), &new_section))
        }
        None if home == Block::Scenarios => {
            let main = file.block(Block::Main)?;
            let mut edit = after(analysis, main.0.range(), &braced(home.keyword(), &new_section));
            edit.text = format!("\n\n{}", edit.text.trim_start());
            edit
        }
        None => return None,
    };
    Some(vec![edit])
}

/// At the start of the first such section.
pub(crate) fn prepend(analysis: &Analysis, section: Section, item: &str) -> Option<Edit> {
    let node = analysis.parse().file().sections().find(|node| node.section() == section)?;
    let mut edit = first_in(analysis, node.0, item)?;
    if edit.text.starts_with('\n') {
        edit.text.push('\n');
    }
    Some(edit)
}

/// The last item of a section may lack its `;`, which it then gets.
pub(crate) fn after_item(analysis: &Analysis, earlier: Node<'_>, item: &str) -> Vec<Edit> {
    let mut edit = after(analysis, earlier.range(), item);
    let end = earlier.range().end();
    if earlier.token(SyntaxKind::Semicolon).is_some() {
        vec![edit]
    } else if edit.range.start() == end {
        edit.text.insert(0, ';');
        vec![edit]
    } else {
        vec![Edit::insert(end, ";"), edit]
    }
}

fn braced(keyword: &str, content: &str) -> String {
    format!("{keyword} {{\n{INDENT}{}\n}}", indented(content, INDENT))
}

fn indented(text: &str, indent: &str) -> String {
    text.replace('\n', &format!("\n{indent}")).replace(&format!("\n{indent}\n"), "\n\n")
}

/// After a sibling and the comments on its line; text of several lines after an empty one.
fn after(analysis: &Analysis, sibling: TextRange, new: &str) -> Edit {
    let comments = analysis.comments_on(sibling).into_iter().map(|comment| comment.range().end());
    let end = comments.fold(sibling.end(), TextSize::max);
    let line = Line::at(analysis.text(), sibling.start());
    let gap = match (ends_line(analysis, end), new.contains('\n')) {
        (true, true) => format!("\n\n{}", line.indent),
        (true, false) => format!("\n{}", line.indent),
        (false, _) => " ".into(),
    };
    Edit::insert(end, gap + &indented(new, line.indent))
}

/// Directly inside the `{` of a block or section.
fn first_in(analysis: &Analysis, parent: Node<'_>, new: &str) -> Option<Edit> {
    let brace = parent.token(SyntaxKind::LBrace)?.range();
    let comments = analysis.comments_on(brace).into_iter().map(|comment| comment.range().end());
    let end = comments.fold(brace.end(), TextSize::max);
    let outer = Line::at(analysis.text(), parent.range().start()).indent;
    if !ends_line(analysis, end) {
        let gap = if analysis.text()[end.into()..].starts_with(' ') { "" } else { " " };
        return Some(Edit::insert(end, format!(" {}{gap}", indented(new, outer))));
    }
    let sibling = parent.child_nodes().find_map(ast::SectionNode::cast);
    let (indent, gap) = match sibling {
        Some(node) => (Line::at(analysis.text(), node.0.range().start()).indent.into(), "\n"),
        None => (format!("{outer}{INDENT}"), ""),
    };
    Some(Edit::insert(end, format!("\n{indent}{}{gap}", indented(new, &indent))))
}

fn ends_line(analysis: &Analysis, offset: TextSize) -> bool {
    analysis.text()[offset.into()..].trim_start_matches([' ', '\t']).starts_with(['\n', '\r'])
}
