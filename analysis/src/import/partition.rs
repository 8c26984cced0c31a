//! Which propositions are inputs and which are outputs, given as ltlsynt takes it.

use regex_lite::Regex;
use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::wording::{counted, excerpt, listed};

use super::signals::split_bit;

/// A side that is not given gets the rest.
#[derive(Default)]
pub struct Partition {
    /// The inputs, then the outputs.
    sides: [Option<Vec<Selector>>; 2],
}

enum Selector {
    Name(String),
    Pattern(Regex),
}

impl Partition {
    /// Each list has commas between names, quoted names and `/patterns/`.
    pub fn of_lists(inputs: Option<&str>, outputs: Option<&str>) -> Result<Partition, String> {
        let side = |list: &str| entries(list, |it| it == ',')?.into_iter().map(selector).collect();
        let [inputs, outputs] = [inputs, outputs].map(|list| list.map(side).transpose());
        Ok(Partition { sides: [inputs?, outputs?] })
    }

    /// The lines `.inputs a b` and `.outputs x y`. Syft's have a colon after the heading.
    pub fn of_file(text: &str) -> Result<Partition, String> {
        let (mut partition, mut side) = (Partition::default(), None);
        for line in text.split(['\n', '\r']) {
            let words = entries(line, |it| it.is_whitespace() || ",:".contains(it))?;
            for (index, word) in words.into_iter().enumerate() {
                match (word, side) {
                    _ if word.starts_with('#') => break,
                    (".inputs", _) => side = Some(0),
                    (".outputs", _) => side = Some(1),
                    _ if index == 0 && word.starts_with('.') => {
                        let word = excerpt(word);
                        return Err(format!("TLSF has `.inputs` and `.outputs`, but no `{word}`"));
                    }
                    (_, Some(side)) => {
                        partition.sides[side].get_or_insert_default().push(selector(word)?)
                    }
                    (_, None) => {
                        let word = excerpt(word);
                        return Err(format!("expected `.inputs` or `.outputs`, found `{word}`"));
                    }
                }
                if let Some(side) = side {
                    partition.sides[side].get_or_insert_default();
                }
            }
        }
        side.map(|_| partition).ok_or_else(|| "it has no line `.inputs` or `.outputs`".into())
    }

    /// The inputs and the outputs: first those that are listed, used or not, then the rest.
    pub(super) fn split<'a>(
        &'a self,
        atoms: &'a [String],
        notes: &mut Vec<String>,
    ) -> Result<[Vec<&'a str>; 2], String> {
        let (mut sides, mut side_of) = ([Vec::new(), Vec::new()], FxHashMap::default());
        for (side, selectors) in self.sides.iter().enumerate() {
            for selector in selectors.iter().flatten() {
                let names: Vec<&str> = match selector {
                    Selector::Name(name) => vec![name],
                    Selector::Pattern(pattern) => {
                        atoms.iter().map(String::as_str).filter(|it| pattern.is_match(it)).collect()
                    }
                };
                if let (Selector::Pattern(pattern), []) = (selector, &names[..]) {
                    notes.push(format!("the pattern `/{pattern}/` matches no name"));
                }
                for name in names {
                    match side_of.insert(name, side) {
                        None => sides[side].push(name),
                        Some(earlier) if earlier == side => {}
                        Some(_) => {
                            return Err(format!("{} is both an input and an output", quoted(name)));
                        }
                    }
                }
            }
        }
        let used: FxHashSet<&str> = atoms.iter().map(String::as_str).collect();
        let unused: Vec<_> = sides.concat().into_iter().filter(|it| !used.contains(it)).collect();
        let rest: Vec<_> =
            atoms.iter().map(String::as_str).filter(|it| !side_of.contains_key(it)).collect();
        refuse_near_misses(&unused, &rest)?;
        if !unused.is_empty() {
            notes.push(format!("declared, but not in the formula: {}", some(&unused)));
        }
        match self.sides.iter().position(Option::is_none) {
            Some(open) => sides[open] = rest,
            None if rest.is_empty() => {}
            None => return Err(format!("neither an input nor an output: {}", some(&rest))),
        }
        Ok(sides)
    }
}

/// A listed name that was meant for another would silently give that one to the other player.
fn refuse_near_misses(unused: &[&str], rest: &[&str]) -> Result<(), String> {
    let mut alike = FxHashMap::default();
    for &name in rest {
        alike.entry(name.to_lowercase()).or_insert(name);
        alike.entry(split_bit(name).map_or(name, |(bus, _)| bus).to_lowercase()).or_insert(name);
    }
    for &name in unused {
        let mut words = name.split_whitespace();
        if let Some(meant) = words.find_map(|word| alike.get(&word.to_lowercase())) {
            return Err(format!(
                "{} is listed but not in the formula, which has {}: list each name as the formula \
                 writes it, with commas between",
                quoted(name),
                quoted(meant)
            ));
        }
    }
    Ok(())
}

/// Splits at separators outside `"..."` and `/.../`.
fn entries(text: &str, separates: fn(char) -> bool) -> Result<Vec<&str>, String> {
    let (mut found, mut rest) = (Vec::new(), text);
    loop {
        rest = rest.trim_start_matches(|it: char| separates(it) || it.is_whitespace());
        let length = match rest.chars().next() {
            None => return Ok(found),
            Some('#') => rest.len(),
            Some(mark @ ('"' | '/')) => {
                let mut escaped = false;
                let closes = |it: char| {
                    let closes = it == mark && !escaped;
                    escaped = it == '\\' && !escaped;
                    closes
                };
                let open = || format!("`{}` lacks its closing `{mark}`", excerpt(rest));
                rest[1..].find(closes).ok_or_else(open)? + 2
            }
            Some(_) => rest.find(separates).unwrap_or(rest.len()),
        };
        found.push(rest[..length].trim_end());
        rest = &rest[length..];
    }
}

fn selector(entry: &str) -> Result<Selector, String> {
    let between = |mark| entry.strip_prefix(mark)?.strip_suffix(mark);
    if let Some(pattern) = between('/') {
        let wrong = |error| format!("the pattern `{}` is wrong: {error}", excerpt(entry));
        return Regex::new(pattern).map(Selector::Pattern).map_err(wrong);
    }
    let Some(inside) = between('"') else { return Ok(Selector::Name(entry.into())) };
    let mut characters = inside.chars();
    let unescaped = std::iter::from_fn(|| match characters.next()? {
        '\\' => characters.next(),
        plain => Some(plain),
    });
    Ok(Selector::Name(unescaped.collect()))
}

pub(super) fn quoted(name: &str) -> String {
    format!("`{}`", excerpt(name))
}

fn some(names: &[&str]) -> String {
    const MOST: usize = 8;
    let more = names.get(MOST..).filter(|more| !more.is_empty());
    let more = more.map(|more| counted(more.len() as u64, "more name"));
    listed(names.iter().take(MOST).map(|name| quoted(name)).chain(more))
}
