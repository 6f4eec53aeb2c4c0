//! Values that hold no others. None of them can carry an id.

use super::text::Sink;
use crate::error::Result;
use crate::wire::binary::append_base64;
use crate::wire::calendar::instant_text;
use crate::wire::dialect::{Marker, ejson};

const NANOSECONDS_PER_MILLISECOND: i128 = 1_000_000;

impl Sink<'_> {
    /// Writes `null`, inside a wrapper for each `Some` around it.
    #[inline]
    pub(crate) fn null(&mut self, somes: u32) {
        for _ in 0..somes {
            self.out.open_inline(self.settings.markers.key(Marker::Value));
        }
        self.out.raw("null");
        (0..somes).for_each(|_| self.out.raw("}"));
    }

    /// Writes text that is JSON already.
    #[inline]
    pub(crate) fn literal(&mut self, text: &str) {
        self.out.raw(text);
    }

    #[inline]
    pub(crate) fn integer(&mut self, value: impl itoa::Integer + TryInto<u32>) {
        if !self.is_void() {
            self.out.integer(value);
        }
    }

    #[inline]
    pub(crate) fn float(&mut self, value: impl zmij::Float + Into<f64> + Copy) {
        if !value.into().is_finite() {
            self.non_finite(value.into());
        } else if !self.is_void() {
            self.out.finite_float(value);
        }
    }

    #[cold]
    fn non_finite(&mut self, value: f64) {
        self.special(ejson::NON_FINITE, |sink| sink.integer(if value.is_nan() { 0 } else { value.signum() as i8 }));
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) {
        if !self.is_void() {
            self.out.string(text);
        }
    }

    fn special<T>(&mut self, key: &str, write: impl FnOnce(&mut Self) -> T) -> T {
        self.out.open_inline(key);
        let written = write(self);
        self.out.raw("}");
        written
    }

    pub(crate) fn binary(&mut self, bytes: &[u8]) {
        self.special(ejson::BINARY, |sink| sink.base64(bytes));
    }

    pub(crate) fn base64(&mut self, bytes: &[u8]) {
        if !self.is_void() {
            self.out.raw("\"");
            append_base64(bytes, self.out.text());
            self.out.raw("\"");
        }
    }

    /// Writes an instant, given in nanoseconds since 1970.
    pub(crate) fn instant(&mut self, nanoseconds: i128) -> Result<()> {
        self.special(ejson::DATE, |sink| sink.milliseconds_or_text(nanoseconds))
    }

    pub(crate) fn milliseconds_or_text(&mut self, nanoseconds: i128) -> Result<()> {
        if nanoseconds % NANOSECONDS_PER_MILLISECOND == 0 {
            self.integer(nanoseconds / NANOSECONDS_PER_MILLISECOND);
        } else {
            self.text(&instant_text(nanoseconds)?);
        }
        Ok(())
    }
}
