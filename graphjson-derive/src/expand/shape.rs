//! Generates the static that holds a type's names, keys and flags: a `Shape` for a struct, an `Enumeration` for an
//! enum.

use std::collections::HashMap;

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use syn::{Data, Ident};

use crate::check::is_marker;
use crate::model::{Body, Container, Field, Fields, Style, TypePath, Variant};
use crate::serde_attributes;
use crate::tagging::Tagging;

/// The declaration of `__SHAPE` or `__ENUMERATION`. A transparent struct has no names of its own, and gets neither.
pub fn statics(container: &Container<'_>) -> TokenStream {
    match &container.body {
        Body::Struct(fields) if fields.style == Style::Transparent => TokenStream::new(),
        Body::Struct(fields) => {
            let shape = shape(container, fields, None);
            quote!(static __SHAPE: __private::Shape = #shape;)
        }
        Body::Enum(variants) => {
            let tag = tag(&container.paths[0]);
            let variants = &variants[..container.stored_shapes().len()];
            let other = option(variants.iter().position(|variant| variant.attributes.has("other")));
            let tagging = Tagging::tokens(container.tagging.as_ref(), &quote!(__private));
            let has_tagged_variants = variants.iter().any(|variant| variant.tagging.is_some());
            let discriminants = discriminants(container);
            let variants = variants.iter().map(|variant| {
                let shape = shape(container, &variant.fields, Some(variant));
                let discriminant = &discriminants[&variant.syntax.ident];
                quote!(__private::Variant { shape: #shape, discriminant: #discriminant })
            });
            quote! {
                static __ENUMERATION: __private::Enumeration = __private::Enumeration {
                    tag: #tag, variants: &[#(#variants),*], other: #other, tagging: #tagging, has_tagged_variants: #has_tagged_variants,
                };
            }
        }
    }
}

/// The expression for the shape of the struct, or of the variant at `index`.
pub fn shape_at(index: Option<usize>) -> TokenStream {
    index.map_or_else(|| quote!(&__SHAPE), |index| quote!(&__ENUMERATION.variants[#index].shape))
}

impl quote::ToTokens for Style {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::Unit => quote!(__private::Style::Unit),
            Self::Record => quote!(__private::Style::Record),
            Self::Tuple => quote!(__private::Style::Tuple),
            Self::Transparent => quote!(__private::Style::Transparent),
        });
    }
}

fn option(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(::core::option::Option::None), |value| quote!(::core::option::Option::Some(#value)))
}

/// An expression for the runtime's `Tag`, which holds the whole member `"@type":"path"`.
fn tag(path: &TypePath) -> TokenStream {
    let text = &path.text;
    if path.in_module {
        quote!(__graphjson::__tag!(::core::concat!(::core::module_path!(), ".", #text)))
    } else {
        quote!(__graphjson::__tag!(#text))
    }
}

/// An `i128` expression for each variant's discriminant. As in Rust, a variant without one counts on from the last
/// variant that has one.
fn discriminants<'a>(container: &Container<'a>) -> HashMap<&'a Ident, TokenStream> {
    let Data::Enum(data) = &container.input.data else { return HashMap::new() };
    let mut integer = quote!(isize);
    for attribute in container.input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr")) {
        let words = attribute.meta.require_list().into_iter().flat_map(|list| list.tokens.clone());
        if let Some(word) = words.filter(|word| word.to_string().starts_with(['i', 'u'])).last() {
            integer = word.into();
        }
    }
    let mut discriminants = HashMap::new();
    // The last explicit discriminant with a `+` after it, and how many variants ago that was.
    let mut base = TokenStream::new();
    let mut distance = 0;
    for variant in &data.variants {
        if let Some((_, written)) = &variant.discriminant {
            let written = crate::syntax::replace_self(written, &container.input.ident);
            let typed = quote!(::core::convert::identity::<::core::primitive::#integer>(#written));
            base = quote!(#typed as ::core::primitive::i128 +);
            distance = 0;
        }
        let offset = Literal::i128_unsuffixed(distance);
        discriminants.insert(&variant.ident, quote!(#base #offset));
        distance += 1;
    }
    discriminants
}

fn shape(container: &Container<'_>, fields: &Fields<'_>, variant: Option<&Variant<'_>>) -> TokenStream {
    let (paths, names, tagging) = match variant {
        Some(variant) => (&variant.paths, &variant.names, &variant.tagging),
        None => (&container.paths, &container.names, &container.tagging),
    };
    let has = |name| variant.is_some_and(|variant| variant.attributes.has(name));
    let flattens = fields.stored().any(Field::flattens);
    let has_parent = fields.stored().any(|field| field.attributes.has("parent"));
    let has_marker = fields.stored().flat_map(|field| &field.names).any(|name| is_marker(&name.text));
    let flags = true_flags(&[
        ("is_variant", variant.is_some()),
        ("is_newtype", fields.is_newtype),
        ("keeps_unknown", has("other") && fields.style != Style::Unit),
        ("denies_unknown_fields", container.attributes.has("deny_unknown_fields")),
        ("flattens", flattens),
        ("has_parent", has_parent),
        ("skips_fast_path", flattens || has_parent || has_marker || tagging.is_some()),
        ("is_default", has("default")),
    ]);
    let id = fields
        .stored()
        .position(|field| field.attributes.has("id"))
        .map(|id| quote!(id: ::core::option::Option::Some(#id),));
    let tagging = tagging.as_ref().map(|tagging| Tagging::tokens(Some(tagging), &quote!(__private))).into_iter();
    let own_tag = tag(&paths[0]);
    let aliases = paths[1..].iter().map(tag);
    let names = names.iter().map(|name| &name.text);
    let style = fields.style;
    let keyed = fields.stored().filter(|_| style == Style::Record).map(|each| field(container, each));
    quote! {
        __private::Shape {
            aliases: &[#(#aliases),*], #(#flags: true,)* #(tagging: #tagging,)* #id
            ..__private::Shape::new(#own_tag, &[#(#names),*], #style, &[#(#keyed),*])
        }
    }
}

/// An expression for the runtime's `Field`.
fn field(container: &Container<'_>, field: &Field<'_>) -> TokenStream {
    let name = &field.names[0].text;
    let key = format!("\"{}\":", json_escaped(name));
    let plain = quote!(__private::Field::new(#name, #key));
    let mut flags = true_flags(&[
        ("has_default", container.default.is_some() || field.default.is_some()),
        ("has_skip_if", field.skip_if.is_some()),
        ("flatten", field.flattens()),
        ("is_parent", field.attributes.has("parent")),
    ]);
    if field.names.len() == 1 && flags.is_empty() {
        return plain;
    }
    // The runtime looks at this flag only on a flattened field, so a plain field can do without it.
    if container.attributes.has("serde_attributes") && serde_attributes::has_deserializer(&field.syntax.attrs) {
        flags.push(format_ident!("has_deserializer"));
    }
    let aliases = field.names[1..].iter().map(|alias| &alias.text);
    quote!(__private::Field { aliases: &[#(#aliases),*], #(#flags: true,)* ..#plain })
}

/// The names of the flags that are set. The runtime's constructors leave every flag false.
fn true_flags(flags: &[(&str, bool)]) -> Vec<Ident> {
    flags.iter().filter(|(_, is_set)| *is_set).map(|(name, _)| format_ident!("{name}")).collect()
}

fn json_escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '"' => escaped.push_str("\\\""),
            '\\' => escaped.push_str("\\\\"),
            '\n' => escaped.push_str("\\n"),
            '\r' => escaped.push_str("\\r"),
            '\t' => escaped.push_str("\\t"),
            '\u{8}' => escaped.push_str("\\b"),
            '\u{c}' => escaped.push_str("\\f"),
            ..' ' => escaped.push_str(&format!("\\u{:04x}", u32::from(character))),
            _ => escaped.push(character),
        }
    }
    escaped
}
