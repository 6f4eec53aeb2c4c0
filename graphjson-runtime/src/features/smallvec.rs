//! `SmallVec`, as a list.

use smallvec::{Array, SmallVec};

use crate::adapt::{List, MarshalAs, Own, Seq, UnmarshalAs};
use crate::{__delegate, Marshal, Plain, Unmarshal};

__delegate!(impl[A: MarshalAs<T>, T, const N: usize] MarshalAs<SmallVec<[T; N]>> for SmallVec<[A; N]> => Seq<A, List>);
__delegate!(
    impl[A: UnmarshalAs<T>, T: 'static, const N: usize]
    UnmarshalAs<SmallVec<[T; N]>> for SmallVec<[A; N]> => Seq<A, List>
);
__delegate!(impl[T: Marshal, const N: usize] Marshal for SmallVec<[T; N]> => Seq<Own, List>);
__delegate!(impl[T: Unmarshal, const N: usize] Unmarshal for SmallVec<[T; N]> => Seq<Own, List>);
impl<S: Array> Plain for SmallVec<S> {}
