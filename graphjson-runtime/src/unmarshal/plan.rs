//! Builds the graphs that cannot be built in the order of their text.
//!
//! An immutable object must come after all it owns outside its cells, and a `Weak` to it exists only
//! once its `new_cyclic` has begun. So the objects are finished in an order of their strong edges,
//! and those that a `Weak` needs early are opened first, one inside another. A cell that points to a
//! later object gets a stand-in, and is filled again at the end.

use std::any::TypeId;
use std::mem;

use foldhash::HashMap;

use super::definition::Definition;
use super::kind::Kind;
use super::reader::{NOWHERE, Pass, Reader, Scope};
use crate::error::{Error, ErrorKind, Result};

/// How many objects of a loop an error lists.
const SHOWN_OF_A_LOOP: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Round {
    /// Makes every object.
    Draft,
    /// Replaces the stand-ins.
    Relink,
    /// Redoes the sets, maps and conversions that look through pointers, now that all are final.
    Settle,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) key: u32,
    pub(super) kind: &'static dyn Kind,
    pub(super) start: usize,
    pub(super) content_at: Option<usize>,
    pub(super) end: usize,
    pub(super) reaches_cycle: bool,
    pub(super) met_weakly: bool,
    /// A `Weak` to it is needed before it can be finished.
    pub(super) needs_opening: bool,
}

/// Filled by the rehearsal, and followed by the planned pass.
#[derive(Default)]
pub(super) struct Plan {
    /// User code looks through pointers, so it must not meet an object that was merely put off.
    pub(super) never_defers: bool,
    steps: Vec<Step>,
    /// Each key's position in `steps`.
    positions: Vec<u32>,
    /// Keys for the objects without an id, by offset and pointer type.
    anonymous: HashMap<(usize, TypeId), u32>,
    /// The strong edges that pass through no cell.
    fixed_edges: Vec<(u32, u32)>,
    weak_edges: Vec<(u32, u32)>,
    to_relink: Vec<u32>,
    to_settle: Vec<u32>,
}

impl Plan {
    pub(super) fn without_deferring() -> Self {
        Self { never_defers: true, ..Self::default() }
    }

    pub(super) fn anonymous_count(&self) -> usize {
        self.anonymous.len()
    }

    pub(super) fn step(&self, key: u32) -> Step {
        self.steps[self.positions[key as usize] as usize]
    }

    pub(super) fn end_of(&self, key: u32) -> Option<usize> {
        Some(self.steps.get(*self.positions.get(key as usize)? as usize)?.end)
    }

    pub(super) fn note_edge(&mut self, from: Scope, to: u32, strong: bool) {
        match from.key {
            Some(key) if !strong => self.weak_edges.push((key, to)),
            Some(key) if !from.in_cell => self.fixed_edges.push((key, to)),
            _ => {}
        }
    }

    pub(super) fn note_finished(&mut self, step: Step) {
        self.positions.resize(self.positions.len().max(step.key as usize + 1), u32::MAX);
        self.positions[step.key as usize] = self.steps.len() as u32;
        self.steps.push(step);
    }

    pub(super) fn note_provisional(&mut self, key: u32, scope: Scope) {
        self.to_relink.extend(scope.needs_relinking.then_some(key));
        self.to_settle.extend(scope.needs_settling.then_some(key));
    }

    /// Puts the steps in an order that can be built, or returns a loop of fixed edges.
    fn arrange(&mut self) -> Result<(), Vec<Step>> {
        let order = self.order()?;
        let unordered = mem::take(&mut self.steps);
        for position in order {
            self.note_finished(unordered[position]);
        }
        for (from, to) in mem::take(&mut self.weak_edges) {
            let [from, to] = [from, to].map(|key| self.positions[key as usize] as usize);
            self.steps[to].needs_opening |= to >= from;
        }
        Ok(())
    }

