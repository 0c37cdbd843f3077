//! Plants events of every kind and size, nested and side by side, among what a comparison must set apart:
//! transposons that move, gaps, and tips that change places.

use std::collections::HashMap;
use std::ops::Range;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::planting::{Genome, Part, Planted, Planting, Site, slightly_mutated};
use crate::random::string;

/// No two scenes lie closer.
const APART: usize = 1500;
const SHORTEST: f64 = 300.0;
/// Of each of the two transposons, in the reference.
const COPIES: usize = 12;
/// The tip that a chromosome is given: a repeat that all have, and within it a stretch of its own.
const TIP: [usize; 3] = [3000, 1200, 2000];

pub struct Scenes {
    pub reference: Genome,
    pub sample: Genome,
    /// Those that should pass.
    pub events: Vec<Planted>,
}

/// What is planted.
#[derive(Clone, Copy)]
pub struct Plan {
    /// Of each scene, as far as there is room.
    pub each: usize,
    /// Of a stretch. Lengths from 300 up to this are equally likely on a logarithmic scale.
    pub longest: usize,
    /// The share of the bases that mutate.
    pub divergence: f64,
    /// How far the genome's own tips reach. With 0, it is given some.
    pub tips: usize,
}

impl Scenes {
    pub fn new(rng: &mut impl Rng, genome: &Genome, plan: Plan) -> Self {
        let (reference, transposons) = furnished(rng, genome, plan.tips == 0);
        let mut stage = Stage {
            planting: Planting::empty(&reference, APART),
            repeats: Repeats::new(&reference),
            landings: Vec::new(),
            plan,
        };
        let margin = if plan.tips == 0 { 2 * TIP.iter().sum::<usize>() } else { plan.tips };
        for (record, bases) in reference.iter().enumerate() {
            stage.planting.taken.extend([
                (record, 0..margin),
                (record, bases.len().saturating_sub(margin)..bases.len()),
            ]);
        }
        stage.planting.taken.extend(transposons.iter().cloned());

        let mut records: Vec<_> =
            (0..reference.len()).filter(|&it| reference[it].len() > 6 * margin).collect();
        records.shuffle(rng);
        let mut transposons = transposons;
        transposons.shuffle(rng);
        stage.of_chromosomes(rng, records.clone(), &mut transposons);
        stage.swap_tips(rng, records, margin);
        for transposon in transposons.into_iter().take(plan.each) {
            stage.jump(rng, transposon);
        }
        for _ in 0..plan.each {
            for scene in 0..Stage::SCENES {
                stage.play(rng, scene);
            }
        }
        for ((record, at), parts) in std::mem::take(&mut stage.landings) {
            stage.replace(record, at..at, parts);
        }
        let mutate = |bases: &Vec<u8>| slightly_mutated(rng, bases, plan.divergence);
        let (sample, events) =
            (stage.planting.genome().iter().map(mutate).collect(), stage.planting.events);
        Self { reference, sample, events }
    }
}

/// The genome with two families of transposons, and where those lie. The copies of one come first.
fn furnished(
    rng: &mut impl Rng,
    genome: &Genome,
    with_tips: bool,
) -> (Genome, Vec<(usize, Range<usize>)>) {
    let ltr = string(rng, 4, 300);
    let families = [string(rng, 4, 1300), [&ltr[..], &string(rng, 4, 4500), &ltr].concat()];
    let tip = TIP.map(|length| string(rng, 4, length));
    let (mut furnished, mut transposons) = (Vec::new(), Vec::new());
    let size: usize = genome.iter().map(Vec::len).sum();
    for (record, bases) in genome.iter().enumerate() {
        let new_tip = |rng: &mut _| match with_tips {
            true => [
                slightly_mutated(rng, &tip[0], 0.02),
                string(rng, 4, TIP[1]),
                slightly_mutated(rng, &tip[2], 0.02),
            ]
            .concat(),
            false => Vec::new(),
        };
        let count = (2 * COPIES * bases.len()).div_ceil(size);
        let (mut own, mut done) = (new_tip(rng), 0);
        for copy in 1..=count {
            // Evenly, in the middle half, and so far from the tips and from each other.
            let at =
                bases.len() / 4 + bases.len() / 2 * copy / (count + 1) + rng.random_range(0..100);
            own.extend(&bases[done..at]);
            let transposon = slightly_mutated(rng, &families[(copy + record) % 2], 0.005);
            transposons.push((record, own.len()..own.len() + transposon.len()));
            own.extend(transposon);
            done = at;
        }
        own.extend(&bases[done..]);
        own.extend(crate::planting::reverse_complement(&new_tip(rng)));
        furnished.push(own);
    }
    (furnished, transposons)
}

/// How often a genome has some of its 20-mers. What is mostly repeats is `mobile` by definition.
struct Repeats(HashMap<u64, u8>);

