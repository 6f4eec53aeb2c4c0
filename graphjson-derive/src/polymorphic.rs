//! Expands `#[polymorphic]`, on a trait and on its impls.
//!
//! The trait gains two hidden methods that return the concrete value as a `dyn Erased`, and each impl gains their
//! bodies. The methods are named as advice, because the compiler prints their names when an impl lacks the attribute.
//!
//! The trait's expansion also implements the runtime's traits for `dyn Trait`. An impl's expansion also registers the
//! type as an implementor, unless the impl is generic.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{GenericParam, Ident, ImplItem, Item, ItemImpl, ItemTrait, Path, PathArguments, TraitItem, parse_quote};

use crate::attributes::{self, Attributes};
use crate::check::path_is_well_formed;
use crate::diagnostics::Diagnostics;
use crate::tagging::Tagging;

fn method_names() -> [Ident; 2] {
    [
        format_ident!("add_graphjson_polymorphic_to_this_impl"),
        format_ident!("add_graphjson_polymorphic_to_this_impl_mut"),
    ]
}

pub fn expand(arguments: TokenStream, mut item: Item) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let additions = match &mut item {
        Item::Trait(item) => on_trait(arguments, item, &mut diagnostics),
        Item::Impl(item) => on_impl(arguments, item, &mut diagnostics),
        other => {
            let first =
                other.to_token_stream().into_iter().find(|token| matches!(token, proc_macro2::TokenTree::Ident(_)));
            diagnostics.at(
                first,
                "`polymorphic` goes on a trait and on its impls; a struct or enum takes #[derive(GraphJson)]",
            );
            TokenStream::new()
        }
    };
    let errors = diagnostics.into_tokens();
    quote!(#item #additions #errors)
}

fn on_trait(arguments: TokenStream, item: &mut ItemTrait, diagnostics: &mut Diagnostics) -> TokenStream {
    let attributes = Attributes::parse([arguments], &attributes::POLYMORPHIC_TRAIT, diagnostics);
    let runtime = attributes.runtime(diagnostics);
    let tagging = Tagging::tokens(Tagging::of(&attributes, diagnostics).as_ref(), &quote!(#runtime::__private));
    let [erase, erase_mut] = method_names();
    item.items.push(parse_quote!(#[doc(hidden)] fn #erase(&self) -> &dyn #runtime::__private::Erased;));
    item.items.push(parse_quote!(#[doc(hidden)] fn #erase_mut(&mut self) -> &mut dyn #runtime::__private::Erased;));
    if let Some(lifetime) = item.generics.lifetimes().next() {
        diagnostics.at(lifetime, "a polymorphic trait cannot have a lifetime, since what is read borrows nothing");
        return TokenStream::new();
    }
    let mut parameters: Vec<_> = item.generics.params.iter().cloned().collect();
    for parameter in &mut parameters {
        match parameter {
            GenericParam::Type(parameter) => {
                parameter.default = None;
                parameter.bounds.push(parse_quote!('static));
            }
            GenericParam::Const(parameter) => parameter.default = None,
            _ => {}
        }
    }
    let name = &item.ident;
    let (_, arguments, clause) = item.generics.split_for_impl();
    let predicates = clause.map(|clause| &clause.predicates);
    // Each associated type becomes one more parameter of the trait object type.
    let mut object: Path = parse_quote!(#name #arguments);
    for member in &item.items {
        if let TraitItem::Type(associated) = member
            && associated.generics.where_clause.is_none()
        {
            let parameter = format_ident!("__{}", associated.ident);
            let bounds = associated.bounds.iter();
            parameters.push(parse_quote!(#parameter: 'static #(+ #bounds)*));
            bind(&mut object, &associated.ident, &parameter);
        }
    }
    let send = quote!(+ ::core::marker::Send);
    let sync = quote!(+ ::core::marker::Sync);
    let objects = [quote!(), send.clone(), sync.clone(), quote!(#send #sync)].map(|bounds| {
        quote! {
            #runtime::__trait_object!(
                [#(#parameters,)*] [#object] [#name #arguments] [#tagging] [#bounds] [#predicates] #erase #erase_mut
            );
        }
    });
    quote!(#(#objects)*)
}

/// Adds `name = ty` to the arguments of a trait.
fn bind(path: &mut Path, name: &Ident, ty: &impl ToTokens) {
    match path.segments.last_mut().map(|last| &mut last.arguments) {
        Some(PathArguments::AngleBracketed(arguments)) => arguments.args.push(parse_quote!(#name = #ty)),
        Some(none) => *none = PathArguments::AngleBracketed(parse_quote!(<#name = #ty>)),
        None => {}
    }
}

fn on_impl(arguments: TokenStream, item: &mut ItemImpl, diagnostics: &mut Diagnostics) -> TokenStream {
    let attributes = Attributes::parse([arguments], &attributes::POLYMORPHIC_IMPL, diagnostics);
    let runtime = attributes.runtime(diagnostics);
    let Some((mut implemented, _)) = item.trait_.clone() else {
        diagnostics.at(&item.self_ty, "`polymorphic` goes on the impl of a trait, as in `impl Shape for Circle`");
        return TokenStream::new();
    };
    let [erase, erase_mut] = method_names();
    let ty = item.self_ty.clone();
    item.items.push(parse_quote! {
        fn #erase(&self) -> &dyn #runtime::__private::Erased { #runtime::__private::erase::<#ty>(self) }
    });
    item.items.push(parse_quote! {
        fn #erase_mut(&mut self) -> &mut dyn #runtime::__private::Erased { #runtime::__private::erase_mut::<#ty>(self) }
    });
    if !item.generics.params.is_empty() {
        attributes.refuse(
            &["name"],
            "cannot name every instantiation of a generic impl; name each with graphjson::register!",
            diagnostics,
        );
        attributes.refuse(&["default"], "needs an impl for one type", diagnostics);
        item.generics.make_where_clause().predicates.push(parse_quote!(#ty: #runtime::Marshal + #runtime::Unmarshal));
        return TokenStream::new();
    }
    let name = match attributes.text("name") {
        Some(name) => {
            path_is_well_formed(name, diagnostics);
            quote!(::core::option::Option::Some(#name))
        }
        None => quote!(::core::option::Option::None),
    };
    for member in &item.items {
        if let ImplItem::Type(associated) = member
            && associated.generics.where_clause.is_none()
        {
            bind(&mut implemented, &associated.ident, &crate::syntax::replace_self(&associated.ty, &ty));
        }
    }
    let is_default = attributes.has("default");
    quote!(#runtime::__register!(#implemented, #ty, #name, #is_default);)
}
