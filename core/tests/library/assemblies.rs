//! `compare` on assemblies as they come, with no flags.
//!
//! A genome is drawn as in `c1: a90k -b400 N5k | p circular=true: c8k`. A word is a random stretch of that
//! length, and the same word is the same stretch. With `-` it is turned, with `'` 1% of it differs, and `N` is a
//! gap. The sample then differs in a further 0.5% of its bases.

mod audits;
mod circles;
mod drafts;
mod files;
mod haplotypes;
mod names;
mod planted;
mod scales;
mod variants;

use chiasma_core::pipeline::Solved;
use chiasma_core::report::Format;
use chiasma_core::task::Settings;
use chiasma_support::planting::reverse_complement;
use chiasma_support::random::{seeded, string};
use rand::Rng;

use crate::pipeline::{column, report, solve};

fn substituted(mut bases: Vec<u8>, seed: u64, share: f64) -> Vec<u8> {
    let rng = &mut seeded(seed);
    for base in bases.iter_mut().filter(|base| **base != b'N') {
        if rng.random_bool(share) {
            *base = b"CGTA"[b"ACGT".iter().position(|it| it == base).unwrap()];
        }
    }
    bases
}

fn hash(text: &str) -> u64 {
    text.bytes().fold(0, |hash: u64, byte| hash.wrapping_mul(131).wrapping_add(byte.into()))
}

fn stretch(word: &str) -> Vec<u8> {
    if let Some(word) = word.strip_prefix('-') {
        return reverse_complement(&stretch(word));
    }
    if let Some(plain) = word.strip_suffix('\'') {
        return substituted(stretch(plain), hash(word), 0.01);
    }
    let length = word[1..].replace('k', "000").parse().unwrap();
    if word.starts_with('N') {
        vec![b'N'; length]
    } else {
        string(&mut seeded(hash(word)), 4, length)
    }
}

pub fn drawn(genome: &str, share: f64) -> Vec<u8> {
    let record = |record: &str| {
        let (header, words) = record.rsplit_once(':').unwrap();
        let bases = words.split_whitespace().flat_map(stretch).collect();
        let bases = substituted(bases, hash(record), share);
        [format!(">{}\n", header.trim()).as_bytes(), &bases, b"\n"].concat()
    };
    genome.split('|').flat_map(record).collect()
}

fn settings() -> Settings {
    Settings { compare: true, ..Settings::default() }
}

/// Its files have been verified.
struct Compared(Solved);

fn compare(reference: &str, sample: &str) -> Compared {
    compare_with(reference, sample, &settings())
}

fn compare_with(reference: &str, sample: &str, settings: &Settings) -> Compared {
    Compared(solve([&drawn(reference, 0.0), &drawn(sample, 0.005)], settings).unwrap())
}

impl Compared {
    fn file(&self, format: Format) -> String {
        report(&self.0, format, None)
    }

    fn column(&self, name: &str) -> Vec<String> {
        column(&self.file(Format::Events), name).into_iter().map(String::from).collect()
    }

    /// Each row of the event table, as in `transposition inverted c1:90-90.4 [tip]`, with positions in kb.
    fn events(&self) -> Vec<String> {
        let kb = |position: &str| Some((position.parse::<f64>().ok()? / 100.0).round() / 10.0);
        let names = [
            "kind",
            "detail",
            "initial_records",
            "initial_start",
            "initial_end",
            "length",
            "filter",
        ];
        let columns = names.map(|name| self.column(name));
        let row = |row: usize| {
            let [kind, detail, records, start, end, length, filter] =
                columns.each_ref().map(|column| &column[row][..]);
            let place = match (kb(start), kb(end), kb(length)) {
                (Some(start), Some(end), _) => format!("{records}:{start}-{end}"),
                (.., Some(length)) => format!("{records} +{length}"),
                _ => records.into(),
            };
            format!("{kind} {detail} {place} [{filter}]").replace(" . ", " ").replace(" [PASS]", "")
        };
        (0..columns[0].len()).map(row).collect()
    }

    fn passing(&self) -> Vec<String> {
        self.events().into_iter().filter(|it| !it.ends_with(']')).collect()
    }

    fn assumed(&self) -> String {
        self.0.summary.comparison.as_ref().unwrap().assumed.join(" ")
    }

    /// What `records.tsv` says of each record, those of the reference first.
    fn fates(&self) -> String {
        column(&self.file(Format::Records), "fate").join(" ")
    }

    /// The VCF's records, each as its columns.
    fn variants(&self) -> Vec<Vec<String>> {
        let vcf = self.file(Format::Vcf);
        let rows = vcf.lines().filter(|line| !line.starts_with('#'));
        rows.map(|row| row.split('\t').map(String::from).collect()).collect()
    }

    /// Those that are no small variants.
    fn of_events(&self) -> Vec<Vec<String>> {
        self.variants().into_iter().filter(|row| row[7].contains("EVENT=")).collect()
    }
}

/// Each case is a sample and its events.
#[track_caller]
fn check(reference: &str, cases: &[(&str, &[&str])]) {
    let found =
        cases.iter().map(|&(sample, due)| (sample, compare(reference, sample).events(), due));
    let wrong: Vec<_> = found.filter(|(_, found, due)| found != due).collect();
    assert!(wrong.is_empty(), "from {reference}: {wrong:#?}");
}
