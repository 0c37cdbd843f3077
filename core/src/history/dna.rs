//! Maps assemblies on a hub, as `compare` would.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cuts::Scale;
use super::distances::Snps;
use super::mapping::{Mapping, Match, Piece};
use super::marks::{HubCopy, overlap};
use super::pooling::{Pooled, pool};
use crate::blocks::segments::SHORTEST_BLOCK;
use crate::blocks::{Assembly, Cover, Dna, PreparedGenome, default_resolution, records_of};
use crate::calling::{self, Called, Given};
use crate::parallel::in_turn;
use crate::sequence::{refget, short_name};
use crate::synteny::{
    Comparison, EditKind, Event, EventKind, Filter, GenomeId, INITIAL, Occurrence, Record,
    RecordId, Region, TARGET, alignments, originals, partners,
};

/// Fewer N are uncertain bases, and no gap.
const FEWEST_N: i64 = 10;
/// An inverted repeat that is this part of its circle or more keeps what lies between its copies flipping, as in a plastome.
const FLIPPING: u64 = 20;

fn whole(genome: &PreparedGenome) -> Assembly<'_> {
    Assembly::new(&genome.dna.side.records, |id| genome.dna.side.records.is_circle(id.number()))
}

/// Of the genomes in few pieces, the one that has the most in common with the others, leaving out what the `first` hub has.
pub(super) fn choose_hub(genomes: &[&PreparedGenome], first: Option<usize>) -> usize {
    let mut sizes = Vec::from_iter(genomes.iter().map(|it| whole(it).size()));
    let usual = *sizes.select_nth_unstable(genomes.len() / 2).1;
    let sketches: Vec<_> = genomes.par_iter().map(|it| it.sketch(usual)).collect();
    let mut counts = FxHashMap::<u64, u64>::default();
    sketches.iter().flatten().for_each(|&word| *counts.entry(word).or_default() += 1);
    counts.extend(first.iter().flat_map(|&it| &sketches[it]).map(|&word| (word, 1)));
    let shared = Vec::from_iter(
        sketches.iter().map(|it| it.iter().map(|word| counts[word] - 1).sum::<u64>() as f64),
    );
    // The length of the record that a random base lies in.
    let contiguity = |index: usize| {
        let genome = whole(genomes[index]);
        (0..genome.len()).map(|it| (genome.record(it).len() as f64).powi(2)).sum::<f64>()
            / genome.size() as f64
    };
    // A far larger file has several haplotypes, or another organism too.
    let mut fit =
        Vec::from_iter((0..genomes.len()).filter(|&it| 2 * whole(genomes[it]).size() <= 3 * usual));
    for measure in [&(|index: usize| shared[index]) as &dyn Fn(usize) -> f64, &contiguity] {
        let best = fit.iter().map(|&it| measure(it)).fold(0.0, f64::max);
        fit.retain(|&it| 2.0 * measure(it) >= best);
    }
    let score =
        |index: usize| shared[index] * (1.0 - 0.02 * (whole(genomes[index]).len() as f64).ln());
    fit.into_iter().rev().max_by(|&a, &b| score(a).total_cmp(&score(b))).unwrap_or(0)
}

pub(super) fn scale(hub: &PreparedGenome) -> Scale {
    Scale { shortest: SHORTEST_BLOCK, resolution: default_resolution(whole(hub).size()) }
}

/// What one pair has shown.
pub(super) struct Mapped {
    pub(super) mapping: Mapping,
    pub(super) snps: Snps,
    /// For the hub and for the genome, the share that is like some of the other.
    pub(super) shared: [f64; 2],
    pub(super) ploidy: [u32; 2],
    pub(super) pooled: Pooled,
    /// The hub, as this pair has it.
    hub: Mapping,
}

fn call(pair: [&PreparedGenome; 2], given: Given) -> Result<Called, String> {
    let called = calling::call(pair, ["", ""], given, &|_| {});
    pair[TARGET].forget_samples();
    called
}

/// Each genome but the hub.
pub(super) fn map_all(
    genomes: &[&PreparedGenome],
    names: &[String],
    hub: usize,
    given: Given,
) -> Result<Vec<Mapped>, String> {
    let one = |&index: &usize| {
        map(&names[index], [genomes[hub], genomes[index]], given)
            .map_err(|error| format!("{}: {error}", short_name(&names[index])))
    };
    let others = Vec::from_iter((0..genomes.len()).filter(|&it| it != hub));
    let mut pairs = in_turn(&others, one).into_iter().collect::<Result<Vec<_>, _>>()?;
    genomes[hub].forget_samples();
    pool(&mut Vec::from_iter(pairs.iter_mut().map(|it| (&mut it.pooled, &mut it.mapping))));
    Ok(pairs)
}

