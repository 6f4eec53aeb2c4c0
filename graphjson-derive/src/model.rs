//! A type as the derive sees it: its variants and fields, with their attributes parsed and their names worked out.
//!
//! The syntax nodes are kept, so that errors can point at them.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{
    Attribute, Data, DeriveInput, ExprPath, Generics, Ident, LitStr, Member, Path, PathArguments, Token, Type,
    WherePredicate,
};

use crate::attributes::{self, Attributes, ItemKind};
use crate::case::Case;
use crate::codec::Codec;
use crate::diagnostics::Diagnostics;
use crate::direction::Direction;
use crate::serde_attributes;
use crate::tagging::Tagging;

/// The struct or enum that is being derived.
pub struct Container<'a> {
    pub input: &'a DeriveInput,
    pub attributes: Attributes,
    /// The path of the `graphjson` library.
    pub runtime: Path,
    /// The type's `@type` path, and then the paths of its aliases.
    pub paths: Vec<TypePath>,
    /// The type's name without a package, and then its aliases.
    pub names: Vec<Name>,
    pub tagging: Option<Tagging>,
    pub body: Body<'a>,
    pub default: Option<Fallback>,
    pub from: Option<Type>,
    pub try_from: Option<Type>,
    pub into: Option<Type>,
    pub bound: Option<Vec<WherePredicate>>,
    pub validate: Option<ExprPath>,
    /// With `remote`, the derived type is an adapter for this foreign type.
    pub remote: Option<Path>,
    /// Anything but `Own` means that the type has `as` or `serde`, and its impls only call that adapter.
    pub codec: Codec,
    pub placeholder: Option<ExprPath>,
}

pub enum Body<'a> {
    Struct(Fields<'a>),
    /// The skipped variants come last.
    Enum(Vec<Variant<'a>>),
}

pub struct Variant<'a> {
    pub syntax: &'a syn::Variant,
    pub attributes: Attributes,
    /// The variant's name, and then its aliases.
    pub names: Vec<Name>,
    pub paths: Vec<TypePath>,
    pub tagging: Option<Tagging>,
    pub fields: Fields<'a>,
}

/// The fields of a struct or of one variant.
pub struct Fields<'a> {
    pub style: Style,
    /// This is a tuple that was declared with one field, or a variant with `with`.
    pub is_newtype: bool,
    pub all: Vec<Field<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Unit,
    Record,
    Tuple,
    Transparent,
}

pub struct Field<'a> {
    pub syntax: &'a syn::Field,
    pub attributes: Attributes,
    pub member: Member,
    /// Unique within the type: the count runs on from one variant to the next.
    pub number: usize,
    /// The field's key, and then its aliases.
    pub names: Vec<Name>,
    pub default: Option<Fallback>,
    pub skip_if: Option<ExprPath>,
    pub placeholder: Option<ExprPath>,
    pub getter: Option<ExprPath>,
    pub codec: Codec,
}

/// Where the value of a missing field comes from: `default`, or `default = "function"`.
pub enum Fallback {
    Default,
    Function(ExprPath),
}

/// A name in documents, and the tokens it comes from.
pub struct Name {
    pub text: String,
    pub source: TokenStream,
}

/// A value of `@type`, such as `shop.model.Order`.
#[derive(Clone)]
pub struct TypePath {
    /// `text` still needs `module_path!()` in front, which only the compiler can expand.
    pub in_module: bool,
    pub text: String,
    pub source: TokenStream,
}

struct Parser<'d> {
    /// The direction for which `#[serde(…)]` is read, or `None` if the type lacks `serde_attributes`.
    serde: Option<Direction>,
    diagnostics: &'d mut Diagnostics,
}

impl Parser<'_> {
    fn attributes(&mut self, all: &[Attribute], kind: &ItemKind) -> Attributes {
        let mut ours = Attributes::of(all, kind, self.diagnostics);
        if let Some(direction) = self.serde {
            serde_attributes::add(all, direction, kind, &mut ours, self.diagnostics);
        }
        ours
    }
}

