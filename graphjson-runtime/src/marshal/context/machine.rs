//! The state machine. The [parent module](super) explains it.

use std::sync::Arc;

use super::objects::{IdNeed, Identity, Object, ObjectFlags, Objects, Sharing};
use crate::hash::HashSet;

pub(crate) struct Context {
    pass: Pass,
    root_shape: RootShape,
    /// Every object gets an id and a type name. That is right even if another thread shares more objects meanwhile.
    gives_all_ids: bool,
    objects: Objects,
    last_id: u32,
    /// The id of the root, if the root is the first entry of the top-level array.
    root_id: u32,
    /// The numbers that are not to be used as ids.
    reserved_ids: Option<Arc<HashSet<u32>>>,
    /// Each object so far got the next id when it was found. An id can then be computed from the object's number.
    ids_follow_discovery: bool,
    /// The objects of the breadth-first table, in order.
    table: Vec<u32>,
    table_written: usize,
    root_is_array: bool,
    /// The root array has no id, so the table continues that array, and an unshared element stays in place.
    elements_stay: bool,
    has_guessed_wrong: bool,
    /// The `Arc`s that were written as unique. Another thread may yet make a second pointer to one.
    untracked: Vec<Identity>,
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Guess,
    Final,
    /// Writes each object by recursion and keeps no text, to meet an error again and learn its path.
    Diagnosis,
}

/// The top of the document.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RootShape {
    DepthFirst,
    /// Breadth-first, with nothing in the table.
    RootAlone,
    /// `[root, table…]`.
    RootAndTable,
    /// `[elements of the root…, table…]`.
    ElementsAndTable,
}

