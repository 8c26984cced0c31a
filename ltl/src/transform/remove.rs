//! Writing operators in terms of others.

use crate::formula::Binary::*;
use crate::formula::Unary::*;
use crate::formula::traversal::rewrite;
use crate::formula::{Arena, Formula, Node};
use crate::objection::Ground;
use crate::objection::Objection;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Banned {
    pub weak_until: bool,
    pub release: bool,
    pub finally: bool,
    pub globally: bool,
    /// `O` and `H`.
    pub derived_past: bool,
    pub implies: bool,
    pub equivalent: bool,
}

impl Banned {
    pub(super) fn binary_only(self) -> Banned {
        Banned { finally: false, globally: false, derived_past: false, ..self }
    }
}

struct Builder<'a> {
    arena: &'a mut Arena,
    banned: Banned,
    /// No negation may be added.
    keep_normal: bool,
    impossible: &'a mut bool,
}

pub fn run(
    arena: &mut Arena,
    roots: &mut [Formula],
    banned: Banned,
    keep_normal: bool,
) -> Result<(), Objection> {
    let mut impossible = false;
    if banned != Banned::default() {
        rewrite(arena, roots, |arena, node| {
            Builder { arena, banned, keep_normal, impossible: &mut impossible }.build(node)
        });
    }
    if impossible {
        let message = "negation normal form needs one of `G`, `R` and `W` to say \"always\", and \
                       the transformations and the format together leave none";
        return Err(Objection::new(Ground::CannotConvert, message));
    }
    Ok(())
}

impl Builder<'_> {
    fn build(&mut self, node: Node) -> Option<Formula> {
        let banned = self.banned;
        Some(match node {
            Node::Unary(Globally, a) if banned.globally => self.globally(a),
            Node::Unary(Finally, a) if banned.finally => self.arena.binary(Until, Formula::TRUE, a),
            Node::Unary(Once, a) if banned.derived_past => {
                self.arena.binary(Since, Formula::TRUE, a)
            }
            Node::Unary(Historically, a) if banned.derived_past => {
                self.arena.binary(Triggered, Formula::FALSE, a)
            }
            Node::Binary(WeakUntil, a, b) if banned.weak_until => self.weak_until(a, b),
            Node::Binary(Release, a, b) if banned.release && self.keep_normal => {
                let both = self.arena.binary(And, a, b);
                self.weak_until(b, both)
            }
            Node::Binary(Release, a, b) if banned.release => {
                let (not_a, not_b) = (self.not(a), self.not(b));
                self.not_until(not_a, not_b)
            }
            Node::Binary(Implies, a, b) if banned.implies => {
                let not_a = self.not(a);
                self.arena.binary(Or, not_a, b)
            }
            Node::Binary(Equivalent, a, b) if banned.equivalent => {
                let (not_a, not_b) = (self.not(a), self.not(b));
                let both = self.arena.binary(And, a, b);
                let neither = self.arena.binary(And, not_a, not_b);
                self.arena.binary(Or, both, neither)
            }
            _ => return None,
        })
    }

    fn globally(&mut self, a: Formula) -> Formula {
        if !self.banned.globally {
            self.arena.unary(Globally, a)
        } else if !self.banned.release {
            self.arena.binary(Release, Formula::FALSE, a)
        } else if !self.keep_normal {
            let not_a = self.not(a);
            self.not_until(Formula::TRUE, not_a)
        } else {
            *self.impossible |= self.banned.weak_until;
            self.arena.binary(WeakUntil, a, Formula::FALSE)
        }
    }

    fn weak_until(&mut self, a: Formula, b: Formula) -> Formula {
        if !self.banned.weak_until {
            return self.arena.binary(WeakUntil, a, b);
        }
        let (until, always) = (self.arena.binary(Until, a, b), self.globally(a));
        self.arena.binary(Or, until, always)
    }

    fn not_until(&mut self, a: Formula, b: Formula) -> Formula {
        let until = self.arena.binary(Until, a, b);
        self.not(until)
    }

    fn not(&mut self, a: Formula) -> Formula {
        self.arena.unary(Not, a)
    }
}
