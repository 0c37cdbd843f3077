//! The exact pieces of each of a script's claims, and its seams.

use std::collections::BTreeMap;

use super::frame::Frame;
use crate::script::{Origin, Part, Remark, Script, Tracer, VerifyError};
use crate::synteny::{Genome, INITIAL, Link, Record, RecordId, Region, SIDES, TARGET};

/// A script, with the records that it is about.
pub(super) struct Replay<'a> {
    script: &'a Script,
    tracer: Tracer<'a>,
    /// They have no blocks.
    pub(super) genomes: [Genome; 2],
    openings: Vec<u64>,
}

/// What the string of one claim holds of its target. Positions count as in its [`Frame`].
#[derive(Default)]
pub(super) struct Claim {
    pub(super) pieces: Vec<Link>,
    pub(super) seams: Vec<Seam>,
    /// Where each added marker is, and the index of its initial string.
    pub(super) added: Vec<(u64, usize)>,
}

/// A place at which a step has cut. Only its first two in all targets count, and they share it.
#[derive(Clone, Copy)]
pub(super) struct Seam {
    pub(super) at: u64,
    pub(super) steps: f64,
}

impl<'a> Replay<'a> {
    pub(super) fn new(script: &'a Script) -> Result<Self, VerifyError> {
        let tracer = Tracer::new(script)?;
        let mut records = [BTreeMap::new(), BTreeMap::new()];
        let record = |number, name: &str, is_circle, digest: &str| {
            Record::new(RecordId::new(number), name.into(), 0, is_circle, digest.into())
        };
        for string in &script.initial {
            if let Origin::Record(number) = string.origin {
                let is_circle = tracer.opening(number).is_some();
                let new = || record(number, &string.name, is_circle, &string.digest);
                records[INITIAL].entry(number).or_insert_with(new).length =
                    string.length.unwrap_or(0);
            }
        }
        for claim in &script.targets {
            let new = || record(claim.record, &claim.name, tracer.is_circle(claim), &claim.digest);
            records[TARGET].entry(claim.record).or_insert_with(new).length +=
                tracer.part(claim).length;
        }
        let openings = records[INITIAL].keys().map(|&it| tracer.opening(it).unwrap_or(0)).collect();
        let drafts = [script.remarks.contains(&Remark::FreeJoins), script.preparation.free_ends];
        let genomes = SIDES.map(|side| {
            let records = std::mem::take(&mut records[side]).into_values().collect();
            let mut genome = Genome::new(records, Vec::new(), drafts[side]);
            genome.make_names_distinct(side);
            genome
        });
        Ok(Self { script, tracer, genomes, openings })
    }

    /// One for each of the script's targets, in its order.
    pub(super) fn frames(&self) -> impl Iterator<Item = Frame<'_>> {
        self.script.targets.iter().map(|claim| Frame {
            genomes: &self.genomes,
            openings: &self.openings,
            target: RecordId::new(claim.record),
            part: self.tracer.part(claim),
            has_free_joins: false,
        })
    }

    /// One for each frame, and the length below which pieces were left out. That rises from `shortest`
    /// if copies of copies give far more pieces than the script has steps.
    pub(super) fn claims(
        &self,
        mut shortest: u64,
        is_wanted: &dyn Fn() -> bool,
    ) -> (Vec<Claim>, u64) {
        let script = self.script;
        let most = 2 * script.steps.len() + script.targets.len() + (1 << 18);
        let mut claims: Vec<_> = script.targets.iter().map(|_| Claim::default()).collect();
        let (mut seams, mut count) = (Vec::new(), 0);
        let mut placed = vec![0u8; script.steps.len() + 1];
        let ropes = self.tracer.targets(is_wanted).into_iter().zip(&script.targets);
        for (index, (rope, target)) in ropes.enumerate() {
            let (mut at, mut places) = (0, Vec::new());
            let (last, mut has_last) = (target.string.step().unwrap_or(0), false);
            let mut place = |step: u32, at: u64| {
                if step > 0 && placed[step as usize] < 2 {
                    placed[step as usize] += 1;
                    places.push((at, step));
                }
            };
            rope.leaves(|leaf| {
                let (from, length) = (leaf.range.start as u64, leaf.range.len() as u64);
                if at > 0 || !script.preparation.free_ends {
                    place(leaf.seam, at);
                }
                has_last |= leaf.seam == last;
                let string = &script.initial[leaf.buffer];
                let here = Region { record: RecordId::new(target.record), start: at, length };
                let piece = |record: u64, start: u64, is_reverse: bool| {
                    Link::exact(
                        Region { record: RecordId::new(record), start, length },
                        here,
                        is_reverse,
                    )
                };
                let before = claims[index].pieces.len();
                match string.origin {
                    Origin::Marker { .. } => claims[index].added.push((at, leaf.buffer)),
                    Origin::Record(record) if length >= shortest => {
                        claims[index].pieces.push(piece(record, from, false));
                    }
                    Origin::ReverseComplement(record) if length >= shortest => {
                        let start = string.length.unwrap_or(0) - from - length;
                        claims[index].pieces.push(piece(record, start, true));
                    }
                    _ => {}
                }
                count += claims[index].pieces.len() - before;
                while count > most {
                    shortest *= 2;
                    for claim in &mut claims {
                        claim.pieces.retain(|piece| piece.length() >= shortest);
                    }
                    count = claims.iter().map(|claim| claim.pieces.len()).sum();
                }
                at += length;
            });
            // A step that trims the end leaves no seam. A free end needs no such step.
            if !has_last && !script.preparation.free_ends {
                place(last, at);
            }
            seams.push(places);
        }
        let seam =
            |(at, step): (u64, u32)| Seam { at, steps: 1.0 / f64::from(placed[step as usize]) };
        for ((claim, places), frame) in claims.iter_mut().zip(seams).zip(self.frames()) {
            claim.seams = places.into_iter().map(seam).collect();
            claim.turn(frame.part);
        }
        (claims, shortest)
    }
}

impl Claim {
    /// Puts it on its target's forward strand.
    fn turn(&mut self, Part { reverse, length, .. }: Part) {
        if !reverse {
            return;
        }
        self.pieces.reverse();
        for piece in &mut self.pieces {
            piece.is_reverse ^= true;
            piece.target.start = length - piece.target.end();
        }
        self.added.iter_mut().for_each(|(at, _)| *at = length - 1 - *at);
        self.seams.iter_mut().for_each(|seam| seam.at = length - seam.at);
    }
}
