//! The traits of a type that can be read.

use std::any::TypeId;
use std::mem;

use super::probe::ProbeFunctions;
use super::refill::{FreshParts, RefillMethod, Refills};
use super::relink::note_default_relink;
use crate::depth::with_stack;
use crate::describe::{Description, Form, Own, Structure};
use crate::error::Result;
use crate::pointer::Family;
use crate::trace::{Guard, Placeholders, Tracer, Walks};
use crate::unmarshal::reader::{ExpectedPointer, Reader};
use crate::unmarshal::resolver::Scope;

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
    note = "for a field with another crate's type in it, add `#[graphjson(as = \"…\")]` and put an adapter in that type's place only, as in \"BTreeMap<Serde, _>\" or \"Seq<_>\"; see `graphjson::adapt`",
    note = "for a type parameter, add the bound `graphjson::Unmarshal`"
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
        self.visit_graph_parts(tracer);
    }

    /// Gives up every pointer, so that a cycle can be freed. By default it becomes a placeholder.
    fn sever(&mut self, tracer: &mut Tracer<'_>) {
        sever_parts::<Own, Self>(self, tracer);
    }

    /// Calls `relink` on each part that holds cells, which take the contents of those in `fresh`.
    /// That closes a cycle through the cells of an immutable node.
    fn relink(&self, fresh: &mut Self) {
        relink_parts::<Own, Self>(self, fresh);
    }

    // The hidden items have long names so that they shadow none of the user's.

    /// Shows each part that may hold a pointer or a cell.
    #[doc(hidden)]
    fn visit_graph_parts<'v>(&'v self, _visitor: &mut impl PartVisitor<'v>) {}

    #[doc(hidden)]
    fn visit_graph_parts_mut<'v>(&'v mut self, _visitor: &mut impl PartVisitor<'v>) {}

    /// Reads the contents of its cells again, from its own text.
    #[doc(hidden)]
    fn refill_graph_cells(&self, reader: &mut Reader<'_>) -> Result<()> {
        refill::<Own, Self>(self, reader)
    }

    /// Takes each of its outermost locks that is free.
    #[doc(hidden)]
    fn take_graph_locks<'v>(&'v self, guards: &mut Vec<Guard<'v>>) {
        with_stack(|| self.visit_graph_parts(guards));
    }

    /// What is known of the values that it reads.
    const READ_AS: &'static Description = &Description::new(Form::Unknown, Structure::Opaque).probed_by::<Own, Self>();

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
        read_vec::<Own, Self>(reader)
    }
}

/// Says that a type is not one of the cells that can hold a trait object, such as `RefCell`.
///
/// Every type that implements [`Unmarshal`] by hand needs the empty `impl Plain for Name {}`; the
/// derive adds it. Without it, Rust could not tell `Rc<RefCell<dyn Trait>>` from `Rc<Name>`.
pub trait Plain {}

/// The reading half of an adapter, which stands in for the [`Unmarshal`](trait@Unmarshal) impl of `T`.
/// Each method is like its namesake there. The [module](crate::adapt) has an example.
#[diagnostic::on_unimplemented(
    message = "the adapter `{Self}` cannot read `{T}`",
    label = "does not fit",
    note = "`as` mirrors the field's type, with an adapter for each part that needs one and `_` for the others"
)]
pub trait UnmarshalAs<T: 'static>: Sized + 'static {
    /// Reads exactly one value.
    ///
    /// # Errors
    ///
    /// As for [`Unmarshal::unmarshal`].
    fn unmarshal(reader: &mut Reader<'_>) -> Result<T>;

    /// Any value at all, to stand in while a cycle is closed.
    fn placeholder(_placeholders: &mut Placeholders<'_>) -> Option<T> {
        None
    }

    /// Calls `trace` on each part that holds pointers.
    fn trace(value: &T, tracer: &mut Tracer<'_>) {
        if Self::READ_AS.is_collection() {
            tracer.nested(|tracer| Self::visit_graph_parts(value, tracer));
        } else {
            Self::visit_graph_parts(value, tracer);
        }
    }

    /// Gives up every pointer. By default the value becomes a placeholder.
    fn sever(value: &mut T, tracer: &mut Tracer<'_>) {
        sever_parts::<Self, T>(value, tracer);
    }

    /// Calls `relink` on each part that holds cells.
    fn relink(value: &T, fresh: &mut T) {
        relink_parts::<Self, T>(value, fresh);
    }

    #[doc(hidden)]
    fn visit_graph_parts<'v>(_value: &'v T, _visitor: &mut impl PartVisitor<'v>) {}

    #[doc(hidden)]
    fn visit_graph_parts_mut<'v>(_value: &'v mut T, _visitor: &mut impl PartVisitor<'v>) {}

    #[doc(hidden)]
    fn refill_graph_cells(value: &T, reader: &mut Reader<'_>) -> Result<()> {
        refill::<Self, T>(value, reader)
    }

    #[doc(hidden)]
    fn take_graph_locks<'v>(value: &'v T, guards: &mut Vec<Guard<'v>>) {
        with_stack(|| Self::visit_graph_parts(value, guards));
    }

