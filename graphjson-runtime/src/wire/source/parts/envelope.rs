//! The markers and tags of one object: everything in it that is not the value's own data.
//!
//! | Text | [`Head`] |
//! | --- | --- |
//! | `{"@type":"a.B","@id":1,"x":2}` | a type name and an id |
//! | `{"@ref":1}` | a reference |
//! | `{"@id":1,"@value":5}` | an id, and the offset of a wrapped value |
//! | `{"@keys":[…],"@items":[…]}` | the offsets of a map's keys and items |
//!
//! Nothing here moves the source's cursor. Each function takes a copy to look ahead with.

use std::any::TypeId;
use std::borrow::Cow;
use std::mem;

use super::full_index::{FullIndex, MarkerSet};
use super::scanner::NOWHERE;
use crate::describe::{Implementor, Shape};
use crate::error::Result;
use crate::hash::{HashMap, HashSet};
use crate::json::Cursor;
use crate::wire::compact::CompactReference;
use crate::wire::dialect::{Builtin, Marker, TypeStyle};
use crate::wire::id::{Id, reference_with_data, repeated_marker};
use crate::wire::settings::Settings;

/// The most wrappers and references that may lead to one value. They nest only as deep as a Rust type's pointers and
/// options do.
pub(crate) const LONGEST_INDIRECTION: usize = 256;

/// The markers of an object. Without the full index, it has only those that come before the first data member.
#[derive(Default)]
pub(crate) struct Head<'a> {
    pub(crate) start: usize,
    pub(crate) type_name: Option<Cow<'a, str>>,
    pub(crate) type_at: usize,
    pub(crate) id: Option<Id<'a>>,
    pub(crate) reference: Option<Id<'a>>,
    pub(crate) value_at: Option<usize>,
    pub(crate) items_at: Option<usize>,
    pub(crate) keys_at: Option<usize>,
    /// The object is an EJSON custom type, whose `$type` and `$value` fill `type_name` and `value_at`.
    pub(crate) is_custom: bool,
    /// `value_at` is an ordinary member, as in json-io's `{"@type":"int","value":1}`.
    pub(crate) is_boxed: bool,
    /// The object named one of the peer's own classes. `type_name` is `None` then.
    pub(crate) class: Option<Builtin>,
    /// The offset after the object, if reading the markers went that far.
    pub(crate) end: Option<usize>,
}

impl Head<'_> {
    /// Whether the object only stands for another value.
    pub(crate) fn is_indirection(&self) -> bool {
        self.reference.is_some() || self.value_at.is_some()
    }
}

/// The markers of an object that begins as we write a struct: the type, the id, and then data.
#[derive(Debug, PartialEq)]
pub(crate) struct CompactMarkers {
    pub(crate) id: Option<u64>,
}

pub(crate) struct Envelopes<'a> {
    settings: &'a Settings,
    is_standard: bool,
    compact_reference: Option<CompactReference>,
    /// Where the id member that was last peeked at begins and ends, so that the struct need not parse it again.
    peeked_id: (usize, usize),
    /// The key offsets of the internal tags that have been read. The content shares its object with such a tag, and
    /// must not take the tag for data.
    hidden_tags: HashSet<usize>,
    /// For a type that several traits tag differently: the trait through which an object was reached, by the object's
    /// offset and type.
    traits: HashMap<(usize, TypeId), &'a Implementor>,
    /// While reading an unknown variant, keep a map's `@type` as data.
    keeps_classes: bool,
}

/// The exact spellings that we write, which can be matched as literals.
impl<'a> Envelopes<'a> {
    #[inline]
    pub(crate) fn new(settings: &'a Settings) -> Self {
        Self {
            settings,
            is_standard: settings.is_standard(),
            compact_reference: CompactReference::of(settings),
            peeked_id: (NOWHERE, NOWHERE),
            hidden_tags: HashSet::default(),
            traits: HashMap::default(),
            keeps_classes: false,
        }
    }

    /// See [`Settings::is_standard`].
    #[inline]
    pub(crate) fn is_standard(&self) -> bool {
        self.is_standard
    }

    #[inline]
    pub(crate) fn compact_reference(&self) -> Option<CompactReference> {
        self.compact_reference
    }

    /// The markers of the object at `object`, or `None` if it does not begin exactly as we write a struct.
    #[inline]
    pub(crate) fn peek_compact_markers(&mut self, object: Cursor<'a>) -> Option<CompactMarkers> {
        let mut ahead = object.moved_to(object.at + 1);
        let has_type = ahead.eat_exactly("\"@type\":");
        if has_type && (ahead.byte() != b'"' || ahead.plain_string().is_none()) {
            return None;
        }

        let before_id = ahead.at;
        let mut after_id = NOWHERE;
        let mut id = None;
        let mut is_at_key = !has_type || ahead.eat_exactly(",");
        if is_at_key && ahead.eat_exactly("\"@id\":") {
            id = Some(ahead.plain_unsigned()?);
            after_id = ahead.at;
            is_at_key = ahead.eat_exactly(",");
        }

        let is_at_data = is_at_key && matches!(ahead.rest(), [b'"', letter, ..] if !matches!(letter, b'@' | b'\\'));
        // A type name with a member `value` may be a peer's box.
        if !is_at_data || (has_type && ahead.rest().starts_with(b"\"value\"")) {
            return None;
        }
        if id.is_some() {
            self.peeked_id = (before_id, after_id);
        }
        Some(CompactMarkers { id })
    }

