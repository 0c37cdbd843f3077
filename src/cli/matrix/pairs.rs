//! Which pairs a matrix has.

use std::collections::{HashMap, HashSet};
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use chiasma_core::sequence::list::{cells, is_remark};
use chiasma_core::sequence::{Limits, Lines, list_names, printable};

use crate::cli::inputs::open_file;
use crate::job::{Crossing, Pair, Pairs};

/// How many ordered pairs that many genomes have.
pub(super) fn all(genomes: usize) -> u64 {
    genomes as u64 * (genomes as u64).saturating_sub(1)
}

fn unknown(name: &str, names: &[String], flag: &str) -> String {
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let name: String = name.chars().take(200).collect();
    format!("there is no genome {name:?}; {flag} takes one of {}", list_names(&names))
}

/// Every ordered pair, or those from `--initial-genome` and to `--target-genome`.
pub(super) fn crossed(names: &[String], [initial, target]: [Option<String>; 2]) -> Result<Pairs> {
    let side = |wanted: &Option<String>, flag: &str| {
        let find = |name: &String| {
            let found = names.iter().position(|known| known == name);
            found.map(|number| number as u32).with_context(|| unknown(name, names, flag))
        };
        wanted.as_ref().map(find).transpose()
    };
    let crossing = Crossing {
        genomes: names.len() as u32,
        initial: side(&initial, "--initial-genome")?,
        target: side(&target, "--target-genome")?,
    };
    ensure!(
        crossing.count() > 0,
        "--initial-genome and --target-genome are the same: that is no pair"
    );
    Ok(Pairs::Crossed(crossing))
}

/// Those of a `--pairs` file.
pub(super) fn listed(path: &Path, names: &[String], limits: Limits) -> Result<Pairs> {
    let (label, file) = open_file(path.as_os_str())?;
    read(file, names, limits).map(Pairs::Listed).context(printable(&label))
}

/// The first two columns count, or those called `initial` and `target`. So rows of `--tsv` will do.
fn read(file: impl Read, names: &[String], limits: Limits) -> Result<Vec<Pair>> {
    let numbers: HashMap<_, _> = names.iter().map(String::as_str).zip(0..).collect();
    let mut lines = Lines::open(file, limits, 0)?;
    lines.is_short = |_| true;
    let (mut pairs, mut seen, mut columns) = (Vec::new(), HashSet::new(), None);
    while lines.advance()? {
        let place = || format!("line {}", lines.number);
        let line =
            str::from_utf8(&lines.text).ok().context("it is not UTF-8").with_context(place)?;
        let mut cells = cells(line);
        if let [only] = cells[..] {
            cells = only.split_whitespace().collect();
        }
        let titled = |title: &str| cells.iter().position(|it| it.eq_ignore_ascii_case(title));
        // A genome's name may look like a title, or like a remark.
        if !cells.iter().take(2).all(|cell| numbers.contains_key(cell)) {
            if let (Some(initial), Some(target)) = (titled("initial"), titled("target")) {
                columns = Some([initial, target]);
                continue;
            } else if is_remark(line) && !numbers.contains_key(cells[0]) {
                continue;
            }
        }
        if let Some(columns) = columns.filter(|columns| cells.len() > columns[0].max(columns[1])) {
            cells = columns.map(|column| cells[column]).into();
        }
        cells.retain(|cell| !cell.is_empty());
        let [initial, target] = match cells[..] {
            [] => continue,
            [_] => {
                bail!("{}: it needs two names, of the initial genome and of the target", place())
            }
            [initial, target, ..] => [initial, target],
        };
        let [initial, target] = [initial, target].map(|name| {
            numbers
                .get(name)
                .copied()
                .with_context(|| unknown(name, names, "--pairs"))
                .with_context(place)
        });
        let pair = [initial?, target?];
        ensure!(pair[0] != pair[1], "{}: one genome twice is no pair", place());
        ensure!(seen.insert(pair), "{}: an earlier line has the same pair", place());
        pairs.push(pair);
    }
    ensure!(!pairs.is_empty(), "it lists no pair");
    Ok(pairs)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(text: &str) -> String {
        let names = ["a", "E. coli", "#3"].map(String::from);
        read(text.as_bytes(), &names, Limits::DEFAULT)
            .map_or_else(|error| format!("{error:#}"), |pairs| format!("{pairs:?}"))
    }

    #[test]
    fn two_names_stand_in_any_common_table() {
        for text in [
            "a\tE. coli\n#3 a",
            "\u{feff}# two\r\nInitial,Target\r\n\"a\",\"E. coli\"\r\n,\r\n#3, a,\r\n",
            "why,target,initial\nnear,E. coli,a\n,a,#3",
            "initial\ttarget\tsteps\na\tE. coli\tNA\n\n#3\ta\t7\n",
        ] {
            assert_eq!(listed(text), "[[0, 1], [2, 0]]", "{text}");
        }
    }

    #[test]
    fn a_line_that_gives_no_new_pair_is_refused() {
        assert!(listed("a #3\nb a").starts_with("line 2: there is no genome \"b\"; --pairs takes"));
        assert!(listed("a").starts_with("line 1: it needs two names"));
        assert_eq!(listed("a a"), "line 1: one genome twice is no pair");
        assert_eq!(listed("a #3\na,#3"), "line 2: an earlier line has the same pair");
        assert_eq!(listed("# none"), "it lists no pair");
    }
}
