//! Notation of other LTL tools and of papers, and how TLSF writes it.

use crate::Op;
use crate::SyntaxKind::{self, *};

/// The kind of token meant, its spelling in TLSF, and the foreign spellings.
type Row = (SyntaxKind, &'static str, &'static [&'static str]);

const SYMBOLS: &[Row] = &[
    (Operator(Op::And), "&&", &["&", "∧", "⋀", "/\\", "\\land", "\\wedge", "\\bigwedge"]),
    (Operator(Op::Or), "||", &["∨", "⋁", "\\/", "\\lor", "\\vee", "\\bigvee"]),
    (Operator(Op::Not), "!", &["¬", "\\neg", "\\lnot"]),
    (
        Operator(Op::Implies),
        "->",
        &[
            "=>",
            "-->",
            "==>",
            "→",
            "⇒",
            "⟶",
            "⟹",
            "\\to",
            "\\rightarrow",
            "\\Rightarrow",
            "\\implies",
        ],
    ),
    (
        Operator(Op::Equivalent),
        "<->",
        &[
            "<=>",
            "<-->",
            "<==>",
            "↔",
            "⇔",
            "⟷",
            "⟺",
            "≡",
            "\\leftrightarrow",
            "\\Leftrightarrow",
            "\\iff",
        ],
    ),
    (Operator(Op::Globally), "G", &["□", "◻", "☐", "⬜", "\\Box", "\\square"]),
    (
        Operator(Op::Finally),
        "F",
        &["<>", "◇", "◊", "⋄", "♢", "\\Diamond", "\\diamond", "\\lozenge"],
    ),
    (Operator(Op::Next), "X", &["○", "◯", "∘", "\\bigcirc", "\\circ"]),
    (Operator(Op::Until), "U", &["𝒰", "𝓤"]),
    (Operator(Op::WeakUntil), "W", &["𝒲", "𝓦"]),
    (Operator(Op::Release), "R", &["ℛ", "𝓡"]),
    (Operator(Op::BigAnd), "FORALL", &["∀", "\\forall"]),
    (Operator(Op::BigOr), "EXISTS", &["∃", "\\exists"]),
    (Operator(Op::LessEqual), "<=", &["≤", "=<", "\\le", "\\leq"]),
    (Operator(Op::GreaterEqual), ">=", &["≥", "\\ge", "\\geq"]),
    (Operator(Op::NotEqual), "!=", &["≠", "\\ne", "\\neq"]),
    (Operator(Op::In), "IN", &["∈", "\\in"]),
    (Operator(Op::Union), "(+)", &["∪", "⋃", "\\cup"]),
    (Operator(Op::Intersection), "(*)", &["∩", "⋂", "\\cap"]),
    (Operator(Op::Difference), "(\\)", &["∖", "\\", "\\setminus"]),
    (Operator(Op::Subtract), "-", &["−", "–"]),
    (Operator(Op::Multiply), "*", &["×", "·", "∗"]),
    (Operator(Op::Match), "~", &["∼"]),
    (True, "true", &["⊤", "\\top"]),
    (False, "false", &["⊥", "\\bot"]),
    (DotDot, "..", &["...", "…"]),
    (Equals, "=", &[":="]),
];

/// These are legal names, so they count only where no name can stand, or where none is declared.
const WORDS: &[Row] = &[
    (Operator(Op::And), "&&", &["and"]),
    (Operator(Op::Or), "||", &["or"]),
    (Operator(Op::Not), "!", &["not"]),
    (Operator(Op::Implies), "->", &["implies"]),
    (Operator(Op::Equivalent), "<->", &["iff", "equiv"]),
    (Operator(Op::Until), "U", &["until", "u"]),
    (Operator(Op::WeakUntil), "W", &["unless", "weakuntil", "w"]),
    (Operator(Op::Release), "R", &["release", "v"]),
    (Operator(Op::Globally), "G", &["always", "globally"]),
    (Operator(Op::Finally), "F", &["eventually", "finally"]),
    (Operator(Op::Next), "X", &["next"]),
    (Operator(Op::In), "IN", &["in"]),
    (Operator(Op::Modulo), "%", &["mod"]),
    (Operator(Op::SizeOf), "SIZEOF", &["sizeof"]),
    (Operator(Op::Size), "SIZE", &["size"]),
    (Operator(Op::Min), "MIN", &["min"]),
    (Operator(Op::Max), "MAX", &["max"]),
    (Operator(Op::BigAnd), "FORALL", &["forall"]),
    (Operator(Op::BigOr), "EXISTS", &["exists"]),
    (True, "true", &["true", "tt"]),
    (False, "false", &["false", "ff"]),
    (Otherwise, "otherwise", &["otherwise", "else", "default"]),
];

pub(crate) fn symbol(text: &str) -> Option<(SyntaxKind, &'static str)> {
    SYMBOLS.iter().find(|row| row.2.contains(&text)).map(|row| (row.0, row.1))
}

pub(crate) fn word(text: &str) -> Option<(SyntaxKind, &'static str)> {
    let spells = |spelling: &&str| spelling.eq_ignore_ascii_case(text);
    WORDS.iter().find(|row| row.2.iter().any(spells)).map(|row| (row.0, row.1))
}

/// Whether the word is the weak next of papers on finite traces.
pub fn is_weak_next(text: &str) -> bool {
    matches!(text, "WX" | "wX" | "Xw" | "N")
}

/// What to add to a message about such a word.
pub const WEAK_AND_STRONG: &str =
    "; on finite traces, `X` is the weak next and `X[!]` the strong one";

/// `G F` for `GF`.
pub(crate) fn split_operators(text: &str) -> Option<std::string::String> {
    let fused = text.len() <= 16 && text.bytes().all(|letter| b"GFX".contains(&letter));
    fused.then(|| text.chars().map(std::string::String::from).collect::<Vec<_>>().join(" "))
}

/// The TLSF for a word that is not a declared name: `true` for `TRUE`, `G F` for `GF`.
pub fn meant_by_word(text: &str) -> Option<std::string::String> {
    split_operators(text)
        .or_else(|| word(text).filter(|_| text.len() > 1).map(|found| found.1.into()))
}

/// Advice for an infix operator that TLSF does not have.
pub(crate) fn missing_operator(text: &str) -> Option<&'static str> {
    match text {
        "^" | "⊕" | "xor" | "XOR" | "\\oplus" => {
            Some("TLSF has no exclusive or: write `!(a <-> b)`")
        }
        "M" => Some("TLSF has no strong release: write `a M b` as `b U (a && b)`"),
        _ => None,
    }
}
