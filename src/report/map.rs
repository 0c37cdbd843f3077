//! What a script says of its genomes: where each stretch of each target comes from.
//!
//! The replay gives exact *pieces*. Pieces that follow each other closely in their source form
//! *alignments*, and those in turn large *blocks*, between which lie the *junctions*.

mod blocks;
mod chain;
mod junctions;
mod records;

use std::ops::Range;

pub(super) use junctions::{Breakend, Junction};
pub(super) use records::MapRecord;

use crate::script::{Script, Tracer, VerifyError};
use crate::sequence::Alphabet;

/// The widest gap inside an alignment.
const ALIGNMENT_GAP: u64 = 500;
/// Targets with fewer symbols than this are shown to the last one.
const TINY: u64 = 1000;

/// An initial record, or its reverse complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Strand {
    /// An index into the map's sources.
    pub(super) record: usize,
    pub(super) is_reverse: bool,
}

/// A stretch of a target, and the one that it comes from. `from` counts along the strand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stretch {
    pub(super) strand: Strand,
    pub(super) at: Range<u64>,
    pub(super) from: Range<u64>,
}

impl Stretch {
    fn length(&self) -> u64 {
        self.at.end - self.at.start
    }

    /// From the first of these to the last. There must be one.
    pub(super) fn spanning(parts: &[Self]) -> Self {
        let (first, last) = (&parts[0], &parts[parts.len() - 1]);
        Self {
            strand: first.strand,
            at: first.at.start..last.at.end,
            from: first.from.start..last.from.end,
        }
    }
}

pub(super) struct MapTarget {
    pub(super) record: MapRecord,
    /// The pieces of each, in order of their first.
    pub(super) alignments: Vec<Vec<Stretch>>,
    /// In order, and not overlapping.
    pub(super) blocks: Vec<Stretch>,
    pub(super) seams: Vec<SeamMark>,
}

impl MapTarget {
    pub(super) fn steps(&self) -> f64 {
        self.seams.iter().map(|seam| seam.steps).sum()
    }
}

/// A place at which a step has cut. Only its first two in all targets count, and they share it.
pub(super) struct SeamMark {
    pub(super) at: u64,
    pub(super) steps: f64,
}

pub(crate) struct Map {
    pub(super) alphabet: Alphabet,
    /// The length of the script.
    pub(super) steps: u64,
    pub(super) sources: Vec<MapRecord>,
    pub(super) targets: Vec<MapTarget>,
    pub(super) junctions: Vec<Junction>,
    /// Shorter pieces could come from anywhere, and are left out.
    pub(super) min_piece: u64,
    pub(super) min_block: u64,
}

impl Map {
    /// For a script of the solver's. The time goes with the length of the targets at worst, and the
    /// memory with the number of steps and records.
    pub(crate) fn new(script: &Script, min_block: Option<u64>) -> Result<Self, VerifyError> {
        let tracer = Tracer::new(script)?;
        let (sources, strands) = records::sources(script);
        let records = records::targets(script, &tracer);
        let total = |records: &[MapRecord]| records.iter().map(|record| record.length).sum::<u64>();
        let shortest = min_piece(script.alphabet, total(&sources), total(&records));
        let (pieces, seams, min_piece) = cut(script, &tracer, &strands, shortest);
        let min_block =
            min_block.unwrap_or_else(|| self::min_block(script.alphabet, total(&records)));
        let min_block = min_block.clamp(1, 1 << 60);

        let targets =
            records.into_iter().zip(pieces).zip(seams).map(|((record, pieces), seams)| {
                let chains = chain::collinear(&pieces, ALIGNMENT_GAP.min(min_block / 2));
                let gather = |chain: Vec<usize>| chain.iter().map(|&n| pieces[n].clone()).collect();
                let alignments: Vec<_> = chains.into_iter().map(gather).collect();
                let blocks = blocks::find(&alignments, record.length, min_block);
                MapTarget { record, alignments, blocks, seams }
            });
        let targets = targets.collect();
        let mut map = Self {
            alphabet: script.alphabet,
            steps: script.steps.len() as u64,
            sources,
            targets,
            junctions: Vec::new(),
            min_piece,
            min_block,
        };
        map.junctions = junctions::find(&map);
        Ok(map)
    }

    /// The source of a stretch, counted along its record's forward strand.
    pub(super) fn forward(&self, stretch: &Stretch) -> Range<u64> {
        let (length, from) = (self.sources[stretch.strand.record].length, &stretch.from);
        if stretch.strand.is_reverse {
            length - from.end..length - from.start
        } else {
            from.clone()
        }
    }
}

/// The length from which a piece is unlikely, by about 1 in 4,000, to be there by chance.
fn min_piece(alphabet: Alphabet, initial: u64, targets: u64) -> u64 {
    let letters = match alphabet {
        _ if targets < TINY => return 1,
        Alphabet::Markers => return 1,
        Alphabet::Dna => 4,
        _ => 16,
    };
    u64::from((initial.max(1) << 12).ilog(letters)) + 1
}

/// A round number near a 250th of the targets: about four pixels of the picture.
fn min_block(alphabet: Alphabet, targets: u64) -> u64 {
    let most = if alphabet == Alphabet::Markers || targets < TINY { 1 } else { targets / 250 };
    let round = (0..5).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    round.chain([100_000]).filter(|&size| size <= most).max().unwrap_or(1)
}

/// Each target's pieces and seams, and the length below which pieces were left out. That rises if
/// copies of copies give far more pieces than the script has steps.
fn cut(
    script: &Script,
    tracer: &Tracer<'_>,
    strands: &[Option<Strand>],
    mut shortest: u64,
) -> (Vec<Vec<Stretch>>, Vec<Vec<SeamMark>>, u64) {
    let most = 2 * script.steps.len() + script.targets.len() + (1 << 18);
    let (mut pieces, mut seams, mut count) = (Vec::<Vec<Stretch>>::new(), Vec::new(), 0);
    let mut placed = vec![0u8; script.steps.len() + 1];
    for (rope, target) in tracer.targets().into_iter().zip(&script.targets) {
        let (mut at, mut places) = (0, Vec::new());
        let (last, mut has_last) = (target.string.step().unwrap_or(0), false);
        let mut place = |step: u32, at: u64| {
            if step > 0 && placed[step as usize] < 2 {
                placed[step as usize] += 1;
                places.push((at, step));
            }
        };
        pieces.push(Vec::new());
        rope.leaves(|leaf| {
            let (from, length) = (leaf.range.start as u64, leaf.range.len() as u64);
            place(leaf.seam, at);
            has_last |= leaf.seam == last;
            if let Some(strand) = strands[leaf.buffer].filter(|_| length >= shortest) {
                let piece = Stretch { strand, at: at..at + length, from: from..from + length };
                pieces.last_mut().into_iter().for_each(|own| own.push(piece.clone()));
                count += 1;
            }
            while count > most {
                shortest *= 2;
                pieces.iter_mut().for_each(|own| own.retain(|piece| piece.length() >= shortest));
                count = pieces.iter().map(Vec::len).sum();
            }
            at += length;
        });
        // A step that trims the end leaves no seam.
        if !has_last {
            place(last, at);
        }
        seams.push(places);
    }
    let seam =
        |(at, step): (u64, u32)| SeamMark { at, steps: 1.0 / f64::from(placed[step as usize]) };
    let seams = seams.into_iter().map(|places| places.into_iter().map(seam).collect());
    (pieces, seams.collect(), shortest)
}
