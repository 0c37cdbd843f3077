//! The records of a VCF that each event gives.

use super::names::Contigs;
use crate::synteny::Direction::{Left, Right};
use crate::synteny::{
    Breakend, Comparison, Detail, Event, EventKind, Genome, INITIAL, JunctionId, JunctionKind,
    RecordId, Region, TARGET,
};

/// The fields are in the order by which rows are sorted.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct VcfRow {
    pub(super) record: RecordId,
    /// From 1.
    pub(super) position: u64,
    pub(super) id: String,
    pub(super) base: char,
    pub(super) allele: String,
    pub(super) info: String,
    /// The new bases at its own junction, if it has just one.
    pub(super) inserted: Option<String>,
}

pub(super) struct VcfRows<'a> {
    comparison: &'a Comparison,
    initial: &'a Genome,
    contigs: &'a Contigs<'a>,
    /// For each junction, the events that make it.
    makers: Vec<Vec<&'a Event>>,
}

impl<'a> VcfRows<'a> {
    pub(super) fn new(comparison: &'a Comparison, contigs: &'a Contigs<'a>) -> Self {
        Self {
            comparison,
            initial: &comparison[INITIAL],
            contigs,
            makers: comparison.events_by_junction(),
        }
    }

    /// `are_spelled` leaves out the indels that an alignment spells.
    pub(super) fn all(&self, are_spelled: bool) -> Vec<(VcfRow, &'a Event)> {
        let rearrangements =
            self.comparison.events().iter().map(|it| (self.of_rearrangement(it), it));
        let one_sided = self.comparison.one_sided().iter();
        let one_sided = one_sided
            .filter(|it| !are_spelled || it.gaps.is_empty())
            .map(|it| (self.one_sided(it), it));
        let all = rearrangements.chain(one_sided);
        all.flat_map(|(rows, event)| rows.into_iter().map(move |row| (row, event))).collect()
    }

    fn of_rearrangement(&self, event: &Event) -> Vec<VcfRow> {
        // What several haplotypes have is written once.
        let target = &self.comparison[TARGET];
        let is_first = |it: &JunctionId| {
            target.haplotype_of(self.comparison[*it].gap.record)
                == event.haplotypes.first().copied()
        };
        let junctions: Vec<_> = event.junctions.iter().copied().filter(is_first).collect();
        let mut rows = self.symbolic(event, &junctions);
        if rows.is_empty() {
            // A junction that events share goes to the one that has the fewest.
            let is_own = |junction: &&JunctionId| {
                let maker =
                    self.makers[junction.index()].iter().min_by_key(|it| it.junctions.len());
                maker.is_some_and(|maker| maker.id == event.id)
            };
            rows.extend(junctions.iter().filter(is_own).flat_map(|&it| self.mates(it)));
        }
        if rows.is_empty() { self.single_breakends(event) } else { rows }
    }

    fn mates(&self, junction_id: JunctionId) -> Vec<VcfRow> {
        let junction = &self.comparison[junction_id];
        let id = |end: usize| format!("{junction_id}_{}", end + 1);
        let row = |end: usize| {
            let [own, mate] = [junction.ends[end], junction.ends[1 - end]];
            let bracket = if mate.keeps_left { ']' } else { '[' };
            let place = format!(
                "{bracket}{}:{}{bracket}",
                self.contigs.name(mate.record),
                mate.position + 1
            );
            let row = self.breakend(id(end), own, &place)?;
            // `bcftools norm` takes new bases in a breakend's allele for a wrong one.
            let inserted = junction.inserted.clone();
            Some(VcfRow {
                info: format!("{};MATEID={}", row.info, id(1 - end)),
                inserted: Some(inserted),
                ..row
            })
        };
        (0..2).filter_map(row).collect()
    }

