/// The bytes that a short key is compared and copied in.
pub(super) const BLOCK: usize = 16;

/// A key as compact JSON spells it after another member: `,"name":`.
///
/// The text is padded, so that a short key is compared or copied as one block whatever its length.
#[derive(Debug)]
pub struct KeyLiteral {
    /// At least `BLOCK + 1` bytes.
    pub padded: &'static str,
    /// The length without the padding.
    pub length: usize,
}

impl KeyLiteral {
    /// The literal for a member that is `first` in its object, or not, and its unpadded length.
    #[inline]
    pub(super) fn spelled(&self, first: bool) -> (&'static str, usize) {
        let comma = usize::from(first);
        (&self.padded[comma..], self.length - comma)
    }
}
