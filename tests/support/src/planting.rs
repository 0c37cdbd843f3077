//! Plants rearrangements of every kind in a genome, apart from one another, and mutates the result.

use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

pub type Genome = Vec<Vec<u8>>;
/// A record of the initial genome, from 0, and how many of its bases come before the place.
pub type Site = (usize, usize);

#[derive(Clone, Debug)]
pub struct Planted {
    pub kind: &'static str,
    /// Where it breaks the initial genome, or where the stretch that it copies ends.
    pub sites: Vec<Site>,
}

/// A stretch of an initial record, and whether it is read on the other strand.
pub(crate) type Part = (usize, Range<usize>, bool);

pub struct Planting<'a> {
    pub(crate) initial: &'a Genome,
    /// No two sites lie closer than this, and stretches have from one to two times this length.
    least: usize,
    pub(crate) taken: Vec<(usize, Range<usize>)>,
    pub(crate) chromosomes: Vec<Vec<Part>>,
    /// What the initial genome lacks. Its records are numbered on from that one's.
    novel: Genome,
    pub events: Vec<Planted>,
}

impl<'a> Planting<'a> {
    /// Up to `each` events of each kind, as far as there is room. An initial record takes part in
    /// one translocation, fusion or fission at most, since more could be read in several ways.
    pub fn new(rng: &mut impl Rng, initial: &'a Genome, least: usize, each: usize) -> Self {
        let mut planting = Self::empty(initial, least);
        let mut records: Vec<_> = (0..initial.len()).collect();
        records.shuffle(rng);
        for five in records.chunks_exact(5).take(each) {
            planting.translocate(rng, [five[0], five[1]]);
            planting.fuse([five[2], five[3]]);
            planting.split(rng, five[4]);
        }
        for _ in 0..each {
            planting.invert(rng);
            planting.move_or_copy(rng, "transposition");
            planting.move_or_copy(rng, "duplication");
        }
        planting
    }

    pub(crate) fn empty(initial: &'a Genome, least: usize) -> Self {
        let whole = initial.iter().enumerate().map(|(at, bases)| vec![(at, 0..bases.len(), false)]);
        let (taken, novel, events) = Default::default();
        Self { initial, least, taken, chromosomes: whole.collect(), novel, events }
    }

    pub(crate) fn novel(&mut self, bases: Vec<u8>) -> Part {
        let part = (self.initial.len() + self.novel.len(), 0..bases.len(), false);
        self.novel.push(bases);
        part
    }

    pub fn genome(&self) -> Genome {
        let spell = |(record, range, is_reverse): &Part| {
            let whole = self
                .initial
                .get(*record)
                .unwrap_or_else(|| &self.novel[record - self.initial.len()]);
            let bases = &whole[range.clone()];
            if *is_reverse { reverse_complement(bases) } else { bases.to_vec() }
        };
        let chromosomes = self.chromosomes.iter().filter(|parts| !parts.is_empty());
        chromosomes.map(|parts| parts.iter().flat_map(spell).collect()).collect()
    }

    /// Claims a stretch with room on both sides, and with hardly any N there.
    pub(crate) fn claim(
        &mut self,
        rng: &mut impl Rng,
        only: Option<usize>,
        length: usize,
    ) -> Option<[Site; 2]> {
        let longest = self.initial.iter().map(Vec::len).max()?;
        (0..1000).find_map(|_| {
            let record = only.unwrap_or_else(|| rng.random_range(0..self.initial.len()));
            let start = self.least + rng.random_range(0..longest);
            let room = start - self.least..start + length + self.least;
            let is_apart = |(other, range): &(usize, Range<usize>)| {
                *other != record || range.end <= room.start || room.end <= range.start
            };
            let bases = self.initial[record].get(room.clone())?;
            let is_known = || 20 * bases.iter().filter(|&&base| base == b'N').count() < self.least;
            (self.taken.iter().all(is_apart) && is_known()).then(|| {
                self.taken.push((record, start..start + length));
                [(record, start), (record, start + length)]
            })
        })
    }

    fn stretch(&mut self, rng: &mut impl Rng) -> Option<[Site; 2]> {
        let length = self.least + rng.random_range(0..self.least) * rng.random_range(0..2);
        self.claim(rng, None, length)
    }

    /// Cuts at a site that no event has touched. Gives the chromosome, and its parts before the cut.
    pub(crate) fn cut(&mut self, (record, position): Site) -> (usize, usize) {
        let holds = |part: &Part| part.0 == record && part.1.contains(&position);
        let mut all = self.chromosomes.iter_mut().enumerate();
        let found = all.find_map(|(at, parts)| Some((at, parts.iter().position(holds)?, parts)));
        let (chromosome, index, parts) = found.expect("every site is still there");
        let end = std::mem::replace(&mut parts[index].1.end, position);
        parts.insert(index + 1, (record, position..end, false));
        (chromosome, index + 1)
    }

