//! Opposite edits: w → w′ in one place and w′ → w in another cost two steps together.
//!
//! A paired edit thus costs what a seam does, and saves the second seam that leads back. `parse`
//! finds the substitutions, `bridges` the longer edits, `pairing` their partners, and `editor`
//! writes their steps.

mod bridges;
mod editor;
mod growth;
mod opposites;
mod pairing;
mod parse;
mod repair;

pub(super) use editor::Editor;
pub(super) use pairing::Pairing;
use rustc_hash::FxHashMap;

use self::parse::ParsedPiece;
use super::plan::{Edit, Plan, PlanOffset, WordId};
use crate::script::Model;
use crate::solver::coordinates::{Coordinate, IdVec, Position, Span};
use crate::solver::index::Index;
use crate::solver::text::{Code, Text, View};

/// A plan whose pieces run on through the edits that are likely to find a partner.
pub(super) fn plan<'a, C: Code>(text: &'a Text<C>, index: &Index<'_>, model: Model) -> Plan<'a, C> {
    let mut parsed = parse::targets(text, index);
    let mut words = WordTable::new(text);
    if model == Model::TwoOutput {
        // A bridge's two words each stand in the initial set: one here, and one at its partner.
        for word in bridges::build(text, &mut parsed) {
            words.id(word);
        }
    }

    let mut plan = Plan::empty(text);
    let (mut at, mut done) = (PlanOffset::default(), text.targets_start());
    for ParsedPiece { placed: next, follows_edit } in parsed {
        match plan.pieces.last_mut().filter(|_| follows_edit) {
            Some(piece) => {
                let replaced = piece.source_end().to(next.source);
                plan.edits.push(Edit {
                    at,
                    from: words.id(replaced),
                    to: words.id(done.to(next.start)),
                    before: words.letter(done - 1),
                    after: words.letter(next.start),
                });
                piece.length += replaced.len() + next.length();
                at += replaced.len();
            }
            None => _ = plan.pieces.push(next.piece()),
        }
        at += next.length();
        done = next.end;
    }
    Plan { words: words.places, ..plan }
}

/// Numbers words, and keeps for each the place where it was first seen.
struct WordTable<'a, C> {
    text: &'a Text<C>,
    places: IdVec<WordId, Span>,
    /// The words that are not single letters.
    others: FxHashMap<View<'a, C>, WordId>,
}

impl<'a, C: Code> WordTable<'a, C> {
    fn new(text: &'a Text<C>) -> Self {
        let places = text.first_positions().into_iter().map(|at| at.through(at)).collect();
        Self { text, places, others: FxHashMap::default() }
    }

    fn letter(&self, position: Position) -> WordId {
        WordId::new(self.text.at(position).get())
    }

    fn id(&mut self, word: Span) -> WordId {
        match word.len() {
            1 => self.letter(word.start),
            _ => *self.others.entry(self.text.view(word)).or_insert_with(|| self.places.push(word)),
        }
    }
}
