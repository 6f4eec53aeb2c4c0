//! Decides which members the path rules hide. Nothing else in the crate applies a view.
//!
//! The writer tells the [`Viewer`] each key that it goes through, and asks whether to write that member.
//!
//! A shared object is written once, with every member that any path to it shows. With `exclude("reviewer.email")`, a
//! user who is first met as `reviewer` and then as `author` keeps the email. The first pass cannot know that when it
//! writes the reviewer. So it writes each object as its first path sees it, and checks each later path. If one would
//! show more, a survey pass records the [`outline`] of the graph, all paths are followed there, and writing starts
//! again.
//!
//! A copy of an object, in a dialect that cannot share it, is written as its own path sees it.

mod matcher;
mod outline;
mod paths;
mod viewer;

pub(crate) use matcher::{Role, View};
pub(super) use viewer::{ViewPosition, Viewer};
