//! Every file that a peer wrote reads to the graph that it holds, or is a listed refusal.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use graphjson::ErrorKind::{self, *};
use graphjson::{Dialect, Document, GraphJson, Options, Result, Unmarshal, Value};
use jiff::{SignedDuration, Timestamp, ZonedDateTime, civil};

use super::model::*;
use crate::support::{file, in_checkout};

/// `docs/interop.md` gives the reasons.
const REFUSED: &[(&str, ErrorKind)] = &[("jackson/maps", DanglingReference), ("flexjson/maps", TypeMismatch)];

/// A result of `model.get`, and a record of such results.
const NO_GRAPHS: &[&str] = &["falcor/get-json", "falcor/reads"];

struct Case {
    /// The path below `peers`, without `.json`.
    name: String,
    text: String,
    dialect: Dialect,
    options: Options,
}

fn cases(folder: &str) -> Vec<Case> {
    let entries = std::fs::read_dir(in_checkout(&format!("../shared/peers/{folder}"))).expect("../shared is needed");
    let names = entries.map(|entry| format!("{folder}{}", entry.unwrap().file_name().to_str().unwrap()));
    let of_entry = |name: String| match name.strip_suffix(".json") {
        Some(name) => vec![Case::new(name)],
        None if name.ends_with(".md") || name.ends_with(".json5") => Vec::new(),
        None => cases(&format!("{name}/")),
    };
    names.flat_map(of_entry).filter(|case| !NO_GRAPHS.contains(&case.name.as_str())).collect()
}

impl Case {
    fn new(name: &str) -> Self {
        let dialect = match name.split('/').next().unwrap() {
            "dotnet" if name.contains("stj") => Dialect::SystemTextJson,
            "dotnet" => Dialect::JsonNet,
            "ejson" if name.ends_with("via-jsog") => Dialect::Native,
            "ejson" => Dialect::Ejson,
            "falcor" => Dialect::Falcor,
            "flexjson" => Dialect::Flexjson,
            "jackson" => Dialect::Jackson,
            "jsog" => Dialect::Jsog,
            _ => Dialect::JsonIo,
        };
        let options =
            Options::new().dialect(dialect).reference_keys(["author", "spouse", "parent", "byName", "byNumber"]);
        let kinds = ["Travelogue", "Comedy", "Philosophy"];
        let short = |options: Options, dot: &str| {
            let options = options.rename("Library.Author", &format!("{dot}Author"));
            kinds
                .iter()
                .fold(options, |options, kind| options.rename(&format!("Library.Book.{kind}"), &format!("{dot}{kind}")))
        };
        let options = match name {
            "jackson/library.class-key" => options.type_key("@class"),
            "jackson/library.type-name" | "jackson/library.wrapper-object" => short(options, ""),
            "jackson/library.minimal-class" => short(options.type_key("@c"), "."),
            "json-io/cycle.aliased" => options.rename("demo.Person", "Person"),
            "falcor/sentinels" => options.root_key("longChain"),
            _ if name.starts_with("falcor/library") || name.starts_with("falcor/envelope") => options.root_key("books"),
            _ if name.starts_with("falcor/metadata") => options.root_key(""),
            _ => options,
        };
        Self { name: name.to_owned(), text: file(&format!("../shared/peers/{name}.json")), dialect, options }
    }

    fn is(&self, any: &[&str]) -> bool {
        any.iter().any(|part| self.name.contains(part))
    }

    fn read<T: Unmarshal>(&self) -> Result<T> {
        self.options.from_str(&self.text)
    }

    /// Asserts the native text of the file as a `Document`, which has to show the whole graph.
    fn is_natively(&self, expected: &str) -> Result<()> {
        assert_eq!(graphjson::to_string(&self.read::<Document>()?)?, expected, "{}", self.name);
        Ok(())
    }

    fn keeps_objects(&self) -> bool {
        !matches!(self.dialect, Dialect::Ejson | Dialect::Flexjson) && !self.is(&["standard", "no-refs"])
    }

