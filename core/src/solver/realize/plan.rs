//! The targets as copied pieces, with the small edits that are left to make in them.

use std::fmt;
use std::ops::RangeInclusive;

use crate::solver::closed::innermost;
use crate::solver::coordinates::{Coordinate, IdVec, Span, StringIndex, coordinate};
use crate::solver::factorize::greedy;
use crate::solver::index::Index;
use crate::solver::piece::Piece;
use crate::solver::text::{Code, Text};

coordinate! {
    /// A piece of a plan.
    PieceId(usize), "piece "
}

coordinate! {
    /// The seam between a piece and the next. It has the number of the first.
    SeamId(usize), "seam "
}

coordinate! {
    /// An edit of a plan.
    EditId(usize), "edit "
}

coordinate! {
    /// A word that edits take out or put in. A single letter's number is its code.
    WordId(u32), "word "
}

coordinate! {
    /// A place in a plan's pieces laid end to end, before any edit is made.
    PlanOffset(usize), ""
}

impl SeamId {
    pub(super) fn after(piece: PieceId) -> Self {
        Self::new(piece.get())
    }

    pub(super) fn left(self) -> PieceId {
        PieceId::new(self.get())
    }

    pub(super) fn right(self) -> PieceId {
        self.left() + 1
    }
}

/// The pieces, end to end and with every edit made, spell the marked targets. With free ends each
/// mark is a piece of its own, whose seam takes no step.
pub(crate) struct Plan<'a, C> {
    pub(super) text: &'a Text<C>,
    pub(super) pieces: IdVec<PieceId, Piece>,
    /// In order.
    pub(super) edits: IdVec<EditId, Edit>,
    /// Where each word can be copied from.
    pub(super) words: IdVec<WordId, Span>,
    /// Seams whose steps can be shared. In the source, the piece before each seam ends where the
    /// piece after the cycle's next seam starts.
    pub(super) cycles: Vec<Vec<SeamId>>,
}

/// A word inside a piece that the target has another in place of.
#[derive(Clone, Copy)]
pub(super) struct Edit {
    pub(super) at: PlanOffset,
    pub(super) from: WordId,
    pub(super) to: WordId,
    /// The letters on either side. No other edit changes them.
    pub(super) before: WordId,
    pub(super) after: WordId,
}

/// The pieces for a target's `^` and `$`, if its ends are free.
pub(super) fn free_marks<C: Code>(
    text: &Text<C>,
    index: &Index<'_>,
    target: StringIndex,
) -> [Option<Piece>; 2] {
    let marked = text.marked(target);
    [marked.start, marked.end - 1]
        .map(|at| text.has_free_ends().then(|| index.longest(at.through(at))))
}

impl<'a, C: Code> Plan<'a, C> {
    pub(super) fn empty(text: &'a Text<C>) -> Self {
        let (pieces, edits, words, cycles) = Default::default();
        Self { text, pieces, edits, words, cycles }
    }

    /// The greedy factors of the marked targets, which need no edits.
    pub(super) fn greedy(text: &'a Text<C>, index: &Index<'_>) -> Self {
        let pieces = text.targets().flat_map(|target| {
            let [start, end] = free_marks(text, index, target);
            start.into_iter().chain(greedy(index, text.wanted(target))).chain(end)
        });
        Self { pieces: pieces.collect(), ..Self::empty(text) }
    }

    /// The pieces on either side of a seam.
    pub(super) fn around(&self, seam: SeamId) -> (Piece, Piece) {
        (self.pieces[seam.left()], self.pieces[seam.right()])
    }

    /// Whether both pieces at a seam come from the initial set.
    pub(super) fn joins_initial(&self, seam: SeamId) -> bool {
        let (left, right) = self.around(seam);
        self.text.is_initial(left.source) && self.text.is_initial(right.source)
    }

    pub(super) fn in_cycle(&self) -> IdVec<SeamId, bool> {
        let mut in_cycle = IdVec::from(vec![false; self.pieces.len()]);
        self.cycles.iter().flatten().for_each(|&seam| in_cycle[seam] = true);
        in_cycle
    }