impl<'a> Container<'a> {
    pub fn new(input: &'a DeriveInput, direction: Direction, diagnostics: &mut Diagnostics) -> Self {
        let reads_serde = Attributes::of(&input.attrs, &attributes::TYPE, diagnostics).has("serde_attributes");
        let parser = &mut Parser { serde: reads_serde.then_some(direction), diagnostics };
        let attributes = parser.attributes(&input.attrs, &attributes::TYPE);
        let case = Case::of(&attributes, "rename_all", parser.diagnostics);
        let field_case = Case::of(&attributes, "rename_all_fields", parser.diagnostics);
        let tagging = Tagging::of(&attributes, parser.diagnostics);
        let paths = own_paths(&input.ident, &attributes);
        let names = Name::with_aliases(Some(Name::given(&attributes, &input.ident, None)), &attributes);
        let mut body = match &input.data {
            Data::Struct(data) => Body::Struct(Fields::new(&data.fields, &attributes, case, parser)),
            Data::Enum(data) => {
                let variant = |variant| Variant::new(variant, &paths, case, field_case, tagging.as_ref(), parser);
                let mut variants: Vec<_> = data.variants.iter().map(variant).collect();
                variants.sort_by_key(Variant::is_skipped);
                Body::Enum(variants)
            }
            Data::Union(data) => {
                parser.diagnostics.at(
                    data.union_token,
                    "GraphJson cannot be derived for a union, which does not know its own variant; use an enum",
                );
                Body::Enum(Vec::new())
            }
        };
        body.number_fields();
        let bound = attributes
            .text("bound")
            .and_then(|text| diagnostics.keep(text.parse_with(Punctuated::<_, Token![,]>::parse_terminated)));
        Self {
            input,
            runtime: attributes.runtime(diagnostics),
            paths,
            names,
            tagging,
            body,
            default: Fallback::new(&attributes, diagnostics),
            from: attributes.parsed("from", diagnostics),
            try_from: attributes.parsed("try_from", diagnostics),
            into: attributes.parsed("into", diagnostics),
            bound: bound.map(Vec::from_iter),
            validate: attributes.parsed("validate", diagnostics),
            remote: attributes.parsed("remote", diagnostics).map(|path| with_generics(path, &input.generics)),
            codec: Codec::new(&attributes, &syn::parse_quote!(Self), diagnostics),
            placeholder: attributes.parsed("placeholder", diagnostics),
            attributes,
        }
    }

    /// The type named by `from` or `try_from`, which is read in place of this one.
    pub fn source(&self) -> Option<&Type> {
        self.from.as_ref().or(self.try_from.as_ref())
    }

    /// The type that is written or read in place of this one, because of `into`, `from` or `try_from`.
    pub fn converted_type(&self, direction: Direction) -> Option<&Type> {
        match direction {
            Direction::Write => self.into.as_ref(),
            Direction::Read => self.source(),
        }
    }

    /// The fields of the struct, or of each variant with the variant's name.
    pub fn shapes(&self) -> Vec<(Option<&Ident>, &Fields<'a>)> {
        match &self.body {
            Body::Struct(fields) => vec![(None, fields)],
            Body::Enum(variants) => {
                variants.iter().map(|variant| (Some(&variant.syntax.ident), &variant.fields)).collect()
            }
        }
    }

    /// Like [`Self::shapes`], without the skipped variants.
    pub fn stored_shapes(&self) -> Vec<(Option<&Ident>, &Fields<'a>)> {
        let mut shapes = self.shapes();
        if let Body::Enum(variants) = &self.body {
            shapes.truncate(variants.partition_point(|variant| !variant.is_skipped()));
        }
        shapes
    }

    pub fn fields(&self) -> impl Iterator<Item = &Field<'a>> {
        self.shapes().into_iter().flat_map(|(_, fields)| &fields.all)
    }

    /// Whether `tokens` name this very type.
    pub fn is_mentioned_in(&self, tokens: &impl ToTokens) -> bool {
        crate::syntax::mentions(tokens, &|ident| ident == "Self" || *ident == self.input.ident)
    }

    /// The type whose values are written and read: `Self`, or the `remote` type.
    pub fn subject(&self) -> Type {
        self.remote.as_ref().map_or_else(|| syn::parse_quote!(Self), |remote| syn::parse_quote!(#remote))
    }

    pub fn has_getters(&self) -> bool {
        self.fields().any(|field| field.getter.is_some())
    }
}

impl Body<'_> {
    fn number_fields(&mut self) {
        let all: Vec<_> = match self {
            Self::Struct(fields) => vec![fields],
            Self::Enum(variants) => variants.iter_mut().map(|variant| &mut variant.fields).collect(),
        };
        for (number, field) in all.into_iter().flat_map(|fields| &mut fields.all).enumerate() {
            field.number = number;
        }
    }
}

