//! Where along the targets a script's steps are spent.

use maud::{Markup, html};

use super::track::{LEFT, Track, WIDTH};
use crate::map::Traced;
use crate::prose::count;
use crate::report::text::{halves, unit};

pub(super) const HEIGHT: f64 = 70.0;
const BIN: f64 = 4.0;

pub(super) struct StepChart<'a> {
    targets: &'a Track,
    unit: &'static str,
    bins: [f64; (WIDTH / BIN) as usize],
}

impl<'a> StepChart<'a> {
    pub(super) fn new(traced: &Traced, targets: &'a Track) -> Self {
        let mut bins = [0.0; (WIDTH / BIN) as usize];
        for &(place, steps) in &traced.seams {
            if let Some(x) = targets.middle(place) {
                bins[(((x - LEFT) / BIN) as usize).min(bins.len() - 1)] += steps;
            }
        }
        Self { targets, unit: unit(traced.alphabet), bins }
    }

    fn tallest(&self) -> f64 {
        self.bins.into_iter().fold(0.0, f64::max)
    }

    pub(super) fn scale(&self) -> String {
        let symbols = count(self.targets.symbols_in(BIN).max(1), self.unit);
        match self.tallest() {
            0.0 => "none".into(),
            most => format!("a bar spans {symbols}, and the tallest stands for {}", halves(most)),
        }
    }

    pub(super) fn draw(&self, top: f64) -> Markup {
        let (base, tallest) = (top + HEIGHT, self.tallest());
        let spans = self.targets.bars.iter().map(|bar| bar.span);
        let axis: String =
            spans.map(|[left, right]| format!("M{left:.1} {base}H{right:.1}")).collect();
        let bars =
            self.bins.iter().enumerate().filter(|(_, steps)| **steps > 0.0).map(|(bin, steps)| {
                let height = (HEIGHT * steps / tallest).max(1.0);
                format!("M{} {base}v-{height:.1}h3v{height:.1}z", LEFT + BIN * bin as f64)
            });
        html! {
            path stroke="#999" d=(axis) {}
            path.steps fill="#444" d=(String::from_iter(bars)) {}
        }
    }
}
