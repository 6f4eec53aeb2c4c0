//! From text in any dialect to a `Document`.

mod classes;
mod containers;
mod ejson;
mod falcor;
mod meaning;
mod parser;
mod run;

pub(crate) use run::Import;
