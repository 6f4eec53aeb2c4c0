//! The static that describes a type to the runtime.

use std::fmt::Write;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::model::{Body, Container, Field, Fields, Style, TypePath, Variant};

pub fn statics(container: &Container<'_>) -> TokenStream {
    match &container.body {
        Body::Struct(fields) if fields.style == Style::Transparent => TokenStream::new(),
        Body::Struct(fields) => {
            let shape = shape(container, &container.paths, fields, None);
            quote!(static __SCHEMA: __private::Shape = #shape;)
        }
        Body::Enum(variants) => {
            let tag = tag(&container.paths[0]);
            let other = option(variants.iter().position(|variant| variant.attributes.has("other")));
            let variants = variants
                .iter()
                .zip(discriminants(container, variants))
                .map(|(each, discriminant)| variant(container, each, &discriminant));
            quote!(static __SCHEMA: __private::Enumeration = __private::Enumeration { tag: #tag, variants: &[#(#variants),*], other: #other };)
        }
    }
}

/// The expression for the shape of the struct, or of the variant at `index`.
pub fn shape_at(index: Option<usize>) -> TokenStream {
    index.map_or_else(|| quote!(&__SCHEMA), |index| quote!(&__SCHEMA.variants[#index].shape))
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

fn variant(container: &Container<'_>, variant: &Variant<'_>, discriminant: &TokenStream) -> TokenStream {
    let shape = shape(container, &variant.paths, &variant.fields, Some(variant));
    let names = variant.names.iter().map(|name| &name.text);
    let style = variant.fields.style;
    quote!(__private::Variant { shape: #shape, names: &[#(#names),*], discriminant: #discriminant, style: #style })
}

/// Each is the last written one plus the distance from it, as Rust has it.
fn discriminants(container: &Container<'_>, variants: &[Variant<'_>]) -> Vec<TokenStream> {
    let mut integer = quote!(isize);
    for attribute in container.input.attrs.iter().filter(|attribute| attribute.path().is_ident("repr")) {
        let words = attribute.meta.require_list().into_iter().flat_map(|list| list.tokens.clone());
        integer = words.filter(|word| word.to_string().starts_with(['i', 'u'])).last().map_or(integer, Into::into);
    }
    let (mut base, mut distance) = (TokenStream::new(), 0);
    let next = |variant: &Variant<'_>| {
        if let Some((_, written)) = &variant.syntax.discriminant {
            let written = crate::syntax::replace_self(written, &container.input.ident);
            (base, distance) = (
                quote!(::core::convert::identity::<::core::primitive::#integer>(#written) as ::core::primitive::i128 +),
                0,
            );
        }
        let offset = Literal::i128_unsuffixed(distance);
        distance += 1;
        quote!(#base #offset)
    };
    variants.iter().map(next).collect()
}

fn shape(
    container: &Container<'_>,
    paths: &[TypePath],
    fields: &Fields<'_>,
    variant: Option<&Variant<'_>>,
) -> TokenStream {
    let is_default = variant.is_some_and(|variant| variant.attributes.has("default"));
    let (own_tag, aliases) = (tag(&paths[0]), paths[1..].iter().map(tag));
    let keyed =
        fields.stored().filter(|_| fields.style == Style::Record).map(|each| field(each, container.default.is_some()));
    let (variant, flattens) =
        (option(variant.map(|variant| &variant.names[0].text)), fields.stored().any(Field::flattens));
    let denies_unknown_fields = container.attributes.has("deny_unknown_fields");
    let has_parent = fields.stored().any(|field| field.attributes.has("parent"));
    let id = option(fields.stored().position(|field| field.attributes.has("id")));
    quote! {
        __private::Shape {
            tag: #own_tag,
            aliases: &[#(#aliases),*],
            fields: &[#(#keyed),*],
            variant: #variant,
            denies_unknown_fields: #denies_unknown_fields,
            flattens: #flattens,
            has_parent: #has_parent,
            id: #id,
            is_default: #is_default,
        }
    }
}

fn field(field: &Field<'_>, all_default: bool) -> TokenStream {
    let name = &field.names[0].text;
    let key = format!("\"{}\":", json_escaped(name));
    let plain = quote!(__private::Field::new(#name, #key));
    let (has_default, flatten) = (all_default || field.default.is_some(), field.flattens());
    let is_parent = field.attributes.has("parent");
    if field.names.len() == 1 && !has_default && !flatten && !is_parent {
        return plain;
    }
    let aliases = field.names[1..].iter().map(|alias| &alias.text);
    quote!(__private::Field { aliases: &[#(#aliases),*], has_default: #has_default, flatten: #flatten, is_parent: #is_parent, ..#plain })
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
