//! A Boolean function as the text of an irredundant sum of products.

use super::TooLarge;
use crate::engines::bdd::{Bdd, Bdds, Interval, Variable};

/// It lists its variables from the last to the first.
type Cube = Vec<(Variable, bool)>;

/// How a format writes a sum of products.
pub struct Notation {
    pub truth: &'static str,
    pub and: &'static str,
    pub or: &'static str,
    pub most_terms: usize,
}

impl Notation {
    /// `names` are those of the variables.
    pub fn text(&self, function: &Bdd, names: &[String], bdds: &Bdds) -> Result<String, TooLarge> {
        let literal = |&(variable, value): &(Variable, bool)| {
            format!("{}{}", if value { "" } else { "!" }, names[variable as usize])
        };
        let term = |cube: &Cube| match cube[..] {
            [] => self.truth.to_owned(),
            _ => Vec::from_iter(cube.iter().rev().map(literal)).join(self.and),
        };
        let join = &mut |variable, [high, low, rest]: [Vec<Cube>; 3]| {
            if high.len() + low.len() + rest.len() > self.most_terms {
                return Err(TooLarge::MoreThan(
                    self.most_terms,
                    "terms in the condition of a transition",
                ));
            }
            let with = |value| move |cube: Cube| [cube, vec![(variable, value)]].concat();
            Ok(high
                .into_iter()
                .map(with(true))
                .chain(low.into_iter().map(with(false)))
                .chain(rest)
                .collect())
        };
        let constant = |value| vec![Cube::new(); usize::from(value)];
        let interval = Interval { on: function.clone(), off: function.not() };
        let (_, cubes) = interval.cover(bdds, &mut Default::default(), constant, join)?;
        Ok(Vec::from_iter(cubes.iter().map(term)).join(self.or))
    }
}
