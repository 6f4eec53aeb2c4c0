//! The state of the source, in parts. Each part has private fields, and none knows of `Source`.

mod envelope;
mod forward_scan;
mod full_index;
mod key_table;
mod leftovers;
mod nesting;
mod object_index;
mod parents;
mod root_layout;
mod scanner;

pub(super) use full_index::{Entry, FullIndex, MarkerSet};
pub(super) use object_index::ObjectIndex;

pub(crate) use envelope::LONGEST_INDIRECTION;
pub(super) use envelope::{CompactMarkers, Envelopes, Head};
pub(crate) use leftovers::Leftover;
pub(super) use leftovers::Leftovers;
pub(crate) use nesting::Site;
pub(super) use nesting::{Content, Nesting, NestingMark, Surroundings};
pub(super) use parents::{Parent, Parents};
pub(super) use root_layout::RootLayout;
pub(super) use scanner::{NOWHERE, Scanner};
