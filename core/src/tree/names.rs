//! Matches a tree's leaves with genomes, and names its ancestors.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Tree;
use crate::sequence::{list_names, stem};

/// The same for a name with blanks or punctuation, and for what a tree's writer has made of it.
fn plain(name: &str) -> String {
    name.replace(|letter: char| !letter.is_alphanumeric(), "_")
}

impl Tree {
    /// With one leaf for each genome, under that genome's name, and no other. A leaf may be called after the genome's file.
    pub(crate) fn of_genomes(&self, genomes: &[&str]) -> Result<Self, String> {
        // From the closest spelling of a leaf to the loosest.
        let spellings: [fn(&str) -> String; 3] =
            [str::to_owned, plain, |leaf| plain(&stem(Path::new(leaf.trim_end_matches(".ref"))))];
        let (mut graph, mut is_taken) = (self.graph(), vec![false; self.len()]);
        let mut lacking = genomes.to_vec();
        for (index, spelling) in spellings.into_iter().enumerate() {
            let mut leaves = FxHashMap::<_, Vec<_>>::default();
            for leaf in self.leaves(0).filter(|&it| !is_taken[it]) {
                leaves.entry(spelling(&self[leaf].name)).or_default().push(leaf);
            }
            for genome in std::mem::take(&mut lacking) {
                match leaves.remove(&spellings[index.min(1)](genome)).as_deref() {
                    None => lacking.push(genome),
                    Some(&[leaf]) => (graph.names[leaf], is_taken[leaf]) = (genome.into(), true),
                    Some(_) => {
                        return Err(format!("it has several leaves for the genome {genome:?}"));
                    }
                }
            }
        }
        if lacking.is_empty() {
            return Ok(graph.rooted(0, |leaf| is_taken[leaf]));
        }
        let others = self.leaves(0).filter(|&it| !is_taken[it]).map(|it| self[it].name.as_str());
        let others = match list_names(&Vec::from_iter(others)) {
            list if list.is_empty() => list,
            list => format!(", and no genome is called {list}"),
        };
        Err(format!(
            "it has no leaf for {}{others}; rename the leaves, or name the genomes in a --list",
            list_names(&lacking)
        ))
    }

    /// Calls them `root`, `N1`, `N2` and so on, but for those that have a name of their own.
    pub(crate) fn name_ancestors(&mut self) {
        let mut uses = FxHashMap::<_, usize>::default();
        self.nodes.iter().for_each(|it| *uses.entry(it.name.clone()).or_default() += 1);
        let mut taken = FxHashSet::from_iter(uses.keys().cloned());
        let ancestors = self.nodes.iter_mut().filter(|it| !it.children.is_empty()).enumerate();
        for (number, node) in ancestors.filter(|(_, it)| it.name.is_empty() || uses[&it.name] > 1) {
            node.name = if number == 0 { "root".into() } else { format!("N{number}") };
            while !taken.insert(node.name.clone()) {
                node.name.push('_');
            }
        }
    }
}
