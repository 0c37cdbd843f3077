//! One small component on its own, and what kind of event a way to rejoin its ends would be.
//!
//! Its *nodes* are its ends, and then a *cap* for each telomere, so that every node has a partner on
//! each side. Two caps that are partners are an empty record: a fission fills one, and a fusion
//! leaves one.

use super::EventKind;
use super::components::Component;
use super::graph::AdjacencyGraph;
use super::order::BlockEnd;

/// Six breakpoints. Three events that share theirs have four to six, but for three transpositions.
const MOST_NODES: usize = 12;

/// A set of nodes.
pub(super) type NodeSet = u16;
/// For each node, another.
pub(super) type Partners = [usize; MOST_NODES];

/// A node that is reached along a record, and the length of the blocks on the way.
type Reach = Option<(usize, u64)>;

pub(super) struct Tangle<'a> {
    pub(super) ends: &'a [BlockEnd],
    pub(super) nodes: usize,
    pub(super) partners: [Partners; 2],
    /// On each side, what is next reached from a node through its own block.
    reaches: [[Reach; MOST_NODES]; 2],
}

/// One simple event in a tangle.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub(super) kind: EventKind,
    /// Those that it gives a new partner.
    pub(super) nodes: NodeSet,
    /// The ends of what it inverts or moves.
    pub(super) stretch: Option<[usize; 2]>,
    /// Those, and the ends of any stretch as short that it could be said to invert or move instead.
    pub(super) tips: NodeSet,
    pub(super) length: u64,
    /// Whether it takes two records.
    pub(super) is_between: bool,
}

pub(super) fn node_set(nodes: impl IntoIterator<Item = usize>) -> NodeSet {
    nodes.into_iter().fold(0, |set, node| set | 1 << node)
}

impl<'a> Tangle<'a> {
    /// One for each way to cap the component, and none if that is too large.
    pub(super) fn all(graph: &AdjacencyGraph<'_>, component: &'a Component) -> Vec<Self> {
        let ends = &component.ends[..];
        let node = |end: BlockEnd| ends.iter().position(|&it| it == end).unwrap_or(0);
        let is_draft = |side: usize| graph.sides[side].order.is_draft;
        if ends.len() > MOST_NODES {
            return Vec::new();
        }
        let [x, y] = [ends.len(), ends.len() + 1];
        let telomeres: Vec<_> =
            component.telomeres.iter().map(|&(s, end)| (s, node(end))).collect();
        let (caps, ways) = match telomeres[..] {
            [(s, a), (t, b)] if s != t => (1, vec![vec![(s, a, x), (t, b, x)]]),
            // The junction that would close the cycle may lie between two contigs.
            [(s, a), (_, b)] if is_draft(s) => (0, vec![vec![(s, a, b)]]),
            [(s, a), (_, b)] => (2, vec![vec![(s, a, x), (s, b, y), (1 - s, x, y)]]),
            [(s, a), (_, b), (t, c), (_, d)] => {
                let way = |[c, d]: [usize; 2]| vec![(s, a, x), (s, b, y), (t, c, x), (t, d, y)];
                (2, vec![way([c, d]), way([d, c])])
            }
            _ => (0, vec![Vec::new()]),
        };
        let nodes = ends.len() + caps;
        let reaches = [0, 1].map(|side| reaches(graph, side, ends));
        let capped = ways.into_iter().filter(|_| nodes <= MOST_NODES).map(|pairs| {
            let mut partners = [[0; MOST_NODES]; 2];
            for (side, own) in graph.sides.iter().zip(&mut partners) {
                for (index, &end) in ends.iter().enumerate() {
                    own[index] = side.partner(end).map_or(0, node);
                }
            }
            for (side, a, b) in pairs {
                (partners[side][a], partners[side][b]) = (b, a);
            }
            Self { ends, nodes, partners, reaches }
        });
        capped.collect()
    }