    fn breakend(&self, id: String, end: Breakend, to: &str) -> Option<VcfRow> {
        let base = self.comparison.base(end.record, end.position)?;
        let (allele, interval) = match end.keeps_left {
            false => (format!("{to}{base}"), [end.slack, 0]),
            true => (format!("{base}{to}"), [0, end.slack]),
        };
        let info = format!("SVTYPE=BND{}", intervals(interval, [0, 0]));
        Some(VcfRow {
            record: end.record,
            position: end.position + 1,
            id,
            base,
            allele,
            info,
            inserted: None,
        })
    }

    /// For an event with no junction of its own, such as a fission: the bases beside its breakpoints, or at
    /// the ends of its stretch.
    fn single_breakends(&self, event: &Event) -> Vec<VcfRow> {
        let mut ends = Vec::new();
        for &gap in &event.initial.breakpoints {
            let record = &self.initial[gap.record];
            let beside = |start: u64| Region { start: start % record.length, length: 1, ..gap };
            let room =
                |end: Breakend| if end.keeps_left { record.length - end.cut() } else { end.cut() };
            let before = (record.is_circle || gap.start > 0)
                .then(|| (beside(gap.start + record.length - 1), Right));
            let after =
                (record.is_circle || gap.end() < record.length).then(|| (beside(gap.end()), Left));
            let own = before
                .into_iter()
                .chain(after)
                .map(|(base, side)| Breakend::new(self.initial, base, side));
            ends.extend(own.map(|end| Breakend { slack: gap.length.min(room(end)), ..end }));
        }
        if let Some(stretch) = event.initial.stretch.filter(|_| ends.is_empty()) {
            ends.extend([Left, Right].map(|side| Breakend::new(self.initial, stretch, side)));
        }
        let rows = (1..).zip(ends).filter_map(|(number, end)| {
            let row = self.breakend(format!("{}_{number}", event.id), end, "")?;
            // `bcftools norm` takes the plain form of a single breakend, `G.`, for a wrong allele.
            let info =
                format!("{};KEEPS={}", row.info, if end.keeps_left { "left" } else { "right" });
            Some(VcfRow { allele: "<BND>".into(), info, ..row })
        });
        rows.collect()
    }

    /// Records for the whole event, if an allele says just what its junctions do.
    fn symbolic(&self, event: &Event, junctions: &[JunctionId]) -> Vec<VcfRow> {
        let Some(from) = event.initial.stretch else { return Vec::new() };
        let is_alone = |it: &JunctionId| self.makers[it.index()].len() == 1;
        let only_inverts = |it: &JunctionId| match is_alone(it) {
            true => self.comparison[*it].kind == JunctionKind::Inversion,
            false => self.makers[it.index()]
                .iter()
                .all(|it| it.kind == EventKind::Inversion && self.is_plain(it)),
        };
        let is_direct = event.is_tandem && !event.is_inverted && junctions.iter().all(is_alone);
        match event.kind {
            EventKind::Inversion if self.is_plain(event) && junctions.iter().all(only_inverts) => {
                self.spanning(event, from, "INV")
            }
            EventKind::Duplication if event.gain.is_some() => {
                self.insertion(event, from.record, from.end())
            }
            EventKind::Duplication if is_direct && junctions.len() == 1 && self.is_plain(event) => {
                self.spanning(event, from, "DUP:TANDEM")
            }
            EventKind::Duplication if junctions.is_empty() && self.comparison.is_compared() => {
                self.spanning(event, from, "DUP")
            }
            _ => Vec::new(),
        }
    }

    /// Whether it is all there, and its stretch has a base before it and runs over no circle's end.
    fn is_plain(&self, event: &Event) -> bool {
        let fits = |it: Region| it.start > 0 && it.end() <= self.initial[it.record].length;
        let is_known = |it: Region| self.comparison.base(it.record, it.start - 1).is_some();
        event.detail != Some(Detail::Half)
            && event.initial.stretch.is_some_and(|it| fits(it) && is_known(it))
    }

    fn one_sided(&self, event: &Event) -> Vec<VcfRow> {
        let is_placed = !event.target.breakpoints.is_empty() || self.comparison.is_compared();
        match (event.initial.stretch, event.initial.breakpoints.first()) {
            (Some(lost), _) if is_placed && !self.comparison.is_compared() => {
                self.between_blocks(event, lost)
            }
            (Some(lost), _) if is_placed => self.spanning(event, lost, "DEL"),
            (None, Some(place)) => self.insertion(event, place.record, place.start),
            _ => Vec::new(),
        }
    }

