//! The types that `#[graphjson(bytes)]` writes as binary.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use crate::error::{Error, ErrorKind, Result};
use crate::{Marshal, Reader, Unmarshal, Writer};

#[diagnostic::on_unimplemented(
    message = "`#[graphjson(bytes)]` does not apply to `{Self}`",
    note = "it takes an array, slice, `Vec` or `VecDeque` of `u8`, or an `Option` of one"
)]
#[doc(hidden)]
pub trait Binary: Sized {
    fn write(&self, writer: &mut Writer<'_>) -> Result<()>;
    fn read(reader: &mut Reader<'_>) -> Result<Self>;
}

impl<const N: usize> Binary for [u8; N] {
    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        writer.binary(self)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        let wrong_length = |bytes: Vec<u8>| {
            Error::new(ErrorKind::InvalidValue, format_args!("expected {N} bytes, found {}", bytes.len()))
        };
        reader.source().bytes()?.try_into().map_err(wrong_length)
    }
}

impl Binary for VecDeque<u8> {
    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        writer.binary(&Vec::from_iter(self.iter().copied()))
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        reader.source().bytes().map(Self::from)
    }
}

impl<T: Binary> Binary for Option<T> {
    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        writer.optional(self.as_ref(), T::write)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        reader.optional(T::read)
    }
}

macro_rules! binary_already {
    ($($type:ty),*) => {$(
        impl Binary for $type {
            fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
                self.marshal(writer)
            }

            fn read(reader: &mut Reader<'_>) -> Result<Self> {
                Self::unmarshal(reader)
            }
        }
    )*};
}

binary_already!(Vec<u8>, Box<[u8]>, Rc<[u8]>, Arc<[u8]>);

impl Binary for Cow<'_, [u8]> {
    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        writer.binary(self)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        reader.source().bytes().map(Self::Owned)
    }
}

#[cfg(feature = "bytes")]
mod buffers {
    use bytes::{Bytes, BytesMut};

    use super::*;

    leaf!(Bytes, Bytes, placeholder: Self::new(), write: |value, writer| writer.binary(value), read: |reader| reader.source().bytes().map(Self::from));
    leaf!(BytesMut, Bytes, placeholder: Self::new(),
        write: |value, writer| writer.binary(value),
        read: |reader| reader.source().bytes().map(|bytes| Self::from(&bytes[..])));
    binary_already!(Bytes, BytesMut);
}
