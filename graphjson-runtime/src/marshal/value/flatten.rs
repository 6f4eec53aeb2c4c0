//! Values that share an object: flattened fields, and what stands beside an internal tag.

use super::field::{FieldValue, Values};
use crate::describe::{Claim, Description, Field, KeyOwners, Rest, Shape};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::marshal::claimed_keys::KeyCounts;
use crate::marshal::position::{Flags, Position};
use crate::marshal::view::Role;
use crate::marshal::writer::{Write, Writer};

/// The counts of the object before and after one flattened field.
#[derive(Clone, Copy, Default)]
struct Extent {
    start: KeyCounts,
    end: KeyCounts,
}

impl Extent {
    /// Whether the reader is going to give this field the members that nothing names.
    fn takes_rest(self, claim: &Claim) -> bool {
        let has_map = self.end.maps > self.start.maps;
        match claim.rest {
            Rest::Leaves | Rest::Sees => false,
            Rest::TakesBySerde | Rest::Takes => true,
            Rest::Unknown => has_map,
            // If it wrote no members, it may be read as its variant that holds a map.
            Rest::TakesIfUntagged => has_map || self.end.members == self.start.members,
        }
    }
}

impl<'a> Writer<'a> {
    /// Writes the fields of a struct that has flattened fields or is flattened itself.
    pub(super) fn shared_fields(&mut self, shape: &Shape, values: Values<'_>, is_flattened: bool) -> Result<()> {
        for name in shape.fields.iter().filter(|field| !field.flatten).flat_map(Field::names) {
            self.claim_key(name)?;
        }
        let first_key = self.key_counts().keys;
        let mut extents = if shape.flattens { vec![Extent::default(); values.len()] } else { Vec::new() };
        for (position, (field, value)) in shape.fields.iter().zip(values).enumerate() {
            let Some(value) = value else { continue };
            if field.flatten {
                self.mark_for_comparing(field.name)?;
                let start = self.key_counts();
                self.if_shown(field.name, Role::Flattened, |writer| writer.flattened_field(field, *value))?;
                extents[position] = Extent { start, end: self.key_counts() };
            } else {
                self.note_member();
                self.keyed_field(field, *value, is_flattened)?;
            }
        }
        if shape.fields.iter().filter(|field| field.flatten).count() > 1 && self.has_to_read_back() {
            self.check_owners(shape, values, &extents, first_key)?;
        }
        Ok(())
    }

    fn flattened_field(&mut self, field: &Field, value: &dyn FieldValue) -> Result<()> {
        if let Some(keys) = self.flattened_keys() {
            keys.enter_field();
        }
        self.next().reset(Flags::FLATTEN);
        *self.next_name() = field.name;
        self.field_value(field, value)?;
        self.take_position().map_err(|error| error.below_key(field.name))?;
        if let Some(keys) = self.flattened_keys() {
            keys.leave_field();
        }
        Ok(())
    }

    /// Refuses a member that the reader would hand to another flattened field than the one that wrote it.
    fn check_owners(&mut self, shape: &Shape, values: Values<'_>, extents: &[Extent], first_key: usize) -> Result<()> {
        let serde_forms = self.settings().serde_forms;
        let Some(keys) = self.flattened_keys().as_deref() else { return Ok(()) };
        let description = |field: usize| values[field].map_or(Description::OPAQUE, |value| value.description());
        let owners = KeyOwners::new(shape, &description, &|key| keys.get(key, first_key).map(Into::into), serde_forms);
        let claims = owners.in_reading_order();
        let taker = claims.iter().find(|claim| extents[claim.field].takes_rest(claim));
        for claim in claims {
            // A field that serde reads still sees what another such field has taken, and ignores what is not its own.
            let is_by_serde = matches!(claim.rest, Rest::Sees | Rest::TakesBySerde);
            let taker = taker.filter(|taker| !is_by_serde || taker.rest != Rest::TakesBySerde);
            let Extent { start, end } = extents[claim.field];
            for key in keys.keys(start.keys..end.keys) {
                let owner = owners.owner(key).or(taker.map(|taker| taker.field));
                if let Some(owner) = owner.filter(|&owner| owner != claim.field) {
                    return Err(
                        taken_by_another(key, shape.fields[owner].name).below_key(shape.fields[claim.field].name)
                    );
                }
            }
        }
        Ok(())
    }

    /// Calls `write` for the content of a flattened `Some`.
    #[cold]
    pub(super) fn flattened_some(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.mark_for_comparing("Some")?;
        let members_before = self.key_counts().members;
        write(self)?;
        // A value that cannot be flattened at all has left the flag, and gets an error of its own.
        let is_flattened = !self.next().has(Flags::FLATTEN);
        if is_flattened && self.key_counts().members == members_before && self.has_to_read_back() {
            return Err(empty_some());
        }
        Ok(())
    }

    /// In text that is only compared, shows where a flattened value begins. The members alone do not tell.
    fn mark_for_comparing(&mut self, key: &str) -> Result<()> {
        if !self.settings().purpose.is_comparison() {
            return Ok(());
        }
        self.sink().key(key);
        self.sink().null(0)
    }

    /// Calls `write` for a value that is no object. Beside an internal tag, such a value goes under `@content`.
    pub(crate) fn in_own_member(&mut self, write: Write<'_, 'a>) -> Result<()> {
        if self.next().has(Flags::BESIDE_TAG) && !self.settings().serde_forms {
            self.flattened_member(write)
        } else {
            write(self)
        }
    }

    /// Writes a flattened value that has no members of its own, under the name of its field.
    pub(super) fn flattened_member(&mut self, write: Write<'_, 'a>) -> Result<()> {
        if self.next().has(Flags::BESIDE_TAG) {
            return self.content_member(write);
        }
        *self.next() = Position::default();
        let name = *self.next_name();
        self.if_shown(name, Role::Field, |writer| {
            writer.claim_key(name)?;
            writer.note_member();
            writer.sink().key(name);
            write(writer)
        })
    }

    /// Takes a key for one of the values that share the object.
    pub(super) fn claim_key(&mut self, key: &str) -> Result<()> {
        self.check_not_marker(key)?;
        self.flattened_keys().as_mut().map_or(Ok(()), |keys| keys.claim(key))
    }

    pub(super) fn note_tag(&mut self, key: &str, variant: &str) {
        if let Some(keys) = self.flattened_keys() {
            keys.note_tag(key, variant);
        }
    }

    pub(super) fn note_member(&mut self) {
        if let Some(keys) = self.flattened_keys() {
            keys.note_member();
        }
    }

    /// If the next value is flattened, notes that it takes any key when it is read.
    pub(super) fn note_open_value(&mut self) {
        if self.next().has(Flags::FLATTEN)
            && let Some(keys) = self.flattened_keys()
        {
            keys.note_map();
        }
    }

    pub(super) fn key_counts(&mut self) -> KeyCounts {
        self.flattened_keys().as_ref().map(|keys| keys.progress()).unwrap_or_default()
    }
}

#[cold]
fn taken_by_another(key: &str, field: &str) -> Error {
    let message = format_args!(
        "the flattened key {} could be read back into another flattened field, `{field}`; rename it, or accept that with Options::allow_rounding",
        quoted(key)
    );
    Error::new(ErrorKind::Inexpressible, message)
}

#[cold]
fn empty_some() -> Error {
    let message = "this flattened Some has no members, so it would read back as None; remove `flatten`, or accept that with Options::allow_rounding";
    Error::new(ErrorKind::Inexpressible, message)
}
