//! The lines that only the script of a history has. Between them stand those of each branch's script.

use std::fmt::{self, Display, Formatter};

use super::line::Line;
use super::read::{Columns, quote};
use super::write::{sign, write_labels};
use crate::script::Script;
use crate::script::tree::{Held, MOST_CELLS, ScriptNode, TreeScript};
use crate::sequence::Alphabet;
use crate::synteny::{Beyond, BlockEnd, Record, Region, Row};

/// The second line of such a script.
pub(super) const MARK: &str = "O\thistory\tyes";

/// As in `1..4 -9..-5 10`, where each number is a block, and a minus sign turns it.
fn write_blocks(out: &mut Formatter<'_>, entries: &[BlockEnd]) -> fmt::Result {
    for (index, strip) in entries.chunk_by(|a, b| a.signed() + 1 == b.signed()).enumerate() {
        write!(out, "{}{}", if index == 0 { '\t' } else { ' ' }, strip[0].signed())?;
        if let [_, .., last] = strip {
            write!(out, "..{}", last.signed())?;
        }
    }
    writeln!(out)
}

impl Display for TreeScript {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let place = |Region { record, start, length }| format!("{record}\t{start}\t{length}");
        writeln!(
            out,
            "{}\n{MARK}\n{}\nO\thub\t{}",
            Line::Header(3),
            Line::Alphabet(self.alphabet),
            self.hub + 1
        )?;
        (1..)
            .zip(&self.blocks)
            .try_for_each(|(number, &it)| writeln!(out, "I\tb{number}\t{}", place(it)))?;
        for (number, node) in (1..).zip(&self.nodes) {
            write!(out, "Y\t{number}\t{}\t{}", node.parent.map_or(0, |it| it + 1), node.dcj)?;
            write_labels(out, &[&node.name])?;
            writeln!(out)?;
            if node.resolution > 0 {
                writeln!(out, "O\tblocks\t{}", node.resolution)?;
            }
            for Record { id, length, is_circle, name, digest } in &node.records {
                write!(out, "G\t{id}\t{length}\t{}", if *is_circle { "circle" } else { "linear" })?;
                write_labels(out, &[name, digest])?;
                writeln!(out)?;
            }
            for Held { hub, own, is_reverse, blocks } in &node.held {
                write!(out, "L\t{}\t{}\t{}", place(*own), sign(*is_reverse), place(*hub))?;
                write_blocks(
                    out,
                    &Vec::from_iter(
                        blocks.iter().cloned().flatten().map(|it| BlockEnd::at(2 * it as u32)),
                    ),
                )?;
            }
            for Row { entries, ends } in &node.rows {
                let [first, last] = ends.map_or(["circle"; 2], |ends| {
                    ends.map(|it| if it == Beyond::Unknown { "unknown" } else { "end" })
                });
                write!(out, "Z\t{first}\t{last}")?;
                write_blocks(out, entries)?;
            }
            let is_own =
                |line: &Line| !matches!(line, Line::Header(_) | Line::Model(_) | Line::Alphabet(_));
            node.script
                .iter()
                .flat_map(Script::lines)
                .filter(is_own)
                .try_for_each(|line| writeln!(out, "{line}"))?;
        }
        write!(out, "D\t{}", self.bound)?;
        self.tour.iter().enumerate().try_for_each(|(index, leaf)| {
            write!(out, "{}{}", if index == 0 { '\t' } else { ' ' }, leaf + 1)
        })?;
        writeln!(out)
    }
}

/// Takes in the lines after the mark.
#[derive(Default)]
pub(super) struct TreeReader {
    pub(super) script: TreeScript,
    /// How many blocks all lines have named, which a short line can make many.
    named: usize,
}

impl TreeReader {
    fn blocks(&mut self, columns: &mut Columns<'_>) -> Result<Vec<BlockEnd>, String> {
        let (mut entries, count) = (Vec::new(), self.script.blocks.len() as u64);
        for strip in columns.word("blocks")?.split(' ') {
            let (first, last) = strip.split_once("..").unwrap_or((strip, strip));
            let [first, last] = [first, last].map(|it| {
                it.parse().ok().filter(|it: &i64| (1..=count).contains(&it.unsigned_abs()))
            });
            let ends = first
                .zip(last)
                .filter(|(first, last)| first <= last && first.signum() == last.signum());
            let (first, last) = ends.ok_or_else(|| {
                format!("{} is no row of the {count} blocks, like 3..5 or -5..-3", quote(strip))
            })?;
            self.named += (last - first + 1) as usize;
            if self.named > 2 * MOST_CELLS {
                return Err("it names more blocks than a history can have".into());
            }
            entries
                .extend((first..=last).map(|it| {
                    BlockEnd::at(2 * (it.unsigned_abs() as u32 - 1) + u32::from(it < 0))
                }));
        }
        Ok(entries)
    }

