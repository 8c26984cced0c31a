//! The outline of a file: document symbols.

use tlsf_syntax::{TextRange, ast};

use super::SymbolKind;
use crate::Analysis;
use crate::files::FileId;
use crate::hir::entity::Entity;
use crate::hir::lower::body;
use crate::hir::resolve::{Global, declared};
use crate::source::Entry;
use tlsf_ltl::wording::excerpt;

/// A generated section may have many thousands, which nobody reads in an outline.
const MOST_FORMULAS: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OutlineKind {
    /// A block or section.
    Part,
    Formula,
    /// Of a component.
    Instance,
    Name(SymbolKind),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OutlineNode {
    pub name: String,
    pub detail: Option<String>,
    pub kind: OutlineKind,
    /// `None` for the document.
    pub file: Option<FileId>,
    pub range: TextRange,
    /// The name or keyword.
    pub focus: TextRange,
    pub children: Vec<OutlineNode>,
}

impl Analysis {
    pub fn outline(&self) -> Vec<OutlineNode> {
        let part = |keyword: tlsf_syntax::Token<'_>, range, children| OutlineNode {
            name: keyword.text().into(),
            detail: None,
            kind: OutlineKind::Part,
            file: None,
            range,
            focus: keyword.range(),
            children,
        };
        let section = |node: ast::SectionNode<'_>| {
            let most = if node.section().holds_formulas() { MOST_FORMULAS } else { usize::MAX };
            let entries = self.source.entries_in(node.0.range()).iter().take(most);
            part(
                node.keyword(),
                node.0.range(),
                entries.filter_map(|&entry| self.outline_item(entry)).collect(),
            )
        };
        let block = |node: ast::BlockNode<'_>| {
            let sections = node.sections().map(section).collect();
            match node.keyword() {
                Some(keyword) => vec![part(keyword, node.0.range(), sections)],
                None => sections,
            }
        };
        self.query(|_| self.parse().file().blocks().flat_map(block).collect())
    }

    pub(super) fn outline_item(&self, entry: Entry) -> Option<OutlineNode> {
        let (db, range) = (&self.db, entry.range);
        if entry.section.holds_formulas() {
            let name = Some(self.item_name(entry)).filter(|name| !name.is_empty())?;
            let detail = Some(entry.section.keyword().into());
            return Some(OutlineNode {
                name,
                detail,
                kind: OutlineKind::Formula,
                file: None,
                range,
                focus: range,
                children: Vec::new(),
            });
        }
        if let Some(item @ ast::Item::Component(_)) = ast::Item::cast(entry.item.tree(db).root()) {
            let name = item.name()?;
            return Some(OutlineNode {
                name: name.text().into(),
                detail: item.path().map(|path| excerpt(path.text().trim_matches('"'))),
                kind: OutlineKind::Instance,
                file: None,
                range,
                focus: name.range() + range.start(),
                children: Vec::new(),
            });
        }
        let node = |(name, global): (&smol_str::SmolStr, Global)| {
            let (symbol, focus) = (Entity::Global(global), self.range_of(global.site()));
            let detail = symbol
                .label(db)
                .strip_prefix(name.as_str())
                .map(|rest| rest.trim_start_matches(": ").to_owned());
            OutlineNode {
                name: name.to_string(),
                detail,
                kind: OutlineKind::Name(symbol.kind(db)),
                file: self.library_of(entry.item).map(|library| library.id),
                range: focus,
                focus,
                children: Vec::new(),
            }
        };
        let mut names = declared(entry.item, body(db, entry.item)).map(node);
        let own = names.next()?;
        Some(OutlineNode { range, children: names.collect(), ..own })
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::OutlineNode;
    use crate::fixture::{analyse, file};

    fn lines(nodes: &[OutlineNode], depth: usize) -> String {
        let line = |node: &OutlineNode| {
            assert!(node.range.contains_range(node.focus));
            format!(
                "{}{} [{}]\n{}",
                "  ".repeat(depth),
                node.name,
                node.detail.as_deref().unwrap_or(""),
                lines(&node.children, depth + 1)
            )
        };
        nodes.iter().map(line).collect()
    }

    #[test]
    fn the_outline_survives_errors() {
        let analysis = analyse(&file("enum E = A: 0 B: 1; broken( = ; f(k) = r[k];", "G  a; b &&"));
        expect![[r#"
            INFO []
            GLOBAL []
              PARAMETERS []
                n [nat]
              DEFINITIONS []
                E []
                  A [E]
                  B [E]
                broken [(): T]
                f [(k: nat): signal]
            MAIN []
              INPUTS []
                a [signal]
                b [signal]
                c [signal]
                r [bus]
              OUTPUTS []
                x [signal]
                y [signal]
                g [bus]
              GUARANTEE []
                G a [GUARANTEE]
                b && [GUARANTEE]
        "#]]
        .assert_eq(&lines(&analysis.outline(), 0));
    }
}
