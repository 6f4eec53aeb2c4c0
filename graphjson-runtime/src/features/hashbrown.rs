//! hashbrown's map and set, which are written as std's are.

use std::hash::{BuildHasher, Hash};

use hashbrown::{HashMap, HashSet};

use crate::adapt::{Hashed, Map, MarshalAs, Own, Seq, UnmarshalAs};
use crate::{__delegate, Marshal, Plain, Unmarshal};

__delegate!(
    impl[KA: MarshalAs<K>, VA: MarshalAs<V>, SA, K, V, S]
    MarshalAs<HashMap<K, V, S>> for HashMap<KA, VA, SA> => Map<KA, VA, Hashed>
);
__delegate!(
    impl[KA: UnmarshalAs<K>, VA: UnmarshalAs<V>, SA: 'static, K, V: 'static, S]
    UnmarshalAs<HashMap<K, V, S>> for HashMap<KA, VA, SA> => Map<KA, VA, Hashed>
    where K: Eq + Hash + 'static, S: BuildHasher + Default + 'static
);
__delegate!(impl[K: Marshal, V: Marshal, S] Marshal for HashMap<K, V, S> => Map<Own, Own, Hashed>);
__delegate!(
    impl[K: Unmarshal + Eq + Hash, V: Unmarshal, S: BuildHasher + Default + 'static]
    Unmarshal for HashMap<K, V, S> => Map<Own, Own, Hashed>
);
impl<K, V, S> Plain for HashMap<K, V, S> {}

__delegate!(impl[A: MarshalAs<T>, SA, T, S] MarshalAs<HashSet<T, S>> for HashSet<A, SA> => Seq<A, Hashed>);
__delegate!(
    impl[A: UnmarshalAs<T>, SA: 'static, T: Eq + Hash + 'static, S: BuildHasher + Default + 'static]
    UnmarshalAs<HashSet<T, S>> for HashSet<A, SA> => Seq<A, Hashed>
);
__delegate!(impl[T: Marshal, S] Marshal for HashSet<T, S> => Seq<Own, Hashed>);
__delegate!(
    impl[T: Unmarshal + Eq + Hash, S: BuildHasher + Default + 'static]
    Unmarshal for HashSet<T, S> => Seq<Own, Hashed>
);
impl<T, S> Plain for HashSet<T, S> {}
