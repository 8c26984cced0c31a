//! Lowers each kind of item.

use smol_str::SmolStr;
use tlsf_syntax::{Op, SyntaxKind, TextRange, ast};

use super::expressions::Lowering;
use super::{Clause, Guard, Instantiation, ItemBody, ItemKind, LocalKind, SourceMap, enums};
use crate::db::{Db, Item};

/// A guess that spares most formulas the copying of their expressions as they grow.
const BYTES_PER_EXPRESSION: usize = 4;

pub(super) fn lower(
    db: &dyn Db,
    item: Item,
    map: Option<SourceMap>,
) -> (ItemBody, Option<SourceMap>) {
    let root = item.tree(db).root();
    let node = ast::Item::cast(root).expect("the host makes inputs only of items");
    let bytes = usize::from(root.range().len());
    let mut lowering = Lowering::new(db, item, bytes, map);
    if let ast::Item::FormulaItem(_) = node {
        lowering.body.exprs.reserve_exact(bytes / BYTES_PER_EXPRESSION);
    }
    lowering.body.kind = match node {
        ast::Item::Parameter(parameter) => {
            ItemKind::Parameter(lowering.optional(parameter.value()))
        }
        ast::Item::Definition(node) => definition(&mut lowering, node),
        ast::Item::Enum(node) => enums::lower(&mut lowering, node),
        ast::Item::Signal(node) => signal(&mut lowering, node),
        ast::Item::Import(_) => ItemKind::Import,
        ast::Item::Component(node) => component(&mut lowering, node),
        ast::Item::FormulaItem(formula) => ItemKind::Formula(lowering.optional(formula.formula())),
    };
    let Lowering { mut body, mut map, bare_steps, .. } = lowering;
    body.bare_steps = bare_steps.into();
    body.exprs.shrink_to_fit();
    let declares = item.section(db).declares_names();
    body.name = node.name().filter(|_| declares).map(|name| name.text().into());
    if let Some(map) = &mut map {
        map.name = node.name().map_or(root.range(), |name| name.range());
    }
    body.broken = ast::is_broken(root);
    if body.broken && declares {
        body.maybe_declared = maybe_declared(node);
    }
    (body, map)
}

/// The names in a broken declaration that stand where one could be declared. Those that it only
/// uses are left out, so that they are still reported as unknown in other items.
fn maybe_declared(item: ast::Item<'_>) -> Vec<SmolStr> {
    use SyntaxKind::{Equals, Ident, LBracket, LParen, RBracket, RParen};
    let has_head = matches!(item, ast::Item::Parameter(_) | ast::Item::Definition(_))
        && item.node().token(Equals).is_some();
    // After a sound head, only the head of a swallowed definition declares: a name before `=`.
    let mut heads_only = has_head;
    let (mut names, mut brackets, mut declared) = (Vec::new(), Vec::new(), Vec::new());
    for token in item.node().tokens() {
        match token.kind() {
            Ident => {
                heads_only &= !token.text().eq_ignore_ascii_case("enum");
                names.push(SmolStr::new(token.text()));
            }
            LParen | LBracket => brackets.push(names.len()),
            RParen | RBracket => names.truncate(brackets.pop().unwrap_or(names.len())),
            _ if token.text() == "=" => declared.extend(names.last().cloned()),
            _ => {}
        }
    }
    if heads_only { declared } else { names }
}

fn signal<'a>(lowering: &mut Lowering<'a>, node: ast::Signal<'a>) -> ItemKind {
    let enumeration = node.enum_name().map(|name| lowering.enum_name(name));
    let size = node.size().map(|size| lowering.optional(size));
    match (enumeration, node.bounds(), size) {
        (Some(name), _, length) => ItemKind::EnumBus(name, length),
        (None, Some(bounds), length) => {
            ItemKind::Number { length, bounds: bounds.map(|bound| lowering.optional(bound)) }
        }
        (None, None, Some(width)) => ItemKind::Bus(width),
        (None, None, None) => ItemKind::Signal,
    }
}

fn component<'a>(lowering: &mut Lowering<'a>, node: ast::Component<'a>) -> ItemKind {
    let binders = node.binders().map(|binder| lowering.binder(binder, node.0.range())).collect();
    let binding = |it: ast::Binding<'a>| (it.name().text().into(), lowering.optional(it.value()));
    let bindings = node.bindings().map(binding).collect();
    ItemKind::Component(Box::new(Instantiation { binders, bindings }))
}

fn definition<'a>(lowering: &mut Lowering<'a>, node: ast::Definition<'a>) -> ItemKind {
    let arity = node.arguments().map(|arguments| {
        let scope = node.0.child(SyntaxKind::Arguments).map_or(node.0.range(), |list| {
            TextRange::new(list.range().end(), node.0.range().end())
        });
        arguments.map(|name| lowering.bind_distinct(name, LocalKind::Argument, scope, 0)).count()
            as u32
    });
    let clauses = node.clauses().map(|node| clause(lowering, node)).collect();
    ItemKind::Definition { arity, clauses }
}

fn clause<'a>(lowering: &mut Lowering<'a>, node: ast::Clause<'a>) -> Clause {
    let outer_scope = lowering.scope_mark();
    let guard = match node.guard() {
        Some(guard) => Guard::When(match guard.without_parentheses() {
            ast::Expr::Chain(chain) if chain.links().map(|link| link.op).eq([Op::Match]) => {
                let scope = TextRange::new(guard.node().range().end(), node.0.range().end());
                lowering.pattern_match(chain, scope)
            }
            _ => lowering.expr(guard),
        }),
        None if node.otherwise().is_some() => Guard::Otherwise,
        None => Guard::Always,
    };
    let value = lowering.optional(node.value());
    lowering.leave_scope(outer_scope);
    if let Some(map) = &mut lowering.map {
        map.clauses.push(node.0.range());
    }
    Clause { guard, value }
}
