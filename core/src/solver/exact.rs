//! Exhaustive search, for problems small enough to be solved within a fixed budget.

use rustc_hash::FxHashSet;

use super::Pass;
use super::coordinates::{Coordinate, Cut, StringIndex};
use super::realize::{Builder, Handle, Realization, Shortest};
use super::text::{Code, Text};
use crate::script::{Argument, Bound, Model};

/// The pairs of cuts that may be tried. Fixed, so that the result does not depend on the machine.
const BUDGET: usize = 100_000;
/// Past this many symbols, not even two steps fit the budget.
const LARGEST: usize = 800;

pub(super) fn is_small<C: Code>(text: &Text<C>) -> bool {
    text.len() <= LARGEST
}

/// Tries each number of steps from `bound` up to that of `shortest`. One that fails raises the
/// bound, which is returned. One that succeeds gives `shortest` an optimal script.
pub(super) fn narrow<C: Code>(
    text: &Text<C>,
    model: Model,
    mut bound: Bound,
    shortest: &mut Shortest,
) -> Bound {
    let letters = |string: StringIndex| text.view(text.letters(string)).iter().collect();
    let targets: Vec<Vec<C>> = text.targets().map(letters).collect();
    let mut search = ScriptSearch {
        strings: text.initial().map(letters).collect(),
        targets: &targets,
        path: Vec::new(),
        both_outputs: model == Model::TwoOutput,
        budget: BUDGET,
    };
    while bound.steps < shortest.steps() && estimated_work(text, bound.steps) <= 2 * BUDGET {
        match search.reach(bound.steps) {
            Ok(false) => bound = Bound::new(bound.steps + 1, Argument::Search),
            Ok(true) => shortest.consider(Pass::Exact, search.realize(text)),
            Err(OutOfBudget) => break,
        }
    }
    bound
}

/// About how many steps a search tries, so that a hopeless one is not begun. Each step adds the
/// cuts of two strings, and about one pair of cuts in six makes something new.
fn estimated_work<C: Code>(text: &Text<C>, depth: u64) -> usize {
    let cuts = text.targets_start().get() - text.initial().len();
    let added = 2 * cuts / text.initial().len();
    let choices = (1..depth.min(16) as usize).map(|step| (cuts + (step - 1) * added).pow(2) / 6);
    choices.fold(1, |size, choices| size.saturating_mul(choices.max(2)))
}

struct OutOfBudget;

/// An input of a step: an index into the search's strings, and the letters before the cut.
type Operand = (usize, usize);

struct ScriptSearch<'a, C> {
    /// The initial strings, then `v` and `u` of each step. An output that may not be used is empty.
    strings: Vec<Vec<C>>,
    targets: &'a [Vec<C>],
    path: Vec<(Operand, Operand)>,
    both_outputs: bool,
    budget: usize,
}

impl<C: Code> ScriptSearch<'_, C> {
    /// Whether `steps` more steps can make the targets. If so, `path` is left holding them.
    fn reach(&mut self, steps: u64) -> Result<bool, OutOfBudget> {
        let missing: Vec<_> = self.targets.iter().filter(|t| !self.has(t)).collect();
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
            let join = |head: Operand, tail: Operand| {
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

    fn all_steps(&self) -> Vec<(Operand, Operand)> {
        let cuts = self.usable().flat_map(|(x, string)| (0..=string.len()).map(move |i| (x, i)));
        let pairs = cuts.clone().flat_map(|x| cuts.clone().map(move |y| (x, y)));
        pairs.filter(|(x, y)| x < y || !self.both_outputs).collect()
    }

    /// The steps whose `v` is `target`.
    fn making(&self, target: &[C]) -> Vec<(Operand, Operand)> {
        let mut steps = Vec::new();
        for (y, tail) in self.usable() {
            let same = tail.iter().rev().zip(target.iter().rev()).take_while(|(a, b)| a == b);
            let shortest = target.len() - same.count();
            for (x, head) in self.usable() {
                let cuts = shortest..=head.iter().zip(target).take_while(|(a, b)| a == b).count();
                steps.extend(cuts.map(|i| ((x, i), (y, tail.len() + i - target.len()))));
            }
        }
        steps
    }

    fn realize(&self, text: &Text<C>) -> Realization {
        let mut builder = Builder::default();
        let mut handles = Handle::initial(text).to_vec();
        for &((x, i), (y, j)) in &self.path {
            let (v, u) = builder.swap(handles[x], Cut::new(i), handles[y], Cut::new(j));
            handles.extend([v, u]);
        }
        let made = |target: &Vec<C>| self.strings.iter().position(|string| string == target);
        builder.finish(self.targets.iter().filter_map(made).map(|n| handles[n].into()))
    }
}
