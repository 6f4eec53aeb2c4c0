//! Turns the reader's untyped [`Found`] into the `Rc`, `Arc` or `Weak` that was asked for.

use std::any::{Any, type_name};

use super::implementor::Upcast;
use super::kind::TypedStore;
use super::target::TargetAs;
use crate::describe::Description;
use crate::error::{Error, ErrorKind, Result, short_type_name};
use crate::pointer::{Family, Pointer, Weak};
use crate::unmarshal::objects::{Receive, Store};
use crate::unmarshal::reader::{ExpectedPointer, Reader};
use crate::unmarshal::resolver::{Found, Stored};

const LONGEST_RUN: usize = 16;

/// References in a row, to objects of one pool.
struct Run {
    pool: u16,
    length: usize,
    /// The offset after the last.
    end: usize,
    is_finished: bool,
}

#[inline]
fn typed<P: Pointer>(store: &dyn Store) -> Option<&TypedStore<P>> {
    (store as &dyn Any).downcast_ref()
}

impl Reader<'_> {
    #[inline]
    pub(crate) fn strong<F: Family, A: TargetAs<T> + ?Sized, T: ?Sized + 'static>(&mut self) -> Result<F::Strong<T>> {
        let at = self.source().offset();
        let want = A::want::<F>();
        let found = self.pointer(want, A::TARGET_READ_AS, true)?;
        if let Found::Built(stored) = found
            && let Some(store) = typed::<F::Strong<T>>(self.objects().store(stored.pool))
        {
            return Ok(store.built[stored.index as usize].clone());
        }
        self.converted_pointer(found, want, true, at)
    }

    #[inline]
    pub(crate) fn weak<F: Family, A: TargetAs<T> + ?Sized, T: ?Sized + 'static>(&mut self) -> Result<Weak<F, T>> {
        let at = self.source().offset();
        let want = A::want::<F>();
        let found = self.pointer(want, A::TARGET_READ_AS, false)?;
        let exact = match found {
            Found::Built(stored) => typed::<F::Strong<T>>(self.objects().store(stored.pool))
                .map(|store| store.built[stored.index as usize].downgrade()),
            Found::WeakOnly(stored) => typed::<F::Strong<T>>(self.objects().store(stored.pool))
                .map(|store| store.opening[stored.index as usize].clone()),
            Found::DeadWeak(_) => None,
            Found::External(number) => {
                Some(self.external::<F::Strong<T>>(number as usize, Some(want), at)?.downgrade())
            }
        };
        exact.map_or_else(|| self.converted_pointer(found, want, false, at), Ok)
    }

    /// The slow path: upcasts the pointer to a trait object, or reports that it has the wrong type.
    #[inline(never)]
    fn converted_pointer<P: Clone + 'static>(
        &mut self,
        found: Found,
        want: ExpectedPointer,
        strong: bool,
        at: usize,
    ) -> Result<P> {
        let number = match found {
            Found::Built(Stored { pool, .. }) | Found::WeakOnly(Stored { pool, .. }) | Found::DeadWeak(pool) => pool,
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
                short_type_name(self.objects().type_info(number).name),
                short_type_name(type_name::<P>())
            );
            Error::at(ErrorKind::WrongReferenceType, at, message)
        })
    }

    /// Hands the concrete pointer to `take`, with the upcast to the wanted type if there is one.
    fn offer(
        &mut self,
        (found, number): (Found, u16),
        want: ExpectedPointer,
        strong: bool,
        take: &mut dyn FnMut(&dyn Any, Option<Upcast>),
    ) {
        let registry = self.source().settings().registry();
        let objects = self.objects();
        let upcast = match want {
            ExpectedPointer::Exactly(_) => None,
            ExpectedPointer::Implementor(wanted) => (registry.implementors((wanted.trait_object)()))
                .and_then(|all| all.of_type(objects.type_info(number).core_type)?.trait_pointer((wanted.holder)()))
                .map(|trait_pointer| trait_pointer.upcast),
        };
        let receive: Receive<'_> = &mut |concrete| take(concrete, upcast);
        match found {
            Found::Built(stored) if strong => receive(objects.store(number).built(stored.index)),
            Found::Built(stored) => objects.store(number).downgraded(stored.index, receive),
            Found::WeakOnly(stored) => receive(objects.store(number).opening(stored.index)),
            Found::DeadWeak(_) | Found::External(_) => {
                objects.kind(number).dead(objects.tracer().placeholders(), receive)
            }
        }
    }

    /// Reads the next array elements, as far as they are references to existing objects of the type `P`. Returns
    /// whether there were any.
    ///
    /// In a large graph, each reference costs cache misses. In loops this short, the processor waits for them all at
    /// once.
    #[inline]
    pub(crate) fn known_references<P: Pointer>(&mut self, target: &'static Description, pointers: &mut Vec<P>) -> bool {
        self.source().may_begin_run(target) && self.take_run(pointers)
    }

    #[inline(never)]
    fn take_run<P: Pointer>(&mut self, pointers: &mut Vec<P>) -> bool {
        let mut indices = [0; LONGEST_RUN];
        let Some(run) = self.run_at_hand(&mut indices) else { return false };
        let (source, resolver, objects) = self.parts();
        let Some(store) = typed::<P>(objects.store(run.pool)) else { return false };
        pointers.extend(indices[..run.length].iter().map(|&index| store.built[index as usize].clone()));
        source.resume_at(run.end);
        resolver.note_used(run.is_finished);
        true
    }

    /// Finds the run at the cursor, and puts the index of each of its pointers into `indices`.
    fn run_at_hand(&mut self, indices: &mut [u32; LONGEST_RUN]) -> Option<Run> {
        let (source, resolver, _) = self.parts();
        let mut run = Run { pool: 0, length: 0, end: 0, is_finished: true };
        for (index, (key, end)) in indices.iter_mut().zip(source.run_of_references()) {
            let existing = resolver.peek(key).filter(|(stored, _)| run.length == 0 || stored.pool == run.pool);
            let Some((stored, is_finished)) = existing else { break };
            *index = stored.index;
            run = Run { pool: stored.pool, length: run.length + 1, end, is_finished: run.is_finished & is_finished };
        }
        (run.length > 0).then_some(run)
    }
}
