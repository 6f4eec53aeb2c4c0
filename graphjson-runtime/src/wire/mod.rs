//! How a graph is spelled in JSON. The `source` reads that spelling, the `sink` writes it, and each `dialect` is a
//! table of rules for both.

mod ancestors;
mod arrangement;
pub(crate) mod binary;
pub(crate) mod calendar;
mod compact;
pub(crate) mod dialect;
pub(crate) mod externals;
mod hints;
mod id;

mod settings;
pub(crate) mod sink;
pub(crate) mod source;

pub(crate) use ancestors::{Ancestor, Ancestors, Level};
pub(crate) use arrangement::{Arrangement, TopLevel};
pub(crate) use hints::Hints;
pub(crate) use id::{Id, IdMap, reference_with_data, repeated_marker};
pub use settings::Layout;
pub(crate) use settings::{Purpose, Settings};
