//! GFA 1 and 2. Each segment is a record, and of the graph around them only circles are kept.

use std::collections::HashMap;

use super::{Letters, Lines, Records, Result, decode, fasta, integer, letters, words};
use crate::prose::{count, list, number};
use crate::sequence::ReadError;

/// What was met besides segments.
#[derive(Default)]
struct AssemblyGraph {
    links: u64,
    paths: u64,
    /// GFA 2 lets a segment's stated length differ from that of its sequence.
    other_lengths: u64,
    /// For each linked segment.
    ends: HashMap<String, SegmentLinks>,
}

#[derive(Default)]
struct SegmentLinks {
    /// Those from its end to its own start, and by how many bases they overlap.
    loops: u64,
    overlap: u64,
    has_others: bool,
}

/// The bases of the first segment that a link's CIGAR spans. It is 0 for `*`.
fn spanned(cigar: &[u8]) -> u64 {
    let operations = cigar.split_inclusive(|byte| !byte.is_ascii_digit());
    let length = |it: &[u8]| integer(it.split_last().filter(|it| b"MDN=X".contains(it.0))?.1);
    operations.filter_map(length).fold(0, u64::saturating_add)
}

/// The overlap of a GFA 2 edge, if it leads from the end of one segment to the start of the other.
fn dovetail(positions: &[&[u8]]) -> Option<u64> {
    let [start, end, other_start, other_end] = *positions.first_chunk()?;
    let is_last = |position: &[u8]| position.ends_with(b"$");
    match (start == b"0", other_start == b"0") {
        (false, true) if is_last(end) => integer(other_end),
        (true, false) if is_last(other_end) => integer(end),
        _ => None,
    }
}

/// As in `LN:i:500`.
fn is_tag(field: &[u8]) -> bool {
    matches!(field, [_, _, b':', kind, b':', ..] if kind.is_ascii_alphabetic())
}

fn fields(line: &[u8]) -> Vec<&[u8]> {
    if !line.contains(&b'\t') {
        // An editor has made spaces of the tabs.
        return words(line).collect();
    }
    let fields = line.split(|&byte| byte == b'\t').map(<[u8]>::trim_ascii);
    fields.filter(|field| !field.is_empty()).collect()
}

/// `lines` are the first of a file. A gene order may start with a marker `S` too.
pub(super) fn is_graph(lines: &[&[u8]]) -> bool {
    let is_sequence = |field: &[u8]| {
        let is_base = |letter: &u8| b"ACGTNX".contains(&letter.to_ascii_uppercase());
        field == b"*" || field.len() >= 4 && field.iter().take(20).all(is_base)
    };
    let is_of_gfa = |line: &&[u8]| match fields(line)[..] {
        [b"H", tag, ..] => is_tag(tag),
        [b"S", _, first, ref rest @ ..] => match rest.first() {
            Some(second) if integer(first).is_some() => is_sequence(second),
            second => second.map_or(is_sequence(first), |second| is_tag(second)),
        },
        [b"L", _, b"+" | b"-", _, b"+" | b"-", ..] => true,
        _ => false,
    };
    let starts_with_type = lines.first().is_some_and(|line| super::first_word(line).len() == 1);
    starts_with_type && lines.iter().any(is_of_gfa)
}

/// Starts at the first line.
pub(super) fn read(lines: &mut Lines<'_>, records: &mut Records<u8>, letters: Letters) -> Result {
    let (first, mut graph) = (records.set.len(), AssemblyGraph::default());
    loop {
        match fields(lines.trimmed())[..] {
            [b"S", name, ref rest @ ..] => graph.segment(name, rest, records)?,
            [b"L", from, side, to, other, ref rest @ ..] => {
                graph.link(
                    from,
                    to,
                    (side == other).then(|| rest.first().map_or(0, |it| spanned(it))),
                );
            }
            [b"E", _, [from @ .., side], [to @ .., other], ref rest @ ..] => {
                let overlap = dovetail(rest).or(letters.marks_loosely.then_some(0));
                graph.link(from, to, overlap.filter(|_| side == other));
            }
            [b"S" | b"L" | b"E", ..] => {
                return Err(ReadError::new("the GFA line has too few fields; is it truncated?"));
            }
            [b"C" | b"G" | b"J", ..] => graph.links += 1,
            [b"P" | b"W" | b"O" | b"U", ..] => graph.paths += 1,
            // Assemblers add types of their own, for the reads.
            [[kind], ..] if kind.is_ascii_alphabetic() => {}
            _ => {
                return Err(ReadError::new(
                    "a GFA line starts with one letter and a tab, and this one does not; a \
                     segment's sequence cannot be wrapped",
                ));
            }
        }
        records.is_open = false;
        if !lines.advance_to_content()? {
            break;
        }
    }
    if records.set.len() == first {
        return Err(ReadError::of_file("is a GFA file with no segment, so with no sequence"));
    }
    if letters.keeps_circles {
        graph.close_circles(first, records);
    }
    records.warnings.extend(graph.warnings());
    Ok(())
}

