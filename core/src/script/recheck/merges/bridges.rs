//! Finds an edge that lies on no cycle.

/// A vertex on the path of the depth-first search.
struct Visit {
    /// Its first arc, which stands for the vertex.
    vertex: usize,
    next_arc: usize,
    /// The edge that led here.
    entry: Option<usize>,
    /// The least depth that an edge from it or from below it reaches.
    reach: usize,
}

/// The index of such an edge, if there is any. Loops and edges that are there twice are cycles.
pub(super) fn find_bridge(edges: &[[usize; 2]]) -> Option<usize> {
    let links = edges.iter().enumerate().filter(|(_, [a, b])| a != b);
    let mut arcs: Vec<_> = links.flat_map(|(edge, &[a, b])| [(a, b, edge), (b, a, edge)]).collect();
    arcs.sort_unstable();
    let first_arc = |vertex: usize| arcs.partition_point(|arc| arc.0 < vertex);

    let mut depths = vec![None; arcs.len()];
    for root in arcs.iter().map(|arc| first_arc(arc.0)) {
        if depths[root].is_some() {
            continue;
        }
        depths[root] = Some(0);
        let mut path = vec![Visit { vertex: root, next_arc: root, entry: None, reach: 0 }];
        while let Some(mut visit) = path.pop() {
            let depth = path.len();
            let arc = arcs.get(visit.next_arc).filter(|arc| arc.0 == arcs[visit.vertex].0);
            let Some(&(_, other, edge)) = arc else {
                match path.last_mut() {
                    Some(_) if visit.reach == depth => return visit.entry,
                    Some(parent) => parent.reach = parent.reach.min(visit.reach),
                    None => {}
                }
                continue;
            };
            visit.next_arc += 1;
            let vertex = first_arc(other);
            if let Some(known) = depths[vertex] {
                if visit.entry != Some(edge) {
                    visit.reach = visit.reach.min(known);
                }
                path.push(visit);
            } else {
                depths[vertex] = Some(depth + 1);
                let child = Visit { vertex, next_arc: vertex, entry: Some(edge), reach: depth + 1 };
                path.extend([visit, child]);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_between_two_cycles_is_a_bridge() {
        let mut edges = vec![[1, 2], [2, 3], [3, 1], [3, 7], [7, 8], [8, 7], [9, 9]];
        assert_eq!(find_bridge(&edges), Some(3));
        edges.push([8, 2]);
        assert_eq!(find_bridge(&edges), None);
        edges.push([20, 21]);
        assert_eq!(find_bridge(&edges), Some(8));
    }

    #[test]
    fn a_long_cycle_needs_no_deep_stack() {
        let cycle: Vec<_> = (0..200_000).map(|n| [n, (n + 1) % 200_000]).collect();
        assert_eq!(find_bridge(&cycle), None);
        assert!(find_bridge(&cycle[1..]).is_some());
    }
}
