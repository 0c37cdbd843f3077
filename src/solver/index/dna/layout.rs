//! Turns the settled matches into stretches that can be looked up by position.

use super::{BLOCK, Dna, Long, Open, Stretch};

impl Dna<'_> {
    /// Cuts the targets into stretches: the `short` runs, and between them one for each match.
    pub(super) fn lay_out(&mut self, short: &[Open], matches: &[(Long, usize)]) {
        let length = self.codes.len();
        let (mut at, mut last) = (self.first_target, Long::default());
        let mut matches = matches.iter().peekable();
        for run in short.iter().chain(&[Open { start: length, end: length, slot: 0 }]) {
            while at < run.start {
                while let Some((next, _)) = matches.next_if(|(next, _)| next.start <= at) {
                    last = *next;
                }
                let next = matches.peek().filter(|(next, _)| next.start <= run.start);
                let (end, new_at) =
                    next.map_or((run.start, usize::MAX), |next| (next.0.start, next.1));
                self.starts.push(at);
                self.stretches.push(Stretch::Long {
                    back: last.start - last.source,
                    end: last.end,
                    new_at,
                });
                at = end;
            }
            self.starts.push(at);
            self.stretches.push(Stretch::Short { slot: run.slot });
            at = run.end;
        }

        // A word that holds a new one is new.
        let mut next = length;
        for (stretch, start) in self.stretches.iter_mut().zip(&self.starts).rev().skip(1) {
            match stretch {
                Stretch::Short { slot } => next = start + self.found[*slot].length(),
                Stretch::Long { new_at, .. } => {
                    next = next.min(*new_at);
                    *new_at = next;
                }
            }
        }

        let mut stretch = 0;
        let blocks = (self.first_target..length).step_by(BLOCK).map(|position| {
            while self.starts[stretch + 1] <= position {
                stretch += 1;
            }
            stretch
        });
        self.directory = blocks.collect();
    }
}
