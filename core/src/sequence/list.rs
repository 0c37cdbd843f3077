//! A file that lists the genomes of a matrix: on each line a path, and perhaps a name.

use std::io::Read;
use std::path::{Path, PathBuf};

pub use super::reader::cells;
use super::{Limits, Lines, ReadError};

/// What a table's first row may call the column of paths, and that of names.
const TITLES: [&[&str]; 2] = [
    &["path", "file", "filename", "fasta", "assembly", "genome"],
    &["name", "sample", "id", "label", "strain", "genome"],
];

#[derive(Debug, PartialEq)]
pub struct GenomeFile {
    pub path: PathBuf,
    /// The name that a list gave it.
    pub name: Option<String>,
}

/// `find` gives the file that a text names, if there is one. That tells the two columns apart.
pub fn read(
    list: impl Read,
    limits: Limits,
    find: impl Fn(&Path) -> Option<PathBuf>,
) -> Result<Vec<GenomeFile>, ReadError> {
    let mut lines = Lines::open(list, limits, 0)?;
    lines.is_short = |_| true;
    let (mut files, mut columns) = (Vec::new(), None);
    let here = |text: &str| find(Path::new(text));
    let is_on_a_server = |text: &str| text.starts_with("sha256:") || text.contains("://");
    let find = |text: &str| here(text).or_else(|| is_on_a_server(text).then(|| text.into()));
    while lines.advance()? {
        let wrong = |why: &str| ReadError::new(format!("line {}: {why}", lines.number));
        let line = str::from_utf8(&lines.text).map_err(|_| wrong("it is not UTF-8"))?;
        let mut cells = if here(line.trim()).is_some() { vec![line.trim()] } else { cells(line) };
        if files.is_empty() && columns.is_none() && cells.iter().all(|it| find(it).is_none()) {
            columns = titled(&cells);
            if columns.is_some() {
                continue;
            }
        }
        if is_remark(line) || cells.iter().all(|cell| cell.is_empty()) {
            continue;
        }
        if let Some(columns) = columns.filter(|_| cells.len() > 1) {
            cells = columns.iter().filter_map(|&column| cells.get(column?).copied()).collect();
        }
        cells.retain(|cell| !cell.is_empty());
        files.push(entry(line.trim(), &cells, find).map_err(|why| wrong(&why))?);
    }
    if files.is_empty() { Err(ReadError::new("it lists no file")) } else { Ok(files) }
}

pub fn is_remark(line: &str) -> bool {
    ["#", "```"].iter().any(|mark| line.trim_start().starts_with(mark))
}

/// The columns of the path and of the name, if the cells are a row of titles.
fn titled(cells: &[&str]) -> Option<[Option<usize>; 2]> {
    let column = |titles: &[&str], taken: Option<usize>| {
        let has =
            |title: &str, at: usize| Some(at) != taken && cells[at].eq_ignore_ascii_case(title);
        titles.iter().find_map(|title| (0..cells.len()).find(|&at| has(title, at)))
    };
    let path = column(TITLES[0], None)?;
    Some([Some(path), column(TITLES[1], Some(path))])
}

fn entry(
    line: &str,
    cells: &[&str],
    find: impl Fn(&str) -> Option<PathBuf>,
) -> Result<GenomeFile, String> {
    let named = |(path, name): (&str, &str)| {
        Some(GenomeFile { path: find(path.trim())?, name: Some(name.trim().into()) })
    };
    let found = match *cells {
        [path] => find(path).map(|path| GenomeFile { path, name: None }).or_else(|| {
            // With spaces alone, the path is the first word or the last.
            let last = path.rsplit_once(' ').map(|(name, path)| (path, name));
            path.split_once(' ').and_then(named).or_else(|| last.and_then(named))
        }),
        [first, second] => named((first, second)).or_else(|| named((second, first))),
        [] => None,
        _ => {
            return Err(format!(
                "it has {} columns; keep the path and the name, or call them `path` and `name` in a \
             first row",
                cells.len()
            ));
        }
    };
    found.ok_or_else(|| format!("{:?} names no file", line.chars().take(200).collect::<String>()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(text: &str) -> String {
        let known = ["a.fa", "run 2/b,c.fa"].map(Path::new);
        let find = |path: &Path| known.contains(&path).then(|| path.into());
        match read(text.as_bytes(), Limits::DEFAULT, find) {
            Ok(files) => {
                let show = |it: &GenomeFile| format!("{}={:?}", it.path.display(), it.name);
                files.iter().map(show).collect::<Vec<_>>().join(" ")
            }
            Err(error) => format!("{error:#}"),
        }
    }

    #[test]
    fn a_name_stands_beside_its_path_in_any_common_table() {
        for text in [
            "a.fa\tE. coli\nrun 2/b,c.fa\n",
            "\u{feff}# two strains\r\nsample\tfasta\r\nE. coli\ta.fa\t\r\n\r\n\trun 2/b,c.fa",
            "path,name\n\"a.fa\",\"E. coli\"\n\"run 2/b,c.fa\",\n,\n",
            "size,strain,file\n4.6,E. coli,a.fa\n5.1,,\"run 2/b,c.fa\"",
            "a.fa; E. coli;;\nrun 2/b,c.fa",
            "a.fa  E. coli\nrun 2/b,c.fa",
            "E. coli a.fa\nrun 2/b,c.fa",
        ] {
            assert_eq!(listed(text), "a.fa=Some(\"E. coli\") run 2/b,c.fa=None", "{text}");
        }
    }

    #[test]
    fn a_url_may_stand_for_a_path() {
        let both = "s3://b/a b.fa=Some(\"one\") file:///c.fa=None";
        assert_eq!(listed("s3://b/a b.fa\tone\nfile:///c.fa"), both);
        assert_eq!(listed("name,file\none,s3://b/a b.fa\n,file:///c.fa"), both);
    }

    #[test]
    fn a_line_that_gives_no_one_file_is_refused() {
        assert_eq!(listed("a.fa\nz.fa\tzebra"), "line 2: \"z.fa\\tzebra\" names no file");
        assert_eq!(listed("a.fa\npath"), "line 2: \"path\" names no file");
        assert!(listed("a.fa,one,1").starts_with("line 1: it has 3 columns"));
        assert_eq!(listed("# none\n"), "it lists no file");
    }
}
