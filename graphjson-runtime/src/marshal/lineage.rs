//! The objects around the place that is being written, which a `parent` field may leave unsaid.

use crate::describe::{Description, Registry};
use crate::graph::{Level, Nesting};

#[derive(Default)]
pub(super) struct Lineage(Nesting<Ancestor>);

struct Ancestor {
    address: usize,
    path: Option<&'static str>,
    is_erased: bool,
}

impl Lineage {
    pub(super) fn enter(&mut self, outer: Level, address: usize, target: &'static Description) -> Level {
        self.0.enter(outer, Ancestor { address, path: target.core_path(), is_erased: target.is_trait_object() })
    }

    /// Tells the concrete type of the trait object that has just been entered, if one has.
    pub(super) fn reveal(&mut self, level: Level, concrete: &'static Description) {
        if let Some((ancestor @ Ancestor { is_erased: true, path: None, .. }, _)) = self.0.at(level) {
            // It stays without a match if it is no struct or enum.
            ancestor.path = concrete.core_path().or(Some(""));
        }
    }

    /// Where the search for a struct's parent begins. With `is_pointee`, the struct is the innermost object.
    pub(super) fn around(&mut self, level: Level, is_pointee: bool) -> Level {
        self.0.at(level).filter(|_| is_pointee).map_or(level, |&mut (_, outer)| outer)
    }

    /// Whether the reader, looking outwards `from` a level for a `target`, would find the object at `address`.
    pub(super) fn implies(
        &mut self,
        from: Level,
        address: usize,
        target: &'static Description,
        registry: &Registry,
    ) -> bool {
        let kind = std::ptr::from_ref(target).addr();
        let nearest =
            self.0.nearest(from, kind, |ancestor| ancestor.path.is_some_and(|path| target.admits(path, registry)));
        self.0.at(nearest).is_some_and(|(ancestor, _)| ancestor.address == address)
    }
}
