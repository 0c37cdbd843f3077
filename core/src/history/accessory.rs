//! A second look, for the events that lie wholly in DNA which the hub lacks.
//!
//! The genomes are mapped once more, on the one that has most of such DNA in common with others. What has moved there is in
//! no block, so it is a mark.

use super::dna;
use super::mapping::Mapping;
use crate::blocks::{Cover, PreparedGenome};
use crate::calling::Given;
use crate::synteny::{Event, Region};

/// It doubles the time, and one further hub holds less and less of what many genomes have.
const MOST_GENOMES: usize = 32;
/// It is not worth it unless some genome has this share that the hub lacks.
const LEAST_LACKING: f64 = 0.005;

/// What a genome has of the hub, in its own positions.
fn matched(mapping: &Mapping) -> Cover {
    let of_pieces = mapping.pieces.iter().flat_map(|piece| {
        piece.matches.iter().map(|it| Region::of(piece.own.record, it.own.clone()))
    });
    of_pieces.collect()
}

/// Each genome on the second hub, with those events for its marks. Empty if there is no second look.
pub(super) fn mappings(
    genomes: &[&PreparedGenome],
    on_hub: &[Mapping],
    hub: usize,
    given: Given,
) -> Result<Vec<Mapping>, String> {
    if !(3..=MOST_GENOMES).contains(&genomes.len()) {
        return Ok(Vec::new());
    }
    let covers = Vec::from_iter(on_hub.iter().map(matched));
    let lacking = |(cover, mapping): (&Cover, &Mapping)| {
        1.0 - cover.size() as f64 / mapping.records.iter().map(|it| it.length).sum::<u64>() as f64
    };
    if covers.iter().zip(on_hub).map(lacking).all(|share| share < LEAST_LACKING) {
        return Ok(Vec::new());
    }
    let second = dna::choose_hub(genomes, Some(hub));
    if second == hub {
        return Ok(Vec::new());
    }
    let names = Vec::from_iter(on_hub.iter().map(|it| it.name.clone()));
    let pairs = dna::map_all(genomes, &names, second, given)?;
    let own = dna::of_hub(&names[second], genomes[second], &Vec::from_iter(&pairs));
    let members = (0..genomes.len()).filter(|&it| it != second);
    let mut all = Vec::from_iter(pairs.into_iter().zip(members).map(|(pair, member)| {
        let is_unseen = |event: &Event| {
            let mut sides =
                [(second, event.initial.stretch), (member, event.target.stretch)].into_iter();
            sides.all(|(genome, stretch)| {
                stretch.is_some_and(|it| 4 * covers[genome].holds(it) < it.length)
            })
        };
        Mapping { marks: pair.pooled.moves.into_iter().filter(is_unseen).collect(), ..pair.mapping }
    }));
    all.insert(second, own);
    Ok(all)
}
