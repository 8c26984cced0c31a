//! A Boolean function as an irredundant sum of products (Minato and Morreale).

use super::TooLarge;
use crate::engines::bdd::{Bdd, Bdds, Variable};
use crate::with_stack;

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
        let (cubes, _) = irredundant_cover(function, function, self.most_terms, bdds)?;
        Ok(Vec::from_iter(cubes.iter().map(term)).join(self.or))
    }
}

/// A sum of products between two functions, and its own function.
fn irredundant_cover(
    least: &Bdd,
    most: &Bdd,
    most_terms: usize,
    bdds: &Bdds,
) -> Result<(Vec<Cube>, Bdd), TooLarge> {
    if least.is_false() {
        return Ok((Vec::new(), least.clone()));
    }
    let (Some(lower), Some(upper)) = (least.decision(), most.decision()) else {
        return Ok((vec![Vec::new()], most.clone()));
    };
    let variable = lower.variable.min(upper.variable);
    let (mut cubes, mut covered) = (Vec::new(), bdds.constant(false));
    let (mut left_over, mut allowed) = (bdds.constant(false), bdds.constant(true));
    for value in [true, false] {
        let literal = bdds.literal(variable, value)?;
        let (least_here, most_here) =
            (bdds.cofactor(least, &literal)?, bdds.cofactor(most, &literal)?);
        let only_here = bdds.minus(&least_here, &bdds.cofactor(most, &literal.not())?)?;
        let (found, function) =
            with_stack(|| irredundant_cover(&only_here, &most_here, most_terms, bdds))?;
        cubes.extend(found.into_iter().map(|cube| [cube, vec![(variable, value)]].concat()));
        covered = bdds.or(&covered, &bdds.and(&literal, &function)?)?;
        left_over = bdds.or(&left_over, &bdds.minus(&least_here, &function)?)?;
        allowed = bdds.and(&allowed, &most_here)?;
    }
    let (found, function) =
        with_stack(|| irredundant_cover(&left_over, &allowed, most_terms, bdds))?;
    cubes.extend(found);
    if cubes.len() > most_terms {
        return Err(TooLarge::MoreThan(most_terms, "terms in the condition of a transition"));
    }
    Ok((cubes, bdds.or(&covered, &function)?))
}
