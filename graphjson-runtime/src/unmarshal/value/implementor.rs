//! Reads trait objects: builds the concrete type, and upcasts its box or pointer to the trait.

use std::any::{Any, TypeId, type_name};

use super::traits::Target;
use crate::describe::{Description, Implementor, Tagging};
use crate::error::Result;
use crate::pointer::Family;
use crate::trace::Placeholders;
use crate::unmarshal::objects::Receive;
use crate::unmarshal::reader::{AnyImplementor, ExpectedPointer, PointerKind, Read, Reader};
use crate::wire::source::{LookaheadOptions, Occurrence};

/// How to make one concrete type as one trait object type. Each `&mut dyn Any` is an `Option` of
/// the box or pointer to fill.
pub struct Builders {
    pub(crate) read_boxed: fn(&mut Reader<'_>, &mut dyn Any) -> Result<()>,
    pub(crate) boxed_placeholder: fn(&mut Placeholders<'_>, &mut dyn Any),
    pub(crate) trait_pointers: Vec<TraitPointer>,
}

/// One type of pointer to a trait object, such as `Rc<RefCell<dyn Shape>>`, for one concrete type.
pub struct TraitPointer {
    pub(crate) holder: TypeId,
    /// The same pointer around the concrete type, such as `Rc<RefCell<Circle>>`.
    pub(crate) kind: &'static dyn PointerKind,
    /// Turns a strong or weak pointer of that kind into a pointer to the trait object.
    pub(crate) upcast: Upcast,
}

pub(super) type Upcast = fn(&dyn Any, &mut dyn Any);

impl Implementor {
    fn builders(&self) -> &Builders {
        self.builders.downcast_ref().expect("registration stores nothing else")
    }

    pub(super) fn trait_pointer(&self, holder: TypeId) -> Option<&TraitPointer> {
        self.builders().trait_pointers.iter().find(|trait_pointer| trait_pointer.holder == holder)
    }
}

impl ExpectedPointer {
    pub(crate) fn implementor<F: Family, T: ?Sized + Target>() -> Self {
        Self::Implementor(&AnyImplementor {
            trait_object: T::core_type,
            holder: TypeId::of::<F::Strong<T>>,
            name: type_name::<T>,
            kind: |reader, wanted| {
                let implementor = reader.implementor_of_target((wanted.trait_object)(), (wanted.name)())?;
                Ok(implementor.trait_pointer((wanted.holder)()).expect("every holder that compiles has a view").kind)
            },
        })
    }

    /// The first pointer that `make` gives for any kind that would do here.
    fn any<P: Clone + 'static>(
        self,
        placeholders: &mut Placeholders<'_>,
        make: fn(&dyn PointerKind, &mut Placeholders<'_>, Receive<'_>),
    ) -> Option<P> {
        let mut made = None;
        match self {
            Self::Exactly(kind) => make(kind, placeholders, &mut |pointer| made = pointer.downcast_ref().cloned()),
            Self::Implementor(wanted) => {
                let implementors = placeholders.registry().implementors((wanted.trait_object)())?;
                for trait_pointer in
                    implementors.all().filter_map(|implementor| implementor.trait_pointer((wanted.holder)()))
                {
                    if made.is_none() {
                        make(trait_pointer.kind, placeholders, &mut |pointer| {
                            (trait_pointer.upcast)(pointer, &mut made)
                        });
                    }
                }
            }
        }
        made
    }

    pub(crate) fn placeholder<P: Clone + 'static>(self, placeholders: &mut Placeholders<'_>) -> Option<P> {
        self.any(placeholders, |kind, placeholders, receive| kind.placeholder(placeholders, receive))
    }

    pub(crate) fn dead<W: Clone + 'static>(self, placeholders: &mut Placeholders<'_>) -> Option<W> {
        self.any(placeholders, |kind, placeholders, receive| kind.dead(placeholders, receive))
    }
}

