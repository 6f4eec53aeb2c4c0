//! Other crates' types, supported with nothing but the public traits and adapters.
//!
//! `__delegate!` is what `#[graphjson(as = "…")]` on a type expands to, which the types' own crates could use.

#[cfg(feature = "chrono")]
mod chrono;
#[cfg(feature = "hashbrown")]
mod hashbrown;
#[cfg(feature = "rust_decimal")]
mod rust_decimal;
#[cfg(feature = "smallvec")]
mod smallvec;
#[cfg(feature = "tokio")]
mod tokio;
