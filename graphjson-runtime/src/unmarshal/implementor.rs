//! Trait objects: which concrete type is next, and how its pointer becomes the trait's.

use std::any::{Any, TypeId};

use super::head::{Sampling, Token};
use super::kind::{Give, Kind};
use super::reader::Reader;
use super::variant::{missing_type, unknown_type};
use super::{Placeholders, Want};
use crate::describe::{Implementor, Registry};
use crate::error::{Error, ErrorKind, Result, short_type_name};

/// How to make one concrete type as one trait object type. Each `&mut dyn Any` is an `Option` of
/// the box or pointer to fill.
pub struct Builders {
    pub(crate) read_boxed: fn(&mut Reader<'_>, &mut dyn Any) -> Result<()>,
    pub(crate) boxed_placeholder: fn(&mut Placeholders<'_>, &mut dyn Any),
    pub(crate) views: Vec<View>,
}

/// One way to hold a trait object, such as `Rc<RefCell<dyn Shape>>`.
pub struct View {
    pub(crate) holder: TypeId,
    /// The same holder around the concrete type.
    pub(crate) kind: &'static dyn Kind,
    /// Turns a strong or weak pointer of that kind into the holder's.
    pub(crate) upcast: Upcast,
}

pub(super) type Upcast = fn(&dyn Any, &mut dyn Any);

impl Implementor {
    fn builders(&self) -> &Builders {
        self.builders.downcast_ref().expect("registration stores nothing else")
    }

    pub(super) fn view(&self, holder: TypeId) -> Option<&View> {
        self.builders().views.iter().find(|view| view.holder == holder)
    }
}

impl Want {
    /// The first pointer that `make` gives for any kind that would do here.
    fn any<P: Clone + 'static>(
        self,
        placeholders: &mut Placeholders<'_>,
        make: fn(&dyn Kind, &mut Placeholders<'_>, Give<'_>),
    ) -> Option<P> {
        let mut made = None;
        match self {
            Self::Exactly(kind) => make(kind, placeholders, &mut |pointer| made = pointer.downcast_ref().cloned()),
            Self::Implementor(wanted) => {
                let implementors = placeholders.registry().implementors((wanted.trait_object)())?;
                for view in implementors.all().filter_map(|implementor| implementor.view((wanted.holder)())) {
                    if made.is_none() {
                        make(view.kind, placeholders, &mut |pointer| (view.upcast)(pointer, &mut made));
                    }
                }
            }
        }
        made
    }

    pub(crate) fn placeholder<P: Clone + 'static>(self, placeholders: &mut Placeholders<'_>) -> Option<P> {
        self.any(placeholders, |kind, placeholders, give| kind.placeholder(placeholders, give))
    }

    pub(crate) fn dead<W: Clone + 'static>(self, placeholders: &mut Placeholders<'_>) -> Option<W> {
        self.any(placeholders, |kind, placeholders, give| kind.dead(placeholders, give))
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
    /// The implementor of `trait_object` that the next value names.
    pub(super) fn implementor(&mut self, trait_object: TypeId, trait_name: &str) -> Result<&'a Implementor> {
        let registry: &'a Registry = self.settings.registry();
        let implementors = registry.implementors(trait_object);
        let named = |name: &str| {
            let found = implementors?.named(name)?;
            Some(implementors?.check_unrivalled(found).map(|()| found))
        };
        let start = self.offset();
        if let Some(found) = self.leading_type_name().and_then(named) {
            return found.map_err(|error| error.or_at(start));
        }
        let sample = self.sample(Sampling::RECORD)?;
        match &sample.type_name {
            Some(name) => match named(name) {
                Some(found) => found.map_err(|error| error.or_at(start)),
                None => Err(unknown_type(name, implementors.into_iter().flat_map(|all| all.names()), sample.at)),
            },
            None if sample.token == Token::Object => Err(missing_type(&short_type_name(trait_name), sample.at)),
            None => Err(self.mismatch(&format!("an object that is a {}", short_type_name(trait_name)))),
        }
    }

    pub(crate) fn boxed_implementor<D: ?Sized + 'static>(&mut self) -> Result<Box<D>> {
        let mut boxed = None;
        self.read_implementor(TypeId::of::<D>(), std::any::type_name::<D>(), &mut boxed)?;
        Ok(boxed.expect("a builder fills the box of the trait it was registered for"))
    }

    fn read_implementor(&mut self, trait_object: TypeId, trait_name: &str, boxed: &mut dyn Any) -> Result<()> {
        self.refuse_flattening()?;
        let implementor = self.implementor(trait_object, trait_name)?;
        let read = implementor.builders().read_boxed;
        if implementor.wrapped { self.unwrap_named(&mut |reader| read(reader, boxed)) } else { read(self, boxed) }
    }

    #[inline]
    pub(super) fn refuse_flattening(&mut self) -> Result<()> {
        if !self.leftovers.active {
            return Ok(());
        }
        let message = "a pointer or trait object cannot be flattened; remove `flatten` from its field";
        Err(Error::at(ErrorKind::TypeMismatch, self.cursor.at, message))
    }
}
