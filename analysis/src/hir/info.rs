//! Reads the fields of INFO.

use tlsf_ltl::specification::{Info, Semantics};
use tlsf_syntax::{Block, Field, Parse, SyntaxKind, ast};

pub(crate) fn field(parse: &Parse, field: Field) -> Option<ast::FieldNode<'_>> {
    parse.file().block(Block::Info)?.fields().find(|node| node.field() == field)
}

pub(crate) fn words(node: ast::FieldNode<'_>) -> String {
    node.value().map(|token| token.text()).collect::<Vec<_>>().join(" ").replace(" , ", ",")
}

pub(crate) fn semantics(parse: &Parse) -> Option<Semantics> {
    words(field(parse, Field::Semantics)?).parse().ok()
}

/// What is missing or wrong has its default.
pub(crate) fn read(parse: &Parse) -> Info {
    let values = |name: Field| {
        let tokens = field(parse, name).into_iter().flat_map(ast::FieldNode::value);
        tokens
            .filter(|token| token.kind() != SyntaxKind::Comma)
            .map(|token| token.text().replace("\r\n", "\n").replace('\r', "\n"))
    };
    let string =
        |name: Field| Some(values(name).next()?.strip_prefix('"')?.strip_suffix('"')?.to_owned());
    Info {
        title: string(Field::Title).unwrap_or_default(),
        description: string(Field::Description).unwrap_or_default(),
        semantics: semantics(parse).unwrap_or_default(),
        target: field(parse, Field::Target)
            .and_then(|node| words(node).parse().ok())
            .unwrap_or_default(),
        tags: values(Field::Tags).collect(),
    }
}
