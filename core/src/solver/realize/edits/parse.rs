//! The greedy parse in which a substitution costs as much as a seam. Wherever a piece stops, the
//! target goes on by whichever of the two reaches further.

use crate::solver::coordinates::{Coordinate, Position};
use crate::solver::index::Index;
use crate::solver::piece::{Piece, PlacedPiece};
use crate::solver::realize::plan::free_marks;
use crate::solver::text::{Code, Text};

#[derive(Clone, Copy, Debug)]
pub(super) struct ParsedPiece {
    pub(super) placed: PlacedPiece,
    /// Whether an edit, and not a seam, leads here from the piece before.
    pub(super) follows_edit: bool,
}

impl ParsedPiece {
    fn after_seam(placed: PlacedPiece) -> Self {
        Self { placed, follows_edit: false }
    }
}

pub(super) fn targets<C: Code>(text: &Text<C>, index: &Index<'_>) -> Vec<ParsedPiece> {
    let mut parsed = Vec::new();
    for string in text.targets() {
        let (target, [start, end]) = (text.wanted(string), free_marks(text, index, string));
        let mark = |at: Position| move |mark: Piece| ParsedPiece::after_seam(mark.placed_at(at));
        parsed.extend(start.map(mark(text.marked(string).start)));
        let first = index.longest(target).placed_at(target.start);
        let mut parser =
            TargetParser { text, index, end: target.end, last_seam: target.start, left: first };
        let mut current = ParsedPiece::after_seam(first);
        while current.placed.end < target.end {
            let next = parser.go_on(&mut current);
            parsed.push(std::mem::replace(&mut current, next));
        }
        parsed.push(current);
        parsed.extend(end.map(mark(target.end)));
    }
    parsed
}

struct TargetParser<'a, C> {
    text: &'a Text<C>,
    index: &'a Index<'a>,
    /// Where the target ends.
    end: Position,
    /// What follows a seam is edited before it is appended, so its source must lie before this.
    last_seam: Position,
    /// The piece whose source the target left at that seam.
    left: PlacedPiece,
}

impl<C: Code> TargetParser<'_, C> {
    /// The piece after `current`, which may get another source that suits an edit better.
    fn go_on(&mut self, current: &mut ParsedPiece) -> ParsedPiece {
        let stop = current.placed.end;
        let mut next = ParsedPiece::after_seam(self.longest(stop));
        let own = current.placed;
        for source in [Some(own.source), self.rival_source(*current)].into_iter().flatten() {
            let before = PlacedPiece { source, ..own };
            if let Some(after) = self.after_substitution(before)
                && after.end > next.placed.end
                && (source == own.source || self.is_true(before))
            {
                current.placed = before;
                next = ParsedPiece { placed: after, follows_edit: true };
            }
        }
        if !next.follows_edit {
            (self.last_seam, self.left) = (stop, own);
        }
        next
    }

    /// The longest piece from `start`. Of equal ones it takes that which returns to the source just
    /// left, since a bridge can then lead there.
    fn longest(&self, start: Position) -> PlacedPiece {
        let longest = self.index.longest(start.to(self.end)).placed_at(start);
        let back = self.piece(start, self.left.source_at(start), self.text.targets_start());
        if back.end == longest.end { back } else { longest }
    }

    /// The piece that goes on in the source of `before`, past one letter that differs.
    fn after_substitution(&self, before: PlacedPiece) -> Option<PlacedPiece> {
        let (wanted, replaced) = (before.end, before.source_end());
        let are_letters = !self.text.is_mark(wanted) && !self.text.is_mark(replaced);
        are_letters.then(|| self.piece(wanted + 1, replaced + 1, self.last_seam))
    }

    /// Another source that `current` may have. A short piece occurs in many places, and the index gave
    /// the leftmost. If the target goes on with `x` and then a long piece from p, the right place is
    /// likely the one that ends a letter before p, where `x` is a substitution.
    fn rival_source(&self, current: ParsedPiece) -> Option<Position> {
        let ParsedPiece { placed, follows_edit } = current;
        if follows_edit || self.text.is_end(placed.end) {
            return None;
        }
        self.index.source(placed.end + 1).checked_sub(1 + placed.length())
    }

    /// Whether a piece's source has its letters.
    fn is_true(&self, piece: PlacedPiece) -> bool {
        self.text.common_suffix(piece.end, piece.source_end(), piece.length()) == piece.length()
    }

    /// The piece at `start` from `source`, for as far as they agree and the source is before `limit`.
    fn piece(&self, start: Position, source: Position, limit: Position) -> PlacedPiece {
        let most = (self.end - start).min(limit.past(source));
        Piece { source, length: self.text.common_prefix(start, source, most) }.placed_at(start)
    }
}