impl Repeats {
    fn new(genome: &Genome) -> Self {
        let mut counts = HashMap::<u64, u8>::new();
        for word in genome.iter().flat_map(|bases| Self::words(bases)) {
            counts.entry(word).and_modify(|count| *count = count.saturating_add(1)).or_insert(1);
        }
        Self(counts)
    }

    fn words(bases: &[u8]) -> impl Iterator<Item = u64> {
        let (mut forward, mut reverse) = (0_u64, 0_u64);
        let words = bases.iter().map(move |base| {
            let code = u64::from(base >> 1 & 3);
            (forward, reverse) =
                ((forward << 2 | code) & ((1 << 40) - 1), reverse >> 2 | (code ^ 2) << 38);
            forward.min(reverse)
        });
        words.skip(19).filter(|word| word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 61 == 0)
    }

    fn is_unique(&self, bases: &[u8]) -> bool {
        let (all, repeated) = Self::words(bases)
            .fold((0, 0), |(all, repeated), it| (all + 1, repeated + usize::from(self.0[&it] > 1)));
        5 * repeated <= all
    }
}

struct Stage<'a> {
    planting: Planting<'a>,
    repeats: Repeats,
    /// What has been moved or copied. It lands last, so that no later cut falls in it.
    landings: Vec<(Site, Vec<Part>)>,
    plan: Plan,
}

/// A stretch that a scene changes, and what it has become.
struct Scene {
    record: usize,
    range: Range<usize>,
    parts: Vec<Part>,
}

impl Scene {
    fn of(record: usize, range: Range<usize>) -> Self {
        Self { record, parts: vec![(record, range.clone(), false)], range }
    }

    fn sites(&self) -> Vec<Site> {
        vec![(self.record, self.range.start), (self.record, self.range.end)]
    }

    fn turn(&mut self) {
        self.parts.reverse();
        self.parts.iter_mut().for_each(|part| part.2 = !part.2);
    }
}

