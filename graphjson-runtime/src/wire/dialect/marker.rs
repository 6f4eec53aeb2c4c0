//! How the markers are spelled in one call. A marker is a key that carries structure instead of data, such as `@id`.

use std::borrow::Cow;

use super::native::NATIVE;
use super::rules::{KeyEscape, Marker, Rules};

/// The spelling of the markers for one call.
#[derive(Clone, Debug)]
pub(crate) struct Markers {
    /// The first spelling of a marker is written; all are read.
    of_dialect: &'static [(&'static str, Marker)],
    /// The spellings that the user has chosen. Each replaces the dialect's spellings of its marker.
    chosen: Vec<(String, Marker)>,
    /// A bit for the first byte of each spelling, which rules out most keys at once.
    initials: u128,
    /// In this dialect, a key with a `\u` escape is never a marker.
    escapes_mean_data: bool,
    /// The spelling is `@type`, `@id` and so on, which fast paths match as literals.
    pub(crate) standard: bool,
}

impl Markers {
    pub(crate) const fn standard() -> Self {
        Self {
            of_dialect: NATIVE.markers,
            chosen: Vec::new(),
            initials: initial("@"),
            escapes_mean_data: false,
            standard: true,
        }
    }

    pub(crate) fn of(rules: &Rules) -> Self {
        let initials = rules.markers.iter().fold(0, |initials, (key, _)| initials | initial(key));
        Self {
            of_dialect: rules.markers,
            chosen: Vec::new(),
            initials,
            escapes_mean_data: rules.keys.escape == KeyEscape::Spelling,
            standard: rules.markers == NATIVE.markers,
        }
    }

    /// The native markers between another prefix and suffix.
    pub(crate) fn affixed(prefix: &str, suffix: &str) -> Self {
        let spell = |markers: Self, &(key, marker): &(&str, Marker)| {
            markers.with(marker, &format!("{prefix}{}{suffix}", &key[1..]))
        };
        NATIVE.markers.iter().fold(Self::standard(), spell)
    }

    pub(crate) fn with(mut self, marker: Marker, key: &str) -> Self {
        if self.key(marker) != key {
            self.chosen.retain(|&(_, chosen)| chosen != marker);
            self.chosen.push((key.to_owned(), marker));
            self.initials |= initial(key);
            self.standard = false;
        }
        self
    }

    fn spellings(&self) -> impl Iterator<Item = (&str, Marker)> {
        let replaced = |marker| self.chosen.iter().any(|&(_, chosen)| chosen == marker);
        let kept = self.of_dialect.iter().copied().filter(move |&(_, marker)| !replaced(marker));
        self.chosen.iter().map(|(key, marker)| (key.as_str(), *marker)).chain(kept)
    }

    /// The key to write, or nothing if the dialect lacks the marker.
    pub(crate) fn key(&self, marker: Marker) -> &str {
        self.spellings().find(|&(_, spelled)| spelled == marker).map_or("", |(key, _)| key)
    }

    #[inline]
    pub(crate) fn classify(&self, key: &str) -> Option<Marker> {
        if !self.standard {
            return if self.may_be(key) { self.classify_by_table(key) } else { None };
        }
        match key.strip_prefix('@')? {
            "type" => Some(Marker::Type),
            "id" => Some(Marker::Id),
            "ref" => Some(Marker::Ref),
            "items" => Some(Marker::Items),
            "keys" => Some(Marker::Keys),
            "value" => Some(Marker::Value),
            _ => None,
        }
    }

    /// Like [`Self::classify`], for a key as it was read from the text, where it may have had an escape.
    #[inline]
    #[expect(clippy::ptr_arg, reason = "only a key with an escape is owned")]
    pub(crate) fn of_key(&self, key: &Cow<'_, str>) -> Option<Marker> {
        let marker = self.classify(key)?;
        let has_escape = matches!(key, Cow::Owned(_));
        if has_escape && self.escapes_mean_data { None } else { Some(marker) }
    }

    /// False for most keys that are no marker.
    #[inline]
    pub(crate) fn may_be(&self, key: &str) -> bool {
        self.initials & initial(key) != 0
    }

    /// Like [`Self::may_be`], given only the byte after a key's opening quote.
    #[inline]
    pub(crate) fn may_begin_with(&self, first: u8) -> bool {
        first == b'"' || self.initials >> (first % 128) & 1 != 0
    }

    /// Whether `key` is the type marker, and the user has chosen a plain word for it. A field may have the same name.
    pub(crate) fn is_type_word(&self, key: &str) -> bool {
        key.starts_with(char::is_alphabetic)
            && self.chosen.iter().any(|(chosen, marker)| *marker == Marker::Type && chosen == key)
    }

    /// Whether the user has changed none of the dialect's spellings.
    pub(crate) fn are_the_dialects(&self) -> bool {
        self.chosen.is_empty()
    }

    fn classify_by_table(&self, key: &str) -> Option<Marker> {
        self.spellings().find(|&(spelling, _)| spelling == key).map(|(_, marker)| marker)
    }

    /// The marker that `key` would be in the right letter case. Markers that are plain words are
    /// left out, since `ID` beside a marker `id` may well be data.
    pub(crate) fn miscased(&self, key: &str) -> Option<&str> {
        let mut keys = self.spellings().map(|(spelling, _)| spelling);
        keys.find(|spelling| spelling.eq_ignore_ascii_case(key) && !key.starts_with(char::is_alphabetic))
    }
}

const fn initial(key: &str) -> u128 {
    match key.as_bytes() {
        [first, ..] => 1 << (*first % 128),
        [] => 1,
    }
}
