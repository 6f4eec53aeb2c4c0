//! Writes a graph with one set of options, and reads the text back in every way that the library offers.

use graphjson::{Dialect, Document, WithExternals};

use super::{Case, Root, Run, schemas, views};
use crate::generator::Generator;
use crate::model::{DOCUMENT_MARK, SECRET_MARK, live_secrets, may_have_parents};
use crate::options::Choices;
use crate::oracle::{How, describe};
use crate::report::{Report, first_difference, summarize};
use crate::stored::{StoredDocument, fingerprint};

/// A graph that was read, and its description.
type Described<T> = graphjson::Result<(T, String)>;

/// A graph, and the text that some options gave for it.
pub(super) struct RoundTrip<'a, T> {
    pub case: &'a Case<T>,
    pub choices: Choices,
    pub text: String,
    writer: WithExternals<'a>,
    reader: WithExternals<'a>,
}

pub(super) fn check<T: Root>(case: &Case<T>, choices: Choices, generator: &mut Generator, run: &mut Run) {
    let Some(trip) = RoundTrip::write(case, choices, &mut run.report) else { return };
    if choices.hide_secrets && trip.text.contains(SECRET_MARK) {
        trip.fault(&mut run.report, "LEAK of *.secret".to_owned(), "");
    }
    if !trip.can_be_judged() {
        return;
    }

    let expected = case.describe_original(choices.losses());
    if !trip.check_reading(&mut run.report, "read", &expected, &|| trip.load(&trip.text)) {
        // The checks below would only report the same fault again.
        return;
    }
    if let Some(file) = &mut run.store
        && !case.has_external_node
    {
        trip.to_stored(&expected).append_to(file);
    }

    // serde_json refuses a text that is nested very deeply.
    let json = serde_json::from_str::<serde_json::Value>(&trip.text).ok();
    if let Some(json) = &json {
        trip.check_sorted_keys(json, &expected, generator, &mut run.report);
        schemas::check(&trip, json, run);
    }
    trip.check_damaged_text(generator, &mut run.report);
    if !choices.allow_copies {
        trip.check_other_readers(&mut run.report);
    }
    if let Some(json) = &json {
        views::check(&trip, json, generator, &mut run.report);
    }
}

/// The first line of an example.
fn heading<T: Root>(case: &Case<T>, choices: &Choices) -> String {
    format!("{} {}", case.heading(), serde_json::to_string(choices).unwrap())
}

impl<'a, T: Root> RoundTrip<'a, T> {
    /// Checks that `to_string` and `to_writer` agree. Returns `None` if the graph is refused.
    fn write(case: &'a Case<T>, choices: Choices, report: &mut Report) -> Option<Self> {
        let writer = choices.writing_options().with_externals(&case.objects.externals);
        let reader = choices.reading_options().with_externals(&case.objects.externals);

        report.writes += 1;
        let written = writer.to_string(&case.root);
        let mut bytes = Vec::new();
        let streamed = writer.to_writer(&mut bytes, &case.root).map(|()| String::from_utf8(bytes).unwrap());
        if written.as_ref().ok() != streamed.as_ref().ok() {
            let example = format!("{}\n  {written:?}\n  {streamed:?}", heading(case, &choices));
            report.fault("to_writer differs".to_owned(), choices.dialect, example);
        }

        match written {
            Ok(text) => Some(Self { case, choices, text, writer, reader }),
            Err(error) => {
                report.refusal(choices.dialect_class(), error.message());
                None
            }
        }
    }

    pub fn heading(&self) -> String {
        heading(self.case, &self.choices)
    }

    /// Reports a fault, with the text and `details` as its example.
    pub fn fault(&self, report: &mut Report, kind: String, details: &str) {
        let text = if self.choices.pretty { self.text.split_whitespace().collect() } else { self.text.clone() };
        report.fault(kind, self.choices.dialect, format!("{}\n  {text}\n  {details}", self.heading()));
    }

    /// Whether the oracle knows what the text should read back as.
    fn can_be_judged(&self) -> bool {
        // A view is a loss that the user asked for, so it is only judged where the whole graph can be written.
        if self.choices.hide_secrets {
            let whole = self.choices.options_without_view().with_externals(&self.case.objects.externals);
            if whole.to_string(&self.case.root).is_err() {
                return false;
            }
        }
        // serde's forms have no type names, and EJSON has only custom types. So a `Document` cannot keep its own there.
        if matches!(self.choices.dialect, Dialect::SerdeJson | Dialect::Ejson)
            && self.case.describe_original(How::default()).contains(DOCUMENT_MARK)
        {
            return false;
        }
        // The oracle tells what is owned by address, and copies have new addresses.
        !(self.choices.allow_copies && self.choices.owned_only)
    }

    /// How to describe a graph that was read. If `owned_only` let an unowned object through, that has to show.
    fn how_to_describe_copy(&self) -> How {
        How { owned_only: false, ..self.choices.losses() }
    }

    fn describe_copy(&self, copy: &T) -> String {
        describe(copy, &self.case.objects.names, self.how_to_describe_copy())
    }

