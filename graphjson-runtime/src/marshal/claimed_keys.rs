//! The keys of an object that several values share, through `flatten` or beside an internal tag.

use std::ops::Range;

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::hash::HashMap;

#[derive(Default)]
pub(super) struct ClaimedKeys {
    /// In the order in which they were claimed. A field claims its name and aliases even if it is not written,
    /// because the reader would hand those members to it.
    keys: Vec<String>,
    /// For each key, its position in `keys`, and the name of the variant if the member is a tag.
    details: HashMap<String, (usize, String)>,
    members_written: usize,
    maps_written: usize,
    /// How many flattened fields are being written, one inside another.
    open_fields: usize,
}

/// How far the object had got at one moment.
#[derive(Clone, Copy, Default)]
pub(super) struct KeyCounts {
    pub(super) keys: usize,
    pub(super) members: usize,
    /// The values that take any key, even if they had no entries.
    pub(super) maps: usize,
}

impl ClaimedKeys {
    pub(super) fn claim(&mut self, key: &str) -> Result<()> {
        if self.details.insert(key.to_owned(), (self.keys.len(), String::new())).is_some() {
            let message = format!("flattening gives this object the key {} twice; rename one of them", quoted(key));
            return Err(Error::new(ErrorKind::DuplicateField, message));
        }
        self.keys.push(key.to_owned());
        Ok(())
    }

    /// Notes that the member `key`, which has been claimed, names a variant.
    pub(super) fn note_tag(&mut self, key: &str, variant: &str) {
        if let Some((_, name)) = self.details.get_mut(key) {
            variant.clone_into(name);
        }
    }

    pub(super) fn note_member(&mut self) {
        self.members_written += 1;
    }

    pub(super) fn note_map(&mut self) {
        self.maps_written += 1;
    }

    pub(super) fn enter_field(&mut self) {
        self.open_fields += 1;
    }

    pub(super) fn leave_field(&mut self) {
        self.open_fields -= 1;
    }

    /// If this is false, the value that is being written shares the object only with internal tags.
    pub(super) fn is_in_flattened_field(&self) -> bool {
        self.open_fields > 0
    }

    pub(super) fn progress(&self) -> KeyCounts {
        KeyCounts { keys: self.keys.len(), members: self.members_written, maps: self.maps_written }
    }

    pub(super) fn keys(&self, positions: Range<usize>) -> &[String] {
        &self.keys[positions]
    }

    /// If `key` was claimed at or after the position `first`, gives the variant that it names or an empty string.
    pub(super) fn get(&self, key: &str, first: usize) -> Option<&str> {
        self.details.get(key).filter(|(position, _)| *position >= first).map(|(_, variant)| variant.as_str())
    }
}
