//! What a script shows: its steps in words, tables, the picture and the page.

mod explain;
mod map;
mod markup;
mod names;
mod page;
mod picture;
mod tables;

use std::fmt;

pub(crate) use explain::Explanation;
pub(crate) use map::Map;
pub(crate) use page::Description;
pub(crate) use tables::column;

/// The ways to show a [`Map`].
#[derive(Clone, Copy, Debug)]
pub(crate) enum Format {
    Paf,
    Bedpe,
    Html,
    Svg,
}

impl Format {
    pub(crate) fn show(self, map: &Map, description: &Description) -> impl fmt::Display {
        fmt::from_fn(move |out| match self {
            Self::Paf => tables::paf(map, out),
            Self::Bedpe => tables::bedpe(map, out),
            Self::Html => page::page(map, description, out),
            Self::Svg => write!(out, "{}", picture::Picture::new(map)),
        })
    }
}
