//! Newick, alone or within NEXUS, as the programs that write it do.

use std::fmt::{self, Display, Formatter};

use rustc_hash::FxHashMap;

use super::{Graph, Tree};
use crate::sequence::short_name;

#[derive(Clone, Debug, PartialEq)]
enum Token {
    /// One of `(),:;=`.
    Mark(char),
    Word(String),
}

use Token::{Mark, Word};

/// Each with the number of characters before it. Comments are left out. In NEXUS, `=` is a mark.
fn tokens(text: &str, is_nexus: bool) -> Result<Vec<(usize, Token)>, String> {
    let is_mark = |letter: char| "(),:;".contains(letter) || is_nexus && letter == '=';
    let (mut letters, mut tokens) = (text.chars().enumerate().peekable(), Vec::new());
    while let Some((at, letter)) = letters.next() {
        let unclosed = || format!("the {letter} at character {} is never closed", at + 1);
        match letter {
            '[' => {
                let mut depth = 1;
                while depth > 0 {
                    depth += match letters.next().ok_or_else(unclosed)?.1 {
                        '[' => 1,
                        ']' => -1,
                        _ => 0,
                    };
                }
            }
            '\'' | '"' => {
                let mut word = String::new();
                loop {
                    let (_, next) = letters.next().ok_or_else(unclosed)?;
                    if next == letter && letters.next_if(|it| it.1 == letter).is_none() {
                        break;
                    }
                    word.push(next);
                }
                tokens.push((at, Word(word)));
            }
            _ if is_mark(letter) => tokens.push((at, Mark(letter))),
            _ if letter.is_whitespace() || letter == '\u{feff}' => {}
            _ => {
                let goes_on =
                    |it: &(usize, char)| !is_mark(it.1) && it.1 != '[' && !it.1.is_whitespace();
                let rest = std::iter::from_fn(|| letters.next_if(goes_on)).map(|it| it.1);
                tokens.push((at, Word([letter].into_iter().chain(rest).collect())));
            }
        }
    }
    Ok(tokens)
}

/// The first tree of a text, and how many the text has. Supports are dropped.
pub(crate) fn read(text: &str) -> Result<(Tree, usize), String> {
    let start = text.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
    let is_nexus = start.get(..6).is_some_and(|it| it.eq_ignore_ascii_case("#nexus"));
    let tokens = tokens(text, is_nexus)?;
    let (mut trees, mut taxa) = (Vec::new(), FxHashMap::default());
    for command in tokens.split(|it| it.1 == Mark(';')).filter(|it| !it.is_empty()) {
        let starts =
            |name: &str| matches!(&command[0].1, Word(it) if it.eq_ignore_ascii_case(name));
        if !is_nexus {
            trees.push(command);
        } else if starts("tree") || starts("utree") {
            trees.extend(command.splitn(2, |it| it.1 == Mark('=')).nth(1));
        } else if starts("translate") {
            for pair in command[1..].split(|it| it.1 == Mark(',')) {
                if let [(_, Word(key)), (_, Word(name))] = pair {
                    taxa.insert(key, name);
                }
            }
        }
    }
    let Some(first @ [(_, Mark('(')), ..]) = trees.first().copied() else {
        return Err("it has no tree in Newick format, such as (a,(b,c));".into());
    };
    let mut graph = parse(first)?;
    for (name, neighbours) in graph.names.iter_mut().zip(&graph.neighbours).skip(1) {
        if let Some(&taxon) = taxa.get(name).filter(|_| neighbours.len() == 1) {
            name.clone_from(taxon);
        }
    }
    let mut tree = graph.rooted(0, |_| true);
    let is_support = |name: &str| name.split('/').all(|it| it.parse::<f64>().is_ok());
    let ancestors = tree.nodes.iter_mut().filter(|it| !it.children.is_empty());
    ancestors.filter(|it| is_support(&it.name)).for_each(|it| it.name.clear());
    Ok((tree, trees.len()))
}

/// Node 0 is the root.
fn parse(tokens: &[(usize, Token)]) -> Result<Graph, String> {
    let (mut graph, mut open) = (Graph::default(), Vec::new());
    let (mut node, mut length) = (graph.add(String::new()), None);
    // Of the node that is being read.
    let (mut colons, mut is_begun) = (0, false);
    for (at, token) in tokens {
        let stray = |what: &str| format!("{what} at character {} is out of place", at + 1);
        match token {
            Mark('(') if !is_begun => {
                open.push(node);
                node = graph.add(String::new());
                continue;
            }
            &Mark(mark @ (',' | ')')) => {
                let parent = open.pop().ok_or_else(|| stray(&format!("the {mark:?}")))?;
                graph.link([parent, node], length.take());
                open.extend((mark == ',').then_some(parent));
                node = if mark == ',' { graph.add(String::new()) } else { parent };
                (colons, is_begun) = (0, mark == ')');
                continue;
            }
            Mark(':') => colons += 1,
            Mark(mark) => return Err(stray(&format!("the {mark:?}"))),
            Word(word) if colons == 0 => {
                let name = &mut graph.names[node];
                name.extend((!name.is_empty()).then_some(' '));
                name.push_str(word);
            }
            Word(word) if colons == 1 => {
                let number =
                    word.parse().ok().filter(|it: &f64| it.abs() < 1e100 && length.is_none());
                let wrong =
                    || format!("{} at character {} is no branch length", short_name(word), at + 1);
                // Neighbour joining gives some below zero.
                length = Some(number.ok_or_else(wrong)?.max(0.0));
            }
            // Rich Newick goes on with a support and a probability.
            Word(_) => {}
        }
        is_begun = true;
    }
    if open.is_empty() {
        Ok(graph)
    } else {
        Err("a '(' is never closed; is the file cut short?".into())
    }
}

impl Display for Tree {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for node in 0..self.len() {
            if !self.is_leaf(node) {
                out.write_str("(")?;
                continue;
            }
            // A leaf ends each clade of which it is the last.
            let ended = std::iter::successors(Some(node), |&it| self[it].parent);
            for own in ended.take_while(|&it| self[it].clade.end == node + 1) {
                let (name, is_plain) =
                    (&self[own].name, |it: char| it.is_alphanumeric() || "_.-".contains(it));
                out.write_str(if own == node { "" } else { ")" })?;
                match name.chars().all(is_plain) {
                    true => out.write_str(name)?,
                    false => write!(
                        out,
                        "'{}'",
                        name.replace('\'', "''").replace(char::is_control, " ")
                    )?,
                }
                if let Some(length) = self[own].length {
                    write!(out, ":{}", length as f32)?;
                }
            }
            out.write_str(if node + 1 == self.len() { ";" } else { "," })?;
        }
        Ok(())
    }
}
