//! Writes `null`, text, unit variants and bytes.

use super::text::Sink;
use crate::error::Result;
use crate::wire::binary::append_base64;
use crate::wire::dialect::{Bytes, Enums, Marker, ejson, json_io};
use crate::wire::hints::Hints;

impl Sink<'_> {
    /// Writes `null`, inside a wrapper for each `Some` around it.
    #[inline]
    pub(crate) fn null(&mut self, somes: u32) -> Result<()> {
        if somes > 0 {
            return self.wrapped_null(somes);
        }
        self.out.raw("null");
        Ok(())
    }

    fn wrapped_null(&mut self, somes: u32) -> Result<()> {
        let rules = self.settings.rules;
        if !rules.native && !self.settings.peer.allow_rounding {
            let remedy = "accept null for it with Options::allow_rounding";
            return Err(rules.cannot("a Some that holds None, or a dead Weak", remedy));
        }
        let wrappers = if rules.native { somes } else { 0 };
        for _ in 0..wrappers {
            self.out.open_inline(self.settings.markers.key(Marker::Value));
        }
        self.out.raw("null");
        for _ in 0..wrappers {
            self.out.raw("}");
        }
        Ok(())
    }

    /// Writes text that is JSON already.
    #[inline]
    pub(crate) fn literal(&mut self, text: &str) {
        self.out.raw(text);
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) {
        if !self.is_discarding() {
            self.out.string(text);
        }
    }

    pub(super) fn special<T>(&mut self, key: &str, write: impl FnOnce(&mut Self) -> T) -> T {
        self.out.open_inline(key);
        let written = write(self);
        self.out.raw("}");
        written
    }

    /// Writes a unit variant of the enum `type_name`.
    pub(crate) fn constant(&mut self, name: &str, type_name: Option<&str>, discriminant: i128) {
        match self.settings.rules.values.enums {
            Enums::Name => self.text(name),
            Enums::Ordinal => self.out.integer(discriminant),
            Enums::Object => {
                let type_name = type_name.map(|path| self.settings.outgoing(path, None));
                self.open_object(0, type_name.as_deref(), Hints::NONE);
                self.key(json_io::ENUM_NAME);
                self.text(name);
                self.close_object();
            }
        }
    }

    pub(crate) fn binary(&mut self, bytes: &[u8]) {
        match self.settings.rules.values.bytes {
            Bytes::Special => self.special(ejson::BINARY, |sink| sink.base64(bytes)),
            Bytes::Base64 => self.base64(bytes),
            Bytes::Unsigned => self.byte_array(bytes.iter().map(|&byte| byte.into())),
            Bytes::Signed => self.byte_array(bytes.iter().map(|byte| byte.cast_signed().into())),
        }
    }

    fn byte_array(&mut self, bytes: impl Iterator<Item = i16>) {
        self.open_array();
        for byte in bytes {
            self.element();
            self.out.integer(byte);
        }
        self.close_array();
    }

    fn base64(&mut self, bytes: &[u8]) {
        if !self.is_discarding() {
            self.out.raw("\"");
            append_base64(bytes, self.out.text());
            self.out.raw("\"");
        }
    }
}
