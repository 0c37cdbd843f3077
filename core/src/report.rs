//! What a script shows: its steps in words, tables, the picture and the page.

mod bedpe;
mod event_table;
mod events;
mod explain;
mod identity;
mod map;
mod markup;
mod names;
mod page;
mod picture;
mod sentences;
mod tables;
mod unimog;
mod vcf;

use std::fmt;

pub use events::EventCounts;
pub use explain::Explanation;
pub use map::Map;
pub(crate) use page::Description;
pub use tables::column;

use crate::sequence::Alphabet;

/// The ways to show a [`Map`].
#[derive(Clone, Copy, Debug)]
pub enum Format {
    Paf,
    Bedpe,
    Html,
    Svg,
    Events,
    Vcf,
    Orders,
}

impl Format {
    /// Whether a result has what this format needs. Before a solve, `alphabet` may still be `Auto`,
    /// which never turns out to be gene orders.
    pub fn check(self, has_blocks: bool, alphabet: Alphabet) -> Result<(), &'static str> {
        let has_orders = has_blocks || alphabet == Alphabet::Markers;
        match self {
            Self::Vcf if !has_blocks => {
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

    /// For a map that passes [`Self::check`].
    pub fn show(self, map: &Map, description: &Description) -> impl fmt::Display {
        fmt::from_fn(move |out| match self {
            Self::Paf => tables::paf(map, out),
            Self::Bedpe => bedpe::bedpe(map, out),
            Self::Html => page::page(map, description, out),
            Self::Svg => write!(out, "{}", picture::Picture::new(map)),
            Self::Events => event_table::event_table(map, out),
            Self::Vcf => vcf::vcf(map, out),
            Self::Orders => unimog::orders(map, out),
        })
    }
}
