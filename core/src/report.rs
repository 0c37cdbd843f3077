//! Renders a result: its events in sentences and tables, the picture and the page. And a script's steps
//! in words.

mod agp;
mod alignments;
mod bedpe;
mod bgzf;
mod event_table;
mod explain;
mod history;
mod identity;
mod paf;
mod page;
mod picture;
mod readings;
mod record_table;
mod sentences;
mod text;
mod unimog;
mod vcf;

use std::{fmt, io};

pub use explain::Explanation;
pub use readings::Wording;
pub(crate) use sentences::largest_events;
pub use text::column;
pub use vcf::changed_names;

use crate::map::Map;
use crate::sequence::Alphabet;
use crate::synteny::PageSource;
use crate::task::Summary;

/// The ways to show a result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Paf,
    Bedpe,
    Html,
    Svg,
    Events,
    Vcf,
    VcfGz,
    Orders,
    Records,
    Agp,
    Chain,
    Unaligned,
    Tree,
    Genotypes,
    Types,
    Blocks,
}

impl Format {
    /// Whether a result has what this format needs. Before a solve, `alphabet` may still be `Auto`,
    /// which never turns out to be gene orders.
    pub fn check(self, has_blocks: bool, alphabet: Alphabet) -> Result<(), &'static str> {
        let has_orders = has_blocks || alphabet == Alphabet::Markers;
        match self {
            Self::Tree | Self::Genotypes | Self::Types | Self::Blocks => {
                Err("only a history has a tree, genotypes, types and shared blocks")
            }
            Self::Vcf | Self::VcfGz if !has_blocks => {
                Err("--vcf needs a solve with --blocks, which finds the events and their bases")
            }
            Self::Events if !has_orders => {
                Err("--events needs gene orders, or a solve with --blocks")
            }
            Self::Orders if !has_orders => {
                Err("--orders needs gene orders, or a solve with --blocks")
            }
            _ => Ok(()),
        }
    }

    /// Whether it is made from the pages of a result's alignments. It may then be larger than the genomes.
    pub fn reads_pages(self, summary: &Summary) -> bool {
        summary.has_alignments()
            && matches!(self, Self::Paf | Self::Vcf | Self::VcfGz | Self::Chain | Self::Unaligned)
    }

    /// For a result that passes [`check`].
    pub fn write(
        self,
        map: &Map,
        summary: &Summary,
        pages: &dyn PageSource,
        out: &mut dyn io::Write,
    ) -> io::Result<()> {
        let own = self.reads_pages(summary).then_some(pages);
        let mut show = |text: &dyn Fn(&mut fmt::Formatter<'_>) -> fmt::Result| {
            write!(out, "{}", fmt::from_fn(text))
        };
        match (self, map.comparison()) {
            (Self::Paf, Some(comparison)) if own.is_some() => {
                alignments::paf(comparison, pages, out)
            }
            (Self::Paf, _) => show(&|out| paf::paf(map, out)),
            (Self::Bedpe, _) => show(&|out| bedpe::bedpe(map, out)),
            (Self::Html, _) => writeln!(out, "{}", page::page(map, summary).into_string()),
            (Self::Svg, _) => out.write_all(picture::Picture::new(map).file().as_bytes()),
            (_, None) | (Self::Tree | Self::Genotypes | Self::Types | Self::Blocks, _) => Ok(()),
            (Self::Events, Some(it)) => show(&|out| event_table::event_table(it, false, out)),
            (Self::Orders, Some(it)) => show(&|out| unimog::orders(it, out)),
            (Self::Records, Some(it)) => show(&|out| record_table::record_table(it, out)),
            (Self::Agp, Some(it)) => show(&|out| agp::agp(it, out)),
            (Self::Vcf, Some(it)) => vcf::vcf(it, own, out),
            (Self::VcfGz, Some(it)) => bgzf::write(out, |out| vcf::vcf(it, own, out)),
            (Self::Chain, Some(it)) => alignments::chains(it, pages, out),
            (Self::Unaligned, Some(it)) => {
                bgzf::write(out, |out| alignments::fasta(it, pages, out))
            }
        }
    }
}

/// Refuses reports that a result cannot give. `min_block` is the one that they are asked at.
pub fn check(
    summary: &Summary,
    formats: impl IntoIterator<Item = Format>,
    min_block: Option<u64>,
) -> Result<(), String> {
    for format in formats {
        if summary.history.is_some() {
            format.check_for_history()?;
            continue;
        }
        format.check(summary.blocks.is_some(), summary.alphabet)?;
        if matches!(format, Format::Records | Format::Agp) && summary.comparison.is_none() {
            return Err(
                "only a comparison tells what became of each record; submit the job with --compare"
                    .into(),
            );
        }
        if matches!(format, Format::Chain | Format::Unaligned) && !summary.has_alignments() {
            return Err(
                "only a comparison keeps its alignments; submit the job with --compare, and \
                        without --no-small-variants"
                    .into(),
            );
        }
    }
    match (summary.blocks.map(|blocks| blocks.min_block), min_block) {
        (Some(own), Some(asked)) if own != asked => Err(format!(
            "the job's blocks were found at a resolution of {own}, and --min-block says \
             {asked}; drop it, or submit a new job with it"
        )),
        _ => Ok(()),
    }
}
