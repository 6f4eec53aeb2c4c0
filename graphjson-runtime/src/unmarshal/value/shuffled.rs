//! Finds each item of a foreign collection again, to refill its cells, when the collection may have reordered its
//! items.
//!
//! Nothing is known of how such items compare. But an item that has to be refilled holds placeholders, and the
//! addresses that it points to usually tell it from the other items.

use super::traits::UnmarshalAs;
use crate::error::{Error, ErrorKind, Result};
use crate::hash::HashMap;
use crate::trace::Job;
use crate::unmarshal::reader::Reader;

/// How often a collection is rebuilt to see whether its order is random.
const TRIES: usize = 24;

/// For each item in the order of the text, its position in the collection, or `None` if it needs no refill.
type Positions = Vec<Option<usize>>;

/// By the offset and copy number of the collection's text.
#[derive(Default)]
struct Orders(HashMap<(usize, u32), Positions>);

/// The addresses that one item points to.
type Targets = Vec<usize>;

impl Reader<'_> {
    /// Whether the cells in items of this type are going to be filled again.
    #[inline]
    pub(crate) fn has_provisional_items<A: UnmarshalAs<T>, T: 'static>(&mut self) -> bool {
        !A::READ_AS.is_leaf() && self.resolver().refills_cells_here() && self.has_pointer_in_cell(A::READ_AS)
    }

    /// Reads a set, and notes for [`Self::refill_shuffled`] where `collect` puts each member.
    pub(crate) fn shuffled<A: UnmarshalAs<T>, C, T: 'static>(
        &mut self,
        collect: impl Fn(Vec<T>) -> Result<C>,
    ) -> Result<C>
    where
        C: IntoIterator<Item = T>,
        for<'c> &'c C: IntoIterator<Item = &'c T>,
    {
        let position_in_text = self.source().bookmark().identity();
        let mut items = Vec::new();
        let mut are_provisional = Vec::new();
        self.set_with_provisional_members::<A, T>(|item, is_provisional| {
            items.push(item);
            are_provisional.push(is_provisional);
            true
        })?;
        let in_text = self.targets_of::<A, T>(&items);
        let mut collection = collect(items)?;
        let collected = self.targets_of::<A, T>(&collection);
        if let Some(positions) = positions(&in_text, &are_provisional, &collected) {
            self.pass_state::<Orders>().0.insert(position_in_text, positions);
            return Ok(collection);
        }
        // The items will be matched by position with those of a second reading, which takes a fixed order.
        for _ in 0..TRIES {
            collection = collect(collection.into_iter().collect())?;
            if self.targets_of::<A, T>(&collection) != collected {
                let message = "this collection has no fixed order, so a cycle through its items cannot be closed; \
                               use the adapter `Seq<_, Hashed>` for it";
                return Err(Error::at(ErrorKind::ImpossibleCycle, position_in_text.0, message));
            }
        }
        Ok(collection)
    }

    fn targets_of<'v, A: UnmarshalAs<T>, T: 'static>(
        &mut self,
        items: impl IntoIterator<Item = &'v T>,
    ) -> Vec<Targets> {
        let tracer = self.objects().tracer();
        let targets = |item| {
            let located = &tracer.run(Job::Locate, |tracer| A::trace(item, tracer)).located;
            located.iter().map(|pointer| pointer.address).collect()
        };
        items.into_iter().map(targets).collect()
    }

    /// Fills the cells of `items` in place. Returns false, and reads nothing, if their order has not been noted.
    pub(crate) fn refill_shuffled<A: UnmarshalAs<T>, T: 'static>(&mut self, items: &[&T]) -> Result<bool> {
        let position_in_text = self.source().bookmark().identity();
        let Some(positions) = self.pass_state::<Orders>().0.get(&position_in_text).cloned() else { return Ok(false) };
        let mut positions = positions.into_iter();
        self.sequence(|reader| match positions.next().flatten().and_then(|position| items.get(position)) {
            Some(item) => A::refill_graph_cells(item, reader),
            None => reader.skip(),
        })?;
        Ok(true)
    }
}

/// Returns `None` if some provisional item has the same targets as another item.
fn positions(in_text: &[Targets], are_provisional: &[bool], collected: &[Targets]) -> Option<Positions> {
    let mut by_targets = HashMap::default();
    for (position, targets) in collected.iter().enumerate() {
        by_targets.entry(targets).and_modify(|sole| *sole = None).or_insert(Some(position));
    }
    let position =
        |(targets, &is_provisional)| if is_provisional { (*by_targets.get(targets)?).map(Some) } else { Some(None) };
    in_text.iter().zip(are_provisional).map(position).collect()
}
