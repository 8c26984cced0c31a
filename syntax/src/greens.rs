//! Allocates rowan's green elements. For a large text, a second thread does so while the parser
//! reads on; the tree is the same either way.

use std::sync::mpsc::{Receiver, Sender, channel};

use rowan::{GreenNode, GreenToken, NodeOrToken};

use crate::Tree;
use crate::shapes::Id;

/// The elements with the next ids.
pub(crate) struct Batch {
    pub elements: Vec<Planned>,
    /// Those of all its nodes, in order.
    pub children: Vec<Id>,
    /// Its tokens, in order.
    pub tokens: Vec<GreenToken>,
}

#[derive(Clone, Copy)]
pub(crate) struct Planned {
    pub kind: u8,
    /// The number of children of a node, or [`Planned::TOKEN`].
    pub length: u32,
}

impl Planned {
    pub const TOKEN: u32 = u32::MAX;
}

/// Each element and its depth, at its id.
#[derive(Default)]
struct Greens {
    elements: Vec<NodeOrToken<GreenNode, GreenToken>>,
    depths: Vec<u32>,
}

impl Greens {
    fn add(&mut self, Batch { elements, children, tokens }: Batch) {
        self.elements.reserve(elements.len());
        self.depths.reserve(elements.len());
        let (mut rest, mut tokens) = (children.as_slice(), tokens.into_iter());
        for Planned { kind, length } in elements {
            let (green, depth) = if length == Planned::TOKEN {
                (tokens.next().expect("the batch has it").into(), 0)
            } else {
                let own = rest.split_off(..length as usize).expect("the batch has them");
                let deepest = own.iter().fold(0, |most, &id| most.max(self.depths[id as usize]));
                let own = own.iter().map(|&id| self.elements[id as usize].clone());
                (GreenNode::new(rowan::SyntaxKind(kind.into()), own).into(), deepest + 1)
            };
            self.elements.push(green);
            self.depths.push(depth);
        }
    }

    fn tree(&self, root: Id) -> Tree {
        let green = self.elements[root as usize].as_node().expect("the root is a node");
        Tree::new(green.clone(), self.depths[root as usize])
    }
}

impl Drop for Greens {
    /// Parents go first, so that rowan does not recurse into a node that the parser took back.
    fn drop(&mut self) {
        while self.elements.pop().is_some() {}
    }
}

struct Worker {
    /// The last batch comes with the id of the root.
    batches: Sender<(Batch, Option<Id>)>,
    root: Receiver<Tree>,
}

impl Worker {
    /// The worker, and the work for its thread, which ends when the worker is dropped.
    fn new() -> (Worker, impl FnOnce() + Send) {
        let ((batches, queue), (answer, root)) = (channel(), channel());
        let work = move || {
            let mut greens = Greens::default();
            for (batch, root) in queue {
                greens.add(batch);
                if let Some(root) = root {
                    _ = answer.send(greens.tree(root));
                }
            }
        };
        (Worker { batches, root }, work)
    }

    fn send(&self, batch: Batch, root: Option<Id>) {
        self.batches.send((batch, root)).expect("the thread outlives the worker");
    }
}

#[derive(Default)]
pub(crate) struct GreenMaker {
    worker: Option<Worker>,
    /// What was made here, because no core was idle.
    own: Greens,
}

impl GreenMaker {
    /// Takes a batch that is not the last.
    pub fn add(&mut self, batch: Batch) {
        if self.worker.is_none() && self.own.elements.is_empty() {
            let (worker, work) = Worker::new();
            self.worker = crate::spawn_beside(work).map(|_| worker);
        }
        match &self.worker {
            Some(worker) => worker.send(batch, None),
            None => self.own.add(batch),
        }
    }

    pub fn finish(mut self, last: Batch, root: Id) -> Tree {
        let Some(worker) = self.worker else {
            self.own.add(last);
            return self.own.tree(root);
        };
        worker.send(last, Some(root));
        worker.root.recv().expect("the thread answers")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn token(text: &str) -> Batch {
        Batch {
            elements: vec![Planned { kind: 0, length: Planned::TOKEN }],
            children: Vec::new(),
            tokens: vec![GreenToken::new(rowan::SyntaxKind(0), text)],
        }
    }

    fn nodes(children: &[&[Id]]) -> Batch {
        let plan = |own: &&[Id]| Planned { kind: 0, length: own.len() as u32 };
        Batch {
            elements: children.iter().map(plan).collect(),
            children: children.concat(),
            tokens: Vec::new(),
        }
    }

    /// Whether a core is idle must not decide what is tested.
    fn makers_with_the_token_a() -> [GreenMaker; 2] {
        let (worker, work) = Worker::new();
        std::thread::spawn(work);
        worker.send(token("a"), None);
        let mut own = Greens::default();
        own.add(token("a"));
        [
            GreenMaker { worker: Some(worker), ..GreenMaker::default() },
            GreenMaker { own, ..GreenMaker::default() },
        ]
    }

    #[test]
    fn nodes_refer_to_earlier_batches_with_and_without_the_thread() {
        for mut maker in makers_with_the_token_a() {
            maker.add(token("b"));
            maker.add(nodes(&[&[1, 0], &[], &[2, 3, 2]]));
            let tree = maker.finish(nodes(&[&[0, 4], &[5, 5]]), 5);
            assert_eq!((tree.root().text().as_str(), tree.depth()), ("ababa", 3));
        }
    }
}
