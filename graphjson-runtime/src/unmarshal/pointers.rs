//! Pointers: finds or builds the object that each one leads to.

use std::any::{Any, TypeId, type_name};
use std::mem;

use super::definition::Definition;
use super::kind::{Give, Kind, Typed};
use super::mention::Mention;
use super::objects::{Place, State};
use super::reader::{NOWHERE, Pass, Reader};
use super::{Placeholders, Target};
use crate::describe::Form;
use crate::error::{Error, ErrorKind, Result, short_type_name};
use crate::pointer::{Family, Pointer, Weak};

/// What a position takes.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub enum Want {
    Exactly(&'static dyn Kind),
    Implementor(&'static AnyImplementor),
}

/// Any implementor of a trait, in one kind of holder.
pub struct AnyImplementor {
    pub(super) trait_object: fn() -> TypeId,
    pub(super) holder: fn() -> TypeId,
    name: fn() -> &'static str,
}

impl Want {
    pub(crate) fn implementor<F: Family, T: ?Sized + Target>() -> Self {
        Self::Implementor(&AnyImplementor {
            trait_object: T::core_type,
            holder: TypeId::of::<F::Strong<T>>,
            name: type_name::<T>,
        })
    }
}

#[derive(Clone, Copy)]
struct Request {
    want: Want,
    form: Form,
    strong: bool,
}

#[derive(Clone, Copy)]
enum Found {
    Built(Place),
    /// Only a `Weak` exists so far.
    Opening(Place),
    /// A `Weak` that has to stay dead for now.
    Nothing(u16),
}

impl<'a> Reader<'a> {
    #[inline]
    pub(crate) fn strong<F: Family, T: ?Sized + Target>(&mut self) -> Result<F::Strong<T>> {
        let (at, want) = (self.offset(), T::want::<F>());
        let found = self.resolve(Request { want, form: T::TARGET_READ_AS.form, strong: true })?;
        if let Found::Built(place) = found
            && let Some(store) = self.typed::<F::Strong<T>>(place)
        {
            return Ok(store.built[place.index as usize].clone());
        }
        self.converted_pointer(found, want, true, at)
    }

    #[inline]
    pub(crate) fn weak<F: Family, T: ?Sized + Target>(&mut self) -> Result<Weak<F, T>> {
        let (at, want) = (self.offset(), T::want::<F>());
        let found = self.resolve(Request { want, form: T::TARGET_READ_AS.form, strong: false })?;
        let exact = match found {
            Found::Built(place) => {
                self.typed::<F::Strong<T>>(place).map(|store| store.built[place.index as usize].downgrade())
            }
            Found::Opening(place) => {
                self.typed::<F::Strong<T>>(place).map(|store| store.opening[place.index as usize].clone())
            }
            Found::Nothing(_) => None,
        };
        exact.map_or_else(|| self.converted_pointer(found, want, false, at), Ok)
    }

    #[inline]
    pub(super) fn typed<P: Pointer>(&self, place: Place) -> Option<&Typed<P>> {
        (&*self.objects.pool(place.pool).store as &dyn Any).downcast_ref()
    }

    /// The pointer to `found` as a trait object's, or the error that it is of the wrong type.
    #[inline(never)]
    fn converted_pointer<P: Clone + 'static>(&self, found: Found, want: Want, strong: bool, at: usize) -> Result<P> {
        let mut pointer = None;
        let pool = self.offer(found, want, strong, &mut |concrete, upcast| match upcast {
            Some(upcast) => upcast(concrete, &mut pointer),
            None => pointer = concrete.downcast_ref().cloned(),
        });
        pointer.ok_or_else(|| {
            let message = format!(
                "this reference leads to an object that was read as `{}`, but `{}` is needed here; correct the id, or use one type for both",
                short_type_name(self.objects.pool(pool).traits.name),
                short_type_name(type_name::<P>())
            );
            Error::at(ErrorKind::WrongReferenceType, at, message)
        })
    }

    /// Hands the concrete pointer to `take`, with the upcast to the wanted type if there is one.
    fn offer(
        &self,
        found: Found,
        want: Want,
        strong: bool,
        take: &mut dyn FnMut(&dyn Any, Option<super::implementor::Upcast>),
    ) -> u16 {
        let (Found::Built(Place { pool: number, .. })
        | Found::Opening(Place { pool: number, .. })
        | Found::Nothing(number)) = found;
        let pool = self.objects.pool(number);
        let upcast = match want {
            Want::Exactly(_) => None,
            Want::Implementor(wanted) => (self.settings.registry().implementors((wanted.trait_object)()))
                .and_then(|all| all.of_type(pool.traits.core_type)?.view((wanted.holder)()))
                .map(|view| view.upcast),
        };
        let give: Give<'_> = &mut |concrete| take(concrete, upcast);
        match found {
            Found::Built(place) if strong => give(pool.store.built(place.index)),
            Found::Built(place) => pool.store.downgraded(place.index, give),
            Found::Opening(place) => give(pool.store.opening(place.index)),
            Found::Nothing(_) => pool.kind.dead(&mut Placeholders::new(self.settings.registry()), give),
        }
        number
    }

    fn resolve(&mut self, request: Request) -> Result<Found> {
        self.refuse_flattening()?;
        let start = self.cursor.at;
        let key = match self.mention(request.form)? {
            Mention::Reference(key) => {
                if self.objects.slots[key as usize].state == State::Unseen {
                    self.reach_ahead(key, request, start)?;
                }
                key
            }
            Mention::Definition { key, content_at } => {
                let definition = self.definition(key, content_at, request.want)?;
                match definition.key {
                    Some(key) if self.is_defined_elsewhere(key)? => self.pass_definition(key, start)?,
                    Some(key) => self.meet(definition, request.strong).map(|_| key)?,
                    None => return self.define_anonymous(request, definition),
                }
            }
        };
        if self.pass == Pass::Rehearsal {
            self.plan.note_edge(self.scope, key, request.strong);
        }
        self.use_object(key, request.strong, start)
    }

    #[inline]
    fn use_object(&mut self, key: u32, strong: bool, at: usize) -> Result<Found> {
        let slot = self.objects.slots[key as usize];
        let found = match slot.state {
            State::Settled => return Ok(Found::Built(slot.place())),
            State::Waiting | State::Doubtful => Found::Built(slot.place()),
            State::OpenWithWeak if !strong => Found::Opening(slot.place()),
            State::Unseen | State::Open | State::OpenWithWeak => self.not_yet(key, strong, at)?,
        };
        self.doubt().map(|()| found)
    }

    /// What a pointer gets when its object cannot exist yet.
    #[cold]
    fn not_yet(&mut self, key: u32, strong: bool, at: usize) -> Result<Found> {
        let pool = match self.pass {
            Pass::Stream | Pass::Indexed => return Err(self.retry_in(Pass::Rehearsal)),
            Pass::Rehearsal => self.objects.slots[key as usize].pool,
            Pass::Planned(_) => self.objects.pool_for(self.plan.step(key).kind),
        };
        if self.pass != Pass::Rehearsal {
            if self.objects.slots[key as usize].state == State::Unseen
                && self.objects.await_cell(key, pool, self.plan.step(key).start)
            {
                return Ok(Found::Built(self.objects.slots[key as usize].place()));
            }
            if !self.scope.in_cell {
                return Err(self.objects.no_placeholder(pool).or_at(at));
            }
            self.scope.needs_relinking = true;
        }
        if strong { self.objects.stand_in(pool, at).map(Found::Built) } else { Ok(Found::Nothing(pool)) }
    }

    /// Deals with a reference to an object that has not been met.
    #[inline(never)]
    fn reach_ahead(&mut self, key: u32, request: Request, at: usize) -> Result<()> {
        match (self.pass, request.want) {
            (Pass::Planned(_), _) => return Ok(()),
            (Pass::Stream, Want::Exactly(kind)) if self.root.awaits_table => {
                let pool = self.objects.pool_for(kind);
                if self.objects.await_cell(key, pool, at) {
                    let place = self.objects.slots[key as usize].place();
                    self.objects.met_weakly.extend((!request.strong).then_some(place));
                    return Ok(());
                }
            }
            _ => {}
        }
        let target = self.index()?.entries[key as usize].start;
        let resume = (self.cursor.at, mem::take(&mut self.scope.pointer_depth));
        (self.cursor.at, self.claim.object_at) = (target, NOWHERE);
        let defined = self.wrapped_content(target, true).and_then(|content_at| {
            let definition = self.definition(Some(key), content_at, request.want)?;
            self.meet(definition, request.strong)
        });
        if let Err(error) = defined {
            return Err(self.blame_reference(error, at, target));
        }
        (self.cursor.at, self.scope.pointer_depth) = resume;
        Ok(())
    }

    /// Works out the type and the key of the definition at the cursor.
    #[inline]
    fn definition(&mut self, key: Option<u32>, content_at: Option<usize>, want: Want) -> Result<Definition> {
        let start = self.cursor.at;
        let kind = match want {
            Want::Exactly(kind) => kind,
            Want::Implementor(wanted) => {
                let implementor = self.implementor((wanted.trait_object)(), (wanted.name)())?;
                implementor.view((wanted.holder)()).expect("every holder that compiles has a view").kind
            }
        };
        let pool = self.objects.pool_for(kind);
        let may_recur = key.is_some();
        let key = match self.pass {
            Pass::Rehearsal | Pass::Planned(_) if key.is_none() => Some(self.anonymous_key(start, kind)?),
            _ => key,
        };
        Ok(Definition { key, pool, start, content_at, may_recur })
    }

    fn is_defined_elsewhere(&mut self, key: u32) -> Result<bool> {
        let is_seen = self.objects.slots[key as usize].state != State::Unseen;
        if self.pass == Pass::Stream {
            // This may be an element with an id, and no table follows one of those.
            self.root.awaits_table &= self.root.array_at == NOWHERE;
            return if is_seen { Err(self.retry_in(Pass::Indexed)) } else { Ok(false) };
        }
        Ok(is_seen || matches!(self.pass, Pass::Planned(_)))
    }

    fn pass_definition(&mut self, key: u32, start: usize) -> Result<u32> {
        self.cursor = match self.plan.end_of(key) {
            Some(end) => self.cursor.moved_to(end),
            None => self.skipped(self.cursor.moved_to(start), false)?,
        };
        Ok(key)
    }

    #[inline]
    fn define_anonymous(&mut self, request: Request, definition: Definition) -> Result<Found> {
        let slot = self.meet(definition, request.strong)?;
        if slot.state != State::Settled {
            self.doubt()?;
        }
        Ok(Found::Built(slot.place()))
    }
}
