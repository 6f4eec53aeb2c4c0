//! `Options::schema`. The compositions and the model of serde's attributes are validated beside their round trips.

use std::collections::BTreeMap;
use std::num::NonZero;
use std::rc::Rc;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use fixtures::mixed::{Link, Sample};
use fixtures::random::Random;
use graphjson::{Description, Dialect, ErrorKind, Externals, GraphJson, Marshal, Options, TypeNames, Writer};
use serde_json::{Value, json};

use crate::contract::Contract;
use crate::support::{cases, json, layouts};

fn spellings() -> Vec<Options> {
    let variants = |options: Options| {
        [
            options.clone().type_names(TypeNames::WhenNeeded).prefix("#").rename("mixed", "com.example"),
            options.clone().uuid_ids(true).canonical(true).type_key("class").double_colons(true),
            options,
        ]
    };
    layouts().into_iter().flat_map(variants).collect()
}

/// The JSON pointer of each member that has one of these `keys`.
fn members(value: &Value, keys: &[&str], path: &str, found: &mut Vec<String>) {
    for (position, item) in value.as_array().into_iter().flatten().enumerate() {
        members(item, keys, &format!("{path}/{position}"), found);
    }
    for (key, member) in value.as_object().into_iter().flatten() {
        found.extend(keys.contains(&key.as_str()).then(|| format!("{path}/{key}")));
        members(member, keys, &format!("{path}/{key}"), found);
    }
}

#[test]
fn any_graph_is_accepted_and_a_damaged_one_is_not() {
    for options in spellings() {
        let (of_list, of_link, mut rejected) = (Contract::of::<Vec<Link>>(&options), Contract::of::<Link>(&options), 0);
        for seed in 0..cases() / 4 {
            let sample = Sample::new(seed);
            of_link.assert_accepts(&options.to_string(&sample.root[0]).unwrap());
            let whole = json(&options.to_string(&sample.root).unwrap());
            assert!(of_list.accepts(&whole), "{whole}");
            let type_keys: &[&str] = &["@type", "#type", "class"];
            for (keys, damage) in
                [(&["label"][..], Some("text")), (&["label"], None), (type_keys, Some("mixed.Unknown"))]
            {
                let (mut damaged, mut found) = (whole.clone(), Vec::new());
                members(&whole, keys, "", &mut found);
                let Some(path) = Random(seed).pick(&found) else { continue };
                let (object, key) = path.rsplit_once('/').unwrap();
                let object = damaged.pointer_mut(object).unwrap().as_object_mut().unwrap();
                object.remove(key);
                object.extend(damage.map(|text| (key.to_owned(), text.into())));
                assert!(!of_list.accepts(&damaged), "{path} in {damaged}");
                rejected += 1;
            }
        }
        assert!(rejected > cases() / 4, "{rejected}");
    }
}

#[track_caller]
fn check<T: Marshal>(written: &[T], others: &[Value]) {
    let contract = Contract::of::<T>(&Options::new());
    written.iter().for_each(|value| contract.assert_accepts(&graphjson::to_string(value).unwrap()));
    others.iter().for_each(|other| assert!(!contract.accepts(other), "{other}"));
}

#[test]
fn scalars_have_their_ranges_and_spellings() {
    check(&[i8::MIN, i8::MAX], &[json!(-129), json!(128), json!(1.5)]);
    check(&[0, u64::MAX], &[json!(-1), json!(1e20)]);
    check(&[NonZero::<i16>::MIN], &[json!(0)]);
    check(&[1.5, f64::NAN], &[json!("NaN"), json!({"$InfNaN": 2})]);
    check(&['😀'], &[json!("ab")]);
    check(&[vec![1u8]], &[json!([1])]);
    check::<SystemTime>(&[UNIX_EPOCH, UNIX_EPOCH + Duration::from_micros(1)], &[json!(0)]);
    check(&[None, Some(None), Some(Some(1))], &[json!({"@value": 1})]);
    check(&[(1, true)], &[json!([1]), json!([1, true, 2])]);
    check(&[BTreeMap::from([(-1, true)])], &[json!({"a": true})]);
    check(&[BTreeMap::from([("@id", 1)]), BTreeMap::from([("a", 1)])], &[json!({"a": "b"})]);
}

