//! Generates the impls of a type with `as` or `serde`, which pass every call on to that adapter.

use proc_macro2::TokenStream;
use quote::quote;

use crate::bounds;
use crate::direction::{Direction, Directions};
use crate::model::Container;

pub fn implementations(container: &Container<'_>, directions: Directions) -> TokenStream {
    let name = &container.input.ident;
    let adapter = container.codec.adapter(0);
    let marshal = directions.write.then(|| {
        let generics = bounds::generics(container, Direction::Write);
        let (parameters, arguments, clause) = generics.split_for_impl();
        quote! {
            #[automatically_derived]
            impl #parameters __graphjson::Marshal for #name #arguments #clause {
                __graphjson::__delegate!(@write self: Self => #adapter);
            }
        }
    });
    let unmarshal = directions.read.then(|| {
        let generics = bounds::generics(container, Direction::Read);
        let (parameters, arguments, clause) = generics.split_for_impl();
        let (own_parameters, _, own_clause) = container.input.generics.split_for_impl();
        let placeholder = match &container.placeholder {
            Some(function) => quote!(::core::option::Option::Some(#function())),
            None => quote! {
                __private::Probe::<Self>::NEW.by_default()
                    .or_else(|| <#adapter as __private::UnmarshalAs<Self>>::placeholder(__placeholders))
            },
        };
        quote! {
            #[automatically_derived]
            impl #parameters __graphjson::Unmarshal for #name #arguments #clause {
                __graphjson::__delegate!(@read self: Self => #adapter);

                fn placeholder(__placeholders: &mut __graphjson::Placeholders<'_>) -> ::core::option::Option<Self> {
                    #placeholder
                }
            }

            #[automatically_derived]
            impl #own_parameters __graphjson::Plain for #name #arguments #own_clause {}
        }
    });
    quote!(#marshal #unmarshal)
}
