//! A piece: a stretch that is copied unchanged from one place in the text, its source.

use super::coordinates::{Position, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Piece {
    pub(crate) source: Position,
    pub(crate) length: usize,
}

impl Piece {
    pub(crate) fn source_end(self) -> Position {
        self.source + self.length
    }

    pub(crate) fn source_span(self) -> Span {
        self.source.to(self.source_end())
    }

    pub(crate) fn placed_at(self, start: Position) -> PlacedPiece {
        PlacedPiece { start, end: start + self.length, source: self.source }
    }
}

/// A piece, with the target positions `start..end` that it spells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PlacedPiece {
    pub(crate) start: Position,
    pub(crate) end: Position,
    pub(crate) source: Position,
}

impl PlacedPiece {
    pub(crate) fn length(self) -> usize {
        self.end - self.start
    }

    pub(crate) fn piece(self) -> Piece {
        Piece { source: self.source, length: self.length() }
    }

    /// The source of a target position, if the piece went on that far.
    pub(crate) fn source_at(self, position: Position) -> Position {
        self.source + (position - self.start)
    }

    pub(crate) fn source_end(self) -> Position {
        self.source_at(self.end)
    }

    pub(crate) fn extended_left(self, by: usize) -> Self {
        Self { start: self.start - by, source: self.source - by, ..self }
    }
}
