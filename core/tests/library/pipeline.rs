//! Solves and checks as the commands do, with no process.

use chiasma_core::map::Map;
use chiasma_core::pipeline::{self, Solved};
use chiasma_core::report::Format;
use chiasma_core::sequence::{Input, Limits};
use chiasma_core::task::{Conditions, Failure, Settings};

pub fn inputs(files: [&[u8]; 2]) -> [Vec<Input<'_>>; 2] {
    files.map(|bytes| vec![Input::File { name: String::new(), bytes: Box::new(bytes) }])
}

/// Its script has been written, read back and verified.
pub fn solve(files: [&[u8]; 2], settings: &Settings) -> Result<Solved, Failure> {
    let solved = pipeline::solve(inputs(files), settings, Limits::DEFAULT, &|_| {})?;
    let (script, conditions) = (solved.script.text().to_string(), Conditions::default());
    let script = ("", script.as_bytes());
    let verdict = pipeline::check(inputs(files), script, &conditions, Limits::DEFAULT, &|_| {})?;
    assert!(verdict.holds, "{}", verdict.message);
    Ok(solved)
}

pub fn report(solved: &Solved, format: Format, min_block: Option<u64>) -> String {
    let map = Map::of_comparison(solved.comparison.clone().unwrap(), min_block);
    format.show(&map, &solved.summary).to_string()
}

/// One column of a table that has a header.
pub fn column<'a>(table: &'a str, name: &str) -> Vec<&'a str> {
    let mut rows = table.lines().map(|line| line.split('\t'));
    let index = rows.next().unwrap().position(|it| it == name).unwrap();
    rows.map(|mut row| row.nth(index).unwrap()).collect()
}
