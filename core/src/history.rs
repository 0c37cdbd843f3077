//! Many genomes, their tree, and which event happened on which branch. `docs/history.md` tells users how.
//!
//! 1. `gathering` maps each genome on one *hub*, which their content chooses: `dna` as `compare` would, and `genes` by markers. The pairs tell each other of repeats by `pooling`.
//! 2. `cuts` cuts the hub into blocks wherever any genome has a junction, and each `member` is spelled in those.
//! 3. `distances` gives a tree, unless the user has one, and `rooted` its root.
//! 4. `ancestors` finds a block order for each node.
//! 5. `operations` names the events of each of the `branches`, with `linkage` for markers. `marks` are the events that change no order, with those in `accessory` DNA.
//! 6. The `catalogue` lists each once, with its genotypes, and `placing` gives it positions. Only that depends on the reference.
//! 7. `proof` makes the script and the bound.
//!
//! `pair` compares two genomes of markers in the same way.

mod accessory;
mod ancestors;
mod branches;
mod catalogue;
mod cuts;
mod distances;
mod dna;
mod gathering;
mod genes;
mod linkage;
mod mapping;
mod marks;
mod member;
mod operations;
pub(crate) mod pair;
mod phylogeny;
mod placing;
mod pooling;
mod proof;
mod rooted;

use rayon::prelude::*;

use self::branches::Branches;
use self::catalogue::Draft;
pub(crate) use self::catalogue::{Catalogue, Entry};
pub(crate) use self::gathering::Collection;
use self::gathering::Gathered;
pub(crate) use self::phylogeny::Phylogeny;
use crate::calling::Given;
use crate::prose::{count, number};
use crate::script::{MOST_CELLS, TreeScript};
use crate::sequence::{Alphabet, short_name};
use crate::synteny::{Basis, Comparison, EventId, Order};
use crate::task::{Failure, Phase, Progress, Reason};
use crate::tree::Tree;

/// The answer for many genomes.
pub struct History {
    pub(crate) phylogeny: Phylogeny,
    pub(crate) catalogue: Catalogue,
    /// It has the block order of each node.
    pub(crate) script: TreeScript,
    /// The genomes of each structure, in the order of the tree.
    pub(crate) types: Vec<Vec<usize>>,
}

/// What is asked of [`trace`], besides the genomes.
pub(crate) struct Question<'a> {
    /// Of the genomes, in order, and all different.
    pub(crate) names: &'a [String],
    /// The genomes that may be the reference, the best first.
    pub(crate) references: &'a [usize],
    pub(crate) outgroup: Option<usize>,
    /// It has a leaf for each genome.
    pub(crate) tree: Option<&'a Tree>,
    pub(crate) given: Given,
}

/// What a summary needs besides the history.
pub(crate) struct Notes {
    pub(crate) warnings: Vec<String>,
    /// The indices of the genomes that belong.
    pub(crate) kept: Vec<usize>,
    /// A sentence on where the tree and its root come from.
    pub(crate) origin: String,
    /// The solver's factors, and its worst case.
    pub(crate) factors: [u64; 2],
}

