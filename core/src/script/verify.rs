//! Replays a script and compares what it makes with the targets.

mod blocks;
mod buffers;
mod claims;
mod genomes;
mod initial;
mod joins;
mod records;
mod related;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use self::blocks::related_copies;
use self::blocks::{SAME_FILES, check_table, sample_copies, unrelated};
use self::buffers::Buffers;
use self::claims::{TargetClaim, claims};
pub(crate) use self::genomes::GenomeFile;
use self::genomes::{are_same, check_alike};
use self::initial::{initial_strings, whole_initial_set};
use self::records::{HeldSymbols, PreparedRecords};
pub(crate) use self::tree::{TreeAudit, verify_tree};
use super::execute::{Slots, build, measure};
use super::recheck::recheck;
use super::{BlockTable, Freedom, Model, Script, StringId, VerifyError};
use crate::sequence::{Concrete, GeneMap, Sequences, Stretch, Symbol};
use crate::synteny::SIDES;

/// Replays `script` from `initial`, and succeeds only if it spells every non-empty target and the
/// bound that it carries, if any, is proved by its figures. It grants the script whatever
/// [`freedoms`](Script::freedoms) that declares.
///
/// A script that `--blocks` wrote has a table of blocks. Its steps and bound are then checked for the
/// orders of those blocks, and samples of the DNA must show that each block is related to its copies.
///
/// ```
/// use chiasma::{Script, Sequences, verify};
///
/// let file = "H chiasma-script 1\nA a1 record 1\nS 1 a1 2 a1 0\nT 1 v1\n".replace(' ', "\t");
/// let script = Script::read(file.as_bytes())?;
/// let initial: Sequences = ["ab"].into_iter().collect();
/// let targets: Sequences = ["abab"].into_iter().collect();
/// assert_eq!(verify(&initial, &targets, &script), Ok(()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn verify<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    script: &Script,
) -> Result<(), VerifyError> {
    verify_concrete(Concrete::new(initial, targets), script)
}

fn verify_concrete(sides: Concrete<'_>, script: &Script) -> Result<(), VerifyError> {
    match sides {
        Concrete::Bytes(sides) => verify_sides(sides, script),
        Concrete::Integers(sides) => verify_sides(sides, script),
    }
}

fn verify_sides<S: Symbol>(
    [initial, targets]: [&Sequences<S>; 2],
    script: &Script,
) -> Result<(), VerifyError> {
    let Some(table) = &script.table else { return verify_strings(initial, targets, script) };
    check_table([initial, targets], script, table)?;
    sample_copies([initial, targets], table)?;
    verify_orders(script, table)
}

/// [`verify`] for a caller that has better evidence for the blocks than samples.
pub(crate) fn verify_unsampled(
    sides: [&Sequences; 2],
    script: &Script,
    table: &BlockTable,
) -> Result<(), VerifyError> {
    check_table(sides, script, table).and_then(|()| verify_orders(script, table))
}

/// [`verify`] for the blocks of two genomes of markers.
pub(crate) fn verify_genes(
    maps: &[GeneMap; 2],
    script: &Script,
    table: &BlockTable,
) -> Result<(), VerifyError> {
    let (genomes, wrong) =
        (maps.each_ref().map(GenomeFile::Genes), |reason| Err(VerifyError::Table { reason }));
    table.check_form()?;
    for side in SIDES {
        let (stated, found) = (&table.records[side], genomes[side].records());
        if !are_same(stated, &found) {
            return wrong(format!(
                "the {} records are not those of the file; {SAME_FILES}",
                side.name()
            ));
        } else if !script.preparation.circular
            && stated.iter().zip(&found).any(|(a, b)| a.is_circle && !b.is_circle)
        {
            return wrong(
                "a record is taken for a circle, which neither its file nor \"O circular\" says"
                    .into(),
            );
        }
    }
    if !table.breaks.is_empty() {
        return wrong("markers have no breaks".into());
    }
    for copy in &table.copies {
        let block = table.blocks[copy.block.index()].region;
        check_alike(genomes, [block, copy.region], copy.is_reverse, 0)
            .or_else(|why| wrong(unrelated(copy, block, &why)))?;
    }
    verify_orders(script, table)
}

fn verify_orders(script: &Script, table: &BlockTable) -> Result<(), VerifyError> {
    let [initial, targets] = table.orders();
    verify_strings(&initial, &targets, script)
}

