//! Lays two lists of pieces over each other at a seam that both have.

use crate::solver::piece::Piece;

/// The shortest list that holds both `a` and `b`, whose seams after the pieces `at_a` and `at_b` are
/// the same. There is none if they differ anywhere that both reach.
pub(super) fn overlay(a: &[Piece], at_a: usize, b: &[Piece], at_b: usize) -> Option<Vec<Piece>> {
    let ((a_head, a_tail), (b_head, b_tail)) = (a.split_at(at_a + 1), b.split_at(at_b + 1));
    let head = if ends_with(a_head, b_head) { a_head } else { b_head };
    let tail = if starts_with(a_tail, b_tail) { a_tail } else { b_tail };
    (ends_with(head, a_head) && starts_with(tail, a_tail)).then(|| [head, tail].concat())
}

/// The outermost piece of `part` may be shorter than that of `whole`.
fn starts_with(whole: &[Piece], part: &[Piece]) -> bool {
    part.split_last().is_none_or(|(last, inner)| {
        let holds = |own: &Piece| own.source == last.source && own.length >= last.length;
        whole.get(inner.len()).is_some_and(holds) && whole.starts_with(inner)
    })
}

fn ends_with(whole: &[Piece], part: &[Piece]) -> bool {
    part.split_first().is_none_or(|(first, inner)| {
        let own = whole.len().checked_sub(part.len()).map(|index| whole[index]);
        let holds =
            |own: Piece| own.source_end() == first.source_end() && own.length >= first.length;
        own.is_some_and(holds) && whole.ends_with(inner)
    })
}