    fn check(&self) -> Result<()> {
        let stem = self.name.rsplit('/').next().unwrap();
        match stem.split('.').next().unwrap() {
            // Flexjson's partial views are compared with our own in `views`, so they only have to parse.
            _ if self.dialect == Dialect::Flexjson && self.is(&["shallow", "clude", "titles"]) => {
                self.read::<Document>().map(drop)
            }
            "library" | "library-typed" | "library-array" | "envelope" => self.library(),
            "catalog" => self.read().map(|catalog: Catalog| self.books(&catalog.books)),
            "cycle" if self.is(&["property-ids"]) => self.keyed_people(),
            name if name == "self" || name.starts_with("cycle") => {
                self.people(if name == "self" { "Narcissus" } else { "AnnBob" })
            }
            "tree" => self.tree(),
            "shared-list" | "shared-array" => self.shelf(),
            "maps" => self.maps(),
            "enums" => self.enums(),
            "scalars" | "scalars-msdate" if self.is(&["json-io", "jackson", "flexjson"]) => self.java_scalars(),
            "scalars" | "scalars-msdate" => self.scalars(),
            "boxed" => self.boxed(),
            "extras" => self.extras(),
            other => self.one_of_a_kind(other),
        }
    }

    fn books(&self, books: &Library) {
        assert_eq!(check_books(books.iter().map(|book| &**book), true), self.keeps_objects(), "{}", self.name);
    }

    fn library(&self) -> Result<()> {
        #[derive(GraphJson)]
        struct Named {
            books: Library,
        }
        if self.is(&["forward", "root-name"]) {
            self.books(&self.read::<Named>()?.books);
        } else if self.text.contains("Travelogue") {
            self.books(&self.read()?);
        } else {
            let books: Vec<Comedy> = self.read()?;
            assert_eq!(check_books(books.iter().map(|book| book as _), false), self.keeps_objects(), "{}", self.name);
        }
        Ok(())
    }

    fn people(&self, names: &str) -> Result<()> {
        let first: Rc<RefCell<Person>> = self.read()?;
        assert_eq!(spouses(&first), format!("{names}{}", if self.keeps_objects() { "…" } else { "" }), "{}", self.name);
        Ok(())
    }

    fn keyed_people(&self) -> Result<()> {
        #[derive(GraphJson)]
        struct Keyed {
            #[graphjson(id)]
            name: String,
            spouse: Rc<RefCell<Option<Keyed>>>,
        }
        let ann: Rc<RefCell<Option<Keyed>>> = self.read()?;
        let spouse = |person: &Rc<RefCell<Option<Keyed>>>| person.borrow().as_ref().unwrap().spouse.clone();
        assert!(Rc::ptr_eq(&spouse(&spouse(&ann)), &ann) && !Rc::ptr_eq(&spouse(&ann), &ann));
        Ok(())
    }

    fn tree(&self) -> Result<()> {
        let root = self.options.load::<Rc<Node>>(&self.text)?;
        if self.is(&["from-child"]) {
            assert_eq!([outline(&root), outline(&root.parent.upgrade().unwrap())], ["a(a1())", "root(b())"]);
        } else {
            assert_eq!(
                outline(&root),
                if self.keeps_objects() { TREE.to_owned() } else { TREE.replace('^', "") },
                "{}",
                self.name
            );
        }
        Ok(())
    }

    fn shelf(&self) -> Result<()> {
        let shelf: Shelf = self.read()?;
        let shared =
            self.is(&["4.4.0", "leaf-identity", "falcor", "dotnet"]) && !self.is(&["objects/", "stj/shared-array"]);
        assert_eq!(
            (Rc::ptr_eq(&shelf.front, &shelf.back), shelf.back.join("")),
            (shared, "xy".to_owned()),
            "{}",
            self.name
        );
        Ok(())
    }

    fn maps(&self) -> Result<()> {
        let index: Index = self.read()?;
        assert_eq!((index.by_name.len(), index.by_number.len(), index.tags.len()), (2, 2, 2));
        assert_eq!([&index.by_number[&1].last_name, &index.by_number[&2].last_name], ["Vance", "Toole"]);
        for author in index.by_name.values().chain(index.by_author.iter().flat_map(BTreeMap::keys)) {
            assert_eq!(
                index.by_number.values().any(|other| Rc::ptr_eq(author, other)),
                self.keeps_objects(),
                "{}",
                self.name
            );
        }
        assert_eq!(
            index.by_author.map(|genres| genres[&index.by_number[&1]].clone()).as_deref(),
            self.is(&["json-io"]).then_some("fantasy")
        );
        Ok(())
    }

