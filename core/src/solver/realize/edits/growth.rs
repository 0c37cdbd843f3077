//! How much longer the edits so far have made their strings, as a Fenwick tree.

use crate::solver::coordinates::Coordinate;
use crate::solver::realize::plan::EditId;

pub(super) struct Growth(Vec<isize>);

impl Growth {
    pub(super) fn new(edits: usize) -> Self {
        Self(vec![0; edits + 1])
    }

    pub(super) fn add(&mut self, edit: EditId, letters: isize) {
        let mut node = edit.get() + 1;
        while letters != 0 && node < self.0.len() {
            self.0[node] += letters;
            node += node & node.wrapping_neg();
        }
    }

    /// Of all edits before this one.
    pub(super) fn before(&self, edit: EditId) -> isize {
        let parent = |&node: &usize| Some(node & node.wrapping_sub(1));
        let nodes = std::iter::successors(Some(edit.get()), parent);
        nodes.take_while(|&node| node > 0).map(|node| self.0[node]).sum()
    }
}
