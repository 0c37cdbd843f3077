//! The genomes of a matrix: one for each file, or all those of a gene-order file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use crate::cli::inputs::open_file;
use crate::cli::output::WrongArguments;
use crate::job::Settings;
use crate::sequence::{Alphabet, Limits, genome_names, list_names, printable};

const ARCHIVES: [&str; 5] = ["gz", "bgz", "bz2", "xz", "zst"];

/// The indices of the member that is the initial set, and of the one that is the targets.
pub(super) type Pair = [usize; 2];

pub(super) struct Member {
    pub(super) name: String,
    /// The index of its file.
    pub(super) file: usize,
    /// Whether its name picks it from a file of several.
    is_picked: bool,
}

impl Member {
    pub(super) fn pick(&self) -> Option<String> {
        self.is_picked.then(|| self.name.clone())
    }

    /// Its name without the signs that end one in PHYLIP, or in the Newick tree made from that.
    pub(super) fn taxon(&self) -> String {
        self.name.replace(|letter: char| !letter.is_alphanumeric() && !".-".contains(letter), "_")
    }
}

fn file_name(file: &Path) -> String {
    let is_archive =
        file.extension().is_some_and(|found| ARCHIVES.iter().any(|known| found == *known));
    let file = if is_archive { file.with_extension("") } else { file.into() };
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

/// At least two, with names that differ.
pub(super) fn find(files: &[PathBuf], alphabet: Alphabet, limits: Limits) -> Result<Vec<Member>> {
    let mut members = Vec::new();
    for (file, path) in files.iter().enumerate() {
        // A pipe would make the command wait in `open`.
        let is_special = path == "-" || path.metadata().is_ok_and(|found| !found.is_file());
        ensure!(!is_special, "{path:?} is read many times, so it must be a regular file");
        let (label, opened) = open_file(path.as_os_str())?;
        let names = match alphabet {
            Alphabet::Markers => genome_names(opened, limits),
            _ => Ok(Vec::new()),
        };
        let names = names.map_err(|error| error.at(&printable(&label)))?;
        if names.len() > 1 {
            ensure!(!names.contains(&String::new()), "{path:?} has a '>' line with no name");
            members.extend(names.into_iter().map(|name| Member { name, file, is_picked: true }));
        } else {
            members.push(Member { name: file_name(path), file, is_picked: false });
        }
    }
    if let [only] = &members[..] {
        let path = &files[only.file];
        let hint = match alphabet {
            Alphabet::Markers => "",
            _ => "; if it is a gene-order file of several, give --alphabet markers",
        };
        let message = format!("{path:?} has one genome, and a matrix needs two or more{hint}");
        bail!(WrongArguments(message));
    }
    let mut taken = HashMap::new();
    for member in &members {
        if let Some(other) = taken.insert(member.taxon(), member) {
            let [one, two] = [other, member].map(|it| match it.is_picked {
                true => format!("genome {:?} of {:?}", it.name, files[it.file]),
                false => format!("{:?}", files[it.file]),
            });
            bail!("{one} and {two} would both be called {:?}; rename or link one", member.taxon());
        }
    }
    Ok(members)
}

/// Every ordered pair, or those from `--initial-genome` and to `--target-genome`.
pub(super) fn pairs(members: &[Member], settings: &Settings) -> Result<Vec<Pair>> {
    let side = |wanted: &Option<String>, flag: &str| {
        let Some(name) = wanted else { return Ok(0..members.len()) };
        match members.iter().position(|member| member.name == *name) {
            Some(index) => Ok(index..index + 1),
            None => {
                let names: Vec<_> = members.iter().map(|member| member.name.as_str()).collect();
                bail!("there is no genome {name:?}; {flag} takes one of {}", list_names(&names))
            }
        }
    };
    let initial = side(&settings.initial_genome, "--initial-genome")?;
    let targets = side(&settings.target_genome, "--target-genome")?;
    let pairs = initial.flat_map(|a| targets.clone().map(move |b| [a, b]));
    let pairs: Vec<_> = pairs.filter(|[a, b]| a != b).collect();
    ensure!(
        !pairs.is_empty(),
        "--initial-genome and --target-genome are the same: that is no pair"
    );
    Ok(pairs)
}
