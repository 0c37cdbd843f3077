//! Writes the steps for a plan: first its cycles, and then each unit's edits and its appending.

use super::builder::{Builder, Handle, Holder, Realization};
use super::cycles::Schedule;
use super::edits::{Editor, Pairing};
use super::plan::Plan;
use super::strings::UnitStrings;
use super::units::UnitId;
use crate::script::Model;
use crate::solver::coordinates::Cut;
use crate::solver::text::Code;

pub(super) fn assemble<C: Code>(plan: &Plan<'_, C>, model: Model) -> Realization {
    debug_assert!(plan.spells_targets(), "{plan:?}");
    let (text, mut builder) = (plan.text, Builder::default());
    let initial = Handle::initial(text);
    let source = |piece| initial[text.string_at(plan.pieces[piece].source)];
    let joined = Schedule::new(plan).run(&mut builder, source);

    let whole = initial.iter().map(|&string| string.into()).collect();
    let Pairing { units, repairs } = Pairing::best(plan, model);
    let mut strings =
        UnitStrings { plan, units: &units, whole, joined, edited: Default::default() };
    let mut editor = Editor::new(plan);
    let mut repairs = repairs.iter().peekable();
    for unit in units.list.ids() {
        while let Some(repair) = repairs.next_if(|repair| repair.due <= unit) {
            editor.make(repair, &mut strings, &mut builder);
        }
        append(unit, &mut strings, &mut builder);
    }
    builder.finish(text.targets().map(|target| strings.whole[target]))
}

/// A target grows as a true prefix with a junk tail. One step cuts the junk off and appends the
/// next unit, with whatever follows that in its string as the new junk.
fn append<C: Code>(unit: UnitId, strings: &mut UnitStrings<'_, C>, builder: &mut Builder) {
    let (string, offset) = strings.locate(unit);
    strings.edited.remove(&unit);
    let (text, growing) = (strings.plan.text, strings.whole.next_id() - 1);
    let (letters, start) = (text.letters(growing), strings.units.list[unit].start);
    if start > letters.end {
        // Only with free ends can the `^` be that of a target which lies inside its string.
        debug_assert!(offset == 0 || text.has_free_ends(), "a target starts with a string's `^`");
        strings.whole.push(Holder { string, head: offset });
        return;
    }
    let Holder { string: prefix, head } = strings.whole[growing];
    let done = Cut::START + head + (start - letters.start);
    // With only the `$` left, a prefix needs no trim if it has no junk, or may keep it.
    let is_finished = start == letters.end && (prefix.end == done || text.has_free_ends());
    if start == letters.start && text.has_free_ends() {
        strings.whole[growing] = Holder { string, head: offset - 1 };
    } else if !is_finished {
        strings.whole[growing].string = builder.join(prefix, done, string, Cut::before(offset));
    }
}
