//! The adapter that uses serde's form in the `SerdeJson` dialect, and another adapter in every other dialect.

use std::marker::PhantomData;

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use crate::describe::Description;
use crate::error::Result;
use crate::marshal::{MapKey, MarshalAs, write};
use crate::unmarshal::{UnmarshalAs, read};
use crate::{Placeholders, Reader, Writer};

/// Is [`Serde`](super::Serde) in [`Dialect::SerdeJson`](crate::Dialect::SerdeJson), and `A` in every other. The type
/// must hold no pointers.
///
/// ```
/// use graphjson::adapt::{OrSerde, Text};
/// use graphjson::{Dialect, GraphJson, Options};
///
/// #[derive(GraphJson)]
/// #[graphjson(transparent)]
/// struct Serial(#[graphjson(as = "OrSerde<Text>")] u64);
///
/// assert_eq!(graphjson::to_string(&Serial(7))?, r#""7""#);
/// assert_eq!(Options::new().dialect(Dialect::SerdeJson).to_string(&Serial(7))?, "7");
/// # Ok::<(), graphjson::Error>(())
/// ```
pub struct OrSerde<A>(PhantomData<A>);

const fn or_serde(own: &Description) -> Description {
    assert!(own.is_leaf() || own.is_opaque(), "OrSerde takes an adapter for a type that holds no pointers");
    Description::new(own.form, own.structure).with_serde_form()
}

impl<A: MarshalAs<T>, T: Serialize> MarshalAs<T> for OrSerde<A> {
    const WRITTEN_AS: &'static Description = &or_serde(A::WRITTEN_AS);

    fn marshal(value: &T, writer: &mut Writer<'_>) -> Result<()> {
        writer.or_serde(value, |writer| write::<A, T>(value, writer))
    }

    fn map_key(value: &T) -> Option<MapKey<'_>> {
        A::map_key(value)
    }
}

impl<A: UnmarshalAs<T>, T: DeserializeOwned + 'static> UnmarshalAs<T> for OrSerde<A> {
    const READ_AS: &'static Description = &or_serde(A::READ_AS).probed_by::<Self, T>();

    fn unmarshal(reader: &mut Reader<'_>) -> Result<T> {
        let at = reader.source().offset();
        reader.or_serde(read::<A, T>).map_err(|error| error.or_at(at))
    }

    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<T> {
        A::placeholder(placeholders)
    }

    fn absent(placeholders: &mut Placeholders<'_>) -> Option<T> {
        A::absent(placeholders)
    }
}
