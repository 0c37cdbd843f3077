//! UCSC's 2bit. It is read from start to end, so it may be compressed or come through a pipe.

use std::io::{self, Read};

use super::bytes::TWO_BIT;
use super::{Lines, Records, Result};
use crate::sequence::ReadError;

/// The four bases of each byte, the first in its high bits.
const BASES: [[u8; 4]; 256] = {
    let mut table = [[0; 4]; 256];
    let mut at = 0;
    while at < 1024 {
        table[at / 4][at % 4] = b"TCAG"[(at / 4) >> (6 - at % 4 * 2) & 3];
        at += 1;
    }
    table
};

/// The bases that are read at a time.
const CHUNK: usize = 1 << 14;

/// No count in the file is trusted with memory: what grows, grows by what has been read.
struct PackedFile<R> {
    input: R,
    position: u64,
    is_big_endian: bool,
}

fn damaged(what: &str) -> ReadError {
    ReadError::of_file(format!("the 2bit data {what}; get the file again"))
}

pub(super) fn read(lines: &mut Lines<'_>, records: &mut Records<u8>) -> Result {
    let mut file = PackedFile { input: lines.raw(), position: 0, is_big_endian: false };
    let mut bases = 0;
    for (offset, name) in file.index(records)? {
        let gap = offset.checked_sub(file.position);
        file.skip(gap.ok_or_else(|| damaged("has records that overlap"))?)?;
        records.begin(&name).map_err(ReadError::for_whole_file)?;
        let length = file.number::<4>()?;
        // The limit is on what the text would take.
        bases += length;
        records.limits.check_size(records.bytes + bases)?;
        file.record(length, records)?;
    }
    // Some writers pad the last record to a whole word, and an editor ends any file with a line break.
    let mut rest = Vec::new();
    file.input.by_ref().take(8).read_to_end(&mut rest)?;
    if rest.len() == 8 || rest.iter().any(|byte| !b"\0\r\n".contains(byte)) {
        return Err(ReadError::of_file(
            "the 2bit data goes on after its last record; such files cannot be joined, so give \
             each with --initial or --target",
        ));
    }
    let size = bases.max(file.position);
    drop(file);
    lines.bytes = size;
    Ok(())
}

impl<R: Read> PackedFile<R> {
    /// Each record's offset and name, in the order of the offsets.
    fn index(&mut self, records: &Records<u8>) -> Result<Vec<(u64, Vec<u8>)>> {
        self.is_big_endian = self.number::<4>()? != u64::from(TWO_BIT);
        let (version, count) = (self.number::<4>()?, self.number::<4>()?);
        if version > 1 {
            return Err(ReadError::of_file(format!(
                "is 2bit of version {version}, and only 0 and 1 are known; `twoBitToFa` may read it"
            )));
        }
        self.skip(4)?;
        let mut index = Vec::new();
        for before in 0..count {
            records.limits.check_records(before).map_err(ReadError::for_whole_file)?;
            let mut name = vec![0; self.number::<1>()? as usize];
            self.fill(&mut name)?;
            // `faToTwoBit -long` writes version 1, for more than 4 GiB.
            index.push((if version == 0 { self.number::<4>() } else { self.number::<8>() }?, name));
        }
        index.sort_unstable();
        Ok(index)
    }

    /// Starts after the record's length.
    fn record(&mut self, length: u64, records: &mut Records<u8>) -> Result {
        let count = self.number::<4>()?;
        let mut numbers = || (0..count).map(|_| self.number::<4>()).collect::<Result<Vec<_>>>();
        let mut runs_of_n: Vec<_> = numbers()?.into_iter().zip(numbers()?).collect();
        // Lower case makes no difference, and then comes a word that is reserved.
        let lower_case = self.number::<4>()?;
        self.skip(8 * lower_case + 4)?;

        runs_of_n.sort_unstable();
        if runs_of_n.iter().any(|(start, size)| start + size > length) {
            return Err(damaged("has a run of N past the end of its record"));
        }
        let (mut runs_of_n, mut masked) = (runs_of_n.into_iter().peekable(), 0);
        let mut buffer = [0; CHUNK / 4];
        for first in (0..length).step_by(CHUNK) {
            let end = length.min(first + CHUNK as u64);
            let packed = &mut buffer[..(end - first).div_ceil(4) as usize];
            self.fill(packed)?;
            let mut bases: Vec<_> = packed.iter().map(|&byte| BASES[usize::from(byte)]).collect();
            let bases = &mut bases.as_flattened_mut()[..(end - first) as usize];
            let mut mask = |from: u64, to: u64| {
                let [from, to] = [from, to].map(|at| (at.clamp(first, end) - first) as usize);
                bases[from..to].fill(b'N');
            };
            // Runs may overlap, and may go on from an earlier chunk.
            mask(0, masked);
            while let Some((start, size)) = runs_of_n.next_if(|run| run.0 < end) {
                let from = masked.max(start);
                masked = masked.max(start + size);
                mask(from, masked);
            }
            records.set.extend_last(bases);
        }
        Ok(())
    }

    fn number<const SIZE: usize>(&mut self) -> Result<u64> {
        let mut bytes = [0; SIZE];
        self.fill(&mut bytes)?;
        if !self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    fn fill(&mut self, bytes: &mut [u8]) -> Result {
        self.position += bytes.len() as u64;
        self.input.read_exact(bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => damaged("is truncated"),
            _ => error.into(),
        })
    }

    fn skip(&mut self, size: u64) -> Result {
        let skipped = io::copy(&mut self.input.by_ref().take(size), &mut io::sink())?;
        self.position += skipped;
        if skipped < size { Err(damaged("is truncated")) } else { Ok(()) }
    }
}
