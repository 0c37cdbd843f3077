//! The files of a result, line by line.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::MultiGzDecoder;

use crate::sequence::short_name;

/// Opens a file of a comparison's results, given its name.
pub type Results<'a> = &'a (dyn Fn(&str) -> io::Result<Box<dyn Read + Send>> + Sync);

/// Of what is read at a time.
const CHUNK: usize = 1 << 18;
/// A longer line is none that `compare` writes, and must not use up the memory.
const LONGEST_LINE: usize = 1 << 30;

/// Visits each line, without its end. An error of `visit` gets the file's name and the line's number.
pub(super) fn each_line(
    results: Results<'_>,
    name: &str,
    mut visit: impl FnMut(&[u8]) -> Result<(), String>,
) -> Result<(), String> {
    let unreadable = |error: io::Error| format!("{name} cannot be read: {error}");
    let mut file: Box<dyn BufRead> =
        Box::new(BufReader::with_capacity(CHUNK, results(name).map_err(unreadable)?));
    if name.ends_with(".gz") {
        file = Box::new(BufReader::with_capacity(CHUNK, MultiGzDecoder::new(file)));
    }
    let (mut number, mut started) = (0, Vec::new());
    let mut take = |line: &[u8]| {
        number += 1;
        visit(line.strip_suffix(b"\r").unwrap_or(line)).map_err(|why| at_line(name, number, &why))
    };
    loop {
        let bytes = file.fill_buf().map_err(unreadable)?;
        if bytes.is_empty() {
            return if started.is_empty() { Ok(()) } else { take(&started) };
        }
        let (size, mut start) = (bytes.len(), 0);
        for end in memchr::memchr_iter(b'\n', bytes) {
            if started.is_empty() {
                take(&bytes[start..end])?;
            } else {
                started.extend_from_slice(&bytes[start..end]);
                take(&started)?;
                started.clear();
            }
            start = end + 1;
        }
        started.extend_from_slice(&bytes[start..]);
        if started.len() > LONGEST_LINE {
            return Err(format!("{name} has a line of over a gigabyte"));
        }
        file.consume(size);
    }
}

pub(super) fn at_line(name: &str, number: usize, why: &str) -> String {
    format!("{name}, line {number}: {why}")
}

/// Visits each row of a table that has a header, with the cells of the `wanted` columns.
pub(super) fn each_row<const N: usize>(
    results: Results<'_>,
    name: &str,
    wanted: [&str; N],
    mut visit: impl FnMut([&[u8]; N]) -> Result<(), String>,
) -> Result<(), String> {
    let mut columns = None;
    each_line(results, name, |line| {
        let cells = Vec::from_iter(line.split(|&byte| byte == b'\t'));
        let Some(columns) = columns else {
            let found =
                wanted.map(|name| cells.iter().position(|&it| it == name.as_bytes()).ok_or(name));
            columns = Some(found.map(Result::unwrap_or_default));
            return found.into_iter().try_for_each(|it| {
                it.map(drop).map_err(|it| format!("the column {it} is missing"))
            });
        };
        if columns.iter().any(|&it| it >= cells.len()) {
            return Err("it has too few columns".into());
        }
        visit(columns.map(|it| cells[it]))
    })?;
    columns.map(drop).ok_or_else(|| format!("{name} is empty"))
}

/// The first columns of a line, of which the last has the rest too.
#[inline]
pub(super) fn columns<const N: usize>(mut line: &[u8], between: u8) -> Result<[&[u8]; N], String> {
    let mut columns = [line; N];
    for column in &mut columns[..N - 1] {
        let end = line.iter().position(|&byte| byte == between).ok_or("it has too few columns")?;
        (*column, line) = (&line[..end], &line[end + 1..]);
    }
    columns[N - 1] = line;
    Ok(columns)
}

/// Takes the digits at the start of a text. There are too few for a sum of such numbers to overflow.
#[inline]
pub(super) fn leading_number(text: &mut &[u8]) -> Option<u64> {
    let (mut number, mut digits) = (0, 0);
    while let Some(&digit @ b'0'..=b'9') = text.get(digits).filter(|_| digits < 15) {
        (number, digits) = (10 * number + u64::from(digit - b'0'), digits + 1);
    }
    *text = &text[digits..];
    (digits > 0).then_some(number)
}

#[inline]
pub(super) fn number(text: &[u8]) -> Result<u64, String> {
    let mut rest = text;
    leading_number(&mut rest)
        .filter(|_| rest.is_empty())
        .ok_or_else(|| format!("{} is no number", quoted(text)))
}

/// The items of a cell, in which `.` stands for none.
pub(super) fn items(cell: &[u8]) -> impl Iterator<Item = &[u8]> {
    cell.split(|&byte| byte == b',').filter(move |_| cell != b".")
}

pub(super) fn quoted(text: &[u8]) -> String {
    format!("\"{}\"", short_name(&String::from_utf8_lossy(&text[..text.len().min(256)])))
}
