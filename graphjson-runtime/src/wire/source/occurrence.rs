//! Reads what stands at a pointer's position: a reference to an object, or the object's definition.

use std::any::TypeId;

use super::parts::{CompactMarkers, Content, Entry, Parent, Site, Surroundings};
use super::state::Source;
use crate::describe::{Description, Form};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::graph::Key;
use crate::wire::compact::compact_bare_id;
use crate::wire::dialect::Marker;
use crate::wire::id::misplaced_marker;

/// How an object occurs in the text.
pub(crate) enum Occurrence {
    /// The cursor has moved past the reference.
    Reference(Key),
    /// The cursor is still at the definition. An object without an id has no key.
    Definition(Option<Key>, Site),
}

impl<'a> Source<'a> {
    /// Reads the reference at the cursor, or looks at the markers of the definition there. `target` describes what the
    /// pointer leads to.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn occurrence(&mut self, target: &'static Description) -> Result<Occurrence> {
        self.refuse_flattening()?;
        self.scanner.peek();
        if let Some((id, length)) =
            self.envelopes.compact_reference().and_then(|compact| compact.read(self.scanner.rest()))
        {
            self.scanner.advance(length);
            return Ok(Occurrence::Reference(self.objects.key_of_number(id)));
        }
        if let Some(parent) = self.parents.take_implied() {
            return Ok(Occurrence::Reference(parent));
        }
        self.other_occurrence(target)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn other_occurrence(&mut self, target: &'static Description) -> Result<Occurrence> {
        let start = self.scanner.position();
        if self.scanner.byte() != b'{' {
            if self.has_bare_references()
                && let Some(key) = self.bare_reference(target)?
            {
                return Ok(Occurrence::Reference(key));
            }
            return self.definition(target, None, Content::unwrapped(start));
        }
        if self.pointer_stack.is_claimed(start) {
            // The outer pointer has taken the markers, and any wrapper except one that names this target.
            let content = self.content_of(start, true)?;
            let content = if content.has_named_wrapper { content } else { Content::unwrapped(start) };
            return self.definition(target, None, content);
        }

        let has_our_markers = self.envelopes.is_standard()
            || (self.has_bare_references() && self.settings.markers.are_the_dialects() && !self.is_scoped_by(target));
        if has_our_markers
            && self.objects.entry_at(start).is_none_or(|entry| !entry.has_late_markers())
            && let Some(CompactMarkers { id }) = self.envelopes.peek_compact_markers(self.scanner.cursor())
        {
            let key = id.map(|id| self.objects.key_of_number(id));
            return self.definition(target, key, Content::unwrapped(start));
        }
        self.occurrence_by_head(target, start)
    }