    /// Moves `cursor` into its object, past the type of `shape` and past an id that has been peeked at. Returns whether
    /// the object has each of the two.
    #[inline(always)]
    pub(crate) fn enter_record(&self, cursor: &mut Cursor<'a>, shape: &Shape) -> (bool, bool) {
        cursor.at += 1;
        let has_type = self.is_standard && cursor.eat_exactly(shape.tag.member());
        let has_id = cursor.at == self.peeked_id.0;
        if has_id {
            cursor.at = self.peeked_id.1;
        }
        (has_type, has_id)
    }

    /// The type name of the value at `cursor`, if the name comes first and is spelled as we write it.
    #[inline]
    pub(crate) fn leading_type_name(&self, mut cursor: Cursor<'a>) -> Option<&'a str> {
        let is_named = self.is_standard && cursor.eat_exactly("{\"@type\":") && cursor.byte() == b'"';
        if is_named { cursor.plain_string() } else { None }
    }
}

/// Markers in any spelling and any order.
impl<'a> Envelopes<'a> {
    /// Fills `head` with the markers of the object at `object`.
    ///
    /// If the object has data and no markers, this returns the first key and a cursor after it. Such an object may
    /// still be one of EJSON's wrappers.
    pub(crate) fn read_head(
        &self,
        head: &mut Head<'a>,
        object: Cursor<'a>,
        index: Option<&FullIndex<'a>>,
    ) -> Result<Option<(Cow<'a, str>, Cursor<'a>)>> {
        let entry = index.and_then(|index| index.at(object.at));
        let mut cursor = object.moved_to(object.at + 1);
        let mut seen = MarkerSet::NONE;
        loop {
            let is_first = seen == MarkerSet::NONE;
            let Some(key) = cursor.next_key(is_first)? else {
                head.end = Some(cursor.at);
                return Ok(None);
            };
            let marker = match self.settings.markers.of_key(&key) {
                Some(marker) if seen.has(marker) => return Err(repeated_marker(&key, cursor.token_start())),
                Some(marker) => marker,
                None if is_first && entry.is_none_or(|entry| entry.markers == MarkerSet::NONE) => {
                    return Ok(Some((key, cursor)));
                }
                None => break,
            };
            seen = seen.with(marker);
            if !self.read_marker(head, marker, &mut cursor)? {
                break;
            }
            if marker == Marker::Ref {
                if !is_first || cursor.next_member(false)? {
                    return Err(reference_with_data(object.at));
                }
                head.end = Some(cursor.at);
                return Ok(None);
            }
        }

        if let (Some(index), Some(entry)) = (index, entry)
            && entry.has_late_markers()
        {
            for marker in [Marker::Type, Marker::Id, Marker::Value, Marker::Items, Marker::Keys] {
                if let Some(at) = index.late_marker(entry, marker) {
                    self.read_marker(head, marker, &mut object.moved_to(at))?;
                }
            }
        }
        Ok(None)
    }

    /// Adds the marker whose value is at `cursor` to `head`. Returns whether the cursor has moved past that value.
    fn read_marker(&self, head: &mut Head<'a>, marker: Marker, cursor: &mut Cursor<'a>) -> Result<bool> {
        let at = cursor.token_start();
        match marker {
            Marker::Type if self.is_at_type_name(*cursor) => {
                head.type_name = Some(self.read_type_name(cursor)?);
                head.type_at = at;
            }
            Marker::Id => head.id = Some(Id::read(cursor)?),
            Marker::Ref => head.reference = Some(Id::read(cursor)?),
            Marker::Value => head.value_at = Some(at),
            Marker::Items => head.items_at = Some(at),
            Marker::Keys => head.keys_at = Some(at),
            Marker::Type | Marker::Hints => {}
        }
        Ok(cursor.at != at)
    }

    pub(crate) fn is_at_type_name(&self, mut cursor: Cursor<'a>) -> bool {
        cursor.peek() == b'"' || (self.settings.rules.types.style == TypeStyle::Discriminator && cursor.at_number())
    }

