//! Writes the steps for a plan: first its cycles, and then each unit's edits and its appending.

use super::builder::{Builder, Handle, Realization};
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
    let whole = Handle::initial(text);
    let source = |piece| whole[text.string_at(plan.pieces[piece].source)];
    let joined = Schedule::new(plan).run(&mut builder, source);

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
    builder.finish(&text.targets().map(|target| strings.whole[target]).collect::<Vec<_>>())
}

/// A target grows as a true prefix with a junk tail. One step cuts the junk off and appends the
/// next unit, with whatever follows that in its string as the new junk.
fn append<C: Code>(unit: UnitId, strings: &mut UnitStrings<'_, C>, builder: &mut Builder) {
    let (string, offset) = strings.locate(unit);
    strings.edited.remove(&unit);
    let growing = strings.whole.next_id() - 1;
    let (letters, start) = (strings.plan.text.letters(growing), strings.units.list[unit].start);
    if start > letters.end {
        debug_assert_eq!(offset, 0, "a target starts with the `^` of its first unit's string");
        strings.whole.push(string);
        return;
    }
    let (prefix, done) = (strings.whole[growing], Cut::START + (start - letters.start));
    // With only the `$` left, a prefix that has no junk needs no trim.
    if start < letters.end || prefix.end > done {
        strings.whole[growing] = builder.join(prefix, done, string, Cut::before(offset));
    }
}
