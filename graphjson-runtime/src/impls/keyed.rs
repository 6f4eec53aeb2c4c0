//! Maps, sets and heaps: the collections that hash or compare what they hold.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet};
use std::hash::{BuildHasher, Hash};
use std::{mem, ptr};

use super::sequence::relink_all;
use crate::depth::with_stack;
use crate::describe::{Description, Docs, Form, Own, Structure};
use crate::error::Result;
use crate::marshal::{MarshalAs, written_as};
use crate::unmarshal::{PartVisitor, UnmarshalAs, read_as, refill_from_reread_copy};
use crate::wire::Hints;
use crate::{__delegate, Marshal, Placeholders, Plain, Reader, Tracer, Unmarshal, Writer};

/// Implements the traits for a map. `S as SA` names the hasher's type parameter, and the parameter in the hasher's
/// position of the adapter, which is ignored.
macro_rules! map {
    ($map:ident<K: $($bound:path)|+ $(, $hasher:ident as $any:ident)?>, $hints:expr) => {
        impl<KA: MarshalAs<K>, VA: MarshalAs<V>, K, V $(, $hasher, $any)?> MarshalAs<$map<K, V $(, $hasher)?>>
            for $map<KA, VA $(, $any)?>
        {
            const WRITTEN_AS: &'static Description =
                &Description::new(Form::Map, Structure::Map(written_as::<KA, K>, written_as::<VA, V>));

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                KA::add_graph_docs(docs);
                VA::add_graph_docs(docs);
            }

            fn marshal(value: &$map<K, V $(, $hasher)?>, writer: &mut Writer<'_>) -> Result<()> {
                writer.hinted_map::<KA, VA, K, V>($hints, value.iter())
            }
        }

        impl<KA, VA, K, V $(, $hasher: BuildHasher + Default + 'static, $any: 'static)?>
            UnmarshalAs<$map<K, V $(, $hasher)?>> for $map<KA, VA $(, $any)?>
        where
            KA: UnmarshalAs<K>,
            VA: UnmarshalAs<V>,
            K: 'static $(+ $bound)+,
            V: 'static,
        {
            const READ_AS: &'static Description =
                &Description::new(Form::Map, Structure::Map(read_as::<KA, K>, read_as::<VA, V>));

            fn unmarshal(reader: &mut Reader<'_>) -> Result<$map<K, V $(, $hasher)?>> {
                let mut map = <$map<K, V $(, $hasher)?>>::default();
                reader.adapted_map::<KA, VA, K, V>(|key, value| map.insert(key, value).is_none())?;
                Ok(map)
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<$map<K, V $(, $hasher)?>> {
                Some(<$map<K, V $(, $hasher)?>>::default())
            }

            fn visit_graph_parts<'v>(value: &'v $map<K, V $(, $hasher)?>, visitor: &mut impl PartVisitor<'v>) {
                visitor.items::<KA, K>(value.keys());
                visitor.items::<VA, V>(value.values());
                visitor.tracing(|tracer| {
                    let is_found = |key| value.get_key_value(key).is_some_and(|(found, _)| ptr::eq(found, key));
                    tracer.check_keys(|| KA::READ_AS.is_leaf() || value.keys().all(is_found));
                });
            }

            fn sever(value: &mut $map<K, V $(, $hasher)?>, tracer: &mut Tracer<'_>) {
                if !KA::READ_AS.is_leaf() || !VA::READ_AS.is_leaf() {
                    tracer.drop_all::<(KA, VA), _>(mem::take(value));
                }
            }

            fn refill_graph_cells(value: &$map<K, V $(, $hasher)?>, reader: &mut Reader<'_>) -> Result<()> {
                if reader.has_pointer_in_cell(KA::READ_AS) {
                    return refill_from_reread_copy::<Self, _>(value, reader);
                }
                reader.refill_values::<KA, VA, K, V>(|key| value.get(key))
            }

            fn relink(value: &$map<K, V $(, $hasher)?>, fresh: &mut $map<K, V $(, $hasher)?>) {
                with_stack(|| {
                    // The keys are needed as `&mut`, so take the entries out. They are put back afterwards, so that
                    // their pointers are cleared with the rest of the reread copy.
                    let mut entries = Vec::from_iter(mem::take(fresh));
                    for (fresh_key, fresh_value) in &mut entries {
                        if let Some((key, item)) = value.get_key_value(fresh_key) {
                            KA::relink(key, fresh_key);
                            VA::relink(item, fresh_value);
                        }
                    }
                    *fresh = $map::from_iter(entries);
                });
            }
        }

        __delegate!(impl[K: Marshal, V: Marshal $(, $hasher)?] Marshal for $map<K, V $(, $hasher)?> => $map<Own, Own>);
        __delegate!(
            impl[K: Unmarshal $(+ $bound)+, V: Unmarshal $(, $hasher: BuildHasher + Default + 'static)?]
            Unmarshal for $map<K, V $(, $hasher)?> => $map<Own, Own>
        );
        impl<K, V $(, $hasher)?> Plain for $map<K, V $(, $hasher)?> {}
    };
}

/// Implements the traits for a set or a heap. `insert` returns `false` for a duplicate. `is_in_order` checks that the
/// items are still where their hash or order puts them. The second form fills in these arguments for an ordinary set.
macro_rules! set {
    ($set:ident<T: $($bound:path)|+ $(, $hasher:ident as $any:ident)?>, $hints:expr, insert: $insert:expr,
     is_in_order: $is_in_order:expr, relink: $relink:expr) => {
        impl<A: MarshalAs<T>, T $(, $hasher, $any)?> MarshalAs<$set<T $(, $hasher)?>> for $set<A $(, $any)?> {
            const WRITTEN_AS: &'static Description =
                &Description::new(Form::Sequence, Structure::Set(written_as::<A, T>));

            #[inline]
            fn add_graph_docs(docs: &mut Docs) {
                A::add_graph_docs(docs);
            }

            fn marshal(value: &$set<T $(, $hasher)?>, writer: &mut Writer<'_>) -> Result<()> {
                writer.hinted_sequence::<A, T>($hints, value.iter())
            }
        }

        impl<A: UnmarshalAs<T>, T: 'static $(+ $bound)+ $(, $hasher: BuildHasher + Default + 'static, $any: 'static)?>
            UnmarshalAs<$set<T $(, $hasher)?>> for $set<A $(, $any)?>
        {
            const READ_AS: &'static Description = &Description::new(Form::Sequence, Structure::Set(read_as::<A, T>));

            fn unmarshal(reader: &mut Reader<'_>) -> Result<$set<T $(, $hasher)?>> {
                let insert: fn(&mut $set<T $(, $hasher)?>, T) -> bool = $insert;
                let mut set = $set::default();
                reader.set::<A, T>(|member| insert(&mut set, member))?;
                Ok(set)
            }

            fn placeholder(_: &mut Placeholders<'_>) -> Option<$set<T $(, $hasher)?>> {
                Some($set::default())
            }

            fn visit_graph_parts<'v>(value: &'v $set<T $(, $hasher)?>, visitor: &mut impl PartVisitor<'v>) {
                visitor.items::<A, T>(value);
                let is_in_order: fn(&$set<T $(, $hasher)?>) -> bool = $is_in_order;
                visitor.tracing(|tracer| tracer.check_keys(|| A::READ_AS.is_leaf() || is_in_order(value)));
            }

            fn sever(value: &mut $set<T $(, $hasher)?>, tracer: &mut Tracer<'_>) {
                if !A::READ_AS.is_leaf() {
                    tracer.drop_all::<A, T>(mem::take(value));
                }
            }

            fn relink(value: &$set<T $(, $hasher)?>, fresh: &mut $set<T $(, $hasher)?>) {
                let relink: fn(&$set<T $(, $hasher)?>, &mut $set<T $(, $hasher)?>) = $relink;
                with_stack(|| relink(value, fresh));
            }
        }

        __delegate!(impl[T: Marshal $(, $hasher)?] Marshal for $set<T $(, $hasher)?> => $set<Own>);
        __delegate!(
            impl[T: Unmarshal $(+ $bound)+ $(, $hasher: BuildHasher + Default + 'static)?]
            Unmarshal for $set<T $(, $hasher)?> => $set<Own>
        );
        impl<T $(, $hasher)?> Plain for $set<T $(, $hasher)?> {}
    };
    ($set:ident<T: $($bound:path)|+ $(, $hasher:ident as $any:ident)?>, $hints:expr) => {
        set!($set<T: $($bound)|+ $(, $hasher as $any)?>, $hints, insert: $set::insert,
            is_in_order: |set| set.iter().all(|member| set.get(member).is_some_and(|found| ptr::eq(found, member))),
            relink: |set, fresh| {
                let mut members = Vec::from_iter(mem::take(fresh));
                for fresh in &mut members {
                    if let Some(member) = set.get(fresh) {
                        A::relink(member, fresh);
                    }
                }
                *fresh = $set::from_iter(members);
            });
    };
}

// Even a B-tree counts as unordered: its keys may compare by address, which differs from run to run.
map!(BTreeMap<K: Ord>, Hints::UNORDERED);
map!(HashMap<K: Eq | Hash, S as SA>, Hints::UNORDERED);
set!(BTreeSet<T: Ord>, Hints::SET | Hints::UNORDERED);
set!(HashSet<T: Eq | Hash, S as SA>, Hints::SET | Hints::UNORDERED);
set!(BinaryHeap<T: Ord>, Hints::UNORDERED,
insert: |heap, item| {
    heap.push(item);
    true
},
is_in_order: |heap| (1..heap.len()).all(|child| heap.as_slice()[(child - 1) / 2] >= heap.as_slice()[child]),
relink: |heap, fresh| {
    // Both heaps were built by the same pushes, so their items match by position.
    let mut items = mem::take(fresh).into_vec();
    relink_all::<A, T>(heap, &mut items);
    *fresh = items.into();
});

#[cfg(feature = "indexmap")]
mod ordered {
    use indexmap::{IndexMap, IndexSet};

    use super::*;

    map!(IndexMap<K: Eq | Hash, S as SA>, Hints::NONE);
    set!(IndexSet<T: Eq | Hash, S as SA>, Hints::SET);
}