    /// What is known of the values that it reads.
    const READ_AS: &'static Description = &Description::new(Form::Unknown, Structure::Opaque).probed_by::<Self, T>();

    #[doc(hidden)]
    const READS_SLICE_AS_BINARY: bool = false;

    #[doc(hidden)]
    fn absent(_placeholders: &mut Placeholders<'_>) -> Option<T> {
        None
    }

    #[doc(hidden)]
    fn unmarshal_vec(reader: &mut Reader<'_>) -> Result<Vec<T>> {
        read_vec::<Self, T>(reader)
    }

    /// The type inside any cells.
    #[doc(hidden)]
    fn core_type() -> TypeId {
        TypeId::of::<T>()
    }
}

impl<T: Unmarshal> UnmarshalAs<T> for Own {
    const READ_AS: &'static Description = T::READ_AS;
    const READS_SLICE_AS_BINARY: bool = T::READS_SLICE_AS_BINARY;

    #[inline]
    fn unmarshal(reader: &mut Reader<'_>) -> Result<T> {
        T::unmarshal(reader)
    }

    #[inline]
    fn placeholder(placeholders: &mut Placeholders<'_>) -> Option<T> {
        T::placeholder(placeholders)
    }

    fn trace(value: &T, tracer: &mut Tracer<'_>) {
        value.trace(tracer);
    }

    fn sever(value: &mut T, tracer: &mut Tracer<'_>) {
        value.sever(tracer);
    }

    #[inline]
    fn relink(value: &T, fresh: &mut T) {
        value.relink(fresh);
    }

    fn visit_graph_parts<'v>(value: &'v T, visitor: &mut impl PartVisitor<'v>) {
        value.visit_graph_parts(visitor);
    }

    fn visit_graph_parts_mut<'v>(value: &'v mut T, visitor: &mut impl PartVisitor<'v>) {
        value.visit_graph_parts_mut(visitor);
    }

    fn refill_graph_cells(value: &T, reader: &mut Reader<'_>) -> Result<()> {
        value.refill_graph_cells(reader)
    }

    fn take_graph_locks<'v>(value: &'v T, guards: &mut Vec<Guard<'v>>) {
        value.take_graph_locks(guards);
    }

    fn absent(placeholders: &mut Placeholders<'_>) -> Option<T> {
        T::absent(placeholders)
    }

    #[inline]
    fn unmarshal_vec(reader: &mut Reader<'_>) -> Result<Vec<T>> {
        T::unmarshal_vec(reader)
    }

    fn core_type() -> TypeId {
        T::core_type()
    }
}

#[doc(hidden)]
impl Description {
    /// For a pointer: only an external that is a `P` fits it.
    pub(crate) const fn held_as<P: 'static>(self) -> Self {
        Self { probe: Some(const { &TypeId::of::<P>() }), ..self }
    }

    /// Lets the type's own code say whether a text fits it.
    pub const fn probed_by<A: UnmarshalAs<T>, T: 'static>(self) -> Self {
        let functions = const {
            &ProbeFunctions {
                read: |reader| A::unmarshal(reader).map(drop),
                may_be_absent: |placeholders| A::absent(placeholders).is_some(),
            }
        };
        Self { probe: Some(functions), ..self }
    }
}

