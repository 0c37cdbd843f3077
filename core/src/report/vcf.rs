//! The events as VCF 4.3, with the initial set for the reference. `docs/events.md` says which
//! records each kind gives.
//!
//! A script knows only the bases at the ends of its blocks, so every record stands at one of those.

use std::fmt::{self, Display, Formatter};

use super::events::{Event, EventKind, Extent, OneSided, label};
use super::map::{Breakend, Junction, JunctionKind, Map};
use crate::script::Block;
use crate::script::file::write_escaped;

const HEADER: &str = r#"##ALT=<ID=INV,Description="Inversion">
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
#CHROM	POS	ID	REF	ALT	QUAL	FILTER	INFO"#;

/// The fields are in the order by which rows are sorted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct VcfRow {
    record: usize,
    /// From 1.
    position: u64,
    id: String,
    base: char,
    allele: String,
    info: String,
}

pub(super) fn vcf(map: &Map, out: &mut Formatter<'_>) -> fmt::Result {
    writeln!(out, "##fileformat=VCFv4.3\n##source=chiasma")?;
    for (index, record) in map.sources.iter().enumerate() {
        writeln!(out, "##contig=<ID={},length={}>", contig(map, index), record.length)?;
    }
    writeln!(out, "{HEADER}")?;
    let Some(table) = &map.table else { return Ok(()) };
    let mut rows = VcfRows { map, blocks: &table.blocks }.all();
    rows.sort_unstable();
    for VcfRow { record, position, id, base, allele, info } in rows {
        let name = contig(map, record);
        writeln!(out, "{name}\t{position}\t{id}\t{base}\t{allele}\t.\tPASS\t{info}")?;
    }
    Ok(())
}

/// A record's name, with what VCF forbids in one percent-encoded.
fn contig(map: &Map, record: usize) -> impl Display {
    fmt::from_fn(move |out| {
        write_escaped(out, &map.sources[record].name, |index, letter| {
            !letter.is_ascii_graphic()
                || r#"\,"'`()[]{}<>"#.contains(letter)
                || index == 0 && "*#".contains(letter)
        })
    })
}

struct VcfRows<'a> {
    map: &'a Map,
    blocks: &'a [Block],
}

