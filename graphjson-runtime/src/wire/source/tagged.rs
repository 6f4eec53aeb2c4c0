//! serde's forms: a variant's name as the key of its content, or as a member beside that.

use std::any::TypeId;
use std::borrow::Cow;
use std::mem;

use super::indirection::{Indirection, Route};
use super::lookahead::LookaheadOptions;
use super::parts::NOWHERE;
use super::state::Source;
use crate::describe::{CONTENT_KEY, ContentPlacement, Implementor, Tagging, TraitRepresentation};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::wire::dialect::Marker;
use crate::wire::id::misplaced_marker;
use crate::wire::id::repeated_marker;

/// What a tag is the tag of.
#[derive(Clone, Copy)]
pub(crate) struct TaggedForm {
    pub(crate) tagging: Tagging,
    pub(crate) placement: ContentPlacement,
    pub(crate) denies_unknown_members: bool,
}

/// An object that holds a tag and its content, and how far it has been read.
#[derive(Clone, Copy)]
pub(super) struct OpenTagged {
    tag_key: Option<&'static str>,
    /// Without a tag's key, any key is the content's.
    content_key: Option<&'static str>,
    denies_unknown_members: bool,
    is_first: bool,
    has_tag: bool,
    has_content: bool,
    has_other: bool,
    is_closed: bool,
}

impl<'a> Source<'a> {
    /// The name that the next value has in the form of `tagging`, and where that stands.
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

    /// The offsets of the key and the value of the member `wanted`, or else of the first that is data.
    fn member(&mut self, start: usize, wanted: Option<&str>) -> Result<Option<(usize, usize)>> {
        let (mut cursor, mut is_first) = (self.scanner.cursor_at(start + 1), true);
        while cursor.next_member(mem::take(&mut is_first))? {
            let (key_at, key) = (cursor.at, cursor.key()?);
            let is_data = || self.settings.markers.of_key(&key).is_none() && !self.envelopes.is_hidden_tag(key_at);
            if wanted.map_or_else(is_data, |wanted| key == wanted) {
                return Ok(Some((key_at, cursor.token_start())));
            }
            cursor = self.skipped(cursor)?;
        }
        Ok(None)
    }

    /// Moves to what the next value stands for, if it is a reference or a wrapper without a name.
    pub(crate) fn towards_tagged(&mut self) -> Result<Option<Indirection>> {
        if self.scanner.peek() != b'{' {
            return Ok(None);
        }
        let head = self.head(self.scanner.position())?;
        let is_external = head.reference.as_ref().is_some_and(|id| self.settings.external(id).is_some());
        (head.is_indirection() && head.type_name.is_none() && !is_external).then(|| self.through(&head)).transpose()
    }

    /// Moves to the content of the tagged object at the cursor. Also tells whether it has any.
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
                // A cycle may lead into an object whose tag is set apart already, and has to stay so.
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
        Ok((Indirection(Route::OpenTagged(tagged)), tagged.has_content))
    }

    /// Whether the object at `start` has a [`CONTENT_KEY`] that does not belong to an inner tag.
    fn has_own_content(&mut self, start: usize, inner_tag: Option<&str>) -> Result<bool> {
        Ok(self.member(start, Some(CONTENT_KEY))?.is_some()
            && (inner_tag.is_none() || self.member(start, inner_tag)?.is_none()))
    }

    /// Keeps an internal tag out of its object for good, as a pointer's target may be read at any later time.
    pub(crate) fn keep_tag_hidden(&mut self, indirection: Indirection) -> Option<Indirection> {
        Some(indirection).filter(|indirection| !matches!(indirection.0, Route::BesideTag(_)))
    }

    /// Goes through the members, as far as the content or the end.
    fn move_to_content(&mut self, tagged: &mut OpenTagged) -> Result<()> {
        while self.scanner.next_member(mem::take(&mut tagged.is_first))? {
            let (key_at, key) = (self.scanner.position(), self.scanner.key()?);
            match self.settings.markers.of_key(&key) {
                _ if tagged.tag_key == Some(&key) => {
                    if mem::replace(&mut tagged.has_tag, true) {
                        return Err(repeated_marker(&key, key_at));
                    }
                }
                _ if self.envelopes.is_hidden_tag(key_at) => tagged.has_other = true,
                Some(Marker::Id) if tagged.has_tag || tagged.has_content || tagged.has_other => _ = self.index()?,
                Some(Marker::Id | Marker::Type) => {}
                Some(_) => return self.index().map(drop).and(Err(misplaced_marker(key_at))),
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

    pub(super) fn leave_tagged(&mut self, mut tagged: OpenTagged) -> Result<()> {
        if tagged.is_closed { Ok(()) } else { self.move_to_content(&mut tagged) }
    }

    /// Whether some trait's objects may be tagged.
    #[inline]
    pub(crate) fn has_tagged_traits(&self) -> bool {
        self.settings.serde_forms || self.settings.registry().has_taggings()
    }

    /// Notes that the next value stands at a position of the trait that `implementor` is registered for.
    pub(crate) fn note_trait(&mut self, implementor: &'a Implementor) -> Result<()> {
        if self.settings.registry().taggings_of(implementor.type_id).nth(1).is_some() {
            let start = self.look_ahead(LookaheadOptions::default())?.start;
            self.envelopes.note_trait(start, implementor);
        }
        Ok(())
    }

    /// Moves to the content of the object at the cursor, if that is a value of the type `concrete` with a trait's tag.
    ///
    /// The trait of its position decides. A shared object may have been written for another position, so the type's
    /// other traits are tried after that.
    pub(crate) fn open_tagged_implementor(&mut self, concrete: TypeId) -> Result<Option<Indirection>> {
        let (start, settings) = (self.offset(), self.settings);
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

    /// Returns the setting that it replaces.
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
