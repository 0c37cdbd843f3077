//! Links between random orders of few markers, in which nearly all are paralogs.

use chiasma_support::random::seeded;
use rand::Rng;

use super::*;
use crate::synteny::{Record, RecordId};

const MARKERS: usize = 6;

fn order(rng: &mut impl Rng, markers: u32) -> GeneOrder {
    let records = (0..rng.random_range(1..4)).map(|index| {
        let length = rng.random_range(1..12);
        Record::new(RecordId::at(index), String::new(), length, rng.random(), String::new())
    });
    let genome = Genome::new(records.collect(), Vec::new(), false);
    let symbols = (0..genome.size()).map(|_| rng.random_range(0..2 * markers)).collect();
    GeneOrder { genome, symbols }
}

#[test]
fn every_shared_marker_has_a_source_that_spells_it() {
    for seed in 0..5000 {
        let rng = &mut seeded(seed);
        let orders = [(); 2].map(|()| order(rng, 1 + seed as u32 % MARKERS as u32));
        let [initial, target] = orders.each_ref().map(|order| &order.symbols);
        for (&symbol, source) in target.iter().zip(sources(&orders, MARKERS)) {
            let is_shared = initial.iter().any(|other| other / 2 == symbol / 2);
            assert_eq!(source.map(|at| initial[at as usize] / 2), is_shared.then_some(symbol / 2));
        }
    }
}

#[test]
fn a_genome_is_linked_to_itself_record_by_record() {
    for seed in 0..5000 {
        let orders = [(); 2].map(|()| order(&mut seeded(seed), 1 + seed as u32 % MARKERS as u32));
        let links = links(&orders, MARKERS);
        assert_eq!(links.len(), orders[INITIAL].genome.records().len(), "seed {seed}");
        assert!(links.iter().all(|link| link.initial == link.target && !link.is_reverse));
    }
}
