//! Between the operators and sections of the syntax, and those of expanded specifications.

use tlsf_ltl::formula::{self, Binary, Unary};
use tlsf_ltl::specification;
use tlsf_syntax::{Op, Section};

/// The connective that a prefix operator is; for `X`, the weak one.
#[inline]
pub(crate) fn unary_of(op: Op) -> Option<Unary> {
    Some(match op {
        Op::Not => Unary::Not,
        Op::Next => Unary::Next,
        Op::Finally => Unary::Finally,
        Op::Globally => Unary::Globally,
        Op::Previous => Unary::Previous,
        Op::Once => Unary::Once,
        Op::Historically => Unary::Historically,
        _ => return None,
    })
}

/// The connective that an infix operator is.
#[inline]
pub(crate) fn binary_of(op: Op) -> Option<Binary> {
    Some(match op {
        Op::And => Binary::And,
        Op::Or => Binary::Or,
        Op::Implies => Binary::Implies,
        Op::Equivalent => Binary::Equivalent,
        Op::WeakUntil => Binary::WeakUntil,
        Op::Until => Binary::Until,
        Op::Release => Binary::Release,
        Op::Since => Binary::Since,
        Op::Triggered => Binary::Triggered,
        _ => return None,
    })
}

/// The operator that writes a connective.
pub(crate) fn operator_of(connective: formula::Op) -> Op {
    let writes = |op: &Op| {
        unary_of(*op).map(Unary::op).or(binary_of(*op).map(Binary::op)) == Some(connective)
    };
    Op::ALL.iter().copied().find(writes).expect("each connective has an operator")
}

/// The section that an item adds formulas to: a bus may add the constraint of its enum.
pub(crate) fn target_section(section: Section) -> Option<specification::Section> {
    Some(match section {
        Section::Import | Section::Parameters | Section::Definitions | Section::Components => {
            return None;
        }
        Section::Allow | Section::Forbid | Section::Cover => return None,
        Section::Initially => specification::Section::Initially,
        Section::Preset => specification::Section::Preset,
        Section::Require | Section::Inputs => specification::Section::Require,
        Section::Assume => specification::Section::Assume,
        Section::Assert | Section::Outputs => specification::Section::Assert,
        Section::Guarantee => specification::Section::Guarantee,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_writers_spell_and_group_connectives_as_the_parser_does() {
        for &connective in formula::Op::ALL {
            let op = operator_of(connective);
            assert_eq!(op.symbol(), connective.symbol());
            assert_eq!(format!("{:?}", op.fixity()), format!("{:?}", connective.fixity()));
            assert_eq!(op.level() - Op::Not.level(), connective.level() - 1, "{op:?}");
        }
    }
}
