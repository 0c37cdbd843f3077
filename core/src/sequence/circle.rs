//! The start of a circle that does not depend on its file.

/// The start from which it sorts first.
///
/// Two starts race. Where they first differ, neither the worse nor any start that it has passed can
/// be the least.
pub(crate) fn least_rotation<S: Ord>(circle: &[S]) -> usize {
    let (length, mut starts, mut same) = (circle.len(), [0, 1], 0);
    while starts[0].max(starts[1]).max(same) < length {
        let [a, b] = starts.map(|start| &circle[(start + same) % length]);
        if a == b {
            same += 1;
            continue;
        }
        let worse = usize::from(b > a);
        starts[worse] += same + 1;
        starts[worse] += usize::from(starts[0] == starts[1]);
        same = 0;
    }
    starts[0].min(starts[1])
}
