//! The `Writer`, its parts, and the state of one pass.

use std::mem;

use crate::depth::Depth;
use crate::describe::{Ambiguity, Description, Form};
use crate::error::{Error, ErrorKind, Result};
use crate::marshal::ambiguities::Ambiguities;
use crate::marshal::caches::Caches;
use crate::marshal::claimed_keys::ClaimedKeys;
use crate::marshal::context::{Context, Identity, RootShape};
use crate::marshal::copies::{Copies, Descent, PendingRefusal};
use crate::marshal::id_fields::IdFields;
use crate::marshal::keep_alive::KeepAlive;
use crate::marshal::parents::Parents;
use crate::marshal::position::{Flags, Position};
use crate::marshal::view::{ViewPosition, Viewer};
use crate::trace::Held;
use crate::wire::sink::{DeferredWrites, Sink};
use crate::wire::{Hints, Level, Settings};

pub(in crate::marshal) type Write<'w, 'a> = &'w mut dyn FnMut(&mut Writer<'a>) -> Result<()>;

/// Writes one document. [`Marshal`](trait@crate::Marshal) implementations are handed one.
pub struct Writer<'a> {
    pub(super) sink: Sink<'a>,
    pub(super) context: Context,
    pub(super) keep_alive: KeepAlive<&'static PointerOps>,
    pub(super) walk: Walk,
    pub(super) parents: Parents,
    pub(super) viewer: Option<Box<Viewer>>,
    pub(super) gathered: Option<Box<Gathered>>,
    pub(super) pending_refusal: Option<PendingRefusal>,
    ambiguities: Ambiguities,
    caches: Caches,
    /// The text is not the document, which has to be made by way of a `Document`.
    needs_document: bool,
    /// The objects of the survey. They are only kept alive, because the viewer knows them by address.
    surveyed: Option<Box<KnownObjects>>,
}

