//! Damages the results of one small comparison, for the verifier and for the reader of stored alignments.
//!
//! An input is a list of patches, one to a line: a byte that picks a file, two for a place in it, one for how much
//! is cut out there, and what is put in.

use std::borrow::Cow;
use std::io::{self, Cursor, Read, Write};
use std::sync::LazyLock;

use chiasma_core::map::Map;
use chiasma_core::pipeline::{self, Solved};
use chiasma_core::report::Format;
use chiasma_core::sequence::{Input, Limits};
use chiasma_core::synteny::{PageKind, PageSource};
use chiasma_core::task::{Conditions, Settings};
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

const FILES: [(&str, Format); 6] = [
    ("events.tsv", Format::Events),
    ("records.tsv", Format::Records),
    ("alignments.paf", Format::Paf),
    ("liftover.chain", Format::Chain),
    ("variants.vcf.gz", Format::VcfGz),
    ("unaligned.fa.gz", Format::Unaligned),
];

struct Case {
    genomes: [String; 2],
    solved: Solved,
    map: Map,
    /// The text of each of [`FILES`], and then of the script.
    texts: Vec<Vec<u8>>,
}

static CASE: LazyLock<Case> = LazyLock::new(|| {
    let genomes = genomes();
    let settings = Settings { compare: true, ..Settings::default() };
    let solved = pipeline::solve(inputs(&genomes), &settings, Limits::DEFAULT, &|_| {}).unwrap();
    let map = Map::of_comparison(solved.comparison.clone().unwrap(), None);
    let mut texts = Vec::from_iter(FILES.map(|(name, format)| {
        let (mut bytes, mut text) = (Vec::new(), Vec::new());
        format.write(&map, &solved.summary, &solved.pages, &mut bytes).unwrap();
        if !name.ends_with(".gz") {
            return bytes;
        }
        MultiGzDecoder::new(&bytes[..]).read_to_end(&mut text).unwrap();
        text
    }));
    texts.push(solved.script.text().to_string().into());
    let case = Case { genomes, solved, map, texts };
    assert!(holds(&case, &case.texts));
    case
});

/// Two haplotypes of a circle, with an inversion, a copy, indels, a gap and a record of their own.
fn genomes() -> [String; 2] {
    let mut state = 1u64;
    let mut base = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        ['A', 'C', 'G', 'T'][(state >> 62) as usize]
    };
    let [a, b, c, d, e, f, new] =
        [4000, 700, 4000, 80, 600, 4000, 300].map(|it| String::from_iter((0..it).map(|_| base())));
    let complement = |base: char| ['T', 'G', 'C', 'A']["ACGT".find(base).unwrap()];
    let turned = String::from_iter(b.chars().rev().map(complement));
    let changed = c.replace("ACGTA", "ACCTA").replace("GGATC", "GGTC").replace("TTAGG", "TTNGG");
    [
        format!(">c circular=true\n{a}{b}{c}{d}{e}{f}\n"),
        format!(
            ">s#1#c\n{a}{turned}{changed}{e}{e}{f}\n>s#2#c\n{f}{a}{b}{changed}{d}{e}\n>s#2#p\n{new}\n"
        ),
    ]
}

fn inputs(genomes: &[String; 2]) -> [Vec<Input<'_>>; 2] {
    genomes
        .each_ref()
        .map(|it| vec![Input::File { name: String::new(), bytes: Box::new(it.as_bytes()) }])
}

fn patch(files: &mut [Vec<u8>], patches: &[u8]) {
    for patch in patches.split(|&byte| byte == b'\n') {
        let &[file, high, low, cut, ref new @ ..] = patch else { continue };
        let file = &mut files[usize::from(file) % files.len()];
        let start = usize::from(u16::from_be_bytes([high, low])) % (file.len() + 1);
        file.splice(start..file.len().min(start + usize::from(cut % 32)), new.iter().copied());
    }
}

fn holds(case: &Case, texts: &[Vec<u8>]) -> bool {
    let open = |name: &str| -> io::Result<Box<dyn Read + Send>> {
        let text = &texts[FILES.iter().position(|it| it.0 == name).unwrap()];
        if !name.ends_with(".gz") {
            return Ok(Box::new(Cursor::new(text.clone())));
        }
        let mut gzip = GzEncoder::new(Vec::new(), Compression::none());
        gzip.write_all(text)?;
        Ok(Box::new(Cursor::new(gzip.finish()?)))
    };
    let (inputs, script) = (inputs(&case.genomes), ("", &texts[FILES.len()][..]));
    pipeline::check(inputs, script, Some(&open), &Conditions::default(), Limits::DEFAULT, &|_| {})
        .is_ok_and(|verdict| verdict.holds)
}

pub fn verify(patches: &[u8]) {
    let mut texts = CASE.texts.clone();
    patch(&mut texts, patches);
    holds(&CASE, &texts);
}

/// One page of each kind.
struct Damaged([Vec<u8>; 2]);

impl PageSource for Damaged {
    fn read(&self, kind: PageKind) -> Box<dyn Iterator<Item = io::Result<Cow<'_, [u8]>>> + '_> {
        Box::new([Ok(self.0[usize::from(kind == PageKind::Unaligned)][..].into())].into_iter())
    }
}

pub fn read_pages(patches: &[u8]) {
    let mut pages = Damaged([0, 1].map(|index| CASE.solved.pages.all()[index].1.clone()));
    patch(&mut pages.0, patches);
    for format in [Format::Paf, Format::Chain, Format::Vcf, Format::Unaligned] {
        format.write(&CASE.map, &CASE.solved.summary, &pages, &mut io::sink()).ok();
    }
}
