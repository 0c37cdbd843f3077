//! One small component on its own, and what kind of event a way to rejoin its ends would be.
//!
//! Its *nodes* are its ends, and then a *cap* for each telomere, so that every node has a partner on
//! each side. Two caps that are partners are an empty record: a fission fills one, and a fusion
//! leaves one.

use super::one_to_one::{Arrangement, OneToOne};
use crate::synteny::adjacency::Component;
use crate::synteny::genome::BlockEnd;
use crate::synteny::ids::{GenomeId, SIDES};
use crate::synteny::kind::EventKind;

/// Six breakpoints. Three events that share theirs have four to six, but for three transpositions.
const MOST_NODES: usize = 12;

/// A set of nodes.
pub(super) type NodeSet = u16;
/// For each node, another.
pub(super) type Partners = [usize; MOST_NODES];

/// A node that is reached along a record, with the nodes and the length of the blocks on the way.
#[derive(Clone, Copy)]
struct Reach {
    node: usize,
    passed: NodeSet,
    length: u64,
}

/// Two nodes that are made partners on one side, where the genome has no partner for them.
#[derive(Clone, Copy)]
struct Join(GenomeId, [usize; 2]);

pub(super) struct Tangle<'a> {
    pub(super) ends: &'a [BlockEnd],
    pub(super) nodes: usize,
    pub(super) partners: [Partners; 2],
    /// On each side, what is next reached from a node through its own block.
    reaches: [[Option<Reach>; MOST_NODES]; 2],
}

/// One simple event in a tangle.
#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub(super) kind: EventKind,
    /// Those that it gives a new partner.
    pub(super) nodes: NodeSet,
    /// What it inverts or moves.
    pub(super) stretch: Option<Stretch>,
    /// The next shortest that it could be said to invert or move instead.
    pub(super) rival: Option<Stretch>,
    /// Whether it takes two records.
    pub(super) is_between: bool,
    /// Whether it turns a stretch, and moves that past one that is shorter.
    pub(super) is_overlong: bool,
}

/// A piece between two cuts.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub(super) tips: [usize; 2],
    /// Those, and the nodes between them.
    pub(super) held: NodeSet,
    pub(super) length: u64,
}

impl Stretch {
    pub(super) fn tip_set(self) -> NodeSet {
        node_set(self.tips)
    }
}

impl Operation {
    fn between_records(kind: EventKind, nodes: NodeSet) -> Self {
        Self { kind, nodes, stretch: None, rival: None, is_between: true, is_overlong: false }
    }

    /// Some nodes of its stretch, and of a rival that is just as short.
    pub(super) fn or_as_short(&self, nodes: impl Fn(Stretch) -> NodeSet) -> NodeSet {
        let rival =
            self.rival.filter(|rival| self.stretch.is_some_and(|it| it.length == rival.length));
        self.stretch.into_iter().chain(rival).fold(0, |all, it| all | nodes(it))
    }
}

fn node_set(nodes: impl IntoIterator<Item = usize>) -> NodeSet {
    nodes.into_iter().fold(0, |set, node| set | 1 << node)
}

