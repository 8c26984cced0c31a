//! A whole expanded specification in one arena: what the writers and the solver work on.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
pub use text_size::TextRange;

use crate::formula::readable::Spellings;
use crate::formula::{Arena, Atom, Formula};

/// The sections that hold formulas, in the order of basic TLSF.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub enum Section {
    Initially,
    Preset,
    Require,
    Assume,
    Assert,
    Guarantee,
}

impl Section {
    pub const ALL: [Section; 6] = {
        use Section::*;
        [Initially, Preset, Require, Assume, Assert, Guarantee]
    };

    pub fn keyword(self) -> &'static str {
        ["INITIALLY", "PRESET", "REQUIRE", "ASSUME", "ASSERT", "GUARANTEE"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub enum Machine {
    #[default]
    Mealy,
    Moore,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub enum Variant {
    #[default]
    Standard,
    Strict,
    Finite,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub struct Semantics {
    pub machine: Machine,
    pub variant: Variant,
}

/// The fields of INFO. Strings are as written between their quotes, with `\n` for each line end.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Info {
    pub title: String,
    pub description: String,
    pub semantics: Semantics,
    pub target: Machine,
    /// As written: a string tag keeps its quotes.
    pub tags: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Signal {
    /// Each element of an array is a bus of its own, with a name such as `x[0]`.
    pub name: SmolStr,
    /// `None` for a single signal.
    pub width: Option<u32>,
    /// The values of the bus's enum, if it has one.
    pub values: Vec<EnumValue>,
    /// The name of that enum, or empty.
    pub enum_name: SmolStr,
    /// The values of a number that is declared with a range.
    pub bounds: Option<RangeInclusive<u32>>,
    /// The name in its declaration.
    pub range: TextRange,
    /// An output that the file does not declare: its bits are [`InternalBit`]s.
    pub is_internal: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct EnumValue {
    pub name: SmolStr,
    /// Over `0`, `1` and `*`, bit 0 first.
    pub patterns: Vec<SmolStr>,
}

/// A line of basic TLSF: never `true`, and never a conjunction.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Conjunct {
    pub section: Section,
    pub formula: Formula,
    pub origin: Origin,
}

/// Opaque to this crate and to the solver, which only copy and compare it.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Default, serde::Serialize, serde::Deserialize)]
pub struct Origin {
    /// The source item; for the constraint of an enum or range, the declaration of its bus.
    pub item: TextRange,
    /// The variables of the big conjunctions around the conjunct, as in `i = 0, j = 2`; or empty.
    pub bindings: SmolStr,
    /// Set if the item is an instance of a component.
    pub component: Option<Arc<ComponentOrigin>>,
}

/// Where in a component a conjunct stems from.
#[derive(Debug, Clone, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct ComponentOrigin {
    /// The instances from the outermost in, as in `floor[i = 1].door`.
    pub instance: SmolStr,
    pub part: ComponentPart,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum ComponentPart {
    Line(ComponentLine),
    /// Several lines under the same assumptions.
    Lines,
    CircuitOutput,
    /// A latch or a gate.
    CircuitInternal,
}

/// A conjunct of a specification that is used as a component.
#[derive(Debug, Clone, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct ComponentLine {
    /// The number of the file among those that are imported.
    pub file: u32,
    pub file_name: SmolStr,
    /// From 1.
    pub line: u32,
    pub item: TextRange,
    pub section: Section,
    pub bindings: SmolStr,
}

/// A latch or gate of a circuit that is a component. Conjuncts tie it to its value, and no other
/// conjunct needs it to differ, so a controller loses nothing by giving it that value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct InternalBit {
    pub atom: Atom,
    /// Boolean, over the file's signals, latches, and gates that are listed earlier. Under Moore, a
    /// gate that reads an input is stored for a step like a latch, and `X gate` is its value now.
    pub value: Formula,
    /// If it takes the value a step later: what it holds in the first step.
    pub first: Option<bool>,
}

/// The expression in the source that a conjunct stems from, on one line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SourceText {
    pub text: SmolStr,
    /// It is a call or a name with several conjuncts, which no bindings tell apart.
    pub is_ambiguous: bool,
}

/// A comparison that may ask of a number what its range cannot hold, as `next(x) == x + 1` does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Overflow {
    /// As in [`Origin`].
    pub item: TextRange,
    pub comparison: Formula,
    /// Where no value within the range meets the comparison.
    pub condition: Formula,
    /// The number without its `next`, and the other side, as their author wrote them.
    pub sides: [SmolStr; 2],
    pub bounds: RangeInclusive<u32>,
}

