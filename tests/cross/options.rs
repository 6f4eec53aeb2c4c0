//! The random options of one round trip.

use std::ops::Not;

use graphjson::{Dialect, Layout, Options, TypeNames};
use serde::{Deserialize, Serialize};

use crate::generator::Generator;
use crate::oracle::How;

const DIALECTS: [Dialect; 10] = [
    Dialect::Native,
    Dialect::JsonIo,
    Dialect::Jackson,
    Dialect::JsonNet,
    Dialect::SystemTextJson,
    Dialect::Jsog,
    Dialect::Falcor,
    Dialect::Ejson,
    Dialect::Flexjson,
    Dialect::SerdeJson,
];

/// Which setting of `type_names` is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Naming {
    #[default]
    DialectDefault,
    Always,
    WhenNeeded,
}

/// What was drawn for one round trip.
///
/// For a new option, add a field, draw it last in [`Choices::draw`], and apply it in `common_options` or
/// `writing_options`. Stored documents lack the new field, so its default has to mean that the option is not used.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Choices {
    #[serde(with = "dialect_by_name")]
    pub dialect: Dialect,
    pub naming: Naming,
    #[serde(skip_serializing_if = "Not::not")]
    pub breadth_first: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub pretty: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub canonical: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub owned_only: bool,
    /// Write through a view that excludes `*.secret`.
    #[serde(skip_serializing_if = "Not::not")]
    pub hide_secrets: bool,
    /// Use another prefix for markers, and UUIDs for ids.
    #[serde(skip_serializing_if = "Not::not")]
    pub respell: bool,
    #[serde(skip_serializing_if = "Not::not")]
    pub allow_copies: bool,
    /// Otherwise the reader has to work out the layout from the text.
    #[serde(skip_serializing_if = "Not::not")]
    pub reader_knows_layout: bool,
}

impl Choices {
    pub fn draw_dialect(generator: &mut Generator) -> Dialect {
        generator.pick(&DIALECTS)
    }

    pub fn draw(generator: &mut Generator, dialect: Dialect) -> Self {
        let is_native = dialect == Dialect::Native;
        let has_layouts = matches!(dialect, Dialect::Native | Dialect::JsonIo | Dialect::Jackson);
        Self {
            dialect,
            breadth_first: generator.chance(40) && has_layouts,
            naming: generator.pick(&[Naming::DialectDefault, Naming::Always, Naming::WhenNeeded]),
            pretty: generator.chance(15),
            canonical: generator.chance(25),
            owned_only: generator.chance(15),
            hide_secrets: generator.chance(20),
            respell: generator.chance(8) && is_native,
            allow_copies: !is_native && generator.chance(25),
            reader_knows_layout: generator.chance(30),
        }
    }

    pub fn is_native(&self) -> bool {
        self.dialect == Dialect::Native
    }

    /// The report keeps the native format apart from the peers' dialects.
    pub fn dialect_class(&self) -> &'static str {
        if self.is_native() { "native" } else { "peer" }
    }

    /// What these options are allowed to lose.
    pub fn losses(&self) -> How {
        How { owned_only: self.owned_only, unfold: self.allow_copies, hide_secrets: self.hide_secrets }
    }

    pub fn writing_options(&self) -> Options {
        let options = self.options_without_view();
        if self.hide_secrets { options.exclude("*.secret") } else { options }
    }

    pub fn reading_options(&self) -> Options {
        if self.reader_knows_layout { self.options_without_view() } else { self.common_options() }
    }

    /// The options that write the whole graph.
    pub fn options_without_view(&self) -> Options {
        let options = self.common_options();
        if self.breadth_first { options.layout(Layout::BreadthFirst) } else { options }
    }

    /// The options that the writer and the reader always share.
    fn common_options(&self) -> Options {
        let mut options = Options::new()
            .dialect(self.dialect)
            .pretty(self.pretty)
            .canonical(self.canonical)
            .owned_only(self.owned_only)
            .allow_copies(self.allow_copies);
        match self.naming {
            Naming::DialectDefault => {}
            Naming::Always => options = options.type_names(TypeNames::Always),
            Naming::WhenNeeded => options = options.type_names(TypeNames::WhenNeeded),
        }
        if self.respell {
            options = options.prefix("#").uuid_ids(true);
        }
        options
    }
}

mod dialect_by_name {
    use graphjson::Dialect;
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(dialect: &Dialect, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&format!("{dialect:?}"))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Dialect, D::Error> {
        let name = String::deserialize(deserializer)?;
        let dialect = super::DIALECTS.into_iter().find(|dialect| format!("{dialect:?}") == name);
        dialect.ok_or_else(|| D::Error::custom(format!("unknown dialect {name}")))
    }
}
