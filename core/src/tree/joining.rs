//! From the distances between genomes to a tree, or to the lengths of a tree's branches.

use rustc_hash::FxHashMap;

use super::{Graph, Tree};

pub(crate) struct Distances {
    pub(crate) names: Vec<String>,
    /// Each genome's to those before it.
    pub(crate) rows: Vec<Vec<f64>>,
    /// What one difference adds.
    pub(crate) unit: f64,
}

impl Distances {
    pub(crate) fn between(&self, a: usize, b: usize) -> f64 {
        self.rows[a.max(b)].get(a.min(b)).copied().unwrap_or(0.0)
    }

    /// By neighbour joining, for two genomes or more. Its root means nothing. A branch between ancestors that no difference
    /// speaks for is left out.
    pub(crate) fn tree(&self) -> Tree {
        let (count, mut graph) = (self.names.len(), Graph::default());
        // For each row that is left, its node.
        let mut tops = Vec::from_iter(self.names.iter().map(|name| graph.add(name.clone())));
        let row = |a: usize| Vec::from_iter((0..count).map(|b| self.between(a, b)));
        let mut rows = Vec::from_iter((0..count).map(row));
        let mut branches = Vec::new();
        while tops.len() > 1 {
            let (sums, others) =
                (Vec::from_iter(rows.iter().map(|it| it.iter().sum::<f64>())), tops.len() - 2);
            let (mut least, [mut a, mut b]) = (f64::INFINITY, [0, 1]);
            for (later, row) in rows.iter().enumerate() {
                for (earlier, (distance, sum)) in row[..later].iter().zip(&sums).enumerate() {
                    let score = others as f64 * distance - sum - sums[later];
                    if score < least {
                        (least, a, b) = (score, earlier, later);
                    }
                }
            }
            let (whole, top) = (rows[a][b], graph.add(String::new()));
            let lead = (sums[a] - sums[b]) / others.max(1) as f64;
            let own = whole.midpoint(lead).min(whole).max(0.0);
            branches.extend([([top, tops[a]], own), ([top, tops[b]], (whole - own).max(0.0))]);
            for other in (0..tops.len()).filter(|&it| it != a && it != b) {
                let distance = (rows[a][other] + rows[b][other] - whole) / 2.0;
                (rows[a][other], rows[other][a]) = (distance, distance);
            }
            tops[a] = top;
            tops.swap_remove(b);
            rows.swap_remove(b);
            rows.iter_mut().for_each(|row| _ = row.swap_remove(b));
        }
        // From the top down, each ancestor on too short a branch gives way to its parent.
        let mut stands_for = Vec::from_iter(0..graph.names.len());
        for ([parent, child], length) in branches.into_iter().rev() {
            match child >= count && 4.0 * length < self.unit {
                true => stands_for[child] = stands_for[parent],
                false => graph.link([stands_for[parent], child], Some(length)),
            }
        }
        graph.rooted(tops[0], |_| true)
    }

    /// The same tree with the lengths that these distances suggest. Each is from the leaves at the four corners of its branch.
    pub(crate) fn fitted(&self, tree: &Tree) -> Tree {
        let rows = FxHashMap::from_iter(self.names.iter().zip(0..));
        let first = |node: usize| tree.leaves(node).next().map_or(0, |it| rows[&tree[it].name]);
        // A leaf that is reached from a node by way of one of its neighbours.
        let towards = |node: usize, next: usize| match tree[node].parent == Some(next) {
            true => tree[next].children.iter().find(|&&it| it != node).map_or(0, |&it| first(it)),
            false => first(next),
        };
        let corners = |node: usize, other: usize| {
            let mut leaves =
                tree.neighbours(node).filter(|&it| it != other).map(|it| towards(node, it));
            let one = leaves.next().unwrap_or_else(|| first(node));
            [one, leaves.next().unwrap_or(one)]
        };
        let mut fitted = tree.clone();
        for [parent, child] in tree.branches() {
            // A root with two children lies within a branch.
            let sibling = tree[0]
                .children
                .iter()
                .find(|&&it| it != child)
                .filter(|_| tree.is_within_a_branch(parent));
            let ([a, b], [c, d]) = (
                corners(child, parent),
                sibling.map_or_else(|| corners(parent, child), |&it| corners(it, 0)),
            );
            let length =
                (self.between(a, c) + self.between(b, d) - self.between(a, b) - self.between(c, d))
                    / 2.0;
            fitted.nodes[child].length =
                Some(length.max(0.0) / if sibling.is_some() { 2.0 } else { 1.0 });
        }
        fitted
    }
}
