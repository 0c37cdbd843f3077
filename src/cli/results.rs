//! The files that a result is written to, and its summary.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use chiasma_core::map::Map;
use chiasma_core::pipeline::Solved;
use chiasma_core::report::{self, Format};
use chiasma_core::sequence::printable;
use clap::Args;
use rayon::prelude::*;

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
    #[arg(skip)]
    is_history: bool,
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

    /// Whether `--out` writes it for this comparison.
    fn is_in(self, summary: &Summary) -> bool {
        match self {
            Self::Report(Format::Agp) => {
                summary.comparison.as_ref().is_some_and(|it| it.draft && it.markers.is_none())
            }
            Self::Report(Format::Chain | Format::Unaligned) => summary.has_alignments(),
            _ => true,
        }
    }
}

/// Writes what only the server can: a report that is made from a result's alignments, or a file of a history. The script has no format.
pub(super) type Download<'a> =
    &'a (dyn Fn(Option<Format>, &mut dyn Write) -> io::Result<()> + Sync);

/// What `--out` writes for a comparison and for a history alike.
const IN_DIRECTORY: [(Content, &str); 6] = [
    (Content::Summary, "summary.json"),
    (Content::Script, SCRIPT),
    (Content::Report(Format::Events), "events.tsv"),
    (Content::Report(Format::VcfGz), "variants.vcf.gz"),
    (Content::Report(Format::Html), "report.html"),
    (Content::Report(Format::Svg), "figure.svg"),
];
const OF_HISTORIES: [(Content, &str); 5] = [
    (Content::Report(Format::Tree), "tree.nwk"),
    (Content::Report(Format::Genotypes), "genotypes.tsv"),
    (Content::Report(Format::Types), "types.tsv"),
    (Content::Report(Format::Blocks), "blocks.tsv"),
    (Content::Report(Format::Orders), "orders.txt"),
];
/// As far as a result has them.
const OF_COMPARISONS: [(Content, &str); 5] = [
    (Content::Report(Format::Paf), "alignments.paf"),
    (Content::Report(Format::Records), "records.tsv"),
    (Content::Report(Format::Chain), OF_ALIGNMENTS[0]),
    (Content::Report(Format::Unaligned), OF_ALIGNMENTS[1]),
    (Content::Report(Format::Agp), "scaffolds.agp"),
];
const SCRIPT: &str = "script.tsv";
/// The files that only a result with alignments has.
const OF_ALIGNMENTS: [&str; 2] = ["liftover.chain", "unaligned.fa.gz"];

/// `path` is a script, or a directory that `--out` has written.
pub(super) fn script_in(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(SCRIPT) } else { path.into() }
}

/// That directory, if it has alignments.
pub(super) fn alignments_beside(path: &Path) -> Option<PathBuf> {
    let script = script_in(path);
    let directory = script.parent().filter(|_| script.ends_with(SCRIPT))?;
    OF_ALIGNMENTS.iter().any(|name| directory.join(name).exists()).then(|| directory.into())
}

impl OutputFlags {
    fn files(&self, is_history: bool) -> impl Iterator<Item = (Content, PathBuf)> {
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
        let own =
            IN_DIRECTORY.into_iter().chain(if is_history { OF_HISTORIES } else { OF_COMPARISONS });
        let all = own.filter_map(|(content, name)| Some((content, self.out.as_ref()?.join(name))));
        named.filter_map(|(content, path)| Some((content, path.clone()?))).chain(all)
    }

    pub(super) fn has_files(&self) -> bool {
        self.files(false).next().is_some()
    }

    pub(super) fn spare(&self, inputs: &[impl AsRef<Path>]) -> Result<()> {
        self.files(self.is_history).try_for_each(|(_, path)| spare(inputs, &path))
    }

    /// Completes the settings of a solve that is yet to be made, and refuses what does not fit them.
    pub(super) fn fit(&mut self, mut settings: Settings) -> Result<Settings> {
        self.is_history = settings.history;
        if settings.has_blocks() || settings.history {
            settings.min_block = self.min_block.take();
        }
        settings.check()?;
        ensure!(
            settings.compare || settings.history || self.out.is_none(),
            "--out is for a comparison: use `chiasma compare`, or `chiasma submit --compare`"
        );
        for format in self.files(settings.history).filter_map(|(content, _)| content.format()) {
            let fits = if settings.history {
                format.check_for_history()
            } else {
                format.check(settings.has_blocks(), settings.alphabet)
            };
            fits.map_err(anyhow::Error::msg)?;
        }
        Ok(settings)
    }

