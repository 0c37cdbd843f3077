//! Shares work out among threads.

use std::ops::Range;

use rayon::prelude::*;

use crate::solver::coordinates::Span;

/// How many parts of at least `least` to make of `size`. The input alone decides, since the borders
/// can change the result. They are few, since each part may follow one long piece to its end.
pub(super) fn fixed_count(size: usize, least: usize) -> usize {
    (size / least).clamp(1, 16)
}

pub(super) fn split(
    size: usize,
    count: usize,
) -> impl IndexedParallelIterator<Item = Range<usize>> {
    (0..count).into_par_iter().map(move |part| size * part / count..size * (part + 1) / count)
}

pub(super) fn split_span(span: Span, count: usize) -> impl IndexedParallelIterator<Item = Span> {
    split(span.len(), count).map(move |part| (span.start + part.start).to(span.start + part.end))
}
