//! From text to Rust values.
//!
//! Most documents are read in one pass. One that needs more is read again from the start in the
//! next [`Pass`](reader::Pass), a few times at most, so the time stays linear. [`run`] drives this.

mod collection;
mod definition;
mod flatten;
mod head;
mod held;
mod implementor;
mod index;
mod indirect;
mod kind;
mod mention;
mod objects;
mod parts;
mod plan;
mod pointers;
mod reader;
mod record;
#[allow(dead_code, unused_imports, reason = "the reader is about to be put on it")]
mod resolver;
mod run;
mod runs;
mod scalar;
mod target;
mod variant;

pub(crate) use collection::wrong_length;
pub use head::Token;
pub use implementor::{Builders, View};
pub(crate) use kind::{FromBox, InPlace};
pub use parts::{PartVisitor, SKIPPED};
pub use pointers::Want;
pub use reader::Reader;
pub use record::{FieldSlot, With, filled};
pub(crate) use run::read;
pub use target::{Holding, Target};

use std::mem;

use parts::FreshParts;

use crate::depth::with_stack;
use crate::describe::Description;
use crate::error::Result;
use crate::trace::{Guard, Orphans, Placeholders, Tracer};

/// A value that can be read. Derive it with [`GraphJson`](derive@crate::GraphJson), or write it by
/// hand in terms of other types:
///
/// ```
/// use graphjson::{Error, Marshal, Plain, Reader, Result, Unmarshal, Writer};
///
/// struct Colour(u32);
///
/// impl Marshal for Colour {
///     fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
///         format!("#{:06x}", self.0).marshal(writer)
///     }
/// }
///
/// impl Unmarshal for Colour {
///     fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
///         let text = String::unmarshal(reader)?;
///         u32::from_str_radix(text.trim_start_matches('#'), 16).map(Colour).map_err(Error::custom)
///     }
/// }
///
/// impl Plain for Colour {}
///
/// let colour: Colour = graphjson::from_str(r##""#ff8000""##)?;
/// assert_eq!(colour.0, 0xff8000);
/// # Ok::<(), graphjson::Error>(())
/// ```
///
/// The provided methods matter only to a type that lies on a cycle, or holds pointers that do.
/// `unmarshal` may be called more than once for one place in a document.
#[diagnostic::on_unimplemented(
    message = "GraphJson cannot read `{Self}`",
    label = "not supported",
    note = "for a type of your own, add `#[derive(GraphJson)]`; for a trait, add `#[graphjson::polymorphic]`",
    note = "for a field of another crate's type, add `#[graphjson(serde)]`, `#[graphjson(with = \"module\")]` or `#[graphjson(skip)]`"
)]
pub trait Unmarshal: Sized + Target {
    /// Reads exactly one value.
    ///
    /// # Errors
    ///
    /// Pass on the reader's errors, since it cannot go on after one; make your own with
    /// [`Error::custom`](crate::Error::custom).
    fn unmarshal(reader: &mut Reader<'_>) -> Result<Self>;

    /// Any value at all, to stand in while a cycle is closed. None is left in a finished graph.
    fn placeholder(_placeholders: &mut Placeholders<'_>) -> Option<Self> {
        None
    }

    /// Calls `trace` on each part that holds pointers, for [`release`](crate::release) and `validate`.
    fn trace(&self, tracer: &mut Tracer<'_>) {
        if Self::READ_AS.is_collection() {
            tracer.nested(|tracer| self.visit_graph_parts(tracer));
        } else {
            self.visit_graph_parts(tracer);
        }
    }

    /// Gives up every pointer, so that a cycle can be freed. By default it becomes a placeholder.
    fn sever(&mut self, tracer: &mut Tracer<'_>) {
        if Self::READ_AS.is_opaque() {
            tracer.replace(self, Self::placeholder);
        } else if Self::READ_AS.is_collection() {
            tracer.nested(|tracer| self.visit_graph_parts_mut(tracer));
        } else {
            self.visit_graph_parts_mut(tracer);
        }
    }

    /// Calls `relink` on each part that holds cells, which take the contents of those in `fresh`.
    /// That closes a cycle through the cells of an immutable node.
    fn relink(&self, fresh: &mut Self) {
        if mem::discriminant(self) == mem::discriminant(fresh) {
            let mut parts = FreshParts::default();
            fresh.visit_graph_parts_mut(&mut parts);
            with_stack(|| self.visit_graph_parts(&mut parts));
        }
    }

    // The hidden items have long names so that they shadow none of the user's.

    /// Shows each part that may hold a pointer or a cell.
    #[doc(hidden)]
    fn visit_graph_parts<'v>(&'v self, _visitor: &mut impl PartVisitor<'v>) {}

    #[doc(hidden)]
    fn visit_graph_parts_mut<'v>(&'v mut self, _visitor: &mut impl PartVisitor<'v>) {}

    /// Takes each of its outermost locks that is free.
    #[doc(hidden)]
    fn take_graph_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
        with_stack(|| self.visit_graph_parts(guards));
    }

    #[doc(hidden)]
    const READ_AS: &'static Description = Description::OPAQUE;

    /// True of `u8` alone.
    #[doc(hidden)]
    const READS_SLICE_AS_BINARY: bool = false;

    /// The value of a field that the document leaves out.
    #[doc(hidden)]
    fn absent(_placeholders: &mut Placeholders<'_>) -> Option<Self> {
        None
    }

    #[doc(hidden)]
    fn unmarshal_vec(reader: &mut Reader<'_>) -> Result<Vec<Self>> {
        let mut items = Vec::new();
        reader.sequence(|reader| Self::unmarshal(reader).map(|item| items.push(item)))?;
        Ok(items)
    }
}

/// Says that a type is not one of the cells that can hold a trait object, such as `RefCell`.
///
/// Every type that implements [`Unmarshal`] by hand needs the empty `impl Plain for Name {}`; the
/// derive adds it. Without it, Rust could not tell `Rc<RefCell<dyn Trait>>` from `Rc<Name>`.
pub trait Plain {}

/// The [`Link`](crate::describe::Link) to a type that is read.
pub(crate) fn read_as<T: Unmarshal>() -> &'static Description {
    T::READ_AS
}
