//! The methods of `Unmarshal` that close and cut cycles.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Ident, Type};

use super::fragments::{access, binding, building, fallback, pattern, receiver};
use crate::codec::Codec;
use crate::model::{Container, Field, Style};
use crate::syntax::{is_named, is_primitive, mentions};

pub fn methods(container: &Container<'_>, writes: bool) -> TokenStream {
    let (subject, receiver, placeholder) = (container.subject(), receiver(container), placeholder(container));
    let validation = (container.validate.as_ref())
        .map(|validate| quote!(__visitor.tracing(|__tracer| __tracer.validate(|| #validate(#receiver)));));
    let parts = for_each_part(container, |field, position| part(container, field, position, writes));
    let visitor = quote!(__visitor: &mut impl __private::PartVisitor<'__v>);
    let visit = (parts.is_some() || validation.is_some())
        .then(|| quote!(fn visit_graph_parts<'__v>(#receiver: &'__v #subject, #visitor) { #parts #validation }));
    let parts_mut = for_each_part(container, |field, position| {
        let binding = binding(field);
        walk(field, &quote!(part_mut(__visitor, #position, #binding)))
    });
    let visit_mut = parts_mut.map(|parts| match container.has_getters() {
        false => quote!(fn visit_graph_parts_mut<'__v>(#receiver: &'__v mut #subject, #visitor) { #parts }),
        true => quote! {
            fn sever(__self: &mut #subject, __tracer: &mut __graphjson::Tracer<'_>) {
                __tracer.replace(__self, <Self as __private::UnmarshalAs<#subject>>::placeholder);
            }
        },
    });
    quote! {
        fn placeholder(__placeholders: &mut __graphjson::Placeholders<'_>) -> ::core::option::Option<#subject> {
            #placeholder
        }

        #visit #visit_mut
    }
}

/// Calls `method` for a type that may or may not implement the trait behind it. Where it must,
/// its slot says so, and the user sees that one error.
fn probe(ty: &Type, method: &TokenStream) -> TokenStream {
    quote!(__private::Probe::<#ty>::NEW.#method)
}

/// serde and `bytes` show no parts, but the field's own type may.
fn is_walked_past_its_adapter(field: &Field<'_>) -> bool {
    matches!(field.codec, Codec::Serde | Codec::SerdeFunction(_) | Codec::Bytes | Codec::Skipped)
}

/// Like [`probe`], with the adapter that knows the field's parts.
fn walk(field: &Field<'_>, method: &TokenStream) -> TokenStream {
    let (ty, adapter) = (field.ty(), field.adapter());
    if is_walked_past_its_adapter(field) {
        probe(ty, method)
    } else {
        quote!(__private::Probe::<#ty, #adapter>::NEW.#method)
    }
}

/// Runs `statement` for each field that may hold a pointer, with its position among the stored.
fn for_each_part(
    container: &Container<'_>,
    statement: impl Fn(&Field<'_>, &TokenStream) -> TokenStream,
) -> Option<TokenStream> {
    let mut arms = Vec::new();
    for (variant, fields) in container.shapes() {
        let parts = || fields.all.iter().filter(|field| !is_primitive(field.ty()));
        let statements = parts().map(|field| {
            let position = fields.stored().position(|stored| stored.number == field.number);
            let position = position.filter(|_| !is_walked_past_its_adapter(field));
            statement(field, &position.map_or_else(|| quote!(__private::SKIPPED), |position| quote!(#position)))
        });
        let pattern = pattern(container, variant, parts());
        arms.extend(parts().next().map(|_| quote!(#pattern => { #(#statements;)* })));
    }
    let (receiver, otherwise) = (receiver(container), (arms.len() < container.shapes().len()).then(|| quote!(_ => {})));
    (!arms.is_empty()).then(|| quote!(match #receiver { #(#arms)* #otherwise }))
}

/// Writing a generic field may take bounds that reading lacks, and what a pointer leads to is not the field's own.
pub fn is_traced_by_writing(container: &Container<'_>, field: &Field<'_>, writes: bool) -> bool {
    let is_parameter =
        |ident: &Ident| container.input.generics.type_params().any(|parameter| parameter.ident == *ident);
    let is_pointer = is_named(field.ty(), &["Rc", "Arc", "Weak"]) && matches!(field.codec, Codec::Module(_));
    writes && container.into.is_none() && !mentions(field.ty(), &is_parameter) && !is_pointer
}

fn part(container: &Container<'_>, field: &Field<'_>, position: &TokenStream, writes: bool) -> TokenStream {
    let (ty, binding) = (field.ty(), binding(field));
    let visit = walk(field, &quote!(part(__visitor, #position, #binding)));
    let Some(getter) = &field.getter else { return visit };
    let (subject, adapter, access) = (container.subject(), field.adapter(), access(field));
    let by_writing =
        (is_traced_by_writing(container, field, writes) && !is_walked_past_its_adapter(field)).then(|| {
            let write = quote!(|__self, __writer| __private::write::<#adapter, #ty>(#access, __writer));
            quote!(__visitor.tracing(|__tracer| __private::trace_by_module::<#subject>(__self, #write, __tracer));)
        });
    quote! {
        match __private::Got::<#ty>::lent(#getter(__self)) {
            ::core::option::Option::Some(#binding) => #visit,
            ::core::option::Option::None => { #by_writing }
        }
    }
}

fn placeholder(container: &Container<'_>) -> TokenStream {
    let mut shapes = container.stored_shapes();
    shapes.sort_by_key(|(_, fields)| fields.style != Style::Unit);
    shapes.truncate(if shapes.first().is_some_and(|(_, fields)| fields.all.is_empty()) { 1 } else { usize::MAX });
    let attempts = shapes.into_iter().map(|(variant, fields)| {
        let value = building(container, variant, fields, |field| {
            let owner = variant.unwrap_or(&container.input.ident);
            let (member, placeholder) = (&field.member, field_placeholder(container, field));
            let name = format!("{owner}.{}", quote!(#member));
            if is_primitive(field.ty()) && field.placeholder.is_none() && field.uses_traits() {
                quote!(#placeholder?)
            } else {
                quote!({ let __placeholder = #placeholder; __placeholders.field(#name, __placeholder)? })
            }
        });
        quote!(::core::option::Option::Some(#value))
    });
    let by_default = container.source().map(|_| probe(&container.subject(), &quote!(by_default())));
    match &attempts.chain(by_default).collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        several => quote!(::core::option::Option::None #(.or_else(|| #several))*),
    }
}

/// An `Option` of the field's type.
pub fn field_placeholder(container: &Container<'_>, field: &Field<'_>) -> TokenStream {
    let ty = field.ty();
    if let Some(function) = &field.placeholder {
        return quote!(::core::option::Option::Some(#function()));
    }
    let default = field.default.as_ref().map(|default| fallback(default, ty));
    if let (Codec::Skipped, Some(default)) = (&field.codec, &default) {
        return quote!(::core::option::Option::Some(#default));
    }
    let own = probe(field.ty(), &quote!(placeholder(__placeholders)));
    let is_opaque = container.source().is_some() || !field.uses_traits();
    let by_default = is_opaque.then(|| probe(ty, &quote!(by_default())));
    let default = default.map(|default| quote!(::core::option::Option::Some(#default)));
    let adapter = field.adapter();
    let adapted = (!matches!(field.codec, Codec::Own | Codec::Module(_) | Codec::Serde | Codec::Skipped))
        .then(|| quote!(__private::Probe::<#ty, #adapter>::NEW.placeholder(__placeholders)));
    // A transparent cell keeps its placeholder's skipped fields, so those must be the defaults.
    let mut attempts: Vec<_> = [Some(own), by_default, default, adapted].into_iter().flatten().collect();
    if matches!(field.codec, Codec::Skipped) {
        attempts.reverse();
    }
    let (first, later) = (&attempts[0], &attempts[1..]);
    if later.is_empty() { first.clone() } else { quote!(::core::convert::identity(#first) #(.or_else(|| #later))*) }
}
