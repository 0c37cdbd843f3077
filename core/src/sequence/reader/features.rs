//! The genes and repeats among the features of GFF3 and GTF.

use rustc_hash::FxHashMap;

use super::feature_line::{FeatureLine, unescape};
use super::kind::FileKind;
use super::{Lines, Result, decode};
use crate::sequence::annotation::{Annotation, Feature, Role, is_repeat};
use crate::sequence::{Input, Limits, ReadError, printable};

/// The attributes that may name a gene, the best first, and those that may name a repeat.
const GENE_NAMES: [&str; 7] =
    ["Name", "gene_name", "gene", "locus_tag", "gene_id", "ID", "transcript_id"];
const REPEAT_NAMES: [&str; 6] =
    ["mobile_element_type", "rpt_family", "Name", "Target", "repeat_name", "ID"];

/// Takes in features, and makes one of all that belong to one gene.
#[derive(Default)]
pub(super) struct Gatherer {
    /// By record, role and id.
    features: FxHashMap<(String, Role, String), Feature>,
}

impl Gatherer {
    pub(super) fn add(&mut self, line: &FeatureLine<'_>) {
        let kind = decode(line.kind);
        let is_gene = kind.ends_with("gene");
        // GTF need have no line for a gene, and Prokka writes only its CDS.
        let may_stand_for_gene =
            ["CDS", "RNA", "exon", "transcript"].iter().any(|it| kind.ends_with(it));
        let role = match () {
            () if is_gene || may_stand_for_gene => Role::Gene,
            () if is_repeat(&kind) || line.attributes.starts_with(b"Target \"Motif:") => {
                Role::Repeat
            }
            () => return,
        };
        if !is_gene && line.attribute("Parent").is_some() {
            return;
        }
        let keys = if role == Role::Gene { &GENE_NAMES[..] } else { &REPEAT_NAMES[..] };
        let name = keys.iter().find_map(|key| line.attribute(key)).unwrap_or(kind);
        // RepeatMasker has `Target "Motif:AluY" 1 290`.
        let name = name.trim_start_matches("Motif:").split('"').next().unwrap_or_default();
        let new = Feature::new(line.positions, role, name);
        // The copies of a repeat may all have one id, and those of a gene in a table of hits.
        let id = line
            .attribute("gene_id")
            .filter(|_| role == Role::Gene && !line.attributes.contains(&b'='));
        let id = id.unwrap_or_else(|| format!("{:?} {}", new.range, new.name));
        let known =
            self.features.entry((unescape(line.record), role, id)).or_insert_with(|| new.clone());
        known.range = known.range.start.min(new.range.start)..known.range.end.max(new.range.end);
    }

    pub(super) fn add_to(self, annotation: &mut Annotation) {
        self.features
            .into_iter()
            .for_each(|((record, ..), feature)| annotation.add(&record, [feature]));
    }
}

impl Annotation {
    /// Reads GFF3 or GTF, plain or compressed. It is public for the fuzzer.
    pub fn read(input: Input<'_>, limits: Limits) -> Result<Self> {
        let (Input::File { name, bytes } | Input::Pipe { name, bytes }) = input else {
            return Err(ReadError::new("an annotation is a file, and no sequence"));
        };
        let label = if name.is_empty() { "annotation".into() } else { printable(&name) };
        let mut lines = Lines::open(bytes, limits, 0).map_err(|error| error.at(&label))?;
        read(&mut lines).map_err(|error| match lines.deeper_cause(error) {
            error if error.is_of_file => error.at(&label),
            error => error.at(&format!("{label}, line {}", lines.number)),
        })
    }
}

/// Reads a file that is only there for its features.
fn read(lines: &mut Lines<'_>) -> Result<Annotation> {
    match FileKind::of(&lines.head()) {
        FileKind::Gff | FileKind::Unknown => {}
        FileKind::GenBank | FileKind::Embl => {
            return Err(ReadError::of_file(
                "is no GFF3 or GTF file; give it as the reference, whose genes are then used",
            ));
        }
        _ => return Err(ReadError::of_file("is no GFF3 or GTF file")),
    }
    lines.is_short = |_| true;
    let (mut gatherer, mut in_sequence) = (Gatherer::default(), false);
    while lines.advance()? {
        match (lines.trimmed(), FeatureLine::parse(lines.trimmed())) {
            ([] | [b'#' | b';', ..], _) => {}
            (_, Some(feature)) => {
                in_sequence = false;
                gatherer.add(&feature);
            }
            ([b'>', ..], None) => {
                in_sequence = true;
                lines.is_short = |_| false;
            }
            (line, None)
                if in_sequence || line.starts_with(b"track ") || line.starts_with(b"browser ") => {}
            _ => return Err(ReadError::new("the line is no GFF3 or GTF feature of nine columns")),
        }
    }
    let mut annotation = Annotation::default();
    gatherer.add_to(&mut annotation);
    if annotation.0.is_empty() {
        return Err(ReadError::of_file("has no gene and no repeat"));
    }
    Ok(annotation)
}
