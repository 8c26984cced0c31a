//! Lowers an enum, and checks its patterns.

use tlsf_syntax::ast;

use super::ItemKind;
use super::expressions::Lowering;
use super::overlap::first_overlaps;
use crate::code::Code;
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use tlsf_ltl::specification::EnumValue;
use tlsf_ltl::wording::counted;

#[derive(Clone, Copy)]
struct Pattern<'a> {
    part: ItemPart,
    value: &'a str,
    /// That of the value in its enum.
    position: usize,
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
                position: values.len() - 1,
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
    let (db, item) = (lowering.db, lowering.item);
    let Some(first) = patterns.first() else { return };
    let (fitting, misfits): (Vec<&Pattern<'_>>, Vec<_>) =
        patterns.iter().partition(|pattern| pattern.bits.len() == first.bits.len());
    for pattern in misfits {
        let message = format!(
            "this pattern has {}, but the first has {}",
            counted(pattern.bits.len() as u64, "bit"),
            first.bits.len()
        );
        let problem = ItemDiagnostic::new(Code::EnumWidth, item.at(pattern.part), message);
        let reason = "the first pattern sets the width";
        lowering.body.problems.push(problem.with_related(item.at(first.part), reason));
    }
    let cubes = fitting.iter().map(|pattern| (pattern.position, pattern.bits));
    for (pattern, other) in fitting.iter().zip(first_overlaps(cubes, |_| db.check_cancelled())) {
        // Two values of one name have an error already.
        let Some(other) = other.map(|other| fitting[other]).filter(|it| it.value != pattern.value)
        else {
            continue;
        };
        let common = pattern.bits.chars().zip(other.bits.chars()).map(|(a, b)| a.max(b).max('0'));
        let message = format!(
            "`{}` and `{}` overlap: both cover {}",
            other.value,
            pattern.value,
            common.collect::<String>()
        );
        let problem = ItemDiagnostic::new(Code::EnumOverlap, item.at(pattern.part), message);
        let note = format!("the pattern of `{}`", other.value);
        lowering.body.problems.push(problem.with_related(item.at(other.part), note));
    }
}
