//! The targets as pieces of the initial set alone.
//!
//! The greedy factorization copies from earlier targets too, which hides the seams inside such a
//! copy. Here each is spelled out, so that a seam shows wherever the targets have it.

use super::factorize::greedy;
use super::index::Index;
use super::piece::{Piece, PlacedPiece};
use super::text::{Code, Text};

/// Copies of copies can give far more pieces than the greedy factorization has.
const MOST_GROWTH: usize = 16;
const FREE_PIECES: usize = 1 << 16;

/// The pieces of each target, unless they are too many.
pub(crate) fn initial_pieces<C: Code>(
    text: &Text<C>,
    index: &Index<'_>,
) -> Option<Vec<Vec<Piece>>> {
    let (mut all, mut targets) = (Vec::<PlacedPiece>::new(), Vec::new());
    let mut allowed = FREE_PIECES;
    for target in text.targets().map(|target| text.wanted(target)) {
        let (mut at, mut own) = (target.start, Vec::new());
        for piece in greedy(index, target) {
            let parts =
                if text.is_initial(piece.source) { vec![piece] } else { parts(&all, piece) };
            allowed = (allowed + MOST_GROWTH).checked_sub(parts.len())?;
            for part in parts {
                all.push(part.placed_at(at));
                at += part.length;
                append(text, &mut own, part);
            }
        }
        targets.push(own);
    }
    Some(targets)
}

/// What a copy of earlier target positions consists of.
fn parts(earlier: &[PlacedPiece], copy: Piece) -> Vec<Piece> {
    let span = copy.source_span();
    let first = earlier.partition_point(|piece| piece.end <= span.start);
    let inside = earlier[first..].iter().take_while(|piece| piece.start < span.end);
    let parts = inside.map(|piece| {
        let (start, end) = (piece.start.max(span.start), piece.end.min(span.end));
        Piece { source: piece.source_at(start), length: end - start }
    });
    parts.collect()
}

/// Adds a piece, or lengthens the last if that needs no seam. A mark alone fits any string's.
fn append<C: Code>(text: &Text<C>, pieces: &mut Vec<Piece>, next: Piece) {
    match pieces.last_mut() {
        Some(last)
            if last.length == 1 && text.is_start(last.source) && text.is_start(next.source - 1) =>
        {
            *last = Piece { source: next.source - 1, length: next.length + 1 };
        }
        Some(last)
            if last.source_end() == next.source
                || text.is_end(last.source_end()) && text.is_end(next.source) =>
        {
            last.length += next.length;
        }
        _ => pieces.push(next),
    }
}
