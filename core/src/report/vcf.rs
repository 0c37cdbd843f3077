//! The events as VCF 4.3, with the initial set for the reference. `docs/events.md` says which
//! records each kind gives.
//!
//! A comparison knows only the bases at the ends of its blocks, so every record stands at one of those.

use std::fmt::{self, Display, Formatter};

use crate::script::file::write_escaped;
use crate::synteny::Direction::{self, Left, Right};
use crate::synteny::{
    Comparison, Event, EventKind, Genome, INITIAL, JunctionId, JunctionKind, Record, RecordId,
};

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
    record: RecordId,
    /// From 1.
    position: u64,
    id: String,
    base: char,
    allele: String,
    info: String,
}

pub(super) fn vcf(comparison: &Comparison, out: &mut Formatter<'_>) -> fmt::Result {
    let initial = &comparison[INITIAL];
    writeln!(out, "##fileformat=VCFv4.3\n##source=chiasma")?;
    for record in initial.records() {
        writeln!(out, "##contig=<ID={},length={}>", contig(record), record.length)?;
    }
    writeln!(out, "{HEADER}")?;
    let mut rows = VcfRows { comparison, initial }.all();
    rows.sort_unstable();
    for VcfRow { record, position, id, base, allele, info } in rows {
        let name = contig(&initial[record]);
        writeln!(out, "{name}\t{position}\t{id}\t{base}\t{allele}\t.\tPASS\t{info}")?;
    }
    Ok(())
}

/// A record's name, with what VCF forbids in one percent-encoded.
fn contig(record: &Record) -> impl Display {
    fmt::from_fn(move |out| {
        write_escaped(out, &record.name, |index, letter| {
            !letter.is_ascii_graphic()
                || r#"\,"'`()[]{}<>"#.contains(letter)
                || index == 0 && "*#".contains(letter)
        })
    })
}

/// Blocks go by their index here.
struct VcfRows<'a> {
    comparison: &'a Comparison,
    initial: &'a Genome,
}

