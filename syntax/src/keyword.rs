//! The keywords of the top-level blocks and of the fields of INFO.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Block {
    Info,
    Global,
    Main,
    Scenarios,
}

impl Block {
    pub const ALL: [Block; 4] = [Block::Info, Block::Global, Block::Main, Block::Scenarios];

    pub fn keyword(self) -> &'static str {
        match self {
            Block::Info => "INFO",
            Block::Global => "GLOBAL",
            Block::Main => "MAIN",
            Block::Scenarios => "SCENARIOS",
        }
    }

    pub fn role(self) -> &'static str {
        match self {
            Block::Info => "What the specification is about, and how its formulas are to be read.",
            Block::Global => "The parameters and definitions that MAIN builds on.",
            Block::Main => {
                "The signals, what the environment promises, and what the system must ensure."
            }
            Block::Scenarios => {
                "Tests of the specification, which `tlsf test` runs. They do not change what it means."
            }
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Field {
    Title,
    Description,
    Semantics,
    Target,
    Tags,
}

impl Field {
    pub const ALL: [Field; 5] =
        [Field::Title, Field::Description, Field::Semantics, Field::Target, Field::Tags];

    pub fn keyword(self) -> &'static str {
        match self {
            Field::Title => "TITLE",
            Field::Description => "DESCRIPTION",
            Field::Semantics => "SEMANTICS",
            Field::Target => "TARGET",
            Field::Tags => "TAGS",
        }
    }

    pub fn role(self) -> &'static str {
        match self {
            Field::Title => "The name of the specification, as a string.",
            Field::Description => "What the specification is about, as a string.",
            Field::Semantics => {
                "The machine for which the formulas were written, `Mealy` or `Moore`. Add `Strict` for the implication of GR(1), or `Finite` for finite traces."
            }
            Field::Target => {
                "The machine to synthesise. The outputs of a `Mealy` machine may depend on the current inputs; those of a `Moore` machine only on earlier ones."
            }
            Field::Tags => "Free labels, as names or strings, separated by commas.",
        }
    }
}
