//! Conjunctions that may be too large for one BDD. They are kept as clusters, and each variable is
//! quantified after the last cluster that reads it (Burch, Clarke and Long).

use std::cell::OnceCell;
use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::get_or_try;
use crate::budget::Halt;
use crate::engines::bdd::{Bdd, Bdds, Variable};

/// Factors are joined up to this many nodes before they enter a cluster. More would spare passes
/// over it, but lose what it excludes.
const LARGE_FACTOR: usize = 200;

/// No cluster is `true`, and `false` stands alone.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Product(Vec<Bdd>);

impl Product {
    pub fn of(clusters: impl IntoIterator<Item = Bdd>) -> Product {
        let clusters = Vec::from_iter(clusters.into_iter().filter(|it| !it.is_true()));
        match clusters.iter().find(|it| it.is_false()) {
            Some(never) => Product(vec![never.clone()]),
            None => Product(clusters),
        }
    }

    /// Orders the factors as bucket elimination of the variables would, from the bottom up, and
    /// joins neighbours into clusters of about so many nodes.
    pub fn clustered(
        bdds: &Bdds,
        mut factors: Vec<Bdd>,
        is_quantified: impl Fn(Variable) -> bool,
        most_nodes: usize,
    ) -> Result<Product, Halt> {
        factors.sort_by_cached_key(|factor| {
            let support = factor.support().into_iter();
            let levels = Vec::from_iter(support.map(|it| (is_quantified(it), bdds.level(it))));
            let bucket = levels.iter().filter(|it| it.0).map(|it| it.1).max();
            Reverse((bucket, levels.iter().map(|it| it.1).min()))
        });
        let (mut clusters, mut factors) = (Vec::new(), factors.into_iter().peekable());
        let mut open = bdds.constant(true);
        while let Some(mut joined) = factors.next() {
            while let Some(factor) = factors.next_if(|_| joined.size() <= LARGE_FACTOR) {
                joined = bdds.and(&joined, &factor)?;
            }
            let grown = bdds.and(&open, &joined)?;
            if grown.size() > most_nodes {
                clusters.push(std::mem::replace(&mut open, joined));
            } else {
                open = grown;
                bdds.reorder_for(&open)?;
            }
        }
        Ok(Product::of(clusters.into_iter().chain([open])))
    }

    pub fn push(&mut self, cluster: Bdd) {
        if !self.is_false() {
            self.0.push(cluster);
        }
    }

    pub fn clusters(&self) -> &[Bdd] {
        &self.0
    }

    pub fn is_true(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_false(&self) -> bool {
        self.0.first().is_some_and(Bdd::is_false)
    }

    pub fn size(&self) -> usize {
        self.0.iter().map(Bdd::size).sum()
    }

    pub fn map(&self, change: impl FnMut(&Bdd) -> Result<Bdd, Halt>) -> Result<Product, Halt> {
        Ok(Product::of(self.0.iter().map(change).collect::<Result<Vec<_>, _>>()?))
    }

    pub fn whole(&self, bdds: &Bdds) -> Result<Bdd, Halt> {
        self.0.iter().try_fold(bdds.constant(true), |all, cluster| {
            bdds.reorder_for(&all)?;
            bdds.and(&all, cluster)
        })
    }
}

/// Clusters of the form `signal <-> value`, each with its signal.
pub type Definitions = FxHashMap<Bdd, Variable>;

/// What a move must meet: some products hold, and others do not.
#[derive(Clone, Default)]
pub struct Conditions {
    held: Vec<Bdd>,
    broken: Vec<Product>,
    /// The clusters that hold, each with the variables that no later one reads.
    schedule: OnceCell<Vec<(Bdd, Bdd)>>,
}

impl Conditions {
    pub fn with(&self, product: &Product, holds: bool) -> Conditions {
        let (mut held, mut broken) = (self.held.clone(), self.broken.clone());
        match product.clusters() {
            clusters if holds => held.extend_from_slice(clusters),
            [only] => held.push(only.not()),
            _ => broken.push(product.clone()),
        }
        Conditions { held, broken, schedule: OnceCell::new() }
    }

    /// A product that agrees with this one where the conditions are met, and may be simpler.
    pub fn simplify(&self, bdds: &Bdds, product: &Product) -> Result<Product, Halt> {
        let [only] = product.clusters() else { return Ok(product.clone()) };
        let simple =
            self.held.iter().try_fold(only.clone(), |it, care| bdds.simplify(&it, care))?;
        Ok(Product::of([simple]))
    }

    /// The relational product of the function with the conditions. Each call must quantify the same
    /// set, and small clusters are joined up to so many nodes. A signal whose definition holds stays
    /// in the result, for the caller to replace.
    pub fn and_exists(
        &self,
        bdds: &Bdds,
        function: &Bdd,
        set: &Bdd,
        definitions: &Definitions,
        most_nodes: usize,
    ) -> Result<Bdd, Halt> {
        let schedule =
            get_or_try(&self.schedule, || self.schedule(bdds, set, definitions, most_nodes))?;
        let mut cases = vec![function.clone()];
        for broken in &self.broken {
            let pairs = cases.iter().flat_map(|case| broken.0.iter().map(move |it| (case, it)));
            cases = pairs.map(|(case, it)| bdds.minus(case, it)).collect::<Result<_, _>>()?;
        }
        let mut result = bdds.constant(false);
        for mut case in cases {
            for (cluster, ending) in schedule {
                case = bdds.and_exists(&case, cluster, ending)?;
            }
            result = bdds.or(&result, &case)?;
            if result.is_true() {
                break;
            }
        }
        Ok(result)
    }

    fn schedule(
        &self,
        bdds: &Bdds,
        set: &Bdd,
        definitions: &Definitions,
        most_nodes: usize,
    ) -> Result<Vec<(Bdd, Bdd)>, Halt> {
        let mut clusters = vec![bdds.constant(true)];
        let mut open = FxHashSet::from_iter(set.support());
        for cluster in &self.held {
            if let Some(signal) = definitions.get(cluster) {
                open.remove(signal);
                continue;
            }
            let last = clusters.last_mut().expect("there is one");
            let join = || bdds.and(last, cluster);
            match bdds.budget.grant((most_nodes as u64).saturating_mul(4), join)? {
                Some(joined) if joined.size() <= most_nodes || last.is_true() => *last = joined,
                _ => clusters.push(cluster.clone()),
            }
        }
        let mut schedule = Vec::new();
        for cluster in clusters.drain(1..).rev() {
            let ending = bdds.set(cluster.support().into_iter().filter(|it| open.remove(it)))?;
            schedule.push((cluster, ending));
        }
        schedule.push((clusters.remove(0), bdds.set(open)?));
        schedule.reverse();
        Ok(schedule)
    }
}
