//! Taking a lock without blocking, which would hang if this very thread held it.

use std::time::{Duration, Instant};

use crate::Writer;
use crate::error::{Error, ErrorKind, Result};

/// Waits for a lock by trying it.
pub(super) fn acquire<G>(writer: &Writer<'_>, try_lock: impl Fn() -> Option<G>) -> Result<G> {
    let mut wait = Wait::default();
    loop {
        match try_lock() {
            Some(guard) => return Ok(guard),
            None => wait.pause(writer)?,
        }
    }
}

#[derive(Default)]
struct Wait {
    since: Option<Instant>,
    tries: u32,
}

impl Wait {
    const TRIES_BETWEEN_SLEEPS: u32 = 64;
    /// Such a target has no clock to wait by, and as a rule no other thread to wait for.
    const IS_POINTLESS: bool = cfg!(all(target_family = "wasm", target_os = "unknown"));

    #[cold]
    fn pause(&mut self, writer: &Writer<'_>) -> Result<()> {
        if Self::IS_POINTLESS {
            return Err(Error::new(ErrorKind::Borrowed, "a lock is taken; drop its guard before writing"));
        }
        let timeout = writer.settings().limits.lock_timeout;
        if !writer.waits_for_locks() || self.since.get_or_insert_with(Instant::now).elapsed() >= timeout {
            let message = format!(
                "a lock stayed taken for {timeout:?}; drop its guard before writing, or raise Options::lock_timeout"
            );
            return Err(Error::new(ErrorKind::Borrowed, message));
        }
        self.tries += 1;
        if self.tries.is_multiple_of(Self::TRIES_BETWEEN_SLEEPS) {
            std::thread::sleep(Duration::from_micros(100));
        } else {
            std::thread::yield_now();
        }
        Ok(())
    }
}
