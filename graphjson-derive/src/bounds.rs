//! Infers the `where` clause of each impl.
//!
//! Bounds go on type parameters and never on whole field types, since a recursive type would then
//! require itself.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit::{self, Visit};
use syn::{
    GenericArgument, Generics, Ident, PathArguments, PathSegment, Type, TypeParamBound, WherePredicate, parse_quote,
};

use crate::codec::Codec;
use crate::direction::Direction;
use crate::model::{Container, Fallback};
use crate::syntax::mentions;

/// The containers that own their content outright. Any other may hold it behind an `Rc`, and the
/// writer keeps a clone of each pointer, which needs `'static`.
const BY_VALUE: &[&str] = &[
    "Box",
    "Option",
    "Result",
    "Vec",
    "VecDeque",
    "LinkedList",
    "BinaryHeap",
    "HashMap",
    "BTreeMap",
    "IndexMap",
    "HashSet",
    "BTreeSet",
    "IndexSet",
    "Cow",
    "RefCell",
    "Mutex",
    "RwLock",
    "OnceCell",
    "OnceLock",
    "Range",
    "RangeInclusive",
    "Bound",
];

pub fn generics(container: &Container<'_>, direction: Direction) -> Generics {
    let mut generics = container.input.generics.clone();
    if generics.params.is_empty() {
        return generics;
    }
    let mut inference = Inference { container, direction, predicates: Vec::new(), within: Within::default() };
    if direction == Direction::Read {
        inference.all_static();
    }
    match &container.bound {
        Some(written) => inference.predicates.extend(written.iter().map(ToTokens::to_token_stream)),
        None => inference.infer(),
    }
    let mut seen = std::collections::HashSet::new();
    let distinct = inference.predicates.into_iter().filter(|predicate| seen.insert(predicate.to_string()));
    generics
        .make_where_clause()
        .predicates
        .extend(distinct.map(|predicate| -> WherePredicate { parse_quote!(#predicate) }));
    generics
}

/// What surrounds the type being visited.
#[derive(Clone, Copy, Default)]
struct Within {
    maybe_pointer: bool,
    pointer: bool,
    cell: bool,
}

struct Inference<'c> {
    container: &'c Container<'c>,
    direction: Direction,
    predicates: Vec<TokenStream>,
    within: Within,
}

impl Inference<'_> {
    fn generics(&self) -> &Generics {
        &self.container.input.generics
    }

    fn is_parameter(&self, ident: &Ident) -> bool {
        self.generics().type_params().any(|parameter| parameter.ident == *ident)
    }

    fn is_unsized(&self, ident: &Ident) -> bool {
        let relaxes = |bound: &TypeParamBound| bound.to_token_stream().to_string().starts_with('?');
        let inline = self
            .generics()
            .type_params()
            .any(|parameter| parameter.ident == *ident && parameter.bounds.iter().any(relaxes));
        let mut clauses = self.generics().where_clause.iter().flat_map(|clause| &clause.predicates);
        inline
            || clauses.any(|clause| {
                matches!(clause, WherePredicate::Type(clause)
                    if crate::syntax::outer_name(&clause.bounded_ty) == Some(ident) && clause.bounds.iter().any(relaxes))
            })
    }

    /// Adds `ty: bound`, if `ty` is generic.
    fn require(&mut self, ty: &impl ToTokens, bound: &TokenStream) {
        if mentions(ty, &|ident| self.is_parameter(ident)) {
            self.predicates.push(quote!(#ty: #bound));
        }
    }

    fn all_static(&mut self) {
        let generics = &self.container.input.generics;
        let lifetimes = generics.lifetimes().map(|parameter| parameter.lifetime.to_token_stream());
        let types = generics.type_params().map(|parameter| parameter.ident.to_token_stream());
        self.predicates.extend(lifetimes.chain(types).map(|parameter| quote!(#parameter: 'static)));
    }

    fn infer(&mut self) {
        let container = self.container;
        let (subject, reads) = (container.subject(), self.direction == Direction::Read);
        if !matches!(container.codec, Codec::Own) {
            return self.adapted(&container.codec.adapter(0), &subject);
        }
        if let Some(other) = if reads { container.source() } else { container.into.as_ref() } {
            self.predicates
                .extend((!reads).then(|| quote!(#subject: ::core::clone::Clone + ::core::convert::Into<#other>)));
            self.predicates.extend(
                container.from.as_ref().filter(|_| reads).map(|_| quote!(#subject: ::core::convert::From<#other>)),
            );
            if reads && container.try_from.is_some() {
                self.predicates.push(quote!(#subject: ::core::convert::TryFrom<#other, Error: ::core::fmt::Display>));
            }
            return self.visit_type(other);
        }
        if reads && matches!(container.default, Some(Fallback::Default)) {
            self.predicates.push(quote!(#subject: ::core::default::Default));
        }
        for field in container.stored_shapes().into_iter().flat_map(|(_, fields)| &fields.all) {
            let skips_to_default =
                matches!((&field.codec, &field.default, &container.default), (Codec::Skipped, None, None));
            if reads && (skips_to_default || matches!(field.default, Some(Fallback::Default))) {
                self.require(field.ty(), &quote!(::core::default::Default));
            }
            match field.codec {
                Codec::Module(_) | Codec::SerdeFunction(_) | Codec::Skipped => {}
                Codec::Own => self.visit_type(field.ty()),
                Codec::Mirror(_) if container.is_mentioned_in(field.ty()) => self.visit_type(field.ty()),
                _ if mentions(field.ty(), &|ident| self.is_parameter(ident)) => {
                    self.adapted(&field.adapter(), field.ty())
                }
                _ => {}
            }
        }
    }

    fn adapted(&mut self, adapter: &Type, ty: &Type) {
        self.predicates.push(match self.direction {
            Direction::Read => quote!(#adapter: __private::UnmarshalAs<#ty>),
            Direction::Write => quote!(#adapter: __private::MarshalAs<#ty>),
        });
    }

    /// Bounds a parameter, or an associated type of one, that a document holds.
    fn stored(&mut self, ty: &syn::TypePath) {
        let runtime = &self.container.runtime;
        let bound = match self.direction {
            Direction::Read if ty.path.get_ident().is_some_and(|ident| self.is_unsized(ident)) => {
                quote!(#runtime::__private::Target)
            }
            Direction::Read => quote!(#runtime::Unmarshal),
            Direction::Write if self.within.cell => quote!(#runtime::Marshal + #runtime::Unmarshal),
            Direction::Write if self.within.maybe_pointer => quote!(#runtime::Marshal + 'static),
            Direction::Write => quote!(#runtime::Marshal),
        };
        self.require(ty, &bound);
    }

    fn container_arguments(&mut self, segment: &PathSegment) {
        let PathArguments::AngleBracketed(arguments) = &segment.arguments else { return };
        let name = segment.ident.to_string();
        let (key_bound, hasher) = match name.as_str() {
            "HashMap" | "IndexMap" => (Some(quote!(::core::cmp::Eq + ::core::hash::Hash)), 2),
            "HashSet" | "IndexSet" => (Some(quote!(::core::cmp::Eq + ::core::hash::Hash)), 1),
            "BTreeMap" | "BTreeSet" | "BinaryHeap" => (Some(quote!(::core::cmp::Ord)), usize::MAX),
            _ => (None, usize::MAX),
        };
        let outer = self.within;
        self.within = Within {
            maybe_pointer: outer.maybe_pointer || !BY_VALUE.contains(&name.as_str()),
            pointer: outer.pointer || matches!(name.as_str(), "Rc" | "Arc" | "Weak"),
            cell: outer.cell || name == "Cell",
        };
        let reads = self.direction == Direction::Read;
        for (position, argument) in arguments.args.iter().enumerate() {
            match (argument, &key_bound) {
                (GenericArgument::Type(ty), _) if position == hasher => {
                    if reads {
                        self.require(ty, &quote!(::core::hash::BuildHasher + ::core::default::Default));
                    }
                    continue;
                }
                (GenericArgument::Type(key), Some(bound)) if reads && position == 0 => self.require(key, bound),
                _ => {}
            }
            self.visit_generic_argument(argument);
        }
        self.within = outer;
    }
}

impl Visit<'_> for Inference<'_> {
    fn visit_type_path(&mut self, ty: &syn::TypePath) {
        let (Some(first), Some(last)) = (ty.path.segments.first(), ty.path.segments.last()) else { return };
        if ty.qself.is_some() || ty.path.leading_colon.is_none() && self.is_parameter(&first.ident) {
            self.stored(ty);
        } else if last.ident == "Self" || ty.path.segments.len() == 1 && last.ident == self.container.input.ident {
            if self.within.maybe_pointer {
                self.all_static();
            }
        } else if last.ident != "PhantomData" {
            self.container_arguments(last);
        }
    }

    fn visit_lifetime(&mut self, lifetime: &syn::Lifetime) {
        if self.within.pointer && self.generics().lifetimes().any(|parameter| parameter.lifetime == *lifetime) {
            self.predicates.push(quote!(#lifetime: 'static));
        }
    }

    fn visit_type(&mut self, ty: &Type) {
        match ty {
            // A trait's arguments are not stored.
            Type::TraitObject(_) if mentions(ty, &|ident| self.is_parameter(ident)) => self.all_static(),
            _ => visit::visit_type(self, ty),
        }
    }
}
