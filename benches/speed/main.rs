//! Times the whole of `chiasma solve`, from reading to writing the script, beside other work.
//!
//!     cargo bench --bench speed -- DIRECTORY [PART...]
//!
//! The directory holds the genomes that `docs/figures.md` lists. The parts are `compare`, `contigs`, `whole`,
//! `history`, `blocks`, `rivals`, `pairs`, `earlier`, `matrix`, `memory`, `growth`, `hard` and `human`; with none named, all run.
//! `compare`, `blocks` and `rivals` call `minimap2`, `rivals` a `python3` that has noLZSS, and `earlier` the binary that
//! `CHIASMA_EARLIER` names. `history` takes 5 GB of temporary files, `whole` 7 GB, and `human` 15 GB and 12 GiB of memory.

mod compare;
mod genome;
mod history;
mod inputs;
mod junctions;
mod measure;
mod service;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use libsais::SuffixArrayConstruction;

use self::inputs::Pair;
use self::measure::{CHIASMA, Cost, best_of, in_turns, solve};

/// The command's own, so that the bare suffix array gets huge pages too.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const ROUNDS: usize = 3;
const NOLZSS: &str = "import sys, noLZSS
read = lambda path: ''.join(l.strip() for l in open(path) if l[0] != '>').upper()
print(len(noLZSS.factorize_w_reference(read(sys.argv[1]), read(sys.argv[2]))))";

type Part = fn(&Path) -> Result<()>;
const PARTS: [(&str, Part); 13] = [
    ("compare", compare::real_pairs),
    ("contigs", compare::growth),
    ("whole", compare::human),
    ("history", history::bacteria),
    ("blocks", blocks),
    ("rivals", rivals),
    ("pairs", pairs),
    ("earlier", earlier),
    ("matrix", matrix),
    ("memory", memory),
    ("growth", growth),
    ("hard", hard),
    ("human", human),
];

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).filter(|a| a != "--bench").collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        // Large work runs in a child, since each child's peak memory starts at its parent's.
        ["--sort", ref files @ ..] => bare_suffix_array(files),
        ["--descend", root, genomes, folder] => history::write(root, genomes.parse()?, folder),
        ["--make", ref what @ ..] => inputs::write(what),
        [directory, ref names @ ..] => {
            if let Some(name) = names.iter().find(|&name| PARTS.iter().all(|part| part.0 != *name))
            {
                bail!("there is no part {name:?}");
            }
            let mut parts = PARTS.iter().filter(|part| names.is_empty() || names.contains(&part.0));
            parts.try_for_each(|(_, run)| run(Path::new(directory)))
        }
        [] => {
            println!("usage: cargo bench --bench speed -- DIRECTORY [PART...]");
            Ok(())
        }
    }
}

fn bare_suffix_array(files: &[&str]) -> Result<()> {
    let mut text = Vec::new();
    for &file in files {
        let fasta = std::fs::read(file).context(file.to_owned())?;
        let lines = fasta.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b">"));
        lines.for_each(|line| text.extend(line.iter().map(u8::to_ascii_uppercase)));
    }
    let construction = SuffixArrayConstruction::<u8, _, _, _>::for_text(&text);
    std::hint::black_box(construction.in_owned_buffer32().single_threaded().run()?.into_vec());
    Ok(())
}

fn blocks(directory: &Path) -> Result<()> {
    for names in
        [["S288C", "CBS432"], ["S288C", "Sarb"], ["YPS138", "UFRJ50816"], ["human22", "chimp22"]]
    {
        let files: [PathBuf; 2] = names.map(|name| directory.join(format!("{name}.fa")));
        let script = tempfile::NamedTempFile::new()?;
        let mut command = Command::new(CHIASMA);
        command.arg("solve").args(&files).args(["--blocks", "--script"]).arg(script.path());
        let own = best_of(ROUNDS, &mut command)?;
        println!("{} → {} with --blocks: {own}", names[0], names[1]);
        let sort = best_of(ROUNDS, &mut sorting(&files)?)?;
        println!("  bare suffix array: {sort}; solve takes {:.2}×", own.seconds / sort.seconds);
        let aligned =
            best_of(1, Command::new("minimap2").args(["-t2", "-cx", "asm20"]).args(&files))?;
        println!("  minimap2: {aligned}; solve is {:.0}× faster", aligned.seconds / own.seconds);
    }
    Ok(())
}

/// The command that makes a bare suffix array.
fn sorting(files: &[PathBuf; 2]) -> Result<Command> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("--sort").args(files);
    Ok(command)
}

fn rivals(directory: &Path) -> Result<()> {
    for names in [["col", "n315"], ["human22", "chimp22"]] {
        let files: [PathBuf; 2] = names.map(|name| directory.join(format!("{name}.fa")));
        let (own, summary) = solve(&files, ROUNDS)?;
        println!("{} → {}: {own}, {summary}", names[0], names[1]);

        let compare = |name: &str, cost: Result<Cost>| match cost {
            Ok(cost) => {
                println!("  {name}: {cost}; solve is {:.1}× faster", cost.seconds / own.seconds)
            }
            Err(error) => println!("  {name}: not measured: {error:#}"),
        };
        compare(
            "minimap2",
            best_of(ROUNDS, Command::new("minimap2").args(["-t2", "-c"]).args(&files)),
        );
        if names[0] == "col" {
            compare(
                "noLZSS",
                best_of(1, Command::new("python3").args(["-c", NOLZSS]).args(&files)),
            );
        }
    }
    Ok(())
}

