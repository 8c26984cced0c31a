//! The items of a specification under the names that monitors and properties give them.

use rustc_hash::FxHashMap;

use super::escape::one_line;
use crate::specification::{Section, Specification, TextRange};
use crate::wording::excerpt;

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct NamedItem {
    /// Its section and line, as in `assert_12`. The second such item is `assert_12_2`.
    pub name: String,
    pub section: Section,
    /// As in [`Origin`](crate::specification::Origin).
    pub range: TextRange,
    /// The start of its text, on one line.
    pub quote: String,
}

impl NamedItem {
    /// In source order. `look_up` gives the number of an item's first line, and its text.
    pub fn all<'t>(
        specification: &Specification,
        look_up: impl Fn(TextRange) -> (usize, &'t str),
    ) -> Vec<NamedItem> {
        let places = specification.conjuncts.iter().map(|it| (it.origin.item, it.section));
        let mut places = Vec::from_iter(places);
        places.sort_by_key(|(range, _)| range.start());
        places.dedup_by_key(|(range, _)| *range);
        let mut counts: FxHashMap<(Section, usize), usize> = FxHashMap::default();
        let mut items = Vec::new();
        for (range, section) in places {
            let (line, text) = look_up(range);
            let mut name = format!("{}_{line}", section.keyword().to_ascii_lowercase());
            let count = counts.entry((section, line)).or_default();
            *count += 1;
            if *count > 1 {
                name += &format!("_{count}");
            }
            let quote = one_line(&excerpt(text.trim_end_matches(';')));
            items.push(NamedItem { name, section, range, quote });
        }
        items
    }

    /// For each item, the positions of its conjuncts, which may have been converted since.
    pub fn conjuncts(items: &[NamedItem], specification: &Specification) -> Vec<Vec<usize>> {
        let positions = FxHashMap::from_iter(items.iter().map(|item| item.range).zip(0..));
        let mut found = vec![Vec::new(); items.len()];
        for (at, conjunct) in specification.conjuncts.iter().enumerate() {
            if let Some(&item) = positions.get(&conjunct.origin.item) {
                Vec::push(&mut found[item], at);
            }
        }
        found
    }

    pub fn is_assumption(&self) -> bool {
        matches!(self.section, Section::Initially | Section::Require | Section::Assume)
    }
}
