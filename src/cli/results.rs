//! The files that a result is written to, and its summary.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use chiasma_core::map::Map;
use chiasma_core::pipeline::Solved;
use chiasma_core::report::{self, Format};
use chiasma_core::sequence::printable;
use clap::Args;

use super::file::{Destination, is_stdout, spare};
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
    /// Write all files of a comparison into this directory
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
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
    /// Write the rearrangements by name, as TSV; a solve needs --blocks or gene orders
    #[arg(long, value_name = "FILE")]
    events: Option<PathBuf>,
    /// Write them as VCF, against the initial set; a solve needs --blocks
    #[arg(long, value_name = "FILE")]
    vcf: Option<PathBuf>,
    /// Write both block orders, in UniMoG's format; a solve needs --blocks or gene orders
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

#[derive(Clone, Copy)]
enum Content {
    Summary,
    Script,
    Report(Format),
}

impl Content {
    fn format(self) -> Option<Format> {
        if let Self::Report(format) = self { Some(format) } else { None }
    }
}

/// What `--out` writes. The last is for a draft alone.
const IN_DIRECTORY: [(Content, &str); 9] = [
    (Content::Summary, "summary.json"),
    (Content::Script, "script.tsv"),
    (Content::Report(Format::Events), "events.tsv"),
    (Content::Report(Format::VcfGz), "variants.vcf.gz"),
    (Content::Report(Format::Html), "report.html"),
    (Content::Report(Format::Svg), "figure.svg"),
    (Content::Report(Format::Paf), "alignments.paf"),
    (Content::Report(Format::Records), "records.tsv"),
    (Content::Report(Format::Agp), SCAFFOLDS),
];
const SCAFFOLDS: &str = "scaffolds.agp";

impl OutputFlags {
    fn files(&self) -> impl Iterator<Item = (Content, PathBuf)> {
        let reports = [
            (Format::Html, &self.html),
            (Format::Svg, &self.svg),
            (Format::Paf, &self.paf),
            (Format::Bedpe, &self.bedpe),
            (Format::Events, &self.events),
            (Format::Vcf, &self.vcf),
            (Format::Orders, &self.orders),
        ];
        let reports = reports.map(|(format, path)| (Content::Report(format), path));
        let named = [(Content::Script, &self.script)].into_iter().chain(reports);
        let all =
            self.out.iter().flat_map(|out| IN_DIRECTORY.map(|(it, name)| (it, out.join(name))));
        named.filter_map(|(content, path)| Some((content, path.clone()?))).chain(all)
    }

    pub(super) fn has_files(&self) -> bool {
        self.files().next().is_some()
    }

    pub(super) fn spare(&self, inputs: &[impl AsRef<Path>]) -> Result<()> {
        self.files().try_for_each(|(_, path)| spare(inputs, &path))
    }

    /// Completes the settings of a solve that is yet to be made, and refuses what does not fit them.
    pub(super) fn fit(&mut self, mut settings: Settings) -> Result<Settings> {
        if settings.has_blocks() {
            settings.min_block = self.min_block.take();
        }
        settings.check()?;
        ensure!(
            settings.compare || self.out.is_none(),
            "--out is for a comparison: use `chiasma compare`, or `chiasma submit --compare`"
        );
        for format in self.files().filter_map(|(content, _)| content.format()) {
            format.check(settings.has_blocks(), settings.alphabet).map_err(anyhow::Error::msg)?;
        }
        Ok(settings)
    }

    /// Refuses what a result that exists cannot give.
    pub(super) fn check(&self, summary: &Summary) -> Result<()> {
        ensure!(
            summary.comparison.is_some() || self.out.is_none(),
            "--out is for a comparison, and this job is none; name each file, or submit it with --compare"
        );
        let formats = self.files().filter_map(|(content, _)| content.format());
        report::check(summary, formats, self.min_block).map_err(anyhow::Error::msg)
    }

