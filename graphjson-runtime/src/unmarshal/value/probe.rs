//! Probes a value: finds out whether the text fits a type, without building it.
//!
//! An untagged enum has to try its variants. Really reading each one would create objects and define ids that the next
//! try would meet again. So a probe walks the type's [`Description`] instead. It runs a type's own code only for
//! scalars, conversions and hand-written impls, and stops that code at its first pointer.

use std::any::{Any, TypeId};

use super::fields::{FieldSlot, repeated_field};
use super::sequence::wrong_length;
use super::untagged::CandidateSet;
use crate::describe::{Description, Form, Link, Shape, Structure, Style, Variants};
use crate::error::Result;
use crate::trace::Placeholders;
use crate::unmarshal::reader::{Reader, TrialRead};
use crate::wire::dialect::Instants;
use crate::wire::source::{Occurrence, Site, Token};

/// What lies behind more pointers than this is taken to fit, which bounds both the stack and the time.
const POINTERS_LOOKED_THROUGH: u8 = 4;

/// A type's own code, which `Description::probe` holds.
pub(super) struct ProbeFunctions {
    pub(super) read: fn(&mut Reader<'_>) -> Result<()>,
    pub(super) may_be_absent: fn(&mut Placeholders<'_>) -> bool,
}

fn probe_functions(description: &'static Description) -> Option<&'static ProbeFunctions> {
    (description.probe? as &dyn Any).downcast_ref()
}

fn pointer_type_of(description: &'static Description) -> Option<TypeId> {
    (description.probe? as &dyn Any).downcast_ref().copied()
}

/// A field that is probed instead of read.
struct ProbeSlot {
    link: Link,
    is_filled: bool,
}

impl FieldSlot for ProbeSlot {
    fn read(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        if std::mem::replace(&mut self.is_filled, true) {
            Err(repeated_field(reader))
        } else {
            reader.probe((self.link)())
        }
    }

    fn is_filled(&self) -> bool {
        self.is_filled
    }

    fn fill_absent(&mut self, placeholders: &mut Placeholders<'_>) -> bool {
        let inner = |outer: &&'static Description| match outer.structure {
            Structure::Owner(content) | Structure::Cell(content) => Some(content),
            Structure::Transparent(content) => Some(content()),
            _ => None,
        };
        std::iter::successors(Some((self.link)()), inner).take(16).any(|description| {
            matches!(description.structure, Structure::Optional(_) | Structure::OnceCell(_) | Structure::Weak(_))
                || probe_functions(description).is_some_and(|functions| (functions.may_be_absent)(placeholders))
        })
    }

    fn description(&self) -> &'static Description {
        (self.link)()
    }
}

fn with_slots(links: &[Link], read: impl FnOnce(&mut [&mut dyn FieldSlot]) -> Result<()>) -> Result<()> {
    let mut probes: Vec<_> = links.iter().map(|&link| ProbeSlot { link, is_filled: false }).collect();
    read(&mut Vec::from_iter(probes.iter_mut().map(|probe| probe as _)))
}

impl Reader<'_> {
    pub(in crate::unmarshal) fn probe(&mut self, description: &'static Description) -> Result<()> {
        match description.structure {
            Structure::Scalar | Structure::Data | Structure::Opaque | Structure::Module { .. } => {
                self.probe_leaf(description)
            }
            Structure::Optional(content) | Structure::OnceCell(content) => {
                self.optional(|reader| reader.probe(content)).map(drop)
            }
            Structure::Owner(content) | Structure::Cell(content) | Structure::Validated(content) => self.probe(content),
            Structure::External(pointer_type) => self.probe_external(pointer_type()),
            Structure::Strong(target) => self.probe_pointer(description, target),
            Structure::Weak(target) => self.optional(|reader| reader.probe_pointer(description, target)).map(drop),
            Structure::Sequence(item) | Structure::Set(item) => self.sequence(|reader| reader.probe(item())),
            Structure::Array(item, length) => {
                let at = self.source().offset();
                let mut count = 0;
                self.sequence(|reader| {
                    count += 1;
                    reader.probe(item())
                })?;
                if count == length { Ok(()) } else { Err(wrong_length(length, count, at)) }
            }
            Structure::Tuple(parts) => with_slots(parts, |slots| self.fixed_sequence(slots)),
            Structure::Map(key, value) => {
                self.paired(false, |reader| reader.probe(key()), |reader, (), _| reader.probe(value()))
            }
            Structure::TraitObject(trait_object) => {
                let implementor = self.implementor(trait_object(), "trait object")?;
                self.as_implementor(implementor, &mut |reader| reader.probe(implementor.description))
            }
            Structure::Struct(shape, fields) => self.probe_shape(shape, fields),
            Structure::Enum(_) if !self.source().is_flattening() && self.untagged_variant(description)?.is_some() => {
                self.skip()
            }
            Structure::Enum(variants) => {
                self.variant(description).and_then(|index| self.probe_variant(variants, index))
            }
            Structure::Transparent(content) => self.level(|reader| reader.probe(content())),
            Structure::Converted { other, .. } => self.probe_converted(description, other()),
            Structure::Custom(name, content) => self.custom(name, content, |reader| reader.probe(content)),
        }
    }

