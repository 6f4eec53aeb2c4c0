//! Values that hold no others.

use crate::error::{Error, ErrorKind, Result};
use crate::marshal::position::{Flags, Position};
use crate::marshal::writer::Writer;
use crate::wire::Hints;
use crate::wire::dialect::Marker;
use crate::wire::source::LONGEST_INDIRECTION;

impl Writer<'_> {
    pub(crate) fn null(&mut self) -> Result<()> {
        let position = *self.next();
        match position {
            position if position.has(Flags::FLATTEN) => *self.next() = Position::default(),
            position if position.has(Flags::PARENT) && position.somes() == 0 && self.is_implied(None) => {}
            position if position.somes() as usize >= LONGEST_INDIRECTION => {
                let message = format_args!(
                    "{LONGEST_INDIRECTION} options around a null are more than can be read back; put a struct between them"
                );
                return Err(Error::new(ErrorKind::Inexpressible, message));
            }
            position => return self.sink().null(position.somes()),
        }
        Ok(())
    }

    /// Writes a `null` that is a value in its own right, and so cannot be flattened into nothing.
    pub(crate) fn explicit_null(&mut self) -> Result<()> {
        if self.next().has(Flags::FLATTEN) && !self.settings().peer.allow_rounding {
            let message = "a null cannot stand among an object's members, and would read back as an empty object; accept that with Options::allow_rounding";
            return Err(Error::new(ErrorKind::Inexpressible, message));
        }
        self.null()
    }

    /// Writes an `Option`, or anything else whose absence is `null`.
    #[inline]
    pub(crate) fn optional<T>(
        &mut self,
        value: Option<T>,
        write: impl FnOnce(T, &mut Self) -> Result<()>,
    ) -> Result<()> {
        let Some(value) = value else { return self.null() };
        if self.next().has(Flags::FLATTEN) {
            return self.flattened_some(|writer| write(value, writer));
        }
        self.next().enter_some();
        let written = write(value, self);
        self.next().leave_somes();
        written
    }

    /// Writes text that is JSON already.
    #[inline]
    pub(crate) fn literal(&mut self, text: &str) -> Result<()> {
        self.sink().literal(text);
        Ok(())
    }

    #[inline]
    pub(crate) fn integer(&mut self, value: impl itoa::Integer + TryInto<i64>) -> Result<()> {
        self.sink().integer(value)
    }

    #[inline]
    pub(crate) fn float(&mut self, value: impl zmij::Float + Into<f64> + Copy) -> Result<()> {
        self.sink().float(value)
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) -> Result<()> {
        self.sink().text(text);
        Ok(())
    }

    pub(crate) fn binary(&mut self, bytes: &[u8]) -> Result<()> {
        if !self.hides_container(true) {
            self.sink().binary(bytes);
        }
        Ok(())
    }

    /// Writes an instant, given in nanoseconds since 1970.
    pub(crate) fn instant(&mut self, nanoseconds: i128) -> Result<()> {
        self.sink().instant(nanoseconds)
    }

    /// Writes text that some dialects spell in their own way. A constant has a type and a discriminant.
    pub(crate) fn hinted_text(
        &mut self,
        text: &str,
        type_name: Option<&str>,
        hints: Hints,
        discriminant: i128,
    ) -> Result<()> {
        match hints {
            _ if self.settings().purpose.is_capture() => self.captured_text(text, type_name, hints.pack(discriminant)),
            _ if self.settings().rules.native || self.settings().serde_forms => self.text(text),
            _ if hints.contains(Hints::DURATION) => self.sink().duration(text),
            _ if hints.contains(Hints::CLOCK) => self.sink().clock(text),
            _ if hints.contains(Hints::CONSTANT) && !self.next().has(Flags::KEY) => {
                self.sink().constant(text, type_name, discriminant);
                Ok(())
            }
            _ => self.text(text),
        }
    }

    fn captured_text(&mut self, text: &str, type_name: Option<&str>, packed_hints: i128) -> Result<()> {
        let id = self.take_position()?.id();
        let sink = self.sink();
        sink.open_object(id, type_name, Hints::NONE);
        sink.marker(Marker::Hints);
        sink.integer(packed_hints)?;
        sink.marker(Marker::Value);
        sink.text(text);
        sink.close_object();
        Ok(())
    }
}
