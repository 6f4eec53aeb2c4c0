//! Answers "what stands here?" for one document, whatever the order and the spelling of its members.
//!
//! It reads on the bet that markers come before data, as we write them. Each late marker that is
//! met, and each look elsewhere in the text, builds an index, which checks that bet. If it was lost,
//! the source says that it is [misled](Source::is_misled), and the read starts again with the index.

mod checking;
mod collection;
mod flatten;
mod implementor;
mod indirection;
mod lookahead;
mod occurrence;
mod parts;
mod peers;
mod record;
mod root;
mod scalar;
mod state;
mod tagged;

pub(crate) use collection::{ArrayStart, Entries, MapStart};
pub(crate) use implementor::{missing_type, unknown_type};
pub(crate) use indirection::Indirection;
pub use lookahead::Token;
pub(crate) use lookahead::{Lookahead, LookaheadOptions};
pub(crate) use occurrence::Occurrence;
pub(crate) use parts::LONGEST_INDIRECTION;
pub(crate) use parts::Leftover;
pub(crate) use parts::Site;
pub(crate) use record::{Member, NextField, OpenRecord, wrong_case};
pub(crate) use state::{Bookmark, Source};
pub(crate) use tagged::{TaggedForm, missing_tag};
