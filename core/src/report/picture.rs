//! The picture: the initial records above, the targets below, ribbons between, and a dot plot.

mod clades;
mod dots;
mod history;
mod labels;
mod lineup;
mod link;
mod marks;
mod palette;
mod ribbons;
mod rows;
mod steps;
mod track;

pub(super) use history::HistoryPicture;
pub(super) use lineup::Lineup;
use maud::{Markup, Render, html};
pub(super) use palette::colour;

use self::labels::{record_names, tenths, text_width};
use self::lineup::Pose;
use self::marks::Marks;
use self::palette::{IN_PLACE, INVERTED, NO_BLOCK};
use self::ribbons::{MOST_RIBBONS, Ribbon};
use self::steps::StepChart;
use self::track::{LEFT, Track, WIDTH};
use super::text::{shortened, side_title, unit};
use crate::map::Map;
use crate::prose::{count, number, round_down};
use crate::synteny::{GenomeId, INITIAL, SIDES, TARGET};

/// The upper edges of the bars of both sides.
const TOPS: [f64; 2] = [62.0, 252.0];
const BAR: f64 = 18.0;
/// A block is never drawn narrower.
const THINNEST: f64 = 0.3;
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
        let symbols = map.genomes()[TARGET].size();
        let links = link::links(&map.blocks, (symbols / WIDTH as u64).max(1));
        let lineup = Lineup::new(map.genomes(), &links);
        let tracks = Track::pair(map.genomes(), &lineup);
        let (ribbons, has_more_ribbons) = ribbons::ribbons(&links, tracks.each_ref(), MOST_RIBBONS);
        let marks = Marks::new(map, &tracks[TARGET]);
        Self { map, lineup, tracks, ribbons, has_more_ribbons, marks }
    }

    /// The text of an SVG file.
    pub(super) fn file(&self) -> String {
        self.render().into_string() + "\n"
    }

    /// What a side has, and how it is drawn.
    fn note(&self, side: GenomeId) -> String {
        let track = &self.tracks[side];
        let (records, symbols) = (count(track.records as u64, "record"), track.symbols);
        let mut note = format!("{records}, {}", count(symbols, unit(self.map.alphabet())));
        if self.map.counts_shared_markers() {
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

    fn bars(&self, side: GenomeId) -> Markup {
        html! {
            g stroke=(["none", "#aaa"][side]) stroke-width=".5" {
                @for bar in &self.tracks[side].bars {
                    @let ([x, end], name) = (bar.span, &self.map.genomes()[side][bar.record].name);
                    @let fill = if side == INITIAL { colour(bar.rank) } else { NO_BLOCK };
                    rect x=(tenths(x)) y=(TOPS[side]) width=(format!("{:.2}", end - x)) height=(BAR) fill=(fill) {
                        title { (shortened(name, 60)) " (" (number(bar.length)) ")" }
                    }
                }
            }
        }
    }

    /// A round length of about a tenth of the picture, at the upper right.
    fn scale_bar(&self) -> Markup {
        let (track, right) = (&self.tracks[INITIAL], LEFT + WIDTH);
        html! {
            @if let Some(length) = round_down(track.symbols_in(WIDTH / 8.0)) {
                @let width = track.width_of(length);
                path d=(format!("M{right} 12v4h-{width:.1}v-4")) fill="none" stroke="#555" {}
                text x=(tenths(right - width - 6.0)) y="19" font-size="11" fill="#555" text-anchor="end" {
                    (count(length, unit(self.map.alphabet())))
                }
            }
        }
    }

    /// Each has a white rim, since the lines to the labels pass behind them.
    fn names(&self) -> Markup {
        let rows =
            [(INITIAL, TOPS[INITIAL] - 6.0, -15.0), (TARGET, TOPS[TARGET] + BAR + 19.0, 15.0)];
        html! {
            g font-size=(NAME_SIZE) text-anchor="middle" stroke="#fff" stroke-width="3"
                stroke-linejoin="round" paint-order="stroke"
            {
                @for (side, first, step) in rows {
                    @let (genome, track) = (&self.map.genomes()[side], &self.tracks[side]);
                    @for (x, row, name) in record_names(genome, track, NAME_SIZE, |x| x) {
                        text x=(tenths(x)) y=(first + step * row as f64) { (name) }
                    }
                }
            }
        }
    }

    fn ribbons(&self) -> Markup {
        let mut ribbons = self.ribbons.clone();
        ribbons::changes_on_top(&mut ribbons);
        let hatched = ribbons.iter().filter(|it| it.is_twisted()).map(|ribbon| {
            let ([x, _], width) = (ribbon.edges[TARGET], ribbon.width().max(THINNEST));
            format!("M{x:.1} {}h{width:.1}v{BAR}H{x:.1}z", TOPS[TARGET])
        });
        html! {
            g pointer-events="none" stroke-width=".4" {
                @for ribbon in &ribbons { (self.ribbon(ribbon)) }
                path d=(String::from_iter(hatched)) fill="url(#inverted)" {}
            }
        }
    }

    /// With its block in the target's bar.
    fn ribbon(&self, ribbon: &Ribbon) -> Markup {
        let width = format!("{:.2}", ribbon.width().max(THINNEST));
        let source = colour(self.map.genomes()[INITIAL].rank(ribbon.records[INITIAL]));
        html! {
            rect.block x=(tenths(ribbon.edges[TARGET][0])) y=(TOPS[TARGET]) width=(width) height=(BAR) fill=(source) {}
            (ribbon.draw([TOPS[INITIAL] + BAR + 2.0, TOPS[TARGET] - 2.0], source))
            "\n"
        }
    }

    fn legend(&self, y: f64) -> Markup {
        let swatch = |fill: &str, opacity: Option<&str>, stroke: Option<&str>| {
            html! { rect y="-10" width="18" height="12" fill=(fill) opacity=[opacity] stroke=[stroke] {} }
        };
        let (mark, noun) = match self.map.comparison() {
            Some(_) => ("breakpoint", "events"),
            None => ("junction", "junctions"),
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
        let entries = [
            (swatch(IN_PLACE, Some(".35"), None), "in place"),
            (swatch(colour(0), Some(".65"), None), "moved, in its source's colour"),
            (swatch(INVERTED, Some(".7"), None), "inverted"),
            (swatch(NO_BLOCK, None, Some("#aaa")), &grey),
            (html! { path d="M12 -7l3 6h-6z" {} }, &mark),
        ];
        let starts = entries.iter().scan(LEFT, |x, (_, meaning)| {
            Some(std::mem::replace(x, *x + (38.0 + text_width(meaning, 11.0))))
        });
        html! {
            @for (x, (symbol, meaning)) in starts.zip(&entries) {
                g transform=(format!("translate({x:.0} {y})")) {
                    (symbol)
                    text x="23" font-size="11" fill="#555" { (meaning) }
                }
            }
        }
    }
}

fn caption(y: f64, title: &str, rest: &str) -> Markup {
    html! {
        text x=(LEFT) y=(y) { tspan font-weight="bold" { (title) } tspan fill="#555" dx="10" { (rest) } }
    }
}

impl Render for Picture<'_> {
    fn render(&self) -> Markup {
        // Where there are events, they say better than the steps what happened.
        let chart = self.map.traced().map(|traced| StepChart::new(traced, &self.tracks[TARGET]));
        let below = TOPS[TARGET] + BAR + self.marks.height() + 22.0;
        let plot = below + 66.0 + if chart.is_some() { steps::HEIGHT + 48.0 } else { 0.0 };
        let height = plot + 12.0 + dots::HEIGHT + 6.0;
        html! {
            svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 1000 " (height) } width="1000"
                height=(height) role="img" font-family="sans-serif" font-size="13"
            {
                title { "Where each stretch of each target comes from" }
                pattern #inverted width="5" height="5" patternUnits="userSpaceOnUse"
                    patternTransform="rotate(45)"
                {
                    rect width="2" height="5" fill="#fff" fill-opacity=".7" {}
                }
                rect width="1000" height=(height) fill="#fff" {}
                (caption(20.0, &side_title(self.map.genomes(), INITIAL), &self.note(INITIAL)))
                (self.scale_bar())
                @for side in SIDES { (self.bars(side)) }
                (self.ribbons())
                (self.marks.draw(TOPS[TARGET] + BAR))
                (self.names())
                (caption(below, &side_title(self.map.genomes(), TARGET), &self.note(TARGET)))
                (self.legend(below + 26.0))
                @if let Some(chart) = chart {
                    (caption(below + 66.0, "Steps along the targets", &chart.scale()))
                    (chart.draw(below + 76.0))
                }
                (caption(plot, "Dot plot", "the same blocks, with the records as drawn above"))
                (dots::dot_plot(self.map.genomes(), &self.tracks, &self.ribbons, plot + 12.0))
            }
        }
    }
}
