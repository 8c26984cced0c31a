//! The states that latches can reach, by range computation with output splitting (Coudert and
//! Madre), which needs no second copy of the variables.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Halt;
use crate::engines::bdd::{Bdd, Bdds, Variable};
use crate::with_stack;

pub struct ForwardImage<'t> {
    bdds: &'t Bdds<'t>,
    /// From the top of the order: a latch, its next value, and the variables that no later one reads.
    latches: Vec<(Bdd, Bdd, Bdd)>,
    unread: Bdd,
    initial: Bdd,
}

impl<'t> ForwardImage<'t> {
    pub fn new(bdds: &'t Bdds<'t>, latches: &[(Variable, Bdd)]) -> Result<ForwardImage<'t>, Halt> {
        let mut ordered = latches.to_vec();
        ordered.sort_by_key(|&(variable, _)| bdds.level(variable));
        let (mut read, mut steps) = (FxHashSet::default(), Vec::new());
        for (variable, next) in ordered.into_iter().rev() {
            let last_read = bdds.set(next.support().into_iter().filter(|&it| read.insert(it)))?;
            steps.push((bdds.literal(variable, true)?, next, last_read));
        }
        steps.reverse();
        Ok(ForwardImage {
            bdds,
            latches: steps,
            unread: bdds.set((0..bdds.variables()).filter(|it| !read.contains(it)))?,
            initial: bdds.cube(latches.iter().map(|&(variable, _)| (variable, false)))?,
        })
    }

    /// From all latches low; `None` if new states keep coming after so many steps. `allowed` gives
    /// the steps from some states, with a set of variables quantified.
    pub fn reachable(
        &self,
        allowed: impl Fn(&Bdd, &Bdd) -> Result<Bdd, Halt>,
        depth: usize,
    ) -> Result<Option<Bdd>, Halt> {
        let bdds = self.bdds;
        let (mut reached, mut frontier) = (self.initial.clone(), self.initial.clone());
        for _ in 0..depth {
            let steps = allowed(&frontier, &self.unread)?;
            frontier = bdds.minus(&self.range(steps, 0, &mut FxHashMap::default())?, &reached)?;
            if frontier.is_false() {
                return Ok(Some(reached));
            }
            reached = bdds.or(&reached, &frontier)?;
        }
        Ok(None)
    }

    fn range(
        &self,
        steps: Bdd,
        at: usize,
        known: &mut FxHashMap<(Bdd, usize), Bdd>,
    ) -> Result<Bdd, Halt> {
        let Some((latch, next, last_read)) = self.latches.get(at) else { return Ok(steps) };
        let key = (steps, at);
        if key.0.is_false() {
            return Ok(key.0);
        }
        if let Some(range) = known.get(&key) {
            return Ok(range.clone());
        }
        let mut case = |value: &Bdd| {
            let steps = self.bdds.and_exists(&key.0, value, last_read)?;
            with_stack(|| self.range(steps, at + 1, known))
        };
        let range = self.bdds.ite(latch, &case(next)?, &case(&next.not())?)?;
        known.insert(key, range.clone());
        Ok(range)
    }
}
