use chiasma_support::random::seeded;
use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashSet;

use super::moves::{breakpoints, towards};
use crate::synteny::{Beyond, BlockEnd, Order, Row};

/// Of lines and circles. One that is not `whole` lacks some blocks, and has unknown ends.
fn random(rng: &mut impl Rng, blocks: usize, is_whole: bool) -> Order {
    let mut entries =
        Vec::from_iter((0..blocks as u32).map(|it| BlockEnd::at(2 * it + rng.random_range(0..2))));
    entries.retain(|_| is_whole || rng.random_bool(0.8));
    entries.shuffle(rng);
    let mut rows = Vec::new();
    while !entries.is_empty() {
        let own = entries.split_off(rng.random_range(0..entries.len()));
        let ends = [(); 2]
            .map(|()| if is_whole || rng.random() { Beyond::Telomere } else { Beyond::Unknown });
        rows.push(Row { entries: own, ends: rng.random_bool(0.7).then_some(ends) });
    }
    Order::of_rows(blocks, &rows)
}

/// What one double cut and join makes of an order.
fn neighbours(order: &Order) -> Vec<Order> {
    let mates = || order.ends().map(Beyond::End).chain([Beyond::Telomere]);
    let pairs = order.ends().flat_map(|end| mates().map(move |mate| (end, mate)));
    let joined = |(end, mate): (BlockEnd, Beyond)| {
        let (mut new, left) = (
            order.clone(),
            [order.beyond(end), mate.end().map_or(Beyond::Telomere, |it| order.beyond(it))],
        );
        for [own, other] in
            [left, [left[1], left[0]], [Beyond::End(end), mate], [mate, Beyond::End(end)]]
        {
            own.end().into_iter().for_each(|it| new.join(it, other));
        }
        new
    };
    pairs
        .filter(|&(end, mate)| mate != Beyond::End(end) && mate != order.beyond(end))
        .map(joined)
        .collect()
}

#[test]
fn the_distance_is_the_fewest_operations_to_any_order_that_fits() {
    let key = |order: &Order| Vec::from_iter(order.ends().map(|it| order.beyond(it)));
    for seed in 0..12 {
        let rng = &mut seeded(seed);
        let first = random(rng, 4, true);
        let (mut reached, mut seen) =
            (vec![(first.clone(), 0)], FxHashSet::from_iter([key(&first)]));
        let mut next = 0;
        while let Some((order, far)) = reached.get(next).cloned() {
            reached.extend(
                neighbours(&order)
                    .into_iter()
                    .filter(|it| seen.insert(key(it)))
                    .map(|it| (it, far + 1)),
            );
            next += 1;
        }
        for _ in 0..60 {
            let other = random(rng, 4, false);
            let fits = |order: &Order| {
                other.ends().all(|it| {
                    [Beyond::Unknown, order.next_kept(it, |it| other.has(it))]
                        .contains(&other.beyond(it))
                })
            };
            assert_eq!(
                Some(first.distance(&other)),
                reached.iter().find(|it| fits(&it.0)).map(|it| it.1),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_move_knows_what_it_adds_to_a_distance() {
    for seed in 0..2000 {
        let rng = &mut seeded(seed);
        let [order, goal, other] = [true, false, false].map(|is_whole| random(rng, 8, is_whole));
        for step in
            breakpoints(&order, &goal).into_iter().flat_map(|end| towards(&order, &goal, end))
        {
            let mut moved = order.clone();
            step.make(&mut moved);
            assert_eq!(
                step.change(&order, &other),
                moved.distance(&other) as i64 - order.distance(&other) as i64,
                "seed {seed}"
            );
        }
    }
}
