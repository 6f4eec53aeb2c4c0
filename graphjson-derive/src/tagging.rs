//! The attributes `tag`, `content`, `untagged` and `externally_tagged`, which ask for one of serde's enum forms.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::LitStr;

use crate::attributes::Attributes;
use crate::diagnostics::Diagnostics;

#[derive(Clone)]
pub enum Tagging {
    External,
    /// The key of the tag.
    Internal(LitStr),
    /// The keys of the tag and of the content.
    Adjacent(LitStr, LitStr),
    Untagged,
}

impl Tagging {
    /// `None` if the attributes ask for no tagging, or are in error.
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
                if attributes.has("untagged") {
                    Some(Self::Untagged)
                } else if attributes.has("externally_tagged") {
                    Some(Self::External)
                } else {
                    None
                }
            }
        }
    }

    /// An expression of the runtime's type `Option<Tagging>`. `private` is the path of the runtime's `__private`
    /// module.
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
