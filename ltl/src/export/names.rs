//! The names that signals have in a format.

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use super::escape;
use crate::formula::{Atom, Symbol, basic_name};
use crate::objection::Ground;
use crate::objection::Objection;
use crate::specification::{Signal, Specification};
use crate::wording::counted;

/// What the user writes for the parts of a name that not every tool accepts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Naming {
    pub bus_delimiter: String,
    pub prime_symbol: String,
    pub at_symbol: String,
}

impl Default for Naming {
    fn default() -> Naming {
        Naming { bus_delimiter: "_".into(), prime_symbol: "'".into(), at_symbol: "@".into() }
    }
}

/// What a tool asks of names.
#[derive(Debug, Clone, Copy)]
pub struct NameRules {
    pub lower_case: bool,
    /// Lists of words, with spaces between them.
    pub keywords: &'static [&'static str],
    /// What no name may hold, even as a part.
    pub fragments: &'static [&'static str],
    /// The characters that a name may have beside ASCII letters and digits; `None` for any.
    pub punctuation: Option<&'static str>,
    /// A name may stand in double quotes, and is then free of the three rules above.
    pub quotable: bool,
    pub markup: Markup,
}

impl NameRules {
    pub fn without_markup(self) -> NameRules {
        NameRules { markup: Markup::Plain, ..self }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    Plain,
    Xml,
    Latex,
}

/// Every name is held in memory, to find collisions.
const MOST_SIGNALS: u64 = 50_000_000;

#[derive(Debug)]
pub struct Names {
    all: Vec<SmolStr>,
    input_count: usize,
    /// The place in `all` of each signal, or of bit 0 of each bus.
    starts: FxHashMap<Symbol, usize>,
}

impl Names {
    /// Refuses names that collide. [`Names::check`] applies the other rules.
    pub(super) fn new(
        spec: &mut Specification,
        naming: &Naming,
        rules: &NameRules,
    ) -> Result<Names, Objection> {
        let count = |signals: &[Signal]| -> u64 {
            signals.iter().map(|signal| u64::from(signal.width.unwrap_or(1))).sum()
        };
        let (input_count, output_count) = (count(&spec.inputs), count(&spec.outputs));
        if input_count + output_count > MOST_SIGNALS {
            let message = format!("cannot convert more than {}", counted(MOST_SIGNALS, "signal"));
            return Err(Objection::new(Ground::LimitExceeded, message));
        }
        let (mut all, mut starts) = (Vec::new(), FxHashMap::default());
        for signal in spec.inputs.iter().chain(&spec.outputs) {
            starts.insert(spec.arena.symbol(&signal.name), all.len());
            let stem = naming.stem(&signal.name);
            all.extend(signal.bits().map(|bit| naming.spell(&stem, bit, rules)));
        }
        let names = Names { all, input_count: input_count as usize, starts };
        let mut owners = FxHashMap::default();
        for (name, signal, bit) in names.declared(spec) {
            if let Some((other, other_bit)) = owners.insert(name, (signal, bit)) {
                let (first, second) = (source_name(other, other_bit), source_name(signal, bit));
                let message = format!("`{first}` and `{second}` would both be called `{name}`");
                return Err(Objection::new(Ground::NameCollision, message).at(signal.range));
            }
        }
        Ok(names)
    }

    /// Refuses the first name that the tool would not read as one. `operators` are the words that
    /// the text uses for its operators.
    pub(super) fn check(
        &self,
        spec: &Specification,
        format: &str,
        rules: &NameRules,
        operators: &[&str],
    ) -> Result<(), Objection> {
        let words = rules.keywords.iter().flat_map(|list| list.split_whitespace());
        let keywords: rustc_hash::FxHashSet<_> = words.chain(operators.iter().copied()).collect();
        let foreign = |character: &char| {
            !character.is_ascii_alphanumeric()
                && rules.punctuation.is_some_and(|allowed| !allowed.contains(*character))
        };
        for (name, signal, bit) in self.declared(spec) {
            let fault = if keywords.contains(name) {
                format!("is a keyword in the format {format}")
            } else if let Some(word) = rules.fragments.iter().find(|&word| name.contains(word)) {
                format!("has `{word}`, a keyword even inside a name in the format {format}")
            } else if let Some(character) = name.chars().find(foreign) {
                let remedy = remedy(character, signal, bit);
                format!("has `{character}`, which the format {format} does not allow: {remedy}")
            } else if name.chars().next().is_none_or(|first| first.is_ascii_digit()) {
                "does not start like a name".to_string()
            } else {
                continue;
            };
            let written = source_name(signal, bit);
            let message = match written == name {
                true => format!("the name `{name}` {fault}"),
                false => format!("`{written}` would be called `{name}`, which {fault}"),
            };
            return Err(Objection::new(Ground::CannotConvert, message).at(signal.range));
        }
        Ok(())
    }

