//! Where the root goes. The lengths of all branches must be known.

use super::{Graph, Tree};

/// An outgroup has changed too much to stand for the root if its branch is this many times the height of the others' clade.
const FAR_OUT: f64 = 1.5;

impl Tree {
    pub(crate) fn has_lengths(&self) -> bool {
        self.nodes[1..].iter().all(|node| node.length.is_some())
    }

    /// Whether it is a root with two children. Without the root, those have one branch between them.
    pub(crate) fn is_within_a_branch(&self, node: usize) -> bool {
        node == 0 && self[0].children.len() == 2
    }

    /// Of a root's two children, the one that it is taken to be like: an `outgroup` that is not far out, or else the nearer, or else the one with more genomes.
    pub(crate) fn like_root(&self, outgroup: Option<&str>) -> Option<usize> {
        let [smaller, larger] = self[0].children[..] else { return None };
        let length = |node: usize| self[node].length.unwrap_or(0.0);
        if let Some([own, others]) = [[smaller, larger], [larger, smaller]]
            .into_iter()
            .find(|it| self.is_leaf(it[0]) && Some(&*self[it[0]].name) == outgroup)
        {
            let mut heights = vec![0.0_f64; self.len()];
            self.branches().rev().for_each(|[parent, child]| {
                heights[parent] = heights[parent].max(heights[child] + length(child))
            });
            let is_far_out =
                !self.is_leaf(others) && length(own) + length(others) > FAR_OUT * heights[others];
            return Some(if is_far_out && length(others) <= length(own) { others } else { own });
        }
        let is_nearer = self[smaller].length.zip(self[larger].length).is_some_and(|(a, b)| a < b);
        Some(if is_nearer { smaller } else { larger })
    }

    /// Halfway between the two leaves that are furthest apart.
    pub(crate) fn at_midpoint(&self) -> Self {
        let graph = self.unrooted();
        let start = graph.furthest(self.leaves(0).next().unwrap_or(0)).0;
        let (mut node, reached) = graph.furthest(start);
        let half = reached[node].1 / 2.0;
        loop {
            let (towards, far) = reached[node];
            if reached[towards].1 < half || towards == start {
                return graph.split([node, towards], far - half);
            }
            node = towards;
        }
    }

    /// On the branch to a leaf, and as near to the midpoint as that allows.
    pub(crate) fn with_outgroup(&self, leaf: usize) -> Self {
        if self[leaf].parent.is_some_and(|it| self.is_within_a_branch(it))
            && self[leaf].length > Some(0.0)
        {
            return self.clone();
        }
        let graph = self.unrooted();
        let (far, reached) = graph.furthest(leaf);
        let next = graph.neighbours[leaf][0].0;
        graph.split([leaf, next], reached[far].1 / 2.0)
    }

    /// The names of ancestors would be of other clades under another root.
    fn unrooted(&self) -> Graph {
        let mut graph = Graph::default();
        (0..self.len()).for_each(|it| {
            _ = graph.add(if self.is_leaf(it) { self[it].name.clone() } else { String::new() })
        });
        for ends in self.branches().filter(|it| !self.is_within_a_branch(it[0])) {
            graph.link(ends, self[ends[1]].length);
        }
        if let [a, b] = self[0].children[..] {
            graph.link([a, b], self[a].length.zip(self[b].length).map(|(a, b)| a + b));
        }
        graph
    }
}

impl Graph {
    /// The leaf that is furthest from another. And for each node, the next on its way to that other, and how far it is.
    fn furthest(&self, leaf: usize) -> (usize, Vec<(usize, f64)>) {
        let (mut reached, order) = (vec![(leaf, 0.0); self.names.len()], self.from(leaf));
        for &(node, parent, length) in &order {
            if let Some(parent) = parent {
                reached[node] = (parent, reached[parent].1 + length.unwrap_or(0.0));
            }
        }
        let leaves = order[1..].iter().map(|it| it.0).filter(|&it| self.neighbours[it].len() == 1);
        (leaves.max_by(|&a, &b| reached[a].1.total_cmp(&reached[b].1)).unwrap_or(leaf), reached)
    }

    /// With a root on a branch, this far from its first node, or else at its end.
    fn split(mut self, [a, b]: [usize; 2], offset: f64) -> Tree {
        let whole =
            self.neighbours[a].iter().find(|it| it.0 == b).and_then(|it| it.1).unwrap_or(0.0);
        self.neighbours[a].retain(|it| it.0 != b);
        self.neighbours[b].retain(|it| it.0 != a);
        let (root, offset) = (self.add(String::new()), offset.min(whole).max(0.0));
        self.link([root, a], Some(offset));
        self.link([root, b], Some(whole - offset));
        self.rooted(root, |_| true)
    }
}