impl Stage<'_> {
    const SCENES: usize = 12;
    const WITHIN: [&'static str; 4] = ["inversion", "deletion", "insertion", "tandem"];

    fn play(&mut self, rng: &mut impl Rng, scene: usize) -> Option<()> {
        let simple = [
            "inversion",
            "inversion",
            "transposition",
            "duplication",
            "tandem",
            "deletion",
            "insertion",
        ];
        let more = rng.random_range(0..4);
        let mut any = |kinds: &[&'static str]| *kinds.choose(rng).expect("there are some");
        let (kinds, is_nested) = match scene {
            ..7 => (vec![simple[scene]], false),
            7 => (vec!["inversion", any(&Self::WITHIN)], true),
            8 => (vec![any(&["inversion", "transposition"]), "inversion"], true),
            9 => (vec!["inversion"; 2 + more], false),
            10 => (vec!["inversion", any(&["deletion", "insertion", "transposition"])], false),
            _ => return self.gap(rng),
        };
        let mut lengths = Vec::from_iter(kinds.iter().map(|_| self.length(rng)));
        if is_nested {
            lengths = vec![lengths[0], lengths[1], self.length(rng)];
        }
        let (record, mut start) = self.claim(rng, &lengths)?;
        let mut scenes = Vec::from_iter(lengths.iter().map(|length| {
            start += length;
            Scene::of(record, start - length..start)
        }));
        let whole = scenes[0].range.start..start;
        if is_nested {
            self.change(rng, &mut scenes[1], kinds[1]);
            let parts = scenes.into_iter().flat_map(|it| it.parts).collect();
            scenes = vec![Scene { record, range: whole.clone(), parts }];
        }
        scenes.iter_mut().zip(kinds).for_each(|(scene, kind)| self.change(rng, scene, kind));
        self.replace(record, whole, scenes.into_iter().flat_map(|it| it.parts).collect());
        Some(())
    }

    fn change(&mut self, rng: &mut impl Rng, scene: &mut Scene, kind: &'static str) {
        let mut sites = scene.sites();
        match kind {
            "inversion" => scene.turn(),
            "deletion" => scene.parts.clear(),
            "tandem" => scene.parts.extend(scene.parts.clone()),
            "insertion" => {
                scene.parts.insert(0, self.planting.novel(string(rng, 4, scene.range.len())));
                sites.pop();
            }
            _ => {
                // It must go further than it is long, or else what it has passed is what has moved.
                let (record, range) = (scene.record, &scene.range);
                let is_far = |&(other, at): &Site| {
                    other != record || at.abs_diff(range.start) > 3 * range.len()
                };
                let Some(site) = (0..5).find_map(|_| self.claim(rng, &[0]).filter(is_far)) else {
                    return;
                };
                let mut moved =
                    Scene { parts: scene.parts.clone(), ..Scene::of(record, range.clone()) };
                if rng.random() {
                    moved.turn();
                }
                scene.parts.retain(|_| kind == "duplication");
                self.landings.push((site, moved.parts));
                sites.push(site);
            }
        }
        self.planting
            .events
            .push(Planted { kind: if kind == "tandem" { "duplication" } else { kind }, sites });
    }

    fn length(&self, rng: &mut impl Rng) -> usize {
        (SHORTEST * (self.plan.longest as f64 / SHORTEST).powf(rng.random())) as usize
    }

    /// The start of room for stretches in a row, none of which is mostly repeats.
    fn claim(&mut self, rng: &mut impl Rng, lengths: &[usize]) -> Option<Site> {
        (0..20).find_map(|_| {
            let [(record, start), _] = self.planting.claim(rng, None, lengths.iter().sum())?;
            let mut rest = &self.planting.initial[record][start..];
            if lengths
                .iter()
                .all(|&it| rest.split_off(..it).is_some_and(|own| self.repeats.is_unique(own)))
            {
                return Some((record, start));
            }
            self.planting.taken.pop();
            None
        })
    }

    fn replace(&mut self, record: usize, range: Range<usize>, parts: Vec<Part>) {
        let (chromosome, index) = match range.is_empty() {
            true => self.planting.cut((record, range.start)),
            false => self.planting.isolate([(record, range.start), (record, range.end)]),
        };
        self.planting.chromosomes[chromosome]
            .splice(index..index + usize::from(!range.is_empty()), parts);
    }

    /// N stand for a stretch, as many as it has bases or just 100.
    fn gap(&mut self, rng: &mut impl Rng) -> Option<()> {
        let length = self.length(rng);
        let (record, start) = self.claim(rng, &[length])?;
        let gap = self.planting.novel(vec![b'N'; if rng.random() { length } else { 100 }]);
        self.replace(record, start..start + length, vec![gap]);
        Some(())
    }

    /// A transposon is copied to a new place, and half of them leave the old one.
    fn jump(&mut self, rng: &mut impl Rng, (record, range): (usize, Range<usize>)) -> Option<()> {
        let (to, at) = self.claim(rng, &[0])?;
        let copy = self.planting.novel(self.planting.initial[record][range.clone()].to_vec());
        self.replace(to, at..at, vec![(copy.0, copy.1, rng.random())]);
        if rng.random() {
            self.replace(record, range, Vec::new());
        }
        Some(())
    }

    /// Each record takes part in one of these at most, since more could be read in several ways.
    fn of_chromosomes(
        &mut self,
        rng: &mut impl Rng,
        mut records: Vec<usize>,
        transposons: &mut Vec<(usize, Range<usize>)>,
    ) {
        let first = rng.random_range(0..5);
        for turn in first..first + 5 * self.plan.each {
            let Some(one) = records.pop() else { return };
            if turn % 5 == 0 {
                self.planting.split(rng, one);
                continue;
            }
            let Some(other) = records.pop() else { return };
            match turn % 5 {
                1 => self.planting.translocate(rng, [one, other]),
                2 => self.planting.fuse([one, other]),
                3 => self.one_way(rng, [one, other]).unwrap_or_default(),
                _ => self.between_transposons([one, other], transposons).unwrap_or_default(),
            }
        }
    }

    /// At the starts of the records that still have theirs.
    fn swap_tips(&mut self, rng: &mut impl Rng, mut records: Vec<usize>, margin: usize) {
        records.retain(|&it| !self.planting.chromosomes[it].is_empty());
        for pair in records.chunks_exact(2).take(self.plan.each) {
            // Tips are swapped within the repeats, or just inside the stretch of their own.
            let depth = if self.plan.tips == 0 {
                rng.random_range(1000..TIP[0] + TIP[1] + 500)
            } else {
                rng.random_range(2000..margin / 5)
            };
            let tips = [pair[0], pair[1]]
                .map(|it| self.planting.novel(self.planting.initial[it][..depth].to_vec()));
            for (&record, tip) in pair.iter().zip(tips.into_iter().rev()) {
                self.replace(record, 0..depth, vec![tip]);
            }
        }
    }

    fn one_way(&mut self, rng: &mut impl Rng, [giver, taker]: [usize; 2]) -> Option<()> {
        let [site, _] = self.planting.claim(rng, Some(giver), 0)?;
        let (_, arm) = self.planting.tail(site);
        self.planting.chromosomes[taker].extend(arm);
        let sites = vec![site, (taker, self.planting.initial[taker].len())];
        self.planting.events.push(Planted { kind: "translocation", sites });
        Some(())
    }

    /// A translocation by crossing over in two copies of one transposon.
    fn between_transposons(
        &mut self,
        records: [usize; 2],
        transposons: &mut Vec<(usize, Range<usize>)>,
    ) -> Option<()> {
        let copy = |record: usize| {
            transposons.iter().find(|it| it.0 == record && it.1.len() > 3000).cloned()
        };
        let copies = [copy(records[0])?, copy(records[1])?];
        transposons.retain(|it| !copies.contains(it));
        self.planting.exchange(copies.map(|(record, range)| (record, range.start + 2000)));
        Some(())
    }
}
