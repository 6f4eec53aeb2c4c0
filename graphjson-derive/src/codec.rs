//! Which code writes and reads a field. Each choice comes down to an adapter type of the runtime.

use syn::{ExprPath, Path, Type, parse_quote};

use crate::attributes::Attributes;
use crate::diagnostics::Diagnostics;
use crate::mirror::Mirror;
use crate::syntax::names_pointer;

pub enum Codec {
    /// The type's own `Marshal` and `Unmarshal` impls.
    Own,
    /// The adapter that `as = "…"` spells out.
    Mirror(Box<Mirror>),
    /// The type's serde impls.
    Serde,
    Bytes,
    /// The `marshal` and `unmarshal` functions of the module that `with = "…"` names.
    Module(Path),
    /// The function for one direction, from serde's `with`, `serialize_with` or `deserialize_with`.
    SerdeFunction(ExprPath),
    Skipped,
}

impl Codec {
    pub fn new(attributes: &Attributes, ty: &Type, diagnostics: &mut Diagnostics) -> Self {
        let module = attributes.parsed("with", diagnostics);
        let mirror = attributes.parsed("as", diagnostics);
        if attributes.has("skip") {
            Self::Skipped
        } else if let Some(module) = module {
            Self::Module(module)
        } else if let Some(mirror) = mirror {
            Self::Mirror(Box::new(Mirror::new(mirror, ty)))
        } else if let Some(function) = attributes.parsed("serde_with", diagnostics) {
            Self::SerdeFunction(function)
        } else if attributes.has("serde") {
            Self::Serde
        } else if attributes.has("bytes") {
            Self::Bytes
        } else {
            Self::Own
        }
    }

    /// The adapter type. `number` is the field's number, by which an adapter finds the user's functions for that field.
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

    /// Whether the adapter follows the structure of the field's type, so that it can answer for the JSON form, the map
    /// key and the absent value of a transparent struct.
    pub fn is_structural(&self) -> bool {
        matches!(self, Self::Own | Self::Mirror(_))
    }

    /// Whether `ty` has a pointer in a part that serde or `Display` writes, where sharing is lost.
    pub fn hides_pointer(&self, ty: &Type) -> bool {
        match self {
            Self::Mirror(mirror) => mirror.hides_pointer,
            Self::Serde | Self::SerdeFunction(_) => names_pointer(ty),
            _ => false,
        }
    }
}
