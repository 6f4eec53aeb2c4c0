//! Adapters, which write and read a type in place of its own impls.

pub use crate::describe::Own;
pub use crate::impls::cell::{CellAccess, InCell};
pub use crate::marshal::MarshalAs;
pub use crate::unmarshal::UnmarshalAs;