/// The circumstances of one pointer.
#[derive(Clone, Copy, Default)]
pub(crate) struct PointerContext {
    pub(crate) is_root: bool,
    /// It is an element of a root array.
    pub(crate) is_element: bool,
    /// The pointer's Rust type does not tell the object's type.
    pub(crate) needs_type_name: bool,
    /// No object can be written here for now, because a lock is held or the stack is deep.
    pub(crate) must_defer: bool,
    /// An earlier pointer has been deferred. Ids are given in the order of the text, so this one cannot get its id yet.
    pub(crate) follows_deferred: bool,
    /// Neither an id nor a reference can stand here.
    pub(crate) forbids_id: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Decision {
    Refer(u32),
    /// Write the object here, with this id unless it is 0.
    Define(u32),
    /// Write the object here once more, without an id.
    Copy,
    /// Call [`Context::decide`] again when nothing is in the way.
    Defer,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PassResult {
    Right,
    /// A guess was wrong, so it takes a final pass.
    Wrong,
    /// The graph has changed while it was being written.
    Changed,
}

/// The passes.
impl Context {
    /// `root_shape` is a guess, which [`Self::result`] checks.
    pub(crate) fn new(root_shape: RootShape, gives_all_ids: bool) -> Self {
        Self {
            pass: Pass::Guess,
            root_shape,
            gives_all_ids,
            objects: Objects::default(),
            last_id: 0,
            root_id: 0,
            reserved_ids: None,
            ids_follow_discovery: true,
            table: Vec::new(),
            table_written: 0,
            root_is_array: false,
            elements_stay: false,
            has_guessed_wrong: false,
            untracked: Vec::new(),
        }
    }

    pub(crate) fn for_diagnosis() -> Self {
        Self { pass: Pass::Diagnosis, ids_follow_discovery: false, ..Self::new(RootShape::DepthFirst, false) }
    }

    /// Forgets the objects, for another first pass.
    pub(crate) fn guess_again(&mut self) {
        *self = Self::new(self.root_shape, self.gives_all_ids);
    }

    /// Follows [`PassResult::Changed`].
    pub(crate) fn guess_with_all_ids(&mut self) {
        *self = Self::new(self.root_shape, true);
    }

    /// Follows [`PassResult::Wrong`].
    pub(crate) fn make_final(&mut self) {
        self.make_final_with(self.true_root_shape());
    }

    /// Prepares a final pass with this `root_shape`, and keeps what is known of the objects.
    pub(crate) fn make_final_with(&mut self, root_shape: RootShape) {
        self.objects.forget_written();
        let objects = std::mem::take(&mut self.objects);
        *self = Self {
            pass: Pass::Final,
            objects,
            ids_follow_discovery: false,
            ..Self::new(root_shape, self.gives_all_ids)
        };
    }

    fn root_shape_with_table(&self) -> RootShape {
        // A root pointer is the first to be met.
        let has_shared_root = self.objects.count() > 0
            && self.objects[0].has(ObjectFlags::ROOT)
            && !self.objects[0].has(ObjectFlags::NO_ID)
            && self.objects.is_shared(0);
        if self.root_is_array && !has_shared_root { RootShape::ElementsAndTable } else { RootShape::RootAndTable }
    }

    fn true_root_shape(&self) -> RootShape {
        let root_shape = self.root_shape_with_table();
        match self.root_shape {
            RootShape::DepthFirst => RootShape::DepthFirst,
            _ if (0..self.objects.count()).any(|object| self.belongs_in_table(object, root_shape)) => root_shape,
            _ => RootShape::RootAlone,
        }
    }

    fn belongs_in_table(&self, object: u32, root_shape: RootShape) -> bool {
        let entry = self.objects[object];
        let is_element = root_shape != RootShape::RootAndTable && entry.has(ObjectFlags::ELEMENT);
        !entry.has(ObjectFlags::ROOT | ObjectFlags::NO_ID)
            && goes_to_table(entry, is_element, self.objects.is_shared(object))
    }

    /// Judges a pass that has come to its end.
    pub(crate) fn result(&self) -> PassResult {
        let has_root_pointer = self.objects.count() > 0 && self.objects[0].has(ObjectFlags::ROOT);
        let is_readable = match self.root_shape {
            RootShape::DepthFirst | RootShape::RootAlone => true,
            RootShape::RootAndTable => !self.table.is_empty() && (!self.root_is_array || has_root_pointer),
            RootShape::ElementsAndTable => self.elements_stay,
        };
        let has_right_id = |object| {
            let needs_id = match self.root_shape {
                _ if self.objects[object].has(ObjectFlags::NO_ID) => false,
                RootShape::RootAndTable if self.objects[object].has(ObjectFlags::ROOT) => true,
                RootShape::RootAndTable | RootShape::ElementsAndTable
                    if self.belongs_in_table(object, self.root_shape) =>
                {
                    true
                }
                _ => self.objects.is_shared(object) || self.objects[object].has(ObjectFlags::ALWAYS_ID),
            };
            needs_id == (self.objects[object].id != 0)
        };
        // With nothing in its table, a root array is the root alone.
        let has_right_root_shape = || match (self.root_shape, self.true_root_shape()) {
            (RootShape::ElementsAndTable, RootShape::RootAlone) => true,
            (guessed, true_root_shape) => guessed == true_root_shape,
        };
        match self.pass {
            _ if self.has_objects() && self.untracked.iter().any(|&untracked| self.find(untracked).is_some()) => {
                PassResult::Changed
            }
            Pass::Final if self.has_guessed_wrong || !is_readable => PassResult::Changed,
            Pass::Guess if self.has_guessed_wrong || !is_readable || !has_right_root_shape() => PassResult::Wrong,
            Pass::Guess if !(0..self.objects.count()).all(has_right_id) => PassResult::Wrong,
            _ => PassResult::Right,
        }
    }

    pub(crate) fn last_id(&self) -> u32 {
        self.last_id
    }

    /// Keeps this pass from using `numbers` as ids.
    pub(crate) fn reserve_ids(&mut self, numbers: Arc<HashSet<u32>>) {
        self.reserved_ids = Some(numbers);
        self.ids_follow_discovery = false;
    }

    pub(crate) fn reserved_ids(&self) -> Option<&Arc<HashSet<u32>>> {
        self.reserved_ids.as_ref()
    }

    pub(crate) fn has_trait_objects(&self) -> bool {
        (0..self.objects.count()).any(|object| self.objects[object].has(ObjectFlags::TRAIT_OBJECT))
    }

    pub(crate) fn has_objects(&self) -> bool {
        self.objects.count() > 0
    }

    /// Whether the text of this pass is known to be of no use.
    #[inline]
    pub(crate) fn is_discarding(&self) -> bool {
        self.has_guessed_wrong
    }

    /// Asks for a final pass, unless this is one. Returns whether it has asked.
    pub(crate) fn leave_to_final_pass(&mut self) -> bool {
        let is_first_pass = self.pass == Pass::Guess;
        if is_first_pass {
            self.note_wrong_guess();
        }
        is_first_pass
    }

    /// A diagnosis does not wait for locks. It only improves an error that has happened already.
    pub(crate) fn waits_for_locks(&self) -> bool {
        self.pass != Pass::Diagnosis
    }
}

/// The root and the table.
impl Context {
    /// The id of the root, if it is the first entry of an array.
    pub(crate) fn begin_root(&mut self) -> Option<u32> {
        if self.root_shape != RootShape::RootAndTable {
            return None;
        }
        self.root_id = self.next_id();
        Some(self.root_id)
    }

    /// Notes that the root is an array. Returns whether the table goes on inside it.
    pub(crate) fn note_root_array(&mut self, has_id: bool) -> bool {
        self.root_is_array = true;
        self.elements_stay = !has_id;
        self.root_shape == RootShape::ElementsAndTable && !has_id
    }

    pub(crate) fn has_table(&self) -> bool {
        self.root_shape == RootShape::RootAndTable
            || (self.root_shape == RootShape::ElementsAndTable && self.elements_stay)
    }

    /// The next object of the table, and its id.
    pub(crate) fn next_entry(&mut self) -> Option<(u32, u32)> {
        let object = *self.table.get(self.table_written)?;
        debug_assert!(self.root_shape != RootShape::DepthFirst, "a depth-first document has no table");
        self.table_written += 1;
        self.objects[object].set(ObjectFlags::WRITTEN);
        Some((object, self.objects[object].id))
    }
}

/// Pointers.
impl Context {
    #[inline]
    pub(crate) fn find(&self, identity: Identity) -> Option<u32> {
        self.objects.find(identity)
    }

    /// Whether an object with a unique pointer can be written in place, with no number and no entry here.
    #[inline]
    pub(crate) fn may_skip_tracking(&self, at: PointerContext, id_need: IdNeed) -> bool {
        let stays_if_unique = matches!(id_need, IdNeed::Never | IdNeed::Scalar | IdNeed::InPlace);
        let stays = match self.root_shape {
            RootShape::DepthFirst => true,
            RootShape::RootAndTable => stays_if_unique && !at.is_root,
            RootShape::RootAlone | RootShape::ElementsAndTable => {
                stays_if_unique || at.is_root || (at.is_element && self.elements_stay)
            }
        };
        stays && !at.must_defer && !self.gives_all_ids && id_need != IdNeed::Always
    }

    pub(crate) fn note_untracked(&mut self, identity: Identity) {
        self.untracked.push(identity);
    }

    /// Takes note of an object that is met for the first time, and returns its number.
    pub(crate) fn add(
        &mut self,
        identity: Identity,
        sharing: Sharing,
        at: PointerContext,
        id_need: IdNeed,
        is_trait_object: bool,
    ) -> u32 {
        let flag = |flag, condition| if condition { flag } else { ObjectFlags::empty() };
        let flags = flag(ObjectFlags::NEEDS_TYPE_NAME, at.needs_type_name || self.gives_all_ids)
            | flag(ObjectFlags::TRAIT_OBJECT, is_trait_object)
            | flag(ObjectFlags::SCALAR, id_need == IdNeed::Scalar)
            | flag(ObjectFlags::NO_ID, id_need == IdNeed::Never)
            | flag(ObjectFlags::IN_PLACE, id_need == IdNeed::InPlace)
            | flag(ObjectFlags::ALWAYS_ID, id_need == IdNeed::Always && !at.is_element)
            | flag(ObjectFlags::LIKELY_SHARED, sharing == Sharing::LikelyShared)
            | flag(ObjectFlags::ROOT, at.is_root)
            | flag(ObjectFlags::ELEMENT, at.is_element);
        let object = self.objects.add(identity, flags);
        // What the first pass did not see is a temporary or new, and only its counts can tell.
        let is_late = self.pass == Pass::Final && sharing == Sharing::LikelyShared;
        // An id on the root would change how the whole document is laid out.
        if is_late || sharing == Sharing::NeedsId || (self.gives_all_ids && !at.is_root) {
            self.objects.mark_shared(object);
        }
        object
    }

    /// The fast path for a known object: marks it as shared and returns its id. Returns `None` if it has no id yet.
    #[inline]
    pub(crate) fn refer_again(&mut self, object: u32) -> Option<u32> {
        // Computing the id saves loading the object's entry, which is a cache miss.
        let id = if self.ids_follow_discovery {
            let id = self.last_id + 1 + object - self.objects.count();
            debug_assert!(id == self.objects[object].id || self.has_guessed_wrong, "ids follow the order of discovery");
            id
        } else {
            Some(self.objects[object].id).filter(|&id| id != 0)?
        };
        self.objects.mark_shared(object);
        Some(id)
    }

    /// Notes that an object is met again. Returns whether this is its first time as a trait object.
    pub(crate) fn meet_again(&mut self, object: u32, at: PointerContext, is_trait_object: bool) -> bool {
        if self.pass != Pass::Final {
            self.objects.mark_shared(object);
        }
        let known = self.objects[object];
        let newly_needs_type_name = at.needs_type_name && !known.has(ObjectFlags::NEEDS_TYPE_NAME);
        let is_new_trait_object = is_trait_object && !known.has(ObjectFlags::TRAIT_OBJECT);
        if newly_needs_type_name {
            self.objects[object].set(ObjectFlags::NEEDS_TYPE_NAME);
        }
        if is_new_trait_object {
            self.objects[object].set(ObjectFlags::TRAIT_OBJECT);
        }
        if (newly_needs_type_name || is_new_trait_object) && known.has(ObjectFlags::WRITTEN) {
            self.note_wrong_guess();
        }
        is_new_trait_object
    }

    /// Notes that the text so far is wrong. The pass goes on, to learn all that it can.
    fn note_wrong_guess(&mut self) {
        self.has_guessed_wrong = true;
    }

    fn expects_shared(&self, object: u32) -> bool {
        self.objects.is_shared(object)
            || (self.pass == Pass::Guess && self.objects[object].has(ObjectFlags::LIKELY_SHARED))
    }

    /// Decides what a pointer to `object` becomes. It follows [`Self::add`] or [`Self::meet_again`].
    #[inline]
    pub(crate) fn decide(&mut self, object: u32, at: PointerContext) -> Decision {
        let decision = self.decision(object, at);
        // The newest object has to get the newest id, now, or else the order is broken.
        let is_newest = object + 1 == self.objects.count();
        if is_newest && (self.objects[object].id != self.last_id || self.last_id == 0) {
            self.ids_follow_discovery = false;
        }
        decision
    }

    #[inline]
    fn decision(&mut self, object: u32, at: PointerContext) -> Decision {
        let entry = self.objects[object];
        if at.forbids_id || entry.has(ObjectFlags::NO_ID) {
            return self.decide_without_id(object, at);
        }
        if entry.id != 0 {
            return Decision::Refer(entry.id);
        }
        if entry.has(ObjectFlags::WRITTEN) {
            // It was written without an id. This text is discarded, so any id will do.
            self.note_wrong_guess();
            return Decision::Refer(1);
        }
        let goes_to_table = self.root_shape != RootShape::DepthFirst
            && !at.is_root
            && goes_to_table(entry, at.is_element && self.elements_stay, self.expects_shared(object));
        if goes_to_table && self.root_shape == RootShape::RootAlone {
            self.note_wrong_guess();
        }
        match self.root_shape {
            _ if at.must_defer && (!goes_to_table || at.follows_deferred) && self.pass != Pass::Diagnosis => {
                Decision::Defer
            }
            _ if goes_to_table => {
                self.table.push(object);
                Decision::Refer(self.assign_id(object))
            }
            root_shape => {
                self.objects[object].set(ObjectFlags::WRITTEN);
                if at.is_root && root_shape == RootShape::RootAndTable {
                    self.objects[object].id = self.root_id;
                } else if self.expects_shared(object) || entry.has(ObjectFlags::ALWAYS_ID) {
                    self.assign_id(object);
                }
                Decision::Define(self.objects[object].id)
            }
        }
    }

    fn decide_without_id(&mut self, object: u32, at: PointerContext) -> Decision {
        let entry = self.objects[object];
        self.ids_follow_discovery = false;
        if at.must_defer && !at.forbids_id && self.pass != Pass::Diagnosis {
            return Decision::Defer;
        }
        if entry.has(ObjectFlags::WRITTEN) || entry.id != 0 {
            return Decision::Copy;
        }
        self.objects[object].set(ObjectFlags::WRITTEN | ObjectFlags::NO_ID);
        Decision::Define(if at.is_root && self.root_shape == RootShape::RootAndTable { self.root_id } else { 0 })
    }

    /// Notes that an object has turned out unable to carry the id that it was given.
    pub(crate) fn revoke_id(&mut self, object: u32) {
        self.objects[object].set(ObjectFlags::NO_ID);
        self.objects[object].id = 0;
        self.ids_follow_discovery = false;
        // A reference to the object may have been written already. In a final pass, that holds only for table entries.
        if self.pass == Pass::Guess || self.table_written > 0 {
            self.note_wrong_guess();
        }
    }

    /// An id for a value that no pointer leads to. Json.NET has one on every object.
    pub(crate) fn unused_id(&mut self) -> u32 {
        self.ids_follow_discovery = false;
        self.next_id()
    }

    fn assign_id(&mut self, object: u32) -> u32 {
        debug_assert_eq!(self.objects[object].id, 0, "an object gets one id in a pass");
        self.objects[object].id = self.next_id();
        self.last_id
    }

    #[inline]
    fn next_id(&mut self) -> u32 {
        self.last_id += 1;
        if self.reserved_ids.is_some() {
            self.skip_reserved_ids();
        }
        self.last_id
    }

    #[cold]
    fn skip_reserved_ids(&mut self) {
        while self.reserved_ids.as_ref().is_some_and(|reserved| reserved.contains(&self.last_id)) {
            self.last_id += 1;
        }
    }

    #[inline]
    pub(crate) fn needs_type_name(&self, object: u32) -> bool {
        self.objects[object].has(ObjectFlags::NEEDS_TYPE_NAME)
    }

    pub(crate) fn is_shared(&self, object: u32) -> bool {
        self.objects.is_shared(object)
    }

    pub(crate) fn has_no_id(&self, object: u32) -> bool {
        self.objects[object].has(ObjectFlags::NO_ID)
    }

    pub(crate) fn mark_as_scalar(&mut self, object: u32) {
        self.objects[object].set(ObjectFlags::SCALAR);
    }
}

/// Whether an object is written in the table. The table begins at the first element with an id, so a shared element of
/// the root has to move there.
fn goes_to_table(entry: Object, is_element: bool, is_shared: bool) -> bool {
    if is_element {
        is_shared
    } else {
        !entry.has(ObjectFlags::IN_PLACE) && (is_shared || !entry.has(ObjectFlags::SCALAR))
    }
}