    fn enums(&self) -> Result<()> {
        #[derive(GraphJson)]
        #[graphjson(package = "demo")]
        struct Palette {
            main: Color,
            used: Vec<Color>,
            none: Vec<Color>,
            order: Vec<Color>,
            any: Color,
        }
        let Palette { main, used, none, order, any } = self.read()?;
        assert_eq!(format!("{main:?} {used:?} {none:?} {order:?} {any:?}"), "Red [Red, Blue] [] [Blue, Red] Green");
        Ok(())
    }

    fn java_scalars(&self) -> Result<()> {
        #[derive(GraphJson)]
        #[graphjson(package = "demo", rename_all = "camelCase")]
        struct Scalars {
            long_max: i64,
            long_min: i64,
            nan: Option<f64>,
            letter: char,
            color: Color,
            bytes: Vec<u8>,
            date: SystemTime,
            instant: Timestamp,
            local_date: Option<civil::Date>,
            local_date_time: Option<civil::DateTime>,
            zoned_date_time: Option<ZonedDateTime>,
            duration: Duration,
            uuid: uuid::Uuid,
            big_integer: u128,
            text: String,
        }
        let read: Scalars = self.read()?;
        assert_eq!((read.long_max, read.long_min, read.letter, read.color), (i64::MAX, i64::MIN, 'é', Color::Green));
        assert_eq!((read.bytes, read.date, read.duration), (BYTES.to_vec(), date(), Duration::from_millis(93_784_500)));
        assert_eq!(read.nan.is_some_and(f64::is_nan), self.dialect == Dialect::Jackson);
        assert_eq!(
            format!("{} {} {}", read.instant, read.uuid, read.big_integer),
            "2016-04-02T12:34:56.123456789Z 123e4567-e89b-12d3-a456-426614174000 123456789012345678901234567890"
        );
        assert_eq!(read.text, "héllo 世界 😀 \"q\" \\ / <&> \n\t\0\u{1f}\u{7f}\u{2028}");
        if !self.is(&["untransformed"]) {
            let (local, zoned) = (civil::date(2016, 4, 2).at(12, 34, 56, 789_000_000), read.zoned_date_time.unwrap());
            assert_eq!((read.local_date, read.local_date_time), (Some(local.date()), Some(local)));
            assert_eq!(zoned.timestamp().to_string(), "2016-04-02T16:34:56.789Z");
            assert_eq!(zoned.time_zone().iana_name() == Some("America/New_York"), self.dialect != Dialect::Jackson);
        }
        Ok(())
    }

    fn scalars(&self) -> Result<()> {
        #[derive(GraphJson)]
        #[graphjson(package = "demo", rename_all = "camelCase")]
        struct Scalars {
            above_safe: i64,
            u64_max: i128,
            huge: f64,
            tiny: f64,
            neg_inf: Option<f64>,
            color: Color,
            bytes: Vec<u8>,
            date: SystemTime,
            old_date: SystemTime,
            text: String,
        }
        let (read, is_exact): (Scalars, _) = (self.read()?, self.is(&["dotnet"]));
        assert_eq!(
            (read.above_safe, read.u64_max),
            if is_exact { ((1 << 53) + 1, u64::MAX.into()) } else { (1 << 53, 18_446_744_073_709_552_000) }
        );
        assert_eq!(
            (read.huge, read.tiny, read.neg_inf),
            (1e21, 1e-7, self.is(&["dotnet", "ejson"]).then_some(f64::NEG_INFINITY))
        );
        assert_eq!((read.color, read.bytes, read.date), (Color::Green, BYTES.to_vec(), date()));
        assert_eq!(read.old_date, UNIX_EPOCH - Duration::from_millis(14_182_939_880));
        assert_eq!(read.text, "héllo 世界 😀 \"q\" \\ / <&> \t\n\0\u{1f}\u{7f}\u{2028}");
        Ok(())
    }

