//! Every operator, declared once: spellings, precedence and documentation.

/// Where an operator stands, and how a chain of one level groups.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Left,
    Right,
}

#[derive(Debug)]
pub struct OpInfo {
    /// The usual spelling first.
    pub spellings: &'static [&'static str],
    /// Level 1 binds most tightly.
    pub level: u8,
    pub fixity: Fixity,
    pub name: &'static str,
    pub doc: &'static str,
}

macro_rules! operators {
    ($($op:ident $level:literal $fixity:ident $spellings:tt $name:literal $doc:literal)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Op { $($op),* }

        impl Op {
            pub const ALL: &[Op] = &[$(Op::$op),*];
        }

        static TABLE: [OpInfo; Op::ALL.len()] = [$(OpInfo {
            spellings: &$spellings,
            level: $level,
            fixity: Fixity::$fixity,
            name: $name,
            doc: $doc,
        }),*];
    };
}

operators! {
    BigSum 1 Prefix ["+", "SUM"] "sum" "Adds the operand over all bindings; 0 if there is none."
    BigProduct 1 Prefix ["*", "PROD"] "product" "Multiplies the operand over all bindings; 1 if there is none."
    Size 1 Prefix ["SIZE"] "size" "The number of elements of a set, also written `|s|`."
    Min 1 Prefix ["MIN"] "minimum" "The smallest number of a set."
    Max 1 Prefix ["MAX"] "maximum" "The largest number of a set."
    SizeOf 1 Prefix ["SIZEOF"] "width" "The number of signals of a bus, or of elements of an array."
    Multiply 2 Left ["*", "MUL"] "multiplication" "Binds more tightly than `/` and `%`."
    Divide 3 Right ["/", "DIV"] "division" "Rounds down, and groups to the right."
    Modulo 3 Right ["%", "MOD"] "remainder" "The remainder of a division that rounds down."
    Add 4 Left ["+", "PLUS"] "addition" "The sum of two numbers."
    Subtract 4 Left ["-", "MINUS"] "subtraction" "The result may be negative."
    BigIntersection 5 Prefix ["(*)", "CAP"] "big intersection" "The elements that the operand has under every binding."
    BigUnion 5 Prefix ["(+)", "CUP"] "big union" "The elements that the operand has under some binding."
    Difference 6 Right ["(\\)", "(-)", "SETMINUS"] "set difference" "The elements of the left set that the right one lacks."
    Intersection 7 Left ["(*)", "CAP"] "intersection" "The elements of both sets."
    Union 8 Left ["(+)", "CUP"] "union" "The elements of either set."
    Equal 9 Left ["==", "EQ"] "equality" "Compares two numbers, a bus with an enum value, or two buses of one enum."
    NotEqual 9 Left ["!=", "/=", "NEQ"] "inequality" "Compares two numbers, a bus with an enum value, or two buses of one enum."
    Less 9 Left ["<", "LE"] "less than" "Compares two numbers."
    LessEqual 9 Left ["<=", "LEQ"] "at most" "Compares two numbers."
    Greater 9 Left [">", "GE"] "greater than" "Compares two numbers."
    GreaterEqual 9 Left [">=", "GEQ", "GEG"] "at least" "Compares two numbers."
    In 10 Left ["IN", "ELEM", "<-"] "membership" "The value is an element of the set."
    Not 11 Prefix ["!", "NOT"] "negation" "The operand does not hold."
    Next 11 Prefix ["X"] "next" "The operand holds in the next step. On a finite trace, `X` holds in the last step and `X[!]` does not."
    Finally 11 Prefix ["F"] "finally" "The operand holds now or in some later step."
    Globally 11 Prefix ["G"] "globally" "The operand holds now and in every later step."
    Previous 11 Prefix ["Y"] "yesterday" "There is a previous step, and the operand held in it."
    Once 11 Prefix ["O"] "once" "The operand holds now or held in some earlier step."
    Historically 11 Prefix ["H"] "historically" "The operand holds now and held in every earlier step."
    BigAnd 11 Prefix ["&&", "AND", "FORALL"] "big conjunction" "The operand holds under every binding."
    BigOr 11 Prefix ["||", "OR", "EXISTS"] "big disjunction" "The operand holds under some binding."
    And 12 Left ["&&", "AND"] "conjunction" "Both sides hold."
    Or 13 Left ["||", "OR"] "disjunction" "At least one side holds."
    Implies 14 Right ["->", "IMPLIES"] "implication" "If the left side holds, so does the right."
    Equivalent 14 Right ["<->", "EQUIV"] "equivalence" "Both sides hold, or neither."
    WeakUntil 15 Right ["W"] "weak until" "The left side holds until the right does, or for ever."
    Until 16 Right ["U"] "until" "The right side holds at some point, and the left in every step before."
    Release 17 Left ["R"] "release" "The right side holds up to and including the first step in which the left does, or for ever."
    Since 18 Right ["S"] "since" "The right side held at some point, and the left in every step after, up to now."
    Triggered 19 Left ["T"] "triggered" "The right side has held since the last step in which the left did, that step included, or always."
    Match 20 Left ["~"] "pattern match" "The formula has the shape of the pattern, whose names stand for its parts."
}

impl Op {
    /// The level of the operator that binds most loosely.
    pub const LOOSEST: u8 = 20;

    #[inline]
    pub const fn info(self) -> &'static OpInfo {
        &TABLE[self as usize]
    }

    #[inline]
    pub const fn symbol(self) -> &'static str {
        self.info().spellings[0]
    }

    #[inline]
    pub fn level(self) -> u8 {
        self.info().level
    }

    #[inline]
    pub fn fixity(self) -> Fixity {
        self.info().fixity
    }
}
