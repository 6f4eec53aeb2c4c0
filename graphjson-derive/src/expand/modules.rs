//! Generates the impls that connect a `with` field to the user's functions.
//!
//! A module cannot be a type argument. So the adapter of field number 2 is `ByModule<Self, 2>`, and the derived type
//! implements `WritingModule<FieldType, 2>` and `ReadingModule<FieldType, 2>` by calling the module. serde's `with`
//! works in the same way, through `Serializing` and `Deserializing`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Generics, Path};

use super::graph::{field_placeholder, is_traced_by_writing};
use crate::codec::Codec;
use crate::model::{Container, Field};
use crate::syntax::is_named;

/// One impl for each field for which `items` returns the name of a trait and the body of its impl.
fn for_each_module(
    container: &Container<'_>,
    generics: &Generics,
    items: impl Fn(&Field<'_>) -> Option<(TokenStream, TokenStream)>,
) -> TokenStream {
    let name = &container.input.ident;
    let (parameters, arguments, clause) = generics.split_for_impl();
    let implementation = |field: &Field<'_>| {
        let (implemented, items) = items(field)?;
        let ty = field.ty();
        let number = field.number;
        Some(quote! {
            #[automatically_derived]
            impl #parameters __private::#implemented<#ty, #number> for #name #arguments #clause { #items }
        })
    };
    container.fields().filter_map(implementation).collect()
}

pub fn writing(container: &Container<'_>, generics: &Generics) -> TokenStream {
    for_each_module(container, generics, |field| {
        let ty = field.ty();
        Some(match &field.codec {
            Codec::Module(module) => (
                quote!(WritingModule),
                quote! {
                    fn marshal(__value: &#ty, __writer: &mut __graphjson::Writer<'_>) -> __graphjson::Result<()> {
                        #module::marshal(__value, __writer)
                    }
                },
            ),
            Codec::SerdeFunction(function) => (
                quote!(Serializing),
                quote! {
                    fn serialize<__S: __private::Serializer>(__value: &#ty, __to: __S)
                        -> ::core::result::Result<__S::Ok, __S::Error>
                    {
                        #function(__value, __to)
                    }
                },
            ),
            _ => return None,
        })
    })
}

/// `writes` says that `Marshal` is derived too, so each module is known to have a `marshal` function.
pub fn reading(container: &Container<'_>, generics: &Generics, writes: bool) -> TokenStream {
    for_each_module(container, generics, |field| {
        let ty = field.ty();
        Some(match &field.codec {
            Codec::Module(module) => (quote!(ReadingModule), reading_module(container, field, module, writes)),
            Codec::SerdeFunction(function) if container.source().is_none() => (
                quote!(Deserializing),
                quote! {
                    fn deserialize<'__de, __D: __private::Deserializer<'__de>>(__from: __D)
                        -> ::core::result::Result<#ty, __D::Error>
                    {
                        #function(__from)
                    }
                },
            ),
            _ => return None,
        })
    })
}

fn reading_module(container: &Container<'_>, field: &Field<'_>, module: &Path, writes: bool) -> TokenStream {
    let ty = field.ty();
    let placeholder = field_placeholder(container, field);
    let option = quote!(::core::option::Option);
    let marshal = is_traced_by_writing(container, field, writes).then(|| {
        quote! {
            const MARSHAL: #option<__private::WriteFn<#ty>> =
                #option::Some(|__value, __writer| #module::marshal(__value, __writer));
        }
    });
    let unmarshal = container.source().is_none().then(|| {
        quote! {
            fn unmarshal(__reader: &mut __graphjson::Reader<'_>) -> __graphjson::Result<#ty> {
                #module::unmarshal(__reader)
            }
        }
    });
    let absent = is_named(ty, &["Option"])
        .then(|| quote!(fn absent() -> #option<#ty> { #option::Some(::core::default::Default::default()) }));
    quote! {
        const OWN_IMPL: #option<__private::OwnImpl<#ty>> = __private::Probe::<#ty>::OWN_IMPL;
        #marshal #unmarshal #absent

        fn placeholder(__placeholders: &mut __graphjson::Placeholders<'_>) -> #option<#ty> {
            #placeholder
        }
    }
}
