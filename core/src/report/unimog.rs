//! Both block orders, in the format of UniMoG, which chiasma reads too.

use std::fmt::{self, Formatter};

use rustc_hash::FxHashMap;

use super::map::Map;

/// A marker of the file: its position in its record, whether it is reversed, and its number.
type Marker = (u64, bool, usize);

pub(super) fn orders(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    let mut records = map.orders.each_ref().map(|order| {
        let markers = order.records.iter().map(|record| {
            let own = order.occurrences[record.occurrences.clone()].iter();
            own.map(|it| (it.extent.start, it.is_reverse, it.block as usize + 1)).collect()
        });
        markers.collect::<Vec<Vec<Marker>>>()
    });
    if map.table.is_none() {
        add_unshared(map, &mut records);
    }
    for (side, (name, records)) in ["initial", "targets"].into_iter().zip(records).enumerate() {
        writeln!(out, ">{name}")?;
        for (index, mut markers) in records.into_iter().enumerate().filter(|it| !it.1.is_empty()) {
            markers.sort_unstable();
            for (_, is_reverse, number) in markers {
                write!(out, "{}{number} ", if is_reverse { "-" } else { "" })?;
            }
            writeln!(out, "{}", if map.record(side, index).is_circle { ')' } else { '|' })?;
        }
    }
    Ok(())
}

/// In gene orders, what only one side has costs steps. It is numbered after the blocks.
fn add_unshared(map: &Map, [initial, targets]: &mut [Vec<Vec<Marker>>; 2]) {
    let mut last = map.orders[0].occurrences.len();
    for lost in map.one_sided.iter().filter(|stretch| stretch.side == 0) {
        last += 1;
        initial[lost.extent.record].push((lost.extent.start, false, last));
    }
    let mut numbers = FxHashMap::default();
    for (target, markers) in map.targets.iter().zip(targets) {
        for (at, marker) in &target.added {
            let next = last + numbers.len() + 1;
            markers.push((*at, marker.is_reverse, *numbers.entry(&marker.name).or_insert(next)));
        }
    }
}
