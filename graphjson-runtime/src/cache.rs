//! Asks the processor for memory ahead of its use.

/// Starts to fetch the first of `items`, where the processor can be asked to.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T]) {
    #[cfg(target_feature = "sse2")]
    if let Some(first) = items.first_chunk::<0>() {
        safe_arch::prefetch_t0(first);
    }
    #[cfg(not(target_feature = "sse2"))]
    let _ = items;
}
