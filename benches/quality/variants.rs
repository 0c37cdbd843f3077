//! The SNPs and indels of `compare`, against known ones and beside minimap2's.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use chiasma_support::planting::fasta;
use chiasma_support::random::seeded;
use chiasma_support::variants::{seed, vcf};

use crate::command::{Solved, output};
use crate::read;

const GENOMES: [&str; 4] = ["S288C", "mg1655", "g27", "human22"];
/// Variants for each 1,000 bases.
const RATES: [u32; 4] = [1, 10, 20, 50];

/// The contig, position and alleles of each record that spells its alleles out.
fn calls(vcf: &str) -> HashSet<String> {
    let rows = vcf
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| Vec::from_iter(line.split('\t')));
    let spelled = rows.filter(|row| row[4].bytes().all(|it| it.is_ascii_alphabetic()));
    spelled.map(|row| [row[0], row[1], row[3], row[4]].join(" ")).collect()
}

fn normalized(reference: &Path, vcf: &Path) -> Result<HashSet<String>> {
    Ok(calls(&output(Command::new("bcftools").args(["norm", "-f"]).args([reference, vcf]))?))
}

/// The published names have the genome's before them.
pub fn published(directory: &Path) -> Result<()> {
    let files = ["S288C.fa", "SK1.fa"].map(|name| directory.join(name));
    let found = normalized(&files[0], &Solved::compared(&files)?.path("variants.vcf.gz"))?;
    let sure = output(Command::new("gzip").arg("-dc").arg(directory.join("SK1.snps.vcf.gz")))?;
    let sure = calls(&sure.replace("S288C_", ""));
    let both = sure.intersection(&found).count();
    println!(
        "SK1: {both} of {} sure SNPs, {:.2}%",
        sure.len(),
        100.0 * both as f64 / sure.len() as f64
    );
    Ok(())
}

pub fn seeded_ones(directory: &Path) -> Result<()> {
    println!(
        "\n| Variants a base | Seeded | Recall | Precision | minimap2's recall | Its precision | Given back whole |"
    );
    println!("|---:|---:|---:|---:|---:|---:|---:|");
    for rate in RATES {
        // The seeded variants; and for each caller, its true calls and all.
        let (mut count, mut counts, mut whole) = (0, [[0; 2]; 2], 0);
        for name in GENOMES {
            let (genome, folder) = (read(directory, name, 0)?, tempfile::tempdir()?);
            let (sample, variants) =
                seed(&mut seeded(rate.into()), &genome, f64::from(rate) / 1000.0);
            let path = |name: &str| folder.path().join(name);
            let files = ["reference.fa", "sample.fa"].map(path);
            fs::write(&files[0], fasta(&genome))?;
            fs::write(&files[1], fasta(&sample))?;
            fs::write(path("truth.vcf"), vcf(&genome, &variants))?;
            let (truth, solved) =
                (normalized(&files[0], &path("truth.vcf"))?, Solved::compared(&files)?);
            solved.verify(&files)?;
            let is_whole = gives_back(&files, &solved.path("variants.vcf.gz"))?;
            whole += usize::from(is_whole);
            let events = solved.read("events.tsv")?;
            for row in events.lines().filter(|row| !is_whole && row.starts_with('E')) {
                eprintln!("{name} has a false rearrangement: {row}");
            }
            call_with_minimap2(
                &files,
                if rate < 20 { "asm5" } else { "asm20" },
                &path("other.vcf"),
            )?;
            count += truth.len();
            for (file, counts) in
                [solved.path("variants.vcf.gz"), path("other.vcf")].iter().zip(&mut counts)
            {
                let found = normalized(&files[0], file)?;
                *counts = [counts[0] + found.intersection(&truth).count(), counts[1] + found.len()];
            }
        }
        print!("| {}% | {count} |", f64::from(rate) / 10.0);
        for [right, all] in counts {
            [count, all]
                .iter()
                .for_each(|&all| print!(" {:.2}% |", 100.0 * right as f64 / all as f64));
        }
        println!(" {whole} of {} |", GENOMES.len());
    }
    Ok(())
}

/// Whether `bcftools consensus` makes the sample.
fn gives_back(files: &[impl AsRef<Path>; 2], vcf: &Path) -> Result<bool> {
    output(Command::new("bcftools").arg("index").arg(vcf))?;
    let made =
        output(Command::new("bcftools").args(["consensus", "-f"]).args([files[0].as_ref(), vcf]));
    let sample = chiasma::read_dna(File::open(&files[1])?)?.0;
    Ok(made.is_ok_and(|made| chiasma::read_dna(made.as_bytes()).is_ok_and(|it| it.0 == sample)))
}

/// As minimap2's cookbook does, but with no least length of an alignment.
fn call_with_minimap2(files: &[impl AsRef<Path>; 2], preset: &str, vcf: &Path) -> Result<()> {
    let script = r#"minimap2 -t2 -c --cs -x "$1" "$2" "$3" | sort -k6,6 -k8,8n | paftools.js call -l0 -L0 -f "$2" - > "$4""#;
    let mut command = Command::new("bash");
    command.args(["-o", "pipefail", "-c", script, "bash", preset]);
    output(command.args(files.iter().map(AsRef::as_ref)).arg(vcf)).map(drop)
}
