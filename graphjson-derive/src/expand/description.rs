//! The constant that tells the runtime what a type is made of, in one direction.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;

use super::fragments::{described, own_adapter};
use crate::direction::Direction;
use crate::mirror;
use crate::model::{Body, Container, Field, Fields, Style};

/// A `&'static Description`.
pub fn description(container: &Container<'_>, direction: Direction) -> TokenStream {
    let other = if direction == Direction::Read { container.source() } else { container.into.as_ref() };
    let (form, structure) = match other {
        Some(other) => converted(container, other, direction),
        None => own(container, direction),
    };
    let mut description = quote!(&__private::Description::new(#form, __private::Structure::#structure).named::<Self>());
    if container.try_from.is_some() && direction == Direction::Read {
        let (adapter, subject) = (own_adapter(container), container.subject());
        description = quote!(#description.probed_by::<#adapter, #subject>());
    }
    if let Some(name) = container.attributes.text("ejson") {
        description =
            quote!(&__private::Description::around(__private::Structure::Custom(#name, const { #description })));
    }
    if container.validate.is_some() && direction == Direction::Read {
        description = quote!(&__private::Description::around(__private::Structure::Validated(const { #description })));
    }
    description
}

fn converted(container: &Container<'_>, other: &Type, direction: Direction) -> (TokenStream, TokenStream) {
    let (link, fields) =
        (link_to(&mirror::own(), other, direction), container.fields().map(|field| link(field, direction)));
    (
        borrowed_form(container, &mirror::own(), other, direction),
        quote!(Converted { other: #link, fields: &[#(#fields),*] }),
    )
}

fn own(container: &Container<'_>, direction: Direction) -> (TokenStream, TokenStream) {
    let links = |fields: &Fields<'_>| {
        let links = fields.stored().map(|field| link(field, direction));
        quote!(&[#(#links),*])
    };
    match &container.body {
        Body::Struct(fields) => match (fields.style, fields.stored().next()) {
            (Style::Transparent, Some(only)) => {
                let form =
                    only.codec.is_structural().then(|| borrowed_form(container, &only.adapter(), only.ty(), direction));
                let link = link(only, direction);
                (form.unwrap_or(quote!(__private::Form::Unknown)), quote!(Transparent(#link)))
            }
            (style, _) => {
                let (form, links) =
                    (if style == Style::Tuple { quote!(Unknown) } else { quote!(Record) }, links(fields));
                (quote!(__private::Form::#form), quote!(Struct(&__SHAPE, #links)))
            }
        },
        Body::Enum(variants) => {
            let variants = &variants[..container.stored_shapes().len()];
            let all = |test: fn(Style) -> bool| variants.iter().all(|variant| test(variant.fields.style));
            let form = match () {
                () if variants.iter().any(|variant| variant.tagging.is_some()) => quote!(Unknown),
                () if all(|style| style == Style::Unit) => quote!(Text),
                () if all(|style| matches!(style, Style::Record | Style::Tuple)) => quote!(Record),
                () => quote!(Choice),
            };
            let fields = variants.iter().map(|variant| links(&variant.fields));
            let variants = quote!(__private::Variants { enumeration: &__ENUMERATION, fields: &[#(#fields),*] });
            (quote!(__private::Form::#form), quote!(Enum(#variants)))
        }
    }
}

/// The form of `other`, unless that would define a constant by itself.
fn borrowed_form(container: &Container<'_>, adapter: &Type, other: &Type, direction: Direction) -> TokenStream {
    if container.is_mentioned_in(&quote!(#adapter #other)) || container.attributes.has("ejson") {
        return quote!(__private::Form::Unknown);
    }
    let description = described(adapter, other, direction);
    quote!(#description.form)
}

fn link(field: &Field<'_>, direction: Direction) -> TokenStream {
    let adapter = field.adapter();
    let is_inline = direction == Direction::Write && field.attributes.has("inline");
    link_to(&if is_inline { syn::parse_quote!(__private::Inline<#adapter>) } else { adapter }, field.ty(), direction)
}

/// A type without the trait is opaque here. Where it must have it, the user gets that one error elsewhere.
fn link_to(adapter: &Type, ty: &Type, direction: Direction) -> TokenStream {
    match direction {
        Direction::Read => quote!(__private::Probe::<#ty, #adapter>::READ),
        Direction::Write => quote!(__private::Probe::<#ty, #adapter>::WRITTEN),
    }
}
