//! Small pieces of code that several generators share.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Type};

use crate::direction::Direction;
use crate::model::{Container, Fallback, Field, Fields};

/// The trait to implement: `Marshal` or `Unmarshal`, or with `remote`, `MarshalAs` or `UnmarshalAs`.
pub fn implemented(container: &Container<'_>, direction: Direction) -> TokenStream {
    match (&container.remote, direction) {
        (None, Direction::Write) => quote!(__graphjson::Marshal),
        (None, Direction::Read) => quote!(__graphjson::Unmarshal),
        (Some(remote), Direction::Write) => quote!(__private::MarshalAs<#remote>),
        (Some(remote), Direction::Read) => quote!(__private::UnmarshalAs<#remote>),
    }
}

/// The name of the parameter that holds the value. With `remote`, the value is not a `Self`, so it cannot be `self`.
pub fn receiver(container: &Container<'_>) -> TokenStream {
    if container.remote.is_some() { quote!(__self) } else { quote!(self) }
}

/// The adapter that leads to the impls being generated.
pub fn own_adapter(container: &Container<'_>) -> TokenStream {
    if container.remote.is_some() { quote!(Self) } else { quote!(__private::Own) }
}

/// An expression for the description that `adapter` gives to `ty`.
pub fn described(adapter: &impl ToTokens, ty: &Type, direction: Direction) -> TokenStream {
    match direction {
        Direction::Read => quote!(<#adapter as __private::UnmarshalAs<#ty>>::READ_AS),
        Direction::Write => quote!(<#adapter as __private::MarshalAs<#ty>>::WRITTEN_AS),
    }
}

/// `ty`, or `ty::Variant`.
fn constructor(ty: &impl ToTokens, variant: Option<&Ident>) -> TokenStream {
    variant.map_or_else(|| quote!(#ty), |variant| quote!(#ty::#variant))
}

/// The local variable for a field.
pub fn binding(field: &Field<'_>) -> Ident {
    format_ident!("__field{}", field.number)
}

/// An expression that borrows the field. It is valid in the match arm of a [`pattern`].
pub fn access(field: &Field<'_>) -> TokenStream {
    let ty = field.ty();
    match &field.getter {
        Some(getter) => quote!(::core::convert::identity::<&#ty>(&#getter(__self))),
        None => binding(field).into_token_stream(),
    }
}

/// A pattern for the struct or variant, which binds each field in `bound` to its [`binding`], unless it has a getter.
pub fn pattern<'f, 'a: 'f>(
    container: &Container<'_>,
    variant: Option<&Ident>,
    bound: impl Iterator<Item = &'f Field<'a>>,
) -> TokenStream {
    let constructor = constructor(&container.subject(), variant);
    let fields = bound.filter(|field| field.getter.is_none()).map(|field| {
        let member = &field.member;
        let binding = binding(field);
        quote!(#member: #binding)
    });
    quote!(#constructor { #(#fields,)* .. })
}

/// An expression that builds the struct or variant, with `value` as the expression for each field.
///
/// A `remote` type with getters has private fields, so the adapter is built and then converted with `Into`.
pub fn building<'a>(
    container: &Container<'_>,
    variant: Option<&Ident>,
    fields: &Fields<'a>,
    value: impl Fn(&Field<'a>) -> TokenStream,
) -> TokenStream {
    let subject = container.subject();
    if !container.has_getters() {
        return construction(&subject, variant, fields, value);
    }
    let form = construction(&quote!(Self), variant, fields, value);
    quote!(::core::convert::Into::<#subject>::into(#form))
}

/// The struct expression `ty::variant { field: value, … }`. Tuples use this syntax too, with numbers as field names.
pub fn construction<'a>(
    ty: &impl ToTokens,
    variant: Option<&Ident>,
    fields: &Fields<'a>,
    value: impl Fn(&Field<'a>) -> TokenStream,
) -> TokenStream {
    let constructor = constructor(ty, variant);
    let members = fields.all.iter().map(|field| &field.member);
    let values = fields.all.iter().map(value);
    quote!(#constructor { #(#members: #values,)* })
}

/// An expression for the default value of type `ty`.
pub fn fallback(fallback: &Fallback, ty: &Type) -> TokenStream {
    match fallback {
        Fallback::Default => quote!(<#ty as ::core::default::Default>::default()),
        Fallback::Function(function) => quote!(#function()),
    }
}
