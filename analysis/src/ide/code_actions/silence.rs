//! Writes the comment that silences a warning.

use tlsf_syntax::{Edit, Element, Node, SyntaxKind, TextSize, Token};

use super::insertion::Line;
use crate::Analysis;
use crate::diagnostics::diagnostic::{Diagnostic, Fix};
use crate::lints::ALLOW;

pub(super) fn fixes(analysis: &Analysis, warning: &Diagnostic) -> impl Iterator<Item = Fix> {
    let code = warning.code.name();
    let is_part = |node: &&Node<'_>| {
        use SyntaxKind::{BlockNode, FieldNode, SectionNode};
        node.kind().is_item() || matches!(node.kind(), BlockNode | FieldNode | SectionNode)
    };
    let path = analysis.parse().tree().root().path_to(warning.range);
    let here = path.iter().rfind(is_part).and_then(|&node| on_part(analysis, node, code));
    let fix =
        |place: &str, edit| Fix { title: format!("Silence `{code}` {place}"), edits: vec![edit] };
    let here = here.map(|edit| fix("here", edit));
    here.into_iter().chain([fix("in this file", on_file(analysis, code))])
}

fn on_part(analysis: &Analysis, node: Node<'_>, code: &str) -> Option<Edit> {
    let start = node.range().start();
    // What stands above the first block counts for the whole file.
    if analysis.parse().tree().root().child_nodes().next()?.range().start() == start {
        return None;
    }
    let line = Line::at(analysis.text(), start);
    if let Some(edit) = extend(analysis.comments_on(node.range()), code) {
        Some(edit)
    } else if line.is_opened {
        Some(Edit::insert(start, format!("// {ALLOW}{code})\n{}", line.indent)))
    } else {
        let semicolon = node.token(SyntaxKind::Semicolon).filter(|_| node.kind().is_item());
        let end = semicolon.map_or(node.range().end(), |token| token.range().start());
        Some(Edit::insert(end, format!(" /* {ALLOW}{code}) */")))
    }
}

fn on_file(analysis: &Analysis, code: &str) -> Edit {
    let leading = analysis.parse().tree().root().children().map_while(Element::into_token);
    extend(leading.filter(|token| token.kind() == SyntaxKind::Comment), code).unwrap_or_else(|| {
        let mark = analysis.text().chars().next().filter(|&first| first == '\u{feff}');
        Edit::insert(mark.map_or(0.into(), TextSize::of), format!("// {ALLOW}{code})\n"))
    })
}

/// Adds the code to a list that is there already.
fn extend<'a>(comments: impl IntoIterator<Item = Token<'a>>, code: &str) -> Option<Edit> {
    comments.into_iter().find_map(|comment| {
        let (_, rest) = comment.text().split_once(ALLOW)?;
        let (list, _) = rest.split_once(')')?;
        let end = comment.range().end() - TextSize::of(rest) + TextSize::of(list);
        Some(Edit::insert(
            end,
            if list.trim().is_empty() { code.into() } else { format!(", {code}") },
        ))
    })
}