/// The number of caps that a component needs, and each way to give its telomeres partners. In the
/// examples, x and y are the caps, and `|` parts two records.
fn cappings(pair: &OneToOne<'_>, component: &Component) -> (usize, Vec<Vec<Join>>) {
    let node = |telomere: usize| node_of(&component.ends, component.telomeres[telomere].end);
    let [x, y] = [component.ends.len(), component.ends.len() + 1];
    match component.telomeres[..] {
        // A record ends with another block, and so both sides have the same cap there.
        //
        //     1 2 x   becomes   1 -2 x
        [first, last] if first.side != last.side => {
            (1, vec![vec![Join(first.side, [node(0), x]), Join(last.side, [node(1), x])]])
        }
        // The two telomeres are ends of contigs, which may well be neighbours in the chromosome.
        //
        //     1 2 3   becomes   1 -2 | 3,   which is read as   1 -2 3
        [first, _] if pair.is_draft(first.side) => {
            (0, vec![vec![Join(first.side, [node(0), node(1)])]])
        }
        // One side has a record more, so the other side gets an empty one.
        //
        //     1 x | y 2   becomes   1 2 | x y
        [first, _] => {
            let ends = [Join(first.side, [node(0), x]), Join(first.side, [node(1), y])];
            (2, vec![[&ends[..], &[Join(first.side.other(), [x, y])]].concat()])
        }
        // A record that starts elsewhere. It may be read in either direction.
        //
        //     x 1 2 y   becomes   x 2 1 y,   or   y 2 1 x
        [one, _, other, _] => {
            let way = |[start, end]: [usize; 2]| {
                let own = [Join(one.side, [node(0), x]), Join(one.side, [node(1), y])];
                [own, [Join(other.side, [node(2), start]), Join(other.side, [node(3), end])]]
                    .concat()
            };
            (2, vec![way([x, y]), way([y, x])])
        }
        // A cycle, as of   1 2 3   and   1 -2 3.
        _ => (0, vec![Vec::new()]),
    }
}

fn node_of(ends: &[BlockEnd], end: BlockEnd) -> usize {
    ends.iter().position(|&it| it == end).expect("a component has the partners of its ends")
}