    pub(super) fn probe_shape(&mut self, shape: &Shape, fields: &[Link]) -> Result<()> {
        with_slots(fields, |slots| self.shaped(shape, slots))
    }

    /// Follows [`Self::variant`].
    pub(in crate::unmarshal) fn probe_variant(&mut self, variants: Variants, index: usize) -> Result<()> {
        let shape = &variants.enumeration.variants[index].shape;
        if shape.style == Style::Unit { Ok(()) } else { self.probe_shape(shape, variants.fields[index]) }
    }

    /// The `source` type has to fit. A `try_from` is then run too, unless that would take objects to be built.
    fn probe_converted(&mut self, description: &'static Description, source: &'static Description) -> Result<()> {
        if probe_functions(description).is_none() || self.objects().contents().of(source).pointer {
            return self.level(|reader| reader.probe(source));
        }
        let start = self.source().bookmark();
        self.level(|reader| reader.probe(source))?;
        self.source().go_back(start);
        self.probe_leaf(description)
    }

    /// Probes a value whose description has no parts, by a trial read.
    fn probe_leaf(&mut self, description: &'static Description) -> Result<()> {
        if self.probing().may_be_renumbered
            && matches!(description.form, Form::Integer | Form::Float)
            && self.source().at_object_with_id()?
        {
            return self.skip();
        }
        // An integer type would take `5.0`, which a float has written.
        if description.form == Form::Integer && self.source().at_fraction() {
            return Err(self.source().mismatch("an integer"));
        }
        // A date would take any number, which is its own form only for some peers.
        let instants = self.source().settings().rules.values.instants;
        if description.form == Form::Instant && instants != Instants::Milliseconds && self.peek()? == Token::Number {
            return Err(self.source().mismatch("a date"));
        }
        let Some(functions) = probe_functions(description) else {
            return if description.form == Form::Bytes { self.source().bytes().map(drop) } else { self.skip() };
        };
        let start = self.source().bookmark();
        let outer = std::mem::replace(&mut self.probing().trial_read, TrialRead::On);
        let outcome = self.inspect(functions.read);
        if std::mem::replace(&mut self.probing().trial_read, outer) != TrialRead::MetPointer {
            return outcome;
        }
        self.source().go_back(start);
        self.skip()
    }

    fn probe_pointer(&mut self, pointer: &'static Description, target: &'static Description) -> Result<()> {
        let at = self.source().offset();
        let occurrence = self.source().occurrence(target)?;
        let resume = self.source().offset();
        let (site, is_read) = match occurrence {
            Occurrence::Reference(key) if self.source().external(key).is_some() => {
                let pointer_type = match pointer_type_of(pointer) {
                    Some(pointer_type) if !target.is_trait_object() => pointer_type,
                    _ => return Ok(()),
                };
                self.source().resume_at(at);
                return self.probe_external(pointer_type);
            }
            Occurrence::Reference(_) if self.probing().may_be_renumbered => return Ok(()),
            Occurrence::Reference(key) => (self.source().find(key, at)?, true),
            Occurrence::Definition(_, site) => (site, false),
        };
        if self.probing().pointers < POINTERS_LOOKED_THROUGH {
            self.source().resume_at(site.offset());
            let set = CandidateSet::Target(std::ptr::from_ref(target).addr());
            self.first_match(set, "", &mut (0..1), &mut |reader, _| reader.probe_target(site, target))?;
        }
        self.source().resume_at(resume);
        if is_read { Ok(()) } else { self.skip() }
    }

    fn probe_target(&mut self, site: Site, target: &'static Description) -> Result<()> {
        let concrete = self.source().settings().registry().type_behind(target);
        let site = self.source().adjust_site(site, || (concrete.unwrap_or(TypeId::of::<()>()), target))?;
        let outer = self.source().enter_site(site, || None)?;
        self.probing().pointers += 1;
        self.behind_pointer(|reader| match concrete {
            Some(concrete) => reader.past_trait_tag(site, |_| concrete, |reader| reader.probe(target)),
            None => reader.probe(target),
        })?;
        self.source().leave_site(site, outer)
    }
}
