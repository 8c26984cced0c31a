//! Allocates rowan's green elements. For a large text, a second thread does so while the parser
//! reads on; the tree is the same either way.

use std::sync::mpsc::{Receiver, Sender, channel};

use rowan::{GreenNode, GreenToken, NodeOrToken};

use crate::shapes::Id;

/// The elements with the next ids.
pub(crate) struct Batch {
    pub elements: Vec<Planned>,
    /// Those of all its nodes, in order.
    pub children: Vec<Id>,
}

pub(crate) enum Planned {
    Token(GreenToken),
    Node { kind: rowan::SyntaxKind, length: u32 },
}

/// Each element, at its id.
#[derive(Default)]
struct Greens(Vec<NodeOrToken<GreenNode, GreenToken>>);

impl Greens {
    fn add(&mut self, Batch { elements, children }: Batch) {
        self.0.reserve(elements.len());
        let mut rest = children.as_slice();
        for element in elements {
            let green = match element {
                Planned::Token(token) => token.into(),
                Planned::Node { kind, length } => {
                    let own = rest.split_off(..length as usize).expect("the batch has them");
                    GreenNode::new(kind, own.iter().map(|&id| self.0[id as usize].clone())).into()
                }
            };
            self.0.push(green);
        }
    }

    fn node(&self, id: Id) -> GreenNode {
        self.0[id as usize].as_node().expect("the root is a node").clone()
    }
}

impl Drop for Greens {
    /// Parents go first, so that rowan does not recurse into a node that the parser took back.
    fn drop(&mut self) {
        while self.0.pop().is_some() {}
    }
}

struct Worker {
    /// The last batch comes with the id of the root.
    batches: Sender<(Batch, Option<Id>)>,
    root: Receiver<GreenNode>,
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
                    _ = answer.send(greens.node(root));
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
        if self.worker.is_none() && self.own.0.is_empty() {
            let (worker, work) = Worker::new();
            self.worker = crate::spawn_beside(work).map(|_| worker);
        }
        match &self.worker {
            Some(worker) => worker.send(batch, None),
            None => self.own.add(batch),
        }
    }

    pub fn finish(mut self, last: Batch, root: Id) -> GreenNode {
        let Some(worker) = self.worker else {
            self.own.add(last);
            return self.own.node(root);
        };
        worker.send(last, Some(root));
        worker.root.recv().expect("the thread answers")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const KIND: rowan::SyntaxKind = rowan::SyntaxKind(0);

    fn token(text: &str) -> Batch {
        Batch { elements: vec![Planned::Token(GreenToken::new(KIND, text))], children: Vec::new() }
    }

    fn nodes(children: &[&[Id]]) -> Batch {
        let plan = |own: &&[Id]| Planned::Node { kind: KIND, length: own.len() as u32 };
        Batch { elements: children.iter().map(plan).collect(), children: children.concat() }
    }

    /// Whether a core is idle must not decide what is tested.
    fn makers_with_the_token_a() -> [GreenMaker; 2] {
        let (worker, work) = Worker::new();
        std::thread::spawn(work);
        worker.send(token("a"), None);
        let mut own = Greens::default();
        own.add(token("a"));
        [
            GreenMaker { worker: Some(worker), own: Greens::default() },
            GreenMaker { worker: None, own },
        ]
    }

    #[test]
    fn nodes_refer_to_earlier_batches_with_and_without_the_thread() {
        for mut maker in makers_with_the_token_a() {
            maker.add(token("b"));
            maker.add(nodes(&[&[1, 0], &[], &[2, 3, 2]]));
            assert_eq!(maker.finish(nodes(&[&[0, 4], &[5, 5]]), 5).to_string(), "ababa");
        }
    }
}
