use super::*;
use crate::sequence::reverse_complement;
use crate::synteny::{RecordId, Region};

struct Dice(u64);

impl Dice {
    fn below(&mut self, end: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % end
    }

    fn of(&mut self, letters: &[u8], length: usize) -> Vec<u8> {
        (0..length).map(|_| letters[self.below(letters.len())]).collect()
    }

    fn dna(&mut self, length: usize) -> Vec<u8> {
        self.of(b"ACGT", length)
    }

    /// One change in ten is an indel of up to three bases.
    fn mutate(&mut self, bases: &[u8], percent: usize) -> Vec<u8> {
        let (mut changed, mut rest) = (Vec::new(), bases.iter());
        while let Some(&base) = rest.next() {
            let (is_changed, size) = (self.below(100) < percent, self.below(3));
            match self.below(20) {
                _ if !is_changed => changed.push(base),
                0 => rest.by_ref().take(size).for_each(drop),
                1 => changed.extend(self.dna(size + 1).into_iter().chain([base])),
                _ => changed.extend(b"ACGT".iter().filter(|&&it| it != base).nth(size)),
            }
        }
        changed
    }

    /// A fifth of it is copies of one transposon, on both strands.
    fn with_repeats(&mut self, element: &[u8], length: usize) -> Vec<u8> {
        let mut bases = Vec::new();
        while bases.len() < length {
            let (spacer, copy) = (self.below(8 * element.len()), self.mutate(element, 8));
            bases.extend(self.dna(spacer));
            bases.extend(if self.below(2) == 0 { copy } else { turned(&copy) });
        }
        bases.truncate(length);
        bases
    }
}

fn turned(bases: &[u8]) -> Vec<u8> {
    reverse_complement(bases).unwrap()
}

fn holds(block: &[u8], copy: &[u8], resolution: usize) -> bool {
    let [block, copy] = [block, copy].map(|it| {
        Bases::new(
            it[..].into(),
            Region { record: RecordId::new(1), start: 0, length: it.len() as u64 },
            false,
        )
    });
    check_related([&block, &copy], resolution as u64).is_ok()
}

#[test]
fn a_probe_finds_the_least_edit_distance() {
    let mut dice = Dice(1);
    for length in [30, 64, 65, 127, 128] {
        let pattern = dice.dna(length);
        let text = [dice.dna(50), dice.mutate(&pattern, 15), dice.dna(50)].concat();
        let mut row = vec![0; text.len() + 1];
        for (done, base) in pattern.iter().enumerate() {
            let mut next = vec![done + 1];
            for (at, other) in text.iter().enumerate() {
                next.push(
                    (row[at] + usize::from(base != other)).min(row[at + 1].min(next[at]) + 1),
                );
            }
            row = next;
        }
        let [pattern, text] = [&pattern, &text].map(|it| {
            Bases::new(
                it[..].into(),
                Region { record: RecordId::new(1), start: 0, length: it.len() as u64 },
                false,
            )
        });
        let found = BaseProbe::new(pattern.codes(0..length)).unwrap().find(&text, 0..text.len());
        assert_eq!(found.map(|it| it.edits), row.into_iter().min());
    }
}

#[test]
fn a_plain_match_is_a_true_one_and_needs_one_place() {
    let mut dice = Dice(3);
    let pattern = dice.dna(PROBE);
    let plain = |copy: &[u8]| {
        let text = [b"ACGTTGCA", copy, b"TTGACC"].concat();
        let whole = Region { record: RecordId::new(1), start: 0, length: text.len() as u64 };
        let bases = Bases::new(text[..].into(), whole, false);
        let codes = pattern.iter().map(|base| b"ACGT".binary_search(base).unwrap() as u8);
        let found = BaseProbe::new(codes).unwrap().find_plain(&bases, 2..text.len());
        found.map(|it| (it.start, it.edits))
    };
    let mut masked = pattern.clone();
    masked[..3].fill(b'N');
    assert_eq!([plain(&pattern), plain(&masked)], [Some((8, 0)), Some((8, 3))]);
    masked[60..].fill(b'N');
    for copy in [masked, pattern.repeat(2), dice.dna(PROBE)] {
        assert_eq!(plain(&copy), None);
    }
}

#[test]
fn distant_copies_hold_at_every_size_and_random_ones_do_not() {
    let mut dice = Dice(2);
    let sizes =
        [(100, 100), (300, 200), (700, 500), (2000, 2000), (30_000, 500), (200_000, 20_000)];
    for (length, resolution) in sizes {
        for _ in 0..(20_000 / length).max(2) {
            let block = dice.dna(length);
            let copy = dice.mutate(&block, if length < 300 { 22 } else { 28 });
            assert!(holds(&block, &copy, resolution), "{length} at {resolution}");
            assert!(!holds(&block, &turned(&copy), resolution), "{length} turned");
            assert!(!holds(&block, &dice.dna(length), resolution), "{length} random");
        }
    }
}