    /// Refuses what a result that exists cannot give.
    fn check(&self, summary: &Summary) -> Result<()> {
        ensure!(
            summary.comparison.is_some() || summary.history.is_some() || self.out.is_none(),
            "--out is for a comparison, and this job is none; name each file, or submit it with --compare"
        );
        let contents = self
            .files(summary.history.is_some())
            .map(|(content, _)| content)
            .filter(|it| it.is_in(summary));
        let formats = contents.filter_map(Content::format);
        report::check(summary, formats, self.min_block).map_err(anyhow::Error::msg)
    }

    pub(super) fn open(&self) -> Result<Outputs<'_>> {
        self.open_for(self.is_history)
    }

    fn open_for(&self, is_history: bool) -> Result<Outputs<'_>> {
        if let Some(out) = &self.out {
            std::fs::create_dir_all(out)
                .with_context(|| format!("cannot make the directory {out:?}"))?;
        }
        let (mut files, mut taken) = (Vec::new(), Vec::new());
        for (content, path) in self.files(is_history) {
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
    /// For a job's result, which may turn out to be a history. It refuses what that cannot give.
    pub(super) fn suited_to(self, summary: &Summary) -> Result<Self> {
        self.flags.check(summary)?;
        if summary.history.is_some() == self.flags.is_history {
            Ok(self)
        } else {
            self.flags.open_for(true)
        }
    }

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

    pub(super) fn write(
        mut self,
        solved: Solved,
        download: Option<Download<'_>>,
        progress: Indicator,
    ) -> Result<()> {
        let (Solved { summary, script, comparison, pages, history }, mut map) = (solved, None);
        // A comparison's summary has that warning already.
        let has_vcf = self.has(|it| matches!(it, Format::Vcf)) && summary.comparison.is_none();
        let renamed = comparison.as_ref().filter(|_| has_vcf).and_then(report::changed_names);
        if self.wanted() == Wanted::All && summary.history.is_none() {
            progress.show("tracing");
            map = match comparison {
                Some(comparison) => Some(Map::of_comparison(comparison, self.flags.min_block)),
                None => Map::of_script(&script, self.flags.min_block, &|| true)?,
            };
        }
        self.files.retain(|(content, _)| content.is_in(&summary));
        for (_, name) in OF_COMPARISONS
            .iter()
            .filter(|(content, _)| summary.history.is_none() && !content.is_in(&summary))
        {
            // One from an earlier run would pass for this one's.
            if let Some(stale) =
                self.flags.out.as_ref().map(|out| out.join(name)).filter(|it| it.is_file())
            {
                std::fs::remove_file(&stale).with_context(|| format!("cannot remove {stale:?}"))?;
            }
        }
        let has_table = self.has(|it| matches!(it, Format::Paf | Format::Bedpe | Format::Events));
        let json = serde_json::to_string_pretty(&summary)?;
        let is_remote = |content: Content| {
            summary.history.is_some() || content.format().is_some_and(|it| it.reads_pages(&summary))
        };
        let write = |(content, destination): (Content, Destination)| {
            destination.fill(&|out| match (
                content,
                download.filter(|_| is_remote(content)),
                &history,
                &map,
            ) {
                (Content::Summary, ..) => writeln!(out, "{json}"),
                (_, Some(download), ..) => download(content.format(), out),
                (Content::Report(format), _, Some(history), _) => {
                    format.write_history(history, &summary, out)
                }
                (Content::Script, _, Some(history), _) => write!(out, "{}", history.script()),
                (Content::Report(format), _, _, Some(map)) => {
                    format.write(map, &summary, &pages, out)
                }
                _ => write!(out, "{}", script.text()),
            })
        };
        let has_files = !self.files.is_empty();
        // Standard output comes last, since its reader may stop early.
        let (piped, files): (Vec<_>, Vec<_>) =
            self.files.into_iter().partition(|(_, to)| matches!(to, Destination::Stdout));
        progress.show("writing");
        match download.is_none() && (summary.has_alignments() || history.is_some()) {
            true => files.into_par_iter().with_max_len(1).try_for_each(write),
            false => files.into_iter().try_for_each(write),
        }?;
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
            (None, _) if !has_files && summary.history.is_some() => format!(
                "{summary}\nWith --out DIR, it writes the table of all events, the genotypes, the tree and a report."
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
