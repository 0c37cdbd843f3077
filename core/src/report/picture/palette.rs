//! The colours of the picture.

use super::ribbons::Course;

/// Paul Tol's "muted" scheme, which most colour-blind readers can tell apart, and nine more for the
/// further chromosomes. None is like [`INVERTED`].
const COLOURS: [&str; 18] = [
    "#332288", "#cc6677", "#44aa99", "#ddcc77", "#88ccee", "#882255", "#117733", "#999933",
    "#aa4499", "#225555", "#bbaadd", "#4477aa", "#8a6a3a", "#aadd99", "#ffaabb", "#444444",
    "#bbcc33", "#7755cc",
];
pub(super) const NO_BLOCK: &str = "#f6f6f6";
pub(super) const IN_PLACE: &str = "#8c96a3";
pub(super) const INVERTED: &str = "#ee7733";

/// Of the initial record with this rank.
pub(in crate::report) fn colour(source: usize) -> &'static str {
    COLOURS[source % COLOURS.len()]
}

/// A ribbon's colour and opacity. What is in place stays in the background.
pub(super) fn paint(course: Course, source: usize) -> (&'static str, &'static str) {
    match course {
        Course::InPlace => (IN_PLACE, ".25"),
        Course::Moved => (colour(source), ".65"),
        Course::Inverted => (INVERTED, ".7"),
    }
}