impl<'a> Tangle<'a> {
    /// One for each way to cap the component, and none if that is too large.
    pub(super) fn all(pair: &OneToOne<'_>, component: &'a Component) -> Vec<Self> {
        let (ends, (caps, ways)) = (&component.ends[..], cappings(pair, component));
        let nodes = ends.len() + caps;
        if nodes > MOST_NODES {
            return Vec::new();
        }
        let reaches = pair.sides.each_ref().map(|side| reaches(side, ends));
        let uncapped = SIDES.map(|side| {
            let partner = |node: usize| pair.graph.partner(side, *ends.get(node)?);
            std::array::from_fn(|node| partner(node).map_or(node, |end| node_of(ends, end)))
        });
        let capped = ways.into_iter().map(|joins| {
            let mut partners: [Partners; 2] = uncapped;
            for Join(side, [a, b]) in joins {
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
        side: GenomeId,
        now: &Partners,
        pairs: &[[usize; 2]],
    ) -> Option<Operation> {
        let nodes = node_set(pairs.iter().flatten().copied());
        let reaches = &self.reaches[side];
        let rejoining = Rejoining { reaches, first_cap: self.ends.len(), now, pairs, nodes };
        if pairs.len() == 2 { rejoining.of_two_cuts() } else { rejoining.of_three_cuts() }
    }
}

/// A genome that is cut into pieces, and the new pairs that the nodes at the cuts are to make.
struct Rejoining<'a> {
    reaches: &'a [Option<Reach>; MOST_NODES],
    first_cap: usize,
    now: &'a Partners,
    pairs: &'a [[usize; 2]],
    nodes: NodeSet,
}

impl Rejoining<'_> {
    /// An inversion if a stretch lies between the cuts, and else an event between two records.
    fn of_two_cuts(&self) -> Option<Operation> {
        let closes_a_piece = self.pairs.iter().any(|&[a, b]| self.far(a) == Some(b));
        if closes_a_piece {
            return None;
        }
        let opens_a_circle = self.cut().any(|node| self.far(node) == Some(self.now[node]));
        let kind = match (self.gains_a_record(), opens_a_circle || self.loses_a_record()) {
            (true, true) => return None,
            (true, false) => EventKind::Fission,
            (false, true) => EventKind::Fusion,
            (false, false) => EventKind::Translocation,
        };
        let inversion = shortest(EventKind::Inversion, self.nodes, self.stretches());
        inversion.or(Some(Operation::between_records(kind, self.nodes)))
    }

    /// A transposition, if the gap that a stretch leaves is closed.
    fn of_three_cuts(&self) -> Option<Operation> {
        if self.gains_a_record() || self.loses_a_record() {
            return None;
        }
        let moved = self.stretches().filter(|it| {
            let [a, b] = it.tips.map(|tip| self.now[tip]);
            self.pairs.contains(&[a, b]) || self.pairs.contains(&[b, a])
        });
        // If it is not turned, the stretch that it has passed has moved just as much.
        let is_turned = moved.clone().count() == 1;
        let moved = moved.filter(|it| !self.is_most_of_a_circle(it));
        let operation = shortest(EventKind::Transposition, self.nodes, moved)?;
        // The third cut is in another record if neither flank of the stretch leads to it.
        let Stretch { tips, length, .. } = operation.stretch?;
        let [a, b] = tips.map(|tip| self.now[tip]);
        let passed =
            [[a, b], [b, a]].map(|[own, other]| self.reach(own).filter(|it| it.node != other));
        let passed = passed.into_iter().flatten().map(|it| it.length).min();
        let is_overlong = is_turned && passed.is_some_and(|passed| passed < length);
        Some(Operation { is_between: passed.is_none(), is_overlong, ..operation })
    }

    /// Most of a circle does not move: it is the rest that has changed.
    fn is_most_of_a_circle(&self, stretch: &Stretch) -> bool {
        let [Some(before), Some(after)] = stretch.tips.map(|tip| self.reach(self.now[tip])) else {
            return false;
        };
        self.now[before.node] == after.node && stretch.length > before.length + after.length
    }

    fn cut(&self) -> impl Iterator<Item = usize> + Clone {
        self.pairs.iter().flatten().copied()
    }

    /// The other end of the piece that starts at a node, unless that piece runs to a record's end.
    fn reach(&self, node: usize) -> Option<Reach> {
        let mut far = self.reaches[node]?;
        while self.nodes >> far.node & 1 == 0 {
            let next = self.reaches[self.now[far.node]]?;
            far = Reach {
                passed: far.passed | next.passed,
                length: far.length + next.length,
                ..next
            };
        }
        Some(far)
    }

    fn far(&self, node: usize) -> Option<usize> {
        self.reach(node).map(|it| it.node)
    }

    /// Each once. A whole circle that is cut in one place is none.
    fn stretches(&self) -> impl Iterator<Item = Stretch> + Clone {
        self.cut().filter_map(|near| {
            let Reach { node: far, passed: held, length } = self.reach(near)?;
            (near < far && self.now[near] != far).then_some(Stretch {
                tips: [near, far],
                held,
                length,
            })
        })
    }

    fn gains_a_record(&self) -> bool {
        self.cut().any(|node| self.is_empty_record([node, self.now[node]]))
    }

    fn loses_a_record(&self) -> bool {
        self.pairs.iter().any(|&pair| self.is_empty_record(pair))
    }

    fn is_empty_record(&self, [a, b]: [usize; 2]) -> bool {
        a.min(b) >= self.first_cap
    }
}

fn shortest(
    kind: EventKind,
    nodes: NodeSet,
    stretches: impl Iterator<Item = Stretch> + Clone,
) -> Option<Operation> {
    let stretch = stretches.clone().min_by_key(|it| it.length)?;
    let rival = stretches.filter(|it| it.tips != stretch.tips).min_by_key(|it| it.length);
    let is_between = false;
    Some(Operation {
        stretch: Some(stretch),
        rival,
        is_between,
        ..Operation::between_records(kind, nodes)
    })
}

fn reaches(side: &Arrangement, ends: &[BlockEnd]) -> [Option<Reach>; MOST_NODES] {
    let mut sorted: Vec<_> = (0..ends.len()).collect();
    sorted.sort_by_key(|&node| side.place(ends[node]));
    let mut reaches = [None; MOST_NODES];
    for own in sorted.chunk_by(|&a, &b| side.record(ends[a]) == side.record(ends[b])) {
        let lap = side.is_closed(side.record(ends[own[0]])).then_some(&own[0]);
        for (&a, &b) in own.iter().zip(own[1..].iter().chain(lap)) {
            if let Some(length) = side.stretch(ends[a], ends[b]).map(|it| side.length(it)) {
                reaches[a] = Some(Reach { node: b, passed: node_set([a, b]), length });
                reaches[b] = Some(Reach { node: a, passed: node_set([a, b]), length });
            }
        }
    }
    reaches
}
