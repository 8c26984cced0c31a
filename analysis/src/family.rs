//! Checks a specification under every combination of some parameter values.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use smol_str::SmolStr;

use crate::db::Overrides;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::{Analysis, Host, UnknownParameter};
use tlsf_ltl::wording::grouped;

const MOST_MEMBERS: u64 = 100_000;
const MOST_RUNS_SHOWN: usize = 8;

#[derive(Debug, Clone)]
pub struct Family(BTreeMap<SmolStr, RangeInclusive<i64>>);

impl Family {
    /// Of two ranges for one name, the later counts.
    pub fn new(ranges: &[(String, RangeInclusive<i64>)]) -> Result<Family, String> {
        let family =
            Family(ranges.iter().map(|(name, range)| (name.into(), range.clone())).collect());
        if family.size() > MOST_MEMBERS {
            return Err(format!(
                "the parameter ranges have more than {} combinations",
                grouped(MOST_MEMBERS)
            ));
        }
        Ok(family)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(SmolStr::as_str)
    }

    /// Without the parameters that the file does not have.
    pub fn restricted_to(&self, analysis: &Analysis) -> Family {
        let mut ranges = self.0.clone();
        ranges.retain(|name, _| analysis.named_parameters().any(|(_, known)| known == name));
        Family(ranges)
    }

    fn size(&self) -> u64 {
        self.0.values().fold(1, |size, range| size.saturating_mul(length(range)))
    }

    pub fn members(&self) -> impl Iterator<Item = Overrides> {
        (0..self.size()).map(|index| self.member(index))
    }

    /// The last parameter changes fastest.
    fn member(&self, mut index: u64) -> Overrides {
        let pick = |(name, range): (&SmolStr, &RangeInclusive<i64>)| {
            let value = range.start().wrapping_add_unsigned(index % length(range));
            index /= length(range);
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
        let one_varies = self.0.values().filter(|range| length(range) > 1).count() == 1;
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
            self.member(member).into_iter().filter(|(name, _)| length(&self.0[name]) > 1).collect()
        };
        let fastest = self.0.values().map(length).rfind(|&length| length > 1).unwrap_or(1);
        let runs: Vec<&[u64]> = members.chunk_by(|&a, &b| a + 1 == b && b % fastest != 0).collect();
        let mut text = String::new();
        for (index, run) in runs.iter().enumerate().take(MOST_RUNS_SHOWN) {
            let values = varying(run[0]);
            let first = values.last().map_or(0, |(_, value)| *value);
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
