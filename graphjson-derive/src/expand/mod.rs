//! Generates the impls. They only name fields and call the runtime, where the logic lives.

mod description;
mod graph;
mod marshal;
mod schema;
mod unmarshal;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

use crate::model::{Container, Field, Fields};

#[derive(Clone, Copy)]
pub struct Directions {
    pub write: bool,
    pub read: bool,
}

pub fn implement(container: &Container<'_>, directions: Directions) -> TokenStream {
    let schema = schema::statics(container);
    let marshal = directions.write.then(|| marshal::implementation(container));
    let unmarshal = directions.read.then(|| unmarshal::implementation(container, directions.write));
    scoped(container, &quote!(#schema #marshal #unmarshal))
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
    let stubs = scoped(container, &quote!(#marshal #unmarshal));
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

/// `Self`, or `Self::Variant`.
fn constructor(variant: Option<&Ident>) -> TokenStream {
    variant.map_or_else(|| quote!(Self), |variant| quote!(Self::#variant))
}

/// The local variable for a field.
fn binding(field: &Field<'_>) -> Ident {
    format_ident!("__field{}", field.position)
}

/// A pattern that binds `bound` of the fields to their [`binding`]s.
fn pattern<'f, 'a: 'f>(variant: Option<&Ident>, bound: impl Iterator<Item = &'f Field<'a>>) -> TokenStream {
    let constructor = constructor(variant);
    let fields = bound.map(|field| {
        let (member, binding) = (&field.member, binding(field));
        quote!(#member: #binding)
    });
    quote!(#constructor { #(#fields,)* .. })
}

/// An expression that builds the struct or variant from each field's `value`.
fn construction<'a>(
    variant: Option<&Ident>,
    fields: &Fields<'a>,
    value: impl Fn(&Field<'a>) -> TokenStream,
) -> TokenStream {
    let (constructor, members, values) =
        (constructor(variant), fields.all.iter().map(|field| &field.member), fields.all.iter().map(value));
    quote!(#constructor { #(#members: #values,)* })
}
