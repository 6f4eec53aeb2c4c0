//! The `id` and `parent` fields, which stand in for ids and references.

use super::state::Writer;
use crate::describe::{Description, Structure};
use crate::error::Result;
use crate::graph::Level;
use crate::marshal::lineage::Lineage;
use crate::marshal::natural_keys::Scope;
use crate::marshal::position::Position;

impl Writer<'_> {
    /// The objects around the place that is being written, if the document may have a `parent` field to leave out.
    #[inline]
    pub(super) fn lineage(&mut self) -> Option<&mut Lineage> {
        // Asking only now spares a document without pointers the search.
        if let Some(root) = self.unsearched_root.take()
            && self.settings().registry().reach_of(root).may_have_parents
        {
            self.lineage = Some(Box::default());
        }
        self.lineage.as_deref_mut()
    }

    /// Lets `parent` fields be left out of a document whose root is of this type.
    pub(in crate::marshal) fn imply_parents(&mut self, root: &'static Description) {
        self.unsearched_root = Some(root);
    }

    pub(in crate::marshal) fn reveal(&mut self, concrete: impl FnOnce() -> Option<&'static Description>) {
        if let Some(lineage) = &mut self.lineage {
            lineage.reveal(self.walk.enclosing, concrete().unwrap_or(Description::OPAQUE));
        }
    }

    /// Calls `write` for a `parent` field, and takes the member back if the nesting implies it.
    pub(in crate::marshal) fn parent_field(
        &mut self,
        is_pointee: bool,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let enclosing = self.walk.enclosing;
        let Some(lineage) = self.lineage() else { return write(self) };
        self.walk.parent_from = Some(lineage.around(enclosing, is_pointee));
        let mark = self.sink.mark();
        self.with_flags(Position::PARENT, write)?;
        if self.walk.parent_from.replace(Level::ADRIFT).is_none() {
            self.sink.go_back(mark);
        }
        Ok(())
    }

    /// Whether the `parent` that is being written is implied, given its address and type if it is there.
    pub(in crate::marshal) fn is_implied(&mut self, parent: Option<(usize, &'static Description)>) -> bool {
        self.walk.next.unset(Position::PARENT);
        let (registry, lineage) = (self.settings().registry(), &mut self.lineage);
        let is_implied = |from: &mut Level| match (parent, lineage) {
            (Some((address, target)), Some(lineage)) => lineage.implies(*from, address, target, registry),
            _ => *from == Level::TOP,
        };
        self.walk.parent_from.take_if(is_implied).is_some()
    }

    /// Refuses a reference that a trait with and without `id` fields among its types could take two ways.
    #[inline]
    pub(super) fn check_key(&self, id: u32, target: &'static Description) -> Result<()> {
        let is_mixed = || {
            let records = target.records(self.settings().registry());
            records.iter().any(|shape| shape.id.is_some()) && records.iter().any(|shape| shape.id.is_none())
        };
        if target.is_trait_object()
            && !self.settings().uuid_ids
            && self.walk.natural_keys.as_ref().is_some_and(|keys| keys.is_ambiguous(id, self.context.last_id()))
            && is_mixed()
        {
            let remedy = "give every type of the trait an `id` field, or set Options::uuid_ids";
            return Err(self.settings().rules.cannot("a key that is also another object's id", remedy));
        }
        Ok(())
    }

    /// Makes `text` what the object of `id`, whose struct or variant is at `path`, is referred to by.
    pub(in crate::marshal) fn note_natural_key(&mut self, id: u32, path: &'static str, text: String) -> Result<()> {
        let wider = match self.walk.pointee.core().structure {
            Structure::TraitObject(object) => Some(Scope::Trait(object())),
            _ => self.walk.pointee.core_path().filter(|&other| other != path).map(Scope::Type),
        };
        self.walk.natural_keys.get_or_insert_default().define(id, text, wider.into_iter().chain([Scope::Type(path)]))
    }
}
