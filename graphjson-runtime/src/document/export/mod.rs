//! Hands a [`Document`] to the writer.

mod containers;
mod falcor;
mod state;
mod values;
mod view;

pub(crate) use state::Export;