/// Of a genome that has several haplotypes, it takes the first.
fn map(name: &str, pair: [&PreparedGenome; 2], given: Given) -> Result<Mapped, String> {
    let Called { comparison, table, shared, pages, .. } = call(pair, given)?;
    let ([hub, own], mut pieces) = (&comparison.genomes, pieces(&comparison));
    let (mut snps, mut aligned) = (Snps::new(hub.records()), Vec::new());
    for alignment in alignments(&comparison, &pages) {
        let alignment = alignment.map_err(|error| error.to_string())?;
        let (from, to) = (alignment.initial, alignment.target);
        aligned.push(from);
        let mut lined_up = |start: [u64; 2], length: u64| {
            let own = if alignment.is_reverse {
                to.end() - start[TARGET] - length
            } else {
                to.start + start[TARGET]
            };
            let [hub, own] = [
                Region { start: from.start + start[INITIAL], length, ..from },
                Region { start: own, length, ..to },
            ];
            add_match(&mut pieces, [hub, own], alignment.is_reverse);
        };
        let (mut start, mut substitutions) = ([0; 2], Vec::new());
        for edit in alignment.edits() {
            match edit.kind {
                EditKind::Snp => {
                    substitutions.push((edit.offsets, [edit.letters[0][0], edit.letters[1][0]]))
                }
                EditKind::Ambiguous => {}
                EditKind::Gap { .. } => {
                    lined_up(start, edit.offsets[INITIAL] - start[INITIAL]);
                    start = [0, 1].map(|side| edit.offsets[side] + edit.lengths[side]);
                }
            }
        }
        lined_up(start, from.length - start[INITIAL]);
        for (offsets, letters) in substitutions {
            let own = if alignment.is_reverse {
                to.end() - offsets[TARGET] - 1
            } else {
                to.start + offsets[TARGET]
            };
            let piece = pieces.get(first_from(&pieces, from.record, from.start + offsets[INITIAL]));
            if piece.is_some_and(|it| {
                it.own.record == to.record && (it.own.start..it.own.end()).contains(&own)
            }) {
                snps.add(from.record, from.start + offsets[INITIAL], letters);
            }
        }
    }
    for piece in &mut pieces {
        piece.matches.sort_unstable_by_key(|it| it.hub.start);
        piece.matches.dedup_by(|next, last| next.hub.start < last.hub.end);
        piece.matches.shrink_to_fit();
    }
    snps.finish();

    let is_first = |event: &&Event| event.haplotypes.first().is_none_or(|&it| it == 1);
    let events = || comparison.events().iter().filter(is_first);
    let is_mark = |it: &&Event| {
        it.initial.stretch.is_some()
            && (it.kind == EventKind::Duplication || it.filter == Filter::Tip)
    };
    let ends = events().flat_map(|it| &it.junctions).flat_map(|&it| comparison[it].ends);
    let mut mapping = Mapping {
        name: name.into(),
        records: with_digests(&shaped(&comparison, TARGET, pair[TARGET], given), pair[TARGET]),
        is_draft: own.is_draft(),
        resolution: table.min_block,
        pieces,
        untrusted: gaps(pair[TARGET]).chain(untrusted(&comparison, TARGET)).collect(),
        repeats: ends.map(|it| it.interval()).collect(),
        marks: events().filter(is_mark).cloned().collect(),
    };
    mapping.untrusted.extend(flips(&comparison, &Cover::from_iter(aligned)));
    let (records, untrusted) = (
        shaped(&comparison, INITIAL, pair[INITIAL], given),
        untrusted(&comparison, INITIAL).collect(),
    );
    let ploidy = [hub.ploidy(), own.ploidy()];
    let hub = Mapping { records, is_draft: hub.is_draft(), untrusted, ..Mapping::default() };
    Ok(Mapped { mapping, snps, shared, ploidy, pooled: Pooled::new(&comparison, events()), hub })
}

/// Along the hub, with no matches yet.
fn pieces(comparison: &Comparison) -> Vec<Piece> {
    let [hub, own] = &comparison.genomes;
    let is_first = |it: &&Occurrence| own.haplotype_of(it.region.record).is_none_or(|it| it == 1);
    let first = own.with(own.occurrences().iter().filter(is_first).copied().collect());
    let copies =
        first.occurrences().iter().zip(originals(&[hub.clone(), first.clone()])).filter(|it| it.1);
    let mut pieces = Vec::from_iter(copies.map(|(copy, _)| Piece {
        hub: hub.occurrences()[copy.block.index()].region,
        own: copy.region,
        is_reverse: copy.is_reverse,
        matches: Vec::new(),
    }));
    pieces.sort_unstable_by_key(|it| it.hub);
    pieces
}

