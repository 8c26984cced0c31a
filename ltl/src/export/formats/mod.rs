//! Every output format, declared once.

pub(super) mod layouts;
mod name_rules;
pub(super) mod page;
pub(super) mod readers;

use self::layouts::PageLayout;
use self::readers::Readers;
use super::names::NameRules;
use super::print::Parentheses;
use super::print::dialect::{self, ToolDialect};

#[derive(Debug)]
pub struct Format {
    pub name: &'static str,
    pub description: &'static str,
    /// The usual ending of its files, without the dot.
    pub extension: &'static str,
    pub(super) names: NameRules,
    pub(super) readers: Readers,
    pub(super) kind: Kind,
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Kind {
    Source,
    Basic,
    Properties,
    Formulas(Recipe),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Recipe {
    pub shape: Shape,
    pub dialect: &'static ToolDialect,
    pub layout: PageLayout,
}

/// The groups of formulas that a layout gets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// One formula.
    Whole,
    /// A formula for each guarantee.
    Decomposed,
    /// The assumptions, then the guarantees.
    Contract,
    /// A contract, simplified and with all parentheses.
    CompactContract,
    /// A contract that has PRESET first, and all invariants under one `G`.
    GroupedContract,
    /// The six sections, then the one formula.
    Sections,
    /// The six parts of GR(1), each of the environment before that of the system.
    Reactivity,
}

impl Shape {
    pub fn parentheses(self, wanted: Parentheses) -> Parentheses {
        match self {
            Shape::CompactContract => Parentheses::All,
            Shape::Reactivity => Parentheses::Few,
            _ => wanted,
        }
    }
}

macro_rules! formats {
    ($($name:literal $extension:literal $names:ident $readers:ident $kind:tt $description:literal)*) => {
        pub static FORMATS: &[Format] = &[$(Format {
            name: $name,
            description: $description,
            extension: $extension,
            names: name_rules::$names,
            readers: readers::$readers,
            kind: formats!(@kind $kind),
        }),*];
    };
    (@kind ($shape:ident $dialect:ident $layout:ident)) => {
        Kind::Formulas(Recipe {
            shape: Shape::$shape,
            dialect: &dialect::$dialect,
            layout: layouts::$layout,
        })
    };
    (@kind $kind:ident) => { Kind::$kind };
}

formats! {
    "full" "tlsf" ANY NONE Source "The source, with overrides applied and comments kept"
    "basic" "tlsf" TLSF NONE Basic "Basic TLSF"
    "ltl" "ltl" LTL LTL (Whole LTL lines) "One LTL formula, for Spot, Owl and Strix"
    "ltlxba" "ltl" LTLXBA LTLXBA (Whole LTLXBA lines) "One formula for LTL3BA, Spot and Acacia-Bonsai"
    "ltlxba-fin" "ltl" LTLXBA LTLXBA_FINITE (Whole LTLXBA_FINITE lines) "As ltlxba, on finite traces, for ltlfsynt"
    "ltlxba-decomp" "ltl" LTLXBA LTLXBA (Decomposed LTLXBA lines) "As ltlxba, with a line for each guarantee"
    "utf8" "txt" UTF8 NONE (Whole UTF8 lines) "One formula in mathematical symbols"
    "latex" "tex" LATEX NONE (Whole LATEX latex) "One formula as LaTeX math"
    "json" "json" TLSF NONE (Sections LTL json) "Signals, sections and the whole formula as JSON"
    "promela" "ltl" PROMELA PROMELA (Whole PROMELA lines) "One formula for Spin and LTL2BA"
    "psl" "psl" PSL PSL (Whole PSL lines) "One formula in the Property Specification Language"
    "wring" "ltl" LTL WRING (Whole WRING lines) "One formula for Wring"
    "unbeast" "xml" XML UNBEAST (GroupedContract UNBEAST unbeast) "A synthesis problem for Unbeast"
    "smv" "smv" SMV SMV (Whole SMV smv) "A NuSMV module with one LTLSPEC"
    "smv-decomp" "smv" SMV SMV (Decomposed SMV smv_conjuncts) "A NuSMV module with an LTLSPEC for each guarantee"
    "lily" "ltl" LILY LILY (Contract WRING lily) "Assumptions and guarantees for Lily"
    "acacia" "ltl" ACACIA ACACIA (Contract ACACIA acacia) "Assumptions and guarantees for Acacia+"
    "acacia-specs" "ltl" ACACIA ACACIA (Contract ACACIA acacia_units) "As acacia, with a unit for each guarantee"
    "bosy" "bosy" BOSY BOSY (CompactContract LTLXBA bosy) "A synthesis problem for BoSy"
    "rabinizer" "ltl" RABINIZER RABINIZER (Whole RABINIZER lines) "One formula for Rabinizer 4"
    "slugs" "structuredslugs" SLUGS NONE (Reactivity SLUGS slugs) "A GR(1) game in structured Slugs"
    "slugsin" "slugsin" SLUGS_IN NONE (Reactivity SLUGS_IN slugs) "A GR(1) game in the prefix notation of Slugs"
    "sva" "sv" ANY NONE Properties "A SystemVerilog module with a property for each item"
}

impl Format {
    pub fn named(name: &str) -> Result<&'static Format, String> {
        FORMATS.iter().find(|format| format.name == name).ok_or_else(|| {
            let known: Vec<_> = FORMATS.iter().map(|format| format.name).collect();
            format!("there is no format `{name}`; the formats are {}", known.join(", "))
        })
    }
}
