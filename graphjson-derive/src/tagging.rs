//! serde's forms, as an enum, a struct or a trait asks for them.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::LitStr;

use crate::attributes::Attributes;
use crate::diagnostics::Diagnostics;

#[derive(Clone)]
pub enum Tagging {
    External,
    Internal(LitStr),
    Adjacent(LitStr, LitStr),
    Untagged,
}

impl Tagging {
    pub fn of(attributes: &Attributes, diagnostics: &mut Diagnostics) -> Option<Self> {
        match (attributes.text("tag").cloned(), attributes.text("content").cloned()) {
            (Some(tag), Some(content)) if tag.value() == content.value() => {
                attributes.refuse(&["content"], "needs another key than `tag`", diagnostics);
                None
            }
            (Some(tag), Some(content)) => Some(Self::Adjacent(tag, content)),
            (Some(tag), None) => Some(Self::Internal(tag)),
            (None, _) => {
                attributes.refuse(&["content"], "needs a `tag` beside it", diagnostics);
                attributes
                    .has("untagged")
                    .then_some(Self::Untagged)
                    .or(attributes.has("externally_tagged").then_some(Self::External))
            }
        }
    }

    /// An `Option` of the runtime's type, which is in the module `private`.
    pub fn tokens(tagging: Option<&Self>, private: &impl ToTokens) -> TokenStream {
        let variant = match tagging {
            None => return quote!(::core::option::Option::None),
            Some(Self::External) => quote!(External),
            Some(Self::Internal(tag)) => quote!(Internal(#tag)),
            Some(Self::Adjacent(tag, content)) => quote!(Adjacent(#tag, #content)),
            Some(Self::Untagged) => quote!(Untagged),
        };
        quote!(::core::option::Option::Some(#private::Tagging::#variant))
    }
}
