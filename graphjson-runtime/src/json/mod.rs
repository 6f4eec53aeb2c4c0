//! JSON text: a cursor to read it and an emitter to write it. Knows nothing of graphs.

mod buffer;
mod cursor;
mod diagnosis;
mod digits;
mod documents;
mod emitter;
mod encoding;
mod ends;
mod events;
mod literal;
mod locate;
pub(crate) mod number;
mod scan;
mod skip;
mod string;

pub(crate) use cursor::Cursor;
pub(crate) use documents::Documents;
pub(crate) use emitter::{Emitter, EmitterState};
pub(crate) use encoding::{decode, without_byte_order_mark};
pub(crate) use ends::Ends;
pub(crate) use events::{Event, Events};
pub use literal::KeyLiteral;
pub(crate) use locate::{EnclosingObjects, Lines, segments_to};