    /// A depth-first walk of the fixed edges. It starts from the rehearsal's own order, which
    /// honours the other edges too wherever they are not on a cycle.
    fn order(&mut self) -> Result<Vec<usize>, Vec<Step>> {
        #[derive(Clone, Copy, PartialEq)]
        enum Mark {
            New,
            OnPath,
            Done,
        }
        let position = |key: u32| self.positions[key as usize] as usize;
        let mut edges: Vec<_> =
            mem::take(&mut self.fixed_edges).into_iter().map(|(from, to)| (position(from), position(to))).collect();
        edges.sort_unstable();
        let first_edge = |from: usize| edges.partition_point(|edge| edge.0 < from);
        let (cyclic, acyclic): (Vec<_>, Vec<_>) =
            (0..self.steps.len()).partition(|&step| self.steps[step].reaches_cycle);
        let (mut marks, mut order, mut path) = (vec![Mark::New; self.steps.len()], Vec::new(), Vec::new());
        for start in acyclic.into_iter().chain(cyclic) {
            if marks[start] == Mark::New {
                path.push((start, first_edge(start)));
            }
            while let Some((from, edge)) = path.pop() {
                marks[from] = Mark::OnPath;
                let Some(&(_, to)) = edges.get(edge).filter(|edge| edge.0 == from) else {
                    marks[from] = Mark::Done;
                    order.push(from);
                    continue;
                };
                path.push((from, edge + 1));
                match marks[to] {
                    Mark::New => path.push((to, first_edge(to))),
                    Mark::OnPath => {
                        return Err(path
                            .iter()
                            .skip_while(|step| step.0 != to)
                            .map(|step| self.steps[step.0])
                            .collect());
                    }
                    Mark::Done => {}
                }
            }
        }
        Ok(order)
    }
}

impl Reader<'_> {
    pub(super) fn anonymous_key(&mut self, start: usize, kind: &dyn Kind) -> Result<u32> {
        let identity = (start, kind.pointer_type());
        if let Some(&key) = self.plan.anonymous.get(&identity) {
            return Ok(key);
        }
        if self.pass != Pass::Rehearsal {
            return Err(Error::at(
                ErrorKind::Custom,
                start,
                "an Unmarshal impl read this value differently the second time",
            ));
        }
        let key = self.objects.new_key();
        self.plan.anonymous.insert(identity, key);
        Ok(key)
    }

    /// Builds every object of the plan, leaving only the root to read.
    pub(super) fn follow_plan(&mut self) -> Result<()> {
        self.plan.arrange().map_err(|steps| self.impossible_loop(&steps))?;
        self.draft(self.plan.steps.len())?;
        for (round, keys) in
            [(Round::Relink, mem::take(&mut self.plan.to_relink)), (Round::Settle, mem::take(&mut self.plan.to_settle))]
        {
            self.pass = Pass::Planned(round);
            for key in keys {
                let definition = self.planned(self.plan.step(key));
                self.define(definition, None)?;
            }
        }
        let met_weakly = self.plan.steps.iter().filter(|step| step.met_weakly);
        self.objects.met_weakly = met_weakly.map(|step| self.objects.slots[step.key as usize].place()).collect();
        self.claim.object_at = NOWHERE;
        self.objects.check_stand_ins_are_gone()
    }

    fn planned(&mut self, step: Step) -> Definition {
        self.scope.pointer_depth = 0;
        let pool = self.objects.pool_for(step.kind);
        let may_recur = step.needs_opening || self.objects.pool(pool).traits.is_cell;
        Definition { key: Some(step.key), pool, start: step.start, content_at: step.content_at, may_recur }
    }

    /// Makes the first `count` objects. The last that needs opening holds all before it inside its
    /// `new_cyclic`.
    fn draft(&mut self, count: usize) -> Result<()> {
        let opened = (0..count).rev().find(|&position| {
            let step = self.plan.steps[position];
            step.needs_opening && {
                let pool = self.objects.pool_for(step.kind);
                !self.objects.pool(pool).traits.is_cell && self.objects.can_open(pool)
            }
        });
        if let Some(position) = opened {
            let definition = self.planned(self.plan.steps[position]);
            self.define(definition, Some(&mut |reader| reader.draft(position)))?;
        }
        for position in opened.map_or(0, |opened| opened + 1)..count {
            let definition = self.planned(self.plan.steps[position]);
            self.define(definition, None)?;
        }
        Ok(())
    }

    #[cold]
    fn impossible_loop(&mut self, steps: &[Step]) -> Error {
        let mut ids = steps.iter().filter_map(|step| Some(self.head(step.start).ok()?.id?.0.to_string()));
        let mut shown: Vec<_> = ids.by_ref().take(SHOWN_OF_A_LOOP).collect();
        shown.extend(ids.next().map(|_| "…".to_owned()));
        shown.extend(shown.first().cloned());
        let message = format!(
            "the objects {} own one another with no cell between, which Rust cannot build; make one link Weak, or put it in a RefCell or Mutex",
            shown.join(" → ")
        );
        Error::at(ErrorKind::ImpossibleCycle, steps[0].start, message)
    }
}
