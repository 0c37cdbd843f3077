//! Persistent AVL ropes: cutting and joining cost the logarithm of the length.

use std::ops::Range;
use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct Rope(Option<Tree>);

/// A stretch of one buffer.
pub(crate) struct Leaf {
    pub(crate) buffer: usize,
    pub(crate) range: Range<usize>,
    /// The step that made the seam before it, or 0 if that is not recorded.
    pub(crate) seam: u32,
}

type Tree = Rc<Node>;

struct Node {
    length: u128,
    height: u8,
    kind: Kind,
}

enum Kind {
    Leaf { buffer: usize, start: usize, seam: u32 },
    Pair(Tree, Tree),
}

impl Rope {
    pub(super) const EMPTY: Self = Self(None);

    pub(super) fn new(buffer: usize, start: usize, length: u128) -> Self {
        Self((length > 0).then(|| leaf(buffer, start, length, 0)))
    }

    /// For each length, the whole of the buffer with that index.
    pub(crate) fn of_each(lengths: &[u64]) -> impl Iterator<Item = Self> {
        lengths.iter().enumerate().map(|(buffer, &length)| Self::new(buffer, 0, length.into()))
    }

    pub(crate) fn length(&self) -> u128 {
        self.0.as_ref().map_or(0, |tree| tree.length)
    }

    /// The symbols in `from..to`, which lies inside the rope or is empty.
    pub(super) fn slice(&self, from: u128, to: u128) -> Self {
        let tree = self.0.as_ref().filter(|_| from < to);
        Self(tree.map(|tree| slice(tree, from, to)))
    }

    pub(super) fn join(self, tail: Self) -> Self {
        Self(match (self.0, tail.0) {
            (Some(head), Some(tail)) => Some(join(&head, &tail)),
            (head, tail) => head.or(tail),
        })
    }

    /// Lengthens the last leaf by `more`, if it ends at `end` of `buffer`.
    pub(super) fn grown(&self, buffer: usize, end: usize, more: u128) -> Option<Self> {
        grow(self.0.as_ref()?, (buffer, end), more).map(|tree| Self(Some(tree)))
    }

    pub(super) fn with_seam(self, step: u32) -> Self {
        Self(self.0.map(|tree| mark(&tree, step)))
    }

    pub(crate) fn leaves(&self, mut visit: impl FnMut(Leaf)) {
        self.0.iter().for_each(|tree| leaves(tree, &mut visit));
    }
}

fn leaves(tree: &Node, visit: &mut impl FnMut(Leaf)) {
    match &tree.kind {
        &Kind::Leaf { buffer, start, seam } => {
            visit(Leaf { buffer, range: start..start + tree.length as usize, seam });
        }
        Kind::Pair(left, right) => {
            leaves(left, visit);
            leaves(right, visit);
        }
    }
}

fn leaf(buffer: usize, start: usize, length: u128, seam: u32) -> Tree {
    Rc::new(Node { length, height: 0, kind: Kind::Leaf { buffer, start, seam } })
}

fn pair(left: Tree, right: Tree) -> Tree {
    Rc::new(Node {
        length: left.length + right.length,
        height: left.height.max(right.height) + 1,
        kind: Kind::Pair(left, right),
    })
}

fn grow(tree: &Node, end: (usize, usize), more: u128) -> Option<Tree> {
    match &tree.kind {
        &Kind::Leaf { buffer, start, seam } => ((buffer, start + tree.length as usize) == end)
            .then(|| leaf(buffer, start, tree.length + more, seam)),
        Kind::Pair(left, right) => grow(right, end, more).map(|right| pair(left.clone(), right)),
    }
}

fn mark(tree: &Node, seam: u32) -> Tree {
    match &tree.kind {
        &Kind::Leaf { buffer, start, .. } => leaf(buffer, start, tree.length, seam),
        Kind::Pair(left, right) => pair(mark(left, seam), right.clone()),
    }
}

fn slice(tree: &Tree, from: u128, to: u128) -> Tree {
    if from == 0 && to == tree.length {
        return tree.clone();
    }
    match &tree.kind {
        &Kind::Leaf { buffer, start, seam } => {
            leaf(buffer, start + from as usize, to - from, if from == 0 { seam } else { 0 })
        }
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
