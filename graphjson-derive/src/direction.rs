//! Writing and reading: the two directions in which a type can be derived.

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Write,
    Read,
}

/// Which of `Marshal` and `Unmarshal` to implement.
#[derive(Clone, Copy)]
pub struct Directions {
    pub write: bool,
    pub read: bool,
}
