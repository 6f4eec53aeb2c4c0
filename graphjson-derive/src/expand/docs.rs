//! Generates `add_graph_docs`, which hands a type's doc comments to a JSON Schema.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, Expr, ExprLit, Lit};

use crate::model::{Body, Container, Field, Fields, Style};
use crate::syntax::is_primitive;

/// `None` if the type has no comments, and no fields whose types could have any.
pub fn method(container: &Container<'_>) -> Option<TokenStream> {
    let mut comments = Vec::from_iter(comment("", "", &container.input.attrs));
    match &container.body {
        Body::Struct(fields) => comments.extend(of_fields("", fields)),
        Body::Enum(variants) => {
            for variant in variants {
                if let Some(comment) = comment(&variant.names[0].text, "", &variant.syntax.attrs) {
                    comments.push(comment);
                }
                comments.extend(of_fields(&variant.names[0].text, &variant.fields));
            }
        }
    }
    let stored = container.stored_shapes().into_iter().flat_map(|(_, fields)| fields.stored());
    let parts: Vec<_> = match &container.into {
        Some(other) => vec![quote!(__private::Probe::<#other>::DOCS)],
        None => stored.filter(|field| !is_primitive(field.ty())).map(docs_of_type).collect(),
    };
    // An `#[inline]` method is compiled only in a program that calls it.
    (!comments.is_empty() || !parts.is_empty()).then(|| {
        quote! {
            #[inline]
            fn add_graph_docs(__docs: &mut __private::Docs) {
                __docs.add(::core::any::type_name::<Self>(), &[#(#comments),*], &[#(#parts),*]);
            }
        }
    })
}

/// The `add_graph_docs` of the field's type.
fn docs_of_type(field: &Field<'_>) -> TokenStream {
    let ty = field.ty();
    let adapter = field.adapter();
    quote!(__private::Probe::<#ty, #adapter>::DOCS)
}

fn of_fields(variant: &str, fields: &Fields<'_>) -> Vec<TokenStream> {
    if fields.style != Style::Record {
        return Vec::new();
    }
    fields.stored().filter_map(|field| comment(variant, &field.names[0].text, &field.syntax.attrs)).collect()
}

/// The tuple `(variant, field, text)` for the doc comment among `attributes`, if there is one.
fn comment(variant: &str, field: &str, attributes: &[Attribute]) -> Option<TokenStream> {
    let line = |attribute: &Attribute| match &attribute.meta.require_name_value().ok()?.value {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) if attribute.path().is_ident("doc") => Some(text.value()),
        _ => None,
    };
    let lines: Vec<_> = attributes.iter().filter_map(line).collect();
    let text = Vec::from_iter(lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line))).join("\n");
    let text = text.trim();
    (!text.is_empty()).then(|| quote!((#variant, #field, #text)))
}