    /// The general path, for any spelling.
    #[inline(never)]
    fn occurrence_by_head(&mut self, target: &'static Description, start: usize) -> Result<Occurrence> {
        let head = self.head(start)?;
        if let (Some(id), Some(end)) = (&head.reference, head.end) {
            self.scanner.seek(end);
            return Ok(Occurrence::Reference(self.objects.key_of(id)));
        }
        let content = if head.value_at.is_some() {
            self.content_of(start, head.id.is_some())?
        } else {
            Content::unwrapped(start)
        };
        let key = if self.has_bare_references() {
            self.scoped_key(&head, target)?
        } else {
            head.id.map(|id| self.objects.key_of(&id))
        };
        self.definition(target, key, content)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn definition(&mut self, target: &'static Description, key: Option<Key>, content: Content) -> Result<Occurrence> {
        let start = self.scanner.position();
        if let Some(key) = key {
            self.define(key, start)?;
        }
        let site = self.pointer_stack.site(start, content, key.is_some(), target.is_trait_object())?;
        Ok(Occurrence::Definition(key, site))
    }

    /// Where the target of the pointer at `start` begins. That is inside the wrapper there, if the wrapper belongs to
    /// the pointer.
    fn content_of(&mut self, start: usize, has_id: bool) -> Result<Content> {
        let head = self.head(start)?;
        let is_own = match &head.type_name {
            Some(name) => !(head.is_custom && self.settings.rules.native) && self.settings.is_wrapper_name(name),
            // A wrapper around `null` with no id belongs to an `Option`.
            None => has_id || !self.envelopes.is_wrapped_null(self.scanner.cursor_at(start)),
        };
        if head.value_at.is_some() && head.items_at.or(head.keys_at).is_some() {
            return Err(misplaced_marker(start));
        }
        Ok(head
            .value_at
            .filter(|_| is_own)
            .map_or(Content::unwrapped(start), |at| Content { at, has_named_wrapper: head.type_name.is_some() }))
    }

    /// The site of the object that the reference at offset `at` names. This builds the full index.
    pub(crate) fn find(&mut self, key: Key, at: usize) -> Result<Site> {
        if let Some(site) = self.parents.site_of(key) {
            return Ok(site);
        }
        let Entry { start, markers, .. } = self.referent(key, at)?;
        let may_be_boxed =
            markers.has(Marker::Type) && (!self.envelopes.is_standard() || self.settings.registry().has_given_names());
        let content = if markers.has(Marker::Value) || may_be_boxed {
            self.content_of(start, true)?
        } else {
            Content::unwrapped(start)
        };
        Site::of_referent(start, content)
    }

    /// Like [`Self::find`], but only if the full index exists already.
    pub(crate) fn find_if_indexed(&mut self, key: Key, at: usize) -> Result<Option<Site>> {
        self.objects.has_full_index().then(|| self.find(key, at)).transpose()
    }

    /// The id of `key`, for a message.
    pub(crate) fn id_text(&self, key: Key) -> Option<String> {
        self.objects.keys().id(key).map(|id| id.to_string())
    }

    /// The key of the object at `start`, if it has an id.
    pub(crate) fn key_at_offset(&mut self, start: usize) -> Result<Option<Key>> {
        Ok(self.head(start)?.id.map(|id| self.objects.key_of(&id)))
    }

    /// Prepares to read a definition that [`Self::skip_definition`] has skipped.
    pub(crate) fn resume_postponed(&mut self, site: Site) -> Site {
        self.scanner.resume_validation(site.offset());
        site
    }

    /// Decides who owns a named wrapper at `site`. `target` gives the type of the pointer's target.
    ///
    /// In `Rc<dyn Shape>`, the wrapper names the target, so the pointer unwraps it. In `Rc<Box<dyn Shape>>`, the
    /// wrapper names a value inside the target, and is left for the `Box`.
    #[inline]
    pub(crate) fn adjust_site(
        &mut self,
        site: Site,
        target: impl FnOnce() -> (TypeId, &'static Description),
    ) -> Result<Site> {
        if site.has_named_wrapper() { self.adjust_named_site(site, target()) } else { Ok(site) }
    }

    fn adjust_named_site(&mut self, site: Site, (concrete, target): (TypeId, &'static Description)) -> Result<Site> {
        let registry = self.settings.registry();
        let name = self.head(site.offset())?.type_name.unwrap_or_default();
        let belongs_to_target =
            registry.registered_as(&name).is_some_and(|implementor| implementor.type_id != concrete)
                && target.any_name(registry, &mut |known| known == name);
        Ok(if belongs_to_target { site.including_wrapper() } else { site })
    }

    /// Moves into the definition at `site`. Returns what [`Self::leave_site`] needs. `object` gives the object's key
    /// and type for `parent` fields, or `None` during a probe.
    #[inline]
    pub(crate) fn enter_site(
        &mut self,
        site: Site,
        object: impl FnOnce() -> Option<(Option<Key>, &'static Description)>,
    ) -> Result<Surroundings> {
        let outer =
            self.pointer_stack.enter_site(site, &self.settings.limits, || self.parents.level_inside(site, object))?;
        self.scanner.seek(site.content_offset());
        Ok(outer)
    }

    /// Moves past the end of an object whose target has been read.
    #[inline]
    pub(crate) fn leave_site(&mut self, site: Site, outer: Surroundings) -> Result<()> {
        self.pointer_stack.leave_site(outer);
        if site.has_wrapper() { self.leave_wrapper(site.offset()) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn at_compact_reference(&self) -> bool {
        self.envelopes.compact_reference().is_some_and(|compact| compact.begins(self.scanner.rest()))
    }

    /// Whether [`Self::run_of_references`] may find any references to `target` at the cursor.
    #[inline]
    pub(crate) fn may_begin_run(&mut self, target: &'static Description) -> bool {
        let is_at_reference = self.at_compact_reference()
            || (self.scanner.byte().is_ascii_digit()
                && self.has_bare_references()
                && target.form == Form::Record
                && !self.is_scoped_by(target));
        // The elements of the root are counted one by one, to tell where the table begins.
        is_at_reference && !self.root.is_root_element(self.scanner.position())
    }

    /// The array elements from the cursor on, as far as they are compact references. Each item is a key and the offset
    /// after its reference. The cursor stays.
    #[inline]
    pub(crate) fn run_of_references(&self) -> impl Iterator<Item = (Key, usize)> {
        let text = self.scanner.text().as_bytes();
        let mut at = Some(self.scanner.position());
        let is_bare = self.scanner.byte().is_ascii_digit();
        std::iter::from_fn(
            #[inline(always)]
            move || {
                let rest = text.get(at?..)?;
                let (id, length) =
                    if is_bare { compact_bare_id(rest) } else { self.envelopes.compact_reference()?.read(rest) }?;
                let end = at? + length;
                at = (text.get(end) == Some(&b',')).then_some(end + 1);
                Some((self.objects.keys().numbered(id)?, end))
            },
        )
    }
}

/// `parent` fields.
impl Source<'_> {
    /// Notes where the definition at `site` stands. Returns its key, which is new if the object has no id and may be a
    /// parent.
    ///
    /// Call this only for a definition that the read has come to in its turn, and never during a probe.
    pub(crate) fn note_definition(
        &mut self,
        key: Option<Key>,
        site: Site,
        target: &'static Description,
    ) -> Option<Key> {
        self.parents.note_position(site, &self.pointer_stack);
        let may_be_parent = target.core_path().is_some() || target.is_trait_object();
        if key.is_none() && may_be_parent { self.parents.key_of(site, || self.objects.key_without_id()) } else { key }
    }

    /// Makes the next value a reference to the parent of the struct at `start`, for its missing field `name`. Returns
    /// whether the struct has a parent.
    pub(crate) fn imply_parent(&mut self, start: usize, name: &str, field: &'static Description) -> Result<bool> {
        let Some(target) = field.pointee() else { return Ok(false) };
        match self.parents.imply(self.pointer_stack.enclosing(), start, target, self.settings.registry()) {
            Parent::NeedsRestart => Err(self.abandon_pass()),
            Parent::Unknowable => {
                let message = format_args!(
                    "missing field {}, which only an object in its place inside its parent can leave out; add it",
                    quoted(name)
                );
                Err(Error::at(ErrorKind::MissingField, start, message))
            }
            parent => {
                self.scanner.seek(start);
                Ok(parent == Parent::Implied)
            }
        }
    }
}
