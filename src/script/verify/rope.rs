//! Persistent AVL ropes: cutting and joining cost the logarithm of the length.

use std::borrow::Cow;
use std::rc::Rc;

use crate::sequence::Symbol;

/// A tail this short is copied behind the one before, so that a string that grows by many small
/// pieces stays one leaf.
const SHORT: u128 = 128;

/// The buffer of a leaf that lies in the copies.
const COPIES: usize = usize::MAX;

#[derive(Clone)]
pub(super) struct Rope(Option<Tree>);

type Tree = Rc<Node>;

struct Node {
    length: u128,
    height: u8,
    kind: Kind,
}

enum Kind {
    Leaf { buffer: usize, start: usize },
    Pair(Tree, Tree),
}

impl Rope {
    pub(super) const EMPTY: Self = Self(None);

    /// The symbols in `from..to`, which lies inside the rope or is empty.
    pub(super) fn slice(&self, from: u128, to: u128) -> Self {
        let tree = self.0.as_ref().filter(|_| from < to);
        Self(tree.map(|tree| slice(tree, from, to)))
    }
}

/// The buffers that leaves point into.
pub(super) struct Ropes<'a, S: Symbol> {
    strings: &'a [Cow<'a, [S]>],
    copies: Vec<S>,
}

impl<'a, S: Symbol> Ropes<'a, S> {
    /// The buffers, and a rope for each of `strings`.
    pub(super) fn new(strings: &'a [Cow<'a, [S]>]) -> (Self, Vec<Rope>) {
        let ropes = strings.iter().enumerate().map(|(buffer, string)| {
            Rope((!string.is_empty()).then(|| leaf(buffer, 0, string.len() as u128)))
        });
        let copies = Vec::new();
        (Self { strings, copies }, ropes.collect())
    }

    pub(super) fn concat(&mut self, head: Rope, tail: Rope) -> Rope {
        let (head, tail) = match (head.0, tail.0) {
            (Some(head), Some(tail)) => (head, tail),
            (head, tail) => return Rope(head.or(tail)),
        };
        if tail.length > SHORT {
            return Rope(Some(join(&head, &tail)));
        }
        let start = self.copies.len();
        self.copy(&tail);
        let grown = grow(&head, start, tail.length);
        Rope(grown.or_else(|| Some(join(&head, &leaf(COPIES, start, tail.length)))))
    }

    /// Appends the rope's symbols to `out`.
    pub(super) fn spell(&self, rope: &Rope, out: &mut Vec<S>) {
        if let Some(tree) = &rope.0 {
            leaves(tree, &mut |buffer, range| {
                out.extend_from_slice(match buffer {
                    COPIES => &self.copies[range],
                    _ => &self.strings[buffer][range],
                });
            });
        }
    }

    fn copy(&mut self, tree: &Tree) {
        leaves(tree, &mut |buffer, range| match buffer {
            COPIES => self.copies.extend_from_within(range),
            _ => self.copies.extend_from_slice(&self.strings[buffer][range]),
        });
    }
}

fn leaves(tree: &Node, visit: &mut impl FnMut(usize, std::ops::Range<usize>)) {
    match &tree.kind {
        &Kind::Leaf { buffer, start } => visit(buffer, start..start + tree.length as usize),
        Kind::Pair(left, right) => {
            leaves(left, visit);
            leaves(right, visit);
        }
    }
}

fn leaf(buffer: usize, start: usize, length: u128) -> Tree {
    Rc::new(Node { length, height: 0, kind: Kind::Leaf { buffer, start } })
}

fn pair(left: Tree, right: Tree) -> Tree {
    Rc::new(Node {
        length: left.length + right.length,
        height: left.height.max(right.height) + 1,
        kind: Kind::Pair(left, right),
    })
}

/// Lengthens the last leaf by `more`, if it ends at `end` of the copies.
fn grow(tree: &Node, end: usize, more: u128) -> Option<Tree> {
    match &tree.kind {
        &Kind::Leaf { buffer, start } => (buffer == COPIES && start + tree.length as usize == end)
            .then(|| leaf(COPIES, start, tree.length + more)),
        Kind::Pair(left, right) => grow(right, end, more).map(|right| pair(left.clone(), right)),
    }
}

fn slice(tree: &Tree, from: u128, to: u128) -> Tree {
    if from == 0 && to == tree.length {
        return tree.clone();
    }
    match &tree.kind {
        &Kind::Leaf { buffer, start } => leaf(buffer, start + from as usize, to - from),
        Kind::Pair(left, right) => {
            let middle = left.length;
            if to <= middle {
                slice(left, from, to)
            } else if from >= middle {
                slice(right, from - middle, to - middle)
            } else {
                join(&slice(left, from, middle), &slice(right, 0, to - middle))
            }
        }
    }
}

fn join(left: &Tree, right: &Tree) -> Tree {
    match (&left.kind, &right.kind) {
        (Kind::Pair(outer, inner), _) if left.height > right.height + 1 => {
            balance(outer.clone(), join(inner, right))
        }
        (_, Kind::Pair(inner, outer)) if right.height > left.height + 1 => {
            balance(join(left, inner), outer.clone())
        }
        _ => pair(left.clone(), right.clone()),
    }
}

/// Pairs two trees whose heights differ by at most two.
fn balance(left: Tree, right: Tree) -> Tree {
    match (&left.kind, &right.kind) {
        (Kind::Pair(outer, inner), _) if left.height > right.height + 1 => match &inner.kind {
            Kind::Pair(a, b) if inner.height > outer.height => {
                pair(pair(outer.clone(), a.clone()), pair(b.clone(), right))
            }
            _ => pair(outer.clone(), pair(inner.clone(), right)),
        },
        (_, Kind::Pair(inner, outer)) if right.height > left.height + 1 => match &inner.kind {
            Kind::Pair(a, b) if inner.height > outer.height => {
                pair(pair(left, a.clone()), pair(b.clone(), outer.clone()))
            }
            _ => pair(pair(left, inner.clone()), outer.clone()),
        },
        _ => pair(left, right),
    }
}
