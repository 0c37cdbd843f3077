//! The graph whose edges are the cuts of strings, and its groups.

use rustc_hash::FxHashMap;

use crate::sequence::Symbol;

/// A cut: the vertex on its left, and that on its right.
pub(super) type CutEdge = [usize; 2];

/// Numbers the vertices: the start and the end of each initial string, then two for each symbol.
pub(super) struct CutNumbering<'a, S> {
    initial: &'a [&'a [S]],
    after: FxHashMap<S, usize>,
}

impl<'a, S: Symbol> CutNumbering<'a, S> {
    /// No initial string is empty.
    pub(super) fn new(initial: &'a [&'a [S]], targets: &[&[S]]) -> Self {
        let mut after = FxHashMap::default();
        for &symbol in initial.iter().chain(targets).copied().flatten() {
            let next = 2 * (initial.len() + after.len());
            after.entry(symbol).or_insert(next);
        }
        Self { initial, after }
    }

    pub(super) fn after(&self, symbol: S) -> usize {
        self.after[&symbol]
    }

    pub(super) fn before(&self, symbol: S) -> usize {
        self.after[&symbol] + 1
    }

    /// The start vertex and the end vertex of each initial string.
    pub(super) fn tips(&self) -> impl Iterator<Item = [usize; 2]> + use<S> {
        (0..self.initial.len()).map(|index| [2 * index, 2 * index + 1])
    }

    /// The vertices before the first symbol and after the last, of a string that has any.
    pub(super) fn outer(&self, string: &[S]) -> [usize; 2] {
        [self.before(string[0]), self.after(string[string.len() - 1])]
    }

    pub(super) fn pairs(&self, string: &[S]) -> impl Iterator<Item = CutEdge> {
        string.windows(2).map(|pair| [self.after(pair[0]), self.before(pair[1])])
    }

    pub(super) fn initial_edges(&self) -> impl Iterator<Item = CutEdge> {
        self.initial.iter().zip(self.tips()).flat_map(|(string, [start, end])| {
            let [first, last] = self.outer(string);
            self.pairs(string).chain([[start, first], [last, end]])
        })
    }

    pub(super) fn initial_groups(&self) -> Grouping {
        let mut groups = Grouping((0..2 * (self.initial.len() + self.after.len())).collect());
        groups.merge(self.initial_edges());
        groups
    }
}

/// For each vertex, another of its group. One vertex of a group has itself, and names the group.
#[derive(Clone)]
pub(super) struct Grouping(Vec<usize>);

impl Grouping {
    pub(super) fn of(&mut self, mut vertex: usize) -> usize {
        while self.0[vertex] != vertex {
            self.0[vertex] = self.0[self.0[vertex]];
            vertex = self.0[vertex];
        }
        vertex
    }

    /// Adds edges, and counts those that link two groups.
    pub(super) fn merge(&mut self, edges: impl IntoIterator<Item = CutEdge>) -> u64 {
        let mut merges = 0;
        for edge in edges {
            let [a, b] = edge.map(|vertex| self.of(vertex));
            self.0[a.max(b)] = a.min(b);
            merges += u64::from(a != b);
        }
        merges
    }
}
