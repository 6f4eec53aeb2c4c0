//! `impl Marshal`.

use proc_macro2::TokenStream;
use quote::quote;

use super::description::description;
use super::schema::shape_at;
use super::{binding, pattern};
use crate::bounds::{self, Direction};
use crate::model::{Body, Codec, Container, Field, Fields, Style};

pub fn implementation(container: &Container<'_>) -> TokenStream {
    let name = &container.input.ident;
    let generics = bounds::generics(container, Direction::Write);
    let (parameters, arguments, clause) = generics.split_for_impl();
    let mut body = match &container.into {
        Some(other) => quote! {
            let __converted: #other = ::core::convert::Into::into(::core::clone::Clone::clone(self));
            __writer.nested(|__writer| <#other as __graphjson::Marshal>::marshal(&__converted, __writer))
        },
        None => own_form(container),
    };
    if let Some(custom) = container.attributes.text("ejson") {
        body = quote!(__writer.custom(#custom, &mut |__writer| { #body }));
    }
    let description = description(container, Direction::Write);
    let map_key = map_key(container).map(|key| {
        quote! {
            fn map_key(&self) -> ::core::option::Option<__private::MapKey<'_>> {
                #key
            }
        }
    });
    // A generic type may be readable only under bounds that writing lacks.
    let walks = generics.params.is_empty().then(|| {
        quote!(
            const WALKS_IF_READABLE: ::core::option::Option<__private::Walks<Self>> = __private::Probe::<Self>::WALKS;
        )
    });
    quote! {
        #[automatically_derived]
        impl #parameters __graphjson::Marshal for #name #arguments #clause {
            const WRITTEN_AS: &'static __private::Description = #description;
            #walks

            fn marshal(&self, __writer: &mut __graphjson::Writer<'_>) -> __graphjson::Result<()> {
                #body
            }
            #map_key
        }
    }
}

fn own_form(container: &Container<'_>) -> TokenStream {
    let arms = container.shapes().into_iter().enumerate().map(|(index, (variant, fields))| {
        let (pattern, write) = (pattern(variant, fields.stored()), write_shape(fields, variant.map(|_| index)));
        quote!(#pattern => #write,)
    });
    // A reference to an empty enum is not known to be empty.
    if container.shapes().is_empty() { quote!(match *self {}) } else { quote!(match self { #(#arms)* }) }
}

fn write_shape(fields: &Fields<'_>, variant: Option<usize>) -> TokenStream {
    let (shape, values) = (shape_at(variant), fields.stored().map(value));
    match (fields.style, variant) {
        (Style::Unit, Some(index)) => quote!(__writer.constant(&__SCHEMA, #index)),
        (Style::Unit | Style::Record, _) => quote!(__writer.record(#shape, &[#(#values),*])),
        (Style::Tuple, _) => quote!(__writer.tuple(#shape, &[#(#values),*])),
        (Style::Transparent, Some(index)) => {
            quote!(__writer.transparent_variant(<Self as __graphjson::Marshal>::WRITTEN_AS, #index, __private::filled(#(#values)*)))
        }
        (Style::Transparent, None) => {
            quote!(__writer.nested(|__writer| __private::filled(#(#values)*).write(__writer)))
        }
    }
}

/// An `Option<&dyn FieldValue>`.
fn value(field: &Field<'_>) -> TokenStream {
    let (ty, binding) = (field.ty(), binding(field));
    let using = |write| quote!(__private::field(&__private::Using::<#ty>(#binding, #write)));
    let value = match &field.codec {
        Codec::Traits | Codec::Skipped => quote!(__private::field::<#ty>(#binding)),
        Codec::Inline => using(quote!(__private::write_inline::<#ty>)),
        Codec::Bytes => using(quote!(<#ty as __private::Binary>::write)),
        Codec::Serde => using(quote!(__private::write_serde::<#ty>)),
        // The closure lets the function take `&str` for a `String`, or a slice for a `Vec`.
        Codec::Module(module) => using(quote!(|__value, __writer| #module::marshal(__value, __writer))),
    };
    match &field.skip_if {
        Some(skip_if) => quote!(#value.filter(|_| !#skip_if(#binding))),
        None => value,
    }
}

fn map_key(container: &Container<'_>) -> Option<TokenStream> {
    match &container.body {
        _ if container.into.is_some() || container.attributes.has("ejson") => None,
        Body::Struct(fields) => {
            let field = fields.stored().find(|field| fields.style == Style::Transparent && field.uses_traits())?;
            let (ty, member) = (field.ty(), &field.member);
            Some(quote!(<#ty as __graphjson::Marshal>::map_key(&self.#member)))
        }
        Body::Enum(variants)
            if !variants.is_empty() && variants.iter().all(|variant| variant.fields.style == Style::Unit) =>
        {
            let (idents, names) = (
                variants.iter().map(|variant| &variant.syntax.ident),
                variants.iter().map(|variant| &variant.names[0].text),
            );
            Some(
                quote!(::core::option::Option::Some(__private::MapKey::Text(match self { #(Self::#idents => #names,)* }))),
            )
        }
        Body::Enum(_) => None,
    }
}
