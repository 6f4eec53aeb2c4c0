//! The `Serde` adapter, which writes and reads a value in the form that serde_json gives it.
//!
//! The value passes through JSON text and not through `serde_json::Value`, which would round 128-bit integers and
//! reorder keys.

mod audit;
mod blank;
mod tree;

use std::cell::Cell;
use std::fmt;
use std::marker::PhantomData;

use audit::Audit;
use serde_core::Serialize;
use serde_core::de::{DeserializeOwned, Deserializer, MapAccess, Visitor};

pub(crate) use tree::Tree;

use crate::describe::{Description, Form, Structure};
use crate::error::{Error, ErrorKind, Result, shortened};
use crate::json::{Cursor, Emitter, Event, Events};
use crate::marshal::{MapKey, MarshalAs};
use crate::unmarshal::UnmarshalAs;
use crate::{Marshal, Placeholders, Reader, Token, Writer};

/// The type name that marks a serde value with pointers inside it, in the text that `same_graph` compares.
pub(crate) const HIDDEN_POINTERS: &str = "pointers behind serde";

/// How many long numbers [`check_digits`] tries in one value.
const MAX_DIGIT_CHECKS: usize = 64;

pub(crate) const DESCRIPTION: Description = Description::new(Form::Unknown, Structure::Data).by_serde();

/// Uses serde's impls, and so the form that serde_json gives. `#[graphjson(serde)]` is the same, but
/// never calls `Deserialize` on made-up input to get a placeholder, as this does.
///
/// serde copies what is shared, so keep pointers outside: `Vec<Rc<Serde>>`.
///
/// ```
/// use graphjson::adapt::Serde;
/// use std::{rc::Rc, time::Duration};
///
/// #[derive(graphjson::GraphJson)]
/// #[graphjson(transparent)]
/// struct Laps(#[graphjson(as = "Vec<Rc<Serde>>")] Vec<Rc<Duration>>);
///
/// let laps = Laps(vec![Rc::new(Duration::from_secs(9)); 2]);
/// assert_eq!(graphjson::to_string(&laps)?, r#"[{"@id":1,"secs":9,"nanos":0},{"@ref":1}]"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
pub enum Serde {}

impl<T: Serialize + ?Sized> MarshalAs<T> for Serde {
    const WRITTEN_AS: &'static Description = &DESCRIPTION;

    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()> {
        write(value, writer)
    }

    fn map_key(value: &T) -> Option<MapKey<'_>> {
        let text = serde_json::to_string(value).ok().filter(|text| text.starts_with('"'))?;
        Cursor::new(&text).string().ok().map(|key| MapKey::Printed(key.into_owned()))
    }
}

impl<T: DeserializeOwned + 'static> UnmarshalAs<T> for Serde {
    const READ_AS: &'static Description = &DESCRIPTION.probed_by::<Self, T>();

    fn unmarshal(reader: &mut Reader<'_>) -> Result<T> {
        let at = reader.source().offset();
        read(reader).map_err(|error| error.or_at(at))
    }

    fn placeholder(_: &mut Placeholders<'_>) -> Option<T> {
        blank::placeholder()
    }

    fn absent(_: &mut Placeholders<'_>) -> Option<T> {
        blank::absent()
    }
}

impl Writer<'_> {
    /// Writes `value` with serde's impl in the `SerdeJson` dialect, and with `own` in any other.
    pub(crate) fn or_serde<T: Serialize + ?Sized>(
        &mut self,
        value: &T,
        own: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if self.settings().serde_forms { write(value, self) } else { own(self) }
    }
}

impl Reader<'_> {
    /// Reads a value with serde's impl in the `SerdeJson` dialect, and with `own` in any other.
    pub(crate) fn or_serde<T: DeserializeOwned + 'static>(
        &mut self,
        own: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.source().settings().serde_forms { Serde::unmarshal(self) } else { own(self) }
    }
}

