//! Records, variants, collections and pointers, each read from the source in its own way.

mod cell;
mod fields;
mod flatten;
mod held;
mod implementor;
mod keyed;
mod kind;
mod late;
mod map;
mod named;
mod optional;
mod parts;
mod pointer;
mod record;
mod refill;
mod sequence;
mod sized;
mod slots;
mod target;
mod traits;
mod user_code;
mod variant;

pub use fields::FieldSlot;
pub(crate) use held::Care;
pub use implementor::{Builders, View};
pub(crate) use kind::FromBox;
pub(crate) use refill::Refills;
pub(crate) use sequence::wrong_length;
pub use sized::Whole;
pub use slots::{Slot, filled};
pub use target::TargetAs;
pub(crate) use target::target_items;
pub use traits::{Holding, PartVisitor, Plain, SKIPPED, Target, Unmarshal, UnmarshalAs, read_as};
pub(crate) use traits::{read, refill_from_twin};
