//! Reads serde's tagged forms: `{"Name":…}`, `{"tag":"Name","x":1}` and `{"tag":"Name","content":…}`.

use std::any::TypeId;
use std::borrow::Cow;
use std::mem;

use super::indirection::{Indirection, OpenTagged, Route};
use super::lookahead::LookaheadOptions;
use super::parts::NOWHERE;
use super::state::Source;
use crate::describe::{CONTENT_KEY, ContentPlacement, Implementor, Tagging, TraitRepresentation};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::wire::dialect::Marker;
use crate::wire::id::{misplaced_marker, repeated_marker};

/// How one variant or implementor stands with its tag.
#[derive(Clone, Copy)]
pub(crate) struct TaggedForm {
    pub(crate) tagging: Tagging,
    pub(crate) placement: ContentPlacement,
    pub(crate) denies_unknown_members: bool,
}

impl<'a> Source<'a> {
    /// The name that the next value has under `tagging`, and the offset of that name. The cursor stays.
    pub(crate) fn tag(&mut self, tagging: Tagging) -> Result<Option<(Cow<'a, str>, usize)>> {
        let start = self.look_ahead(LookaheadOptions::default())?.start;
        let name_at = match self.scanner.cursor_at(start).byte() {
            b'"' if tagging == Tagging::External => Some(start),
            b'{' => self.tag_in(start, tagging)?.map(|(_, name_at)| name_at),
            _ => None,
        };
        name_at.map(|at| Ok((self.scanner.cursor_at(at).string()?, at))).transpose()
    }

    /// The offsets of the tag's key, and of the string that is the name, in the object at `start`.
    fn tag_in(&mut self, start: usize, tagging: Tagging) -> Result<Option<(usize, usize)>> {
        match tagging {
            Tagging::External => Ok(self.member(start, None)?.map(|(key_at, _)| (key_at, key_at))),
            Tagging::Internal(key) | Tagging::Adjacent(key, _) => {
                Ok(self.member(start, Some(key))?.filter(|&(_, at)| self.scanner.cursor_at(at).byte() == b'"'))
            }
            Tagging::Untagged => Ok(None),
        }
    }

    /// The offsets of the key and the value of the member `wanted`. With `None`, those of the first data member.
    fn member(&mut self, start: usize, wanted: Option<&str>) -> Result<Option<(usize, usize)>> {
        let mut cursor = self.scanner.cursor_at(start + 1);
        let mut is_first = true;
        while cursor.next_member(mem::take(&mut is_first))? {
            let key_at = cursor.at;
            let key = cursor.key()?;
            let is_data = || self.settings.markers.of_key(&key).is_none() && !self.envelopes.is_hidden_tag(key_at);
            if wanted.map_or_else(is_data, |wanted| key == wanted) {
                return Ok(Some((key_at, cursor.token_start())));
            }
            cursor = self.skipped(cursor)?;
        }
        Ok(None)
    }

    /// If the next value is a reference or a wrapper without a name, moves to what it stands for.
    pub(crate) fn towards_tagged(&mut self) -> Result<Option<Indirection>> {
        if self.scanner.peek() != b'{' {
            return Ok(None);
        }
        let head = self.head(self.scanner.position())?;
        let is_external = head.reference.as_ref().is_some_and(|id| self.settings.external(id).is_some());
        (head.is_indirection() && head.type_name.is_none() && !is_external)
            .then(|| self.enter_indirection(&head))
            .transpose()
    }

    /// Moves to the content of the tagged object at the cursor. The `bool` tells whether the object has any content.
    pub(crate) fn open_tagged(&mut self, form: TaggedForm) -> Result<(Indirection, bool)> {
        let start = self.offset();
        if self.scanner.byte() != b'{' {
            return Err(self.mismatch("an object that holds the content of its variant"));
        }
        let (tag_key, content_key) = match (form.tagging, form.placement) {
            (Tagging::External | Tagging::Untagged, _) => (None, None),
            (Tagging::Adjacent(tag, content), _) | (Tagging::Internal(tag), ContentPlacement::Under(content)) => {
                (Some(tag), Some(content))
            }
            (Tagging::Internal(tag), ContentPlacement::Nothing) => (Some(tag), None),
            (Tagging::Internal(tag), ContentPlacement::MergedIfPossible { inner_tag })
                if self.has_own_content(start, inner_tag)? =>
            {
                (Some(tag), Some(CONTENT_KEY))
            }
            (Tagging::Internal(tag), _) => {
                let key_at = self.member(start, Some(tag))?.map_or(start, |(key_at, _)| key_at);
                // A cycle may lead back into an object whose tag is hidden already. The tag has to stay hidden
                // afterwards.
                let is_new = self.envelopes.hide_tag(key_at);
                return Ok((Indirection(Route::BesideTag(if is_new { key_at } else { NOWHERE })), true));
            }
        };
        let head = self.head(start)?;
        self.define_unclaimed_id(&head)?;
        self.scanner.seek(start + 1);
        let mut tagged = OpenTagged {
            tag_key,
            content_key,
            denies_unknown_members: form.denies_unknown_members && content_key.is_some(),
            is_first: true,
            has_tag: false,
            has_content: false,
            has_other: false,
            is_closed: false,
        };
        self.move_to_content(&mut tagged)?;
        Ok((Indirection(Route::Tagged(tagged)), tagged.has_content))
    }