impl VcfRows<'_> {
    fn all(&self) -> Vec<VcfRow> {
        let (makers, mut rows) = (self.comparison.events_by_junction(), Vec::new());
        for event in self.comparison.events() {
            let tag = format!(";EVENT={};KIND={}", event.id, event.kind);
            let is_alone = event.junctions.iter().all(|it| makers[it.index()].len() == 1);
            let mut own = Vec::from_iter(self.symbolic(event).filter(|_| is_alone));
            if own.is_empty() {
                // A junction that events share goes to the one that has the fewest.
                let is_own = |junction: &&JunctionId| {
                    let maker = makers[junction.index()].iter().min_by_key(|it| it.junctions.len());
                    maker.is_some_and(|maker| maker.id == event.id)
                };
                own.extend(event.junctions.iter().filter(is_own).flat_map(|&it| self.mates(it)));
            }
            if own.is_empty() {
                own = self.single_breakends(event);
            }
            rows.extend(own.into_iter().map(|row| VcfRow { info: row.info + &tag, ..row }));
        }
        rows.extend(self.comparison.one_sided().iter().filter_map(|it| self.one_sided(it)));
        rows
    }

    /// The block that has this position, or else the last before it.
    fn block_at(&self, record: RecordId, position: u64) -> Option<usize> {
        self.initial.before(record, position + 1)
    }

    /// The first base of a block, or its last.
    fn tip(&self, block: usize, side: Direction) -> (RecordId, u64, char) {
        let region = self.initial.occurrences()[block].region;
        let [_, first, last, _] = self.comparison.end_bases[block];
        match side {
            Left => (region.record, region.start + 1, first.into()),
            Right => (region.record, self.initial.end_of(region), last.into()),
        }
    }

    /// How far a breakpoint may lie beyond that base, as far as its record is written.
    fn slack(&self, block: usize, side: Direction) -> u64 {
        let (record, position, _) = self.tip(block, side);
        let room =
            if side == Right { self.initial[record].length - position } else { position - 1 };
        self.initial.gap(block, side).length.min(room)
    }

    fn mates(&self, junction_id: JunctionId) -> Vec<VcfRow> {
        let junction = &self.comparison[junction_id];
        let id = |end: usize| format!("{junction_id}_{}", end + 1);
        let row = |end: usize| {
            let [own, mate] = [junction.ends[end], junction.ends[1 - end]];
            let block = self.block_at(own.record, own.position)?;
            let bracket = if mate.keeps_left { ']' } else { '[' };
            let place = format!("{}:{}", contig(&self.initial[mate.record]), mate.position + 1);
            let side = if own.keeps_left { Right } else { Left };
            // The block cannot go on for more bases than the target has before the next.
            let slack = self.slack(block, side).min(junction.gap.length);
            let row =
                self.breakend(id(end), block, side, &format!("{bracket}{place}{bracket}"), slack);
            Some(VcfRow { info: format!("{};MATEID={}", row.info, id(1 - end)), ..row })
        };
        (0..2).filter_map(row).collect()
    }

    fn breakend(&self, id: String, block: usize, side: Direction, to: &str, slack: u64) -> VcfRow {
        let (record, position, base) = self.tip(block, side);
        let (allele, interval) = match side {
            Left => (format!("{to}{base}"), [slack, 0]),
            Right => (format!("{base}{to}"), [0, slack]),
        };
        let info = format!("SVTYPE=BND{}", intervals(interval, [0, 0]));
        VcfRow { record, position, id, base, allele, info }
    }

    /// For an event with no junction of its own, such as a fission: the blocks beside its breakpoints
    /// or at the ends of its stretch.
    fn single_breakends(&self, event: &Event) -> Vec<VcfRow> {
        let (initial, mut tips) = (self.initial, Vec::new());
        for gap in &event.initial.breakpoints {
            let (before, first) =
                (initial.before(gap.record, gap.start), initial.row(gap.record).start);
            let after = before.map_or(Some(first), |block| initial.neighbour(block, Right));
            tips.extend([before.zip(Some(Right)), after.zip(Some(Left))]);
        }
        if let Some(from) = event.initial.stretch.filter(|_| tips.is_empty()) {
            let last = self.block_at(from.record, initial.end_of(from) - 1);
            tips =
                vec![self.block_at(from.record, from.start).zip(Some(Left)), last.zip(Some(Right))];
        }
        let rows = (1..).zip(tips.into_iter().flatten()).map(|(number, (block, side))| {
            let id = format!("{}_{number}", event.id);
            let row = self.breakend(id, block, side, "", self.slack(block, side));
            // `bcftools norm` takes the plain form of a single breakend, `G.`, for a wrong allele.
            let info =
                format!("{};KEEPS={}", row.info, if side == Right { "left" } else { "right" });
            VcfRow { allele: "<BND>".into(), info, ..row }
        });
        rows.collect()
    }

    /// One record for the whole event, if an allele says just what its junctions do.
    fn symbolic(&self, event: &Event) -> Option<VcfRow> {
        let from = event.initial.stretch?;
        let mut junctions = event.junctions.iter().map(|&it| &self.comparison[it]);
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
        if from.start == 0 || from.end() > self.initial[from.record].length {
            return None;
        }
        let first = self.block_at(from.record, from.start)?;
        let last = self.block_at(from.record, from.end() - 1)?;
        let slack = intervals([self.slack(first, Left), 0], [0, self.slack(last, Right)]);
        let [base_before, ..] = self.comparison.end_bases[first];
        Some(VcfRow {
            record: from.record,
            position: from.start,
            id: event.id.to_string(),
            base: base_before.into(),
            allele: allele.into(),
            info: format!("SVTYPE={kind};END={};SVLEN={}{slack}", from.end(), from.length),
        })
    }

    /// `None` unless it lies between two blocks that are neighbours on both sides.
    fn one_sided(&self, event: &Event) -> Option<VcfRow> {
        let place = *event.initial.breakpoints.iter().chain(&event.target.breakpoints).next()?;
        let (lost, length) = (event.initial.stretch, event.length()?);
        let here = lost.unwrap_or(place);
        let block = self.initial.before(here.record, here.start)?;
        let ((record, position, base), slack) = (self.tip(block, Right), self.slack(block, Right));
        let (kind, end, sign, slack) = match lost {
            Some(lost) if lost.start < position || lost.end() > position + slack => return None,
            Some(lost) => {
                let after = position + slack - lost.end();
                ("DEL", lost.end(), "-", intervals([0, lost.start - position], [0, after]))
            }
            None => ("INS", position, "", intervals([0, slack], [0, 0])),
        };
        let info = format!("SVTYPE={kind};END={end};SVLEN={sign}{length}{slack}");
        let (id, allele) = (event.id.to_string(), format!("<{kind}>"));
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
