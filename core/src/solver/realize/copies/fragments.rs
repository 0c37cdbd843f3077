//! The stretches that are left to make, and how each one that is done with comes from later ones.

use super::overlay::overlay;
use crate::solver::coordinates::{Coordinate, Cut, IdVec, Position, coordinate};
use crate::solver::piece::Piece;
use crate::solver::realize::builder::{Builder, Handle, Holder, Realization};
use crate::solver::realize::cycles::{Schedule, open_closed_ends};
use crate::solver::realize::plan::{PieceId, Plan, SeamId};
use crate::solver::text::{Code, Text};

coordinate! {
    /// A fragment. The targets come first.
    FragmentId(usize), "fragment "
}

/// What makes two seams copies of each other.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct SeamKey {
    pub(super) leaves: Position,
    pub(super) enters: Position,
}

impl SeamKey {
    pub(super) fn new(left: Piece, right: Piece) -> Self {
        Self { leaves: left.source_end(), enters: right.source }
    }
}

/// A fragment, and the index of the piece that a seam of it follows.
pub(super) type SeamPlace = (FragmentId, usize);

enum Derivation {
    /// One step a seam joins the fragments from `first` up to `end`.
    Joined { whole: FragmentId, first: FragmentId, end: FragmentId },
    /// It lies in another, after this many symbols.
    Inside { part: FragmentId, whole: FragmentId, skipped: usize },
    /// One step makes both: it cuts each of `from` after that many symbols.
    Swapped { made: [FragmentId; 2], from: [FragmentId; 2], heads: [usize; 2] },
}

pub(super) struct Fragments<'a, C> {
    text: &'a Text<C>,
    /// Empty once the fragment has a derivation.
    pieces: IdVec<FragmentId, Vec<Piece>>,
    lengths: IdVec<FragmentId, usize>,
    /// Last step first.
    derivations: Vec<Derivation>,
    /// Those that have got a derivation since the census last asked, with their pieces.
    retired: Vec<(FragmentId, Vec<Piece>)>,
}

fn length(pieces: &[Piece]) -> usize {
    pieces.iter().map(|piece| piece.length).sum()
}

/// Each with the index of the piece that it follows.
pub(super) fn seams_of(pieces: &[Piece]) -> impl Iterator<Item = (usize, SeamKey)> {
    pieces.array_windows().map(|&[left, right]| SeamKey::new(left, right)).enumerate()
}

impl<'a, C: Code> Fragments<'a, C> {
    pub(super) fn new(text: &'a Text<C>, targets: Vec<Vec<Piece>>) -> Self {
        let lengths = targets.iter().map(|pieces| length(pieces)).collect();
        Self { text, pieces: targets.into(), lengths, derivations: Vec::new(), retired: Vec::new() }
    }

    pub(super) fn next_id(&self) -> FragmentId {
        self.pieces.next_id()
    }

    /// Whether it has a seam and no derivation.
    pub(super) fn is_unmade(&self, id: FragmentId) -> bool {
        self.pieces[id].len() > 1
    }

    fn retire(&mut self, id: FragmentId) {
        self.retired.push((id, std::mem::take(&mut self.pieces[id])));
    }

    pub(super) fn take_retired(&mut self) -> Vec<(FragmentId, Vec<Piece>)> {
        std::mem::take(&mut self.retired)
    }

    pub(super) fn seams(&self, id: FragmentId) -> impl Iterator<Item = (usize, SeamKey)> {
        seams_of(&self.pieces[id])
    }

    fn add(&mut self, pieces: Vec<Piece>) -> FragmentId {
        self.lengths.push(length(&pieces));
        self.pieces.push(pieces)
    }

    /// Cuts seams of unmade fragments. `places` are in order.
    pub(super) fn cut(&mut self, places: &[SeamPlace]) {
        for cuts in places.chunk_by(|a, b| a.0 == b.0) {
            let (whole, first, mut start) = (cuts[0].0, self.next_id(), 0);
            for end in cuts.iter().map(|&(_, at)| at + 1).chain([self.pieces[whole].len()]) {
                self.add(self.pieces[whole][start..end].to_vec());
                start = end;
            }
            self.retire(whole);
            self.derivations.push(Derivation::Joined { whole, first, end: self.next_id() });
        }
    }

    /// The pieces and the symbols that two fragments have in common, if they agree around their seam.
    pub(super) fn overlap(&self, a: SeamPlace, b: SeamPlace) -> Option<[usize; 2]> {
        let both = overlay(&self.pieces[a.0], a.1, &self.pieces[b.0], b.1)?;
        let pieces = self.pieces[a.0].len() + self.pieces[b.0].len() - both.len();
        Some([pieces, self.lengths[a.0] + self.lengths[b.0] - length(&both)])
    }