    fn boxed(&self) -> Result<()> {
        fn item<T: Unmarshal + std::fmt::Debug>(case: &Case, position: usize) -> Result<String> {
            let mut document: Document = case.read()?;
            document.set_root(document.find(&format!("[{position}]"))?);
            Ok(format!("{:?}", case.options.from_document::<T>(&document)?))
        }
        type Show = fn(&Case, usize) -> Result<String>;
        let (int, float, text): (Show, Show, Show) = (item::<i64>, item::<f32>, item::<Option<String>>);
        let items = [
            int,
            int,
            int,
            int,
            float,
            float,
            item::<bool>,
            item::<char>,
            text,
            text,
            item::<Color>,
            item::<Vec<u8>>,
            item::<Vec<i32>>,
            item::<Vec<String>>,
            item::<Vec<String>>,
            item::<Timestamp>,
            item::<Timestamp>,
            item::<civil::Date>,
            item::<Duration>,
            item::<uuid::Uuid>,
            text,
            item::<u128>,
        ];
        let shown =
            items.iter().enumerate().map(|(position, show)| show(self, position)).collect::<Result<Vec<_>>>()?;
        let expected = r#"1 2 3 4 5.5 6.5 true 'c' Some("text") None Green [0, 1, 127, 128, 255] [1, 2] ["a", "b"] ["hi"] 2016-04-02T12:34:56.789Z 2016-04-02T12:34:56.123456789Z 2016-04-02 93784.5s 123e4567-e89b-12d3-a456-426614174000 Some("12345678901234567890.123456789000") 123456789012345678901234567890"#;
        assert_eq!(shown.join(" "), expected);
        Ok(())
    }

    fn extras(&self) -> Result<()> {
        #[derive(GraphJson)]
        struct Extras {
            unspecified: civil::DateTime,
            ticks: Timestamp,
            offset: ZonedDateTime,
            span: SignedDuration,
            single: f32,
        }
        let Extras { unspecified, ticks, offset, span, single } = self.read()?;
        let expected =
            "2016-04-02T12:34:56 2016-04-02T12:34:56.1234567Z 2016-04-02T12:34:56.789+05:30[+05:30] PT26H3M4.5S 0.1";
        assert_eq!(format!("{unspecified} {ticks} {offset} {span} {single}"), expected);
        Ok(())
    }

