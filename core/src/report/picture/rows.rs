//! The genomes of a history's picture: which have a row, how each is drawn, and what ties one to another.

use std::cmp::Reverse;

use super::lineup::Lineup;
use super::track::Track;
use crate::cold_sort::ColdSort;
use crate::history::History;
use crate::script::Held;
use crate::synteny::{EventKind, Genome, Link, Occurrence, Record, RecordId, Region, TARGET};

/// With more genomes, each row stands for a structure.
const MOST_GENOMES: usize = 24;
const MOST_ROWS: usize = 200;
/// Rows are at one scale unless one is this many times as long as another.
const UNLIKE: f64 = 1.4;
/// Of the positions that stand for one unit of the picture's width, where a row is fitted to another.
const FINE: f64 = 1e6;
/// Of those at which a circle may be cut.
const PLACES: usize = 200;
/// What lies between the cuts of two rows is not drawn if it is less than this part of its circle.
const SLIVER: u64 = 200;

pub(super) struct GenomeRow<'a> {
    pub(super) member: usize,
    pub(super) genome: &'a Genome,
    /// The index of its structure.
    pub(super) structure: usize,
    pub(super) track: Track,
    /// With the hub for the initial genome, in its order.
    on_hub: Vec<Link>,
}

pub(super) struct Rows<'a> {
    /// In the order of the tree.
    pub(super) all: Vec<GenomeRow<'a>>,
    /// The one that is most like the root. The others follow it, and have its colours.
    pub(super) anchor: usize,
    pub(super) are_structures: bool,
    pub(super) are_to_scale: bool,
}

/// An inversion that is set apart is undone, so that no ribbon twists for it.
fn on_hub(history: &History, member: usize) -> Vec<Link> {
    let (leaf, catalogue) = (history.phylogeny.leaves[member], &history.catalogue);
    let link = |it: &Held| Link {
        initial: it.hub,
        target: it.own,
        is_reverse: it.is_reverse,
        identity: Occurrence::IDENTICAL,
    };
    let mut links = Vec::from_iter(history.script.nodes[leaf].held.iter().map(link));
    let own = catalogue
        .rows
        .events()
        .iter()
        .zip(&catalogue.nodes)
        .filter(|(it, node)| **node == leaf && it.kind == EventKind::Inversion && !it.passes());
    for stretch in own.filter_map(|it| it.0.target.stretch) {
        let record = &catalogue.rows[TARGET][stretch.record];
        let is_within = |it: &&mut Link| {
            let middle = it.target.start + it.target.length / 2;
            history.phylogeny.members[member].genome[it.target.record].name == record.name
                && (stretch.start..stretch.end()).contains(&middle)
        };
        for link in links.iter_mut().filter(is_within).filter(|_| stretch.end() <= record.length) {
            link.target.start = (stretch.start + stretch.end())
                .saturating_sub(link.target.end())
                .min(record.length - link.target.length);
            link.is_reverse ^= true;
        }
    }
    links
}

/// What a link has in its target of a range of the hub within it.
fn part(link: &Link, [start, end]: [u64; 2]) -> Region {
    let along = |at: u64| {
        (u128::from(at - link.initial.start) * u128::from(link.target.length)
            / u128::from(link.initial.length)) as u64
    };
    let range = if link.is_reverse {
        link.target.end() - along(end)..link.target.end() - along(start)
    } else {
        link.target.start + along(start)..link.target.start + along(end)
    };
    Region::of(link.target.record, range)
}

impl GenomeRow<'_> {
    /// From another row to this one. None runs over a place at which a circle is cut in the picture.
    pub(super) fn links_from(&self, other: &Self) -> Vec<Link> {
        let (mut links, mut rest) = (Vec::new(), &other.on_hub[..]);
        for own in &self.on_hub {
            rest = &rest[rest.partition_point(|it| {
                (it.initial.record, it.initial.end()) <= (own.initial.record, own.initial.start)
            })..];
            for from in rest.iter().take_while(|it| {
                (it.initial.record, it.initial.start) < (own.initial.record, own.initial.end())
            }) {
                let range = [
                    own.initial.start.max(from.initial.start),
                    own.initial.end().min(from.initial.end()),
                ];
                let cut = |(row, link): (&Self, &Link)| {
                    let offset = row
                        .track
                        .pose_of(link.target.record)
                        .cut
                        .checked_sub(link.target.start)
                        .filter(|&it| it < link.target.length)?;
                    let offset = if link.is_reverse { link.target.length - offset } else { offset };
                    Some(
                        link.initial.start
                            + (u128::from(offset) * u128::from(link.initial.length)
                                / u128::from(link.target.length))
                                as u64,
                    )
                };
                let cuts = [(self, own), (other, from)]
                    .into_iter()
                    .filter_map(cut)
                    .filter(|it| (range[0]..range[1]).contains(it));
                let mut places = Vec::from_iter(cuts.chain(range));
                places.sort_unstable();
                links.extend(
                    places
                        .array_windows()
                        .filter(|[a, b]| {
                            range == [*a, *b]
                                || SLIVER * (b - a) > self.genome[own.target.record].length
                                || b - a > (range[1] - range[0]) / 2
                        })
                        .map(|&[a, b]| {
                            // Rounding must not leave a sliver on the far side of a cut.
                            let range = if b - a > 1000 { [a + 10, b - 10] } else { [a, b] };
                            Link {
                                initial: part(from, range),
                                target: part(own, range),
                                is_reverse: own.is_reverse != from.is_reverse,
                                ..*own
                            }
                        }),
                );
            }
        }
        links
    }

    /// Turns, rotates and orders its records to follow another row as that is drawn.
    fn fit(&mut self, other: &Self) {
        let drawn = |link: Link| {
            let (bar, [from, to]) = (
                other.track.index_of(link.initial.record)?,
                other.track.spans(link.initial).next()?,
            );
            let initial = Region {
                record: RecordId::at(bar),
                start: (from.min(to) * FINE) as u64,
                length: link.target.length,
            };
            Some(Link { initial, is_reverse: link.is_reverse != (to < from), ..link })
        };
        let links = Vec::from_iter(self.links_from(other).into_iter().filter_map(drawn));
        self.track = Track::alone(self.genome, &Lineup::of_side(TARGET, self.genome, &links));
    }
}

