//! A hint to the processor's cache.

/// Starts to load a value's first cache line. It does nothing where there is no safe way to ask.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    safe_arch::prefetch_t0(value);
    let _ = value;
}
