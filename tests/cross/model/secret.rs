//! A string that views hide. Most objects hold one, so counting the live secrets also reveals leaks.

use std::cell::Cell;

use graphjson::GraphJson;

use crate::generator::{Generate, Generator};
use crate::oracle::{Describe, Description};
use crate::settings::SETTINGS;

/// Each secret starts with this text, followed by a number of its own.
pub const SECRET_MARK: &str = "SECRET";

thread_local! {
    static LIVE_SECRETS: Cell<i64> = const { Cell::new(0) };
}

/// How many secrets exist on this thread.
pub fn live_secrets() -> i64 {
    LIVE_SECRETS.get()
}

#[derive(Default, GraphJson)]
#[graphjson(transparent)]
pub struct Secret {
    text: String,
    #[graphjson(skip)]
    _counted: Counted,
}

impl Generate for Secret {
    fn generate(generator: &mut Generator) -> Self {
        let number = u32::generate(generator);
        let padding = if generator.chance(40) { "_".repeat(SETTINGS.padding) } else { String::new() };
        Self { text: format!("{SECRET_MARK}{number}{padding}"), _counted: Counted::default() }
    }
}

impl Describe for Secret {
    fn describe(&self, description: &mut Description<'_>) {
        if !description.hide_secrets {
            self.text.describe(description);
        }
    }
}

/// Counts itself in `LIVE_SECRETS`. Make one with `default` only.
struct Counted(());

impl Default for Counted {
    fn default() -> Self {
        LIVE_SECRETS.set(LIVE_SECRETS.get() + 1);
        Self(())
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        LIVE_SECRETS.set(LIVE_SECRETS.get() - 1);
    }
}
