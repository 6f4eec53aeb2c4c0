//! Fills the cells inside an existing object again, to close a cycle.
//!
//! For `Node { name: String, next: RefCell<Option<Rc<Node>>> }`, the node's text is gone through once more. `name` is
//! skipped, and `next` is read and swapped into the cell.
//!
//! A hand-written type cannot be taken apart like that. It is read whole a second time, and its `relink` moves the
//! cells' contents from that *reread copy* into the original.

use std::any::Any;
use std::collections::VecDeque;

use super::fields::FieldSlot;
use crate::describe::{Description, Link, Shape, Structure, Style};
use crate::error::Result;
use crate::trace::Placeholders;
use crate::unmarshal::reader::Reader;

pub(super) enum RefillMethod {
    /// The value has no cell that can hold a pointer.
    Skip,
    InPlace,
    /// Only the type's own code can read the value.
    RereadCopy,
}

type Refill<'v> = Box<dyn Fn(&mut Reader<'_>) -> Result<()> + 'v>;

/// How to refill each part of one value, by its position.
#[derive(Default)]
pub(crate) struct Refills<'v>(Vec<Part<'v>>);

#[derive(Default)]
struct Part<'v> {
    refill: Option<Refill<'v>>,
    link: Option<Link>,
    is_read: bool,
}

/// The parts of a reread copy, in order, for `relink` to pair with the parts of the original.
#[derive(Default)]
pub(super) struct FreshParts<'v>(pub(super) VecDeque<&'v mut dyn Any>);

impl<'v> Refills<'v> {
    pub(super) fn set(&mut self, position: usize, refill: Refill<'v>) {
        self.0.resize_with(self.0.len().max(position + 1), Part::default);
        self.0[position].refill = Some(refill);
    }

    fn slots(&mut self, count: usize) -> Vec<&mut dyn FieldSlot> {
        self.0.resize_with(count, Part::default);
        self.0.iter_mut().map(|part| part as _).collect()
    }
}

impl FieldSlot for Part<'_> {
    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        self.is_read = true;
        match &self.refill {
            Some(refill) => refill(reader),
            None => reader.skip(),
        }
    }

    fn is_filled(&self) -> bool {
        self.is_read
    }

    fn fill_absent(&mut self, _: &mut Placeholders<'_>) -> bool {
        true
    }

    fn description(&self) -> &'static Description {
        self.link.map_or(Description::OPAQUE, |link| link())
    }
}

impl Reader<'_> {
    pub(super) fn refill_method(&mut self, description: &'static Description) -> RefillMethod {
        match description.structure {
            _ if !self.has_pointer_in_cell(description) => RefillMethod::Skip,
            Structure::Opaque if !self.is_provisional_value() => RefillMethod::Skip,
            _ if can_refill_in_place(description) => RefillMethod::InPlace,
            _ => RefillMethod::RereadCopy,
        }
    }

    /// Whether a value of this type can have a pointer in a cell.
    pub(crate) fn has_pointer_in_cell(&mut self, description: &'static Description) -> bool {
        self.objects().contents().of(description).pointer_in_cell
    }

    pub(crate) fn refill_parts(&mut self, description: &'static Description, parts: &mut Refills<'_>) -> Result<()> {
        match description.structure {
            Structure::Validated(content) => self.refill_parts(content, parts),
            Structure::Custom(name, content) => {
                self.custom(name, content, |reader| reader.refill_parts(content, parts))
            }
            Structure::Struct(shape, fields) => self.refill_fields(shape, fields, parts),
            Structure::Enum(variants) => {
                let index = self.variant(description)?;
                match &variants.enumeration.variants[index] {
                    unit if unit.shape.style == Style::Unit => Ok(()),
                    variant => self.refill_fields(&variant.shape, variants.fields[index], parts),
                }
            }
            _ if parts.0.is_empty() => self.skip(),
            Structure::Optional(_) => self.optional(|reader| parts.0[0].read(reader)).map(drop),
            Structure::Transparent(_) => self.level(|reader| parts.0[0].read(reader)),
            Structure::Owner(_) => parts.0[0].read(self),
            _ => self.fixed_sequence(&mut parts.slots(parts.0.len())),
        }
    }

    fn refill_fields(&mut self, shape: &Shape, fields: &[Link], parts: &mut Refills<'_>) -> Result<()> {
        parts.0.resize_with(fields.len(), Part::default);
        for (part, &link) in parts.0.iter_mut().zip(fields) {
            part.link = Some(link);
        }
        self.shaped(shape, &mut parts.slots(fields.len()))
    }
}

/// Whether each part's text can be found, and read by the part's own type.
fn can_refill_in_place(description: &'static Description) -> bool {
    let are_plain = |fields: &[Link]| {
        !fields.iter().any(|field| matches!(field().structure, Structure::Module { is_foreign: false }))
    };
    match description.structure {
        Structure::Validated(content) | Structure::Custom(_, content) => can_refill_in_place(content),
        Structure::Struct(shape, fields) => !shape.flattens && are_plain(fields),
        Structure::Enum(variants) => {
            variants.enumeration.variants.iter().all(|variant| !variant.shape.flattens)
                && variants.fields.iter().all(|fields| are_plain(fields))
        }
        Structure::Transparent(field) => are_plain(&[field]),
        Structure::Optional(_)
        | Structure::Owner(_)
        | Structure::Sequence(_)
        | Structure::Array(..)
        | Structure::Tuple(_) => true,
        _ => false,
    }
}
