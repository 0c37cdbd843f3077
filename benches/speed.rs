//! Times the whole of `chiasma solve` against one bare suffix array of the same text.
//!
//!     cargo bench --bench speed -- INITIAL.fa TARGET.fa [OPTIONS OF SOLVE]

use std::fs::File;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use libsais::SuffixArrayConstruction;

const ROUNDS: usize = 3;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).filter(|a| a != "--bench").collect();
    let Some(files) = args.first_chunk::<2>() else {
        println!("usage: cargo bench --bench speed -- INITIAL.fa TARGET.fa [OPTIONS OF SOLVE]");
        return Ok(());
    };

    // First, while this process is small: a child's peak memory starts at its parent's.
    let directory = tempfile::tempdir()?;
    let mut solve = Command::new(env!("CARGO_BIN_EXE_chiasma"));
    solve.arg("solve").args(&args).args(["--json", "--script"]);
    solve.arg(directory.path().join("script.tsv"));
    let (solve_time, output) = fastest(|| Ok(solve.output()?))?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let summary: serde_json::Value = serde_json::from_slice(&output.stdout)?;
    let peak = peak_bytes_of_children();

    let mut text = Vec::new();
    for file in files {
        let (records, _) = chiasma::read_dna(File::open(file)?).context(file.clone())?;
        records.iter().for_each(|(_, symbols)| text.extend(symbols));
    }
    let (sort_time, _) = fastest(|| {
        let construction = SuffixArrayConstruction::<u8, _, _, _>::for_text(&text);
        Ok(construction.in_owned_buffer32().single_threaded().run()?.into_vec())
    })?;

    println!("symbols           {}", text.len());
    for key in ["factors", "steps", "lower_bound", "verified"] {
        println!("{key:17} {}", summary[key]);
    }
    println!("suffix array      {sort_time:.2} s");
    println!("solve             {solve_time:.2} s");
    println!("time ratio        {:.2}", solve_time / sort_time);
    println!("bytes a symbol    {:.1}", peak / text.len() as f64);
    Ok(())
}

/// The least time of a few rounds, in seconds, and the last result.
fn fastest<T>(mut work: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
    let mut least = f64::INFINITY;
    let mut result = None;
    for _ in 0..ROUNDS {
        let start = Instant::now();
        result = Some(work()?);
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok((least, result.context("no rounds")?))
}

fn peak_bytes_of_children() -> f64 {
    // SAFETY: `rusage` is plain integers, for which zeros are valid, and `getrusage` writes only
    // to the struct that it is given.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &raw mut usage);
        usage
    };
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    usage.ru_maxrss as f64 * unit
}
