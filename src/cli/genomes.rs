//! The files of the many genomes of a matrix or a history, and the names that those get.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use chiasma_core::sequence::list::{self, GenomeFile};
use chiasma_core::sequence::{Limits, printable};
use clap::Args;

use super::inputs::open_file;
use crate::client::Stored;
use crate::job::names::of_files;
use crate::urls::path_of;

#[derive(Args)]
pub(super) struct GenomeFlags {
    files: Vec<PathBuf>,
    /// A file that lists genomes: on each line a path, and after a tab a name if it is to have one
    #[arg(long, value_name = "FILE")]
    pub(super) list: Option<PathBuf>,
}

impl GenomeFlags {
    /// Those of the arguments, and then those of the list.
    pub(super) fn files(&self, limits: Limits) -> Result<Vec<GenomeFile>> {
        let unnamed = self.files.iter().map(|path| GenomeFile { path: path.clone(), name: None });
        let Some(path) = &self.list else { return Ok(unnamed.collect()) };
        let (label, file) = open_file(path.as_os_str())?;
        let find = |listed: &Path| {
            let beside_the_list = path.parent().map(|folder| folder.join(listed));
            [Some(listed.into()), beside_the_list].into_iter().flatten().find(|it| it.is_file())
        };
        let listed = list::read(file, limits, find).context(printable(&label))?;
        Ok(unnamed.chain(listed).collect())
    }
}

/// Set if its path names no file here, but one for a server.
pub(super) fn stored(file: &GenomeFile) -> Option<Stored> {
    Stored::parse(file.path.to_str()?)
}

fn named_after(file: &GenomeFile) -> PathBuf {
    let Some(Stored::Url(url)) = stored(file) else { return file.path.clone() };
    let unpinned = url.rsplit_once("#sha256:").map_or(url.as_str(), |(start, _)| start);
    path_of(unpinned).unwrap_or_else(|| file.path.clone())
}

/// For each file, the name that a list gives it, or else its own.
pub(super) fn names(files: &[GenomeFile]) -> Vec<String> {
    let unnamed: Vec<_> =
        files.iter().filter(|file| file.name.is_none()).map(named_after).collect();
    let mut own = of_files(&unnamed.iter().map(PathBuf::as_path).collect::<Vec<_>>()).into_iter();
    files.iter().map(|file| file.name.clone().or_else(|| own.next()).unwrap_or_default()).collect()
}