impl VcfRows<'_> {
    fn all(&self) -> Vec<VcfRow> {
        let (map, mut rows) = (self.map, Vec::new());
        let makers = map.events_by_junction();
        for (index, event) in map.events.iter().enumerate() {
            let tag = format!(";EVENT={};KIND={}", label(index), event.kind);
            let is_alone = event.junctions.iter().all(|&it| makers[it].len() == 1);
            let mut own = Vec::from_iter(self.symbolic(index, event).filter(|_| is_alone));
            if own.is_empty() {
                // A junction that events share goes to the one that has the fewest.
                let size = |&&maker: &&usize| map.events[maker].junctions.len();
                let is_own = |&&it: &&usize| makers[it].iter().min_by_key(size) == Some(&index);
                own.extend(event.junctions.iter().filter(is_own).flat_map(|&it| self.mates(it)));
            }
            if own.is_empty() {
                own = self.single_breakends(index, event);
            }
            rows.extend(own.into_iter().map(|row| VcfRow { info: row.info + &tag, ..row }));
        }
        rows.extend(map.one_sided.iter().enumerate().filter_map(|(n, it)| self.one_sided(n, it)));
        rows
    }

    /// The block that has this position, or else the last before it.
    fn block_at(&self, record: usize, position: u64) -> Option<usize> {
        self.map.orders[0].before(Extent { record, start: position + 1, length: 0 })
    }

    /// The last base of a block, or its first.
    fn tip(&self, block: usize, is_last: bool) -> (usize, u64, char) {
        let extent = self.map.orders[0].occurrences[block].extent;
        let position = if is_last { self.map.written_end(0, extent) } else { extent.start + 1 };
        (extent.record, position, self.blocks[block].bases[1 + usize::from(is_last)].into())
    }

    /// How far a breakpoint may lie beyond that base, as far as its record is written.
    fn slack(&self, block: usize, is_last: bool) -> u64 {
        let (record, position, _) = self.tip(block, is_last);
        let room = if is_last { self.map.sources[record].length - position } else { position - 1 };
        self.map.orders[0].gap(block, is_last).length.min(room)
    }

    fn mates(&self, index: usize) -> Vec<VcfRow> {
        let junction = &self.map.junctions[index];
        let id = |side: usize| format!("{}_{}", Junction::label(index), side + 1);
        let row = |side: usize| {
            let [own, mate]: [Breakend; 2] = [junction.ends[side], junction.ends[1 - side]];
            let block = self.block_at(own.record, own.position)?;
            let bracket = if mate.keeps_left { ']' } else { '[' };
            let place = format!("{}:{}", contig(self.map, mate.record), mate.position + 1);
            // The block cannot go on for more bases than the target has before the next.
            let slack = self.slack(block, own.keeps_left).min(junction.between);
            let to = format!("{bracket}{place}{bracket}");
            let row = self.breakend(id(side), block, own.keeps_left, &to, slack);
            Some(VcfRow { info: format!("{};MATEID={}", row.info, id(1 - side)), ..row })
        };
        (0..2).filter_map(row).collect()
    }

    fn breakend(&self, id: String, block: usize, is_last: bool, to: &str, slack: u64) -> VcfRow {
        let (record, position, base) = self.tip(block, is_last);
        let allele = if is_last { format!("{base}{to}") } else { format!("{to}{base}") };
        let interval = if is_last { [0, slack] } else { [slack, 0] };
        let info = format!("SVTYPE=BND{}", intervals(interval, [0, 0]));
        VcfRow { record, position, id, base, allele, info }
    }

    /// For an event with no junction of its own, such as a fission: the blocks beside its breakpoints
    /// or at the ends of its stretch.
    fn single_breakends(&self, index: usize, event: &Event) -> Vec<VcfRow> {
        let order = &self.map.orders[0];
        let mut tips = Vec::new();
        for &gap in &event.breakpoints[0] {
            let (before, own) = (order.before(gap), &order.records[gap.record].occurrences);
            let after = before.map_or(Some(own.start), |block| order.neighbour(block, true));
            tips.extend([before.zip(Some(true)), after.zip(Some(false))]);
        }
        if let (true, Some([from, _])) = (tips.is_empty(), event.stretch) {
            let last = self.block_at(from.record, self.map.written_end(0, from) - 1);
            tips =
                vec![self.block_at(from.record, from.start).zip(Some(false)), last.zip(Some(true))];
        }
        let rows = (1..).zip(tips.into_iter().flatten()).map(|(number, (block, is_last))| {
            let id = format!("{}_{number}", label(index));
            let row = self.breakend(id, block, is_last, "", self.slack(block, is_last));
            // `bcftools norm` takes the plain form of a single breakend, `G.`, for a wrong allele.
            let info = format!("{};KEEPS={}", row.info, if is_last { "left" } else { "right" });
            VcfRow { allele: "<BND>".into(), info, ..row }
        });
        rows.collect()
    }

    /// One record for the whole event, if an allele says just what its junctions do.
    fn symbolic(&self, index: usize, event: &Event) -> Option<VcfRow> {
        let [from, _] = event.stretch?;
        let mut junctions = event.junctions.iter().map(|&it| &self.map.junctions[it]);
        let (kind, allele) = match event.kind {
            EventKind::Inversion if junctions.all(|it| it.kind == JunctionKind::Inversion) => {
                ("INV", "<INV>")
            }
            EventKind::Duplication
                if event.is_tandem && !event.is_inverted && event.junctions.len() == 1 =>
            {
                ("DUP", "<DUP:TANDEM>")
            }
            _ => return None,
        };
        // POS is the base before the stretch, and END cannot be less.
        if from.start == 0 || from.end() > self.map.sources[from.record].length {
            return None;
        }
        let first = self.block_at(from.record, from.start)?;
        let last = self.block_at(from.record, from.end() - 1)?;
        let slack = intervals([self.slack(first, false), 0], [0, self.slack(last, true)]);
        Some(VcfRow {
            record: from.record,
            position: from.start,
            id: label(index),
            base: self.blocks[first].bases[0].into(),
            allele: allele.into(),
            info: format!("SVTYPE={kind};END={};SVLEN={}{slack}", from.end(), from.length),
        })
    }

    /// `None` unless it lies between two blocks that are neighbours on both sides.
    fn one_sided(&self, index: usize, stretch: &OneSided) -> Option<VcfRow> {
        let (place, extent) = (stretch.place?, stretch.extent);
        let block = self.map.orders[0].before(if stretch.side == 0 { extent } else { place })?;
        let ((record, position, base), slack) = (self.tip(block, true), self.slack(block, true));
        let (kind, end, sign, slack) = match stretch.side {
            0 if extent.start < position || extent.end() > position + slack => return None,
            0 => {
                let after = position + slack - extent.end();
                ("DEL", extent.end(), "-", intervals([0, extent.start - position], [0, after]))
            }
            _ => ("INS", position, "", intervals([0, slack], [0, 0])),
        };
        let info = format!("SVTYPE={kind};END={end};SVLEN={sign}{}{slack}", extent.length);
        let (id, allele) = (OneSided::label(index), format!("<{kind}>"));
        Some(VcfRow { record, position, id, base, allele, info })
    }
}

/// The keys for how far the breakpoints may lie before and after POS, and END.
fn intervals(start: [u64; 2], end: [u64; 2]) -> String {
    let wide = [("CIPOS", start), ("CIEND", end)].into_iter().filter(|it| it.1 != [0, 0]);
    let keys: String = wide
        .map(|(key, [before, after])| format!(";{key}={},{after}", -i128::from(before)))
        .collect();
    if keys.is_empty() { keys } else { format!(";IMPRECISE{keys}") }
}
