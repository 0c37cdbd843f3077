//! Whether the VCF spells out the differences of the alignments and no others, and names the events of the table.

use std::hash::{BuildHasher, RandomState};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::events::Listed;
use super::genomes::Genomes;
use super::paf::{Row, is_base};
use super::text::{Results, columns, each_line, items, number, quoted};
use crate::synteny::{Filter, GenomeId, INITIAL, RecordId, Region, SIDES, TARGET};

const FILE: &str = "variants.vcf.gz";

/// An indel or a replacement of one haplotype, without its anchor.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Indel {
    lost: Region,
    haplotype: usize,
    gained: u64,
    /// Of the bases that are gained, under a key that is new each time.
    hash: u64,
}

/// A record that stands for events.
struct Naming {
    /// The id and the kind of each.
    events: Vec<[Vec<u8>; 2]>,
    passes: bool,
}

pub(super) struct Calls {
    /// For each record of the reference and each haplotype of the sample, as in a [`Row`].
    snps: FxHashMap<(RecordId, usize), Vec<u64>>,
    indels: Vec<Indel>,
    events: Vec<Naming>,
    hasher: RandomState,
}

pub(super) fn read(results: Results<'_>, genomes: &Genomes<'_>) -> Result<Calls, String> {
    let (indels, events, hasher) = (Vec::new(), Vec::new(), RandomState::new());
    let mut calls = Calls { snps: FxHashMap::default(), indels, events, hasher };
    // VCF has its own way to write a name, so they are told by the order of its header.
    let (mut ids, mut records) = (FxHashMap::default(), genomes.orders[INITIAL].records().iter());
    let (mut name, mut whole) = (Vec::new(), None::<Region>);
    let mut snps = vec![Vec::new(); genomes.ploidy[TARGET]];
    let keep = |calls: &mut Calls, whole: Option<Region>, snps: &mut [Vec<u64>]| {
        for (haplotype, own) in snps.iter_mut().enumerate().filter(|it| !it.1.is_empty()) {
            let all = calls.snps.entry((whole?.record, haplotype)).or_default();
            if all.is_empty() { std::mem::swap(all, own) } else { all.append(own) }
        }
        Some(())
    };
    each_line(results, FILE, |line| {
        if let Some(rest) = line.strip_prefix(b"##contig=<ID=") {
            let record = records.next().ok_or("the reference has fewer records")?;
            ids.insert(columns::<2>(rest, b',')?[0].to_vec(), genomes.whole(INITIAL, record.id));
        }
        if line.starts_with(b"#") {
            return Ok(());
        }
        let [contig, position, _, from, to, _, filter, info, _, genotype] = columns(line, b'\t')?;
        if contig != name || whole.is_none() {
            keep(&mut calls, whole, &mut snps);
            (name, whole) = (contig.to_vec(), ids.get(contig).copied());
        }
        let whole = whole.ok_or_else(|| format!("its header has no contig {}", quoted(contig)))?;
        if info.len() > 1 {
            calls.add_events(info, filter == b"PASS");
        }
        if !to.iter().copied().all(is_base) {
            return Ok(());
        }
        let spanned =
            Region { start: number(position)?.wrapping_sub(1), length: from.len() as u64, ..whole };
        let is_there = spanned.start < whole.length
            && spanned.end() <= whole.length
            && match from {
                &[base] => genomes.letters(INITIAL, spanned).at(0) == base,
                _ => genomes.letters(INITIAL, spanned) == from.into(),
            };
        if !is_there || from.is_empty() || to.is_empty() {
            return Err("its REF is not what the reference has".into());
        }
        if genotype.len() + 1 != 2 * snps.len() {
            return Err("its genotype does not fit the sample's haplotypes".into());
        }
        for haplotype in (0..snps.len()).filter(|it| genotype[2 * it] == b'1') {
            match (from, to) {
                ([_], &[base]) => snps[haplotype].push(spanned.start << 8 | u64::from(base)),
                _ => calls.add_indel(spanned, [from, to], haplotype),
            }
        }
        Ok(())
    })?;
    keep(&mut calls, whole, &mut snps);
    Ok(calls)
}

