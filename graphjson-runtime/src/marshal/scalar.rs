//! Values that hold no others.

use super::Writer;
use super::writer::Pending;
use crate::error::Result;
use crate::wire::Hints;
use crate::wire::binary::append_base64;
use crate::wire::calendar::instant_text;
use crate::wire::dialect::{Marker, ejson};

const NANOSECONDS_PER_MILLISECOND: i128 = 1_000_000;

impl Writer<'_> {
    pub(crate) fn null(&mut self) -> Result<()> {
        if self.next.has(Pending::FLATTEN) {
            self.next = Pending::default();
        } else if self.next.somes == 0 {
            self.out.raw("null");
        } else {
            self.wrapped_null();
        }
        Ok(())
    }

    fn wrapped_null(&mut self) {
        for _ in 0..self.next.somes {
            self.out.open_inline(self.settings.markers.key(Marker::Value));
        }
        self.out.raw("null");
        self.out.raw(&"}".repeat(self.next.somes as usize));
    }

    /// Writes an `Option`, or anything else whose absence is `null`.
    #[inline]
    pub(crate) fn optional<T>(
        &mut self,
        value: Option<T>,
        write: impl FnOnce(T, &mut Self) -> Result<()>,
    ) -> Result<()> {
        let Some(value) = value else { return self.null() };
        self.next.somes += 1;
        let written = write(value, self);
        self.next.somes = 0;
        written
    }

    /// Writes a number or a literal that is JSON already.
    #[inline]
    pub(crate) fn literal(&mut self, text: &str) -> Result<()> {
        self.out.raw(text);
        Ok(())
    }

    #[inline]
    pub(crate) fn integer(&mut self, value: impl itoa::Integer + TryInto<u32>) -> Result<()> {
        if !self.is_dry() {
            self.out.integer(value);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn float(&mut self, value: impl zmij::Float + Into<f64> + Copy) -> Result<()> {
        if !value.into().is_finite() {
            return self.non_finite(value.into());
        }
        if !self.is_dry() {
            self.out.finite_float(value);
        }
        Ok(())
    }

    #[cold]
    pub(crate) fn non_finite(&mut self, value: f64) -> Result<()> {
        self.special(ejson::NON_FINITE, |writer| writer.integer(if value.is_nan() { 0 } else { value.signum() as i8 }))
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) -> Result<()> {
        if !self.is_dry() {
            self.out.string(text);
        }
        Ok(())
    }

    /// Writes text that some dialects spell in their own way.
    pub(crate) fn hinted_text(&mut self, text: &str, type_name: Option<&str>, packed_hints: i128) -> Result<()> {
        if self.settings.capture.is_none() {
            return self.text(text);
        }
        let pending = Pending { flags: 0, ..self.take_pending()? };
        self.open_object(pending, type_name, Hints::NONE);
        self.marker(Marker::Hints);
        self.out.integer(packed_hints);
        self.marker(Marker::Value);
        self.out.string(text);
        self.out.close('}');
        Ok(())
    }

    pub(crate) fn special(&mut self, key: &str, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.out.open_inline(key);
        write(self)?;
        self.literal("}")
    }

    pub(crate) fn binary(&mut self, bytes: &[u8]) -> Result<()> {
        self.special(ejson::BINARY, |writer| writer.base64(bytes))
    }

    pub(crate) fn base64(&mut self, bytes: &[u8]) -> Result<()> {
        if !self.is_dry() {
            self.out.raw("\"");
            append_base64(bytes, self.out.text());
            self.out.raw("\"");
        }
        Ok(())
    }

    /// Writes an instant, given in nanoseconds since 1970.
    pub(crate) fn instant(&mut self, nanoseconds: i128) -> Result<()> {
        self.special(ejson::DATE, |writer| writer.milliseconds_or_text(nanoseconds))
    }

    pub(crate) fn milliseconds_or_text(&mut self, nanoseconds: i128) -> Result<()> {
        if nanoseconds % NANOSECONDS_PER_MILLISECOND == 0 {
            self.integer(nanoseconds / NANOSECONDS_PER_MILLISECOND)
        } else {
            self.text(&instant_text(nanoseconds)?)
        }
    }
}
