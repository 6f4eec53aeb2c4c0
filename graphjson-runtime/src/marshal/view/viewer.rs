//! Tracks the writer's position among the paths.

use super::matcher::{Matcher, PathStep, Role, View};
use super::outline::Outline;
use super::paths::{PathSets, Paths};
use crate::error::Result;
use crate::hash::HashMap;

/// Where the writer is: the number of a set of paths, or during a survey that of a node of the outline.
#[derive(Clone, Copy, Default)]
pub(crate) struct ViewPosition(u32);

/// What `shallow` makes of the current member, which depends on the value that has yet to begin.
#[derive(Clone, Copy, PartialEq)]
enum Shallow {
    /// The member is shown, whatever its value is.
    Settled,
    /// These paths remain if the value is a collection.
    IfCollection(Option<Paths>),
    /// The value is a collection and no path remains, so the member has to be taken back.
    Hidden,
}

/// What the survey has found out about one object.
#[derive(Clone, Copy)]
struct Surveyed {
    paths: Option<Paths>,
    is_collection: bool,
}

pub(crate) struct Viewer {
    sets: PathSets,
    /// The step to a type name, in a dialect where the rules see that name as an ordinary member.
    type_step: Option<PathStep>,
    position: ViewPosition,
    shallow: Shallow,
    /// The paths by which each object is written, by its number.
    objects: Vec<Paths>,
    survey: Survey,
}

enum Survey {
    NotNeeded,
    /// A later path to some object shows more than the first did.
    Needed,
    Running(Outline),
    /// By the address of the object.
    Done(HashMap<usize, Surveyed>),
}

impl Viewer {
    pub(crate) fn new(view: &View, type_key: Option<&str>) -> Self {
        let matcher = Matcher::new(view);
        Self {
            type_step: type_key.map(|key| matcher.step_to(key, Role::Field)),
            sets: PathSets::new(matcher),
            position: ViewPosition(PathSets::ROOT.0),
            shallow: Shallow::Settled,
            objects: Vec::new(),
            survey: Survey::NotNeeded,
        }
    }

    /// Goes back to the root, for another pass.
    pub(crate) fn restart(&mut self) {
        self.position = ViewPosition(PathSets::ROOT.0);
        self.shallow = Shallow::Settled;
    }

    pub(crate) fn needs_survey(&self) -> bool {
        matches!(self.survey, Survey::Needed)
    }

    /// During a survey nothing is hidden.
    pub(crate) fn begin_survey(&mut self) {
        self.survey = Survey::Running(Outline::new());
        self.position = ViewPosition(Outline::ROOT);
    }

    pub(crate) fn end_survey(&mut self) -> Result<()> {
        if let Survey::Running(outline) = &self.survey {
            let mut objects = HashMap::default();
            for (address, reached) in outline.follow_paths(&mut self.sets.matcher)? {
                let paths = self.sets.of_states(reached.states, 0);
                objects.insert(address, Surveyed { paths, is_collection: reached.is_collection });
            }
            self.survey = Survey::Done(objects);
        }
        self.restart();
        Ok(())
    }

    #[inline]
    pub(crate) fn position(&self) -> ViewPosition {
        self.position
    }

    #[inline]
    pub(crate) fn go_to(&mut self, position: ViewPosition) {
        self.position = position;
    }

    #[inline]
    fn paths(&self) -> Paths {
        Paths(self.position.0)
    }

    /// Whether the member `key` may be written. `shallow` can still hide it for its value.
    pub(crate) fn shows(&mut self, key: &str, role: Role) -> bool {
        self.shows_step(self.sets.matcher.step_to(key, role))
    }

    fn shows_step(&mut self, step: PathStep) -> bool {
        matches!(self.survey, Survey::Running(_)) || self.sets.follow(self.paths(), step).paths.is_some()
    }

    pub(crate) fn shows_type_name(&mut self) -> bool {
        self.type_step.is_none_or(|step| self.shows_step(step))
    }

    /// Nothing of a survey is kept, and `shallow` may have hidden the member since it began.
    pub(crate) fn keeps_member(&self) -> bool {
        !matches!(self.survey, Survey::Running(_)) && self.shallow != Shallow::Hidden
    }

