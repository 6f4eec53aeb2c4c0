//! Keys that are known at compile time, prepared so that they are fast to compare and to write.

/// A key of up to this many bytes, with its quotes and colon, is compared or copied in one step.
pub(super) const BLOCK: usize = 16;

/// A key as JSON spells it, with its colon: `"name":`.
#[doc(hidden)]
#[derive(Debug)]
pub struct KeyLiteral {
    pub(super) text: &'static str,
    /// The start of `text`, padded with zeros.
    pub(super) block: [u8; BLOCK],
}

impl KeyLiteral {
    pub(crate) const fn new(text: &'static str) -> Self {
        let mut block = [0; BLOCK];
        let length = if text.len() < BLOCK { text.len() } else { BLOCK };
        block.split_at_mut(length).0.copy_from_slice(text.as_bytes().split_at(length).0);
        Self { text, block }
    }

    #[inline(always)]
    pub(crate) fn text(&self) -> &'static str {
        self.text
    }
}
