//! What `explain` calls records, strings and single symbols.

use super::blocks::{BlockRows, record};
use crate::script::{
    InitialString, Locus, MarkerNames, Origin, Rope, Script, Target, Tracer, VerifyError,
    added_marker,
};
use crate::sequence::printable;

pub(super) fn target(target: &Target) -> String {
    record("target", target.record, &target.name)
}

pub(super) fn source(string: &InitialString) -> String {
    match string.origin {
        Origin::Record(number) => record("initial", number, &string.name),
        Origin::ReverseComplement(number) => record("initial", number, &string.name) + " reversed",
        Origin::Symbol(letter) => format!("the code {letter:?}"),
        Origin::Marker { .. } => added(string, false),
    }
}

fn added(string: &InitialString, is_reverse: bool) -> String {
    match added_marker(string, is_reverse) {
        Some(name) => format!("the added marker {}", printable(&name.to_string())),
        None => "an added marker".into(),
    }
}

pub(super) struct Places<'a> {
    pub(super) script: &'a Script,
    pub(super) tracer: Tracer<'a>,
    pub(super) blocks: Option<BlockRows<'a>>,
    names: MarkerNames<'a>,
}

impl<'a> Places<'a> {
    pub(super) fn new(script: &'a Script) -> Result<Self, VerifyError> {
        let blocks = script.table.as_ref().map(|it| BlockRows::new(script, it)).transpose()?;
        Ok(Self { script, tracer: Tracer::new(script)?, blocks, names: MarkerNames::new(script) })
    }

    /// As in `chr1:17 reversed (-gyrB)`, or for a block `-b3 (chr1:1001-2000)`.
    pub(super) fn locus(&self, string: &InitialString, locus: Locus) -> String {
        if let Some(blocks) = &self.blocks {
            return blocks.placed(locus);
        }
        let record = record("initial", locus.record, &string.name);
        let strand = if locus.is_reverse { " reversed" } else { "" };
        let name = self.names.at(locus).map(|name| format!(" ({})", printable(&name.to_string())));
        format!("{record}:{}{strand}{}", locus.position, name.unwrap_or_default())
    }

    /// As in `+b1 -b3 | +b7`, with the bar at `seam`.
    pub(super) fn spell_blocks(&self, rope: &Rope, seam: Option<u64>) -> Option<String> {
        let name =
            |index| Some(self.blocks.as_ref()?.signed(self.tracer.locus(&rope.symbol(index)?)?));
        let mut names: Vec<_> = (0..rope.length()).map(name).collect::<Option<_>>()?;
        seam.into_iter().for_each(|seam| names.insert(seam as usize, "|".into()));
        Some(names.join(" "))
    }

    /// Where the symbol at `index` comes from, for a reader of the rope or of its reverse.
    pub(super) fn symbol(&self, rope: &Rope, index: u64, is_reverse: bool) -> Option<String> {
        let leaf = rope.symbol(index.into())?;
        let string = &self.script.initial[leaf.buffer];
        Some(match (self.tracer.locus(&leaf), string.origin) {
            (Some(locus), _) => {
                self.locus(string, Locus { is_reverse: locus.is_reverse != is_reverse, ..locus })
            }
            (None, Origin::Marker { .. }) => added(string, is_reverse),
            (None, _) => source(string),
        })
    }
}