    pub(crate) fn tail(&mut self, site: Site) -> (usize, Vec<Part>) {
        let (chromosome, index) = self.cut(site);
        (chromosome, self.chromosomes[chromosome].split_off(index))
    }

    pub(crate) fn translocate(&mut self, rng: &mut impl Rng, records: [usize; 2]) {
        let [Some([one, _]), Some([other, _])] = records.map(|it| self.claim(rng, Some(it), 0))
        else {
            return;
        };
        self.exchange([one, other]);
    }

    pub(crate) fn exchange(&mut self, [one, other]: [Site; 2]) {
        let [(first, its_tail), (second, other_tail)] = [one, other].map(|site| self.tail(site));
        self.chromosomes[first].extend(other_tail);
        self.chromosomes[second].extend(its_tail);
        self.events.push(Planted { kind: "translocation", sites: vec![one, other] });
    }

    pub(crate) fn fuse(&mut self, [first, second]: [usize; 2]) {
        let parts = std::mem::take(&mut self.chromosomes[second]);
        self.chromosomes[first].extend(parts);
        let sites = vec![(first, self.initial[first].len()), (second, 0)];
        self.events.push(Planted { kind: "fusion", sites });
    }

    pub(crate) fn split(&mut self, rng: &mut impl Rng, record: usize) {
        let Some([site, _]) = self.claim(rng, Some(record), 0) else { return };
        let (_, tail) = self.tail(site);
        self.chromosomes.push(tail);
        self.events.push(Planted { kind: "fission", sites: vec![site] });
    }

    /// Makes a stretch a part of its own, and says where that is.
    pub(crate) fn isolate(&mut self, [start, end]: [Site; 2]) -> (usize, usize) {
        self.cut(end);
        self.cut(start)
    }

    fn invert(&mut self, rng: &mut impl Rng) {
        let Some(ends) = self.stretch(rng) else { return };
        let (chromosome, index) = self.isolate(ends);
        self.chromosomes[chromosome][index].2 = true;
        self.events.push(Planted { kind: "inversion", sites: ends.to_vec() });
    }

    /// Half of them land inverted. A third of the copies land next to their originals.
    fn move_or_copy(&mut self, rng: &mut impl Rng, kind: &'static str) {
        let (Some(ends), Some([site, _])) = (self.stretch(rng), self.claim(rng, None, 0)) else {
            return;
        };
        let (chromosome, index) = self.isolate(ends);
        let (mut part, mut sites) = (self.chromosomes[chromosome][index].clone(), ends.to_vec());
        let (chromosome, index) = if kind == "duplication" && rng.random_ratio(1, 3) {
            (chromosome, index + 1)
        } else {
            if kind == "transposition" {
                self.chromosomes[chromosome].remove(index);
            }
            part.2 = rng.random();
            sites.push(site);
            self.cut(site)
        };
        self.chromosomes[chromosome].insert(index, part);
        self.events.push(Planted { kind, sites });
    }
}

pub fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    let complement =
        |base: &u8| b"ACGT".iter().position(|it| it == base).map_or(b'N', |at| b"TGCA"[at]);
    bases.iter().rev().map(complement).collect()
}

/// A share `rate` of the bases mutate. Of ten mutations nine are substitutions, and one inserts or
/// deletes some bases: three on average, or up to 300 for one in a hundred.
pub fn mutated(rng: &mut impl Rng, bases: &[u8], rate: f64) -> Vec<u8> {
    mutated_with(rng, bases, rate, true)
}

/// The same with no long indel, which would be an event.
pub fn slightly_mutated(rng: &mut impl Rng, bases: &[u8], rate: f64) -> Vec<u8> {
    mutated_with(rng, bases, rate, false)
}

fn mutated_with(rng: &mut impl Rng, bases: &[u8], rate: f64, has_long_indels: bool) -> Vec<u8> {
    let (mut copy, mut at) = (Vec::with_capacity(bases.len()), 0);
    while let Some(&base) = bases.get(at) {
        at += 1;
        let code = b"ACGT".iter().position(|&it| it == base).filter(|_| rng.random_bool(rate));
        let Some(code) = code else {
            copy.push(base);
            continue;
        };
        if rng.random_ratio(9, 10) {
            copy.push(b"ACGT"[(code + rng.random_range(1..4)) % 4]);
            continue;
        }
        let length = match rng.random_ratio(1, 100) && has_long_indels {
            true => rng.random_range(1..=300),
            false => 1 + (0..).take_while(|_| rng.random_ratio(2, 3)).count(),
        };
        copy.push(base);
        if rng.random() {
            at += length;
        } else {
            copy.extend((0..length).map(|_| b"ACGT"[rng.random_range(0..4)]));
        }
    }
    copy
}

/// The records are named `c1`, `c2` and so on.
pub fn fasta(genome: &[Vec<u8>]) -> Vec<u8> {
    let record = |(number, bases): (usize, &Vec<u8>)| {
        [format!(">c{number}\n").as_bytes(), bases, b"\n"].concat()
    };
    (1..).zip(genome).flat_map(record).collect()
}
