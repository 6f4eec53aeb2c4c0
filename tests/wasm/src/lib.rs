//! What has to work on wasm32-unknown-unknown, which has no clock, no threads and a small stack
//! that cannot grow. `run.js` calls each export in an instance of its own; a check fails by panicking.

mod chains;
mod platform;

use std::sync::OnceLock;

use graphjson::{Layout, Options};

static PANIC: OnceLock<String> = OnceLock::new();

/// The target has nowhere to print, so a panic's message is kept for [`panic_byte`].
#[unsafe(no_mangle)]
extern "C" fn keep_panics() {
    std::panic::set_hook(Box::new(|panic| drop(PANIC.set(panic.to_string()))));
}

/// A byte of the message, or zero past its end.
#[unsafe(no_mangle)]
extern "C" fn panic_byte(position: usize) -> u8 {
    PANIC.get().and_then(|message| message.as_bytes().get(position).copied()).unwrap_or(0)
}

fn options(breadth_first: bool) -> Options {
    Options::new().layout(if breadth_first { Layout::BreadthFirst } else { Layout::DepthFirst })
}
