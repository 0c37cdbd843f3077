//! Where along the targets a script's steps are spent.

use std::fmt::{self, Formatter};

use super::track::{LEFT, Track, WIDTH};
use crate::prose::count;
use crate::report::events::Extent;
use crate::report::map::{Map, SeamMark};
use crate::report::markup::{halves, unit};

pub(super) const HEIGHT: f64 = 70.0;
const BIN: f64 = 4.0;

pub(super) struct StepChart<'a> {
    targets: &'a Track,
    bins: [f64; (WIDTH / BIN) as usize],
}

impl<'a> StepChart<'a> {
    pub(super) fn new(map: &Map, targets: &'a Track) -> Self {
        let mut bins = [0.0; (WIDTH / BIN) as usize];
        for record in targets.bars.iter().map(|bar| bar.record) {
            for &SeamMark { at, steps } in &map.targets[record].seams {
                let x = targets.middle(Extent { record, start: at, length: 0 }).unwrap_or(LEFT);
                bins[(((x - LEFT) / BIN) as usize).min(bins.len() - 1)] += steps;
            }
        }
        Self { targets, bins }
    }

    fn tallest(&self) -> f64 {
        self.bins.into_iter().fold(0.0, f64::max)
    }

    pub(super) fn scale(&self, map: &Map) -> String {
        let symbols = count(self.targets.symbols_in(BIN).max(1), unit(map.alphabet));
        match self.tallest() {
            0.0 => "none".into(),
            most => format!("a bar spans {symbols}, and the tallest stands for {}", halves(most)),
        }
    }

    pub(super) fn draw(&self, out: &mut Formatter<'_>, top: f64) -> fmt::Result {
        let (base, tallest) = (top + HEIGHT, self.tallest());
        write!(out, r##"<path stroke="#999" d=""##)?;
        for [left, right] in self.targets.bars.iter().map(|bar| bar.span) {
            write!(out, "M{left:.1} {base}H{right:.1}")?;
        }
        write!(out, r##""/><path class="steps" fill="#444" d=""##)?;
        for (bin, &steps) in self.bins.iter().enumerate().filter(|(_, steps)| **steps > 0.0) {
            let height = (HEIGHT * steps / tallest).max(1.0);
            write!(out, "M{} {base}v-{height:.1}h3v{height:.1}z", LEFT + BIN * bin as f64)?;
        }
        writeln!(out, r#""/>"#)
    }
}
