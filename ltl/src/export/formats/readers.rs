//! The tools that read each format, and where their parsers would not read what we mean.
//!
//! These are warnings, since the text may be meant for another tool. What no reader of a format
//! takes is refused by its name rules.

use crate::export::names::{Names, remedy};
use crate::export::print::operator;
use crate::formula::{Formula, Node};
use crate::objection::{Ground, Objection};
use crate::specification::{Machine, Specification};
use crate::wording::counted;

#[derive(Debug, Clone, Copy)]
pub struct Readers {
    tools: &'static [Tool],
    /// For a format that does not name the machine: the one that is taken for granted, and how to
    /// ask for the other.
    machine: Option<(Machine, &'static str)>,
}

#[derive(Debug, Clone, Copy)]
struct Tool {
    name: &'static str,
    /// What a bare name may start with.
    initial: fn(char) -> bool,
    /// What a bare name may hold beside ASCII letters and digits.
    punctuation: fn(char) -> bool,
    /// Words that are no bare name, with spaces between them.
    keywords: &'static str,
    /// What no name may start with, likewise.
    prefixes: &'static str,
    reads_quotes: bool,
    reads_past: bool,
    /// The bytes of the longest formula.
    longest: u64,
    /// It cuts the last character off each line unseen.
    needs_line_end: bool,
    quirks: &'static [fn(&Text) -> Option<Objection>],
}

/// What is about to be written.
pub struct Text<'a> {
    pub format: &'static str,
    pub spec: &'a Specification,
    pub names: &'a Names,
    pub subformulas: &'a [Formula],
    pub quoted: bool,
}

const PLAIN: Tool = Tool {
    name: "",
    initial: |it| it.is_ascii_alphabetic() || it == '_',
    punctuation: |it| it == '_',
    keywords: "",
    prefixes: "",
    reads_quotes: false,
    reads_past: false,
    longest: u64::MAX,
    needs_line_end: false,
    quirks: &[],
};

const SPOT: Tool = Tool {
    name: "Spot",
    punctuation: |it| "_.".contains(it),
    keywords: "first_match",
    reads_quotes: true,
    quirks: &[spot_splits_names, ltlsynt_lowers_names],
    ..PLAIN
};

const OWL: Tool = Tool {
    name: "Owl, and so Strix,",
    initial: |it| it.is_ascii_lowercase() || "L_".contains(it),
    keywords: "tt ff",
    reads_quotes: true,
    ..PLAIN
};

const LTL3BA: Tool = Tool { name: "LTL3BA", initial: |it| it.is_ascii_lowercase(), ..PLAIN };

const LTL2BA: Tool = Tool { name: "LTL2BA", longest: 4095, ..LTL3BA };

const WRING_PARSER: Tool = Tool {
    name: "Wring",
    punctuation: |it| "_<>".contains(it),
    prefixes: "TRUE FALSE",
    needs_line_end: true,
    ..PLAIN
};

const FOR_LTLSYNT: Option<(Machine, &str)> =
    Some((Machine::Mealy, "pass `--semantics=Moore` to ltlsynt or ltlfsynt"));

const FOR_MEALY_TOOLS: Option<(Machine, &str)> =
    Some((Machine::Mealy, "see that the tool builds one"));

pub const NONE: Readers = Readers { tools: &[], machine: None };

pub const PSL: Readers = Readers { tools: &[], machine: FOR_LTLSYNT };

pub const LTL: Readers = Readers {
    tools: &[SPOT, Tool { quirks: &[only_ltlfsynt_is_finite], ..OWL }],
    machine: FOR_LTLSYNT,
};

/// Acacia-Bonsai has Spot's parser.
pub const LTLXBA: Readers = Readers { tools: &[LTL3BA, SPOT], machine: FOR_LTLSYNT };

pub const LTLXBA_FINITE: Readers = Readers { tools: &[SPOT], machine: FOR_LTLSYNT };

