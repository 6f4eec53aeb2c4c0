//! `impl Marshal`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::description::description;
use super::fragments::{access, implemented, own_adapter, pattern, receiver};
use super::shape::shape_at;
use super::{docs, modules};
use crate::bounds;
use crate::direction::Direction;
use crate::model::{Body, Container, Field, Fields, Style, Variant};
use crate::tagging::Tagging;

/// With `reads`, the type is read too, and must then read back as it was.
pub fn implementation(container: &Container<'_>, reads: bool) -> TokenStream {
    let name = &container.input.ident;
    let generics = bounds::generics(container, Direction::Write);
    let (parameters, arguments, clause) = generics.split_for_impl();
    let (subject, receiver, implemented) =
        (container.subject(), receiver(container), implemented(container, Direction::Write));
    let mut body = match &container.into {
        Some(other) => quote! {
            let __converted: #other = ::core::convert::Into::into(::core::clone::Clone::clone(#receiver));
            __writer.nested(|__writer| <#other as __graphjson::Marshal>::marshal(&__converted, __writer))
        },
        None => own_form(container, reads),
    };
    if let Some(custom) = container.attributes.text("ejson") {
        body = quote!(__writer.custom(#custom, &mut |__writer| { #body }));
    }
    let (description, docs) = (description(container, Direction::Write), docs::method(container));
    let map_key = map_key(container).map(|key| {
        quote! {
            fn map_key<'__v>(#receiver: &'__v #subject) -> ::core::option::Option<__private::MapKey<'__v>> {
                #key
            }
        }
    });
    // A generic type may be readable only under bounds that writing lacks.
    let walks = (generics.params.is_empty() && container.remote.is_none()).then(|| {
        quote!(
            const WALKS_IF_READABLE: ::core::option::Option<__private::Walks<Self>> = __private::Probe::<Self>::WALKS;
        )
    });
    let modules = container.into.is_none().then(|| modules::writing(container, &generics));
    quote! {
        #modules

        #[automatically_derived]
        impl #parameters #implemented for #name #arguments #clause {
            const WRITTEN_AS: &'static __private::Description = #description;
            #walks

            fn marshal(#receiver: &#subject, __writer: &mut __graphjson::Writer<'_>) -> __graphjson::Result<()> {
                #body
            }
            #map_key
            #docs
        }
    }
}

fn own_form(container: &Container<'_>, reads: bool) -> TokenStream {
    let arms = container.shapes().into_iter().enumerate().map(|(index, (variant, fields))| {
        let (pattern, write) = (pattern(container, variant, fields.stored()), write_shape(container, fields, variant.map(|_| index)));
        let Body::Enum(variants) = &container.body else { return quote!(#pattern => #write,) };
        if variants[index].is_skipped() {
            let name = format!("{}::{}", container.input.ident, variants[index].syntax.ident);
            return quote!(#pattern => __writer.skipped_variant(#name),);
        }
        if !matches!(variants[index].tagging, Some(Tagging::Untagged)) {
            return quote!(#pattern => #write,);
        }
        let (implemented, subject, adapter) = (implemented(container, Direction::Write), container.subject(), own_adapter(container));
        let read = match reads {
            // Reading needs `'static`, which only a type without parameters is known to be.
            true if container.input.generics.params.is_empty() => quote!(Some(__private::Probe::<#subject, #adapter>::READ)),
            true => quote!(Some(|| __private::Description::OPAQUE)),
            false => quote!(None),
        };
        quote! {
            #pattern => __writer.untagged(<Self as #implemented>::WRITTEN_AS, ::core::option::Option::#read, #index, &mut |__writer| #write),
        }
    });
    // A reference to an empty enum is not known to be empty.
    let receiver = receiver(container);
    if container.shapes().is_empty() { quote!(match *#receiver {}) } else { quote!(match #receiver { #(#arms)* }) }
}

fn write_shape(container: &Container<'_>, fields: &Fields<'_>, variant: Option<usize>) -> TokenStream {
    let (shape, values) = (shape_at(variant), fields.stored().map(value));
    let implemented = implemented(container, Direction::Write);
    match (fields.style, variant) {
        (Style::Unit | Style::Transparent, Some(index)) => {
            quote!(__writer.variant(<Self as #implemented>::WRITTEN_AS, #index, &[#(#values),*]))
        }
        (Style::Unit | Style::Record, _) => quote!(__writer.record(#shape, [#(#values),*])),
        (Style::Tuple, _) => quote!(__writer.shaped(#shape, &[#(#values),*])),

        (Style::Transparent, None) => {
            quote!(__writer.nested(|__writer| __private::filled(#(#values)*).write(__writer)))
        }
    }
}

/// An `Option<&dyn FieldValue>`.
fn value(field: &Field<'_>) -> TokenStream {
    let (ty, adapter, access) = (field.ty(), field.adapter(), access(field));
    let using = |adapter| {
        let using = quote_spanned!(ty.span()=> __private::using::<#adapter, #ty>(#access));
        quote!(::core::option::Option::<&dyn __private::FieldValue>::Some(&#using))
    };
    let value = match field.uses_traits() {
        _ if field.attributes.has("inline") => using(quote!(__private::Inline<#adapter>)),
        true => quote!(__private::field::<#ty>(#access)),
        false => using(quote!(#adapter)),
    };
    match &field.skip_if {
        // Its keys still belong to it when it is left out, so the writer needs its description.
        Some(skip_if) if field.flattens() => {
            quote!(::core::option::Option::<&dyn __private::FieldValue>::Some(&__private::unless(#skip_if(#access), #value)))
        }
        Some(skip_if) => quote!(#value.filter(|_| !#skip_if(#access))),
        None => value,
    }
}

fn map_key(container: &Container<'_>) -> Option<TokenStream> {
    let (subject, receiver) = (container.subject(), receiver(container));
    let is_name = |variant: &Variant<'_>| {
        variant.fields.style == Style::Unit
            && !variant.is_skipped()
            && matches!(variant.tagging, None | Some(Tagging::External))
    };
    match &container.body {
        _ if container.into.is_some() || container.has_getters() || container.attributes.has("ejson") => None,
        Body::Struct(fields) => {
            let field =
                fields.stored().find(|field| fields.style == Style::Transparent && field.codec.is_structural())?;
            let (ty, adapter, member) = (field.ty(), field.adapter(), &field.member);
            Some(quote!(<#adapter as __private::MarshalAs<#ty>>::map_key(&#receiver.#member)))
        }
        Body::Enum(variants) if !variants.is_empty() && variants.iter().all(is_name) => {
            let (idents, names) = (
                variants.iter().map(|variant| &variant.syntax.ident),
                variants.iter().map(|variant| &variant.names[0].text),
            );
            Some(
                quote!(::core::option::Option::Some(__private::MapKey::Text(match #receiver { #(#subject::#idents => #names,)* }))),
            )
        }
        Body::Enum(_) => None,
    }
}