/// What can be done with a pointer in the keep-alive store, without knowing its type.
pub(super) struct PointerOps {
    pub(super) target: &'static Description,
    pub(super) write: fn(&mut Writer<'_>, u32) -> Result<()>,
    pub(super) identify: fn(&Writer<'_>, u32) -> (Identity, Form),
}

/// What a pass has gathered that writes no document.
#[derive(Default)]
pub(in crate::marshal) struct Gathered {
    /// For `Purpose::Survey`: the address of each object.
    pub(in crate::marshal) addresses: Vec<usize>,
    /// For `Purpose::ListPointers`.
    pub(in crate::marshal) pointers: Vec<ListedPointer>,
}

/// What the passes of one writer have learned of the objects.
pub(crate) struct KnownObjects {
    context: Context,
    keep_alive: KeepAlive<&'static PointerOps>,
    viewer: Option<Box<Viewer>>,
    surveyed: Option<Box<KnownObjects>>,
}

/// One pointer that `Purpose::ListPointers` has found.
pub(crate) struct ListedPointer {
    pub(crate) object: Box<dyn Held>,
    /// The address of the pointer itself.
    pub(crate) location: usize,
    /// Not counting the clone in `object`.
    pub(crate) strong_count: usize,
    pub(crate) has_weak: bool,
}

/// A pointer whose target is written later, with the state of the writer at that pointer.
pub(super) struct DeferredPointer {
    pub(super) object: u32,
    pub(super) position: Position,
    pub(super) pointer_depth: usize,
    pub(super) enclosing: Level,
    pub(super) view: ViewPosition,
    pub(super) descent: Descent,
}

/// Where one pass is in the graph. Each pass starts with a new one.
pub(super) struct Walk {
    /// What the next value is asked to do.
    pub(super) next: Position,
    /// The registered type name for [`Flags::RENAMED`], or the field's name for [`Flags::FLATTEN`].
    pub(super) next_name: &'static str,
    /// The object whose id is in `next`.
    pub(super) id_owner: u32,
    /// What the latest pointer leads to.
    pub(super) pointee: &'static Description,

    pub(super) depth: Depth,
    pub(super) pointer_depth: usize,
    /// How many locks are held. Under a lock, the targets of pointers are deferred.
    pub(super) locks: usize,
    pub(super) deferred: DeferredWrites<DeferredPointer>,

    /// The value may be written again although no pointer was cloned, so a count of 1 does not prove a pointer unique.
    pub(super) is_aliased: bool,
    is_verbatim: bool,
    /// The addresses of the `inline` pointers that are being written, to notice a loop.
    pub(super) inlined: Vec<usize>,
    /// The addresses of the `Cell`s whose content has been taken out to be written, to notice a loop.
    pub(super) lent: Vec<usize>,

    /// The keys of the innermost object that has flattened fields.
    pub(super) flattened_keys: Option<Box<ClaimedKeys>>,
    pub(super) copies: Copies,
    pub(super) id_fields: Option<Box<IdFields>>,
}

impl Walk {
    #[inline(always)]
    fn new(settings: &Settings) -> Self {
        Self {
            next: Position::default(),
            next_name: "",
            depth: Depth::new(settings.limits.nesting),
            pointer_depth: 0,
            locks: 0,
            deferred: DeferredWrites::new(),
            is_aliased: false,
            is_verbatim: false,
            inlined: Vec::new(),
            lent: Vec::new(),

            flattened_keys: None,
            id_owner: 0,
            pointee: Description::OPAQUE,
            copies: Copies::default(),
            id_fields: None,
        }
    }
}

/// The parts.
impl<'a> Writer<'a> {
    /// The sink is made in place, since moving its buffer would show in the time of a short message.
    #[inline(always)]
    pub(in crate::marshal) fn new(
        settings: &'a Settings,
        pretty: bool,
        output: Option<&'a mut dyn std::io::Write>,
        context: Context,
    ) -> Self {
        Self {
            walk: Walk::new(settings),
            sink: Sink::new(settings, pretty, output),
            context,
            keep_alive: KeepAlive::new(),
            gathered: None,
            caches: Caches::default(),
            ambiguities: Ambiguities::default(),
            pending_refusal: None,
            viewer: None,
            parents: Parents::new(),
            needs_document: false,
            surveyed: None,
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
    pub(in crate::marshal) fn context(&mut self) -> &mut Context {
        &mut self.context
    }

    #[inline]
    pub(in crate::marshal) fn next(&mut self) -> &mut Position {
        &mut self.walk.next
    }

    pub(in crate::marshal) fn next_name(&mut self) -> &mut &'static str {
        &mut self.walk.next_name
    }

    pub(in crate::marshal) fn flattened_keys(&mut self) -> &mut Option<Box<ClaimedKeys>> {
        &mut self.walk.flattened_keys
    }

    #[inline]
    pub(in crate::marshal) fn caches(&mut self) -> &mut Caches {
        &mut self.caches
    }

    pub(in crate::marshal) fn ambiguities(&mut self) -> &mut Ambiguities {
        &mut self.ambiguities
    }

    /// Whether a `serde_json::Value` here was read in place of an unknown type, so that its keys are markers.
    pub(crate) fn is_verbatim(&mut self) -> &mut bool {
        &mut self.walk.is_verbatim
    }

    pub(in crate::marshal) fn parents(&mut self) -> &mut Parents {
        &mut self.parents
    }

    pub(in crate::marshal) fn into_gathered(self) -> Gathered {
        self.gathered.map(|gathered| *gathered).unwrap_or_default()
    }

    /// Whether a value that would read back as another has to be refused. A view and `allow_rounding` accept the loss.
    pub(in crate::marshal) fn has_to_read_back(&self) -> bool {
        self.settings().purpose.makes_document()
            && self.viewer.is_none()
            && !self.settings().peer.allow_rounding
            && !self.settings().purpose.is_comparison()
    }

    /// Whether the reader is asked about the values that it could take for others. A view gives that up, and text on
    /// its way to a `Document` has been checked before.
    pub(in crate::marshal) fn checks_ambiguities(&self) -> bool {
        self.settings().purpose.makes_document() && self.viewer.is_none() && !self.settings().purpose.is_capture()
    }

    /// What the latest pointer leads to.
    pub(in crate::marshal) fn latest_target(&self) -> &'static Description {
        self.walk.pointee
    }

    /// Notes that only the whole graph can settle the text. The pass goes on, to learn the objects.
    pub(in crate::marshal) fn leave_to_document(&mut self) {
        if self.settings().purpose.makes_document() && !self.settings().purpose.is_capture() {
            self.needs_document = true;
            self.sink.hold_all();
        }
    }

    pub(in crate::marshal) fn needs_document(&self) -> bool {
        self.needs_document
    }

    /// Hands over the objects, for one more pass by another writer.
    pub(in crate::marshal) fn take_objects(&mut self) -> KnownObjects {
        let mut context = mem::replace(&mut self.context, Context::for_diagnosis());
        context.make_final_with(RootShape::DepthFirst);
        KnownObjects {
            context,
            keep_alive: mem::replace(&mut self.keep_alive, KeepAlive::new()),
            viewer: self.viewer.take(),
            surveyed: self.surveyed.take(),
        }
    }

    pub(in crate::marshal) fn adopt_objects(&mut self, objects: KnownObjects) {
        self.context = objects.context;
        self.keep_alive = objects.keep_alive;
        self.viewer = objects.viewer;
        if let Some(viewer) = &mut self.viewer {
            viewer.restart();
        }
        self.surveyed = objects.surveyed;
    }

    pub(in crate::marshal) fn retain_surveyed(&mut self, surveyed: KnownObjects) {
        self.surveyed = Some(Box::new(surveyed));
    }

    /// Goes back to the start of the document. A final pass keeps the objects of the one before.
    pub(in crate::marshal) fn restart(&mut self, is_final: bool) {
        self.sink.restart(is_final);
        self.walk = Walk::new(self.settings());
        self.ambiguities = Ambiguities::default();
        if let Some(viewer) = &mut self.viewer {
            viewer.restart();
        }
        self.parents.restart();
        if !is_final {
            self.keep_alive = KeepAlive::new();
        }
    }

    /// Call this between the items of a container.
    #[inline]
    pub(in crate::marshal) fn flush_if_full(&mut self) -> Result<()> {
        if self.sink.is_full() { self.flush() } else { Ok(()) }
    }

    #[inline(never)]
    fn flush(&mut self) -> Result<()> {
        if self.context.is_discarding() {
            self.sink.discard_text();
        }
        self.sink.flush(!self.walk.deferred.has_new())
    }

    /// Goes one level down, if that needs no new stack segment. On true, [`Self::leave`] has to follow. On false, use
    /// [`Self::nested`].
    #[inline]
    pub(in crate::marshal) fn enter(&mut self) -> bool {
        self.settings().limits.try_enter(&mut self.walk.depth)
    }

    #[inline]
    pub(in crate::marshal) fn leave(&mut self) {
        self.walk.depth.leave();
    }

    /// Writes something that counts as one level of nesting.
    #[doc(hidden)]
    #[inline(always)]
    pub fn nested(&mut self, mut write: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        let written = if self.walk.depth.enter() { write(self) } else { self.with_room(&mut write) };
        self.walk.depth.leave();
        written
    }

    #[inline(never)]
    pub(super) fn with_room(&mut self, write: Write<'_, 'a>) -> Result<()> {
        self.settings().limits.check(self.walk.depth)?;
        Depth::with_stack(self, |writer| &mut writer.walk.depth, write)
    }

    #[inline]
    pub(in crate::marshal) fn with_flags(
        &mut self,
        flags: Flags,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.walk.next.set(flags);
        let written = write(self);
        self.walk.next.unset(flags);
        written
    }

    /// Calls `write` for a value that may be written again although no pointer was cloned, such as one behind a `&`.
    #[inline]
    pub(crate) fn through_reference(&mut self, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outer = mem::replace(&mut self.walk.is_aliased, true);
        let written = write(self);
        self.walk.is_aliased = outer;
        written
    }

    /// Calls `write` at `position` into a scratch buffer. Returns that text, and the ambiguities in it.
    pub(in crate::marshal) fn scratch(
        &mut self,
        position: Position,
        write: Write<'_, 'a>,
    ) -> Result<(String, Vec<(usize, Ambiguity)>)> {
        let scratch = self.sink.begin_scratch();
        let outer = mem::replace(&mut self.walk.next, position);
        let written = write(self);
        self.walk.next = outer;
        let mut text = self.sink.end_scratch(scratch);
        written?;
        let ambiguities = if self.ambiguities.is_empty() { Vec::new() } else { self.ambiguities.take_from(&mut text) };
        Ok((text, ambiguities))
    }

    /// The hints to write, which are none unless a `Document` is going to read them.
    #[inline]
    pub(in crate::marshal) fn hints_to_write(&self, position: Position, hints: Hints) -> Hints {
        let settings = self.settings();
        if !settings.purpose.is_capture() {
            return Hints::NONE;
        }
        if !position.has(Flags::POINTER_TARGET) {
            return hints;
        }
        // Of several pointers only the outermost could have an id, and its target's form is not known here.
        let is_inner = position.id() == 0 && position.pointers() > 1;
        let form = if is_inner { Form::Unknown } else { self.walk.pointee.unnamed_form() };
        hints | Hints::POINTER | Hints::NO_ID.when(settings.target.hides_id_of(form))
    }

    /// Whether to wait for a lock.
    pub(crate) fn waits_for_locks(&self) -> bool {
        self.context.waits_for_locks()
    }
}

#[cold]
pub(in crate::marshal) fn cannot_flatten() -> Error {
    let message = "only a struct, an enum or a map with plain keys can be flattened; remove `flatten` from this field";
    Error::new(ErrorKind::Inexpressible, message)
}