/// The [`Link`](crate::describe::Link) to a type that is read.
#[doc(hidden)]
pub fn read_as<A: UnmarshalAs<T>, T: 'static>() -> &'static Description {
    A::READ_AS
}

/// Reads a value whose type the caller does not know, and which may therefore be opaque.
#[inline]
pub(crate) fn read<A: UnmarshalAs<T>, T: 'static>(reader: &mut Reader<'_>) -> Result<T> {
    if const { A::READ_AS.is_opaque() } {
        let value = reader.opaque(Scope::empty(), A::unmarshal, A::placeholder)?;
        reader.check_relink(A::placeholder, A::relink)?;
        Ok(value)
    } else {
        A::unmarshal(reader)
    }
}

#[inline]
fn read_vec<A: UnmarshalAs<T>, T: 'static>(reader: &mut Reader<'_>) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reader.list(
        #[cfg_attr(not(debug_assertions), inline(always))]
        |reader| {
            items.push(read::<A, T>(reader)?);
            Ok(())
        },
    )?;
    Ok(items)
}

fn sever_parts<A: UnmarshalAs<T>, T: 'static>(value: &mut T, tracer: &mut Tracer<'_>) {
    if const { A::READ_AS.is_opaque() } {
        tracer.replace(value, A::placeholder);
    } else if const { A::READ_AS.is_collection() } {
        tracer.nested(|tracer| A::visit_graph_parts_mut(value, tracer));
    } else {
        A::visit_graph_parts_mut(value, tracer);
    }
}

fn relink_parts<A: UnmarshalAs<T>, T: 'static>(value: &T, fresh: &mut T) {
    if const { A::READ_AS.is_opaque() } {
        note_default_relink::<T>();
    } else if const { !A::READ_AS.is_leaf() } && mem::discriminant(value) == mem::discriminant(fresh) {
        let mut parts = FreshParts::default();
        A::visit_graph_parts_mut(fresh, &mut parts);
        with_stack(|| A::visit_graph_parts(value, &mut parts));
    }
}

pub(crate) fn refill<A: UnmarshalAs<T>, T: 'static>(value: &T, reader: &mut Reader<'_>) -> Result<()> {
    if const { A::READ_AS.is_leaf() } {
        return reader.skip();
    }
    match reader.refill_method(A::READ_AS) {
        RefillMethod::Skip => reader.skip(),
        RefillMethod::InPlace => {
            let mut parts = Refills::default();
            A::visit_graph_parts(value, &mut parts);
            reader.refill_parts(A::READ_AS, &mut parts)
        }
        RefillMethod::RereadCopy => refill_from_reread_copy::<A, T>(value, reader),
    }
}

pub(crate) fn refill_from_reread_copy<A: UnmarshalAs<T>, T: 'static>(value: &T, reader: &mut Reader<'_>) -> Result<()> {
    let mut reread = read::<A, T>(reader)?;
    A::relink(value, &mut reread);
    reader.discard(reread, A::sever);
    Ok(())
}

