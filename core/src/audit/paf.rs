//! Reads the alignments, and rebuilds each one's stretch of the sample from the reference and its `cs` tag.

use rayon::prelude::*;

use super::genomes::Genomes;
use super::letters::Letters;
use super::text::{Results, at_line, columns, each_line, leading_number, number};
use crate::synteny::{INITIAL, Region, SIDES, TARGET};

const FILE: &str = "alignments.paf";
/// An alignment is on firm ground where its score has risen this far. An equal base adds 2, and each other takes 3.
/// DNA at 70% identity gets there within some 100 bases, and unrelated DNA does not.
const FIRM: u64 = 40;
/// A shorter rough stretch is not kept.
const SHORTEST_ROUGH: u64 = 50;

/// A part of an alignment. Each array has the reference and then the sample.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Part {
    /// How much of the alignment lies before it, along the reference.
    pub(super) offsets: [u64; 2],
    pub(super) lengths: [u64; 2],
}

impl Part {
    fn between(from: [u64; 2], to: [u64; 2]) -> Self {
        Self { offsets: from, lengths: [to[0] - from[0], to[1] - from[1]] }
    }

    pub(super) fn ends(self) -> [u64; 2] {
        [self.offsets[0] + self.lengths[0], self.offsets[1] + self.lengths[1]]
    }
}

pub(super) struct Row {
    pub(super) line: usize,
    pub(super) regions: [Region; 2],
    pub(super) is_reverse: bool,
    /// In order. A deletion and an insertion side by side are one.
    pub(super) gaps: Vec<Part>,
    /// In order, what lies between firm ground, gaps too.
    pub(super) rough: Vec<Part>,
    /// Each position of the reference that has another base in the sample, times 256, plus that base.
    pub(super) snps: Vec<u64>,
}

impl Row {
    pub(super) fn regions_of(&self, part: Part) -> [Region; 2] {
        SIDES.map(|side| {
            let (whole, length) = (self.regions[side], part.lengths[side]);
            let is_reverse = side == TARGET && self.is_reverse;
            let skipped =
                if is_reverse { whole.length - part.ends()[side] } else { part.offsets[side] };
            Region { start: whole.start + skipped, length, ..whole }
        })
    }

    /// The stretch with no gap that comes before the gap at an index, or after the last.
    pub(super) fn before_gap(&self, index: usize) -> Part {
        let start = index.checked_sub(1).map_or([0, 0], |it| self.gaps[it].ends());
        let end = self.gaps.get(index).map_or(self.regions.map(|it| it.length), |it| it.offsets);
        Part::between(start, end)
    }

    pub(super) fn name(&self) -> String {
        format!("the alignment on line {} of {FILE}", self.line)
    }
}

pub(super) fn read(results: Results<'_>, genomes: &Genomes<'_>) -> Result<Vec<Row>, String> {
    let mut lines = Vec::new();
    each_line(results, FILE, |line| {
        lines.push(line.to_vec());
        Ok(())
    })?;
    let read = |(index, line): (usize, Vec<u8>)| {
        row(index + 1, &line, genomes).map_err(|why| at_line(FILE, index + 1, &why))
    };
    let rows: Vec<_> = lines.into_par_iter().with_max_len(1).enumerate().map(read).collect();
    rows.into_iter().collect()
}

fn row(line: usize, text: &[u8], genomes: &Genomes<'_>) -> Result<Row, String> {
    let [query, q1, q2, q3, strand, source, s1, s2, s3, equal, all, _, tags] =
        columns(text, b'\t')?;
    let regions = [
        genomes.region(INITIAL, [source, s1, s2, s3])?,
        genomes.region(TARGET, [query, q1, q2, q3])?,
    ];
    let is_reverse = match strand {
        b"+" | b"-" => strand == b"-",
        _ => return Err("its strand is neither + nor -".into()),
    };
    let tag = |name: &str| {
        let starts = memchr::memchr_iter(b'\t', tags).map(|tab| tab + 1).chain([0]);
        let value = { starts }.find_map(|start| tags[start..].strip_prefix(name.as_bytes()));
        let value = value.ok_or_else(|| format!("it has no tag {}", &name[..2]))?;
        Ok::<_, String>(&value[..memchr::memchr(b'\t', value).unwrap_or(value.len())])
    };
    let mut walk = Walk {
        row: Row {
            line,
            regions,
            is_reverse,
            gaps: Vec::new(),
            rough: Vec::new(),
            snps: Vec::new(),
        },
        letters: SIDES.map(|side| {
            Letters::new(genomes.strand(side, regions[side], side == TARGET && is_reverse))
        }),
        cigar: tag("cg:Z:")?,
        at: [0, 0],
        operation: (0, 0),
        equal: 0,
        columns: 0,
        score: 0,
        firm: [0, 0],
        lowest: None,
    };
    walk.follow(tag("cs:Z:")?).map_err(|fault| match fault {
        Fault::Syntax => "its cs tag cannot be read".into(),
        Fault::Cigar => "its CIGAR does not say what its cs tag does".into(),
        Fault::Length => {
            "its cs tag does not span its positions, from one pair of letters to another".into()
        }
        Fault::Letter => {
            let offsets = SIDES.map(|side| walk.at[side].min(regions[side].length - 1));
            let places = walk.row.regions_of(Part { offsets, lengths: [1, 1] });
            let [from, at] = SIDES.map(|side| genomes.place(side, places[side]));
            format!("its cs tag does not give {at} from {from}")
        }
    })?;
    match [number(equal)?, number(all)?] == [walk.equal, walk.columns] {
        true => Ok(walk.row),
        false => Err("its counts of equal bases and of columns are not those of its CIGAR".into()),
    }
}

