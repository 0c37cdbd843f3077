//! A component once it has been read alone.

use super::Unnumbered;
use crate::synteny::adjacency::Component;
use crate::synteny::kind::EventKind;

/// A component, with its events if it has any of its own.
pub(super) struct Read {
    pub(super) component: Component,
    pub(super) events: Option<Vec<Unnumbered>>,
}

impl Read {
    pub(super) fn only_inverts(&self) -> bool {
        let is_inversion = |event: &Unnumbered| event.kind == EventKind::Inversion;
        self.events.as_ref().is_some_and(|events| events.iter().all(is_inversion))
    }

    /// A cycle of four ends, or a path of three, in which a telomere stands for one breakpoint.
    pub(super) fn has_two_breakpoints(&self) -> bool {
        let Component { ends, telomeres } = &self.component;
        ends.len() == if telomeres.is_empty() { 4 } else { 3 }
    }
}