fn verify_strings<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    script: &Script,
) -> Result<(), VerifyError> {
    let records = PreparedRecords::of(initial, targets, script)?;
    let strings = initial_strings(&records, script)?;
    let claims = replay_from(&strings, &records, targets, script)?;
    let Some(bound) = &script.bound else { return Ok(()) };
    let strings = whole_initial_set(&records[0], script, strings);
    let parts: Vec<_>;
    let wanted: Vec<_> = if script.has_parts() {
        parts = claims.iter().map(TargetClaim::symbols).collect::<Result<_, _>>()?;
        parts.iter().map(HeldSymbols::stretch).collect()
    } else {
        records[1].iter().collect()
    };
    recheck(&strings, &wanted, script.model, script.preparation.free_ends, bound)
        .map_err(|reason| VerifyError::Bound { reason })
}

impl Script {
    /// Fails if the script takes a freedom that is not `allowed`. [`verify`] grants all that a script
    /// declares, so call this too for a script that is not your own.
    ///
    /// ```
    /// use chiasma::{Freedom, Script};
    ///
    /// let script = Script::read("H\tchiasma-script\t2\nO\tfree-ends\tyes\n".as_bytes())?;
    /// assert_eq!(script.check_freedoms(&[Freedom::FreeEnds]), Ok(()));
    /// let error = script.check_freedoms(&[Freedom::BothStrands]).unwrap_err();
    /// assert_eq!(error.to_string(), "the script takes the freedom free-ends, which is ruled out");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn check_freedoms(&self, allowed: &[Freedom]) -> Result<(), VerifyError> {
        match self.freedoms().into_iter().find(|freedom| !allowed.contains(freedom)) {
            Some(freedom) => Err(VerifyError::Freedom { freedom }),
            None => Ok(()),
        }
    }
}

/// [`verify`], without the bound.
pub(crate) fn replay<S: Symbol>(
    initial: &Sequences<S>,
    targets: &Sequences<S>,
    script: &Script,
) -> Result<(), VerifyError> {
    let records = PreparedRecords::of(initial, targets, script)?;
    replay_from(&initial_strings(&records, script)?, &records, targets, script).map(drop)
}

/// `strings` are the symbols of the script's initial strings. Gives the claims, which all hold.
fn replay_from<'a, S: Symbol>(
    strings: &[Stretch<'_, S>],
    records: &'a [PreparedRecords<'_, S>; 2],
    targets: &Sequences<S>,
    script: &Script,
) -> Result<Vec<TargetClaim<'a, S>>, VerifyError> {
    let slots = Slots::new(script)?;
    let initial: Vec<_> = strings.iter().map(|string| string.len() as u64).collect();
    let lengths = measure(script, &slots, &initial)?;
    let claims = claims(records, targets, script, |id| lengths.get(slots.of(id)).copied())?;
    drop(lengths);
    if script.model == Model::OneOutput {
        check_one_output(script)?;
    }

    let mut buffers = Buffers::new(strings);
    let wanted = claims.iter().map(|claim| (slots.of(claim.string), claim.end()));
    let made =
        build(script, &slots, &initial, wanted, |head, tail, _| buffers.join(head, tail), &|| true);
    for claim in &claims {
        let held = made[slots.of(claim.string)].slice(claim.part.offset.into(), claim.end());
        if let Some(index) = buffers.difference(&held, claim.symbols()?.stretch()) {
            let position = claim.position(index);
            return Err(VerifyError::Target {
                record: claim.record,
                reason: format!("{} differs from it at position {position}", claim.string),
            });
        }
    }
    Ok(claims)
}

fn check_one_output(script: &Script) -> Result<(), VerifyError> {
    let mut used = vec![[false; 2]; script.steps.len() + 1];
    let inputs = script.steps.iter().flat_map(|step| [step.x, step.y]);
    for id in inputs.chain(script.targets.iter().map(|target| target.string)) {
        match id {
            StringId::Initial(_) => {}
            StringId::U(number) => used[number as usize][0] = true,
            StringId::V(number) => used[number as usize][1] = true,
        }
    }
    match used.iter().position(|&outputs| outputs == [true, true]) {
        Some(number) => Err(VerifyError::Step {
            number: number as u64,
            reason: "both of its outputs are used, in the one-output model".into(),
        }),
        None => Ok(()),
    }
}