    fn node(&mut self) -> Result<&mut ScriptNode, String> {
        self.script.nodes.last_mut().ok_or_else(|| "it comes before the first Y line".into())
    }

    pub(super) fn add(&mut self, text: &str) -> Result<(), String> {
        let mut columns = Columns::new(text);
        let due = |what: &str, number: usize, count: usize| match number == count + 1 {
            true => Ok(()),
            false => Err(format!("{what} {number} stands where {what} {} is due", count + 1)),
        };
        match columns.word("kind")? {
            "O" if text.starts_with("O\thub\t") => {
                self.script.hub =
                    columns.word("option").and(columns.number::<usize>("node"))?.wrapping_sub(1)
            }
            "O" if text.starts_with("O\tblocks\t") => {
                self.node()?.resolution =
                    columns.word("option").and(columns.number("resolution"))?
            }
            "I" if self.script.nodes.is_empty() => {
                due("block", columns.block_number()?.number() as usize, self.script.blocks.len())?;
                self.script.blocks.push(columns.region()?);
            }
            "Y" => {
                let (count, blocks) = (self.script.nodes.len(), self.script.blocks.len());
                due("node", columns.number("node")?, count)?;
                let (parent, dcj) = (
                    columns.number::<usize>("parent")?.checked_sub(1),
                    columns.number::<u32>("distance")?.into(),
                );
                if parent.map_or(count > 0, |it| it >= count) {
                    return Err("the first node is the root, with the parent 0, and each other comes after its parent".into());
                } else if count * blocks > MOST_CELLS {
                    return Err("it has more nodes and blocks than a history can have".into());
                }
                self.script.nodes.push(ScriptNode {
                    name: columns.label(),
                    parent,
                    dcj,
                    ..ScriptNode::default()
                });
            }
            "G" => self.node()?.records.push(columns.record()?),
            "L" => {
                let (own, is_reverse, hub, entries) = (
                    columns.region()?,
                    columns.is_reverse()?,
                    columns.region()?,
                    self.blocks(&mut columns)?,
                );
                if entries[0].signed() < 0 || !entries.is_sorted_by(|a, b| a.signed() < b.signed())
                {
                    return Err("the blocks of an L line rise".into());
                }
                let strips = entries.chunk_by(|a, b| a.signed() + 1 == b.signed());
                let blocks = strips
                    .map(|it| it[0].block().index()..it[0].block().index() + it.len())
                    .collect();
                self.node()?.held.push(Held { hub, own, is_reverse, blocks });
            }
            "Z" => {
                let ends = match [columns.word("first end")?, columns.word("last end")?] {
                    ["circle", "circle"] => None,
                    ends @ ["end" | "unknown", "end" | "unknown"] => Some(
                        ends.map(|it| if it == "end" { Beyond::Telomere } else { Beyond::Unknown }),
                    ),
                    _ => {
                        return Err(
                            "each end of a Z line is end or unknown, or both are circle".into()
                        );
                    }
                };
                let entries = self.blocks(&mut columns)?;
                self.node()?.rows.push(Row { entries, ends });
            }
            "D" => {
                self.script.bound = columns.number("bound")?;
                let leaves = columns
                    .word("tour")?
                    .split(' ')
                    .map(|it| it.parse::<usize>().ok()?.checked_sub(1));
                self.script.tour =
                    leaves.collect::<Option<_>>().ok_or("the tour is no list of nodes")?;
            }
            _ => match Line::parse(text)? {
                None | Some(Line::Remark(_)) => {}
                Some(Line::Alphabet(alphabet @ (Alphabet::Dna | Alphabet::Markers))) => {
                    self.script.alphabet = alphabet
                }
                Some(Line::Alphabet(_) | Line::Table(_)) => {
                    return Err("the script of a history has no such line".into());
                }
                Some(line) => self.node()?.script.get_or_insert_default().add(line)?,
            },
        }
        Ok(())
    }
}
