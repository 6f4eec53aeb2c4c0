//! The state of the source, in parts. Each part has private fields, and none knows of `Source`.

mod scanner;

pub(super) use scanner::Scanner;

/// An offset at which nothing stands. Offsets on hot paths use this instead of `Option`, which saves a branch.
pub(super) const NOWHERE: usize = usize::MAX;
