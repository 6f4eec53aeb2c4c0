//! How each peer spells things. The layers above read [`Rules`] and never ask for a dialect by name.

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
pub(crate) mod special;

pub(crate) use detect::is_foreign_reference;
pub(crate) use dotnet::split_assembly;
pub use list::Dialect;
pub(crate) use marker::Markers;
pub(crate) use native::NATIVE;
pub use rules::TypeNames;
pub(crate) use rules::*;