fn write<T: Serialize + ?Sized>(value: &T, writer: &mut Writer<'_>) -> Result<()> {
    let refused = |cause| Error::new(ErrorKind::Inexpressible, format_args!("serde cannot write this value: {cause}"));
    let has_pointers = Cell::new(false);
    Audit { has_pointers: writer.settings().purpose.is_comparison().then_some(&has_pointers) }
        .check(value)
        .map_err(refused)?;
    let text = serde_json::to_string(value).map_err(refused)?;
    let tree = Tree::parse(&text, tree::SERDE_DEPTH)?;
    if has_pointers.get() {
        writer.annotated(HIDDEN_POINTERS, |writer| tree.marshal(writer))
    } else {
        tree.marshal(writer)
    }
}

fn read<T: DeserializeOwned>(reader: &mut Reader<'_>) -> Result<T> {
    let is_key = reader.source().is_at_key();
    let mut plain = Emitter::new(false);
    copy_plain(reader, &mut plain)?;
    let settings = reader.source().settings();
    if !settings.rules.native && !settings.serde_forms {
        check_digits::<T>(plain.text())?;
    }
    let value = if is_key { from_key(plain.text()) } else { serde_json::from_str(plain.text()) };
    value.map_err(|cause| {
        // serde_json's line and column refer to our copy of the value and not to the user's text, so remove them.
        let position = format!(" at line {} column {}", cause.line(), cause.column());
        let cause: String =
            cause.to_string().trim_end_matches(&position).chars().filter(|c| !c.is_control()).take(400).collect();
        Error::new(ErrorKind::InvalidValue, cause)
    })
}

/// Reads the quoted `key` as the key of a one-entry map. Only there does serde_json accept `"7"` for a number.
fn from_key<T: DeserializeOwned>(key: &str) -> serde_json::Result<T> {
    struct OnlyKey<T>(PhantomData<T>);

    impl<'de, T: DeserializeOwned> Visitor<'de> for OnlyKey<T> {
        type Value = T;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a key")
        }

        fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<T, M::Error> {
            Ok(map.next_entry::<T, ()>()?.expect("the map has been given an entry").0)
        }
    }

    serde_json::Deserializer::from_str(&format!("{{{key}:null}}")).deserialize_map(OnlyKey(PhantomData))
}

/// Fails if serde_json would round a number that `T` could have kept exactly.
///
/// serde_json hands over a number with many digits as an `f64`. That is right for a float, but wrong for a decimal
/// type. To tell the two apart, the number is put in quotes: a decimal type accepts that, and a float does not.
fn check_digits<T: DeserializeOwned>(text: &str) -> Result<()> {
    let mut events = Events::new(Cursor::new(text));
    let mut long = Vec::new();
    while let Some(event) = events.next()? {
        if let Event::Number(number) = event
            && number.text.parse::<i64>().is_err()
            && number.text.parse::<u64>().is_err()
            && !number.survives_f64()
        {
            long.push((events.start, number.text));
        }
    }
    // Each try parses the whole value, so only an evenly spread selection of the numbers is tried.
    let step = long.len().div_ceil(MAX_DIGIT_CHECKS).max(1);
    for &(start, number) in long.iter().step_by(step) {
        let quoted = format!("{}\"{number}\"{}", &text[..start], &text[start + number.len()..]);
        if serde_json::from_str::<T>(&quoted).is_ok() {
            let message = format_args!(
                "serde would round {}; have the other side write it as a string, or read it as a graphjson::Document",
                shortened(number)
            );
            return Err(Error::new(ErrorKind::InvalidValue, message));
        }
    }
    Ok(())
}

/// Copies the next value to `out` as plain JSON, without its markers.
fn copy_plain(reader: &mut Reader<'_>, out: &mut Emitter) -> Result<()> {
    match reader.source().peek_plain()? {
        Token::Null => {
            reader.source().null()?;
            out.raw("null");
        }
        Token::Boolean => out.raw(if reader.source().boolean()? { "true" } else { "false" }),
        Token::Number => out.raw(&reader.source().number_text("a number")?),
        Token::String => out.string(&reader.source().text()?),
        Token::Array => {
            out.open('[');
            reader.sequence(|reader| {
                out.item();
                copy_plain(reader, out)
            })?;
            out.close(']');
        }
        Token::Object | Token::Date | Token::Binary => {
            out.open('{');
            reader.object(|reader, key| {
                out.key(key);
                copy_plain(reader, out)
            })?;
            out.close('}');
        }
    }
    Ok(())
}
