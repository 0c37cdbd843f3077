//! The records of one side, side by side across the picture.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::lineup::{Lineup, Pose};
use crate::cold_sort::ColdSort;
use crate::synteny::{Genome, GenomeId, RecordId, Region, SIDES};

pub(super) const LEFT: f64 = 20.0;
pub(super) const WIDTH: f64 = 960.0;
const MOST_RECORDS: usize = 500;

/// A record that is shown.
pub(super) struct Bar {
    pub(super) record: RecordId,
    /// Its index among the records of its side.
    pub(super) rank: usize,
    pub(super) length: u64,
    pub(super) pose: Pose,
    /// Its left and right ends.
    pub(super) span: [f64; 2],
}

pub(super) struct Track {
    /// Of the whole side.
    pub(super) records: usize,
    pub(super) symbols: u64,
    /// From left to right.
    pub(super) bars: Vec<Bar>,
    /// The index of each record's bar.
    indices: HashMap<RecordId, usize>,
    /// The width of a symbol.
    scale: f64,
}

impl Track {
    /// Both sides, centred and at one scale.
    pub(super) fn pair(genomes: &[Genome; 2], lineup: &Lineup) -> [Self; 2] {
        let mut tracks = SIDES.map(|side| Self::new(&genomes[side], lineup, side));
        Self::to_one_scale(&mut tracks.each_mut());
        tracks
    }

    /// The side that is fitted, across the whole picture.
    pub(super) fn alone(genome: &Genome, lineup: &Lineup) -> Self {
        let mut track = Self::new(genome, lineup, lineup.side);
        Self::to_one_scale(&mut [&mut track]);
        track
    }

    pub(super) fn to_one_scale(tracks: &mut [&mut Self]) {
        // Wide gaps between contigs would skew all ribbons.
        let gap = |track: &Self| match track.bars.len() as f64 {
            bars @ ..50.0 => (100.0 / bars).min(14.0),
            bars => 30.0 / bars,
        };
        let gaps = |track: &Self| gap(track) * track.bars.len().saturating_sub(1) as f64;
        let symbols = |track: &Self| track.bars.iter().map(|bar| bar.length).sum::<u64>() as f64;
        let scale =
            tracks.iter().map(|track| (WIDTH - gaps(track)) / symbols(track)).fold(WIDTH, f64::min);
        for track in tracks {
            let (gap, mut x) =
                (gap(track), LEFT + (WIDTH - gaps(track) - scale * symbols(track)) / 2.0);
            track.scale = scale;
            for bar in &mut track.bars {
                bar.span = [x, x + scale * bar.length as f64];
                x = bar.span[1] + gap;
            }
        }
    }

    fn new(genome: &Genome, lineup: &Lineup, side: GenomeId) -> Self {
        let records = genome.records();
        let order =
            if side == lineup.side { lineup.order.clone() } else { (0..records.len()).collect() };
        let mut shown: Vec<_> = order.into_iter().enumerate().collect();
        shown.cold_sort_by_key(|&(_, rank)| Reverse(records[rank].length));
        shown.truncate(MOST_RECORDS);
        shown.sort_unstable();
        let bars = shown.iter().map(|&(_, rank)| Bar {
            record: records[rank].id,
            rank,
            length: records[rank].length,
            pose: lineup.pose(side, rank),
            span: [0.0; 2],
        });
        Self {
            records: records.len(),
            symbols: genome.size(),
            bars: bars.collect(),
            indices: shown.iter().map(|&(_, rank)| records[rank].id).zip(0..).collect(),
            scale: 0.0,
        }
    }

    /// Among the bars, if the record is shown.
    pub(super) fn index_of(&self, record: RecordId) -> Option<usize> {
        self.indices.get(&record).copied()
    }

    pub(super) fn pose_of(&self, record: RecordId) -> Pose {
        self.index_of(record).map(|it| self.bars[it].pose).unwrap_or_default()
    }

    /// Where a region starts and where it ends, if its record is shown. In a turned record the start
    /// is on the right. There is a second span if it runs over the place where a circle is cut.
    pub(super) fn spans(&self, region: Region) -> impl Iterator<Item = [f64; 2]> {
        self.indices.get(&region.record).into_iter().flat_map(move |&index| {
            let Bar { length, pose, span: [left, right], .. } = self.bars[index];
            let start = if region.start < pose.cut { region.start + length } else { region.start }
                - pose.cut;
            let end = start + region.length;
            let x = move |at: u64| match pose.is_turned {
                true => right - self.scale * at as f64,
                false => left + self.scale * at as f64,
            };
            let first = (start < length || end == start).then(|| [start, end.min(length)]);
            first
                .into_iter()
                .chain((end > length).then(|| [0, end - length]))
                .map(move |it| it.map(x))
        })
    }

    /// The middle of the widest span.
    pub(super) fn middle(&self, region: Region) -> Option<f64> {
        let width = |span: &[f64; 2]| (span[1] - span[0]).abs();
        let widest = self.spans(region).max_by(|a, b| width(a).total_cmp(&width(b)));
        widest.map(|[start, end]| start.midpoint(end))
    }

    pub(super) fn width_of(&self, symbols: u64) -> f64 {
        self.scale * symbols as f64
    }

    pub(super) fn symbols_in(&self, width: f64) -> u64 {
        (width / self.scale).round() as u64
    }
}
