//! What the source does for one peer only. The rest of the source reaches each file here through a few methods.

mod boxes;
mod bytes;
mod ejson;
mod jackson_ids;
mod jackson_wrappers;