    pub(super) fn open(&self) -> Result<Outputs<'_>> {
        if let Some(out) = &self.out {
            std::fs::create_dir_all(out)
                .with_context(|| format!("cannot make the directory {out:?}"))?;
        }
        let (mut files, mut taken) = (Vec::new(), Vec::new());
        for (content, path) in self.files() {
            let place = std::path::absolute(if is_stdout(&path) {
                Path::new("/dev/stdout")
            } else {
                &path
            })?;
            ensure!(!taken.contains(&place), "two outputs go to {path:?}");
            taken.push(place);
            files.push((content, Destination::open(&path)?));
        }
        Ok(Outputs { flags: self, files })
    }
}

pub(super) struct Outputs<'a> {
    pub(super) flags: &'a OutputFlags,
    files: Vec<(Content, Destination)>,
}

impl Outputs<'_> {
    pub(super) fn wanted(&self) -> Wanted {
        match self.has(|_| true) {
            true => Wanted::All,
            false if self.files.is_empty() => Wanted::Summary,
            false => Wanted::Script,
        }
    }

    fn has(&self, is_meant: fn(Format) -> bool) -> bool {
        self.files.iter().filter_map(|(content, _)| content.format()).any(is_meant)
    }

    /// Whether standard output is for a program to read.
    pub(super) fn take_stdout(&self) -> bool {
        self.flags.json || self.files.iter().any(|(_, to)| matches!(to, Destination::Stdout))
    }

    pub(super) fn write(mut self, solved: Solved, progress: Indicator) -> Result<()> {
        let (Solved { summary, script, comparison }, mut map) = (solved, None);
        // A comparison's summary has that warning already.
        let has_vcf = self.has(|it| matches!(it, Format::Vcf)) && summary.comparison.is_none();
        let renamed = comparison.as_ref().filter(|_| has_vcf).and_then(report::changed_names);
        if self.wanted() == Wanted::All {
            progress.show("tracing");
            map = Some(match comparison {
                Some(comparison) => Map::of_comparison(comparison, self.flags.min_block),
                None => Map::of_script(&script, self.flags.min_block)?,
            });
        }
        if let Some(out) = self
            .flags
            .out
            .as_ref()
            .filter(|_| summary.comparison.as_ref().is_some_and(|it| !it.draft))
        {
            self.files.retain(|(content, _)| !matches!(content, Content::Report(Format::Agp)));
            // One from an earlier run would pass for this one's.
            let stale = out.join(SCAFFOLDS);
            if stale.is_file() {
                std::fs::remove_file(&stale).with_context(|| format!("cannot remove {stale:?}"))?;
            }
        }
        let has_table = self.has(|it| matches!(it, Format::Paf | Format::Bedpe | Format::Events));
        let json = serde_json::to_string_pretty(&summary)?;
        let write = |(content, destination): (Content, Destination)| match (content, &map) {
            (Content::Report(format), Some(map)) => {
                destination.fill(&|out| format.write(map, &summary, out))
            }
            (Content::Summary, _) => destination.write(format_args!("{json}\n")),
            _ => destination.write(script.text()),
        };
        let has_files = !self.files.is_empty();
        // Standard output comes last, since its reader may stop early.
        let (piped, files): (Vec<_>, Vec<_>) =
            self.files.into_iter().partition(|(_, to)| matches!(to, Destination::Stdout));
        progress.show("writing");
        files.into_iter().try_for_each(write)?;
        drop(progress);

        warnings(&summary.warnings);
        warnings(renamed.as_slice());
        // The page and the picture say so themselves; these tables have no place for it.
        if has_table && script.preparation.shared_markers {
            note(
                "note: positions in PAF, BEDPE and events count only the markers that both sides have",
            );
        }
        let text = match (&self.flags.out, &summary.comparison) {
            _ if self.flags.json => json.clone(),
            (Some(out), _) => {
                let [table, page] = ["events.tsv", "report.html"]
                    .map(|name| printable(&out.join(name).to_string_lossy()));
                format!("{summary}\nAll events are in {table}, and {page} shows them.")
            }
            (None, Some(_)) if !has_files => format!(
                "{summary}\nWith --out DIR, it writes the table of all events, a VCF and a report."
            ),
            _ => summary.to_string(),
        };
        if piped.is_empty() {
            return print(text);
        }
        note(text);
        piped.into_iter().try_for_each(write)
    }
}
