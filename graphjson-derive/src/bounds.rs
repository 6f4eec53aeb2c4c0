//! Infers the `where` clause of each impl.
//!
//! Bounds go on type parameters rather than on whole field types. In `struct List<T> { item: T, next:
//! Option<Box<List<T>>> }`, a bound on the type of `next` would make the impl require itself, so the only bound for
//! writing is `T: Marshal`. A field with an adapter is the exception: unless its type is recursive, the bound is that
//! the adapter fits the field's type.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::visit::{self, Visit};
use syn::{
    GenericArgument, Generics, Ident, PathArguments, PathSegment, Type, TypeParamBound, WherePredicate, parse_quote,
};

use crate::codec::Codec;
use crate::direction::Direction;
use crate::model::{Container, Fallback};
use crate::syntax::{mentions, outer_name};

/// The containers that are known to own their content. Any other generic type may hold its content behind an `Rc`. The
/// writer keeps a clone of each pointer, so such content has to be `'static`.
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

/// The type's generics, with the predicates that its impl for `direction` needs.
pub fn generics(container: &Container<'_>, direction: Direction) -> Generics {
    let mut generics = container.input.generics.clone();
    if generics.params.is_empty() {
        return generics;
    }
    let mut inference = Inference { container, direction, predicates: Vec::new(), within: Within::default() };
    if direction == Direction::Read {
        inference.require_all_static();
    }
    match &container.bound {
        Some(written) => inference.predicates.extend(written.iter().map(ToTokens::to_token_stream)),
        None => inference.infer(),
    }
    let mut seen = std::collections::HashSet::new();
    let clause = generics.make_where_clause();
    for predicate in inference.predicates {
        if seen.insert(predicate.to_string()) {
            clause.predicates.push(parse_quote!(#predicate));
        }
    }
    generics
}

/// What surrounds the type being visited.
#[derive(Clone, Copy, Default)]
struct Within {
    /// A generic type that is not in [`BY_VALUE`].
    maybe_pointer: bool,
    /// An `Rc`, `Arc` or `Weak`.
    pointer: bool,
    /// A `Cell`. The other cells do not count.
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

    /// Whether the parameter is declared `?Sized`, in the parameter list or in the `where` clause.
    fn is_unsized(&self, ident: &Ident) -> bool {
        let is_maybe_sized = |bound: &TypeParamBound| bound.to_token_stream().to_string().starts_with('?');
        let in_parameter_list = self
            .generics()
            .type_params()
            .any(|parameter| parameter.ident == *ident && parameter.bounds.iter().any(is_maybe_sized));
        let mut predicates = self.generics().where_clause.iter().flat_map(|clause| &clause.predicates);
        let in_where_clause = predicates.any(|predicate| {
            let WherePredicate::Type(predicate) = predicate else { return false };
            outer_name(&predicate.bounded_ty) == Some(ident) && predicate.bounds.iter().any(is_maybe_sized)
        });
        in_parameter_list || in_where_clause
    }

    /// Adds `ty: bound`, if `ty` is generic.
    fn require(&mut self, ty: &impl ToTokens, bound: &TokenStream) {
        if mentions(ty, &|ident| self.is_parameter(ident)) {
            self.predicates.push(quote!(#ty: #bound));
        }
    }

    fn require_all_static(&mut self) {
        let generics = &self.container.input.generics;
        let lifetimes = generics.lifetimes().map(|parameter| parameter.lifetime.to_token_stream());
        let types = generics.type_params().map(|parameter| parameter.ident.to_token_stream());
        self.predicates.extend(lifetimes.chain(types).map(|parameter| quote!(#parameter: 'static)));
    }

    fn infer(&mut self) {
        let container = self.container;
        let subject = container.subject();
        let reads = self.direction == Direction::Read;
        if !matches!(container.codec, Codec::Own) {
            return self.require_adapter(&container.codec.adapter(0), &subject);
        }
        if let Some(other) = container.converted_type(self.direction) {
            if !reads {
                self.predicates.push(quote!(#subject: ::core::clone::Clone + ::core::convert::Into<#other>));
            }
            if reads && container.from.is_some() {
                self.predicates.push(quote!(#subject: ::core::convert::From<#other>));
            }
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
                    self.require_adapter(&field.adapter(), field.ty())
                }
                _ => {}
            }
        }
    }

    fn require_adapter(&mut self, adapter: &Type, ty: &Type) {
        self.predicates.push(match self.direction {
            Direction::Read => quote!(#adapter: __private::UnmarshalAs<#ty>),
            Direction::Write => quote!(#adapter: __private::MarshalAs<#ty>),
        });
    }

    /// Requires `Marshal` or `Unmarshal` of a type parameter, or an associated type of one, whose values are stored.
    fn require_trait(&mut self, ty: &syn::TypePath) {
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

    /// Visits the arguments of a type such as `HashMap<K, V, S>`. To be read, a collection also needs bounds on its key
    /// and its hasher.
    fn visit_arguments(&mut self, segment: &PathSegment) {
        let PathArguments::AngleBracketed(arguments) = &segment.arguments else { return };
        let name = segment.ident.to_string();
        let (key_bound, hasher_position) = match name.as_str() {
            "HashMap" | "IndexMap" => (Some(quote!(::core::cmp::Eq + ::core::hash::Hash)), Some(2)),
            "HashSet" | "IndexSet" => (Some(quote!(::core::cmp::Eq + ::core::hash::Hash)), Some(1)),
            "BTreeMap" | "BTreeSet" | "BinaryHeap" => (Some(quote!(::core::cmp::Ord)), None),
            _ => (None, None),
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
                (GenericArgument::Type(ty), _) if Some(position) == hasher_position => {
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
        let starts_with_parameter = ty.path.leading_colon.is_none() && self.is_parameter(&first.ident);
        let is_own_name = ty.path.segments.len() == 1 && last.ident == self.container.input.ident;
        if ty.qself.is_some() || starts_with_parameter {
            self.require_trait(ty);
        } else if last.ident == "Self" || is_own_name {
            if self.within.maybe_pointer {
                self.require_all_static();
            }
        } else if last.ident != "PhantomData" {
            self.visit_arguments(last);
        }
    }

    fn visit_lifetime(&mut self, lifetime: &syn::Lifetime) {
        if self.within.pointer && self.generics().lifetimes().any(|parameter| parameter.lifetime == *lifetime) {
            self.predicates.push(quote!(#lifetime: 'static));
        }
    }

    fn visit_type(&mut self, ty: &Type) {
        match ty {
            // The `T` of `dyn Trait<T>` is not stored, so it needs no trait, only `'static`.
            Type::TraitObject(_) if mentions(ty, &|ident| self.is_parameter(ident)) => self.require_all_static(),
            _ => visit::visit_type(self, ty),
        }
    }
}
