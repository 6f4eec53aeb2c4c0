//! Support for other crates' types, each behind a Cargo feature.
//!
//! These files use only the public traits and adapters, and `__delegate!`, which `#[graphjson(as = "…")]` on a type
//! expands to. So each type's own crate could provide the same support.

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
