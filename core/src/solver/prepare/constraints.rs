//! Chooses a side for each of some coins, so that as many patterns as can be are met.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::cold_sort::ColdSort;
use crate::partition::Partition;

/// The partial choices that a search may try for each coin.
const TRIES: usize = 1 << 13;

/// Some coins in rising order, each with a side. It is met if they all show that, or all the other.
pub(super) type Pattern = Vec<(usize, bool)>;

/// The side of each coin, and the least coin that patterns tie it to. Coins that are tied together
/// can all be turned over at no loss.
///
/// If all patterns can be met at once, they are. Otherwise the choice has the greatest weight, if a
/// search of limited size can find that.
pub(super) fn satisfy(coins: usize, weights: BTreeMap<Pattern, usize>) -> (Vec<bool>, Vec<u32>) {
    let mut patterns: Vec<_> = weights.into_iter().collect();
    patterns.cold_sort_by_key(|(pattern, weight)| (Reverse(*weight), pattern.len()));
    let mut sides = greedy(coins, &patterns);

    let mut tied = Partition::new(coins);
    for (pattern, _) in &patterns {
        pattern.iter().for_each(|&(coin, _)| _ = tied.merge(pattern[0].0, coin));
    }
    let tied = tied.into_sets();
    patterns.cold_sort_by_key(|(pattern, _)| tied[pattern[0].0]);
    for together in patterns.chunk_by(|a, b| tied[a.0[0].0] == tied[b.0[0].0]) {
        improve(together, &mut sides);
    }
    (sides, tied)
}

/// Takes each pattern that agrees with those before it.
fn greedy(coins: usize, patterns: &[(Pattern, usize)]) -> Vec<bool> {
    // Each side of each coin. Those in one set show together.
    let face = |(coin, side): (usize, bool)| 2 * coin + usize::from(side);
    let mut faces = Partition::new(2 * coins);
    for (pattern, _) in patterns {
        let mut sets: Vec<_> = pattern.iter().map(|&it| faces.find(face(it))).collect();
        sets.sort_unstable();
        // A set and that of the opposite faces have the two faces of their least coin.
        if sets.array_windows().all(|&[a, b]| a ^ 1 != b) {
            for &other in pattern {
                faces.merge(face(pattern[0]), face(other));
                faces.merge(face(pattern[0]) ^ 1, face(other) ^ 1);
            }
        }
    }
    (0..coins).map(|coin| faces.find(2 * coin) % 2 == 1).collect()
}

/// A pattern on up to 64 coins, each of which is a bit.
#[derive(Clone, Copy)]
struct BitPattern {
    coins: u64,
    sides: u64,
    weight: usize,
}

impl BitPattern {
    fn is_broken(self, chosen: u64, sides: u64) -> bool {
        let differing = (sides ^ self.sides) & self.coins & chosen;
        differing != 0 && differing != self.coins & chosen
    }
}

/// Branch and bound, from the `sides` that are known.
fn improve(patterns: &[(Pattern, usize)], sides: &mut [bool]) {
    let mut load: BTreeMap<usize, usize> = BTreeMap::new();
    for (pattern, weight) in patterns {
        pattern.iter().for_each(|&(coin, _)| *load.entry(coin).or_default() += weight);
    }
    // The coins with most at stake go first, so that a bad start shows early.
    let mut coins: Vec<_> = load.keys().copied().collect();
    coins.cold_sort_by_key(|coin| Reverse(load[coin]));
    if coins.len() > 64 {
        return;
    }
    let bits = |has: &dyn Fn(usize) -> bool| {
        coins
            .iter()
            .enumerate()
            .filter(|&(_, &coin)| has(coin))
            .map(|(bit, _)| 1 << bit)
            .sum::<u64>()
    };
    let patterns = patterns.iter().map(|(pattern, weight)| BitPattern {
        coins: bits(&|coin| pattern.iter().any(|it| it.0 == coin)),
        sides: bits(&|coin| pattern.contains(&(coin, true))),
        weight: *weight,
    });
    let (patterns, best) = (patterns.collect::<Vec<_>>(), bits(&|coin| sides[coin]));
    let of_coin =
        |bit: usize| patterns.iter().copied().filter(|it| it.coins >> bit & 1 == 1).collect();
    let mut search = CoinSearch {
        patterns: (0..coins.len()).map(of_coin).collect(),
        best,
        least_loss: patterns
            .iter()
            .filter(|it| it.is_broken(u64::MAX, best))
            .map(|it| it.weight)
            .sum(),
        tries: TRIES * coins.len(),
    };
    search.choose(1, 0, 0);
    coins.iter().enumerate().for_each(|(bit, &coin)| sides[coin] = search.best >> bit & 1 == 1);
}

struct CoinSearch {
    /// Those of each coin.
    patterns: Vec<Vec<BitPattern>>,
    best: u64,
    least_loss: usize,
    tries: usize,
}

impl CoinSearch {
    /// The coins before `coin` have their `sides`, and break patterns that weigh `loss`.
    fn choose(&mut self, coin: usize, sides: u64, loss: usize) {
        if loss >= self.least_loss || self.tries == 0 {
            return;
        }
        self.tries -= 1;
        let Some(patterns) = self.patterns.get(coin) else {
            return (self.best, self.least_loss) = (sides, loss);
        };
        let (bit, before) = (1 << coin, (1 << coin) - 1);
        let mut options = [sides, sides | bit].map(|sides| {
            let breaks = |it: &&BitPattern| {
                it.is_broken(before | bit, sides) && !it.is_broken(before, sides)
            };
            (loss + patterns.iter().filter(breaks).map(|it| it.weight).sum::<usize>(), sides)
        });
        options.sort_unstable();
        options.into_iter().for_each(|(loss, sides)| self.choose(coin + 1, sides, loss));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_search_gives_up_one_heavy_pattern_for_several_light_ones() {
        let (same, unlike) =
            (|a, b| vec![(a, false), (b, false)], |a, b| vec![(a, false), (b, true)]);
        let weights = [
            (same(0, 1), 3),
            (same(0, 2), 2),
            (unlike(1, 2), 2),
            (same(0, 3), 2),
            (unlike(1, 3), 2),
        ];
        let (sides, tied) = satisfy(5, weights.into());
        assert_eq!(
            sides[1..4].iter().map(|&it| it == sides[0]).collect::<Vec<_>>(),
            [false, true, true]
        );
        assert_eq!(tied, [0, 0, 0, 0, 4]);
    }
}
