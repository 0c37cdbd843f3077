//! How two assemblies line up base by base, in a form that needs neither of them.
//!
//! It is too large to hold as a whole wherever a result is shown. So it is kept in *pages*, which are read one
//! after another. What a release has stored must stay readable, so their bytes may only gain new tags.

mod coding;
mod edits;
mod innermost;
mod open;
mod variants;

use std::borrow::Cow;
use std::io;

use serde::{Deserialize, Serialize};

use self::coding::{Reader, put_number, put_region};
pub(crate) use self::edits::{EditKind, EditWriter};
pub use self::variants::VariantCounts;
pub(crate) use self::variants::{Allele, Variant, each_variant};
use super::{Comparison, INITIAL, Region, TARGET};

/// A page takes no further item once it has this many bytes.
const FULL: usize = 1 << 18;

/// A stretch of the target, told by how it differs from one of the initial genome.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Alignment {
    pub(crate) initial: Region,
    pub(crate) target: Region,
    pub(crate) is_reverse: bool,
    /// Whether it is one gap and nothing else: a long one, or one at a record's end. Others start and end with
    /// bases that line up.
    pub(crate) is_gap: bool,
    /// Along the initial genome, as an [`EditWriter`] gives them.
    pub(crate) edits: Vec<u8>,
}

/// What became of the bases of one genome. The three add up to its size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct BaseCounts {
    /// In an alignment, and there in no gap of 50 bases or more.
    pub aligned: u64,
    /// Of the others, the N and those in the stretch of an event that has a filter.
    pub set_apart: u64,
    /// The rest.
    pub unshared: u64,
}

impl BaseCounts {
    pub(crate) fn aligned_share(self) -> f64 {
        self.aligned as f64 / (self.aligned + self.set_apart + self.unshared).max(1) as f64
    }
}

/// What a page holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PageKind {
    /// Alignments, in the order of the initial genome.
    Aligned,
    /// The letters of the target that lie in none of those, in order.
    Unaligned,
}

/// Wherever the pages of one comparison are kept.
pub trait PageSource {
    /// Those of a kind, in order.
    fn read(&self, kind: PageKind) -> Box<dyn Iterator<Item = io::Result<Cow<'_, [u8]>>> + '_>;
}

/// All pages, in memory.
#[derive(Default)]
pub struct Pages(Vec<(PageKind, Vec<u8>)>);

impl Pages {
    /// Each, with its kind.
    pub fn all(&self) -> &[(PageKind, Vec<u8>)] {
        &self.0
    }

    fn page_for(&mut self, kind: PageKind) -> &mut Vec<u8> {
        if self.0.last().is_none_or(|last| last.0 != kind || last.1.len() >= FULL) {
            self.0.push((kind, Vec::new()));
        }
        &mut self.0.last_mut().expect("there is a page").1
    }

    pub(crate) fn add_alignment(&mut self, alignment: &Alignment) {
        let page = self.page_for(PageKind::Aligned);
        put_region(page, alignment.initial);
        put_region(page, alignment.target);
        page.push(u8::from(alignment.is_reverse) | u8::from(alignment.is_gap) << 1);
        put_number(page, alignment.edits.len() as u64);
        page.extend(&alignment.edits);
    }

    /// `letters` are the next of a stretch, which may come in many parts.
    pub(crate) fn add_unaligned(&mut self, stretch: Region, letters: &[u8]) {
        let page = self.page_for(PageKind::Unaligned);
        put_region(page, stretch);
        put_number(page, letters.len() as u64);
        page.extend(letters);
    }
}

impl PageSource for Pages {
    fn read(&self, kind: PageKind) -> Box<dyn Iterator<Item = io::Result<Cow<'_, [u8]>>> + '_> {
        Box::new(self.0.iter().filter(move |it| it.0 == kind).map(|it| Ok(it.1[..].into())))
    }
}

/// The items of all pages of a kind. `item` gives `None` for one that is damaged.
fn items<'a, T: 'a>(
    pages: &'a dyn PageSource,
    kind: PageKind,
    item: impl Fn(&mut Reader<'_>) -> Option<T> + 'a,
) -> impl Iterator<Item = io::Result<T>> {
    pages.read(kind).flat_map(move |page| {
        let read = |page: Cow<'_, [u8]>| {
            let (mut reader, mut items) = (Reader(&page), Vec::new());
            while !reader.0.is_empty() {
                items.push(Ok(item(&mut reader).ok_or_else(damaged)?));
            }
            Ok(items)
        };
        page.and_then(read).unwrap_or_else(|error| vec![Err(error)])
    })
}

fn damaged() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "a stored alignment is damaged")
}

/// Each lies within its records, and so do its edits.
pub(crate) fn alignments<'a>(
    comparison: &'a Comparison,
    pages: &'a dyn PageSource,
) -> impl Iterator<Item = io::Result<Alignment>> {
    items(pages, PageKind::Aligned, |reader| {
        let initial = reader.region(&comparison[INITIAL])?;
        let (target, flags) = (reader.region(&comparison[TARGET])?, reader.byte()?);
        let (is_reverse, is_gap, edits) =
            (flags & 1 != 0, flags & 2 != 0, reader.counted()?.into());
        Some(Alignment { initial, target, is_reverse, is_gap, edits }).filter(Alignment::is_whole)
    })
}

/// The parts that [`Pages::add_unaligned`] was given.
pub(crate) fn unaligned<'a>(
    comparison: &'a Comparison,
    pages: &'a dyn PageSource,
) -> impl Iterator<Item = io::Result<(Region, Vec<u8>)>> {
    items(pages, PageKind::Unaligned, |reader| {
        let stretch = reader.region(&comparison[TARGET]).filter(|it| it.length > 0)?;
        Some((stretch, reader.counted()?.into()))
    })
}