#[test]
fn comments_become_descriptions_and_each_instantiation_has_a_name() {
    /// Some of a long list.
    ///
    /// It may be empty.
    #[derive(GraphJson)]
    struct Page<T> {
        /// In order.
        #[graphjson(rename = "all", skip_if = "Vec::is_empty")]
        items: Vec<T>,
        next: Option<Box<Page<T>>>,
    }
    #[derive(GraphJson)]
    enum State {
        /// Not sent yet.
        Draft,
        Sent {
            /// In seconds.
            age: u8,
        },
    }
    let definitions = &Options::new().schema::<(Page<u16>, Page<State>)>().unwrap()["$defs"];
    assert_eq!(Vec::from_iter(definitions.as_object().unwrap().keys()), ["Page_State", "Page_u16", "State"]);
    assert_eq!(definitions["Page_u16"]["description"], "Some of a long list.\n\nIt may be empty.");
    assert_eq!(definitions["Page_u16"]["properties"]["all"]["description"], "In order.");
    assert_eq!(definitions["Page_u16"]["required"], json!(["next", "@type"]));
    assert_eq!(definitions["State"]["anyOf"][0]["description"], "Not sent yet.");
    assert_eq!(definitions["State"]["anyOf"][1]["properties"]["age"]["description"], "In seconds.");
}

#[test]
fn inline_pointers_views_and_externals_are_allowed_for() {
    #[derive(GraphJson)]
    struct Label {
        #[graphjson(inline)]
        lines: Vec<Rc<Vec<i8>>>,
        font: Rc<String>,
    }
    let (label, mut externals) = (Label { lines: vec![Rc::default()], font: Rc::default() }, Externals::new());
    externals.insert("serif", label.font.clone());
    for options in layouts().into_iter().flat_map(|options| [options.clone().exclude("lines"), options]) {
        let with_externals = options.with_externals(&externals);
        let text = with_externals.to_string(&label).unwrap();
        Contract::new(with_externals.schema::<Label>().unwrap()).assert_accepts(&text);
        assert!(!Contract::of::<Label>(&options).accepts(&json(&text)));
    }
}

#[test]
fn another_dialect_is_an_error() {
    assert_eq!(Options::new().dialect(Dialect::Jsog).schema::<u8>().unwrap_err().kind(), ErrorKind::InvalidOptions);
}

#[test]
fn a_newtype_beside_a_tag_and_a_field_named_like_the_type_key_are_as_written() {
    #[derive(GraphJson)]
    struct Kind {
        r#type: String,
    }
    #[derive(GraphJson)]
    struct Newtype<T>(T);
    #[derive(GraphJson)]
    #[graphjson(tag = "t")]
    enum Tagged {
        Pointer(Newtype<Rc<Kind>>),
        Variant(Newtype<Result<u8, u8>>),
        Again(Box<Tagged>),
    }
    let values = [Tagged::Pointer(Newtype(Rc::new(Kind { r#type: "a".into() }))), Tagged::Variant(Newtype(Ok(1)))];
    for options in layouts().into_iter().flat_map(|options| [options.clone().type_key("type"), options]) {
        Contract::of::<[Tagged; 2]>(&options).assert_accepts(&options.to_string(&values).unwrap());
    }
}

#[test]
fn a_table_holds_only_objects_with_ids() {
    let [_, flat] = layouts();
    let contract = Contract::of::<(Rc<String>, Rc<[i8; 1]>)>(&flat);
    assert!(contract.accepts(&json!([{"@ref": 1}, [1], {"@id": 1, "@value": "a"}])));
    assert!(!contract.accepts(&json!(["a", [1], "junk"])) && !contract.accepts(&json!(["a"])));
    assert!(flat.schema::<Vec<u16>>().unwrap()["$defs"]["TableEntry"].is_object());
}

#[test]
fn an_impl_by_hand_can_be_like_something_that_holds_it() {
    struct Nest(Vec<Nest>);

    impl Marshal for Nest {
        const WRITTEN_AS: &'static Description = Description::like::<Vec<Self>>();

        fn marshal(&self, writer: &mut Writer<'_>) -> graphjson::Result<()> {
            self.0.marshal(writer)
        }
    }
    check(&[Nest(vec![Nest(Vec::new())])], &[json!([[1]])]);
}
