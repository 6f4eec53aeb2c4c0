//! The writer, which joins the traversal context to the sink: each pointer is put to the context, and
//! each decision is spelled out.
//!
//! Under a lock, or deep in a chain, a pointer's target is not written at once. The pointer leaves a
//! gap, the enclosing object is finished and unlocked, and the gaps are then filled in order. So no
//! lock is ever awaited while another object's is held, and depth costs no stack.

use std::any::TypeId;
use std::collections::HashSet;
use std::mem;

use rustc_hash::FxHashMap;

use super::context::{Context, Decision, Halt, Identity, Naming, Owners, Spot};
use super::copies::{Blame, Copies};
use super::lineage::Lineage;
use super::natural_keys::{NaturalKeys, Scope};
use super::position::Position;
use super::shelves::Shelves;
use super::viewer::Viewer;
use crate::depth::Depth;
use crate::describe::{Description, Form, Structure};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::Level;
use crate::trace::Held;
use crate::wire::dialect::{self, ReferenceStyle};
use crate::wire::sink::{Gaps, Sink};
use crate::wire::view::View;
use crate::wire::{Hints, Settings};

/// Pointers nested deeper than this are written from a list instead of by recursion.
const DEEPEST_RECURSION: usize = 64;

pub(super) type Write<'w, 'a> = &'w mut dyn FnMut(&mut Writer<'a>) -> Result<()>;

/// Writes one document. [`Marshal`](trait@crate::Marshal) implementations are handed one.
pub struct Writer<'a> {
    sink: Sink<'a>,
    context: Context,
    shelves: Shelves<&'static Erased>,
    walk: Walk,
    purpose: Purpose,
    /// Whether each transparent variant is unmistakable, by the address of its enum and its index.
    verdicts: FxHashMap<(usize, usize), bool>,
    blame: Option<Blame>,
    viewer: Option<Box<Viewer<'a>>>,
    lineage: Option<Box<Lineage>>,
}

/// What can be done with a shelved pointer, whatever its type.
struct Erased {
    write: fn(&mut Writer<'_>, u32) -> Result<()>,
    look: fn(&Writer<'_>, u32) -> (Identity, Form),
}

pub(super) enum Purpose {
    Document,
    /// To see how a value begins, past any pointers.
    Glimpse,
    /// To find the pointers in a value, without following them.
    Listing(Vec<Listed>),
}

/// One pointer, as it was when it was written.
pub(crate) struct Listed {
    pub(crate) object: Box<dyn Held>,
    /// Where the pointer itself was.
    pub(crate) location: usize,
    /// Without the pointer that `object` is.
    pub(crate) strong_count: usize,
    pub(crate) has_weak: bool,
}

/// Where one pass has got to.
struct Walk {
    next: Position,
    /// Goes with [`Position::RENAMED`] or [`Position::FLATTEN`].
    next_name: &'static str,
    depth: Depth,
    pointer_depth: usize,
    locks: usize,
    gaps: Gaps<(u32, Position, (usize, Level))>,
    /// The value may be reached again without any pointer having been cloned.
    is_aliased: bool,
    /// The addresses of the `inline` pointers that are being written, and of the `Cell`s.
    inlined: Vec<usize>,
    lent: Vec<usize>,
    /// The keys of the innermost object that has flattened fields.
    flattened_keys: Option<HashSet<String>>,
    /// The object whose id is in the position.
    named: u32,
    /// The target of the latest pointer.
    pointee: &'static Description,
    copies: Copies,
    natural_keys: NaturalKeys,
    enclosing: Level,
    /// Where the search for the `parent` that is being written begins. It is taken if that is implied.
    parent_from: Option<Level>,
    halt: Option<Halt>,
}

/// Anything that owns a share of an object: an `Rc`, an `Arc`, or a node of a `Document`.
pub(crate) trait Handle: Clone + 'static {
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
        rules.references.unused_ids && rules.identity.of(self.form()) != dialect::Identity::WhenShared
    }

