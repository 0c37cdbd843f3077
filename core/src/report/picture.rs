//! The picture: the initial records above, the targets below, ribbons between, and a dot plot.

mod dots;
mod labels;
mod lineup;
mod link;
mod marks;
mod palette;
mod ribbons;
mod steps;
mod track;

use std::fmt::{self, Formatter};

pub(super) use lineup::{Lineup, Pose};
pub(super) use palette::colour;

use self::labels::{record_names, text_width};
use self::marks::Marks;
use self::palette::{IN_PLACE, INVERTED, NO_BLOCK, paint};
use self::ribbons::{Course, MOST_RIBBONS, Ribbon};
use self::steps::StepChart;
use self::track::{LEFT, Track, WIDTH};
use super::map::Map;
use super::markup::{name, text, unit};
use crate::prose::{count, number, round_down};

/// The upper edges of the bars of both sides.
const TOPS: [f64; 2] = [62.0, 252.0];
const BAR: f64 = 18.0;
const NAME_SIZE: f64 = 12.0;

pub(super) struct Picture<'a> {
    map: &'a Map,
    pub(super) lineup: Lineup,
    tracks: [Track; 2],
    ribbons: Vec<Ribbon>,
    has_more_ribbons: bool,
    marks: Marks,
}

impl<'a> Picture<'a> {
    pub(super) fn new(map: &'a Map) -> Self {
        let symbols: u64 = map.targets.iter().map(|target| target.record.length).sum();
        let links = link::links(map, (symbols / WIDTH as u64).max(1));
        let lineup = Lineup::new(map, &links);
        let tracks = Track::pair(map, &lineup);
        let (ribbons, has_more_ribbons) = ribbons::ribbons(&links, &tracks);
        let marks = Marks::new(map, &tracks[1]);
        Self { map, lineup, tracks, ribbons, has_more_ribbons, marks }
    }

    /// What a side has, and how it is drawn.
    fn note(&self, side: usize) -> String {
        let track = &self.tracks[side];
        let (records, symbols) = (count(track.records as u64, "record"), track.symbols);
        let mut note = format!("{records}, {}", count(symbols, unit(self.map.alphabet)));
        if self.map.shared_markers {
            note += " that both sides have";
        }
        if track.bars.len() < track.records {
            note += &format!("; the {} longest shown", track.bars.len());
        }
        let posed = |test: fn(Pose) -> bool| track.bars.iter().filter(|it| test(it.pose)).count();
        for (records, how) in
            [(posed(|it| it.is_turned), "turned (←)"), (posed(|it| it.cut > 0), "rotated")]
        {
            if records > 0 {
                note += &format!("; {records} {how}");
            }
        }
        if side == self.lineup.side && self.lineup.is_reordered() {
            note += "; reordered";
        }
        note
    }

