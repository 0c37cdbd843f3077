//! How far apart the genomes are: by their substitutions, and where those leave a tie or there are none, by their adjacencies.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::mapping::Mapping;
use crate::sequence::BASES;
use crate::synteny::{Beyond, BlockEnd, Order, Record, RecordId};
use crate::tree::Distances;
use crate::vector::widest;

/// Substitutions are taken from windows of the hub, which are spread evenly and have at most so many bases in all.
const WINDOW: u64 = 1 << 10;
const MOST_SAMPLED: u64 = 1 << 24;
/// Of the sites times the genomes. With more, the sites are thinned.
const MOST_CELLS: usize = 1 << 30;
/// Of the sites whose columns are compared at a time.
const CHUNK: usize = 64 * 128;
/// What one adjacency weighs against a substitution. An inversion changes four.
const ADJACENCY: f64 = 0.2;

/// Where each record of the hub starts when all are laid end to end, and which windows are taken.
#[derive(Clone)]
struct Windows {
    starts: Vec<(RecordId, u64)>,
    stride: u64,
    bases: u64,
}

impl Windows {
    /// How many bases of the sample come before a position.
    fn before(&self, record: RecordId, position: u64) -> u64 {
        let at = self.starts[self.starts.partition_point(|it| it.0 < record)].1 + position;
        at / (WINDOW * self.stride) * WINDOW + (at % (WINDOW * self.stride)).min(WINDOW)
    }
}

/// The substitutions of one genome against the hub.
pub(super) struct Snps {
    windows: Windows,
    /// Each is a place in the sample, and then two bits for each of the two bases.
    all: Vec<u32>,
    /// In order, the windows that have far more than the others. That is a paralog's doing, or recombination's.
    crowded: Vec<u32>,
}

impl Snps {
    pub(super) fn new(hub: &[Record]) -> Self {
        let (mut starts, mut size) = (Vec::new(), 0);
        for record in hub {
            starts.push((record.id, size));
            size += record.length;
        }
        let stride = size.div_ceil(MOST_SAMPLED).max(1);
        Self {
            windows: Windows { starts, stride, bases: size / stride },
            all: Vec::new(),
            crowded: Vec::new(),
        }
    }

    /// `letters` are the hub's and the genome's.
    pub(super) fn add(&mut self, record: RecordId, position: u64, letters: [u8; 2]) {
        let [place, next] = [position, position + 1].map(|it| self.windows.before(record, it));
        let [from, to] =
            letters.map(|letter| BASES.iter().position(|&it| it == letter).unwrap_or(0) as u32);
        self.all.extend((place < next).then_some((place as u32) << 4 | from << 2 | to));
    }

    pub(super) fn finish(&mut self) {
        self.all.sort_unstable();
        let (window, usual) = (
            |snp: &u32| (snp >> 4) / WINDOW as u32,
            self.all.len() as u64 * WINDOW / self.windows.bases.max(1),
        );
        let crowded = self
            .all
            .chunk_by(|a, b| window(a) == window(b))
            .filter(|it| it.len() as u64 > 5 + 5 * usual);
        self.crowded = crowded.map(|it| window(&it[0])).collect();
        self.all.retain(|it| self.crowded.binary_search(&window(it)).is_err());
        self.all.shrink_to_fit();
    }
}

/// One genome's states at 64 sites.
#[derive(Clone, Copy, Default)]
struct States {
    known: u64,
    /// Two bits for each.
    planes: [u64; 2],
}

fn set(row: &mut [States], site: usize, state: u32) {
    let (word, bit) = (&mut row[site / 64], site % 64);
    word.known |= 1 << bit;
    for (plane, value) in word.planes.iter_mut().zip([state & 1, state >> 1 & 1]) {
        *plane = *plane & !(1 << bit) | u64::from(value) << bit;
    }
}

/// For each genome and each before it: at how many of the `sites` they would differ, if both were known at all.
fn differences(rows: &[Vec<States>], sites: usize) -> Vec<Vec<f64>> {
    let mut counts = Vec::from_iter((0..rows.len()).map(|it| vec![[0_u32; 2]; it]));
    for start in (0..sites).step_by(CHUNK) {
        let words = start / 64..sites.min(start + CHUNK).div_ceil(64);
        counts.par_iter_mut().zip(rows).for_each(|(counts, own)| {
            widest(
                #[inline(always)]
                || {
                    for (count, other) in counts.iter_mut().zip(rows) {
                        for (a, b) in own[words.clone()].iter().zip(&other[words.clone()]) {
                            let both = a.known & b.known;
                            count[0] += ((a.planes[0] ^ b.planes[0] | a.planes[1] ^ b.planes[1])
                                & both)
                                .count_ones();
                            count[1] += both.count_ones();
                        }
                    }
                },
            );
        });
    }
    let scaled = |[unequal, known]: [u32; 2]| match known {
        0 => sites as f64 / 2.0,
        _ => f64::from(unequal) * sites as f64 / f64::from(known),
    };
    counts.into_iter().map(|row| row.into_iter().map(scaled).collect()).collect()
}

