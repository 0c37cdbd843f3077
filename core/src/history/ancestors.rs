//! Finds ancestors that need few double cuts and joins (DCJ) over the whole tree.
//!
//! 1. Seen from the hub, each ancestor starts as a median of the nodes beyond it and the hub.
//! 2. Wherever two neighbours differ, a *move* would bring one closer to the other. It is tried on that node
//!    together with any nodes around it that can make it too, and made where that shortens the tree.
//! 3. Moves that change nothing are made at random for a while, since they may open the way for others.
//! 4. Of trees that are as short, it takes the one whose events are latest.
//!
//! Meanwhile each ancestor has all blocks. A leaf is compared with its parent on those that it has. In the end, an ancestor keeps the blocks of its clade, and is made a median once more.

mod moves;
mod shapes;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use self::moves::Move;
use self::shapes::Shapes;
use crate::synteny::{Beyond, BlockEnd, Order};
use crate::tree::Tree;

/// What one DCJ costs. All that settles a tie is far less.
const STEP: i64 = 1 << 32;
/// Of the nodes that make one move together.
const MOST_MOVED: usize = 64;
/// Of the rounds of random moves in a row that gain nothing.
const PATIENCE: u64 = 40;
/// Those rounds take about this many looks at a breakpoint or at a thousand blocks, at most.
const MOST_WORK: u64 = 400_000;

pub(super) struct Ancestors {
    /// For each node, a leaf too. An ancestor has the blocks that any leaf below it has.
    pub(super) orders: Vec<Order>,
    /// For each node, the ends at which an event above it could as well be on another branch.
    pub(super) uncertain: Vec<FxHashSet<BlockEnd>>,
}

/// `leaves` has an order for each of those nodes. The `hub` is a leaf that has all blocks, which have these `lengths`. The root is made like the node `like_root` where that costs nothing.
pub(super) fn infer(
    tree: &Tree,
    leaves: Vec<Option<Order>>,
    hub: usize,
    like_root: Option<usize>,
    lengths: &[u64],
) -> Ancestors {
    let shapes = Shapes::new(leaves.iter().flatten(), lengths);
    let orders = leaves.into_iter().map(|it| it.unwrap_or_else(|| Order::empty(0))).collect();
    let mut search = Search { tree, shapes, orders, weights: vec![STEP; tree.len()] };
    search.start(hub);
    search.descend();
    search.wander();
    search.settle_ties(like_root);
    search.finish()
}

struct Search<'a> {
    tree: &'a Tree,
    shapes: Shapes<'a>,
    orders: Vec<Order>,
    /// What one DCJ costs on each branch.
    weights: Vec<i64>,
}

/// The best way to make a move at some node.
struct Plan {
    cost: i64,
    nodes: Vec<usize>,
}

