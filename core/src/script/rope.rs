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

type Tree = Rc<RopeNode>;

struct RopeNode {
    length: u128,
    height: u8,
    shape: Shape,
}

enum Shape {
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

fn leaves(tree: &RopeNode, visit: &mut impl FnMut(Leaf)) {
    match &tree.shape {
        &Shape::Leaf { buffer, start, seam } => {
            visit(Leaf { buffer, range: start..start + tree.length as usize, seam });
        }
        Shape::Pair(left, right) => {
            leaves(left, visit);
            leaves(right, visit);
        }
    }
}

fn leaf(buffer: usize, start: usize, length: u128, seam: u32) -> Tree {
    Rc::new(RopeNode { length, height: 0, shape: Shape::Leaf { buffer, start, seam } })
}

fn pair(left: Tree, right: Tree) -> Tree {
    Rc::new(RopeNode {
        length: left.length + right.length,
        height: left.height.max(right.height) + 1,
        shape: Shape::Pair(left, right),
    })
}

fn grow(tree: &RopeNode, end: (usize, usize), more: u128) -> Option<Tree> {
    match &tree.shape {
        &Shape::Leaf { buffer, start, seam } => ((buffer, start + tree.length as usize) == end)
            .then(|| leaf(buffer, start, tree.length + more, seam)),
        Shape::Pair(left, right) => grow(right, end, more).map(|right| pair(left.clone(), right)),
    }
}

fn mark(tree: &RopeNode, seam: u32) -> Tree {
    match &tree.shape {
        &Shape::Leaf { buffer, start, .. } => leaf(buffer, start, tree.length, seam),
        Shape::Pair(left, right) => pair(mark(left, seam), right.clone()),
    }
}

fn slice(tree: &Tree, from: u128, to: u128) -> Tree {
    if from == 0 && to == tree.length {
        return tree.clone();
    }
    match &tree.shape {
        &Shape::Leaf { buffer, start, seam } => {
            leaf(buffer, start + from as usize, to - from, if from == 0 { seam } else { 0 })
        }
        Shape::Pair(left, right) => {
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
    match (&left.shape, &right.shape) {
        (Shape::Pair(outer, inner), _) if left.height > right.height + 1 => {
            balance(outer.clone(), join(inner, right))
        }
        (_, Shape::Pair(inner, outer)) if right.height > left.height + 1 => {
            balance(join(left, inner), outer.clone())
        }
        _ => pair(left.clone(), right.clone()),
    }
}

/// Pairs two trees whose heights differ by at most two.
fn balance(left: Tree, right: Tree) -> Tree {
    match (&left.shape, &right.shape) {
        (Shape::Pair(outer, inner), _) if left.height > right.height + 1 => match &inner.shape {
            Shape::Pair(a, b) if inner.height > outer.height => {
                pair(pair(outer.clone(), a.clone()), pair(b.clone(), right))
            }
            _ => pair(outer.clone(), pair(inner.clone(), right)),
        },
        (_, Shape::Pair(inner, outer)) if right.height > left.height + 1 => match &inner.shape {
            Shape::Pair(a, b) if inner.height > outer.height => {
                pair(pair(left, a.clone()), pair(b.clone(), outer.clone()))
            }
            _ => pair(pair(left, inner.clone()), outer.clone()),
        },
        _ => pair(left, right),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spell(rope: &Rope) -> String {
        let mut text = String::new();
        rope.leaves(|leaf| text += &["abcdef", "UVWXYZ"][leaf.buffer][leaf.range]);
        text
    }

    #[test]
    fn slices_and_joins_spell_a_new_string_and_leave_the_old_ones() {
        let (x, y) = (Rope::new(0, 0, 6), Rope::new(1, 0, 6));
        let swapped = x.slice(0, 2).join(y.slice(3, 6));
        assert_eq!(spell(&swapped), "abXYZ");
        assert_eq!(spell(&swapped.slice(1, 3)), "bX");
        assert_eq!([spell(&x), spell(&y)], ["abcdef", "UVWXYZ"]);
    }

    #[test]
    fn a_doubled_rope_shares_its_halves() {
        let huge = (0..100).fold(Rope::new(0, 0, 2), |rope, _| rope.clone().join(rope));
        assert_eq!(huge.length(), 1 << 101);
        assert_eq!(spell(&huge.slice((1 << 100) - 1, (1 << 100) + 2)), "bab");
    }

    #[test]
    fn many_joins_at_one_end_keep_the_tree_low() {
        let rope = (0..1000).fold(Rope::EMPTY, |rope, _| rope.join(Rope::new(0, 0, 1)));
        assert!(rope.0.unwrap().height <= 14);
    }

    #[test]
    fn a_seam_stays_with_the_symbol_after_it() {
        let rope = Rope::new(0, 0, 2).join(Rope::new(1, 0, 3).with_seam(7));
        let seams = |rope: Rope| {
            let mut seams = Vec::new();
            rope.leaves(|leaf| seams.push(leaf.seam));
            seams
        };
        assert_eq!(seams(rope.slice(1, 4)), [0, 7]);
        assert_eq!(seams(rope.slice(3, 5)), [0]);
    }
}