    /// Puts one fragment in place of two, if they are still unmade and agree around their seam.
    pub(super) fn overlay(&mut self, a: SeamPlace, b: SeamPlace) -> bool {
        let [own, other] = [a, b].map(|(id, _)| &self.pieces[id]);
        let Some(both) =
            (!own.is_empty() && !other.is_empty()).then(|| overlay(own, a.1, other, b.1)).flatten()
        else {
            return false;
        };
        let heads = [length(&own[..=a.1]), length(&other[..=b.1])];
        let whole = if length(&both) == self.lengths[a.0] { a.0 } else { self.add(both) };
        for (part, head) in [a.0, b.0].into_iter().zip(heads).filter(|it| it.0 != whole) {
            self.retire(part);
            let skipped = heads[0].max(heads[1]) - head;
            self.derivations.push(Derivation::Inside { part, whole, skipped });
        }
        true
    }

    /// Swaps the tails of two fragments, if they are still unmade and a step can undo that.
    pub(super) fn swap(&mut self, a: SeamPlace, b: SeamPlace) -> bool {
        let split = |(id, at): SeamPlace| self.pieces[id].split_at_checked(at + 1);
        let Some((x, y)) = split(a).zip(split(b)).filter(|_| a.0 != b.0) else { return false };
        let [first, second] = [joined(x.0, y.1), joined(y.0, x.1)];
        let is_empty_string = |pieces: &[Piece]| {
            length(pieces) == 2
                && pieces.iter().all(|it| it.length == 1 && self.text.is_mark(it.source))
        };
        if is_empty_string(&first) || is_empty_string(&second) {
            return false;
        }
        let (made, heads) = ([a.0, b.0], [length(x.0), length(y.0)]);
        made.into_iter().for_each(|id| self.retire(id));
        let from = [self.add(first), self.add(second)];
        self.derivations.push(Derivation::Swapped { made, from, heads });
        true
    }

    /// Writes the steps. Every seam that is left is in one of `cycles`.
    pub(super) fn realize(self, cycles: Vec<Vec<SeamPlace>>) -> Realization {
        let mut builder = Builder::default();
        let mut places = self.make_cycles(cycles, &mut builder);
        for derivation in self.derivations.iter().rev() {
            match *derivation {
                Derivation::Joined { whole, first, end } => {
                    let ((mut string, offset), mut done) = (places[first], self.lengths[first]);
                    for part in (first + 1).up_to(end) {
                        let (next, start) = places[part];
                        string = builder.join(
                            string,
                            Cut::before(offset + done),
                            next,
                            Cut::before(start),
                        );
                        done += self.lengths[part];
                    }
                    places[whole] = (string, offset);
                }
                Derivation::Inside { part, whole, skipped } => {
                    places[part] = (places[whole].0, places[whole].1 + skipped);
                }
                Derivation::Swapped { made, from, heads } => {
                    let [(x, x_offset), (y, y_offset)] = from.map(|id| places[id]);
                    let (i, j) =
                        (Cut::before(x_offset + heads[0]), Cut::before(y_offset + heads[1]));
                    let (v, u) = builder.swap(x, i, y, j);
                    (places[made[0]], places[made[1]]) = ((v, x_offset), (u, y_offset));
                }
            }
        }
        let targets = places.iter().take(self.text.targets().len());
        builder.finish(
            targets.map(|&(string, offset)| Holder { string, head: offset.saturating_sub(1) }),
        )
    }

    /// For each fragment with no derivation, its string and how far past that one's `^` it starts.
    fn make_cycles(
        &self,
        cycles: Vec<Vec<SeamPlace>>,
        builder: &mut Builder,
    ) -> IdVec<FragmentId, (Handle, usize)> {
        let (text, mut plan) = (self.text, Plan::empty(self.text));
        let mut firsts: IdVec<FragmentId, PieceId> = IdVec::default();
        for pieces in self.pieces.iter() {
            firsts.push(plan.pieces.next_id());
            pieces.iter().for_each(|&piece| _ = plan.pieces.push(piece));
        }
        let seam = |(id, at): SeamPlace| SeamId::after(firsts[id] + at);
        plan.cycles = cycles.into_iter().map(|it| it.into_iter().map(seam).collect()).collect();
        open_closed_ends(&mut plan);

        let initial = Handle::initial(text);
        let source = |piece: PieceId| {
            let (string, offset) = text.offset(plan.pieces[piece].source);
            (initial[string], offset)
        };
        let joined = Schedule::new(&plan).run(builder, |piece| source(piece).0);
        // A fragment that has a derivation gets its place from that, and any will do until then.
        let places = self.pieces.ids().map(|id| {
            let first = if self.pieces[id].is_empty() { PieceId::default() } else { firsts[id] };
            let (string, offset) = source(first);
            (joined.get(&first).copied().unwrap_or(string), offset)
        });
        places.collect()
    }
}

/// With one piece for the two that meet, if they follow each other in their source.
fn joined(head: &[Piece], tail: &[Piece]) -> Vec<Piece> {
    let mut pieces = [head, tail].concat();
    let (last, next) = (head.len() - 1, head.len());
    if pieces[last].source_end() == pieces[next].source {
        pieces[last].length += pieces.remove(next).length;
    }
    pieces
}
