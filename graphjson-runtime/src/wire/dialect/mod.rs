//! How each peer spells things.
//!
//! A dialect is mostly data: one [`Rules`] constant, which the source, the sink and the writer consult. No code outside
//! this folder tests for a `Dialect` by name in order to read or write. But some rules hold for one peer only, and then
//! code elsewhere exists for that peer:
//!
//! | Rule | Peer | Code |
//! | --- | --- | --- |
//! | `ReferenceStyle::BareId` | Jackson | `jackson/`, `wire/source/peers/jackson_*.rs`, `marshal/id_fields.rs` |
//! | `ReferenceStyle::Path` | Falcor | `document/import` and `document/export` |
//! | `TypeRules::builtin` | json-io, Json.NET | `wire/source/peers/boxes.rs` |
//! | `ValueRules::special_objects` | EJSON, native | `wire/source/peers/ejson.rs` |
//! | `TypeStyle::Serde` | serde_json | `describe/representation.rs`, through `Settings::serde_forms` |
//!
//! Such code also imports key names from the peer's file, such as `ejson::DATE`.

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
