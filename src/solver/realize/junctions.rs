//! One step a junction: a target grows as a true prefix with a junk tail.

use super::Realization;
use super::builder::{Builder, Handle};
use crate::solver::factorize::greedy;
use crate::solver::index::Index;
use crate::solver::text::Text;

pub(in crate::solver) fn best<C>(text: &Text<C>, index: &Index) -> Realization {
    let mut builder = Builder::default();
    let mut strings = Handle::initial(text);
    for target in text.targets() {
        let marked = text.marked(target);
        let length = text.letters(target).len() as u64;
        let mut done = 0;
        for factor in greedy(index, marked) {
            let (string, offset) = text.locate(factor.source);
            if done == 0 {
                strings.push(strings[string]);
            } else if done <= length || strings[target].length > length {
                strings[target] = builder.join(strings[target], done - 1, strings[string], offset);
            }
            done += factor.length as u64;
        }
    }
    builder.finish(&strings[text.targets()])
}