enum Fault {
    Syntax,
    Cigar,
    Length,
    Letter,
}

struct Walk<'a> {
    row: Row,
    letters: [Letters<'a>; 2],
    at: [u64; 2],
    /// What is unread of it, and what is left of the operation before that.
    cigar: &'a [u8],
    operation: (u64, u8),
    equal: u64,
    columns: u64,
    /// Up to [`FIRM`]. With it, where that was last reached, and where the score was last 0 since.
    score: u64,
    firm: [u64; 2],
    lowest: Option<[u64; 2]>,
}

impl Walk<'_> {
    fn follow(&mut self, mut tag: &[u8]) -> Result<(), Fault> {
        while let Some(&sign) = tag.split_off_first() {
            match (sign, tag) {
                (b':', _) => self.equal(leading_number(&mut tag).ok_or(Fault::Syntax)?)?,
                (b'*', &[from, to, ref rest @ ..]) => {
                    self.substitution([from, to].map(|it| it.to_ascii_uppercase()))?;
                    tag = rest;
                }
                (b'-' | b'+', _) => {
                    let (letters, rest) =
                        tag.split_at(tag.iter().take_while(|it| it.is_ascii_alphabetic()).count());
                    self.gap(usize::from(sign == b'+'), letters)?;
                    tag = rest;
                }
                _ => return Err(Fault::Syntax),
            }
        }
        let gaps = &self.row.gaps;
        let is_framed = gaps.first().is_none_or(|it| it.offsets != [0, 0])
            && gaps.last().is_none_or(|it| it.ends() != self.at);
        if self.at != self.row.regions.map(|it| it.length) || !is_framed {
            return Err(Fault::Length);
        }
        self.reach_firm_ground();
        if self.cigar.is_empty() && self.operation.0 == 0 { Ok(()) } else { Err(Fault::Cigar) }
    }

    #[inline]
    fn in_cigar(&mut self, length: u64, kind: u8) -> Result<(), Fault> {
        if self.operation.0 == 0 {
            let length = leading_number(&mut self.cigar).ok_or(Fault::Cigar)?;
            self.operation = (length, *self.cigar.split_off_first().ok_or(Fault::Cigar)?);
        }
        let left = self.operation.0.checked_sub(length).filter(|_| self.operation.1 == kind);
        self.operation.0 = left.ok_or(Fault::Cigar)?;
        self.columns += length;
        Ok(())
    }

    #[inline]
    fn equal(&mut self, length: u64) -> Result<(), Fault> {
        let [reference, sample] = &mut self.letters;
        let equal = reference.along(sample, length);
        self.at = self.at.map(|at| at + equal);
        if equal < length {
            return Err(Fault::Letter);
        }
        (self.equal, self.score) = (self.equal + length, FIRM.min(self.score + 2 * length));
        if self.score == FIRM {
            self.reach_firm_ground();
        }
        self.in_cigar(length, b'=')
    }

    #[inline]
    fn reach_firm_ground(&mut self) {
        let rough = self.lowest.take().map(|lowest| Part::between(self.firm, lowest));
        self.row
            .rough
            .extend(rough.filter(|it| it.lengths[0].max(it.lengths[1]) >= SHORTEST_ROUGH));
        self.firm = self.at;
    }

    #[inline]
    fn lose(&mut self, bases: u64) {
        self.score = self.score.saturating_sub(3 * bases);
        if self.score == 0 {
            self.lowest = Some(self.at);
        }
    }

    #[inline]
    fn substitution(&mut self, [from, to]: [u8; 2]) -> Result<(), Fault> {
        if from == to || !self.letters[0].has_next(from) || !self.letters[1].has_next(to) {
            return Err(Fault::Letter);
        }
        let (position, is_snp) =
            (self.row.regions[INITIAL].start + self.at[0], is_base(from) && is_base(to));
        self.at = self.at.map(|at| at + 1);
        if is_snp {
            self.row.snps.push(position << 8 | u64::from(to));
            self.lose(1);
        }
        self.in_cigar(1, b'X')
    }

    fn gap(&mut self, side: usize, letters: &[u8]) -> Result<(), Fault> {
        let start =
            self.row.gaps.pop_if(|last| last.ends() == self.at).map_or(self.at, |it| it.offsets);
        for &letter in letters {
            if !self.letters[side].has_next(letter) {
                return Err(Fault::Letter);
            }
            self.at[side] += 1;
        }
        if letters.is_empty() {
            return Err(Fault::Syntax);
        }
        self.row.gaps.push(Part::between(start, self.at));
        self.lose(letters.len() as u64);
        self.in_cigar(letters.len() as u64, b"DI"[side])
    }
}

#[inline]
pub(super) fn is_base(letter: u8) -> bool {
    matches!(letter, b'A' | b'C' | b'G' | b'T')
}
