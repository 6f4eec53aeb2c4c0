//! Generates the methods of `Unmarshal` that the runtime needs for cycles.
//!
//! `placeholder` makes a temporary value, so that an object can be allocated before it is read. `visit_graph_parts` and
//! `visit_graph_parts_mut` show a visitor each field that may hold a pointer, so that the runtime can count, move or
//! clear the pointers.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Ident, Type};

use super::fragments::{access, binding, building, fallback, pattern, receiver};
use crate::codec::Codec;
use crate::model::{Container, Field, Style};
use crate::syntax::{is_named, is_primitive, mentions};

/// `writes` says that `Marshal` is derived too.
pub fn methods(container: &Container<'_>, writes: bool) -> TokenStream {
    let subject = container.subject();
    let receiver = receiver(container);
    let placeholder = placeholder(container);
    let validation = (container.validate.as_ref())
        .map(|validate| quote!(__visitor.tracing(|__tracer| __tracer.validate(|| #validate(#receiver)));));
    let parts = for_each_part(container, |field, position| part(container, field, position, writes));
    let visitor = quote!(__visitor: &mut impl __private::PartVisitor<'__v>);
    let visit = (parts.is_some() || validation.is_some())
        .then(|| quote!(fn visit_graph_parts<'__v>(#receiver: &'__v #subject, #visitor) { #parts #validation }));
    let parts_mut = for_each_part(container, |field, position| {
        let binding = binding(field);
        probe_field(field, &quote!(part_mut(__visitor, #position, #binding)))
    });
    let visit_mut = parts_mut.map(|parts| {
        if container.has_getters() {
            // Private fields cannot be changed, so the pointers are cleared by replacing the whole value.
            quote! {
                fn sever(__self: &mut #subject, __tracer: &mut __graphjson::Tracer<'_>) {
                    __tracer.replace(__self, <Self as __private::UnmarshalAs<#subject>>::placeholder);
                }
            }
        } else {
            quote!(fn visit_graph_parts_mut<'__v>(#receiver: &'__v mut #subject, #visitor) { #parts })
        }
    });
    quote! {
        fn placeholder(__placeholders: &mut __graphjson::Placeholders<'_>) -> ::core::option::Option<#subject> {
            #placeholder
        }

        #visit #visit_mut
    }
}

/// Calls `method` on the runtime's `Probe`, which compiles whether or not `ty` has the trait behind the method.
fn probe(ty: &Type, method: &TokenStream) -> TokenStream {
    quote!(__private::Probe::<#ty>::NEW.#method)
}

/// Whether to visit the field through its type's own impl, if it has one. The adapters for serde and `bytes` show no
/// parts, and a skipped field has no adapter.
fn is_visited_without_adapter(field: &Field<'_>) -> bool {
    matches!(field.codec, Codec::Serde | Codec::SerdeFunction(_) | Codec::Bytes | Codec::Skipped)
}

/// Like [`probe`], with the adapter that knows the field's parts.
fn probe_field(field: &Field<'_>, method: &TokenStream) -> TokenStream {
    let ty = field.ty();
    let adapter = field.adapter();
    if is_visited_without_adapter(field) {
        probe(ty, method)
    } else {
        quote!(__private::Probe::<#ty, #adapter>::NEW.#method)
    }
}

/// A `match` that runs `statement` for each field that may hold a pointer, or `None` if there is no such field.
///
/// `statement` also gets the field's position among the stored fields. That is `SKIPPED` for a field that is visited
/// without its adapter.
fn for_each_part(
    container: &Container<'_>,
    statement: impl Fn(&Field<'_>, &TokenStream) -> TokenStream,
) -> Option<TokenStream> {
    let mut arms = Vec::new();
    for (variant, fields) in container.shapes() {
        let parts: Vec<_> = fields.all.iter().filter(|field| !is_primitive(field.ty())).collect();
        if parts.is_empty() {
            continue;
        }
        let statements = parts.iter().map(|field| {
            let position = match fields.stored().position(|stored| stored.number == field.number) {
                Some(position) if !is_visited_without_adapter(field) => quote!(#position),
                _ => quote!(__private::SKIPPED),
            };
            statement(field, &position)
        });
        let pattern = pattern(container, variant, parts.iter().copied());
        arms.push(quote!(#pattern => { #(#statements;)* }));
    }
    let receiver = receiver(container);
    let otherwise = (arms.len() < container.shapes().len()).then(|| quote!(_ => {}));
    (!arms.is_empty()).then(|| quote!(match #receiver { #(#arms)* #otherwise }))
}

/// Whether the runtime may find the pointers in a field that it cannot visit, by writing the field and noting them.
///
/// A generic field does not qualify, because writing it may need bounds that the `Unmarshal` impl lacks. Nor does a
/// pointer with a `with` module: writing it would find the pointers of its target, which the field does not own.
pub fn is_traced_by_writing(container: &Container<'_>, field: &Field<'_>, writes: bool) -> bool {
    let is_parameter =
        |ident: &Ident| container.input.generics.type_params().any(|parameter| parameter.ident == *ident);
    let is_pointer = is_named(field.ty(), &["Rc", "Arc", "Weak"]) && matches!(field.codec, Codec::Module(_));
    writes && container.into.is_none() && !mentions(field.ty(), &is_parameter) && !is_pointer
}

/// The statement that shows one field to the visitor. If a getter returns a copy and not a reference, there is nothing
/// to visit, and the field is traced by writing where that is possible.
fn part(container: &Container<'_>, field: &Field<'_>, position: &TokenStream, writes: bool) -> TokenStream {
    let ty = field.ty();
    let binding = binding(field);
    let visit = probe_field(field, &quote!(part(__visitor, #position, #binding)));
    let Some(getter) = &field.getter else { return visit };
    let subject = container.subject();
    let adapter = field.adapter();
    let access = access(field);
    let by_writing =
        (is_traced_by_writing(container, field, writes) && !is_visited_without_adapter(field)).then(|| {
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

/// The body of `placeholder`. An enum tries its variants in turn, unit variants first.
fn placeholder(container: &Container<'_>) -> TokenStream {
    let mut shapes = container.stored_shapes();
    shapes.sort_by_key(|(_, fields)| fields.style != Style::Unit);
    if shapes.first().is_some_and(|(_, fields)| fields.all.is_empty()) {
        // A variant without fields cannot fail.
        shapes.truncate(1);
    }
    let attempts = shapes.into_iter().map(|(variant, fields)| {
        let value = building(container, variant, fields, |field| {
            let owner = variant.unwrap_or(&container.input.ident);
            let member = &field.member;
            let placeholder = field_placeholder(container, field);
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

/// An expression of type `Option<FieldType>`, which tries each source of a placeholder for the field in turn.
pub fn field_placeholder(container: &Container<'_>, field: &Field<'_>) -> TokenStream {
    let ty = field.ty();
    if let Some(function) = &field.placeholder {
        return quote!(::core::option::Option::Some(#function()));
    }
    let default = field.default.as_ref().map(|default| fallback(default, ty));
    if let (Codec::Skipped, Some(default)) = (&field.codec, &default) {
        return quote!(::core::option::Option::Some(#default));
    }
    let mut attempts = vec![probe(ty, &quote!(placeholder(__placeholders)))];
    if container.source().is_some() || !field.uses_traits() {
        attempts.push(probe(ty, &quote!(by_default())));
    }
    if let Some(default) = default {
        attempts.push(quote!(::core::option::Option::Some(#default)));
    }
    if !matches!(field.codec, Codec::Own | Codec::Module(_) | Codec::Serde | Codec::Skipped) {
        let adapter = field.adapter();
        attempts.push(quote!(__private::Probe::<#ty, #adapter>::NEW.placeholder(__placeholders)));
    }
    // A transparent struct around a cell is filled in place, and keeps the skipped fields of its placeholder. So a
    // skipped field tries `Default` first.
    if matches!(field.codec, Codec::Skipped) {
        attempts.reverse();
    }
    let (first, later) = (&attempts[0], &attempts[1..]);
    if later.is_empty() { first.clone() } else { quote!(::core::convert::identity(#first) #(.or_else(|| #later))*) }
}
