//! The picture: the initial records above, the targets below, ribbons between, and the steps.

mod track;

use std::cmp::Reverse;
use std::fmt::{self, Formatter};

use self::track::{LEFT, Track, WIDTH};
use super::map::{Map, MapRecord, SeamMark, Stretch};
use super::markup::{halves, name, unit};
use crate::prose::{count, number};

/// Paul Tol's "muted" scheme, which most colour-blind readers can tell apart.
const COLOURS: [&str; 9] = [
    "#332288", "#cc6677", "#44aa99", "#ddcc77", "#88ccee", "#882255", "#117733", "#999933",
    "#aa4499",
];
const NO_SOURCE: &str = "#dddddd";
const MOST_BLOCKS: usize = 1000;
/// More targets than this are taken for the contigs of a draft assembly, whose order says nothing.
const MOST_CHROMOSOMES: usize = 50;

const SOURCES_TOP: f64 = 52.0;
const TARGETS_TOP: f64 = 224.0;
const BAR: f64 = 22.0;
const STEPS_BASE: f64 = 416.0;
const STEPS_HEIGHT: f64 = 70.0;
const BIN: f64 = 4.0;

pub(super) fn colour(source: usize) -> &'static str {
    COLOURS[source % COLOURS.len()]
}

pub(super) struct Picture<'a> {
    map: &'a Map,
    sources: Track,
    targets: Track,
}

impl<'a> Picture<'a> {
    pub(super) fn new(map: &'a Map) -> Self {
        let mut sources = Track::new(map.sources.iter().map(|record| record.length));
        let mut targets = Track::new(map.targets.iter().map(|target| target.record.length));
        if map.targets.len() > MOST_CHROMOSOMES {
            targets.sort_by_key(|index| {
                let longest =
                    map.targets[index].blocks.iter().max_by_key(|it| it.at.end - it.at.start);
                longest.map_or((usize::MAX, 0), |it| (it.strand.record, map.forward(it).start))
            });
        }
        Track::lay_out([&mut sources, &mut targets]);
        Self { map, sources, targets }
    }

    fn caption(&self, out: &mut Formatter<'_>, y: f64, title: &str, rest: &str) -> fmt::Result {
        writeln!(
            out,
            r##"<text x="{LEFT}" y="{y}"><tspan font-weight="bold">{title}</tspan><tspan fill="#555" dx="10">{rest}</tspan></text>"##
        )
    }

    fn size(&self, track: &Track) -> String {
        let (records, symbols) = (count(track.records as u64, "record"), track.symbols);
        let mut size = format!("{records}, {}", count(symbols, unit(self.map.alphabet)));
        if self.map.shared_markers {
            size += " (only those that both sides have)";
        }
        if track.shown().len() < track.records {
            size += &format!("; the {} longest are shown", track.shown().len());
        }
        size
    }

