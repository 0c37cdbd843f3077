//! Sets the events that `--events` lists beside those that were planted.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::planting::{Planted, Site};

/// A row of the event table.
pub struct Listed {
    pub row: String,
    pub kind: String,
    pub initial_records: Vec<String>,
    pub length: Option<usize>,
    /// As the table has them.
    pub target_breakpoints: Vec<String>,
    /// In a history.
    pub carriers: BTreeSet<String>,
    /// Each breakpoint and each end of the stretch, in the initial genome.
    places: Vec<(String, RangeInclusive<usize>)>,
}

/// The rearrangements of an event table, without the stretches that only one side has.
pub fn listed(table: &str) -> Vec<Listed> {
    let mut all = passing(table);
    all.retain(|it| !["insertion", "deletion"].contains(&&it.kind[..]));
    all
}

/// All rows that pass.
pub fn passing(table: &str) -> Vec<Listed> {
    let mut rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let header = rows.next().expect("a header");
    let column = |name: &str| header.iter().position(|&it| it == name).expect(name);
    let events = rows.filter(|row| row[column("filter")] == "PASS");
    let event = |row: Vec<&str>| {
        let records: Vec<_> = row[column("initial_records")].split(',').map(String::from).collect();
        let breakpoints = row[column("initial_breakpoints")].split(',').filter_map(|text| {
            let (record, range) = text.rsplit_once(':')?;
            let (start, end) = range.split_once('-')?;
            Some((record.to_owned(), start.parse().ok()?..=end.parse().ok()?))
        });
        let ends =
            [("initial_start", 1), ("initial_end", 0)].into_iter().filter_map(|(name, less)| {
                let position = row[column(name)].parse::<usize>().ok()? - less;
                Some((records[0].clone(), position..=position))
            });
        let places = breakpoints.chain(ends).collect();
        Listed {
            row: row.join("\t"),
            kind: row[column("kind")].into(),
            length: row[column("length")].parse().ok(),
            target_breakpoints: row[column("target_breakpoints")]
                .split(',')
                .map(String::from)
                .collect(),
            carriers: header
                .iter()
                .zip(&row)
                .filter(|it| *it.0 == "carriers")
                .flat_map(|it| it.1.split(','))
                .map(String::from)
                .collect(),
            initial_records: records,
            places,
        }
    };
    events.map(event).collect()
}

#[derive(Debug, Default)]
pub struct Score {
    pub found: usize,
    pub missed: Vec<Planted>,
    /// The rows of the listed events that match none that was planted.
    pub false_ones: Vec<String>,
    /// For each site of an event that was found, how far the middle of its listed place is from it.
    pub errors: Vec<usize>,
    /// Those of the sites that lie in no listed place, each with its row.
    pub outside: Vec<(Site, String)>,
}

impl Score {
    /// An event is found if one of its kind has a place within `slack` of each of its sites.
    pub fn add(&mut self, planted: &[Planted], mut listed: Vec<Listed>, slack: usize) {
        for event in planted {
            let errors = |other: &Listed| -> Option<Vec<usize>> {
                let sites = event.sites.iter().map(|&site| other.error(site, slack));
                (other.kind == event.kind).then(|| sites.collect())?
            };
            match listed.iter().enumerate().find_map(|(at, other)| Some((at, errors(other)?))) {
                Some((at, errors)) => {
                    let other = listed.swap_remove(at);
                    // The table has no interval for the ends of what is copied to elsewhere.
                    let exempt =
                        if event.kind == "duplication" && event.sites.len() == 3 { 2 } else { 0 };
                    let outside =
                        event.sites[exempt..].iter().filter(|&&it| other.error(it, 0).is_none());
                    self.outside.extend(outside.map(|&it| (it, other.row.clone())));
                    self.found += 1;
                    self.errors.extend(errors);
                }
                None => self.missed.push(event.clone()),
            }
        }
        self.false_ones.extend(listed.into_iter().map(|event| event.row));
    }

    pub fn median_error(&self) -> Option<usize> {
        let mut errors = self.errors.clone();
        errors.sort_unstable();
        errors.get(errors.len() / 2).copied()
    }
}

impl Listed {
    pub(crate) fn error(&self, (record, position): Site, slack: usize) -> Option<usize> {
        self.distance(&format!("c{}", record + 1), position, slack)
    }

    /// To the middle of the nearest place that reaches to within `slack` of a position.
    pub fn distance(&self, name: &str, position: usize, slack: usize) -> Option<usize> {
        let near = self.places.iter().filter(|(other, range)| {
            *other == name
                && range.start().saturating_sub(slack) <= position
                && position <= range.end() + slack
        });
        near.map(|(_, range)| range.start().midpoint(*range.end()).abs_diff(position)).min()
    }
}