    fn address(&self) -> usize;
    fn owners(&self) -> Owners;
    fn write_target(&self, writer: &mut Writer<'_>) -> Result<()>;
    fn listed(&self) -> Option<Listed> {
        None
    }
}

#[inline]
fn identity<H: Handle>(handle: &H) -> Identity {
    if H::IS_SLICE { Identity::Slice(handle.address(), TypeId::of::<H>()) } else { Identity::Address(handle.address()) }
}

impl Walk {
    fn new(settings: &Settings) -> Self {
        Self {
            next: Position::default(),
            next_name: "",
            depth: Depth::new(settings.limits.nesting),
            pointer_depth: 0,
            locks: 0,
            gaps: Gaps::new(),
            is_aliased: false,
            inlined: Vec::new(),
            lent: Vec::new(),
            flattened_keys: None,
            named: 0,
            pointee: Description::OPAQUE,
            copies: Copies::default(),
            natural_keys: NaturalKeys::default(),
            enclosing: Level::TOP,
            parent_from: None,
            halt: None,
        }
    }
}

/// The parts.
impl<'a> Writer<'a> {
    /// The sink is made in place, since moving its buffer would show in the time of a short message.
    #[inline(always)]
    pub(super) fn new(
        settings: &'a Settings,
        pretty: bool,
        output: Option<&'a mut dyn std::io::Write>,
        context: Context,
        purpose: Purpose,
    ) -> Self {
        Self {
            walk: Walk::new(settings),
            sink: Sink::new(settings, pretty, output),
            context,
            shelves: Shelves::new(),
            purpose,
            verdicts: FxHashMap::default(),
            blame: None,
            viewer: None,
            lineage: None,
        }
    }

    #[inline]
    pub(crate) fn settings(&self) -> &'a Settings {
        self.sink.settings()
    }

    #[inline]
    pub(crate) fn sink(&mut self) -> &mut Sink<'a> {
        &mut self.sink
    }

    #[inline]
    pub(super) fn context(&mut self) -> &mut Context {
        &mut self.context
    }

    #[inline]
    pub(super) fn next(&mut self) -> &mut Position {
        &mut self.walk.next
    }

    pub(super) fn next_name(&mut self) -> &mut &'static str {
        &mut self.walk.next_name
    }

    pub(super) fn flattened_keys(&mut self) -> &mut Option<HashSet<String>> {
        &mut self.walk.flattened_keys
    }

    pub(super) fn verdicts(&mut self) -> &mut FxHashMap<(usize, usize), bool> {
        &mut self.verdicts
    }

    pub(super) fn into_purpose(self) -> Purpose {
        self.purpose
    }

    pub(super) fn is_for_document(&self) -> bool {
        matches!(self.purpose, Purpose::Document)
    }

    /// Why the pass has stopped, whatever user code has made of the error.
    pub(super) fn halt(&self) -> Option<Halt> {
        self.walk.halt
    }

    /// Goes back to the start of the document. A final pass keeps the objects of the one before.
    pub(super) fn restart(&mut self, is_final: bool) {
        self.sink.restart(is_final);
        self.walk = Walk::new(self.settings());
        self.viewer.iter_mut().for_each(|viewer| viewer.restart());
        self.lineage.iter_mut().for_each(|lineage| **lineage = Lineage::default());
        if !is_final {
            self.shelves = Shelves::new();
        }
    }

    /// Called between items.
    #[inline]
    pub(super) fn spill_if_full(&mut self) -> Result<()> {
        if self.sink.is_full() { self.sink.spill(!self.walk.gaps.any_open()) } else { Ok(()) }
    }

    /// Writes something that counts as one level of nesting.
    #[doc(hidden)]
    #[inline]
    pub fn nested(&mut self, mut write: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let written = if self.walk.depth.enter() { write(self) } else { self.with_room(&mut write) };
        self.walk.depth.leave();
        written
    }

    #[inline(never)]
    fn with_room(&mut self, write: Write<'_, 'a>) -> Result<()> {
        self.settings().limits.check(self.walk.depth)?;
        Depth::with_stack(self, |writer| &mut writer.walk.depth, write)
    }

    #[inline]
    pub(super) fn with_flags(&mut self, flags: u32, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.walk.next.set(flags);
        let written = write(self);
        self.walk.next.unset(flags);
        written
    }

    /// Writes a value that may be reached again without any pointer having been cloned.
    #[inline]
    pub(crate) fn through_reference(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outer = mem::replace(&mut self.walk.is_aliased, true);
        let written = write(self);
        self.walk.is_aliased = outer;
        written
    }

    /// The text that `write` gives at `position`, which is no part of the document.
    pub(super) fn aside(&mut self, position: Position, write: Write<'_, 'a>) -> Result<String> {
        let (aside, outer) = (self.sink.begin_aside(), mem::replace(&mut self.walk.next, position));
        let written = write(self);
        self.walk.next = outer;
        let text = self.sink.end_aside(aside);
        written.map(|()| text)
    }

    /// The hints to write, which are none unless a `Document` is going to read them.
    pub(super) fn captured(&self, position: Position, hints: Hints) -> Hints {
        (hints | Hints::POINTER.when(position.has(Position::POINTEE))).when(self.settings().capture.is_some())
    }

    /// Runs `write`, which takes a lock and gives it back, and then writes the targets it met.
    pub(crate) fn locked(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.walk.locks += 1;
        write(self)?;
        self.walk.locks -= 1;
        self.fill_gaps()
    }

    /// Like [`Self::locked`], for the `Cell` at `address`, which holds a placeholder meanwhile.
    pub(crate) fn lent(&mut self, address: usize, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.walk.lent.contains(&address) {
            return Err(endless_inline());
        }
        self.locked(|writer| {
            writer.walk.lent.push(address);
            write(writer).map(|()| _ = writer.walk.lent.pop())
        })
    }

    /// Whether to wait for a lock.
    pub(crate) fn is_patient(&self) -> bool {
        self.context.is_patient()
    }
}

