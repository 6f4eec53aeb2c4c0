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
    implemented: &TokenStream,
    items: impl Fn(&Field<'_>, &Path) -> TokenStream,
) -> TokenStream {
    let (name, (parameters, arguments, clause)) = (&container.input.ident, generics.split_for_impl());
    let implementation = |field: &Field<'_>| {
        let Codec::Module(module) = &field.codec else { return None };
        let (ty, number, items) = (field.ty(), field.number, items(field, module));
        Some(quote! {
            #[automatically_derived]
            impl #parameters __private::#implemented<#ty, #number> for #name #arguments #clause { #items }
        })
    };
    container.fields().filter_map(implementation).collect()
}

pub fn writing(container: &Container<'_>, generics: &Generics) -> TokenStream {
    for_each_module(container, generics, &quote!(WritingModule), |field, module| {
        let ty = field.ty();
        quote! {
            fn marshal(__value: &#ty, __writer: &mut __graphjson::Writer<'_>) -> __graphjson::Result<()> {
                #module::marshal(__value, __writer)
            }
        }
    })
}

/// With `writes`, the modules are known to have a `marshal` function.
pub fn reading(container: &Container<'_>, generics: &Generics, writes: bool) -> TokenStream {
    for_each_module(container, generics, &quote!(ReadingModule), |field, module| {
        let (ty, placeholder, option) =
            (field.ty(), field_placeholder(container, field), quote!(::core::option::Option));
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
    })
}
