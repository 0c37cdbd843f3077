//! Finds an order in which every seam can be healed.
//!
//! Healing any seam that can be healed mostly works. But a swap may bring whole cycles together in
//! one stretch of one string, where no swap reaches them. Then this goes back to just before that
//! swap, when the stretch still lay in two strings, and heals its seams first. That leaves all else
//! as it was, so the later swaps still work. The idea is that of Tannier and Sagot for reversals.

use super::undoing::Undoing;

/// The seams that may be tried for each that there is, which keeps this near-linear.
const TRIES: usize = 64;
const FREE_TRIES: usize = 200_000;

/// `seams` are all that are unhealed. One that is left out, or stands too early, only costs a step.
pub(super) fn healing_order(strings: Undoing, seams: Vec<usize>) -> Vec<usize> {
    let budget = FREE_TRIES + TRIES * seams.len();
    let mut search = OrderSearch { strings, done: Vec::new(), tries: 0, budget };
    let stuck = search.heal_all(seams);
    let mut knots = Knots::new(&search.strings, &stuck);
    let (mut later, mut counted) = (Vec::new(), search.tries);
    while knots.left > 0
        && search.tries < budget
        && let Some((seam, other)) = search.done.pop()
    {
        search.strings.swap_tails(seam, other);
        later.push(seam);
        for knot in [seam, other].into_iter().filter_map(|cut| knots.of_entry[cut]) {
            let seams = std::mem::take(&mut knots.seams[knot]);
            knots.left -= seams.len();
            knots.seams[knot] = search.heal_all(seams);
            knots.left += knots.seams[knot].len();
        }
        // What is left of a large knot may be many small ones, which are quicker to try apart.
        if search.tries - counted > search.strings.len() {
            (knots, counted) = (Knots::new(&search.strings, &knots.seams.concat()), search.tries);
        }
    }
    search.done.into_iter().map(|(seam, _)| seam).chain(later.into_iter().rev()).collect()
}

struct OrderSearch {
    strings: Undoing,
    /// The two seams of each swap so far.
    done: Vec<(usize, usize)>,
    tries: usize,
    budget: usize,
}

impl OrderSearch {
    /// Heals what it can of `seams`, and returns the rest.
    fn heal_all(&mut self, mut seams: Vec<usize>) -> Vec<usize> {
        loop {
            let before = self.done.len();
            self.tries += seams.len();
            let healed = seams.iter().filter_map(|&seam| Some((seam, self.strings.heal(seam)?.1)));
            self.done.extend(healed);
            seams.retain(|&seam| self.strings.lacks(seam).is_some());
            if self.done.len() == before || self.tries > self.budget {
                return seams;
            }
        }
    }
}

/// A knot is a stretch of one string that stuck seams span, each with the entry that it lacks.
struct Knots {
    of_entry: Vec<Option<usize>>,
    seams: Vec<Vec<usize>>,
    /// In all knots.
    left: usize,
}

impl Knots {
    fn new(strings: &Undoing, stuck: &[usize]) -> Self {
        let mut knots = Self { of_entry: vec![None; strings.len()], seams: Vec::new(), left: 0 };
        if stuck.is_empty() {
            return knots;
        }
        // The string of each entry, and its rank among those of all strings.
        let (mut places, mut row) = (vec![(0, 0); strings.len()], Vec::new());
        for (string, entries) in strings.strings().enumerate() {
            for entry in entries {
                places[entry] = (string, row.len());
                row.push(entry);
            }
        }
        let spans = stuck.iter().filter_map(|&seam| {
            let ((string, a), (other, b)) = (places[seam], places[strings.lacks(seam)?]);
            (string == other).then_some((a.min(b), a.max(b), seam))
        });
        let mut spans: Vec<_> = spans.collect();
        spans.sort_unstable();
        let mut reach = 0;
        for (start, end, seam) in spans {
            if start >= reach {
                knots.seams.push(Vec::new());
            }
            let knot = knots.seams.len() - 1;
            knots.seams[knot].push(seam);
            (start.max(reach)..end).for_each(|rank| knots.of_entry[row[rank]] = Some(knot));
            (reach, knots.left) = (reach.max(end), knots.left + 1);
        }
        knots
    }
}