impl Calls {
    fn add_events(&mut self, info: &[u8], passes: bool) {
        let values =
            |key: &[u8]| info.split(|&byte| byte == b';').find_map(|it| it.strip_prefix(key));
        if let Some(ids) = values(b"EVENT=") {
            let kinds = items(values(b"KIND=").unwrap_or_default());
            let events =
                items(ids).zip(kinds).map(|(id, kind)| [id.to_vec(), kind.to_vec()]).collect();
            self.events.push(Naming { events, passes });
        }
    }

    fn add_indel(&mut self, mut lost: Region, [from, mut to]: [&[u8]; 2], haplotype: usize) {
        let has_anchor = from.len().min(to.len()) == 1;
        if has_anchor && lost.start == 0 && from.last() == to.last() {
            (lost.length, to) = (lost.length - 1, &to[..to.len() - 1]);
        } else if has_anchor && from[0] == to[0] {
            (lost.start, lost.length, to) = (lost.start + 1, lost.length - 1, &to[1..]);
        }
        self.indels.push(self.indel(lost, haplotype, to));
    }

    fn indel(&self, lost: Region, haplotype: usize, gained: &[u8]) -> Indel {
        Indel { lost, haplotype, gained: gained.len() as u64, hash: self.hasher.hash_one(gained) }
    }

    /// The one that some stretch of the sample makes, in the place of one of the reference.
    fn of(&self, genomes: &Genomes<'_>, regions: [Region; 2], is_reverse: bool) -> Indel {
        let gained = genomes.strand(TARGET, regions[TARGET], is_reverse).to_vec();
        self.indel(regions[INITIAL], genomes.haplotype(TARGET, regions[TARGET].record), &gained)
    }
}

pub(super) fn check(
    genomes: &Genomes<'_>,
    rows: &[Row],
    mut calls: Calls,
    events: &[Listed],
) -> Result<(), String> {
    check_events(&calls.events, events)?;
    let snps = std::mem::take(&mut calls.snps);
    let (snps, indels) =
        rayon::join(|| check_snps(genomes, rows, snps), || check_indels(genomes, rows, calls));
    snps.and(indels)
}

fn check_events(records: &[Naming], listed: &[Listed]) -> Result<(), String> {
    let mut by_id = FxHashMap::from_iter(listed.iter().map(|it| (it.id.as_bytes(), (it, false))));
    for Naming { events, passes } in records {
        let unlike = |id: &[u8]| {
            format!("{FILE} has the event {}, which events.tsv does not have as such", quoted(id))
        };
        let mut any_passes = false;
        for [id, kind] in events {
            let own = by_id.get_mut(&id[..]).filter(|it| it.0.kind.name().as_bytes() == kind);
            let (event, is_named) = own.ok_or_else(|| unlike(id))?;
            (any_passes, *is_named) = (any_passes || event.filter == Filter::Pass, true);
        }
        if let Some([id, _]) = events.first().filter(|_| any_passes != *passes) {
            return Err(unlike(id));
        }
    }
    // A record needs a place in the reference, and a stretch there a base before its last.
    let has_place = |it: &Listed| {
        it.stretches[INITIAL].map_or(!it.breakpoints[INITIAL].is_empty(), |it| it.end() > 1)
    };
    match listed.iter().find(|it| has_place(it) && !by_id[it.id.as_bytes()].1) {
        Some(event) => Err(format!("{FILE} lacks {}", event.name())),
        None => Ok(()),
    }
}

fn mismatch(genomes: &Genomes<'_>, what: &str, place: Region, is_called: bool) -> String {
    let place = genomes.place(INITIAL, Region { length: 1, ..place });
    match is_called {
        true => format!("{FILE} has {what} at {place}, which the alignments do not have"),
        false => format!("{FILE} lacks {what} that the alignments have at {place}"),
    }
}

