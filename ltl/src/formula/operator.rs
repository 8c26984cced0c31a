//! The connectives as TLSF writes and groups them.

/// Where an operator stands, and how a chain of one level groups.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Left,
    Right,
}

macro_rules! connectives {
    ($($op:ident $level:literal $fixity:ident $symbol:literal $name:literal)*) => {
        /// A connective of either arity. Weak and strong next are one.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Op { $($op),* }

        impl Op {
            pub const ALL: &[Op] = &[$(Op::$op),*];

            #[inline]
            pub const fn symbol(self) -> &'static str {
                match self { $(Op::$op => $symbol),* }
            }

            pub const fn name(self) -> &'static str {
                match self { $(Op::$op => $name),* }
            }

            /// Level 1 binds most tightly.
            pub const fn level(self) -> u8 {
                match self { $(Op::$op => $level),* }
            }

            pub const fn fixity(self) -> Fixity {
                match self { $(Op::$op => Fixity::$fixity),* }
            }
        }
    };
}

connectives! {
    Not 1 Prefix "!" "negation"
    Next 1 Prefix "X" "next"
    Finally 1 Prefix "F" "finally"
    Globally 1 Prefix "G" "globally"
    Previous 1 Prefix "Y" "yesterday"
    Once 1 Prefix "O" "once"
    Historically 1 Prefix "H" "historically"
    And 2 Left "&&" "conjunction"
    Or 3 Left "||" "disjunction"
    Implies 4 Right "->" "implication"
    Equivalent 4 Right "<->" "equivalence"
    WeakUntil 5 Right "W" "weak until"
    Until 6 Right "U" "until"
    Release 7 Left "R" "release"
    Since 8 Right "S" "since"
    Triggered 9 Left "T" "triggered"
}

impl Op {
    pub fn is_future(self) -> bool {
        matches!(
            self,
            Op::Next | Op::Finally | Op::Globally | Op::WeakUntil | Op::Until | Op::Release
        )
    }

    pub fn is_past(self) -> bool {
        matches!(self, Op::Previous | Op::Once | Op::Historically | Op::Since | Op::Triggered)
    }
}
