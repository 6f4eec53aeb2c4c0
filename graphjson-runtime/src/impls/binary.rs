//! The types that `#[graphjson(bytes)]` writes as binary.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use crate::describe::Description;
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::MarshalAs;
use crate::unmarshal::UnmarshalAs;
use crate::{Marshal, Placeholders, Reader, Unmarshal, Writer};

#[diagnostic::on_unimplemented(
    message = "`#[graphjson(bytes)]` does not apply to `{Self}`",
    note = "it takes an array, slice, `Vec` or `VecDeque` of `u8`, or an `Option` of one"
)]
#[doc(hidden)]
pub trait Binary: Sized {
    fn write(&self, writer: &mut Writer<'_>) -> Result<()>;
    fn read(reader: &mut Reader<'_>) -> Result<Self>;
    fn placeholder() -> Self;

    fn absent() -> Option<Self> {
        None
    }
}

/// Writes an array, slice, `Vec` or `VecDeque` of `u8` as `$binary`. `#[graphjson(bytes)]` is short for it.
///
/// ```
/// use graphjson::adapt::Bytes;
///
/// #[derive(graphjson::GraphJson)]
/// #[graphjson(transparent)]
/// struct Digests(#[graphjson(as = "Vec<Bytes>")] Vec<[u8; 2]>);
///
/// assert_eq!(graphjson::to_string(&Digests(vec![[0, 255]]))?, r#"[{"$binary":"AP8="}]"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
pub enum Bytes {}

impl<T: Binary> MarshalAs<T> for Bytes {
    const WRITTEN_AS: &'static Description = leaf_description!(mostly Bytes);

    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()> {
        value.write(writer)
    }
}

impl<T: Binary + 'static> UnmarshalAs<T> for Bytes {
    const READ_AS: &'static Description = leaf_description!(mostly Bytes, by Self, T);

    fn unmarshal(reader: &mut Reader<'_>) -> Result<T> {
        let at = reader.source().offset();
        T::read(reader).map_err(|error| error.or_at(at))
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<T> {
        Some(T::placeholder())
    }

    fn absent(_: &mut Placeholders<'_>) -> Option<T> {
        T::absent()
    }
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

    fn placeholder() -> Self {
        [0; N]
    }
}

impl Binary for VecDeque<u8> {
    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        writer.binary(&Vec::from_iter(self.iter().copied()))
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        reader.source().bytes().map(Self::from)
    }

    fn placeholder() -> Self {
        Self::new()
    }
}

impl<T: Binary> Binary for Option<T> {
    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        writer.optional(self.as_ref(), T::write)
    }

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        reader.optional(T::read)
    }

    fn placeholder() -> Self {
        None
    }

    fn absent() -> Option<Self> {
        Some(None)
    }
}

/// Implements [`Binary`] for types whose own impls already write binary data.
macro_rules! binary_already {
    ($($type:ty),*) => {$(
        impl Binary for $type {
            fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
                self.marshal(writer)
            }

            fn read(reader: &mut Reader<'_>) -> Result<Self> {
                <Self as Unmarshal>::unmarshal(reader)
            }

            fn placeholder() -> Self {
                Self::default()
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

    fn placeholder() -> Self {
        Self::default()
    }
}

#[cfg(feature = "bytes")]
mod buffers {
    use bytes::{Bytes, BytesMut};

    use super::*;

    leaf!(Bytes, Bytes, placeholder: Self::new(),
        write: |value, writer| writer.binary(value),
        read: |reader| reader.source().bytes().map(Self::from));
    leaf!(BytesMut, Bytes, placeholder: Self::new(),
        write: |value, writer| writer.binary(value),
        read: |reader| reader.source().bytes().map(|bytes| Self::from(&bytes[..])));
    binary_already!(Bytes, BytesMut);
}