/// A comparison that gives a bus its value: `x == e` or `next(x) == e`, either way round.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Equation {
    pub comparison: Formula,
    pub bus: SmolStr,
    pub is_next: bool,
    /// It is `next(x) == e`, and `e` reads `x`.
    pub is_recurrence: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Specification {
    pub info: Info,
    /// With their values after overrides, in declaration order, as are the signals.
    pub parameters: Vec<(SmolStr, i64)>,
    pub inputs: Vec<Signal>,
    pub outputs: Vec<Signal>,
    pub arena: Arena,
    /// In the order of basic TLSF.
    pub conjuncts: Vec<Conjunct>,
    /// For each [`Origin::item`] that compares numbers, how its author wrote these formulas.
    pub spellings: Arc<FxHashMap<TextRange, Spellings>>,
    /// Only if they were asked for. A conjunct that has been rewritten is not found here.
    pub source_texts: Arc<FxHashMap<(Origin, Formula), SourceText>>,
    pub overflows: Arc<[Overflow]>,
    pub equations: Arc<[Equation]>,
    /// As SEMANTICS reads them; a conversion to another machine does not change these.
    pub internal_bits: Arc<[InternalBit]>,
    /// Every formula section is called ASSUMPTIONS, INVARIANTS or GUARANTEES.
    pub only_1_0_sections: bool,
}

impl Specification {
    pub fn is_finite(&self) -> bool {
        self.info.semantics.variant == Variant::Finite
    }

    pub fn section(&self, section: Section) -> impl Iterator<Item = &Conjunct> {
        self.conjuncts.iter().filter(move |conjunct| conjunct.section == section)
    }

    /// Without the internal ones.
    pub fn declared_outputs(&self) -> impl Iterator<Item = &Signal> + Clone {
        self.outputs.iter().filter(|output| !output.is_internal)
    }

    /// Whether the two have the same signals, semantics and conjuncts, wherever these stand.
    pub fn says_the_same_as(&self, other: &Specification) -> bool {
        let frame = |it: &Specification| {
            let unplaced = |signal: &Signal| Signal {
                range: TextRange::default(),
                enum_name: SmolStr::default(),
                ..signal.clone()
            };
            let signals =
                [&it.inputs, &it.outputs].map(|side| Vec::from_iter(side.iter().map(unplaced)));
            (it.info.semantics, it.info.target, it.only_1_0_sections, signals)
        };
        let formulas = Vec::from_iter(other.conjuncts.iter().map(|it| it.formula));
        let copies = self.arena.find_copies(&other.arena, formulas.iter().copied());
        let copies = formulas.iter().map(|formula| copies.get(formula).copied());
        let theirs = FxHashSet::from_iter(other.conjuncts.iter().map(|it| it.section).zip(copies));
        let ours = self.conjuncts.iter().map(|it| (it.section, Some(it.formula)));
        frame(self) == frame(other) && theirs == ours.collect()
    }
}

impl Conjunct {
    /// One that no file has.
    pub fn added(section: Section, formula: Formula) -> Conjunct {
        Conjunct { section, formula, origin: Origin::default() }
    }

    /// The section in which its author wrote it, which for a component is one of that file.
    pub fn written_section(&self) -> Section {
        self.origin.component_line().map_or(self.section, |line| line.section)
    }
}