    pub fn inputs(&self) -> &[SmolStr] {
        &self.all[..self.input_count]
    }

    pub fn outputs(&self) -> &[SmolStr] {
        &self.all[self.input_count..]
    }

    pub(super) fn of(&self, atom: Atom) -> &str {
        &self.all[self.starts[&atom.symbol] + atom.bit().unwrap_or(0) as usize]
    }

    /// Each name, with the declaration and the bit that it stands for.
    pub(super) fn declared<'a>(
        &'a self,
        spec: &'a Specification,
    ) -> impl Iterator<Item = (&'a str, &'a Signal, Option<u32>)> {
        let signals = spec.inputs.iter().chain(&spec.outputs);
        let bits = signals.flat_map(|signal| signal.bits().map(move |bit| (signal, bit)));
        self.all.iter().zip(bits).map(|(name, (signal, bit))| (name.as_str(), signal, bit))
    }
}

impl Naming {
    pub(super) fn check(&self) -> Result<(), String> {
        let settings = [
            ("bus delimiter", &self.bus_delimiter),
            ("prime symbol", &self.prime_symbol),
            ("at symbol", &self.at_symbol),
        ];
        let breaks_names = |it: char| it.is_whitespace() || it.is_control() || "\"\\".contains(it);
        match settings.iter().find(|(_, text)| text.contains(breaks_names)) {
            Some((setting, text)) => Err(format!(
                "the {setting} {text:?} may not hold a space, a double quote or a backslash"
            )),
            None => Ok(()),
        }
    }

    fn stem(&self, name: &str) -> String {
        let mut stem = String::with_capacity(name.len());
        for character in name.chars() {
            match character {
                '\'' => stem += &self.prime_symbol,
                '@' => stem += &self.at_symbol,
                '[' => stem += &self.bus_delimiter,
                ']' => {}
                _ => stem.push(character),
            }
        }
        stem
    }

    fn spell(&self, stem: &str, bit: Option<u32>, rules: &NameRules) -> SmolStr {
        let name = match (bit, rules.markup) {
            (None, Markup::Latex) => format_smolstr!("\\mathit{{{}}}", escape::latex(stem)),
            (Some(bit), Markup::Latex) => {
                format_smolstr!("\\mathit{{{}}}_{{{bit}}}", escape::latex(stem))
            }
            (None, _) => stem.into(),
            (Some(bit), _) => format_smolstr!("{stem}{}{bit}", self.bus_delimiter),
        };
        match rules.markup {
            Markup::Xml => escape::xml(&name).into(),
            _ if rules.lower_case => smol_str::StrExt::to_ascii_lowercase_smolstr(name.as_str()),
            _ => name,
        }
    }
}

/// How to get a character out of the name of a signal.
pub(super) fn remedy(character: char, signal: &Signal, bit: Option<u32>) -> &'static str {
    match character {
        '\'' => "choose another prime symbol",
        '@' => "choose another at symbol",
        _ if basic_name(&signal.name, None).contains(character) => "rename the signal",
        _ if bit.is_some() => "choose another bus delimiter",
        _ => "choose other symbols",
    }
}

fn source_name(signal: &Signal, bit: Option<u32>) -> String {
    match bit {
        Some(bit) => format!("{}[{bit}]", signal.name),
        None => signal.name.to_string(),
    }
}
