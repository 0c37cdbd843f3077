//! Orders the steps of the cycles, by undoing them from the targets.
//!
//! Swapping the tails at two neighbouring seams of a cycle heals one, and the last swap heals
//! two. But a swap needs its seams in different strings. When no cycle has such a pair, one
//! is given up: its seams are cut at a step each, which makes more strings.

use rustc_hash::FxHashMap;

use super::forest::Forest;
use crate::solver::coordinates::Cut;
use crate::solver::realize::builder::{Builder, Handle};
use crate::solver::realize::plan::{PieceId, Plan};
use crate::solver::text::Code;

/// The seams that may be tried, beyond a few tries for each, in search of a better order.
const BUDGET: usize = 200_000;
const ORDERS: u64 = 32;

/// A step. A string goes by its first node, which no step takes from it.
struct Move {
    x: usize,
    i: Cut,
    y: usize,
    j: Cut,
}

#[derive(Default)]
pub(crate) struct Schedule {
    /// The pieces next to a seam of a cycle, in order. A node is an index into these.
    pieces: Vec<PieceId>,
    /// Last step first.
    moves: Vec<Move>,
}

impl Schedule {
    pub(crate) fn new<C: Code>(plan: &Plan<'_, C>) -> Self {
        let seams = plan.cycles.iter().flatten();
        let mut pieces: Vec<_> = seams.flat_map(|seam| [seam.left(), seam.right()]).collect();
        pieces.sort_unstable();
        pieces.dedup();
        let start = Undoing::new(plan, &pieces);
        let ideal = start.open.len() - plan.cycles.len();

        let mut work = 0;
        let mut moves = start.clone().finish(0, &mut work);
        for order in 1..ORDERS {
            if moves.len() <= ideal || work > BUDGET {
                break;
            }
            let other = start.clone().finish(order, &mut work);
            moves = std::cmp::min_by_key(moves, other, Vec::len);
        }
        Self { pieces, moves }
    }

    /// Writes the steps. Returns the string that each run of joined pieces is in, by its first
    /// piece. `source` gives the initial string of a piece.
    pub(crate) fn run(
        &self,
        builder: &mut Builder,
        source: impl Fn(PieceId) -> Handle,
    ) -> FxHashMap<PieceId, Handle> {
        let mut strings: Vec<_> = self.pieces.iter().map(|&piece| source(piece)).collect();
        for &Move { x, i, y, j } in self.moves.iter().rev() {
            (strings[x], strings[y]) = builder.swap(strings[x], i, strings[y], j);
        }
        self.pieces.iter().copied().zip(strings).collect()
    }
}

#[derive(Clone, Copy, Default)]
struct PieceNode {
    /// How far past the `^` of its source it starts. A string has all that lies before its first
    /// node as a junk head.
    offset: usize,
    is_end: bool,
    previous: usize,
    next: usize,
    /// The node that follows it in the source. Its seam is healed once that is `next`.
    wanted: usize,
}

#[derive(Clone)]
struct Undoing {
    nodes: Vec<PieceNode>,
    forest: Forest,
    /// The nodes whose seams may still be open.
    open: Vec<usize>,
}

impl Undoing {
    fn new<C: Code>(plan: &Plan<'_, C>, pieces: &[PieceId]) -> Self {
        let each = pieces.iter().map(|&id| plan.pieces[id]);
        let mut forest = Forest::new(each.clone().map(|piece| piece.length));
        let nodes = each.map(|piece| PieceNode {
            offset: plan.text.offset(piece.source).1,
            is_end: plan.text.is_end(piece.source),
            ..PieceNode::default()
        });
        let (mut nodes, mut open) = (nodes.collect::<Vec<_>>(), Vec::new());
        let node_of = |piece: PieceId| pieces.partition_point(|&other| other < piece);
        for cycle in &plan.cycles {
            for (&seam, &following) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                debug_assert_eq!(plan.around(seam).0.source_end(), plan.around(following).1.source);
                let node = node_of(seam.left());
                (nodes[node].next, nodes[node].wanted) = (node + 1, node_of(following.right()));
                nodes[node + 1].previous = node;
                let tail = forest.whole(node + 1);
                forest.attach(node, tail);
                open.push(node);
            }
        }
        Self { nodes, forest, open }
    }

    /// Heals every seam, trying them in the `order`-th order.
    fn finish(mut self, order: u64, work: &mut usize) -> Vec<Move> {
        let mut open = std::mem::take(&mut self.open);
        open.sort_by_key(|&node| {
            std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, (order, node, order))
        });
        let limit = *work + BUDGET + 16 * open.len();
        let mut moves = Vec::new();
        while !open.is_empty() {
            *work += open.len();
            let before = moves.len();
            moves.extend(open.iter().filter_map(|&node| self.swap(node)));
            // Past the limit, each round must heal a fixed share, which keeps this near-linear.
            let due = before + 1 + if *work > limit { open.len() / 8 } else { 0 };
            for &node in &open {
                if moves.len() < due {
                    self.give_up(node, &mut moves);
                }
            }
            open.retain(|&node| self.is_open(node));
        }
        moves
    }

    fn is_open(&self, node: usize) -> bool {
        self.nodes[node].next != self.nodes[node].wanted
    }

    /// The string of a node, and the cut after the node.
    fn cut(&mut self, node: usize) -> (usize, Cut) {
        let (first, length) = self.forest.locate(node);
        (first, Cut::before(self.nodes[first].offset + length))
    }

    fn swap(&mut self, node: usize) -> Option<Move> {
        if !self.is_open(node) {
            return None;
        }
        let PieceNode { next, wanted, .. } = self.nodes[node];
        let other = self.nodes[wanted].previous;
        let ((x, i), (y, j)) = (self.cut(node), self.cut(other));
        // An empty string cannot be the input of a step.
        if x == y || (j == Cut::START && self.nodes[next].is_end) {
            return None;
        }
        let tails = (self.forest.detach(node), self.forest.detach(other));
        self.forest.attach(node, tails.1);
        self.forest.attach(other, tails.0);
        (self.nodes[node].next, self.nodes[wanted].previous) = (wanted, node);
        (self.nodes[other].next, self.nodes[next].previous) = (next, other);
        Some(Move { x, i, y, j })
    }

    /// Cuts each open seam of a node's cycle.
    fn give_up(&mut self, mut node: usize, moves: &mut Vec<Move>) {
        while self.is_open(node) {
            let PieceNode { next, wanted, .. } = self.nodes[node];
            let (x, i) = self.cut(node);
            self.forest.detach(node);
            moves.push(Move { x, i, y: next, j: Cut::before(self.nodes[next].offset) });
            self.nodes[node].next = wanted;
            node = self.nodes[wanted].previous;
        }
    }
}
