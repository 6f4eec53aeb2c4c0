//! Pointers: finds or builds the object that each one leads to.

use std::any::{Any, TypeId, type_name};
use std::mem;

use super::id::is_dense;
use super::kind::{Give, Kind, Typed};
use super::objects::{Place, Slot, State};
use super::plan::Step;
use super::reader::{NOWHERE, Pass, Reader, Scope};
use super::{Id, Placeholders, Target};
use crate::dialect::Marker;
use crate::error::{Error, ErrorKind, Result, short_type_name};
use crate::pointer::{Family, Pointer, Weak};
use crate::schema::Form;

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

/// What stands at a pointer's position.
pub(super) enum Mention {
    Reference(u32),
    /// `content_at` is where the target stands, if that is inside a wrapper.
    Definition {
        key: Option<u32>,
        content_at: Option<usize>,
    },
}

/// An object's text, about to be read.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub(super) key: Option<u32>,
    pub(super) pool: u16,
    pub(super) start: usize,
    pub(super) content_at: Option<usize>,
    /// Something inside it may refer to it.
    pub(super) may_recur: bool,
}

impl<'a> Reader<'a> {
    #[inline]
    pub(crate) fn strong<F: Family, T: ?Sized + Target>(&mut self) -> Result<F::Strong<T>> {
        let (at, want) = (self.offset(), T::want::<F>());
        let found = self.resolve(Request { want, form: T::TARGET_FORM, strong: true })?;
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
        let found = self.resolve(Request { want, form: T::TARGET_FORM, strong: false })?;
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
    fn typed<P: Pointer>(&self, place: Place) -> Option<&Typed<P>> {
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
            Found::Nothing(_) => pool.kind.dead(&mut Placeholders::new(self.settings), give),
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
                    Some(key) => self.define_for(request, definition).map(|_| key)?,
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
                && self.await_cell(key, pool, self.plan.step(key).start)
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

    /// Makes an empty cell for an object whose text comes later, if it is a cell.
    fn await_cell(&mut self, key: u32, pool: u16, offset: usize) -> bool {
        let Some(place) = self.objects.allocate_cell(pool, offset) else { return false };
        self.objects.slots[key as usize] = Slot::new(place, State::Waiting);
        self.objects.waiting += 1;
        true
    }

    /// Deals with a reference to an object that has not been met.
    #[inline(never)]
    fn reach_ahead(&mut self, key: u32, request: Request, at: usize) -> Result<()> {
        match (self.pass, request.want) {
            (Pass::Planned(_), _) => return Ok(()),
            (Pass::Stream, Want::Exactly(kind)) if self.root.awaits_table => {
                let pool = self.objects.pool_for(kind);
                if self.await_cell(key, pool, at) {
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
            self.define_for(request, definition)
        });
        if let Err(error) = defined {
            return Err(self.blame_reference(error, at, target));
        }
        (self.cursor.at, self.scope.pointer_depth) = resume;
        Ok(())
    }

    /// Reads a reference, or looks at the markers of a definition.
    #[inline]
    pub(super) fn mention(&mut self, form: Form) -> Result<Mention> {
        let mut ahead = self.cursor;
        if self.standard
            && ahead.eat_exactly("{\"@ref\":")
            && let Some(id) = ahead.plain_unsigned()
            && ahead.byte() == b'}'
        {
            let at = mem::replace(&mut self.cursor.at, ahead.at + 1);
            return self.key_of(&Id::Number(id), at).map(Mention::Reference);
        }
        self.other_mention(form)
    }

    #[inline(never)]
    fn other_mention(&mut self, form: Form) -> Result<Mention> {
        const ANONYMOUS: Mention = Mention::Definition { key: None, content_at: None };
        let start = self.cursor.at;
        if self.cursor.byte() != b'{' || start == self.claim.object_at {
            let is_id = match self.cursor.byte() {
                b'"' => form == Form::Record,
                _ => matches!(form, Form::Record | Form::Choice) && self.cursor.at_number(),
            };
            if is_id && self.has_bare_references() {
                let id = Id::read(&mut self.cursor)?;
                return self.key_of(&id, start).map(Mention::Reference);
            }
            return Ok(ANONYMOUS);
        }
        if let Some((key, entry)) = self.index.and_then(|index| index.at(start)) {
            let has_id = entry.markers.has(Marker::Id);
            return Ok(Mention::Definition {
                key: has_id.then_some(key),
                content_at: self.wrapped_content(start, has_id)?,
            });
        }
        if let Some(id) = self.compact_markers() {
            let key = id.map(|id| self.key_of(&Id::Number(id), start)).transpose()?;
            return Ok(Mention::Definition { key, content_at: None });
        }
        let head = self.head(start)?;
        if let (Some(id), Some(end)) = (&head.reference, head.end) {
            self.cursor.at = end;
            return self.key_of(id, start).map(Mention::Reference);
        }
        let content_at = if head.value_at.is_some() { self.wrapped_content(start, head.id.is_some())? } else { None };
        let Some((id, id_at)) = head.id else { return Ok(Mention::Definition { key: None, content_at }) };
        self.claim.id_at = id_at;
        Ok(Mention::Definition { key: Some(self.key_of(&id, start)?), content_at })
    }

    /// The id, if any, of an object that begins as we write a struct: type, id, and then data.
    fn compact_markers(&mut self) -> Option<Option<u64>> {
        let mut ahead = self.cursor.moved_to(self.cursor.at + 1);
        let has_type =
            self.standard && ahead.eat_exactly("\"@type\":") && ahead.byte() == b'"' && ahead.plain_string().is_some();
        let before_id = ahead.at;
        let mut id = None;
        if self.standard && (!has_type || ahead.eat_exactly(",")) && ahead.eat_exactly("\"@id\":") {
            let id_at = ahead.at;
            id = Some(ahead.plain_unsigned()?);
            (self.claim.id_at, self.claim.member) = (id_at, (before_id, ahead.at));
            ahead.eat_exactly(",");
        }
        let at_data = matches!(ahead.rest(), [b'"', letter, ..] if !matches!(letter, b'@' | b'\\'));
        (self.standard && at_data).then_some(id)
    }

    /// Where the content of the wrapper at `start` is, if the wrapper is a pointer's own.
    fn wrapped_content(&mut self, start: usize, has_id: bool) -> Result<Option<usize>> {
        if self.index.and_then(|index| index.at(start)).is_some_and(|(_, entry)| !entry.markers.has(Marker::Value)) {
            return Ok(None);
        }
        let head = self.head(start)?;
        let is_own = match &head.type_name {
            Some(name) => !head.is_custom && self.is_wrapper_name(name),
            // Around `null` and without an id, it is an `Option`'s.
            None => has_id || !self.at_wrapped_null(self.cursor.moved_to(start)),
        };
        if head.value_at.is_some() && head.items_at.or(head.keys_at).is_some() {
            return Err(super::collection::misplaced_marker(start));
        }
        Ok(head.value_at.filter(|_| is_own))
    }

    /// The slot of the object that `id`, met in the object at offset `at`, names.
    #[inline]
    fn key_of(&mut self, id: &Id<'a>, at: usize) -> Result<u32> {
        match (self.index, id) {
            (Some(index), _) => index.find(id, at),
            (None, &Id::Number(id))
                if id < self.objects.slots.len() as u64 && self.root.unclaimed.is_none_or(|root| root.0 != id) =>
            {
                Ok(id as u32)
            }
            (None, _) => self.new_streamed_key(id, at),
        }
    }

    fn new_streamed_key(&mut self, id: &Id<'a>, at: usize) -> Result<u32> {
        let id = match *id {
            Id::Number(id) if is_dense(id, self.objects.count() + self.scope.pointer_depth as usize) => id,
            _ => return Err(self.retry_in(Pass::Indexed)),
        };
        if let Some((_, root_at)) = self.root.unclaimed.take_if(|root| root.0 == id)
            && root_at != at
        {
            return Err(self.retry_in(Pass::Indexed));
        }
        self.objects.slots.resize(self.objects.slots.len().max(id as usize + 1), Slot::default());
        Ok(id as u32)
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
        let slot = self.define_for(request, definition)?;
        if slot.state == State::Doubtful {
            self.doubt()?;
        }
        Ok(Found::Built(slot.place()))
    }

    #[inline]
    fn define_for(&mut self, request: Request, definition: Definition) -> Result<Slot> {
        let slot = self.define(definition, None)?;
        if !request.strong {
            self.objects.met_weakly.push(slot.place());
        }
        if let (Pass::Rehearsal, Some(key)) = (self.pass, definition.key) {
            self.plan.note_finished(Step {
                key,
                kind: self.objects.pool(definition.pool).kind,
                start: definition.start,
                content_at: definition.content_at,
                end: self.cursor.at,
                reaches_cycle: slot.state == State::Doubtful,
                met_weakly: !request.strong,
                needs_opening: false,
            });
        }
        Ok(slot)
    }

    /// Reads an object. `once_open` runs when its `Weak` exists, before its text is read.
    pub(super) fn define(
        &mut self,
        definition: Definition,
        mut once_open: Option<super::indirect::Read<'_, 'a>>,
    ) -> Result<Slot> {
        let limits = &self.settings.limits;
        if self.scope.pointer_depth as usize >= limits.pointer_depth {
            return Err(limits.pointer_depth_error().or_at(definition.start));
        }
        let inner = Scope {
            key: definition.key,
            pointer_depth: self.scope.pointer_depth + 1,
            first_copy: if definition.may_recur { self.copies.len() as u32 } else { self.scope.first_copy },
            ..Scope::default()
        };
        let (outer, depth, doubts) = (mem::replace(&mut self.scope, inner), self.depth, self.doubts);
        let mut place = Place::default();
        let mut build = |reader: &mut Self| reader.build(&definition, once_open.take()).map(|built| place = built);
        if self.depth.enter_pointer(limits.nesting) { build(self) } else { self.with_room(&mut build) }?;
        if definition.content_at.is_some() {
            self.leave_wrapper(definition.start)?;
        }
        let slot = Slot::new(place, if self.doubts == doubts { State::Settled } else { State::Doubtful });
        if let Some(key) = definition.key {
            self.objects.slots[key as usize] = slot;
            if self.scope.needs_relinking || self.scope.needs_settling {
                self.plan.note_provisional(key, self.scope);
            }
        }
        (self.scope, self.depth, self.claim.object_at) = (outer, depth, NOWHERE);
        Ok(slot)
    }

    #[inline]
    fn build(
        &mut self,
        definition: &Definition,
        mut once_open: Option<super::indirect::Read<'_, 'a>>,
    ) -> Result<Place> {
        let &Definition { key, pool, start, content_at, may_recur } = definition;
        let kind = self.objects.pool(pool).kind;
        let begin = |reader: &mut Self, slot: Slot| {
            if let Some(key) = key {
                reader.objects.slots[key as usize] = slot;
            }
            (reader.cursor.at, reader.claim.object_at) = (content_at.unwrap_or(start), start);
        };
        let slot = key.map(|key| self.objects.slots[key as usize]).unwrap_or_default();
        self.objects.waiting -= usize::from(slot.state == State::Waiting);
        let existing = match slot.state {
            State::Unseen if may_recur => self.objects.allocate_cell(pool, start),
            State::Unseen => None,
            _ => Some(slot.place()),
        };
        if let Some(place) = existing {
            begin(self, Slot::new(place, State::Doubtful));
            return kind.refill(self, place).map(|()| place);
        }
        let index = if may_recur && self.objects.can_open(pool) {
            kind.build_cyclic(self, pool, &mut |reader, index| {
                begin(reader, Slot { index, pool, state: State::OpenWithWeak });
                if let Some(once_open) = &mut once_open {
                    once_open(reader)?;
                    begin(reader, Slot { index, pool, state: State::OpenWithWeak });
                }
                Ok(())
            })?
        } else {
            begin(self, Slot { index: 0, pool, state: State::Open });
            kind.build(self, pool)?
        };
        Ok(self.objects.note_stored(pool, index, start))
    }
}