    /// Reads a type name, and returns the path that it stands for after any renames.
    pub(crate) fn read_type_name(&self, cursor: &mut Cursor<'a>) -> Result<Cow<'a, str>> {
        let name = if cursor.byte() == b'"' { cursor.string()? } else { cursor.number()?.text.into() };
        Ok(self.settings.incoming(name).0)
    }

    pub(crate) fn is_reference(&self, object: Cursor<'a>) -> bool {
        matches!(object.first_member(), Ok(Some((key, _))) if self.settings.markers.of_key(&key) == Some(Marker::Ref))
    }

    /// Whether the value at `cursor` is `null` inside one or more wrappers that hold nothing else.
    pub(crate) fn is_wrapped_null(&self, mut cursor: Cursor<'a>) -> bool {
        let mut levels = 0;
        while levels < LONGEST_INDIRECTION
            && let Ok(Some((key, value))) = cursor.first_member()
            && self.settings.markers.of_key(&key) == Some(Marker::Value)
        {
            cursor = value;
            levels += 1;
        }
        levels > 0 && cursor.eat_null() && (0..levels).all(|_| cursor.eat(b'}'))
    }
}

/// Tags.
impl<'a> Envelopes<'a> {
    /// Hides the member whose key is at `key_at` from whatever reads its object. Returns false if it was hidden before.
    pub(crate) fn hide_tag(&mut self, key_at: usize) -> bool {
        self.hidden_tags.insert(key_at)
    }

    pub(crate) fn show_tag(&mut self, key_at: usize) {
        self.hidden_tags.remove(&key_at);
    }

    #[inline]
    pub(crate) fn has_hidden_tags(&self) -> bool {
        !self.hidden_tags.is_empty()
    }

    #[inline]
    pub(crate) fn is_hidden_tag(&self, key_at: usize) -> bool {
        self.has_hidden_tags() && self.hidden_tags.contains(&key_at)
    }

    /// Notes that the object at `start` was reached through the trait of `implementor`. The first trait counts.
    pub(crate) fn note_trait(&mut self, start: usize, implementor: &'a Implementor) {
        self.traits.entry((start, implementor.type_id)).or_insert(implementor);
    }

    pub(crate) fn trait_at(&self, start: usize, concrete: TypeId) -> Option<&'a Implementor> {
        self.traits.get(&(start, concrete)).copied()
    }

    pub(crate) fn keeps_classes(&self) -> bool {
        self.keeps_classes
    }

    /// Returns the setting that it replaces.
    pub(crate) fn set_keeps_classes(&mut self, keeps: bool) -> bool {
        mem::replace(&mut self.keeps_classes, keeps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::ErrorKind;
    use crate::wire::source::parts::key_table::KeyTable;

    static SETTINGS: Settings = Settings::new();

    fn head<'a>(text: &'a str, index: Option<&FullIndex<'a>>) -> Result<Head<'a>> {
        let mut head = Head::default();
        Envelopes::new(&SETTINGS).read_head(&mut head, Cursor::new(text), index)?;
        Ok(head)
    }

    #[test]
    fn markers_are_read_in_any_order() {
        let head = head(r#"{ "@id":"7", "@type":"a::B", "@value":5}"#, None).unwrap();
        assert_eq!((head.id, head.type_name.as_deref(), head.value_at), (Some(Id::Number(7)), Some("a.B"), Some(38)));
    }

    #[test]
    fn a_marker_after_data_takes_the_full_index() {
        let text = r#"{"x":1,"@id":7}"#;
        let index = FullIndex::build(text, &SETTINGS, &mut KeyTable::new(text)).unwrap();
        assert_eq!(head(text, None).unwrap().id, None);
        assert_eq!(head(text, Some(&index)).unwrap().id, Some(Id::Number(7)));
    }

    #[test]
    fn a_reference_stands_alone_and_no_marker_is_repeated() {
        let kind = |text| head(text, None).err().unwrap().kind();
        assert_eq!(kind(r#"{"@ref":1,"x":2}"#), ErrorKind::MalformedMarker);
        assert_eq!(kind(r#"{"@id":1,"@id":2}"#), ErrorKind::DuplicateField);
    }

    #[test]
    fn only_our_own_spelling_is_compact() {
        let peek = |text| Envelopes::new(&SETTINGS).peek_compact_markers(Cursor::new(text));
        assert_eq!(peek(r#"{"@type":"B","@id":7,"x":1}"#), Some(CompactMarkers { id: Some(7) }));
        assert_eq!(peek(r#"{"x":1}"#), Some(CompactMarkers { id: None }));
        assert_eq!(peek(r#"{"@id":7,"@type":"B","x":1}"#), None);
        assert_eq!(peek(r#"{ "x":1}"#), None);
    }

    #[test]
    fn a_wrapped_null_has_nothing_else() {
        let is_wrapped_null = |text| Envelopes::new(&SETTINGS).is_wrapped_null(Cursor::new(text));
        assert!(is_wrapped_null(r#"{"@value":{"@value":null}}"#));
        assert!(!is_wrapped_null(r#"{"@value":null,"@id":1}"#));
        assert!(!is_wrapped_null("null"));
    }
}
