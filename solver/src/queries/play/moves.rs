//! One player's values for a step, and how people write them.

use rustc_hash::FxHashMap;
use tlsf_ltl::specification::{EnumValue, Signal};
use tlsf_ltl::wording::{counted, excerpt, listed};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Move {
    /// For each of the player's signals, its bits from bit 0 on.
    pub bits: Vec<Vec<bool>>,
}

impl Move {
    pub(super) fn at_rest(signals: &[Signal]) -> Move {
        let at_rest = |signal: &Signal| match signal.values.first() {
            Some(value) => bits_of(value),
            None => {
                digits_of(signal.bounds.as_ref().map_or(0, |it| *it.start()), signal.bits().count())
            }
        };
        Move { bits: signals.iter().map(at_rest).collect() }
    }

    /// Such as `a=1 r=010 light=RED count=3`, which reads back as the same move. `signals` are the
    /// player's.
    pub fn text(&self, signals: &[Signal]) -> String {
        let named = signals.iter().zip(&self.bits).filter(|(_, bits)| !bits.is_empty());
        let word = |(signal, bits): (&Signal, &Vec<bool>)| match signal.value_of(bits) {
            Some(value) if bits_of(value) == *bits => format!("{}={}", signal.name, value.name),
            _ if let Some(number) = signal.number_of(bits) => format!("{}={number}", signal.name),
            _ => {
                let digits = bits.iter().map(|&bit| if bit { '1' } else { '0' });
                format!("{}={}", signal.name, String::from_iter(digits))
            }
        };
        let words = Vec::from_iter(named.map(word));
        if words.is_empty() { "nothing".to_owned() } else { words.join(" ") }
    }

    /// With the values that `made` gives to signals of the same names.
    pub(super) fn imitating(mut self, own: &[Signal], made: &Move, known: &[Signal]) -> Move {
        let by_name = FxHashMap::from_iter(known.iter().map(|it| &it.name).zip(0..));
        for (signal, bits) in own.iter().zip(&mut self.bits) {
            let Some(&at) = by_name.get(&signal.name) else { continue };
            let value =
                known[at].value_of(&made.bits[at]).filter(|_| known[at].values != signal.values);
            match value.and_then(|old| signal.values.iter().find(|new| new.name == old.name)) {
                Some(value) => *bits = bits_of(value),
                None => bits.iter_mut().zip(&made.bits[at]).for_each(|(bit, old)| *bit = *old),
            }
        }
        self
    }

    pub(super) fn changed(
        mut self,
        line: &str,
        own: &[Signal],
        others: &[Signal],
    ) -> Result<Move, String> {
        let line = line.replace("==", "=");
        let line = Vec::from_iter(line.split('=').map(str::trim)).join("=");
        let words = line.split(|it: char| it.is_whitespace() || it == ',');
        for word in words.filter(|word| !word.is_empty()) {
            self.change(word, own, others)?;
        }
        Ok(self)
    }

    fn change(&mut self, word: &str, own: &[Signal], others: &[Signal]) -> Result<(), String> {
        let (target, value) = match (word.split_once('='), word.strip_prefix('!')) {
            (Some((target, value)), _) => (target, Some(value)),
            (None, Some(target)) => (target, Some("0")),
            (None, None) => (word, None),
        };
        let Some((at, bit)) = find(target, own) else {
            let has_value = |&at: &usize| own[at].values.iter().any(|value| value.name == word);
            return match Vec::from_iter((0..own.len()).filter(has_value))[..] {
                [] => Err(unknown(target, own, others)),
                [at] => self.change(&format!("{}={word}", own[at].name), own, others),
                [at, ..] => {
                    Err(format!("several signals can be `{word}`: write `{}={word}`", own[at].name))
                }
            };
        };
        let (signal, bits) = (&own[at], &mut self.bits[at]);
        let (name, width) = (&signal.name, bits.len());
        let level = match value.unwrap_or("1") {
            "1" | "true" => Some(true),
            "0" | "false" => Some(false),
            _ => None,
        };
        if let Some(bit) = bit {
            let place = bits.get_mut(bit).filter(|_| signal.width.is_some());
            let place = place.ok_or_else(|| match signal.width {
                Some(_) => format!("`{name}` has {}, counted from 0", counted(width as u64, "bit")),
                None => format!("`{name}` is no bus"),
            })?;
            *place = level.ok_or_else(|| format!("`{target}` can be 0 or 1"))?;
            return Ok(());
        }
        if let Some(bounds) = &signal.bounds {
            // What the bits can hold is a move, if perhaps one that breaks the range.
            let number = value
                .and_then(|it| it.parse::<u32>().ok())
                .filter(|&it| u64::from(it) >> width == 0);
            let (low, high) = (bounds.start(), bounds.end());
            let number =
                number.ok_or_else(|| format!("`{name}` takes a number from {low} to {high}"))?;
            *bits = digits_of(number, width);
            return Ok(());
        }
        let is_pattern =
            |text: &&str| text.len() == width && text.bytes().all(|it| b"01".contains(&it));
        if let Some(named) = signal.values.iter().find(|it| Some(it.name.as_str()) == value) {
            *bits = bits_of(named);
        } else if let Some(pattern) = value.filter(is_pattern) {
            *bits = pattern.bytes().map(|digit| digit == b'1').collect();
        } else if !signal.values.is_empty() {
            let values = listed(signal.values.iter().map(|value| &value.name));
            return Err(format!("the values of `{name}` are {values}"));
        } else if signal.width.is_none() {
            bits.fill(level.ok_or_else(|| format!("`{name}` can be 0 or 1"))?);
        } else {
            // `r=1` could mean all bits or one, so only `r`, `!r` and `r=0` stand for all.
            let digits = counted(width as u64, "digit");
            let all = level.filter(|&level| !level || value.is_none());
            bits.fill(all.ok_or_else(|| format!("`{name}` takes {digits} 0 or 1, bit 0 first"))?);
        }
        Ok(())
    }
}

fn digits_of(number: u32, width: usize) -> Vec<bool> {
    (0..width as u32).map(|bit| number.unbounded_shr(bit) & 1 == 1).collect()
}

/// Its first pattern, with the free bits low.
fn bits_of(value: &EnumValue) -> Vec<bool> {
    value.patterns.iter().take(1).flat_map(|pattern| pattern.bytes()).map(|it| it == b'1').collect()
}

/// The position of the signal that `r`, `r[1]` or `r_1` names, and the bit.
fn find(target: &str, signals: &[Signal]) -> Option<(usize, Option<usize>)> {
    let position = |name: &str| signals.iter().position(|signal| signal.name == name);
    if let Some(at) = position(target) {
        return Some((at, None));
    }
    let indexed = target.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let (name, index) = indexed.or_else(|| target.rsplit_once('_'))?;
    Some((position(name)?, Some(index.parse().ok()?)))
}

fn unknown(target: &str, own: &[Signal], others: &[Signal]) -> String {
    /// More names would make the message hard to read.
    const MOST_NAMED: usize = 12;
    let mut names = Vec::from_iter(own.iter().take(MOST_NAMED).map(|it| format!("`{}`", it.name)));
    if let Some(more @ 1..) = own.len().checked_sub(MOST_NAMED) {
        names.push(counted(more as u64, "other"));
    }
    let yours = if own.is_empty() { "none".to_owned() } else { listed(names) };
    match find(target, others) {
        Some(_) => format!("`{target}` is the other player's signal; you set {yours}"),
        None => format!("there is no signal `{}`; you set {yours}", excerpt(target)),
    }
}
