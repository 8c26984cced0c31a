//! The kinds of tokens and nodes.

use crate::{Block, Field, Op, Section};

macro_rules! kinds {
    ($($(#[$doc:meta])* $plain:ident)*; $($family:ident($member:ident) = $base:literal),*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum SyntaxKind {
            $($(#[$doc])* $plain,)*
            $($family($member),)*
        }

        enum Plain { $($plain),* }

        static FROM_RAW: [SyntaxKind; 256] = {
            let mut table = [SyntaxKind::Unknown; 256];
            $(table[Plain::$plain as usize] = SyntaxKind::$plain;)*
            $(let mut index = 0;
            while index < $member::ALL.len() {
                table[$base + index] = SyntaxKind::$family($member::ALL[index]);
                index += 1;
            })*
            table
        };

        impl SyntaxKind {
            #[inline]
            pub(crate) fn raw(self) -> rowan::SyntaxKind {
                rowan::SyntaxKind(match self {
                    $(SyntaxKind::$plain => Plain::$plain as u16,)*
                    $(SyntaxKind::$family(member) => $base + member as u16,)*
                })
            }
        }
    };
}

kinds! {
    Whitespace Comment Ident Number String
    /// A pattern of an enum value, such as `1*0`.
    Bits
    True False Otherwise Underscore EnumKeyword
    LParen RParen LBracket RBracket LBrace RBrace Bar Comma Colon Semicolon Equals DotDot
    /// The `!` of `X[!]`.
    Strong
    /// Everything after MAIN and its scenarios, from the first token that is no comment.
    Trailer
    Unknown Eof

    Root BlockNode FieldNode SectionNode
    Import Parameter Definition Enum Signal Component FormulaItem
    Name Arguments Clause Variant
    /// The `(n = 2, request = a)` of a component.
    Bindings Binding
    /// The `0..7` of a signal.
    Bounds
    NameRef Literal Paren
    /// Operands with the infix operators of one level between them.
    Chain
    Prefix Steps Big Binders Call Index Set Range Size
    /// Text that the parser skipped. An item with an error that leaves its meaning open ends in one.
    Error;
    Operator(Op) = 128, SectionKeyword(Section) = 192, BlockKeyword(Block) = 208, FieldKeyword(Field) = 216
}

impl SyntaxKind {
    #[inline]
    pub(crate) fn from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        FROM_RAW[usize::from(raw.0 as u8)]
    }

    #[inline]
    pub fn is_trivia(self) -> bool {
        matches!(self, SyntaxKind::Whitespace | SyntaxKind::Comment)
    }

    #[inline]
    pub(crate) fn operator(self) -> Option<Op> {
        match self {
            SyntaxKind::Operator(op) => Some(op),
            _ => None,
        }
    }

    pub fn is_item(self) -> bool {
        use SyntaxKind::*;
        matches!(self, Import | Parameter | Definition | Enum | Signal | Component | FormulaItem)
    }
}
