//! The script of a history, and the bound on its DCJ total.

use rayon::prelude::*;

use super::mapping::Mapping;
use super::phylogeny::Phylogeny;
use crate::script::{Held, Script, ScriptNode, strings};
use crate::solver::{Options, solve};
use crate::synteny::{Beyond, Order};
use crate::tree::{Node, Tree};

/// Of the times that each clade is tried the other way round.
const MOST_ROUNDS: usize = 8;

/// A script from a parent to its child, with the solver's count of factors and its worst case.
fn branch(orders: [&Order; 2]) -> Result<(Script, [u64; 2]), String> {
    let [parent, child] = orders;
    let options = Options {
        both_strands: true,
        either_strand: true,
        free_ends: child.ends().any(|it| child.beyond(it) == Beyond::Unknown),
        shared_markers: parent.ends().any(|it| !child.has(it)),
        ..Options::default()
    };
    let [initial, targets] = orders.map(|it| strings(&it.rows()));
    let solution = solve(&initial, &targets, &options).map_err(|error| error.to_string())?;
    let figures = [solution.factors(), solution.worst_case_factor()];
    Ok((solution.into_script(), figures))
}

/// One for each node, and the sum of the scripts' factors and the worst of their worst cases.
pub(super) fn nodes(
    phylogeny: &Phylogeny,
    orders: &[Order],
    mappings: &[Mapping],
) -> Result<(Vec<ScriptNode>, [u64; 2]), String> {
    let node = |(index, node): (usize, &Node)| {
        let pair = [&orders[node.parent.unwrap_or(0)], &orders[index]];
        let dcj = pair[0].distance(pair[1]);
        let (script, figures) = (dcj > 0).then(|| branch(pair)).transpose()?.unzip();
        let mut own = ScriptNode {
            name: node.name.clone(),
            parent: node.parent,
            dcj,
            rows: pair[1].rows(),
            script,
            ..ScriptNode::default()
        };
        if let Some(member) = phylogeny.member_at(index) {
            let Mapping { records, pieces, resolution, .. } = &mappings[member];
            let pieces =
                pieces.iter().zip(&phylogeny.members[member].held).filter(|it| !it.1.is_empty());
            own.held = pieces
                .map(|(it, blocks)| Held {
                    hub: it.hub,
                    own: it.own,
                    is_reverse: it.is_reverse,
                    blocks: blocks.clone(),
                })
                .collect();
            (own.records, own.resolution) = (records.clone(), *resolution);
        }
        Ok((own, figures.unwrap_or([0, 1])))
    };
    let (nodes, figures): (Vec<_>, Vec<_>) =
        phylogeny.tree.nodes().par_iter().enumerate().map(node).collect::<Result<_, String>>()?;
    Ok((nodes, figures.into_iter().fold([0, 1], |all, it| [all[0] + it[0], all[1].max(it[1])])))
}

/// A long tour round the leaves that passes each branch twice, and half of its length in DCJ.
pub(super) fn tour(tree: &Tree, orders: &[Order]) -> (Vec<usize>, u64) {
    let mut tour = Vec::from_iter(tree.leaves(0));
    let (count, far) = (tour.len(), |a: usize, b: usize| orders[a].distance(&orders[b]));
    // From each leaf to the next.
    let mut legs: Vec<_> =
        (0..count).into_par_iter().map(|it| far(tour[it], tour[(it + 1) % count])).collect();
    for _ in 0..MOST_ROUNDS {
        let before: u64 = legs.iter().sum();
        for node in (1..tree.len()).filter(|&it| !tree.is_leaf(it)) {
            let first = tour.iter().position(|it| tree[node].clade.contains(it)).unwrap_or(0);
            let last = first + tree.leaves(node).count() - 1;
            let (previous, next) = ((first + count - 1) % count, (last + 1) % count);
            let turned = [far(tour[previous], tour[last]), far(tour[first], tour[next])];
            if turned[0] + turned[1] > legs[previous] + legs[last] {
                tour[first..=last].reverse();
                legs[first..last].reverse();
                [legs[previous], legs[last]] = turned;
            }
        }
        if legs.iter().sum::<u64>() == before {
            break;
        }
    }
    (tour, legs.iter().sum::<u64>().div_ceil(2))
}
