//! A stable sort for where sorting takes no time worth saving.
//!
//! Each call of a standard sort is compiled to a sort of its own, and a hundred of those slow the
//! build. These calls all share one, and pay an indirect call for each comparison.

use std::cmp::Ordering;

pub(crate) trait ColdSort<T> {
    fn cold_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Takes each key once.
    fn cold_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> ColdSort<T> for [T] {
    fn cold_sort_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let order = order(self.len(), &|a, b| compare(&self[a], &self[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }

    fn cold_sort_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let keys: Vec<_> = self.iter().map(key).collect();
        let order = order(keys.len(), &|a, b| keys[a].cmp(&keys[b]));
        permute(order, &mut |a, b| self.swap(a, b));
    }
}

/// For each place, the index of the item that belongs there.
#[inline(never)]
fn order(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<_> = (0..length).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

/// Follows each cycle of the order, and marks a place as filled by making it a cycle of its own.
#[inline(never)]
fn permute(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for first in 0..order.len() {
        let mut place = first;
        loop {
            let next = std::mem::replace(&mut order[place], place);
            if next == first {
                break;
            }
            swap(place, next);
            place = next;
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::ColdSort;

    #[test]
    fn sorts_as_the_standard_stable_sort_does() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for length in 0..200 {
            let items: Vec<(u8, usize)> =
                (0..length).map(|n| (rng.random_range(0..9), n)).collect();
            let [mut expected, mut by, mut by_key] = [items.clone(), items.clone(), items];
            expected.sort_by_key(|item| item.0);
            by.cold_sort_by(|a, b| a.0.cmp(&b.0));
            by_key.cold_sort_by_key(|item| item.0);
            assert_eq!((&by, &by_key), (&expected, &expected));
        }
    }
}
