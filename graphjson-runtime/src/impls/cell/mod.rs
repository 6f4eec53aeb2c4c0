//! Cells and locks. They are invisible in a document, and they are where cycles are cut and closed.

mod access;
mod guarded;
mod lent;
mod once;
mod wait;

pub use access::{CellAccess, InCell};
