//! The records of a VCF that spell their alleles out: small variants, and the indels within an alignment.

use std::io::Write;

use super::rows::VcfRows;
use super::{event_keys, joined};
use crate::report::text::put_number;
use crate::synteny::{Allele, Filter, Variant};

pub(super) fn add(out: &mut Vec<u8>, contig: &str, variant: &Variant<'_>, rows: &VcfRows<'_>) {
    out.extend_from_slice(contig.as_bytes());
    out.push(b'\t');
    put_number(out, variant.position + 1);
    match (variant.letters, variant.events, variant.parents, variant.copies) {
        // All but a few are of this kind.
        ([&[from], &[to]], [], [], None) => {
            out.extend([b'\t', b'.', b'\t', from, b'\t', to]);
            out.extend(b"\t.\tPASS\t.");
        }
        _ => add_columns(out, variant, rows),
    }
    out.extend(b"\tGT");
    for (index, allele) in variant.alleles.iter().enumerate() {
        let digit = match allele {
            Allele::Missing => b'.',
            Allele::Other => b'0',
            Allele::This => b'1',
        };
        out.extend([if index == 0 { b'\t' } else { b'|' }, digit]);
    }
    out.push(b'\n');
}

/// From ID to INFO. A deletion and an insertion in one place are one record, which passes if either does.
fn add_columns(out: &mut Vec<u8>, variant: &Variant<'_>, rows: &VcfRows<'_>) {
    let events = Vec::from_iter(variant.events.iter().map(|it| it.0));
    let ids = joined(variant.events.iter().filter(|it| it.1).map(|it| it.0.id), ";");
    out.push(b'\t');
    out.extend(if ids.is_empty() { "." } else { &ids }.bytes());
    for letters in variant.letters {
        out.push(b'\t');
        out.extend(variant.anchor.filter(|it| it.1).map(|it| it.0));
        out.extend_from_slice(letters);
        out.extend(variant.anchor.filter(|it| !it.1).map(|it| it.0));
    }
    let mut filters = Vec::from_iter(events.iter().map(|event| event.filter));
    filters.dedup();
    match filters.is_empty() || filters.contains(&Filter::Pass) {
        true => out.extend(b"\t.\tPASS\t"),
        false => out.extend(format!("\t.\t{}\t", joined(filters, ";")).bytes()),
    }

    let start = out.len();
    if let Some(event) = events.first() {
        let [lost, gained] = variant.letters.map(|it| it.len() as i64);
        let end = variant.position + lost as u64 + u64::from(variant.anchor.is_some());
        let kind = if lost >= gained { "DEL" } else { "INS" };
        let intervals =
            rows.intervals(event, variant.record, [variant.position + 1, end], lost > 0);
        write!(out, ";SVTYPE={kind};END={end};SVLEN={}{intervals}", gained - lost).ok();
        out.extend(event_keys(&events, Some("")).bytes());
    } else if !variant.parents.is_empty() {
        write!(out, ";PARENT={}", joined(variant.parents, ",")).ok();
    }
    if let Some([carrying, covering]) = variant.copies {
        write!(out, ";COPIES={carrying},{covering}").ok();
    }
    match out.len() > start {
        true => _ = out.remove(start),
        false => out.push(b'.'),
    }
}
