//! The categories of error that a program can act on.

/// The categories of [`Error`](crate::Error).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The `io::Read` or `io::Write` failed; `source()` has its error.
    Io,
    /// The bytes are not UTF-8, UTF-16 or UTF-32.
    Encoding,
    /// The text is not JSON.
    Syntax,
    /// The text stops in the middle of a value.
    UnexpectedEnd,
    /// A value has another form, or another `@type`, than the Rust type takes.
    TypeMismatch,
    /// A value has the right form but does not fit: out of range, bad base64, no such date.
    InvalidValue,
    /// A field is absent and has no default.
    MissingField,
    /// A field is refused by `deny_unknown_fields`, or differs from a known one only in case.
    UnknownField,
    /// An object gives one field or marker twice.
    DuplicateField,
    /// A map repeats a key, or a set a member.
    DuplicateKey,
    /// An enum or a trait object needs a `@type` and has none.
    MissingType,
    /// A `@type` or variant name is none of those declared for its position.
    UnknownType,
    /// Two types claim one path for one trait.
    TypeConflict,
    /// A trait object's type was never registered for the trait, or a pointer is not among the externals.
    Unregistered,
    /// A `@ref` names an id that no object has.
    DanglingReference,
    /// Two objects have one `@id`.
    DuplicateId,
    /// A marker is misused, such as a `@ref` with data beside it.
    MalformedMarker,
    /// A `@ref` names an object of another type than its position takes.
    WrongReferenceType,
    /// A cycle that the Rust types cannot form.
    ImpossibleCycle,
    /// A type on a cycle has no value that can stand in while the cycle is closed.
    NoPlaceholder,
    /// A limit was reached; the message names its option.
    Limit,
    /// A cell is mutably borrowed, or a lock stayed taken.
    Borrowed,
    /// A lock is poisoned.
    Poisoned,
    /// The graph changed while it was being written.
    Changed,
    /// A `validate` function refused a value.
    Validation,
    /// The format or dialect has no way to write a value.
    Inexpressible,
    /// The document is in another dialect, or cannot be read in this one without more options.
    WrongDialect,
    /// The options contradict each other or the types.
    InvalidOptions,
    /// Made by [`Error::custom`](crate::Error::custom).
    Custom,
}
