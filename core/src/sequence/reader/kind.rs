//! What kind of file it is, told by how its text starts.

use super::bytes::is_two_bit;
use super::feature_line::FeatureLine;
use super::letters::alignment;
use super::{first_word, flat, gfa, integer, words};
use crate::sequence::ReadError;

/// How many lines are looked at, where one does not tell.
const SAMPLE: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FileKind {
    /// FASTA, or gene orders.
    Headed,
    Fastq,
    GenBank,
    Embl,
    Gff,
    Gfa,
    TwoBit,
    /// A multiple alignment in the format of this name.
    Alignment(&'static str),
    /// What it is, and the way to its sequences if it has any.
    NoSequence(&'static str),
    Unknown,
}

const VCF: FileKind = FileKind::NoSequence(
    "a VCF file of variants, with no sequence; `bcftools consensus` applies them to a reference",
);
const BED: FileKind = FileKind::NoSequence(
    "a BED file of intervals, with no sequence; `bedtools getfasta` cuts them out of a genome",
);
const SAM: FileKind =
    FileKind::NoSequence("a SAM file of reads; `samtools fasta` gives its sequences");

const AGP: FileKind = FileKind::NoSequence(
    "an AGP file, which lays contigs out and has no sequence; give the contigs, or the scaffolds as FASTA",
);
const PAF: FileKind = FileKind::NoSequence(
    "a PAF file of alignments, with no sequence; give the genomes that were aligned",
);
const DELTA: FileKind = FileKind::NoSequence(
    "a delta file of MUMmer's alignments, with no sequence; give the genomes that were aligned",
);

/// Unless it is of some other format that has names and numbers in columns.
pub(in crate::sequence) fn may_have_markers(head: &[u8]) -> bool {
    [FileKind::Unknown, FileKind::Headed, BED].contains(&FileKind::of(head))
}

impl FileKind {
    /// `head` may end in mid-line.
    pub(super) fn of(head: &[u8]) -> Self {
        if is_two_bit(head) {
            return Self::TwoBit;
        }
        let mut lines = (head.split(|byte| b"\r\n".contains(byte)))
            .map(<[u8]>::trim_ascii)
            .filter(|line| !line.is_empty())
            .peekable();
        while let Some(comment) = lines.next_if(|line| b"#;".contains(&line[0])) {
            if let Some(kind) = Self::of_comment(comment) {
                return kind;
            }
        }
        let lines: Vec<_> = lines.take(SAMPLE).collect();
        let by_mark = lines.first().and_then(|first| Self::of_first_line(first));
        by_mark.or_else(|| Self::of_columns(&lines)).unwrap_or(Self::Unknown)
    }

    fn of_comment(line: &[u8]) -> Option<Self> {
        let text = &line[line.iter().take_while(|byte| b"# \t".contains(byte)).count()..];
        let word = first_word(text).to_ascii_lowercase();
        // A remark such as "# mega genome" must not pass for a mark.
        let is_tight = !line.get(1).is_some_and(u8::is_ascii_whitespace);
        Some(match &word[..] {
            b"gff-version" | b"sequence-region" if line.starts_with(b"##") => Self::Gff,
            b"agp-version" if line.starts_with(b"##") => AGP,
            b"maf" if line.starts_with(b"##") => Self::Alignment("MAF"),
            b"formatversion" if is_tight => Self::Alignment("XMFA"),
            b"nexus" if is_tight => Self::Alignment("NEXUS"),
            b"mega" if is_tight && text.len() == word.len() => Self::Alignment("MEGA"),
            _ if text.starts_with(b"STOCKHOLM 1") => Self::Alignment("Stockholm"),
            _ if word.starts_with(b"fileformat=vcf") || text.starts_with(b"CHROM\tPOS") => VCF,
            _ => return None,
        })
    }

    fn of_first_line(line: &[u8]) -> Option<Self> {
        let starts = |marks: &[&str]| marks.iter().any(|mark| line.starts_with(mark.as_bytes()));
        let has = |text: &str| memchr::memmem::find(line, text.as_bytes()).is_some();
        Some(match line[0] {
            b'>' if is_xmfa_header(line) => Self::Alignment("XMFA"),
            b'>' => Self::Headed,
            b'@' if starts(&["@HD\t", "@SQ\t", "@RG\t", "@PG\t"]) => SAM,
            b'@' => Self::Fastq,
            b'<' => Self::NoSequence("an HTML or XML page, not sequence; did a download fail?"),
            b'{' | b'[' if has("\":") || line.len() == 1 => {
                Self::NoSequence("JSON, not sequence; did a download fail?")
            }
            _ if starts(&["LOCUS ", "LOCUS\t"]) || flat::starts_a_release(line) => Self::GenBank,
            _ if starts(&["ID   "]) || starts(&["ID ", "ID\t"]) && has("; ") => Self::Embl,
            _ if starts(&["CLUSTAL ", "CLUSTALW"]) || has(" multiple sequence alignment") => {
                Self::Alignment("Clustal")
            }
            _ if starts(&["!!NA_MULTIPLE", "!!AA_MULTIPLE", "PileUp"]) => Self::Alignment("MSF"),
            _ if starts(&["H\tchiasma-script"]) => {
                Self::NoSequence("a script, not a genome; it is the third argument of `verify`")
            }
            _ if starts(&["version https://git-lfs"]) => {
                Self::NoSequence("a Git LFS pointer; `git lfs pull` gets the real file")
            }
            _ => return None,
        })
    }

    /// The formats that need no mark at their start.
    fn of_columns(lines: &[&[u8]]) -> Option<Self> {
        let is_track = |line: &&&[u8]| {
            line.starts_with(b"browser ") || line.starts_with(b"track ") && line.contains(&b'=')
        };
        let tracks = lines.iter().take_while(is_track).count();
        let lines = &lines[tracks..];
        let rows: Vec<Vec<_>> = lines.iter().map(|line| words(line).collect()).collect();
        let is_number = |word: &[u8]| integer(word).is_some();
        let is_name = |word: &[u8]| !is_number(word) && !b"+-".contains(&word[0]);
        Some(match &rows.iter().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            [] => return None,
            _ if FeatureLine::parse(lines[0]).is_some() => Self::Gff,
            _ if gfa::is_graph(lines) => Self::Gfa,
            [[b"a", ..], [b"s", _, _, _, b"+" | b"-", _, _], ..] => Self::Alignment("MAF"),
            [[taxa, columns, options @ ..], rows @ ..]
                if is_number(taxa)
                    && options.iter().all(|option| option.len() == 1 && is_name(option))
                    && integer(columns).is_some_and(|columns| are_aligned(rows, columns)) =>
            {
                Self::Alignment("PHYLIP")
            }
            [[_, at, _, bases, _, _, _, _, ..], ..]
                if is_number(at) && is_bases(bases) && is_tabbed(lines[0]) =>
            {
                VCF
            }
            [[_, flag, _, at, quality, _, b"*" | b"=", _, _, _, _, ..], ..]
                if [flag, at, quality].iter().all(|word| is_number(word)) =>
            {
                SAM
            }
            [
                [
                    _,
                    start,
                    end,
                    part,
                    [b'A' | b'D' | b'F' | b'G' | b'N' | b'O' | b'P' | b'U' | b'W'],
                    _,
                    _,
                    _,
                    rest @ ..,
                ],
                ..,
            ] if rest.len() <= 1
                && [start, end, part].iter().all(|word| is_number(word))
                && *start == b"1" =>
            {
                AGP
            }
            [[_, a, b, c, b"+" | b"-" | b"*", _, d, e, f, g, h, i, ..], ..]
                if [a, b, c, d, e, f, g, h, i].iter().all(|word| is_number(word)) =>
            {
                PAF
            }
            [_, [b"NUCMER" | b"PROMER"], ..] => DELTA,
            rows if tracks > 0 || is_bed(rows, is_tabbed(lines[0])) => BED,
            _ => return None,
        })
    }

    /// Why a file of this kind is read with no alphabet, if it is not.
    pub(super) fn refusal(self) -> Option<ReadError> {
        match self {
            Self::Alignment(format) => Some(alignment(format)),
            Self::NoSequence(text) => Some(ReadError::of_file(format!("is {text}"))),
            _ => None,
        }
    }

    /// The name of a format of DNA that no list of names or strings could be taken for.
    pub(super) fn dna_format(self) -> Option<&'static str> {
        match self {
            Self::GenBank => Some("GenBank"),
            Self::Embl => Some("EMBL"),
            Self::Gff => Some("GFF"),
            Self::Gfa => Some("GFA"),
            Self::TwoBit => Some("2bit"),
            _ => None,
        }
    }
}

