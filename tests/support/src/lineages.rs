//! Seeded histories of many genomes, which descend from one along a random tree, and the score of an event table against them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::planting::{Genome, Site, reverse_complement};
use crate::random::string;
use crate::scoring::Listed;

/// The genome that has the order of the root. It serves as the reference, and as the outgroup.
pub const OUTGROUP: &str = "g0";
/// How far a listed breakpoint may be from a planted one.
const SLACK: usize = 300;

#[derive(Clone, Copy)]
pub struct Plan {
    pub genomes: usize,
    pub are_circles: bool,
    /// On each branch, on average: the rearrangements, the losses, and the share of the bases that mutate.
    pub events: f64,
    pub losses: f64,
    pub rate: f64,
    /// The share of the events that break where another has, and of the genomes that are drafts.
    pub reuse: f64,
    pub drafts: f64,
}

#[derive(Debug)]
pub struct Happened {
    pub kind: &'static str,
    pub carriers: BTreeSet<String>,
    /// For each break, where the outgroup has what lay on its two sides.
    pub breaks: Vec<Vec<Site>>,
}

/// A stretch of the root between two places at which it may break, and whether it is read on the other strand.
type Atom = (usize, bool);

#[derive(Clone)]
struct Node {
    bases: Vec<Vec<u8>>,
    rows: Vec<Vec<Atom>>,
}

struct Descent<'a, R> {
    rng: &'a mut R,
    plan: Plan,
    /// For each atom, where the outgroup has its two ends.
    ends: Vec<[Site; 2]>,
    /// The ends of atoms at which any lineage has broken.
    broken: BTreeSet<Site>,
    happened: Vec<Happened>,
    drafts: BTreeSet<String>,
    take: &'a mut dyn FnMut(&str, Vec<u8>),
}

/// `take` is given each genome's name, and its FASTA text.
pub fn descend(
    rng: &mut impl Rng,
    root: &Genome,
    plan: Plan,
    take: &mut dyn FnMut(&str, Vec<u8>),
) -> Vec<Happened> {
    let size: usize = root.iter().map(Vec::len).sum();
    let usual = size / (40 + (12.0 * plan.events * plan.genomes as f64) as usize);
    let mut node = Node { bases: Vec::new(), rows: Vec::new() };
    for mut rest in root.iter().map(Vec::as_slice) {
        let first = node.bases.len();
        while !rest.is_empty() {
            let length = rng.random_range(usual / 4..2 * usual);
            let (atom, later) =
                rest.split_at(if rest.len() < length + usual { rest.len() } else { length });
            node.bases.push(atom.into());
            rest = later;
        }
        node.rows.push((first..node.bases.len()).map(|it| (it, false)).collect());
    }
    let bases = Vec::from_iter(node.bases.iter().map(|it| drifted(rng, it, 2.0 * plan.rate)));
    let (outgroup, mut ends) = (Node { bases, rows: node.rows.clone() }, Vec::new());
    for (record, row) in outgroup.rows.iter().enumerate() {
        let mut end = 0;
        for length in row.iter().map(|it| outgroup.bases[it.0].len()) {
            ends.push([(record, end), (record, end + length)]);
            end += length;
        }
    }
    take(OUTGROUP, fasta(&outgroup.spelled(), plan.are_circles));
    let mut descent = Descent {
        rng,
        plan,
        ends,
        broken: BTreeSet::new(),
        happened: Vec::new(),
        drafts: BTreeSet::new(),
        take,
    };
    descent.split(&node, 1..plan.genomes);
    // Where only drafts have a fission, it is one more end of a contig.
    descent.happened.retain(|it| it.kind != "fission" || !it.carriers.is_subset(&descent.drafts));
    descent.happened
}

/// The same, into a file for each genome in a folder. The outgroup's is the first.
pub fn write(
    rng: &mut impl Rng,
    root: &Genome,
    plan: Plan,
    folder: &Path,
) -> (Vec<PathBuf>, Vec<Happened>) {
    let mut files = Vec::new();
    let happened = descend(rng, root, plan, &mut |name, text| {
        files.push(folder.join(format!("{name}.fa")));
        std::fs::write(&files[files.len() - 1], text).expect("room for a genome");
    });
    (files, happened)
}

