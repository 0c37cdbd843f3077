//! The events as VCF 4.3, with the initial set for the reference, and between them the small variants.
//! `docs/events.md` says which records each kind gives.

mod names;
mod rows;
mod spelled;

use std::fmt::Display;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

pub use self::names::changed_names;
use self::names::{Contigs, info_value};
use self::rows::{VcfRow, VcfRows};
use crate::history::{Entry, History};
use crate::sequence::printable;
use crate::synteny::{Comparison, Event, INITIAL, PageSource, RecordId, TARGET, each_variant};

const HEADER: &str = r#"##ALT=<ID=INV,Description="Inversion">
##ALT=<ID=DUP,Description="A stretch that has a further copy">
##ALT=<ID=DUP:TANDEM,Description="Tandem duplication">
##ALT=<ID=DEL,Description="A stretch that only the reference has">
##ALT=<ID=INS,Description="A stretch that only the sample has">
##ALT=<ID=BND,Description="A breakend that is joined to nothing, as after a fission">
##INFO=<ID=SVTYPE,Number=1,Type=String,Description="Type of structural variant">
##INFO=<ID=END,Number=1,Type=Integer,Description="Last position of the variant">
##INFO=<ID=SVLEN,Number=.,Type=Integer,Description="Length of the variant, negative for a deletion">
##INFO=<ID=MATEID,Number=.,Type=String,Description="ID of the breakend that this one is joined to">
##INFO=<ID=KEEPS,Number=1,Type=String,Description="For a lone breakend, the side of the break that has POS: left or right">
##INFO=<ID=IMPRECISE,Number=0,Type=Flag,Description="A breakpoint is known only as an interval">
##INFO=<ID=CIPOS,Number=2,Type=Integer,Description="Interval around POS in which the breakpoint lies">
##INFO=<ID=CIEND,Number=2,Type=Integer,Description="Interval around END in which the breakpoint lies">
##INFO=<ID=DETAIL,Number=1,Type=String,Description="one-way, half, record, overlap or alternate, as in the event table">"#;

/// A comparison's record may have several values for each.
const OF_EVENTS: [[&str; 2]; 3] = [
    ["EVENT", "ID of the event, as in the event table"],
    ["KIND", "Kind of the event, as in the event table"],
    ["PARENT", "ID of the event within whose stretch it lies"],
];

const OF_ASSEMBLIES: &str = r#"##INFO=<ID=SVINSSEQ,Number=.,Type=String,Description="New bases at its junctions, as the sample reads them">
##INFO=<ID=GENES,Number=.,Type=String,Description="Genes that meet the intervals of its breakpoints">
##INFO=<ID=COPIES,Number=2,Type=Integer,Description="Where a haplotype has several copies of this place: how many in the sample have the variant, and how many there are">
##FILTER=<ID=tip,Description="Turnover among the repeats at chromosomes' ends">
##FILTER=<ID=mobile,Description="What moved or was copied is a transposon, a prophage or a like repeat">
##FILTER=<ID=gap,Description="A breakpoint lies in a run of N or between contigs">
##FILTER=<ID=assembly,Description="The file's own doing: an untrimmed overlap, a doubled circle, an alternate contig">
##FILTER=<ID=stray,Description="A single marker lies elsewhere than its neighbours do">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">"#;

const OF_HISTORIES: &str = r#"##INFO=<ID=ANCESTRAL,Number=0,Type=Flag,Description="The reference has the event, so ALT is what there was before it">
"#;

const COLUMNS: &str = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";

/// Of the text that is written at a time.
const BUFFER: usize = 1 << 16;

/// Without `pages` it has the events alone, and spells out no indel.
pub(super) fn vcf(
    comparison: &Comparison,
    pages: Option<&dyn PageSource>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let contigs = Contigs::new(&comparison[INITIAL]);
    let samples = Vec::from_iter(comparison.is_compared().then(|| comparison[TARGET].name()));
    header(comparison, &contigs, (&samples, ""), out)?;
    let genotype = |event: &Event| {
        let ploidy = comparison[TARGET].ploidy();
        let allele = |haplotype| u8::from(ploidy == 1 || event.haplotypes.contains(&haplotype));
        String::from_iter(
            samples.iter().map(|_| format!("\tGT\t{}", joined((1..=ploidy).map(allele), "|"))),
        )
    };
    let rows = VcfRows::new(comparison, &contigs);
    let mut symbolic = rows.all(pages.is_some());
    symbolic.sort_unstable_by(|a, b| b.0.cmp(&a.0));
    let (mut text, mut contig) = (Vec::new(), None::<(RecordId, &str)>);
    if let Some(pages) = pages {
        each_variant(comparison, pages, |variant| {
            let place = (variant.record, variant.position + 1);
            while let Some((row, event)) =
                symbolic.pop_if(|it| (it.0.record, it.0.position) < place)
            {
                symbolic_row(&contigs, &row, event, &genotype(event), &mut text)?;
            }
            contig.take_if(|it| it.0 != variant.record);
            let (_, name) =
                contig.get_or_insert_with(|| (variant.record, contigs.name(variant.record)));
            spelled::add(&mut text, name, variant, &rows);
            if text.len() >= BUFFER {
                out.write_all(&text)?;
                text.clear();
            }
            Ok(())
        })?;
    }
    out.write_all(&text)?;
    symbolic
        .iter()
        .rev()
        .try_for_each(|(row, event)| symbolic_row(&contigs, row, event, &genotype(event), out))
}

