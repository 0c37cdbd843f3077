//! The genes and repeats of a genome, as an annotation gives them.

use std::collections::BTreeMap;
use std::ops::Range;

/// Of a feature's name, in bytes. A longer one is a description.
const LONGEST_NAME: usize = 80;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    Gene,
    /// A transposon, or any other repeat.
    Repeat,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Feature {
    /// Counts from 0.
    pub(crate) range: Range<u64>,
    pub(crate) role: Role,
    pub(crate) name: String,
}

impl Feature {
    /// From the positions of a file, which count from 1 and include the last.
    pub(super) fn new([first, last]: [u64; 2], role: Role, name: &str) -> Self {
        let name = name[..name.floor_char_boundary(LONGEST_NAME)].into();
        Self { range: first.min(last).saturating_sub(1)..first.max(last), role, name }
    }
}

/// For the name of each record, its features in no order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Annotation(pub(crate) BTreeMap<String, Vec<Feature>>);

impl Annotation {
    pub(super) fn add(&mut self, record: &str, features: impl IntoIterator<Item = Feature>) {
        let mut features = features.into_iter().peekable();
        if features.peek().is_some() {
            self.0.entry(record.into()).or_default().extend(features);
        }
    }
}

/// Whether features of this type are repeats: by a word of the Sequence Ontology or of the INSDC, or as a
/// family such as `TY1` or `IS481`.
pub(super) fn is_repeat(kind: &str) -> bool {
    const WORDS: [&str; 8] = [
        "repeat",
        "ltr",
        "transpos",
        "mobile",
        "insertion_seq",
        "prophage",
        "helitron",
        "_element",
    ];
    let lower = kind.to_ascii_lowercase();
    let is_family = matches!(kind.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z', b'0'..=b'9', ..]);
    let regulates = ["regulat", "respons", "centromer"].iter().any(|word| lower.contains(word));
    is_family || !regulates && WORDS.iter().any(|word| lower.contains(word))
}
