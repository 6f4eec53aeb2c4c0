//! The entry points, with default options.

use std::borrow::Cow;
use std::io;

use crate::error::Result;
use crate::{Loaded, Marshal, Options, Unmarshal};

static DEFAULT: Options = Options::new();

/// Writes `value` as compact JSON.
///
/// ```
/// let shared = std::rc::Rc::new(7);
/// assert_eq!(graphjson::to_string(&[shared.clone(), shared])?, r#"[{"@id":1,"@value":7},{"@ref":1}]"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Errors
///
/// Fails if a cell is mutably borrowed, a lock is poisoned or stays taken, a trait object's type is
/// not registered, or a limit is reached.
pub fn to_string<T: Marshal + ?Sized>(value: &T) -> Result<String> {
    DEFAULT.to_string(value)
}

/// Writes `value` as indented JSON.
///
/// ```
/// assert_eq!(graphjson::to_string_pretty(&[1, 2])?, "[\n  1,\n  2\n]");
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Errors
///
/// As for [`to_string`].
pub fn to_string_pretty<T: Marshal + ?Sized>(value: &T) -> Result<String> {
    DEFAULT.to_string_pretty(value)
}

/// Writes `value` as compact JSON in UTF-8.
///
/// ```
/// assert_eq!(graphjson::to_vec(&true)?, b"true");
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Errors
///
/// As for [`to_string`].
pub fn to_vec<T: Marshal + ?Sized>(value: &T) -> Result<Vec<u8>> {
    DEFAULT.to_vec(value)
}

/// Writes `value` as compact JSON to `output`, in large pieces, and flushes it.
///
/// ```
/// let mut file = Vec::new();
/// graphjson::to_writer(&mut file, &[1, 2])?;
/// assert_eq!(file, b"[1,2]");
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Errors
///
/// As for [`to_string`], and if `output` fails or another thread changes what is shared meanwhile.
/// Part of the document may have been written by then.
pub fn to_writer<W: io::Write, T: Marshal + ?Sized>(output: W, value: &T) -> Result<()> {
    DEFAULT.to_writer(output, value)
}

/// Reads a value from JSON in either layout. An object that only `Weak` pointers reach has no
/// owner afterwards, and is freed; [`load`] keeps it.
///
/// ```
/// use std::rc::Rc;
///
/// let pair: Vec<Rc<i32>> = graphjson::from_str(r#"[{"@id":1,"@value":7},{"@ref":1}]"#)?;
/// assert!(Rc::ptr_eq(&pair[0], &pair[1]));
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the text is not JSON, does not fit the type, has faulty references, or reaches a limit.
pub fn from_str<T: Unmarshal>(text: &str) -> Result<T> {
    DEFAULT.from_str(text)
}

/// Reads a value from JSON in UTF-8, UTF-16 or UTF-32, with a byte-order mark or without.
///
/// ```
/// assert_eq!(graphjson::from_slice::<u8>(b"\xff\xfe7\0")?, 7);
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Errors
///
/// As for [`from_str`], and if the bytes are in none of those encodings.
pub fn from_slice<T: Unmarshal>(bytes: &[u8]) -> Result<T> {
    DEFAULT.from_slice(bytes)
}

/// Reads `input` to its end, and then a value from those bytes. A reference may lead anywhere in a
/// document, so all of it has to be at hand.
///
/// ```
/// let numbers: Vec<i32> = graphjson::from_reader(&b"[1, 2]"[..])?;
/// assert_eq!(numbers, [1, 2]);
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Errors
///
/// As for [`from_slice`], and if `input` fails or is longer than 1 GiB.
pub fn from_reader<R: io::Read, T: Unmarshal>(input: R) -> Result<T> {
    DEFAULT.from_reader(input)
}

/// Like [`from_str`], and keeps the objects that only `Weak` pointers reach. See [`Loaded`].
///
/// # Errors
///
/// As for [`from_str`].
pub fn load<T: Unmarshal>(text: &str) -> Result<Loaded<T>> {
    DEFAULT.load(text)
}

/// The text of a file, as [`from_slice`] sees it: for the functions that take only a `str`.
///
/// ```
/// assert_eq!(graphjson::decode(b"\xef\xbb\xbf[]")?, "[]");
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the bytes are not UTF-8, UTF-16 or UTF-32.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    Ok(match crate::json::decode(bytes)? {
        Cow::Borrowed(text) => crate::json::without_byte_order_mark(text).into(),
        Cow::Owned(text) => crate::json::without_byte_order_mark(&text).to_owned().into(),
    })
}
