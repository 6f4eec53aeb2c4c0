//! The list of dialects, each with its rules.

use super::native::NATIVE;
use super::rules::Rules;
use super::{dotnet, ejson, falcor, flexjson, jackson, jsog, json_io, serde_json};

/// A library's way of writing graphs as JSON.
///
/// ```
/// use graphjson::{Dialect, Options};
/// use std::rc::Rc;
///
/// let list = Rc::new(vec![1]);
/// let text = Options::new().dialect(Dialect::JsonNet).to_string(&[list.clone(), list])?;
/// assert_eq!(text, r#"[{"$id":"1","$values":[1]},{"$ref":"1"}]"#);
/// # Ok::<(), graphjson::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// GraphJson's own format, which holds every graph.
    #[default]
    Native,
    /// json-io for Java, versions 4.4 and 4.102.
    JsonIo,
    /// JSOG for JavaScript.
    Jsog,
    /// Jackson for Java, with `@JsonIdentityInfo`.
    Jackson,
    /// Json.NET, with `PreserveReferencesHandling`.
    JsonNet,
    /// System.Text.Json for .NET, with `ReferenceHandler.Preserve`.
    SystemTextJson,
    /// Meteor's EJSON, which holds only trees.
    Ejson,
    /// Falcor's JSON Graph.
    Falcor,
    /// Flexjson for Java, which holds only trees.
    Flexjson,
    /// Ordinary JSON, byte for byte as serde_json writes the same types. It holds only trees.
    SerdeJson,
}

impl Dialect {
    pub(crate) const fn rules(self) -> &'static Rules {
        match self {
            Self::Native => &NATIVE,
            Self::JsonIo => &json_io::JSON_IO,
            Self::Jsog => &jsog::JSOG,
            Self::Jackson => &jackson::JACKSON,
            Self::JsonNet => &dotnet::JSON_NET,
            Self::SystemTextJson => &dotnet::SYSTEM_TEXT_JSON,
            Self::Ejson => &ejson::EJSON,
            Self::Falcor => &falcor::FALCOR,
            Self::Flexjson => &flexjson::FLEXJSON,
            Self::SerdeJson => &serde_json::SERDE_JSON,
        }
    }
}
