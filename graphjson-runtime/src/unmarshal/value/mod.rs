//! The traits for reading, and the `Reader`'s methods for each kind of value.
//!
//! | Topic | Files |
//! | --- | --- |
//! | the public traits | `traits` |
//! | structs | `record` goes through the members, `fields` finds a member's field and handles missing ones, `slots` holds the values, `flatten` |
//! | enums | `variant` picks one by name, `tagged` and `untagged` have serde's forms, `probe` tries a type without building it |
//! | collections | `sequence`, `map`, and `keyed` for keys that user code hashes or compares |
//! | values in a wrapper | `wrapped` |
//! | pointers | `pointer` makes the `Rc` or `Weak`, `kind` allocates its target, `implementor` has trait objects, `external` |
//! | what a pointer can lead to | `target` has the trait, and `sized` implements it for every sized type |
//! | closing cycles | `cell`, `refill`, `relink`, `shuffled`, and `parts` for walking an existing value |
//! | user code | `user_code` runs it safely, and `late` runs the checks that need the whole graph |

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
