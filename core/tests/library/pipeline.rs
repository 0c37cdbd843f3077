//! Solves and checks as the commands do, with no process.

use std::collections::BTreeMap;
use std::io::{Cursor, ErrorKind, Read};

use chiasma_core::map::Map;
use chiasma_core::pipeline::{self, Solved};
use chiasma_core::report::Format;
use chiasma_core::sequence::{Input, Limits};
use chiasma_core::task::{Conditions, Failure, Settings, Verdict};

pub fn inputs(files: [&[u8]; 2]) -> [Vec<Input<'_>>; 2] {
    files.map(|bytes| vec![Input::File { name: String::new(), bytes: Box::new(bytes) }])
}

/// The files of a comparison that `verify` reads, by name.
pub type Results = BTreeMap<&'static str, Vec<u8>>;

/// Its script has been written, read back and verified; and so have the files of a comparison.
pub fn solve(files: [&[u8]; 2], settings: &Settings) -> Result<Solved, Failure> {
    let solved = pipeline::solve(inputs(files), settings, Limits::DEFAULT, &|_| {})?;
    let verdict = check(files, solved.script.text().to_string().as_bytes(), None);
    assert!(verdict.holds, "{}", verdict.message);
    if solved.summary.has_alignments() {
        let verdict = audit(files, &results(&solved));
        assert!(verdict.holds, "{}", verdict.message);
    }
    Ok(solved)
}

pub fn check(files: [&[u8]; 2], script: &[u8], results: Option<pipeline::Results<'_>>) -> Verdict {
    let (script, conditions) = (("", script), Conditions::default());
    pipeline::check(inputs(files), script, results, &conditions, Limits::DEFAULT, &|_| {}).unwrap()
}

pub fn audit(files: [&[u8]; 2], results: &Results) -> Verdict {
    let open = |name: &str| {
        let bytes = results.get(name).ok_or(ErrorKind::NotFound)?;
        Ok(Box::new(Cursor::new(bytes.clone())) as Box<dyn Read + Send>)
    };
    check(files, &results["script.tsv"], Some(&open))
}

pub fn results(solved: &Solved) -> Results {
    let reports = [
        ("events.tsv", Format::Events),
        ("records.tsv", Format::Records),
        ("alignments.paf", Format::Paf),
        ("liftover.chain", Format::Chain),
        ("variants.vcf.gz", Format::VcfGz),
        ("unaligned.fa.gz", Format::Unaligned),
    ];
    let reports = reports.map(|(name, format)| (name, bytes(solved, format, None)));
    reports.into_iter().chain([("script.tsv", solved.script.text().to_string().into())]).collect()
}

fn bytes(solved: &Solved, format: Format, min_block: Option<u64>) -> Vec<u8> {
    let (map, mut bytes) =
        (Map::of_comparison(solved.comparison.clone().unwrap(), min_block), Vec::new());
    format.write(&map, &solved.summary, &solved.pages, &mut bytes).unwrap();
    bytes
}

pub fn report(solved: &Solved, format: Format, min_block: Option<u64>) -> String {
    String::from_utf8(bytes(solved, format, min_block)).unwrap()
}

/// One column of a table that has a header.
pub fn column<'a>(table: &'a str, name: &str) -> Vec<&'a str> {
    let mut rows = table.lines().map(|line| line.split('\t'));
    let index = rows.next().unwrap().position(|it| it == name).unwrap();
    rows.map(|mut row| row.nth(index).unwrap()).collect()
}
