//! Renders a result: its events in sentences and tables, the picture and the page. And a script's steps
//! in words.

mod agp;
mod bedpe;
mod bgzf;
mod event_table;
mod explain;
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
use crate::task::Summary;

/// The ways to show a result.
#[derive(Clone, Copy, Debug)]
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
}

impl Format {
    /// Whether a result has what this format needs. Before a solve, `alphabet` may still be `Auto`,
    /// which never turns out to be gene orders.
    pub fn check(self, has_blocks: bool, alphabet: Alphabet) -> Result<(), &'static str> {
        let has_orders = has_blocks || alphabet == Alphabet::Markers;
        match self {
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

    /// For a result that passes [`Self::check`].
    pub fn write(self, map: &Map, summary: &Summary, out: &mut dyn io::Write) -> io::Result<()> {
        match (self, self.show(map, summary)) {
            (Self::VcfGz, text) => bgzf::write(text.to_string().as_bytes(), out),
            (_, text) => write!(out, "{text}"),
        }
    }

    /// The same as text, and so not compressed.
    pub fn show(self, map: &Map, summary: &Summary) -> impl fmt::Display {
        fmt::from_fn(move |out| match (self, map.comparison()) {
            (Self::Paf, _) => paf::paf(map, out),
            (Self::Bedpe, _) => bedpe::bedpe(map, out),
            (Self::Html, _) => writeln!(out, "{}", page::page(map, summary).into_string()),
            (Self::Svg, _) => out.write_str(&picture::Picture::new(map).file()),
            (Self::Events, Some(comparison)) => event_table::event_table(comparison, out),
            (Self::Vcf | Self::VcfGz, Some(comparison)) => vcf::vcf(comparison, out),
            (Self::Orders, Some(comparison)) => unimog::orders(comparison, out),
            (Self::Records, Some(comparison)) => record_table::record_table(comparison, out),
            (Self::Agp, Some(comparison)) => agp::agp(comparison, out),
            (_, None) => Ok(()),
        })
    }
}

/// Refuses reports that a result cannot give. `min_block` is the one that they are asked at.
pub fn check(
    summary: &Summary,
    formats: impl IntoIterator<Item = Format>,
    min_block: Option<u64>,
) -> Result<(), String> {
    for format in formats {
        format.check(summary.blocks.is_some(), summary.alphabet)?;
        if matches!(format, Format::Records | Format::Agp) && summary.comparison.is_none() {
            return Err(
                "only a comparison tells what became of each record; submit the job with --compare"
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
