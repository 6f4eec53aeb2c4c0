//! Spells a graph's markers and scalars on their way out, and passes the text on.

mod deferred;
mod number;
mod scalar;
mod text;
mod time;

pub(crate) use deferred::DeferredWrites;
pub(crate) use text::Sink;