    /// What it is to make these pairs, in a genome that has the blocks of `side` and the partners
    /// `now`. `None` if it is no simple event, as when it splits off a circle.
    pub(super) fn operation(
        &self,
        side: usize,
        now: &Partners,
        pairs: &[[usize; 2]],
    ) -> Option<Operation> {
        let cut = || pairs.iter().flatten().copied();
        let nodes = node_set(cut());
        let reach = |node: usize| {
            let (mut far, mut length) = self.reaches[side][node]?;
            while nodes >> far & 1 == 0 {
                let next = self.reaches[side][now[far]]?;
                (far, length) = (next.0, length + next.1);
            }
            Some((far, length))
        };
        let far = |node: usize| reach(node).map(|it| it.0);
        let is_empty = |a: usize, b: usize| a.min(b) >= self.ends.len();
        let is_made = |a: usize, b: usize| pairs.contains(&[a, b]) || pairs.contains(&[b, a]);
        let (fills, empties) =
            (cut().any(|it| is_empty(it, now[it])), pairs.iter().any(|&[a, b]| is_empty(a, b)));
        let stretches = cut().filter_map(|a| reach(a).map(|(b, length)| ([a, b], length)));
        let stretches = stretches.filter(|&([a, b], _)| a < b && now[a] != b);

        if pairs.len() == 2 {
            if pairs.iter().any(|&[a, b]| far(a) == Some(b)) {
                return None;
            }
            let has_circle = cut().any(|node| far(node) == Some(now[node]));
            let kind = match (fills, has_circle || empties) {
                (true, true) => return None,
                (true, false) => EventKind::Fission,
                (false, true) => EventKind::Fusion,
                (false, false) => EventKind::Translocation,
            };
            let other =
                Operation { kind, nodes, stretch: None, tips: 0, length: 0, is_between: true };
            return shortest(EventKind::Inversion, nodes, stretches).or(Some(other));
        }
        // Most of a circle does not move: it is the rest that has changed.
        let is_most = |[a, b]: [usize; 2], length: u64| match [now[a], now[b]].map(reach) {
            [Some((c, before)), Some((d, after))] => now[c] == d && length > before + after,
            _ => false,
        };
        let moved = stretches.filter(|&([a, b], length)| {
            !fills && !empties && is_made(now[a], now[b]) && !is_most([a, b], length)
        });
        let operation = shortest(EventKind::Transposition, nodes, moved)?;
        let [a, b] = operation.stretch?.map(|tip| now[tip]);
        let is_between = far(a).is_none_or(|it| it == b) && far(b).is_none_or(|it| it == a);
        Some(Operation { is_between, ..operation })
    }
}

fn shortest(
    kind: EventKind,
    nodes: NodeSet,
    stretches: impl Iterator<Item = ([usize; 2], u64)> + Clone,
) -> Option<Operation> {
    let (stretch, length) = stretches.clone().min_by_key(|it| it.1)?;
    let tips = node_set(stretches.filter(|it| it.1 == length).flat_map(|it| it.0));
    Some(Operation { kind, nodes, stretch: Some(stretch), tips, length, is_between: false })
}

fn reaches(graph: &AdjacencyGraph<'_>, side: usize, ends: &[BlockEnd]) -> [Reach; MOST_NODES] {
    let side = &graph.sides[side];
    let mut sorted: Vec<_> = (0..ends.len()).collect();
    sorted.sort_by_key(|&node| side.place(ends[node]));
    let mut reaches = [None; MOST_NODES];
    for own in sorted.chunk_by(|&a, &b| side.record(ends[a]) == side.record(ends[b])) {
        let lap = side.is_closed[side.record(ends[own[0]])].then_some(&own[0]);
        for (&a, &b) in own.iter().zip(own[1..].iter().chain(lap)) {
            if let ((first, false), (last, true)) = (side.place(ends[a]), side.place(ends[b])) {
                let length = side.length(first, last);
                (reaches[a], reaches[b]) = (Some((b, length)), Some((a, length)));
            }
        }
    }
    reaches
}
