//! Structs, variants and trait objects in serde's forms.

use std::mem;

use crate::describe::{Beside, CONTENT_KEY, Choice, Description, Link, Tagging};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::choices::{Choices, mark};
use crate::marshal::context::Halt;
use crate::marshal::object_keys::Progress;
use crate::marshal::position::Position;
use crate::marshal::writer::{Write, Writer};
use crate::wire::Hints;
use crate::wire::dialect::TypeNames;

/// What a tag is the tag of.
pub(super) struct TaggedContent<'w, 'a> {
    pub(super) write: Write<'w, 'a>,
    pub(super) beside: Beside,
    /// The derive has made sure that its keys differ from one another and from the tag's.
    pub(super) is_checked: bool,
}

impl<'a> Writer<'a> {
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
            (Tagging::External, None) if !position.has(Position::FLATTEN) => return self.text(name),
            (Tagging::External, content) => (None, content),
            (Tagging::Internal(key) | Tagging::Adjacent(key, _), content) => (Some(key), content),
        };
        self.members(type_name, Hints::RECORD, &mut |members| {
            if let Some(key) = tag_key {
                members.push_checked(key, |writer| writer.text(name))?;
                if position.has(Position::FLATTEN) {
                    members.writer().note_tag(key, name);
                }
            }
            let Some(content) = &mut content else {
                return if tag_key.is_some() { Ok(()) } else { members.push_checked(name, Writer::null) };
            };
            match (tagging, content.beside) {
                (Tagging::External | Tagging::Untagged, _) => members.push_checked(name, &mut *content.write),
                (Tagging::Adjacent(_, key), _) | (_, Beside::Under(key)) => {
                    members.push_checked(key, &mut *content.write)
                }
                (_, Beside::Nothing) => Ok(()),
                (_, Beside::Impossible) => Err(members.writer().no_room_beside_tag(name)),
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
        let is_flattened = position.has(Position::FLATTEN);
        let mut enclosing = None;
        if !is_flattened {
            enclosing = mem::replace(self.flattened_keys(), (!content.is_checked).then(Box::default));
            if let Some(keys) = self.flattened_keys() {
                keys.claim(tag_key)?;
            }
        }
        // The leftovers of a struct cannot be read through a pointer.
        let may_merge = !is_flattened || !self.settings().serde_forms || position.has(Position::MERGE);
        self.next()
            .reset(Position::FLATTEN | position.only(Position::INLINE) | if may_merge { Position::MERGE } else { 0 });
        let start = self.object_progress();
        (content.write)(self)?;
        if mem::take(self.next()).has(Position::FLATTEN) || self.is_content_key_misleading(content.beside, start) {
            return Err(self.no_room_beside_tag(name));
        }
        if !is_flattened {
            *self.flattened_keys() = enclosing;
        }
        Ok(())
    }

    /// Whether the reader would take one of the members that have been merged since `start` for the whole content.
    fn is_content_key_misleading(&mut self, beside: Beside, start: Progress) -> bool {
        let (Beside::MergedIfPossible { inner_tag }, Some(keys)) = (beside, self.flattened_keys()) else {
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

    /// Calls `write` for the untagged variant at `index` of `written`. `read` leads to the enum as it is read, if it is.
    #[doc(hidden)]
    pub fn untagged(
        &mut self,
        written: &'static Description,
        read: Option<Link>,
        index: usize,
        write: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (variants, settings) = (written.variants(), self.settings());
        let variant = &variants.enumeration.variants[index];
        if settings.is_for_comparing {
            let (name, write) = (variant.shape.tag.path(), &mut |writer: &mut Self| write(writer));
            if self.next().has(Position::FLATTEN) {
                self.sink().key(name);
                *self.next() = Position::default();
            }
            return self.nested(|writer| writer.boxed(Some(name), Hints::RECORD, write));
        }
        if self.next().has(Position::MERGE) && !settings.serde_forms && !variants.may_be_object(index) {
            return self.apart(&mut |writer| writer.untagged(written, read, index, write));
        }
        let key = (variants.fields.as_ptr().addr(), index);
        let is_plain = (settings.rules.native || settings.serde_forms)
            && settings.externals.is_none()
            && !self.next().has(Position::KEY | Position::FLATTEN);
        let is_sure = is_plain
            && *self
                .verdicts()
                .entry(key)
                .or_insert_with(|| variants.is_first_of_its_looks(index, settings.serde_forms));
        if let Some(read) = read.filter(|_| !is_sure) {
            // A generic type may be readable only under bounds that writing lacks.
            self.doubt(
                Choice::Variant(Some(read()).filter(|read| !read.is_opaque()).unwrap_or(written), variant.discriminant),
                index,
            )?;
        }
        self.nested(write)
    }

    /// Sees to it that the next value is going to be read as `choice`, of which there are `earlier` ones.
    pub(super) fn doubt(&mut self, choice: Choice, earlier: usize) -> Result<()> {
        let settings = self.settings();
        if !self.is_for_document()
            || self.has_view()
            || settings.peer.allow_rounding
            || settings.type_names == TypeNames::Never
        {
            return Ok(());
        }
        if self.next().has(Position::KEY) {
            let message =
                "as a key this untagged value could read back as another; accept that with Options::allow_rounding";
            return if earlier == 0 { Ok(()) } else { Err(Error::new(ErrorKind::Inexpressible, message)) };
        }
        let number = match self.choices() {
            Choices::Unproven => return Err(self.halted(Halt::NeedsProof)),
            Choices::Proven => return Ok(()),
            Choices::Noting(all) => {
                all.push(choice);
                all.len() - 1
            }
        };
        // Members have to become a value before they can be tried as one.
        if self.next().has(Position::FLATTEN) {
            self.sink().key("");
            *self.next() = Position::default();
        }
        self.literal(&mark(number))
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