/// The index of the first piece that ends after a position of the hub.
fn first_from(pieces: &[Piece], record: RecordId, position: u64) -> usize {
    pieces.partition_point(|it| (it.hub.record, it.hub.end()) <= (record, position))
}

/// Gives each piece what it has of two stretches that line up.
fn add_match(pieces: &mut [Piece], [hub, own]: [Region; 2], is_reverse: bool) {
    let first = first_from(pieces, hub.record, hub.start);
    let near = pieces[first..]
        .iter_mut()
        .take_while(|it| (it.hub.record, it.hub.start) < (hub.record, hub.end()));
    for piece in near.filter(|it| (it.own.record, it.is_reverse) == (own.record, is_reverse)) {
        let outside = |part: Region, whole: Region| {
            [whole.start.saturating_sub(part.start), part.end().saturating_sub(whole.end())]
        };
        let (of_hub, mut of_own) = (outside(hub, piece.hub), outside(own, piece.own));
        of_own.rotate_left(usize::from(is_reverse));
        let [before, after] = [0, 1].map(|end| of_hub[end].max(of_own[end]));
        if before + after < hub.length {
            let own = if is_reverse {
                own.start + after..own.end() - before
            } else {
                own.start + before..own.end() - after
            };
            piece.matches.push(Match { hub: hub.start + before..hub.end() - after, own });
        }
    }
}

/// The records of one side. A pair takes one for a circle if the other side joins its ends; but amid other records, a translocation and
/// a fusion do that too. One such genome must not make circles in all.
fn shaped(
    comparison: &Comparison,
    side: GenomeId,
    genome: &PreparedGenome,
    given: Given,
) -> Vec<Record> {
    let [own, other] = [side, side.other()].map(|it| partners(&comparison.genomes, it));
    let is_amid_others = |record: RecordId| {
        let shares =
            own.get(&record).and_then(|it| other.get(&it.first()?.0)).into_iter().flatten();
        let [rest, same] = [false, true].map(|is_own| {
            shares.clone().filter(|it| (it.0 == record) == is_own).map(|it| it.1).sum::<u64>()
        });
        4 * rest > same
    };
    let is_stated = |record: RecordId| {
        given.circles.is_some() || genome.dna.side.records.is_circle(record.number())
    };
    let shaped = |it: &Record| Record {
        is_circle: it.is_circle && (is_stated(it.id) || !is_amid_others(it.id)),
        ..it.clone()
    };
    comparison[side].records().iter().map(shaped).collect()
}

fn with_digests(records: &[Record], genome: &PreparedGenome) -> Vec<Record> {
    let genome = whole(genome);
    records
        .iter()
        .map(|it| Record { digest: refget(genome.numbered(it.id).bases), ..it.clone() })
        .collect()
}

/// The runs of N, but for those that stand for a telomere.
fn gaps(genome: &PreparedGenome) -> impl Iterator<Item = (Region, Filter)> {
    let genome = whole(genome);
    let of_record = |record: Dna<'_>| {
        let (mut open, mut runs): (Vec<Range<i64>>, _) =
            (Vec::from_iter(Some(0..record.len())), Vec::new());
        while let Some(Range { start, end }) = open.pop() {
            match record.known_in(start..end) as i64 {
                known if known == end - start => {}
                0 => runs.push(record.region(start..end)),
                _ => open.extend([start..start.midpoint(end), start.midpoint(end)..end]),
            }
        }
        let runs = Vec::from_iter(
            Cover::from_iter(runs).regions().map(|it| it.start as i64..it.end() as i64),
        );
        let inner = runs
            .into_iter()
            .filter(|it| it.end - it.start >= FEWEST_N && it.start > 0 && it.end < record.len());
        Vec::from_iter(inner.map(|it| {
            record.region((it.start - FEWEST_N).max(1)..(it.end + FEWEST_N).min(record.len() - 1))
        }))
    };
    Vec::from_iter((0..genome.len()).flat_map(|it| of_record(genome.record(it))))
        .into_iter()
        .map(|it| (it, Filter::Gap))
}

/// The places of one side that the pair shows to be an assembler's doing.
fn untrusted(comparison: &Comparison, side: GenomeId) -> impl Iterator<Item = (Region, Filter)> {
    let parted = [EventKind::Fusion, EventKind::Fission][side];
    let is_made_up = move |it: &&Event| match it.filter {
        Filter::Gap => it.kind == parted,
        Filter::Assembly => side == TARGET && it.kind != EventKind::Duplication,
        _ => false,
    };
    let events = comparison.events().iter().filter(is_made_up);
    let places = events
        .flat_map(move |event| event.site(side).breakpoints.iter().map(|&it| (it, event.filter)));
    places.map(|(place, filter)| (Region { length: place.length.max(1), ..place }, filter))
}

