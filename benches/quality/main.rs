//! Prints how short the scripts and how high the bounds are, as Markdown tables.
//!
//!     cargo bench --bench quality -- DIRECTORY [PART...]
//!
//! The directory holds the genomes that `docs/figures.md` lists, as `NAME.fa`, and its files of
//! gene orders. The parts are `published`, `scenes`, `traced`, `lineages`, `snps`, `variants`, `blocks`, `planted`, `aligner`,
//! `dna` and `orders`; with none named, all run. `snps` calls `bcftools`, `aligner` calls `minimap2`, and
//! `variants` calls both and `paftools.js`.

mod blocks;
mod command;
mod compare;
mod history;
mod orders;
mod variants;

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result, bail};
use chiasma::{Model, Options, Solution, Strategy};
use chiasma_support::naive;
use chiasma_support::planted::{self, Breakpoints, Genome};
use chiasma_support::random::{MODELS, best, checked, covering, options, seeded, strings};

const PAIRS: [(&str, &str, bool); 6] = [
    ("col", "usa300", false),
    ("col", "n315", false),
    ("mg1655", "dh1", true),
    ("g27", "sjm180", true),
    ("nctc8325", "rn4220", true),
    ("human22", "chimp22", false),
];
const SEEDS: u64 = 4;

type Part = fn(&Path) -> Result<()>;
const PARTS: [(&str, Part); 11] = [
    ("published", compare::published),
    ("scenes", compare::scenes),
    ("traced", history::published),
    ("lineages", history::seeded_ones),
    ("snps", variants::published),
    ("variants", variants::seeded_ones),
    ("blocks", blocks::real_pairs),
    ("planted", blocks::planted_events),
    ("aligner", blocks::beside_an_aligner),
    ("dna", dna),
    ("orders", orders::print),
];

fn main() -> Result<()> {
    let args: Vec<_> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let Some((directory, names)) = args.split_first() else {
        println!("usage: cargo bench --bench quality -- DIRECTORY [PART...]");
        return Ok(());
    };
    if let Some(name) = names.iter().find(|&name| PARTS.iter().all(|part| part.0 != name)) {
        bail!("there is no part {name:?}");
    }
    let mut parts =
        PARTS.iter().filter(|part| names.is_empty() || names.iter().any(|it| it == part.0));
    parts.try_for_each(|(_, run)| run(Path::new(directory)))
}

/// A genome of the directory. With a `count` above 0, its first record is cut into as many chromosomes.
fn read(directory: &Path, name: &str, count: usize) -> Result<Genome> {
    let path = directory.join(format!("{name}.fa"));
    let file = File::open(&path).with_context(|| path.display().to_string())?;
    let whole: Genome =
        chiasma::read_dna(file)?.0.iter().map(|(_, bases)| bases.to_vec()).collect();
    Ok(if count > 0 { planted::chromosomes(&whole[0], count) } else { whole })
}

fn dna(directory: &Path) -> Result<()> {
    let read = |name: &str| read(directory, name, 0);

    println!("| Input | Factors | Steps | Lower bound | Ratio |\n|---|---:|---:|---:|---:|");
    for (initial, target, both_strands) in PAIRS {
        let mut options = Options::default();
        (options.both_strands, options.add_ambiguity_codes) = (both_strands, true);
        let strands = if both_strands { ", both strands" } else { "" };
        let solution = checked(&read(initial)?, &read(target)?, &options);
        row(&format!("`{initial}` → `{target}`{strands}"), &[solution]);
    }
    planted_rows(&read("mg1655")?);
    tiny();
    Ok(())
}

/// Each column is the range over the solutions.
fn row(input: &str, solutions: &[Solution]) {
    let range = |figure: fn(&Solution) -> f64, digits: usize| {
        let [low, high] = [f64::min, f64::max].map(|pick| {
            format!("{:.digits$}", solutions.iter().map(figure).reduce(pick).unwrap_or(0.0))
        });
        if low == high { low } else { format!("{low}–{high}") }
    };
    println!(
        "| {input} | {} | {} | {} | {} |",
        range(|solution| solution.factors() as f64, 0),
        range(|solution| solution.steps() as f64, 0),
        range(|solution| solution.lower_bound() as f64, 0),
        range(Solution::ratio, 2),
    );
}

fn planted_rows(whole: &Genome) {
    let genomes = [8, 16].map(|count| planted::chromosomes(&whole[0], count));
    let genome = |seed: u64| &genomes[seed as usize % 2];
    let over_seeds = |sample: &dyn Fn(u64) -> Genome| -> Vec<Solution> {
        (0..SEEDS).map(|seed| best(genome(seed), &sample(seed))).collect()
    };
    for count in [1, 2, 3, 20, 200] {
        let kinds = [Breakpoints::Anywhere, Breakpoints::Microhomology, Breakpoints::InRepeats];
        let solutions = kinds.into_iter().flat_map(|kind| {
            over_seeds(&|seed| planted::translocated(&mut seeded(seed), genome(seed), count, kind))
        });
        row(&format!("Translocations: {count}"), &solutions.collect::<Vec<_>>());
    }
    row(
        "A three-way exchange",
        &over_seeds(&|seed| planted::three_way(&mut seeded(seed), genome(seed))),
    );
    for (n, name) in ["A fusion", "A fission", "A deletion"].into_iter().enumerate() {
        let sample = |seed| planted::simple_changes(&mut seeded(seed), genome(seed))[n].clone();
        row(name, &over_seeds(&sample));
    }

    let substituted = |seed, genome| planted::substituted(&mut seeded(seed), genome, 2000);
    for model in MODELS {
        let options = options(Strategy::Best, model);
        let solutions = (0..SEEDS).map(|seed| checked(whole, &substituted(seed, whole), &options));
        row(
            &format!("2,000 substitutions, one chromosome, {model}"),
            &solutions.collect::<Vec<_>>(),
        );
    }
    for count in [0, 50] {
        let solutions = over_seeds(&|seed| {
            let sample = substituted(seed, genome(seed));
            planted::translocated(&mut seeded(seed), &sample, count, Breakpoints::Anywhere)
        });
        row(&format!("2,000 substitutions and {count} translocations"), &solutions);
    }
}

/// Random problems of up to two initial strings of 3 letters and two targets of 7.
fn tiny() {
    println!(
        "\n| Tiny problems | Distance at most 3 | `best` finds it | Proved optimal, of 1,000 |"
    );
    println!("|---|---:|---:|---:|");
    for model in [Model::TwoOutput, Model::OneOutput] {
        let (mut known, mut found, mut optimal) = (0, 0, 0);
        for seed in 0..1000 {
            let rng = &mut seeded(seed);
            let (initial, targets) = (covering(strings(rng, 2, 2, 3), 2), strings(rng, 2, 2, 7));
            let solution = checked(&initial, &targets, &options(Strategy::Best, model));
            let distance = naive::distance(&initial, &targets, model, 3);
            known += u32::from(distance.is_some());
            found += u32::from(distance == Some(solution.steps()));
            optimal += u32::from(solution.is_optimal());
        }
        println!("| {model} | {known} | {found} | {optimal} |");
    }
}
