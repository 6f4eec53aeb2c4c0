//! Two helpers for the hottest loops: unrolling the loop over a struct's fields, and prefetching memory.

use crate::error::Result;

/// Calls `step` with each index below `N`, until `step` fails.
///
/// Derived code passes its fields as an array of trait objects, so a debug build compiles one loop for each length. An
/// optimised build inlines this function into each type, where each key becomes a constant and each call becomes
/// direct.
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

/// Asks the processor to start loading the first of `items`. Does nothing on a target without such an instruction.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T]) {
    #[cfg(target_feature = "sse2")]
    if let Some(first) = items.first_chunk::<0>() {
        safe_arch::prefetch_t0(first);
    }
    #[cfg(not(target_feature = "sse2"))]
    let _ = items;
}
