//! The colours of the picture.

/// Paul Tol's "muted" scheme, which most colour-blind readers can tell apart, and nine more for the
/// further chromosomes. None is like [`INVERTED`].
const COLOURS: [&str; 18] = [
    "#332288", "#cc6677", "#44aa99", "#ddcc77", "#88ccee", "#882255", "#117733", "#999933",
    "#aa4499", "#225555", "#bbaadd", "#4477aa", "#8a6a3a", "#aadd99", "#ffaabb", "#444444",
    "#bbcc33", "#7755cc",
];
pub(super) const NO_BLOCK: &str = "#f6f6f6";
pub(super) const IN_PLACE: &str = "#8c96a3";
pub(super) const MOVED: &str = "#0077bb";
pub(super) const INVERTED: &str = "#ee7733";

/// Of the initial record with this rank.
pub(in crate::report) fn colour(source: usize) -> &'static str {
    COLOURS[source % COLOURS.len()]
}

/// Of a place along a chromosome, from 0 to 1. It follows viridis, which keeps its order in grey and for the colour-blind.
pub(super) fn along(share: f64) -> &'static str {
    const SHADES: [&str; 12] = [
        "#440154", "#482173", "#433e85", "#38588c", "#2d708e", "#25858e", "#1e9b8a", "#2ab07f",
        "#52c569", "#86d549", "#c2df23", "#fde725",
    ];
    SHADES[((share * SHADES.len() as f64) as usize).min(SHADES.len() - 1)]
}
