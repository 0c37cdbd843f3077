//! Disjoint sets of numbers, which can be merged: a union-find.

#[derive(Clone)]
pub(crate) struct Partition {
    parents: Vec<u32>,
}

impl Partition {
    /// Each number below `size` in a set of its own.
    pub(crate) fn new(size: usize) -> Self {
        Self { parents: (0..size as u32).collect() }
    }

    /// The least member of a number's set.
    pub(crate) fn find(&mut self, member: usize) -> usize {
        let mut member = member as u32;
        while self.parents[member as usize] != member {
            let grandparent = self.parents[self.parents[member as usize] as usize];
            self.parents[member as usize] = grandparent;
            member = grandparent;
        }
        member as usize
    }

    /// Returns whether the two were in different sets.
    pub(crate) fn merge(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b) as u32;
        a != b
    }

    /// What [`find`](Self::find) gives for each number.
    pub(crate) fn into_sets(mut self) -> Vec<u32> {
        for member in 0..self.parents.len() {
            self.parents[member] = self.parents[self.parents[member] as usize];
        }
        self.parents
    }
}