/// `watch` is told the phases, and `reserve` the number of nodes times blocks before anything of that size is made.
pub(crate) fn trace(
    collection: Collection<'_>,
    question: &Question<'_>,
    watch: &dyn Fn(Progress),
    reserve: &dyn Fn(u64),
) -> Result<(History, Notes), Failure> {
    let (&Question { names, given, .. }, invalid) =
        (question, |message: String| Failure::new(Reason::InvalidInput, message));
    watch(Progress::Phase(Phase::FindingBlocks));
    let Gathered { mappings, snps, kept, hub, scale, warnings } =
        gathering::gather(collection, names, None, given).map_err(invalid)?;
    let reference = question.references.iter().find_map(|it| kept.binary_search(it).ok());
    let lacking = reference
        .is_none()
        .then_some(question.references[0])
        .or(question.outgroup.filter(|it| !kept.contains(it)));
    if kept.len() < 2 {
        return Err(Failure::of_unrelated(
            "no two of the genomes have enough in common: they are unrelated, or too distant for \
             their DNA or markers to be matched",
        ));
    } else if let Some(index) = lacking {
        let role = if reference.is_none() { "reference" } else { "outgroup" };
        return Err(Failure::of_unrelated(format!(
            "{} has too little in common with the others to be the {role}; name another",
            short_name(&names[index])
        )));
    }

    let cut = cuts::cut(&mappings, hub, scale);
    let cells = 2 * kept.len() * cut.blocks.len();
    if cells > MOST_CELLS {
        let (genomes, blocks, most) = (
            count(kept.len() as u64, "genome"),
            number(cut.blocks.len() as u64),
            number(MOST_CELLS as u64 / 2),
        );
        let message = format!(
            "{genomes} have {blocks} blocks, and the two may multiply to {most} at most; give fewer genomes, or closer ones"
        );
        return Err(Failure::new(Reason::TooLarge, message));
    }
    reserve(cells as u64);
    let (members, blocks) = member::spell(&mappings, hub, cut, scale);
    let lengths = Vec::from_iter(blocks.iter().map(|it| it.length));
    let mut orders = Vec::from_iter(members.iter().map(|it| it.trusted()));

    let distances = distances::measure(&mappings, &snps, &orders, hub);
    let evidence = if snps.is_empty() { "the breakpoints" } else { "the substitutions" };
    let (tree, like_root, origin) = rooted::tree(
        question.tree,
        &distances,
        question.outgroup.map(|it| names[it].as_str()),
        evidence,
    );
    drop((distances, snps));
    let phylogeny = Phylogeny::new(tree, members, hub, reference.unwrap_or(0));

    watch(Progress::Phase(Phase::Realizing));
    let leaf = |node: usize| {
        phylogeny.member_at(node).map(|it| std::mem::replace(&mut orders[it], Order::empty(0)))
    };
    let leaves = (0..phylogeny.tree.len()).map(leaf).collect();
    let ancestors =
        ancestors::infer(&phylogeny.tree, leaves, phylogeny.leaves[hub], like_root, &lengths);

    let mut accessory = Vec::new();
    let (copies, basis, alphabet) = match collection {
        Collection::Dna(genomes) => {
            accessory = accessory::mappings(
                &Vec::from_iter(kept.iter().map(|&it| &genomes[it])),
                &mappings,
                hub,
                given,
            )
            .map_err(invalid)?;
            let other = phylogeny.across_the_root();
            let copies = dna::copies_in_hub(
                [other, hub].map(|it| &genomes[kept[it]]),
                &mappings[other],
                given,
            )
            .map_err(invalid)?;
            (copies, Basis::Assemblies { shortest_block: scale.shortest }, Alphabet::Dna)
        }
        Collection::Genes(maps) => (
            Vec::new(),
            Basis::Genes { in_bases: maps[kept[phylogeny.reference]].in_bases },
            Alphabet::Markers,
        ),
    };
    let branches = Branches { phylogeny: &phylogeny, ancestors: &ancestors, lengths: &lengths };
    let events = branches.events(alphabet == Alphabet::Markers, scale.shortest / 4);
    let mut drafts: Vec<_> =
        events.par_iter().map(|it| Draft::of_rearrangement(&branches, it)).collect();
    for (mappings, copies) in [(&mappings, &copies[..]), (&accessory, &[])] {
        let characters = marks::characters(mappings, copies, scale);
        drafts.par_extend(
            characters
                .par_iter()
                .filter_map(|it| Draft::of_character(&phylogeny, mappings, it, scale)),
        );
    }
    let catalogue = Catalogue::new(&phylogeny, drafts, basis);

    watch(Progress::Phase(Phase::Bounding));
    let (nodes, factors) = proof::nodes(&phylogeny, &ancestors.orders, &mappings)
        .map_err(|error| Failure::new(Reason::Internal, error))?;
    let (tour, bound) = proof::tour(&phylogeny.tree, &ancestors.orders);
    let script = TreeScript { alphabet, hub: phylogeny.leaves[hub], blocks, nodes, tour, bound };
    let types = types(&phylogeny, &catalogue);
    Ok((History { phylogeny, catalogue, script, types }, Notes { warnings, kept, origin, factors }))
}

/// Genomes are of one structure if they have the same of the events that make one.
fn types(phylogeny: &Phylogeny, catalogue: &Catalogue) -> Vec<Vec<usize>> {
    let (mut types, mut known) = (Vec::<Vec<usize>>::new(), rustc_hash::FxHashMap::default());
    for member in phylogeny.in_order() {
        let index = *known
            .entry(Vec::from_iter(catalogue.structural().map(|it| it.states[member])))
            .or_insert(types.len());
        types.resize(types.len().max(index + 1), Vec::new());
        types[index].push(member);
    }
    types
}

impl History {
    /// Its events on their branches, with the reference for the initial genome.
    pub fn events(&self) -> &Comparison {
        &self.catalogue.rows
    }

    pub fn script(&self) -> &TreeScript {
        &self.script
    }

    /// Those that make a structure.
    pub(crate) fn events_of(&self, structure: usize) -> impl Iterator<Item = EventId> {
        self.catalogue
            .structural()
            .filter(move |it| it.states[self.types[structure][0]])
            .map(|it| it.id)
    }
}
