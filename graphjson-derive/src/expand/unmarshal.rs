//! Generates `impl Unmarshal`, and the compile-time assertions about the types of its fields.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Ident;
use syn::spanned::Spanned;

use super::description::description;
use super::fragments::{binding, building, described, fallback, implemented, own_adapter};
use super::shape::shape_at;
use super::{graph, modules};
use crate::bounds;
use crate::codec::Codec;
use crate::direction::Direction;
use crate::model::{Body, Container, Fallback, Field, Fields, Style};
use crate::syntax::replace_self;

/// `writes` says that `Marshal` is derived too, so each `with` module is known to have a `marshal` function.
pub fn implementation(container: &Container<'_>, writes: bool) -> TokenStream {
    let name = &container.input.ident;
    let generics = bounds::generics(container, Direction::Read);
    let (parameters, arguments, clause) = generics.split_for_impl();
    let (own_parameters, _, own_clause) = container.input.generics.split_for_impl();
    let subject = container.subject();
    let adapter = own_adapter(container);
    let implemented = implemented(container, Direction::Read);
    let mut body = conversion(container).unwrap_or_else(|| read_fields(container));
    if container.has_getters() {
        body = quote!(__reader.remade(|__reader| { #body }));
    }
    if let Some(custom) = container.attributes.text("ejson") {
        body = quote!(__reader.custom(#custom, <Self as #implemented>::READ_AS, |__reader| { #body }));
    }
    if let Some(validate) = &container.validate {
        body = quote!(__reader.validated::<#adapter, #subject, _>(|__reader| { #body }, |__value| #validate(__value)));
    }
    let description = description(container, Direction::Read);
    let absent = absent(container);
    let graph = graph::methods(container, writes);
    let assertions = assertions(container);
    // A `const` item is evaluated even if the type is never read, but it cannot use generic parameters. So a generic
    // type has its assertions inside `unmarshal`.
    let (outside, inside) = if generics.params.is_empty() {
        (replace_self(&quote!(#(const _: () = #assertions;)*), name), TokenStream::new())
    } else {
        (TokenStream::new(), quote!(#(const { #assertions };)*))
    };
    let modules = modules::reading(container, &generics, writes);
    let plain = container.remote.is_none().then(
        || quote!(#[automatically_derived] impl #own_parameters __graphjson::Plain for #name #arguments #own_clause {}),
    );
    quote! {
        #[automatically_derived]
        impl #parameters #implemented for #name #arguments #clause {
            const READ_AS: &'static __private::Description = #description;

            fn unmarshal(__reader: &mut __graphjson::Reader<'_>) -> __graphjson::Result<#subject> {
                #inside
                #body
            }
            #absent
            #graph
        }

        #plain #modules

        #outside
    }
}

/// The body of `unmarshal` for a type with `from` or `try_from`.
fn conversion(container: &Container<'_>) -> Option<TokenStream> {
    let source = container.source()?;
    let subject = container.subject();
    let adapter = own_adapter(container);
    let convert = if container.from.is_some() {
        let converted = quote!(<#subject as ::core::convert::From<#source>>::from(__source));
        quote!(|__source| ::core::result::Result::<_, ::core::convert::Infallible>::Ok(#converted))
    } else {
        quote!(<#subject as ::core::convert::TryFrom<#source>>::try_from)
    };
    Some(quote!(__reader.converted::<#source, #adapter, #subject, _>(#convert)))
}

/// The body of `unmarshal` for a type that is read through its own fields.
fn read_fields(container: &Container<'_>) -> TokenStream {
    let variants = match &container.body {
        Body::Struct(fields) => return read_shape(container, fields, None),
        Body::Enum(variants) => variants,
    };
    // The model sorts skipped variants last, so these indices are those of the description.
    let arms = variants.iter().filter(|variant| !variant.is_skipped()).enumerate().map(|(index, variant)| {
        let read = read_shape(container, &variant.fields, Some((index, &variant.syntax.ident)));
        quote!(#index => { #read })
    });
    let implemented = implemented(container, Direction::Read);
    quote! {
        match __reader.variant(<Self as #implemented>::READ_AS)? {
            #(#arms)*
            _ => ::core::unreachable!(),
        }
    }
}

/// The fields of the transparent variants.
fn transparent_fields<'c, 'a>(container: &'c Container<'a>) -> Vec<&'c Field<'a>> {
    let shapes = container.stored_shapes().into_iter();
    let transparent = shapes.filter(|(variant, fields)| variant.is_some() && fields.style == Style::Transparent);
    transparent.filter_map(|(_, fields)| fields.stored().next()).collect()
}

fn form_of(field: &Field<'_>) -> TokenStream {
    let description = described(&field.adapter(), field.ty(), Direction::Read);
    quote!(#description.form)
}

/// Constant assertions for the mistakes that a macro cannot see, because they depend on what the field types are.
fn assertions(container: &Container<'_>) -> Vec<TokenStream> {
    if container.source().is_some() {
        return Vec::new();
    }
    let mut assertions = Vec::new();
    let transparent = transparent_fields(container);
    for (position, field) in transparent.iter().enumerate().skip(1) {
        let form = form_of(field);
        let earlier = transparent[..position].iter().map(|field| form_of(field));
        let message = "an earlier transparent variant takes the same JSON form, so the two could not be told apart";
        assertions
            .push(quote_spanned!(field.ty().span()=> ::core::assert!(#(!#form.clashes_with(#earlier))&&*, #message)));
    }
    for field in container.fields().filter(|field| field.flattens() && !matches!(field.codec, Codec::Skipped)) {
        let form = form_of(field);
        assertions.push(quote_spanned! {field.ty().span()=>
            ::core::assert!(#form.may_flatten(), "`flatten` needs a struct, an enum or a map")
        });
    }
    for field in container.fields().filter(|field| field.attributes.has("parent")) {
        let ty = field.ty();
        let message = "`parent` needs an Rc, Arc or Weak, which may be in an Option or a cell";
        let description = described(&field.adapter(), ty, Direction::Read);
        assertions.push(quote_spanned!(ty.span()=> ::core::assert!(#description.pointee().is_some(), #message)));
    }
    assertions
}

/// Reads one struct or variant: declares an empty slot for each field, lets the runtime fill the slots, and builds the
/// value. `variant` is the variant's index and name.
fn read_shape(container: &Container<'_>, fields: &Fields<'_>, variant: Option<(usize, &Ident)>) -> TokenStream {
    let shape = shape_at(variant.map(|(index, _)| index));
    let (declarations, slots): (Vec<_>, Vec<_>) = fields.stored().map(slot).unzip();
    let read = match (fields.style, variant) {
        (Style::Unit, Some(_)) => TokenStream::new(),
        (Style::Unit | Style::Record, _) => quote!(__reader.record(#shape, [#(#slots),*])?;),
        (Style::Tuple, _) => quote!(__reader.shaped(#shape, &mut [#(#slots),*])?;),
        (Style::Transparent, _) => {
            quote!(__reader.nested(|__reader| __private::FieldSlot::read(#(#slots)*, __reader))?;)
        }
    };
    let defaults = container.default.as_ref().map(|default| {
        let ty = if container.has_getters() { syn::parse_quote!(Self) } else { container.subject() };
        let default = fallback(default, &ty);
        quote!(let __defaults: #ty = #default;)
    });
    let value = building(container, variant.map(|(_, ident)| ident), fields, |field| value(container, field));
    quote! {
        #(#declarations)*
        #read
        #defaults
        ::core::result::Result::Ok(#value)
    }
}

/// The statement that declares a field's slot, and the expression that lends it.
fn slot(field: &Field<'_>) -> (TokenStream, TokenStream) {
    let ty = field.ty();
    let adapter = field.adapter();
    let binding = binding(field);
    let lent = if field.uses_traits() {
        quote!(__private::slot::<#ty>(&mut #binding))
    } else {
        quote!(__private::adapted_slot::<#adapter, #ty>(&mut #binding))
    };
    (quote!(let mut #binding = __private::Slot::EMPTY;), lent)
}

/// An expression for the field's value: what was read into its slot, or else its default.
fn value(container: &Container<'_>, field: &Field<'_>) -> TokenStream {
    let member = &field.member;
    let binding = binding(field);
    let inherited = || container.default.as_ref().map(|_| quote!(__defaults.#member));
    let default = field.default.as_ref().map(|default| fallback(default, field.ty())).or_else(inherited);
    let read = quote!(#binding.0);
    match (&field.codec, default) {
        (Codec::Skipped, default) => default.unwrap_or_else(|| fallback(&Fallback::Default, field.ty())),
        (_, Some(default)) => {
            quote! {
                match #read {
                    ::core::option::Option::Some(__value) => __value,
                    ::core::option::Option::None => #default
                }
            }
        }
        (_, None) => quote!(__private::filled(#read)),
    }
}

/// The method `absent` of a transparent struct. A field of that type may be missing whenever its content may be.
fn absent(container: &Container<'_>) -> Option<TokenStream> {
    let Body::Struct(fields @ Fields { style: Style::Transparent, .. }) = &container.body else { return None };
    let field = fields.stored().find(|field| field.codec.is_structural())?;
    let inner = field.ty();
    let adapter = field.adapter();
    let subject = container.subject();
    if container.validate.is_some() || container.attributes.has("ejson") || container.is_mentioned_in(inner) {
        return None;
    }
    let value = building(container, None, fields, |field| match field.codec {
        Codec::Skipped => value(container, field),
        _ => quote!(<#adapter as __private::UnmarshalAs<#inner>>::absent(__placeholders)?),
    });
    Some(quote! {
        fn absent(__placeholders: &mut __graphjson::Placeholders<'_>) -> ::core::option::Option<#subject> {
            ::core::option::Option::Some(#value)
        }
    })
}
