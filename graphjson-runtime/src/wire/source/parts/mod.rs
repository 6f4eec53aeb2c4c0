//! The state of the source, in parts. Each part has private fields, and none knows of `Source`.
//!
//! | Part | Owns |
//! | --- | --- |
//! | `scanner` | the cursor, and how much of the text has been validated |
//! | `object_index` | the ids, through `key_table`, `forward_scan` and `full_index` |
//! | `envelope` | the markers and tags of an object |
//! | `pointer_stack` | the pointers and copies that enclose the cursor |
//! | `root_layout` | whether a top-level array has a table, and how far it has been read |
//! | `parents` | the enclosing objects, for `parent` fields |
//! | `leftovers` | the members that flattened fields have yet to read |

mod envelope;
mod forward_scan;
mod full_index;
mod key_table;
mod leftovers;
mod object_index;
mod parents;
mod pointer_stack;
mod root_layout;
mod scanner;

pub(super) use full_index::{Entry, FullIndex, MarkerSet};
pub(super) use object_index::ObjectIndex;

pub(crate) use envelope::LONGEST_INDIRECTION;
pub(super) use envelope::{CompactMarkers, Envelopes, Head};
pub(crate) use leftovers::Leftover;
pub(super) use leftovers::Leftovers;
pub(super) use parents::{Parent, Parents};
pub(crate) use pointer_stack::Site;
pub(super) use pointer_stack::{Content, PointerStack, StackMark, Surroundings};
pub(super) use root_layout::RootLayout;
pub(super) use scanner::{NOWHERE, Scanner};
