//! Uses the spare output of a trim.
//!
//! A target that stops at s is trimmed against the end of any string y, which also makes y
//! followed by the rest from s. Likewise a trimmed-off head comes out followed by all of y.

use rustc_hash::FxHashMap;

use crate::solver::realize::plan::Plan;
use crate::solver::text::Code;

/// Adds each pair of a trim and the seam that its spare output makes, as a cycle.
pub(crate) fn find_at_ends<C: Code>(plan: &mut Plan<'_, C>) {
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
