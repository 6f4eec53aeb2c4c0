//! Generates `WRITTEN_AS` or `READ_AS`: the constant that tells the runtime a type's JSON form and its parts.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;

use super::fragments::{described, own_adapter};
use crate::direction::Direction;
use crate::mirror;
use crate::model::{Body, Container, Field, Fields, Style};

/// An expression of type `&'static Description`.
pub fn description(container: &Container<'_>, direction: Direction) -> TokenStream {
    let (form, structure) = match container.converted_type(direction) {
        Some(other) => converted(container, other, direction),
        None => own(container, direction),
    };
    let mut description = quote!(&__private::Description::new(#form, __private::Structure::#structure).named::<Self>());
    if container.try_from.is_some() && direction == Direction::Read {
        let adapter = own_adapter(container);
        let subject = container.subject();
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

/// The `Form` and the variant of `Structure`, for a type that is converted to or from `other`.
fn converted(container: &Container<'_>, other: &Type, direction: Direction) -> (TokenStream, TokenStream) {
    let form = inherited_form(container, &mirror::own(), other, direction);
    let other = link_to(&mirror::own(), other, direction);
    let fields = container.fields().map(|field| link(field, direction));
    (form, quote!(Converted { other: #other, fields: &[#(#fields),*] }))
}

/// The `Form` and the variant of `Structure`, for a type that is written or read through its own fields.
fn own(container: &Container<'_>, direction: Direction) -> (TokenStream, TokenStream) {
    let links = |fields: &Fields<'_>| {
        let links = fields.stored().map(|field| link(field, direction));
        quote!(&[#(#links),*])
    };
    match &container.body {
        Body::Struct(fields) => match (fields.style, fields.stored().next()) {
            (Style::Transparent, Some(only)) => {
                let form = only
                    .codec
                    .is_structural()
                    .then(|| inherited_form(container, &only.adapter(), only.ty(), direction));
                let link = link(only, direction);
                (form.unwrap_or(quote!(__private::Form::Unknown)), quote!(Transparent(#link)))
            }
            (style, _) => {
                let form = if style == Style::Tuple { quote!(Unknown) } else { quote!(Record) };
                let links = links(fields);
                (quote!(__private::Form::#form), quote!(Struct(&__SHAPE, #links)))
            }
        },
        Body::Enum(variants) => {
            let variants = &variants[..container.stored_shapes().len()];
            let all = |test: fn(Style) -> bool| variants.iter().all(|variant| test(variant.fields.style));
            let form = if variants.iter().any(|variant| variant.tagging.is_some()) {
                quote!(Unknown)
            } else if all(|style| style == Style::Unit) {
                quote!(Text)
            } else if all(|style| matches!(style, Style::Record | Style::Tuple)) {
                quote!(Record)
            } else {
                quote!(Choice)
            };
            let fields = variants.iter().map(|variant| links(&variant.fields));
            let variants = quote!(__private::Variants { enumeration: &__ENUMERATION, fields: &[#(#fields),*] });
            (quote!(__private::Form::#form), quote!(Enum(#variants)))
        }
    }
}

/// The form of a type that is written as `other`. It is `Unknown` if `other` mentions the type, because a constant
/// cannot depend on itself, and also if `ejson` wraps the value.
fn inherited_form(container: &Container<'_>, adapter: &Type, other: &Type, direction: Direction) -> TokenStream {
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

/// A `Link` to the description of `ty`. If `ty` lacks the trait, the link leads to an opaque description.
fn link_to(adapter: &Type, ty: &Type, direction: Direction) -> TokenStream {
    match direction {
        Direction::Read => quote!(__private::Probe::<#ty, #adapter>::READ),
        Direction::Write => quote!(__private::Probe::<#ty, #adapter>::WRITTEN),
    }
}