/// Path rules.
impl<'a> Writer<'a> {
    pub(super) fn look_through(&mut self, view: &'a View) {
        self.viewer = Some(Box::new(Viewer::new(view)));
    }

    #[inline]
    pub(super) fn has_view(&self) -> bool {
        self.viewer.is_some()
    }

    pub(super) fn shows(&mut self, key: &str) -> bool {
        self.viewer.as_mut().is_none_or(|viewer| viewer.shows(key))
    }

    /// Calls `write` for the member `key`, unless that is hidden.
    #[inline]
    pub(super) fn if_shown(&mut self, key: &str, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outer = match &mut self.viewer {
            None => None,
            Some(viewer) if viewer.is_overworked() => return Err(self.halted(Halt::NeedsWholeGraph)),
            Some(viewer) => match viewer.enter(key) {
                None => return Ok(()),
                outer => outer,
            },
        };
        write(self)?;
        self.viewer.as_mut().zip(outer).into_iter().for_each(|(viewer, outer)| viewer.leave(outer));
        Ok(())
    }
}

/// Fields that stand in for ids and references.
impl<'a> Writer<'a> {
    pub(super) fn keep_lineage(&mut self) {
        self.lineage = Some(Box::default());
    }

    pub(super) fn reveal(&mut self, concrete: impl FnOnce() -> Option<&'static Description>) {
        if let Some(lineage) = &mut self.lineage {
            lineage.reveal(self.walk.enclosing, concrete().unwrap_or(Description::OPAQUE));
        }
    }

    /// Calls `write` for a `parent` field, and takes the member back if the nesting implies it.
    pub(super) fn parent_field(&mut self, is_pointee: bool, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        // A `Document` may be laid out anew.
        if !self.is_for_document() || self.settings().capture.is_some() {
            return write(self);
        }
        let Some(lineage) = &mut self.lineage else { return Err(self.halted(Halt::NeedsLineage)) };
        self.walk.parent_from = Some(lineage.around(self.walk.enclosing, is_pointee));
        let mark = self.sink.mark();
        self.with_flags(Position::PARENT, write)?;
        if self.walk.parent_from.replace(Level::ADRIFT).is_none() {
            self.sink.go_back(mark);
        }
        Ok(())
    }