/// The places at which a circle of the genome has flipped between the copies of a long inverted repeat.
fn flips(comparison: &Comparison, aligned: &Cover) -> Vec<(Region, Filter)> {
    // A breakpoint is as wide where DNA is lost, but then that is not aligned.
    let is_in_a_repeat = |&it: &Region| {
        let record = &comparison[INITIAL][it.record];
        record.is_circle
            && FLIPPING * it.length >= record.length
            && 5 * aligned.holds(it) > 4 * it.length
    };
    let is_flip = |it: &&Event| {
        it.kind == EventKind::Inversion && it.initial.breakpoints.iter().any(is_in_a_repeat)
    };
    let places = comparison.events().iter().filter(is_flip).flat_map(|it| &it.target.breakpoints);
    let parts = |&it: &Region| {
        let (whole, end) = (comparison[TARGET][it.record].length, it.end() + 1);
        [it.start.saturating_sub(1)..end, 0..end.saturating_sub(whole)]
            .map(|range| Region::of(it.record, range))
    };
    places.flat_map(parts).filter(|it| it.length > 0).map(|it| (it, Filter::Assembly)).collect()
}

/// The hub on itself. It is a draft if most pairs take it for one, and has the circles that any sees.
pub(super) fn of_hub(name: &str, genome: &PreparedGenome, pairs: &[&Mapped]) -> Mapping {
    let mut records =
        pairs.first().map_or_else(|| records_of(&whole(genome)), |it| it.hub.records.clone());
    let is_draft = 2 * pairs.iter().filter(|it| it.hub.is_draft).count() > pairs.len();
    for (index, record) in records.iter_mut().enumerate() {
        record.is_circle =
            pairs.iter().any(|it| it.hub.is_draft == is_draft && it.hub.records[index].is_circle);
    }
    let piece = |record: &Record| {
        let (all, matches) = (
            Region::of(record.id, 0..record.length),
            vec![Match { hub: 0..record.length, own: 0..record.length }],
        );
        Piece { hub: all, own: all, is_reverse: false, matches }
    };
    Mapping {
        name: name.into(),
        is_draft,
        pieces: records.iter().map(piece).collect(),
        records: with_digests(&records, genome),
        untrusted: gaps(genome)
            .chain(pairs.iter().flat_map(|it| it.hub.untrusted.iter().copied()))
            .collect(),
        ..Mapping::default()
    }
}

/// The duplications that the hub has and another genome lacks. `pair` has that genome first, and `other` is its mapping.
pub(super) fn copies_in_hub(
    pair: [&PreparedGenome; 2],
    other: &Mapping,
    given: Given,
) -> Result<Vec<HubCopy>, String> {
    let Called { comparison, .. } = call(pair, given)?;
    let on_hub = |own: Region| {
        let pieces = other.pieces.iter().filter(|it| {
            it.own.record == own.record && it.own.start < own.end() && own.start < it.own.end()
        });
        let parts = pieces.filter_map(|piece| {
            let mut matches = piece
                .matches
                .iter()
                .filter(|it| it.own.start < own.end() && own.start < it.own.end);
            let clipped = |it: &Match| {
                let mut outside =
                    [own.start.saturating_sub(it.own.start), it.own.end.saturating_sub(own.end())];
                outside.rotate_left(usize::from(piece.is_reverse));
                it.hub.start + outside[0]..it.hub.end - outside[1]
            };
            let first = clipped(matches.next()?);
            Some(Region::of(
                piece.hub.record,
                first.start..matches.next_back().map_or(first.end, |it| clipped(it).end),
            ))
        });
        parts.max_by_key(|it| it.length)
    };
    let copies =
        comparison.events().iter().filter(|it| it.kind == EventKind::Duplication && it.passes());
    let copy = |event: &Event| {
        let (copy, unit) = (event.target.stretch?, event.initial.stretch?);
        // Either unit of a tandem may be what the other genome is matched with.
        let beside = [copy.start.saturating_sub(unit.length), copy.end()].map(|start| Region {
            start,
            length: unit.length,
            ..copy
        });
        let is_the_copy = |it: &Region| event.is_tandem && 10 * overlap(*it, copy) > it.length;
        let source = on_hub(unit).filter(|it| !is_the_copy(it));
        let source = source.or(beside
            .into_iter()
            .filter(|_| event.is_tandem)
            .min_by(|&a, &b| other.share(a).total_cmp(&other.share(b))))?;
        Some(HubCopy { event: event.clone(), source, copy })
    };
    Ok(copies.filter_map(copy).collect())
}