/// Gives the `remote` path the adapter's generic arguments, unless it has its own. The result has a turbofish, as in
/// `Range::<T>`, so that it is valid in expressions and patterns too.
fn with_generics(mut path: Path, generics: &Generics) -> Path {
    let Some(last) = path.segments.last_mut() else { return path };
    if last.arguments.is_none() && !generics.params.is_empty() {
        let (_, arguments, _) = generics.split_for_impl();
        last.arguments = PathArguments::AngleBracketed(syn::parse_quote!(#arguments));
    }
    if let PathArguments::AngleBracketed(arguments) = &mut last.arguments {
        arguments.colon2_token = Some(Default::default());
    }
    path
}

/// The type's path, and then the paths of its aliases.
fn own_paths(ident: &Ident, attributes: &Attributes) -> Vec<TypePath> {
    let package = attributes.text("package").map(LitStr::value);
    let in_package = |name: Name| match package.as_deref() {
        Some("") => TypePath::exactly(name),
        Some(package) => TypePath { in_module: false, text: format!("{package}.{}", name.text), source: name.source },
        None => TypePath { in_module: true, ..TypePath::exactly(name) },
    };
    let mut name = Name::given(attributes, ident, None);
    // serde's `rename` allows any text. If that is not a plain word, only a `tag` uses it, and the path does not.
    let is_word = name.text.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
    if attributes.is_from_serde("rename") && !is_word {
        name = Name::given(&Attributes::default(), ident, None);
    }
    let mut paths = match attributes.text("path") {
        Some(path) => vec![TypePath::exactly(path.into())],
        None => vec![in_package(name)],
    };
    for alias in attributes.texts("alias") {
        paths.push(TypePath::exactly(alias.into()));
        // A bare name may be a whole path, or the old name in the same package.
        if !is_path(&alias.value()) {
            paths.push(in_package(alias.into()));
        }
    }
    paths
}

fn is_path(name: &str) -> bool {
    name.contains('.') || name.contains("::")
}

impl<'a> Variant<'a> {
    fn new(
        syntax: &'a syn::Variant,
        enum_paths: &[TypePath],
        case: Option<Case>,
        field_case: Option<Case>,
        tagging: Option<&Tagging>,
        parser: &mut Parser<'_>,
    ) -> Self {
        let attributes = parser.attributes(&syntax.attrs, &attributes::VARIANT);
        let name =
            Name::given(&attributes, &syntax.ident, case.map(|case| case.variant(&syntax.ident.unraw().to_string())));
        let names = Name::with_aliases(Some(name), &attributes);
        let mut paths = Vec::new();
        if let Some(path) = attributes.text("path") {
            paths.push(TypePath::exactly(path.into()));
        }
        for (position, name) in names.iter().enumerate() {
            let is_alias = position > 0;
            if is_alias && is_path(&name.text) {
                paths.push(TypePath { in_module: false, text: name.text.clone(), source: name.source.clone() });
            } else if is_alias || paths.is_empty() {
                paths.extend(enum_paths.iter().map(|path| path.child(name)));
            }
        }
        let field_case = Case::of(&attributes, "rename_all", parser.diagnostics).or(field_case);
        let mut fields = Fields::new(&syntax.fields, &attributes, field_case, parser);
        // `skip` or `with` on a variant applies to its fields.
        for field in &mut fields.all {
            match Codec::new(&attributes, field.ty(), parser.diagnostics) {
                Codec::Own => {}
                Codec::Skipped => field.codec = Codec::Skipped,
                codec => {
                    field.codec = codec;
                    fields.is_newtype = true;
                    if fields.style != Style::Transparent {
                        fields.style = Style::Tuple;
                    }
                }
            }
        }
        let is_untagged = attributes.has("untagged") || (attributes.has("other") && fields.style != Style::Unit);
        let tagging = if is_untagged { Some(Tagging::Untagged) } else { tagging.cloned() };
        Self { syntax, attributes, names, paths, tagging, fields }
    }

    pub fn is_skipped(&self) -> bool {
        self.attributes.has("skip")
    }
}

impl<'a> Fields<'a> {
    fn new(syntax: &'a syn::Fields, owner: &Attributes, case: Option<Case>, parser: &mut Parser<'_>) -> Self {
        let style = match syntax {
            _ if owner.has("transparent") => Style::Transparent,
            syn::Fields::Named(_) => Style::Record,
            syn::Fields::Unnamed(_) => Style::Tuple,
            syn::Fields::Unit => Style::Unit,
        };
        Self {
            style,
            is_newtype: style == Style::Tuple && syntax.len() == 1,
            all: syntax
                .iter()
                .enumerate()
                .map(|(position, field)| Field::new(field, position, style == Style::Transparent, case, parser))
                .collect(),
        }
    }

    /// The fields that are not skipped.
    pub fn stored(&self) -> impl Iterator<Item = &Field<'a>> {
        self.all.iter().filter(|field| !matches!(field.codec, Codec::Skipped))
    }
}

impl<'a> Field<'a> {
    fn new(
        syntax: &'a syn::Field,
        position: usize,
        is_transparent: bool,
        case: Option<Case>,
        parser: &mut Parser<'_>,
    ) -> Self {
        let attributes = parser.attributes(&syntax.attrs, &attributes::FIELD);
        let diagnostics = &mut *parser.diagnostics;
        let name = syntax
            .ident
            .as_ref()
            .map(|ident| Name::given(&attributes, ident, case.map(|case| case.field(&ident.unraw().to_string()))));
        // serde ignores the `PhantomData` fields of a transparent struct.
        let is_ignored =
            is_transparent && parser.serde.is_some() && crate::syntax::is_named(&syntax.ty, &["PhantomData"]);
        Self {
            syntax,
            member: syntax.ident.clone().map_or_else(|| position.into(), Member::Named),
            number: position,
            names: Name::with_aliases(name, &attributes),
            default: Fallback::new(&attributes, diagnostics),
            skip_if: attributes.parsed("skip_if", diagnostics),
            placeholder: attributes.parsed("placeholder", diagnostics),
            getter: attributes.parsed("getter", diagnostics),
            codec: if is_ignored { Codec::Skipped } else { Codec::new(&attributes, &syntax.ty, diagnostics) },
            attributes,
        }
    }

    pub fn ty(&self) -> &'a Type {
        &self.syntax.ty
    }

    /// Whether the field's type has to implement `Marshal` and `Unmarshal` itself.
    pub fn uses_traits(&self) -> bool {
        matches!(self.codec, Codec::Own)
    }

    pub fn adapter(&self) -> Type {
        self.codec.adapter(self.number)
    }

    pub fn flattens(&self) -> bool {
        self.attributes.has("flatten")
    }
}

