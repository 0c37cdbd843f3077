//! A solve with `--blocks`: finds the blocks, and solves their orders as gene orders are solved.

mod warnings;

pub(super) use self::warnings::{ENOUGH_COVERED, LEAST_COVERED, mostly_unknown, unmatched};
use super::annotate::{RecordDigests, add_circles};
use super::{Solved, memory};
use crate::blocks::{self, Finding, Identities, PreparedGenome, Search, default_resolution};
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::script::{BlockTable, Script};
use crate::sequence::{Alphabet, LoneDna, Side};
use crate::solver::{Notice, solve_watched};
use crate::synteny::{GenomeId, INITIAL};
use crate::task::{BlockFigures, Failure, Phase, Progress, Reason, Settings, Summary};

pub(super) struct SharedBlocks {
    pub(super) table: BlockTable,
    pub(super) warnings: Vec<String>,
}

impl SharedBlocks {
    pub(super) fn needs(&self, sides: [&Side<u8>; 2]) -> u64 {
        memory::to_solve_blocks(sides, &self.table)
    }
}

pub(super) fn solve(
    genomes: [&PreparedGenome; 2],
    settings: &Settings,
    watch: &dyn Fn(Progress),
) -> Result<Solved, Failure> {
    let shared = find_in_full(genomes, settings, watch)?;
    let (summary, mut script) =
        solve_orders(&shared, settings, shared.needs(sides(genomes)), watch)?;
    let comparison = Some(shared.table.comparison(settings.drafts()));
    script.table = Some(shared.table);
    Ok(Solved { summary, script, comparison, pages: Default::default(), history: None })
}

/// The interval and the blocks' figures alone. They need no identities, digests or events.
pub(super) fn distance(
    genomes: [&PreparedGenome; 2],
    settings: &Settings,
) -> Result<Summary, Failure> {
    let watch = &|_| {};
    let shared = find(genomes, settings, Identities::Skipped, watch)?;
    Ok(solve_orders(&shared, settings, shared.needs(sides(genomes)), watch)?.0)
}

fn sides(genomes: [&PreparedGenome; 2]) -> [&Side<u8>; 2] {
    genomes.map(|genome| &genome.dna.side)
}

/// With each copy's identity, and each record's digest.
pub(super) fn find_in_full(
    genomes: [&PreparedGenome; 2],
    settings: &Settings,
    watch: &dyn Fn(Progress),
) -> Result<SharedBlocks, Failure> {
    let size: usize = sides(genomes).iter().map(|side| side.records.size()).sum();
    let (shared, digests) = beside(
        size > WORTH_A_THREAD,
        || find(genomes, settings, Identities::Estimated, watch),
        || RecordDigests::new(sides(genomes)),
    );
    let mut shared = shared?;
    digests.add_to_table(&mut shared.table);
    Ok(shared)
}

fn find(
    genomes: [&PreparedGenome; 2],
    settings: &Settings,
    identities: Identities,
    watch: &dyn Fn(Progress),
) -> Result<SharedBlocks, Failure> {
    let (sides, options) = (sides(genomes), settings.options(Alphabet::Markers, false));
    let [initial, target] = sides.map(|side| side.records.size() as u64);
    watch(Progress::Phase(Phase::FindingBlocks));
    let search = Search {
        min_block: settings.min_block.unwrap_or_else(|| default_resolution(initial.min(target))),
        identities,
        takes_for_circle: &|side, is_marked| options.takes_for_circle(side, is_marked),
        reserve: &|words| watch(Progress::Needs(memory::to_find_blocks(sides, words))),
    };
    let Finding { mut table, reach } = blocks::find(genomes, &search);
    let dropped = blocks::drop_unconfirmed(&mut table, sides.map(|side| &side.records));
    if let Some(failure) = warnings::too_little_shared(sides, &table) {
        return Err(failure);
    }
    let closed = match settings.free_ends {
        true => blocks::close_circles(&mut table, &sides[INITIAL].records),
        false => Vec::new(),
    };
    let mut warnings = LoneDna::warnings(genomes.map(|genome| &genome.dna));
    warnings.extend(warnings::list(sides, &table, reach, settings.drafts()));
    warnings.extend(warnings::unconfirmed(&dropped));
    warnings.extend(warnings::closed_circles(&table, &closed));
    Ok(SharedBlocks { table, warnings })
}

/// The script has no table yet. The job is `needing` so many bytes meanwhile.
pub(super) fn solve_orders(
    SharedBlocks { table, warnings }: &SharedBlocks,
    settings: &Settings,
    needing: u64,
    watch: &dyn Fn(Progress),
) -> Result<(Summary, Script), Failure> {
    let (orders, options) = (table.orders(), settings.options(Alphabet::Markers, false));
    let solution = solve_watched(&orders[0], &orders[1], &options, &|notice| match notice {
        Notice::Enters(stage) => watch(Progress::Phase(stage.into())),
        Notice::Builds(_) => watch(Progress::Needs(needing)),
    });
    let solution = solution.map_err(|error| Failure::new(Reason::Internal, error))?;

    let mut summary = Summary::new(&solution, settings, Alphabet::Dna, warnings.clone());
    let circles =
        orders.iter().flat_map(|order| order.non_empty().filter(|it| order.is_circle(it.0)));
    summary.circles = circles.count() as u64;
    let ([initial_covered, target_covered], min_block) = (table.covered(), table.min_block);
    let count = table.blocks.len() as u64;
    summary.blocks = Some(BlockFigures { count, min_block, initial_covered, target_covered });

    let mut script = Script { alphabet: Alphabet::Dna, ..solution.into_script() };
    script.preparation.circular = settings.circular;
    add_circles(&mut script, |side: GenomeId, record| orders[side].is_circle(record));
    Ok((summary, script))
}