    /// Whether the object at `start` has a [`CONTENT_KEY`] that does not belong to an inner tag.
    fn has_own_content(&mut self, start: usize, inner_tag: Option<&str>) -> Result<bool> {
        Ok(self.member(start, Some(CONTENT_KEY))?.is_some()
            && (inner_tag.is_none() || self.member(start, inner_tag)?.is_none()))
    }

    /// Drops an indirection that only hides an internal tag, so that the tag stays hidden. The content may be a
    /// pointer's target, which can be read at any later time.
    pub(crate) fn keep_tag_hidden(&mut self, indirection: Indirection) -> Option<Indirection> {
        Some(indirection).filter(|indirection| !matches!(indirection.0, Route::BesideTag(_)))
    }

    /// Goes through the members until it reaches the content or the end of the object.
    fn move_to_content(&mut self, tagged: &mut OpenTagged) -> Result<()> {
        while self.scanner.next_member(mem::take(&mut tagged.is_first))? {
            let key_at = self.scanner.position();
            let key = self.scanner.key()?;
            match self.settings.markers.of_key(&key) {
                _ if tagged.tag_key == Some(&key) => {
                    if mem::replace(&mut tagged.has_tag, true) {
                        return Err(repeated_marker(&key, key_at));
                    }
                }
                _ if self.envelopes.is_hidden_tag(key_at) => tagged.has_other = true,
                Some(Marker::Id) if tagged.has_tag || tagged.has_content || tagged.has_other => {
                    // The id is late. Building the index restarts the read.
                    self.index()?;
                }
                Some(Marker::Id | Marker::Type) => {}
                Some(_) => {
                    // Building the index restarts the read if the marker is only late.
                    self.index()?;
                    return Err(misplaced_marker(key_at));
                }
                None if tagged.tag_key.is_none() || tagged.content_key == Some(&key) => {
                    return if mem::replace(&mut tagged.has_content, true) {
                        Err(second_content(&key, key_at))
                    } else {
                        Ok(())
                    };
                }
                None if tagged.denies_unknown_members => {
                    let message = format_args!("unknown field {} beside a tag and its content", quoted(&key));
                    return Err(Error::at(ErrorKind::UnknownField, key_at, message));
                }
                None => tagged.has_other = true,
            }
            self.skip()?;
        }
        tagged.is_closed = true;
        Ok(())
    }

    /// Checks the members after the content, and moves past the end of the object.
    pub(super) fn leave_tagged(&mut self, mut tagged: OpenTagged) -> Result<()> {
        if tagged.is_closed { Ok(()) } else { self.move_to_content(&mut tagged) }
    }

    /// Whether some trait's objects may be tagged.
    #[inline]
    pub(crate) fn has_tagged_traits(&self) -> bool {
        self.settings.serde_forms || self.settings.registry().has_taggings()
    }

    /// Notes that the next value is reached through the trait that `implementor` is registered for.
    pub(crate) fn note_trait(&mut self, implementor: &'a Implementor) -> Result<()> {
        if self.settings.registry().taggings_of(implementor.type_id).nth(1).is_some() {
            let start = self.look_ahead(LookaheadOptions::default())?.start;
            self.envelopes.note_trait(start, implementor);
        }
        Ok(())
    }

    /// If the object at the cursor is a `concrete` with a trait's tag, moves to its content.
    ///
    /// The trait of the position is tried first. A shared object may have been written for another position, so the
    /// type's other traits are tried after that.
    pub(crate) fn open_tagged_implementor(&mut self, concrete: TypeId) -> Result<Option<Indirection>> {
        let start = self.offset();
        let settings = self.settings;
        if self.scanner.byte() != b'{' || self.head(start)?.type_name.is_some() {
            return Ok(None);
        }
        let of_position = self.envelopes.trait_at(start, concrete);
        let is_shared = of_position.is_none() || self.head(start)?.id.is_some();
        let others = settings.registry().taggings_of(concrete).filter(|_| is_shared);
        for implementor in of_position.into_iter().chain(others) {
            if let TraitRepresentation::Tagged(tagging) = implementor.representation(settings.serde_forms)
                && let Some((_, name_at)) = self.tag_in(start, tagging)?
                && implementor.tags.contains(&&*self.scanner.cursor_at(name_at).string()?)
            {
                let placement = implementor.description.beside_tag(true, settings.serde_forms);
                let (indirection, has_content) =
                    self.open_tagged(TaggedForm { tagging, placement, denies_unknown_members: false })?;
                if !has_content {
                    let message = "this object names a type but lacks its content; add it";
                    return Err(Error::at(ErrorKind::MissingField, start, message));
                }
                return Ok(Some(indirection));
            }
        }
        Ok(None)
    }

    /// Sets whether a map's `@type` is kept as data, and returns the old setting.
    pub(crate) fn keep_classes(&mut self, keeps: bool) -> bool {
        self.envelopes.set_keeps_classes(keeps)
    }
}

#[cold]
fn second_content(key: &str, at: usize) -> Error {
    let message =
        format_args!("{} stands beside the content of a variant, and one would be lost; remove one", quoted(key));
    Error::at(ErrorKind::DuplicateField, at, message)
}

#[cold]
pub(crate) fn missing_tag(what: &str, tagging: Tagging, at: usize) -> Error {
    let remedy = match tagging {
        Tagging::Internal(key) | Tagging::Adjacent(key, _) => {
            format!("make it an object with the name under {}", quoted(key))
        }
        _ => "make it the name, or an object with the name as its only key".to_owned(),
    };
    Error::at(ErrorKind::MissingType, at, format_args!("this value does not say which kind of {what} it is; {remedy}"))
}