pub const PROMELA: Readers =
    Readers { tools: &[Tool { name: "`spin -f`", ..LTL2BA }, LTL2BA], machine: FOR_LTLSYNT };

pub const RABINIZER: Readers =
    Readers { tools: &[Tool { name: "Rabinizer", ..OWL }], machine: FOR_LTLSYNT };

pub const WRING: Readers = Readers { tools: &[WRING_PARSER], machine: FOR_LTLSYNT };

pub const LILY: Readers =
    Readers { tools: &[Tool { name: "Lily", ..WRING_PARSER }], machine: FOR_MEALY_TOOLS };

pub const ACACIA: Readers = Readers {
    tools: &[Tool {
        name: "Acacia+",
        quirks: &[acacia_confuses_endings, acacia_replaces_true],
        ..LTL3BA
    }],
    machine: Some((Machine::Moore, "pass `--player 1` to Acacia+")),
};

pub const BOSY: Readers =
    Readers { tools: &[Tool { name: "BoSy", keywords: "exists forall", ..LTL3BA }], ..NONE };

pub const SMV: Readers = Readers {
    tools: &[Tool { name: "NuSMV", punctuation: |_| true, reads_past: true, ..PLAIN }],
    ..NONE
};

pub const UNBEAST: Readers = Readers {
    tools: &[Tool {
        name: "Unbeast",
        initial: |_| true,
        punctuation: |it| it != '.',
        prefixes: "in_ out_ Go_ LTL_ Safety_",
        quirks: &[unbeast_needs_both_sides],
        ..PLAIN
    }],
    machine: FOR_MEALY_TOOLS,
};

impl Readers {
    pub fn warnings(&self, text: &Text) -> Vec<Objection> {
        let mut found = Vec::new();
        for tool in self.tools {
            found.extend(tool.misread_name(text));
            found.extend(tool.quirks.iter().filter_map(|quirk| quirk(text)));
            if !tool.reads_past {
                found.extend(past_operator(tool, text));
            }
        }
        let machine = text.spec.info.semantics.machine;
        if let Some((granted, advice)) = self.machine
            && granted != machine
        {
            let message = format!(
                "the text is for a {machine} machine, which the format {} cannot say: {advice}, \
                 or convert with `--target {granted}`",
                text.format
            );
            found.push(warning(message).at_semantics());
        }
        found
    }

    pub fn warnings_for_size(&self, bytes: u64) -> impl Iterator<Item = Objection> {
        self.tools.iter().filter(move |tool| bytes > tool.longest).map(move |tool| {
            let Tool { name, longest, .. } = tool;
            warning(format!("{name} reads {longest} characters of a formula, and this has {bytes}"))
        })
    }

    pub fn need_line_end(&self) -> bool {
        self.tools.iter().any(|tool| tool.needs_line_end)
    }
}

impl Tool {
    /// One warning stands for all names.
    fn misread_name(&self, text: &Text) -> Option<Objection> {
        if text.quoted && self.reads_quotes {
            return None;
        } else if text.quoted {
            return Some(warning(format!("{} cannot read names in quotes", self.name)));
        }
        let mut faults = text.names.declared(text.spec).filter_map(|(name, signal, bit)| {
            let foreign = |&it: &char| !it.is_ascii_alphanumeric() && !(self.punctuation)(it);
            let mut prefixes = self.prefixes.split_whitespace();
            let (fault, remedy) = if let Some(character) = name.chars().find(foreign) {
                (format!("it has `{character}`"), remedy(character, signal, bit))
            } else if self.keywords.split_whitespace().any(|word| word == name) {
                ("it is a keyword there".into(), "rename the signal")
            } else if let Some(prefix) = prefixes.find(|&prefix| name.starts_with(prefix)) {
                (format!("it starts with `{prefix}`"), "rename the signal")
            } else {
                let first = name.chars().next().filter(|&first| !(self.initial)(first))?;
                (format!("it starts with `{first}`"), "rename the signal")
            };
            Some((name, signal, fault, remedy))
        });
        let (name, signal, fault, remedy) = faults.next()?;
        let quote = if self.reads_quotes { ", or quote names" } else { "" };
        let others = match faults.count() {
            0 => String::new(),
            count => format!(" (and {})", counted(count as u64, "more name")),
        };
        let tool = self.name;
        let message = format!("{tool} cannot read `{name}`{others}, as {fault}: {remedy}{quote}");
        Some(warning(message).at(signal.range))
    }
}

