//! Asks the view whether to write each member.

use std::any::TypeId;

use super::state::{Write, Writer};
use crate::describe::{CONTENT_KEY, Description};
use crate::error::Result;
use crate::marshal::position::{Flags, Position};
use crate::marshal::view::{Role, ViewPosition, Viewer};

impl<'a> Writer<'a> {
    pub(in crate::marshal) fn viewer(&mut self) -> &mut Option<Box<Viewer>> {
        &mut self.viewer
    }

    #[inline]
    pub(in crate::marshal) fn has_view(&self) -> bool {
        self.viewer.is_some()
    }

    #[inline]
    pub(super) fn view_position(&self) -> ViewPosition {
        self.viewer.as_ref().map(|viewer| viewer.position()).unwrap_or_default()
    }

    #[inline]
    pub(super) fn go_to_view(&mut self, place: ViewPosition) {
        if let Some(viewer) = &mut self.viewer {
            viewer.go_to(place);
        }
    }

    pub(in crate::marshal) fn shows(&mut self, key: &str) -> bool {
        self.viewer.as_mut().is_none_or(|viewer| viewer.shows(key, Role::Field))
    }

    pub(crate) fn shows_type_name(&mut self) -> bool {
        self.viewer.as_mut().is_none_or(|viewer| viewer.shows_type_name())
    }

    /// Whether the member that is being written is going to stay in the document.
    pub(crate) fn keeps_member(&self) -> bool {
        self.viewer.as_ref().is_none_or(|viewer| viewer.keeps_member())
    }

    /// Calls `write` for the member `key`, unless that member is hidden. `write` must not flush before the value
    /// begins, since `shallow` may still take the key back.
    #[inline]
    pub(in crate::marshal) fn if_shown(
        &mut self,
        key: &str,
        role: Role,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.member_if_shown(key, role, false, write)
    }

    /// Like [`Self::if_shown`], for a member that may be a `parent` field.
    #[inline]
    pub(in crate::marshal) fn member_if_shown(
        &mut self,
        key: &str,
        role: Role,
        is_parent: bool,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut entered = None;
        if let Some(viewer) = &mut self.viewer {
            let Some(outer) = viewer.enter_member(key, role, is_parent) else { return Ok(()) };
            entered = Some((outer, self.sink.mark()));
        }
        write(self)?;
        if let (Some(viewer), Some((outer, start))) = (&mut self.viewer, entered)
            && !viewer.leave_member(outer)
        {
            self.sink.go_back(start);
        }
        Ok(())
    }

    /// Tells the view that an array, an object or bytes begin. Returns whether `shallow` leaves them out.
    #[inline]
    pub(in crate::marshal) fn hides_container(&mut self, is_collection: bool) -> bool {
        let is_hidden = self.viewer.as_mut().is_some_and(|viewer| !viewer.begin_container(is_collection));
        if is_hidden {
            self.walk.next = Default::default();
        }
        is_hidden
    }

    /// Tells the view that an object or a wrapper begins which is no collection.
    #[inline]
    pub(in crate::marshal) fn begin_record(&mut self) {
        if let Some(viewer) = &mut self.viewer {
            viewer.begin_container(false);
        }
    }

    /// A shared object has one form, whichever traits and pointers lead to it. So that a rule holds in any form, a path
    /// to a pointer's target may have the content key of each trait of its type. `written` is the key that is written.
    #[cold]
    pub(in crate::marshal) fn pass_content_keys(&mut self, concrete: TypeId, written: Option<&str>) {
        let registry = self.settings().registry();
        let Some(viewer) = &mut self.viewer else { return };
        for implementor in registry.taggings_of(concrete) {
            let is_field = |key| implementor.description.records(registry).iter().any(|shape| shape.has_field(key));
            if let Some(key) = implementor.content_key().filter(|&key| Some(key) != written && !is_field(key)) {
                viewer.pass_unwritten(key);
            }
        }
    }

    /// Begins the target of a pointer that is no trait object here, and may be one elsewhere.
    #[inline(never)]
    pub(super) fn view_target(&mut self, target: &'static Description) {
        let settings = self.settings();
        let registry = settings.registry();
        let may_be_tagged =
            registry.has_taggings() && !settings.serde_forms && self.walk.next.has(Flags::POINTER_TARGET);
        if may_be_tagged && let Some(concrete) = registry.type_behind(target) {
            self.pass_content_keys(concrete, None);
        }
    }

    /// Begins the member that holds what cannot share the object of an internal tag, and calls `write` for its value.
    pub(in crate::marshal) fn content_member(&mut self, write: Write<'_, 'a>) -> Result<()> {
        let position = std::mem::take(&mut self.walk.next);
        self.if_shown(CONTENT_KEY, Role::Flattened, |writer| {
            if let Some(keys) = &mut writer.walk.flattened_keys {
                keys.claim(CONTENT_KEY)?;
                keys.note_member();
            }
            writer.sink.key(CONTENT_KEY);
            writer.walk.next = Position::new(0, position.only(Flags::INLINE));
            write(writer)
        })
    }
}
