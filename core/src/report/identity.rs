//! How many symbols of an alignment match, where only its long exact pieces are known.

/// An estimate. The pieces have `exact` symbols in all, and none is shorter than `min_piece`. `gaps`
/// are the lengths of the stretches between them that both sides have.
pub(super) fn matches(exact: u64, gaps: &[u64], min_piece: u64) -> u64 {
    let all = exact + gaps.iter().sum::<u64>();
    // A script often takes a mismatch from elsewhere with a few of its neighbours, which shortens a
    // run of matches. The quarter is fitted to planted mutations.
    let lost: u64 = gaps.iter().map(|gap| (gap - 1).min(min_piece / 4)).sum();
    let identity = identity((exact + lost) as f64 / all as f64, min_piece as f64);
    ((identity * all as f64).round() as u64).clamp(exact, all - gaps.len() as u64)
}

/// At the identity p, runs of at least L matches cover the share p^L (L - (L - 1) p). That rises with
/// p, so bisection inverts it.
fn identity(covered: f64, length: f64) -> f64 {
    let (mut low, mut high) = (0.0f64, 1.0);
    for _ in 0..32 {
        let p = low.midpoint(high);
        if p.powf(length) * (length - (length - 1.0) * p) < covered { low = p } else { high = p }
    }
    low
}
