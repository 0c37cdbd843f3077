//! The published inversions of *Bordetella pertussis*, and of the chloroplasts of the Asteraceae.

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;
use chiasma_support::planting::reverse_complement;
use chiasma_support::scoring::Listed;

use super::rearrangements;
use crate::read;

/// A breakpoint is at the element if it comes this close to a word of that length from it.
const WORD: usize = 40;
pub const ASTERACEAE: [&str; 8] = [
    "Artemisia_ifranensis",
    "Commidendrum_spurium",
    "Cousinia_orthacantha",
    "Cousinia_proxima",
    "Cousinia_pseudodshizakensis",
    "Cousinia_rotundifolia",
    "Melanodendron_integrifolium",
    "Tephroseris_kirilowii",
];

pub fn in_brief(events: &[Listed]) -> String {
    let brief = |it: &Listed| format!("{} {:.1}", it.kind, it.length.unwrap_or(0) as f64 / 1000.0);
    Vec::from_iter(events.iter().map(brief)).join(", ")
}

pub fn pertussis(directory: &Path) -> Result<()> {
    let element = read(directory, "IS481", 0)?.concat();
    let strands = [reverse_complement(&element), element];
    let words: HashSet<_> = strands.iter().flat_map(|it| it.windows(WORD)).collect();
    println!(
        "\n| Against F657 | Events that pass, in kb | Inversions with IS481 at both ends in the sample |\n|---|---|---:|"
    );
    for strain in ["H762", "J010", "J300", "H910", "J021"] {
        let events = rearrangements(directory, ["F657", strain], "fa")?;
        let sample = read(directory, strain, 0)?.concat();
        let is_at_element = |place: &str| {
            let (start, end) = place.rsplit_once(':')?.1.split_once('-')?;
            let (start, end): (usize, usize) = (start.parse().ok()?, end.parse().ok()?);
            let near = sample.get(start.saturating_sub(2 * WORD)..end + 2 * WORD)?;
            Some(near.windows(WORD).any(|it| words.contains(it)))
        };
        let flanked = events.iter().filter(|event| {
            event.kind == "inversion"
                && event.target_breakpoints.iter().all(|it| is_at_element(it) == Some(true))
        });
        println!("| {strain} | {} | {} |", in_brief(&events), flanked.count());
    }
    Ok(())
}

pub fn plastomes(directory: &Path) -> Result<()> {
    println!("\n| Against Calycera_herbacea | Events that pass, in kb |\n|---|---|");
    for species in ASTERACEAE {
        let events = rearrangements(directory, ["Calycera_herbacea", species], "gb")?;
        println!("| {species} | {} |", in_brief(&events));
    }
    Ok(())
}
