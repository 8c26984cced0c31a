//! What a component offers to its bindings, read from its text alone, so that it is known even
//! where the instance has errors.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use tlsf_syntax::{Edit, Section, SyntaxKind, TextRange, TextSize, Token, ast};

use super::SymbolKind;
use crate::Analysis;
use crate::components::{basic_symbol, readings};
use crate::files::{FileId, Reference, SourceFile};

/// An item of COMPONENTS whose file has been read.
#[derive(Clone, Copy)]
pub(super) struct ComponentItem<'a> {
    pub node: ast::Component<'a>,
    pub path: Token<'a>,
    pub id: FileId,
    pub file: &'a SourceFile,
}

/// A parameter or signal of a component.
pub(super) struct Member {
    pub name: SmolStr,
    pub kind: SymbolKind,
    /// Its name and its whole declaration, in the component's file. `None` in a circuit.
    pub ranges: Option<[TextRange; 2]>,
}

impl Analysis {
    pub(super) fn component_items(&self) -> impl Iterator<Item = ComponentItem<'_>> {
        let sections = self.parse().file().sections();
        let items =
            sections.filter(|it| it.section() == Section::Components).flat_map(|it| it.items());
        items.filter_map(|item| {
            let (ast::Item::Component(node), (reference, path)) = (item, Reference::of(item)?)
            else {
                return None;
            };
            let id = self.imports.target(&reference)?;
            Some(ComponentItem { node, path, id, file: self.imports.file(id) })
        })
    }

    /// The name before the `=` of a binding, and what it names.
    pub(super) fn binding_at(
        &self,
        offset: TextSize,
    ) -> Option<(ComponentItem<'_>, Token<'_>, Member)> {
        let item = self.component_items().find(|it| it.node.0.range().contains(offset))?;
        let name = item.bound_names().find(|name| name.range().contains_inclusive(offset))?;
        Some((item, name, members(item.file).into_iter().find(|it| it.name == name.text())?))
    }
}

/// In the order of their declarations. The bits of a circuit's bus are one member.
pub(super) fn members(file: &SourceFile) -> Vec<Member> {
    if file.as_circuit().is_some() {
        let mut seen = FxHashSet::default();
        let member = |(symbol, kind): (SmolStr, SymbolKind)| {
            let name = SmolStr::new(readings(&symbol).take(2).last()?.0);
            seen.insert(name.clone()).then_some(Member { name, kind, ranges: None })
        };
        return symbols(file).filter_map(member).collect();
    }
    let mut members = Vec::new();
    for section in file.parse().file().sections() {
        let kind = match section.section() {
            Section::Parameters => SymbolKind::Parameter,
            Section::Inputs => SymbolKind::Input,
            Section::Outputs => SymbolKind::Output,
            _ => continue,
        };
        for item in section.items() {
            members.extend(item.name().map(|name| Member {
                name: name.text().into(),
                kind,
                ranges: Some([name.range(), item.node().range()]),
            }));
        }
    }
    members
}

fn symbols(file: &SourceFile) -> impl Iterator<Item = (SmolStr, SymbolKind)> {
    file.as_circuit().into_iter().flat_map(|circuit| {
        let inputs = circuit.inputs.iter().map(|it| (basic_symbol(it), SymbolKind::Input));
        inputs.chain(circuit.outputs.iter().map(|it| (basic_symbol(&it.0), SymbolKind::Output)))
    })
}

impl Member {
    /// As it is declared, on one line.
    pub fn label(&self, file: &SourceFile) -> String {
        let noun = match self.kind {
            SymbolKind::Parameter => "parameter",
            SymbolKind::Input => "input",
            _ => "output",
        };
        let text =
            self.ranges.map_or(self.name.as_str(), |[_, it]| &file.source_text().as_str()[it]);
        // A fence of Markdown could end at a backtick in a comment or symbol.
        let text = tlsf_ltl::wording::excerpt(text.trim_end_matches(';')).replace('`', "'");
        format!("({noun}) {text}")
    }

    pub fn documentation(&self, file: &SourceFile) -> Option<String> {
        super::symbol::documentation_at(file.parse().tree().root(), self.ranges?[1])
    }
}

impl<'a> ComponentItem<'a> {
    pub fn bound_names(self) -> impl Iterator<Item = Token<'a>> {
        self.node.bindings().map(ast::Binding::name)
    }

    pub fn binds(self, name: &str) -> bool {
        self.bound_names().any(|bound| bound.text() == name)
    }

    /// Whether a signal of the component is connected to the file's signal by this name alone.
    pub fn connects_by_name(self, name: &str) -> bool {
        if self.file.as_circuit().is_some() {
            return symbols(self.file).any(|(symbol, _)| {
                readings(&symbol).any(|it| it.0 == name)
                    && !readings(&symbol).any(|it| self.binds(it.0))
            });
        }
        let is_it = |member: &Member| member.name == name && member.kind != SymbolKind::Parameter;
        !self.binds(name) && members(self.file).iter().any(is_it)
    }

    /// The edit that adds `inner = outer` as the first binding.
    pub fn bind(self, inner: &str, outer: &str) -> Edit {
        let Some(list) = self.node.0.child(SyntaxKind::Bindings) else {
            return Edit::insert(self.path.range().end(), format!(" ({inner} = {outer})"));
        };
        let separator = if self.bound_names().next().is_some() { ", " } else { "" };
        let start = self.bound_names().next().map(|first| first.range().start());
        let start = start.unwrap_or(list.range().start() + TextSize::of("("));
        Edit::insert(start, format!("{inner} = {outer}{separator}"))
    }
}
