//! Every input is read a few bytes at a time, so that no token can rely on lying in one buffer.

mod alphabets;
mod annotated;
mod archives;
mod formats;
mod kinds;
mod orders;
mod packed;
mod punctuation;
mod random;

use std::io::Read;

use super::*;

struct Dribble<'a>(&'a [u8], usize);

impl Read for Dribble<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let size = buffer.len().min(self.1);
        self.0.read(&mut buffer[..size])
    }
}

fn file<'a>(name: &str, bytes: &'a [u8], buffer: usize) -> Input<'a> {
    Input::File { name: name.into(), bytes: Box::new(Dribble(bytes, buffer)) }
}

/// The initial records as `name=symbols`, and then the warnings; or the error.
fn describe(loaded: Result<Loaded, ReadError>) -> String {
    let loaded = match loaded {
        Ok(loaded) => loaded,
        Err(error) => return format!("error: {error}"),
    };
    let records: Vec<_> = match &loaded.genomes {
        Genomes::Bytes([side, _]) => {
            side.records.iter().map(|(name, s)| format!("{name}={}", s.escape_ascii())).collect()
        }
        Genomes::Integers([side, _], _) => {
            side.records.iter().map(|(name, symbols)| format!("{name}={symbols:?}")).collect()
        }
    };
    [vec![records.join(" ")], loaded.warnings].concat().join(" | ")
}

fn read_with(bytes: &[u8], alphabet: Alphabet, limits: Limits, buffer: usize) -> String {
    let target = Input::Sequences(vec![(String::new(), "A".into())]);
    let reading = Reading { alphabet, ..Reading::default() };
    describe(load([vec![file("f", bytes, buffer)], vec![target]], reading, limits))
}

fn read_as(bytes: impl AsRef<[u8]>, alphabet: Alphabet) -> String {
    read_with(bytes.as_ref(), alphabet, Limits::DEFAULT, 3)
}

fn read(bytes: impl AsRef<[u8]>) -> String {
    read_as(bytes, Alphabet::Auto)
}

const FASTA: &str = ">one first\nACGTAC\nGT\n>two\nTTGA\n";
const FASTQ: &str = "@one first\nACGTAC\nGT\n+one\n@>II#I\n#I\n@two\nTTGA\n+\n;III\n";
const GENBANK: &str = "\
LOCUS       old   8 bp    DNA     linear
DEFINITION  A record whose note runs on to an indented line that says
            ORIGIN
VERSION     one
FEATURES             Location/Qualifiers
ORIGIN
        1 acgtac gt
//
LOCUS       two   4 bp    DNA     circular
ORIGIN      somewhere
        1 ttga
//
";
const EMBL: &str = "\
ID   one; linear; genomic DNA; 8 BP.
XX
SQ   Sequence 8 BP; 2 A; 2 C; 2 G; 2 T; 0 other;
     acgtac gt         8
//
ID   two; linear; genomic DNA; 4 BP.
SQ   Sequence 4 BP;
     ttga              4
//
";
const GFF: &str = "\
##gff-version 3
##sequence-region one 1 8
one\tannotator\tCDS\t2\t7\t.\t+\t0\tID=a;product=a thing
###
two\t.\tregion\t1\t4\t.\t.\t.\tID=two;Is_circular=true
##FASTA
>one first
ACGTAC
GT
>two
TTGA
";
const GFA: &str = "\
H\tVN:Z:1.0
S\tone\tACGTACGT\tLN:i:8\tco:Z:a note
A\tone\t0\t+\tread1\t0\t8
S\ttwo\tTTGA
";
const CLEAN: &str = "one=ACGTACGT two=TTGA";
