//! The script of a history: a block order for each node of a tree, and for each branch a script from parent to child.

use std::ops::Range;

use super::Script;
use crate::sequence::{Alphabet, Sequences};
use crate::synteny::{Record, Region, Row};

/// Of a history's nodes times its blocks.
pub(crate) const MOST_CELLS: usize = 1 << 27;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TreeScript {
    /// DNA, or markers.
    pub(crate) alphabet: Alphabet,
    /// The leaf whose genome says what each block is.
    pub(crate) hub: usize,
    /// Where that has each, in order.
    pub(crate) blocks: Vec<Region>,
    /// The root first, and each after its parent.
    pub(crate) nodes: Vec<ScriptNode>,
    /// A way round all leaves that passes each branch twice.
    pub(crate) tour: Vec<usize>,
    /// No ancestors on this tree take fewer double cuts and joins in all.
    pub(crate) bound: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ScriptNode {
    pub(crate) name: String,
    pub(crate) parent: Option<usize>,
    /// From its parent.
    pub(crate) dcj: u64,
    pub(crate) rows: Vec<Row>,
    /// It makes the rows from the parent's, unless the distance is 0.
    pub(crate) script: Option<Script>,
    /// Of a leaf: its genome's records, how those hold the blocks, and for DNA at which resolution that is sampled.
    pub(crate) records: Vec<Record>,
    pub(crate) held: Vec<Held>,
    pub(crate) resolution: u64,
}

/// A stretch of a genome that is like one of the hub, with the blocks that it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Held {
    pub(crate) hub: Region,
    pub(crate) own: Region,
    pub(crate) is_reverse: bool,
    /// Their indices, in order.
    pub(crate) blocks: Vec<Range<usize>>,
}

/// The records that a branch's script is about. A block is the symbol of the end by which it is entered.
pub(crate) fn strings(rows: &[Row]) -> Sequences<u32> {
    let mut strings = Sequences::new();
    for row in rows {
        let symbols = Vec::from_iter(row.entries.iter().map(|it| it.index() as u32));
        if row.ends.is_none() {
            strings.push_circle("", &symbols)
        } else {
            strings.push("", &symbols)
        }
    }
    strings
}

impl TreeScript {
    pub(crate) fn scripts(&self) -> impl Iterator<Item = &Script> {
        self.nodes.iter().flat_map(|it| &it.script)
    }

    pub(crate) fn steps(&self) -> u64 {
        self.scripts().map(|it| it.steps.len() as u64).sum()
    }

    /// The sum of the branches' bounds on their steps.
    pub(crate) fn fewest_steps(&self) -> u64 {
        self.scripts().flat_map(|it| &it.bound).map(|it| it.steps).sum()
    }

    pub(crate) fn dcj(&self) -> u64 {
        self.nodes.iter().map(|it| it.dcj).sum()
    }
}
