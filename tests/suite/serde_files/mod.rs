//! serde's forms, attributes and files.

mod differential;
mod forms;
mod model;
mod traits;
mod untagged;

use graphjson::{Dialect, Options};

fn serde_json() -> Options {
    Options::new().dialect(Dialect::SerdeJson)
}
