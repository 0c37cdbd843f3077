//! An alignment that is being read, one variant after another.

use std::cell::Cell;

use super::Alignment;
use super::edits::{Edit, EditCursor, EditKind};
use crate::synteny::{RecordId, Region};

/// Where a variant stands in a VCF. Its fields are in the order by which those are sorted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub(super) record: RecordId,
    pub(super) position: u64,
    /// An indel follows a SNP at its anchor.
    pub(super) is_anchor: bool,
}

pub(super) struct Open {
    pub(super) alignment: Alignment,
    /// Counted from 1.
    pub(super) haplotype: u32,
    /// Of its next variant, if there is one.
    pub(super) next: Option<Place>,
    /// They stand before that variant, and after it.
    cursors: [EditCursor; 2],
    /// The first stretch of the initial record without a base of the target that `covers` has not passed, and the
    /// cursor after that.
    hole: Cell<([u64; 2], EditCursor)>,
}

impl Open {
    pub(super) fn new(alignment: Alignment, haplotype: u32) -> Self {
        let (cursors, hole) = Default::default();
        let mut open = Self { alignment, haplotype, next: None, cursors, hole };
        open.advance();
        open
    }

    pub(super) fn advance(&mut self) {
        let Region { record, start, .. } = self.alignment.initial;
        self.next = loop {
            self.cursors[0] = self.cursors[1];
            let Some(edit) = self.alignment.next_edit(&mut self.cursors[1]) else { break None };
            if let EditKind::Snp | EditKind::Gap { anchor: Some(_) } = edit.kind {
                let is_anchor = edit.lengths.contains(&0);
                let position = (start + edit.offsets[0]).saturating_sub(is_anchor.into());
                break Some(Place { record, position, is_anchor });
            }
        };
    }

    /// That of its next variant.
    pub(super) fn edit(&self) -> Edit<'_> {
        self.alignment.next_edit(&mut { self.cursors[0] }).expect("it stands before a variant")
    }

    /// Its next edit, if that is the same variant as another alignment's at this place.
    pub(super) fn carried(&self, place: Place, other: &Edit<'_>) -> Option<Edit<'_>> {
        (self.next == Some(place)).then(|| self.edit()).filter(|own| own.letters == other.letters)
    }

    /// Visits its next variants, and passes them, while they are SNPs and `visit` takes them.
    #[inline]
    pub(super) fn take_snps<E>(
        &mut self,
        mut visit: impl FnMut(&Self, &Edit<'_>) -> Result<bool, E>,
    ) -> Result<(), E> {
        let [mut cursor, mut passed] = [self.cursors[0]; 2];
        while let Some(edit) = self.alignment.next_edit(&mut cursor)
            && edit.kind == EditKind::Snp
            && visit(self, &edit)?
        {
            passed = cursor;
        }
        self.cursors[1] = passed;
        self.advance();
        Ok(())
    }

    pub(super) fn is_past(&self, record: RecordId, position: u64) -> bool {
        let own = self.alignment.initial;
        self.next.is_none() && (own.record, own.end()) <= (record, position)
    }

    /// Where the target has an edit.
    #[inline]
    pub(super) fn in_target(&self, edit: &Edit<'_>) -> Region {
        let (whole, offset, length) = (self.alignment.target, edit.offsets[1], edit.lengths[1]);
        let start = if self.alignment.is_reverse {
            whole.end() - offset - length
        } else {
            whole.start + offset
        };
        Region { start, length, ..whole }
    }

    /// Whether it has a base of the target at a place. Places are asked in order.
    pub(super) fn covers(&self, Place { record, position, is_anchor }: Place) -> bool {
        let (own, (mut hole, mut cursor)) = (self.alignment.initial, self.hole.get());
        // An indel after its last base belongs to the gap that follows it.
        if own.record != record
            || position < own.start
            || position + u64::from(is_anchor) >= own.end()
        {
            return false;
        }
        while hole[1] <= position {
            hole = match self.alignment.next_edit(&mut cursor) {
                Some(Edit { kind: EditKind::Snp, .. }) => continue,
                Some(edit) => [0, edit.lengths[0]].map(|it| own.start + edit.offsets[0] + it),
                None => [own.end(), u64::MAX],
            };
        }
        self.hole.set((hole, cursor));
        position < hole[0]
    }
}
