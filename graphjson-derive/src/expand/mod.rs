//! Generates the impls. They only name fields and call the runtime, where the logic lives.
//!
//! | File | Generates |
//! | --- | --- |
//! | `marshal`, `unmarshal` | the two impls |
//! | `delegated` | both impls, for a type with `as` or `serde` |
//! | `shape` | the static that holds the type's names, keys and flags |
//! | `description` | the constants `WRITTEN_AS` and `READ_AS` |
//! | `graph` | the methods that make placeholders and visit fields |
//! | `modules` | the impls that connect a `with` field to the user's functions |
//! | `docs` | the method that hands doc comments to a JSON Schema |
//! | `fragments` | the patterns and expressions that the other files share |
//!
//! Generated code often goes through the runtime's `Probe<T, Adapter>`, which uses a trait if the type has it and falls
//! back to a default otherwise. A field that lacks a trait thus causes one compile error, not one for each use.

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
use crate::model::Container;

/// Generates the impls for `directions`. `derived` is all that the derive was asked for, which is more than
/// `directions` when each direction has its own model.
pub fn implement(container: &Container<'_>, directions: Directions, derived: Directions) -> TokenStream {
    // With two models, only the one for writing warns.
    let warnings = (directions.write || !derived.write).then(|| warnings(container));
    if !matches!(container.codec, Codec::Own) {
        let implementations = delegated::implementations(container, directions);
        return scoped(container, &quote!(#implementations #warnings));
    }
    let statics = shape::statics(container);
    let mention = container.remote.is_some().then(|| mention_fields(container));
    let marshal = directions.write.then(|| marshal::implementation(container, derived.read));
    let unmarshal = directions.read.then(|| unmarshal::implementation(container, derived.write));
    scoped(container, &quote!(#statics #marshal #unmarshal #mention #warnings))
}

/// Warns of each field whose pointers lose their sharing. A macro can warn only by using something deprecated.
fn warnings(container: &Container<'_>) -> TokenStream {
    let mut warnings = TokenStream::new();
    for field in container.fields().filter(|field| !matches!(field.codec, Codec::Skipped)) {
        let ty = field.ty();
        let lost_by_field = field.codec.hides_pointer(ty) && !field.attributes.has("allow_copies");
        let lost_by_type = container.codec.hides_pointer(ty) && !container.attributes.has("allow_copies");
        if lost_by_field || lost_by_type {
            let constant = Ident::new("SHARING_IS_LOST", ty.span());
            warnings.extend(quote_spanned!(ty.span()=> const _: () = __private::#constant;));
        }
    }
    warnings
}

/// A function that reads and builds every field and variant of a `remote` adapter, and is never called. Without it, the
/// compiler would warn that they are unused.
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

/// The `errors`, with dummy impls. Without those, each use of the type would add an error about a missing trait.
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
