//! Identifies the object that a typed pointer leads to, and tells the context about it.
//!
//! These functions are compiled for each type of pointer. `H` is the pointer, and `A` is the adapter of its target.

use std::any::TypeId;
use std::marker::PhantomData;

use super::handle::{Handle, identity};
use super::state::{PointerOps, Walk, Writer};
use crate::describe::{Description, Form};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::context::{IdNeed, Identity, PointerContext, Sharing};
use crate::marshal::position::{Flags, Position};
use crate::wire::{Layout, Purpose, dialect};

/// Pointers that nest deeper than this are deferred.
const DEEPEST_RECURSION: usize = 64;
/// How many pointers of a list are looked up together.
pub(in crate::marshal) const RUN: usize = 16;

impl<'a> Writer<'a> {
    /// Writes a pointer, as a definition or as a reference.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn pointer<A: ?Sized + 'static, H: Handle<A>>(&mut self, handle: &H) -> Result<()> {
        if self.walk.next.has(Flags::PARENT | Flags::INLINE | Flags::FLATTEN) || self.viewer.is_some() {
            return self.unusual_pointer::<A, H>(handle);
        }
        self.plain_pointer::<A, H>(handle)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plain_pointer<A: ?Sized + 'static, H: Handle<A>>(&mut self, handle: &H) -> Result<()> {
        match self.context.find(identity::<A, H>(handle)) {
            Some(object) => self.known_pointer::<A, H>(handle, object),
            None => self.new_pointer::<A, H>(handle),
        }
    }

    #[inline(never)]
    fn unusual_pointer<A: ?Sized + 'static, H: Handle<A>>(&mut self, handle: &H) -> Result<()> {
        if self.walk.next.has(Flags::PARENT) && self.is_implied(Some((handle.address(), H::TARGET))) {
            return Ok(());
        }
        if self.walk.next.has(Flags::INLINE | Flags::FLATTEN) && self.settings().purpose != Purpose::ListPointers {
            if self.walk.next.has(Flags::BESIDE_TAG) {
                return self.pointer_beside_tag::<A, H>(handle);
            }
            return self.by_value(handle.address(), &mut |writer| writer.pointee::<A, H>(handle));
        }
        self.viewed_pointer::<A, H>(handle)
    }

    /// Like [`Self::plain_pointer`]. It also tells the view, which may hide the pointer.
    #[inline]
    fn viewed_pointer<A: ?Sized + 'static, H: Handle<A>>(&mut self, handle: &H) -> Result<()> {
        let known = self.context.find(identity::<A, H>(handle));
        let referred = known.filter(|&object| !self.is_copied(object) && !self.bare_id_looks_like_data::<A, H>(handle));
        let outer = self.view_position();
        if let Some(viewer) = &mut self.viewer {
            if !viewer.enter_pointer(handle.address(), || handle.form().is_collection()) {
                self.walk.next = Position::default();
                return Ok(());
            }
            if let Some(object) = referred {
                viewer.refer_to(object);
            }
        }
        match known {
            Some(object) => self.known_pointer::<A, H>(handle, object),
            None => self.new_pointer::<A, H>(handle),
        }?;
        self.go_to_view(outer);
        Ok(())
    }

    /// Writes a pointer to an object that has been met before. Usually that is just a reference.
    #[inline(always)]
    fn known_pointer<A: ?Sized + 'static, H: Handle<A>>(&mut self, handle: &H, object: u32) -> Result<()> {
        let is_trait_object = const { H::TARGET.is_trait_object() };
        if !is_trait_object
            && !self.walk.next.has(Flags::NEEDS_TYPE_NAME)
            && !self.walk.next.is_behind_pointer()
            && !self.bare_id_looks_like_data::<A, H>(handle)
            && let Some(id) = self.context.refer_again(object)
        {
            self.spell_reference(id);
            self.walk.next = Position::default();
            return Ok(());
        }
        self.meet_again::<A, H>(handle, object)
    }

    #[inline(never)]
    fn meet_again<A: ?Sized + 'static, H: Handle<A>>(&mut self, handle: &H, mut object: u32) -> Result<()> {
        let forbids_id = self.bare_id_looks_like_data::<A, H>(handle);
        // A copy takes the form that its own pointer gives it, which may be another trait's or no trait's.
        if self.settings().peer.allow_copies
            && (forbids_id || self.is_copied(object))
            && !self.keep_alive.holds::<A, H>(object)
        {
            let copy_identity = Identity::AddressAndType(handle.address(), TypeId::of::<(H, PhantomData<A>)>());
            match self.context.find(copy_identity) {
                Some(known) => object = known,
                None => return self.add_copy::<A, H>(handle, copy_identity),
            }
        }
        let is_trait_object = const { H::TARGET.is_trait_object() };
        let mut at = self.pointer_context();
        at.needs_type_name |= is_trait_object && self.is_tagged_otherwise(object, H::TARGET);
        if self.context.meet_again(object, at, is_trait_object) {
            self.keep::<A, H>(object, handle);
        }
        // The context has noted any need for a type name, so the plain circumstances will do from here on.
        let at = self.pointer_context();
        let may_have_id = !self.context.has_no_id(object);
        self.write_object_at(object, PointerContext { forbids_id: at.forbids_id || (forbids_id && may_have_id), ..at })
    }

    /// Whether the reader would take a bare id at this pointer for data. The same object may still have an id where it
    /// is a trait object.
    #[inline]
    fn bare_id_looks_like_data<A: ?Sized + 'static, H: Handle<A>>(&self, handle: &H) -> bool {
        (const { !matches!(H::TARGET.form, Form::Record | Form::Choice) })
            && self.settings().target.references.style == dialect::ReferenceStyle::BareId
            && self.id_need::<A, H>(handle) == IdNeed::Never
    }

    /// Whether a pointer here to `object` gives a copy, and no reference.
    fn is_copied(&self, object: u32) -> bool {
        !self.settings().target.native && (self.walk.next.is_behind_pointer() || self.context.has_no_id(object))
    }

    /// Whether `object` was met behind a trait with another tagging than the trait of `target`. The object has only one
    /// text, so that text needs a type name, which both traits read.
    fn is_tagged_otherwise(&self, object: u32, target: &'static Description) -> bool {
        let registry = self.settings().registry();
        let known = self.keep_alive.of_type(object).target;
        registry.has_taggings()
            && known.is_trait_object()
            && registry.tagging_behind(known) != registry.tagging_behind(target)
    }

    #[cold]
    fn add_copy<A: ?Sized + 'static, H: Handle<A>>(&mut self, handle: &H, identity: Identity) -> Result<()> {
        self.add_object::<A, H>(handle, identity, Sharing::LikelyShared, self.pointer_context(), IdNeed::Never)
    }

    /// Beside an internal tag, a pointer needs a member of its own if it is to have an identity.
    #[cold]
    fn pointer_beside_tag<A: ?Sized + 'static, H: Handle<A>>(&mut self, handle: &H) -> Result<()> {
        if !self.settings().serde_forms {
            return self.content_member(&mut |writer| writer.pointer::<A, H>(handle));
        }
        if self.settings().rules.native || self.walk.next.has(Flags::INLINE) {
            if !self.walk.next.has(Flags::INLINE) && handle.sharing() != Sharing::Unique {
                self.walk.copies.note_beside_tag(identity::<A, H>(handle));
            }
            return self.through_reference(|writer| writer.nested(|writer| handle.write_target(writer)));
        }
        self.walk.next.unset(Flags::FLATTEN);
        self.pointer::<A, H>(handle)
    }

    /// After a pass, refuses a pointer that had no room for an id beside serde's tag, if its object stands elsewhere
    /// too.
    #[inline]
    pub(in crate::marshal) fn check_pointers_beside_tags(&self) -> Result<()> {
        let is_shared = |&merged: &Identity| self.context.find(merged).is_some();
        if !self.walk.copies.beside_tags().iter().any(is_shared) || self.settings().peer.allow_copies {
            return Ok(());
        }
        let message = "in serde's forms, an object beside an internal tag cannot be shared; \
                       add `content = \"…\"` beside `tag`, or accept copies with Options::allow_copies";
        Err(Error::new(ErrorKind::Inexpressible, message))
    }

    /// Whether a `Weak` to the object at `address` is written as more than `null`.
    #[inline]
    pub(crate) fn follows_weak(&self, address: usize) -> bool {
        let is_external = || self.settings().externals.as_ref().is_some_and(|all| all.at(address).next().is_some());
        self.settings().owned.as_ref().is_none_or(|owned| owned.contains(&address) || is_external())
    }

    /// For each of `handles`, sets the id to refer to its object by. The id is 0 if the pointer takes the general path.
    /// For types that always take it, `ids` is not touched, so the caller starts with zeros.
    ///
    /// In loops this short, the processor waits for all their cache misses at once. Writing the elements one by one
    /// would wait for each in turn.
    #[inline]
    pub(in crate::marshal) fn known_ids<A: ?Sized + 'static, H: Handle<A>>(&mut self, handles: &[H], ids: &mut [u32]) {
        let bare_id_looks_like_data =
            handles.first().is_some_and(|handle| self.bare_id_looks_like_data::<A, H>(handle));
        if const { H::TARGET.is_trait_object() }
            || bare_id_looks_like_data
            || self.viewer.as_ref().is_some_and(|viewer| viewer.watches_references())
        {
            return;
        }
        // The first loop leaves each object's number, from 1, and the second turns that into its id.
        for (id, handle) in ids.iter_mut().zip(handles) {
            *id = self.context.find(identity::<A, H>(handle)).map_or(0, |object| object + 1);
        }
        for (id, handle) in ids.iter_mut().zip(handles) {
            *id = id.checked_sub(1).and_then(|object| self.context.refer_again(object)).unwrap_or(0);
            if *id == 0 {
                // Loads the pointer counts, which writing this object needs next.
                std::hint::black_box(handle.sharing());
            }
        }
    }

    /// Writes a pointer to an object that the context does not know.
    #[inline(never)]
    fn new_pointer<A: ?Sized + 'static, H: Handle<A>>(&mut self, handle: &H) -> Result<()> {
        if let Some(name) = self.external_at::<H>(handle.address(), const { H::TARGET.is_trait_object() }) {
            return self.named_reference(name?);
        }
        match self.settings().purpose {
            Purpose::Output | Purpose::Comparison | Purpose::Capture { .. } => {}
            Purpose::Survey => self.gathered.get_or_insert_default().addresses.push(handle.address()),
            Purpose::ListPointers => {
                if let Some(pointer) = handle.listed() {
                    self.gathered.get_or_insert_default().pointers.push(pointer);
                }
                // The id means nothing in this text.
                self.reference(1);
                return Ok(());
            }
        }
        // A `Document` lays out a pointer to a pointer differently, and canonical text must be the same on both routes.
        if self.settings().canonical
            && self.walk.next.is_behind_pointer()
            && self.settings().layout == Some(Layout::BreadthFirst)
        {
            self.leave_to_document();
        }
        if let Some(pending_refusal) =
            self.pending_refusal.as_ref().filter(|pending_refusal| pending_refusal.object == identity::<A, H>(handle))
        {
            return Err((pending_refusal.error)());
        }
        let sharing = handle.sharing();
        let at = self.pointer_context();
        let id_need = self.id_need::<A, H>(handle);
        if sharing == Sharing::Unique && !self.walk.is_aliased && self.context.may_skip_tracking(at, id_need) {
            if H::IS_ATOMIC {
                self.context.note_untracked(identity::<A, H>(handle));
            }
            return self.write_target(0, &mut |writer| writer.pointee::<A, H>(handle)).map(drop);
        }
        self.add_object::<A, H>(handle, identity::<A, H>(handle), sharing, at, id_need)
    }

    #[inline(always)]
    fn add_object<A: ?Sized + 'static, H: Handle<A>>(
        &mut self,
        handle: &H,
        identity: Identity,
        sharing: Sharing,
        at: PointerContext,
        id_need: IdNeed,
    ) -> Result<()> {
        let object = self.context.add(identity, sharing, at, id_need, const { H::TARGET.is_trait_object() });
        if let Some(viewer) = &mut self.viewer {
            viewer.meet(object, handle.address());
        }
        self.keep::<A, H>(object, handle);
        self.write_object(object)
    }

    /// Writes the value that `handle` points to.
    #[inline]
    fn pointee<A: ?Sized + 'static, H: Handle<A>>(&mut self, handle: &H) -> Result<()> {
        let outer = self.parents.enclosing();
        self.walk.pointee = H::TARGET;
        if self.tracks_parents() {
            self.enter_ancestor(identity::<A, H>(handle), handle.address(), H::TARGET);
        }
        if self.viewer.is_some() {
            self.view_target(H::TARGET);
        }
        handle.write_target(self)?;
        self.parents.go_to(outer);
        Ok(())
    }

    #[inline]
    fn id_need<A: ?Sized + 'static, H: Handle<A>>(&self, handle: &H) -> IdNeed {
        let rules = self.settings().target;
        if rules.native {
            return if const { H::TARGET.is_scalar() } { IdNeed::Scalar } else { IdNeed::WhenNeeded };
        }
        let form = handle.form();
        match rules.identity.of(form) {
            _ if rules.hides_id_of(form) => IdNeed::Never,
            dialect::IdPolicy::Never => IdNeed::Never,
            _ if handle.wants_id(rules) => IdNeed::Always,
            // The peer picks the class of a collection from the field that holds it. An entry of the table has no
            // field, so the collection has to stay in place.
            dialect::IdPolicy::WhenShared => IdNeed::InPlace,
            _ => IdNeed::WhenNeeded,
        }
    }

    /// Puts a clone of `handle` into the keep-alive store.
    fn keep<A: ?Sized + 'static, H: Handle<A>>(&mut self, object: u32, handle: &H) {
        let ops = &PointerOps {
            target: H::TARGET,
            write: |writer, object| writer.pointee::<A, H>(&writer.keep_alive.get::<H>(object).clone()),
            identify: |writer, object| {
                (identity::<A, H>(writer.keep_alive.get::<H>(object)), writer.keep_alive.get::<H>(object).form())
            },
        };
        self.keep_alive.put::<A, H>(object, handle.clone(), ops);
    }

    #[inline]
    pub(super) fn pointer_context(&self) -> PointerContext {
        let Walk { next, depth, pointer_depth, locks, ref deferred, .. } = self.walk;
        PointerContext {
            is_root: next.has(Flags::ROOT_POINTER),
            is_element: next.has(Flags::ELEMENT),
            needs_type_name: next.has(Flags::NEEDS_TYPE_NAME),
            must_defer: locks > 0
                || deferred.is_draining()
                || pointer_depth >= DEEPEST_RECURSION
                || depth.is_over_budget(),
            follows_deferred: deferred.has_new(),
            forbids_id: next.is_behind_pointer() && !self.settings().target.native,
        }
    }

    fn write_object(&mut self, object: u32) -> Result<()> {
        self.write_object_at(object, self.pointer_context())
    }
}
