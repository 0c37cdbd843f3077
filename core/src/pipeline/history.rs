//! A history, from the files to its summary.

use std::collections::BTreeSet;

use super::assemblies::given;
use super::collection::ReadGenomes;
use super::{Companions, memory};
use crate::calling;
use crate::history::{self, History, Notes, Question};
use crate::prose::{few, number};
use crate::report::{changed_names, largest_events};
use crate::sequence::{
    Annotation, Input, Limits, Lines, ReadError, list_names, printable, short_name,
};
use crate::synteny::{Event, Lineage};
use crate::task::{Failure, Progress, Reason, SetApart, Settings, Summary, Traced};
use crate::tree::{self, Tree};

/// Of a tree's file. One of a million leaves fits.
const LARGEST_TREE: u64 = 64 << 20;

fn invalid(message: impl ToString) -> Failure {
    Failure::new(Reason::InvalidInput, message)
}

/// With what messages call it.
fn tree_of(
    input: Input<'_>,
    limits: Limits,
    warnings: &mut Vec<String>,
) -> Result<(String, Tree), ReadError> {
    let (Input::File { name, bytes } | Input::Pipe { name, bytes }) = input else {
        return Err(ReadError::new("a tree is a file"));
    };
    let label = if name.is_empty() { "tree".into() } else { printable(&name) };
    let text = Lines::open(bytes, Limits { bytes: limits.bytes.min(LARGEST_TREE), ..limits }, 0)
        .and_then(Lines::into_text);
    let (tree, count) = text
        .and_then(|text| tree::read(&text).map_err(ReadError::new))
        .map_err(|it| it.at(&label))?;
    warnings.extend((count > 1).then(|| {
        format!("{label}: it has {} trees, and the first is taken", number(count as u64))
    }));
    Ok((label, tree))
}

/// The first of the `inputs` is the reference, unless the settings name another.
pub(super) fn trace(
    inputs: Vec<Input<'_>>,
    companions: Companions<'_>,
    settings: &Settings,
    limits: Limits,
    watch: &dyn Fn(Progress),
) -> Result<(Summary, History), Failure> {
    let mut warnings = Vec::new();
    let tree = companions.tree.map(|it| tree_of(it, limits, &mut warnings)).transpose()?;
    let annotation = companions.annotation.map(|it| Annotation::read(it, limits)).transpose()?;
    if settings.names.len() != inputs.len() {
        return Err(invalid(format!(
            "there are {} names for {} files",
            settings.names.len(),
            inputs.len()
        )));
    }
    let mut genomes = ReadGenomes::new(inputs, settings.alphabet, limits)?;
    let unsorted = genomes.names(&settings.names);
    let mut names = unsorted.clone();
    genomes.sort(&mut names);
    if let [only] = &names[..] {
        return Err(invalid(format!(
            "{} is one genome, and a history needs two or more",
            short_name(only)
        )));
    } else if let Some([twice, _]) = names.array_windows().find(|[a, b]| a == b) {
        return Err(invalid(format!(
            "two genomes are called {twice:?}; rename one, or name it in a --list"
        )));
    }
    let listed = Vec::from_iter(unsorted.iter().map(String::as_str));
    let find = |flag: &str, name: &String| {
        let lacking = |_| {
            invalid(format!(
                "no genome is called {name:?}; {flag} takes one of {}",
                list_names(&listed)
            ))
        };
        names.binary_search(name).map_err(lacking)
    };
    let wanted = if settings.reference_name.is_some() {
        settings.reference_name.as_slice()
    } else {
        &unsorted
    };
    let references =
        wanted.iter().map(|it| find("--reference", it)).collect::<Result<Vec<_>, _>>()?;
    let outgroup = settings.outgroup.as_ref().map(|it| find("--outgroup", it)).transpose()?;
    let tree = tree
        .map(|(label, tree)| {
            tree.of_genomes(&listed).map_err(|why| invalid(format!("{label}: {why}")))
        })
        .transpose()?;

    let reserve = |cells| watch(Progress::Needs(memory::to_trace(genomes.collection(), cells)));
    reserve(0);
    let question = Question {
        names: &names,
        references: &references,
        outgroup,
        tree: tree.as_ref(),
        given: given(settings),
    };
    let (mut history, notes) = history::trace(genomes.collection(), &question, watch, &reserve)?;
    warnings.extend(
        genomes
            .warnings
            .iter()
            .chain(&notes.warnings)
            .cloned()
            .chain(changed_names(history.events())),
    );

    let own = genomes.dna.get(notes.kept[history.phylogeny.reference]).map(|it| &it.dna.side);
    history.catalogue.learn_bases(own.map(|it| &it.records));
    if let Some(genes) = annotation.as_ref().or(own.map(|it| &it.annotation)) {
        let catalogue = &mut history.catalogue;
        match calling::annotate(&mut catalogue.variants, genes)
            .and_then(|_| calling::annotate(&mut catalogue.rows, genes))
        {
            Ok(more) => warnings.extend(more),
            // Nobody asked for the genes of the genome's own file, so a fault in them is no reason to stop.
            Err(fault) if annotation.is_none() => warnings.push(fault),
            Err(fault) => return Err(invalid(fault)),
        }
    }
    let traced = figures(&history, &notes, &names, assumed(&history, &genomes, &notes, settings));
    let mut summary =
        Summary::of_history(&history.script, notes.factors, settings, warnings, traced);
    (summary.events, summary.largest_events) = (
        Some(history.catalogue.passing().map(|it| it.kind).collect()),
        largest_events(history.events()),
    );
    (summary.genomes, summary.types) =
        (Some(notes.kept.len() as u64), Some(history.types.len() as u64));
    Ok((summary, history))
}