impl Origin {
    pub fn new(item: TextRange, bindings: SmolStr) -> Origin {
        Origin { item, bindings, component: None }
    }

    pub fn component_part(&self) -> Option<&ComponentPart> {
        Some(&self.component.as_ref()?.part)
    }

    pub fn component_line(&self) -> Option<&ComponentLine> {
        match self.component_part()? {
            ComponentPart::Line(line) => Some(line),
            _ => None,
        }
    }

    /// What tells it from the other conjuncts of its item, if anything: `i = 0`, or in a component
    /// `left, arbiter.tlsf:12, i = 0`.
    pub fn context(&self) -> String {
        let Some(component) = &self.component else { return self.bindings.to_string() };
        let mut text = component.instance.to_string();
        if let Some(ComponentLine { file_name, line, bindings, .. }) = self.component_line() {
            text += &format!(", {file_name}:{line}");
            if !bindings.is_empty() {
                text += &format!(", {bindings}");
            }
        }
        text
    }
}

impl Signal {
    pub fn single(name: impl Into<SmolStr>, range: TextRange) -> Signal {
        let (name, values, enum_name) = (name.into(), Vec::new(), SmolStr::default());
        Signal { name, width: None, values, enum_name, bounds: None, range, is_internal: false }
    }

    /// What these bits mean, bit 0 first, if it is declared with a range.
    pub fn number_of(&self, bits: &[bool]) -> Option<u32> {
        self.bounds.as_ref()?;
        Some(bits.iter().rev().fold(0, |number, &bit| number << 1 | u32::from(bit)))
    }

    /// The bit of each signal declared: one `None`, or every index of the bus.
    pub fn bits(&self) -> impl Iterator<Item = Option<u32>> + use<> {
        let width = self.width;
        (0..width.unwrap_or(1)).map(move |bit| width.map(|_| bit))
    }

    /// The first value of its enum that these bits match.
    pub fn value_of(&self, bits: &[bool]) -> Option<&EnumValue> {
        let fits = |pattern: &SmolStr| {
            pattern
                .bytes()
                .zip(bits)
                .all(|(wanted, &bit)| wanted == b'*' || (wanted == b'1') == bit)
        };
        self.values.iter().find(|value| value.patterns.iter().any(fits))
    }
}

impl std::fmt::Display for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Machine::Mealy => "Mealy",
            Machine::Moore => "Moore",
        })
    }
}

impl std::fmt::Display for Semantics {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let variant = match self.variant {
            Variant::Standard => "",
            Variant::Strict => "Strict,",
            Variant::Finite => "Finite,",
        };
        write!(f, "{variant}{}", self.machine)
    }
}

impl std::str::FromStr for Machine {
    type Err = String;

    fn from_str(text: &str) -> Result<Machine, String> {
        match text {
            "Mealy" => Ok(Machine::Mealy),
            "Moore" => Ok(Machine::Moore),
            _ => Err(format!("`{text}` is not a machine: write `Mealy` or `Moore`")),
        }
    }
}

impl std::str::FromStr for Semantics {
    type Err = String;

    fn from_str(text: &str) -> Result<Semantics, String> {
        let variant = |word: &str| match word {
            "Strict" => Some(Variant::Strict),
            "Finite" => Some(Variant::Finite),
            _ => None,
        };
        let pair = |machine: &str, other: &str| Some((machine.parse().ok()?, variant(other)?));
        let found = match text.split(',').map(str::trim).collect::<Vec<_>>()[..] {
            [machine] => machine.parse().ok().map(|machine| (machine, Variant::Standard)),
            [first, second] => pair(first, second).or_else(|| pair(second, first)),
            _ => None,
        };
        found.map(|(machine, variant)| Semantics { machine, variant }).ok_or_else(|| {
            format!(
                "`{text}` is not a semantics: write `Mealy` or `Moore`, alone or with one of `Strict` and `Finite`"
            )
        })
    }
}
