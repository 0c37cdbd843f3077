//! The genomes of a matrix: one for each file, or all those of a gene-order file.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use chiasma_core::sequence::list::GenomeFile;
use chiasma_core::sequence::{Alphabet, Limits, genome_names, printable};

use super::names::taxon;
use crate::cli::inputs::open_file;
use crate::cli::output::WrongArguments;
use crate::client::Stored;
use crate::job::names::of_files;
use crate::urls::path_of;

pub(super) struct Member {
    pub(super) name: String,
    /// The index of its file.
    pub(super) file: usize,
    /// The name that picks it from a file of several.
    pub(super) pick: Option<String>,
}

/// Set if its path names no file here, but one for a server.
pub(super) fn stored(file: &GenomeFile) -> Option<Stored> {
    Stored::parse(file.path.to_str()?)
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

fn named_after(file: &GenomeFile) -> PathBuf {
    let Some(Stored::Url(url)) = stored(file) else { return file.path.clone() };
    let unpinned = url.rsplit_once("#sha256:").map_or(url.as_str(), |(start, _)| start);
    path_of(unpinned).unwrap_or_else(|| file.path.clone())
}

/// At least two, with names that differ.
pub(super) fn find(
    files: &[GenomeFile],
    alphabet: Alphabet,
    limits: Limits,
) -> Result<Vec<Member>> {
    let unnamed: Vec<_> =
        files.iter().filter(|file| file.name.is_none()).map(named_after).collect();
    let mut own_names =
        of_files(&unnamed.iter().map(PathBuf::as_path).collect::<Vec<_>>()).into_iter();
    let (mut members, mut file_names) = (Vec::new(), Vec::new());
    for (file, given @ GenomeFile { path, name }) in files.iter().enumerate() {
        let name = name.clone().or_else(|| own_names.next()).unwrap_or_default();
        let genomes =
            if stored(given).is_some() { Vec::new() } else { genomes_of(path, alphabet, limits)? };
        if genomes.is_empty() {
            members.push(Member { name: name.clone(), file, pick: None });
        }
        let picked = |name: String| Member { pick: Some(name.clone()), name, file };
        members.extend(genomes.into_iter().map(picked));
        file_names.push(name);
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
