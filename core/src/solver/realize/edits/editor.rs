//! Writes the steps of each repair.

use super::growth::Growth;
use super::repair::{Partner, Repair};
use crate::solver::coordinates::{Coordinate, Cut, IdVec};
use crate::solver::realize::builder::{Builder, Handle};
use crate::solver::realize::plan::{EditId, Plan, WordId};
use crate::solver::realize::strings::UnitStrings;
use crate::solver::text::Code;

pub(crate) struct Editor {
    /// The word that each edit's site has now.
    words: IdVec<EditId, WordId>,
    growth: Growth,
}

/// Where an edit is to be made: its unit's string, and the cuts before and after its word.
struct Site {
    string: Handle,
    start: Cut,
    end: Cut,
}

impl Editor {
    pub(crate) fn new<C>(plan: &Plan<'_, C>) -> Self {
        let words = plan.edits.iter().map(|edit| edit.from).collect();
        Self { words, growth: Growth::new(plan.edits.len()) }
    }

    pub(crate) fn make<C: Code>(
        &mut self,
        &Repair { edit, partner, .. }: &Repair,
        strings: &mut UnitStrings<'_, C>,
        builder: &mut Builder,
    ) {
        let plan = strings.plan;
        let (x, wanted) = (self.site(edit, strings), plan.edits[edit].to);
        let word = plan.words[wanted];
        let new_end = x.start + word.len();
        match partner {
            // One step puts the word after the head, and one puts the tail back.
            Partner::None => {
                let mut head = x.string;
                if !word.is_empty() {
                    let (donor, cut) = plan.text.cut_before(word.start);
                    head = builder.join(x.string, x.start, strings.whole[donor].string, cut);
                }
                self.put(edit, wanted, builder.join(head, new_end, x.string, x.end), strings);
            }
            // One step cuts before both words, and one after both.
            Partner::Opposite(other) => {
                debug_assert_eq!(self.words[other], wanted, "{other:?} is no opposite of {edit:?}");
                let y = self.site(other, strings);
                let (x_head, y_head) = builder.swap(x.string, x.start, y.string, y.start);
                let (x_new, y_new) =
                    builder.swap(x_head, new_end, y_head, y.start + (x.end - x.start));
                self.put(other, self.words[edit], y_new, strings);
                self.put(edit, wanted, x_new, strings);
            }
            // What precedes the first site, joined to what follows the second, has the new letter
            // of the first after the seam and that of the second before it.
            Partner::Neighbourly(other) => {
                let y = self.site(other, strings);
                let both = builder.join(x.string, x.start, y.string, y.end);
                self.put(edit, wanted, builder.join(both, new_end, x.string, x.end), strings);
                // Anew, since the two may be in one string.
                let y = self.site(other, strings);
                let y_new = builder.join(y.string, y.start, both, x.start - 1);
                self.put(other, plan.edits[other].to, y_new, strings);
            }
        }
    }

    fn site<C: Code>(&self, edit: EditId, strings: &UnitStrings<'_, C>) -> Site {
        let (plan, units) = (strings.plan, strings.units);
        let unit = units.of_edit[edit];
        let first = EditId::new(units.of_edit.partition_point(|&other| other < unit));
        let grown = self.growth.before(edit) - self.growth.before(first);
        let (string, offset) = strings.locate(unit);
        let offset = offset + (plan.edits[edit].at - units.list[unit].at);
        let start = Cut::before(offset.strict_add_signed(grown));
        Site { string, start, end: start + plan.words[self.words[edit]].len() }
    }

    /// Records that `string` is the edit's unit, with `word` at the edit's site.
    fn put<C>(
        &mut self,
        edit: EditId,
        word: WordId,
        string: Handle,
        strings: &mut UnitStrings<'_, C>,
    ) {
        strings.edited.insert(strings.units.of_edit[edit], string);
        let old = std::mem::replace(&mut self.words[edit], word);
        let length = |word: WordId| strings.plan.words[word].len() as isize;
        self.growth.add(edit, length(word) - length(old));
    }
}