fn fasta(records: &Genome, are_circles: bool) -> Vec<u8> {
    let shape = if are_circles { " circular=true" } else { "" };
    let record = |(number, bases): (usize, &Vec<u8>)| {
        [format!(">c{number}{shape}\n").as_bytes(), bases, b"\n"].concat()
    };
    Vec::from_iter((1..).zip(records).map(record)).concat()
}

impl Node {
    fn spelled(&self) -> Genome {
        let spell = |&(atom, is_reverse): &Atom| {
            if is_reverse {
                reverse_complement(&self.bases[atom])
            } else {
                self.bases[atom].clone()
            }
        };
        self.rows.iter().map(|row| Vec::from_iter(row.iter().map(spell)).concat()).collect()
    }
}

/// Nine in ten mutations are substitutions, and the others short indels. It draws only their places, so that a thousand genomes take seconds.
fn drifted(rng: &mut impl Rng, bases: &[u8], rate: f64) -> Vec<u8> {
    let mut copy = bases.to_vec();
    for _ in 0..(rate * bases.len() as f64 + rng.random::<f64>()) as usize {
        let (at, length) = (rng.random_range(0..copy.len()), rng.random_range(1..6));
        match rng.random_range(0..20) {
            0 => drop(copy.splice(at..at, string(rng, 4, length))),
            1 if at + length < copy.len() => drop(copy.drain(at..at + length)),
            _ => {
                copy[at] = *Vec::from_iter(b"ACGT".iter().filter(|&&it| it != copy[at]))
                    [rng.random_range(0..3)]
            }
        }
    }
    copy
}

fn turn(atoms: &mut [Atom]) {
    atoms.reverse();
    atoms.iter_mut().for_each(|it| it.1 ^= true);
}

