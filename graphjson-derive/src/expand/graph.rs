//! The methods of `Unmarshal` that close and cut cycles.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Type;

use super::unmarshal::fallback;
use super::{binding, construction, pattern};
use crate::model::{Codec, Container, Field, Style};
use crate::syntax::{is_named, is_primitive, mentions};

pub fn methods(container: &Container<'_>, writes: bool) -> TokenStream {
    let placeholder = placeholder(container);
    let validation = (container.validate.as_ref())
        .map(|validate| quote!(__visitor.tracing(|__tracer| __tracer.validate(|| #validate(self)));));
    let parts = for_each_part(container, |field, position| part(container, field, position, writes));
    let parts_mut = for_each_part(container, |field, position| part_mut(container, field, position));
    let visitor = quote!(__visitor: &mut impl __private::PartVisitor<'__v>);
    let visit = (parts.is_some() || validation.is_some())
        .then(|| quote!(fn visit_graph_parts<'__v>(&'__v self, #visitor) { #parts #validation }));
    let visit_mut = parts_mut.map(|parts| quote!(fn visit_graph_parts_mut<'__v>(&'__v mut self, #visitor) { #parts }));
    quote! {
        fn placeholder(__placeholders: &mut __graphjson::Placeholders<'_>) -> ::core::option::Option<Self> {
            #placeholder
        }

        #visit
        #visit_mut
    }
}

/// Calls `method` for a type that may or may not implement the trait behind it. Where it must,
/// its slot says so, and the user sees that one error.
fn probe(ty: &Type, method: &TokenStream) -> TokenStream {
    quote!(__private::Probe::<#ty>::NEW.#method)
}

/// Runs `statement` for each field of `self` that may hold a pointer, with its position among the stored.
fn for_each_part(
    container: &Container<'_>,
    statement: impl Fn(&Field<'_>, &TokenStream) -> TokenStream,
) -> Option<TokenStream> {
    let mut arms = Vec::new();
    for (variant, fields) in container.shapes() {
        let parts = || fields.all.iter().filter(|field| !is_primitive(field.ty()));
        let statements = parts().map(|field| {
            let position = fields.stored().position(|stored| stored.position == field.position);
            statement(field, &position.map_or_else(|| quote!(__private::SKIPPED), |position| quote!(#position)))
        });
        let pattern = pattern(variant, parts());
        arms.extend(parts().next().map(|_| quote!(#pattern => { #(#statements;)* })));
    }
    let otherwise = (arms.len() < container.shapes().len()).then(|| quote!(_ => {}));
    (!arms.is_empty()).then(|| quote!(match self { #(#arms)* #otherwise }))
}

fn part(container: &Container<'_>, field: &Field<'_>, position: &TokenStream, writes: bool) -> TokenStream {
    let (ty, binding) = (field.ty(), binding(field));
    let visit = probe(ty, &quote!(part(__visitor, #position, #binding)));
    // Writing a generic field may take bounds that reading lacks, and what a pointer leads to is not the field's own.
    let is_generic =
        mentions(ty, &|ident| container.input.generics.type_params().any(|parameter| parameter.ident == *ident));
    let (Codec::Module(module), true) =
        (&field.codec, writes && container.into.is_none() && !is_generic && !is_named(ty, &["Rc", "Arc", "Weak"]))
    else {
        return visit;
    };
    quote! {
        if __private::Probe::<#ty>::OWN_TYPE.is_none() {
            __visitor.tracing(|__tracer| {
                __private::trace_by_module::<#ty>(#binding, |__value, __writer| #module::marshal(__value, __writer), __tracer)
            });
        } else {
            #visit;
        }
    }
}

fn part_mut(container: &Container<'_>, field: &Field<'_>, position: &TokenStream) -> TokenStream {
    let (ty, binding) = (field.ty(), binding(field));
    let visit = probe(ty, &quote!(part_mut(__visitor, #position, #binding)));
    // Of the types that we cannot look into, only one read by a module can hold our pointers.
    if !matches!(field.codec, Codec::Module(_)) {
        return visit;
    }
    let placeholder = field_placeholder(container, field);
    quote! {
        if __private::Probe::<#ty>::OWN_TYPE.is_none() {
            __visitor.tracing(|__tracer| __tracer.replace(#binding, |__placeholders| #placeholder));
        } else {
            #visit;
        }
    }
}

fn placeholder(container: &Container<'_>) -> TokenStream {
    let mut shapes = container.shapes();
    shapes.sort_by_key(|(_, fields)| fields.style != Style::Unit);
    shapes.truncate(if shapes.first().is_some_and(|(_, fields)| fields.all.is_empty()) { 1 } else { usize::MAX });
    let attempts = shapes.into_iter().map(|(variant, fields)| {
        let value = construction(variant, fields, |field| {
            let owner = variant.unwrap_or(&container.input.ident);
            let (member, placeholder) = (&field.member, field_placeholder(container, field));
            let name = format!("{owner}.{}", quote!(#member));
            if is_primitive(field.ty()) && field.placeholder.is_none() && matches!(field.codec, Codec::Traits) {
                quote!(#placeholder?)
            } else {
                quote!({
                    let __placeholder = #placeholder;
                    __placeholders.field(#name, __placeholder)?
                })
            }
        });
        quote!(::core::option::Option::Some(#value))
    });
    let by_default = container.source().map(|_| probe(&syn::parse_quote!(Self), &quote!(by_default())));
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
    // A transparent cell keeps its placeholder's skipped fields, so those must be the defaults.
    let mut attempts: Vec<_> = [Some(own), by_default, default].into_iter().flatten().collect();
    if matches!(field.codec, Codec::Skipped) {
        attempts.reverse();
    }
    let (first, later) = (&attempts[0], &attempts[1..]);
    if later.is_empty() { first.clone() } else { quote!(::core::convert::identity(#first) #(.or_else(|| #later))*) }
}
