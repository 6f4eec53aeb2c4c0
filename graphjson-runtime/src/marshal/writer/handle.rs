//! What the writer asks of a pointer.

use std::any::TypeId;
use std::ops::Range;

use super::state::{ListedPointer, Writer};
use crate::describe::{Description, Form, Own};
use crate::error::Result;
use crate::marshal::context::{Address, Identity, Sharing};
use crate::wire::dialect;

/// Anything that owns a share of an object: an `Rc`, an `Arc`, or a node of a `Document`. `A`
/// is the adapter of its target.
pub(crate) trait Handle<A: ?Sized = Own>: Clone + 'static {
    const TARGET: &'static Description = Description::OPAQUE;
    const IS_SLICE: bool = false;
    /// Another thread may clone it at any moment.
    const IS_ATOMIC: bool = false;

    /// The form of its target, in a peer's dialect.
    fn form(&self) -> Form {
        Self::TARGET.unnamed_form()
    }

    /// Whether its target is to have an id that nothing uses, where the `rules` allow one.
    fn wants_id(&self, rules: &dialect::Rules) -> bool {
        rules.references.unused_ids && rules.identity.of(self.form()) != dialect::IdPolicy::WhenShared
    }

    fn address(&self) -> usize;

    /// Memory that belongs to this object alone. It is not empty.
    fn extent(&self) -> Range<usize>;

    fn sharing(&self) -> Sharing;
    fn write_target(&self, writer: &mut Writer<'_>) -> Result<()>;
    fn listed(&self) -> Option<ListedPointer> {
        None
    }
}

#[inline]
pub(super) fn identity<A: ?Sized, H: Handle<A>>(handle: &H) -> Identity {
    if H::IS_SLICE {
        Identity::AddressAndType(handle.address(), TypeId::of::<H>())
    } else {
        Identity::Address(Address::of(handle.extent()))
    }
}
