//! The genes and repeats in the feature table of a GenBank or EMBL record.

use crate::sequence::annotation::{Feature, Role, is_repeat};
use crate::sequence::reader::{decode, integer};

/// The qualifiers that may name a feature, the best first.
const NAMES: [&str; 6] =
    ["gene", "locus_tag", "mobile_element_type", "rpt_family", "note", "rpt_type"];
/// In both formats a key starts in this column, and a location or a qualifier further on.
const KEY_COLUMN: usize = 5;

#[derive(Default)]
pub(super) struct FeatureTable {
    is_open: bool,
    /// The feature that is being read: its key, its location, and its best name so far with the rank of that.
    key: String,
    location: Vec<u8>,
    name: Option<(usize, String)>,
    has_qualifiers: bool,
    /// Those that are genes only if the record has no feature `gene`, and the others.
    parts: Vec<Feature>,
    features: Vec<Feature>,
}

impl FeatureTable {
    /// Any line before the sequence, with its indentation.
    pub(super) fn add(&mut self, line: &[u8]) {
        let is_embl = line.starts_with(b"FT ");
        if !is_embl && !line.starts_with(b" ") {
            self.close();
            self.is_open = line.starts_with(b"FEATURES");
            return;
        }
        let Some(rest) = line.get(KEY_COLUMN..).filter(|_| is_embl || self.is_open) else { return };
        let text = rest.trim_ascii();
        if !rest.first().is_none_or(u8::is_ascii_whitespace) {
            self.close();
            let (key, location) =
                text.split_at(text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len()));
            (self.key, self.location) = (decode(key), location.into());
        } else if let Some(qualifier) = text.strip_prefix(b"/") {
            self.has_qualifiers = true;
            let text = decode(qualifier);
            let Some((key, value)) = text.split_once('=') else { return };
            let rank = NAMES.iter().position(|&it| it == key);
            if let Some(rank) = rank.filter(|&rank| self.name.as_ref().is_none_or(|it| rank < it.0))
            {
                self.name = Some((rank, value.trim_matches('"').into()));
            }
        } else if !self.has_qualifiers {
            self.location.extend(text);
        }
    }

    fn close(&mut self) {
        let (key, location) = (std::mem::take(&mut self.key), std::mem::take(&mut self.location));
        let name = self
            .name
            .take()
            .map(|it| it.1)
            .filter(|it| !it.is_empty())
            .unwrap_or_else(|| key.clone());
        self.has_qualifiers = false;
        let (list, role) = match &key[..] {
            "gene" => (&mut self.features, Role::Gene),
            "CDS" | "tRNA" | "rRNA" | "ncRNA" => (&mut self.parts, Role::Gene),
            key if is_repeat(key) => (&mut self.features, Role::Repeat),
            _ => return,
        };
        // Each range stands alone, since a gene may run over a circle's end or be spliced from afar. One with
        // a colon is of another record.
        for range in location.split(|&byte| byte == b',').filter(|range| !range.contains(&b':')) {
            let mut numbers = range.split(|byte| !byte.is_ascii_digit()).filter_map(integer);
            list.extend(
                numbers.next().map(|first| {
                    Feature::new([first, numbers.next().unwrap_or(first)], role, &name)
                }),
            );
        }
    }

    pub(super) fn finish(mut self) -> Vec<Feature> {
        self.close();
        if self.features.iter().all(|it| it.role != Role::Gene) {
            self.features.append(&mut self.parts);
        }
        self.features
    }
}
