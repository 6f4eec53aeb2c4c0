//! Answers "what stands here?" for one document, whatever the order and the spelling of its members.
//!
//! It reads on the bet that markers come before data, as we write them. Each late marker that is
//! met, and each look elsewhere in the text, builds an index, which checks that bet. If it was lost,
//! the source says that it is [misled](Source::is_misled), and the read starts again with the index.

mod boxes;
mod checking;
mod collection;
mod flatten;
mod head;
mod implementor;
mod indirection;
mod members;
mod occurrence;
mod parts;
mod root;
mod scalar;
mod scopes;
mod state;
mod tagged;
mod type_wrappers;

pub(crate) use collection::{ArrayStart, Entries, MapStart};
pub use head::Token;
pub(crate) use head::{Lookahead, LookaheadOptions};
pub(crate) use implementor::{missing_type, unknown_type};
pub(crate) use indirection::Indirection;
pub(crate) use members::{Member, NextField, OpenRecord, wrong_case};
pub(crate) use occurrence::Occurrence;
pub(crate) use parts::LONGEST_INDIRECTION;
pub(crate) use parts::Leftover;
pub(crate) use parts::Site;
pub(crate) use state::{Bookmark, Source};
pub(crate) use tagged::{TaggedForm, missing_tag};
