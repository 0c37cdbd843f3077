//! The alignments of a comparison as PAF and as chains, and what they leave of the sample as FASTA.
//! `docs/variants.md` describes the files.

use std::io::{self, Write};

use super::text::{column, put_number};
use crate::synteny::{
    Alignment, Comparison, EditKind, INITIAL, PageSource, TARGET, alignments, unaligned,
};

/// Of a line of FASTA.
const WIDTH: u64 = 80;

fn proper<'a>(
    comparison: &'a Comparison,
    pages: &'a dyn PageSource,
) -> impl Iterator<Item = io::Result<Alignment>> {
    alignments(comparison, pages).filter(|it| !it.as_ref().is_ok_and(|it| it.is_gap))
}

pub(super) fn paf(
    comparison: &Comparison,
    pages: &dyn PageSource,
    out: &mut dyn Write,
) -> io::Result<()> {
    let names = comparison.genomes().iter().map(|it| column(it.name()).to_string());
    let names = Vec::from_iter(names);
    for alignment in proper(comparison, pages) {
        let alignment = alignment?;
        let (from, at, tags) = (alignment.initial, alignment.target, Tags::new(&alignment));
        let (source, query) = (&comparison[INITIAL][from.record], &comparison[TARGET][at.record]);
        let Tags { equal, substituted, gaps, in_gaps, cigar, differences, .. } = tags;
        write!(out, "{}\t{}\t{}\t{}\t", column(&query.name), query.length, at.start, at.end())?;
        write!(out, "{}\t{}\t", strand(&alignment), column(&source.name))?;
        write!(out, "{}\t{}\t{}\t", source.length, from.start, from.end())?;
        let divergence = (substituted + gaps) as f64 / (equal + substituted + gaps) as f64;
        let (edits, [reference, sample]) = (substituted + in_gaps, [&names[0], &names[1]]);
        write!(out, "{equal}\t{}\t255\tNM:i:{edits}\tde:f:{divergence:.6}\ttp:A:P", equal + edits)?;
        // paftools takes a row for secondary if it lacks the score of a second chain.
        write!(out, "\ts2:i:0\ttg:Z:{reference}\tqg:Z:{sample}")?;
        let rest: [&[u8]; 5] = [b"\tcg:Z:", &cigar, b"\tcs:Z:", &differences, b"\n"];
        rest.into_iter().try_for_each(|part| out.write_all(part))?;
    }
    Ok(())
}

fn strand(alignment: &Alignment) -> char {
    if alignment.is_reverse { '-' } else { '+' }
}

/// What a row of PAF says of an alignment.
#[derive(Default)]
struct Tags {
    equal: u64,
    substituted: u64,
    /// An insertion and a deletion side by side count as two.
    gaps: u64,
    in_gaps: u64,
    cigar: Vec<u8>,
    /// The substitutions in a row that the CIGAR does not have yet.
    pending: u64,
    /// As minimap2's short `cs`.
    differences: Vec<u8>,
}

impl Tags {
    fn new(alignment: &Alignment) -> Self {
        let (mut tags, mut reached) = (Self::default(), 0);
        for edit in alignment.edits() {
            tags.add_equal(edit.equal);
            reached = edit.offsets[0] + edit.lengths[0];
            if let EditKind::Gap { .. } = edit.kind {
                let sides = edit.letters.into_iter().zip([*b"D-", *b"I+"]);
                for (letters, [op, sign]) in sides.filter(|it| !it.0.is_empty()) {
                    tags.add_op(letters.len() as u64, op);
                    (tags.gaps, tags.in_gaps) =
                        (tags.gaps + 1, tags.in_gaps + letters.len() as u64);
                    tags.differences.push(sign);
                    tags.differences.extend(letters.iter().map(u8::to_ascii_lowercase));
                }
            } else {
                let [from, to] = edit.letters.map(|it| it[0].to_ascii_lowercase());
                tags.differences.extend([b'*', from, to]);
                (tags.substituted, tags.pending) = (tags.substituted + 1, tags.pending + 1);
            }
        }
        tags.add_equal(alignment.initial.length - reached);
        tags.add_op(0, b'=');
        tags
    }

    #[inline]
    fn add_equal(&mut self, length: u64) {
        if length > 0 {
            self.equal += length;
            self.add_op(length, b'=');
            self.differences.push(b':');
            put_number(&mut self.differences, length);
        }
    }

    #[inline]
    fn add_op(&mut self, length: u64, op: u8) {
        for (length, op) in [(std::mem::take(&mut self.pending), b'X'), (length, op)] {
            if length > 0 {
                put_number(&mut self.cigar, length);
                self.cigar.push(op);
            }
        }
    }
}

/// UCSC's format, for lifting from the reference to the sample. A chain's score is the bases that line up in it.
pub(super) fn chains(
    comparison: &Comparison,
    pages: &dyn PageSource,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (number, alignment) in (1..).zip(proper(comparison, pages)) {
        let alignment = alignment?;
        let (from, at) = (alignment.initial, alignment.target);
        let (mut lines, mut reached, mut score) = (Vec::new(), 0, from.length);
        for gap in alignment.edits().filter(|it| matches!(it.kind, EditKind::Gap { .. })) {
            for (number, end) in [gap.offsets[0] - reached, gap.lengths[0], gap.lengths[1]]
                .into_iter()
                .zip(b"\t\t\n")
            {
                put_number(&mut lines, number);
                lines.push(*end);
            }
            (reached, score) = (gap.offsets[0] + gap.lengths[0], score - gap.lengths[0]);
        }
        let (source, query) = (&comparison[INITIAL][from.record], &comparison[TARGET][at.record]);
        write!(out, "chain {score} {} {} + ", column(&source.name), source.length)?;
        write!(out, "{} {} {} {} ", from.start, from.end(), column(&query.name), query.length)?;
        // These count along the strand.
        let start = if alignment.is_reverse { query.length - at.end() } else { at.start };
        writeln!(out, "{} {start} {} {number}", strand(&alignment), start + at.length)?;
        out.write_all(&lines)?;
        writeln!(out, "{}\n", from.length - reached)?;
    }
    Ok(())
}

/// Each stretch is named as `samtools faidx` would name it.
pub(super) fn fasta(
    comparison: &Comparison,
    pages: &dyn PageSource,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut written = 0;
    for part in unaligned(comparison, pages) {
        let (stretch, letters) = part?;
        if written == 0 {
            let name = column(&comparison[TARGET][stretch.record].name);
            writeln!(out, ">{name}:{}-{}", stretch.start + 1, stretch.end())?;
        }
        let mut rest = &letters[..];
        while let Some(line) = rest
            .split_off(..rest.len().min((WIDTH - written % WIDTH) as usize))
            .filter(|it| !it.is_empty())
        {
            out.write_all(line)?;
            written = (written + line.len() as u64) % stretch.length;
            if written % WIDTH == 0 {
                out.write_all(b"\n")?;
            }
        }
    }
    Ok(())
}