    /// Describes the graph while `Loaded` still keeps alive the objects that only weak pointers reach.
    fn load(&self, text: &str) -> Described<T> {
        let loaded = self.reader.load::<T>(text)?;
        let description = self.describe_copy(&loaded);
        Ok((loaded.into_inner(), description))
    }

    fn described(&self, copy: T) -> Described<T> {
        let description = self.describe_copy(&copy);
        Ok((copy, description))
    }

    /// Checks that `read` leaks nothing and gives the `expected` graph. Returns whether it gave that graph.
    fn check_reading(&self, report: &mut Report, stage: &str, expected: &str, read: &dyn Fn() -> Described<T>) -> bool {
        let view = if self.choices.hide_secrets { "+view" } else { "" };
        let place = format!("{}{view} {stage}", self.choices.dialect_class());

        report.checks += 1;
        let live_before = live_secrets();
        let is_right = match read() {
            Ok((copy, actual)) => {
                graphjson::release(copy);
                if actual != expected {
                    let kind = format!("WRONG {place} {}", first_difference(expected, &actual));
                    self.fault(report, kind, &format!("{expected}\n  {actual}"));
                }
                actual == expected
            }
            Err(error) => {
                self.fault(report, format!("UNREADABLE {place} {}", summarize(error.message())), &error.to_string());
                false
            }
        };
        if live_secrets() != live_before {
            self.fault(report, format!("MEMORY {stage} ok={is_right}"), "");
        }
        is_right
    }

    /// The order of the keys, white space, and escapes in markers and tags must not matter.
    fn check_sorted_keys(
        &self,
        json: &serde_json::Value,
        expected: &str,
        generator: &mut Generator,
        report: &mut Report,
    ) {
        let mut sorted = serde_json::to_string_pretty(json).unwrap();
        // In .NET's dialects a marker has to lead its object, and the empty key sorts before `$id`. There, an escape
        // also tells a key from a marker, and serde_json drops escapes.
        let is_dotnet = matches!(self.choices.dialect, Dialect::JsonNet | Dialect::SystemTextJson);
        if is_dotnet && (sorted.contains(r#" "": "#) || self.text.contains(r"\u0024")) {
            return;
        }
        if generator.chance(30) {
            sorted = sorted.replace('@', r"\u0040").replace(r#""tag""#, r#""\u0074ag""#);
        }
        self.check_reading(report, "sorted", expected, &|| self.load(&sorted));
    }

    /// Replaces one digit, which often rewires the graph. The text may be read or refused, but nothing may leak.
    fn check_damaged_text(&self, generator: &mut Generator, report: &mut Report) {
        let digits: Vec<usize> =
            self.text.match_indices(|character: char| character.is_ascii_digit()).map(|(at, _)| at).collect();
        if digits.is_empty() {
            return;
        }
        let at = generator.pick(&digits);
        let mut damaged = self.text.clone();
        damaged.replace_range(at..=at, generator.pick(&["1", "2", "3", "true", "\""]));

        report.checks += 1;
        let live_before = live_secrets();
        let was_read = match self.reader.from_str::<T>(&damaged) {
            Ok(copy) => {
                graphjson::release(copy);
                true
            }
            Err(_) => false,
        };
        if live_secrets() != live_before {
            self.fault(report, format!("MEMORY damaged ok={was_read}"), &damaged);
        }
    }

    /// Reads by way of a `Document`, and from a stream.
    fn check_other_readers(&self, report: &mut Report) {
        // Unlike `load`, these readers drop the objects that only weak pointers reach.
        let expected = self.case.describe_original(How { owned_only: true, ..self.choices.losses() });

        // As with text, a view is only judged where the whole graph can be written.
        let whole = self.choices.options_without_view().with_externals(&self.case.objects.externals);
        if (!self.choices.hide_secrets || whole.to_document(&self.case.root).is_ok())
            && let Ok(document) = self.writer.to_document(&self.case.root)
        {
            let read = || self.described(self.reader.from_document(&document)?);
            self.check_reading(report, "to_document", &expected, &read);
        }
        if !self.choices.is_native() {
            return;
        }
        self.check_reading(report, "stream", &expected, &|| self.read_first_of_stream());

        // Without the types, a root array cannot be told from a breadth-first table, and an omitted parent is unknown.
        if !self.choices.breadth_first && !may_have_parents(&self.case.features, &self.text) {
            self.check_reading(report, "via Document", &expected, &|| self.read_after_untyped_rewrite());
        }
    }

    fn read_first_of_stream(&self) -> Described<T> {
        let input = format!("{0}\n{0}", self.text);
        let first = self.reader.stream::<T>(input.as_bytes()).next().expect("the stream has a document");
        self.described(first?)
    }

    fn read_after_untyped_rewrite(&self) -> Described<T> {
        let document: Document = self.reader.from_str(&self.text)?;
        let rewritten = self.choices.options_without_view().to_string(&document)?;
        self.described(self.reader.from_str(&rewritten)?)
    }

    fn to_stored(&self, expected: &str) -> StoredDocument {
        StoredDocument {
            root: self.case.root_name.to_owned(),
            options: self.choices,
            fonts: self.case.has_fonts,
            how: self.how_to_describe_copy(),
            expected: fingerprint(expected),
            text: self.text.clone(),
        }
    }
}
