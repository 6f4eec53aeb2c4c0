//! Adapters, which write and read other crates' types.
//!
//! `#[graphjson(as = "…")]` mirrors a field's type, with an adapter for each part that lacks our traits and `_`
//! for the others. Pointers keep their identity through it, cycles close, `validate` runs and `release` frees.
//!
//! ```
//! use graphjson::GraphJson;
//! use graphjson::adapt::{Serde, Text};
//! use std::{cell::RefCell, collections::BTreeMap, rc::Rc};
//! # mod other {
//! #     #[derive(serde::Serialize, serde::Deserialize, PartialEq, Eq, PartialOrd, Ord)]
//! #     pub struct Cell(pub String);
//! #     pub type Version = u8;
//! # }
//!
//! #[derive(GraphJson)]
//! struct Sheet {
//!     #[graphjson(as = "RefCell<BTreeMap<Serde, _>>")]
//!     links: RefCell<BTreeMap<other::Cell, Rc<Sheet>>>,
//!     #[graphjson(as = "Option<Text>")]
//!     version: Option<other::Version>,
//! }
//!
//! let sheet: Rc<Sheet> = graphjson::from_str(r#"{"@id":1,"links":{"A1":{"@ref":1}},"version":"2"}"#)?;
//! assert!(Rc::ptr_eq(&sheet.links.borrow()[&other::Cell("A1".into())], &sheet));
//! graphjson::release(sheet);
//! # Ok::<(), graphjson::Error>(())
//! ```
//!
//! | The type | Its adapter |
//! | --- | --- |
//! | has serde's traits | [`Serde`] |
//! | has `Display` and `FromStr` | [`Text`] |
//! | holds bytes | [`Bytes`] |
//! | iterates and collects | [`Seq`], [`Map`] |
//! | is a cell or a lock | [`InCell`], with an impl of [`CellAccess`] |
//! | is a pointer to something that is not data | [`External`] |
//! | is a struct or enum that you can spell out | a copy of its definition, with `#[graphjson(remote = "…")]` |
//! | is a container, cell or pointer that we support | the same, around adapters: `Vec<Serde>`, `Rc<RefCell<Text>>` |
//!
//! All the pointers to one object need the same adapter for it.
//!
//! # An adapter by hand
//!
//! Like a type, an adapter has a trait for each direction.
//!
//! ```
//! use graphjson::adapt::{MarshalAs, UnmarshalAs};
//! use graphjson::{Error, GraphJson, Marshal, Reader, Result, Unmarshal, Writer};
//!
//! struct Hex;
//!
//! impl MarshalAs<u32> for Hex {
//!     fn marshal(number: &u32, writer: &mut Writer<'_>) -> Result<()> {
//!         format!("{number:x}").marshal(writer)
//!     }
//! }
//!
//! impl UnmarshalAs<u32> for Hex {
//!     fn unmarshal(reader: &mut Reader<'_>) -> Result<u32> {
//!         u32::from_str_radix(&String::unmarshal(reader)?, 16).map_err(Error::custom)
//!     }
//! }
//!
//! #[derive(GraphJson)]
//! #[graphjson(transparent)]
//! struct Palette(#[graphjson(as = "Vec<Hex>")] Vec<u32>);
//!
//! assert_eq!(graphjson::to_string(&Palette(vec![0xff8000]))?, r#"["ff8000"]"#);
//! # Ok::<(), Error>(())
//! ```

mod collected;
pub(crate) mod external;
pub(crate) mod field;
mod or_serde;
mod pairing;
mod text;

pub use collected::{Map, Seq};
pub use external::External;
pub use or_serde::OrSerde;
pub use pairing::{Hashed, List};
pub use text::{NoReason, Text};

pub use crate::describe::Own;
pub use crate::impls::binary::Bytes;
pub use crate::impls::cell::{CellAccess, InCell};
pub use crate::impls::serde_field::Serde;
pub use crate::marshal::MarshalAs;
pub use crate::unmarshal::UnmarshalAs;
