//! Exhaustive search, for problems small enough to be solved within a fixed budget.

use rustc_hash::FxHashSet;

use super::realize::{Builder, Handle, Realization};
use super::text::{Code, Text, common_prefix};
use crate::script::Model;

/// The pairs of cuts that may be tried. Fixed, so that the result does not depend on the machine.
const BUDGET: usize = 100_000;
/// Past this many symbols, not even two steps fit the budget.
const LARGEST: usize = 800;

pub(super) struct Outcome {
    /// No script has fewer steps.
    pub(super) lower_bound: u64,
    /// A script of that many, if one was found.
    pub(super) realization: Option<Realization>,
}

pub(super) fn is_small<C>(text: &Text<C>) -> bool {
    text.codes.len() <= LARGEST
}

/// Tries each number of steps in `depths`, of which the first is known to be a lower bound.
pub(super) fn search<C: Code>(
    text: &Text<C>,
    model: Model,
    depths: std::ops::Range<u64>,
) -> Outcome {
    let mut outcome = Outcome { lower_bound: depths.start, realization: None };
    let letters = |string: usize| &text.codes[text.letters(string)];
    let mut search = Search {
        strings: text.initial().map(|string| letters(string).to_vec()).collect(),
        targets: text.targets().map(letters).collect(),
        path: Vec::new(),
        both_outputs: model == Model::TwoOutput,
        budget: BUDGET,
    };
    for depth in depths {
        if rough_size(text, depth) > 2 * BUDGET {
            break;
        }
        match search.reach(depth) {
            Ok(false) => outcome.lower_bound = depth + 1,
            Ok(true) => {
                outcome.realization = Some(search.realize(text));
                break;
            }
            Err(OutOfBudget) => break,
        }
    }
    outcome
}

/// About how many steps a search tries, so that a hopeless one is not begun. Each step adds the
/// cuts of two strings, and about one pair of cuts in six makes something new.
fn rough_size<C>(text: &Text<C>, depth: u64) -> usize {
    let cuts = text.first_target() - text.initial().len();
    let added = 2 * cuts / text.initial().len();
    let choices = (1..depth.min(16) as usize).map(|step| (cuts + (step - 1) * added).pow(2) / 6);
    choices.fold(1, |size, choices| size.saturating_mul(choices.max(2)))
}

struct OutOfBudget;

/// A string, by its index, and a cut in it.
type Cut = (usize, usize);

struct Search<'a, C> {
    /// The initial strings, then `v` and `u` of each step. An output that may not be used is empty.
    strings: Vec<Vec<C>>,
    targets: Vec<&'a [C]>,
    path: Vec<(Cut, Cut)>,
    both_outputs: bool,
    budget: usize,
}

impl<C: Code> Search<'_, C> {
    /// Whether `steps` more steps can make the targets. If so, `path` is left holding them.
    fn reach(&mut self, steps: u64) -> Result<bool, OutOfBudget> {
        let missing: Vec<_> = self.targets.iter().copied().filter(|t| !self.has(t)).collect();
        let Some(target) = missing.iter().copied().max_by_key(|target| target.len()) else {
            return Ok(true);
        };
        let longest = self.strings.iter().map(Vec::len).max().unwrap_or(0);
        if missing.len() as u64 > steps << u8::from(self.both_outputs)
            || longest << steps < target.len()
        {
            return Ok(false);
        }

        let mut seen = FxHashSet::default();
        for (x, y) in if steps == 1 { self.making(target) } else { self.all_steps() } {
            self.budget = self.budget.checked_sub(1).ok_or(OutOfBudget)?;
            let join = |head: Cut, tail: Cut| {
                [&self.strings[head.0][..head.1], &self.strings[tail.0][tail.1..]].concat()
            };
            let outputs = [join(x, y), if self.both_outputs { join(y, x) } else { Vec::new() }];
            if outputs.iter().all(|output| output.is_empty() || self.has(output))
                || !seen.insert(outputs.clone())
            {
                continue;
            }
            self.strings.extend(outputs);
            self.path.push((x, y));
            if self.reach(steps - 1)? {
                return Ok(true);
            }
            self.path.pop();
            self.strings.truncate(self.strings.len() - 2);
        }
        Ok(false)
    }

    fn has(&self, string: &[C]) -> bool {
        self.strings.iter().any(|known| known == string)
    }

    fn usable(&self) -> impl Iterator<Item = (usize, &Vec<C>)> + Clone {
        self.strings.iter().enumerate().filter(|(_, string)| !string.is_empty())
    }

    fn all_steps(&self) -> Vec<(Cut, Cut)> {
        let cuts = self.usable().flat_map(|(x, string)| (0..=string.len()).map(move |i| (x, i)));
        let pairs = cuts.clone().flat_map(|x| cuts.clone().map(move |y| (x, y)));
        pairs.filter(|(x, y)| x < y || !self.both_outputs).collect()
    }

    /// The steps whose `v` is `target`.
    fn making(&self, target: &[C]) -> Vec<(Cut, Cut)> {
        let mut steps = Vec::new();
        for (y, tail) in self.usable() {
            let same = tail.iter().rev().zip(target.iter().rev()).take_while(|(a, b)| a == b);
            let shortest = target.len() - same.count();
            for (x, head) in self.usable() {
                let cuts = shortest..=common_prefix(head, target);
                steps.extend(cuts.map(|i| ((x, i), (y, tail.len() + i - target.len()))));
            }
        }
        steps
    }

    fn realize(&self, text: &Text<C>) -> Realization {
        let mut builder = Builder::default();
        let mut handles = Handle::initial(text);
        for &((x, i), (y, j)) in &self.path {
            let (v, u) = builder.swap(handles[x], i as u64, handles[y], j as u64);
            handles.extend([v, u]);
        }
        let made = |target: &&[C]| self.strings.iter().position(|string| string == target);
        let targets: Vec<_> = self.targets.iter().filter_map(made).map(|n| handles[n]).collect();
        builder.finish(&targets)
    }
}
