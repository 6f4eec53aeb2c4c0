//! Maps as an array of keys and an array of items, for keys that an object cannot hold.

use crate::describe::Form;
use crate::error::Result;
use crate::marshal::context::Context;
use crate::marshal::position::Flags;
use crate::marshal::view::Role;
use crate::marshal::writer::Writer;
use crate::wire::dialect::{Marker, TypeNames};
use crate::wire::{Hints, Settings};

/// The entries of a map, each asked for by its number.
pub(crate) trait Pairs {
    fn count(&self) -> usize;
    fn key(&self, number: usize, writer: &mut Writer<'_>) -> Result<()>;
    fn item(&self, number: usize, writer: &mut Writer<'_>) -> Result<()>;
    /// The key as a step of a path, for a view. A key that is no scalar is no step.
    fn path_step(&self, number: usize, settings: &Settings) -> Option<(String, Role)>;
}

impl Writer<'_> {
    pub(crate) fn pairs(&mut self, type_name: Option<&str>, hints: Hints, pairs: &dyn Pairs) -> Result<()> {
        if self.hides_container(hints.contains(Hints::MAP)) {
            return Ok(());
        }
        self.check_sorted(hints, true);
        let settings = self.settings();
        let mut entries = Vec::with_capacity(pairs.count());
        for number in 0..pairs.count() {
            let step = if self.has_view() { pairs.path_step(number, settings) } else { None };
            if step.as_ref().is_none_or(|(key, _)| self.shows(key)) {
                entries.push((number, step));
            }
        }
        self.nested(|writer| {
            let position = writer.take_position()?;
            writer.braced((position, Form::Map), type_name, hints, |writer| {
                for marker in [Marker::Keys, Marker::Items] {
                    writer.sink().marker(marker);
                    writer.bracketed(position.only(Flags::INLINE), &mut |elements| {
                        for (number, step) in &entries {
                            let write = |writer: &mut Self| {
                                if marker == Marker::Keys {
                                    pairs.key(*number, writer)
                                } else {
                                    pairs.item(*number, writer)
                                }
                            };
                            elements.push(|writer| match step {
                                Some((key, role)) => writer.if_shown(key, *role, write),
                                None => write(writer),
                            })?;
                        }
                        Ok(())
                    })?;
                }
                Ok(())
            })
        })
    }
}

/// The text of the key that `write` writes, if that key is a scalar, behind pointers or not.
pub(super) fn scalar_key(settings: &Settings, write: &mut dyn FnMut(&mut Writer<'_>) -> Result<()>) -> Option<String> {
    let settings = Settings { type_names: TypeNames::Never, ..settings.for_survey() };
    let mut writer = Writer::new(&settings, false, None, Context::for_diagnosis());
    writer.next().set(Flags::INLINE);
    writer.key_text(&mut |writer| write(writer)).ok()
}
