//! Names as VCF can hold them. Only what it forbids is changed, so that they still match the FASTA file.

use std::borrow::Cow;

use percent_encoding::{AsciiSet, CONTROLS, percent_encode_byte, utf8_percent_encode};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::prose::few;
use crate::sequence::short_name;
use crate::synteny::{Comparison, Genome, INITIAL, RecordId};

const IN_INFO: &AsciiSet = &CONTROLS.add(b' ').add(b'%').add(b',').add(b':').add(b';').add(b'=');

pub(super) fn info_value(text: &str) -> String {
    utf8_percent_encode(text, IN_INFO).to_string()
}

pub(super) struct Contigs<'a> {
    genome: &'a Genome,
    changed: FxHashMap<RecordId, String>,
}

impl<'a> Contigs<'a> {
    pub(super) fn new(genome: &'a Genome) -> Self {
        let (mut changed, mut taken) = (FxHashMap::default(), FxHashSet::default());
        for record in
            genome.records().iter().filter(|it| it.name.bytes().enumerate().any(is_forbidden))
        {
            if taken.is_empty() {
                taken.extend(genome.records().iter().map(|it| Cow::from(&it.name)));
            }
            let encode = |(index, byte): (usize, u8)| match is_forbidden((index, byte)) {
                true => percent_encode_byte(byte).to_owned(),
                false => char::from(byte).to_string(),
            };
            let mut name: String = record.name.bytes().enumerate().map(encode).collect();
            // Another record may be called just that.
            while !taken.insert(name.clone().into()) {
                name.push('_');
            }
            changed.insert(record.id, name);
        }
        Self { genome, changed }
    }

    pub(super) fn name(&self, record: RecordId) -> &str {
        self.changed.get(&record).unwrap_or(&self.genome[record].name)
    }
}

/// As section 1.4.7 of the specification has it. A line that started with `#` would be a header's.
fn is_forbidden((index, byte): (usize, u8)) -> bool {
    !byte.is_ascii_graphic()
        || br#"\,"'`()[]{}<>"#.contains(&byte)
        || index == 0 && b"*=#".contains(&byte)
}

/// A warning, if the VCF calls some records otherwise than their file does.
pub fn changed_names(comparison: &Comparison) -> Option<String> {
    let contigs = Contigs::new(&comparison[INITIAL]);
    let mut changed: Vec<_> = contigs.changed.iter().collect();
    changed.sort_unstable();
    let show = |&(&id, new): &(&RecordId, &String)| {
        format!("{} as {}", short_name(&contigs.genome[id].name), short_name(new))
    };
    (!changed.is_empty()).then(|| {
        format!(
            "VCF forbids some characters in a name, so it has {}; rename those records to use it with the FASTA file",
            few(&changed, show)
        )
    })
}
