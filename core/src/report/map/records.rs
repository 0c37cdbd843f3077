//! The records of both sides, each under a name that no other of its side has.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::Strand;
use crate::script::{BlockTable, Origin, Script, Tracer};

pub(in crate::report) struct MapRecord {
    pub(in crate::report) number: u64,
    pub(in crate::report) name: String,
    pub(in crate::report) length: u64,
    pub(in crate::report) digest: String,
    pub(in crate::report) is_circle: bool,
    /// For an initial circle in a traced script, the number of symbols before its opening.
    pub(super) opening: Option<u64>,
}

/// The initial records, and what each of the script's initial strings is a strand of.
pub(super) fn sources(
    script: &Script,
    tracer: &Tracer<'_>,
) -> (Vec<MapRecord>, Vec<Option<Strand>>) {
    let mut records = Vec::new();
    for string in &script.initial {
        if let Origin::Record(number) = string.origin {
            let (name, digest) = (string.name.clone(), string.digest.clone());
            let (length, opening) = (string.length.unwrap_or(0), tracer.opening(number));
            let is_circle = opening.is_some();
            records.push(MapRecord { number, name, length, digest, is_circle, opening });
        }
    }
    records.sort_by_key(|record| record.number);
    let indices: HashMap<_, _> = records.iter().map(|record| record.number).zip(0..).collect();
    let strands = script.initial.iter().map(|string| {
        let (number, is_reverse) = match string.origin {
            Origin::Record(number) => (number, false),
            Origin::ReverseComplement(number) => (number, true),
            Origin::Symbol(_) | Origin::Marker { .. } => return None,
        };
        Some(Strand { record: *indices.get(&number)?, is_reverse })
    });
    (distinct(records, "initial"), strands.collect())
}

/// The target records, and for each the indices of the claims that together make it.
pub(super) fn targets(script: &Script, tracer: &Tracer<'_>) -> (Vec<MapRecord>, Vec<Vec<usize>>) {
    let mut claims: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    for (index, target) in script.targets.iter().enumerate() {
        claims.entry(target.record).or_default().push(index);
    }
    let records = claims.iter().map(|(&number, own)| MapRecord {
        number,
        name: script.targets[own[0]].name.clone(),
        length: own.iter().map(|&index| tracer.part(&script.targets[index]).length).sum(),
        digest: script.targets[own[0]].digest.clone(),
        is_circle: tracer.is_circle(&script.targets[own[0]]),
        opening: None,
    });
    (distinct(records.collect(), "target"), claims.into_values().collect())
}

/// The records of one side of a block table, in bases.
pub(super) fn of_table(table: &BlockTable, side: usize) -> Vec<MapRecord> {
    let records = table.records[side].iter().map(|record| MapRecord {
        number: record.number,
        name: record.name.clone(),
        length: record.length,
        digest: record.digest.clone(),
        is_circle: record.is_circle,
        opening: None,
    });
    distinct(records.collect(), ["initial", "target"][side])
}

/// A record with no name, or with that of an earlier one, gets its number added.
fn distinct(mut records: Vec<MapRecord>, side: &str) -> Vec<MapRecord> {
    let mut taken: HashSet<_> = records.iter().map(|record| record.name.clone()).collect();
    let mut seen = HashSet::from([String::new()]);
    for record in records.iter_mut().filter(|record| !seen.insert(record.name.clone())) {
        if record.name.is_empty() {
            record.name = side.into();
        }
        record.name += &format!("_{}", record.number);
        while !taken.insert(record.name.clone()) {
            record.name.push('_');
        }
    }
    records
}
