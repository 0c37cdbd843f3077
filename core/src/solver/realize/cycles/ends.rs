//! Uses the spare output of a trim.
//!
//! A target that stops at s is trimmed against the end of any string y: `ab|cd` and `xy|` give `ab`
//! and also `xy|cd`. Likewise at a start, `ab|cd` and `|xy` give `cd` and also `ab|xy`. So a trim is
//! a seam whose string can be chosen to close a cycle.
//!
//! Trims are first paired with single seams. The other seams are then followed in `trails`. One that
//! runs between a trim and an end of an initial string closes if the trim is made against that string.
//! A fusion's trail has no trim, and closes with a fission's, whose trims are made against its strings.

use rustc_hash::FxHashMap;

use crate::solver::coordinates::Coordinate;
use crate::solver::realize::plan::{Plan, SeamId};
use crate::solver::text::Code;
use crate::solver::trails::{Trails, is_end_trim, is_start_trim};

/// Adds the cycles that have a trim. Unless `needs_trim`, it adds any that were too long for the search.
pub(crate) fn find_at_ends<C: Code>(plan: &mut Plan<'_, C>, needs_trim: bool) {
    find_pairs(plan);
    find_trails(plan, needs_trim);
    open_closed_ends(plan);
}

/// A trim and the seam that its spare output makes. These may slide, as they must in DNA.
fn find_pairs<C: Code>(plan: &mut Plan<'_, C>) {
    let text = plan.text;
    // The trims, by where in its source the target stops or starts.
    let (mut stops, mut starts) = (FxHashMap::default(), FxHashMap::default());
    let mut others = Vec::new();
    for seam in plan.free_seams() {
        let (left, right) = plan.around(seam);
        if right.length == 1 && text.is_end(right.source) {
            stops.insert(left.source_end(), seam);
        } else if text.is_start(left.source) && plan.slack(seam) == left.length - 1 {
            starts.insert(right.source - (left.length - 1), seam);
        } else if plan.joins_initial(seam) {
            others.push(seam);
        }
    }

    for seam in others {
        let (left, right) = plan.around(seam);
        let (string, offset) = text.offset(right.source);
        // How far the seam must slide to enter its string at the first letter.
        let head = offset.saturating_sub(1);
        if text.is_end(left.source_end())
            && let Some(trim) = stops.remove(&right.source)
        {
            plan.pieces[trim.right()].source = left.source_end();
            plan.cycles.push(vec![seam, trim]);
        } else if head < left.length
            && head <= plan.slack(seam)
            && let Some(trim) = starts.remove(&(left.source_end() - head))
        {
            plan.slide(seam, head);
            plan.slide(trim, plan.pieces[trim.left()].length - 1);
            plan.pieces[trim.left()].source = text.marked(string).start;
            plan.cycles.push(vec![seam, trim]);
        }
    }
}

fn find_trails<C: Code>(plan: &mut Plan<'_, C>, needs_trim: bool) {
    let text = plan.text;
    let seams: Vec<_> = plan.free_seams().filter(|&seam| plan.joins_initial(seam)).collect();
    let mut sides: Vec<_> = seams.iter().map(|&seam| plan.around(seam)).collect();
    for cycle in Trails::new(text, &sides).close(text, &mut sides) {
        let is_trim = |&it: &usize| is_start_trim(text, sides[it]) || is_end_trim(text, sides[it]);
        if needs_trim && !cycle.iter().any(is_trim) {
            continue;
        }
        for &index in &cycle {
            (plan.pieces[seams[index].left()], plan.pieces[seams[index].right()]) = sides[index];
        }
        plan.cycles.push(cycle.into_iter().map(|index| seams[index]).collect());
    }
}

/// Two closed stretches that each begin with a trim would cost a step each. If the trims exchange
/// their strings, their two cycles become one that lies in two targets, at one step for both. The
/// same goes for two that end with a trim.
pub(crate) fn open_closed_ends<C: Code>(plan: &mut Plan<'_, C>) {
    for at_start in [true, false] {
        let is_trim = if at_start { is_start_trim } else { is_end_trim };
        let stretches = plan.closed_stretches().into_iter();
        let trims = stretches.map(|it| if at_start { *it.start() } else { *it.end() });
        let trims: Vec<_> = trims.filter(|&seam| is_trim(plan.text, plan.around(seam))).collect();
        let cycle_of = plan.cycle_of_each_seam();
        for &[a, b] in trims.as_chunks().0 {
            let mark = |seam: SeamId| if at_start { seam.left() } else { seam.right() };
            (plan.pieces[mark(a)], plan.pieces[mark(b)]) =
                (plan.pieces[mark(b)], plan.pieces[mark(a)]);
            // Each cycle is opened where its trim's string comes into it.
            let mut opened = |trim: SeamId| {
                let mut cycle =
                    cycle_of[trim.get()].map(|it| std::mem::take(&mut plan.cycles[it]))?;
                let index = cycle.iter().position(|&seam| seam == trim)?;
                cycle.rotate_left(index + usize::from(at_start));
                Some(cycle)
            };
            let both = [a, b].into_iter().filter_map(&mut opened).flatten().collect();
            plan.cycles.push(both);
        }
        plan.cycles.retain(|cycle| !cycle.is_empty());
    }
}
