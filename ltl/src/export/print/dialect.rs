//! How each tool writes formulas.

use super::precedence::{self, OWL, Precedence, Precedence::Tlsf, SPOT};
use crate::formula::Binary::{self, *};
use crate::formula::Unary::{self, *};

/// What stands before and after a name.
pub type Affixes = (&'static str, &'static str);

#[derive(Debug, Clone, Copy)]
pub enum Notation {
    /// Parentheses are left out only where all these readers agree. The first decides on a row
    /// of prefix operators.
    Infix(&'static [Precedence]),
    Polish,
    /// An operator is the name of an element.
    Xml,
}

/// Spellings include the spaces around them. An operator that is not listed is lacking.
#[derive(Debug, Clone, Copy)]
pub struct ToolDialect {
    pub notation: Notation,
    /// `false`, then `true`.
    pub constants: [&'static str; 2],
    /// A constant after a prefix operator needs parentheses.
    pub encloses_constants: bool,
    /// The tool puts `&&` after a whole formula without enclosing it.
    pub is_conjoined: bool,
    pub signal: Affixes,
    /// Rows of operators that are written as one with the signal after them; the longest first.
    pub literals: &'static [(&'static [Unary], Affixes)],
    /// `X` on infinite traces, if the tool reads those.
    pub next: Option<&'static str>,
    /// Weak and strong next, if the tool reads finite traces.
    pub finite_next: Option<(&'static str, &'static str)>,
    pub unary: &'static [(Unary, &'static str)],
    pub binary: &'static [(Binary, &'static str)],
}

impl ToolDialect {
    pub fn unary(&self, op: Unary, finite: bool) -> Option<&'static str> {
        match op {
            Next if finite => self.finite_next.map(|(weak, _)| weak),
            Next => self.next,
            StrongNext => self.finite_next.map(|(_, strong)| strong),
            _ => self.unary.iter().find(|entry| entry.0 == op).map(|entry| entry.1),
        }
    }

    pub fn binary(&self, op: Binary) -> Option<&'static str> {
        self.binary.iter().find(|entry| entry.0 == op).map(|entry| entry.1)
    }

    pub fn reads(&self, finite: bool) -> bool {
        self.unary(Next, finite).is_some()
    }
}

pub const LTL: ToolDialect = ToolDialect {
    notation: Notation::Infix(&[Tlsf, SPOT, OWL]),
    constants: ["false", "true"],
    encloses_constants: false,
    is_conjoined: false,
    signal: ("", ""),
    literals: &[],
    next: Some("X "),
    finite_next: Some(("X ", "X[!] ")),
    unary: &[
        (Not, "! "),
        (Finally, "F "),
        (Globally, "G "),
        (Previous, "Y "),
        (Once, "O "),
        (Historically, "H "),
    ],
    binary: &[
        (And, " && "),
        (Or, " || "),
        (Implies, " -> "),
        (Equivalent, " <-> "),
        (Until, " U "),
        (Release, " R "),
        (WeakUntil, " W "),
        (Since, " S "),
        (Triggered, " T "),
    ],
};

pub const UTF8: ToolDialect = ToolDialect {
    notation: Notation::Infix(&[Tlsf, SPOT]),
    constants: ["⊥", "⊤"],
    next: Some("◯ "),
    finite_next: Some(("◯ ", "◯[!] ")),
    unary: &[
        (Not, "¬ "),
        (Finally, "◇ "),
        (Globally, "▢ "),
        (Previous, "◉ "),
        (Once, "◈ "),
        (Historically, "▣ "),
    ],
    binary: &[
        (And, " ∧ "),
        (Or, " ∨ "),
        (Implies, " → "),
        (Equivalent, " ↔ "),
        (Until, " U "),
        (Release, " R "),
        (WeakUntil, " W "),
        (Since, " S "),
        (Triggered, " T "),
    ],
    ..LTL
};

pub const LATEX: ToolDialect = ToolDialect {
    notation: UTF8.notation,
    constants: [r"\bot", r"\top"],
    next: Some(r"\mathop{\mathsf{X}} "),
    finite_next: Some((r"\mathop{\mathsf{X}} ", r"\mathop{\mathsf{X}^{!}} ")),
    unary: &[
        (Not, r"\lnot "),
        (Finally, r"\mathop{\mathsf{F}} "),
        (Globally, r"\mathop{\mathsf{G}} "),
        (Previous, r"\mathop{\mathsf{Y}} "),
        (Once, r"\mathop{\mathsf{O}} "),
        (Historically, r"\mathop{\mathsf{H}} "),
    ],
    binary: &[
        (And, r" \land "),
        (Or, r" \lor "),
        (Implies, r" \rightarrow "),
        (Equivalent, r" \leftrightarrow "),
        (Until, r" \mathbin{\mathsf{U}} "),
        (Release, r" \mathbin{\mathsf{R}} "),
        (WeakUntil, r" \mathbin{\mathsf{W}} "),
        (Since, r" \mathbin{\mathsf{S}} "),
        (Triggered, r" \mathbin{\mathsf{T}} "),
    ],
    ..LTL
};

