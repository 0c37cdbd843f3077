//! The files of a history. `docs/history.md` gives their columns.

use std::fmt::{self, Formatter};
use std::io::{self, Write};

use maud::Render;

use super::event_table::{cell, event_table};
use super::picture::HistoryPicture;
use super::text::{column, list_item};
use super::{Format, bgzf, page, vcf};
use crate::history::History;
use crate::task::Summary;

impl Format {
    /// Those that a history has, besides its summary and its script. A database has their places here, so a new one goes last.
    pub const OF_HISTORIES: [Self; 10] = [
        Self::Events,
        Self::Vcf,
        Self::VcfGz,
        Self::Html,
        Self::Svg,
        Self::Tree,
        Self::Genotypes,
        Self::Types,
        Self::Blocks,
        Self::Orders,
    ];

    pub fn check_for_history(self) -> Result<(), &'static str> {
        let refusal = "a history has no alignments, junctions or fates of records; compare a pair of its genomes for those";
        if Self::OF_HISTORIES.contains(&self) { Ok(()) } else { Err(refusal) }
    }

    /// For one that passes that check.
    pub fn write_history(
        self,
        history: &History,
        summary: &Summary,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut show = |text: &dyn Fn(&mut Formatter<'_>) -> fmt::Result| {
            write!(out, "{}", fmt::from_fn(text))
        };
        match self {
            Self::Events => show(&|out| event_table(history.events(), true, out)),
            Self::Tree => show(&|out| writeln!(out, "{}", history.phylogeny.tree)),
            Self::Genotypes => show(&|out| genotypes(history, out)),
            Self::Types => show(&|out| types(history, out)),
            Self::Blocks => show(&|out| blocks(history, out)),
            Self::Orders => show(&|out| orders(history, out)),
            Self::Html => writeln!(out, "{}", page::of_history(history, summary).into_string()),
            Self::Svg => writeln!(out, "{}", HistoryPicture::new(history).render().into_string()),
            Self::Vcf => vcf::of_history(history, out),
            Self::VcfGz => bgzf::write(out, |out| vcf::of_history(history, out)),
            _ => Ok(()),
        }
    }
}

fn genotypes(history: &History, out: &mut Formatter<'_>) -> fmt::Result {
    let (phylogeny, mut text) = (&history.phylogeny, String::new());
    out.write_str("id")?;
    phylogeny.in_order().try_for_each(|it| write!(out, "\t{}", column(phylogeny.name(it))))?;
    for entry in &history.catalogue.entries {
        text.clear();
        text.extend(
            phylogeny
                .in_order()
                .map(|it| entry.genotypes[it].map_or("\t.", |has| if has { "\t1" } else { "\t0" })),
        );
        write!(out, "\n{}{text}", entry.id)?;
    }
    writeln!(out)
}

fn types(history: &History, out: &mut Formatter<'_>) -> fmt::Result {
    writeln!(out, "type\tcount\tgenomes\tevents\tunsure")?;
    let passing = Vec::from_iter(history.catalogue.structural());
    for (index, members) in history.types.iter().enumerate() {
        let names = |members: &mut dyn Iterator<Item = &usize>| {
            cell(members.map(|&it| list_item(history.phylogeny.name(it))))
        };
        let mut unsure = members
            .iter()
            .filter(|&&member| passing.iter().any(|it| it.genotypes[member].is_none()));
        let events = cell(history.events_of(index));
        writeln!(
            out,
            "T{}\t{}\t{}\t{events}\t{}",
            index + 1,
            members.len(),
            names(&mut members.iter()),
            names(&mut unsure)
        )?;
    }
    Ok(())
}

fn blocks(history: &History, out: &mut Formatter<'_>) -> fmt::Result {
    writeln!(out, "block\tgenome\trecord\tstart\tend\tstrand")?;
    for genome in history.phylogeny.in_order().map(|it| &history.phylogeny.members[it].genome) {
        for (record, row) in genome.rows() {
            let names = format!("{}\t{}", column(genome.name()), column(&record.name));
            for own in &genome.occurrences()[row] {
                let strand = if own.is_reverse { '-' } else { '+' };
                writeln!(
                    out,
                    "{}\t{names}\t{}\t{}\t{strand}",
                    own.block.number(),
                    own.region.start + 1,
                    own.region.end()
                )?;
            }
        }
    }
    Ok(())
}

/// In the format of UniMoG, with the ancestors too.
fn orders(history: &History, out: &mut Formatter<'_>) -> fmt::Result {
    for (index, node) in history.script.nodes.iter().enumerate() {
        writeln!(out, ">{}", column(&node.name))?;
        // The script leaves open the joins that are not trusted, which other tools would take for fissions.
        let own =
            history.phylogeny.member_at(index).map(|it| history.phylogeny.members[it].order.rows());
        for row in own.as_ref().unwrap_or(&node.rows) {
            let mut text = String::new();
            row.entries
                .iter()
                .for_each(|it| text.extend([itoa::Buffer::new().format(it.signed()), " "]));
            writeln!(out, "{text}{}", if row.ends.is_none() { ')' } else { '|' })?;
        }
    }
    Ok(())
}