/// A record tells the genomes from the reference. So where the reference has the event, the others have the allele.
pub(super) fn of_history(history: &History, out: &mut dyn Write) -> io::Result<()> {
    let (History { phylogeny, catalogue, .. }, variants) = (history, &history.catalogue.variants);
    let (contigs, samples) = (
        Contigs::new(&variants[INITIAL]),
        Vec::from_iter(phylogeny.in_order().map(|it| phylogeny.name(it))),
    );
    header(variants, &contigs, (&samples, OF_HISTORIES), out)?;
    let entries = FxHashMap::from_iter(catalogue.entries.iter().map(|it| (it.id, it)));
    let mut rows = VcfRows::new(variants, &contigs).all(false);
    rows.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    rows.into_iter().try_for_each(|(row, event)| {
        let Entry { genotypes, states, .. } = entries[&event.id];
        let is_in_reference = states[phylogeny.reference];
        let alleles = phylogeny.in_order().map(|it| {
            genotypes[it].map_or("\t.", |has| if has == is_in_reference { "\t0" } else { "\t1" })
        });
        let rest = String::from_iter(
            [if is_in_reference { ";ANCESTRAL\tGT" } else { "\tGT" }].into_iter().chain(alleles),
        );
        symbolic_row(&contigs, &row, event, &rest, out)
    })
}

/// With the names of the samples, and any further lines that those need.
fn header(
    comparison: &Comparison,
    contigs: &Contigs<'_>,
    (samples, more): (&[&str], &str),
    out: &mut dyn Write,
) -> io::Result<()> {
    let (initial, has_sample) = (&comparison[INITIAL], !samples.is_empty());
    writeln!(out, "##fileformat=VCFv4.3\n##source=chiasma")?;
    if has_sample {
        writeln!(out, "##reference={}", info_value(initial.name()))?;
    }
    for record in initial.records() {
        writeln!(out, "##contig=<ID={},length={}>", contigs.name(record.id), record.length)?;
    }
    writeln!(out, "{HEADER}")?;
    for [key, meaning] in OF_EVENTS {
        let number = if has_sample { '.' } else { '1' };
        writeln!(out, "##INFO=<ID={key},Number={number},Type=String,Description=\"{meaning}\">")?;
    }
    let samples = joined(samples.iter().map(|it| printable(it)), "\t");
    match has_sample {
        true => writeln!(out, "{OF_ASSEMBLIES}\n{more}{COLUMNS}\tFORMAT\t{samples}"),
        false => writeln!(out, "{COLUMNS}"),
    }
}

/// `rest` follows its keys.
fn symbolic_row(
    contigs: &Contigs<'_>,
    VcfRow { record, position, id, base, allele, info, inserted }: &VcfRow,
    event: &Event,
    rest: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (name, filter, keys) =
        (contigs.name(*record), event.filter, event_keys(&[event], inserted.as_deref()));
    writeln!(out, "{name}\t{position}\t{id}\t{base}\t{allele}\t.\t{filter}\t{info}{keys}{rest}")
}

/// The keys that all records of some events have, each after a semicolon. `inserted` takes the place of their
/// new bases.
fn event_keys(events: &[&Event], inserted: Option<&str>) -> String {
    let words = |of: fn(&Event) -> &Vec<String>| {
        let mut words =
            Vec::from_iter(events.iter().flat_map(|it| of(it)).map(|it| info_value(it)));
        words.dedup();
        words.join(",")
    };
    let keys = [
        ("EVENT", joined(events.iter().map(|it| it.id), ",")),
        ("KIND", joined(events.iter().map(|it| it.kind), ",")),
        ("DETAIL", joined(events.iter().find_map(|it| it.detail), ",")),
        ("PARENT", joined(events.iter().find_map(|it| it.parent), ",")),
        ("SVINSSEQ", inserted.map_or_else(|| words(|it| &it.inserted), String::from)),
        ("GENES", words(|it| &it.genes)),
    ];
    keys.iter()
        .filter(|it| !it.1.is_empty())
        .map(|(key, value)| format!(";{key}={value}"))
        .collect()
}

fn joined(items: impl IntoIterator<Item: Display>, between: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(between)
}