    /// Whether the `parent` that is being written is implied, given its address and type if it is there.
    pub(super) fn is_implied(&mut self, parent: Option<(usize, &'static Description)>) -> bool {
        self.walk.next.unset(Position::PARENT);
        let (registry, lineage) = (self.settings().registry(), &mut self.lineage);
        let is_implied = |from: &mut Level| match (parent, lineage) {
            (Some((address, target)), Some(lineage)) => lineage.implies(*from, address, target, registry),
            _ => *from == Level::TOP,
        };
        self.walk.parent_from.take_if(is_implied).is_some()
    }

    /// Makes `text` what the object of `id`, whose struct or variant is at `path`, is referred to by.
    pub(super) fn note_natural_key(&mut self, id: u32, path: &'static str, text: String) -> Result<()> {
        let wider = match self.walk.pointee.core().structure {
            Structure::TraitObject(object) => Some(Scope::Trait(object())),
            _ => self.walk.pointee.core_path().filter(|&other| other != path).map(Scope::Type),
        };
        self.walk.natural_keys.define(id, text, wider.into_iter().chain([Scope::Type(path)]))
    }
}

/// Pointers.
impl<'a> Writer<'a> {
    #[inline]
    pub(crate) fn pointer<H: Handle>(&mut self, handle: &H) -> Result<()> {
        if self.walk.next.has(Position::PARENT) && self.is_implied(Some((handle.address(), H::TARGET))) {
            return Ok(());
        }
        if self.walk.next.has(Position::INLINE | Position::FLATTEN) && !matches!(self.purpose, Purpose::Listing(_)) {
            return self.by_value(handle.address(), &mut |writer| writer.pointee(handle));
        }
        let Some(object) = self.context.find(identity(handle)) else { return self.new_pointer(handle) };
        if self.viewer.as_ref().is_some_and(|viewer| !viewer.is_covered(object)) {
            return Err(self.halted(Halt::NeedsWholeGraph));
        }
        let is_erased = const { H::TARGET.is_trait_object() };
        if !is_erased
            && !self.walk.next.has(Position::TYPED)
            && !self.walk.next.is_behind_pointer()
            && let Some(id) = self.context.refer_again(object)
        {
            self.spell_reference(id);
            self.walk.next = Position::default();
            return Ok(());
        }
        if self.context.meet_again(object, self.spot(), is_erased).map_err(|halt| self.halted(halt))? {
            self.shelve(object, handle);
        }
        self.place(object)
    }

    /// Brings what is known of these pointers' objects into the cache.
    #[inline]
    pub(super) fn warm<H: Handle>(&self, handles: &[H]) {
        self.context.warm(handles.iter().map(identity));
    }

    #[inline(never)]
    fn new_pointer<H: Handle>(&mut self, handle: &H) -> Result<()> {
        match &mut self.purpose {
            Purpose::Document => {}
            Purpose::Glimpse => {
                return self.spill_if_full().and_then(|()| self.nested(|writer| handle.write_target(writer)));
            }
            Purpose::Listing(pointers) => {
                pointers.extend(handle.listed());
                return self.reference(1);
            }
        }
        if let Some(blame) = self.blame.as_ref().filter(|blame| blame.object == identity(handle)) {
            return Err((blame.error)());
        }
        let (owners, spot, naming) = (handle.owners(), self.spot(), self.naming(handle));
        if owners == Owners::Sole && !self.walk.is_aliased && self.context.passes_by(spot, naming) {
            if H::IS_ATOMIC {
                self.context.note_passed(identity(handle));
            }
            return self.target(0, &mut |writer| writer.pointee(handle)).map(drop);
        }
        let object = self.context.add(identity(handle), owners, spot, naming, const { H::TARGET.is_trait_object() });
        self.viewer.iter_mut().for_each(|viewer| viewer.meet(object));
        self.shelve(object, handle);
        self.place(object)
    }

