//! JSON text, with no knowledge of graphs.
//!
//! | Job | Files |
//! | --- | --- |
//! | Reading tokens | `cursor`, which `string`, `number` and `diagnosis` extend |
//! | Passing over whole values | `events` (any value), `skip` (common values, faster), `ends` (no checks) |
//! | Writing | `emitter`, on top of `buffer` and `digits` |
//! | Bytes to text | `encoding`, and `documents` for streams |
//! | Positions for errors | `locate` |
//! | Shared by reading and writing | `scan`, `literal` |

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
