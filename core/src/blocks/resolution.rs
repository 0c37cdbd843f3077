//! The resolution that suits two genomes, if the caller names none.

use crate::prose::round_down;

/// `size` is that of the smaller genome, in bases.
///
/// A genome of some megabases gets 10,000, which is above its transposons and rRNA operons. Larger
/// genomes have longer repeats, and get a 250th of their size. A plasmid gets a 50th.
pub(crate) fn default_resolution(size: u64) -> u64 {
    let wanted = (size / 250).max((size / 50).min(10_000));
    round_down(wanted).unwrap_or(0).clamp(100, 100_000)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_a_round_number_that_grows_with_the_genome() {
        let sizes = [0, 16_000, 150_000, 1_600_000, 4_600_000, 12_000_000, 3_100_000_000];
        assert_eq!(
            sizes.map(default_resolution),
            [100, 200, 2000, 10_000, 10_000, 20_000, 100_000]
        );
    }
}