/// Each real pair on bases: the solve against a bare suffix array, and `verify` against the solve.
fn pairs(directory: &Path) -> Result<()> {
    for (names, flags) in [
        (["col", "usa300"], ""),
        (["col", "n315"], ""),
        (["mg1655", "dh1"], "--both-strands"),
        (["g27", "sjm180"], "--both-strands"),
        (["nctc8325", "rn4220"], "--both-strands"),
        (["YPS138", "UFRJ50816"], "--both-strands"),
        (["human22", "chimp22"], ""),
    ] {
        let files: [PathBuf; 2] = names.map(|name| directory.join(format!("{name}.fa")));
        let script = tempfile::NamedTempFile::new()?;
        let own =
            best_of(ROUNDS, chiasma("solve", &files, flags).arg("--script").arg(script.path()))?;
        let sort = best_of(ROUNDS, &mut sorting(&files)?)?;
        let check = best_of(ROUNDS, chiasma("verify", &files, "").arg(script.path()))?;
        println!(
            "{} → {} {flags}: {own}, {:.2}× a bare suffix array; verify: {check}, {:.2}× the solve",
            names[0],
            names[1],
            own.seconds / sort.seconds,
            check.seconds / own.seconds
        );
    }
    Ok(())
}

/// A plain solve against that of an earlier build.
fn earlier(directory: &Path) -> Result<()> {
    let Some(binary) = std::env::var_os("CHIASMA_EARLIER") else {
        println!("against an earlier build: not measured, since CHIASMA_EARLIER is not set");
        return Ok(());
    };
    for names in [["col", "n315"], ["S288C", "SK1"], ["human22", "chimp22"]] {
        let files: [PathBuf; 2] = names.map(|name| directory.join(format!("{name}.fa")));
        let mut other = Command::new(&binary);
        other.arg("solve").args(&files);
        let [own, other] = in_turns(5 * ROUNDS, [chiasma("solve", &files, ""), other])?;
        let ratio = own.seconds / other.seconds;
        println!(
            "{} → {}: {own}; the earlier build: {other}; {ratio:.2}× its time",
            names[0], names[1]
        );
    }
    Ok(())
}

fn chiasma(name: &str, files: &[PathBuf], flags: &str) -> Command {
    let mut command = Command::new(CHIASMA);
    command.arg(name).args(files).args(flags.split_whitespace());
    command
}

fn matrix(directory: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let files = inputs::collection(&directory.join("col.fa"), 100, folder.path())?;
    let one = best_of(ROUNDS, &mut chiasma("solve", &files[..2], "--blocks"))?;
    let all = best_of(1, &mut chiasma("matrix", &files, "--blocks"))?;
    let pair = all.seconds / (files.len() * (files.len() - 1)) as f64;
    println!(
        "matrix of 100 bacteria: {all}, {:.1} ms a pair; one solve: {:.0} ms, or {:.1}× as long",
        1000.0 * pair,
        1000.0 * one.seconds,
        one.seconds / pair
    );
    Ok(())
}

fn memory(directory: &Path) -> Result<()> {
    let pair = Pair::substituted(&directory.join("humanx.fa"))?;
    let script = tempfile::NamedTempFile::new()?;
    for flags in ["--script", "--both-strands --script"] {
        let own = best_of(ROUNDS, chiasma("solve", &pair.files, flags).arg(script.path()))?;
        let check = best_of(ROUNDS, chiasma("verify", &pair.files, "").arg(script.path()))?;
        println!(
            "humanx → a copy, {flags}: {own}, {:.2} bytes a symbol; verify: {check}, {:.2}× the solve",
            own.peak / pair.symbols,
            check.seconds / own.seconds
        );
    }
    Ok(())
}

/// Solves a made pair, and one ten times its size. Returns what the larger cost.
fn tenfold(kind: &str, size: usize) -> Result<Cost> {
    let (small, _) = solve(&Pair::made(kind, size / 10, "ACGT")?.files, ROUNDS)?;
    let (large, summary) = solve(&Pair::made(kind, size, "ACGT")?.files, ROUNDS)?;
    let (time, memory) = (large.seconds / small.seconds, large.peak / small.peak);
    println!("{kind}, {size} a side: {large}, {summary}");
    println!("  against a tenth: {time:.1}× the time, {memory:.1}× the memory");
    Ok(large)
}

fn growth(_: &Path) -> Result<()> {
    [31_000_000, 310_000_000].into_iter().try_for_each(|size| tenfold("genome", size).map(drop))
}

fn hard(_: &Path) -> Result<()> {
    for (kind, size) in inputs::HARD {
        let own = tenfold(kind, size)?;
        // In other letters it is the same problem, but no DNA.
        let (sorted, summary) = solve(&Pair::made(kind, size, "EFIL")?.files, 1)?;
        let ratio = own.seconds / sorted.seconds;
        println!("  by suffix array: {sorted}, {summary}; as DNA it takes {ratio:.2}×");
    }
    Ok(())
}

fn human(_: &Path) -> Result<()> {
    let pair = Pair::made("genome", 3_100_000_000, "ACGT")?;
    let hashing = |program: &str| best_of(1, Command::new(program).args(&pair.files));

    let script = tempfile::NamedTempFile::new()?;
    let own = best_of(1, chiasma("solve", &pair.files, "--blocks --script").arg(script.path()))?;
    let ratio = own.seconds / hashing("sha512sum")?.seconds;
    println!("a synthetic human pair with --blocks: {own}, {ratio:.2}× sha512sum");
    println!("  {}", junctions::compare(&pair.junctions()?, &std::fs::read_to_string(script)?)?);

    let sent = service::upload(&pair.files)?;
    println!("uploading it: {sent:.1} s, {:.2}× sha256sum", sent / hashing("sha256sum")?.seconds);

    let job = service::run(&pair.files)?;
    println!("on bases and both strands, as a job: {}, {}", job.cost, job.summary);
    println!("  uploading took {:.0} s of that", job.upload);
    Ok(())
}
