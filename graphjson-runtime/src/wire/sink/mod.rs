//! Spells a graph's markers and scalars on their way out, and passes the text on.

mod gaps;
mod number;
mod scalar;
mod text;
mod time;

pub(crate) use gaps::Gaps;
pub(crate) use text::Sink;