    /// A record's bar, with its name at the height `label` if there is room.
    fn bar(
        &self,
        out: &mut Formatter<'_>,
        record: &MapRecord,
        [x, end]: [f64; 2],
        [top, label]: [f64; 2],
        fill: &str,
    ) -> fmt::Result {
        let (width, title, length) = (end - x, name(&record.name, 60), number(record.length));
        writeln!(
            out,
            r#"<rect x="{x:.1}" y="{top}" width="{width:.2}" height="{BAR}" fill="{fill}"><title>{title} ({length})</title></rect>"#
        )?;
        let room = ((width / 8.0) as usize).min(60);
        if room >= record.name.chars().count().min(10) {
            let (x, name) = (x.midpoint(end), name(&record.name, room));
            writeln!(out, r#"<text x="{x:.1}" y="{label}" text-anchor="middle">{name}</text>"#)?;
        }
        Ok(())
    }

    fn blocks(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let of_target = |index: usize| {
            // Blocks that go on from each other across less than a pixel would only show a hairline.
            let near = self.targets.symbols_in(1.0).max(1);
            let goes_on = move |a: &Stretch, b: &Stretch| {
                a.strand == b.strand
                    && a.from.end < b.from.end
                    && b.at.start - a.at.end < near
                    && b.from.start.abs_diff(a.from.end) < near
            };
            let runs = self.map.targets[index].blocks.chunk_by(goes_on);
            runs.map(move |run| (index, Stretch::spanning(run)))
        };
        let mut blocks: Vec<_> = self.targets.shown().flat_map(of_target).collect();
        // The short ones lie on top.
        blocks.sort_by_key(|(_, block)| Reverse(block.at.end - block.at.start));
        let (top, bottom) = (SOURCES_TOP + BAR + 2.0, TARGETS_TOP - 2.0);
        let middle = top.midpoint(bottom);
        for (target, block) in blocks.into_iter().take(MOST_BLOCKS) {
            let Some([c, d]) = self.targets.span(target, &block.at) else { continue };
            let (fill, width) = (colour(block.strand.record), (d - c).max(0.3));
            let paint = format!(
                r#"x="{c:.1}" y="{TARGETS_TOP}" width="{width:.2}" height="{BAR}" pointer-events="none""#
            );
            writeln!(out, r#"<rect class="block" {paint} fill="{fill}"/>"#)?;
            if block.strand.is_reverse {
                writeln!(out, r#"<rect {paint} fill="url(#reverse)"/>"#)?;
            }
            if let Some([a, b]) = self.sources.span(block.strand.record, &self.map.forward(&block))
            {
                let (a, b) = if block.strand.is_reverse { (b, a) } else { (a, b) };
                writeln!(
                    out,
                    r#"<path class="ribbon" d="M{a:.1} {top}C{a:.1} {middle} {c:.1} {middle} {c:.1} {bottom}H{d:.1}C{d:.1} {middle} {b:.1} {middle} {b:.1} {top}Z" fill="{fill}" fill-opacity=".45"/>"#
                )?;
            }
        }
        Ok(())
    }

    /// A mark under each junction, and its number where that fits.
    fn junctions(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let marks =
            self.map.junctions.iter().zip(1..).filter_map(|(junction, number): (_, u32)| {
                let [start, end] = self.targets.span(junction.target, &junction.at)?;
                // One that runs over a circle's written end is marked where it starts.
                Some((start.midpoint(end.max(start)), number))
            });
        let mut marks: Vec<_> = marks.collect();
        marks.sort_by(|a, b| a.0.total_cmp(&b.0));
        // One to a pixel keeps the file small, and leaves no stretch looking free of junctions.
        marks.dedup_by_key(|mark| mark.0 as u32);
        let (y, mut free) = (TARGETS_TOP + BAR + 1.0, 0.0);
        for (x, number) in marks {
            writeln!(out, r#"<path d="M{x:.1} {y}l4 7h-8z"/>"#)?;
            let half = 3.5 * f64::from(number.ilog10() + 2);
            if x - half >= free {
                let y = y + 18.0;
                writeln!(
                    out,
                    r#"<text x="{x:.1}" y="{y}" font-size="10" text-anchor="middle">J{number}</text>"#
                )?;
                free = x + half;
            }
        }
        Ok(())
    }

    fn steps(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut bins = [0f64; (WIDTH / BIN) as usize];
        for index in self.targets.shown() {
            for &SeamMark { at, steps } in &self.map.targets[index].seams {
                let x = self.targets.span(index, &(at..at)).map_or(LEFT, |span| span[0]);
                bins[(((x - LEFT) / BIN) as usize).min(bins.len() - 1)] += steps;
            }
            let record = 0..self.map.targets[index].record.length;
            if let Some([x, end]) = self.targets.span(index, &record) {
                writeln!(out, r##"<path d="M{x:.1} {STEPS_BASE}H{end:.1}" stroke="#999"/>"##)?;
            }
        }
        let tallest = bins.into_iter().fold(0.0, f64::max);
        let symbols = count(self.targets.symbols_in(BIN).max(1), unit(self.map.alphabet));
        let scale = match tallest {
            0.0 => "none".into(),
            _ => format!("a bar spans {symbols}, and the tallest stands for {}", halves(tallest)),
        };
        self.caption(out, STEPS_BASE - STEPS_HEIGHT - 10.0, "Steps along the targets", &scale)?;
        write!(out, r##"<path class="steps" fill="#444" d=""##)?;
        for (bin, &steps) in bins.iter().enumerate().filter(|(_, steps)| **steps > 0.0) {
            let height = (STEPS_HEIGHT * steps / tallest).max(1.0);
            write!(out, "M{} {STEPS_BASE}v-{height:.1}h3v{height:.1}z", LEFT + BIN * bin as f64)?;
        }
        writeln!(out, r#""/>"#)
    }
}

const OPENING: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 460" width="1000" height="460" role="img" font-family="sans-serif" font-size="13">
<title>Where each stretch of each target comes from</title>
<pattern id="reverse" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="2" height="5" fill="#fff" fill-opacity=".7"/></pattern>
<rect width="1000" height="460" fill="#fff"/>
<g font-size="12" fill="#555">
<rect x="20" y="434" width="22" height="12" fill="#666"/><rect x="20" y="434" width="22" height="12" fill="url(#reverse)"/><text x="48" y="444">from the reverse strand</text>
<rect x="220" y="434" width="22" height="12" fill="#ddd"/><text x="248" y="444">in no block: new, or in short pieces</text>
<path d="M494 436l4 7h-8z" fill="#000"/><text x="506" y="444">junction</text>
</g>"##;

impl fmt::Display for Picture<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{OPENING}")?;
        self.caption(out, 20.0, "Initial set", &self.size(&self.sources))?;
        for (index, span) in self.sources.bars() {
            let heights = [SOURCES_TOP, SOURCES_TOP - 7.0];
            self.bar(out, &self.map.sources[index], span, heights, colour(index))?;
        }
        for (index, span) in self.targets.bars() {
            let heights = [TARGETS_TOP, TARGETS_TOP + BAR + 33.0];
            self.bar(out, &self.map.targets[index].record, span, heights, NO_SOURCE)?;
        }
        let mut size = self.size(&self.targets);
        if self.map.targets.len() > MOST_CHROMOSOMES {
            size += "; in the order of their sources";
        }
        self.caption(out, TARGETS_TOP + BAR + 50.0, "Targets", &size)?;
        self.blocks(out)?;
        self.junctions(out)?;
        self.steps(out)?;
        writeln!(out, "</svg>")
    }
}
