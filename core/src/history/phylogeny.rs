//! The genomes of a history on their tree.

use super::member::Member;
use crate::tree::Tree;

/// A genome goes by its index among the `members`, which are in the order of their names.
pub(crate) struct Phylogeny {
    pub(crate) tree: Tree,
    pub(crate) members: Vec<Member>,
    /// For each genome, its node.
    pub(crate) leaves: Vec<usize>,
    /// For each node, its genome if it is a leaf.
    at_nodes: Vec<Option<usize>>,
    pub(crate) hub: usize,
    pub(crate) reference: usize,
}

impl Phylogeny {
    /// The tree has a leaf of each genome's name.
    pub(super) fn new(tree: Tree, members: Vec<Member>, hub: usize, reference: usize) -> Self {
        let (mut leaves, mut at_nodes) = (vec![0; members.len()], vec![None; tree.len()]);
        for leaf in tree.leaves(0) {
            let member = members.partition_point(|it| it.genome.name() < tree[leaf].name.as_str());
            (leaves[member], at_nodes[leaf]) = (leaf, Some(member));
        }
        Self { tree, members, leaves, at_nodes, hub, reference }
    }

    pub(crate) fn member_at(&self, node: usize) -> Option<usize> {
        self.at_nodes[node]
    }

    /// The genomes, as the tree has them.
    pub(crate) fn in_order(&self) -> impl Iterator<Item = usize> {
        self.at_nodes.iter().flatten().copied()
    }

    pub(crate) fn name(&self, member: usize) -> &str {
        self.members[member].genome.name()
    }

    /// A genome whose only ancestor in common with the hub is the root: a finished one, and the nearest to the root.
    pub(super) fn across_the_root(&self) -> usize {
        let (tree, depths) = (&self.tree, self.tree.depths());
        let others =
            tree[0].children.iter().filter(|&&it| !tree[it].clade.contains(&self.leaves[self.hub]));
        let members = others.flat_map(|&it| tree.leaves(it)).filter_map(|it| self.member_at(it));
        members
            .min_by_key(|&it| (self.members[it].genome.is_draft(), depths[self.leaves[it]]))
            .unwrap_or(0)
    }
}
