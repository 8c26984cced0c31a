//! Gives the objections to a conversion their places in the text.

use tlsf_ltl::objection::{Culprit, Ground, Objection};
use tlsf_syntax::Field;

use crate::hir::info;
use crate::{Analysis, Code, Diagnostic};

impl Analysis {
    pub fn locate(&self, Objection { ground, mut message, culprit }: Objection) -> Diagnostic {
        let code = match ground {
            Ground::CannotConvert => Code::CannotConvert,
            Ground::LimitExceeded => Code::LimitExceeded,
            Ground::MayBeMisread => Code::MayBeMisread,
            Ground::NameCollision => Code::NameCollision,
            Ground::OutsideFragment => Code::OutsideFragment,
        };
        let parse = self.parse();
        let range = match culprit {
            Culprit::Specification => Some(self.main_keyword()),
            Culprit::Semantics => {
                info::field(parse, Field::Semantics).and_then(|it| it.value_range())
            }
            Culprit::Signal(declaration) => Some(declaration),
            Culprit::Conjunct(origin) => {
                match origin.context() {
                    context if origin.component.is_some() => message += &format!(" (in {context})"),
                    context if !context.is_empty() => message += &format!(" (with {context})"),
                    _ => {}
                }
                Some(origin.item)
            }
        };
        Diagnostic::new(code, range.unwrap_or_default(), message)
    }
}