fn warning(message: String) -> Objection {
    Objection::new(Ground::MayBeMisread, message)
}

fn past_operator(tool: &Tool, text: &Text) -> Option<Objection> {
    let is_past = |node: Node| operator(node).is_some_and(|op| op.is_past());
    text.subformulas.iter().find(|&&formula| is_past(text.spec.arena.node(formula)))?;
    let (_, conjunct) = crate::export::document::first_use(text.spec, is_past)?;
    Some(warning(format!("{} has no past operators", tool.name)).in_conjunct(&conjunct.origin))
}

fn spot_splits_names(text: &Text) -> Option<Objection> {
    if text.quoted {
        return None;
    }
    text.names.declared(text.spec).find_map(|(name, signal, _)| {
        let reading = match name.as_bytes() {
            _ if name.eq_ignore_ascii_case("true") || name.eq_ignore_ascii_case("false") => {
                name.to_ascii_lowercase()
            }
            [b'F' | b'G' | b'X', second, ..] if !second.is_ascii_digit() => {
                format!("{} {}", &name[..1], &name[1..])
            }
            _ => return None,
        };
        let message = format!("Spot reads `{name}` as `{reading}` unless names are quoted");
        Some(warning(message).at(signal.range))
    })
}

fn ltlsynt_lowers_names(text: &Text) -> Option<Objection> {
    let has_capital = |name: &str| name.bytes().any(|byte| byte.is_ascii_uppercase());
    let (name, signal, _) = text.names.declared(text.spec).find(|(name, ..)| has_capital(name))?;
    let message = format!(
        "ltlsynt reads its lists of inputs and outputs in lower case, and may give `{name}` to the \
         wrong player: use the format ltlxba, whose names are in lower case"
    );
    Some(warning(message).at(signal.range))
}

fn only_ltlfsynt_is_finite(text: &Text) -> Option<Objection> {
    if !text.spec.is_finite() {
        return None;
    }
    let message = "the specification is about finite traces, but Owl, Strix and ltlsynt read a \
                   formula on infinite ones: give it to ltlfsynt";
    Some(warning(message.into()).at_semantics())
}

/// Acacia+ replaces `a=0` by `!a` as plain text, also in `ba=0`.
fn acacia_confuses_endings(text: &Text) -> Option<Objection> {
    let mut names: Vec<_> = text.names.declared(text.spec).collect();
    // Sorted from their ends, a name stands directly before one that ends in it.
    names.sort_unstable_by(|one, other| one.0.bytes().rev().cmp(other.0.bytes().rev()));
    let pair = names.windows(2).find(|pair| pair[1].0.ends_with(pair[0].0))?;
    let ((ending, ..), (name, signal, _)) = (pair[0], pair[1]);
    let message = format!("Acacia+ finds the signal `{ending}` at the end of `{name}`: rename one");
    Some(warning(message).at(signal.range))
}

/// It does so in the automata that Spot makes for it.
fn acacia_replaces_true(text: &Text) -> Option<Objection> {
    let (name, signal, _) = text.names.declared(text.spec).find(|it| it.0.contains("true"))?;
    let message = format!("Acacia+ may replace `true` by `1` inside `{name}`: rename the signal");
    Some(warning(message).at(signal.range))
}

fn unbeast_needs_both_sides(text: &Text) -> Option<Objection> {
    let sides = [("input", text.names.inputs()), ("output", text.names.outputs())];
    let (side, _) = sides.into_iter().find(|(_, names)| names.is_empty())?;
    Some(warning(format!("Unbeast needs an {side}: declare one, which may stay unused")))
}
