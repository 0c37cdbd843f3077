//! The definitions, spelled out with no thought for speed.

use std::collections::{BTreeSet, HashMap};

use chiasma_core::{Model, Origin, Script, StringId};

pub fn occurs<S: PartialEq>(word: &[S], string: &[S]) -> bool {
    string.windows(word.len()).any(|window| window == word)
}

/// The length of each greedy factor.
pub fn factor_lengths<S: PartialEq>(initial: &[Vec<S>], target: &[S]) -> Vec<usize> {
    let mut lengths = Vec::new();
    let mut done = 0;
    while done < target.len() {
        let valid = |&length: &usize| {
            let word = &target[done..done + length];
            occurs(word, &target[..done]) || initial.iter().any(|string| occurs(word, string))
        };
        let length = (1..=target.len() - done).take_while(valid).count();
        lengths.push(length);
        done += length;
    }
    lengths
}

/// The outputs `u` and `v` of a step.
pub fn translocate(x: &[u8], i: usize, y: &[u8], j: usize) -> [Vec<u8>; 2] {
    [[&y[..j], &x[i..]].concat(), [&x[..i], &y[j..]].concat()]
}

/// Whether the script makes the targets, found by spelling every string.
pub fn replays(initial: &[Vec<u8>], targets: &[Vec<u8>], script: &Script) -> bool {
    let mut strings = HashMap::new();
    for string in &script.initial {
        let Origin::Record(record) = string.origin else {
            panic!("the naive replay knows records only");
        };
        let Some(symbols) = initial.get((record as usize).wrapping_sub(1)) else {
            return false;
        };
        strings.insert(StringId::Initial(string.number), symbols.clone());
    }
    for (number, step) in (1..).zip(&script.steps) {
        let (Some(x), Some(y)) = (strings.get(&step.x), strings.get(&step.y)) else {
            return false;
        };
        let (i, j) = (step.i as usize, step.j as usize);
        if x.is_empty() || y.is_empty() || i > x.len() || j > y.len() {
            return false;
        }
        let [u, v] = translocate(x, i, y, j);
        strings.extend([(StringId::U(number), u), (StringId::V(number), v)]);
    }
    let used = |id| {
        script.steps.iter().any(|step| step.x == id || step.y == id)
            || script.targets.iter().any(|target| target.string == id)
    };
    let both = |number| used(StringId::U(number)) && used(StringId::V(number));
    if script.model == Model::OneOutput && (1..=script.steps.len() as u32).any(both) {
        return false;
    }
    (1..).zip(targets).all(|(record, symbols)| {
        match script.targets.iter().find(|claim| claim.record == record) {
            Some(claim) => strings.get(&claim.string) == Some(symbols),
            None => symbols.is_empty(),
        }
    })
}

/// The distance, if it is at most `limit`.
pub fn distance(initial: &[Vec<u8>], targets: &[Vec<u8>], model: Model, limit: u64) -> Option<u64> {
    let available = initial.iter().cloned().collect();
    (0..=limit).find(|&steps| reachable(&available, targets, model, steps))
}

fn reachable(available: &BTreeSet<Vec<u8>>, targets: &[Vec<u8>], model: Model, steps: u64) -> bool {
    let missing: Vec<_> = targets.iter().filter(|t| !available.contains(*t)).collect();
    if missing.is_empty() || steps == 0 {
        return missing.is_empty();
    }
    let cuts = || (available.iter()).flat_map(|x| (0..=x.len()).map(move |i| (x, i)));
    let mut moves = BTreeSet::new();
    for (x, i) in cuts() {
        for (y, j) in cuts() {
            let lengths = [i + y.len() - j, j + x.len() - i];
            if steps == 1 && !lengths.contains(&missing[0].len()) {
                continue;
            }
            let mut outputs = translocate(x, i, y, j).to_vec();
            if model == Model::OneOutput {
                outputs.pop();
            }
            outputs.retain(|output| !output.is_empty());
            outputs.sort();
            moves.insert(outputs);
        }
    }
    moves.into_iter().any(|outputs| match steps {
        1 => missing.iter().all(|target| outputs.contains(target)),
        _ => {
            let next = available.iter().cloned().chain(outputs).collect();
            reachable(&next, targets, model, steps - 1)
        }
    })
}
