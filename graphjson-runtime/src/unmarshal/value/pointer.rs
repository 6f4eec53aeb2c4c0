//! `Rc`, `Arc` and `Weak`: the reader's untyped answers, as the pointers that were asked for.

use std::any::{Any, type_name};

use super::implementor::Upcast;
use super::kind::Typed;
use super::target::TargetAs;
use crate::describe::Description;
use crate::error::{Error, ErrorKind, Result, short_type_name};
use crate::pointer::{Family, Pointer, Weak};
use crate::unmarshal::objects::{Give, Store};
use crate::unmarshal::reader::{Reader, Want};
use crate::unmarshal::resolver::{Found, Place};

const LONGEST_RUN: usize = 16;

#[inline]
fn typed<P: Pointer>(store: &dyn Store) -> Option<&Typed<P>> {
    (store as &dyn Any).downcast_ref()
}

impl Reader<'_> {
    #[inline]
    pub(crate) fn strong<F: Family, A: TargetAs<T> + ?Sized, T: ?Sized + 'static>(&mut self) -> Result<F::Strong<T>> {
        let (at, want) = (self.source().offset(), A::want::<F>());
        let found = self.pointer(want, A::TARGET_READ_AS, true)?;
        if let Found::Built(place) = found
            && let Some(store) = typed::<F::Strong<T>>(self.objects().store(place.pool))
        {
            return Ok(store.built[place.index as usize].clone());
        }
        self.converted_pointer(found, want, true, at)
    }

    #[inline]
    pub(crate) fn weak<F: Family, A: TargetAs<T> + ?Sized, T: ?Sized + 'static>(&mut self) -> Result<Weak<F, T>> {
        let (at, want) = (self.source().offset(), A::want::<F>());
        let found = self.pointer(want, A::TARGET_READ_AS, false)?;
        let exact = match found {
            Found::Built(place) => typed::<F::Strong<T>>(self.objects().store(place.pool))
                .map(|store| store.built[place.index as usize].downgrade()),
            Found::Opening(place) => typed::<F::Strong<T>>(self.objects().store(place.pool))
                .map(|store| store.opening[place.index as usize].clone()),
            Found::Nothing(_) => None,
            Found::External(number) => {
                Some(self.external::<F::Strong<T>>(number as usize, Some(want), at)?.downgrade())
            }
        };
        exact.map_or_else(|| self.converted_pointer(found, want, false, at), Ok)
    }

    /// The pointer to `found` as a trait object's, or the error that it is of the wrong type.
    #[inline(never)]
    fn converted_pointer<P: Clone + 'static>(
        &mut self,
        found: Found,
        want: Want,
        strong: bool,
        at: usize,
    ) -> Result<P> {
        let number = match found {
            Found::Built(Place { pool, .. }) | Found::Opening(Place { pool, .. }) | Found::Nothing(pool) => pool,
            Found::External(number) => return self.external(number as usize, Some(want), at),
        };
        let mut pointer = None;
        self.offer((found, number), want, strong, &mut |concrete, upcast| match upcast {
            Some(upcast) => upcast(concrete, &mut pointer),
            None => pointer = concrete.downcast_ref().cloned(),
        });
        pointer.ok_or_else(|| {
            let message = format!(
                "this reference leads to an object that was read as `{}`, but `{}` is needed here; correct the id, or use one type for both",
                short_type_name(self.objects().traits(number).name),
                short_type_name(type_name::<P>())
            );
            Error::at(ErrorKind::WrongReferenceType, at, message)
        })
    }

    /// Hands the concrete pointer to `take`, with the upcast to the wanted type if there is one.
    fn offer(
        &mut self,
        (found, number): (Found, u16),
        want: Want,
        strong: bool,
        take: &mut dyn FnMut(&dyn Any, Option<Upcast>),
    ) {
        let (registry, objects) = (self.source().settings().registry(), self.objects());
        let upcast = match want {
            Want::Exactly(_) => None,
            Want::Implementor(wanted) => (registry.implementors((wanted.trait_object)()))
                .and_then(|all| all.of_type(objects.traits(number).core_type)?.view((wanted.holder)()))
                .map(|view| view.upcast),
        };
        let give: Give<'_> = &mut |concrete| take(concrete, upcast);
        match found {
            Found::Built(place) if strong => give(objects.store(number).built(place.index)),
            Found::Built(place) => objects.store(number).downgraded(place.index, give),
            Found::Opening(place) => give(objects.store(number).opening(place.index)),
            Found::Nothing(_) | Found::External(_) => objects.kind(number).dead(objects.tracer().placeholders(), give),
        }
    }

    /// Reads the next elements, as far as they refer to objects that exist and are of the type `P`.
    /// Returns whether there were any.
    ///
    /// Each reference costs three dependent cache misses: its slot, its stored pointer, and its count.
    /// Taking each step for a whole run, in a loop of its own, lets the processor wait for them together.
    #[inline]
    pub(crate) fn known_references<P: Pointer>(&mut self, target: &'static Description, pointers: &mut Vec<P>) -> bool {
        self.source().may_begin_run(target) && self.at_known_reference() && self.take_run(pointers)
    }

    fn at_known_reference(&mut self) -> bool {
        let (source, resolver, _) = self.parts();
        source.run_of_references().next().is_some_and(|(key, _)| resolver.peek(key).is_some())
    }

    #[inline(never)]
    fn take_run<P: Pointer>(&mut self, pointers: &mut Vec<P>) -> bool {
        let mut run = [(Place::default(), true, 0); LONGEST_RUN];
        let length = self.run_of_places(&mut run);
        let (source, resolver, objects) = self.parts();
        let run = &run[..length];
        let Some(store) = run.first().and_then(|(place, ..)| typed::<P>(objects.store(place.pool))) else {
            return false;
        };
        pointers.extend(run.iter().map(|(place, ..)| store.built[place.index as usize].clone()));
        source.resume_at(run[length - 1].2);
        resolver.note_used(run.iter().all(|&(_, is_finished, _)| is_finished));
        true
    }

    /// Fills `run` with places of one pool, whether each is finished, and where its reference ends.
    fn run_of_places(&mut self, run: &mut [(Place, bool, usize); LONGEST_RUN]) -> usize {
        let (source, resolver, _) = self.parts();
        let (mut keys, mut count) = ([None; LONGEST_RUN], 0);
        for (key, end) in source.run_of_references().take(LONGEST_RUN) {
            (keys[count], run[count].2) = (Some(key), end);
            count += 1;
        }
        let mut existing = [None; LONGEST_RUN];
        for (key, existing) in keys[..count].iter().zip(&mut existing) {
            *existing = key.and_then(|key| resolver.peek(key));
        }
        let of_one_pool = existing
            .iter()
            .map_while(|found| found.filter(|found| Some(found.0.pool) == existing[0].map(|first| first.0.pool)));
        of_one_pool.zip(run).map(|(found, entry)| (entry.0, entry.1) = found).count()
    }
}