fn check_snps(
    genomes: &Genomes<'_>,
    rows: &[Row],
    mut called: FxHashMap<(RecordId, usize), Vec<u64>>,
) -> Result<(), String> {
    let mut due = FxHashMap::<_, Vec<&Row>>::default();
    for row in rows {
        let key =
            (row.regions[INITIAL].record, genomes.haplotype(TARGET, row.regions[TARGET].record));
        called.entry(key).or_default();
        due.entry(key).or_default().push(row);
    }
    let mut called = Vec::from_iter(called);
    called.sort_unstable_by_key(|it| it.0);
    let fault = called.into_par_iter().find_map_first(|(key, mut called)| {
        let rows = due.get(&key).into_iter().flatten();
        let mut due = Vec::from_iter(rows.flat_map(|row| row.snps.iter().copied()));
        due.sort();
        due.dedup();
        called.sort();
        let same = called.iter().zip(&due).take_while(|it| it.0 == it.1).count();
        let (snp, is_called) = [(called.get(same), true), (due.get(same), false)]
            .into_iter()
            .filter_map(|(snp, is_called)| Some((*snp?, is_called)))
            .min()?;
        Some(mismatch(genomes, "a SNP", Region::of(key.0, snp >> 8..0), is_called))
    });
    fault.map_or(Ok(()), Err)
}

fn check_indels(genomes: &Genomes<'_>, rows: &[Row], mut calls: Calls) -> Result<(), String> {
    // Nothing is called against an N or beside one.
    let is_variant = |regions: &[Region; 2]| {
        SIDES.into_iter().all(|side: GenomeId| {
            let (own, mut has_others) = (regions[side], false);
            genomes
                .letters(side, Region::of(own.record, own.start - 1..own.end() + 1))
                .others(|_, _| has_others = true);
            !has_others
        })
    };
    let of_row = |row: &Row| {
        let gaps = row.gaps.iter().map(|&gap| row.regions_of(gap)).filter(is_variant);
        Vec::from_iter(gaps.map(|regions| calls.of(genomes, regions, row.is_reverse)))
    };
    let mut due = rows.par_iter().map(of_row).collect::<Vec<_>>().concat();
    due.sort();
    calls.indels.sort();
    if let Some(missing) = due.iter().find(|it| calls.indels.binary_search(it).is_err()) {
        return Err(mismatch(genomes, "an indel", missing.lost, false));
    }

    let between = between_rows(genomes, rows);
    let is_true = |indel: &&Indel| {
        let mut gaps =
            between.get(&indel.lost).into_iter().flatten().filter(|it| it.0.length == indel.gained);
        due.binary_search(indel).is_ok()
            || gaps.any(|&(gained, is_reverse)| {
                calls.of(genomes, [indel.lost, gained], is_reverse) == **indel
            })
    };
    match calls.indels.iter().find(|it| !is_true(it)) {
        Some(wrong) => Err(mismatch(genomes, "an indel", wrong.lost, true)),
        None => Ok(()),
    }
}

/// A gap that is very long, or ends a record, lies in no alignment. This gives what lies between two that go on from
/// one another, or between one and the ends of its records: by the stretch of the reference, that of the sample and its strand.
fn between_rows(genomes: &Genomes<'_>, rows: &[Row]) -> FxHashMap<Region, Vec<(Region, bool)>> {
    let line = |row: &Row| {
        (genomes.haplotype(INITIAL, row.regions[INITIAL].record), row.regions[TARGET].record)
    };
    let (mut rows, mut between) = (Vec::from_iter(rows), FxHashMap::<_, Vec<_>>::default());
    rows.sort_unstable_by_key(|row| (line(row), row.regions[TARGET].start));
    for own in rows.chunk_by(|a, b| line(a) == line(b)) {
        for index in 0..=own.len() {
            let (left, right) = (index.checked_sub(1).map(|it| own[it]), own.get(index).copied());
            let Some(row) = left.or(right) else { continue };
            let span = |side: GenomeId, [before, after]: [Option<&Row>; 2]| {
                let whole = genomes.whole(side, row.regions[side].record);
                let end = after.map_or(whole.length, |it| it.regions[side].start);
                Region::of(whole.record, before.map_or(0, |it| it.regions[side].end())..end)
            };
            let lost = span(INITIAL, if row.is_reverse { [right, left] } else { [left, right] });
            between.entry(lost).or_default().push((span(TARGET, [left, right]), row.is_reverse));
        }
    }
    between
}