impl<R: Rng> Descent<'_, R> {
    fn split(&mut self, parent: &Node, leaves: std::ops::Range<usize>) {
        if leaves.len() == 1 {
            return self.assemble(parent, leaves.start);
        }
        let middle = self.rng.random_range(leaves.start + 1..leaves.end);
        for own in [leaves.start..middle, middle..leaves.end] {
            let rate = self.plan.rate * self.rng.random_range(0.2..1.8);
            let bases = parent.bases.iter().map(|it| drifted(self.rng, it, rate)).collect();
            let mut node = Node { bases, rows: parent.rows.clone() };
            for _ in 0..self.count(self.plan.events) {
                let carriers = own.clone().map(|it| format!("g{it}")).collect();
                let made = std::iter::repeat_with(|| self.rearrange(&mut node))
                    .take(1000)
                    .flatten()
                    .next();
                self.broken.extend(made.iter().flat_map(|it| &it.1).flatten());
                self.happened.extend(made.map(|(kind, breaks)| Happened {
                    kind,
                    carriers,
                    breaks,
                }));
            }
            (0..self.count(self.plan.losses)).for_each(|_| self.lose(&mut node));
            self.split(&node, own);
        }
    }

    fn count(&mut self, mean: f64) -> usize {
        (0..4).filter(|_| self.rng.random_bool(mean / 4.0)).count()
    }

    /// The two sides of the place before an atom of a row.
    fn sides(&self, row: &[Atom], index: usize) -> Vec<Site> {
        let before = index.checked_sub(1).map(|it| self.ends[row[it].0][usize::from(!row[it].1)]);
        before
            .into_iter()
            .chain(row.get(index).map(|it| self.ends[it.0][usize::from(it.1)]))
            .collect()
    }

    /// A place within a row: one at which some lineage has broken, or one at which none has.
    fn place(&mut self, row: &[Atom], is_reused: bool) -> Option<usize> {
        let fits = |&index: &usize| {
            self.sides(row, index).iter().any(|it| self.broken.contains(it)) == is_reused
        };
        Vec::from_iter((1..row.len()).filter(fits)).choose(self.rng).copied()
    }

    fn rearrange(&mut self, node: &mut Node) -> Option<(&'static str, Vec<Vec<Site>>)> {
        let (rows, is_reused) = (&mut node.rows, self.rng.random_bool(self.plan.reuse));
        let [own, other] = [(); 2].map(|()| self.rng.random_range(0..rows.len()));
        let first = self.place(&rows[own], is_reused)?;
        let (at, mut breaks) = (first, vec![self.sides(&rows[own], first)]);
        let mut next = |row: &[Atom], this: &mut Self| {
            let index = this.place(row, false)?;
            let sides = Some(this.sides(row, index)).filter(|it| !breaks.contains(it))?;
            breaks.push(sides);
            Some(index)
        };
        let are_linear = !self.plan.are_circles && own != other;
        let kind = match self.rng.random_range(0..20) {
            0..4 if are_linear => {
                let second = next(&rows[other], self)?;
                let tails = [rows[own].split_off(at), rows[other].split_off(second)];
                [other, own].into_iter().zip(tails).for_each(|(row, tail)| rows[row].extend(tail));
                "translocation"
            }
            4 if are_linear && !is_reused => {
                let tail = rows[own].split_off(at);
                rows.push(tail);
                "fission"
            }
            5 if are_linear && !is_reused => {
                breaks = vec![self.sides(&rows[own], rows[own].len()), self.sides(&rows[other], 0)];
                let tail = rows[other].clone();
                rows[own].extend(tail);
                rows.remove(other);
                "fusion"
            }
            6..9 => {
                let mut places = [at, next(&rows[own], self)?, next(&rows[own], self)?];
                places.sort_unstable();
                rows[own][places[0]..places[2]].rotate_left(places[1] - places[0]);
                "transposition"
            }
            9..11 if !is_reused => {
                let (atom, length) = (rows[own][at].0, self.rng.random_range(1500..3000));
                let [(record, start), (_, end)] = self.ends[atom];
                let bases = Some(&mut node.bases[atom]).filter(|it| {
                    it.len() > 8 * length && 100 * it.len().abs_diff(end - start) < end - start
                })?;
                // It lies near the atom's end, which no loss reaches.
                let last = bases.len() - SLACK;
                bases.splice(last..last, bases[last - length..last].to_vec());
                breaks = vec![vec![(record, end - SLACK)]];
                "duplication"
            }
            11.. => {
                let second = next(&rows[own], self)?;
                turn(&mut rows[own][at.min(second)..at.max(second)]);
                "inversion"
            }
            _ => return None,
        };
        Some((kind, breaks))
    }

    /// Up to half of an atom goes, half of the time from its very start, where other lineages may break.
    fn lose(&mut self, node: &mut Node) {
        let atom = self.rng.random_range(0..node.bases.len());
        let half = node.bases[atom].len() / 2;
        let start = self.rng.random_range(0..=half / 2) * self.rng.random_range(0..2);
        node.bases[atom].drain(start..start + self.rng.random_range(0..=half));
    }

    /// As an assembler would write it: each record on either strand, a circle from anywhere, and a draft in contigs.
    fn assemble(&mut self, node: &Node, leaf: usize) {
        let (mut records, is_draft) = (Vec::new(), self.rng.random_bool(self.plan.drafts));
        let size: usize = node.bases.iter().map(Vec::len).sum();
        for mut bases in node.spelled() {
            let start = self.rng.random_range(0..bases.len());
            bases.rotate_left(if self.plan.are_circles { start } else { 0 });
            let mut rest = &bases[..];
            while !rest.is_empty() {
                let length = if is_draft {
                    self.rng.random_range(size / 2000..size / 30)
                } else {
                    usize::MAX
                };
                let (contig, later) = rest.split_at(length.min(rest.len()));
                records.push(if self.rng.random() {
                    reverse_complement(contig)
                } else {
                    contig.into()
                });
                rest = later;
            }
        }
        records.shuffle(self.rng);
        self.drafts.extend(is_draft.then(|| format!("g{leaf}")));
        (self.take)(&format!("g{leaf}"), fasta(&records, self.plan.are_circles && !is_draft));
    }
}

/// The planted events that no row has on their branch, and the rows that are none of those.
pub fn score(happened: &[Happened], mut rows: Vec<Listed>) -> (Vec<&Happened>, Vec<Listed>) {
    let mut missed = Vec::new();
    for event in happened {
        let is_it = |row: &Listed| {
            let is_listed =
                |sides: &Vec<Site>| sides.iter().any(|&site| row.error(site, SLACK).is_some());
            row.kind == event.kind
                && row.carriers == event.carriers
                && event.breaks.iter().all(is_listed)
        };
        match rows.iter().position(is_it) {
            Some(index) => drop(rows.remove(index)),
            None => missed.push(event),
        }
    }
    (missed, rows)
}
