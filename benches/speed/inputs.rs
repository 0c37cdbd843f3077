//! The pairs that are made up, as temporary FASTA files.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};
use tempfile::TempDir;

use crate::genome::Maker;

/// The kinds of input that are hard for an index, and the letters on each side.
pub const HARD: [(&str, usize); 7] = [
    ("runs-of-n", 20_000_000),
    ("satellite", 20_000_000),
    ("periodic", 20_000_000),
    ("fibonacci", 20_000_000),
    ("unrelated", 20_000_000),
    ("two-letters", 20_000_000),
    ("records", 1_000_000 * RECORD),
];
/// Much shorter records are left to the suffix array.
const RECORD: usize = 70;
/// Beside the targets of a synthetic genome.
const JUNCTIONS: &str = "junctions.tsv";

pub struct Pair {
    pub files: [PathBuf; 2],
    /// Of both sides.
    pub symbols: f64,
    _directory: TempDir,
}

impl Pair {
    /// `letters` stand for A, C, G and T.
    pub fn made(kind: &str, size: usize, letters: &str) -> Result<Self> {
        Self::new([kind, &size.to_string(), letters])
    }

    /// A genome, and a copy with 0.1% substitutions.
    pub fn substituted(genome: &Path) -> Result<Self> {
        Self::new(["copy", &genome.to_string_lossy(), "ACGT"])
    }

    /// Those that were planted in a synthetic genome.
    pub fn junctions(&self) -> Result<String> {
        Ok(std::fs::read_to_string(self.files[1].with_file_name(JUNCTIONS))?)
    }

    fn new(what: [&str; 3]) -> Result<Self> {
        let directory = tempfile::tempdir()?;
        let files = ["initial.fa", "targets.fa"].map(|name| directory.path().join(name));
        let made = Command::new(std::env::current_exe()?)
            .arg("--make")
            .args(what)
            .args(&files)
            .output()?;
        ensure!(made.status.success(), "{}", String::from_utf8_lossy(&made.stderr));
        Ok(Self { files, symbols: String::from_utf8(made.stdout)?.parse()?, _directory: directory })
    }
}

/// Files in `folder` with copies of a genome, each with 1% of its bases mutated, and three stretches
/// moved.
pub fn collection(genome: &Path, count: usize, folder: &Path) -> Result<Vec<PathBuf>> {
    let ((records, _), maker) = (chiasma::read_dna(File::open(genome)?)?, &mut Maker::new());
    let bases: Vec<_> = records.iter().flat_map(|(_, symbols)| symbols).copied().collect();
    let write = |number: usize| {
        let mut copy = maker.mutated(&bases, 0.01);
        for _ in 0..3 {
            let mut cuts = [(); 3].map(|()| maker.below(copy.len()));
            cuts.sort_unstable();
            copy[cuts[0]..cuts[2]].rotate_left(cuts[1] - cuts[0]);
        }
        let lines = copy.chunks(80).collect::<Vec<_>>().join(&b'\n');
        let path = folder.join(format!("{number}.fa"));
        std::fs::write(&path, [b">copy\n", &lines[..], b"\n"].concat())?;
        Ok(path)
    };
    (0..count).map(write).collect()
}

/// What the child process of [`Pair::new`] does.
pub fn write(args: &[&str]) -> Result<()> {
    let &[kind, size, letters, initial, targets] = args else { bail!("--make takes five words") };
    let mut spelled: [u8; 256] = std::array::from_fn(|byte| byte as u8);
    b"ACGT"
        .iter()
        .zip(letters.bytes())
        .for_each(|(&base, letter)| spelled[usize::from(base)] = letter);
    let mut symbols = 0;
    for (side, path) in sides(kind, size, Path::new(targets))?.into_iter().zip([initial, targets]) {
        let mut out = BufWriter::with_capacity(1 << 20, File::create(path)?);
        for (number, mut string) in (1..).zip(side) {
            symbols += string.len();
            string.iter_mut().for_each(|letter| *letter = spelled[usize::from(*letter)]);
            writeln!(out, ">s{number}")?;
            string
                .chunks(80)
                .try_for_each(|line| out.write_all(line).and_then(|()| writeln!(out)))?;
        }
        // So that no writing goes on during a measurement.
        out.into_inner()?.sync_all()?;
    }
    print!("{symbols}");
    Ok(())
}

fn sides(kind: &str, size: &str, targets: &Path) -> Result<[Vec<Vec<u8>>; 2]> {
    let maker = &mut Maker::new();
    if kind == "copy" {
        let (records, _) = chiasma::read_dna(File::open(size)?)?;
        let strings = || records.iter().map(|(_, symbols)| symbols);
        let copies = strings().map(|string| maker.substituted(string, 0.001));
        return Ok([strings().map(<[u8]>::to_vec).collect(), copies.collect()]);
    }
    let size: usize = size.parse()?;
    let with_copy = |maker: &mut Maker, string: Vec<u8>| {
        let copy = maker.mutated(&string, 0.001);
        [string, copy]
    };
    let strings = match kind {
        "genome" => {
            let reference = maker.reference(size);
            let (individual, junctions) = maker.individual(&reference);
            std::fs::write(targets.with_file_name(JUNCTIONS), junctions)?;
            return Ok([reference, individual]);
        }
        // A genome, and a draft of it whose contigs have 5,000 bases on average.
        "contigs" => {
            let reference = maker.reference(size);
            let (individual, mut contigs) = (maker.individual(&reference).0, Vec::new());
            for mut rest in individual.iter().flat_map(|it| it.split(|&base| base == b'N')) {
                while let Some(contig) = rest.split_off(..500 + maker.below(9000)) {
                    contigs.push(contig.to_vec());
                }
            }
            return Ok([reference, contigs]);
        }
        // Two arms about an array that has lost a tenth of its length.
        "centromere" => {
            let (monomer, arms) = (maker.random(171), [(); 2].map(|()| maker.random(size / 4)));
            let array = maker.satellite(&monomer, size / 2);
            let shorter = [&array[..size / 5], &array[size / 4..]].concat();
            let [whole, other] = [array, shorter].map(|it| [&arms[0][..], &it, &arms[1]].concat());
            [whole, maker.mutated(&other, 0.001)]
        }
        "records" => {
            let initial = maker.random(size);
            let sides = [maker.substituted(&initial, 0.01), initial];
            return Ok(sides.map(|side| side.chunks(RECORD).map(<[u8]>::to_vec).collect()));
        }
        // The same contigs, between runs of other lengths.
        "runs-of-n" => {
            let contigs = maker.random(size / 2);
            let mut with_run = |contig: &[u8]| [contig, &vec![b'N'; maker.below(20_000)]].concat();
            [(); 2].map(|()| contigs.chunks(10_000).flat_map(&mut with_run).collect())
        }
        "satellite" => {
            let monomer = maker.random(171);
            let array = maker.satellite(&monomer, size);
            with_copy(maker, array)
        }
        "periodic" => with_copy(maker, b"ACGGT".repeat(size / 5)),
        "fibonacci" => {
            let (mut shorter, mut longer) = (b"A".to_vec(), b"AC".to_vec());
            while longer.len() < size {
                (longer, shorter) = ([&longer[..], &shorter].concat(), longer);
            }
            with_copy(maker, [&longer[..size], b"GT"].concat())
        }
        "unrelated" => [(); 2].map(|()| maker.random(size)),
        "two-letters" => [(); 2].map(|()| (0..size).map(|_| b"AT"[maker.below(2)]).collect()),
        _ => bail!("there is no kind {kind:?}"),
    };
    Ok(strings.map(|string| vec![string]))
}
