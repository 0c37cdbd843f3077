//! A comparison as it is stored with its job: lines of JSON, each of a bounded size.
//!
//! What a release has stored must stay readable, so the types here and those in them may only gain
//! fields that have a default.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::mem::take;

use serde::{Deserialize, Serialize};

use super::comparison::{Basis, Comparison};
use super::divergence::Divergence;
use super::event::{Event, Site};
use super::fate::Fate;
use super::genome::{Genome, Occurrence};
use super::ids::{GenomeId, INITIAL, RecordId, SIDES, TARGET};
use super::junction::Junction;
use super::marker::Marker;
use super::region::{Record, Region};

/// A line is full once its items and their names take about this many bytes.
const FULL: usize = 1 << 18;
/// What an item takes besides its name.
const ITEM: usize = 64;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Line<'a> {
    /// Comes first.
    Head(Head),
    Records(GenomeId, Cow<'a, [Record]>),
    Occurrences(GenomeId, Cow<'a, [Occurrence]>),
    Markers(GenomeId, Cow<'a, [Marker]>),
    Fates(GenomeId, Cow<'a, [Fate]>),
    Bases(Cow<'a, [(RecordId, u64, char)]>),
    Divergence(Cow<'a, [Divergence]>),
    Junctions(Cow<'a, [Junction]>),
    /// These come last, and there is at least one.
    Events(EventPage),
}

#[derive(Serialize, Deserialize)]
struct Head {
    basis: Basis,
    names: [String; 2],
    drafts: [bool; 2],
    dcj: Option<u64>,
    /// About the memory that the whole takes.
    bytes: u64,
}

/// One line, with its end.
pub struct StoredPart {
    /// Whether [`EventPage::read`] takes it.
    pub has_events: bool,
    /// The JSON.
    pub text: Vec<u8>,
}

/// Some rows of the event table, with all that it takes to show them.
#[derive(Default, Serialize, Deserialize)]
pub struct EventPage {
    /// In the order of the table.
    pub events: Vec<Event>,
    /// Whether the first holds only further breakpoints and junctions of the page before's last.
    pub continues: bool,
    /// Whether the table ends here.
    pub is_last: bool,
    /// Those of each side that the events name.
    records: [BTreeMap<RecordId, Record>; 2],
}

impl EventPage {
    /// From a part that has events.
    pub fn read(text: &[u8]) -> Result<Self, String> {
        let Line::Events(page) = parse(text)? else { return Err("events are missing".into()) };
        let is_named = |event: &Event, side: GenomeId| {
            let mut records = event.site(side).records();
            match side {
                INITIAL => records.extend(event.regions_read().map(|it| it.record)),
                _ => records.extend(event.layouts.iter().map(|it| it.record)),
            }
            records.iter().all(|it| page.records[side].contains_key(it))
        };
        let is_whole = page.events.iter().all(|it| is_named(it, INITIAL) && is_named(it, TARGET));
        if is_whole { Ok(page) } else { Err("the record of an event is missing".into()) }
    }

    /// One that an event of it names.
    pub fn record(&self, side: GenomeId, record: RecordId) -> &Record {
        &self.records[side][&record]
    }
}

fn parse(text: &[u8]) -> Result<Line<'static>, String> {
    serde_json::from_slice(text).map_err(|error| format!("a comparison cannot be read: {error}"))
}

/// Cuts a list where a line is full. `name` gives the bytes of an item's name.
fn in_lines<T>(mut items: &[T], name: impl Fn(&T) -> usize) -> impl Iterator<Item = Cow<'_, [T]>>
where
    T: Clone,
{
    std::iter::from_fn(move || {
        let mut bytes = 0;
        let has_room = |item: &&T| {
            let before = bytes;
            bytes += ITEM + name(item);
            before < FULL
        };
        let count = items.iter().take_while(has_room).count();
        items.split_off(..count).filter(|line| !line.is_empty()).map(Cow::Borrowed)
    })
}

/// The bytes of an event's own text.
fn words(event: &Event) -> usize {
    let lists = [&event.inserted, &event.genes, &event.whole_genes, &event.repeats];
    lists
        .into_iter()
        .chain(event.lineage.as_ref().map(|it| &it.carriers))
        .flatten()
        .map(|word| size_of_val(word) + word.len())
        .sum()
}

/// Fills pages with events. One event may have millions of breakpoints, and then takes many.
struct Pager<'a> {
    genomes: &'a [Genome; 2],
    full: Vec<EventPage>,
    page: EventPage,
    bytes: usize,
}

impl Pager<'_> {
    fn add(&mut self, event: &Event) {
        if self.bytes >= FULL {
            self.turn();
        }
        let [initial, target] =
            SIDES.map(|side| Site { stretch: event.site(side).stretch, ..Site::default() });
        self.page.events.push(Event { initial, target, junctions: Vec::new(), ..event.clone() });
        self.bytes += ITEM + words(event);
        event
            .initial
            .stretch
            .into_iter()
            .chain(event.regions_read())
            .for_each(|it| self.name(INITIAL, it));
        let laid_out = event.layouts.iter().map(|it| Region::of(it.record, 0..0));
        event.target.stretch.into_iter().chain(laid_out).for_each(|it| self.name(TARGET, it));
        for side in SIDES {
            for &gap in &event.site(side).breakpoints {
                let own = self.go_on(event);
                [&mut own.initial, &mut own.target][side].breakpoints.push(gap);
                self.name(side, gap);
            }
        }
        for &junction in &event.junctions {
            self.go_on(event).junctions.push(junction);
            self.bytes += size_of_val(&junction);
        }
    }

    /// What the current page has of the event, once that has room for more.
    fn go_on(&mut self, event: &Event) -> &mut Event {
        if self.bytes >= FULL {
            self.turn();
            self.page.continues = true;
            self.page.events.push(Event { id: event.id, ..Event::new(event.kind) });
        }
        self.page.events.last_mut().expect("the event has been started")
    }

    /// A message of the API has the name beside each region, so it counts each time.
    fn name(&mut self, side: GenomeId, region: Region) {
        let record = &self.genomes[side][region.record];
        self.page.records[side].entry(record.id).or_insert_with(|| record.clone());
        self.bytes += ITEM + record.name.len();
    }

    fn turn(&mut self) {
        self.full.push(take(&mut self.page));
        self.bytes = 0;
    }
}

impl Comparison {
    #[doc(hidden)]
    pub fn event_pages(&self) -> Vec<EventPage> {
        let (full, page) = Default::default();
        let mut pager = Pager { genomes: &self.genomes, full, page, bytes: 0 };
        self.events.iter().chain(&self.one_sided).for_each(|event| pager.add(event));
        pager.page.is_last = true;
        pager.turn();
        pager.full
    }

    #[doc(hidden)]
    pub fn stored_parts(&self) -> impl Iterator<Item = StoredPart> {
        let drafts = self.genomes.each_ref().map(Genome::is_draft);
        let names = self.genomes.each_ref().map(|genome| genome.name.clone());
        let head = Head { basis: self.basis, names, drafts, dcj: self.dcj, bytes: self.bytes() };
        let of_genome = |side: GenomeId| {
            let genome = &self[side];
            let records = in_lines(genome.records(), |it| it.name.len() + it.digest.len());
            let occurrences = in_lines(&genome.occurrences, |_| 0);
            let markers = in_lines(&genome.markers, |it| it.name.name.len());
            (records.map(move |it| Line::Records(side, it)))
                .chain(occurrences.map(move |it| Line::Occurrences(side, it)))
                .chain(markers.map(move |it| Line::Markers(side, it)))
                .chain(in_lines(&genome.fates, |_| ITEM).map(move |it| Line::Fates(side, it)))
        };
        let lines = std::iter::once(Line::Head(head))
            .chain(SIDES.into_iter().flat_map(of_genome))
            .chain(in_lines(&self.bases, |_| 0).map(Line::Bases))
            .chain(in_lines(&self.divergence, |_| 0).map(Line::Divergence))
            .chain(in_lines(&self.junctions, |it| it.inserted.len()).map(Line::Junctions))
            .chain(self.event_pages().into_iter().map(Line::Events));
        lines.map(|line| {
            let mut text = serde_json::to_vec(&line).expect("all its keys are names or numbers");
            text.push(b'\n');
            StoredPart { has_events: matches!(line, Line::Events(_)), text }
        })
    }

    fn bytes(&self) -> u64 {
        let of_genome = |genome: &Genome| {
            let names = genome.records().iter().map(|it| ITEM + it.name.len());
            let markers = genome.markers.iter().map(|it| ITEM / 2 + it.name.name.len());
            names.chain(markers).sum::<usize>()
                + size_of_val(genome.records())
                + size_of_val(&genome.occurrences[..])
                + size_of_val(&genome.markers[..])
                + 2 * size_of_val(&genome.fates[..])
        };
        let of_event = |event: &Event| {
            let breakpoints = event.initial.breakpoints.len() + event.target.breakpoints.len();
            let regions = breakpoints + 2 * event.regions_read().count();
            size_of::<Event>() + regions * size_of::<Region>() + ITEM + words(event)
        };
        let events = self.events.iter().chain(&self.one_sided).map(of_event);
        let lists = self.genomes.iter().map(of_genome).chain(events);
        (lists.sum::<usize>()
            + size_of_val(&self.junctions[..])
            + size_of_val(&self.divergence[..])) as u64
    }
}

/// A comparison whose lines are being read.
#[derive(Default)]
pub struct Restoring {
    /// The start of a line.
    unread: Vec<u8>,
    head: Option<Head>,
    records: [Vec<Record>; 2],
    occurrences: [Vec<Occurrence>; 2],
    markers: [Vec<Marker>; 2],
    fates: [Vec<Fate>; 2],
    bases: Vec<(RecordId, u64, char)>,
    divergence: Vec<Divergence>,
    junctions: Vec<Junction>,
    events: Vec<Event>,
    is_whole: bool,
}

impl Restoring {
    /// Takes the next bytes, which may be cut anywhere.
    pub fn add(&mut self, bytes: &[u8]) -> Result<(), String> {
        for part in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.unread.extend_from_slice(part);
            if part.ends_with(b"\n") {
                let line = parse(&take(&mut self.unread))?;
                self.add_line(line).ok_or("the lines of a comparison do not fit together")?;
            }
        }
        Ok(())
    }

    fn add_line(&mut self, line: Line<'_>) -> Option<()> {
        let known = |side: GenomeId| SIDES.contains(&side).then_some(side);
        match line {
            Line::Head(head) => self.head = Some(head),
            Line::Records(side, more) => self.records[known(side)?].extend(more.into_owned()),
            Line::Occurrences(side, more) => self.occurrences[known(side)?].extend(&*more),
            Line::Markers(side, more) => self.markers[known(side)?].extend(more.into_owned()),
            Line::Fates(side, more) => self.fates[known(side)?].extend(more.into_owned()),
            Line::Bases(more) => self.bases.extend(&*more),
            Line::Divergence(more) => self.divergence.extend(&*more),
            Line::Junctions(more) => self.junctions.extend(more.into_owned()),
            Line::Events(EventPage { events, continues, is_last, .. }) => {
                let mut events = events.into_iter();
                if continues {
                    let (event, more) = (self.events.last_mut()?, events.next()?);
                    event.initial.breakpoints.extend(more.initial.breakpoints);
                    event.target.breakpoints.extend(more.target.breakpoints);
                    event.junctions.extend(more.junctions);
                }
                self.events.extend(events);
                self.is_whole = is_last;
            }
        }
        Some(())
    }

    /// About the memory that the whole will take, once the first line has been read.
    pub fn bytes(&self) -> Option<u64> {
        self.head.as_ref().map(|head| head.bytes)
    }

    /// `None` if nothing has been read.
    pub fn finish(mut self) -> Result<Option<Comparison>, String> {
        if self.head.is_none() && self.unread.is_empty() {
            return Ok(None);
        }
        let Some(Head { basis, mut names, drafts, dcj, .. }) =
            self.head.take().filter(|_| self.is_whole)
        else {
            return Err("the end of a comparison is missing".into());
        };
        let genomes = SIDES.map(|side| {
            let (records, occurrences) = (&mut self.records[side], &mut self.occurrences[side]);
            let mut genome = Genome::new(take(records), take(occurrences), drafts[side]);
            genome.name = take(&mut names[side]);
            genome.markers = take(&mut self.markers[side]);
            genome.fates = take(&mut self.fates[side]);
            genome
        });
        let Self { mut events, junctions, bases, divergence, .. } = self;
        let one_sided = events.split_off(events.partition_point(|it| !it.id.is_one_sided()));
        Ok(Some(Comparison {
            basis,
            genomes,
            junctions,
            events,
            one_sided,
            dcj,
            bases,
            divergence,
        }))
    }
}

#[cfg(test)]
mod tests {
    use chiasma_support::random::seeded;
    use rand::seq::SliceRandom;

    use super::*;
    use crate::synteny::samples::{FINISHED, sized};
    use crate::synteny::{SignedName, Unshared};

    fn shuffled(markers: i32) -> Comparison {
        let initial = vec![((1..=markers).collect::<Vec<_>>(), false)];
        let mut target = initial.clone();
        target[0].0.shuffle(&mut seeded(1));
        let name = |_, _, at: u64| Some(SignedName { name: format!("\"{at}\n"), is_reverse: true });
        Comparison::of_markers(sized([&initial, &target], FINISHED, |_| 2), true, Some(7), name)
    }

    fn text(comparison: &Comparison) -> Vec<u8> {
        comparison.stored_parts().flat_map(|part| part.text).collect()
    }

    #[test]
    fn it_reads_back_the_same_however_its_bytes_are_cut() {
        let genomes = shuffled(5).genomes;
        let lost = [Unshared { region: genomes[INITIAL].occurrences[0].region, is_repeat: true }];
        let mut dna = Comparison::of_dna(genomes, 2, [&lost, &[]]);
        dna.learn_bases(|_, _| Some('A'));
        for comparison in [dna, shuffled(1), shuffled(20_000)] {
            let mut restoring = Restoring::default();
            text(&comparison).chunks(1000).for_each(|bytes| restoring.add(bytes).unwrap());
            assert!(restoring.finish() == Ok(Some(comparison)));
        }
    }

    #[test]
    fn one_that_is_cut_short_is_refused() {
        let (text, mut restoring) = (text(&shuffled(20_000)), Restoring::default());
        restoring.add(&text[..text.len() - 1]).unwrap();
        assert!(restoring.finish().is_err());
    }

    #[test]
    fn an_event_with_many_breakpoints_goes_on_over_small_pages() {
        let parts: Vec<_> = shuffled(20_000).stored_parts().filter(|it| it.has_events).collect();
        let pages: Vec<_> = parts.iter().map(|it| EventPage::read(&it.text).unwrap()).collect();
        assert!(pages.iter().any(|page| page.continues));
        assert!(parts.iter().all(|part| part.text.len() < 2 * FULL));
    }
}
