//! How a graph is spelled in JSON.

mod arrangement;
pub(crate) mod binary;
pub(crate) mod calendar;
pub(crate) mod dialect;
mod hints;
mod id;
#[allow(dead_code, unused_imports, reason = "the reader is about to be put on it")]
mod index;
#[allow(dead_code, unused_imports, reason = "the reader is about to be put on it")]
mod keys;
mod settings;
#[allow(dead_code, unused_imports, reason = "the reader is about to be put on it")]
pub(crate) mod source;

pub(crate) use arrangement::{Arrangement, TopLevel};
pub(crate) use hints::Hints;
pub(crate) use id::{Id, IdMap, compact_reference, is_dense, reference_with_data, repeated_marker};
pub use settings::Layout;
pub(crate) use settings::{Capture, Settings};
