//! How each peer spells things.
//!
//! A dialect is mostly data: one [`Rules`] constant, which the other layers consult. None of them tests for a `Dialect`
//! by name in order to read or write. But some rules hold for one peer only, so testing such a rule means "this is that
//! peer". A new dialect that picks one of these rules gets all of that peer's habits:
//!
//! | Rule | Peer | Most of its code |
//! | --- | --- | --- |
//! | `ReferenceStyle::BareId` | Jackson | `jackson/`, `wire/source/peers/jackson_*.rs`, `marshal/id_fields.rs` |
//! | `ReferenceStyle::Path` | Falcor | the three `falcor.rs` files in `document/` |
//! | `TypeRules::builtin` | json-io, Json.NET | `wire/source/peers/boxes.rs`, `document/import/classes.rs` |
//! | `TypeStyle::Wrapper` | EJSON, with its canonical order | `marshal/value/container.rs`, `options/route.rs` |
//! | `ValueRules::special_objects` | EJSON, native | `wire/source/peers/ejson.rs`, `document/import/ejson.rs` |
//! | `TypeStyle::Serde` | serde_json | `describe/representation.rs`, through `Settings::serde_forms` |
//!
//! Search for a rule to find its other uses. Such code also imports key names from the peer's file, such as
//! `ejson::DATE`.

mod detect;
mod dotnet;
pub(crate) mod ejson;
pub(crate) mod falcor;
mod flexjson;
pub(crate) mod jackson;
mod jsog;
pub(crate) mod json_io;
mod list;
mod marker;
mod native;
mod rules;
mod serde_json;
mod special;

pub(crate) use detect::is_foreign_reference;
pub(crate) use dotnet::split_assembly;
pub use list::Dialect;
pub(crate) use marker::Markers;
pub(crate) use native::NATIVE;
pub use rules::TypeNames;
pub(crate) use rules::*;
