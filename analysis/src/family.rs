//! Checks a specification under every combination of some parameter values.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use smol_str::SmolStr;

use crate::db::Overrides;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::{Analysis, Host, UnknownParameter};
use tlsf_ltl::wording::grouped;

const MOST_MEMBERS: u64 = 100_000;
const MOST_RUNS_SHOWN: usize = 8;

/// A parameter, and the ranges whose values it is to take.
pub type Sweep = (String, Vec<RangeInclusive<i64>>);

/// The values of each parameter, ascending and each once.
#[derive(Debug, Clone)]
pub struct Family(BTreeMap<SmolStr, Vec<i64>>);

impl Family {
    /// Of two sweeps for one name, the later counts.
    pub fn new(sweeps: &[Sweep]) -> Result<Family, String> {
        let sweeps: BTreeMap<_, _> = sweeps.iter().map(|(name, ranges)| (name, ranges)).collect();
        let counts = sweeps.values().map(|it| it.iter().map(length).fold(0, u64::saturating_add));
        if counts.fold(1, u64::saturating_mul) > MOST_MEMBERS {
            return Err(format!(
                "the parameter ranges have more than {} combinations",
                grouped(MOST_MEMBERS)
            ));
        }
        let values = |ranges: &[RangeInclusive<i64>]| {
            BTreeSet::from_iter(ranges.iter().cloned().flatten()).into_iter().collect()
        };
        Ok(Family(sweeps.into_iter().map(|(name, ranges)| (name.into(), values(ranges))).collect()))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(SmolStr::as_str)
    }

    /// Without the parameters that the file does not have.
    pub fn restricted_to(&self, analysis: &Analysis) -> Family {
        let mut values = self.0.clone();
        values.retain(|name, _| analysis.named_parameters().any(|(_, known)| known == name));
        Family(values)
    }

    fn size(&self) -> u64 {
        self.0.values().map(|values| values.len() as u64).product()
    }

    pub fn members(&self) -> impl Iterator<Item = Overrides> {
        (0..self.size()).map(|index| self.member(index))
    }

    /// The last parameter changes fastest.
    fn member(&self, mut index: u64) -> Overrides {
        let pick = |(name, values): (&SmolStr, &Vec<i64>)| {
            let value = values[(index % values.len() as u64) as usize];
            index /= values.len() as u64;
            (name.clone(), value)
        };
        self.0.iter().rev().map(pick).collect()
    }

    /// Each diagnostic once. One that only some members have says which, and has the words of the first.
    pub fn check(
        &self,
        host: &mut Host,
        mut diagnose: impl FnMut(&Analysis) -> Vec<Diagnostic>,
    ) -> Result<Vec<Diagnostic>, UnknownParameter> {
        let mut found: BTreeMap<_, (Diagnostic, Vec<u64>, bool)> = BTreeMap::new();
        for member in 0..self.size() {
            host.set_parameters(self.member(member))?;
            let mut repeats = BTreeMap::new();
            for diagnostic in diagnose(&host.analysis()) {
                let place = (diagnostic.range.start(), diagnostic.range.end(), diagnostic.code);
                let repeat: &mut usize = repeats.entry(place).or_default();
                *repeat += 1;
                let (first, members, varies) = found
                    .entry((place, *repeat))
                    .or_insert_with(|| (diagnostic.clone(), Vec::new(), false));
                members.push(member);
                *varies |= first.message != diagnostic.message;
            }
        }
        let qualified = |(mut diagnostic, members, varies): (Diagnostic, Vec<u64>, bool)| {
            if varies {
                diagnostic.message += &format!(
                    " (for {}; shown for {})",
                    self.describe(&members),
                    self.describe(&members[..1])
                );
            } else if (members.len() as u64) < self.size() {
                diagnostic.message += &format!(" (for {})", self.describe(&members));
            }
            diagnostic
        };
        Ok(found.into_values().map(qualified).collect())
    }

    /// From a label for each member: `realizable for n = 1..3, unrealizable for 4..8`.
    pub fn summarize(&self, labels: &[&str]) -> String {
        if let [label] = labels {
            return label.to_string();
        }
        let mut groups: Vec<(&str, Vec<u64>)> = Vec::new();
        for (member, &label) in (0..).zip(labels) {
            match groups.iter_mut().find(|group| group.0 == label) {
                Some((_, members)) => members.push(member),
                None => groups.push((label, vec![member])),
            }
        }
        let one_varies = self.0.values().filter(|values| values.len() > 1).count() == 1;
        let part = |(at, (label, members)): (usize, &(&str, Vec<u64>))| {
            let members = self.describe(members);
            match members.split_once(" = ") {
                Some((_, values)) if one_varies && at > 0 => format!("{label} for {values}"),
                _ => format!("{label} for {members}"),
            }
        };
        Vec::from_iter(groups.iter().enumerate().map(part)).join(if one_varies {
            ", "
        } else {
            "; "
        })
    }

    /// `n = 1..3, 7`, or `m = 1, n = 2..4; m = 2, n = 4`.
    pub fn describe(&self, members: &[u64]) -> String {
        let varying = |member: u64| -> Vec<_> {
            self.member(member).into_iter().filter(|(name, _)| self.0[name].len() > 1).collect()
        };
        let last = self.0.values().rfind(|values| values.len() > 1).map_or(&[0][..], Vec::as_slice);
        let fastest = last.len() as u64;
        let value = |member: u64| last[(member % fastest) as usize];
        let follows = |&a: &u64, &b: &u64| a + 1 == b && value(a).checked_add(1) == Some(value(b));
        let runs: Vec<&[u64]> = members.chunk_by(follows).collect();
        let mut text = String::new();
        for (index, run) in runs.iter().enumerate().take(MOST_RUNS_SHOWN) {
            let values = varying(run[0]);
            let first = value(run[0]);
            if index > 0 && runs[index - 1][0] / fastest == run[0] / fastest {
                text += &format!(", {first}");
            } else {
                text += if index > 0 { "; " } else { "" };
                text += &values
                    .iter()
                    .map(|(name, value)| format!("{name} = {value}"))
                    .collect::<Vec<_>>()
                    .join(", ");
            }
            if run.len() > 1 {
                text += &format!("..{}", first + (run.len() as i64 - 1));
            }
        }
        match runs.iter().skip(MOST_RUNS_SHOWN).map(|run| run.len() as u64).sum() {
            0 => text,
            more => format!("{text} and {} more", grouped(more)),
        }
    }
}

fn length(range: &RangeInclusive<i64>) -> u64 {
    range.end().abs_diff(*range.start()).saturating_add(1)
}
