//! Writes objects whose keys are all known in advance, so that the keys can be escaped and ordered as the dialect
//! needs.

use std::borrow::Cow;

use super::container::reserved_key;
use super::pairs::Pairs;
use crate::describe::{Ambiguity, Form, Location};
use crate::error::{Result, quoted};
use crate::json::{Cursor, Emitter};
use crate::marshal::position::{Flags, Position};
use crate::marshal::view::Role;
use crate::marshal::writer::{Write, Writer};
use crate::unmarshal::check_ambiguities;
use crate::wire::dialect::ejson::{self, Special};
use crate::wire::dialect::{KeyEscape, Marker, ReferenceStyle, TypeStyle, array_index, json_io};
use crate::wire::{Hints, Settings};

/// Each key, with the number that is passed to the function that writes its value.
pub(crate) type MemberKeys<'k> = Vec<(Cow<'k, str>, usize)>;
type WriteValue<'f> = &'f dyn Fn(&mut Writer<'_>, usize) -> Result<()>;

impl<'a> Writer<'a> {
    pub(crate) fn keyed(
        &mut self,
        type_name: Option<&str>,
        hints: Hints,
        mut keys: MemberKeys<'_>,
        value: WriteValue<'_>,
    ) -> Result<()> {
        let rules = self.settings().rules;
        let is_flattened = self.next().has(Flags::FLATTEN);
        if self.hides_container(hints.contains(Hints::MAP) && !is_flattened) {
            return Ok(());
        }
        keys.retain(|(key, _)| self.shows(key));
        if rules.keys.javascript_order {
            keys.sort_by_key(|(key, _)| array_index(key).unwrap_or(u32::MAX));
        }
        let is_typed = type_name.is_some() || self.next().has(Flags::NEEDS_TYPE_NAME);
        let mistakable = keys.iter().map(|(key, _)| key).find(|key| self.is_mistakable(key, hints, is_typed));
        let has_integers = rules.keys.typed_in_arrays && hints.contains(Hints::INTEGER_KEYS) && !is_flattened;
        if rules.keys.escape == KeyEscape::Arrays
            && !hints.contains(Hints::RECORD)
            && (mistakable.is_some() || has_integers)
        {
            return self.pairs(type_name, hints, &KeyedPairs { keys: &keys, hints, value });
        }
        let cannot_be_escaped = |key: &&Cow<'_, str>| {
            self.is_mistakable(key, hints, is_typed)
                && !(rules.keys.escape == KeyEscape::Spelling && (rules.keys.reserved)(key))
        };
        if mistakable.is_some()
            && let Some(key) = keys.iter().map(|(key, _)| key).find(cannot_be_escaped)
        {
            return Err(reserved_key(rules, key));
        }
        let write = |writer: &mut Self, type_name| {
            writer.members(type_name, hints, &mut |members| {
                for (key, number) in &keys {
                    if mistakable.is_some() && (rules.keys.reserved)(key) {
                        members.push_disguised(key, |writer| value(writer, *number))?;
                    } else {
                        members.push(key, |writer| value(writer, *number))?;
                    }
                }
                Ok(())
            })
        };
        match ejson::special(keys.iter().map(|(key, _)| &**key)) {
            Some(Special::Pattern) if hints.intersects(Hints::PATTERN | Hints::RECORD) => write(self, type_name),
            Some(_) if rules.keys.escape == KeyEscape::Wrapper && !is_flattened => {
                let position = self.take_position()?;
                self.braced((position, Form::Map), type_name, Hints::NONE, |writer| {
                    writer.sink().key(ejson::ESCAPE);
                    write(writer, None)
                })
            }
            _ => write(self, type_name),
        }
    }

    /// Whether the reader on the other side would take `key` for something else.
    fn is_mistakable(&self, key: &str, hints: Hints, is_typed: bool) -> bool {
        let rules = self.settings().rules;
        match self.settings().markers.classify(key) {
            // These peers treat the type as ordinary data, and our own reader gives it to a map as an entry.
            Some(Marker::Type) if !is_typed && !rules.native && !rules.lenient.typed_collections => {
                // Falcor is read by way of native text, where the key would be ours.
                let is_respelled = rules.references.style == ReferenceStyle::Path && key != rules.markers[0].0;
                rules.types.style != TypeStyle::Marker || (rules.keys.reserved)(key) || is_respelled
            }
            Some(_) => true,
            None if rules.native && hints.intersects(Hints::RECORD | Hints::PATTERN) => false,
            None if hints.contains(Hints::FAILURE) && rules.references.style == ReferenceStyle::Path => false,
            None => (rules.keys.reserved)(key),
        }
    }

    /// Writes an object's key as an element of `@keys`.
    fn key_element(&mut self, key: &str, hints: Hints) -> Result<()> {
        let classes = [(Hints::NARROW_KEYS, "int"), (Hints::SHORT_KEYS, "short"), (Hints::BYTE_KEYS, "byte")];
        // The peer would otherwise read a 64-bit integer.
        match classes.iter().find(|(width, _)| hints.contains(*width) && self.settings().rules.keys.typed_in_arrays) {
            Some((_, class)) => self.members(Some(class), Hints::NONE, &mut |members| {
                members.writer().sink().key(json_io::BOXED_VALUE);
                members.writer().literal(key)
            }),
            None if hints.contains(Hints::INTEGER_KEYS) => self.sink().number(key),
            None => self.text(key),
        }
    }

    /// The text of the key that `write` writes, for a dialect whose keys are all strings.
    pub(crate) fn key_text(&mut self, write: Write<'_, 'a>) -> Result<String> {
        let flags = Flags::KEY | self.next().only(Flags::INLINE);
        let (text, ambiguities) = self.scratch(Position::default().behind_pointer(flags), write)?;
        let key = match text.as_bytes() {
            [b'"', ..] => Cursor::new(&text).string()?.into_owned(),
            [b'{' | b'[' | b'n', ..] => return Err(self.misplaced(Position::default())),
            _ => text,
        };
        // A key holds no pointer to follow, so it can be checked at once.
        if !ambiguities.is_empty() {
            let mut quoted = Emitter::new(false);
            quoted.string(&key);
            let as_keys =
                ambiguities.into_iter().map(|(_, ambiguity)| (0, Ambiguity { location: Location::Key, ..ambiguity }));
            check_ambiguities(quoted.text(), self.settings(), as_keys.collect(), false)?;
        }
        Ok(key)
    }

    /// Like [`Self::key_text`], for a `Serde` key that is written as a number although its type may also hold text. In
    /// quotes, such a key could read back as text, and only its `Deserialize` impl could tell.
    pub(super) fn non_string_serde_key(&mut self, write: Write<'_, 'a>) -> Result<String> {
        let key = self.key_text(write)?;
        if self.has_to_read_back() && !self.settings().serde_forms {
            let what = format_args!("the key {}, which serde may read back as text", quoted(&key));
            return Err(self
                .settings()
                .rules
                .cannot(what, "use the adapter `Text`, or accept that with Options::allow_rounding"));
        }
        Ok(key)
    }
}

struct KeyedPairs<'p> {
    keys: &'p MemberKeys<'p>,
    hints: Hints,
    value: WriteValue<'p>,
}

impl Pairs for KeyedPairs<'_> {
    fn count(&self) -> usize {
        self.keys.len()
    }

    fn key(&self, number: usize, writer: &mut Writer<'_>) -> Result<()> {
        writer.key_element(&self.keys[number].0, self.hints)
    }

    fn item(&self, number: usize, writer: &mut Writer<'_>) -> Result<()> {
        (self.value)(writer, self.keys[number].1)
    }

    fn path_step(&self, number: usize, _: &Settings) -> Option<(String, Role)> {
        Some((self.keys[number].0.to_string(), Role::Entry))
    }
}
