//! References to objects outside the document.

use std::any::{TypeId, type_name};

use crate::describe::Description;
use crate::error::{Error, ErrorKind, Result, quoted, short_type_name};
use crate::unmarshal::reader::{ExpectedPointer, Reader};
use crate::wire::source::Occurrence;

impl Reader<'_> {
    /// Reads a pointer that can only be an external.
    pub(crate) fn only_external<P: Clone + 'static>(&mut self) -> Result<P> {
        let at = self.source().offset();
        if let Occurrence::Reference(key) = self.source().occurrence(Description::OPAQUE)? {
            match self.source().external(key) {
                Some(number) => return self.external(number, None, at),
                // A dangling reference has a better message than the mismatch below.
                None => {
                    self.source().find(key, at)?;
                }
            }
        }
        self.source().resume_at(at);
        Err(self.source().mismatch("a reference to an external"))
    }

    /// Passes over a reference to an external of this type, without needing the object.
    pub(super) fn probe_external(&mut self, pointer_type: TypeId) -> Result<()> {
        let at = self.source().offset();
        let source = self.source();
        let number = if let Occurrence::Reference(key) = source.occurrence(Description::OPAQUE)? {
            source.external(key)
        } else {
            None
        };
        if number
            .zip(source.settings().externals.as_ref())
            .is_some_and(|(number, all)| all.entries()[number].pointer_type == pointer_type)
        {
            return Ok(());
        }
        source.resume_at(at);
        Err(source.mismatch("a reference to an external of its type"))
    }

    /// The external of this `number` as a `P`, which may be the trait object that is `wanted`.
    #[cold]
    pub(super) fn external<P: Clone + 'static>(
        &mut self,
        number: usize,
        wanted: Option<ExpectedPointer>,
        at: usize,
    ) -> Result<P> {
        let settings = self.source().settings();
        let external = self.placeholders().externals().get(number);
        let mut pointer = external.and_then(|external| external.downcast_ref().cloned());
        if let (Some(ExpectedPointer::Implementor(wanted)), Some(external)) = (wanted, external) {
            let implementors =
                settings.registry().implementors((wanted.trait_object)()).into_iter().flat_map(|all| all.all());
            for trait_pointer in implementors.filter_map(|implementor| implementor.trait_pointer((wanted.holder)())) {
                (trait_pointer.upcast)(&**external, &mut pointer);
            }
        }
        pointer.ok_or_else(|| {
            let entry = &settings.externals.as_ref().expect("it was found among them").entries()[number];
            let message = format!(
                "the external {} is a `{}`, but `{}` is needed here; insert it as that",
                quoted(&entry.name),
                short_type_name(entry.type_name),
                short_type_name(type_name::<P>())
            );
            Error::at(ErrorKind::WrongReferenceType, at, message)
        })
    }
}
