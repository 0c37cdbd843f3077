//! Whether the script of a history holds: its blocks are in the genomes, each branch's script makes the child, and no tree is
//! shorter than its bound.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::genomes::{GenomeFile, are_same, check_alike};
use super::verify;
use crate::prose::number;
use crate::script::Freedom;
use crate::script::tree::{Held, ScriptNode, TreeScript, strings};
use crate::sequence::short_name;
use crate::synteny::{Beyond, BlockEnd, Order, Record, Region};

/// What has been learnt of a script that holds.
pub(crate) struct TreeAudit {
    pub(crate) genomes: usize,
    /// Of the files' genomes, how many it does not name.
    pub(crate) unused: usize,
    /// The ends of blocks in genomes whose neighbours it leaves open.
    pub(crate) unknown_ends: usize,
    /// Whether it takes a record for a circle that no file calls one.
    pub(crate) adds_circles: bool,
    /// The least share of a genome that is like the hub where it has blocks.
    pub(crate) least_covered: f64,
}

/// The genomes may come in any order. Each is known by its digests.
pub(crate) fn verify_tree(
    script: &TreeScript,
    genomes: &[GenomeFile<'_>],
) -> Result<TreeAudit, String> {
    let (nodes, mut is_leaf) = (&script.nodes, vec![true; script.nodes.len()]);
    nodes.iter().filter_map(|it| it.parent).for_each(|parent| is_leaf[parent] = false);
    let leaves = Vec::from_iter((0..nodes.len()).filter(|&it| is_leaf[it]));
    if leaves.len() < 2 || !leaves.contains(&script.hub) {
        return Err("it needs two leaves or more, of which one is the hub".into());
    }
    let at = |node: usize| move |why: String| format!("{}: {why}", short_name(&nodes[node].name));
    let orders: Vec<_> = (0..nodes.len())
        .into_par_iter()
        .map(|it| order(&nodes[it], script.blocks.len(), is_leaf[it]).map_err(at(it)))
        .collect();
    let orders = orders.into_iter().collect::<Result<Vec<_>, _>>()?;

    let records: Vec<_> = genomes.par_iter().map(|it| it.records()).collect();
    let file = |leaf: usize| {
        let found = records.iter().position(|it| are_same(&nodes[leaf].records, it));
        found.ok_or_else(|| at(leaf)("no file has the records of this genome; give all those that the script was made from".into()))
    };
    let hub = file(script.hub)?;
    if !script.blocks.iter().all(|&it| fits(it, &records[hub]))
        || !are_apart(script.blocks.clone())
        || !script.blocks.is_sorted()
    {
        return Err("the blocks do not lie in the hub, in order and apart".into());
    }
    let check = |node: usize| {
        if is_leaf[node] {
            let own = file(node)?;
            check_held(&nodes[node], script, [hub, own].map(|it| (genomes[it], &records[it][..])))
                .map_err(at(node))?;
            check_spelling(&nodes[node], &orders[node]).map_err(at(node))?;
        }
        let parent = nodes[node].parent.unwrap_or(node);
        check_branch([&nodes[parent], &nodes[node]], [&orders[parent], &orders[node]])
            .map_err(|why| format!("the branch to {}", at(node)(why)))
    };
    (0..nodes.len()).into_par_iter().map(check).find_first(Result::is_err).transpose()?;
    check_tour(script, &leaves, &orders)?;

    let files = leaves.iter().map(|&it| file(it)).collect::<Result<Vec<_>, _>>()?;
    let size = |all: &mut dyn Iterator<Item = u64>| all.map(|it| it as f64).sum::<f64>();
    let covered = |&leaf: &usize| {
        size(&mut nodes[leaf].held.iter().map(|it| it.own.length))
            / size(&mut nodes[leaf].records.iter().map(|it| it.length))
    };
    let mut shapes = leaves
        .iter()
        .zip(&files)
        .flat_map(|(&leaf, &file)| nodes[leaf].records.iter().zip(&records[file]));
    Ok(TreeAudit {
        genomes: leaves.len(),
        unused: records
            .iter()
            .filter(|found| !files.iter().any(|&it| are_same(&records[it], found)))
            .count(),
        unknown_ends: orders
            .iter()
            .map(|order| order.ends().filter(|&it| order.beyond(it) == Beyond::Unknown).count())
            .sum(),
        adds_circles: shapes.any(|(stated, found)| stated.is_circle && !found.is_circle),
        least_covered: leaves.iter().map(covered).fold(1.0, f64::min),
    })
}

fn order(node: &ScriptNode, blocks: usize, is_leaf: bool) -> Result<Order, String> {
    let mut seen = FxHashSet::default();
    if let Some(twice) =
        node.rows.iter().flat_map(|it| &it.entries).find(|it| !seen.insert(it.block()))
    {
        return Err(format!("it has {} twice", twice.block()));
    } else if !is_leaf
        && node.rows.iter().flat_map(|it| it.ends).flatten().any(|it| it == Beyond::Unknown)
    {
        return Err("an ancestor has no unknown end".into());
    }
    Ok(Order::of_rows(blocks, &node.rows))
}

fn fits(region: Region, records: &[Record]) -> bool {
    let record = records.binary_search_by_key(&region.record, |it| it.id).map(|it| &records[it]);
    record.is_ok_and(|it| {
        region.start < it.length && (1..=it.length - region.start).contains(&region.length)
    })
}

fn are_apart(mut regions: Vec<Region>) -> bool {
    regions.sort_unstable();
    regions.array_windows().all(|[a, b]| a.record != b.record || a.end() <= b.start)
}

/// Each pair has the hub first.
fn check_held(
    node: &ScriptNode,
    script: &TreeScript,
    files: [(GenomeFile<'_>, &[Record]); 2],
) -> Result<(), String> {
    let sides =
        [0, 1].map(|side| Vec::from_iter(node.held.iter().map(|it| [it.hub, it.own][side])));
    if !sides
        .into_iter()
        .zip(files)
        .all(|(regions, file)| regions.iter().all(|&it| fits(it, file.1)) && are_apart(regions))
    {
        return Err(
            "its L lines do not lie in its records and in the hub's, each apart from the others"
                .into(),
        );
    }
    let is_hub = are_same(files[0].1, files[1].1);
    for &Held { hub, own, is_reverse, ref blocks } in &node.held {
        let line = format!("the L line for record {}, start {}", own.record, own.start);
        let is_outside = |block: Region| {
            block.record != hub.record || block.end() <= hub.start || hub.end() <= block.start
        };
        if let Some(block) =
            blocks.iter().cloned().flatten().find(|&it| is_outside(script.blocks[it]))
        {
            return Err(format!("{line} names b{}, which lies elsewhere in the hub", block + 1));
        } else if !(is_hub && hub == own && !is_reverse) {
            let alike = check_alike(
                files.map(|it| it.0),
                [hub, own],
                is_reverse,
                node.resolution.min(1 << 32),
            );
            alike.map_err(|why| format!("{line} is not like its stretch of the hub: {why}"))?;
        }
    }
    Ok(())
}

/// Whether a leaf's rows have just the blocks that its genome holds, and no join or end that this does not show.
fn check_spelling(node: &ScriptNode, order: &Order) -> Result<(), String> {
    let mut held = Vec::from_iter(&node.held);
    held.sort_unstable_by_key(|it| it.own);
    let (mut shown, mut is_held) = (FxHashSet::default(), vec![false; order.blocks()]);
    for own in held.chunk_by(|a, b| a.own.record == b.own.record) {
        let mut entries = Vec::new();
        for Held { blocks, is_reverse, .. } in own {
            let first = entries.len();
            entries.extend(
                blocks
                    .iter()
                    .cloned()
                    .flatten()
                    .map(|it| BlockEnd::at(2 * it as u32 + u32::from(*is_reverse))),
            );
            if *is_reverse {
                entries[first..].reverse();
            }
        }
        entries.iter().for_each(|it| is_held[it.block().index()] = true);
        let (first, last) = (entries[0], entries[entries.len() - 1].other());
        let is_circle = node
            .records
            .binary_search_by_key(&own[0].own.record, |it| it.id)
            .is_ok_and(|it| node.records[it].is_circle);
        let joins = entries
            .array_windows()
            .map(|&[a, b]| [a.other(), b])
            .chain(is_circle.then_some([last, first]));
        shown.extend(joins.flat_map(|[a, b]| [(a, Beyond::End(b)), (b, Beyond::End(a))]));
        shown.extend(
            [first, last].into_iter().filter(|_| !is_circle).map(|it| (it, Beyond::Telomere)),
        );
    }
    for end in BlockEnd::all(order.blocks()) {
        if order.has(end) != is_held[end.block().index()] {
            return Err(format!(
                "its Z lines and its L lines differ in whether it has {}",
                end.block()
            ));
        } else if order.beyond(end) != Beyond::Unknown && !shown.contains(&(end, order.beyond(end)))
        {
            return Err(format!(
                "its Z lines give {} a neighbour or an end that its L lines do not",
                end.block()
            ));
        }
    }
    Ok(())
}

fn check_branch([parent, child]: [&ScriptNode; 2], orders: [&Order; 2]) -> Result<(), String> {
    if let Some(end) = orders[1].ends().find(|&it| !orders[0].has(it)) {
        return Err(format!("the parent lacks {}", end.block()));
    }
    let distance = orders[0].distance(orders[1]);
    if distance != child.dcj {
        return Err(format!("its DCJ distance is {}, not {}", number(distance), number(child.dcj)));
    }
    let Some(script) = &child.script else {
        return if distance == 0 {
            Ok(())
        } else {
            Err("the two differ, and it has no script".into())
        };
    };
    let has_unknown = orders[1].ends().any(|it| orders[1].beyond(it) == Beyond::Unknown);
    let allowed = [Freedom::BothStrands, Freedom::EitherStrand, Freedom::SharedMarkers]
        .into_iter()
        .chain(has_unknown.then_some(Freedom::FreeEnds));
    let holds = script
        .check_freedoms(&Vec::from_iter(allowed))
        .and_then(|()| verify(&strings(&parent.rows), &strings(&child.rows), script));
    holds.map_err(|error| error.to_string())
}

/// Two leaves are no further apart than the branches between them are long. So a tour that passes each branch twice is at most twice
/// as long as the tree, whatever its ancestors.
fn check_tour(script: &TreeScript, leaves: &[usize], orders: &[Order]) -> Result<(), String> {
    let (tour, mut sorted) = (&script.tour, script.tour.clone());
    sorted.sort_unstable();
    if sorted != leaves {
        return Err("its tour does not have each leaf once".into());
    }
    let (legs, mut passes) = (
        Vec::from_iter(tour.iter().copied().zip(tour.iter().copied().cycle().skip(1))),
        vec![0; orders.len()],
    );
    for &(mut a, mut b) in &legs {
        // A parent comes before its children.
        while a != b {
            (a, b) = (a.max(b), a.min(b));
            passes[a] += 1;
            if passes[a] > 2 {
                return Err(format!(
                    "its tour passes the branch to {} more than twice",
                    short_name(&script.nodes[a].name)
                ));
            }
            a = script.nodes[a].parent.unwrap_or(0);
        }
    }
    let proved =
        legs.par_iter().map(|&(a, b)| orders[a].distance(&orders[b])).sum::<u64>().div_ceil(2);
    if script.bound > proved {
        return Err(format!(
            "its tour proves a DCJ total of {}, and not {}",
            number(proved),
            number(script.bound)
        ));
    }
    Ok(())
}