impl Placeholders<'_> {
    pub(crate) fn boxed_implementor<D: ?Sized + 'static>(&mut self) -> Option<Box<D>> {
        self.registry().implementors(TypeId::of::<D>())?.all().find_map(|implementor| {
            let mut made = None;
            (implementor.builders().boxed_placeholder)(self, &mut made);
            made
        })
    }
}

impl<'a> Reader<'a> {
    pub(crate) fn boxed_implementor<D: ?Sized + 'static>(&mut self) -> Result<Box<D>> {
        let mut boxed = None;
        self.read_implementor(TypeId::of::<D>(), type_name::<D>(), &mut boxed)?;
        Ok(boxed.expect("a builder fills the box of the trait it was registered for"))
    }

    fn read_implementor(&mut self, trait_object: TypeId, trait_name: &str, boxed: &mut dyn Any) -> Result<()> {
        self.source().refuse_flattening()?;
        let implementor = self.implementor(trait_object, trait_name)?;
        let read = implementor.builders().read_boxed;
        self.as_implementor(implementor, &mut |reader| read(reader, boxed))
    }

    /// Calls `refill` at the text of the concrete value behind a `D`.
    pub(crate) fn refill_implementor<D: ?Sized + 'static>(&mut self, refill: Read<'_, 'a>) -> Result<()> {
        let implementor = self.implementor(TypeId::of::<D>(), type_name::<D>())?;
        self.as_implementor(implementor, refill)
    }

    /// The implementor of `trait_object` that the next value is.
    #[inline]
    pub(in crate::unmarshal) fn implementor(
        &mut self,
        trait_object: TypeId,
        trait_name: &str,
    ) -> Result<&'a Implementor> {
        match self.tagging_of(trait_object) {
            None => self.source().implementor(trait_object, trait_name),
            Some(Tagging::Untagged) => self.untagged_implementor(trait_object, trait_name),
            Some(tagging) => self.source().tagged_implementor(trait_object, trait_name, tagging),
        }
    }

    #[inline]
    fn tagging_of(&mut self, trait_object: TypeId) -> Option<Tagging> {
        if !self.source().has_tagged_traits() {
            return None;
        }
        let settings = self.source().settings();
        settings.registry().implementors(trait_object)?.tagging_with(settings.serde_forms)
    }

    /// Like [`Self::implementor`], at the text of a pointer's target.
    #[inline]
    fn implementor_of_target(&mut self, trait_object: TypeId, trait_name: &str) -> Result<&'a Implementor> {
        if self.tagging_of(trait_object) != Some(Tagging::Untagged)
            || self.source().look_ahead(LookaheadOptions::default())?.type_name.is_some()
        {
            return self.implementor(trait_object, trait_name);
        }
        // The markers are this pointer's, so a type that holds another pointer must not be tried on them.
        let source = self.source();
        let start = source.bookmark();
        if let Occurrence::Definition(_, site) = source.occurrence(Description::OPAQUE)? {
            source.enter_site(site, || None)?;
        }
        let found = self.untagged_implementor(trait_object, trait_name);
        self.source().go_back(start);
        found
    }

    /// Calls `read` inside whatever names the type of the next value.
    #[inline]
    pub(super) fn as_implementor(&mut self, implementor: &Implementor, read: Read<'_, 'a>) -> Result<()> {
        if self.source().has_tagged_traits() {
            return self.as_tagged_implementor(implementor, read);
        }
        if implementor.wrapped { self.unwrap_named(read) } else { read(self) }
    }

    fn as_tagged_implementor(&mut self, implementor: &Implementor, read: Read<'_, 'a>) -> Result<()> {
        if let Some(indirection) = self.source().towards_tagged()? {
            return self.read_behind(indirection, &mut |reader| reader.as_tagged_implementor(implementor, read));
        }
        let source = self.source();
        match source.open_tagged_implementor(implementor.type_id)? {
            Some(indirection) => self.read_behind(indirection, read),
            None if implementor.wrapped && source.look_ahead(LookaheadOptions::RECORD)?.type_name.is_some() => {
                self.unwrap_named(read)
            }
            None => read(self),
        }
    }
}
