//! Small genomes for tests.

use rustc_hash::FxHashMap;

use super::{BlockId, Genome, Occurrence, Record, RecordId, Region, SIDES};

/// For each record, its signed blocks and whether it is a circle.
pub(super) type Spelled = Vec<(Vec<i32>, bool)>;

pub(super) const FINISHED: [bool; 2] = [false, false];

/// As in "1 -2 | 3 4 )".
pub(super) fn parse(text: &str) -> Spelled {
    let record = |text: &str| {
        let words = text.trim_end_matches(['|', ')']).split_whitespace();
        (words.map(|word| word.parse().unwrap()).collect(), text.ends_with(')'))
    };
    text.split_inclusive(['|', ')']).map(record).collect()
}

pub(super) fn genomes(initial: &str, target: &str) -> [Genome; 2] {
    sized([&parse(initial), &parse(target)], FINISHED, |_| 1)
}

pub(super) fn sized(
    genomes: [&Spelled; 2],
    drafts: [bool; 2],
    length: fn(i32) -> u64,
) -> [Genome; 2] {
    let initial = genomes[0].iter().flat_map(|record| &record.0);
    let blocks: FxHashMap<_, _> = initial.zip(0..).map(|(it, n)| (it.abs(), (n, *it))).collect();
    SIDES.map(|side| {
        let (mut records, mut all) = (Vec::new(), Vec::new());
        for (index, (markers, is_circle)) in genomes[side].iter().enumerate() {
            let (record, mut start) = (RecordId::at(index), 0);
            for marker in markers {
                let (block, first) = blocks[&marker.abs()];
                let region = Region { record, start, length: length(marker.abs()) };
                all.push(Occurrence::new(BlockId::at(block), region, first != *marker, 0));
                start = region.end();
            }
            records.push(Record::new(record, String::new(), start, *is_circle, String::new()));
        }
        Genome::new(records, all, drafts[side])
    })
}
