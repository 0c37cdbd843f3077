//! The kinds of line that a script file has.

use crate::script::{
    Argument, InitialString, Model, Opening, Origin, Remark, Step, TableLine, Target, Word,
};
use crate::sequence::Alphabet;

pub(super) const FORMAT: &str = "chiasma-script";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Line {
    /// With the version of the format.
    Header(u8),
    Model(Model),
    Alphabet(Alphabet),
    Table(TableLine),
    Choice(Choice),
    Opening(Opening),
    Initial(InitialString),
    Step(u32, Step),
    Target(Target),
    Remark(Remark),
    Bound(u64, Argument),
    Word(Word),
    ClosedWord(Word),
}

/// An option line that says how the strings were prepared.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Choice {
    Circular,
    FreeEnds,
    SharedMarkers,
    InitialGenome(String),
    TargetGenome(String),
}

impl Line {
    /// The first version of the format that has such a line.
    pub(super) fn version(&self) -> u8 {
        let is_later = match self {
            Self::Table(TableLine::ShortestBlock(_) | TableLine::Break(..)) => return 3,
            Self::Table(_) | Self::Choice(_) | Self::Opening(_) | Self::ClosedWord(_) => true,
            Self::Initial(string) => matches!(string.origin, Origin::Marker { .. }),
            Self::Target(target) => target.part.is_some(),
            Self::Bound(_, argument) => argument.has_closed_words(),
            Self::Header(_)
            | Self::Model(_)
            | Self::Alphabet(_)
            | Self::Step(..)
            | Self::Remark(_)
            | Self::Word(_) => false,
        };
        1 + u8::from(is_later)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::script::StringId;

    fn parse(spaced: &str) -> Result<Option<Line>, String> {
        Line::parse(&spaced.replace(' ', "\t"))
    }

    #[test]
    fn each_kind_of_line_is_written_as_it_is_read() {
        for text in [
            "H chiasma-script 1",
            "O model one-output",
            "A a1 record 3 chr1 SQ.x 4 ACGT",
            "A a2 symbol N",
            "S 2 v1 18000 a2 0",
            "T 1 u2 der1",
            "B 3 new-kmers 12 60",
            "W 1 0 2 5",
            "H chiasma-script 2",
            "O free-ends yes",
            "O target-genome %2Bone%09two",
            "C 2 17",
            "O blocks 20000",
            "R initial 2 813184 linear chrII SQ.x",
            "R target 1 4630707 circle",
            "M b3 2 100 50000 TACG",
            "N b3 1 7 49000 - 8812",
            "U target 1 49007 21000 repeat",
            "A a3 marker 2 7 - trnK  1",
            "P 1 v2 5 30 - 4 contig",
            "B 9 merges 6 2 1",
            "B 9 new-ends 2 6 1",
            "K 1 0 5",
            "H chiasma-script 3",
            "O shortest-block 200",
            "X 2 70100",
            "#genome target SK1",
            "#marker 2 17 - %3Dgyr%1BB",
            "#circle 2",
            "#target-circle 2",
        ] {
            assert_eq!(parse(text).unwrap().unwrap().to_string(), text.replace(' ', "\t"));
        }
    }

    #[test]
    fn what_only_looks_like_a_remark_is_a_comment() {
        for text in ["# a comment", "#marker genes follow", "#marker 1 2 +", "#circle"] {
            assert_eq!(parse(text), Ok(None));
        }
    }

    #[test]
    fn a_name_stays_one_column_and_is_no_formula() {
        let (name, digest) = ("=a\tb%".into(), String::new());
        let line =
            Line::Target(Target { record: 1, string: StringId::V(1), name, digest, part: None });
        assert_eq!(line.to_string(), "T\t1\tv1\t%3Da%09b%25");
        assert_eq!(Line::parse(&line.to_string()), Ok(Some(line)));
    }

    #[test]
    fn an_error_names_the_column() {
        for (text, message) in [
            ("S 1 a1 2 a2", "the line ends before its cut"),
            ("S 1 a1 -2 a2 0", "the cut \"-2\" is not a whole number"),
            ("O blocks", "the line ends before its resolution"),
            ("R both 1 9 linear", "the side \"both\" is not initial or target"),
            ("M 3 1 0 9 NACN", "\"3\" is no block like b1"),
            ("M b3 1 0 9 ACG", "\"ACG\" is not four of the letters ACGTN"),
            ("N b3 1 0 9 + 70000", "the identity \"70000\" is not below the limit of 2^16"),
            ("T 1 w1", "\"w1\" is no string id like a1, u2 or v3"),
        ] {
            assert_eq!(parse(text).unwrap_err(), message);
        }
    }
}