fn is_tabbed(line: &[u8]) -> bool {
    line.contains(&b'\t')
}

fn is_bases(word: &[u8]) -> bool {
    word.iter().all(|base| b"ACGTN".contains(base))
}

/// As in `> 1:101-900 + a.fa`.
fn is_xmfa_header(line: &[u8]) -> bool {
    let [b">", place, b"+" | b"-"] = words(line).take(3).collect::<Vec<_>>()[..] else {
        return false;
    };
    let numbers: Vec<_> = place.split(|byte| b":-".contains(byte)).map(integer).collect();
    matches!(numbers[..], [Some(_), Some(_), Some(_)])
}

/// Whether one of the first two rows ends in letters of an alignment. PHYLIP lets them start right
/// after a name's ten characters or on the next line, and lets them stand in blocks of ten.
fn are_aligned(rows: &[&[&[u8]]], columns: u64) -> bool {
    let is_aligned = |byte: &&u8| byte.is_ascii_alphabetic() || b"-.?*".contains(byte);
    let is_sequence = |row: &&[&[u8]]| {
        let letters = row.concat().iter().rev().take_while(is_aligned).count();
        let longest = row.iter().skip(usize::from(row.len() > 1)).map(|word| word.len()).max();
        letters as u64 >= columns.min(20) && longest.unwrap_or(0) as u64 >= columns.min(10)
    };
    let is_marked = rows.iter().any(|row| matches!(row, [.., b"$" | b"|" | b"@" | b")" | b";"]));
    columns >= 4 && !is_marked && rows.iter().take(2).any(is_sequence)
}

/// Rows of a name, a start and an end. A gene order can have such a row too, so this asks for more.
fn is_bed(rows: &[&[&[u8]]], is_tabbed: bool) -> bool {
    let is_interval = |row: &&[&[u8]]| match row {
        [_, start, end, ..] => integer(start).zip(integer(end)).is_some_and(|(a, b)| a <= b),
        _ => false,
    };
    // The last row may be cut short.
    let whole = &rows[..(rows.len() - 1).max(1)];
    let first = rows[0];
    let is_table = whole.iter().all(|row| is_interval(row) && row.len() == first.len());
    if !is_table || matches!(first, [b"s" | b"c", ..] | [.., b"$" | b"|" | b"@" | b")" | b";"]) {
        return false;
    }
    let has_strand = matches!(first.get(5), Some(&(b"+" | b"-" | b".")));
    let repeats = rows.len() > 1 && rows[1][0] == first[0];
    let is_named = first[0][0].is_ascii_alphabetic();
    let is_narrow = first.len() == 3 || integer(first[3]).is_none();
    has_strand || is_narrow && (is_tabbed && (is_named || repeats) || first[0].starts_with(b"chr"))
}
