//! The writing side of the format: spells markers and scalars in the dialect, and passes the text to the output.

mod deferred;
mod number;
mod scalar;
mod text;
mod time;

pub(crate) use deferred::DeferredWrites;
pub(crate) use text::Sink;