impl Fallback {
    fn new(attributes: &Attributes, diagnostics: &mut Diagnostics) -> Option<Self> {
        if !attributes.has("default") {
            return None;
        }
        Some(attributes.parsed("default", diagnostics).map_or(Self::Default, Self::Function))
    }
}

impl Name {
    /// The name from `rename`, or else `rename_all`, or else the identifier.
    fn given(attributes: &Attributes, ident: &Ident, recased: Option<String>) -> Self {
        if let Some(renamed) = attributes.text("rename") {
            return renamed.into();
        }
        Self { text: recased.unwrap_or_else(|| ident.unraw().to_string()), source: ident.to_token_stream() }
    }

    /// `name`, which a tuple's field lacks, and then each `alias`.
    fn with_aliases(name: Option<Self>, attributes: &Attributes) -> Vec<Self> {
        name.into_iter().chain(attributes.texts("alias").map(Self::from)).collect()
    }
}

impl From<&LitStr> for Name {
    fn from(literal: &LitStr) -> Self {
        Self { text: literal.value(), source: literal.to_token_stream() }
    }
}

impl TypePath {
    fn exactly(name: Name) -> Self {
        Self { in_module: false, text: name.text, source: name.source }
    }

    fn child(&self, name: &Name) -> Self {
        Self { in_module: self.in_module, text: format!("{}.{}", self.text, name.text), source: name.source.clone() }
    }
}
