//! Parses `#[graphjson(...)]` against a table of the options that each kind of item allows.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, Expr, ExprLit, Ident, Lit, LitStr, Meta, MetaNameValue, Path, Token};

use crate::diagnostics::{Diagnostics, suggestion};

/// The value that follows an option's name.
#[derive(Clone, Copy, PartialEq)]
enum Takes {
    Nothing,
    Text,
    OptionalText,
    /// Text, any number of times.
    Texts,
}

/// A kind of item that can carry attributes, with the options that it allows.
pub struct ItemKind {
    /// What error messages call the item, such as "a field".
    name: &'static str,
    options: &'static [(&'static str, Takes)],
    /// Each option on the left excludes each on the right.
    conflicts: &'static [(&'static [&'static str], &'static [&'static str])],
}

pub const TYPE: ItemKind = ItemKind {
    name: "a type",
    options: &[
        ("package", Takes::Text),
        ("rename", Takes::Text),
        ("path", Takes::Text),
        ("alias", Takes::Texts),
        ("rename_all", Takes::Text),
        ("transparent", Takes::Nothing),
        ("default", Takes::OptionalText),
        ("deny_unknown_fields", Takes::Nothing),
        ("from", Takes::Text),
        ("try_from", Takes::Text),
        ("into", Takes::Text),
        ("bound", Takes::Text),
        ("crate", Takes::Text),
        ("validate", Takes::Text),
        ("ejson", Takes::Text),
        ("rename_all_fields", Takes::Text),
        ("serde_attributes", Takes::Nothing),
        ("tag", Takes::Text),
        ("content", Takes::Text),
        ("untagged", Takes::Nothing),
        ("externally_tagged", Takes::Nothing),
        ("remote", Takes::Text),
        ("as", Takes::Text),
        ("serde", Takes::Nothing),
        ("allow_copies", Takes::Nothing),
        ("placeholder", Takes::Text),
    ],
    conflicts: &[
        (&["path"], &["package", "rename"]),
        (&["from"], &["try_from"]),
        (&["serde"], &["as"]),
        (&["serde", "as", "transparent", "untagged", "externally_tagged"], &["tag", "content"]),
        (&["untagged"], &["externally_tagged"]),
        (&["serde", "as"], &["remote", "transparent", "from", "try_from", "into", "validate", "ejson", "default"]),
        (&["serde", "as"], &["package", "rename", "path", "alias", "rename_all", "deny_unknown_fields"]),
        (&["from", "try_from"], &["default", "deny_unknown_fields"]),
        (
            &["transparent"],
            &["rename", "path", "alias", "rename_all", "default", "deny_unknown_fields", "from", "try_from", "into"],
        ),
    ],
};

pub const VARIANT: ItemKind = ItemKind {
    name: "a variant",
    options: &[
        ("rename", Takes::Text),
        ("path", Takes::Text),
        ("alias", Takes::Texts),
        ("rename_all", Takes::Text),
        ("transparent", Takes::Nothing),
        ("other", Takes::Nothing),
        ("skip", Takes::Nothing),
        ("with", Takes::Text),
        ("untagged", Takes::Nothing),
        ("default", Takes::Nothing),
    ],
    conflicts: &[
        (&["transparent"], &["rename", "path", "alias", "rename_all", "other", "default", "untagged"]),
        (&["untagged", "skip"], &["other", "default"]),
    ],
};

pub const FIELD: ItemKind = ItemKind {
    name: "a field",
    options: &[
        ("rename", Takes::Text),
        ("alias", Takes::Texts),
        ("default", Takes::OptionalText),
        ("skip", Takes::Nothing),
        ("skip_if", Takes::Text),
        ("flatten", Takes::Nothing),
        ("as", Takes::Text),
        ("getter", Takes::Text),
        ("allow_copies", Takes::Nothing),
        ("with", Takes::Text),
        ("serde", Takes::Nothing),
        ("bytes", Takes::Nothing),
        ("inline", Takes::Nothing),
        ("placeholder", Takes::Text),
        ("id", Takes::Nothing),
        ("parent", Takes::Nothing),
    ],
    conflicts: &[
        (&["skip"], &["rename", "alias", "skip_if", "flatten", "with", "serde", "bytes", "inline", "placeholder"]),
        (&["as"], &["skip", "with", "serde", "bytes"]),
        (&["with"], &["serde", "bytes", "inline"]),
        (&["serde"], &["bytes", "inline"]),
        (&["bytes"], &["inline"]),
        (&["flatten"], &["alias", "bytes", "inline"]),
        (&["id"], &["skip", "flatten", "bytes", "parent"]),
        (&["parent"], &["skip", "skip_if", "default", "flatten", "with", "serde", "bytes", "inline"]),
    ],
};

/// The field options that are refused in a tuple and in a transparent type, whose fields have no keys.
pub const NEED_A_KEY: &[&str] = &["rename", "alias", "default", "skip_if", "flatten", "id", "parent"];

pub const POLYMORPHIC_TRAIT: ItemKind = ItemKind {
    name: "a polymorphic trait",
    options: &[
        ("crate", Takes::Text),
        ("tag", Takes::Text),
        ("content", Takes::Text),
        ("untagged", Takes::Nothing),
        ("externally_tagged", Takes::Nothing),
    ],
    conflicts: &[(&["untagged", "externally_tagged"], &["tag", "content"]), (&["untagged"], &["externally_tagged"])],
};

pub const POLYMORPHIC_IMPL: ItemKind = ItemKind {
    name: "a polymorphic impl",
    options: &[("name", Takes::Text), ("default", Takes::Nothing), ("crate", Takes::Text)],
    conflicts: &[],
};

impl ItemKind {
    fn allows(&self, option: &str) -> bool {
        self.options.iter().any(|(name, _)| *name == option)
    }

    /// Whether the option `winner` displaces `loser`, when at least one of them comes from `#[serde(…)]`.
    fn overrules(&self, winner: &str, loser: &str) -> bool {
        // `serde_with` is in no table, because users cannot write it. It stands for serde's `with` and its relatives.
        if loser == "serde_with" {
            return ["skip", "serde_with", "with", "as", "serde", "bytes"].contains(&winner);
        }
        self.conflicts.iter().any(|(left, right)| left.contains(&winner) && right.contains(&loser))
    }
}

/// Pairs of serde's name for an option and ours, for "did you mean" suggestions.
const FROM_SERDE: &[(&str, &str)] =
    &[("skip_serializing_if", "skip_if"), ("serialize_with", "with"), ("deserialize_with", "with")];

/// One option as the user gave it, such as `rename = "id"`.
struct Setting {
    /// Our name for the option.
    name: &'static str,
    /// The name as it was written, which errors underline.
    key: Path,
    text: Option<LitStr>,
    is_from_serde: bool,
}

/// Ends the message for a `#[serde(…)]` attribute that cannot be honoured.
pub const SERDE_ADVICE: &str =
    "put #[graphjson(serde)] on the type to use serde's impls, or replace `serde_attributes` by attributes of ours";

/// serde accepts these options where they have no effect, so we ignore them there too if they come from `#[serde(…)]`.
const HARMLESS: &[&str] = &["rename", "alias", "rename_all", "deny_unknown_fields"];

/// The valid settings of one item.
#[derive(Default)]
pub struct Attributes(Vec<Setting>);

impl Attributes {
    /// Parses every `#[graphjson(…)]` among `attributes`.
    pub fn of(attributes: &[Attribute], kind: &ItemKind, diagnostics: &mut Diagnostics) -> Self {
        let ours = attributes.iter().filter(|attribute| attribute.path().is_ident("graphjson"));
        let lists: Vec<_> = ours.filter_map(|attribute| diagnostics.keep(attribute.meta.require_list())).collect();
        Self::parse(lists.into_iter().map(|list| list.tokens.clone()), kind, diagnostics)
    }

    /// Parses lists of options, each without its parentheses.
    pub fn parse(lists: impl IntoIterator<Item = TokenStream>, kind: &ItemKind, diagnostics: &mut Diagnostics) -> Self {
        let mut attributes = Self::default();
        for list in lists {
            for meta in diagnostics.keep(parse_options.parse2(list)).into_iter().flatten() {
                if let Some(setting) = diagnostics.keep(attributes.parse_setting(&meta, kind)) {
                    attributes.0.push(setting);
                }
            }
        }
        attributes.check_conflicts(kind, diagnostics);
        attributes
    }

    /// Adds a setting that comes from `#[serde(…)]`. Conflicts are settled without an error.
    ///
    /// A `#[graphjson(…)]` setting always wins. Between two of serde's, the left side of the conflict table wins:
    /// `skip` displaces `rename`, whichever comes first.
    pub fn add_from_serde(&mut self, name: &'static str, key: &Path, text: Option<LitStr>, kind: &ItemKind) {
        let is_overruled = self.0.iter().any(|other| {
            let is_repeated = other.name == name && name != "alias";
            let conflicts_with_ours = !other.is_from_serde && kind.overrules(name, other.name);
            is_repeated || kind.overrules(other.name, name) || conflicts_with_ours
        });
        if !is_overruled {
            self.0.retain(|other| !kind.overrules(name, other.name));
            self.0.push(Setting { name, key: key.clone(), text, is_from_serde: true });
        }
    }

    /// Whether the option `name` is given in a `#[serde(…)]`.
    pub fn is_from_serde(&self, name: &str) -> bool {
        self.0.iter().any(|setting| setting.name == name && setting.is_from_serde)
    }

    fn parse_setting(&self, meta: &Meta, kind: &ItemKind) -> syn::Result<Setting> {
        let key = meta.path();
        let Some(&(name, takes)) = kind.options.iter().find(|(name, _)| key.is_ident(name)) else {
            return Err(syn::Error::new_spanned(key, unknown_option(&key.to_token_stream().to_string(), kind)));
        };
        if takes != Takes::Texts && self.has(name) {
            return Err(syn::Error::new_spanned(key, format!("`{name}` is given twice")));
        }
        let text = match (meta, takes) {
            (Meta::Path(_), Takes::Nothing | Takes::OptionalText) => None,
            (_, Takes::Nothing) => return Err(syn::Error::new_spanned(meta, format!("`{name}` takes no value"))),
            (Meta::NameValue(pair), _) if let Some(text) = string_literal(&pair.value) => Some(text.clone()),
            _ => return Err(syn::Error::new_spanned(meta, format!("`{name}` takes a string: {name} = \"...\""))),
        };
        Ok(Setting { name, key: key.clone(), text, is_from_serde: false })
    }

    fn check_conflicts(&self, kind: &ItemKind, diagnostics: &mut Diagnostics) {
        for (left, right) in kind.conflicts {
            for first in left.iter().filter(|name| self.has(name)) {
                for second in self.0.iter().filter(|setting| right.contains(&setting.name)) {
                    diagnostics.at(&second.key, format!("`{}` cannot be combined with `{first}`", second.name));
                }
            }
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.key(name).is_some()
    }

    /// The option's name as it was written, to underline.
    pub fn key(&self, name: &str) -> Option<&Path> {
        self.0.iter().find(|setting| setting.name == name).map(|setting| &setting.key)
    }

    pub fn text(&self, name: &str) -> Option<&LitStr> {
        self.texts(name).next()
    }

    pub fn texts(&self, name: &str) -> impl Iterator<Item = &LitStr> {
        let found: Vec<_> =
            self.0.iter().filter(|setting| setting.name == name).filter_map(|setting| setting.text.as_ref()).collect();
        found.into_iter()
    }

    /// The option's text as Rust syntax.
    pub fn parsed<T: Parse>(&self, name: &str, diagnostics: &mut Diagnostics) -> Option<T> {
        let text = self.text(name)?;
        diagnostics.keep(
            text.parse().map_err(|error| syn::Error::new_spanned(text, format!("`{name}` is malformed: {error}"))),
        )
    }

    /// The path of the `graphjson` library.
    pub fn runtime(&self, diagnostics: &mut Diagnostics) -> Path {
        self.parsed("crate", diagnostics).unwrap_or_else(|| syn::parse_quote!(::graphjson))
    }

    /// Reports each of `names` that is given, because the option does not apply to this item. The message is the
    /// option's name followed by `reason`.
    pub fn refuse(&self, names: &[&str], reason: &str, diagnostics: &mut Diagnostics) {
        for setting in self.0.iter().filter(|setting| names.contains(&setting.name)) {
            match setting.name {
                name if !setting.is_from_serde => diagnostics.at(&setting.key, format!("`{name}` {reason}")),
                name if HARMLESS.contains(&name) => {}
                _ => diagnostics
                    .at(&setting.key, format!("`{}` {reason}; {SERDE_ADVICE}", setting.key.to_token_stream())),
            }
        }
    }
}

/// Parses a list of `Meta`, in which the keyword `as` may also be the name of an option.
fn parse_options(input: ParseStream<'_>) -> syn::Result<Punctuated<Meta, Token![,]>> {
    Punctuated::parse_terminated_with(input, |input| {
        if !input.peek(Token![as]) {
            return input.parse();
        }
        let path = Ident::parse_any(input)?.into();
        Ok(match input.parse()? {
            Some(eq_token) => Meta::NameValue(MetaNameValue { path, eq_token, value: input.parse()? }),
            None => Meta::Path(path),
        })
    })
}

pub fn string_literal(value: &Expr) -> Option<&LitStr> {
    match value {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text),
        // An argument of `macro_rules!` arrives in invisible brackets.
        Expr::Group(group) => string_literal(&group.expr),
        _ => None,
    }
}

/// The error message for an option `word` that this kind of item does not have.
fn unknown_option(word: &str, kind: &ItemKind) -> String {
    if let Some(home) = [&TYPE, &FIELD, &VARIANT].into_iter().find(|other| other.allows(word)) {
        return format!("`{word}` belongs on {}, not on {}", home.name, kind.name);
    }
    let advice = match FROM_SERDE.iter().find(|(theirs, ours)| *theirs == word && kind.allows(ours)) {
        Some((_, ours)) => format!("did you mean `{ours}`?"),
        None => suggestion(word, kind.options.iter().map(|(name, _)| *name)),
    };
    format!("unknown graphjson attribute `{word}`; {advice}")
}
