//! Writes structs, variants and trait objects with one of serde's tags.

use std::mem;

use crate::describe::{CONTENT_KEY, ContentPlacement, Tagging};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::claimed_keys::KeyCounts;
use crate::marshal::position::{Flags, Position};
use crate::marshal::writer::{Write, Writer};
use crate::wire::Hints;

/// The value that a tag names.
pub(super) struct TaggedContent<'w, 'a> {
    pub(super) write: Write<'w, 'a>,
    pub(super) placement: ContentPlacement,
    /// The derive has made sure that the content's keys differ from one another and from the tag's key.
    pub(super) is_checked: bool,
    /// The content is a trait object behind a pointer, so other pointers may reach it without this trait.
    pub(super) is_shareable: bool,
}

impl<'a> Writer<'a> {
    /// Writes `name` as a tag, with its `content`. A unit variant has none.
    pub(super) fn tagged(
        &mut self,
        tagging: Tagging,
        name: &str,
        type_name: Option<&str>,
        content: Option<TaggedContent<'_, 'a>>,
    ) -> Result<()> {
        let position = *self.next();
        let (tag_key, mut content) = match (tagging, content) {
            (Tagging::Untagged, _) => unreachable!("an untagged value has no tag to write"),
            (Tagging::External, None) if !position.has(Flags::FLATTEN) => return self.text(name),
            (Tagging::External, content) => (None, content),
            (Tagging::Internal(key) | Tagging::Adjacent(key, _), content) => (Some(key), content),
        };
        self.members(type_name, Hints::RECORD, &mut |members| {
            if let Some(key) = tag_key {
                members.push_checked(key, |writer| writer.text(name))?;
                if position.has(Flags::FLATTEN) {
                    members.writer().note_tag(key, name);
                }
            }
            let Some(content) = &mut content else {
                return if tag_key.is_some() { Ok(()) } else { members.push_checked(name, Writer::null) };
            };
            if content.is_shareable {
                members.hold_trait_content();
            }
            match (tagging, content.placement) {
                (Tagging::External | Tagging::Untagged, _) => members.push_checked(name, &mut *content.write),
                (Tagging::Adjacent(_, key), _) | (_, ContentPlacement::Under(key)) => {
                    members.push_checked(key, &mut *content.write)
                }
                (_, ContentPlacement::Nothing) => Ok(()),
                (_, ContentPlacement::Impossible) => Err(members.writer().no_room_beside_tag(name)),
                (Tagging::Internal(key), _) => members.writer().merged(position, key, name, content),
            }
        })
    }

    /// Writes the members of `content` into the open object, which stands at `position`.
    fn merged(
        &mut self,
        position: Position,
        tag_key: &str,
        name: &str,
        content: &mut TaggedContent<'_, 'a>,
    ) -> Result<()> {
        let is_flattened = position.has(Flags::FLATTEN);
        let mut enclosing = None;
        if !is_flattened {
            enclosing = mem::replace(self.flattened_keys(), (!content.is_checked).then(Box::default));
            if let Some(keys) = self.flattened_keys() {
                keys.claim(tag_key)?;
            }
        }
        // The leftovers of a struct cannot be read through a pointer.
        let may_merge = !is_flattened || !self.settings().serde_forms || position.has(Flags::BESIDE_TAG);
        self.next().reset(
            Flags::FLATTEN | position.only(Flags::INLINE) | if may_merge { Flags::BESIDE_TAG } else { Flags::empty() },
        );
        let start = self.key_counts();
        (content.write)(self)?;
        if mem::take(self.next()).has(Flags::FLATTEN) || self.is_content_key_misleading(content.placement, start) {
            return Err(self.no_room_beside_tag(name));
        }
        if !is_flattened {
            *self.flattened_keys() = enclosing;
        }
        Ok(())
    }

    /// Whether the reader would take one of the members that have been merged since `start` for the whole content.
    fn is_content_key_misleading(&mut self, placement: ContentPlacement, start: KeyCounts) -> bool {
        let (ContentPlacement::MergedIfPossible { inner_tag }, Some(keys)) = (placement, self.flattened_keys()) else {
            return false;
        };
        let has = |key| keys.get(key, start.keys).is_some();
        let end = keys.progress();
        has(CONTENT_KEY) && !inner_tag.is_some_and(has) && (end.members > start.members + 1 || end.maps > start.maps)
    }

    #[cold]
    fn no_room_beside_tag(&self, name: &str) -> Error {
        let what = format_args!("an internal tag on `{name}`, which holds no struct or map");
        self.settings().rules.cannot(what, "add `content = \"…\"` beside `tag`")
    }

    /// The error for a variant that is marked `skip`.
    #[doc(hidden)]
    #[cold]
    pub fn skipped_variant(&mut self, name: &str) -> Result<()> {
        let message =
            format_args!("the variant `{name}` is marked `skip`; leave this value out, or remove that attribute");
        Err(Error::new(ErrorKind::Inexpressible, message))
    }
}
