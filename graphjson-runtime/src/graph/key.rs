//! Compact numbers for the objects of a document, and a table indexed by them.

/// Identifies one object: a [`Series`] in the top two bits, and a number in the rest. Each series counts from 0, so
/// that a key can index a `Vec`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(u32);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Series {
    /// The id is a small number, and the key is that number.
    Numbered,
    /// Any other id.
    Named,
    /// The object has no id.
    Anonymous,
}

const NUMBER_BITS: u32 = 30;

impl Key {
    /// How many keys each series has.
    pub(crate) const LIMIT: usize = 1 << NUMBER_BITS;

    #[inline]
    pub(crate) fn new(series: Series, number: usize) -> Self {
        assert!(number < Self::LIMIT, "memory runs out before 2³⁰ objects");
        Self((series as u32) << NUMBER_BITS | number as u32)
    }

    /// The index of the series, and the number.
    #[inline]
    fn split(self) -> (usize, usize) {
        ((self.0 >> NUMBER_BITS) as usize, self.0 as usize % Self::LIMIT)
    }

    /// The key's number, if the key belongs to `series`.
    pub(crate) fn number_in(self, series: Series) -> Option<usize> {
        let (own, number) = self.split();
        (own == series as usize).then_some(number)
    }
}

/// A value for each key, which is the default until it is set.
///
/// There are three series, but four vectors: two bits can then index the array without a bounds check.
#[derive(Default)]
pub(crate) struct ByKey<T>([Vec<T>; 4]);

impl<T: Copy + Default> ByKey<T> {
    #[inline]
    pub(crate) fn get(&self, key: Key) -> T {
        let (series, number) = key.split();
        self.0[series].get(number).copied().unwrap_or_default()
    }

    #[inline]
    pub(crate) fn entry(&mut self, key: Key) -> &mut T {
        let (series, number) = key.split();
        let values = &mut self.0[series];
        if number >= values.len() {
            values.resize(number + 1, T::default());
        }
        &mut values[number]
    }
}
