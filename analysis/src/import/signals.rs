//! Propositions become declarations: renamed where TLSF forbids the name, and gathered into buses.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_syntax::is_name;

use super::partition::quoted;

pub struct Signals<'a> {
    /// The lines of INPUTS and of OUTPUTS.
    pub declarations: [Vec<String>; 2],
    /// How a formula writes each proposition.
    pub spellings: FxHashMap<&'a str, String>,
}

/// The signals called `stem_N`.
#[derive(Default)]
struct Bits {
    counts: [usize; 2],
    width: usize,
}

impl<'a> Signals<'a> {
    /// `operators` are the legal names that the formula needs for something else.
    pub fn new(
        sides: &[Vec<&'a str>; 2],
        operators: &[&str],
        notes: &mut Vec<String>,
    ) -> Signals<'a> {
        let is_name = |name: &str| is_name(name) && !operators.contains(&name);
        let names = legal_names(&sides.concat(), is_name);
        let taken: FxHashSet<&str> = names.values().map(String::as_str).collect();
        let mut buses: FxHashMap<&str, Bits> = FxHashMap::default();
        for (side, atoms) in sides.iter().enumerate() {
            for (stem, bit) in atoms.iter().filter_map(|atom| split_bit(&names[atom])) {
                let bits = buses.entry(stem).or_default();
                bits.counts[side] += 1;
                bits.width = bits.width.max(bit.saturating_add(1));
            }
        }
        // Only if expanding the bus gives back the very same signals.
        buses.retain(|&stem, Bits { counts, width }| {
            let is_whole = *counts == [*width, 0] || *counts == [0, *width];
            is_whole && *width > 1 && is_name(stem) && !taken.contains(stem)
        });

        let mut signals =
            Signals { declarations: Default::default(), spellings: FxHashMap::default() };
        let mut declared = FxHashSet::default();
        for (atoms, lines) in sides.iter().zip(&mut signals.declarations) {
            for &atom in atoms {
                let name = &names[atom];
                let spelling = match split_bit(name).filter(|(stem, _)| buses.contains_key(stem)) {
                    Some((stem, bit)) => {
                        if declared.insert(stem) {
                            lines.push(format!("{stem}[{}];", buses[stem].width));
                        }
                        format!("{stem}[{bit}]")
                    }
                    None => {
                        lines.push(format!("{name};"));
                        name.clone()
                    }
                };
                if name != atom && spelling != atom {
                    notes.push(format!(
                        "renamed {} to `{spelling}`, as TLSF forbids that name",
                        quoted(atom)
                    ));
                    if let Some(line) = lines.last_mut().filter(|_| spelling == *name) {
                        *line += &format!(" // was {atom:?}");
                    }
                }
                signals.spellings.insert(atom, spelling);
            }
        }
        signals
    }
}

/// `r` and 2 for `r_2`, but nothing for `r_02`.
pub fn split_bit(name: &str) -> Option<(&str, usize)> {
    let (stem, digits) = name.rsplit_once('_')?;
    let bit: usize = digits.parse().ok()?;
    (bit.to_string() == digits).then_some((stem, bit))
}

/// A legal name stays. A new one differs from all others in lower case too, as some formats need.
fn legal_names<'a>(
    atoms: &[&'a str],
    is_name: impl Fn(&str) -> bool,
) -> FxHashMap<&'a str, String> {
    let legal = atoms.iter().filter(|atom| is_name(atom));
    let mut uses: FxHashMap<_, u64> = legal.map(|atom| (atom.to_lowercase(), 1)).collect();
    let mut rename = |atom: &str| {
        let words = atom.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
        let mut name = words.collect::<Vec<_>>().join("_");
        if !is_name(&name) {
            name = if name.is_empty() { "p".into() } else { format!("p_{name}") };
        }
        loop {
            let count = uses.entry(name.to_lowercase()).or_default();
            *count += 1;
            if *count == 1 {
                return name;
            }
            name += &format!("_v{count}");
        }
    };
    atoms
        .iter()
        .map(|&atom| (atom, if is_name(atom) { atom.into() } else { rename(atom) }))
        .collect()
}