pub const LTLXBA: ToolDialect = ToolDialect {
    notation: Notation::Infix(&[precedence::SPIN, Tlsf, SPOT]),
    finite_next: None,
    unary: &[(Not, "! "), (Finally, "F "), (Globally, "G ")],
    binary: &[
        (And, " && "),
        (Or, " || "),
        (Implies, " -> "),
        (Equivalent, " <-> "),
        (Until, " U "),
        (Release, " R "),
    ],
    ..LTL
};

pub const LTLXBA_FINITE: ToolDialect =
    ToolDialect { next: None, finite_next: LTL.finite_next, ..LTLXBA };

pub const PROMELA: ToolDialect = ToolDialect {
    unary: &[(Not, "! "), (Finally, "<> "), (Globally, "[] ")],
    binary: &[
        (And, " && "),
        (Or, " || "),
        (Implies, " -> "),
        (Equivalent, " <-> "),
        (Until, " U "),
        (Release, " V "),
    ],
    ..LTLXBA
};

pub const PSL: ToolDialect = ToolDialect {
    notation: Notation::Infix(&[precedence::PSL, Tlsf, SPOT]),
    next: Some("next! "),
    finite_next: Some(("next ", "next! ")),
    unary: &[(Not, "! "), (Finally, "eventually! "), (Globally, "always ")],
    binary: &[
        (And, " && "),
        (Or, " || "),
        (Implies, " -> "),
        (Equivalent, " <-> "),
        (Until, " until! "),
    ],
    ..LTL
};

pub const WRING: ToolDialect = ToolDialect {
    notation: Notation::Infix(&[precedence::WRING, Tlsf, SPOT]),
    constants: ["FALSE", "TRUE"],
    encloses_constants: true,
    signal: ("(", "=1)"),
    literals: &[(&[Not], ("(", "=0)"))],
    binary: &[
        (And, " * "),
        (Or, " + "),
        (Implies, " -> "),
        (Equivalent, " <-> "),
        (Until, " U "),
        (Release, " R "),
    ],
    ..LTLXBA
};

/// Acacia+ hands the text to LTL2BA, LTL3BA, Spot or Wring, after replacing each `F` in it.
pub const ACACIA: ToolDialect = ToolDialect {
    notation: Notation::Infix(&[precedence::SPIN, precedence::WRING, Tlsf, SPOT]),
    constants: LTL.constants,
    is_conjoined: true,
    binary: &[(And, " * "), (Or, " + "), (Implies, " -> "), (Equivalent, " <-> "), (Until, " U ")],
    ..WRING
};

pub const SMV: ToolDialect = ToolDialect {
    notation: Notation::Infix(&[precedence::SMV, Tlsf]),
    constants: WRING.constants,
    finite_next: None,
    binary: &[
        (And, " & "),
        (Or, " | "),
        (Implies, " -> "),
        (Equivalent, " <-> "),
        (Until, " U "),
        (Release, " V "),
        (Since, " S "),
        (Triggered, " T "),
    ],
    ..LTL
};

pub const RABINIZER: ToolDialect = ToolDialect {
    notation: Notation::Infix(&[Tlsf, SPOT, OWL]),
    binary: &[(And, " & "), (Or, " | "), (Until, " U ")],
    ..LTLXBA
};

pub const UNBEAST: ToolDialect = ToolDialect {
    notation: Notation::Xml,
    constants: ["<False></False>", "<True></True>"],
    signal: ("<Var>", "</Var>"),
    literals: &[],
    next: Some("X"),
    finite_next: None,
    unary: &[(Not, "Not"), (Finally, "F"), (Globally, "G")],
    binary: &[(And, "And"), (Or, "Or"), (Equivalent, "Iff"), (Until, "U")],
    ..LTL
};

pub const SLUGS: ToolDialect = ToolDialect {
    notation: Notation::Infix(&[precedence::NONE]),
    constants: WRING.constants,
    literals: &[(&[Next, Not], ("!(", "')")), (&[Next], ("", "'"))],
    unary: &[(Not, "!")],
    ..LTLXBA
};

pub const SLUGS_IN: ToolDialect = ToolDialect {
    notation: Notation::Polish,
    constants: [" 0 ", " 1 "],
    signal: (" ", " "),
    literals: &[(&[Next, Not], ("!  ", "' ")), (&[Next], (" ", "' "))],
    unary: &[(Not, "! ")],
    binary: &[(And, " & "), (Or, " | "), (Implies, " | ! "), (Equivalent, " ! ^ ")],
    ..LTLXBA
};
