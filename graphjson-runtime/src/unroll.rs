//! A loop over a struct's fields that the compiler turns into straight code.
//!
//! Derived code lends its fields as an array of trait objects, so a debug build compiles one loop for each length. In an
//! optimised build that is inlined and unrolled: each key becomes a constant, and each call direct.

use crate::error::Result;

/// Calls `step` with each index below `N`, until it fails.
#[inline(always)]
pub(crate) fn unrolled<const N: usize>(mut step: impl FnMut(usize) -> Result<()>) -> Result<()> {
    macro_rules! steps {
        ($($index:literal)* ; $rest:literal) => {{
            $(if const { $index < N } { step($index)?; })*
            if const { $rest < N } { ($rest..N).try_for_each(step) } else { Ok(()) }
        }};
    }
    steps!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23; 24)
}
