//! The traits for reading, and the `Reader`'s methods for each kind of value.

mod cell;
mod external;
mod fields;
mod flatten;

mod implementor;
mod keyed;
mod kind;
mod late;
mod map;
mod parts;
mod pointer;
mod probe;
mod record;
mod refill;
mod relink;
mod sequence;
mod shuffled;
mod sized;
mod slots;
mod tagged;
mod target;
mod traits;
mod untagged;
mod user_code;
mod variant;
mod wrapped;

pub use fields::FieldSlot;
pub use implementor::{Builders, TraitPointer};
pub(crate) use kind::FromBox;
pub(crate) use refill::Refills;
pub(crate) use sequence::wrong_length;
pub use sized::Whole;
pub use slots::{Slot, filled};
pub use target::TargetAs;
pub(crate) use target::{TargetOps, target_items};
pub use traits::{Holding, PartVisitor, Plain, SKIPPED, Target, Unmarshal, UnmarshalAs, read_as};
pub(crate) use traits::{read, refill, refill_from_reread_copy};
