//! Questions about how a type is spelled. A macro sees only tokens, so a type alias hides the type behind it.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Ident, Type};

/// The last name in a type's path: `Option` for `std::option::Option<T>`.
pub fn outer_name(ty: &Type) -> Option<&Ident> {
    match ty {
        Type::Path(path) if path.qself.is_none() => path.path.segments.last().map(|segment| &segment.ident),
        Type::Group(group) => outer_name(&group.elem),
        Type::Paren(parenthesized) => outer_name(&parenthesized.elem),
        _ => None,
    }
}

/// Whether the type's [`outer_name`] is one of `names`.
pub fn is_named(ty: &Type, names: &[&str]) -> bool {
    outer_name(ty).is_some_and(|outer| names.iter().any(|name| outer == name))
}

/// Whether `Rc`, `Arc` or `Weak` occurs anywhere in the type.
pub fn names_pointer(ty: &Type) -> bool {
    mentions(ty, &|ident| ["Rc", "Arc", "Weak"].iter().any(|name| ident == name))
}

/// Whether the type surely holds no pointer or cell, so that no code is needed to look for one.
pub fn is_primitive(ty: &Type) -> bool {
    const PRIMITIVES: &[&str] = &[
        "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128",
        "usize", "String",
    ];
    matches!(ty, Type::Path(path) if PRIMITIVES.iter().any(|name| path.path.is_ident(name)))
}

/// Whether any identifier in `tokens`, at any depth, passes `is_wanted`.
pub fn mentions(tokens: &impl ToTokens, is_wanted: &dyn Fn(&Ident) -> bool) -> bool {
    fn search(tokens: TokenStream, is_wanted: &dyn Fn(&Ident) -> bool) -> bool {
        tokens.into_iter().any(|token| match token {
            TokenTree::Ident(ident) => is_wanted(&ident),
            TokenTree::Group(group) => search(group.stream(), is_wanted),
            _ => false,
        })
    }
    search(tokens.to_token_stream(), is_wanted)
}

/// Replaces each `Self` in `tokens` by `name`, so that the tokens are valid outside the type's impl.
pub fn replace_self(tokens: &impl ToTokens, name: &impl ToTokens) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(ident) if ident == "Self" => name.to_token_stream(),
        TokenTree::Group(group) => {
            let mut replaced = Group::new(group.delimiter(), replace_self(&group.stream(), name));
            replaced.set_span(group.span());
            TokenTree::from(replaced).into()
        }
        other => other.into(),
    };
    tokens.to_token_stream().into_iter().map(replace).collect()
}
