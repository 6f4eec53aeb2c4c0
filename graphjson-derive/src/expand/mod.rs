//! Generates the impls. They only name fields and call the runtime, where the logic lives.

mod delegated;
mod description;
mod docs;
mod fragments;
mod graph;
mod marshal;
mod modules;
mod shape;
mod unmarshal;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::Ident;
use syn::spanned::Spanned;

use self::fragments::{binding, construction};
use crate::codec::Codec;
use crate::direction::Directions;
use crate::model::{Container, Field};

/// Implements `directions`, of all that are `derived`.
pub fn implement(container: &Container<'_>, directions: Directions, derived: Directions) -> TokenStream {
    let warnings = (directions.write || !derived.write).then(|| warnings(container));
    if !matches!(container.codec, Codec::Own) {
        let implementations = delegated::implementations(container, directions);
        return scoped(container, &quote!(#implementations #warnings));
    }
    let (statics, mention) = (shape::statics(container), container.remote.as_ref().map(|_| mention_fields(container)));
    let marshal = directions.write.then(|| marshal::implementation(container, derived.read));
    let unmarshal = directions.read.then(|| unmarshal::implementation(container, derived.write));
    scoped(container, &quote!(#statics #marshal #unmarshal #mention #warnings))
}

/// A macro can warn only by using something deprecated.
fn warnings(container: &Container<'_>) -> TokenStream {
    let loses_sharing = |field: &&Field<'_>| {
        [(&field.codec, &field.attributes), (&container.codec, &container.attributes)]
            .iter()
            .any(|(codec, attributes)| codec.hides_pointer(field.ty()) && !attributes.has("allow_copies"))
    };
    let warning = |field: &Field<'_>| {
        let constant = Ident::new("SHARING_IS_LOST", field.ty().span());
        quote_spanned!(field.ty().span()=> const _: () = __private::#constant;)
    };
    container
        .fields()
        .filter(|field| !matches!(field.codec, Codec::Skipped))
        .filter(loses_sharing)
        .map(warning)
        .collect()
}

/// No value of an adapter is ever made, and the compiler would call its fields and variants unused.
fn mention_fields(container: &Container<'_>) -> TokenStream {
    let name = &container.input.ident;
    let (parameters, arguments, clause) = container.input.generics.split_for_impl();
    let mentions = container.shapes().into_iter().map(|(variant, fields)| {
        let all = construction(&quote!(#name), variant, fields, |field| binding(field).into_token_stream());
        let made =
            construction(&quote!(#name), variant, fields, |_| quote!(__private::filled(::core::option::Option::None)));
        quote!(if let #all = &*__form {} *__form = #made;)
    });
    quote! {
        #[allow(dead_code, irrefutable_let_patterns, clippy::all, clippy::pedantic, clippy::nursery)]
        fn __mention #parameters(__form: &mut #name #arguments) #clause { #(#mentions)* }
    }
}

/// The `errors`, with impls that spare the user more errors wherever the type is used.
pub fn stub(container: &Container<'_>, directions: Directions, errors: TokenStream) -> TokenStream {
    let name = &container.input.ident;
    let (parameters, arguments, clause) = container.input.generics.split_for_impl();
    let predicates = clause.map(|clause| &clause.predicates);
    let marshal = directions.write.then(|| {
        quote! {
            impl #parameters __graphjson::Marshal for #name #arguments #clause {
                fn marshal(&self, _: &mut __graphjson::Writer<'_>) -> __graphjson::Result<()> {
                    ::core::unreachable!()
                }
            }
        }
    });
    let unmarshal = directions.read.then(|| {
        quote! {
            impl #parameters __graphjson::Unmarshal for #name #arguments where Self: 'static, #predicates {
                fn unmarshal(_: &mut __graphjson::Reader<'_>) -> __graphjson::Result<Self> {
                    ::core::unreachable!()
                }
            }
            impl #parameters __graphjson::Plain for #name #arguments #clause {}
        }
    });
    let stubs = container.remote.is_none().then(|| scoped(container, &quote!(#marshal #unmarshal)));
    quote!(#errors #stubs)
}

/// Hides `items` in an anonymous constant, with short names for the runtime.
fn scoped(container: &Container<'_>, items: &TokenStream) -> TokenStream {
    let runtime = &container.runtime;
    quote! {
        const _: () = {
            use #runtime as __graphjson;
            #[allow(unused_imports)]
            use __graphjson::__private::{self, Opaque as _};
            #items
        };
    }
}
