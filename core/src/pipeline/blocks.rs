//! A solve with `--blocks`: finds the blocks, and solves their orders as gene orders are solved.

mod warnings;

use super::annotate::{RecordDigests, add_circles};
use super::{dcj, memory};
use crate::blocks::{self, Assembly, Finding, KeptSamples, default_resolution};
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::script::Script;
use crate::sequence::{Alphabet, Side};
use crate::solver::{Notice, Options, solve_watched};
use crate::task::{BlockFigures, Failure, Phase, Progress, Reason, Settings, Summary};

/// With samples that are `kept` it is one of many pairs, whose scripts get no digests.
pub(super) fn solve(
    sides: [&Side<u8>; 2],
    kept: Option<[&KeptSamples; 2]>,
    settings: &Settings,
    watch: &dyn Fn(Progress),
) -> Result<(Summary, Script), Failure> {
    let options = settings.options(Alphabet::Markers, false);
    let sizes = sides.map(|side| side.records.size());
    let min_block =
        settings.min_block.unwrap_or_else(|| default_resolution(sizes[0].min(sizes[1]) as u64));

    watch(Progress::Phase(Phase::FindingBlocks));
    let reserve = |words| watch(Progress::Needs(memory::to_find_blocks(sides, words)));
    let (Finding { mut table, reach }, digests) = beside(
        kept.is_none() && sizes[0] + sizes[1] > WORTH_A_THREAD,
        || blocks::find(&assemblies(sides, &options), kept, min_block, &reserve),
        || kept.is_none().then(|| RecordDigests::new(sides)),
    );
    let dropped = blocks::drop_unconfirmed(&mut table, sides.map(|side| &side.records));
    if let Some(message) = warnings::too_little_shared(sides, &table) {
        return Err(Failure::new(Reason::InvalidInput, message));
    }
    let closed = match settings.free_ends {
        true => blocks::close_circles(&mut table, &sides[0].records),
        false => Vec::new(),
    };
    if let Some(digests) = digests {
        digests.add_to_table(&mut table);
    }

    let orders = table.orders();
    let solution = solve_watched(&orders[0], &orders[1], &options, &|notice| match notice {
        Notice::Enters(stage) => watch(Progress::Phase(stage.into())),
        Notice::Builds(_) => watch(Progress::Needs(memory::to_solve_blocks(sides, &table))),
    });
    let solution = solution.map_err(|error| Failure::new(Reason::Internal, error))?;

    let mut warnings = warnings::list(sides, &table, &orders, reach, settings);
    warnings.extend(warnings::unconfirmed(&dropped));
    warnings.extend(warnings::closed_circles(&table, &closed));
    let mut summary = Summary::new(&solution, settings, Alphabet::Dna, warnings);
    let is_circle = |side: usize, record: u64| orders[side].is_circle(record);
    let circles = |side: usize| orders[side].non_empty().filter(|it| is_circle(side, it.0)).count();
    summary.circles = (circles(0) + circles(1)) as u64;
    let [initial_covered, target_covered] = table.covered();
    let count = table.blocks.len();
    summary.blocks =
        Some(BlockFigures { count: count as u64, min_block, initial_covered, target_covered });
    summary.dcj = (table.copies.len() == count)
        .then(|| dcj::between(orders.each_ref(), count, |_| true, is_circle));

    let mut script = Script { alphabet: Alphabet::Dna, ..solution.into_script() };
    script.preparation.circular = settings.circular;
    add_circles(&mut script, is_circle);
    script.table = Some(table);
    Ok((summary, script))
}

fn assemblies<'a>(sides: [&'a Side<u8>; 2], options: &Options) -> [Assembly<'a>; 2] {
    [0, 1].map(|side| {
        let records = &sides[side].records;
        Assembly::new(records, |number| options.takes_for_circle(side, records.is_circle(number)))
    })
}
