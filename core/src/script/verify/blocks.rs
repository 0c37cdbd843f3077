//! Whether a script's block table fits the genomes.

use rayon::prelude::*;

use super::related::{Bases, check_related};
use crate::parallel::{WORTH_A_THREAD, beside};
use crate::prose::number;
use crate::script::table::form::describe;
use crate::script::{BlockTable, Script, TableBlock, VerifyError};
use crate::sequence::{Alphabet, Sequences, Stretch, Symbol, refget};
use crate::synteny::{BlockId, GenomeId, INITIAL, Occurrence, RecordId, Region, TARGET};

pub(super) const SAME_FILES: &str =
    "give the files that the script was made from, in the same order";

pub(super) fn check_table<S: Symbol>(
    sides: [&Sequences<S>; 2],
    script: &Script,
    table: &BlockTable,
) -> Result<(), VerifyError> {
    let wrong = |reason| VerifyError::Table { reason };
    if S::IS_MARKER || !matches!(script.alphabet, Alphabet::Auto | Alphabet::Dna) {
        return Err(wrong("only DNA has blocks, and the input is not read as DNA".into()));
    }
    table.check_form()?;
    if !table.breaks.is_empty() && !script.preparation.free_ends {
        return Err(wrong("only a script with \"O free-ends\" may break its targets".into()));
    }
    let (preparation, wrapped) = (&script.preparation, table.wrapped_records());
    let check_side = |side: GenomeId| {
        let genome = sides[side];
        let may_be_a_circle = |id: RecordId| {
            let is_wrapped = side == INITIAL && preparation.free_ends && wrapped.contains(&id);
            preparation.circular || genome.is_circle(id.number()) || is_wrapped
        };
        check_records(side, genome, table, may_be_a_circle).map_err(wrong)
    };
    let is_large = sides[INITIAL].size() > WORTH_A_THREAD;
    let (initial, targets) = beside(is_large, || check_side(INITIAL), || check_side(TARGET));
    initial.and(targets)?;
    for (id, block) in (0..).map(BlockId::at).zip(&table.blocks) {
        let is_circle = table.record(INITIAL, block.region.record).is_some_and(|it| it.is_circle);
        check_bases(id, block, record(sides[INITIAL], block.region), is_circle).map_err(wrong)?;
    }
    Ok(())
}

/// The table is known to fit `sides`.
pub(super) fn sample_copies<S: Symbol>(
    sides: [&Sequences<S>; 2],
    table: &BlockTable,
) -> Result<(), VerifyError> {
    let wrong = |reason| VerifyError::Table { reason };
    let leads: Vec<_> =
        table.copies.par_iter().map(|copy| check_copy(sides, table, copy)).collect();
    let leads = leads.into_iter().collect::<Result<Vec<_>, _>>().map_err(wrong)?;

    // A copy may lack some of its block at each end. So one could be cut in two, and pass for a duplication.
    let mut last_copies = vec![None::<(&Occurrence, i64)>; table.blocks.len()];
    for (copy, leads) in table.copies.iter().zip(leads) {
        let [first, last] = leads.map(|lead| copy.region.start as i64 + lead);
        let near = table.shortest_block.unwrap_or(table.min_block) / 8;
        if let Some((earlier, reached)) = last_copies[copy.block.index()].replace((copy, last))
            && (earlier.region.record, earlier.is_reverse) == (copy.region.record, copy.is_reverse)
            && first.abs_diff(reached) <= near
        {
            let [earlier, copy] =
                [earlier, copy].map(|it| describe(TARGET, (it.region, Some(it.block))));
            return Err(wrong(format!(
                "{copy} goes on in its block where {earlier} leaves off, so the two are one"
            )));
        }
    }
    Ok(())
}

/// For each copy of a table that fits `sides`, whether samples show it to be related to its block.
pub(crate) fn related_copies(sides: [&Sequences; 2], table: &BlockTable) -> Vec<bool> {
    table.copies.par_iter().map(|copy| check_copy(sides, table, copy).is_ok()).collect()
}

fn record<S: Symbol>(side: &Sequences<S>, region: Region) -> Stretch<'_, S> {
    side.numbered(region.record.number()).expect("the table's records are the input's").1
}

fn check_copy<S: Symbol>(
    sides: [&Sequences<S>; 2],
    table: &BlockTable,
    copy: &Occurrence,
) -> Result<[i64; 2], String> {
    let block = table.blocks[copy.block.index()].region;
    let original = Bases::new(record(sides[INITIAL], block), block, copy.is_reverse);
    let copied = Bases::new(record(sides[TARGET], copy.region), copy.region, false);
    check_related([&original, &copied], table.min_block)
        .map_err(|reason| unrelated(copy, block, &reason))
}

fn check_records<S: Symbol>(
    side: GenomeId,
    genome: &Sequences<S>,
    table: &BlockTable,
    may_be_a_circle: impl Fn(RecordId) -> bool,
) -> Result<(), String> {
    let name = side.name();
    for record in &table.records[side] {
        let (id, stated) = (record.id, number(record.length));
        let Some((_, bases)) = genome.numbered(id.number()) else {
            return Err(format!("the input has no {name} record {id}; {SAME_FILES}"));
        };
        if bases.len() as u64 != record.length {
            let length = number(bases.len() as u64);
            return Err(format!(
                "{name} record {id} has {length} bases, not {stated}; {SAME_FILES}"
            ));
        }
        if !record.digest.is_empty() && record.digest != refget(bases) {
            return Err(format!("{name} record {id} has another digest; {SAME_FILES}"));
        }
        if record.is_circle && !may_be_a_circle(id) {
            return Err(format!(
                "{name} record {id} is taken for a circle, which neither its file nor \
                 \"O circular\" says"
            ));
        }
    }
    match genome.non_empty().find(|&(id, ..)| table.record(side, RecordId::new(id)).is_none()) {
        Some((id, ..)) => Err(format!("{name} record {id} has no R line; {SAME_FILES}")),
        None => Ok(()),
    }
}

fn check_bases<S: Symbol>(
    id: BlockId,
    block: &TableBlock,
    record: Stretch<'_, S>,
    is_circle: bool,
) -> Result<(), String> {
    let (start, all) = (block.region.start as i64, record.len() as i64);
    let end = start + block.region.length as i64;
    let found = [start - 1, start, end - 1, end].map(|at| {
        let at = if is_circle { at.rem_euclid(all) } else { at };
        let symbol = usize::try_from(at).ok().and_then(|at| record.get(at)?.as_char());
        symbol.map(|it| it.to_ascii_uppercase()).filter(|it| "ACGT".contains(*it)).unwrap_or('N')
    });
    if found == block.bases.map(char::from) {
        return Ok(());
    }
    Err(format!(
        "{} has the bases {} at its ends, not {}",
        describe(INITIAL, (block.region, Some(id))),
        String::from_iter(found),
        block.bases.escape_ascii()
    ))
}

pub(super) fn unrelated(copy: &Occurrence, block: Region, reason: &str) -> String {
    format!(
        "{} does not follow {} on the strand {}: {reason}",
        describe(TARGET, (copy.region, Some(copy.block))),
        describe(INITIAL, (block, Some(copy.block))),
        if copy.is_reverse { '-' } else { '+' }
    )
}
