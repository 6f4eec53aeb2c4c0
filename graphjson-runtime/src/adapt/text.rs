//! The adapter for types that print and parse.

use std::any::type_name;
use std::fmt::{Display, Write};
use std::str::FromStr;

use crate::describe::{Description, Form, Structure};
use crate::error::{Error, ErrorKind, Result, quoted, short_type_name};
use crate::marshal::{MapKey, MarshalAs};
use crate::unmarshal::UnmarshalAs;
use crate::{Placeholders, Reader, Writer};

/// Writes a string with `Display`, and reads it with `FromStr`.
///
/// ```
/// use graphjson::adapt::Text;
///
/// #[derive(graphjson::GraphJson)]
/// #[graphjson(transparent)]
/// struct Serials(#[graphjson(as = "Vec<Text>")] Vec<u64>);
///
/// assert_eq!(graphjson::to_string(&Serials(vec![7]))?, r#"["7"]"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
pub enum Text {}

fn printed<T: Display + ?Sized>(value: &T) -> Option<String> {
    let mut text = String::new();
    write!(text, "{value}").ok().map(|()| text)
}

impl<T: Display + ?Sized> MarshalAs<T> for Text {
    const WRITTEN_AS: &'static Description = &Description::new(Form::Text, Structure::Scalar);

    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()> {
        writer.text(&printed(value).ok_or_else(|| Error::custom("this value's Display impl has failed"))?)
    }

    fn map_key(value: &T) -> Option<MapKey<'_>> {
        printed(value).map(MapKey::Printed)
    }
}

impl<T: FromStr<Err: Display> + 'static> UnmarshalAs<T> for Text {
    const READ_AS: &'static Description = &Description::new(Form::Text, Structure::Scalar).judged_by::<Self, T>();

    fn unmarshal(reader: &mut Reader<'_>) -> Result<T> {
        reader.source().parsed(|text| text.parse().map_err(|cause| unparsable(text, type_name::<T>(), &cause)))
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<T> {
        ["", "1"].into_iter().find_map(|text| text.parse().ok())
    }
}

#[cold]
fn unparsable(text: &str, rust_type: &str, cause: &dyn Display) -> Error {
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    let message = format_args!("{} is no {}: {cause}", quoted(text), short_type_name(rust_type));
    Error::new(ErrorKind::InvalidValue, message)
}