    fn bars(&self, out: &mut Formatter<'_>, side: usize) -> fmt::Result {
        writeln!(out, r#"<g stroke="{}" stroke-width=".5">"#, ["none", "#aaa"][side])?;
        for bar in &self.tracks[side].bars {
            let ([x, end], top) = (bar.span, TOPS[side]);
            let fill = if side == 0 { colour(bar.record) } else { NO_BLOCK };
            let title = name(&self.map.record(side, bar.record).name, 60);
            writeln!(
                out,
                r#"<rect x="{x:.1}" y="{top}" width="{:.2}" height="{BAR}" fill="{fill}"><title>{title} ({})</title></rect>"#,
                end - x,
                number(bar.length)
            )?;
        }
        writeln!(out, "</g>")
    }

    /// A round length of about a tenth of the picture, at the upper right.
    fn scale_bar(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let track = &self.tracks[0];
        let Some(length) = round_down(track.symbols_in(WIDTH / 8.0)) else { return Ok(()) };
        let (right, width) = (LEFT + WIDTH, track.width_of(length));
        writeln!(
            out,
            r##"<path d="M{right} 12v4h-{width:.1}v-4" fill="none" stroke="#555"/><text x="{:.1}" y="19" font-size="11" fill="#555" text-anchor="end">{}</text>"##,
            right - width - 6.0,
            count(length, unit(self.map.alphabet))
        )
    }

    /// Each has a white rim, since the lines to the labels pass behind them.
    fn names(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(
            out,
            r##"<g font-size="{NAME_SIZE}" text-anchor="middle" stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke">"##
        )?;
        for (side, first, step) in [(0, TOPS[0] - 6.0, -15.0), (1, TOPS[1] + BAR + 19.0, 15.0)] {
            let track = (side, &self.tracks[side]);
            for (x, row, name) in record_names(self.map, track, NAME_SIZE, |x| x) {
                let y = first + step * row as f64;
                writeln!(out, r#"<text x="{x:.1}" y="{y}">{}</text>"#, text(name))?;
            }
        }
        writeln!(out, "</g>")
    }

    fn ribbons(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (top, bottom, bars) = (TOPS[0] + BAR + 2.0, TOPS[1] - 2.0, TOPS[1]);
        let middle = top.midpoint(bottom);
        // What has changed lies on top, and the narrow on the wide.
        let mut ribbons: Vec<_> = self.ribbons.iter().collect();
        ribbons.sort_by(|a, b| {
            let is_changed = |it: &Ribbon| it.course != Course::InPlace;
            is_changed(a).cmp(&is_changed(b)).then(b.width().total_cmp(&a.width()))
        });
        let mut hatched = String::new();
        writeln!(out, r#"<g pointer-events="none" stroke-width=".4">"#)?;
        for ribbon in ribbons {
            let ([[a, b], [c, d]], width) = (ribbon.edges, ribbon.width().max(0.3));
            writeln!(
                out,
                r#"<rect class="block" x="{c:.1}" y="{bars}" width="{width:.2}" height="{BAR}" fill="{}"/>"#,
                colour(ribbon.records[0])
            )?;
            if ribbon.is_twisted() {
                hatched += &format!("M{c:.1} {bars}h{width:.1}v{BAR}H{c:.1}z");
            }
            let (fill, opacity) = paint(ribbon.course, ribbon.records[0]);
            // An outline keeps a thin ribbon in sight.
            let outline = if ribbon.course == Course::InPlace { "none" } else { fill };
            writeln!(
                out,
                r#"<path class="ribbon" d="M{a:.1} {top}C{a:.1} {middle} {c:.1} {middle} {c:.1} {bottom}H{d:.1}C{d:.1} {middle} {b:.1} {middle} {b:.1} {top}Z" fill="{fill}" stroke="{outline}" opacity="{opacity}"/>"#
            )?;
        }
        writeln!(out, r#"<path d="{hatched}" fill="url(#inverted)"/></g>"#)
    }

    fn legend(&self, out: &mut Formatter<'_>, y: f64) -> fmt::Result {
        let swatch = |fill: &str, opacity: &str| {
            format!(r#"<rect y="-10" width="18" height="12" fill="{fill}" opacity="{opacity}"/>"#)
        };
        let (mark, noun) = match self.map.has_events() {
            true => ("breakpoint", "events"),
            false => ("junction", "junctions"),
        };
        let mut mark = mark.to_string();
        if self.marks.labelled() < self.marks.count {
            let (labelled, all) = (self.marks.labelled(), number(self.marks.count as u64));
            mark += &format!("; {labelled} of {all} {noun} labelled");
        }
        let mut grey = "in no block".to_string();
        if self.has_more_ribbons {
            grey = format!("not in the {} longest blocks", number(MOST_RIBBONS as u64));
        }
        let mut x = LEFT;
        for (symbol, meaning) in [
            (swatch(IN_PLACE, ".35"), "in place"),
            (swatch(colour(0), ".65"), "moved, in its source's colour"),
            (swatch(INVERTED, ".7"), "inverted"),
            (
                format!(
                    r##"<rect y="-10" width="18" height="12" fill="{NO_BLOCK}" stroke="#aaa"/>"##
                ),
                &grey,
            ),
            (r#"<path d="M12 -7l3 6h-6z"/>"#.into(), &mark),
        ] {
            writeln!(
                out,
                r##"<g transform="translate({x:.0} {y})">{symbol}<text x="23" font-size="11" fill="#555">{meaning}</text></g>"##
            )?;
            x += 38.0 + text_width(meaning, 11.0);
        }
        Ok(())
    }
}

fn caption(out: &mut Formatter<'_>, y: f64, title: &str, rest: &str) -> fmt::Result {
    writeln!(
        out,
        r##"<text x="{LEFT}" y="{y}"><tspan font-weight="bold">{title}</tspan><tspan fill="#555" dx="10">{rest}</tspan></text>"##
    )
}

impl fmt::Display for Picture<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        // Where there are events, they say better than the steps what happened.
        let chart = (!self.map.has_events()).then(|| StepChart::new(self.map, &self.tracks[1]));
        let below = TOPS[1] + BAR + self.marks.height() + 22.0;
        let plot = below + 66.0 + if chart.is_some() { steps::HEIGHT + 48.0 } else { 0.0 };
        let height = plot + 12.0 + dots::HEIGHT + 6.0;
        writeln!(
            out,
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 {height}" width="1000" height="{height}" role="img" font-family="sans-serif" font-size="13">
<title>Where each stretch of each target comes from</title>
<pattern id="inverted" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="2" height="5" fill="#fff" fill-opacity=".7"/></pattern>
<rect width="1000" height="{height}" fill="#fff"/>"##
        )?;
        caption(out, 20.0, "Initial set", &self.note(0))?;
        self.scale_bar(out)?;
        (0..2).try_for_each(|side| self.bars(out, side))?;
        self.ribbons(out)?;
        self.marks.draw(out, TOPS[1] + BAR)?;
        self.names(out)?;
        caption(out, below, "Targets", &self.note(1))?;
        self.legend(out, below + 26.0)?;
        if let Some(chart) = chart {
            caption(out, below + 66.0, "Steps along the targets", &chart.scale(self.map))?;
            chart.draw(out, below + 76.0)?;
        }
        caption(out, plot, "Dot plot", "the same blocks, with the records as drawn above")?;
        dots::dot_plot(out, self.map, &self.tracks, &self.ribbons, plot + 12.0)?;
        writeln!(out, "</svg>")
    }
}