    /// With `--blocks`, only the bases at the ends of blocks are known. So a deletion that is most of the gap
    /// between two starts at the first, and its ends lie anywhere in what is left of the gap.
    fn between_blocks(&self, event: &Event, lost: Region) -> Vec<VcfRow> {
        let gap =
            self.initial.before(lost.record, lost.start).map(|it| self.initial.gap(it, Right));
        let is_most = |gap: &Region| {
            gap.start <= lost.start && lost.end() <= gap.end() && 2 * lost.length > gap.length
        };
        let Some(gap) = gap.filter(is_most) else { return self.spanning(event, lost, "DEL") };
        let (mut event, part) = (event.clone(), |range| Region::of(lost.record, range));
        event.initial.breakpoints = vec![part(gap.start..lost.start), part(lost.end()..gap.end())];
        self.spanning(&event, part(gap.start..lost.end()), "DEL")
    }

    fn insertion(&self, event: &Event, record: RecordId, cut: u64) -> Vec<VcfRow> {
        let position = (cut.max(1) - 1) % self.initial[record].length + 1;
        let (length, slack) =
            (event.length().unwrap_or(0), self.intervals(event, record, [position; 2], false));
        let info = format!("SVTYPE=INS;END={position};SVLEN={length}{slack}");
        let row = |base| VcfRow {
            record,
            position,
            id: event.id.to_string(),
            base,
            allele: "<INS>".into(),
            info,
            inserted: None,
        };
        Vec::from_iter(self.comparison.base(record, position - 1).map(row))
    }

    /// One record for a stretch, or two if it runs over the end of a circle. POS is the base before it, so a
    /// record's first base is left out.
    fn spanning(&self, event: &Event, stretch: Region, allele: &str) -> Vec<VcfRow> {
        let (record, whole) = (stretch.record, self.initial[stretch.record].length);
        let mut parts = vec![
            [stretch.start.max(1), stretch.end().min(whole)],
            [1, stretch.end().saturating_sub(whole)],
        ];
        parts.retain(|[position, end]| position < end);
        let (kind, sign) = (&allele[..3], if allele == "DEL" { "-" } else { "" });
        let row = |(number, &[position, end]): (usize, &[u64; 2])| {
            let slack = self.intervals(event, record, [position, end], true);
            VcfRow {
                record,
                position,
                id: if parts.len() == 1 {
                    event.id.to_string()
                } else {
                    format!("{}_{number}", event.id)
                },
                base: self.comparison.base(record, position - 1).unwrap_or('N'),
                allele: format!("<{allele}>"),
                info: format!("SVTYPE={kind};END={end};SVLEN={sign}{}{slack}", end - position),
                inserted: None,
            }
        };
        (1..).zip(&parts).map(row).collect()
    }

    /// The keys for the doubt about a record's POS, and about its END if it `has_end`.
    pub(super) fn intervals(
        &self,
        event: &Event,
        record: RecordId,
        cuts: [u64; 2],
        has_end: bool,
    ) -> String {
        let [start, end] = cuts.map(|cut| self.doubt(event, record, cut));
        intervals(start, if has_end { end } else { [0, 0] })
    }

    /// How far before and after a cut the event's breakpoint there may lie, within the record.
    fn doubt(&self, event: &Event, record: RecordId, cut: u64) -> [u64; 2] {
        let whole = self.initial[record].length;
        let own = event.initial.breakpoints.iter().filter(|gap| gap.record == record);
        let around = own.flat_map(|gap| {
            [cut, cut + whole]
                .map(|cut| Some([cut.checked_sub(gap.start)?, gap.end().checked_sub(cut)?]))
        });
        let [before, after] =
            around.flatten().fold([0; 2], |all, it| [all[0].max(it[0]), all[1].max(it[1])]);
        [before.min(cut), after.min(whole - cut)]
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