/// Every [`Unmarshal`] type, and `str`, slices, trait objects, and cells around trait objects.
#[diagnostic::on_unimplemented(
    message = "GraphJson cannot read `{Self}`",
    label = "not supported",
    note = "for a type of your own, add `#[derive(GraphJson)]`; for a trait, add `#[graphjson::polymorphic]`",
    note = "for a field with another crate's type in it, add `#[graphjson(as = \"…\")]` and put an adapter in that type's place only, as in \"BTreeMap<Serde, _>\" or \"Seq<_>\"; see `graphjson::adapt`",
    note = "for a type parameter, add the bound `graphjson::Unmarshal`",
    note = "a type that implements `Unmarshal` by hand also needs `impl graphjson::Plain`"
)]
pub trait Target: 'static {
    /// `Self` if that is sized. It lets a cell, which cannot know, name its sized self.
    #[doc(hidden)]
    type AsSized: Unmarshal;
    #[doc(hidden)]
    const HOLDING: Holding;
    #[doc(hidden)]
    const TARGET_READ_AS: &'static Description;

    /// The type inside any cells.
    #[doc(hidden)]
    fn core_type() -> TypeId {
        TypeId::of::<Self>()
    }
    #[doc(hidden)]
    fn want<F: Family>() -> ExpectedPointer;
    #[doc(hidden)]
    fn unmarshal_boxed(reader: &mut Reader<'_>) -> Result<Box<Self>>;
    #[doc(hidden)]
    fn boxed_placeholder(placeholders: &mut Placeholders<'_>) -> Option<Box<Self>>;
    #[doc(hidden)]
    fn boxed_absent(_placeholders: &mut Placeholders<'_>) -> Option<Box<Self>> {
        None
    }
    #[doc(hidden)]
    fn trace_target(&self, _tracer: &mut Tracer<'_>) {}
    #[doc(hidden)]
    fn sever_target(&mut self, _tracer: &mut Tracer<'_>) {}
    #[doc(hidden)]
    fn take_target_locks<'v>(&'v self, _guards: &mut Vec<Guard<'v>>) {}
    #[doc(hidden)]
    fn refill_target(&self, reader: &mut Reader<'_>) -> Result<()> {
        reader.skip()
    }
    #[doc(hidden)]
    fn relink_target(&self, _fresh: &mut Self) {}
    /// `mem::swap` if the type is sized, which a cell around it cannot know.
    #[doc(hidden)]
    fn swap_target(&mut self, other: &mut Self) {
        self.relink_target(other);
    }
}

impl<T: Target + ?Sized> Walks<T> {
    #[doc(hidden)]
    pub const OF_TARGET: Self = Self { trace: T::trace_target, sever: T::sever_target };
}

/// How a target is held, which decides the pointers it can stand behind.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub enum Holding {
    Sized,
    Slice,
    TraitObject,
    /// A trait object in a cell that only an `Arc`, or only an `Rc`, is built around.
    TraitObjectInCell {
        atomic: bool,
    },
    SliceInCell,
    Unsupported,
}

impl Holding {
    pub(crate) const fn in_cell(self, atomic: bool) -> Self {
        match self {
            Self::Sized => Self::Sized,
            Self::TraitObject => Self::TraitObjectInCell { atomic },
            Self::Slice | Self::SliceInCell => Self::SliceInCell,
            _ => Self::Unsupported,
        }
    }

    pub(crate) const fn suits(self, pointer_is_atomic: bool) -> bool {
        match self {
            Self::TraitObjectInCell { atomic } => atomic == pointer_is_atomic,
            other => !matches!(other, Self::Unsupported),
        }
    }
}

/// The position of a field that no document holds.
pub const SKIPPED: usize = usize::MAX;

/// Is shown the parts of a value, each with its position among those that are stored.
#[doc(hidden)]
#[expect(clippy::explicit_counter_loop, reason = "`enumerate` would be compiled for each type of item")]
pub trait PartVisitor<'v>: Sized {
    fn part<A: UnmarshalAs<T>, T: 'static>(&mut self, _position: usize, _part: &'v T) {}

    fn part_mut<A: UnmarshalAs<T>, T: 'static>(&mut self, _position: usize, _part: &'v mut T) {}

    /// Runs `work` if this is a tracer.
    fn tracing(&mut self, _work: impl FnOnce(&mut Tracer<'_>)) {}

    fn items<A: UnmarshalAs<T>, T: 'static>(&mut self, items: impl IntoIterator<Item = &'v T>) {
        if const { !A::READ_AS.is_leaf() } {
            let mut position = 0;
            for item in items {
                self.part::<A, T>(position, item);
                position += 1;
            }
        }
    }

    fn items_mut<A: UnmarshalAs<T>, T: 'static>(&mut self, items: impl IntoIterator<Item = &'v mut T>) {
        if const { !A::READ_AS.is_leaf() } {
            let mut position = 0;
            for item in items {
                self.part_mut::<A, T>(position, item);
                position += 1;
            }
        }
    }
}
