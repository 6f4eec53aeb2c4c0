//! Canonical order, as far as the keys alone settle it.

use super::key::MapKey;
use crate::marshal::writer::Writer;
use crate::wire::Hints;

impl Writer<'_> {
    /// Whether what has these `hints` has yet to be sorted.
    #[inline]
    pub(super) fn has_to_sort(&self, hints: Hints) -> bool {
        self.settings().canonical && hints.has(Hints::UNORDERED)
    }

    /// The positions of `keys` in their order, as far as that is settled, and the hints from then on.
    pub(super) fn sort(
        &mut self,
        hints: Hints,
        keys: &mut dyn Iterator<Item = Option<MapKey<'_>>>,
    ) -> (Vec<usize>, Hints) {
        let mut keys = Vec::from_iter(keys.zip(0..));
        if keys.len() > 1 && keys.iter().any(|(key, _)| key.is_none()) {
            self.leave_to_document();
        }
        keys.sort_unstable();
        let hints = if self.settings().capture.is_some() { hints } else { hints.without(Hints::UNORDERED) };
        (keys.into_iter().map(|(_, position)| position).collect(), hints)
    }

    /// Checks a container as it begins. An object that is neither a struct nor a map has no order of its own.
    #[inline]
    pub(super) fn check_sorted(&mut self, hints: Hints, is_object: bool) {
        let is_unordered = || hints.has(Hints::UNORDERED) || is_object && !hints.has(Hints::RECORD | Hints::MAP);
        if self.settings().canonical && is_unordered() {
            self.leave_to_document();
        }
    }
}