#[test]
fn many_flaws_under_the_resolution_hold() {
    let mut dice = Dice(3);
    for (resolution, percent) in [(1000, 2), (2000, 25), (10_000, 28), (50_000, 10)] {
        let (mut block, mut copy) = (Vec::new(), Vec::new());
        for _ in 0..30 {
            let (shared, size) = (dice.dna(resolution / 5), dice.below(resolution));
            let (own, other) = (dice.dna(size), dice.dna(size));
            let flaw = match dice.below(5) {
                0 => [own, Vec::new()],
                1 => [Vec::new(), other],
                2 => [turned(&own), own],
                3 => [own, vec![b'N'; size]],
                _ => [own, other],
            };
            block.extend([&shared[..], &flaw[0]].concat());
            copy.extend([&dice.mutate(&shared, percent)[..], &flaw[1]].concat());
        }
        assert!(holds(&block, &copy, resolution), "{percent}% at {resolution}");
    }
}

#[test]
fn a_tandem_array_may_grow_by_many_small_steps() {
    let mut dice = Dice(4);
    let (unit, mut block) = (dice.dna(700), dice.dna(10_000));
    let mut copy = block.clone();
    for index in 0..60 {
        let shared = dice.mutate(&unit, 3);
        copy.extend(&shared);
        block.extend(shared);
        if index % 2 == 0 {
            copy.extend(dice.mutate(&unit, 3));
        }
    }
    let end = dice.dna(20_000);
    let [block, copy] = [block, copy].map(|it| [it, end.clone()].concat());
    assert!(holds(&block, &copy, 2000) && holds(&copy, &block, 2000));
}

#[test]
fn an_event_cannot_hide_in_a_block_even_among_repeats() {
    let mut dice = Dice(5);
    let element = dice.dna(300);
    for resolution in [500, 2000, 20_000] {
        let parts = [(); 5].map(|()| dice.with_repeats(&element, 5 * resolution));
        let [a, b, c, d, foreign] = parts.each_ref().map(|part| &part[..]);
        let block = [a, b, c, d].concat();
        assert!(holds(&block, &dice.mutate(&block, 5), resolution));
        for (event, copy) in [
            ("inversion", [a, &turned(b), c, d].concat()),
            ("transposition", [a, c, b, d].concat()),
            ("replacement", [a, foreign, c, d].concat()),
            ("insertion", [a, b, foreign, c, d].concat()),
            ("deletion", [a, c, d].concat()),
            ("duplication", [a, b, b, c, d].concat()),
            ("translocation", [a, b, c, foreign].concat()),
            ("shift", [b, c, d, foreign].concat()),
        ] {
            assert!(!holds(&block, &dice.mutate(&copy, 5), resolution), "{event} at {resolution}");
        }
    }
}

#[test]
fn inversions_that_the_debt_would_allow_are_refused() {
    let mut dice = Dice(7);
    let element = dice.dna(300);
    for (resolution, percent) in [(1000, 0), (2000, 15), (10_000, 0), (10_000, 10)] {
        // Their number, and in twentieths of a resolution their length and that of what keeps them apart.
        for (count, length, apart) in [(18, 50, 3), (1, 55, 100), (1, 55, 20), (3, 40, 30)] {
            let (mut block, mut copy) = (Vec::new(), Vec::new());
            for index in 0..=count {
                let [kept, inner] = [apart, if index < count { length } else { 0 }]
                    .map(|it| dice.with_repeats(&element, it * resolution / 20));
                block.extend([&kept[..], &inner].concat());
                copy.extend([kept, turned(&inner)].concat());
            }
            assert!(
                !holds(&block, &dice.mutate(&copy, percent), resolution),
                "{count} of {length} at {resolution}"
            );
        }
    }
}

#[test]
fn plain_sequence_is_no_evidence() {
    let mut dice = Dice(6);
    for length in [120, 6000] {
        for unit in ["N", "A", "AT", "CAG", "TTAGGG", "R"] {
            let plain = unit.repeat(length / unit.len()).into_bytes();
            assert!(!holds(&plain, &plain, length), "{unit}");
            let [block, copy] =
                [(); 2].map(|()| [dice.dna(90), plain.clone(), dice.dna(90)].concat());
            assert!(!holds(&block, &copy, length), "{unit} between flanks");
        }
        let [block, copy] = [(); 2].map(|()| dice.of(b"AAAATTTTCG", length));
        assert!(!holds(&block, &copy, length) && holds(&block, &dice.mutate(&block, 15), length));
    }
}

#[test]
fn a_region_is_read_over_the_end_of_a_circle_on_either_strand() {
    let region = Region { record: RecordId::new(1), start: 4, length: 4 };
    let codes =
        |reverse| Vec::from_iter(Bases::new(b"CnTTaG"[..].into(), region, reverse).codes(0..4));
    assert_eq!([codes(false), codes(true)], [[0, 2, 1, 4], [4, 2, 1, 3]]);
}
