//! Settles the tree of a history: the user's or our own, and its root.

use crate::sequence::short_name;
use crate::tree::{Distances, Tree};

/// With the child of the root that the root is taken to be like, and a sentence on where the tree comes from. `given` has a leaf for each genome at least, and `evidence` is what the distances are of.
pub(super) fn tree(
    given: Option<&Tree>,
    distances: &Distances,
    outgroup: Option<&str>,
    evidence: &str,
) -> (Tree, Option<usize>, String) {
    let is_rooted = given.is_some_and(|it| it.is_within_a_branch(0));
    let (tree, source) = match given {
        Some(given) => (
            given.pruned(|leaf| distances.names.iter().any(|it| it == leaf)),
            "The tree is as given".into(),
        ),
        None => (distances.tree(), format!("The tree is from {evidence}, by neighbour joining")),
    };
    let measured = || if tree.has_lengths() { tree.clone() } else { distances.fitted(&tree) };
    let (mut tree, root) =
        match outgroup.and_then(|name| tree.leaves(0).find(|&it| tree[it].name == name)) {
            Some(leaf) => (
                measured().with_outgroup(leaf),
                format!("and is rooted by the outgroup {}", short_name(&tree[leaf].name)),
            ),
            // By custom, a tree with no root is written with three branches at its top.
            None if is_rooted => (measured(), "with its own root (--outgroup overrules)".into()),
            None => (
                measured().at_midpoint(),
                "and is rooted at its midpoint (--outgroup overrules)".into(),
            ),
        };
    tree.name_ancestors();
    let like_root = tree.like_root(outgroup);
    (tree, like_root, format!("{source}, {root}."))
}
