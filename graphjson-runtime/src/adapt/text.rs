//! The adapter for types that implement `Display` and `FromStr`.

use std::any::type_name;
use std::fmt::{Display, Write};
use std::marker::PhantomData;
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
pub struct Text<R = WithReason>(PhantomData<R>);

/// `Text<NoReason>` is for a type whose `FromStr::Err` cannot be displayed, such as `()`.
///
/// ```
/// # use graphjson::adapt::{NoReason, Text};
/// #[derive(graphjson::GraphJson)]
/// struct Serial(#[graphjson(as = "Text<NoReason>")] u64);
/// ```
pub enum NoReason {}

/// The default for `Text`: an error message includes the `FromStr::Err`.
pub enum WithReason {}

#[diagnostic::on_unimplemented(message = "`Text` cannot show the error `{E}`", note = "use `Text<NoReason>`")]
pub trait Reason<E>: 'static {
    /// The text to append to the error message.
    fn of(error: &E) -> String;
}

#[diagnostic::do_not_recommend]
impl<E: Display> Reason<E> for WithReason {
    fn of(error: &E) -> String {
        format!(": {error}")
    }
}

impl<E> Reason<E> for NoReason {
    fn of(_: &E) -> String {
        String::new()
    }
}

/// Like `to_string`, but gives `None` instead of panicking if the `Display` impl fails.
fn printed<T: Display + ?Sized>(value: &T) -> Option<String> {
    let mut text = String::new();
    write!(text, "{value}").ok().map(|()| text)
}

impl<T: Display + ?Sized, R> MarshalAs<T> for Text<R> {
    const WRITTEN_AS: &'static Description = &Description::new(Form::Text, Structure::Scalar);

    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()> {
        writer.text(&printed(value).ok_or_else(|| Error::custom("this value's Display impl has failed"))?)
    }

    fn map_key(value: &T) -> Option<MapKey<'_>> {
        printed(value).map(MapKey::Printed)
    }
}

impl<T: FromStr + 'static, R: Reason<T::Err>> UnmarshalAs<T> for Text<R> {
    const READ_AS: &'static Description = &Description::new(Form::Text, Structure::Scalar).probed_by::<Self, T>();

    fn unmarshal(reader: &mut Reader<'_>) -> Result<T> {
        reader.source().parsed(|text| text.parse().map_err(|cause| unparsable(text, type_name::<T>(), &R::of(&cause))))
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<T> {
        ["", "1"].into_iter().find_map(|text| text.parse().ok())
    }
}

#[cold]
fn unparsable(text: &str, rust_type: &str, cause: &str) -> Error {
    let cause: String = cause.chars().filter(|c| !c.is_control()).take(200).collect();
    let message = format_args!("{} is no {}{cause}", quoted(text), short_type_name(rust_type));
    Error::new(ErrorKind::InvalidValue, message)
}