impl Search<'_> {
    fn start(&mut self, hub: usize) {
        let (tree, mut whole) = (self.tree, self.orders[hub].clone());
        for end in Vec::from_iter(whole.ends().filter(|&it| whole.beyond(it) == Beyond::Unknown)) {
            whole.join(end, Beyond::Telomere);
        }
        // The nodes that are not above the hub from the last up, and then those that are from the root down.
        let (above, others): (Vec<_>, Vec<_>) =
            (0..tree.len()).partition(|&it| tree[it].clade.contains(&hub));
        for node in others.into_iter().rev().chain(above).filter(|&it| !tree.is_leaf(it)) {
            let is_known = |it: &usize| *it != hub && self.orders[*it].blocks() > 0;
            let mut known = Vec::from_iter(tree.neighbours(node).filter(is_known));
            let mut order = match known.iter().find(|&&it| !tree.is_leaf(it)) {
                Some(&ancestor) => self.orders[ancestor].clone(),
                None => self.median(whole.clone(), &known[..1]),
            };
            known.push(hub);
            order = self.median(order, &known);
            self.orders[node] = order;
        }
    }

    fn median(&self, order: Order, nodes: &[usize]) -> Order {
        self.closer(order, &Vec::from_iter(nodes.iter().map(|&it| &self.orders[it])))
    }

    /// Brings an order closer to some others, whose blocks it has, for as long as a move does.
    fn closer(&self, mut order: Order, others: &[&Order]) -> Order {
        let others = || others.iter().copied();
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) {
            for other in others() {
                for end in moves::breakpoints(&order, other) {
                    let gains =
                        |it: &Move| others().map(|other| it.change(&order, other)).sum::<i64>() < 0;
                    if let Some(found) =
                        self.first_move(&order, other, end, |it| gains(it).then_some(()))
                    {
                        found.0.make(&mut order);
                        has_moved = true;
                    }
                }
            }
        }
        order
    }

    /// The first move that gives an end its neighbour in `other`, leaves the order in good shape, and is `wanted`.
    fn first_move<T>(
        &self,
        order: &Order,
        other: &Order,
        end: BlockEnd,
        wanted: impl Fn(&Move) -> Option<T>,
    ) -> Option<(Move, T)> {
        moves::towards(order, other, end).into_iter().find_map(|first| {
            let reason = wanted(&first)?;
            let Some(circle) = self.shapes.stray_circle(order, &first) else {
                return Some((first, reason));
            };
            // It is the first half of a transposition.
            let mut both = first.putting_back(order, other, &circle).into_iter();
            both.find_map(|it| {
                wanted(&it)
                    .filter(|_| self.shapes.stray_circle(order, &it).is_none())
                    .map(|why| (it, why))
            })
        })
    }

    fn weight(&self, [a, b]: [usize; 2]) -> i64 {
        self.weights[a.max(b)]
    }

    /// Of all sets of connected ancestors that have `origin`, the one for which a move costs least. It leaves out the `barred`.
    fn plan(&self, step: &Move, origin: usize, barred: &[usize]) -> Plan {
        // Each with the index of the one that it was reached from, and what it costs to make the move there if that one does.
        let (mut reached, mut next) = (vec![(origin, 0, 0)], 0);
        while let Some(&(node, from, _)) = reached.get(next) {
            let before = reached[from].0;
            for other in self.tree.neighbours(node).filter(|&it| it != before) {
                let can_follow = reached.len() < MOST_MOVED
                    && !self.tree.is_leaf(other)
                    && !barred.contains(&other)
                    && step.fits(&self.orders[other]);
                match can_follow {
                    true => reached.push((other, next, 0)),
                    false => {
                        reached[next].2 += self.weight([node, other])
                            * step.change(&self.orders[node], &self.orders[other])
                    }
                }
            }
            next += 1;
        }
        let mut follows = vec![true; reached.len()];
        for index in (1..reached.len()).rev() {
            let (node, from, cost) = reached[index];
            let parting = self.weight([node, reached[from].0]) * step.size();
            follows[index] = cost < parting;
            reached[from].2 += cost.min(parting);
        }
        (1..reached.len()).for_each(|index| follows[index] &= follows[reached[index].1]);
        let nodes = reached.iter().zip(follows).filter(|it| it.1).map(|it| it.0.0).collect();
        Plan { cost: reached[0].2, nodes }
    }

    /// A move that brings `node` closer to its neighbour `other` at an end, and costs at most `most`.
    fn find(&self, [node, other]: [usize; 2], end: BlockEnd, most: i64) -> Option<(Move, Plan)> {
        let cheap = |step: &Move, barred: &[usize]| {
            Some(self.plan(step, node, barred)).filter(|it| it.cost <= most)
        };
        let (step, mut plan) =
            self.first_move(&self.orders[node], &self.orders[other], end, |it| cheap(it, &[]))?;
        let mut barred = Vec::new();
        loop {
            let before = barred.len();
            barred.extend(
                plan.nodes[1..]
                    .iter()
                    .filter(|&&it| self.shapes.stray_circle(&self.orders[it], &step).is_some()),
            );
            if barred.len() == before {
                return Some((step, plan));
            }
            plan = cheap(&step, &barred)?;
        }
    }

    /// Makes moves until none lowers the cost.
    fn descend(&mut self) {
        let tree = self.tree;
        let mut open = BTreeSet::from_iter(0..tree.len());
        while let Some(node) = open.pop_last() {
            for other in tree.neighbours(node).filter(|_| !tree.is_leaf(node)) {
                for end in moves::breakpoints(&self.orders[node], &self.orders[other]) {
                    let Some((step, plan)) = self.find([node, other], end, -1) else { continue };
                    for moved in plan.nodes {
                        step.make(&mut self.orders[moved]);
                        open.extend(tree.neighbours(moved).chain([moved]));
                    }
                }
            }
        }
    }

    fn total(&self) -> u64 {
        self.tree.branches().map(|[a, b]| self.orders[a].distance(&self.orders[b])).sum()
    }

    fn wander(&mut self) {
        let (mut least, mut idle) = (self.total(), 0);
        let work = 4 * least + (self.tree.len() * self.orders[0].blocks()) as u64 / 1000;
        for round in 0..MOST_WORK / work.max(1) {
            for (node, weight) in self.weights.iter_mut().enumerate() {
                *weight = STEP + (FxBuildHasher.hash_one((round, node, round)) % 4096) as i64;
            }
            self.descend();
            let total = self.total();
            (idle, least) = (if total < least { 0 } else { idle + 1 }, total);
            if idle == PATIENCE {
                break;
            }
        }
    }

    /// An event that could be on several branches goes to the last, so that its carriers are those that show it. Nothing
    /// tells on which side of the root an event was, so all go to one.
    fn settle_ties(&mut self, nearest: Option<usize>) {
        self.weights = self.tree.depths().into_iter().map(|depth| STEP - depth as i64).collect();
        nearest.into_iter().for_each(|node| self.weights[node] += 1);
        self.descend();
        if let Some(node) = nearest {
            self.orders[0] = self.median(self.orders[0].clone(), &[node]);
        }
    }

    fn finish(mut self) -> Ancestors {
        let tree = self.tree;
        self.weights.fill(STEP);
        let mut uncertain = vec![Vec::new(); tree.len()];
        for [parent, child] in tree.branches() {
            for pair @ [node, other] in
                [[parent, child], [child, parent]].into_iter().filter(|it| !tree.is_leaf(it[0]))
            {
                let ends = moves::breakpoints(&self.orders[node], &self.orders[other]).into_iter();
                uncertain[child].extend(ends.filter(|&end| self.find(pair, end, 0).is_some()));
            }
        }
        let mut marked = vec![FxHashSet::default(); tree.len()];
        for node in (0..tree.len()).rev() {
            let (own, below) = (&self.orders[node], &tree[node].children);
            let is_kept = |end| {
                own.has(end)
                    && (below.is_empty() || below.iter().any(|&it| self.orders[it].has(end)))
            };
            marked[node].extend(
                uncertain[node].iter().filter_map(|&end| own.walk(end).find(|&it| is_kept(it))),
            );
            self.orders[node] = own.restricted(is_kept);
        }
        self.polish();
        Ancestors { orders: self.orders, uncertain: marked }
    }

    /// A block that a whole clade has lost lay anywhere in its ancestors, and may have kept one event on two branches.
    fn polish(&mut self) {
        let tree = self.tree;
        let mut open = BTreeSet::from_iter(1..tree.len());
        while let Some(node) = open.pop_last() {
            let Some(parent) = tree[node].parent.filter(|_| !tree.is_leaf(node)) else { continue };
            let own = &self.orders[node];
            let above = self.orders[parent].restricted(|it| own.has(it));
            let others = Vec::from_iter(
                tree[node].children.iter().map(|&it| &self.orders[it]).chain([&above]),
            );
            let better = self.closer(own.clone(), &others);
            if better != *own {
                self.orders[node] = better;
                open.extend(tree.neighbours(node));
            }
        }
    }
}
