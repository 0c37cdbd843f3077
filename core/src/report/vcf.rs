//! The events as VCF 4.3, with the initial set for the reference. `docs/events.md` says which
//! records each kind gives.

mod names;
mod rows;

use std::fmt::{self, Formatter};

pub use self::names::changed_names;
use self::names::{Contigs, info_value};
use self::rows::{VcfRow, VcfRows};
use crate::sequence::printable;
use crate::synteny::{Comparison, Event, INITIAL, TARGET};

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
##INFO=<ID=EVENT,Number=1,Type=String,Description="ID of the event, as in the event table">
##INFO=<ID=KIND,Number=1,Type=String,Description="Kind of the event, as in the event table">
##INFO=<ID=DETAIL,Number=1,Type=String,Description="one-way, half, record, overlap or alternate, as in the event table">
##INFO=<ID=PARENT,Number=1,Type=String,Description="ID of the event within whose stretch it lies">"#;

const OF_ASSEMBLIES: &str = r#"##INFO=<ID=SVINSSEQ,Number=.,Type=String,Description="New bases at its junctions, as the sample reads them">
##INFO=<ID=GENES,Number=.,Type=String,Description="Genes that meet the intervals of its breakpoints">
##FILTER=<ID=tip,Description="Turnover among the repeats at chromosomes' ends">
##FILTER=<ID=mobile,Description="What moved or was copied is a transposon, a prophage or a like repeat">
##FILTER=<ID=gap,Description="A breakpoint lies in a run of N or between contigs">
##FILTER=<ID=assembly,Description="The file's own doing: an untrimmed overlap, a doubled circle, an alternate contig">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">"#;

const COLUMNS: &str = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO";

pub(super) fn vcf(comparison: &Comparison, out: &mut Formatter<'_>) -> fmt::Result {
    let (initial, has_sample) = (&comparison[INITIAL], comparison.is_of_assemblies());
    let contigs = Contigs::new(initial);
    writeln!(out, "##fileformat=VCFv4.3\n##source=chiasma")?;
    if has_sample {
        writeln!(out, "##reference={}", info_value(initial.name()))?;
    }
    for record in initial.records() {
        writeln!(out, "##contig=<ID={},length={}>", contigs.name(record.id), record.length)?;
    }
    match has_sample {
        true => writeln!(
            out,
            "{HEADER}\n{OF_ASSEMBLIES}\n{COLUMNS}\tFORMAT\t{}",
            printable(comparison[TARGET].name())
        ),
        false => writeln!(out, "{HEADER}\n{COLUMNS}"),
    }?;

    let mut rows = VcfRows::new(comparison, &contigs).all();
    rows.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    let ploidy = comparison[TARGET].ploidy();
    for (VcfRow { record, position, id, base, allele, info }, event) in rows {
        let (name, filter) = (contigs.name(record), event.filter);
        write!(out, "{name}\t{position}\t{id}\t{base}\t{allele}\t.\t{filter}\t{info}")?;
        of_event(event, out)?;
        if has_sample {
            let allele = |haplotype| {
                if ploidy == 1 || event.haplotypes.contains(&haplotype) { "1" } else { "0" }
            };
            write!(out, "\tGT\t{}", Vec::from_iter((1..=ploidy).map(allele)).join("|"))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// The keys that all records of an event have.
fn of_event(event: &Event, out: &mut Formatter<'_>) -> fmt::Result {
    write!(out, ";EVENT={};KIND={}", event.id, event.kind)?;
    event.detail.iter().try_for_each(|detail| write!(out, ";DETAIL={detail}"))?;
    event.parent.iter().try_for_each(|parent| write!(out, ";PARENT={parent}"))?;
    for (key, values) in [("SVINSSEQ", &event.inserted), ("GENES", &event.genes)] {
        if !values.is_empty() {
            write!(
                out,
                ";{key}={}",
                Vec::from_iter(values.iter().map(|it| info_value(it))).join(",")
            )?;
        }
    }
    Ok(())
}
