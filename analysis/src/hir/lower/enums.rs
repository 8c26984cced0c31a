//! Lowers an enum, and checks its patterns.

use rustc_hash::FxHashMap;
use tlsf_syntax::ast;

use super::ItemKind;
use super::expressions::Lowering;
use crate::code::Code;
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use tlsf_ltl::specification::EnumValue;
use tlsf_ltl::wording::counted;

#[derive(Clone, Copy)]
struct Pattern<'a> {
    part: ItemPart,
    value: &'a str,
    bits: &'a str,
}

pub(super) fn lower<'a>(lowering: &mut Lowering<'a>, node: ast::Enum<'a>) -> ItemKind {
    let mut values = Vec::new();
    let mut patterns = Vec::new();
    for variant in node.variants() {
        let Some(name) = variant.name() else { continue };
        values.push(EnumValue {
            name: name.text().into(),
            patterns: variant.patterns().map(|bits| bits.text().into()).collect(),
        });
        for bits in variant.patterns() {
            patterns.push(Pattern {
                part: ItemPart::Bits(patterns.len() as u32),
                value: name.text(),
                bits: bits.text(),
            });
        }
        if let Some(map) = &mut lowering.map {
            map.variants.push(name.range());
            map.bits.extend(variant.patterns().map(|bits| bits.range()));
        }
    }
    check(lowering, &patterns);
    ItemKind::Enum(values)
}

fn check(lowering: &mut Lowering<'_>, patterns: &[Pattern<'_>]) {
    let item = lowering.item;
    // Patterns without `*` can only meet an equal one, which spares comparing all pairs.
    let mut exact: FxHashMap<&str, Pattern<'_>> = FxHashMap::default();
    let mut starred: Vec<Pattern<'_>> = Vec::new();
    for (index, &pattern) in patterns.iter().enumerate() {
        lowering.db.check_cancelled();
        let first = patterns[0];
        if pattern.bits.len() != first.bits.len() {
            let message = format!(
                "this pattern has {}, but the first has {}",
                counted(pattern.bits.len() as u64, "bit"),
                first.bits.len()
            );
            let problem = ItemDiagnostic::new(Code::EnumWidth, item.at(pattern.part), message);
            lowering.body.problems.push(
                problem.with_related(item.at(first.part), "the first pattern sets the width"),
            );
            continue;
        }
        let clashes = |other: &&Pattern<'_>| {
            other.value != pattern.value && overlap(other.bits, pattern.bits)
        };
        let has_star = pattern.bits.contains('*');
        let clash = if has_star {
            patterns[..index].iter().find(clashes)
        } else {
            exact.get(pattern.bits).into_iter().chain(&starred).find(clashes)
        };
        if let Some(other) = clash {
            let common =
                pattern.bits.chars().zip(other.bits.chars()).map(|(a, b)| a.max(b).max('0'));
            let message = format!(
                "`{}` and `{}` overlap: both cover {}",
                other.value,
                pattern.value,
                common.collect::<String>()
            );
            let problem = ItemDiagnostic::new(Code::EnumOverlap, item.at(pattern.part), message);
            lowering.body.problems.push(
                problem
                    .with_related(item.at(other.part), format!("the pattern of `{}`", other.value)),
            );
        }
        if has_star {
            starred.push(pattern);
        } else {
            exact.entry(pattern.bits).or_insert(pattern);
        }
    }
}

fn overlap(left: &str, right: &str) -> bool {
    left.len() == right.len()
        && left.bytes().zip(right.bytes()).all(|(a, b)| a == b || a == b'*' || b == b'*')
}