    #[inline]
    fn pointee<H: Handle>(&mut self, handle: &H) -> Result<()> {
        let outer = self.walk.enclosing;
        self.walk.pointee = H::TARGET;
        if let Some(lineage) = &mut self.lineage {
            self.walk.enclosing = lineage.enter(outer, handle.address(), H::TARGET);
        }
        handle.write_target(self)?;
        self.walk.enclosing = outer;
        Ok(())
    }

    #[inline]
    fn naming<H: Handle>(&self, handle: &H) -> Naming {
        let rules = self.settings().rules;
        if rules.native {
            return if const { H::TARGET.is_scalar() } { Naming::WhenShared } else { Naming::WhenNeeded };
        }
        let form = handle.form();
        match rules.identity.of(form) {
            // The reader could not tell its id from its data.
            _ if form == Form::Unknown && rules.references.style == ReferenceStyle::BareId => Naming::Never,
            dialect::Identity::Never => Naming::Never,
            _ if handle.wants_id(rules) => Naming::Always,
            dialect::Identity::WhenShared => Naming::WhenShared,
            _ => Naming::WhenNeeded,
        }
    }

    /// The id that a value of `form` is to carry at `position`, or 0.
    #[inline]
    pub(super) fn carried_id(&mut self, position: Position, form: Form) -> Result<u32> {
        match (self.settings().rules.identity.of(form), position.id()) {
            (dialect::Identity::Always, 0) if self.is_for_document() => Ok(self.context.spare_id()),
            // A root before its table has to have one.
            (dialect::Identity::Never, 1..) if !position.has(Position::ROOT) || form == Form::Sequence => {
                self.take_name().map(|()| 0)
            }
            (_, id) => Ok(id),
        }
    }

    #[cold]
    pub(super) fn take_name(&mut self) -> Result<()> {
        self.context.take_name(self.walk.named).map_err(|halt| self.halted(halt))
    }

    fn shelve<H: Handle>(&mut self, object: u32, handle: &H) {
        let erased = &Erased {
            write: |writer, object| writer.pointee(&writer.shelves.get::<H>(object).clone()),
            look: |writer, object| (identity(writer.shelves.get::<H>(object)), writer.shelves.get::<H>(object).form()),
        };
        self.shelves.put(object, handle.clone(), erased);
    }

    #[inline]
    fn spot(&self) -> Spot {
        let Walk { next, depth, pointer_depth, locks, ref gaps, .. } = self.walk;
        Spot {
            is_root: next.has(Position::ROOT_POINTER),
            is_element: next.has(Position::ELEMENT),
            is_typed: next.has(Position::TYPED),
            must_wait: locks > 0 || gaps.is_filling() || pointer_depth >= DEEPEST_RECURSION || depth.is_over_budget(),
            is_behind: gaps.any_open(),
            is_nameless: next.is_behind_pointer() && !self.settings().rules.native,
        }
    }

    #[cold]
    pub(super) fn halted(&mut self, halt: Halt) -> Error {
        self.walk.halt = Some(halt);
        changed()
    }

    fn place(&mut self, object: u32) -> Result<()> {
        self.place_at(object, self.spot())
    }

    fn place_at(&mut self, object: u32, spot: Spot) -> Result<()> {
        let decision = self.context.decide(object, spot).map_err(|halt| self.halted(halt))?;
        if self.context.is_void() {
            self.sink.void();
        }
        match decision {
            Decision::Refer(id) => self.reference(id)?,
            Decision::Copy => self.copy(object)?,
            Decision::Define(id) => {
                if spot.is_root {
                    self.walk.next.take_id();
                }
                self.define(object, id)?;
            }
            Decision::Wait => {
                self.walk.gaps.leave(
                    &self.sink,
                    (object, mem::take(&mut self.walk.next), (self.walk.pointer_depth, self.walk.enclosing)),
                );
                self.fill_gaps()?;
            }
        }
        Ok(())
    }

