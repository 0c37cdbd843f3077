//! Solves the pairs of a matrix in this process.

use anyhow::Result;
use chiasma_core::sequence::list::GenomeFile;
use chiasma_core::sequence::{Input, Limits};
use chiasma_core::{PreparedGenome, pipeline};
use rayon::prelude::*;

use super::members::Member;
use super::table::{PairTable, tell_of};
use crate::cli::inputs::open_file;
use crate::cli::progress::Indicator;
use crate::job::{Failure, Pair, Settings, Summary};
use crate::worker::Ceiling;

/// Of the memory, kept genomes may take one part in this many, and so may the pairs in progress.
const SHARE: u64 = 4;
/// A pair's own tables take up to about this many times what a kept genome does.
const WORK: u64 = 8;
/// The bytes of a kept genome for each byte of its file, if that is compressed.
const GROWTH: u64 = 16;
/// The pairs that each thread gets between two reports.
const PAIRS_A_THREAD: usize = 16;

pub(super) struct LocalMatrix<'a> {
    pub(super) files: &'a [GenomeFile],
    pub(super) members: &'a [Member],
    pub(super) settings: &'a Settings,
    pub(super) limits: Limits,
}

impl LocalMatrix<'_> {
    /// Pairs of kept genomes are solved side by side, and others one after another.
    pub(super) fn solve(&self, table: &mut PairTable) -> Result<()> {
        let pairs = table.pairs().to_vec();
        let progress = Indicator::of_pairs(pairs.len() as u64);
        let kept = self.keep(&pairs);
        let compare = |pair: &Pair| {
            let [initial, target] = pair.map(|number| kept[number as usize].as_ref());
            Some(pipeline::distance([initial?, target?], self.settings))
        };
        let mut rows = 0..;
        for pairs in pairs.chunks(PAIRS_A_THREAD * rayon::current_num_threads()) {
            let compared: Vec<_> = pairs.par_iter().with_max_len(1).map(compare).collect();
            for ((&pair, compared), row) in pairs.iter().zip(compared).zip(&mut rows) {
                let solved = compared.map_or_else(|| self.solve_files(pair), Ok)?;
                let solved = solved.as_ref().map_err(|failure| failure.message.as_str());
                progress.aside(|| tell_of(table.names(), pair, solved));
                table.set(row, solved.ok().map(Into::into));
                progress.advance();
            }
        }
        Ok(())
    }

    /// Reads the genomes that are in a pair on blocks, for as long as there is room for them.
    fn keep(&self, pairs: &[Pair]) -> Vec<Option<PreparedGenome>> {
        let mut is_used = vec![false; self.members.len()];
        pairs
            .iter()
            .flatten()
            .for_each(|&number| is_used[number as usize] = self.settings.has_blocks());
        let threads = rayon::current_num_threads();
        let mut room = Ceiling::of_this_process().with_resource_limits() / SHARE;
        let largest = room / WORK / threads as u64;

        let mut kept = Vec::new();
        for members in self.members.chunks(threads) {
            let read = |(member, &is_used): (&Member, &bool)| {
                let size = self.files[member.file].path.metadata().ok()?.len();
                if !is_used || size.saturating_mul(GROWTH) > largest.min(room) {
                    return None;
                }
                // The pairs of one that has a fault are solved from its file, which tells of that.
                let input = self.open(member).ok()?;
                PreparedGenome::from_input(input, self.settings.alphabet, self.limits).ok()
            };
            let read: Vec<_> = members.par_iter().zip(&is_used[kept.len()..]).map(read).collect();
            for genome in read {
                let bytes =
                    genome.as_ref().map_or(0, |genome| genome.bytes(self.settings.min_block));
                let fits = bytes <= largest.min(room);
                room -= if fits { bytes } else { 0 };
                kept.push(genome.filter(|_| fits));
            }
        }
        kept
    }

    fn open(&self, member: &Member) -> Result<Input<'static>> {
        let (name, file) = open_file(self.files[member.file].path.as_os_str())?;
        Ok(Input::File { name, bytes: Box::new(file) })
    }

    fn solve_files(&self, pair: Pair) -> Result<Result<Summary, Failure>> {
        let sides = pair.map(|number| &self.members[number as usize]);
        let inputs = [vec![self.open(sides[0])?], vec![self.open(sides[1])?]];
        let [initial_genome, target_genome] = sides.map(|member| member.pick.clone());
        let settings = Settings { initial_genome, target_genome, ..self.settings.clone() };
        Ok(pipeline::solve(inputs, &settings, self.limits, &|_| {}).map(|solved| solved.summary))
    }
}
