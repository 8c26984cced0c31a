//! Improves an order of variables by sifting on an estimate, long before there is a BDD to measure.
//!
//! At each level, a BDD must remember at most the variables above that share a constraint with one
//! below: the vertex separation of the order (McMillan's bound).

use crate::budget::{Budget, Halt};
use crate::collections::sorted_set;

/// By so much a remembered variable is taken to multiply the width. The bound of 2 is seldom reached.
const GROWTH: f64 = 1.4;
/// Orders mostly settle within so many rounds.
const MOST_ROUNDS: usize = 8;

struct Arrangement<'a> {
    neighbours: &'a [Vec<usize>],
    /// The variables in each block.
    weights: &'a [usize],
    order: Vec<usize>,
}

/// Moves each block to its best place, again and again. A pause of the budget loses nothing.
pub fn improve(
    order: &mut Vec<usize>,
    weights: &[usize],
    constraints: &[Vec<usize>],
    budget: &Budget,
) -> Result<(), Halt> {
    let mut neighbours = vec![Vec::new(); order.len()];
    for constraint in constraints {
        budget.spend(constraint.len().pow(2) / 8)?;
        constraint.iter().for_each(|&block| neighbours[block].extend(constraint));
    }
    for (block, others) in neighbours.iter_mut().enumerate() {
        *others = sorted_set(others.drain(..).filter(|&other| other != block));
    }
    let mut arrangement = Arrangement { neighbours: &neighbours, weights, order: order.clone() };
    let edges: usize = neighbours.iter().map(Vec::len).sum();
    for _ in 0..MOST_ROUNDS {
        let mut has_moved = false;
        for block in 0..order.len() {
            budget.spend(order.len() + edges / 16)?;
            if arrangement.place(block) {
                has_moved = true;
                order.clone_from(&arrangement.order);
            }
        }
        if !has_moved {
            break;
        }
    }
    Ok(())
}

impl Arrangement<'_> {
    /// Whether there was a better place.
    fn place(&mut self, moved: usize) -> bool {
        let old = self.order.iter().position(|&it| it == moved).expect("each block has a place");
        self.order.remove(old);
        let count = self.order.len();
        // Cut `n` has the first `n` of the others above it.
        let mut first_cut = vec![0; count + 1];
        self.order.iter().zip(1..).for_each(|(&block, cut)| first_cut[block] = cut);
        // The changes in what is remembered from cut to cut, with the moved block above or below.
        let (mut if_above, mut if_below) = (vec![0; count + 2], vec![0; count + 2]);
        for (block, others) in self.neighbours.iter().enumerate() {
            let (from, weight) = (first_cut[block], self.weights[block] as i32);
            let until = others.iter().map(|&other| first_cut[other]).fold(from, usize::max);
            if_above[from] += weight;
            if_above[until] -= weight;
            if block != moved {
                if_below[from] += weight;
                if_below[if others.binary_search(&moved).is_ok() { count + 1 } else { until }] -=
                    weight;
            }
        }
        let (mut above, mut below, mut widths) = (0, 0, Vec::new());
        for cut in 0..=count {
            (above, below) = (above + if_above[cut], below + if_below[cut]);
            widths.push([above, below].map(|remembered| GROWTH.powi(remembered.min(1000))));
        }
        // At a place, the block is below the cuts up to it, and above those from it on.
        let mut costs = vec![0.0; count + 1];
        let (mut before, mut after) = (0.0, 0.0);
        for at in 0..=count {
            before += widths[at][1];
            after += widths[count - at][0];
            costs[at] += before;
            costs[count - at] += after;
        }
        let best = (0..=count).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(old);
        let is_better = costs[best] < 0.999_999 * costs[old];
        self.order.insert(if is_better { best } else { old }, moved);
        is_better
    }
}
