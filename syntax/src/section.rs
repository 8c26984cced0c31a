//! The sections that hold items, declared once.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Section {
    Import,
    Parameters,
    Definitions,
    Inputs,
    Outputs,
    Components,
    Initially,
    Preset,
    Require,
    Assume,
    Assert,
    Guarantee,
    Allow,
    Forbid,
    Cover,
}

use Section::*;

use crate::Block;

impl Section {
    pub const ALL: [Section; 15] = [
        Import,
        Parameters,
        Definitions,
        Inputs,
        Outputs,
        Components,
        Initially,
        Preset,
        Require,
        Assume,
        Assert,
        Guarantee,
        Allow,
        Forbid,
        Cover,
    ];

    /// The sections of MAIN that hold formulas, in the order of basic TLSF.
    pub const FORMULAS: [Section; 6] = [Initially, Preset, Require, Assume, Assert, Guarantee];

    /// The keywords that open the section; basic TLSF uses the first.
    pub fn keywords(self) -> &'static [&'static str] {
        match self {
            Import => &["IMPORT"],
            Parameters => &["PARAMETERS"],
            Definitions => &["DEFINITIONS"],
            Inputs => &["INPUTS"],
            Outputs => &["OUTPUTS"],
            Components => &["COMPONENTS"],
            Initially => &["INITIALLY"],
            Preset => &["PRESET"],
            Require => &["REQUIRE", "REQUIREMENTS"],
            Assume => &["ASSUME", "ASSUMPTIONS"],
            Assert => &["ASSERT", "INVARIANTS"],
            Guarantee => &["GUARANTEE", "GUARANTEES"],
            Allow => &["ALLOW"],
            Forbid => &["FORBID"],
            Cover => &["COVER"],
        }
    }

    pub fn keyword(self) -> &'static str {
        self.keywords()[0]
    }

    pub fn role(self) -> &'static str {
        match self {
            Import => "Libraries, whose definitions and enums the file can use.",
            Parameters => {
                "Numbers that pick one specification of the family, and that a caller may override."
            }
            Definitions => "Constants, functions and enums, visible in the whole file.",
            Inputs => "The signals that the environment sets.",
            Outputs => "The signals that the system sets.",
            Components => {
                "Other specifications, which the system must meet too, and circuits, which drive some of its outputs."
            }
            Initially => "What the environment promises about the first step.",
            Preset => {
                "What the system must ensure in the first step, provided that INITIALLY holds."
            }
            Require => {
                "What the environment promises in every step: each formula stands under `G`."
            }
            Assume => "What the environment promises about the whole run.",
            Assert => "What the system must ensure in every step: each formula stands under `G`.",
            Guarantee => {
                "What the system must ensure about the whole run, provided that the environment keeps its promises."
            }
            Allow => {
                "What must be possible: some trace of the specification satisfies each formula."
            }
            Forbid => {
                "What must be impossible: no trace of the specification satisfies any of these formulas."
            }
            Cover => {
                "What no controller may avoid: for each formula, every controller has a play that satisfies it and the assumptions."
            }
        }
    }

    pub fn home(self) -> Block {
        match self {
            Import | Parameters | Definitions => Block::Global,
            Allow | Forbid | Cover => Block::Scenarios,
            _ => Block::Main,
        }
    }

    pub fn is_scenario(self) -> bool {
        self.home() == Block::Scenarios
    }

    pub fn in_global(self) -> bool {
        self.home() == Block::Global
    }

    pub fn declares_names(self) -> bool {
        matches!(self, Parameters | Definitions | Inputs | Outputs)
    }

    /// These two are not standard TLSF.
    pub fn names_files(self) -> bool {
        matches!(self, Import | Components)
    }

    /// Scenarios do too.
    pub fn holds_formulas(self) -> bool {
        self >= Initially
    }
}