    /// By the index of the seam.
    pub(super) fn cycle_of_each_seam(&self) -> Vec<Option<usize>> {
        let mut cycle_of = vec![None; self.pieces.len()];
        for (number, cycle) in self.cycles.iter().enumerate() {
            cycle.iter().for_each(|seam| cycle_of[seam.get()] = Some(number));
        }
        cycle_of
    }

    /// The shortest stretches that have whole cycles and no other seam. They lie in one string, so
    /// no step can be shared in them until one of their cycles is given up.
    pub(super) fn closed_stretches(&self) -> Vec<RangeInclusive<SeamId>> {
        if self.cycles.is_empty() {
            return Vec::new();
        }
        let stretches = innermost(&self.cycle_of_each_seam()).into_iter();
        stretches.map(|it| SeamId::new(*it.start())..=SeamId::new(*it.end())).collect()
    }

    /// Whether a seam takes a step: one between two targets does not, nor one at a free end.
    pub(super) fn takes_a_step(&self, seam: SeamId) -> bool {
        let (text, last) = (self.text, self.pieces[seam.left()].source_end() - 1);
        let is_at_a_mark = || text.is_start(last) || text.is_end(self.pieces[seam.right()].source);
        !(text.is_end(last) || text.has_free_ends() && is_at_a_mark())
    }

    /// The seams that take a step, and are in no cycle yet.
    pub(super) fn free_seams(&self) -> impl Iterator<Item = SeamId> {
        let in_cycle = self.in_cycle();
        in_cycle.ids().filter(move |&seam| !in_cycle[seam] && self.takes_a_step(seam))
    }

    /// How far a seam can slide to the left: over letters that the sources of both its pieces have
    /// before it, and leaving the first piece not empty.
    pub(super) fn slack(&self, seam: SeamId) -> usize {
        let (left, right) = self.around(seam);
        self.text.common_suffix(left.source_end(), right.source, left.length - 1)
    }

    /// Moves a seam to the left, by no more than its slack.
    pub(super) fn slide(&mut self, seam: SeamId, by: usize) {
        let (left, right) = self.around(seam);
        self.pieces[seam.left()].length = left.length - by;
        self.pieces[seam.right()] = Piece { source: right.source - by, length: right.length + by };
    }

    /// The plan's invariant. It takes a pass over the targets, so only debug builds check it.
    pub(super) fn spells_targets(&self) -> bool {
        let text = self.text;
        let pieces = self.pieces.iter().flat_map(|piece| text.view(piece.source_span()).iter());
        let (mut copied, mut at) = (pieces, PlanOffset::default());
        let mut wanted = text.starting_at(text.targets_start()).iter();
        for edit in self.edits.iter() {
            let [from, to] = [edit.from, edit.to].map(|word| text.view(self.words[word]));
            let same = edit.at - at;
            if !copied.by_ref().take(same).eq(wanted.by_ref().take(same))
                || !copied.by_ref().take(from.len()).eq(from.iter())
                || !wanted.by_ref().take(to.len()).eq(to.iter())
            {
                return false;
            }
            at = edit.at + from.len();
        }
        copied.eq(wanted)
    }
}

/// A line for each piece, edit and cycle.
impl<C: Code> fmt::Debug for Plan<'_, C> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut edits, mut start) = (self.edits.with_ids().peekable(), PlanOffset::default());
        for (id, piece) in self.pieces.with_ids() {
            let source = piece.source_span();
            writeln!(out, "{id:?}: {} from {source:?}", self.text.spell(source))?;
            while let Some((id, edit)) = edits.next_if(|(_, edit)| edit.at < start + piece.length) {
                let [from, to] = [edit.from, edit.to].map(|word| self.text.spell(self.words[word]));
                let at = piece.source + (edit.at - start);
                writeln!(out, "  {id:?}: [{from}] at {at:?} becomes [{to}]")?;
            }
            start += piece.length;
        }
        self.cycles.iter().try_for_each(|cycle| writeln!(out, "cycle: {cycle:?}"))
    }
}
