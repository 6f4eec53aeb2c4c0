//! Maps, sets and heaps: the collections that hash or compare what they hold.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};
use std::{mem, ptr};

use super::sequence::relink_all;
use crate::depth::with_stack;
use crate::describe::{Description, Form, Structure};
use crate::error::Result;
use crate::marshal::written_as;
use crate::unmarshal::{PartVisitor, read_as};
use crate::wire::Hints;
use crate::{Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

macro_rules! map {
    ($map:ident<K: $($bound:path)|+ $(, $hasher:ident)?>, $hints:expr) => {
        impl<K: Marshal, V: Marshal $(, $hasher)?> Marshal for $map<K, V $(, $hasher)?> {
            const WRITTEN_AS: &'static Description =
                &Description::new(Form::Map, Structure::Map(written_as::<K>, written_as::<V>));

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.hinted_map($hints, self.iter())
            }
        }

        impl<K: Unmarshal $(+ $bound)+, V: Unmarshal $(, $hasher: BuildHasher + Default + 'static)?> Unmarshal
            for $map<K, V $(, $hasher)?>
        {
            const READ_AS: &'static Description =
                &Description::new(Form::Map, Structure::Map(read_as::<K>, read_as::<V>));

            fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
                let mut map = Self::default();
                reader.map(|key, value| map.insert(key, value).is_none())?;
                Ok(map)
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<Self> {
                Some(Self::default())
            }

            fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
                visitor.items(self.keys());
                visitor.items(self.values());
                visitor.tracing(|tracer| {
                    let is_found = |key| self.get_key_value(key).is_some_and(|(found, _)| ptr::eq(found, key));
                    tracer.check_keys(|| K::READ_AS.is_leaf() || self.keys().all(is_found));
                });
            }

            fn sever(&mut self, tracer: &mut Tracer<'_>) {
                if !K::READ_AS.is_leaf() || !V::READ_AS.is_leaf() {
                    tracer.drop_all(mem::take(self));
                }
            }

            fn refill_graph_cells(&self, reader: &mut Reader<'_>) -> Result<()> {
                reader.refill_map(self, |map, key: &K| map.get(key))
            }

            fn relink(&self, fresh: &mut Self) {
                with_stack(|| {
                    // They go back into the twin, which is disarmed as a whole.
                    let mut entries = Vec::from_iter(mem::take(fresh));
                    for (fresh_key, fresh_value) in &mut entries {
                        if let Some((key, value)) = self.get_key_value(fresh_key) {
                            key.relink(fresh_key);
                            value.relink(fresh_value);
                        }
                    }
                    *fresh = Self::from_iter(entries);
                });
            }
        }

        impl<K, V $(, $hasher)?> Plain for $map<K, V $(, $hasher)?> {}
    };
}

macro_rules! set {
    ($set:ident<T: $($bound:path)|+ $(, $hasher:ident)?>, $hints:expr, insert: $insert:expr,
     is_in_order: $is_in_order:expr, relink: $relink:expr) => {
        impl<T: Marshal $(, $hasher)?> Marshal for $set<T $(, $hasher)?> {
            const WRITTEN_AS: &'static Description = &Description::new(Form::Sequence, Structure::Set(written_as::<T>));

            fn marshal(&self, writer: &mut Writer<'_>) -> Result<()> {
                writer.hinted_sequence($hints, self.iter())
            }
        }

        impl<T: Unmarshal $(+ $bound)+ $(, $hasher: BuildHasher + Default + 'static)?> Unmarshal for $set<T $(, $hasher)?> {
            const READ_AS: &'static Description = &Description::new(Form::Sequence, Structure::Set(read_as::<T>));

            fn unmarshal(reader: &mut Reader<'_>) -> Result<Self> {
                let insert: fn(&mut Self, T) -> bool = $insert;
                let mut set = Self::default();
                reader.set(|member| insert(&mut set, member))?;
                Ok(set)
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<Self> {
                Some(Self::default())
            }

            fn visit_graph_parts<'v>(&'v self, visitor: &mut impl PartVisitor<'v>) {
                visitor.items(self);
                let is_in_order: fn(&Self) -> bool = $is_in_order;
                visitor.tracing(|tracer| tracer.check_keys(|| T::READ_AS.is_leaf() || is_in_order(self)));
            }

            fn sever(&mut self, tracer: &mut Tracer<'_>) {
                if !T::READ_AS.is_leaf() {
                    tracer.drop_all(mem::take(self));
                }
            }

            fn relink(&self, fresh: &mut Self) {
                let relink: fn(&Self, &mut Self) = $relink;
                with_stack(|| relink(self, fresh));
            }
        }

        impl<T $(, $hasher)?> Plain for $set<T $(, $hasher)?> {}
    };
    ($set:ident<T: $($bound:path)|+ $(, $hasher:ident)?>, $hints:expr) => {
        set!($set<T: $($bound)|+ $(, $hasher)?>, $hints, insert: Self::insert,
            is_in_order: |set| set.iter().all(|member| set.get(member).is_some_and(|found| ptr::eq(found, member))),
            relink: |set, fresh| {
                let mut members = Vec::from_iter(mem::take(fresh));
                for fresh in &mut members {
                    set.get(fresh).inspect(|member| member.relink(fresh));
                }
                *fresh = Self::from_iter(members);
            });
    };
}

// A tree's order counts as none, since its keys may compare by address.
map!(BTreeMap<K: Ord>, Hints::UNORDERED);
map!(HashMap<K: Eq | Hash, S>, Hints::UNORDERED);
set!(BTreeSet<T: Ord>, Hints::SET | Hints::UNORDERED);
set!(HashSet<T: Eq | Hash, S>, Hints::SET | Hints::UNORDERED);
set!(BinaryHeap<T: Ord>, Hints::UNORDERED,
insert: |heap, item| {
    heap.push(item);
    true
},
is_in_order: |heap| (1..heap.len()).all(|child| heap.as_slice()[(child - 1) / 2] >= heap.as_slice()[child]),
relink: |heap, fresh| {
    // The same pushes give the same layout.
    let mut items = mem::take(fresh).into_vec();
    relink_all(heap, &mut items);
    *fresh = items.into();
});

#[cfg(feature = "indexmap")]
mod ordered {
    use indexmap::{IndexMap, IndexSet};

    use super::*;

    map!(IndexMap<K: Eq | Hash, S>, Hints::NONE);
    set!(IndexSet<T: Eq | Hash, S>, Hints::SET);
}
