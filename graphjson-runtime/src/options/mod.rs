//! The settings of a call, and the calls that take them.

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
