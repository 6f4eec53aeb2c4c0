//! The traits for writing, and the `Writer`'s methods for each kind of value.

mod ambiguity;
mod collection;
mod container;
mod field;
mod flatten;

mod implementor;
mod key;
mod keyed;

mod pairs;
mod record;
mod scalar;
mod shaped;
mod tagged;
mod traits;

pub(crate) use container::Elements;
pub use container::Members;
pub use field::{FieldValue, unless, using};
pub use key::MapKey;
pub(crate) use pairs::Pairs;
pub use traits::{Marshal, MarshalAs, write, written_as};
pub(crate) use traits::{write_root, write_slice};
