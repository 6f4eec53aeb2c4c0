//! Strings, and the values whose usual form is text.

use std::borrow::Cow;
use std::ffi::{CStr, CString, OsStr, OsString};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::path::{Path, PathBuf};

use crate::describe::{Description, Detail, Own};
use crate::error::{Error, ErrorKind, Result, quoted};
use crate::marshal::MapKey;
use crate::pointer::Family;
use crate::unmarshal::{ExpectedPointer, FromBox, Holding, Target};
use crate::{Marshal, Placeholders, Reader, Unmarshal, Writer};

pub(super) fn parse<T: std::str::FromStr>(text: &str, expected: &str) -> Result<T> {
    text.parse()
        .map_err(|_| Error::new(ErrorKind::InvalidValue, format_args!("expected {expected}, found {}", quoted(text))))
}

leaf!(String, Text, placeholder: Self::new(),
    write: |value, writer| writer.text(value),
    read: |reader| reader.source().text().map(Cow::into_owned),
    key: MapKey::Text(value),
    heap: value.as_bytes());
leaf!(char, Text, placeholder: '\0',
    write: |value, writer| writer.text(value.encode_utf8(&mut [0; 4])),
    read: |reader| reader.source().parsed(|text| parse(text, "exactly one character")),
    key: MapKey::Character(*value),
    detail: Detail::Character);
leaf!(OsString, mostly Text or serde, placeholder: Self::new(),
write: |value, writer| value.as_os_str().marshal(writer),
read: |reader| {
    #[cfg(any(unix, windows))]
    return reader.or_serde(read_os_text);
    #[cfg(not(any(unix, windows)))]
    read_os_text(reader)
});
leaf!(PathBuf, mostly Text, placeholder: Self::new(),
    write: |value, writer| write_os_text(value.as_os_str(), writer),
    read: |reader| read_os_text(reader).map(Self::from));
leaf!(CString, Bytes, placeholder: Self::default(),
write: |value, writer| writer.binary(value.as_bytes()),
read: |reader| {
    let at = reader.source().offset();
    Self::new(reader.source().bytes()?).map_err(|cause| Error::at(ErrorKind::InvalidValue, at, cause))
});

/// Writes an OS string as text. On Unix, one that is not valid Unicode is written as binary data, except in the
/// `SerdeJson` dialect.
fn write_os_text(text: &OsStr, writer: &mut Writer<'_>) -> Result<()> {
    match text.to_str() {
        Some(text) => writer.text(text),
        None if cfg!(unix) && !writer.settings().serde_forms => writer.binary(text.as_encoded_bytes()),
        None => Err(Error::new(ErrorKind::Inexpressible, "this name is not valid Unicode, which JSON requires")),
    }
}

fn read_os_text(reader: &mut Reader<'_>) -> Result<OsString> {
    #[cfg(unix)]
    if reader.peek()? == crate::Token::Binary {
        return reader.source().bytes().map(std::os::unix::ffi::OsStringExt::from_vec);
    }
    String::unmarshal(reader).map(OsString::from)
}

macro_rules! addresses {
    ($($type:ty = $placeholder:expr, $expected:literal;)*) => {$(
        leaf!($type, Text, placeholder: $placeholder,
            write: |value, writer| writer.text(&value.to_string()),
            read: |reader| reader.source().parsed(|text| parse(text, $expected)));
    )*};
}

addresses! {
    Ipv4Addr = Self::UNSPECIFIED, "an IPv4 address";
    Ipv6Addr = Self::UNSPECIFIED, "an IPv6 address";
    IpAddr = Ipv4Addr::UNSPECIFIED.into(), "an IP address";
    SocketAddrV4 = Self::new(Ipv4Addr::UNSPECIFIED, 0), "an IPv4 address and a port";
    SocketAddrV6 = Self::new(Ipv6Addr::UNSPECIFIED, 0, 0, 0), "an IPv6 address in brackets and a port";
    SocketAddr = (Ipv4Addr::UNSPECIFIED, 0).into(), "an IP address and a port";
}

/// Implements the traits for an unsized string type such as `str`. It is read as `$owned`, and then boxed.
macro_rules! borrowed {
    ($type:ty, $owned:ty, |$value:ident, $writer:ident| $write:expr $(, key: $key:expr)?) => {
        impl Marshal for $type {
            const WRITTEN_AS: &'static Description = <$owned>::WRITTEN_AS;

            fn marshal(&self, $writer: &mut Writer<'_>) -> Result<()> {
                let $value = self;
                $write
            }

            $(fn map_key(&self) -> Option<MapKey<'_>> {
                Some($key(self))
            })?
        }

        impl Target for $type {
            type AsSized = $owned;
            const HOLDING: Holding = Holding::Slice;
            const TARGET_READ_AS: &'static Description = <$owned>::READ_AS;

            fn want<F: Family>() -> ExpectedPointer {
                ExpectedPointer::Exactly(FromBox::<F, Own, Self>::KIND)
            }

            fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<Self>> {
                <$owned>::unmarshal(reader).map(Box::from)
            }

            fn boxed_placeholder(_: &mut Placeholders<'_>) -> Option<Box<Self>> {
                Some(<$owned>::default().into())
            }
        }
    };
}

borrowed!(str, String, |value, writer| writer.text(value), key: MapKey::Text);
#[cfg(any(unix, windows))]
borrowed!(OsStr, OsString, |value, writer| writer.or_serde(value, |writer| write_os_text(value, writer)));
#[cfg(not(any(unix, windows)))]
borrowed!(OsStr, OsString, |value, writer| write_os_text(value, writer));
borrowed!(Path, PathBuf, |value, writer| write_os_text(value.as_os_str(), writer));
borrowed!(CStr, CString, |value, writer| writer.binary(value.to_bytes()));