/// In substitutions for each base, as Jukes and Cantor correct them. Also gives what one adds.
fn by_substitutions(mappings: &[Mapping], snps: &[Snps]) -> (Vec<Vec<f64>>, f64) {
    let windows = &snps[0].windows;
    // For each place, the hub's base if any genome has another.
    let mut bases = vec![None; (windows.bases + 2 * WINDOW) as usize];
    snps.iter()
        .flat_map(|it| &it.all)
        .for_each(|snp| bases[(snp >> 4) as usize] = Some((snp >> 2 & 3) as u8));
    let variable = || (0_u32..).zip(&bases).filter_map(|(place, base)| Some((place, (*base)?)));
    let thinning = (variable().count() * snps.len()).div_ceil(MOST_CELLS).max(1);
    let sites = Vec::from_iter(variable().step_by(thinning));
    let rank = |place: u64| sites.partition_point(|it| u64::from(it.0) < place);
    let mut of_hub = vec![States::default(); sites.len().div_ceil(64)];
    sites.iter().enumerate().for_each(|(site, it)| set(&mut of_hub, site, it.1.into()));

    let row = |(mapping, snps): (&Mapping, &Snps)| {
        let mut row = Vec::from_iter(of_hub.iter().map(|&it| States { known: 0, ..it }));
        for piece in &mapping.pieces {
            for matched in &piece.matches {
                let [first, end] = [matched.hub.start, matched.hub.end]
                    .map(|it| rank(windows.before(piece.hub.record, it)));
                (first..end).for_each(|site| row[site / 64].known |= 1 << (site % 64));
            }
        }
        for window in snps.crowded.iter().map(|&it| u64::from(it) * WINDOW) {
            (rank(window)..rank(window + WINDOW))
                .for_each(|site| row[site / 64].known &= !(1 << (site % 64)));
        }
        for snp in &snps.all {
            if let Ok(site) = sites.binary_search_by_key(&(snp >> 4), |it| it.0) {
                set(&mut row, site, snp & 3);
            }
        }
        row
    };
    let rows: Vec<_> = mappings.par_iter().zip(snps).map(row).collect();
    let (mut all, unit) =
        (differences(&rows, sites.len()), thinning as f64 / windows.bases.max(1) as f64);
    all.iter_mut()
        .flatten()
        .for_each(|it| *it = -0.75 * (1.0 - (*it * unit / 0.75).min(0.99)).ln());
    (all, unit)
}

/// In adjacencies that one of two genomes has, and the other lacks.
fn by_adjacencies(orders: &[Order], hub: &Order) -> Vec<Vec<f64>> {
    let mut seen = FxHashSet::<(BlockEnd, Beyond)>::default();
    for order in orders {
        // To skip what it has lost is no new adjacency.
        let is_new = |end: BlockEnd| order.beyond(end) != hub.next_kept(end, |it| order.has(it));
        for end in order.ends().filter(|&it| order.beyond(it) != Beyond::Unknown && is_new(it)) {
            seen.extend([order.beyond(end), hub.beyond(end)].map(|it| match it {
                Beyond::End(other) if other < end => (other, Beyond::End(end)),
                _ => (end, it),
            }));
        }
    }
    let mut sites = Vec::from_iter(seen.into_iter().filter(|it| it.1 != Beyond::Unknown));
    sites.sort_unstable();
    let row = |order: &Order| {
        let mut row = vec![States::default(); sites.len().div_ceil(64)];
        for (site, &(end, beyond)) in sites.iter().enumerate() {
            let ends = || [Some(end), beyond.end()].into_iter().flatten();
            if ends().all(|it| order.has(it))
                && ends().any(|it| order.beyond(it) != Beyond::Unknown)
            {
                set(&mut row, site, (order.beyond(end) == beyond).into());
            }
        }
        row
    };
    differences(&orders.par_iter().map(row).collect::<Vec<_>>(), sites.len())
}

/// Gene orders have no `snps`, and their distances count breakpoints.
pub(super) fn measure(
    mappings: &[Mapping],
    snps: &[Snps],
    orders: &[Order],
    hub: usize,
) -> Distances {
    let (names, mut rows) =
        (mappings.iter().map(|it| it.name.clone()).collect(), by_adjacencies(orders, &orders[hub]));
    if snps.is_empty() {
        rows.iter_mut().flatten().for_each(|it| *it /= 2.0);
        return Distances { names, rows, unit: 1.0 };
    }
    let (substitutions, unit) = by_substitutions(mappings, snps);
    for (distance, more) in rows.iter_mut().flatten().zip(substitutions.iter().flatten()) {
        *distance = *distance * ADJACENCY * unit + more;
    }
    Distances { names, rows, unit }
}
