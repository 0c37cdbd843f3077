//! The records of both sides, each under a name that no other of its side has.

use std::collections::{HashMap, HashSet};

use super::Strand;
use crate::script::{Origin, Script, Tracer};

pub(in crate::report) struct MapRecord {
    pub(in crate::report) number: u64,
    pub(in crate::report) name: String,
    pub(in crate::report) length: u64,
    pub(in crate::report) digest: String,
}

/// The initial records, and what each of the script's initial strings is a strand of.
pub(super) fn sources(script: &Script) -> (Vec<MapRecord>, Vec<Option<Strand>>) {
    let (mut records, mut indices) = (Vec::new(), HashMap::new());
    for string in &script.initial {
        if let Origin::Record(number) = string.origin {
            let (name, digest) = (string.name.clone(), string.digest.clone());
            indices.insert(number, records.len());
            records.push(MapRecord { number, name, length: string.length.unwrap_or(0), digest });
        }
    }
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

pub(super) fn targets(script: &Script, tracer: &Tracer<'_>) -> Vec<MapRecord> {
    let records = script.targets.iter().map(|target| MapRecord {
        number: target.record,
        name: target.name.clone(),
        length: tracer.length(target.string) as u64,
        digest: target.digest.clone(),
    });
    distinct(records.collect(), "target")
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
