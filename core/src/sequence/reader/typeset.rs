//! The spaces, dashes and quotes of word processors and web pages, as their plain forms.

use std::borrow::Cow;

/// Makes each unusual space a plain one, and drops what is invisible. Returns how many there were.
pub(super) fn plain_spaces(line: &mut Vec<u8>) -> u64 {
    if line.is_ascii() {
        return 0;
    }
    let mut found = 0;
    *line = replace(line, |letter| {
        let plain = match letter {
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => "",
            '\u{a0}'
            | '\u{1680}'
            | '\u{2000}'..='\u{200a}'
            | '\u{202f}'
            | '\u{205f}'
            | '\u{3000}' => " ",
            _ => return None,
        };
        found += 1;
        Some(plain)
    });
    found
}

pub(super) fn plain_punctuation(line: &[u8]) -> Cow<'_, [u8]> {
    if line.is_ascii() {
        return line.into();
    }
    let plain = |letter| match letter {
        // Input methods for Chinese and Japanese type these.
        '０'..='９' => "0123456789".get(letter as usize - '０' as usize..).map(|rest| &rest[..1]),
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' | '\u{ff0d}' => Some("-"),
        '\u{ff0b}' => Some("+"),
        '\u{ff0c}' => Some(","),
        '‘' | '’' | '′' => Some("'"),
        '“' | '”' | '„' => Some("\""),
        _ => None,
    };
    replace(line, plain).into()
}

/// A line that is no UTF-8 is taken for Windows-1252, and keeps that encoding.
fn replace(line: &[u8], mut plain: impl FnMut(char) -> Option<&'static str>) -> Vec<u8> {
    let mut changed = Vec::with_capacity(line.len());
    let mut push = |letter: char, bytes: &[u8]| {
        changed.extend_from_slice(plain(letter).map_or(bytes, str::as_bytes));
    };
    match str::from_utf8(line) {
        Ok(text) => text.char_indices().for_each(|(at, letter)| {
            push(letter, &line[at..at + letter.len_utf8()]);
        }),
        Err(_) => line.iter().for_each(|&byte| push(of_windows(byte), &[byte])),
    }
    changed
}

/// Right for the characters that this module replaces.
fn of_windows(byte: u8) -> char {
    match byte {
        0x91 | 0x92 => '’',
        0x93 | 0x94 => '”',
        0x96 | 0x97 => '–',
        0x80..=0x9f => char::REPLACEMENT_CHARACTER,
        _ => byte.into(),
    }
}