    /// Goes into a member, unless it is hidden. Returns what [`Self::leave_member`] needs.
    #[inline]
    pub(crate) fn enter_member(&mut self, key: &str, role: Role, is_parent: bool) -> Option<ViewPosition> {
        if self.sets.is_unaffected_by(self.paths(), key, role)
            && !is_parent
            && !matches!(self.survey, Survey::Running(_))
        {
            return Some(self.position);
        }
        self.step_to_member(key, role, is_parent)
    }

    #[inline(never)]
    fn step_to_member(&mut self, key: &str, role: Role, is_parent: bool) -> Option<ViewPosition> {
        let outer = self.position;
        let step = self.sets.matcher.step_to(key, role);
        if let Survey::Running(outline) = &mut self.survey {
            self.position = ViewPosition(outline.enter_member(outer.0, step, is_parent));
            return Some(outer);
        }
        let paths = if is_parent { self.sets.through_parent(self.paths()) } else { self.paths() };
        let below = self.sets.follow(paths, step);
        self.position = ViewPosition(below.paths?.0);
        if below.if_collection != below.paths {
            self.shallow = Shallow::IfCollection(below.if_collection);
        }
        Some(outer)
    }

    /// Lets paths go on by a `key` that is not written. The pointer around it goes back to its place afterwards.
    pub(crate) fn pass_unwritten(&mut self, key: &str) {
        if let Some(outer) = self.enter_member(key, Role::Unwritten, false)
            && let Survey::Running(outline) = &mut self.survey
        {
            outline.note_same_value(outer.0, self.position.0);
        }
    }

    /// Returns whether the member stays. If not, nothing but its key and wrappers has been written.
    #[inline]
    pub(crate) fn leave_member(&mut self, outer: ViewPosition) -> bool {
        if let Survey::Running(outline) = &mut self.survey {
            outline.leave_member(outer.0, self.position.0);
        }
        self.position = outer;
        std::mem::replace(&mut self.shallow, Shallow::Settled) != Shallow::Hidden
    }

    /// Notes that an array, an object or bytes begin. Returns whether to write them.
    #[inline]
    pub(crate) fn begin_container(&mut self, is_collection: bool) -> bool {
        if let Survey::Running(outline) = &mut self.survey {
            outline.note_container(self.position.0, is_collection);
        }
        self.shallow = match self.shallow {
            Shallow::IfCollection(None) if is_collection => Shallow::Hidden,
            Shallow::IfCollection(Some(paths)) if is_collection => {
                self.position = ViewPosition(paths.0);
                Shallow::Settled
            }
            _ => Shallow::Settled,
        };
        self.shallow != Shallow::Hidden
    }

    /// Goes through a pointer, and returns whether to write it. The caller goes back to its place afterwards.
    ///
    /// `is_collection` tells what the target's type says. The survey knows better, unless the pointer is a temporary.
    #[inline]
    pub(crate) fn enter_pointer(&mut self, address: usize, is_collection: impl FnOnce() -> bool) -> bool {
        if let Survey::Running(outline) = &mut self.survey {
            self.position = ViewPosition(outline.note_pointer(self.position.0, address));
        }
        self.shallow == Shallow::Settled
            || self.begin_container(self.surveyed(address).map_or_else(is_collection, |object| object.is_collection))
    }

    fn surveyed(&self, address: usize) -> Option<Surveyed> {
        if let Survey::Done(objects) = &self.survey { objects.get(&address).copied() } else { None }
    }

    /// Notes that `object`, the next in number, is met for the first time.
    pub(crate) fn meet(&mut self, object: u32, address: usize) {
        let paths = self.surveyed(address).and_then(|object| object.paths).unwrap_or(self.paths());
        self.objects.truncate(object as usize);
        self.objects.push(paths);
    }

    /// Checks that a reference to `object` leads to all that the current path shows.
    #[inline]
    pub(crate) fn refer_to(&mut self, object: u32) {
        if matches!(self.survey, Survey::NotNeeded) && !self.sets.covers(self.objects[object as usize], self.paths()) {
            self.survey = Survey::Needed;
        }
    }

    /// Whether the items of the current list have to be put to [`Self::enter_pointer`] and [`Self::refer_to`].
    #[inline]
    pub(crate) fn watches_references(&self) -> bool {
        matches!(self.survey, Survey::Running(_)) || !self.sets.is_uniform()
    }

    /// Goes into an object that references lead to. The caller goes back to its place afterwards.
    pub(crate) fn enter_shared(&mut self, object: u32) {
        self.position = ViewPosition(self.objects[object as usize].0);
    }
}
