//! Strings of pieces as splay trees, so that a piece can tell its string while tails are swapped.

const NONE: usize = usize::MAX;

#[derive(Clone)]
struct SplayNode {
    parent: usize,
    children: [usize; 2],
    length: usize,
    /// The length of the subtree.
    total: usize,
}

/// The pieces that follow some piece.
pub(super) struct Tail(usize);

#[derive(Clone)]
pub(super) struct Forest(Vec<SplayNode>);

impl Forest {
    /// Pieces of these lengths, each a string of its own.
    pub(super) fn new(lengths: impl Iterator<Item = usize>) -> Self {
        let node = |length| SplayNode { parent: NONE, children: [NONE; 2], length, total: length };
        Self(lengths.map(node).collect())
    }

    /// The first piece of `piece`'s string, and the length up to the end of `piece`.
    pub(super) fn locate(&mut self, piece: usize) -> (usize, usize) {
        self.splay(piece);
        let length = self.0[piece].total - self.total(self.0[piece].children[1]);
        let mut first = piece;
        while self.0[first].children[0] != NONE {
            first = self.0[first].children[0];
        }
        self.splay(first);
        (first, length)
    }

    /// The whole string of `piece`, to be attached to another.
    pub(super) fn whole(&mut self, piece: usize) -> Tail {
        self.splay(piece);
        Tail(piece)
    }

    /// Cuts off what follows `piece`.
    pub(super) fn detach(&mut self, piece: usize) -> Tail {
        self.splay(piece);
        let tail = self.0[piece].children[1];
        self.link(piece, 1, NONE);
        if tail != NONE {
            self.0[tail].parent = NONE;
        }
        Tail(tail)
    }

    /// Puts `tail` after `piece`, which ends its string.
    pub(super) fn attach(&mut self, piece: usize, tail: Tail) {
        self.splay(piece);
        self.link(piece, 1, tail.0);
    }

    fn total(&self, node: usize) -> usize {
        self.0.get(node).map_or(0, |node| node.total)
    }

    fn link(&mut self, parent: usize, side: usize, child: usize) {
        self.0[parent].children[side] = child;
        if child != NONE {
            self.0[child].parent = parent;
        }
        let [left, right] = self.0[parent].children;
        self.0[parent].total = self.total(left) + self.0[parent].length + self.total(right);
    }

    fn side(&self, node: usize) -> usize {
        usize::from(self.0[self.0[node].parent].children[1] == node)
    }

    fn rotate(&mut self, node: usize) {
        let (parent, side) = (self.0[node].parent, self.side(node));
        let above = self.0[parent].parent;
        if above != NONE {
            let side = self.side(parent);
            self.0[above].children[side] = node;
        }
        self.0[node].parent = above;
        self.link(parent, side, self.0[node].children[1 - side]);
        self.link(node, 1 - side, parent);
    }

    fn splay(&mut self, node: usize) {
        while self.0[node].parent != NONE {
            let parent = self.0[node].parent;
            if self.0[parent].parent != NONE {
                self.rotate(if self.side(node) == self.side(parent) { parent } else { node });
            }
            self.rotate(node);
        }
    }
}
