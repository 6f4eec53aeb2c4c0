//! The static that describes a type to the runtime.

use std::collections::HashMap;
use std::fmt::Write;

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use syn::{Data, Ident};

use crate::check::is_marker;
use crate::model::{Body, Container, Field, Fields, Style, TypePath, Variant};
use crate::serde_attributes;
use crate::tagging::Tagging;

pub fn statics(container: &Container<'_>) -> TokenStream {
    match &container.body {
        Body::Struct(fields) if fields.style == Style::Transparent => TokenStream::new(),
        Body::Struct(fields) => {
            let shape = shape(container, fields, None);
            quote!(static __SHAPE: __private::Shape = #shape;)
        }
        Body::Enum(variants) => {
            let (tag, variants) = (tag(&container.paths[0]), &variants[..container.stored_shapes().len()]);
            let other = option(variants.iter().position(|variant| variant.attributes.has("other")));
            let tagging = Tagging::tokens(container.tagging.as_ref(), &quote!(__private));
            let is_unusual = variants.iter().any(|variant| variant.tagging.is_some());
            let discriminants = discriminants(container);
            let variants = variants.iter().map(|variant| {
                let (shape, discriminant) =
                    (shape(container, &variant.fields, Some(variant)), &discriminants[&variant.syntax.ident]);
                quote!(__private::Variant { shape: #shape, discriminant: #discriminant })
            });
            quote! {
                static __ENUMERATION: __private::Enumeration = __private::Enumeration {
                    tag: #tag, variants: &[#(#variants),*], other: #other, tagging: #tagging, is_unusual: #is_unusual,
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

fn tag(path: &TypePath) -> TokenStream {
    let text = &path.text;
    if path.in_module {
        quote!(__graphjson::__tag!(::core::concat!(::core::module_path!(), ".", #text)))
    } else {
        quote!(__graphjson::__tag!(#text))
    }
}

/// Each is the last written one plus the distance from it, as Rust has it.
fn discriminants<'a>(container: &Container<'a>) -> HashMap<&'a Ident, TokenStream> {
    let Data::Enum(data) = &container.input.data else { return HashMap::new() };
    let mut integer = quote!(isize);
    for attribute in container.input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr")) {
        let words = attribute.meta.require_list().into_iter().flat_map(|list| list.tokens.clone());
        integer = words.filter(|word| word.to_string().starts_with(['i', 'u'])).last().map_or(integer, Into::into);
    }
    let (mut base, mut distance) = (TokenStream::new(), 0);
    let next = |variant: &'a syn::Variant| {
        if let Some((_, written)) = &variant.discriminant {
            let written = crate::syntax::replace_self(written, &container.input.ident);
            (base, distance) = (
                quote!(::core::convert::identity::<::core::primitive::#integer>(#written) as ::core::primitive::i128 +),
                0,
            );
        }
        let offset = Literal::i128_unsuffixed(distance);
        distance += 1;
        (&variant.ident, quote!(#base #offset))
    };
    data.variants.iter().map(next).collect()
}

fn shape(container: &Container<'_>, fields: &Fields<'_>, variant: Option<&Variant<'_>>) -> TokenStream {
    let (paths, names, tagging) = match variant {
        Some(variant) => (&variant.paths, &variant.names, &variant.tagging),
        None => (&container.paths, &container.names, &container.tagging),
    };
    let has = |name| variant.is_some_and(|variant| variant.attributes.has(name));
    let (flattens, has_parent) =
        (fields.stored().any(Field::flattens), fields.stored().any(|field| field.attributes.has("parent")));
    let has_marker = fields.stored().flat_map(|field| &field.names).any(|name| is_marker(&name.text));
    let flags = [
        ("is_variant", variant.is_some()),
        ("is_newtype", fields.is_newtype),
        ("keeps_unknown", has("other") && fields.style != Style::Unit),
        ("denies_unknown_fields", container.attributes.has("deny_unknown_fields")),
        ("flattens", flattens),
        ("has_parent", has_parent),
        ("is_unusual", flattens || has_parent || has_marker || tagging.is_some()),
        ("is_default", has("default")),
    ];
    let flags = flags.iter().filter(|flag| flag.1).map(|flag| format_ident!("{}", flag.0));
    let id = fields
        .stored()
        .position(|field| field.attributes.has("id"))
        .map(|id| quote!(id: ::core::option::Option::Some(#id),));
    let tagging = tagging.as_ref().map(|tagging| Tagging::tokens(Some(tagging), &quote!(__private))).into_iter();
    let (own_tag, aliases) = (tag(&paths[0]), paths[1..].iter().map(tag));
    let (names, style) = (names.iter().map(|name| &name.text), fields.style);
    let keyed = fields.stored().filter(|_| style == Style::Record).map(|each| field(container, each));
    quote! {
        __private::Shape {
            aliases: &[#(#aliases),*], #(#flags: true,)* #(tagging: #tagging,)* #id
            ..__private::Shape::new(#own_tag, &[#(#names),*], #style, &[#(#keyed),*])
        }
    }
}

fn field(container: &Container<'_>, field: &Field<'_>) -> TokenStream {
    let (all_default, has_serde_attributes) =
        (container.default.is_some(), container.attributes.has("serde_attributes"));
    let name = &field.names[0].text;
    let key = format!("\"{}\":", json_escaped(name));
    let plain = quote!(__private::Field::new(#name, #key));
    let (has_default, flatten) = (all_default || field.default.is_some(), field.flattens());
    let (is_parent, has_skip_if) = (field.attributes.has("parent"), field.skip_if.is_some());
    if field.names.len() == 1 && !has_default && !flatten && !is_parent && !has_skip_if {
        return plain;
    }
    let aliases = field.names[1..].iter().map(|alias| &alias.text);
    let has_deserializer = has_serde_attributes && serde_attributes::has_deserializer(&field.syntax.attrs);
    quote! {
        __private::Field {
            aliases: &[#(#aliases),*],
            has_default: #has_default,
            has_skip_if: #has_skip_if,
            flatten: #flatten,
            has_deserializer: #has_deserializer,
            is_parent: #is_parent,
            ..#plain
        }
    }
}

fn json_escaped(text: &str) -> String {
    text.chars().fold(String::new(), |mut escaped, character| {
        let _ = match character {
            '"' | '\\' => write!(escaped, "\\{character}"),
            '\n' => write!(escaped, "\\n"),
            '\r' => write!(escaped, "\\r"),
            '\t' => write!(escaped, "\\t"),
            '\u{8}' => write!(escaped, "\\b"),
            '\u{c}' => write!(escaped, "\\f"),
            ..' ' => write!(escaped, "\\u{:04x}", u32::from(character)),
            _ => write!(escaped, "{character}"),
        };
        escaped
    })
}
