//! What writes and reads a field. Each attribute for that comes down to an adapter.

use syn::{ExprPath, Path, Type, parse_quote};

use crate::attributes::Attributes;
use crate::diagnostics::Diagnostics;
use crate::mirror::Mirror;
use crate::syntax::names_pointer;

pub enum Codec {
    Own,
    /// From `as`.
    Mirror(Box<Mirror>),
    Serde,
    Bytes,
    Module(Path),
    /// From `#[serde(with)]` and its kin, for one direction.
    SerdeFunction(ExprPath),
    Skipped,
}

impl Codec {
    pub fn new(attributes: &Attributes, ty: &Type, diagnostics: &mut Diagnostics) -> Self {
        match (attributes.parsed("with", diagnostics), attributes.parsed("as", diagnostics)) {
            _ if attributes.has("skip") => Self::Skipped,
            (Some(module), _) => Self::Module(module),
            (_, Some(mirror)) => Self::Mirror(Box::new(Mirror::new(mirror, ty))),
            _ if let Some(function) = attributes.parsed("serde_with", diagnostics) => Self::SerdeFunction(function),
            _ if attributes.has("serde") => Self::Serde,
            _ if attributes.has("bytes") => Self::Bytes,
            _ => Self::Own,
        }
    }

    /// `number` tells a field from all others of its type.
    pub fn adapter(&self, number: usize) -> Type {
        match self {
            Self::Own | Self::Skipped => crate::mirror::own(),
            Self::Mirror(mirror) => mirror.adapter.clone(),
            Self::Serde => parse_quote!(__private::Serde),
            Self::Bytes => parse_quote!(__private::Bytes),
            Self::Module(_) => parse_quote!(__private::ByModule<Self, #number>),
            Self::SerdeFunction(_) => parse_quote!(__private::BySerdeFunction<Self, #number>),
        }
    }

    /// Whether the text follows the structure of the type, as far as that is ours.
    pub fn is_structural(&self) -> bool {
        matches!(self, Self::Own | Self::Mirror(_))
    }

    pub fn hides_pointer(&self, ty: &Type) -> bool {
        match self {
            Self::Mirror(mirror) => mirror.hides_pointer,
            Self::Serde | Self::SerdeFunction(_) => names_pointer(ty),
            _ => false,
        }
    }
}
