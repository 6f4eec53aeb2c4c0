//! Cells and locks. A cell is written as its content, but it is also where a cycle is closed and where it is cut.
//!
//! # Problem
//!
//! Safe Rust can change a shared value only through a cell. So a cycle of strong pointers has to pass through one, and
//! the library has to reach into it, with nothing but `&Cell`, for three jobs:
//!
//! | Job | Methods | What happens to the content |
//! | --- | --- | --- |
//! | write | `marshal` | It is borrowed. |
//! | close a cycle | `refill_graph_cells`, `relink` | It is swapped for content that was read again. |
//! | free a cycle | `trace`, `sever` | Its pointers are counted, and then removed. |
//!
//! The cell may be in use at that moment, even by the calling thread. So `borrow` could panic, and `lock` could hang.
//!
//! # Example
//!
//! Read `{"@id":1,"next":{"@ref":1}}` as an `Rc<Node>` whose field is `next: RefCell<Option<Rc<Node>>>`. The `Rc`
//! cannot exist before the `Node` does, so the `Node` is first built with an empty cell. Once the `Rc` exists, the
//! cell's text is read again and swapped in. Later, `release` takes the pointer out of the cell, and the node is freed.
//!
//! # Invariants
//!
//! - Cells and locks are only ever tried. Writing retries a taken lock until `lock_timeout`, and fails at once on a
//!   mutably borrowed `RefCell`. A walk tells the tracer that it could not enter the cell.
//! - Only writing refuses a poisoned lock. A poisoned lock can still be walked and freed.
//! - A `Cell` gets its content back after being looked into, even if user code panics.
//!
//! `access` implements all this once, for any [`CellAccess`]. `guarded` applies it to `RefCell`, `Mutex` and `RwLock`.
//! `Cell` and the once-cells have no guards, so `swapped` and `once` implement them directly.

mod access;
mod guarded;
mod once;
mod swapped;

pub use access::{CellAccess, InCell};
