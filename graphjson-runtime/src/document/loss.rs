//! The kinds of information in a peer's text that importing it, or writing it in another dialect, can lose.

use std::fmt;

/// Something in a peer's text that has no place in a [`Document`](crate::Document), or in another dialect.
///
/// ```
/// use graphjson::{Dialect, Loss, Options};
///
/// let inspection = Options::new().dialect(Dialect::JsonIo).inspect(r#"{"@type":"TreeSet","@items":[1]}"#)?;
/// assert_eq!(inspection.losses, [Loss::Classes]);
/// # Ok::<(), graphjson::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Loss {
    /// The classes of collections and boxed values, such as `TreeSet` or `short`.
    Classes,
    /// Ids that are names or UUIDs. They are written as numbers.
    IdNames,
    /// The assemblies in .NET's type names. Only Json.NET's dialect writes them again.
    Assemblies,
    /// Falcor's `$expires`, `$timestamp` and the like.
    Metadata,
    /// Falcor's references to what is not loaded. Any other dialect writes `null`.
    Unloaded,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Classes => "the classes of collections and boxed values are not kept",
            Self::IdNames => "ids that are names or UUIDs become numbers",
            Self::Assemblies => "type names lose their assemblies",
            Self::Metadata => "metadata such as $expires is not kept",
            Self::Unloaded => "references to what is not loaded become null",
        })
    }
}