fn figures(history: &History, notes: &Notes, names: &[String], assumed: Vec<String>) -> Traced {
    let (phylogeny, rows) = (&history.phylogeny, history.events().events());
    let marked = |has: fn(&Lineage) -> bool| {
        let is_marked = |it: &&Event| it.passes() && it.lineage.as_deref().is_some_and(has);
        BTreeSet::from_iter(rows.iter().filter(is_marked).map(|it| it.id)).len() as u64
    };
    let covered = || phylogeny.members.iter().map(|it| it.genome.covered());
    Traced {
        reference: phylogeny.name(phylogeny.reference).into(),
        hub: phylogeny.name(phylogeny.hub).into(),
        left_out: (0..names.len())
            .filter(|it| notes.kept.binary_search(it).is_err())
            .map(|it| names[it].clone())
            .collect(),
        dcj_lower_bound: history.script.bound,
        recurrent: marked(|it| it.is_recurrent),
        uncertain: marked(|it| it.is_uncertain),
        set_apart: SetApart::from_iter(history.catalogue.entries.iter().map(|it| it.filter)),
        blocks: history.script.blocks.len() as u64,
        least_covered: covered().fold(1.0, f64::min),
        most_covered: covered().fold(0.0, f64::max),
        tree: notes.origin.clone(),
        assumed,
    }
}

fn assumed(
    history: &History,
    genomes: &ReadGenomes,
    notes: &Notes,
    settings: &Settings,
) -> Vec<String> {
    let members =
        || history.phylogeny.members.iter().map(|it| &it.genome).zip(notes.kept.iter().copied());
    let is_unmarked = |index: usize, record: u64| {
        genomes.dna.get(index).is_some_and(|it| !it.dna.side.records.is_circle(record))
    };
    let drafts = Vec::from_iter(members().filter(|it| it.0.is_draft()).map(|it| it.0.name()));
    let circles = members().filter(|(genome, index)| {
        !settings.circular
            && genome.records().iter().any(|it| it.is_circle && is_unmarked(*index, it.id.number()))
    });
    let repeats = members().filter(|it| genomes.maps.get(it.1).is_some_and(|it| it.repeated > 0));
    let sentences = [
        (
            drafts,
            "Taken for drafts, whose contigs' ends are no breakpoints",
            " (--finished overrules)",
        ),
        (circles.map(|it| it.0.name()).collect(), "Taken to have circles", " (--linear overrules)"),
        (
            repeats.map(|it| it.0.name()).collect(),
            "A marker is left out of a genome that has it more than once, as in",
            "",
        ),
    ];
    let sentence = |(names, what, flag): (Vec<&str>, &str, &str)| {
        let between = if flag.is_empty() { "" } else { ":" };
        (!names.is_empty())
            .then(|| format!("{what}{between} {}{flag}.", few(&names, |it| short_name(it))))
    };
    sentences.into_iter().filter_map(sentence).collect()
}
