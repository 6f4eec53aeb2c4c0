//! Other crates' types, through `as` and `remote`.

mod cells;
mod nested;
mod other;
mod remote;
