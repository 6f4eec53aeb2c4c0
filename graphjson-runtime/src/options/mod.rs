//! `Options`: the settings of a call, and the calls that take them.
//!
//! `builder` has the setters. `writing`, `reading`, `stream` and `externals` have the calls. `route` decides which
//! steps a write takes, and `locate` completes the errors of a read.

mod builder;
mod externals;
mod locate;
mod reading;
mod route;
mod stream;
mod writing;

pub use builder::Options;
pub use externals::{Externals, WithExternals};
pub use reading::{Inspection, Loaded};
pub use stream::Stream;