    #[inline]
    fn fill_gaps(&mut self) -> Result<()> {
        let Walk { locks, ref gaps, .. } = self.walk;
        if locks > 0 || gaps.is_filling() || !gaps.any_open() { Ok(()) } else { self.fill_all_gaps() }
    }

    fn fill_all_gaps(&mut self) -> Result<()> {
        let resume = (self.walk.pointer_depth, self.walk.enclosing, mem::take(&mut self.walk.next));
        loop {
            match self.walk.gaps.advance(&mut self.sink) {
                Some((object, position, around)) => {
                    (self.walk.next, (self.walk.pointer_depth, self.walk.enclosing)) = (position, around);
                    self.place_at(object, Spot { must_wait: false, ..self.spot() })?;
                }
                None if self.walk.gaps.is_filling() => self.spill_if_full()?,
                None => break,
            }
        }
        (self.walk.pointer_depth, self.walk.enclosing, self.walk.next) = resume;
        Ok(())
    }

    #[cold]
    fn copy(&mut self, object: u32) -> Result<()> {
        let (settings, (identity, form)) = (self.settings(), (self.shelves.of_type(object).look)(self, object));
        if let Some(error) = self.walk.copies.refusal(object, form, settings) {
            let refusal = error();
            self.blame = (!settings.peer.allow_copies).then_some(Blame { object: identity, error });
            return Err(refusal);
        }
        let (before, start) = (self.walk.copies.bytes(), self.sink.total());
        self.define(object, 0)?;
        self.walk.copies.charge(before, self.sink.total().saturating_sub(start), settings)
    }

    pub(super) fn table_entry(&mut self, object: u32, id: u32) -> Result<()> {
        (self.walk.next, self.walk.enclosing) = (Position::default(), Level::ADRIFT);
        self.define(object, id)
    }

    fn define(&mut self, object: u32, id: u32) -> Result<()> {
        if self.context.is_typed(object) {
            self.walk.next.set(Position::TYPED);
        }
        // Whether it is aliased has been settled by its own pointer, unless it is going to be copied.
        let (may_be_copied, write) = (id == 0 && self.settings().peer.allow_copies, self.shelves.of_type(object).write);
        let is_aliased = mem::replace(&mut self.walk.is_aliased, may_be_copied);
        let outside = (!self.settings().rules.native).then(|| self.walk.copies.enter(object, id != 0));
        let outer = self.viewer.as_mut().map(|viewer| viewer.enter_object(object));
        if id != 0 {
            self.walk.named = object;
        }
        if self.target(id, &mut |writer| write(writer, object))? {
            self.context.note_scalar(object);
        }
        self.walk.is_aliased = is_aliased;
        self.viewer.as_mut().zip(outer).into_iter().for_each(|(viewer, outer)| viewer.leave(outer));
        outside.inspect(|&outside| self.walk.copies.leave(outside));
        Ok(())
    }

    /// Writes what a pointer leads to, with `id` unless that is zero. Returns whether that was a scalar
    /// with an id.
    fn target(&mut self, id: u32, write: Write<'_, 'a>) -> Result<bool> {
        let flags = self.walk.next.only(Position::TYPED | Position::ROOT | Position::KEY) | Position::POINTEE;
        let wrappers = if id == 0 { 0 } else { self.open_wrappers() };
        self.walk.next = if id == 0 { self.walk.next.behind_pointer(flags) } else { Position::new(id, flags) };
        let (start, depth, inlined) = (self.sink.len(), self.walk.depth, mem::take(&mut self.walk.inlined));
        self.enter_pointer()?;
        if self.walk.depth.enter_pointer(self.settings().limits.nesting) {
            write(self)
        } else {
            self.with_room(write)
        }?;
        self.walk.pointer_depth -= 1;
        (self.walk.depth, self.walk.inlined) = (depth, inlined);
        let untaken = mem::take(&mut self.walk.next);
        if untaken.id() != 0 && !self.settings().rules.native {
            self.take_name()?;
        } else if untaken.id() != 0 {
            // A scalar cannot carry an id, so it is put inside something that can.
            let scalar = self.sink.take_from(start);
            self.sink.open_wrapper(untaken.id(), None, self.captured(untaken, Hints::NONE));
            self.sink.literal(&scalar);
            self.sink.close_object();
        }
        self.close_wrappers(wrappers);
        Ok(untaken.id() != 0)
    }

