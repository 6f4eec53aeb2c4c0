//! Generates `impl Marshal`.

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

/// `reads` says that `Unmarshal` is derived too. The writer then checks that an untagged variant reads back as itself.
pub fn implementation(container: &Container<'_>, reads: bool) -> TokenStream {
    let name = &container.input.ident;
    let generics = bounds::generics(container, Direction::Write);
    let (parameters, arguments, clause) = generics.split_for_impl();
    let subject = container.subject();
    let receiver = receiver(container);
    let implemented = implemented(container, Direction::Write);
    let mut body = match &container.into {
        Some(other) => quote! {
            let __converted: #other = ::core::convert::Into::into(::core::clone::Clone::clone(#receiver));
            __writer.nested(|__writer| <#other as __graphjson::Marshal>::marshal(&__converted, __writer))
        },
        None => write_fields(container, reads),
    };
    if let Some(custom) = container.attributes.text("ejson") {
        body = quote!(__writer.custom(#custom, &mut |__writer| { #body }));
    }
    let description = description(container, Direction::Write);
    let docs = docs::method(container);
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

/// The body of `marshal`: a `match` with an arm for the struct, or for each variant.
fn write_fields(container: &Container<'_>, reads: bool) -> TokenStream {
    let mut arms = Vec::new();
    for (index, (variant, fields)) in container.shapes().into_iter().enumerate() {
        let pattern = pattern(container, variant, fields.stored());
        let write = match &container.body {
            Body::Struct(_) => write_shape(container, fields, None),
            Body::Enum(variants) => write_variant(container, &variants[index], index, reads),
        };
        arms.push(quote!(#pattern => #write,));
    }
    let receiver = receiver(container);
    // An empty enum has to be dereferenced, because the compiler does not take a reference to it for empty.
    if arms.is_empty() { quote!(match *#receiver {}) } else { quote!(match #receiver { #(#arms)* }) }
}

fn write_variant(container: &Container<'_>, variant: &Variant<'_>, index: usize, reads: bool) -> TokenStream {
    if variant.is_skipped() {
        let name = format!("{}::{}", container.input.ident, variant.syntax.ident);
        return quote!(__writer.skipped_variant(#name));
    }
    let write = write_shape(container, &variant.fields, Some(index));
    if !matches!(variant.tagging, Some(Tagging::Untagged)) {
        return write;
    }
    let read_as = if !reads {
        quote!(None)
    } else if container.input.generics.params.is_empty() {
        let subject = container.subject();
        let adapter = own_adapter(container);
        quote!(Some(__private::Probe::<#subject, #adapter>::READ))
    } else {
        // Reading needs `'static`, which a generic type is not known to be.
        quote!(Some(|| __private::Description::OPAQUE))
    };
    let implemented = implemented(container, Direction::Write);
    let written_as = quote!(<Self as #implemented>::WRITTEN_AS);
    quote!(__writer.untagged(#written_as, ::core::option::Option::#read_as, #index, &mut |__writer| #write))
}

fn write_shape(container: &Container<'_>, fields: &Fields<'_>, variant: Option<usize>) -> TokenStream {
    let shape = shape_at(variant);
    let values = fields.stored().map(value);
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

/// An expression of type `Option<&dyn FieldValue>`, which lends the field to the writer or leaves it out.
fn value(field: &Field<'_>) -> TokenStream {
    let ty = field.ty();
    let adapter = field.adapter();
    let access = access(field);
    let using = |adapter| {
        let using = quote_spanned!(ty.span()=> __private::using::<#adapter, #ty>(#access));
        quote!(::core::option::Option::<&dyn __private::FieldValue>::Some(&#using))
    };
    let value = if field.attributes.has("inline") {
        using(quote!(__private::Inline<#adapter>))
    } else if field.uses_traits() {
        quote!(__private::field::<#ty>(#access))
    } else {
        using(quote!(#adapter))
    };
    match &field.skip_if {
        // A flattened field still owns its keys when it is left out, so the writer needs its description anyway.
        Some(skip_if) if field.flattens() => {
            let unless_skipped = quote!(__private::unless(#skip_if(#access), #value));
            quote!(::core::option::Option::<&dyn __private::FieldValue>::Some(&#unless_skipped))
        }
        Some(skip_if) => quote!(#value.filter(|_| !#skip_if(#access))),
        None => value,
    }
}

/// The body of `map_key`, if the type can be the key of a JSON object: a transparent struct or an enum of unit
/// variants.
fn map_key(container: &Container<'_>) -> Option<TokenStream> {
    if container.into.is_some() || container.has_getters() || container.attributes.has("ejson") {
        return None;
    }
    let subject = container.subject();
    let receiver = receiver(container);
    let is_name = |variant: &Variant<'_>| {
        variant.fields.style == Style::Unit
            && !variant.is_skipped()
            && matches!(variant.tagging, None | Some(Tagging::External))
    };
    match &container.body {
        Body::Struct(fields) if fields.style == Style::Transparent => {
            let field = fields.stored().find(|field| field.codec.is_structural())?;
            let ty = field.ty();
            let adapter = field.adapter();
            let member = &field.member;
            Some(quote!(<#adapter as __private::MarshalAs<#ty>>::map_key(&#receiver.#member)))
        }
        Body::Enum(variants) if !variants.is_empty() && variants.iter().all(is_name) => {
            let idents = variants.iter().map(|variant| &variant.syntax.ident);
            let names = variants.iter().map(|variant| &variant.names[0].text);
            let name = quote!(match #receiver { #(#subject::#idents => #names,)* });
            Some(quote!(::core::option::Option::Some(__private::MapKey::Text(#name))))
        }
        _ => None,
    }
}