/// Outwards from the anchor, each follows the last that is finished.
fn fit_all(rows: &mut [GenomeRow<'_>], anchor: usize) {
    for outwards in [Vec::from_iter(anchor + 1..rows.len()), Vec::from_iter((0..anchor).rev())] {
        let mut model = anchor;
        for index in outwards {
            if let Ok([own, other]) = rows.get_disjoint_mut([index, model]) {
                own.fit(other);
            }
            model = if rows[index].genome.is_draft() { model } else { index };
        }
    }
}

/// The first place of one of the anchor's circles that the most rows have untwisted. Cut there, no inversion runs over the picture's edge.
fn calmest(rows: &[GenomeRow<'_>], anchor: usize, circle: &Record) -> u64 {
    let (step, mut votes) = (circle.length.div_ceil(PLACES as u64), [0; PLACES]);
    for row in rows {
        let is_calm = |it: &Link| {
            it.initial.record == circle.id
                && it.is_reverse == row.track.pose_of(it.target.record).is_turned
        };
        for Link { initial, .. } in row.links_from(&rows[anchor]).into_iter().filter(is_calm) {
            (initial.start.div_ceil(step)..initial.end().div_ceil(step))
                .for_each(|it| votes[it as usize % PLACES] += 1);
        }
    }
    (0..PLACES).min_by_key(|&it| Reverse(votes[it])).unwrap_or(0) as u64 * step
}

impl<'a> Rows<'a> {
    pub(super) fn new(history: &'a History) -> Self {
        let (phylogeny, are_structures) =
            (&history.phylogeny, history.phylogeny.members.len() > MOST_GENOMES);
        let is_worse = |&member: &usize| {
            (phylogeny.members[member].genome.is_draft(), member != phylogeny.reference)
        };
        let mut shown = Vec::new();
        for (structure, members) in history.types.iter().enumerate() {
            let best = members.iter().copied().min_by_key(is_worse);
            shown.extend(
                members
                    .iter()
                    .filter(|&&it| !are_structures || Some(it) == best)
                    .map(|&it| (structure, it)),
            );
        }
        shown.cold_sort_by_key(|&(structure, member)| {
            (member != phylogeny.reference, Reverse(history.types[structure].len()))
        });
        shown.truncate(MOST_ROWS);
        shown.cold_sort_by_key(|it| phylogeny.leaves[it.1]);
        let row = |(structure, member): (usize, usize)| {
            let genome = &phylogeny.members[member].genome;
            let track = Track::alone(genome, &Lineup::of_side(TARGET, genome, &[]));
            GenomeRow { member, genome, structure, track, on_hub: on_hub(history, member) }
        };
        let mut all = Vec::from_iter(shown.into_iter().map(row));
        let changes = |row: &GenomeRow<'_>| history.events_of(row.structure).count();
        let anchor = (0..all.len())
            .min_by_key(|&it| {
                (all[it].genome.is_draft(), changes(&all[it]), is_worse(&all[it].member))
            })
            .unwrap_or(0);
        fit_all(&mut all, anchor);
        let genome = all[anchor].genome;
        if genome.records().iter().any(|it| it.is_circle) {
            let lineup =
                Lineup::of_side(TARGET, genome, &[]).cut_at(genome, |it| calmest(&all, anchor, it));
            all[anchor].track = Track::alone(genome, &lineup);
            fit_all(&mut all, anchor);
        }
        let sizes = || all.iter().map(|it| it.track.symbols as f64);
        let are_to_scale = sizes().fold(0.0, f64::max) < UNLIKE * sizes().fold(f64::MAX, f64::min);
        if are_to_scale {
            Track::to_one_scale(&mut Vec::from_iter(all.iter_mut().map(|it| &mut it.track)));
        }
        Self { all, anchor, are_structures, are_to_scale }
    }
}