    fn one_of_a_kind(&self, stem: &str) -> Result<()> {
        const VANCE: &str = r#""firstName":"Jack","lastName":"Vance""#;
        match stem {
            "buffer" => self.read().map(|read: BTreeMap<String, Vec<u8>>| assert_eq!(read["bytes"], BYTES)),
            "integer-keys" => self.is_natively(r#"{"byNumber":{"9":{"@id":1,"name":"A"},"10":{"@ref":1},"-1":{"name":"B"}}}"#),
            "type-name-full" => self.is_natively(&format!(r#"{{"item":{{"@type":"Library.Author",{VANCE}}}}}"#)),
            "type-names" => self.is_natively(&format!(
                r#"[{{"@type":"demo.Outer+Inner","n":1}},{{"@type":"demo.Pair`1[[Library.Author, Demo]]","value":{{"@id":1,{VANCE}}}}},[{{"@ref":1}}],{{"k":1}},{{"$binary":"AAF/gP8="}},{{"@type":"demo.Pt","x":1}}]"#
            )),
            "envelope-partial" => self.is_natively(r#"{"2":{"author":{"lastName":"Vance"}}}"#),
            "sentinels" => self.sentinels(),
            "metadata" | "metadata-built" => self.read().map(|read: serde_json::Value| assert!(read["link"] == 5 && read["sized"] == "big")),
            _ => self.ejson(stem),
        }
    }

    fn sentinels(&self) -> Result<()> {
        let at = |key| {
            self.options.clone().root_key(key).from_str::<serde_json::Value>(&self.text).map(|value| value.to_string())
        };
        assert_eq!(
            [at("longChain")?, at("toLeaf")?, at("listAtom")?, at("emptyAtom")?],
            [r#"{"detail":{"size":3},"name":"end"}"#, r#""end""#, "[1,2,3]", "null"]
        );
        assert!(at("objectAtom")?.contains(r#""$type":"ref""#));
        let kinds = ["missing", "throughRef", "failedObject", "toError"].map(|key| at(key).unwrap_err().kind());
        assert_eq!(kinds, [DanglingReference, DanglingReference, InvalidValue, InvalidValue]);
        Ok(())
    }

    /// EJSON is written back byte for byte, and its special objects mean what they should.
    fn ejson(&self, stem: &str) -> Result<()> {
        let document: Document = self.read()?;
        let value = |path| document.find(path).map(|node| document.value(node));
        match stem {
            "date" => {
                assert_eq!(self.read::<Vec<SystemTime>>()?[6], UNIX_EPOCH - Duration::from_secs(8_640_000_000_000))
            }
            "binary" => assert_eq!(self.read::<Vec<Vec<u8>>>()?[3], [251, 255, 254]),
            "infnan" => assert_eq!(format!("{:?}", self.read::<Vec<f64>>()?), "[NaN, inf, -inf, 0.0]"),
            "regexp" => assert_eq!(value("[2].$flags")?.as_str(), Some("su")),
            "escape" => assert_eq!(
                [value("nested.$escape.$date")?, value("dateHoldingDate.$date")?],
                [&5.into(), &Value::Date(5_000_000)]
            ),
            "not-escaped" => {
                assert_eq!([value("atKeys.@ref")?, value("inside.$date")?], [&2.into(), &Value::Date(5_000_000)])
            }
            "custom" => assert_eq!(
                (document.type_name(document.find("[1]")?), value("[0].amount")?),
                (Some("demo.Tag"), &1250.into())
            ),
            _ => {
                let sorted = self.options.clone().canonical(true).to_string(&document)?;
                assert_eq!(sorted, file("../shared/peers/ejson/canonical.json").trim_end());
            }
        }
        assert_eq!(
            self.options.clone().pretty(self.is(&["indent"])).to_string(&document)?.replace(['\n', ' '], ""),
            self.text.replace(['\n', ' '], "")
        );
        Ok(())
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_file_reads_to_its_graph_or_is_a_listed_refusal() {
    let cases = cases("");
    assert!(cases.len() >= 197);
    for case in cases {
        let refusal = REFUSED.iter().find(|(name, _)| *name == case.name).map(|&(_, kind)| kind);
        let outcome = case.check();
        assert_eq!(outcome.as_ref().err().map(graphjson::Error::kind), refusal, "{}: {outcome:?}", case.name);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_file_survives_a_document_in_its_own_dialect() {
    let needs_types = ["metadata", "scoped-ids", "property-ids", "wrapper-"];
    for case in
        cases("").iter().filter(|case| REFUSED.iter().all(|(name, _)| *name != case.name) && !case.is(&needs_types))
    {
        let options = case.options.clone().allow_rounding(true);
        let round_trip = || {
            let document: Document = case.read()?;
            let text = options.to_string(&document)?;
            let again = options.to_string(&options.from_str::<Document>(&text)?)?;
            Ok::<_, graphjson::Error>((text, again))
        };
        let (text, again) = round_trip().unwrap_or_else(|error| panic!("{}: {error}", case.name));
        assert_eq!(text, again, "{}", case.name);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn we_write_what_the_peers_wrote() {
    let same = |name: &str, text: String| assert_eq!(text, Case::new(name).text.trim_end(), "{name}");
    let options = |name| Case::new(name).options;
    same("jsog/library-typed", options("jsog/library").to_string(&library()).unwrap());
    same("jsog/cycle-typed", options("jsog/cycle").to_string(&couple()).unwrap());
    same("jackson/library", options("jackson/library").to_string(&library()).unwrap());
    same("jackson/tree", options("jackson/tree").to_string(&tree()).unwrap());
    same("dotnet/cycle", options("dotnet/cycle").to_string(&couple()).unwrap());
    same("dotnet/stj/shared-list", options("dotnet/cycle").to_string(&shelf(true)).unwrap());
    let always = |name| options(name).type_names(graphjson::TypeNames::Always).allow_copies(true);
    same("dotnet/objects/library", always("dotnet/cycle").assembly("Demo").to_string(&library()).unwrap());
    same("ejson/library-typed", always("ejson/library").to_string(&library()).unwrap());
}

#[test]
#[ignore = "needs ../shared"]
fn the_wrong_dialect_gets_an_error_that_names_the_right_one() {
    let files = [
        ("dotnet/cycle", "JsonNet"),
        ("falcor/cycle", "Falcor"),
        ("jackson/cycle", "Jackson"),
        ("json-io/cycle.short-keys", "JsonIo"),
    ];
    for (name, right) in files {
        let case = Case::new(name);
        let others = [Dialect::Native, Dialect::Jsog, Dialect::Ejson, Dialect::Flexjson, Dialect::Falcor];
        for wrong in others.into_iter().filter(|&other| other != case.dialect) {
            let error = Options::new().dialect(wrong).from_str::<Rc<RefCell<Person>>>(&case.text).err().unwrap();
            assert!(error.message().contains(&format!("Dialect::{right}")), "{name} as {wrong:?}: {error}");
        }
    }
    let error = graphjson::from_str::<Library>(&Case::new("flexjson/library").text).err().unwrap();
    assert!(error.message().contains("Dialect::Flexjson"), "{error}");
}