    #[inline]
    fn enter_pointer(&mut self) -> Result<()> {
        let limits = &self.settings().limits;
        self.walk.pointer_depth += 1;
        // A diagnosis recurses whatever the layout, and is not worth more than the budget.
        let is_within = if self.is_patient() {
            self.walk.pointer_depth <= limits.pointer_depth
        } else {
            !self.walk.depth.is_over_budget()
        };
        if is_within { Ok(()) } else { Err(limits.pointer_depth_error()) }
    }

    /// Writes the target of an `inline` pointer.
    fn by_value(&mut self, address: usize, write: Write<'_, 'a>) -> Result<()> {
        if self.walk.next.has(Position::FLATTEN) {
            return Err(cannot_flatten());
        }
        if self.walk.inlined.contains(&address) {
            return Err(endless_inline());
        }
        self.walk.inlined.push(address);
        self.enter_pointer()?;
        let flags = self.walk.next.only(!(Position::INLINE | Position::ROOT_POINTER | Position::ELEMENT));
        self.walk.next = self.walk.next.behind_pointer(flags);
        self.through_reference(|writer| writer.nested(&mut *write))?;
        self.walk.next = Position::new(self.walk.next.id(), self.walk.next.only(!0));
        self.walk.pointer_depth -= 1;
        self.walk.inlined.pop();
        Ok(())
    }

    /// A marker belongs to the outermost pointer, so each pointer around one that needs a marker
    /// gets an object of its own. Returns how many were opened.
    #[inline]
    fn open_wrappers(&mut self) -> u32 {
        let position = mem::take(&mut self.walk.next);
        let count = u32::from(position.id() != 0) + position.pointers();
        for level in 0..count {
            self.sink.open_wrapper(if level == 0 { position.id() } else { 0 }, None, Hints::NONE);
        }
        count
    }

    #[inline]
    fn close_wrappers(&mut self, count: u32) {
        (0..count).for_each(|_| self.sink.close_object());
    }

    fn reference(&mut self, id: u32) -> Result<()> {
        let is_text = self.walk.natural_keys.of(id).map_or(self.settings().uuid_ids, |key| key.starts_with('"'));
        if self.walk.next.has(if is_text { Position::TAKES_TEXT } else { Position::TAKES_NUMBERS }) {
            let what = "a reference in a transparent variant, where its id would be data";
            return Err(self.settings().rules.cannot(what, "remove `transparent` from that variant"));
        }
        let wrappers = self.open_wrappers();
        self.spell_reference(id);
        self.close_wrappers(wrappers);
        Ok(())
    }

    #[inline]
    fn spell_reference(&mut self, id: u32) {
        match self.walk.natural_keys.of(id) {
            Some(key) => self.sink.literal(key),
            None => self.sink.reference(id),
        }
    }
}

#[cold]
pub(super) fn changed() -> Error {
    let message = "the graph changed while it was being written; keep other threads from changing it meanwhile";
    Error::new(ErrorKind::Changed, message)
}

#[cold]
pub(super) fn cannot_flatten() -> Error {
    let message = "only a struct, an enum or a map with plain keys can be flattened; remove `flatten` from this field";
    Error::new(ErrorKind::Inexpressible, message)
}

#[cold]
fn endless_inline() -> Error {
    let message =
        "an `inline` pointer leads back to itself, so it has no end; remove `inline` from one field of the cycle";
    Error::new(ErrorKind::ImpossibleCycle, message)
}
