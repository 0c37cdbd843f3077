//! What readers need to know of the input, where they have only the script.

/// A fact about the input that the verifier ignores. In a file it is a comment, so it never
/// takes a script out of format 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remark {
    /// This initial record is taken for a circle.
    Circle { record: u64 },
    /// This target record is.
    TargetCircle { record: u64 },
    /// The initial set is a draft, whether or not any target was cut at a free join.
    FreeJoins,
    /// What a comparison calls the initial genome, or the target.
    Genome { is_target: bool, name: String },
    /// The marker at a position of an initial record as it is written, counted from 1.
    Marker { record: u64, position: u64, reverse: bool, name: String },
}
