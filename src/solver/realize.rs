//! Turns factors into translocations. `docs/algorithm.md` explains each pass.

mod assemble;
mod builder;
mod cycles;
mod draft;
mod edits;
mod paper;

pub(super) use builder::{Builder, Handle};
pub(super) use paper::paper;

use self::assemble::{Units, assemble};
use self::cycles::Schedule;
use self::draft::Draft;
use super::index::Index;
use super::text::{Code, Text};
use super::{Options, Pass};
use crate::script::{Step, StringId};

/// Steps, and the string that spells each distinct new target.
#[derive(Default)]
pub(super) struct Realization {
    pub(super) steps: Vec<Step>,
    pub(super) targets: Vec<StringId>,
}

/// The shortest realization so far. A pass can only offer another, so none can do harm.
#[derive(Default)]
pub(super) struct Shortest {
    pub(super) realization: Realization,
    /// The steps that each pass saved.
    pub(super) savings: Vec<(Pass, u64)>,
}

impl Shortest {
    pub(super) fn new(realization: Realization) -> Self {
        Self { realization, savings: Vec::new() }
    }

    pub(super) fn steps(&self) -> u64 {
        self.realization.steps.len() as u64
    }

    pub(super) fn offer(&mut self, pass: Pass, other: Option<Realization>) {
        let before = self.steps();
        if let Some(shorter) = other.filter(|other| (other.steps.len() as u64) < before) {
            self.realization = shorter;
        }
        self.savings.push((pass, before - self.steps()));
    }
}

/// One step a junction, and then each pass that the options leave in.
pub(super) fn best<C: Code>(text: &Text<C>, index: &Index, options: &Options) -> Shortest {
    let realize = |draft: &Draft| {
        let schedule = Schedule::new(text, draft);
        let (units, swaps) = edits::pair(Units::new(text, draft), draft, options.model);
        assemble(text, draft, &schedule, &units, &swaps)
    };
    type Finder<C> = fn(&Text<C>, &mut Draft);
    let finders: [(Pass, Finder<C>); 2] =
        [(Pass::Cycles, cycles::find), (Pass::Ends, cycles::find_at_ends)];
    let finders = || finders.into_iter().filter(|&(pass, _)| options.runs(pass));

    let mut draft = Draft::greedy(text, index);
    let mut shortest = Shortest::new(realize(&draft));
    for (pass, find) in finders() {
        let known = draft.cycles.len();
        find(text, &mut draft);
        shortest.offer(pass, (draft.cycles.len() > known).then(|| realize(&draft)));
    }
    if options.runs(Pass::Edits) {
        drop(draft);
        let mut draft = edits::draft(text, index, options.model);
        finders().for_each(|(_, find)| find(text, &mut draft));
        shortest.offer(Pass::Edits, Some(realize(&draft)));
    }
    shortest
}
