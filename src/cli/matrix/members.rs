//! The genomes of a matrix: one for each file, or all those of a gene-order file.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use chiasma_core::sequence::list::GenomeFile;
use chiasma_core::sequence::{Alphabet, Limits, genome_names, printable};

use super::names::taxon;
use crate::cli::genomes::{names, stored};
use crate::cli::inputs::open_file;
use crate::cli::output::WrongArguments;

pub(super) struct Member {
    pub(super) name: String,
    /// The index of its file.
    pub(super) file: usize,
    /// The name that picks it from a file of several.
    pub(super) pick: Option<String>,
}

/// The names of a file's genomes, if it has several.
fn genomes_of(path: &Path, alphabet: Alphabet, limits: Limits) -> Result<Vec<String>> {
    // A pipe would make the command wait in `open`.
    let is_special = path == "-" || path.metadata().is_ok_and(|found| !found.is_file());
    ensure!(!is_special, "{path:?} is read many times, so it must be a regular file");
    let (label, opened) = open_file(path.as_os_str())?;
    if alphabet != Alphabet::Markers {
        return Ok(Vec::new());
    }
    let names = genome_names(opened, limits).map_err(|error| error.at(&printable(&label)))?;
    if names.len() < 2 {
        return Ok(Vec::new());
    }
    ensure!(!names.contains(&String::new()), "{path:?} has a '>' line with no name");
    Ok(names)
}

/// At least two, with names that differ.
pub(super) fn find(
    files: &[GenomeFile],
    alphabet: Alphabet,
    limits: Limits,
) -> Result<Vec<Member>> {
    let (mut members, file_names) = (Vec::new(), names(files));
    for (file, (given @ GenomeFile { path, .. }, name)) in files.iter().zip(&file_names).enumerate()
    {
        let genomes =
            if stored(given).is_some() { Vec::new() } else { genomes_of(path, alphabet, limits)? };
        if genomes.is_empty() {
            members.push(Member { name: name.clone(), file, pick: None });
        }
        let picked = |name: String| Member { pick: Some(name.clone()), name, file };
        members.extend(genomes.into_iter().map(picked));
    }
    if let [only] = &members[..] {
        let path = &files[only.file].path;
        let hint = match alphabet {
            Alphabet::Markers => "",
            _ => "; if it is a gene-order file of several, give --alphabet markers",
        };
        let message = format!("{path:?} has one genome, and a matrix needs two or more{hint}");
        bail!(WrongArguments(message));
    }

    let mut uses = HashMap::new();
    members.iter().for_each(|member| *uses.entry(member.name.clone()).or_insert(0) += 1);
    for member in members.iter_mut().filter(|member| member.pick.is_some()) {
        if uses[&member.name] > 1 || files[member.file].name.is_some() {
            member.name = format!("{}/{}", file_names[member.file], member.name);
        }
    }
    check_distinct(&members, files)?;
    Ok(members)
}

fn check_distinct(members: &[Member], files: &[GenomeFile]) -> Result<()> {
    let mut taken = HashMap::new();
    for member in members {
        let name = taxon(&member.name);
        if let Some(other) = taken.insert(name.clone(), member) {
            let [one, two] = [other, member].map(|it| match &it.pick {
                Some(genome) => format!("genome {genome:?} of {:?}", files[it.file].path),
                None => format!("{:?}", files[it.file].path),
            });
            bail!(
                "{one} and {two} would both be called {name:?}; rename one, or name it in a --list"
            );
        }
    }
    Ok(())
}
