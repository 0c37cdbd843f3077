//! Names and numbers, as several reports show them.

use std::fmt::{self, Display};

use crate::prose::number;
use crate::script::file::write_escaped;
use crate::sequence::{Alphabet, printable, short_name};
use crate::synteny::{Breakend, Genome, GenomeId, Junction, Region, SignedName};

/// Of the added markers in one junction.
const MOST_ADDED: usize = 10;

/// A name as one column, which no reader splits or takes for a comment.
pub fn column(name: &str) -> impl Display {
    fmt::from_fn(move |out| {
        write_escaped(out, name, |index, letter| {
            letter.is_whitespace() || (index, letter) == (0, '#')
        })
    })
}

/// A name as AGP has it. It must match the FASTA file, so only what would end it or start a comment is encoded.
pub(super) fn component(name: &str) -> impl Display {
    fmt::from_fn(move |out| {
        name.char_indices().try_for_each(|(index, letter)| {
            let mut bytes = [0; 4];
            match letter.is_whitespace() || letter.is_control() || (index, letter) == (0, '#') {
                true => letter
                    .encode_utf8(&mut bytes)
                    .bytes()
                    .try_for_each(|byte| write!(out, "%{byte:02X}")),
                false => write!(out, "{letter}"),
            }
        })
    })
}

/// A name as one item of a list in a column, which is never taken for a missing value.
pub(super) fn list_item(name: &str) -> impl Display {
    fmt::from_fn(move |out| {
        write_escaped(out, name, |_, letter| letter.is_whitespace() || letter == ',' || name == ".")
    })
}

/// A name in at most `most` characters, with invisible ones spelled out.
pub(super) fn shortened(name: &str, most: usize) -> String {
    let shown = printable(name);
    if shown.chars().count() <= most {
        return shown;
    }
    shown.chars().take(most.saturating_sub(1)).chain(['…']).collect()
}

/// What a sentence calls a side.
pub(super) fn side_name(genomes: &[Genome; 2], side: GenomeId) -> String {
    match genomes[side].name() {
        "" => ["the initial set", "the targets"][side].into(),
        name => short_name(name),
    }
}

/// The same at the head of a table or a picture.
pub(super) fn side_title(genomes: &[Genome; 2], side: GenomeId) -> String {
    match genomes[side].name() {
        "" => ["Initial set", "Targets"][side].into(),
        name => short_name(name),
    }
}

/// For the files that have millions of numbers, for which `write!` is too slow.
#[inline]
pub(super) fn put_number(out: &mut Vec<u8>, number: u64) {
    match number {
        ..10 => out.push(b'0' + number as u8),
        10..100 => out.extend([b'0' + number as u8 / 10, b'0' + number as u8 % 10]),
        _ => out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
    }
}

/// A multiple of a half.
pub(super) fn halves(value: f64) -> String {
    number(value as u64) + if value.fract() > 0.0 { ".5" } else { "" }
}

/// What one symbol is called.
pub(super) fn unit(alphabet: Alphabet) -> &'static str {
    match alphabet {
        Alphabet::Dna => "base",
        Alphabet::Protein => "residue",
        Alphabet::Markers => "marker",
        Alphabet::Auto | Alphabet::Text => "character",
    }
}

/// The markers at a junction of gene orders, with the signs that the target gives them.
pub(super) struct JunctionMarkers<'a> {
    /// On its two sides, if their names are known.
    pub(super) beside: [Option<SignedName>; 2],
    /// The first of those in it that no initial record has.
    pub(super) added: Vec<&'a SignedName>,
    pub(super) has_more: bool,
}

impl<'a> JunctionMarkers<'a> {
    pub(super) fn new([initial, target]: &'a [Genome; 2], junction: &Junction) -> Self {
        let name = |Breakend { record, position, .. }, is_reverse: bool| {
            let mut markers = initial.markers_in(Region { record, start: position, length: 1 });
            Some(markers.next()?.on_strand(is_reverse))
        };
        let ([first, second], mut all) = (junction.ends, target.markers_in(junction.gap));
        let beside = [name(first, !first.keeps_left), name(second, second.keeps_left)];
        let added = all.by_ref().take(MOST_ADDED).collect();
        Self { beside, added, has_more: all.next().is_some() }
    }
}
