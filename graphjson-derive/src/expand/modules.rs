//! The impls through which the adapter of a `with` field finds its module.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Generics, Path};

use super::graph::{field_placeholder, is_traced_by_writing};
use crate::codec::Codec;
use crate::model::{Container, Field};
use crate::syntax::is_named;

fn for_each_module(
    container: &Container<'_>,
    generics: &Generics,
    items: impl Fn(&Field<'_>) -> Option<(TokenStream, TokenStream)>,
) -> TokenStream {
    let (name, (parameters, arguments, clause)) = (&container.input.ident, generics.split_for_impl());
    let implementation = |field: &Field<'_>| {
        let (ty, number, (implemented, items)) = (field.ty(), field.number, items(field)?);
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
                    fn serialize<__S: __private::Serializer>(__value: &#ty, __to: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                        #function(__value, __to)
                    }
                },
            ),
            _ => return None,
        })
    })
}

/// With `writes`, the modules are known to have a `marshal` function.
pub fn reading(container: &Container<'_>, generics: &Generics, writes: bool) -> TokenStream {
    for_each_module(container, generics, |field| {
        let ty = field.ty();
        Some(match &field.codec {
            Codec::Module(module) => (quote!(ReadingModule), reading_module(container, field, module, writes)),
            Codec::SerdeFunction(function) if container.source().is_none() => (
                quote!(Deserializing),
                quote! {
                    fn deserialize<'__de, __D: __private::Deserializer<'__de>>(__from: __D) -> ::core::result::Result<#ty, __D::Error> {
                        #function(__from)
                    }
                },
            ),
            _ => return None,
        })
    })
}

fn reading_module(container: &Container<'_>, field: &Field<'_>, module: &Path, writes: bool) -> TokenStream {
    let (ty, placeholder, option) = (field.ty(), field_placeholder(container, field), quote!(::core::option::Option));
    let marshal = is_traced_by_writing(container, field, writes).then(|| {
        quote!(const MARSHAL: #option<__private::WriteFn<#ty>> = #option::Some(|__value, __writer| #module::marshal(__value, __writer));)
    });
    let unmarshal = container.source().is_none().then(|| {
        quote!(fn unmarshal(__reader: &mut __graphjson::Reader<'_>) -> __graphjson::Result<#ty> { #module::unmarshal(__reader) })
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
