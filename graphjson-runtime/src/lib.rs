//! Object graphs to ordinary JSON and back, with their identity intact.
//!
//! Derive [`GraphJson`] on your types, and any graph of `Rc`, `Arc`, `Weak`, cells and trait objects
//! is written with `@type`, `@id` and `@ref`, and read back with the same sharing.
//!
//! ```
//! use graphjson::GraphJson;
//! use std::{cell::RefCell, rc::Rc};
//!
//! #[derive(GraphJson)]
//! #[graphjson(package = "demo")]
//! struct Person {
//!     name: String,
//!     spouse: Option<Rc<RefCell<Person>>>,
//! }
//!
//! let ann = Rc::new(RefCell::new(Person { name: "Ann".into(), spouse: None }));
//! let bob = Rc::new(RefCell::new(Person { name: "Bob".into(), spouse: Some(ann.clone()) }));
//! ann.borrow_mut().spouse = Some(bob);
//!
//! let text = graphjson::to_string(&ann)?;
//! assert_eq!(
//!     text,
//!     r#"{"@type":"demo.Person","@id":1,"name":"Ann","spouse":{"@type":"demo.Person","name":"Bob","spouse":{"@ref":1}}}"#
//! );
//!
//! let copy: Rc<RefCell<Person>> = graphjson::from_str(&text)?;
//! let spouse = copy.borrow().spouse.clone().unwrap();
//! assert!(Rc::ptr_eq(spouse.borrow().spouse.as_ref().unwrap(), &copy));
//! # drop(spouse);
//! # graphjson::release((ann, copy));
//! # Ok::<(), graphjson::Error>(())
//! ```
//!
//! The [guide](manual::guide) has recipes by task, and [attributes](manual::attributes) all that the derive takes.
//!
//! | To | See |
//! | --- | --- |
//! | write and read | [`to_string`], [`from_str`] and their kin |
//! | choose a layout, a dialect, a view or a limit | [`Options`] |
//! | use trait objects | [`polymorphic`], [`register!`] |
//! | free, copy or compare a graph | [`release`], [`deep_clone`], [`same_graph`] |
//! | use other crates' types | [`adapt`] |
//! | leave out what is not data | [`Externals`], [`Options::owned_only`] |
//! | give another language a schema | [`Options::schema`] |
//! | handle a graph without Rust types | [`Document`] |
//! | put a graph inside a serde type | [`embedded`] |
//! | support a type by hand | [`Unmarshal`](trait@Unmarshal) |
//!
//! The features `bytes`, `chrono`, `hashbrown`, `indexmap`, `parking_lot`, `rust_decimal`, `smallvec`, `time`,
//! `tokio` and `uuid` add those crates' types.

#![forbid(unsafe_code)]

// Imports run down this list, a group at a time.

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
pub mod embedded;
// The tests of its snippets are the workspace's.
mod functions;
#[cfg(all(doc, not(doctest)))]
pub mod manual;
mod tools;

mod options;

mod features;

pub mod adapt;

mod document;
mod impls;

mod marshal;
mod schema;
mod unmarshal;

mod trace;

mod depth;
mod pointer;
mod wire;

mod describe;

mod graph;
mod hash;
mod json;
mod speed;

mod error;

pub use crate::describe::Description;
pub use crate::document::{Document, Loss, NodeId, Number, Value};
pub use crate::embedded::Embedded;
pub use crate::error::{Error, ErrorKind, Path, Result};
pub use crate::functions::*;
pub use crate::marshal::{Marshal, Members, Writer};
pub use crate::options::{Externals, Inspection, Loaded, Options, Stream, WithExternals};
pub use crate::tools::{deep_clone, release, same_graph};
pub use crate::trace::{Placeholders, Tracer};
pub use crate::unmarshal::{Plain, Reader, Unmarshal};
pub use crate::wire::Layout;
/// ```
/// use graphjson::GraphJson;
/// use std::rc::Rc;
///
/// #[graphjson::polymorphic]
/// trait Shape { fn area(&self) -> f64; }
///
/// #[derive(GraphJson)]
/// #[graphjson(package = "draw")]
/// struct Square { side: f64 }
///
/// #[graphjson::polymorphic]
/// impl Shape for Square { fn area(&self) -> f64 { self.side * self.side } }
///
/// let shape: Rc<dyn Shape> = graphjson::from_str(r#"{"@type":"draw.Square","side":3}"#)?;
/// assert_eq!(shape.area(), 9.0);
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// The object may stand in a `Box`, `Rc`, `Arc`, `Rc<RefCell<_>>`, `Arc<Mutex<_>>` or
/// `Arc<RwLock<_>>`, or a `Weak` to one, with `Send` and `Sync` or without.
///
/// On the trait, `tag`, `content`, `untagged` and `externally_tagged` give typetag's forms.
/// On an impl, `name = "a.B"` names a type that has no path of its own. A generic impl needs
/// [`register!`] for each instantiation. `crate = "path"` finds a renamed dependency.
///
pub use crate::wire::dialect::{Dialect, TypeNames};
pub use crate::wire::source::Token;
/// Implements [`Marshal`](trait@Marshal) and [`Unmarshal`](trait@Unmarshal) for a struct or an enum.
///
/// The [manual](manual::attributes) lists all that `#[graphjson(…)]` takes.
///
/// ```
/// #[derive(graphjson::GraphJson)]
/// #[graphjson(package = "shop", rename_all = "camelCase")]
/// struct Order { item_count: u32 }
///
/// assert_eq!(graphjson::to_string(&Order { item_count: 2 })?, r#"{"@type":"shop.Order","itemCount":2}"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
pub use graphjson_derive::{GraphJson, Marshal, Unmarshal, polymorphic};
