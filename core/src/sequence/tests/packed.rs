//! UCSC's 2bit.

use super::*;

/// Lower case is written as a mask, and N as a run.
pub(super) fn two_bit(
    records: &[(&str, &str)],
    version: u32,
    bytes: fn(u32) -> [u8; 4],
) -> Vec<u8> {
    let numbers = |numbers: &[u32]| numbers.iter().flat_map(|&it| bytes(it)).collect::<Vec<_>>();
    let body = |letters: &str| {
        let runs = |is_in: fn(&u8) -> bool| {
            let starts = (0..).zip(letters.as_bytes()).filter(|it| is_in(it.1)).map(|it| it.0);
            let starts: Vec<u32> = starts.collect();
            numbers(&[&[starts.len() as u32], &starts[..], &vec![1; starts.len()]].concat())
        };
        let code = |letter: Option<&u8>| {
            b"TCAG".iter().position(|base| letter.is_some_and(|it| it.eq_ignore_ascii_case(base)))
        };
        let pack = |four: &[u8]| {
            (0..4).fold(0, |byte, at| 4 * byte + code(four.get(at)).unwrap_or(0) as u8)
        };
        let packed = letters.as_bytes().chunks(4).map(pack).collect();
        let (length, reserved) = (numbers(&[letters.len() as u32]), numbers(&[0]));
        [length, runs(|&it| it == b'N'), runs(u8::is_ascii_lowercase), reserved, packed].concat()
    };
    let mut file = numbers(&[0x1a41_2743, version, records.len() as u32, 0]);
    let entries = records.iter().map(|(name, _)| name.len() + 5 + 4 * version as usize);
    let mut offset = 16 + entries.sum::<usize>();
    for (name, letters) in records {
        file.extend([&[name.len() as u8], name.as_bytes()].concat());
        let mut words = vec![offset as u32; 1];
        if version == 1 {
            words.insert(usize::from(bytes(1)[0] == 1), 0);
        }
        file.extend(numbers(&words));
        offset += body(letters).len();
    }
    file.extend(records.iter().flat_map(|(_, letters)| body(letters)));
    file
}

const RECORDS: [(&str, &str); 2] = [("one", "TCAGNNacgT"), ("two", "NGA")];

#[test]
fn both_versions_read_in_both_byte_orders() {
    for version in [0, 1] {
        for order in [u32::to_le_bytes, u32::to_be_bytes] {
            let file = two_bit(&RECORDS, version, order);
            for bytes in [archives::bgzip(&file), [&file[..], &[0; 3]].concat(), file] {
                assert_eq!(read(bytes), "one=TCAGNNACGT two=NGA");
            }
        }
    }
    // The specification's own example.
    assert_eq!(two_bit(&[("x", "TCAG")], 0, u32::to_le_bytes).last(), Some(&0b0001_1011));
    let long = "ACGTTGCAN".repeat(5000);
    assert!(read(two_bit(&[("x", &long)], 0, u32::to_le_bytes)) == format!("x={long}"));
}

#[test]
fn damage_is_named() {
    let file = two_bit(&RECORDS, 0, u32::to_le_bytes);
    for end in 4..file.len() {
        assert_eq!(read(&file[..end]), "error: f: the 2bit data is truncated; get the file again");
    }
    let with = |at: usize, byte: u8| read([&file[..at], &[byte], &file[at + 1..]].concat());
    assert!(with(4, 2).contains("is 2bit of version 2"));
    assert!(with(28, 32).contains("has records that overlap"));
    assert!(with(40, 10).contains("has a run of N past the end of its record"));
    assert!(read(file.repeat(2)).contains("goes on after its last record"));
    assert!(read_as(&file, Alphabet::Text).contains("is a 2bit file"));
}

#[test]
fn the_limit_on_size_counts_its_bases() {
    let file = two_bit(&[("x", &"ACGT".repeat(100))], 0, u32::to_le_bytes);
    let read = |bytes| read_with(&file, Alphabet::Auto, Limits { bytes, ..Limits::DEFAULT }, 3);
    assert!(read(400).starts_with("x=ACGT"));
    assert!(read(399).ends_with("more than 399 bytes; --max-input-size raises the limit"));
}

#[test]
fn a_final_line_break_is_no_damage() {
    let file = two_bit(&RECORDS, 0, u32::to_le_bytes);
    for end in ["\n", "\r\n"] {
        assert_eq!(read([&file, end.as_bytes()].concat()), read(&file));
    }
}
