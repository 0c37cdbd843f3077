//! A rooted tree of genomes: read from Newick or built from distances, rooted, and written again.

mod joining;
mod names;
mod newick;
mod rooting;
#[cfg(test)]
mod tests;

use std::ops::{Index, Range};

pub(crate) use self::joining::Distances;
pub(crate) use self::newick::read;
use crate::cold_sort::ColdSort;

/// Its nodes are in preorder, so the root is node 0, and each clade is a range of nodes. No node has just
/// one child. A node also stands for the branch above it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Node {
    /// An ancestor may have none yet.
    pub(crate) name: String,
    pub(crate) parent: Option<usize>,
    pub(crate) children: Vec<usize>,
    /// Of the branch above it.
    pub(crate) length: Option<f64>,
    /// Itself and all below it.
    pub(crate) clade: Range<usize>,
}

/// A tree that has no root yet. Its nodes are numbered in any order.
#[derive(Default)]
pub(crate) struct Graph {
    names: Vec<String>,
    neighbours: Vec<Vec<(usize, Option<f64>)>>,
}

impl Graph {
    pub(crate) fn add(&mut self, name: String) -> usize {
        self.names.push(name);
        self.neighbours.push(Vec::new());
        self.names.len() - 1
    }

    pub(crate) fn link(&mut self, [a, b]: [usize; 2], length: Option<f64>) {
        self.neighbours[a].push((b, length));
        self.neighbours[b].push((a, length));
    }

    /// Each node with its parent and the length between them, parents first.
    fn from(&self, root: usize) -> Vec<(usize, Option<usize>, Option<f64>)> {
        let (mut order, mut next) = (vec![(root, None, None)], 0);
        while let Some(&(node, parent, _)) = order.get(next) {
            let below = self.neighbours[node].iter().filter(|it| Some(it.0) != parent);
            order.extend(below.map(|&(child, length)| (child, Some(node), length)));
            next += 1;
        }
        order
    }

    /// Keeps the leaves that `is_kept`, of which there must be one. Children are ordered by the size of their clades and then
    /// by their first names, so the result does not depend on how the graph was written.
    pub(crate) fn rooted(&self, root: usize, is_kept: impl Fn(usize) -> bool) -> Tree {
        /// A clade, by the node at which it first branches.
        #[derive(Clone, Copy)]
        struct Clade<'a> {
            top: usize,
            length: Option<f64>,
            leaves: usize,
            first: &'a str,
        }
        let (mut below, mut whole) = (vec![Vec::<Clade<'_>>::new(); self.names.len()], None);
        for (node, parent, length) in self.from(root).into_iter().rev() {
            below[node].cold_sort_by_key(|it| (it.leaves, it.first));
            let is_leaf = self.neighbours[node].len() == usize::from(parent.is_some());
            let clade = match below[node][..] {
                [] if is_leaf && is_kept(node) => {
                    Clade { top: node, length, leaves: 1, first: &self.names[node] }
                }
                [] => continue,
                [only] => {
                    Clade { length: only.length.map(|it| it + length.unwrap_or(0.0)), ..only }
                }
                ref all => Clade {
                    top: node,
                    length,
                    leaves: all.iter().map(|it| it.leaves).sum(),
                    first: all.iter().map(|it| it.first).min().unwrap_or_default(),
                },
            };
            match parent {
                Some(parent) => below[parent].push(clade),
                None => whole = Some((Clade { length: None, ..clade }, None)),
            }
        }

        let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::from_iter(whole));
        while let Some((Clade { top, length, .. }, parent)) = open.pop() {
            let (own, name) = (nodes.len(), self.names[top].clone());
            nodes.push(Node { name, parent, children: Vec::new(), length, clade: own..own + 1 });
            parent.into_iter().for_each(|parent: usize| nodes[parent].children.push(own));
            open.extend(below[top].iter().rev().map(|&child| (child, Some(own))));
        }
        for node in (0..nodes.len()).rev() {
            if let Some(&last) = nodes[node].children.last() {
                nodes[node].clade.end = nodes[last].clade.end;
            }
        }
        Tree { nodes }
    }
}

impl Tree {
    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn is_leaf(&self, node: usize) -> bool {
        self[node].children.is_empty()
    }

    /// Those of a clade, in order.
    pub(crate) fn leaves(&self, top: usize) -> impl Iterator<Item = usize> + Clone {
        self[top].clade.clone().filter(|&node| self.is_leaf(node))
    }

    /// Each as its parent and its child, in order.
    pub(crate) fn branches(&self) -> impl DoubleEndedIterator<Item = [usize; 2]> {
        (0..self.len()).filter_map(|node| Some([self[node].parent?, node]))
    }

    /// Its parent and its children.
    pub(crate) fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self[node].parent.into_iter().chain(self[node].children.iter().copied())
    }

    /// For each node, how many branches lie above it.
    pub(crate) fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.len()];
        self.branches().for_each(|[parent, child]| depths[child] = depths[parent] + 1);
        depths
    }

    fn graph(&self) -> Graph {
        let mut graph = Graph::default();
        self.nodes.iter().for_each(|node| _ = graph.add(node.name.clone()));
        self.branches().for_each(|ends| graph.link(ends, self[ends[1]].length));
        graph
    }

    /// With the leaves alone whose names it `keeps`, of which there must be one.
    pub(crate) fn pruned(&self, keeps: impl Fn(&str) -> bool) -> Self {
        self.graph().rooted(0, |node| keeps(&self[node].name))
    }
}

impl Index<usize> for Tree {
    type Output = Node;

    fn index(&self, node: usize) -> &Node {
        &self.nodes[node]
    }
}
