//! The reading side of the format: tells the reader what stands at the cursor, however it is spelled.
//!
//! The reader asks for a string, an array, a struct's next field or a pointer. [`Source`] answers, and hides the order
//! of the members, the dialect's markers, and any wrappers and references on the way.
//!
//! | Where | What |
//! | --- | --- |
//! | `parts/` | the state: scanner, object index, envelopes, pointer stack, root layout, parents and leftovers |
//! | `state.rs` | `Source` itself, and the steps that involve several parts |
//! | `scalar.rs`, `collection.rs`, `record.rs`, `tagged.rs`, `implementor.rs`, `flatten.rs` | one kind of value each |
//! | `occurrence.rs`, `indirection.rs`, `lookahead.rs`, `root.rs` | pointers, wrappers, looking ahead, and the top of the document |
//! | `checking.rs` | entry points for the writer, which asks how a value reads back |
//! | `peers/` | what only one peer's documents need |
//!
//! # Assumptions
//!
//! JSON members have no order, so `{"x":1,"@id":7}` is valid. But finding such a late marker would take a scan of every
//! object before it is read. So the source assumes that markers come before data, as we write them. When it meets a
//! sign of anything else, it builds the full index, which checks the assumption for the whole text. If the assumption
//! was wrong, [`Source::needs_restart`] becomes true, and the read starts again with the index.
//!
//! The first pass also assumes that no id is repeated, that it has guessed the layout of a top-level array, and that no
//! `parent` field is left out. Each of those restarts the read in the same way, and every pass after the first has the
//! full index.
//!
//! A bare `self.index()?` appears in many places. It means "check the assumptions now".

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
pub(crate) use parts::{LONGEST_INDIRECTION, Leftover, Site};
pub(crate) use record::{Member, NextField, OpenRecord, wrong_case};
pub(crate) use state::{Bookmark, Source};
pub(crate) use tagged::{TaggedForm, missing_tag};