impl AssemblyGraph {
    /// `fields` are those after the name.
    fn segment(&mut self, name: &[u8], fields: &[&[u8]], records: &mut Records<u8>) -> Result {
        records.begin(name)?;
        let stated = fields.first().and_then(|length| integer(length));
        let (sequence, tags) = match &fields[usize::from(stated.is_some())..] {
            [b"*", tags @ ..] => (&[][..], tags),
            [sequence, tags @ ..] if !is_tag(sequence) => (*sequence, tags),
            tags => (&[][..], tags),
        };
        if tags.iter().any(|tag| tag.starts_with(b"VN:") || !is_tag(tag)) {
            return Err(ReadError::new(
                "what follows the segment's sequence is no tag of a segment; is the line cut \
                 short, or joined to another?",
            ));
        }
        let tagged = tags.iter().find_map(|tag| integer(tag.strip_prefix(b"LN:i:")?));
        let length = sequence.len() as u64;
        if length == 0 && tagged.or(stated) != Some(0) {
            return Err(ReadError::new(
                "the GFA segment has no sequence; give the assembler's graph with sequences, or \
                 its FASTA file",
            ));
        }
        if let Some(tagged) = tagged.filter(|&tagged| tagged != length) {
            return Err(ReadError::new(format!(
                "the segment has {} letters, and its LN tag says {}; is it damaged?",
                number(length),
                number(tagged)
            )));
        }
        self.other_lengths += u64::from(stated.is_some_and(|stated| stated != length));
        let marks_a_circle = |tag: &&[u8]| *tag == b"TP:Z:circular" || fasta::marks_a_circle(tag);
        if is_named_as_circle(name) || tags.iter().any(marks_a_circle) {
            records.set.close_last();
        }
        letters::append(sequence, records)
    }

    /// It has an `overlap` if it leads from an end to a start, on one strand.
    fn link(&mut self, from: &[u8], to: &[u8], overlap: Option<u64>) {
        self.links += 1;
        if let Some(overlap) = overlap.filter(|_| from == to) {
            let own = self.ends.entry(decode(from)).or_default();
            (own.loops, own.overlap) = (own.loops + 1, overlap);
        } else {
            for name in [from, to] {
                self.ends.entry(decode(name)).or_default().has_others = true;
            }
        }
    }

    /// A segment that is linked to itself and to others is a tandem repeat, and no circle.
    fn close_circles(&mut self, first: usize, records: &mut Records<u8>) {
        for index in first..records.set.len() {
            let record = records.set.numbered(index as u64 + 1);
            let ends = record.and_then(|(name, _)| self.ends.remove(name));
            if let Some(SegmentLinks { loops, overlap, has_others: false }) = ends {
                records.set.close(index, overlap as usize);
                self.links -= loops;
            }
        }
    }

    fn warnings(&self) -> impl Iterator<Item = String> {
        let ignored = [(self.links, "link"), (self.paths, "path")];
        let ignored = ignored.into_iter().filter(|it| it.0 > 0).map(|it| count(it.0, it.1));
        let ignored = (self.links + self.paths > 0).then(|| {
            format!("each GFA segment is read as a record of its own; ignored: {}", list(ignored))
        });
        let lengths = (self.other_lengths > 0).then(|| {
            format!(
                "GFA segments whose stated length is not that of their sequence, as in a \
                 truncated file: {}",
                self.other_lengths
            )
        });
        ignored.into_iter().chain(lengths)
    }
}

/// hifiasm and miniasm end a name with `l` or `c`, as in `ptg000001c`.
fn is_named_as_circle(name: &[u8]) -> bool {
    matches!(name.last_chunk::<9>(), Some([b't', b'g', digits @ .., b'c']) if integer(digits).is_some())
}
