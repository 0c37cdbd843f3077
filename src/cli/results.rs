//! The files that a result is written to, and its summary.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use chiasma_core::map::Map;
use chiasma_core::pipeline::Solved;
use chiasma_core::report::{self, Format};
use clap::Args;

use super::file::{Destination, is_stdout, spare};
use super::inputs::Inputs;
use super::output::{note, print, warnings};
use super::progress::Indicator;
use super::values::length;
use crate::client::Wanted;
use crate::job::{Settings, Summary};

#[derive(Args)]
#[command(
    next_help_heading = "Output (a FILE of - is standard output; the summary then goes to standard error)"
)]
pub(super) struct OutputFlags {
    /// Write the script
    #[arg(long, value_name = "FILE")]
    script: Option<PathBuf>,
    /// Write a report, as one page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the report's picture
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Write where each stretch of each target comes from
    #[arg(long, value_name = "FILE")]
    paf: Option<PathBuf>,
    /// Write the large-scale junctions
    #[arg(long, value_name = "FILE")]
    bedpe: Option<PathBuf>,
    /// Write the rearrangements by name, as TSV; needs --blocks or gene orders
    #[arg(long, value_name = "FILE")]
    events: Option<PathBuf>,
    /// Write them as VCF, against the initial set; needs --blocks
    #[arg(long, value_name = "FILE")]
    vcf: Option<PathBuf>,
    /// Write both block orders, in UniMoG's format; needs --blocks or gene orders
    #[arg(long, value_name = "FILE")]
    orders: Option<PathBuf>,
    /// With --blocks, the resolution, such as 50k: nothing shorter is a block or an event. Without,
    /// the length that reports count as large-scale [default: by the genomes' size]
    #[arg(long, value_name = "N", value_parser = length)]
    min_block: Option<u64>,
    /// Print JSON
    #[arg(long)]
    pub(super) json: bool,
}

impl OutputFlags {
    /// The script is the file that has no format.
    fn files(&self) -> impl Iterator<Item = (Option<Format>, &Path)> {
        let files = [
            (None, &self.script),
            (Some(Format::Html), &self.html),
            (Some(Format::Svg), &self.svg),
            (Some(Format::Paf), &self.paf),
            (Some(Format::Bedpe), &self.bedpe),
            (Some(Format::Events), &self.events),
            (Some(Format::Vcf), &self.vcf),
            (Some(Format::Orders), &self.orders),
        ];
        files.into_iter().filter_map(|(format, path)| Some((format, path.as_deref()?)))
    }

    pub(super) fn has_files(&self) -> bool {
        self.files().next().is_some()
    }

    pub(super) fn spare(&self, inputs: &Inputs) -> Result<()> {
        self.files().try_for_each(|(_, path)| spare(&inputs.paths(), path))
    }

    /// Completes the settings of a solve that is yet to be made, and refuses what does not fit them.
    pub(super) fn fit(&mut self, mut settings: Settings) -> Result<Settings> {
        if settings.blocks {
            settings.min_block = self.min_block.take();
        }
        settings.check()?;
        for format in self.files().filter_map(|(format, _)| format) {
            format.check(settings.blocks, settings.alphabet).map_err(anyhow::Error::msg)?;
        }
        Ok(settings)
    }

    pub(super) fn open(&self) -> Result<Outputs> {
        let (mut files, mut taken) = (Vec::new(), Vec::new());
        for (format, path) in self.files() {
            let place =
                std::path::absolute(if is_stdout(path) { Path::new("/dev/stdout") } else { path })?;
            ensure!(!taken.contains(&place), "two outputs go to {path:?}");
            taken.push(place);
            files.push((format, Destination::open(path)?));
        }
        Ok(Outputs { files, min_block: self.min_block, json: self.json })
    }
}

pub(super) struct Outputs {
    files: Vec<(Option<Format>, Destination)>,
    min_block: Option<u64>,
    json: bool,
}

impl Outputs {
    pub(super) fn wanted(&self) -> Wanted {
        match self.files.iter().any(|(format, _)| format.is_some()) {
            true => Wanted::All,
            false if self.files.is_empty() => Wanted::Summary,
            false => Wanted::Script,
        }
    }

    /// Refuses what a result that exists cannot give.
    pub(super) fn check(&self, summary: &Summary) -> Result<()> {
        let formats = self.files.iter().filter_map(|(format, _)| *format);
        report::check(summary, formats, self.min_block).map_err(anyhow::Error::msg)
    }

    /// Whether standard output is for a program to read.
    pub(super) fn take_stdout(&self) -> bool {
        self.json || self.files.iter().any(|(_, to)| matches!(to, Destination::Stdout))
    }

    pub(super) fn write(self, solved: Solved, progress: Indicator) -> Result<()> {
        let (Solved { summary, script, comparison }, mut map) = (solved, None);
        if self.wanted() == Wanted::All {
            progress.show("tracing");
            map = Some(match comparison {
                Some(comparison) => Map::of_comparison(comparison, self.min_block),
                None => Map::of_script(&script, self.min_block)?,
            });
        }
        let has_table = (self.files.iter())
            .any(|it| matches!(it.0, Some(Format::Paf | Format::Bedpe | Format::Events)));
        let write =
            |(format, destination): (Option<Format>, Destination)| match format.zip(map.as_ref()) {
                Some((format, map)) => destination.write(format.show(map, &summary)),
                None => destination.write(script.text()),
            };
        // Standard output comes last, since its reader may stop early.
        let (piped, files): (Vec<_>, Vec<_>) =
            self.files.into_iter().partition(|(_, to)| matches!(to, Destination::Stdout));
        progress.show("writing");
        files.into_iter().try_for_each(write)?;
        drop(progress);

        warnings(&summary.warnings);
        // The page and the picture say so themselves; these tables have no place for it.
        if has_table && script.preparation.shared_markers {
            note(
                "note: positions in PAF, BEDPE and events count only the markers that both sides have",
            );
        }
        let text =
            if self.json { serde_json::to_string_pretty(&summary)? } else { summary.to_string() };
        if piped.is_empty() {
            return print(text);
        }
        note(text);
        piped.into_iter().try_for_each(write)
    }
}
