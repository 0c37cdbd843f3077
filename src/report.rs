//! Results as people and programs read them.

mod explain;
mod map;
mod markup;
mod page;
mod picture;
mod settings;
mod summary;
mod tables;
mod verdict;

use std::fmt;

pub(crate) use explain::Explanation;
pub(crate) use map::Map;
pub(crate) use settings::Settings;
pub(crate) use summary::{Saving, Summary};
pub(crate) use tables::column;
pub(crate) use verdict::Verdict;

/// The ways to show a [`Map`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Format {
    Paf,
    Bedpe,
    Html,
    Svg,
}

impl Format {
    pub(crate) fn show(self, map: &Map, summary: &Summary) -> impl fmt::Display {
        fmt::from_fn(move |out| match self {
            Self::Paf => tables::paf(map, out),
            Self::Bedpe => tables::bedpe(map, out),
            Self::Html => page::page(map, summary, out),
            Self::Svg => write!(out, "{}", picture::Picture::new(map, summary)),
        })
    }
}
