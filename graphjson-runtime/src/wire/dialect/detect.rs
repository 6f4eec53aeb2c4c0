//! Guesses a document's dialect from its keys.

use super::list::Dialect;
use super::{falcor, json_io, special};
use crate::json::{Cursor, Event, Events, without_byte_order_mark};

/// Whether `key` makes a reference in some dialect. Skipping it as unknown would lose an object.
pub(crate) fn is_foreign_reference(key: &str) -> bool {
    matches!(key, "@ref" | "@r" | "$ref" | "$r" | "$values")
}

fn is_uri(id: &str) -> bool {
    id.contains([':', '/', '#', '.'])
}

/// What the keys of a document give away.
#[derive(Default)]
struct Signs {
    native_only: bool,
    json_io: bool,
    falcor: bool,
    dotnet: bool,
    assembly: bool,
    ejson_only: bool,
    special_objects: bool,
    class: bool,
    numeric_ids: bool,
    quoted_ids: bool,
    references: bool,
    other_type_key: bool,
    /// As JSON-LD and JSON Schema have them.
    context: bool,
    uri_ids: bool,
}

impl Signs {
    fn note(&mut self, key: &str, value: &Event<'_>) {
        let text = if let Event::String(text) = value { Some(text.as_ref()) } else { None };

        match (key, text) {
            ("@value", _) => self.native_only = true,
            ("@id", None) => self.numeric_ids = true,
            ("@context" | "$schema", _) => self.context = true,
            ("@id", Some(id)) if is_uri(id) => self.uri_ids = true,
            ("$id" | "$ref", Some(id)) if is_uri(id) => {}
            ("@id", Some(_)) => self.quoted_ids = true,
            ("@ref", _) => self.references = true,
            ("@type", Some(name)) => self.json_io |= json_io::classify(name).is_some(),
            ("@class" | "@c", Some(_)) => self.other_type_key = true,
            ("@t" | "@i" | "@r" | "@e" | "@k" | "@enum", _) => self.json_io = true,
            ("$t" | "$i" | "$r" | "$e" | "$k" | "$items" | "$keys", _) | ("$id" | "$ref", None) => self.json_io = true,
            ("$id" | "$ref" | "$values", _) => self.dotnet = true,
            ("$type", Some(falcor::REFERENCE | falcor::ATOM | falcor::ERROR)) | (falcor::ENVELOPE_GRAPH, None) => {
                self.falcor = true;
            }
            ("$type", Some(name)) => self.assembly |= name.contains(", "),
            (special::ESCAPE | special::REGEXP, _) => self.ejson_only = true,
            ("class", Some(name)) => self.class |= name.contains('.') && !name.contains(' '),
            _ => self.special_objects |= special::is_special_key(key),
        }
    }

    fn candidates(&self) -> &'static [Dialect] {
        let ids = self.numeric_ids || self.quoted_ids;
        match self {
            Self { context: true, .. } | Self { uri_ids: true, .. }
                if !self.references && !self.dotnet && !self.numeric_ids =>
            {
                &[]
            }
            Self { falcor: true, .. } => &[Dialect::Falcor],
            Self { assembly: true, .. } => &[Dialect::JsonNet],
            Self { native_only: true, .. } => &[Dialect::Native],
            Self { json_io: true, .. } => &[Dialect::JsonIo],
            _ if self.dotnet && !ids => &[Dialect::JsonNet, Dialect::SystemTextJson],
            _ if self.ejson_only && !ids => &[Dialect::Ejson],
            Self { special_objects: true, .. } => &[Dialect::Native],
            Self { other_type_key: true, .. } => &[Dialect::Jackson],
            Self { references: true, quoted_ids: true, .. } => &[Dialect::Jsog, Dialect::Native],
            Self { references: true, .. } => &[Dialect::Native, Dialect::JsonIo],
            // An id that no `@ref` names is JSOG's habit, or stands for a bare id somewhere.
            Self { quoted_ids: true, .. } => &[Dialect::Jsog, Dialect::Jackson],
            Self { numeric_ids: true, .. } => &[Dialect::Jackson],
            Self { class: true, .. } => &[Dialect::Flexjson],
            _ => &[],
        }
    }
}

impl Dialect {
    /// The dialects that `text` may be in, the likeliest first. There are none for plain JSON,
    /// nor for JSON-LD and JSON Schema.
    ///
    /// ```
    /// use graphjson::Dialect;
    ///
    /// assert_eq!(Dialect::detect(r#"{"$id":"1","next":{"$ref":"1"}}"#)[0], Dialect::JsonNet);
    /// assert_eq!(Dialect::detect("[1, 2]"), []);
    /// ```
    pub fn detect(text: &str) -> &'static [Dialect] {
        let mut events = Events::new(Cursor::new(without_byte_order_mark(text)));
        let mut signs = Signs::default();
        while let Ok(Some(event)) = events.next() {
            if let Event::Key(key) = event {
                let Ok(value) = events.value() else { break };
                signs.note(&key, &value);
            }
        }
        signs.candidates()
    }
}
